"""Each action of the page, in Chromium. All the tests share one server and one tab."""

from pathlib import Path
from urllib.parse import urlencode

import pytest

from serving import AMBIGUOUS, GRAMMAR
from test_pictures import HINDI

TEXT = "The old dog chased two cats."
TELESCOPE = "She saw the man with the telescope."
DESKTOP = {"width": 1280, "height": 720}
HOSTILE = ["<script>alert`1`</script>", "<img/src=x/onerror=alert`1`>", "</svg>&amp;]]>", '"><i>']


class Tab:
    def __init__(self, page, url):
        self.page, self.url = page, url

    def settle(self):
        self.page.wait_for_selector("body[aria-busy=false]", state="attached")

    def open(self, **state):
        """As a shared link does. The page is not loaded anew."""
        self.page.evaluate(
            """hash => {
                history.pushState(null, "", hash);
                dispatchEvent(new Event("hashchange"));
            }""",
            "#" + urlencode({k: "true" if v is True else v for k, v in state.items()}),
        )
        self.settle()

    def do(self, action, *arguments):
        getattr(self.page, action)(*arguments)
        self.settle()

    def type(self, text):
        self.page.fill("#text", text)
        self.do("click", "#draw")

    def texts(self, selector=""):
        return self.page.locator(f"#picture text{selector}").all_text_contents()

    def part(self, title):
        return self.page.get_by_role("button", name=title, exact=True)

    def says(self, selector):
        return self.page.inner_text(selector)


@pytest.fixture(scope="module")
def shared_tab(browser, server):
    context = browser.new_context(
        viewport=DESKTOP, permissions=["clipboard-read", "clipboard-write"]
    )
    page, trouble = context.new_page(), []
    page.on("pageerror", trouble.append)
    page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
    page.on("console", lambda line: "Security Policy" in line.text and trouble.append(line.text))
    page.on("request", lambda sent: server.url in sent.url or trouble.append(sent.url))
    page.goto(server.url)
    tab = Tab(page, server.url)
    tab.settle()
    yield tab, trouble
    context.close()


@pytest.fixture
def tab(shared_tab):
    """The page must have no error, and load nothing from elsewhere."""
    tab, trouble = shared_tab
    tab.page.set_viewport_size(DESKTOP)
    tab.page.mouse.move(0, 0)
    tab.open(text=TEXT)
    trouble.clear()
    yield tab
    assert not trouble


def test_typing_a_sentence_shows_both_trees(tab, overlaps):
    tab.page.fill("#text", "Owls hunt mice.")
    tab.do("press", "#text", "Enter")
    assert {"Owls", "NP", "VP", "nsubj", "obj"} <= set(tab.texts())
    assert overlaps(tab.page, "#picture svg") == []
    tab.page.click("summary")
    assert "(NP (NNS Owls))" in tab.says("#brackets") and "2\tnsubj" in tab.says("#conllu")


def test_pointing_links_a_phrase_with_its_words_and_arcs(tab):
    tab.part("NP “two cats”").hover()
    assert sorted(tab.texts(".lit")) == ["CD", "NNS", "NP", "cats", "nummod", "obj", "two"]
    tab.part("amod(dog, old)").hover()
    assert sorted(tab.texts(".lit")) == ["JJ", "amod", "dog", "old"]
    tab.page.mouse.move(0, 0)
    assert tab.texts(".lit") == []


def test_clicking_an_arc_explains_it(tab):
    tab.part("obj(chased, cats)").click()
    assert "“cats” is the direct object of “chased”" in tab.says("#why")
    assert "VP: head VBD (chased)" in tab.says("#why")
    tab.page.click("#close")
    assert tab.says("#why") == ""


@pytest.mark.parametrize(
    ("action", "comes", "goes"),
    [
        (("select_option", "#scheme", "stanford"), "dobj", "obj"),
        (("select_option", "#show", "tree"), None, "obj"),
        (("select_option", "#show", "arcs"), None, "NP"),
        (("check", "#traces"), "*T*-1", "WHNP"),
        (("check", "#enhanced"), "conj:and", "conj"),
        (("check", "#triangles"), None, "WDT"),
    ],
)
def test_switches(tab, action, comes, goes):
    tab.open(text="Which book did you buy and read?")
    assert goes in tab.texts() and comes not in tab.texts()
    tab.do(*action)
    assert goes not in tab.texts() and (comes or "book") in tab.texts()


