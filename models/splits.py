"""Where each corpus comes from, and how its train and dev splits are cut.

In one corpus, `X.ptb` has a tree a line, and `X.conllu` has the same sentences in the same order.
No test split is written. A file that holds nothing else is not even read.
"""

from __future__ import annotations

import html
import itertools
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from sources import Snapshot, Source

#: Each file's name in its corpus's folder, and its text.
Files = Iterator[tuple[str, str]]
SPLITS = "train", "dev"

#: Reddit's text is not distributed.
_GUM_UNUSED = {"reddit"}
#: These genres' texts forbid commercial use, so no bundled model may learn from them.
_GUM_DEV_ONLY = {"essay", "fiction", "letter", "podcast", "whow", "conversation"}
_MASC_DEV = [
    *("112C-L014", "20000419_apw_eng-NEW", "Article247_66"),
    *("PolkMaria", "chZ", "sw2015-ms98-a-trans"),
]
_MASC_TEST = [
    *("110CYL200", "118CWL049", "20000424_nyt-NEW", "Article247_500"),
    *("ReidSandra", "lw1", "sw2071-ms98-a-trans"),
]
_MASC_DAMAGED = ["117CWL009", "enron-thread-159550"]
_MASC2_DEV = [
    *("Acephalous-Internet", "Fermentation_HR5034", "IntroDublin", "JurassicParkIV-Scene_3"),
    *("NYTnewswire2", "Seedbombing", "aspca1", "cable_spool_fort", "jokes10"),
    *("lists-003-2137010", "LSC-Protocol_Regarding_Access", "114423"),
]
_MASC2_TEST = [
    *("Acephalous-Cant-believe", "Black_and_white", "Italy", "JurassicParkIV-INT"),
    *("NYTnewswire6", "Uprooted_Bike", "audubon1", "easy_money", "jokes11"),
    *("lists-046-12122969", "lessig_blog-carbon", "111400", "blog-jet-lag"),
]
_MCTB_DOMAINS = "dialogue", "forum", "law", "literature", "review"
_SAMPLE_SENTENCES = 250


def trees_in(text: str) -> list[str]:
    """Each bracketed tree, on one line."""
    trees, depth, start = [], 0, 0
    for bracket in re.finditer(r"[()]", text):
        if bracket[0] == "(":
            start = start if depth else bracket.start()
            depth += 1
        elif not (depth := depth - 1):
            trees.append(re.sub(r"[ \t\r\n]+", " ", text[start : bracket.end()]))
    return trees


def words_of(tree: str) -> list[str]:
    leaves = re.findall(r"\(([^ ()]+) ([^()]+)\)", tree)
    return [word for tag, word in leaves if tag != "-NONE-"]


class Sentence(NamedTuple):
    """A sentence of CoNLL-U."""

    id: str
    text: str
    rows: list[list[str]]

    @property
    def size(self) -> int:
        return sum(row[0].isdigit() for row in self.rows)

    def __str__(self) -> str:
        """Of the comments and MISC, only what restores the running text is kept."""
        lines = [f"# sent_id = {self.id}", f"# text = {self.text}"]
        for *columns, misc in self.rows:
            joined = "SpaceAfter=No" in misc.split("|")
            lines.append("\t".join([*columns, "SpaceAfter=No" if joined else "_"]))
        return _lines(lines) + "\n"


def _blocks(text: str) -> list[str]:
    return [block for block in text.replace("\r\n", "\n").split("\n\n") if block.strip()]


def sentences_in(text: str) -> list[Sentence]:
    sentences = []
    for block in _blocks(text):
        comments = dict(re.findall(r"^# (sent_id|text) = (.*)", block, re.MULTILINE))
        rows = [line.split("\t") for line in block.split("\n") if line[:1].isdigit()]
        sentences.append(Sentence(comments["sent_id"], comments["text"], rows))
    return sentences


def _lines(lines: Iterable[str]) -> str:
    return "".join(f"{line}\n" for line in lines)


