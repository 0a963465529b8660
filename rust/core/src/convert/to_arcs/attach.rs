//! Attaches the heads of each phrase's children to one another, from the bottom up.
//!
//! Each phrase of the rearranged tree is parsed by arc-standard transitions (Nivre 2004) over its
//! children. The head rules' choice is one feature among many.

use std::cell::OnceCell;

use smallvec::SmallVec;

use super::oracle::Oracle;
use crate::draft::{Constituent, Conventions, DraftArcs, bucket};
use crate::heads::HeadRules;
use crate::learn::{
    Classifier, Examples, Features, RuleCounts, Rules, Value, argmax, pair, softmax,
};
use crate::{Result, interrupt};

/// The classes of the attacher, in this order.
pub const MOVES: [&str; 3] = ["shift", "left", "right"];
const SHIFT: usize = 0;
/// The item below the top depends on the top.
const LEFT: usize = 1;
const RIGHT: usize = 2;
/// How many children's labels are one feature.
const FEW_CHILDREN: usize = 8;
/// The side that the conjunction is on, where there is none.
const NO_CONJUNCTION: Value = 9;

/// A child on the stack, with what it has taken so far on each side.
#[derive(Clone, Copy)]
struct Item {
    /// Its place among the children that are not punctuation.
    place: usize,
    first: usize,
    last: usize,
}

pub struct State<'a> {
    phrase: usize,
    children: &'a [usize],
    head_rules: &'a HeadRules,
    rule_head: OnceCell<usize>,
    /// The labels of all children, if they are few.
    sequence: Value,
    /// Where the last conjunction is.
    conjunction: Option<usize>,
    stack: SmallVec<[Item; 8]>,
    next: usize,
}

/// Decides the moves.
pub trait Guide {
    /// Called before a phrase's first move.
    fn begin(&mut self, _: &DraftArcs, _: &State) {}

    /// The next move, when the stack has two items or more.
    fn choose(&mut self, arcs: &mut DraftArcs, state: &State) -> usize;
}

pub fn attach(arcs: &mut DraftArcs, rules: &HeadRules, guide: &mut impl Guide) -> Result<()> {
    let mut children = Vec::with_capacity(16);
    for phrase in (0..arcs.phrases.units.len()).rev() {
        interrupt::check_at(phrase)?;
        let phrases = &arcs.phrases;
        let all = &phrases.units[phrase].children;
        if all.is_empty() {
            continue;
        }
        children.clear();
        children.extend(all.iter().filter(|&&child| !phrases.is_mark(child)));
        if children.len() < 2 {
            if let Some(&only) = children.first().or(all.first()) {
                arcs.promote(phrase, only);
            }
            continue;
        }
        let mut state = State {
            phrase,
            children: &children,
            head_rules: rules,
            rule_head: OnceCell::new(),
            sequence: all
                .iter()
                .take(FEW_CHILDREN)
                .map(|&child| phrases.units[child].label)
                .fold(0, pair),
            conjunction: children.iter().rposition(|&child| phrases.units[child].is_conjunction),
            stack: SmallVec::new(),
            next: 0,
        };
        guide.begin(arcs, &state);
        while state.can_shift() || state.stack.len() > 1 {
            match if state.stack.len() < 2 { SHIFT } else { guide.choose(arcs, &state) } {
                SHIFT => state.shift(),
                direction => state.reduce(arcs, direction),
            }
        }
        arcs.promote(phrase, children[state.stack[0].place]);
    }
    arcs.root = arcs.phrases.units[0].head;
    Ok(())
}

/// Takes the classifier's best move that the scheme allows, and notes how sure that is.
pub struct Predicting<'a> {
    pub classifier: &'a Classifier,
    pub rules: &'a Rules,
    pub conventions: &'a dyn Conventions,
    pub features: &'a mut Features,
    pub scores: &'a mut Vec<f32>,
}

