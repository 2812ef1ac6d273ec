"""Which files of a folder or archive are read, under which ids, and what is said of the others."""

import bz2
import gzip
import lzma

import pytest

from invindel import InputError, limits, read_genomes
from invindel.genomes.discovery import distinct, find_sources

from formats import fasta, flat, gff, table, tar, write, write_files, zipped
from support import make_record

RECORD = make_record([1, -2, 3], "rec")
TEXT = flat(RECORD)


def found_in(folder, files):
    notes = []
    return sorted(s.id for s in find_sources(write_files(folder, files), notes)), "\n".join(notes)


def mitos(sample):
    files = {
        "result.gff": gff(RECORD),
        "result.seq": table(RECORD),
        "result.fas": ">rec; 41-406; +; cox1\nATGAAATAA\n",
        "result.geneorder": ">rec\ncox1 -cob\n",
        "result.bed": "rec\t40\t406\tcox1\n",
        "sequence.fas-0": fasta(RECORD),
        "blast/prot/hits.fas": fasta(RECORD),
    }
    return {f"{sample}/{name}": text for name, text in files.items()}


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("inner", ["", "/annotation"])
@pytest.mark.parametrize("pack", [None, tar, zipped])
def test_a_samples_folder_gives_its_id(tmp_path, pack, inner):
    files = mitos(f"one{inner}") | mitos(f"two{inner}")
    genomes = read_genomes(write_files(tmp_path, {"all": pack(files)} if pack else files))
    assert [genome.id for genome in genomes] == ["one", "two"]
    assert all(genome.replicons[0].sequence == bytes(RECORD.seq) for genome in genomes)


def test_files_of_one_name_take_their_folders_names_and_others_keep_theirs(tmp_path):
    write_files(tmp_path, {"a/x.gb": TEXT, "b/x.gb": TEXT, "c/y.gb": TEXT})
    sources = [s for path in sorted(tmp_path.glob("*/*")) for s in find_sources(path, [])]
    assert [(s.id, s.label) for s in distinct(sources)] == [
        *(("a", "a/x.gb"), ("b", "b/x.gb"), ("y", "y.gb"))
    ]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("b.gb.zst", b"\x28\xb5\x2f\xfd...."),
        ("b.dna", b"\t\0\0\0\x0eSnapGene"),
        ("b.gb.part", gzip.compress(TEXT.encode())[:20]),
        ("b.gtf", gff(RECORD)),
        ("b.fa", ">p\n" + "MKLIPEFQ" * 9),
        ("b.txt", ">x\n1 2 3 )\n"),
        ("more/b.gb", TEXT),
        ("b.zip", zipped({"inner.zip": zipped({"b.gb": TEXT})})),
    ],
    ids=lambda value: value if len(value) < 12 else "",
)
def test_what_might_be_a_genome_is_not_passed_over_in_silence(tmp_path, name, content):
    ids, notes = found_in(tmp_path, {"a.gb": TEXT, "README.md": "words", name: content})
    assert ids == ["a"]
    assert name.partition("/")[0] in notes and "README" not in notes


def test_a_fasta_file_is_a_genome_unless_it_belongs_to_an_annotation(tmp_path):
    files = {"a.PATRIC.gff": gff(RECORD), "b.gff": gff(RECORD) + fasta(RECORD)}
    files |= {"a.fna": fasta(RECORD), "contigs.fna": fasta(RECORD)}
    assert found_in(tmp_path, files) == (ids := ["a.PATRIC", "b", "contigs"], "")
    assert [genome.id for genome in read_genomes(tmp_path.iterdir())] == ids


@pytest.mark.parametrize(
    "content",
    [
        lzma.compress(TEXT.encode())[:-40],
        bz2.compress(TEXT.encode())[:60] + b"junk" * 99,
        tar({"a.gb": TEXT, "b.gb": TEXT}, "gz")[:-99],
        tar({"a.gb": "x" * 512, "b.gb": TEXT})[:1100],
    ],
    ids=["xz", "bzip2", "tar.gz", "tar"],
)
def test_a_damaged_archive_is_refused(tmp_path, content):
    name = "g.gb" if content[:2] in (b"\xfd7", b"BZ") else "g.tar"
    with pytest.raises(InputError, match=f"{name}: is truncated or damaged"):
        read_genomes(write(tmp_path / name, content))


def test_archives_keep_to_the_limits(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "FREE_OF_RATIO", 10**5)
    long = (TEXT[:1000] + "a" * 10**6).encode()
    files = {"a.gb.xz": lzma.compress(long), "b.gb.bz2": bz2.compress(long)}
    for name, content in (files | {"c.tar.bz2": tar({"c.gb": long}, "bz2")}).items():
        with pytest.raises(InputError, match=f"{name}: unpacks to over 200 times"):
            read_genomes(write(tmp_path / name, content))
    monkeypatch.setattr(limits, "ARCHIVE_MEMBERS", 1)
    with pytest.raises(InputError, match="over 1 members"):
        read_genomes(write(tmp_path / "d.tar", tar({"a.gb": TEXT, "b.gb": TEXT})))