def _document(name: str, sentences: Iterable[Sentence]) -> str:
    return f"# newdoc id = {name}\n" + "".join(map(str, sentences))


def both_layers(split: str, documents: Iterable[tuple[str, list[str], list[Sentence]]]) -> Files:
    """Leaves out each document and sentence in which the trees and the arcs are out of step."""
    brackets, arcs = [], []
    for name, trees, sentences in documents:
        if len(trees) == len(sentences):
            pairs = zip(trees, sentences, strict=True)
            kept = [(tree, other) for tree, other in pairs if len(words_of(tree)) == other.size]
            brackets += [tree for tree, _ in kept]
            arcs.append(_document(name, (sentence for _, sentence in kept)))
    yield f"{split}.ptb", _lines(brackets)
    yield f"{split}.conllu", "".join(arcs)


def gum(source: Snapshot) -> Files:
    sections = dict(re.findall(r"## (\w+)\n([^#]*)", source.read("splits.md")))
    for split in SPLITS:
        unused = _GUM_UNUSED | _GUM_DEV_ONLY if split == "train" else _GUM_UNUSED
        listed = re.findall(r"GUM_\w+", sections[split])
        names = [name for name in listed if name.split("_")[1] not in unused]
        trees = map(trees_in, source.read_all([f"const/{name}.ptb" for name in names]))
        arcs = map(sentences_in, source.read_all([f"dep/{name}.conllu" for name in names]))
        yield from both_layers(split, zip(names, trees, arcs, strict=True))


def craft(source: Snapshot) -> Files:
    layers = "structural-annotation"
    for split in SPLITS:
        names = source.read(f"articles/ids/craft-ids-{split}.txt").split()
        trees = source.read_all([f"{layers}/treebank/penn/{name}.tree" for name in names])
        texts = source.read_all([f"{layers}/dependency/conllu/{name}.conllu" for name in names])
        arcs = (
            [each._replace(id=f"{name}-{each.id}") for each in sentences_in(text)]
            for name, text in zip(names, texts, strict=True)
        )
        yield from both_layers(split, zip(names, map(trees_in, trees), arcs, strict=True))


def _masc_part(
    folder: str, dev: list[str], unused: list[str], keeps_empty: bool = False
) -> Callable[[Snapshot], Files]:
    def cut(source: Snapshot) -> Files:
        found = (re.fullmatch(rf"{folder}/(.+)\.mrg", path) for path in source.paths)
        every = [name[1] for name in found if name and not name[1].startswith("wsj")]
        for split, names in (
            ("train", [own for own in every if own not in dev + unused]),
            ("dev", sorted(dev)),
        ):
            texts = source.read_all([f"{folder}/{name}.mrg" for name in names])
            trees = itertools.chain.from_iterable(map(trees_in, texts))
            yield (
                f"{split}.ptb",
                _lines(
                    tree
                    for tree in trees
                    if "(CODE " not in tree and (keeps_empty or words_of(tree))
                ),
            )

    return cut


masc = _masc_part("1/ptb", _MASC_DEV, _MASC_TEST + _MASC_DAMAGED, keeps_empty=True)
masc2 = _masc_part("masc/annotations/Penn_Treebank/MASC2and3", _MASC2_DEV, _MASC2_TEST)


def bosque(source: Snapshot) -> Files:
    def written(sentences: Iterable[Sentence]) -> str:
        """Bosque has a sentence's text before its id."""
        return "".join(re.sub(r"\A(.*\n)(.*\n)", r"\2\1", str(each)) for each in sentences)

    ids = source.read("not-to-release/pt_bosque-ud-train.txt").split()
    names = sorted({f"{own[:2]}{own[2:].partition('-')[0]:0>4}" for own in ids})
    texts = source.read_all([f"not-to-release/documents/{name}.conllu" for name in names])
    by_id = {sentence.id: sentence for text in texts for sentence in sentences_in(text)}
    yield "train.conllu", written(by_id[own] for own in ids)
    yield "dev.conllu", written(sentences_in(source.read("pt_bosque-ud-dev.conllu")))