impl Guide for Predicting<'_> {
    fn choose(&mut self, arcs: &mut DraftArcs, state: &State) -> usize {
        let [below, top] = state.pair().map(|item| state.unit(arcs, item.place));
        let forbidden = self.conventions.forbidden(&arcs.phrases, below, top);
        let ruled_out = [forbidden.shift || !state.can_shift(), forbidden.left, forbidden.right];
        // A move that is forced is also certain.
        match ruled_out {
            [true, false, true] => return LEFT,
            [true, true, false] => return RIGHT,
            _ => {}
        }
        if let Some(sure) = self.rules.class(state.context(arcs)).filter(|&sure| !ruled_out[sure]) {
            return sure;
        }
        state.describe(arcs, self.features);
        self.classifier.score(self.features, self.scores);
        for (score, is_out) in self.scores.iter_mut().zip(ruled_out) {
            *score = if is_out { f32::NEG_INFINITY } else { *score * super::TEMPERATURE };
        }
        softmax(self.scores);
        let chosen = argmax(self.scores);
        for (token, own) in [(below.head, LEFT), (top.head, RIGHT)] {
            let probability = self.scores[own];
            arcs.confidences[token] *= if chosen == own { probability } else { 1.0 - probability };
        }
        chosen
    }
}

/// Follows given heads as far as the tree allows, and notes each right move.
pub struct Following<'a> {
    oracle: &'a Oracle,
    examples: &'a mut Examples,
    counts: &'a mut RuleCounts,
    /// For each child: the one that it should hang from, and how many are still to hang from it.
    wanted: Vec<Option<usize>>,
    awaited: Vec<usize>,
    features: Features,
}

impl<'a> Following<'a> {
    pub fn new(oracle: &'a Oracle, examples: &'a mut Examples, counts: &'a mut RuleCounts) -> Self {
        let (wanted, awaited, features) = Default::default();
        Self { oracle, examples, counts, wanted, awaited, features }
    }
}

impl Guide for Following<'_> {
    fn begin(&mut self, arcs: &DraftArcs, state: &State) {
        self.wanted =
            self.oracle.sibling_heads(&arcs.phrases, state.children, state.rule_head(arcs));
        self.awaited = vec![0; self.wanted.len()];
        self.wanted.iter().flatten().for_each(|&head| self.awaited[head] += 1);
    }

    fn choose(&mut self, arcs: &mut DraftArcs, state: &State) -> usize {
        let [below, top] = state.pair().map(|item| item.place);
        let is_ready = |own: usize, head| self.wanted[own] == Some(head) && self.awaited[own] == 0;
        let moves = [
            (is_ready(below, top), LEFT),
            (is_ready(top, below), RIGHT),
            (state.can_shift(), SHIFT),
        ];
        let right = moves.into_iter().find_map(|(fits, kind)| fits.then_some(kind));
        if let Some(right) = right {
            state.describe(arcs, &mut self.features);
            self.examples.add(&self.features, MOVES[right]);
            self.counts.add(state.context(arcs), right);
        }
        // With no right move the arcs cross; the deeper word then gives way.
        let depth = |place| self.oracle.depths[state.unit(arcs, place).head];
        let chosen = right.unwrap_or(if depth(below) > depth(top) { LEFT } else { RIGHT });
        if let Some(head) = [None, Some(below), Some(top)][chosen].and_then(|own| self.wanted[own])
        {
            self.awaited[head] -= 1;
        }
        chosen
    }
}

