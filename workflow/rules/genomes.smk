rule extract:
    """Read the annotated genes of a batch of files."""
    input:
        lambda wildcards: plan.files(wildcards.batch),
    output:
        plan.work("genomes.{batch}.zip"),
    log:
        plan.log("extract.{batch}"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(20 * plan.largest_megabytes),
    params:
        command=lambda wildcards: plan.command(
            "genomes.extract", sources=plan.extraction(wildcards.batch)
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
        command=plan.command("genomes.collect", extractions=list(plan.extractions)),
        work=work_folder,
    shell:
        CALL
