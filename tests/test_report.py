import re
import xml.etree.ElementTree as ElementTree

import numpy as np
import pytest
from pages import browser, section, visit
from studies import ODD_IDS, clades_study, run_report, run_tree_stages, step

import invindel
from invindel.genomes.model import Chromosome
from invindel.report import pair_data

from support import invert

__all__ = ["browser", "visit"]
BASE = list(range(1, 41))


def choose(page, a, b):
    page.select_option("#genome-a", label=a)
    page.select_option("#genome-b", label=b)
    return page.inner_text("#breakdown")


def pixels_of(page, colour):
    return page.evaluate(
        """colour => {
            const copy = new OffscreenCanvas(synteny.width, synteny.height).getContext("2d");
            copy.drawImage(synteny, 0, 0);
            const { data } = copy.getImageData(0, 0, synteny.width, synteny.height);
            return new Uint32Array(data.buffer).filter(pixel => pixel === colour).length;
        }""",
        int.from_bytes(bytes.fromhex(colour + "ff"), "little"),
    )


def test_the_pair_view_and_the_table(tmp_path, visit):
    orders = {
        "a": BASE,
        "b": invert(BASE, 5, 15),
        "c": [*invert(BASE, 5, 15)[:30], 77, 78],
        "d": BASE[7:] + BASE[:7],
        "e": invert(invert(BASE, 20, 24), 30, 33) + list(range(100, 170)),
    }
    page = visit(run_report(tmp_path, orders))
    for a, b in ["ab", "ca", "be", "ec", "da"]:
        expected = invindel.distance(orders[a], orders[b])
        assert choose(page, a, b).startswith(f"Distance {expected}\n")
    assert pixels_of(page, "e8601c") == 0 < pixels_of(page, "1965b0")
    text = choose(page, "c", "a")
    assert re.search(r"Common markers\s+30.*2 markers only in A\s+77, 78\s+10 markers", text, re.S)
    assert pixels_of(page, "e8601c") > 0

    ids = page.locator("#genome-table tbody td:nth-child(2)")
    in_tree = ids.all_inner_texts()
    assert in_tree == re.findall("[a-e]", (tmp_path / "out" / "tree.nwk").read_text())
    page.locator("#heat-map").scroll_into_view_if_needed()
    box = page.locator("#heat-map").bounding_box()
    page.mouse.click(box["x"] + 0.9 * box["width"], box["y"] + 0.3 * box["height"])
    assert page.locator("option:checked").all_inner_texts() == [in_tree[1], in_tree[4]]

    page.click("th:has-text('Markers')")
    assert ids.all_inner_texts()[::4] == ["c", "e"]
    page.click("th:has-text('Markers')")
    assert ids.all_inner_texts()[::4] == ["e", "c"]


def test_the_pair_view_shows_the_matching_of_the_distance(tmp_path, visit):
    orders = {
        "a": (Chromosome(("1", "r", "2", "3", "r", "4", "5", "x", "6"), True),),
        "b": (Chromosome(("-6", "-5", "-r", "-4", "-3", "-2", "-r", "-1"), True, (1,)),),
        "c": (Chromosome(("1", "-r", "2", "3", "r", "4", "5", "x", "6"), True),),
    }
    work = run_report(tmp_path, orders, repeats="site")
    page = visit(work)
    for a, b in ("ab", "ba"):
        text = choose(page, a, b)
        assert text.startswith("Distance 2\n") and "a lower bound of 0" in text
        assert re.search(r"only in A\s+r\s+1 marker only in B\s+r\s+1 marker unknown.*\s+x", text)
        assert pixels_of(page, "e8601c") == 0
    assert "0 markers only in A" in choose(page, "a", "c")
    assert pixels_of(page, "e8601c") > 0
    assert "by their site" in section(work, "methods")


