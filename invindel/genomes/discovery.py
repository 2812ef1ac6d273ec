"""From the paths that a user gives to the files that hold genomes."""

import os
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path, PurePosixPath

from invindel.archives import is_archive, members
from invindel.errors import InputError
from invindel.genomes.formats import (
    EMBL,
    FASTA,
    FEATURE_TABLE,
    GENBANK,
    GFF,
    ORDERS,
    PROTEINS,
    recognise,
    why_not_a_genome,
)
from invindel.genomes.sources import (
    NEED_FASTA,
    Source,
    adjacent_fasta,
    as_id,
    holds_single_genes,
    is_hidden,
    split_name,
)

__all__ = ["Source", "distinct", "find_sources", "holds_gene_orders", "named_by_folder"]

# Tables, pictures and the like, which are no genomes. Some would pass for FASTA.
_NO_GENOME = re.compile(
    r"_from_genomic\.fna|"
    r"\.(faa|ffn|frn|gpff|jsonl?|tsv|csv|xlsx|ya?ml|md|log|err|png|svg|pdf|html|fai|nwk|md5)"
    r"(\.gz)?$|^(readme|md5sum|licen[cs]e)(\.txt)?$",
    re.I,
)
# The names that annotators and assemblers give to the result of every sample.
_FIXED_NAME = re.compile(
    r"results?|prokka_\d+|pharokka|final_mitogenome|assembly|contigs|scaffolds|annot(ation)?", re.I
)
# Of several forms of one annotation, the first is read.
_PREFERENCE = (GENBANK, EMBL, GFF, FEATURE_TABLE, FASTA)
_DEEPEST = 4

# Files, each with its format.
_Found = list[tuple[Source, str]]


def _format(source: Source) -> str:
    by_name = source.format_by_name
    if by_name in (GENBANK, EMBL, GFF):
        return by_name
    found = recognise(head := source.head())
    if found == FASTA and holds_single_genes(source):
        return "FASTA of single genes"
    # A damaged genome stays in the list, so that it is refused.
    return found or (by_name if by_name == FASTA or not head else "")


def _select(files: Sequence[Source], notes: list[str]) -> _Found:
    """One form of each genome among the files of one folder, and its gene orders."""
    forms: dict[str, dict[str, list[Source]]] = defaultdict(lambda: defaultdict(list))
    others = []
    for source in (file for file in files if not _NO_GENOME.search(file.file.name)):
        found = _format(source)
        if found in _PREFERENCE and split_name(source.file.name)[1].lower() != ".gtf":
            forms[source.stem][found].append(source)
        else:
            others.append((source, found))
    bare = {stem for stem, by_format in forms.items() if set(by_format) == {FASTA}}
    chosen: _Found = []
    for by_format in [by_format for stem, by_format in forms.items() if stem not in bare]:
        best, *rest = (name for name in _PREFERENCE if name in by_format)
        chosen += [(source, best) for source in by_format[best]]
        first = by_format[best][0]
        paired = any(name in NEED_FASTA for name in by_format)
        notes += [
            f"{by_format[name][0].place}: is taken for another form of {first.file.name}, and is "
            "not read"
            for name in rest
            if not (name == FASTA and paired)
        ]
        if bare and paired and FASTA not in by_format:
            bare.discard(fasta.stem if (fasta := adjacent_fasta(first, list(files))) else "")
    annotated = {source.stem for source, _ in chosen}
    of_one_sample = len(annotated) == 1 and (
        "genomic" in annotated or _FIXED_NAME.fullmatch(min(annotated))
    )
    for source in (source for stem in sorted(bare) for source in forms[stem][FASTA]):
        if not of_one_sample:
            chosen.append((source, FASTA))
        elif "genomic" not in annotated:
            notes.append(f"{source.place}: lies beside the sample's annotation, and is not read")
    stems = {source.stem for source, _ in chosen}
    for source, found in others:
        # An annotator's byproducts bear the name of its annotation.
        if split_name(source.file.name)[0] in stems or (found == PROTEINS and of_one_sample):
            continue
        if found == ORDERS:
            chosen.append((source, ORDERS))
        elif found == GFF:
            notes.append(f"{source.place}: is GTF, and is read only if it is given by name")
        else:
            cause = f"is {found}" if found else why_not_a_genome(source.head()).split(". Give")[0]
            notes.append(f"{source.place}: {cause}, and is not read")
    return chosen


def _annotated(found: _Found) -> bool:
    return any(form not in (FASTA, ORDERS) for _, form in found)


def _in_archive(path: Path, notes: list[str]) -> _Found:
    folders = defaultdict(list)
    for member in sorted(members(path)):
        if not any(map(is_hidden, PurePosixPath(member).parts)):
            folders[PurePosixPath(member).parent].append(Source(path, member=member))
    found: _Found = []
    samples: set[PurePosixPath] = set()
    for folder in sorted(folders):
        own = _select(folders[folder], notes)
        if samples.intersection(folder.parents) and not _annotated(own):
            notes += [
                f"{s.place}: lies below a sample's annotation, and is not read" for s, _ in own
            ]
            continue
        if _annotated(own) and all(_FIXED_NAME.fullmatch(source.stem) for source, _ in own):
            samples.add(folder)
        found += own
    return found


