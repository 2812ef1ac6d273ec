localrules:
    download,


rule download:
    """Fetch the study's accessions from NCBI, here, since cluster nodes may have no network."""
    input:
        plan.token_file,
    output:
        plan.work("downloads.zip"),
    log:
        plan.log("download"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(0),
    params:
        command=plan.command("genomes.download", "unusable", downloads=plan.downloads),
        work=work_folder,
    shell:
        CALL


rule extract:
    """Read the annotated genes of a batch of files."""
    input:
        plan.token_file,
        lambda wildcards: plan.files(wildcards.batch),
    output:
        plan.work("genomes.{batch}.zip"),
    log:
        plan.log("extract.{batch}"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(8 * plan.largest_megabytes),
    params:
        command=lambda wildcards: plan.command(
            "genomes.extract",
            sources=plan.extraction(wildcards.batch),
            downloaded=plan.extractions[wildcards.batch][0].accessions != (),
        ),
        work=work_folder,
    shell:
        BATCH_CALL


rule collect:
    """List the genomes, or report every unusable file."""
    input:
        plan.batches("genomes.{batch}.zip", list(plan.extractions)),
    output:
        plan.work("roster.zip"),
    log:
        plan.log("collect"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(0),
    params:
        command=plan.command(
            "genomes.collect",
            "unusable",
            extractions=list(plan.extractions),
            notes=plan.notes,
            model=plan.settings["model"] if plan.wants_replicons() else None,
        ),
        work=work_folder,
    shell:
        CALL
