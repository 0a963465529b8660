"""The editor without its page: corrections, saving, and who may ask."""

import io
import json
import random
from contextlib import ExitStack, closing
from urllib.parse import urlsplit

import pytest

import treebridge as tb
from correcting import ARCS, TREES, replaced, tabbed
from serving import Server
from treebridge._serve.editor.document import Document
from treebridge._serve.editor.editor import Editor
from treebridge._serve.requests import Refusal


class Desk:
    def __init__(self, document):
        self.document, self.editor, self.path = document, Editor(document, None), document.path

    def correct(self, kind, at=0, reparse=False, **values):
        return self.editor.correct(at, self.document.version(at), kind, values, reparse)

    def saved(self):
        self.editor.save(0)
        return self.path.read_bytes().decode()


@pytest.fixture
def desk(tmp_path):
    """Without a text, the same file is opened again."""
    with ExitStack() as stack:

        def opened(text=None):
            stack.close()
            if text is not None:
                (tmp_path / "bank").write_bytes(text.encode())
            document = Document(tmp_path / "bank", tmp_path / "journals")
            return Desk(stack.enter_context(closing(document)))

        yield opened


def heads(view):
    return [word["head"] for word in view["words"]]


def phrases(view):
    return {(own["label"], own["start"], own["end"]) for own in view["phrases"]}


@pytest.mark.parametrize("reparse", [False, True])
@pytest.mark.parametrize("text", [TREES, tabbed(ARCS)], ids=["trees", "arcs"])
def test_each_formalism_follows_the_other(desk, text, reparse):
    own = desk(text)
    view = own.correct("phrase", start=2, end=7, label="NP", reparse=reparse)
    assert (view["words"][6]["head"], view["words"][6]["relation"]) == (4, "nmod")
    view = own.correct("lift", pin=0)
    view = own.correct("arc", word=7, head=2, relation="obl", reparse=reparse)
    assert heads(view)[6] == 2 and ("NP", 2, 7) not in phrases(view)


def test_a_pin_holds_through_later_corrections_until_it_is_lifted(desk):
    own = desk(TREES)
    own.correct("phrase", start=3, end=5, label="ADJP", reparse=True)
    assert ("ADJP", 3, 5) in phrases(
        own.correct("column", word=1, name="tag", value="NNP", reparse=True)
    )
    assert ("ADJP", 3, 5) not in phrases(own.correct("lift", pin=0, reparse=True))


def test_a_removed_phrase_does_not_come_back(desk):
    view = desk(TREES).correct("remove", at=1, phrase=1, reparse=True)
    assert not [own for own in phrases(view) if own[1:] == (0, 1)]


def test_only_a_file_that_we_parsed_is_parsed_anew_by_default(desk):
    assert not desk(TREES).editor.start()["reparse"]
    tree = tb.Parser.load("english").parse("The old dog chased two cats.")
    assert desk(f"{tree}\n").editor.start()["reparse"]
    assert desk(f"{tree.to_dependencies()}\n").editor.start()["reparse"]


def test_traces_and_function_tags_stay_consistent(desk):
    own = desk(TREES)
    view = own.correct("relabel", at=2, phrase=1, label="WHADVP")
    assert "(WHADVP-1 " in view["source"] and "*T*-1" in view["source"]
    view = own.correct("remove", at=2, phrase=1)
    assert "*T*" not in view["source"] and "NP-SBJ" in view["source"] and not view["faults"]
    own.editor.undo(2, again=False)
    view = own.correct("column", at=2, word=4, name="tag", value="VBP", reparse=True)
    assert "*T*-1" in view["source"] and "NP-SBJ" in view["source"] and not view["faults"]


def test_enhanced_arcs_follow(desk):
    enhanced = next(tb.read(io.StringIO(tabbed(ARCS)))).enhance()
    view = desk(f"{enhanced}\n").correct("arc", word=7, head=4, relation="nmod")
    assert "\t4\tnmod\t4:nmod:with\t" in view["source"] and "obl" not in view["source"]


