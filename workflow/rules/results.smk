RESULTS = [
    "distances.tsv",
    "distances.phy",
    "pairs.tsv",
    *TREE_RESULTS,
    "genomes.tsv",
    "markers.tsv",
    "gene_orders.unimog",
    "provenance.json",
    *REPORT_RESULTS,
]
# What `snakemake --report` shows, by category.
REPORTED = {
    "report.html": "Report",
    "figures/tree_matrix.svg": "Figures",
    "figures/gene_orders.svg": "Figures",
    "tree.nwk": "Data",
    "distances.tsv": "Data",
}
PUBLISHED = {name: update(plan.result(name)) for name in RESULTS}
for name, category in REPORTED.items():
    PUBLISHED[name] = report(
        PUBLISHED[name], caption=f"../report/{Path(name).stem}.rst", category=category
    )


rule publish:
    """Put all results in place together. Until then, earlier ones stay as they are."""
    input:
        [plan.work(name) for name in RESULTS],
    output:
        list(PUBLISHED.values()),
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
