# All results -> provenance.json. It is written last, so it marks a finished run.


rule provenance:
    """Record versions, settings and inputs, with the checksum of every result."""
    input:
        decisions=rules.markers.output.decisions,
        results=results,
    output:
        OUT / "provenance.json",
    log:
        LOGS / "provenance.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(0),
    params:
        invindel=launcher,
        settings=lambda wildcards: plan.changed_settings(SETTINGS),
        inventory=lambda wildcards, input: Path(input.decisions).with_name("inventory.json"),
        version=version(*SETTINGS),
    shell:
        r"""
        {params.invindel} provenance {input.decisions:q} \
            --settings {params.settings:q} \
            --results {input.results:q} \
            --inventory {params.inventory:q} \
            --output {output:q} \
            --log {log:q}
        """
