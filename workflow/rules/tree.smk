# The matrix and the gene orders -> tree.nwk, diagnostics.json, and files for other programs.

MEASURE = ("model", "correction", "surcharge", "min_branch")


rule tree_part:
    """In a large study, build the trees of a share of the jackknife replicates."""
    input:
        matrix=rules.distances.output.matrix,
        orders=rules.markers.output.orders,
        matching=rules.markers.output.matching,
    output:
        WORK / "tree.{part}-of-{parts}.json",
    log:
        LOGS / "tree.{part}-of-{parts}.log",
    conda:
        ENVIRONMENT
    threads: 4
    resources:
        mem_mb=memory(lambda size: size.genes / 8_000 + size.pairs / 3_000),
    params:
        invindel=launcher,
        repeats=repeats,
        measure=flags(*MEASURE),
        support=flags("replicates", "seed"),
        version=version(),
    shell:
        r"""
        {params.invindel} tree {input.matrix:q} \
            --orders {input.orders:q} \
            --matching {input.matching:q} \
            --repeats {params.repeats:q} \
            {params.measure:q} \
            {params.support:q} \
            --part {wildcards.part}/{wildcards.parts} \
            --output {output:q} \
            --cores {threads} \
            --log {log:q}
        """


rule tree:
    """Build and root the neighbour-joining tree, and measure how far to trust it."""
    input:
        matrix=rules.distances.output.matrix,
        orders=rules.markers.output.orders,
        matching=rules.markers.output.matching,
        genomes=rules.markers.output.genomes,
        pairs=rules.distances.output.pairs,
        given=checked(require_tips, files("reference_tree", "samples")),
        parts=lambda wildcards: parts_of(
            "tree.{}.json", extracted().support_parts(SETTINGS["replicates"])
        ),
    output:
        tree=report(OUT / "tree.nwk", caption="../report/tree.rst", category="Data"),
        diagnostics=OUT / "diagnostics.json",
        nexus=OUT / "distances.nex",
        itol=[OUT / "itol" / name for name in itol.file_names(STUDY.sheet_columns)],
        corrected=[OUT / "corrected_distances.tsv"] * (SETTINGS["correction"] != "none"),
    log:
        LOGS / "tree.log",
    priority: 1
    conda:
        ENVIRONMENT
    threads: 4
    resources:
        mem_mb=memory(lambda size: size.genes / 8_000 + size.pairs / 3_000),
    params:
        invindel=launcher,
        repeats=repeats,
        measure=flags(*MEASURE),
        support=flags("replicates", "seed"),
        tips=flags("root", "outgroup", "reference_tree", "samples"),
        gather=gather_flag,
        outdir=folder,
        version=version("reference_tree", "samples"),
    shell:
        r"""
        {params.invindel} tree {input.matrix:q} {params.gather:q} \
            --orders {input.orders:q} \
            --matching {input.matching:q} \
            --genomes {input.genomes:q} \
            --pairs {input.pairs:q} \
            --repeats {params.repeats:q} \
            {params.measure:q} \
            {params.support:q} \
            {params.tips:q} \
            --outdir {params.outdir:q} \
            --cores {threads} \
            --log {log:q}
        """
