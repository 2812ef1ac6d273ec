# work/genes.zip -> work/orthologs.json, the gene families.

TABLES = ("ortholog_table", "synonyms", "overrides")


rule orthologs:
    """Group the genes into families: by name, by protein, or by the user's table."""
    input:
        genes=rules.extract.output,
        parts=rules.extract.input.parts,
        tables=files(*TABLES),
    output:
        WORK / "orthologs.json",
    log:
        LOGS / "orthologs.log",
    conda:
        ENVIRONMENT
    threads: 8
    resources:
        mem_mb=memory(lambda size: size.bases / 2e6),
    params:
        invindel=launcher,
        method=flags("orthologs", "kinds", *TABLES),
        similarity=flags("families", "protein_search"),
        version=version(*TABLES),
    shell:
        r"""
        {params.invindel} orthologs {input.genes:q} \
            {params.method:q} \
            {params.similarity:q} \
            --output {output:q} \
            --cores {threads} \
            --log {log:q}
        """
