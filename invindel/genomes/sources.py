"""A file that holds genomes: its id, its format, and the FASTA that belongs to it."""

import os
import re
import unicodedata
from dataclasses import dataclass, field
from pathlib import Path, PurePath, PurePosixPath

from invindel import limits
from invindel.archives import describe, members
from invindel.errors import InputError
from invindel.files import read_head, read_text
from invindel.genomes.formats import EMBL, FASTA, FEATURE_TABLE, GENBANK, GFF, recognise

# MITOS calls its copy of the genome sequence.fas-0.
FASTA_SUFFIXES = (".fna", ".fasta", ".fa", ".fas", ".fsa", ".fas-0")
NEED_FASTA = (GFF, FEATURE_TABLE)
_BY_SUFFIX = {
    **dict.fromkeys((".gb", ".gbk", ".gbff", ".gbf", ".genbank"), GENBANK),
    **dict.fromkeys((".embl", ".emb"), EMBL),
    **dict.fromkeys((".gff", ".gff3"), GFF),
    ".tbl": FEATURE_TABLE,
    **dict.fromkeys(FASTA_SUFFIXES, FASTA),
}
_OTHER_SUFFIXES = (".txt", ".seq", ".dat", ".ape", ".gtf", ".ft")
_COMPRESSED = ("", ".gz", ".xz", ".bz2")
# The titles under which MITOS and NCBI write the sequences of single genes.
_GENE_TITLE = re.compile(r"\s*>(\S*; *\d+-\d+; *[-+]|lcl\|\S+_(cds|[a-z]*rna)_)")


@dataclass(frozen=True)
class Source:
    """A file, or a ``member`` of an archive, and what the study says of it.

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
    def stem(self) -> str:
        base, suffix = split_name(self.file.name)
        return base if suffix.lower() in (*_BY_SUFFIX, *_OTHER_SUFFIXES) else base + suffix

    @property
    def format_by_name(self) -> str:
        return _BY_SUFFIX.get(split_name(self.file.name)[1].lower(), "")

    @property
    def id(self) -> str:
        """NCBI Datasets keeps genomic.gbff, or the FASTA, in a folder named for the assembly."""
        folder = self.file.parent.name
        packaged = re.fullmatch(r"(GC[AF]_[\d.]+)_.*_genomic\.fna", self.file.name)
        by_folder = self.stem == "genomic" or (packaged and packaged[1] == folder)
        return self.name or as_id(folder if by_folder else self.stem)

    @property
    def label(self) -> str:
        """The file's name in results: the same wherever its folder lies."""
        by_folder = self.stem == "genomic" or self.stem != self.name == self.file.parent.name
        return "/".join(self.file.parts[-2 if by_folder else -1 :])

    def head(self) -> str:
        """The start of the text, or nothing if it cannot be read."""
        try:
            return read_head(self.path, self.member)
        except InputError:
            return ""

    def text(self) -> str:
        return read_text(self.path, self.member, limits.GENOME_FILE)

    def beside(self, name: str) -> "Source | None":
        if not self.member:
            return Source(path) if os.path.exists(path := self.path.with_name(name)) else None
        member = "".join((*self.member.rpartition("/")[:2], name))
        return Source(self.path, member=member) if member in members(self.path) else None

    def siblings(self) -> list["Source"]:
        if not self.member:
            return [Source(path) for path in sorted(self.path.parent.iterdir())]
        folder = self.member.rpartition("/")[0]
        inside = (name for name in sorted(members(self.path)) if name.rpartition("/")[0] == folder)
        return [Source(self.path, member=name) for name in inside]


def as_id(name: str) -> str:
    return unicodedata.normalize("NFC", name).strip()


def split_name(name: str) -> tuple[str, str]:
    return os.path.splitext(re.sub(r"\.(gz|xz|bz2)$", "", name, flags=re.I))


def is_hidden(name: str) -> bool:
    return name != ".." and (name.startswith((".", "__MACOSX", "~$")) or name.endswith("~"))


def holds_single_genes(source: Source) -> bool:
    return source.stem.endswith("_from_genomic") or bool(_GENE_TITLE.match(source.head()))


def _names_in(head: str) -> set[str]:
    from invindel.genomes.fasta import spellings

    names = re.findall(r"^(?:> ?Features?\s+|##sequence-region\s+|>)?([^\s#]\S*)", head, re.M)
    return {spellings(name)[-1] for name in names}


def adjacent_fasta(source: Source, siblings: list[Source] | None = None) -> Source | None:
    """The FASTA file of a GFF3 file or a feature table. It has the same name; or else it is the
    only one to hold the annotated sequence, and belongs to no other annotation."""
    own = source.stem
    for name in (f"{own}{end}{packed}" for end in FASTA_SUFFIXES for packed in _COMPRESSED):
        if (other := source.beside(name)) and not holds_single_genes(other):
            return other
    files = [file for file in siblings or source.siblings() if not is_hidden(file.file.name)]
    annotated = {file.stem for file in files if file.format_by_name not in ("", FASTA)} - {own}
    candidates = [
        file
        for file in files
        if file.format_by_name == FASTA and file.stem not in annotated
        # Among several samples, all may have a contig_1.
        if not annotated or _start_alike(own, file.stem)
        if not holds_single_genes(file)
    ]
    if own == "genomic":
        candidates = [file for file in candidates if file.stem.endswith("_genomic")]
    elif candidates and not any(file.stem == own for file in candidates):
        names = _names_in(source.head())
        candidates = [file for file in candidates if names & _names_in(_titles(file))]
        if candidates and _has_sequence(source):
            return None
    return candidates[0] if len(candidates) == 1 else None


def _titles(fasta: Source) -> str:
    return "\n".join(line for line in fasta.head().split("\n") if line.startswith(">"))


def _start_alike(first: str, second: str) -> bool:
    shorter, longer = sorted((first, second), key=len)
    return longer.startswith(shorter) and not longer[len(shorter) :][:1].isalnum()


def _has_sequence(source: Source) -> bool:
    try:
        return recognise(source.head()) != FEATURE_TABLE and "\n>" in source.text()
    except InputError:
        return False
