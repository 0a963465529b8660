"""Each correction in Chromium, by mouse and by keyboard, with the bytes that are then saved."""

import pytest

from correcting import ARCS, TREES, replaced, tabbed
from serving import Server

TEXTS = {
    "trees": "(ROOT (S (NP (PRP I)) (VP (VBD saw) (NP (DT the) (NN man)) (PP (IN with) (NP (DT a) (NN hat)))) (. .)))\n"
    + TREES,
    "arcs": tabbed(ARCS),
}


class Tab:
    def __init__(self, page, url, path):
        self.page, self.url, self.path = page, url, path

    def settle(self):
        self.page.wait_for_selector("body[aria-busy=false]", state="attached")

    def keys(self, *keys):
        """A list is typed as an answer."""
        for key in keys:
            if isinstance(key, list):
                self.page.keyboard.type(key[0])
            self.page.keyboard.press("Enter" if isinstance(key, list) else key)
            self.settle()

    def place(self, kind, number):
        box = self.page.locator(f'[data-{kind}="{number}"] rect').bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def mouse(self, *steps):
        """A button's name, an answer in a list, a part to click, or two parts to drag between."""
        for step in steps:
            if isinstance(step, str):
                self.page.click(f'[data-do="{step}"]')
            elif isinstance(step, list):
                self.page.fill("#answer", step[0])
                self.page.click("#ask button")
            else:
                self.page.mouse.move(*self.place(*step[:2]))
                self.page.mouse.down()
                self.page.mouse.move(*self.place(*step[-2:]), steps=3)
                self.page.mouse.up()
            self.settle()

    def open(self, text):
        """Whatever the last test left unsaved is discarded."""
        self.page.bring_to_front()
        self.path.write_bytes(
            b"(X (X x))" if text.startswith("(") else b"1\tx\t_\t_\t_\t_\t0\troot\t_\t_\n"
        )
        self.mouse("reload")
        if self.page.is_visible("#stranded"):
            self.mouse("forget")
        self.path.write_bytes(text.encode())
        self.mouse("reload")
        self.page.goto("about:blank")
        self.page.goto(self.url)
        self.settle()
        self.page.uncheck("#reparse")
        self.page.focus("#sheet")

    @property
    def saved(self):
        return self.path.read_bytes().decode()


@pytest.fixture(scope="module")
def tabs(browser, tmp_path_factory):
    """One server for each kind of file. No page may have an error, or load from elsewhere."""
    folder, trouble = tmp_path_factory.mktemp("editor"), []
    for kind, text in TEXTS.items():
        (folder / kind).write_bytes(text.encode())
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CONFIG_HOME", str(folder))
        servers = {kind: Server("--edit", folder / kind) for kind in TEXTS}
    context = browser.new_context(viewport={"width": 1280, "height": 800})
    context.on("weberror", lambda error: trouble.append(error.error))
    context.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
    context.on("request", lambda sent: "//127.0.0.1:" in sent.url or trouble.append(sent.url))
    with servers["trees"], servers["arcs"]:
        tabs = {kind: Tab(context.new_page(), servers[kind].url, folder / kind) for kind in TEXTS}
        for tab in tabs.values():
            tab.page.goto(tab.url)
            tab.settle()
        yield tabs
        context.close()
    assert not trouble


def right(count):
    return ["ArrowRight"] * count