def test_heads_and_zoom(tab):
    thick = tab.page.locator("#picture [stroke-width='2.4']")
    assert not thick.count()
    tab.do("check", "#heads")
    assert thick.count()
    widths = []
    for button in "#larger", "#smaller":
        tab.page.click(button)
        widths.append(tab.page.locator("#picture svg").bounding_box()["width"])
    assert widths[0] > 1.2 * widths[1]


def test_models_and_readings(tab):
    tab.open(text=TELESCOPE)
    assert "has score" in tab.says("#shares")
    tab.do("select_option", "#model", "english-pcfg")
    assert "has p =" in tab.says("#shares") and "%" in tab.says("#ranking")
    first = {"obl", "nmod"} & set(tab.texts())
    tab.do("click", "#next-reading")
    assert {"obl", "nmod"} & set(tab.texts()) == {"obl", "nmod"} - first
    assert 'PP "with the telescope" attaches' in tab.says("#differences")
    tab.do("check", "#beside")
    assert {"obl", "nmod"} <= set(tab.texts()) and tab.texts().count("telescope") == 2
    tab.do("uncheck", "#beside")
    tab.do("click", "#previous-reading")
    assert tab.says("#reading-count") == "Reading 1 of 2"
    tab.do("click", "#ranking button >> nth=1")
    assert tab.says("#reading-count") == "Reading 2 of 2"


def test_pasted_trees_and_conllu_are_converted(tab):
    tab.type("(S (NP (NNS Owls)) (VP (VBP hunt)))\n(S (NP (NNS Mice)) (VP (VBP hide)))")
    assert {"Owls", "nsubj"} <= set(tab.texts()) and tab.page.is_hidden("#readings")
    tab.do("click", "#next-sentence")
    assert "Mice" in tab.texts() and tab.says("#sentence-count") == "Sentence 2 of 2"
    tab.type(HINDI)
    assert {"किताब", "book", "obj", "S"} <= set(tab.texts())


def test_a_pasted_grammar_gives_its_cky_table(tab):
    tab.type(GRAMMAR)
    assert tab.page.input_value("#grammar") == GRAMMAR and "type a sentence" in tab.says("#notes")
    tab.type(AMBIGUOUS)
    assert "VP [0.7]" in tab.texts() and "57.1%" in tab.says("#ranking")
    table = tab.page.frame_locator("#chart")
    table.get_by_role("button", name="PP 0.2", exact=True).click()
    assert table.locator("#chosen").inner_text() == "Back-pointers of PP [3, 5]"
    tab.type("spot pilots")
    assert "no parse" in tab.says("#notes").lower() and tab.page.is_hidden("#picture")
    assert table.get_by_role("button", name="VP 0.14", exact=True).inner_text()


def test_comparing_with_spacy(tab, spacy_model):
    tab.open(text="(S (NP (NNS Owls)) (VP (VBP hunt) (NP-TMP (NNS mice))) (. .))")
    tab.page.check("#compare")
    tab.page.wait_for_selector("#comparison", timeout=120_000)
    assert tab.texts().count("Owls") == 2 and "spaCy" in tab.texts()[-1]
    assert "“mice” is obl" in tab.says("#disputes")


@pytest.mark.parametrize(
    ("name", "start"),
    [("SVG", b"<svg"), ("PNG", b"\x89PNG"), ("PDF", b"%PDF"), ("LaTeX", b"\\doc")],
)
def test_downloads(tab, name, start):
    with tab.page.expect_download() as download:
        tab.part(name).click()
    assert Path(download.value.path()).read_bytes().startswith(start)


def test_a_link_brings_back_the_view(tab):
    tab.do("select_option", "#model", "english-pcfg")
    tab.type("Tom & Jerry saw the #1 man with 100% of the vote.")
    tab.do("select_option", "#scheme", "spacy")
    tab.do("click", "#next-reading")
    tab.page.click("#share")
    tab.page.wait_for_selector("#share:text('Copied')")
    link, drawn = tab.page.evaluate("navigator.clipboard.readText()"), tab.texts()
    tab.page.go_back()
    tab.page.wait_for_selector("#reading-count:text('Reading 1 of')")
    tab.page.goto("about:blank")
    tab.do("goto", link)
    assert tab.texts() == drawn and tab.says("#reading-count").startswith("Reading 2 of")


def test_every_example_is_drawn(tab):
    for name in tab.page.locator("#examples option").all_text_contents()[1:]:
        before = tab.texts()
        tab.do("select_option", "#examples", name)
        assert tab.page.is_visible("#picture svg") and tab.says("#notes") == ""
        assert tab.texts() != before or name == "A sentence"


