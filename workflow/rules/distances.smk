# Gene orders -> pairs.tsv, distances.tsv and distances.phy.


rule distances_part:
    """In a large study, compare a share of the pairs under every model."""
    input:
        orders=rules.markers.output.orders,
        matching=rules.markers.output.matching,
    output:
        WORK / "distances.{part}-of-{parts}.npy",
    log:
        LOGS / "distances.{part}-of-{parts}.log",
    conda:
        ENVIRONMENT
    threads: 4
    resources:
        mem_mb=memory(lambda size: size.genes / 8_000 + size.pairs / size.pair_parts / 8_000),
    params:
        invindel=launcher,
        repeats=repeats,
        version=version(),
    shell:
        r"""
        {params.invindel} distances {input.orders:q} \
            --matching {input.matching:q} \
            --repeats {params.repeats:q} \
            --part {wildcards.part}/{wildcards.parts} \
            --output {output:q} \
            --cores {threads} \
            --log {log:q}
        """


rule distances:
    """Split each pair's markers into common and unique ones, and compute its distances."""
    input:
        orders=rules.markers.output.orders,
        matching=rules.markers.output.matching,
        parts=lambda wildcards: parts_of("distances.{}.npy", extracted().pair_parts),
    output:
        matrix=report(OUT / "distances.tsv", caption="../report/distances.rst", category="Data"),
        phylip=OUT / "distances.phy",
        pairs=OUT / "pairs.tsv",
    log:
        LOGS / "distances.log",
    # These are quick, and should not wait for the history.
    priority: 1
    conda:
        ENVIRONMENT
    threads: 4
    resources:
        mem_mb=memory(lambda size: size.genes / 8_000 + size.pairs / 8_000),
    params:
        invindel=launcher,
        model=SETTINGS["model"],
        repeats=repeats,
        gather=gather_flag,
        outdir=folder,
        version=version(),
    shell:
        r"""
        {params.invindel} distances {input.orders:q} {params.gather:q} \
            --matching {input.matching:q} \
            --repeats {params.repeats:q} \
            --model {params.model:q} \
            --outdir {params.outdir:q} \
            --cores {threads} \
            --log {log:q}
        """
