"""Generated sentences with UD arcs, for constructions that the treebanks have too few of.

They are model-labelled, and written from UD's guidelines. In a pattern, each item is
`WORDS:RELATION:HEAD`, where the head is an item's number from 1. `WORDS` lists choices between
bars, or names a list below. A choice of several words is a noun phrase.
"""

from __future__ import annotations

import random
from collections.abc import Iterator

import treebridge as tb

_PEOPLE = (
    "Maria|Omar|Helen|Kenji|Priya|Lucas|Grace|Ivan|the_manager|my_sister|the_doctor|her_husband|"
    "the_new_teacher|our_neighbor|the_judge|his_father|the_older_boy|the_company|your_friend"
)
_LISTS = {
    "PERSON": _PEOPLE,
    "SUBJECT": f"{_PEOPLE}|he|she|they|we|I|you|she|they|he",
    "OBJECT": f"{_PEOPLE}|him|her|them|us|me|him|her|them|us",
    "THING": "tea|coffee|rice|wine|apples|shoes|the_fish|a_bicycle|the_red_one|a_novel|the_piano|"
    "a_small_car|the_tickets|bread|flowers|a_camera|the_keys|history|French|a_letter|the_bill",
    "PLACE": "Paris|Ohio|Madrid|Tokyo|the_city|the_kitchen|the_north|a_hotel|the_garden|school",
    "NOUN": "house|plan|song|job|film|problem|room|tool|idea|report|team|box|story|project|game",
    "SOMEONE": "a_student|someone|a_stranger|a_nurse|several_people|nobody|a_girl|two_officers",
    "NEWS": "a_rumor|the_news|a_report|word|evidence|the_claim|a_message|a_theory",
    "TOOK": "bought|chose|took|brought|wanted|preferred|got|picked|found|studied|made|sold|had",
    "TAKE": "buy|choose|take|bring|fix|pick|find|study|make|sell|use|keep|cook|write|send",
    "LEFT": "resigned|lied|called|failed|escaped|paid|complained|died|objected|cheated|moved",
    "LEAVE": "stay|leave|laugh|cry|wait|work|sing|fall|speak|run|try|smile|sleep|drive",
    "THINK": "think|say|believe|suppose|claim|hope|imagine|reckon|hear|suspect",
    "THOUGHT": "thought|said|believed|claimed|hoped|knew|heard|suspected|feared",
    "TRY": "try|plan|hope|decide|need|intend|promise|refuse|expect|agree",
    "TALK+": "talk_about|argue_about|wait_for|pay_for|ask_for|work_on|rely_on|listen_to|"
    "refer_to|deal_with|agree_with|laugh_at|look_at|dream_of|believe_in|vote_for|learn_from",
    "TALKED+": "talked_about|argued_about|waited_for|paid_for|asked_for|worked_on|relied_on|"
    "listened_to|referred_to|dealt_with|laughed_at|looked_at|dreamed_of|believed_in|heard_of",
    "WENT+": "went_to|flew_to|stayed_in|works_in|slept_in|moved_to|came_from|drove_to|waited_at",
    "GOOD": "happy|tired|angry|useful|calm|rich|strange|honest|careful|late|busy|guilty|safe",
    "TALLER": "taller|older|richer|better|smarter|stronger|happier|slower|younger|quieter",
    "HARDER": "harder|longer|later|earlier|better|louder|sooner",
}
_PATTERNS = """
PERSON:nsubj:2 TOOK:root:0 THING:obj:2 and|but:cc:5 PERSON:conj:2 THING:orphan:5 .:punct:2
PERSON:nsubj:2 TOOK:root:0 THING:obj:2 ,:punct:6 and|but:cc:6 PERSON:conj:2 THING:orphan:6 .:punct:2
PERSON:nsubj:2 TOOK:root:0 THING:obj:2 ,|;:punct:5 PERSON:conj:2 THING:orphan:5 .:punct:2
PERSON:nsubj:2 TOOK:root:0 THING:obj:2 ,:punct:5 PERSON:conj:2 THING:orphan:5 ,:punct:9 and:cc:9 PERSON:conj:2 THING:orphan:9 .:punct:2
PERSON:nsubj:2 WENT+:root:0 +:case:4 PLACE:obl:2 and|but:cc:6 PERSON:conj:2 +:case:8 PLACE:orphan:6 .:punct:2
PERSON:nsubj:2 WENT+:root:0 +:case:4 PLACE:obl:2 ,:punct:7 and:cc:7 PERSON:conj:2 +:case:9 PLACE:orphan:7 .:punct:2
SUBJECT:nsubj:2 gave|sent|lent|offered:root:0 THING:obj:2 to:case:5 PERSON:obl:2 and:cc:7 THING:conj:2 to:case:9 PERSON:orphan:7 .:punct:2
PERSON:nsubj:2 TOOK:root:0 THING:obj:2 and|but:cc:6 PERSON:nsubj:6 TOOK:conj:2 THING:obj:6 .:punct:2
PERSON:nsubj:2 TOOK:root:0 THING:obj:2 and|or:cc:5 THING:conj:3 .:punct:2
who:nsubj:5 did|would:aux:4 SUBJECT:nsubj:4 THINK:root:0 LEFT:ccomp:4 ?:punct:4
who:nsubj:5 did:aux:4 SUBJECT:nsubj:4 THINK:root:0 TOOK:ccomp:4 THING:obj:5 ?:punct:4
who:nsubj:6 do:aux:4 you|they|we:nsubj:4 THINK:root:0 will|should|might|could:aux:6 LEAVE:ccomp:4 ?:punct:4
which:det:2 team|player|witness|student|guest:nsubj:6 did:aux:5 SUBJECT:nsubj:5 THINK:root:0 LEFT:ccomp:5 ?:punct:5
what:obj:6 did:aux:4 SUBJECT:nsubj:4 THINK:root:0 SUBJECT:nsubj:6 TOOK:ccomp:4 ?:punct:4
what:obj:8 do:aux:4 you|they:nsubj:4 THINK:root:0 that:mark:8 SUBJECT:nsubj:8 will|should|can:aux:8 TAKE:ccomp:4 ?:punct:4
which|what:det:2 NOUN:obj:8 did:aux:5 SUBJECT:nsubj:5 THINK:root:0 SUBJECT:nsubj:8 would|should|might:aux:8 TAKE:ccomp:5 ?:punct:5
what:obj:6 did|would:aux:4 SUBJECT:nsubj:4 TRY:root:0 to:mark:6 TAKE:xcomp:4 ?:punct:4
which|what:det:2 NOUN:obj:7 did:aux:5 SUBJECT:nsubj:5 TRY:root:0 to:mark:7 TAKE:xcomp:5 ?:punct:5
what:obj:7 did:aux:4 SUBJECT:nsubj:4 want|expect|need:root:0 OBJECT:obj:4 to:mark:7 TAKE:xcomp:4 ?:punct:4
SUBJECT:nsubj:2 TOOK:root:0 the:det:4 NOUN:obj:2 that|which:obj:9 SUBJECT:nsubj:7 THOUGHT:acl/relcl:4 SUBJECT:nsubj:9 TOOK:ccomp:7 .:punct:2
SUBJECT:nsubj:2 met|blamed|thanked:root:0 the:det:4 clerk|lady|guard|pilot:obj:2 who:nsubj:8 SUBJECT:nsubj:7 THOUGHT:acl/relcl:4 LEFT:ccomp:7 .:punct:2
what|who:obl:4 did|will|should:aux:4 SUBJECT:nsubj:4 TALK+:root:0 +:case:1 ?:punct:4
which|what:det:2 NOUN:obl:5 did|can:aux:5 SUBJECT:nsubj:5 TALK+:root:0 +:case:2 ?:punct:5
what|who:obl:6 did:aux:4 SUBJECT:nsubj:4 TRY:root:0 to:mark:6 TALK+:xcomp:4 +:case:1 ?:punct:4
what|who:obl:6 did:aux:4 SUBJECT:nsubj:4 THINK:root:0 SUBJECT:nsubj:6 TALKED+:ccomp:4 +:case:1 ?:punct:4
SUBJECT:nsubj:2 TOOK:root:0 the:det:4 NOUN:obj:2 that|which:obl:7 SUBJECT:nsubj:7 TALKED+:acl/relcl:4 +:case:5 .:punct:2
the:det:2 NOUN:nsubj:8 that|which:obl:5 SUBJECT:nsubj:5 TALKED+:acl/relcl:2 +:case:3 was|is:cop:8 GOOD:root:0 .:punct:8
SUBJECT:nsubj:2 asked|wondered|forgot:root:0 who|what:obl:5 SUBJECT:nsubj:5 TALKED+:ccomp:2 +:case:3 .:punct:2
SOMEONE:nsubj:2 phoned|appeared|entered|spoke|came:root:0 who|that:nsubj:4 TOOK:acl/relcl:1 THING:obj:4 .:punct:2
SOMEONE:nsubj:2 phoned|appeared|visited|wrote:root:0 yesterday|today:obl/unmarked:2 who:nsubj:5 TOOK:acl/relcl:1 THING:obj:5 .:punct:2
NEWS:nsubj:2 spread|emerged|came|circulated|surfaced:root:0 that:mark:5 SUBJECT:nsubj:5 LEFT:acl:1 .:punct:2
it:expl:3 is|was:cop:3 strange|clear|sad|likely|obvious|lucky:root:0 that:mark:6 SUBJECT:nsubj:6 LEFT:csubj:3 .:punct:3
SUBJECT:nsubj:2 made|let|helped|heard|watched|had|noticed:root:0 OBJECT:obj:2 LEAVE:xcomp:2 .:punct:2
SUBJECT:nsubj:2 wanted|expected|needed|got|forced|caused:root:0 OBJECT:obj:2 to:mark:5 LEAVE:xcomp:2 .:punct:2
SUBJECT:nsubj:2 found|made|kept|left|considered|declared:root:0 OBJECT:obj:2 GOOD:xcomp:2 .:punct:2
SUBJECT:nsubj:2 called|made|considered|thought:root:0 OBJECT:obj:2 a_liar|a_genius|an_expert|a_hero|a_friend:xcomp:2 .:punct:2
SUBJECT:nsubj:2 TOOK:root:0 more|fewer:amod:4 books|shares|eggs|chairs|tickets:obj:2 than:mark:7 SUBJECT:nsubj:7 TOOK:advcl:3 .:punct:2
SUBJECT:nsubj:2 TOOK:root:0 more|less:amod:4 food|land|wine|paper|fuel:obj:2 than:mark:7 SUBJECT:nsubj:7 needed|used|did|expected:advcl:3 .:punct:2
SUBJECT:nsubj:2 worked|stayed|sang|played|spoke:root:0 HARDER:advmod:2 than:mark:6 SUBJECT:nsubj:6 did|should|could|expected:advcl:3 .:punct:2
PERSON:nsubj:3 is|was:cop:3 TALLER:root:0 than:mark:6 SUBJECT:nsubj:6 THOUGHT:advcl:3 .:punct:3
SUBJECT:nsubj:2 TOOK:root:0 what|whatever:obj:2 SUBJECT:nsubj:5 TOOK:acl/relcl:3 .:punct:2
the:det:2 clerk|lady|guard|pilot|boy:nsubj:5 who:nsubj:4 LEFT:acl/relcl:2 LEFT:root:0 quickly|again|later|too:advmod:5 .:punct:5
the:det:2 NOUN:nsubj:5 SUBJECT:nsubj:4 TOOK:acl/relcl:2 looked|sounded|proved|became:root:0 GOOD:xcomp:5 .:punct:5
"""  # noqa: E501
_OWNERS = {"my", "her", "our", "his", "your"}