def _in_folder(folder: Path, notes: list[str], depth: int = 0) -> Iterator[tuple[Source, str]]:
    """The folder's own genomes and archives; and, if it has no annotation, those of its folders."""
    try:
        entries = sorted(os.scandir(folder), key=lambda entry: entry.name)
    except OSError as error:
        raise InputError(f"{folder}: cannot be read ({error.strerror}).") from None
    entries = [entry for entry in entries if not is_hidden(entry.name)]
    names = {entry.name for entry in entries}
    if depth and {"work", "logs"} <= names:
        return
    # A broken link stays in the list, so that it is reported.
    files = [Source(Path(e.path)) for e in entries if e.is_file() or not os.path.exists(e.path)]
    archives = {f.path: None for f in files if not f.format_by_name and is_archive(f.path)}
    own = _select([file for file in files if file.path not in archives], notes)
    yield from own
    for path in archives:
        if "ncbi_dataset" in names and path.suffix.lower() == ".zip":
            notes.append(f"{path}: is taken for the source of ncbi_dataset, and is not read")
        else:
            yield from _in_archive(path, notes)
    for inner in (Path(entry.path) for entry in entries if entry.is_dir()):
        if depth >= _DEEPEST:
            notes.append(f"{inner}: lies over {_DEEPEST} folders deep, and is not read")
        elif not _annotated(own) or inner.name == "ncbi_dataset":
            yield from _in_folder(inner, notes, depth + 1)
        elif _may_hold_genomes(inner, depth + 1):
            notes.append(
                f"{inner}: is not read, since the folder above has genomes of its own. "
                "To add it, name it too"
            )


def _may_hold_genomes(folder: Path, depth: int) -> bool:
    try:
        return next(_in_folder(folder, [], depth), None) is not None
    except InputError:
        return True


def holds_gene_orders(source: Source) -> bool:
    return recognise(source.head()) == ORDERS


def _folder_id(source: Source, level: int) -> str:
    name = source.file.parents[level].name
    return as_id(re.sub(r"(?i)\.(zip|tgz|tar(\.\w+)?)$", "", name) if source.member else name)


def named_by_folder(sources: Sequence[Source], fixed_names: bool = False) -> list[Source]:
    """A genome that is alone in its folder takes the folder's name, if its own is another's too.

    Where the folders share a name as well, the nearest ones above that differ give it.
    """
    in_folder = Counter(source.file.parent for source in sources)
    ids = Counter(source.id for source in sources)
    groups = defaultdict(list)
    for index, source in enumerate(sources):
        if not source.name and in_folder[source.file.parent] == 1 and source.stem != "genomic":
            fixed = fixed_names and _FIXED_NAME.fullmatch(source.stem)
            if (fixed or ids[source.id] > 1) and not holds_gene_orders(source):
                groups["" if fixed else source.id].append(index)
    named = list(sources)
    for group in groups.values():
        for level in range(min(len(sources[index].file.parents) for index in group)):
            names = [_folder_id(sources[index], level) for index in group]
            if all(names) and len(set(names)) == len(group):
                for index, name in zip(group, names, strict=True):
                    named[index] = replace(sources[index], name=name)
                break
    return named


def find_sources(path: Path, notes: list[str]) -> list[Source]:
    """The sources at a path. Files that are passed over, and might be missed, go to ``notes``."""
    known = len(notes)
    if os.path.isdir(path):
        found = list(_in_folder(path, notes))
    elif not os.path.isfile(path):
        raise InputError(f"{path}: no such file or folder.")
    elif not Source(path).format_by_name and is_archive(path):
        found = _in_archive(path, notes)
    else:
        return [Source(path)]
    if not found:
        raise InputError(
            f"{path}: holds no GenBank, EMBL, GFF3, FASTA or gene-order file. From NCBI Datasets, "
            "download with --include gbff, and rehydrate a dehydrated package."
            + "".join(f"\n{note}." for note in notes[known : known + 10])
        )
    if broken := [source.place for source, _ in found if not source.path.exists()]:
        raise InputError(
            "\n".join(f"{link}: is a broken link. Mend or remove it." for link in broken)
        )
    genomes = [source for source, form in found if form != ORDERS]
    orders = [source for source, form in found if form == ORDERS]
    if not genomes:
        return orders
    notes += [f"{s.place}: holds gene orders, and is not read beside genomes" for s in orders]
    # An annotator's input often lies beside, or apart from, the folder of its results.
    bare = {source.place for source, form in found if form == FASTA}
    annotated = named_by_folder([s for s in genomes if s.place not in bare], fixed_names=True)
    ids, unannotated = {source.id: source for source in annotated}, []
    for source in (source for source in genomes if source.place in bare):
        if source.id in ids and not _FIXED_NAME.fullmatch(source.id):
            other = ids[source.id].label
            notes.append(f"{source.place}: is taken for another form of {other}, and is not read")
        else:
            unannotated.append(source)
    return named_by_folder(annotated + unannotated, fixed_names=True)


def distinct(sources: Iterable[Source]) -> list[Source]:
    """Each file once, and without the FASTA files that a shell pattern brings with annotations."""
    unique = list({(source.place, source.name): source for source in sources}.values())
    if any(source.format_by_name == FASTA for source in unique):
        annotations = [source for source in unique if source.format_by_name != FASTA]
        homes = {(source.file.parent, source.stem) for source in annotations}
        unique = [
            s for s in unique if s.format_by_name != FASTA or (s.file.parent, s.stem) not in homes
        ]
        folders = {source.file.parent for source in unique if source.format_by_name == FASTA}
        paired = {
            fasta.place
            for source in annotations
            if source.format_by_name in NEED_FASTA and source.file.parent in folders
            if (fasta := adjacent_fasta(source))
        }
        unique = [source for source in unique if source.place not in paired]
    return named_by_folder(unique)
