"""The name that a feature's annotation claims for it."""

import re
from pathlib import Path
from typing import NamedTuple

from invindel.genomes.model import Feature
from invindel.orthologs.synonyms import OTHER, Synonyms, fold, token
from invindel.orthologs.trna import Trna, annotated_trna

# Such names are given by length or by position, and say nothing of homology.
_PLACEHOLDER = re.compile(r"^(orf|urf|cds|gene|gp|hyp|unk|none$|na$|\d)")
_RIBOSOMAL = re.compile(r"\b(4\.5|5|12|16|18|23|26)S\b", re.IGNORECASE)


class Claim(NamedTuple):
    """``standard`` marks a name from the synonym table, which is more than an ORF call."""

    name: str = ""
    standard: bool = False
    trna: Trna | None = None


class Namer:
    def __init__(self, compartment: str, synonyms: Path | None) -> None:
        self.compartment = compartment
        self.synonyms = Synonyms(compartment, synonyms)
        self._known: dict[tuple[str, str, str], Claim] = {}

    def claim(self, kind: str, feature: Feature) -> Claim:
        if kind == "tRNA":
            trna = annotated_trna(feature)
            if trna is None and (name := self.synonyms.lookup(feature.gene)).startswith("trn"):
                trna = annotated_trna(feature._replace(gene=name))
            return Claim(trna=trna)
        product = feature.product or feature.note * (kind == "rRNA")
        # Only organelles have few enough proteins for a product to name one.
        key = (kind, feature.gene, "" if kind == "CDS" and self.compartment == OTHER else product)
        if key not in self._known:
            self._known[key] = self._by_table(*key)
        return self._known[key]

    def _by_table(self, kind: str, gene: str, product: str) -> Claim:
        size = _RIBOSOMAL.search(product) if kind == "rRNA" else None
        for text in (gene, product, size[0] if size else ""):
            name = self.synonyms.lookup(text)
            if name and name.startswith("rrn") == (kind == "rRNA"):
                return Claim(name, True)
        if kind == "tmRNA":
            return Claim("ssrA", True)
        return Claim("" if _PLACEHOLDER.match(fold(gene)) else token(gene))

    def kind(self, feature: Feature) -> str:
        """The kind of a feature. A bare gene is judged by its name."""
        if feature.kind != "gene":
            return feature.kind
        if feature.gene.lower().startswith("trn") or feature.product.lower().startswith("trna-"):
            return "tRNA"
        return "rRNA" if self.claim("rRNA", feature).standard else "CDS"