def _inner_relation(word: str) -> str:
    if word in ("a", "an", "the"):
        return "det"
    return "nmod:poss" if word in _OWNERS else "nummod" if word == "two" else "amod"


def _sentence(pattern: str, rng: random.Random) -> tb.DependencyTree:
    """A list whose name ends in `+` gives a verb, and its preposition to each later `+`."""
    rows: list[tuple[str, str, int]] = []
    tops, preposition = [0], ""
    for number, item in enumerate(pattern.split(), 1):
        choices, relation, head = item.split(":")
        words = rng.choice(_LISTS.get(choices, choices).split("|")).split("_")
        if choices == "+":
            words = [preposition]
        elif choices.endswith("+"):
            preposition = words.pop()
        rows += [(word, _inner_relation(word), number) for word in words[:-1]]
        rows.append((words[-1], relation.replace("/", ":"), int(head)))
        tops.append(len(rows))
    forms = [row[0] for row in rows]
    forms[0] = forms[0][0].upper() + forms[0][1:]
    return tb.DependencyTree(forms, [tops[row[2]] for row in rows], [row[1] for row in rows])


def sentences(each: int) -> Iterator[tb.DependencyTree]:
    """So many of each pattern, with no tags."""
    rng = random.Random(0)
    for _ in range(each):
        for pattern in _PATTERNS.strip().splitlines():
            yield _sentence(pattern, rng)
