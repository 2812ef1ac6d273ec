rule alleles:
    """Pool near-identical genes across the study."""
    input:
        plan.work("roster.zip"),
    output:
        plan.work("alleles.zip"),
    log:
        plan.log("alleles"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(plan.megabytes),
    params:
        command=plan.command("markers.alleles", "orthologs", "kinds", "synonyms", "ortholog_table"),
        work=work_folder,
    shell:
        CALL


rule links:
    """Align a batch of alleles with their likely relatives."""
    input:
        plan.work("alleles.zip"),
    output:
        plan.work("links.{batch}.zip"),
    log:
        plan.log("links.{batch}"),
    conda:
        ENVIRONMENT
    threads: 1 if plan.settings["protein_search"] == "built-in" else 8
    resources:
        mem_mb=memory(plan.megabytes),
    params:
        command=plan.command("markers.links", "protein_search", batches=plan.search_batches),
        work=work_folder,
    shell:
        BATCH_CALL


rule families:
    """Map orthologs: group the alleles into families."""
    input:
        plan.work("alleles.zip"),
        plan.batches("links.{batch}.zip", plan.search_batches),
    output:
        plan.work("families.zip"),
    log:
        plan.log("families"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(plan.megabytes),
    params:
        command=plan.command("markers.families", "families", batches=plan.search_batches),
        work=work_folder,
    shell:
        CALL


rule place:
    """Place the markers of a batch of genomes."""
    input:
        plan.work("roster.zip"),
        plan.work("alleles.zip"),
        plan.work("families.zip"),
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
        command=plan.command("markers.place", "dna_check", batches=plan.genome_batches),
        work=work_folder,
    shell:
        BATCH_CALL


rule reconcile:
    """Settle what only the whole collection can decide."""
    input:
        plan.work("alleles.zip"),
        plan.work("families.zip"),
        plan.batches("markers.{batch}.zip", plan.genome_batches),
    output:
        plan.work("marked.zip"),
    log:
        plan.log("reconcile"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(plan.megabytes),
    params:
        command=plan.command("markers.reconcile", batches=plan.genome_batches),
        work=work_folder,
    shell:
        CALL
