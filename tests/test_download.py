"""Accessions, against a server on loopback. No test reaches NCBI."""

import threading
import time
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qsl

import pytest

from invindel import InputError, read_genomes
from invindel.cli import main
from invindel.genomes.download import Client, UnavailableError

from support import cli, make_record, read_table

ORDERS = {"AB000001.1": [1, 2, 3, 4], "AB000002.1": [1, -2, 3, 4]}
RECORDS = {name: make_record(order, name).format("genbank") for name, order in ORDERS.items()}
FULL = RECORDS["AB000001.1"]


class Efetch(BaseHTTPRequestHandler):
    def do_POST(self):
        form = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        self.server.requests.append((time.monotonic(), form))
        known = RECORDS.get(form["id"]) or RECORDS.get(f"{form['id']}.1")
        usual = (200, known) if known else (400, "Error: Failed to understand id")
        status, text = self.server.script.pop(0) if self.server.script else usual
        self.send_response(status)
        self.send_header("Retry-After", "7")
        self.end_headers()
        self.wfile.write(text.encode())

    def log_message(self, *_):
        pass


@pytest.fixture(autouse=True)
def server(monkeypatch):
    with HTTPServer(("127.0.0.1", 0), Efetch) as running:
        running.requests, running.script = [], []
        monkeypatch.setenv("INVINDEL_EUTILS_URL", f"http://127.0.0.1:{running.server_port}")
        monkeypatch.setenv("no_proxy", "*")
        for name in ("NCBI_API_KEY", "NCBI_EMAIL"):
            monkeypatch.delenv(name, raising=False)
        threading.Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        yield running
        running.shutdown()


def test_only_the_full_record_ends_the_retries(server, tmp_path):
    contig = FULL.partition("ORIGIN")[0] + "CONTIG      join(X1.1:1..1624)\n//\n"
    server.script = [(429, ""), (200, FULL[:-200]), (200, contig), (200, "<html>busy</html>")]
    pauses = []
    Client(pauses.append).download(["AB000001"], tmp_path / "a.gb.gz")
    assert [pause for pause in pauses if pause >= 1] == [7, 3, 9, 27]
    assert len(read_genomes(tmp_path)[0].replicons[0].features) == 4


def test_a_failure_leaves_no_file_and_shows_no_key(server, tmp_path, monkeypatch):
    monkeypatch.setenv("NCBI_API_KEY", "made-up")
    server.script = [(503, "")] * 5
    with pytest.raises(InputError, match=r"AB000001.1.*5 tries.*503") as raised:
        Client(lambda _: None).download(["AB000001.1"], tmp_path / "a.gb.gz")
    assert server.requests[0][1]["api_key"] == "made-up"
    assert "made-up" not in str(raised.value)
    assert not list(tmp_path.iterdir())


def test_a_rejection_is_believed_only_when_it_lasts(server):
    server.script = [(400, "")] * 4
    assert Client(lambda _: None).fetch("AB000001.1") == FULL
    with pytest.raises(UnavailableError, match="no such"):
        Client(lambda _: None).fetch("AB000009.1")
    assert len(server.requests) == 10


MASTER = "LOCUS       ABCD01000000    12 rc    DNA\nWGS         ABCD01000001-ABCD01000012\n//\n"


def test_a_master_or_another_record_is_not_asked_for_again(server):
    server.script = [(200, FULL), (200, MASTER)]
    causes = {"AB000002.1": "sent AB000001.1", "ABCD00000000": "no sequence.*ABCD01000001-"}
    for accession, message in causes.items():
        with pytest.raises(UnavailableError, match=message):
            Client().fetch(accession)
    assert len(server.requests) == 2


def test_check_knows_a_master_record_by_its_accession(tmp_path, capsys, server):
    (tmp_path / "study.yaml").write_text("accessions: [AB000001, ABCD01000010, NZ_ABCD00000000.1]")
    assert main(["check", str(tmp_path / "study.yaml")]) == 2
    assert capsys.readouterr().err.count("master record") == 1 and not server.requests


def test_a_study_of_accessions_downloads_once_and_slowly_enough(server, tmp_path):
    study = "accessions: [AB000001, AB000002.1, AB000009.1]\nunusable: skip\nreplicates: 0\n"
    (tmp_path / "study.yaml").write_text(study)
    server.script = [*((200, text) for text in RECORDS.values()), (200, "Failed to understand id")]
    result = cli("run", "--cores", 1, cwd=tmp_path)
    assert result.returncode == 0, result.stderr
    assert read_table(tmp_path / "results" / "pairs.tsv")[0]["distance"] == "1"
    genomes = read_table(tmp_path / "results" / "genomes.tsv")
    assert [row["status"] for row in genomes] == ["complete", "complete", "skipped"]
    times = [moment for moment, _ in server.requests]
    assert len(times) == 3 and times[2] - times[0] > 0.5
    assert "2 genomes are usable" in cli("check", cwd=tmp_path).stdout
    assert len(server.requests) == 3
