"""Biopython records, written in each format that invindel reads."""

import bz2
import gzip
import io
import lzma
import tarfile
import warnings
import zipfile
from urllib.parse import quote

GENES = ("CDS", "rRNA", "tRNA", "gene")
_KEPT = ("gene", "product", "locus_tag", "transl_table", "codon_start", "anticodon", "note")


def write(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def flat(record, form="genbank"):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return record.format(form)


def fasta(record, title=None):
    return f">{title or record.id}\n{record.seq}\n"


def _qualifiers(feature):
    given = {key: feature.qualifiers[key][0] for key in _KEPT if key in feature.qualifiers}
    return given | ({"pseudo": "true"} if "pseudo" in feature.qualifiers else {})


def gff(record, name=None):
    """It states neither topology nor organelle."""
    lines = ["##gff-version 3"]
    for number, feature in enumerate(f for f in record.features if f.type in GENES):
        given = ";".join(f"{key}={quote(text)}" for key, text in _qualifiers(feature).items())
        for index, part in enumerate(feature.location.parts, 1):
            place = (
                f"{int(part.start) + 1}\t{int(part.end)}\t.\t{'+' if part.strand > 0 else '-'}\t0"
            )
            attributes = f"ID=f{number};part={index};{given}"
            lines.append(f"{name or record.id}\t.\t{feature.type}\t{place}\t{attributes}")
    return "\n".join(lines) + "\n"


def table(record, name=None):
    lines = [f">Feature {name or record.id}"]
    for feature in (f for f in record.features if f.type in GENES):
        for index, part in enumerate(feature.location.parts):
            first, last = (int(part.start) + 1, int(part.end))[:: part.strand]
            lines.append(f"{first}\t{last}" + f"\t{feature.type}" * (index == 0))
        lines += [f"\t\t\t{key}\t{text}" for key, text in _qualifiers(feature).items()]
    return "\n".join(lines) + "\n"


def tar(files, compression=""):
    with tarfile.open(fileobj=(data := io.BytesIO()), mode=f"w:{compression}") as archive:
        for name, text in files.items():
            content, member = (
                text.encode() if isinstance(text, str) else text,
                tarfile.TarInfo(name),
            )
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return data.getvalue()


def zipped(files):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return data.getvalue()


def _each(files_of):
    return lambda records: {
        name.format(key): text for key, r in records.items() for name, text in files_of(r).items()
    }


_genbank = _each(lambda r: {"{}.gb": flat(r)})
_samples = _each(lambda r: {"{}/result.gff": gff(r), "{}/sequence.fas": fasta(r)})
# For each form, the files of some records by their ids.
FORMS = {
    "genbank": _genbank,
    "embl": _each(lambda r: {"{}.embl": flat(r, "embl")}),
    "gff3": _each(lambda r: {"{}.gff3": f"{gff(r)}##FASTA\n{fasta(r)}"}),
    "gff3 and fasta": _each(lambda r: {"{}.gff": gff(r, f"accn|{r.id}"), "{}.fna": fasta(r)}),
    "feature table": _each(lambda r: {"{}.tbl": table(r, f"gb|{r.id}|"), "{}.fsa": fasta(r)}),
    "folders": _samples,
    "gzip": _each(lambda r: {"{}.gb.gz": gzip.compress(flat(r).encode())}),
    "bzip2": _each(lambda r: {"{}.gb.bz2": bz2.compress(flat(r).encode())}),
    "xz": _each(lambda r: {"{}.gb.xz": lzma.compress(flat(r).encode(), preset=0)}),
    "zip": lambda records: {"all.zip": zipped(_genbank(records))},
    "tar": lambda records: {"all.tar": tar(_genbank(records))},
    "folders in tar.gz": lambda records: {"all.tgz": tar(_samples(records), "gz")},
}


def write_files(folder, files):
    for name, content in files.items():
        write(folder / name, content)
    return folder
