rule orthologs:
    """Group the genes into families."""
    input:
        plan.work("roster.zip"),
    output:
        plan.work("orthologs.zip"),
    log:
        plan.log("orthologs"),
    conda:
        ENVIRONMENT
    threads: 8
    resources:
        mem_mb=memory(plan.megabytes),
    params:
        command=plan.command(
            "markers.orthologs",
            *("orthologs", "kinds", "synonyms", "ortholog_table", "overrides"),
            *("families", "protein_search"),
        ),
        work=work_folder,
    shell:
        CALL


rule place:
    """Place the markers of a batch of genomes."""
    input:
        plan.work("roster.zip"),
        plan.work("orthologs.zip"),
    output:
        plan.work("markers.{batch}.zip"),
    log:
        plan.log("place.{batch}"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(plan.megabytes),
    params:
        command=plan.command("markers.place", "dna_check", "topology", batches=plan.genome_batches),
        work=work_folder,
    shell:
        BATCH_CALL
