"""The two strands of DNA."""

_COMPLEMENT = bytes.maketrans(b"ACGTUMRWSYKVHDB", b"TGCAAKYWSRMBDHV")


def reverse_complement(dna: bytes) -> bytes:
    return dna.translate(_COMPLEMENT)[::-1]


def on_strand(dna: bytes, strand: int) -> bytes:
    return dna if strand > 0 else reverse_complement(dna)
