rule provenance:
    """Record versions, settings, decisions and input checksums."""
    input:
        plan.work("roster.zip"),
        plan.work("alleles.zip"),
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
        command=plan.command("results.provenance", study=plan.settings),
        work=work_folder,
    shell:
        CALL


rule publish:
    """Put all results in place together. Until then, earlier ones stay as they are."""
    input:
        [plan.work(name) for name in RESULTS],
    output:
        [update(plan.result(name)) for name in RESULTS],
    log:
        plan.log("publish"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(0),
    params:
        command=plan.command("results.publish", files=RESULTS),
        work=lambda wildcards, input: os.path.dirname(input[0]),
    shell:
        CALL
