"""The files of the tree, and the way back from tree.nwk and diagnostics.json."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Any

from invindel.errors import InputError
from invindel.files import writing
from invindel.jit import Array
from invindel.phylogeny import formats, itol
from invindel.phylogeny.assessment import Assessment
from invindel.phylogeny.correction import Measure
from invindel.phylogeny.diagnostics import Diagnostics
from invindel.phylogeny.reference import Agreement
from invindel.phylogeny.tree import Tree
from invindel.storage.records import expecting, load, save

_FORMAT_VERSION = 1
_NODE = re.compile(r"(\(*)('(?:[^']|'')*'|[^():,;]*)(?::([^(),;]+))?([,);])")


@dataclass(frozen=True)
class Splits:
    """The replicates from ``start`` up to ``stop``. A split is a set of tips, in hexadecimal."""

    start: int
    stop: int
    counts: dict[str, int]


def write_splits(path: Path, numbers: range, found: Counter[int]) -> None:
    counts = {f"{split:x}": count for split, count in sorted(found.items())}
    save(Splits(numbers.start, numbers.stop, counts), path)


def read_splits(paths: Sequence[Path], replicates: int) -> Counter[int]:
    found, numbers = Counter[int](), list[int]()
    for path in paths:
        part = load(Splits, path, "", "tree")
        found.update({int(split, 16): count for split, count in part.counts.items()})
        numbers += range(part.start, part.stop)
    if sorted(numbers) != list(range(replicates)):
        raise InputError(f"{paths[0]} and the other parts are not the {replicates} replicates.")
    return found


def _diagnostics_json(assessment: Assessment) -> str:
    record = {"format_version": _FORMAT_VERSION, **asdict(assessment.diagnostics)}
    record["reference"] = (found := assessment.reference) and {
        "robinson_foulds": found.robinson_foulds,
        "normalized": found.normalized,
        **asdict(found),
    }
    record["rooted"] = assessment.tree.rooted
    record["outgroup_is_separate"] = assessment.outgroup_is_separate
    record["measure"] = asdict(assessment.measure)
    record["delta"] = dict(zip(assessment.tree.names, record.pop("delta"), strict=True))
    rounded = json.loads(json.dumps(record), parse_float=lambda text: round(float(text), 6))
    return json.dumps(rounded, indent=2, ensure_ascii=False) + "\n"


def write_tree(
    outdir: Path,
    assessment: Assessment,
    raw: Array,
    matrix: Array,
    organisms: Mapping[str, str],
    sheet: Mapping[str, Mapping[str, str]],
) -> None:
    names, clades = assessment.tree.names, assessment.tree.to_phylo(assessment.support)
    files: dict[str, Iterable[str]] = {
        "tree.nwk": [formats.newick(clades)],
        "distances.nex": formats.nexus(names, raw, clades),
        "diagnostics.json": [_diagnostics_json(assessment)],
        **{f"itol/{name}": lines for name, lines in itol.files(organisms, sheet).items()},
    }
    if assessment.measure.correction != "none":
        files["corrected_distances.tsv"] = formats.matrix_tsv(names, matrix)
    for name, lines in files.items():
        with writing(outdir / name) as handle:
            handle.writelines(lines)


def _parse(text: str, names: Sequence[str], rooted: bool) -> tuple[Tree, dict[int, int]]:
    """Newick as ``formats.newick`` writes it."""
    tip = {name: number for number, name in enumerate(names)}
    parent, length, labels = [-1] * len(names), [0.0] * len(names), {}
    open_clades: list[list[int]] = [[]]
    closed = False
    for opening, label, size, end in _NODE.findall(text.strip()):
        open_clades += ([] for _ in opening)
        if closed:
            node = len(parent)
            parent.append(-1)
            length.append(0.0)
            for child in open_clades.pop():
                parent[child] = node
            if label:
                labels[node] = int(label)
        else:
            node = tip.pop(label[1:-1].replace("''", "'") if label[:1] == "'" else label)
        length[node], closed = float(size or 0), end == ")"
        open_clades[-1].append(node)
    if tip or len(open_clades) != 1:
        raise ValueError
    tree = Tree(names, parent, length, rooted)
    return tree, {tree.split(node): value for node, value in labels.items()}


def _known(kind: Any, record: Mapping[str, Any]) -> Any:
    return kind(**{field.name: record[field.name] for field in fields(kind)})


def read_assessment(newick: Path, diagnostics: Path, names: Sequence[str]) -> Assessment:
    with expecting(diagnostics, "the diagnostics of these genomes from `invindel tree`"):
        record = json.loads(diagnostics.read_bytes())
        found = _known(Diagnostics, record | {"delta": [record["delta"][name] for name in names]})
        reference = record["reference"] and _known(Agreement, record["reference"])
        measure, rooted = _known(Measure, record["measure"]), record["rooted"]
    with expecting(newick, "the tree of these genomes from `invindel tree`"):
        tree, support = _parse(newick.read_text(encoding="utf-8"), names, rooted)
    return Assessment(tree, measure, support, found, reference, record["outgroup_is_separate"])
