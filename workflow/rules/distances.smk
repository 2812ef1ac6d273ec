rule pairs:
    """Split a batch of pairs into common and unique markers, and compute their distances."""
    input:
        plan.work("orders.zip"),
    output:
        plan.work("pairs.{batch}.zip"),
    log:
        plan.log("pairs.{batch}"),
    conda:
        ENVIRONMENT
    threads: 4
    resources:
        mem_mb=memory(plan.megabytes / 4 + plan.pair_count / plan.pair_batches / 8_000),
    params:
        command=plan.command("distances.pairs", batches=plan.pair_batches, repeats=REPEATS),
        work=work_folder,
    shell:
        BATCH_CALL


rule matrix:
    """Assemble the matrix and the table of pairs."""
    input:
        plan.work("orders.zip"),
        plan.batches("pairs.{batch}.zip", plan.pair_batches),
    output:
        plan.work("matrix.zip"),
        plan.work("distances.tsv"),
        plan.work("distances.phy"),
        plan.work("pairs.tsv"),
    log:
        plan.log("matrix"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(plan.megabytes / 4 + plan.pair_count / 15_000),
    params:
        command=plan.command(
            "distances.matrix", "model", batches=plan.pair_batches, repeats=REPEATS
        ),
        work=work_folder,
    shell:
        CALL
