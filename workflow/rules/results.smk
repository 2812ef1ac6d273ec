RESULTS = [
    "distances.tsv",
    "distances.phy",
    "pairs.tsv",
    *TREE_RESULTS,
    "genomes.tsv",
    "markers.tsv",
    "gene_orders.unimog",
    "matching.tsv",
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
PUBLISHED = {name: plan.result(name) for name in RESULTS}
for name, category in REPORTED.items():
    PUBLISHED[name] = report(
        PUBLISHED[name], caption=f"../report/{Path(name).stem}.rst", category=category
    )
RECEIPT = plan.work("receipt")
if workflow.is_main_process and not all(os.path.exists(plan.result(name)) for name in RESULTS):
    Path(RECEIPT).unlink(missing_ok=True)


rule publish:
    """Put all results in place together. Until then, earlier ones stay as they are."""
    input:
        [plan.work(name) for name in RESULTS],
    output:
        RECEIPT,
    log:
        plan.log("publish"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(0),
    params:
        command=plan.command("results.publish", files=RESULTS),
        work=work_folder,
    shell:
        CALL


# Snakemake removes a job's outputs before it runs, and its way of restoring them truncates them
# on a full disk. It leaves alone the outputs of a rule that has no command.
rule results:
    """The files that publish has put in place."""
    input:
        RECEIPT,
    output:
        list(PUBLISHED.values()),
