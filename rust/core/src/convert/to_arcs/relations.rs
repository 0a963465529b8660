//! Names each arc, those of lower phrases first.

use super::super::token::bucket;
use super::analysis::Analysis;
use crate::learn::{Features, Value, pair};

/// The answer for a word whose true head the tree rules out. It is never chosen, but it takes
/// probability from the rest, so a word's confidence is low where trees tend to be wrong.
pub const MISATTACHED: &str = "";

pub fn describe(analysis: &Analysis, token: usize, head: usize, features: &mut Features) {
    let (skeleton, tokens) = (&analysis.skeleton, &analysis.skeleton.tokens);
    let (own, above) = (&tokens[token], &tokens[head]);
    let unit = analysis.top(token);
    let phrase = &skeleton.units[unit.parent];
    let place = phrase.children.partition_point(|&child| skeleton.units[child].tokens.end <= head);
    let partner = phrase.children.get(place).map_or(phrase, |&child| &skeleton.units[child]);
    let before = Value::from(token < head);
    let meeting = pair(pair(phrase.label, before), pair(unit.label, partner.label));
    features.clear();
    features.add([analysis.source, own.word, own.tag, own.suffix, own.shape, own.class]);
    features.add([
        unit.label,
        unit.spine,
        tokens[unit.tokens.start].word,
        bucket(unit.tokens.len()),
    ]);
    features.add([above.word, above.tag, above.shape, above.class, above.suffix]);
    features.add([
        meeting,
        pair(phrase.label, before),
        partner.label,
        skeleton.units[phrase.parent].label,
    ]);
    features.add([
        analysis.top(head).spine,
        analysis.top(head).label,
        pair(before, bucket(unit.rank.abs_diff(place))),
    ]);
    features.add([pair(before, bucket(token.abs_diff(head))), pair(own.gist(), above.gist())]);
    features
        .add([pair(above.word, unit.label), pair(above.word, tokens[unit.tokens.start].gist())]);
    features.add(skeleton.around(unit));
    for annotation in [unit.function, unit.traces, phrase.function, phrase.traces, partner.traces] {
        features.bag([annotation].into_iter().filter(|&annotation| annotation != 0));
    }
    for offset in [-1, 1] {
        features.maybe(
            skeleton
                .sibling(unit, offset)
                .map(|next| [next.label, tokens[next.head].gist(), tokens[next.head].class]),
        );
        features.maybe(skeleton.sibling(unit, 2 * offset).map(|next| [next.label]));
    }
    let is_conjunction = |&&child: &&usize| matches!(&*skeleton.units[child].name, "CC" | "CONJP");
    let nearby =
        &phrase.children[unit.rank.saturating_sub(12)..phrase.children.len().min(unit.rank + 24)];
    features.bag(nearby.iter().filter(is_conjunction).take(2).map(|&child| {
        let rank = skeleton.units[child].rank;
        pair((rank < unit.rank).into(), (rank < place).into())
    }));
    let outer = analysis.top(head);
    features.maybe(analysis.heads[head].map(|higher| {
        [
            tokens[higher].word,
            pair(tokens[higher].tag, (higher < head).into()),
            skeleton.units[outer.parent].label,
            skeleton.around(outer)[0],
        ]
    }));
    let below = analysis.some_dependents(token);
    features.bag(
        below.clone().map(|other| pair(analysis.relation_values[other], (other < token).into())),
    );
    features.bag(
        below
            .filter(|&other| tokens[other].is_closed)
            .map(|other| pair(analysis.relation_values[other], tokens[other].word)),
    );
    let beside = analysis.some_dependents(head).filter(|&other| other != token);
    let kind = |other: usize| match analysis.relation_values[other] {
        0 => analysis.top(other).label,
        relation => relation,
    };
    let place_of = |other: usize| Value::from(other < head) + 2 * Value::from(other < token);
    features.bag(beside.clone().map(|other| pair(kind(other), place_of(other))));
    features.bag(
        beside
            .filter(|&other| tokens[other].is_closed)
            .map(|other| pair(tokens[other].word, place_of(other))),
    );
}
