"""The server's routes and options. `test_serve_browser.py` has the page."""

import json
import signal
import sys
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import psutil
import pytest

import treebridge as tb
from serving import AMBIGUOUS, ENDLESS, GRAMMAR, Server
from treebridge._serve.app import is_our_host

TEXT = "The old dog chased two cats."
BRACKETS = "(S (NP (NNP Ada) (NNP Lovelace)) (VP (VBD was) (ADJP (JJ right))))"


def part(answer, title):
    return next(each for each in answer["parts"].values() if each["title"] == title)


def test_it_listens_on_the_loopback_address_only(server):
    assert server.url == f"http://127.0.0.1:{server.port}/"
    sockets = psutil.Process(server.process.pid).net_connections()
    assert [each.laddr.ip for each in sockets if each.status == "LISTEN"] == ["127.0.0.1"]


def test_the_answer_is_the_librarys(server):
    answer, trees = server.ask(text=TEXT), [tb.Parser.load().parse(TEXT)]
    assert [each["tree"] for each in answer["readings"]] == [*map(str, trees)]
    assert sum(each["share"] for each in answer["readings"]) == pytest.approx(1)
    assert "4\tnsubj" in answer["readings"][0]["conllu"]
    drawn = ElementTree.fromstring(answer["svg"]).findall(".//*[@data-part]")
    assert {element.get("data-part") for element in drawn} == set(answer["parts"])


@pytest.mark.parametrize("model", ["english", "english-pcfg"])
def test_only_real_readings_are_offered(server, model):
    for text in TEXT, "My sister lives in Paris.", "He quickly opened the door.":
        assert len(server.ask(text=text, model=model)["readings"]) == 1
    _, other = server.ask(text="The police arrested the man with a gun.", model=model)["readings"]
    assert [each["kind"] for each in other["differences"]] == ["attachment"]


def test_an_arc_is_explained_as_the_command_explains_it(server, run):
    lines = run("convert", "--explain", "--text", BRACKETS).stdout.splitlines()
    flat = part(server.ask(text=BRACKETS), "flat(Ada, Lovelace)")
    assert flat["rules"] == ["NP: " + lines[2].partition("]  ")[2]]
    assert "overruled" in flat["rules"][0] and "part of a name" in flat["explanation"][0]


def test_arcs_that_leave_the_tree_say_so(server):
    answer = server.ask(text="Which book did you buy and read?", traces=True, enhanced=True)
    assert "put back at its trace" in str(part(answer, "obj(buy, book)"))
    assert "Only the enhanced graph" in str(part(answer, "nsubj(read, you)"))
    assert "depends on “read” instead" in str(part(answer, "cc(read, and)"))


def test_a_grammar_gives_its_parses_or_its_reason(server):
    answer = server.ask(text=AMBIGUOUS, grammar=GRAMMAR)
    assert [each["share"] for each in answer["readings"]] == pytest.approx([4 / 7, 3 / 7])
    assert answer["readings"][1]["differences"][0]["kind"] == "attachment"
    answer = server.ask(text="pilots spot planes", grammar=GRAMMAR)
    assert 'lacks "planes"' in answer["notes"][0] and answer["chart"] and not answer["svg"]
    assert "case is ignored" in server.ask(text="Pilots spot boats", grammar=GRAMMAR)["notes"][0]
    answer = server.ask(text="a", grammar="S -> S | 'a'")
    assert (answer["parses"], answer["readings"][0]["share"]) == ("infinitely many", None)


def test_what_is_taken_for_a_tree(server):
    assert server.ask(text="[NP the dog]")["readings"][0]["tree"] == "(NP the dog)"
    for text in "(See above)", "<p>Hello</p>", "# Hello":
        answer = server.ask(text=text)
        assert (answer["input"], answer["text"]) == ("text", text)


def test_a_faulty_sentence_does_not_hide_the_others(server):
    text = f"(S (NP (-NONE- *)))\n{BRACKETS}"
    answer = server.ask(text=text)
    assert answer["sentences"] == 2 and "only traces" in answer["notes"][0]
    assert server.ask(text=text, sentence=2)["readings"][0]["tree"] == BRACKETS


@pytest.mark.parametrize(
    ("fields", "status", "message"),
    [
        ({"text": " "}, 422, "there is no sentence"),
        ({"text": "(S (NP a)"}, 422, 'line 1: this tree lacks one ")"'),
        ({"text": "a", "grammar": "S -> -> a"}, 422, "line 1"),
        ({"text": "a", "triangles": "(("}, 422, "in the pattern"),
        ({"text": TEXT, "sentence": 2}, 422, "the last is 1"),
        ({"text": TEXT, "reading": 9}, 422, "the last is 1"),
        ({"text": "a/DT " * 101}, 413, "101 words, and the server's limit is 100"),
        ({"text": "(X " * 2000 + "a" + ")" * 2000}, 413, "more than 1,000 nodes"),
        ({"text": "a" * 100_001}, 413, "100,000 bytes"),
        ({"text": "\ud800"}, 400, "lone surrogate"),
        ({"txet": "a"}, 400, "no field 'txet'"),
        ({"text": ["a"]}, 400, "must be a string"),
        ({"reading": 0}, 400, "from 1"),
        ({"reading": True}, 400, "from 1"),
        ({"scheme": "spacy", "enhanced": True}, 400, "only the scheme ud"),
        ({"compare": True, "beside": True}, 400, "neither"),
    ],
)
def test_what_is_refused(server, fields, status, message):
    assert message in server.ask(status, **fields)


