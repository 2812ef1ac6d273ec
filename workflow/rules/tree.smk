rule tree:
    """Build the neighbour-joining tree."""
    input:
        plan.work("matrix.zip"),
    output:
        plan.work("tree.nwk"),
    log:
        plan.log("tree"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(len(plan.sources) ** 2 / 25_000),
    params:
        command=plan.command("tree.tree"),
        work=work_folder,
    shell:
        CALL
