"""From a source to its genomes."""

from collections.abc import Sequence

from invindel import limits
from invindel.errors import InputError
from invindel.files import read_head, read_text
from invindel.genomes.discovery import Source, adjacent_fasta
from invindel.genomes.flatfile import parse_flat
from invindel.genomes.formats import EMBL, GENBANK, GFF, recognise, why_not_a_genome
from invindel.genomes.gff import parse_gff, split_fasta
from invindel.genomes.grouping import choose_records, doubts, split_genomes, with_distinct_names
from invindel.genomes.model import Genome, Replicon
from invindel.genomes.records import to_replicon
from invindel.genomes.summary import Unusable

_REPLICON_RULES = ("auto", "largest", "chromosomes", "all")


def _text(source: Source) -> str:
    return read_text(source.path, source.member, limits.GENOME_FILE)


def read_replicons(source: Source) -> list[Replicon]:
    head = read_head(source.path, source.member)
    form = recognise(head)
    if form in (GENBANK, EMBL):
        return [to_replicon(record) for record in parse_flat(_text(source), form)]
    if form != GFF:
        raise InputError(why_not_a_genome(head))
    annotation, fasta = split_fasta(_text(source))
    if not fasta.strip():
        if not (beside := adjacent_fasta(source)):
            raise InputError(
                "is GFF3 without sequence. Put its FASTA file beside it under the same name "
                "(.fna, .fasta or .fa), or append it after a line ##FASTA."
            )
        fasta = _text(beside)
    return [to_replicon(record) for record in parse_gff(annotation, fasta)]


def _genome(source: Source, name: str, records: list[Replicon], many: str) -> Genome:
    wanted: str | Sequence[str] = source.replicons or "auto"
    if len(wanted) == 1 and wanted[0] in _REPLICON_RULES:
        wanted = wanted[0]
    choice = choose_records(records, source.records or "auto", wanted)
    if not any(feature.parts for record in choice.chosen for feature in record.features):
        first = choice.chosen[0]
        if first.features:
            raise InputError(
                f"record {first.name} has no gene with a usable location "
                f"({first.features[0].remark}). Export it again."
            )
        raise InputError(
            f"record {first.name} has no annotated genes. Annotate it first, or download it with "
            "its features, as 'GenBank (full)'."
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
        groups = split_genomes(records, source.records or "auto")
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
            f"holds {len(groups)} genomes, but the sample sheet gives it the one id {source.name}. "
            "Leave the id empty, name one record in the column 'replicons', or put 'replicons' or "
            "'contigs' in the column 'records'."
        )
    return meant