def test_odd_ids_stay_text(tmp_path, visit):
    work = run_report(tmp_path, clades_study(ODD_IDS))
    page = visit(work)
    assert sorted(page.locator("#genome-a option").all_inner_texts()) == sorted(ODD_IDS)
    assert choose(page, ODD_IDS[4], ODD_IDS[5]).startswith("Distance 4")
    assert "<i> renamed: <img src=x>" in page.text_content("#genome-table")
    for name in ("history", "tree", "tree_matrix", "gene_orders"):
        assert set(ODD_IDS) <= set(
            ElementTree.parse(work / f"figures/{name}.svg").getroot().itertext()
        )
        assert (work / f"figures/{name}.pdf").read_bytes().startswith(b"%PDF")


def test_a_large_study_merges_rows_and_keeps_near_pairs(tmp_path, visit, monkeypatch):
    monkeypatch.setattr(pair_data, "_MOST_TERMS", 10)
    monkeypatch.setattr(pair_data, "_NEIGHBOURS", 2)
    chain = [[-m if m % 2 and m < 2 * k else m for m in BASE] for k in range(10)]
    work = run_report(tmp_path, {f"g{n:03}": chain[n % 10] for n in range(210)}, replicates=2)
    page = visit(work)
    assert page.text_content("#tree figure").count("+ 20 identical") == 10
    assert choose(page, "g013", "g204").startswith("Distance 1\n")
    assert re.match(
        r"Distance 9\s.*terms of near neighbours only", choose(page, "g000", "g009"), re.S
    )
    assert page.text_content("#history figure").count("and 20 more") == 10
    monkeypatch.setattr(pair_data, "_MOST_DISTANCES", 10)
    step("report", work)
    assert "distances of near neighbours only" in choose(visit(work), "g000", "g009")


def test_warnings_come_from_the_data(tmp_path):
    clean = clades_study("abcdef")
    assert "raised no warning" in section(run_report(tmp_path / "clean", clean), "tree")
    stranger = run_report(tmp_path / "stranger", {**clean, "virus": [901, 902, 903]})
    assert re.search("In 6 pairs.*most pairs with virus.*triangle", section(stranger, "tree"))
    rng = np.random.default_rng(0)
    shuffled = {name: rng.permutation(BASE).tolist() for name in "abcdef"}
    text = section(run_report(tmp_path / "shuffled", shuffled, outgroup="a"), "tree")
    assert re.search("saturated in 100% of the pairs.*correction: estimate", text)


def test_skipped_and_doubtful_genomes_are_named(tmp_path):
    table = run_tree_stages(tmp_path, clades_study("abcd")) / "genomes.tsv"
    table.write_text(table.read_text().removesuffix("\n") + "a draft\nz\t\t\t\t\ttruncated\n")
    step("report", table.parent)
    text = section(table.parent, "summary")
    assert re.search(
        "1 genome was left out.* for z.*1 genome has a warning.*of d reads: .a draft", text
    )


def test_methods_follow_the_settings(tmp_path):
    settings = {"model": "dcj-indel", "correction": "surcharge", "surcharge": 0.25, "seed": 7}
    text = section(run_report(tmp_path, clades_study("abcd"), outgroup="c", **settings), "methods")
    for words in ("DCJ-indel distance", "plus 0.25", "rooted on c", "20 jackknife", "seed 7"):
        assert words in text
    assert "Braga MDV, Willing E" in text
    assert "Computing the inversion-indel" not in text


@pytest.mark.parametrize("orders", [[[1], [2]], [[1, 2]] * 2, [[1], [1, 2], [3], [1]]])
def test_the_smallest_studies_have_a_page(tmp_path, visit, orders):
    page = visit(run_report(tmp_path, {f"g{n}": order for n, order in enumerate(orders)}))
    assert choose(page, "g0", "g1").startswith(f"Distance {invindel.distance(*orders[:2])}")
    assert not re.search(r"\b(nan|None|undefined)\b", page.inner_text("body"))


def test_the_files_are_the_same_in_every_run(tmp_path):
    first, second = (run_report(tmp_path / name, clades_study("abcd")) for name in "xy")
    for path in [first / "report.html", *(first / "figures").iterdir()]:
        assert path.read_bytes() == (second / path.relative_to(first)).read_bytes()
