"""Telling a file's format from its content."""

import re

GENBANK, EMBL, GFF, FASTA, ORDERS = "GenBank", "EMBL", "GFF3", "FASTA", "gene orders"

_SIGNS = (
    (
        GFF,
        re.compile(r"^##gff-version|^[^\t\n]+\t[^\t\n]*\t[^\t\n]+\t\d+\t\d+\t\S+\t[-+.?]\t", re.M),
    ),
    (GENBANK, re.compile(r"^ ?LOCUS[ \t]", re.M)),
    (EMBL, re.compile(r"^ID   .*(;|BP\.)", re.M)),
)
_FIRST_ENTRY = re.compile(r"(?:\s*(?:#|//).*\n)*\s*>.*\n(?:\s*(?:#|//).*\n)*\s*(.*)")
_RESIDUES = re.compile(r"[A-Za-z*.\-]{20,}|[ACGTUNacgtun]+")
_OTHERS = (
    (r"\APK\x03\x04", "is a zip file or a spreadsheet workbook"),
    (r"\A.{5}SnapGene", "is in SnapGene's own format"),
    (r"\A(BZh|.7zXZ|\(./.|.{257}ustar)", "is packed with something other than gzip or zip"),
    (r"\A\s*<(!doctype|html|\?xml)", "is a web page or XML, as a failed download leaves"),
    (r"\A\{\\rtf", "is rich text"),
    (r"\Aversion https://git-lfs", "is a Git LFS pointer"),
    (r"\A\S+\t\d+\t\d+\t", "is a BED file"),
    (r"\A\s*\Z", "is empty"),
)


def recognise(head: str) -> str:
    """The format of a file that starts with ``head``, or an empty string."""
    found = [(match.start(), name) for name, sign in _SIGNS if (match := sign.search(head))]
    if found:
        return min(found)[1]
    if entry := _FIRST_ENTRY.match(head):
        return FASTA if _RESIDUES.fullmatch(entry[1].strip()) else ORDERS
    return ""


def why_not_a_genome(head: str) -> str:
    found = recognise(head)
    if found == FASTA:
        return (
            "is FASTA, which has no annotation. Annotate it first, or put its GFF3 file beside it "
            "under the same name."
        )
    if found == ORDERS:
        return "holds gene orders, which cannot be mixed with annotated genomes. Give them alone."
    cause = next(
        (cause for sign, cause in _OTHERS if re.match(sign, head, re.I | re.S)),
        "is in no format that is known here",
    )
    return f"{cause}. Give GenBank, EMBL or GFF3, plain or gzipped."
