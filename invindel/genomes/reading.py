"""From a source to its genomes."""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from invindel.errors import InputError
from invindel.files import read_head
from invindel.genomes.compartment import each_has_cox1, organelle_by_dna
from invindel.genomes.fasta import parse_fasta
from invindel.genomes.feature_table import parse_feature_table
from invindel.genomes.flatfile import parse_flat
from invindel.genomes.formats import EMBL, FASTA, GENBANK, GFF, recognise, why_not_a_genome
from invindel.genomes.gff import parse_gff, split_fasta
from invindel.genomes.grouping import choose_records, doubts, split_genomes, with_distinct_names
from invindel.genomes.model import ANNOTATION, RELATIVES, Genome, Replicon
from invindel.genomes.records import Record, to_replicon
from invindel.genomes.sources import NEED_FASTA, Source, adjacent_fasta
from invindel.genomes.summary import Unusable

_REPLICON_RULES = ("auto", "largest", "chromosomes", "all")


def _with_sequence(source: Source, form: str) -> list[Record]:
    annotation, fasta = split_fasta(source.text()) if form == GFF else (source.text(), "")
    if not fasta.strip():
        if not (beside := adjacent_fasta(source)):
            raise InputError(
                f"is {form} without sequence. Put its FASTA file beside it under the same name "
                "(.fna, .fasta, .fa or .fsa)"
                + (", or append it after a line ##FASTA." if form == GFF else ".")
            )
        fasta = beside.text()
    records = (parse_gff if form == GFF else parse_feature_table)(annotation, fasta)
    if not any(record.entries for record in records):
        raise InputError("has no annotated genes. Annotate it again, or give its FASTA alone.")
    return records


@contextmanager
def _without_collection() -> Iterator[None]:
    """Parsing makes many objects and no cycles, so searching for those only takes time."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


@_without_collection()
def read_replicons(source: Source) -> list[Replicon]:
    head = read_head(source.path, source.member)
    form = recognise(head)
    if form in (GENBANK, EMBL):
        return [to_replicon(record) for record in parse_flat(source.text(), form)]
    if form in NEED_FASTA:
        return [to_replicon(record) for record in _with_sequence(source, form)]
    if form != FASTA:
        raise InputError(why_not_a_genome(head))
    records = parse_fasta(source.text())
    for number, record in enumerate(records, 1):
        record.name = record.name or f"record_{number}"
        if not record.sequence:
            raise InputError(f"record {record.name} has no sequence. Export the file again.")
    return [to_replicon(record) for record in records]


def _unannotated(replicons: list[Replicon]) -> list[Replicon]:
    """The records are judged together, as one contig of a bacterium may look like an organelle."""
    first = replicons[0]
    if not all(replicon.sequence for replicon in replicons):
        raise InputError(
            f"record {first.name} has neither annotated genes nor sequence. Download it as "
            "'GenBank (full)'."
        )
    if first.organelle:
        return replicons
    organelle = organelle_by_dna(b"N".join(replicon.sequence for replicon in replicons))
    return [replace(replicon, organelle=organelle) for replicon in replicons]


def _genome(source: Source, name: str, records: list[Replicon], many: str) -> Genome:
    wanted: str | Sequence[str] = source.replicons or "auto"
    if len(wanted) == 1 and wanted[0] in _REPLICON_RULES:
        wanted = wanted[0]
    choice = choose_records(records, source.records or "auto", wanted)
    features = [feature for record in choice.chosen for feature in record.features]
    if not features:
        choice = choice._replace(chosen=_unannotated(choice.chosen))
    elif not any(feature.parts for feature in features):
        raise InputError(
            f"record {choice.chosen[0].name} has no gene with a usable location "
            f"({features[0].remark}). Export it again."
        )
    return Genome(
        id=name,
        organism=next((record.organism for record in records if record.organism), ""),
        source=source.label,
        replicons=tuple(choice.chosen),
        left_out=tuple(
            f"{record.name} ({reason}, {record.length} bp, {len(record.features)} genes)"
            for record, reason in choice.left_out
        ),
        warnings=tuple(dict.fromkeys(doubts(choice))),
        draft=choice.draft,
        all_wanted=wanted != "auto",
        decision="; ".join(filter(None, (many, choice.reason))),
        genes_from=ANNOTATION if features else RELATIVES,
    )


def read_source(source: Source) -> list[Genome | Unusable]:
    """Every genome of a source, or why it cannot be used."""

    def unusable(name: str, error: InputError) -> Unusable:
        reason = str(error).removeprefix(f"{source.place}: ")
        return Unusable(name, source.label, reason, source.place)

    try:
        records = with_distinct_names(read_replicons(source))
        if not records:
            raise InputError("holds no record. Download or export it again.")
        setting = source.records or "auto"
        if setting == "auto" and len(records) > 1 and not any(r.features for r in records):
            setting = "genomes" if each_has_cox1([r.sequence for r in records]) else setting
        groups = split_genomes(records, setting)
        if len(groups) > 1 and source.name:
            groups = _named_group(source, groups)
    except InputError as error:
        return [unusable(source.id, error)]
    many = f"one of {len(groups)} genomes in the file" * (len(groups) > 1)
    found: list[Genome | Unusable] = []
    for group in groups:
        name = min(group, key=lambda record: record.plasmid).name if many else source.id
        try:
            found.append(_genome(source, name, group, many))
        except InputError as error:
            found.append(unusable(name, error))
    return found


def _named_group(source: Source, groups: list[list[Replicon]]) -> list[list[Replicon]]:
    """The one genome, among a file's many, that a row of the sample sheet means."""
    wanted = {source.name, *source.replicons}
    meant = [g for g in groups if any(wanted & {r.name, r.name.split(".")[0]} for r in g)]
    if len(meant) != 1:
        raise InputError(
            f"holds {len(groups)} genomes, but the sample sheet or its folder gives it the one id "
            f"{source.name}. Leave the id empty, name one record in the column 'replicons', or put "
            "'replicons' or 'contigs' in the column 'records'."
        )
    return meant