#: The kind of file, the keys, the mouse's steps, and what changes in the file.
CORRECTIONS = {
    "phrase": (
        "trees",
        [*right(2), *["Shift+ArrowRight"] * 4, "p", ["NP"]],
        [("word", 2, "word", 6), "phrase", ["NP"]],
        [
            (
                "(NP (DT the) (NN man)) (PP (IN with) (NP (DT a) (NN hat)))) (",
                "(NP (NP (DT the) (NN man)) (PP (IN with) (NP (DT a) (NN hat))))) (",
            )
        ],
    ),
    "label": (
        "trees",
        ["ArrowUp", "l", ["NP-TMP"]],
        [("phrase", 1), "relabel", ["NP-TMP"]],
        [("(NP (PRP I))", "(NP-TMP (PRP I))")],
    ),
    "removal": (
        "trees",
        ["ArrowUp", "Delete"],
        [("phrase", 1), "remove"],
        [("(NP (PRP I))", "(PRP I)")],
    ),
    "head": (
        "arcs",
        [*right(6), "h", *["ArrowLeft"] * 3, "Enter"],
        [("arc", 6, "word", 3)],
        [("2 obl", "4 obl")],
    ),
    "root": (
        "arcs",
        ["n", "0"],
        ["next", ("word", 0), "root"],
        [("NNS _ 2 nsubj", "NNS _ 0 root"), ("VBP _ 0 root", "VBP _ 1 nsubj")],
    ),
    "relation": (
        "arcs",
        [*right(3), "r", ["iobj"]],
        [("arc", 3), "relation", ["iobj"]],
        [("2 obj", "2 iobj")],
    ),
    "tag": ("arcs", ["t", ["NNP"]], [("word", 0), "tag", ["NNP"]], [("PRON PRP", "PRON NNP")]),
    "upos": ("arcs", ["u", ["X"]], [("word", 0), "upos", ["X"]], [("PRON PRP", "X PRP")]),
    "lemma": ("arcs", ["m", ["me"]], [("word", 0), "lemma", ["me"]], [("1 I I", "1 I me")]),
    "features": (
        "arcs",
        ["f", ["Case=Nom"]],
        [("word", 0), "features", ["Case=Nom"]],
        [("PRP _", "PRP Case=Nom")],
    ),
    "split word": (
        "arcs",
        ["n", "ArrowRight", "s", ["bar k"]],
        ["next", ("word", 1), "split_word", ["bar k"]],
        [
            (
                "bark bark VERB VBP _ 0 root _ _",
                "bar _ VERB VBP _ 0 root _ SpaceAfter=No\n3 k _ VERB VBP _ 2 dep _ _",
            )
        ],
    ),
    "joined words": (
        "arcs",
        ["n", "j"],
        ["next", ("word", 0), "join_words"],
        [("Dogs bark\n1 Dogs dog NOUN NNS _ 2 nsubj _ _\n2 bark bark", "Dogsbark\n1 Dogsbark _")],
    ),
    "split sentence": (
        "arcs",
        ["n", "ArrowRight", "S"],
        ["next", ("word", 1), "split_sentence"],
        [
            ("Dogs bark\n", "Dogs\n"),
            ("NNS _ 2 nsubj _ _\n2", "NNS _ 0 root _ _\n\n# sent_id = bb\n# text = bark\n1"),
        ],
    ),
    "joined sentences": (
        "arcs",
        ["J"],
        ["join_sentences"],
        [
            ("hat.\n", "hat. Dogs bark\n"),
            (
                "\n\n# sent_id = b\n# text = Dogs bark\n1 Dogs dog NOUN NNS _ 2",
                "9 Dogs dog NOUN NNS _ 10",
            ),
            ("2 bark bark VERB VBP _ 0 root", "10 bark bark VERB VBP _ 2 parataxis"),
        ],
    ),
}


@pytest.mark.parametrize("way", ["keys", "mouse"])
@pytest.mark.parametrize("name", CORRECTIONS)
def test_a_correction_is_saved_undone_and_redone(tabs, name, way):
    kind, keys, steps, changes = CORRECTIONS[name]
    tab = tabs[kind]
    tab.open(TEXTS[kind])
    wanted = tabbed(replaced(ARCS, *changes)) if kind == "arcs" else replaced(TEXTS[kind], *changes)
    ways = {
        "keys": (keys, "Control+s", "Control+z", "Control+y"),
        "mouse": (steps, "save", "undo", "redo"),
    }
    do, (correction, save, undo, redo) = getattr(tab, way), ways[way]
    do(*correction, save)
    assert tab.saved == wanted
    do(undo, save)
    assert tab.saved == TEXTS[kind]
    do(redo, save)
    assert tab.saved == wanted


def test_parsing_anew_highlights_what_changed_and_pins_can_be_lifted(tabs):
    (tab := tabs["trees"]).open(TEXTS["trees"])
    tab.page.check("#reparse")
    tab.mouse(("word", 2, "word", 6), "phrase", [""])
    assert tab.page.locator(".arc.changed").all_text_contents() == ["nmod"]
    assert tab.page.locator(".phrase.pinned").all_text_contents() == ["NP"]
    tab.page.click("#pins button")
    tab.settle()
    assert not tab.page.locator(".pinned, #pins button").count()


def test_brackets_say_that_they_hold_no_lemma_before_it_is_typed(tabs):
    (tab := tabs["trees"]).open(TEXTS["trees"])
    tab.keys("m")
    assert "no place for a word's lemma" in tab.page.inner_text("#error")
    assert tab.page.is_hidden("#ask")


def test_a_queue_is_checked_and_exported(tabs):
    (tab := tabs["trees"]).open(TEXTS["trees"])
    tab.page.select_option("#order", "pattern")
    tab.page.fill("#pattern", "VBP")
    tab.page.press("#pattern", "Enter")
    tab.page.wait_for_url("**#3")
    tab.keys("c")
    with tab.page.expect_download() as download:
        tab.mouse("export")
    assert download.value.path().read_text() == "(ROOT  (S (NP (NNS Dogs))   (VP (VBP bark))))\n"


def test_work_survives_a_closed_tab(tabs):
    (tab := tabs["arcs"]).open(TEXTS["arcs"])
    tab.keys("m", ["me"])
    tab.page.goto("about:blank")
    tab.page.goto(tab.url)
    tab.settle()
    tab.keys("Control+s")
    assert "\tI\tme\t" in tab.saved


def test_a_sentence_stays_text(tabs):
    hostile = "</svg><img/src=x/onerror=alert`1`>"
    (tab := tabs["trees"]).open(f"(ROOT (S ({hostile} (NN {hostile})) (VP (VBZ is))))\n")
    tab.keys("t", ["<b>"])
    assert tab.page.locator(".form").first.text_content() == hostile
    assert not tab.page.locator("img, b").count()
