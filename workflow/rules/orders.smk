rule orders:
    """Write the gene orders, and account for every feature and genome."""
    input:
        plan.work("roster.zip"),
        plan.batches("markers.{batch}.zip", plan.genome_batches),
    output:
        plan.work("orders.zip"),
        plan.work("gene_orders.unimog"),
        plan.work("matching.tsv"),
        plan.work("markers.tsv"),
        plan.work("genomes.tsv"),
    log:
        plan.log("orders"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(plan.megabytes),
    params:
        command=plan.command(
            "orders.orders",
            "topology",
            "unusable",
            model=plan.deciding_model(),
            batches=plan.genome_batches,
        ),
        work=work_folder,
    shell:
        CALL


if plan.of_orders:

    ruleorder: given_orders > orders
    ruleorder: given_orders > collect

    rule given_orders:
        """Take the gene orders from the study's own files."""
        input:
            plan.token_file,
        output:
            plan.work("roster.zip"),
            plan.work("orders.zip"),
            plan.work("gene_orders.unimog"),
            plan.work("matching.tsv"),
            plan.work("markers.tsv"),
            plan.work("genomes.tsv"),
        log:
            plan.log("given_orders"),
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            mem_mb=memory(plan.megabytes),
        params:
            command=plan.command("orders.given", "topology", "model", sources=plan.extraction()),
            work=work_folder,
        shell:
            CALL
