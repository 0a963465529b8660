//! Attaches the heads of each phrase's children to one another, from the bottom up.
//!
//! Each phrase is parsed by arc-standard transitions (Nivre 2004) over its children, so it ends
//! with one word whose head is outside it. The head rules' choice is one feature among many.

use smallvec::SmallVec;

use super::super::token::bucket;
use super::analysis::Analysis;
use super::conventions::Conventions;
use super::gold::Gold;
use super::skeleton::Unit;
use crate::heads::HeadRules;
use crate::learn::{Classifier, Examples, Features, Value, argmax, pair, softmax};
use crate::{Result, interrupt};

/// The classes of the attacher, in this order.
pub const MOVES: [&str; 3] = ["shift", "left", "right"];
const SHIFT: usize = 0;
/// The item below the top depends on the top.
const LEFT: usize = 1;
const RIGHT: usize = 2;

/// A child on the stack, with what it has taken so far on each side.
#[derive(Clone, Copy)]
struct Item {
    /// Its place among the children that are not punctuation.
    place: usize,
    first: usize,
    last: usize,
}

struct State<'a> {
    phrase: usize,
    children: &'a [usize],
    rule_head: usize,
    /// The labels of all children, if they are few.
    sequence: Value,
    /// Where the last conjunction is.
    conjunction: Option<usize>,
    stack: SmallVec<[Item; 8]>,
    next: usize,
}

/// What decides the moves.
pub enum Guide<'a> {
    Model(&'a Classifier, &'a Conventions<'a>),
    /// The right heads, which may disagree with the tree, and where to note the right moves.
    Gold(&'a Gold, Option<&'a mut Examples>),
}

pub fn attach(analysis: &mut Analysis, rules: &HeadRules, mut guide: Guide) -> Result<()> {
    let (mut features, mut scores, mut children) = (Features::default(), Vec::new(), Vec::new());
    for phrase in (0..analysis.skeleton.units.len()).rev() {
        let skeleton = &analysis.skeleton;
        let all = &skeleton.units[phrase].children;
        children.clear();
        children.extend(all.iter().filter(|&&child| !skeleton.is_mark(child)));
        if children.len() < 2 {
            if let Some(&only) = children.first().or(all.first()) {
                analysis.promote(phrase, only);
            }
            continue;
        }
        interrupt::check()?;
        let is_conjunction =
            |&child: &usize| matches!(&*skeleton.units[child].name, "CC" | "CONJP");
        let mut state = State {
            phrase,
            children: &children,
            rule_head: skeleton.rule_head(phrase, &children, rules),
            sequence: all.iter().take(8).map(|&child| skeleton.units[child].label).fold(0, pair),
            conjunction: children.iter().rposition(is_conjunction),
            stack: SmallVec::new(),
            next: 0,
        };
        let wanted = match guide {
            Guide::Gold(gold, _) => gold.sibling_heads(skeleton, &children, state.rule_head),
            Guide::Model(..) => Vec::new(),
        };
        let mut awaited = vec![0; wanted.len()];
        wanted.iter().flatten().for_each(|&head| awaited[head] += 1);
        while state.next < children.len() || state.stack.len() > 1 {
            let [.., below, top] = state.stack[..] else {
                state.shift();
                continue;
            };
            let [below_token, top_token] =
                [below, top].map(|item| state.unit(analysis, item.place).head);
            let can_shift = state.next < children.len();
            let chosen = match &mut guide {
                Guide::Model(classifier, conventions) => {
                    state.describe(analysis, &mut features);
                    classifier.score(&features, &mut scores);
                    let aside = |item: Item| {
                        conventions.is_aside(&analysis.skeleton, state.unit(analysis, item.place))
                    };
                    match (aside(below), aside(top)) {
                        (true, false) => scores[RIGHT] = f32::NEG_INFINITY,
                        (false, true) => scores[LEFT] = f32::NEG_INFINITY,
                        _ => {}
                    }
                    if state.unit(analysis, top.place).name == "GW" && aside(top) && !aside(below) {
                        scores[SHIFT] = f32::NEG_INFINITY;
                    }
                    // A false start depends on what replaces it.
                    if conventions.is_false_start(state.unit(analysis, below.place)) && !aside(top)
                    {
                        scores[SHIFT] = f32::NEG_INFINITY;
                    }
                    if !can_shift {
                        scores[SHIFT] = f32::NEG_INFINITY;
                    }
                    scores.iter_mut().for_each(|score| *score *= super::CAUTION);
                    softmax(&mut scores);
                    let chosen = argmax(&scores);
                    for (token, own) in [(below_token, LEFT), (top_token, RIGHT)] {
                        analysis.confidences[token] *=
                            if chosen == own { scores[own] } else { 1.0 - scores[own] };
                    }
                    chosen
                }
                Guide::Gold(gold, lessons) => {
                    let ready = |item: Item, head: Item| {
                        wanted[item.place] == Some(head.place) && awaited[item.place] == 0
                    };
                    let right =
                        [(ready(below, top), LEFT), (ready(top, below), RIGHT), (can_shift, SHIFT)];
                    let right = right.into_iter().find_map(|(fits, kind)| fits.then_some(kind));
                    if let Some((lessons, right)) = lessons.as_mut().zip(right) {
                        state.describe(analysis, &mut features);
                        lessons.add(&features, MOVES[right]);
                    }
                    // With no right move the arcs cross; the deeper word then gives way.
                    let chosen =
                        right.unwrap_or(if gold.depths[below_token] > gold.depths[top_token] {
                            LEFT
                        } else {
                            RIGHT
                        });
                    let gone = [None, Some(below), Some(top)][chosen];
                    gone.and_then(|item| wanted[item.place])
                        .into_iter()
                        .for_each(|head| awaited[head] -= 1);
                    chosen
                }
            };
            if chosen == SHIFT {
                state.shift();
                continue;
            }
            let (place, token, head) = if chosen == LEFT {
                (top.place, below_token, top_token)
            } else {
                (below.place, top_token, below_token)
            };
            state.stack.truncate(state.stack.len() - 2);
            state.stack.push(Item { place, first: below.first, last: top.last });
            analysis.attach(token, head);
            analysis.order.push(token);
        }
        analysis.promote(phrase, children[state.stack[0].place]);
    }
    Ok(())
}

