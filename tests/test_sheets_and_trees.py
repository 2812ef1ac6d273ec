"""Excel sample sheets, and NEXUS trees."""

import datetime

import openpyxl
import pytest

from invindel import InputError
from invindel.phylogeny.reading import read_tree
from invindel.phylogeny.reference import splits_among
from invindel.study.samples import read_samples

from formats import write


def workbook(folder, rows):
    write(folder / "a.gb", "")
    book = openpyxl.Workbook()
    book.active.append(["Notes on the study"])
    sheet = book.create_sheet("genomes")
    for row in [["My genomes"], [], ["id", "path", "seen"], *rows]:
        sheet.append(row)
    if sheet["A4"].data_type == "n":
        sheet["A4"].number_format = "000"
    book.save(folder / "s.xlsx")
    return read_samples(folder / "s.xlsx", folder)


def test_cells_are_read_as_they_show(tmp_path):
    rows = [[7, "a.gb", datetime.date(2020, 3, 1)], [12.0, "a.gb", 1.5], ['a,"b"', "a.gb"]]
    sheet = workbook(tmp_path, rows)
    assert sheet.problems == []
    assert [(s.name, s.columns["seen"]) for s in sheet.sources] == [
        *(("007", "2020-03-01"), ("12", "1.5"), ('a,"b"', ""))
    ]


@pytest.mark.parametrize(
    ("name", "cause"),
    [(datetime.date(2020, 9, 2), "made by a spreadsheet"), ("=B4", "without a value in cell A4")],
)
def test_an_id_that_a_spreadsheet_hides_is_refused(tmp_path, name, cause):
    (problem,) = workbook(tmp_path, [[name, "a.gb"]]).problems
    assert "s.xlsx" in problem and cause in problem


NEXUS = """#nexus [made by hand]
begin trees;
  translate 1 a_1, 2 'c, (x)', 3 'it''s', 4 b, 5 'd e';
  tree * one [&lnP=-1] = [&R] ((1[&r={1,2}]:1e-1,4:0.1)[&p=1.0]:0.1,2:0.1,(3:0.1,5:0.1)0.9:0.1);
end;
"""


def test_a_nexus_tree_takes_the_names_of_its_translate_table(tmp_path):
    tree = read_tree(write(tmp_path / "t.nex", NEXUS))
    newick = read_tree(write(tmp_path / "t.nwk", "((a_1,b),'c, (x)',('it''s','d e'));"))
    assert tree.names == ["a_1", "b", "c, (x)", "d e", "it's"]
    assert splits_among(tree, tree.names) == splits_among(newick, tree.names)


@pytest.mark.parametrize("text", [NEXUS[:150], NEXUS.replace("end;", "tree two = (1,2,(3,4));")])
def test_a_nexus_file_needs_one_whole_tree(tmp_path, text):
    with pytest.raises(InputError, match=r"t\.nex"):
        read_tree(write(tmp_path / "t.nex", text))
