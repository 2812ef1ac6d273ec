"""Damaged files give a result, or an InputError that names them.

INVINDEL_FUZZ sets the number of files for each parser.
"""

import faulthandler
import io
import os
import random
import re

import openpyxl
import pytest

from invindel import InputError
from invindel.genomes.discovery import Source
from invindel.genomes.model import Genome
from invindel.genomes.order_files import read_orders
from invindel.genomes.reading import read_source
from invindel.genomes.summary import Summary
from invindel.orthologs.genes import find_genes
from invindel.orthologs.names import Namer
from invindel.orthologs.tables import OrthologTable
from invindel.phylogeny.reading import read_tree
from invindel.study.samples import read_samples

from formats import fasta, flat, table, write
from marking import cds, genome
from support import make_record

ROUNDS = int(os.environ.get("INVINDEL_FUZZ", 300))
RECORD = make_record([1, -2, 3], "s")
NAMER = Namer("other", None)
GFF = """##gff-version 3
##sequence-region s 1 1218
s . region 1 1218 . + . ID=s;Is_circular=true
s . gene 41 812 . + . ID=G_001;Name=G_001
s . mRNA 41 812 . + . ID=t1;Parent=G_001;product=p%2C
s . mRNA 41 812 . + . ID=t2;Parent=G_001,g2
s . CDS 41 200 . + 0 Parent=t1,t2
s . CDS 300 406 . + 2 Parent=t1;part=2
s . SO:0000316 447 812 . + 0 ID=c;Parent=t2;Derives_from=g2
s . tRNA 1200 1260 . - . ID=r;Name=trnF
s . exon 1200 1215 . - . Parent=r
s . exon 1230 1260 . - . Parent=r
""".replace(" ", "\t")
ODD = [
    *" \t\n\r\0\"',;=>#|()[]{}$%-+.?/\\é²~",
    *("", "0", "-1", "1218", "1219", "2436", "9" * 30, "9" * 5000, "\n>", "##FASTA\n", "Parent=t1"),
    "\n[offset=-99]\n",
]


def damaged(text, rng):
    for _ in range(rng.randint(1, 4)):
        pattern = rng.choice([r"[^\n]*\n|.+", r"\w+|\W", r"\w+|\W"])
        pieces = re.findall(pattern, text, re.S) or [""]
        at = rng.randrange(len(pieces))
        new = rng.choice(
            [[], [rng.choice(ODD)], [rng.choice(pieces)], [rng.choice(ODD), pieces[at]]]
        )
        pieces[at : None if rng.random() < 0.03 else at + 1] = new
        text = "".join(pieces)
    return text


def genomes(path):
    for found in read_source(Source(path)):
        if not isinstance(found, Genome):
            raise InputError(found.message)
        Summary.of(found)
        for gene in find_genes(found, NAMER, ["CDS", "tRNA"]):
            length = found.replicons[gene.replicon].length
            assert all(0 <= part.start < part.end <= length for part in gene.feature.parts)


def orthologs(path):
    made = genome(cds(1, locus_tag="t1"), cds(2, locus_tag="t2"))
    assert len(OrthologTable(path).families(made, made.replicons[0].features)) == 2


def samples(path):
    if problems := read_samples(path, path.parent).problems:
        raise InputError(problems[0])


def workbook():
    book = openpyxl.Workbook()
    for row in (["id", "path"], [1, "input.fna"]):
        book.active.append(row)
    book.save(data := io.BytesIO())
    return data.getvalue().decode("latin-1")


PARSERS = {
    "gff3": (genomes, GFF),
    "feature table": (genomes, table(RECORD) + "[offset=9]\n9\t1\ttRNA\n90\t70\n"),
    "fasta": (genomes, ">a [gcode=4] [topology=circular]\nACGTNN\nAC\n>b plasmid\nGGCC\n"),
    "genbank": (genomes, flat(RECORD).replace("/locus_tag", "/Parent")),
    "gene orders": (read_orders, "Title\n>a\n1 -2 {3} $ (4 5) ;\n# x\n>b\n[trnL(uaa) -2] ) 3 |\n"),
    "orthofinder": (orthologs, "Orthogroup\tg\th\nOG1\tt1, t3\tt1\nOG2\tt2\t\n"),
    "panaroo": (orthologs, 'Gene,Non-unique Gene name,Annotation,x\nA,,"p, q",t1;t2_stop\n'),
    "plain table": (orthologs, "genome;gene;family\ng;t1;A\n;t2;B\n"),
    "sheet": (samples, 'id,path,accession,records\n"a",input.fna,,auto\nb,,NC_012920.1,\n'),
    "workbook": (samples, workbook()),
    "nexus": (read_tree, "#NEXUS\nbegin trees;\ntranslate 1 a, 2 'b';\ntree t = (1:1,2,c);\nend;"),
}


@pytest.mark.parametrize("name", PARSERS)
def test_damage_gives_a_result_or_names_the_file(tmp_path, name):
    (read, text), path = PARSERS[name], tmp_path / "input.txt"
    write(tmp_path / "input.fna", fasta(RECORD))
    encoding = "latin-1" if name == "workbook" else "utf-8"
    read(write(path, text.encode(encoding)))
    try:
        for seed in range(ROUNDS):
            # A parser that hangs ends the run, with its traceback.
            faulthandler.dump_traceback_later(120, exit=True, file=2)
            try:
                read(write(path, damaged(text, random.Random(seed)).encode(encoding)))
            except InputError as error:
                assert "input.txt" in str(error), seed
    finally:
        faulthandler.cancel_dump_traceback_later()
