rule provenance:
    """Record versions, settings, decisions and input checksums."""
    input:
        plan.work("roster.zip"),
        [] if plan.of_orders else plan.work("orthologs.zip"),
        plan.work("orders.zip"),
    output:
        plan.work("provenance.json"),
    log:
        plan.log("provenance"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(0),
    params:
        command=plan.command("provenance.provenance", study=plan.settings, of_orders=plan.of_orders),
        work=work_folder,
    shell:
        CALL
