# The result files -> report.html and figures/.


rule methods:
    """Record how the results were made. The report cites this, and provenance.json covers both."""
    input:
        decisions=rules.markers.output.decisions,
        files=files(*SETTINGS),
    output:
        WORK / "methods.json",
    log:
        LOGS / "methods.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(0),
    params:
        invindel=launcher,
        settings=lambda wildcards: plan.changed_settings(SETTINGS),
        version=version(*SETTINGS),
    shell:
        r"""
        {params.invindel} provenance {input.decisions:q} \
            --settings {params.settings:q} \
            --output {output:q} \
            --log {log:q}
        """


rule report:
    """Draw the figures, and write the page."""
    input:
        rules.markers.output.markers,
        rules.markers.output.genomes,
        rules.markers.output.orders,
        rules.markers.output.matching,
        rules.distances.output.matrix,
        rules.distances.output.pairs,
        rules.tree.output.tree,
        rules.tree.output.diagnostics,
        rules.history.output if HISTORY != "none" else [],
        methods=rules.methods.output,
    output:
        report(OUT / "report.html", caption="../report/report.rst", category="Report"),
        [
            report(
                OUT / f"figures/{name}.svg", caption=f"../report/{name}.rst", category="Figures"
            )
            for name in FIGURES
        ],
        [OUT / f"figures/{name}.pdf" for name in FIGURES],
    log:
        LOGS / "report.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(lambda size: size.genes / 8_000 + size.pairs / 12_000),
    params:
        invindel=launcher,
        results=folder,
        version=version(),
    shell:
        r"""
        {params.invindel} report {params.results:q} \
            --provenance {input.methods:q} \
            --log {log:q}
        """
