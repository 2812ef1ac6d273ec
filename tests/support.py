"""Small inputs with a known history, and ways to run the product on them."""

import csv
import random
import subprocess
import sys
from pathlib import Path

from Bio import SeqIO
from Bio.Seq import Seq
from Bio.SeqFeature import SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

ROOT = Path(__file__).resolve().parents[1]
CODONS = [a + b + c for a in "ACGT" for b in "ACGT" for c in "ACGT"]
SENSE = [codon for codon in CODONS if codon not in ("TAA", "TAG", "TGA")]


def read_table(path):
    with open(path, encoding="utf-8", newline="") as handle:
        return list(csv.DictReader(handle, delimiter="\t"))


def integers(text):
    return [int(marker) for marker in text.split()]


def reverse(order):
    return [-marker for marker in reversed(order)]


def invert(order, start, stop):
    return order[:start] + reverse(order[start:stop]) + order[stop:]


def nested_pair(depth):
    """Level k reads (f x [inner] y g) in one order and (f y x [inner] g) in the other, with the
    inner levels closed by a marker h. Each level is one bad cycle of three edges."""
    levels = [range(5 * k + 1, 5 * k + 6) for k in range(depth)]
    a = [m for f, x, _, _, _ in levels for m in (f, x)]
    a += [m for _, _, h, y, g in reversed(levels) for m in (h, y, g)]
    b = [m for f, x, _, y, _ in levels for m in (f, y, x)]
    b += [m for _, _, h, _, g in reversed(levels) for m in (h, g)]
    return a, b


def random_dna(rng, length):
    return "".join(rng.choices("ACGT", k=length))


def gene_dna(name, codons=120):
    """The same open reading frame for the same name, unrelated to that of any other."""
    return "ATG" + "".join(random.Random(str(name)).choices(SENSE, k=codons)) + "TAA"


def make_record(order, name="rec", circular=True, named=True, description="chromosome"):
    """A record whose CDS follow ``order``: signed integers, or names with "-"."""
    rng, dna, features = random.Random(name), "", []
    for number, marker in enumerate(map(str, order)):
        gene, strand = marker.lstrip("-"), -1 if marker.startswith("-") else 1
        coding = Seq(gene_dna(gene))
        dna += random_dna(rng, 40)
        qualifiers = {"locus_tag": f"{name}_{number}", "translation": str(coding.translate())[:-1]}
        if named:
            qualifiers["gene"] = f"mk{gene}" if gene.isdigit() else gene
        location = SimpleLocation(len(dna), len(dna) + len(coding), strand)
        features.append(
            SeqFeature(location, "CDS", qualifiers={k: [v] for k, v in qualifiers.items()})
        )
        dna += str(coding if strand > 0 else coding.reverse_complement())
    annotations = {"molecule_type": "DNA", "topology": "circular" if circular else "linear"}
    annotations["organism"] = f"Exemplum {name}"
    return SeqRecord(Seq(dna), name, name, description, features=features, annotations=annotations)


def write_records(path, *records):
    path.parent.mkdir(parents=True, exist_ok=True)
    SeqIO.write(records, path, "genbank")
    return path


def write_genomes(folder, orders, **options):
    for name, order in orders.items():
        write_records(folder / f"{name}.gb", make_record(order, name, **options))
    return folder


def _call(module, arguments, cwd):
    command = [sys.executable, "-m", module, *map(str, arguments)]
    return subprocess.run(command, cwd=cwd, capture_output=True, text=True, check=False)


def cli(*arguments, cwd=ROOT):
    return _call("invindel", arguments, cwd)


def snakemake(*arguments, cwd):
    return _call("snakemake", ["--snakefile", ROOT / "Snakefile", *arguments], cwd)


def published(outdir):
    """The bytes of every result, without the logs, the cache and hidden files."""
    names = (path.relative_to(outdir) for path in outdir.rglob("*") if path.is_file())
    return {
        str(name): (outdir / name).read_bytes()
        for name in names
        if name.parts[0] not in ("work", "logs") and not any(p.startswith(".") for p in name.parts)
    }
