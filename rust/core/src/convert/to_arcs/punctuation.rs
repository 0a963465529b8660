//! Attaches punctuation last, when the arcs around it are known.
//!
//! A mark can hang from three of its siblings without crossing an arc: the one whose arc passes
//! over it, and that one's dependents that end just before it and start just after it.

use smallvec::SmallVec;

use super::TEMPERATURE;
use crate::draft::{Conventions, DraftArcs, Few, bucket};
use crate::learn::{Classifier, Features, Value, argmax, pair, softmax};
use crate::{Result, interrupt};

/// The first letter of a class, which the relation follows.
pub const SIDES: [char; 3] = ['<', '^', '>'];

/// The class of a mark whose true head is none of the three. It only lowers the others' confidence.
pub const MISPLACED: &str = "^?";

/// A longer chain of siblings is not followed, so that a huge phrase stays cheap.
const MAX_CLIMB: usize = 200;

/// The marks between two neighbouring children of a phrase.
pub struct Gap {
    pub phrase: usize,
    pub marks: Few,
    /// The tokens to choose from, in the order of `SIDES`.
    pub heads: [Option<usize>; 3],
}

/// The power to which a mark takes on the doubt of the least sure arc beside it.
const NEIGHBOUR_WEIGHT: f32 = 0.3;

pub fn attach(
    punctuator: &Classifier,
    arcs: &mut DraftArcs,
    conventions: &dyn Conventions,
    features: &mut Features,
    scores: &mut Vec<f32>,
) -> Result<()> {
    let classes = punctuator.classes();
    let side = |class: &str| SIDES.iter().position(|&side| class.starts_with(side)).unwrap_or(1);
    let misplaced = punctuator.class(MISPLACED);
    let sides: SmallVec<[_; 16]> = classes.iter().map(|class| side(class)).collect();
    // Only a phrase with a mark among its children has a gap.
    let units = arcs.phrases.token_units.iter().zip(&arcs.phrases.tokens);
    let marked = units.filter(|(_, token)| token.is_punctuation);
    let mut marked: SmallVec<[_; 16]> =
        marked.map(|(&unit, _)| arcs.phrases.units[unit].parent).collect();
    marked.sort_unstable();
    marked.dedup();
    for phrase in marked {
        let mut earlier = None;
        for gap in gaps(arcs, phrase) {
            interrupt::check()?;
            // Neighbouring marks take their sides in order, or their arcs would cross.
            let mut least = 0;
            for &mark in &gap.marks {
                describe(arcs, &gap, mark, earlier, features);
                punctuator.score(features, scores);
                let is_open = [0, 1, 2].map(|at| {
                    let takes = |head| at == 1 || conventions.takes_punctuation(arcs.base(head));
                    at >= least && gap.heads[at].is_some_and(takes)
                });
                for (score, &at) in scores.iter_mut().zip(&sides) {
                    *score = if is_open[at] { *score * TEMPERATURE } else { f32::NEG_INFINITY };
                }
                softmax(scores);
                if let Some(class) = misplaced {
                    scores[class] = 0.0;
                }
                let best = Some(argmax(scores)).filter(|&class| scores[class] > 0.0);
                let (at, relation) = best
                    .map_or((least.max(1), "punct"), |class| (sides[class], &classes[class][1..]));
                let head =
                    gap.heads[at].or(gap.heads[1]).unwrap_or(arcs.phrases.units[phrase].head);
                arcs.attach(mark, head);
                arcs.label(mark, relation);
                // A mark is seldom right where the arcs around it are wrong.
                let around = gap.heads.iter().flatten().map(|&other| arcs.confidences[other]);
                let doubt = around.fold(1.0, f32::min).powf(NEIGHBOUR_WEIGHT);
                arcs.confidences[mark] = best.map_or(0.0, |class| scores[class]) * doubt;
                (least, earlier) = (at, Some((mark, head)));
            }
        }
    }
    Ok(())
}

pub fn gaps(arcs: &DraftArcs, phrase: usize) -> Vec<Gap> {
    let phrases = &arcs.phrases;
    let own = &phrases.units[phrase];
    let is_loose = |&child: &usize| phrases.is_mark(child) && phrases.units[child].head != own.head;
    if !own.children.iter().any(is_loose) {
        return Vec::new();
    }
    let runs =
        own.children.chunk_by(|a, b| is_loose(a) == is_loose(b)).filter(|run| is_loose(&run[0]));
    let gap = |run: &[usize]| {
        let marks: Few = run.iter().map(|&child| phrases.units[child].head).collect();
        let above = |at: usize| arcs.heads[at].filter(|_| at != own.head);
        // From the neighbour on one side up to the last word on that side.
        let path = |child: usize, offset| -> Few {
            let neighbour = phrases.sibling(&phrases.units[child], offset).map(|unit| unit.head);
            let step = |&at: &usize| above(at).filter(|&head| (head < marks[0]) == (at < marks[0]));
            std::iter::successors(neighbour, step).take(MAX_CLIMB).collect()
        };
        let (left, right) = (path(run[0], -1), path(run[run.len() - 1], 1));
        // The arc over the gap goes from the end of one path to a word on the other.
        let over = |from: &[usize], to: &[usize]| {
            let head = above(*from.last()?)?;
            let place = to.iter().position(|&at| at == head)?;
            Some([from.last().copied(), Some(head), to[..place].last().copied()])
        };
        let below_head = |path: &[usize]| {
            path.iter().rev().nth(1).copied().filter(|_| path.last() == Some(&own.head))
        };
        let heads = over(&left, &right)
            .or_else(|| over(&right, &left).map(|[near, head, far]| [far, head, near]))
            .unwrap_or_else(|| [below_head(&left), Some(own.head), below_head(&right)]);
        Gap { phrase, marks, heads }
    };
    runs.map(gap).collect()
}

/// `earlier` is the phrase's previous mark, and its head.
pub fn describe(
    arcs: &DraftArcs,
    gap: &Gap,
    mark: usize,
    earlier: Option<(usize, usize)>,
    features: &mut Features,
) {
    let (phrases, tokens) = (&arcs.phrases, &arcs.phrases.tokens);
    let (phrase, own) = (&phrases.units[gap.phrase], &tokens[mark]);
    let unit = &phrases.units[phrases.token_units[mark]];
    let relation = |side: usize| gap.heads[side].map_or(0, |head| arcs.relation_values[head]);
    let head_before = Value::from(gap.heads[1].is_some_and(|head| head < mark));
    features.clear();
    features.add([arcs.source, own.word, own.tag, phrase.label, head_before]);
    features.add([
        pair(own.word, pair(relation(0), head_before)),
        pair(own.word, pair(relation(2), head_before)),
    ]);
    features.add([
        pair(own.tag, pair(relation(0), relation(2))),
        Value::from(mark + 1 == tokens.len()),
    ]);
    features.add(phrases.around(unit));
    for head in gap.heads {
        features.maybe(head.map(|head| {
            let top = arcs.top(head);
            [
                arcs.relation_values[head],
                top.label,
                tokens[head].word_or_tag(),
                bucket(mark.abs_diff(head)),
                phrases.around(top)[0],
                phrases.around(top)[1],
            ]
        }));
    }
    features.maybe(earlier.map(|(other, head)| {
        let same =
            gap.heads.iter().position(|&own| own == Some(head)).map_or(3, |side| side as Value);
        [pair(tokens[other].word, same), pair(pair(tokens[other].tag, own.tag), same)]
    }));
}
