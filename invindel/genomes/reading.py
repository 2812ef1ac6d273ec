"""From paths to genomes: which files count, their ids, and which record is compared."""

from collections.abc import Iterable
from pathlib import Path

from invindel.errors import InputError
from invindel.genomes.model import Genome

_SUFFIXES = {".gb", ".gbk", ".gbff", ".gbf", ".genbank"}
# More large records than this, plasmids aside, are taken for the contigs of a draft.
_MOST_CHROMOSOMES = 3


def genome_id(path: Path) -> str:
    name = path.name.removesuffix(".gz")
    return Path(name).stem if Path(name).suffix.lower() in _SUFFIXES else name


def genome_files(paths: Iterable[Path]) -> list[Path]:
    """The given files, and the genome files directly inside the given folders."""
    found: list[Path] = []
    for path in paths:
        if path.is_dir():
            inside = [
                file
                for file in sorted(path.iterdir())
                if Path(file.name.removesuffix(".gz")).suffix.lower() in _SUFFIXES
                and not file.name.startswith(".")
            ]
            if not inside:
                raise InputError(f"{path}: holds no GenBank file (.gb, .gbk, .gbff, or gzipped).")
            found += inside
        elif path.exists():
            found.append(path)
        else:
            raise InputError(f"{path}: no such file or folder.")
    return found


def read_file(path: Path, name: str = "") -> list[Genome]:
    """The genomes of one file. ``name`` replaces the id that the file name gives."""
    # Planning a run lists files but parses none, so it should not wait for Biopython.
    from invindel.genomes.genbank import read_genbank

    records = sorted(read_genbank(path), key=lambda r: (r.plasmid, -r.length, r.name))
    chosen, others = records[0], records[1:]
    if not any(feature.parts for feature in chosen.features):
        raise InputError(f"{path}: record {chosen.name} has no annotated genes. Annotate it first.")
    if sum(not r.plasmid and 10 * r.length > chosen.length for r in records) > _MOST_CHROMOSOMES:
        raise InputError(f"{path}: is a draft of {len(records)} contigs. Use a complete genome.")
    large = [r.name for r in others if not r.plasmid and 10 * r.length > chosen.length]
    return [
        Genome(
            id=name or genome_id(path),
            organism=chosen.organism,
            source=path.name,
            replicons=(chosen,),
            left_out=tuple(
                f"{r.name} ({'plasmid' if r.plasmid else 'smaller replicon'}, {r.length} bp)"
                for r in others
            ),
            warnings=tuple(f"{name} may be a second chromosome, and is left out" for name in large),
        )
    ]
