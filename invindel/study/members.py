"""Which genomes take part in a study, and whether its settings name them rightly."""

import difflib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from invindel.errors import InputError
from invindel.genomes.admission import obstacles, study_problems
from invindel.genomes.discovery import Source
from invindel.genomes.summary import Summary, Unusable
from invindel.study.given_orders import GivenOrder


def given_summary(genome: GivenOrder) -> Summary:
    return Summary(genome.id, "", genome.source.label, (), (), genome.order[0].circular, "", (), ())


def deciding_model(sources: Sequence[Source], model: str) -> str | None:
    """The model, if a choice of replicons can conflict with it. Otherwise a change of model need
    not read the genomes again."""
    return model if any(source.replicons != ("auto",) for source in sources) else None


def require_study(usable: Sequence[Summary], unusable: Sequence[Unusable], skip: bool) -> None:
    if problems := study_problems(usable, unusable, skip):
        raise InputError("\n".join(problems))


def admit(
    read: Sequence[Summary], unusable: Sequence[Unusable], model: str | None, skip: bool
) -> tuple[list[int], list[Unusable]]:
    """The numbers of the genomes that take part, in the order of their ids; and the others."""
    barred = obstacles(read, model)
    ids = {genome.id for genome in barred}
    numbers = [number for number, genome in enumerate(read) if genome.id not in ids]
    numbers.sort(key=lambda number: (read[number].id, read[number].source))
    require_study([read[number] for number in numbers], [*unusable, *barred], skip)
    return numbers, sorted([*unusable, *barred], key=lambda genome: (genome.id, genome.source))


def outgroup_tips(setting: str | Sequence[str] | None, ids: Sequence[str]) -> list[int]:
    wanted = sorted({setting} if isinstance(setting, str) else set(setting or ()))
    for name in wanted:
        if name not in ids:
            close = difflib.get_close_matches(name, ids, 1)
            hint = f"Did you mean '{close[0]}'?" if close else f"Use an id, such as '{ids[0]}'."
            raise InputError(f"setting 'outgroup': no genome has the id '{name}'. {hint}")
    if len(wanted) == len(ids):
        raise InputError("setting 'outgroup': names every genome. Leave the ingroup out of it.")
    return [ids.index(name) for name in wanted]


def require_tips(settings: Mapping[str, Any], ids: Sequence[str]) -> None:
    """Refuse a wrong outgroup or reference tree. This can be done before the long stages."""
    outgroup_tips(settings["outgroup"], ids)
    if settings["reference_tree"]:
        from invindel.phylogeny.reference import read_reference

        read_reference(Path(settings["reference_tree"]), ids)


def history_tree(settings: Mapping[str, Any], has_all_tips: bool = True) -> str:
    """What the setting ``history`` stands for. A reference tree that lacks some genomes serves for
    comparison only, as it did in release 1."""
    if settings["history"] != "auto":
        return str(settings["history"])
    return "reference" if settings["reference_tree"] and has_all_tips else "parsimony"


def missing_tips(settings: Mapping[str, Any], ids: Sequence[str]) -> str:
    """Says which genomes the tree for the events lacks, if any."""
    if history_tree(settings) != "reference":
        return ""
    from invindel.phylogeny.reference import listed, read_reference

    path = Path(settings["reference_tree"])
    missing = sorted(set(ids).difference(read_reference(path, ids).names))
    message = (
        f"{path}: the reference tree lacks {listed(missing)}, so events cannot be placed on it"
    )
    return message * bool(missing)


def require_history_tips(settings: Mapping[str, Any], ids: Sequence[str]) -> None:
    """A comparison can do with some of the genomes, but a history needs them all."""
    require_tips(settings, ids)
    if settings["history"] == "reference" and (missing := missing_tips(settings, ids)):
        raise InputError(f"{missing}. Add them, or set 'history: parsimony'.")
