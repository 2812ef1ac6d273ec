"""Gene names in their many spellings, mapped to one name each."""

import csv
import io
import re
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

from invindel.errors import InputError
from invindel.files import read_text
from invindel.genomes.model import MITOCHONDRION, PLASTID

OTHER = "other"
_BUILT_IN = Path(__file__).with_name("synonyms.tsv")
# What annotators add to tell copies and pieces apart: nad3_2, cox2-b, ycf1 (partial), rps12_5'.
_SUFFIX = re.compile(
    r"[\s_.\-(]+(copy\s*\d*|fragment|partial|like|ir[ab]|exon\s*\d|[35]'?\s*(end)?|\d|[a-d])\)?$",
    re.IGNORECASE,
)
_PREFIX = re.compile(r"^(mt[-:_]|truncated |putative )", re.IGNORECASE)


@lru_cache(maxsize=1 << 16)
def fold(text: str) -> str:
    # Primes stay: they tell the beta, beta' and beta'' subunits apart.
    return re.sub(r"[^\w']|_", "", text.casefold().replace('"', "''"))


def token(text: str) -> str:
    """A name as gene-order files can hold it."""
    return re.sub(r"[^A-Za-z0-9.\-]+", "_", text).strip("_.-")


def _rows(path: Path) -> Iterator[tuple[str, str, list[str], str]]:
    reader = csv.reader(io.StringIO(read_text(path)), delimiter="\t", quoting=csv.QUOTE_NONE)
    rows = [(n, row) for n, row in enumerate(reader, 1) if "".join(row).strip()[:1] not in "#"]
    header = [fold(title).removesuffix("s") for title in rows[0][1]] if rows else []
    if not {"name", "synonym"} <= set(header):
        raise InputError(f"{path}: needs the tab-separated columns 'name' and 'synonyms'.")
    for number, row in rows[1:]:
        fields = dict(zip(header, map(str.strip, row), strict=False))
        compartment = fields.get("compartment", "").lower()
        if not token(fields.get("name", "")):
            raise InputError(f"{path}, line {number}: the name is empty.")
        if compartment not in ("", MITOCHONDRION, PLASTID, OTHER):
            raise InputError(
                f"{path}, line {number}: the compartment {compartment!r} is none of "
                f"{MITOCHONDRION}, {PLASTID} and {OTHER}."
            )
        yield (
            fields["name"],
            compartment,
            fields.get("synonym", "").split("|"),
            fields.get("length", ""),
        )


class Synonyms:
    """The built-in names for one compartment, overridden by the user's. ``lengths`` are the
    usual bases of the proteins of seed plants' plastids and of animals' mitochondria."""

    def __init__(self, compartment: str, extra: Path | None = None) -> None:
        self._names: dict[str, str] = {}
        self.lengths: dict[str, int] = {}
        for path in [_BUILT_IN, *([extra] if extra else [])]:
            for name, where, spellings, length in _rows(path):
                if where in ("", compartment):
                    self.lengths |= {name: int(length)} if length.isdecimal() else {}
                    self._add(self._names.get(fold(name), token(name)), [name, *spellings])

    def _add(self, name: str, spellings: list[str]) -> None:
        for key in filter(None, map(fold, spellings)):
            if fold(self._names.get(key, "")) == key:
                # A standard name that becomes a synonym takes its own synonyms along.
                old = self._names[key]
                self._names.update({k: name for k, v in self._names.items() if v == old})
            self._names[key] = name

    def lookup(self, text: str) -> str:
        """The standard name, or "" for an unknown one."""
        bare = _PREFIX.sub("", text)
        for spelling in (text, bare, _SUFFIX.sub("", bare)):
            if name := self._names.get(fold(spelling)):
                return name
        return ""
