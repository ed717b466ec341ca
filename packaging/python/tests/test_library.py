import json
import os
import socket
import subprocess
import threading
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path

import mpmath
import networkx
import pytest
from conftest import command, free_port, serving

from ramanujan_home import Library, LibraryError, _remote

APERY = "C[-n^6/(1156n^6 - 765n^4 + 219n^2 - 25)]"


def run(folder, *arguments):
    return subprocess.run(command(folder, *arguments), check=True, capture_output=True).stdout


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("library") / "project"
    run(folder, "init")
    for fraction in ["C[1/n]", "C[n^2]", "C[n^2/(4n^2 - 1)]", "C[1/(2n)]", APERY]:
        run(folder, "identify", "--save", fraction)
    return folder


@pytest.fixture(scope="module")
def url(project):
    with serving(project) as url:
        while Library(url).relations(proof="untried"):
            threading.Event().wait(0.1)
        yield url


@pytest.fixture
def export(project, url, tmp_path):
    file = tmp_path / "relations.json"
    file.write_bytes(run(project, "export"))
    return file


@pytest.fixture(params=["url", "export"])
def library(request):
    return Library(request.getfixturevalue(request.param))


def test_a_constant_s_relations_hold_in_mpmath(library):
    mpmath.mp.dps = 50
    (found,) = library.relations(APERY)
    assert mpmath.almosteq(found.closed_form.to_mpmath(), 6 / (5 * mpmath.zeta(3)))
    assert library.relation(found.id) == found == library.search(found.id).relations[0]
    assert found in library.relations("zeta(3)", proof="proved")
    assert library.search("zeta3").constants[0].text == "zeta3"
    assert not library.search("no such thing & more?")
    with pytest.raises(ValueError, match="has no constant"):
        library.relations("pi + 17/e")


def test_every_page_is_read(library, export, monkeypatch):
    monkeypatch.setattr(_remote, "PAGE", 2)
    expected = json.loads(export.read_text())["relations"]
    assert len(expected) >= 5
    assert sorted(found.id for found in library.relations()) == sorted(r["id"] for r in expected)
    table, graph = library.to_pandas(), library.to_networkx()
    assert networkx.is_bipartite(graph) and networkx.has_path(graph, APERY, "zeta3")
    for row in expected:
        assert table.loc[row["id"], "equation"] == row["equation"]
        assert set(graph[row["id"]]) == set(row["constants"])


def test_a_list_deeper_than_the_pages_reach_is_whole(tmp_path):
    folder = tmp_path / "project"
    run(folder, "init")
    family = ["C[a/(b*n + c)]", "--range", "1..40", "--limit", "10500"]
    run(folder, "constants", "generate", *family)
    with serving(folder) as url:
        numbers = [constant.id for constant in Library(url).constants()]
    assert len(numbers) > 10_500 and sorted(numbers) == list(range(1, len(numbers) + 1))


def test_a_project_s_proof_is_verified_here(url):
    library = Library(url + "/")
    assert library.proof(library.relations("C[1/n]")[0])
    assert library.search("0.91596").constants[0].name == "Catalan's constant"


def test_an_export_is_read_as_people_save_it_and_its_equations_are_not_believed(export):
    text, true = export.read_text(), Library(export).relations()
    export.write_text(text.replace("4/pi", "5/pi").replace("\n", "\r\n"), encoding="utf-16")
    assert "4/pi" in text and Library(str(export)).relations() == true
    export.write_text(text[:-20])
    with pytest.raises(ValueError, match=r"relations\.json: this is not the output of `export"):
        Library(export)


def test_what_is_no_project_gets_a_clear_error(tmp_path):
    with pytest.raises(LibraryError, match="refused"):
        Library(f"http://127.0.0.1:{free_port()}").relations()
    with (
        socket.create_server(("127.0.0.1", 0)) as silent,
        pytest.raises(LibraryError, match=r"0\.2 s"),
    ):
        Library(f"http://127.0.0.1:{silent.getsockname()[1]}", timeout=0.2).search("pi")
    with pytest.raises(ValueError, match="address"):
        Library("ftp://127.0.0.1")
    with pytest.raises(FileNotFoundError, match="http://"):
        Library("127.0.0.1:1729")

    (tmp_path / "api/v1").mkdir(parents=True)
    (tmp_path / "api/v1/search").write_text("<html>")
    (tmp_path / "api/v1/constants").write_text("{}")
    with HTTPServer(("127.0.0.1", 0), SimpleHTTPRequestHandler) as other:
        threading.Thread(target=other.serve_forever, daemon=True).start()
        library = Library(f"http://127.0.0.1:{other.server_port}")
        for call in [lambda: library.search("pi"), library.constants, library.relations]:
            with pytest.raises(LibraryError, match="project"):
                call()
        other.shutdown()


def test_a_relation_is_known_in_any_notation(library):
    (found,) = library.relations(APERY)
    gcf = "GCF[34n^3 + 51n^2 + 27n + 5, -n^6]"
    for fraction in [gcf, gcf.replace("GCF", "PCF")]:
        assert library.search(fraction).constants[0].text == APERY
        assert library.relations(fraction) == [found]
        checked = library.check(f"{fraction} = 6/zeta(3)")
        assert (checked.library, checked.sources) == ("stored", (found.id,))
    assert library.check("GCF[2n + 1, n^2] = 4/sqrt(6*zeta(2))").library == "stored"
    assert library.check("GCF[2n + 3, (n + 1)^2] = pi/(4 - pi)").library == "implied"
    assert library.check("GCF[2n + 1, n^4] = 12/pi^2").library == "new"
    assert library.check(f"{gcf} = 5").library is None


def test_a_project_gives_its_records_and_what_it_has_searched(tmp_path, export):
    folder = tmp_path / "surveyed"
    run(folder, "init", "--empty")
    run(folder, "batch", "create", "--survey=pFq(2,1,-1)", "--start=1,1,2", "--directions=0..16")
    client = [Path(command(folder)[0]).with_name("ramanujan-client"), "--dir", tmp_path / "client"]
    settings = {"RAMANUJAN_CLIENT_MAX_OTHER_CPU": "100", "RAMANUJAN_CLIENT_ON_BATTERY": "true"}
    with serving(folder) as url:
        for arguments in ["attach", url, "--name", "Ann"], ["run", "--until-idle"]:
            subprocess.run([*client, *arguments], check=True, env=os.environ | settings)
        run(folder, "batch", "wait")
        (record,), (field,) = Library(url).records(), Library(url).fields()
    # This is Rukhadze's measure for log(2), and Marcovecchio's is better.
    assert (str(record.constant), round(record.measure, 4), record.finder) == ("ln2", 3.8914, "Ann")
    assert record.comparison == "below" and record.published[-1].measure == 3.57455391
    assert field.surveys[0].complete == "0..16,0..16,0..16"
    assert field.surveys[0].best[0].direction == record.direction
    with pytest.raises(ValueError, match="no surveys"):
        Library(export).records()
