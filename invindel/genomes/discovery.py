"""From the paths that a user gives to the files that hold genomes, and their ids."""

import os
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path, PurePath, PurePosixPath

from invindel import limits
from invindel.errors import InputError
from invindel.files import describe, open_zip, read_head
from invindel.genomes.formats import EMBL, FASTA, GENBANK, GFF, ORDERS, recognise

FASTA_SUFFIXES = (".fna", ".fasta", ".fa", ".fas", ".fsa")
_BY_SUFFIX = {
    **dict.fromkeys((".gb", ".gbk", ".gbff", ".gbf", ".genbank"), GENBANK),
    **dict.fromkeys((".embl", ".emb"), EMBL),
    **dict.fromkeys((".gff", ".gff3"), GFF),
    **dict.fromkeys(FASTA_SUFFIXES, FASTA),
}
_OTHER_SUFFIXES = (".txt", ".seq", ".dat", ".ape", ".gtf")
# What annotators and NCBI put beside an annotation. Some of it would pass for FASTA.
_BYPRODUCTS = re.compile(r"\.(faa|ffn|tbl|sqn|gtf|gpff|jsonl?|tsv|csv|ya?ml|md|log)(\.gz)?$", re.I)
# Of several forms of one annotation, the first is read.
_PREFERENCE = (GENBANK, EMBL, GFF, FASTA)
_DEEPEST = 4


@dataclass(frozen=True)
class Source:
    """A file, or a ``member`` of a zip file, and what the study says of it.

    ``name`` replaces the id, ``columns`` are the sample sheet's other columns, and ``records`` and
    ``replicons`` replace the settings of those names. With ``accessions``, the file is their
    download, and may not exist yet.
    """

    path: Path
    name: str = ""
    columns: dict[str, str] = field(default_factory=dict)
    member: str = ""
    records: str = ""
    replicons: tuple[str, ...] = ()
    accessions: tuple[str, ...] = ()

    @property
    def place(self) -> str:
        return describe(self.path, self.member)

    @property
    def file(self) -> PurePath:
        return PurePosixPath(self.place) if self.member else self.path

    @property
    def format_by_name(self) -> str:
        return _BY_SUFFIX.get(_split(self.file.name)[1].lower(), "")

    @property
    def id(self) -> str:
        return self.name or genome_id(self.file)

    @property
    def label(self) -> str:
        """The file's name in results: the same wherever its folder lies."""
        return "/".join(self.file.parts[-2 if stem(self.file.name) == "genomic" else -1 :])


def _split(name: str) -> tuple[str, str]:
    return os.path.splitext(re.sub(r"\.gz$", "", name, flags=re.I))


def stem(name: str) -> str:
    base, suffix = _split(name)
    return base if suffix.lower() in (*_BY_SUFFIX, *_OTHER_SUFFIXES) else base + suffix


def genome_id(file: PurePath) -> str:
    """NCBI Datasets calls every file genomic.gbff, in a folder named for the assembly."""
    name = stem(file.name)
    return unicodedata.normalize("NFC", file.parent.name if name == "genomic" else name).strip()


def _format(source: Source) -> str:
    name = source.file.name
    if found := source.format_by_name:
        return found
    try:
        return "" if _BYPRODUCTS.search(name) else recognise(read_head(source.path, source.member))
    except InputError:
        return ""


def _is_hidden(name: str) -> bool:
    return name.startswith((".", "__MACOSX", "~$")) or name.endswith("~")


def _select(candidates: Sequence[Source], notes: list[str]) -> list[Source]:
    """One form of each genome among the files of one folder."""
    forms: dict[str, dict[str, list[Source]]] = defaultdict(lambda: defaultdict(list))
    for source in candidates:
        if (found := _format(source)) in _PREFERENCE:
            forms[stem(source.file.name)][found].append(source)
    if "genomic" in forms:
        forms = {name: f for name, f in forms.items() if name == "genomic" or set(f) != {FASTA}}
    chosen = []
    for by_format in forms.values():
        best, *others = (by_format[name] for name in _PREFERENCE if name in by_format)
        if set(by_format) == {FASTA}:
            notes.append(f"{best[0].place}: has no annotation beside it, and is not read")
            continue
        chosen += best
        notes += [
            f"{other[0].place}: is taken for another form of {best[0].file.name}, and is not read"
            for other in others
            if other is not by_format.get(FASTA)
        ]
    return chosen


