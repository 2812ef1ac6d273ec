"""Which genomes of a study can be compared, as far as that shows before their markers are found."""

from collections.abc import Sequence

from invindel import limits
from invindel.genomes.summary import Summary, Unusable, id_problems

ONE_CHROMOSOME_MODELS = ("inversion-indel", "inversion")
# The model for which `replicons: auto` takes every chromosome.
WHOLE_GENOME_MODEL = "dcj-indel"


def compares_all(genome: Summary, model: str) -> bool:
    return genome.all_wanted or model == WHOLE_GENOME_MODEL


def _obstacle(genome: Summary, model: str | None, any_complete: bool) -> str:
    count = len(genome.replicons)
    if genome.draft:
        return (
            f"is a draft of {count} contigs, and the study has no complete genome to order them "
            "against. Add one. If the records are whole replicons, set 'records: replicons'."
        ) * (not any_complete)
    if count == 1 or model is None:
        return ""
    remedy = "Set 'model: dcj-indel' to compare them all, or choose one with 'replicons'."
    if genome.all_wanted:
        problem = f"has {count} replicons to compare, but {model} is defined for one. {remedy}"
        return problem * (model in ONE_CHROMOSOME_MODELS)
    if not compares_all(genome, model) and 2 * genome.lengths[0] < genome.length:
        return f"has {count} chromosomes or segments, and none stands for the genome. {remedy}"
    return ""


def obstacles(genomes: Sequence[Summary], model: str | None) -> list[Unusable]:
    """With no ``model``, only what holds for every model."""
    any_complete = not all(genome.draft for genome in genomes)
    return [
        Unusable(genome.id, genome.source, reason)
        for genome in genomes
        if (reason := _obstacle(genome, model, any_complete))
    ]


def study_problems(
    usable: Sequence[Summary], unusable: Sequence[Unusable], skip: bool
) -> list[str]:
    """Everything that stops the run."""
    problems = [] if skip and len(usable) >= 2 else sorted(found.message for found in unusable)
    problems += id_problems((genome.id, genome.source) for genome in usable)
    if len(usable) == 1 and (skip or not unusable):
        problems.append(
            f"{usable[0].source}: is the only usable genome. A study needs two or more."
            + " If each record is a genome, set 'records: genomes'." * bool(usable[0].decision)
        )
    if len(usable) > limits.GENOMES:
        problems.append(f"The study has over {limits.GENOMES:,} genomes, the limit. Split it.")
    return problems
