"""Nucleotide records from NCBI's E-utilities."""

import gzip
import http.client
import os
import re
import time
import urllib.error
import urllib.parse
import urllib.request
from collections.abc import Callable, Sequence
from pathlib import Path

from invindel import limits
from invindel.errors import InputError
from invindel.files import decode, replacing
from invindel.genomes.flatfile import parse_flat
from invindel.genomes.formats import GENBANK

_SERVICE = "https://eutils.ncbi.nlm.nih.gov/entrez/eutils"
# NCBI allows 3 requests a second, or 10 with a key. The margin absorbs uneven delays.
_INTERVAL, _INTERVAL_WITH_KEY = 0.37, 0.11
_PAUSES = (1, 3, 9, 27)
_LONGEST_PAUSE = 120
_TIMEOUT = 120
# A project's letters, perhaps its version, and zeros in place of a contig's number.
_MASTER = re.compile(r"(NZ_)?([A-Z]{4}|[A-Z]{6})\d\d0{6,}(\.\d+)?")
_UNKNOWN = "NCBI knows no such nucleotide record. Check the accession."


class UnavailableError(InputError):
    """NCBI has no such record, so that asking again is of no use."""


class _TransientError(Exception):
    def __init__(self, cause: str, pause: int = 0) -> None:
        super().__init__(cause)
        self.pause = pause


class _RejectedError(_TransientError):
    """The answer to an unknown accession, which the service at times gives to a valid one too."""


def master_problem(accession: str, record: str = "") -> str:
    """Why the master record of a sequencing project will not do, if this is one."""
    if not _MASTER.fullmatch(accession) and not re.match(r"\s*LOCUS.* \d+ rc ", record):
        return ""
    contigs = re.findall(r"^WGS(?:_SCAFLD)? +(\S+)", record, re.M)
    return (
        "is the master record of a whole-genome shotgun (WGS) project. It has no sequence, and "
        f"only lists the contigs{f' ({contigs[-1]})' if contigs else ''}. Download the assembly "
        "with NCBI Datasets, and give the zip."
    )


def _require_whole(text: str, accession: str) -> None:
    """The service reports some faults with status 200, and may break off in mid-record."""
    if re.search(r"Failed ?to ?understand ?id|Cannot process ID", text[:500], re.I):
        raise UnavailableError(_UNKNOWN)
    if problem := master_problem(accession, text):
        raise UnavailableError(problem)
    if re.match(r"\s*LOCUS.* \d+ aa ", text):
        raise UnavailableError("is a protein. Give the accession of the genome.")
    try:
        records = list(parse_flat(text, GENBANK))
    except InputError:
        raise _TransientError("the reply was cut short") from None
    if len(records) != 1 or not records[0].sequence or not text.rstrip().endswith("//"):
        raise _TransientError("the reply was not one full GenBank record")
    name = records[0].name
    if accession not in (name, name.partition(".")[0]):
        raise UnavailableError(f"NCBI sent {name} in its place. List that, if it is meant.")


class Client:
    """One request at a time, no faster than NCBI allows."""

    def __init__(self, sleep: Callable[[float], None] = time.sleep) -> None:
        self._url = f"{(os.environ.get('INVINDEL_EUTILS_URL') or _SERVICE).rstrip('/')}/efetch.fcgi"
        given = {"api_key": "NCBI_API_KEY", "email": "NCBI_EMAIL"}
        self._identity = {k: v for k, name in given.items() if (v := os.environ.get(name))}
        self._interval = _INTERVAL_WITH_KEY if "api_key" in self._identity else _INTERVAL
        self._sleep, self._next = sleep, 0.0

    def _request(self, accession: str) -> str:
        self._sleep(max(0, self._next - time.monotonic()))
        self._next = time.monotonic() + self._interval
        query = {"db": "nuccore", "id": accession, "rettype": "gbwithparts", "retmode": "text"}
        # Sent as a form, so that no message and no proxy's log shows the key.
        form = urllib.parse.urlencode({**query, "tool": "invindel", **self._identity}).encode()
        try:
            with urllib.request.urlopen(self._url, form, _TIMEOUT) as reply:
                data = reply.read(limits.GENOME_FILE)
        except urllib.error.HTTPError as error:
            with error:
                if error.code not in (400, 404):
                    wait = error.headers.get("Retry-After", "")
                    pause = min(int(wait), _LONGEST_PAUSE) if wait.isdecimal() else 0
                    raise _TransientError(f"HTTP status {error.code}", pause) from None
                if re.search(rb"api.key", error.read(2000), re.I):
                    raise InputError("NCBI rejects NCBI_API_KEY. Correct or unset it.") from None
            raise _RejectedError(f"HTTP status {error.code}") from None
        except (OSError, http.client.HTTPException) as error:
            raise _TransientError(str(getattr(error, "reason", error))) from None
        return decode(data)[0]

    def fetch(self, accession: str) -> str:
        pauses, rejections = iter(_PAUSES), 0
        while True:
            try:
                text = self._request(accession)
                _require_whole(text, accession)
            except _TransientError as error:
                rejections += isinstance(error, _RejectedError)
                if (pause := next(pauses, None)) is None:
                    # An outage must not pass for an unknown accession, which a study may skip.
                    if rejections > len(_PAUSES) / 2 and isinstance(error, _RejectedError):
                        raise UnavailableError(master_problem(accession) or _UNKNOWN) from None
                    raise InputError(
                        f"{accession}: could not be downloaded in {len(_PAUSES) + 1} tries "
                        f"({error}). Check the connection and run again; finished downloads stay."
                    ) from None
                self._sleep(max(pause, error.pause))
            else:
                return text

    def download(self, accessions: Sequence[str], path: Path) -> None:
        """Write the records to one file, whose bytes depend on nothing else."""
        text = "".join(self.fetch(accession).strip() + "\n" for accession in accessions)
        with replacing(path) as scratch:
            scratch.write_bytes(gzip.compress(text.encode(), 6, mtime=0))