def test_what_a_format_cannot_hold_is_refused_and_changes_nothing(desk):
    own = desk(TREES)
    with pytest.raises(Refusal, match="no place for a word's lemma"):
        own.correct("column", word=1, name="lemma", value="me")
    assert own.saved() == TREES
    own = desk(tabbed(ARCS))
    with pytest.raises(Refusal, match="CoNLL-U cannot hold it"):
        own.correct("phrase", start=0, end=1, label="NX")
    assert own.saved() == tabbed(ARCS)


@pytest.mark.parametrize("start, newline", [("", "\n"), ("\ufeff", "\r\n")])
def test_saving_changes_only_the_corrected_bytes(desk, start, newline):
    def typed(text):
        return start + tabbed(text).replace("\n", newline).rstrip()

    own = desk(typed(ARCS))
    own.correct("column", word=2, name="lemma", value="saw")
    assert own.saved() == typed(replaced(ARCS, ("saw see", "saw saw")))
    own.editor.undo(0, again=False)
    assert own.saved() == typed(ARCS)


def test_a_broken_sentence_is_queued_and_mended_in_its_source(desk):
    broken = replaced(ARCS, ("NNS _ 2 nsubj", "NNS _ 1 nsubj"))
    own = desk(tabbed(broken))
    assert own.editor.queue("faults", "") == {"places": [1], "waiting": 0}
    view = own.editor.show(1)
    assert view["faults"] and not view["words"]
    own.editor.source(1, view["version"], view["source"].replace("1\tnsubj", "2\tnsubj"))
    assert own.saved() == tabbed(ARCS)
    assert "nsbj" in own.correct("arc", word=1, head=2, relation="nsbj")["faults"][0]


def test_queues(desk):
    own = desk(TREES + "(ROOT (X (NN of) (NN the) (NN but) (NN if) (NN ran) (NN on) (NN to)))\n")

    def places(order, pattern=""):
        while (answer := own.editor.queue(order, pattern))["waiting"]:
            pass
        return answer["places"]

    assert places("doubt")[0] == 3
    assert places("pattern", "@NP < PRP") == [0, 2]
    assert places("pattern", "{} >obj {word:man}") == [0]
    own.editor.check(0, own.document.version(0))
    assert places("pattern", "@NP < PRP") == [2]
    assert own.editor.export()["text"] == TREES.split("\n\n")[0] + "\n"


def test_a_stale_tab_overwrites_nothing(desk):
    own = desk(TREES)
    stale = own.document.version(1)
    own.correct("relabel", at=1, phrase=1, label="NP-SBJ")
    with pytest.raises(Refusal, match="another tab"):
        own.editor.correct(1, stale, "remove", {"phrase": 1}, False)


def test_a_file_that_changed_on_disk_is_not_overwritten(desk):
    own = desk(tabbed(ARCS))
    own.correct("column", word=2, name="lemma", value="saw")
    own.correct("column", at=1, word=1, name="lemma", value="Dog")
    theirs = "# text = Hi\n1 Hi hi INTJ UH _ 0 root _ _\n\n" + replaced(
        ARCS, ("bark bark", "bark woof")
    )
    own.path.write_bytes(tabbed(theirs).encode())
    with pytest.raises(Refusal, match="changed on disk"):
        own.saved()
    assert own.path.read_bytes().decode() == tabbed(theirs)
    [stranded] = own.editor.reload(0)["stranded"]
    assert "\tDog\t" in stranded
    assert own.saved() == tabbed(replaced(theirs, ("saw see", "saw saw")))
    assert desk().editor.show(0)["stranded"] == [stranded]


def test_checks_and_pins_outlive_saving(desk):
    own = desk(TREES)
    view = own.correct("phrase", start=2, end=7, label="NP")
    own.editor.check(0, view["version"])
    own.saved()
    view = desk().editor.show(0)
    assert view["checked"] and view["saved"] and view["pins"] == [["phrase", 2, 7, "NP"]]