def test_a_body_must_be_json_and_small(server):
    for body in b"{", b"\xff", b"[" * 50_000, b"[]":
        assert server.send("/api/analysis", body)[0] == 400
    assert server.send("/api/analysis", b"{}", **{"Content-Type": "text/plain"})[0] == 415
    # In chunks, its length is not announced.
    assert server.send("/api/analysis", iter([b" " * 50_001] * 2))[0] == 413


def test_no_path_that_a_request_names_is_opened(server, tmp_path):
    (grammar := tmp_path / "a.pcfg").write_text(GRAMMAR)
    models = tb._stages.models
    for field, name, role in ("model", "english-pcfg", "parser"), ("scheme", "ud", "converter"):
        path = str(models.path_named(name, role))
        assert "use one of" in server.ask(400, text=TEXT, **{field: path})
    server.ask(422, text=AMBIGUOUS, grammar=str(grammar))
    assert "pilots" not in server.ask(text=str(grammar))["svg"]
    for path in "/../app.py", "/%2e%2e/app.py", "/assets/page.js", f"/{grammar}":
        assert server.send(path)[0] == 404


def test_host_is_checked(server):
    for path in "/", "/api/options":
        assert server.send(path, Host=f"localhost:{server.port}")[0] == 200
        status, body, _ = server.send(path, Host=f"school.test:{server.port}")
        assert status == 400 and b"--allow-host" in body


@pytest.mark.parametrize(
    ("header", "private", "public"),
    [
        ("127.0.0.1:80", True, True),
        ("[::1]:80", True, True),
        ("LOCALHOST.", True, True),
        ("room.test:80", True, True),
        ("192.0.2.7:80", False, True),
        ("localhost.other.test", False, False),
        ("127.0.0.1.other.test", False, False),
        ("other.test@localhost", False, False),
        ("", False, False),
    ],
)
def test_which_hosts_are_ours(header, private, public):
    assert [is_our_host(header, {"room.test"}, each) for each in (False, True)] == [private, public]


def test_a_picture_warns_of_a_missing_font(server):
    # No font has a character that Unicode has not assigned.
    body = json.dumps({"text": "(S (X a) (X \U0003fffa))", "format": "png"})
    status, png, headers = server.send("/api/picture", body)
    assert (status, png[:4], headers["Content-Type"]) == (200, b"\x89PNG", "image/png")
    assert "no installed font" in json.loads(headers["Treebridge-Warnings"])[0]


def test_the_options_hold_and_a_runaway_is_stopped_alone():
    flags = "--max-seconds", 2, "--max-memory", 300, "--max-words", 120, "--max-bytes", 30_000
    with Server(*flags, "--workers", 2, "--allow-host", "Room.test") as server:
        workers = psutil.Process(server.process.pid).children(recursive=True)
        options = json.loads(server.send("/api/options", Host="room.test")[1])
        assert options["limits"] == {"bytes": 30_000, "words": 120, "seconds": 2, "megabytes": 300}
        assert "30,000 bytes" in server.ask(413, text="a" * 30_000)
        assert "limit is 120" in server.ask(413, text="a/DT " * 121)
        with ThreadPoolExecutor() as threads:
            runaway = threads.submit(server.ask, 413, **ENDLESS)
            assert server.ask(text=TEXT)["svg"]
            assert "more than 2 seconds" in runaway.result() or "300 MB" in runaway.result()
        assert server.ask(text=TEXT)["svg"]
        workers += psutil.Process(server.process.pid).children(recursive=True)
        if sys.platform != "win32":
            server.process.send_signal(signal.SIGINT)
            assert server.process.wait(60) == 130
    assert all(map(has_ended, workers))


def has_ended(process):
    """In a container, nobody may collect an orphan's status."""
    for _ in range(100):
        try:
            if process.status() == psutil.STATUS_ZOMBIE:
                return True
            process.wait(0.1)
        except psutil.NoSuchProcess:
            return True
        except psutil.TimeoutExpired:
            pass
    return False


def test_a_port_in_use_is_named(server, run):
    said = run("serve", "--port", server.port, status=2).stderr
    assert f"cannot listen on port {server.port}" in said and "--port" in said


def test_the_missing_extra_is_named(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "uvicorn", None)
    assert "treebridge[serve]" in run("serve", "--port", 0, status=2).stderr