def test_the_keyboard_reaches_the_picture_and_the_readings(tab):
    def focus():
        return tab.page.evaluate("document.activeElement.ariaLabel ?? document.activeElement.id")

    def tabbed():
        tab.page.focus("#text")
        return [tab.page.keyboard.press("Tab") or focus() for _ in range(22)]

    tab.open(text=TELESCOPE, model="english-pcfg")
    assert "Next reading" in tabbed()
    tab.open(text="The old dog chased two cats.")
    reached = tabbed()
    assert {"draw", "model", "traces", "share"} <= set(reached)
    assert [name for name in reached if "“" in name] == ["ROOT “The old dog chased two cats .”"]
    tab.page.focus("#picture [tabindex='0']")
    for key in "ArrowDown", "ArrowDown", "ArrowRight", "Enter":
        tab.page.keyboard.press(key)
    assert focus() == tab.says("#why h2") == "amod(dog, old)" and "old" in tab.texts(".lit")
    tab.page.keyboard.press("Escape")
    assert tab.says("#why") == ""
    tab.open(text=TELESCOPE, model="english-pcfg")
    tab.do("press", "#ranking button >> nth=1", "Enter")
    assert tab.page.evaluate("document.activeElement.ariaPressed") == "true"


def test_a_phone_scrolls_only_the_picture_sideways(tab):
    tab.page.set_viewport_size({"width": 360, "height": 640})
    for state in {"text": AMBIGUOUS, "grammar": GRAMMAR}, {"text": f"{TELESCOPE[:-1]} {'x' * 60}."}:
        tab.open(**state)
        assert tab.page.evaluate("document.documentElement.scrollWidth") <= 360
    assert tab.page.is_visible("#wider")
    arc = tab.part("nsubj(saw, She)")
    arc.click()
    panel = tab.page.locator("#explanation").bounding_box()
    assert 0 < arc.bounding_box()["y"] < panel["y"] and panel["y"] + panel["height"] <= 640


def test_hostile_text_stays_text(tab):
    rows = (
        f"{n}\t{w}\t{w}\t{w}\t_\t_\t{n - 1}\t{w if n > 1 else 'root'}\t_\tGloss={w}"
        for n, w in enumerate(HOSTILE, 1)
    )
    tree = f"(S {' '.join(f'({word} {word})' for word in HOSTILE)})"
    grammar = f"S -> {' '.join(map(repr, HOSTILE))} | 'a'"
    for state in {"text": "\n".join(rows)}, {"text": tree}, {"text": tree, "triangles": True}:
        tab.open(**state)
        assert set(HOSTILE) <= set(tab.texts())
        tab.page.locator("#picture rect[data-kind=arc]").first.click()
        assert "<" in tab.says("#why")
    for state in (
        {"text": " ".join(HOSTILE) + " \u202e\x1b"},
        {"text": " ".join(f"{word}/X" for word in HOSTILE), "grammar": grammar},
        {"text": "a", "grammar": HOSTILE[1]},
        {"text": "a", "model": HOSTILE[1], "reading": HOSTILE[0], "__proto__": "x"},
    ):
        tab.open(**state)
        assert tab.page.is_visible("#picture svg") or tab.says("#notes") or tab.says("#error")
        assert not any(frame.locator("img, i").count() for frame in tab.page.frames)
        assert tab.page.locator("script").count() == 1 and "\u202e" not in "".join(tab.texts())


def test_a_tree_in_another_language_is_drawn_by_head_rules(tab):
    tab.open(
        text="(SENT (NP (DET Les) (NC élèves)) (VN (V sont)) (PP (P dans) (NP (DET la) (NC cour))))"
    )
    assert {"SENT", "élèves"} <= set(tab.texts()) and "the scheme heads" in tab.says("#notes")


def test_faults_are_told_and_the_page_goes_on(tab):
    for text, message in (
        ("(S (NP a)", "lacks one"),
        ("a/DT " * 101, "limit is 100"),
        ("a" * 200_000, "bytes"),
    ):
        tab.type(text)
        assert message in tab.says("#error") and tab.page.is_hidden("#picture")
    tab.page.route("**/api/analysis", lambda route: route.abort(), times=1)
    tab.type(TEXT)
    assert "does not answer" in tab.says("#error")
    tab.type(TEXT)
    assert tab.page.is_hidden("#error") and "dog" in tab.texts()