impl State<'_> {
    fn can_shift(&self) -> bool {
        self.next < self.children.len()
    }

    /// The item below the top of the stack, and the top.
    fn pair(&self) -> [Item; 2] {
        [2, 1].map(|back| self.stack[self.stack.len() - back])
    }

    fn reduce(&mut self, arcs: &mut DraftArcs, direction: usize) {
        let [below, top] = self.pair();
        let (dependent, head) = if direction == LEFT { (below, top) } else { (top, below) };
        self.stack.truncate(self.stack.len() - 2);
        self.stack.push(Item { place: head.place, first: below.first, last: top.last });
        let [token, head] = [dependent, head].map(|item| self.unit(arcs, item.place).head);
        arcs.attach(token, head);
        arcs.order.push(token);
    }

    fn shift(&mut self) {
        self.stack.push(Item { place: self.next, first: self.next, last: self.next });
        self.next += 1;
    }

    #[inline(always)]
    fn unit<'a>(&self, arcs: &'a DraftArcs, place: usize) -> &'a Constituent {
        &arcs.phrases.units[self.children[place]]
    }

    /// The place of the child that the head rules choose.
    fn rule_head(&self, arcs: &DraftArcs) -> usize {
        let choose = || arcs.phrases.rule_head(self.phrase, self.children, self.head_rules);
        *self.rule_head.get_or_init(choose)
    }

    /// What usually settles a move: the phrase's children, and the heads of the two items.
    fn context(&self, arcs: &DraftArcs) -> Value {
        let phrase = &arcs.phrases.units[self.phrase];
        let sizes = [self.stack.len(), self.next, phrase.children.len()].map(|size| size as Value);
        let items = self.pair().map(|item| {
            let unit = self.unit(arcs, item.place);
            let token = &arcs.phrases.tokens[unit.head];
            let word = if unit.is_word() { token.word_or_tag() } else { 0 };
            let own = [item.place as Value, unit.role as Value, unit.function, word, token.class];
            own.into_iter().fold(unit.label, pair)
        });
        [phrase.label, self.sequence].into_iter().chain(sizes).chain(items).fold(0, pair)
    }

    fn describe(&self, arcs: &DraftArcs, features: &mut Features) {
        let (phrases, depth) = (&arcs.phrases, self.stack.len());
        let (tokens, phrase) = (&phrases.tokens, &phrases.units[self.phrase]);
        let [below, top] = self.pair();
        let unit = |place: usize| self.unit(arcs, place);
        let ahead =
            |skip: usize| (self.next + skip < self.children.len()).then(|| unit(self.next + skip));
        let mark_before = |place: usize| {
            let sibling = phrases.sibling(unit(place), -1).filter(|unit| unit.is_word());
            sibling
                .map(|unit| &tokens[unit.head])
                .filter(|token| token.is_punctuation)
                .map_or(0, |token| token.word)
        };
        let side = |place: usize| {
            (place.cmp(&below.place) as i8 + place.cmp(&top.place) as i8 + 2) as Value
        };
        let pairing = pair(phrase.label, pair(unit(below.place).label, unit(top.place).label));
        features.clear();
        features.add([arcs.source, phrase.label, phrases.units[phrase.parent].label, pairing]);
        features.add([pair(
            pair(phrase.label, self.sequence),
            pair(below.place as Value, top.place as Value),
        )]);
        features.add([
            side(self.rule_head(arcs)),
            self.conjunction.map_or(NO_CONJUNCTION, side),
            bucket(self.children.len() - self.next),
        ]);
        features.add(phrases.around(phrase));
        // A copula behaves differently after an expletive, and in a question.
        let earlier = tokens[..phrase.tokens.start].iter().rev().take(4);
        features.bag(earlier.filter(|token| token.traits.inverts).map(|token| token.tag));
        features.bag([phrase.function].into_iter().filter(|&function| function != 0));
        for item in [below, top] {
            let (own, token) = (unit(item.place), &tokens[unit(item.place).head]);
            features.add([
                own.label,
                token.word,
                token.tag,
                token.shape,
                token.class,
                token.suffix,
            ]);
            features.add([
                mark_before(item.first),
                if item.first < item.place {
                    tokens[unit(item.first).head].word_or_tag()
                } else {
                    0
                },
            ]);
            features.add([if item.last > item.place { unit(item.last).label } else { 0 }]);
            features.maybe((!own.is_word()).then(|| {
                [own.spine, tokens[own.tokens.start].word_or_tag(), bucket(own.tokens.len())]
            }));
            features.bag([own.function].into_iter().filter(|&function| function != 0));
        }
        features.add([pair(
            tokens[unit(below.place).head].word,
            tokens[unit(top.place).tokens.start].word,
        )]);
        features.maybe(
            depth
                .checked_sub(3)
                .map(|at| unit(self.stack[at].place))
                .map(|own| [own.label, tokens[own.head].word_or_tag(), tokens[own.head].class]),
        );
        features.maybe(ahead(0).map(|own| {
            let token = &tokens[own.head];
            [own.label, token.word, token.tag, token.shape, mark_before(self.next), own.function]
        }));
        features
            .maybe(ahead(1).map(|own| {
                [own.label, tokens[own.head].word_or_tag(), mark_before(self.next + 1)]
            }));
        features.maybe(ahead(2).map(|own| [own.label]));
        let [first, second] = [below, top].map(|item| unit(item.place));
        let (first_word, second_word) = (&tokens[first.head], &tokens[second.head]);
        features.add([
            pair(first.role as Value, second.role as Value),
            pair(first_word.word, second_word.word),
            pair(first_word.word_or_tag(), second_word.word_or_tag()),
            tokens[first.tokens.end - 1].word_or_tag(),
        ]);
        // What each has taken so far shows whether it is a whole clause or a marked noun.
        for own in [first, second] {
            let taken = arcs.some_dependents(own.head).take(5);
            features.bag(taken.map(|other| pair(arcs.top(other).label, (other < own.head).into())));
        }
    }
}
