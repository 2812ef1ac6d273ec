"""FASTA files: genomes without annotation, and the sequence of annotations that have none."""

import re
from collections import defaultdict
from collections.abc import Iterable

from invindel.errors import InputError
from invindel.genomes.records import Record, clean_sequence

# As NCBI's submission tools read them from a title: [organism=Homo sapiens] [topology=circular].
_MODIFIER = re.compile(r"\[ *([\w-]+) *=([^\[\]]*)\]")
_QUALIFIERS = {"location": "organelle", "plasmid_name": "plasmid", "org": "organism"}
_CIRCULAR = re.compile(r"(?<![a-z])(?<!non.)(?<!not.)circular(?![a-z])(?! ?= ?[fn0])", re.I)


def _record(title: str, bases: str) -> Record:
    name, description = [*title.split(None, 1), "", ""][:2]
    if "#" in bases or ";" in bases:
        bases = re.sub(r"(?m)^[#;].*", "", bases)
    sequence = clean_sequence(bases, name)
    given = {key.lower().replace("-", "_"): text.strip() for key, text in _MODIFIER.findall(title)}
    return Record(
        name,
        len(sequence),
        bool(_CIRCULAR.search(title)),
        sequence,
        description.strip(),
        source={_QUALIFIERS.get(key, key): text for key, text in given.items()},
        states_topology="topology" in given or "circular" in title.lower(),
    )


def parse_fasta(text: str) -> list[Record]:
    """Raises InputError, without the file's name."""
    entries = (entry.partition("\n") for entry in f"\n{text.lstrip()}".split("\n>")[1:])
    return [_record(title, bases) for title, _, bases in entries]


def spellings(name: str) -> list[str]:
    """A sequence's name, then without what databases put around it: accn|X, gi|1|ref|X.1|, chrX."""
    fields = [field for field in name.split("|") if field] or [name]
    tagged = re.search(r"(?:^|\|)(?:ref|gb|emb|dbj)\|([^|]+)", name)
    bare = (tagged[1] if tagged else fields[-1]).casefold()
    return [name, bare, re.sub(r"^chr_?(?!omosome)|^\w+:|(?<=\d{5})\.\d+$", "", bare)]


def _are_versions(first: str, second: str) -> bool:
    versions = [re.search(r"(?<=\d{5})\.\d+$", spellings(name)[1]) for name in (first, second)]
    return len({version[0] for version in versions if version}) > 1


def match_sequences(names: Iterable[str], records: list[Record]) -> dict[str, Record]:
    """The FASTA record for each name of an annotation that clearly has one."""
    found, left = dict[str, Record](), list(names)
    for level in range(3):
        taken = {id(record) for record in found.values()}
        offered, asked = defaultdict(list), defaultdict(list)
        for record in (record for record in records if id(record) not in taken):
            offered[spellings(record.name)[level]].append(record)
        for name in left:
            asked[spellings(name)[level]].append(name)
        for key, (name, *others) in asked.items():
            if level == 0 and len(offered[key]) > 1:
                raise InputError(f"its FASTA has two sequences named {name}. Rename one.")
            unique = len(offered[key]) == 1 and not others
            if unique and not _are_versions(name, offered[key][0].name):
                found[name] = offered[key][0]
        left = [name for name in left if name not in found]
    return found


def no_sequence(name: str) -> InputError:
    return InputError(
        f"record {name} has no sequence in the FASTA, which is truncated or names its sequences "
        "otherwise. The first word of each title must be the name that the annotation uses."
    )
