from math import ceil

from invindel.phylogeny import itol

MEASURE = ("model", "correction", "surcharge")
TREE_RESULTS = [
    "tree.nwk",
    "distances.nex",
    "diagnostics.json",
    *(f"itol/{name}" for name in itol.file_names(plan.sheet_columns())),
    *(["corrected_distances.tsv"] if plan.settings["correction"] != "none" else []),
]
REPLICATES = plan.settings["replicates"]
# A replicate compares each genome with the whole study. This makes batches of some ten seconds.
SUPPORT_BATCHES = min(ceil(REPLICATES * plan.genome_count * plan.megabytes / 3e6), REPLICATES, 500)


rule tree_check:
    """Stop at a wrong outgroup or reference tree, before the long stages."""
    input:
        plan.work("roster.zip"),
    output:
        plan.work("tree_check.zip"),
    log:
        plan.log("tree_check"),
    priority: 100
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(0),
    params:
        command=plan.command("tree.check", "outgroup", "reference_tree"),
        work=work_folder,
    shell:
        CALL


rule panel:
    """Find the distinct gene orders and resolve their repeats, once for all replicates."""
    input:
        plan.work("orders.zip"),
        plan.work("matrix.zip"),
    output:
        plan.work("panel.zip"),
    log:
        plan.log("panel"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(plan.megabytes / 4 + plan.genome_count**2 / 100_000),
    params:
        command=plan.command("support.panel", repeats=REPEATS),
        work=work_folder,
    shell:
        CALL


rule support:
    """Build the trees of a batch of jackknife replicates."""
    input:
        plan.work("matrix.zip"),
        plan.work("panel.zip"),
    output:
        plan.work("support.{batch}.zip"),
    log:
        plan.log("support.{batch}"),
    conda:
        ENVIRONMENT
    threads: 4
    resources:
        mem_mb=memory(plan.megabytes / 4 + plan.genome_count**2 / 12_000),
    params:
        command=plan.command(
            "support.support", *MEASURE, "replicates", "seed", batches=SUPPORT_BATCHES
        ),
        work=work_folder,
    shell:
        BATCH_CALL


rule tree:
    """Build and root the neighbour-joining tree, and measure how far to trust it."""
    input:
        plan.work("matrix.zip"),
        plan.work("panel.zip"),
        plan.work("genomes.tsv"),
        plan.batches("support.{batch}.zip", SUPPORT_BATCHES),
        rules.tree_check.output
        if plan.settings["outgroup"] or plan.settings["reference_tree"]
        else [],
    output:
        plan.work("tree.zip"),
        [plan.work(name) for name in TREE_RESULTS],
    log:
        plan.log("tree"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(plan.megabytes / 4 + plan.genome_count**2 / 12_000),
    params:
        command=plan.command(
            "tree.tree",
            *MEASURE,
            "root",
            "outgroup",
            "reference_tree",
            "replicates",
            batches=SUPPORT_BATCHES,
            sheet=plan.sheet_columns(),
        ),
        work=work_folder,
    shell:
        CALL
