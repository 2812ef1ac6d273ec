rule orders:
    """Write the gene orders, and account for every feature and genome."""
    input:
        plan.work("roster.zip"),
        plan.work("marked.zip"),
    output:
        plan.work("orders.zip"),
        plan.work("gene_orders.unimog"),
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
        command=plan.command("orders.orders", "topology"),
        work=work_folder,
    shell:
        CALL
