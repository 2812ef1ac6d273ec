include: "workflow/Snakefile"


# The default target of an included file does not carry over.
rule study:
    default_target: True
    input:
        rules.provenance.output,
        results,