def atis(source: Snapshot) -> Files:
    """Its train split is cut down to what a user might correct in a day."""
    train = sentences_in(source.read("en_atis-ud-train.conllu"))[::20][:200]
    yield "train.conllu", "".join(map(str, train))
    yield "dev.conllu", _with_documents(source.read("en_atis-ud-dev.conllu"))


def ewt(source: Snapshot) -> Files:
    for split in SPLITS:
        paths = source.read(f"not-to-release/file-lists/files.{split}").split()
        texts = source.read_all([f"not-to-release/sources/{path}" for path in paths])
        names = (path.removesuffix(".xml.conllu").replace("/", "-") for path in paths)
        yield f"{split}.conllu", "".join(map(_document, names, map(sentences_in, texts)))


def mctb(source: Snapshot) -> Files:
    """Every fourth tree, and what the authors' BERT-large parser made of the same sentences."""
    for name, pattern in (
        ("dev.ptb", "data/MCTB_en/{}.cleaned.txt"),
        ("dev.bert.ptb", "data/parsed_outputs/mctb_{}.inorder_bert"),
    ):
        texts = source.read_all([pattern.format(domain) for domain in _MCTB_DOMAINS])
        yield name, _lines(tree for text in texts for tree in trees_in(text)[::4])


def icon(source: Snapshot) -> Files:
    for split in SPLITS:
        yield f"{split}.ptb", source.read(f"id/constituency/{split}.txt").replace("\r\n", "\n")


def sequoia(treebank: Snapshot, ud: Snapshot) -> Files:
    """UD's splits. The two tokenise differently, so they are paired by letters and digits."""

    def letters(text: str) -> str:
        return "".join(filter(str.isalnum, re.sub("-[LR]RB-", "", text).lower()))

    trees = trees_in(treebank.read("TD_#2/sequoia-corpus+fct.mrg_strict"))
    spelt = {letters("".join(words_of(tree))): tree for tree in trees}
    for split in SPLITS:
        sentences = sentences_in(ud.read(f"fr_sequoia-ud-{split}.conllu"))
        paired = [sentence for sentence in sentences if letters(sentence.text) in spelt]
        yield f"{split}.ptb", _lines(spelt[letters(sentence.text)] for sentence in paired)
        yield f"{split}.conllu", "".join(map(str, paired))


def ancora(treebank: Snapshot, ud: Snapshot) -> Files:
    """Each split is one `article`. UD's sentences serve only to measure."""
    runs = re.sub("#.*", "", Path(__file__).with_name("ancora.splits").read_text("utf-8"))
    marks = "".join(run[0] * int(run[1:]) for run in runs.split())
    paths = [path for path in treebank.paths if re.fullmatch(r"ancora-3\.0\.1es/.*\.xml", path)]
    text = "".join(treebank.read_all(paths))
    trees = re.findall(r"(?s)<sentence\b(?:[^>]*/>|.*?</sentence>)\r?", text)
    cuts = {
        split: [f"  {tree}" for tree, mark in zip(trees, marks, strict=True) if mark == split[0]]
        for split in SPLITS
    }
    start = '<?xml version="1.0" encoding="UTF-8"?><article lng="es">'
    for split, own in cuts.items():
        yield f"{split}.xml.gz", _lines([start, *own, "</article>"])
    sentences = sentences_in(ud.read("es_ancora-ud-dev.conllu"))
    spelt = {re.sub(r"[\s_]", "", each.text): each for each in sentences}
    texts = (html.unescape("".join(re.findall(r' wd="([^"]*)"', tree))) for tree in cuts["dev"])
    yield "dev.conllu", "".join(str(spelt[re.sub(r"[\s_]", "", text)]) for text in texts)


def _with_documents(text: str, most: int | None = None) -> str:
    """The sentences of a UD treebank's file, and where its documents start."""
    parts = []
    for block in _blocks(text)[:most]:
        parts += re.findall(r"^# newdoc id = .*\n", block, re.MULTILINE)
        parts += map(str, sentences_in(block))
    return "".join(parts)


