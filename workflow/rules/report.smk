FIGURES = ("tree", "tree_matrix", "gene_orders")
REPORT_RESULTS = [
    "report.html",
    *(f"figures/{name}.{form}" for name in FIGURES for form in ("svg", "pdf")),
]


rule page:
    """Draw the figures, and write the report."""
    input:
        [plan.work(f"{name}.zip") for name in ("orders", "matrix", "panel", "tree")],
        [plan.work(f"{name}.tsv") for name in ("genomes", "markers", "pairs")],
        plan.work("provenance.json"),
    output:
        [plan.work(name) for name in REPORT_RESULTS],
    log:
        plan.log("page"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(plan.megabytes / 4 + plan.genome_count**2 / 25_000),
    params:
        command=plan.command("report.report"),
        work=work_folder,
    shell:
        CALL