@pytest.mark.parametrize("name", ["gum/dev.conllu", "masc2/dev.ptb"])
def test_random_corrections_leave_a_sound_file_and_can_be_undone(desk, corpus, name):
    whole = corpus(name).read_text("utf-8")
    text = "".join(whole.splitlines(keepends=True)[:12])
    if name.endswith("conllu"):
        text = "\n\n".join(whole.split("\n\n")[:12]) + "\n\n"
    own, rng = desk(text), random.Random(0)
    for _ in range(120):
        view = own.editor.show(rng.randrange(len(own.document.entries)))
        size = len(view["words"])
        word, other = rng.randint(1, size), rng.randint(0, size)
        form = view["words"][word - 1]["form"]
        kind, values = rng.choice(
            [
                ("phrase", {"start": min(word - 1, other), "end": word, "label": "NP"}),
                ("remove", {"phrase": rng.randrange(len(view["phrases"]) or 1)}),
                ("arc", {"word": word, "head": other, "relation": ""}),
                ("split_word", {"word": word, "parts": f"{form[0]} {form[1:]}"}),
                ("join_words", {"word": word}),
                ("split_sentence", {"word": word}),
                ("join_sentences", {"following": view["following"]}),
            ]
        )
        try:
            assert own.correct(kind, view["at"], rng.random() < 0.3, **values)["words"]
        except (Refusal, tb.TreebridgeError) as error:
            assert isinstance(error, Refusal) or "no tree has both" in str(error)
            assert own.document.version(view["at"]) == view["version"]

    def letters():
        return "".join("".join(record.words) for record in tb.read(own.path))

    before = letters()
    assert len(own.document.done) > 60 and own.saved() != text and letters() == before
    while own.editor.undo(0, again=False)["can_undo"]:
        pass
    assert own.saved() == text


@pytest.fixture
def bank(tmp_path, monkeypatch):
    for name in "XDG_CONFIG_HOME", "APPDATA":
        monkeypatch.setenv(name, str(tmp_path / "settings"))
    (path := tmp_path / "bank.mrg").write_bytes(TREES.encode())
    return path


def ask(server, name, **values):
    status, body, _ = server.send(f"/api/{name}?{urlsplit(server.url).query}", json.dumps(values))
    assert status == 200, body
    return json.loads(body)


def test_unsaved_work_survives_a_killed_server(bank, cli):
    with Server("--edit", bank) as server:
        assert "another server" in cli("serve", "--edit", bank, "--port", 0, status=2).stderr
        version = ask(server, "show", at=1)["version"]
        values = {"phrase": 1, "label": "NP-SBJ"}
        ask(server, "correct", at=1, version=version, kind="relabel", values=values, reparse=False)
        server.process.kill()
    assert bank.read_bytes().decode() == TREES
    with Server("--edit", bank) as server:
        assert not ask(server, "show", at=1)["saved"]
        ask(server, "save", at=1)
    assert "(NP-SBJ (NNS Dogs))" in bank.read_text()


def test_nobody_else_gets_in(bank, cli):
    assert "only this machine" in cli("serve", "--edit", bank, "--host", "0.0.0.0", status=2).stderr
    with Server("--edit", bank) as server:
        url, body = urlsplit(server.url), '{"at": 0}'
        path = f"/api/show?{url.query}"
        assert url.hostname == "127.0.0.1" and server.send(path, body)[0] == 200
        assert server.send("/")[0] == server.send("/api/show?token=guess", body)[0] == 403
        assert server.send(path, body, Origin="http://example.org")[0] == 403
        assert server.send(path, body, Host="example.org")[0] == 400
        assert server.send(path, body, **{"Content-Type": "text/plain"})[0] == 415
        assert server.send(path, '{"at": "0"}')[0] == 400
        for other in "/../bank.mrg", "/bank.mrg", "/api/_entry":
            assert server.send(f"{other}?{url.query}", body)[0] == 404
