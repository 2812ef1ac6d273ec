# Annotations and accessions -> work/genes.zip, the genes in order with their sequences.


rule download:
    """Fetch accessions from NCBI. One local job keeps to its limit, and needs no node's network."""
    input:
        lambda wildcards: token()[0],
    output:
        WORK / "downloads.json",
    log:
        LOGS / "download.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(0),
    params:
        invindel=launcher,
        sources=lambda wildcards: plan.as_flags(download_settings()),
        unusable=SETTINGS["unusable"],
        version=lambda wildcards: plan.source_stamp([s for s in STUDY.sources if s.accessions]),
    shell:
        r"""
        {params.invindel} download {params.sources:q} \
            --unusable {params.unusable:q} \
            --output {output:q} \
            --log {log:q}
        """


rule extract_part:
    """In a large study, read a share of the files."""
    input:
        source_files,
    output:
        WORK / "genes.{part}-of-{parts}.zip",
    log:
        LOGS / "extract.{part}-of-{parts}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(8 * max(BYTES) / 1e6),
    params:
        invindel=launcher,
        sources=source_flags,
        cache=lambda wildcards, output: f"{output[0]}.cache",
        version=source_version,
    shell:
        r"""
        {params.invindel} extract {params.sources:q} \
            --part {wildcards.part}/{wildcards.parts} \
            --cache {params.cache:q} \
            --output {output:q} \
            --cores {threads} \
            --log {log:q}
        """


checkpoint extract:
    """Read the genomes, or report every unusable file. A file may hold any number of genomes."""
    input:
        sources=[] if SOURCE_PARTS else source_files,
        parts=[WORK / f"genes.{part}.zip" for part in SOURCE_PARTS],
    output:
        WORK / "genes.zip",
    log:
        LOGS / "extract.log",
    conda:
        ENVIRONMENT
    threads: 1 if SOURCE_PARTS else 4
    resources:
        mem_mb=memory(0 if SOURCE_PARTS else 4 * 8 * max(BYTES) / 1e6),
    params:
        invindel=launcher,
        sources=(lambda wildcards, input: ["--gather", *input]) if SOURCE_PARTS else source_flags,
        admission=admission_flags,
        cache=lambda wildcards, output: f"{output[0]}.cache",
        version=version() if SOURCE_PARTS else source_version,
    shell:
        r"""
        {params.invindel} extract {params.sources:q} \
            {params.admission:q} \
            --cache {params.cache:q} \
            --output {output:q} \
            --cores {threads} \
            --log {log:q}
        """
