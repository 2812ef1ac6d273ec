RESULTS = [
    "distances.tsv",
    "distances.phy",
    "pairs.tsv",
    *TREE_RESULTS,
    "genomes.tsv",
    "markers.tsv",
    "gene_orders.unimog",
    "provenance.json",
]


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
