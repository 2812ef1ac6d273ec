# Families and DNA -> markers.tsv, genomes.tsv, gene_orders.unimog and matching.tsv.


rule markers_part:
    """In a large study, place the markers of a share of the genomes."""
    input:
        genes=rules.extract.output,
        genes_parts=rules.extract.input.parts,
        families=rules.orthologs.output,
    output:
        WORK / "markers.{part}-of-{parts}.zip",
    log:
        LOGS / "markers.{part}-of-{parts}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(lambda size: size.bases / 2e6),
    params:
        invindel=launcher,
        placing=flags("dna_check", "topology"),
        version=version(),
    shell:
        r"""
        {params.invindel} markers {input.genes:q} {input.families:q} \
            {params.placing:q} \
            --part {wildcards.part}/{wildcards.parts} \
            --output {output:q} \
            --log {log:q}
        """


rule markers:
    """Check the annotations against the DNA, and account for every feature and genome."""
    input:
        genes=rules.extract.output,
        genes_parts=rules.extract.input.parts,
        families=families,
        parts=lambda wildcards: parts_of("markers.{}.zip", extracted().marker_parts),
    output:
        markers=OUT / "markers.tsv",
        genomes=OUT / "genomes.tsv",
        orders=OUT / "gene_orders.unimog",
        matching=OUT / "matching.tsv",
        decisions=WORK / "decisions.json",
    log:
        LOGS / "markers.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(lambda size: size.bases / 2e6),
    params:
        invindel=launcher,
        placing=flags("dna_check", "topology", "unusable"),
        model=chromosome_model,
        gather=gather_flag,
        outdir=folder,
        version=version(),
    shell:
        r"""
        {params.invindel} markers {input.genes:q} {input.families:q} {params.gather:q} \
            {params.placing:q} \
            --model {params.model:q} \
            --decisions {output.decisions:q} \
            --outdir {params.outdir:q} \
            --cores {threads} \
            --log {log:q}
        """