def _in_zip(path: Path, notes: list[str]) -> list[Source]:
    members = open_zip(path).namelist()
    if len(members) > limits.ZIP_MEMBERS:
        raise InputError(f"{path}: has over {limits.ZIP_MEMBERS:,} members, the limit. Split it.")
    folders = defaultdict(list)
    for member in sorted(set(members)):
        if not member.endswith("/") and not any(map(_is_hidden, PurePosixPath(member).parts)):
            folders[member.rpartition("/")[0]].append(Source(path, member=member))
    return [source for inside in folders.values() for source in _select(inside, notes)]


def _in_folder(folder: Path, notes: list[str], depth: int = 0) -> Iterator[Source]:
    """The folder's own genomes and zip files; and, if it has no genome, those of its folders."""
    entries = sorted(os.scandir(folder), key=lambda entry: entry.name)
    entries = [entry for entry in entries if not _is_hidden(entry.name)]
    names = {entry.name for entry in entries}
    if depth and {"work", "logs"} <= names:
        return
    # A broken link stays in the list, so that it is reported.
    files = [Path(e.path) for e in entries if e.is_file() or not os.path.exists(e.path)]
    own = _select([Source(path) for path in files], notes)
    yield from own
    for path in files:
        if path.suffix.lower() == ".zip" and "ncbi_dataset" not in names:
            yield from _in_zip(path, notes)
    for entry in entries:
        if entry.is_dir() and depth < _DEEPEST and (not own or entry.name == "ncbi_dataset"):
            yield from _in_folder(Path(entry.path), notes, depth + 1)


def holds_gene_orders(source: Source) -> bool:
    try:
        return recognise(read_head(source.path, source.member)) == ORDERS
    except InputError:
        return False


def find_sources(path: Path, notes: list[str]) -> list[Source]:
    """The sources at a path. Files that are passed over, and might be missed, go to ``notes``."""
    if path.is_dir():
        found = list(_in_folder(path, notes))
    elif not path.is_file():
        raise InputError(f"{path}: no such file or folder.")
    elif path.suffix.lower() == ".zip":
        found = _in_zip(path, notes)
    else:
        return [Source(path)]
    if not found:
        raise InputError(
            f"{path}: holds no GenBank, EMBL or GFF3 file. From NCBI Datasets, download with "
            "--include gbff, and rehydrate a dehydrated package."
        )
    if broken := [source.place for source in found if not source.path.exists()]:
        raise InputError(
            "\n".join(f"{link}: is a broken link. Mend or remove it." for link in broken)
        )
    return found


def distinct(sources: Iterable[Source]) -> list[Source]:
    """Each file once, and without the FASTA files that a shell pattern brings with their GFF3."""
    unique = list({(source.place, source.name): source for source in sources}.values())
    is_fasta = [source.format_by_name == FASTA for source in unique]
    if not any(is_fasta):
        return unique
    homes = [(source.file.parent, stem(source.file.name)) for source in unique]
    annotated = {home for home, fasta in zip(homes, is_fasta, strict=True) if not fasta}
    rows = zip(unique, homes, is_fasta, strict=True)
    return [source for source, home, fasta in rows if not (fasta and home in annotated)]


def adjacent_fasta(source: Source) -> Source | None:
    """The FASTA file of a GFF3 file: the one of its name, or else NCBI's *_genomic.fna."""
    own, folder = stem(source.file.name), source.member.rpartition("/")[0]
    if source.member:
        members = open_zip(source.path).namelist()
        beside = [Source(source.path, member=m) for m in members if m.rpartition("/")[0] == folder]
    elif own == "genomic":
        beside = [Source(path) for path in sorted(source.path.parent.iterdir())]
    else:
        names = (f"{own}{end}{gz}" for end in FASTA_SUFFIXES for gz in ("", ".gz"))
        beside = [Source(path) for name in names if (path := source.path.with_name(name)).exists()]
    for other in beside:
        base, suffix = _split(other.file.name)
        datasets = own == "genomic" and re.fullmatch(r"(?!cds_|rna_).*_genomic", base)
        if suffix.lower() in FASTA_SUFFIXES and (base == own or datasets):
            return other
    return None