impl State<'_> {
    fn shift(&mut self) {
        self.stack.push(Item { place: self.next, first: self.next, last: self.next });
        self.next += 1;
    }

    fn unit<'a>(&self, analysis: &'a Analysis, place: usize) -> &'a Unit {
        &analysis.skeleton.units[self.children[place]]
    }

    fn describe(&self, analysis: &Analysis, features: &mut Features) {
        let (skeleton, depth) = (&analysis.skeleton, self.stack.len());
        let (tokens, phrase) = (&skeleton.tokens, &skeleton.units[self.phrase]);
        let (below, top) = (self.stack[depth - 2], self.stack[depth - 1]);
        let unit = |place: usize| self.unit(analysis, place);
        let ahead =
            |skip: usize| (self.next + skip < self.children.len()).then(|| unit(self.next + skip));
        let mark_before = |place: usize| {
            let sibling = skeleton.sibling(unit(place), -1).filter(|unit| unit.is_word());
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
        features.add([analysis.source, phrase.label, skeleton.units[phrase.parent].label, pairing]);
        features.add([pair(
            pair(phrase.label, self.sequence),
            pair(below.place as Value, top.place as Value),
        )]);
        features.add([
            side(self.rule_head),
            self.conjunction.map_or(9, side),
            bucket(self.children.len() - self.next),
        ]);
        features.add(skeleton.around(phrase));
        // After `there`, and in a question, `be` behaves differently.
        let earlier = tokens[..phrase.tokens.start].iter().rev().take(4);
        features.bag(
            earlier
                .filter(|token| token.tag_name == "EX" || token.tag_name.starts_with('W'))
                .map(|token| token.tag),
        );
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
                if item.first < item.place { tokens[unit(item.first).head].gist() } else { 0 },
            ]);
            features.add([if item.last > item.place { unit(item.last).label } else { 0 }]);
            features.maybe(
                (!own.is_word()).then(|| {
                    [own.spine, tokens[own.tokens.start].gist(), bucket(own.tokens.len())]
                }),
            );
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
                .map(|own| [own.label, tokens[own.head].gist(), tokens[own.head].class]),
        );
        features.maybe(ahead(0).map(|own| {
            let token = &tokens[own.head];
            [own.label, token.word, token.tag, token.shape, mark_before(self.next), own.function]
        }));
        features.maybe(
            ahead(1).map(|own| [own.label, tokens[own.head].gist(), mark_before(self.next + 1)]),
        );
        features.maybe(ahead(2).map(|own| [own.label]));
    }
}