def _sample_of(path: str) -> Callable[[Snapshot], Files]:
    return lambda source: iter(
        [("dev.conllu", _with_documents(source.read(path), _SAMPLE_SENTENCES))]
    )


def icepahc(source: Snapshot) -> Files:
    yield "dev.psd", source.read("finished/2008.mamma.nar-fic.psd")


def alpino(source: Snapshot) -> Files:
    numbers = range(1, 21)
    texts = source.read_all([f"Treebank/cdb/{number}.xml" for number in numbers])
    yield from zip((f"dev.{number}.xml" for number in numbers), texts, strict=True)


class Corpus(NamedTuple):
    #: Takes a snapshot of each source.
    cut: Callable[..., Files]
    sources: Sequence[Source]


def _from(cut: Callable[..., Files], *pinned: str) -> Corpus:
    return Corpus(cut, [Source(*each.split("@")) for each in pinned])


_UD = "UniversalDependencies/UD_"
CORPORA = {
    "gum": _from(gum, "amir-zeldes/gum@72ce5ac14978a324c2fd18d49484e65292cbe316"),
    "craft": _from(craft, "UCDenver-ccp/CRAFT@2abe82b8bb8089448b84937d5f61d8c218011322"),
    "masc": _from(masc, "oanc/masc@7a718b01af317f7ed8e330b0edd8db30c162da24"),
    # This commit is that of `refs/import/raw`, which a clone must fetch by name.
    "masc2": _from(masc2, "oanc/masc@d0363fe147fab21147c1ab40aa7e20aa3fd14aaa"),
    "bosque": _from(bosque, f"{_UD}Portuguese-Bosque@5de7ac34028ff6d1718031a4b0ae895717ed8dbe"),
    "atis": _from(atis, f"{_UD}English-Atis@d1b43fe134cae17f65147e69accdf57c521d8af8"),
    "ewt": _from(ewt, f"{_UD}English-EWT@15d613d8447b3478787d4c278730a1e48a945efb"),
    "mctb": _from(
        mctb, "RingoS/multi-domain-parsing-analysis@8c046c331a3ef2cebb629f03d5b7da6670ac62b0"
    ),
    "icon": _from(icon, "aisingapore/seacorenlp-data@2dc73fa0bac510ede0d28855d644fcc0cbae658d"),
    "sequoia": _from(
        sequoia,
        "edupoux/MVA_2020_SL@c6a90b9d2f5cd0b34d3fcc0ea5ad094aea9f3fd3",
        f"{_UD}French-Sequoia@f5b049600c89d2cf15ebbec860f75d703884d32b",
    ),
    "ancora": _from(
        ancora,
        "gastonbujia/pln-uba-2019@0a8587cfda04a92b93173400bcf60f020616a3d3",
        f"{_UD}Spanish-AnCora@5e396f2298377c67411ec2362976148d1b6ddde6",
    ),
    "german": _from(
        _sample_of("de_gsd-ud-dev.conllu"),
        f"{_UD}German-GSD@297fcf350481058d0737a27f0f8fd03b2eadd67a",
    ),
    "chinese": _from(
        _sample_of("zh_gsd-ud-dev.conllu"),
        f"{_UD}Chinese-GSD@200dbe8acf60ff0d194f2d30bf925c410eee762a",
    ),
    # PUD is published as one file, which UD calls a test set. Its first quarter is our dev split.
    "hindi": _from(
        _sample_of("hi_pud-ud-test.conllu"),
        f"{_UD}Hindi-PUD@8bc630f73e0737ce5ed9eaa97abf11f172ecc9bd",
    ),
    "icepahc": _from(icepahc, "antonkarl/icecorpus@e1a9470bd6ec0491bbe19c37cc9f33a81cd4d3c6"),
    "alpino": _from(alpino, "rug-compling/Alpino@d5a3a24255ac7fcdc3cc689a797e9b1ea129e8fa"),
}
