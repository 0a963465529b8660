//! Names each arc, those of lower phrases first.

use super::Context;
use crate::draft::{Constituent, DraftArcs, bucket};
use crate::learn::{Classifier, Features, Rules, Value, argmax, pair, probability};
use crate::{Result, interrupt};

/// The answer for a word whose true head the tree rules out. It is never chosen, but it takes
/// probability from the rest, so a word's confidence is low where trees tend to be wrong.
pub const MISATTACHED: &str = "";

/// Added to the score of a wrong head, which the labeller underrates on sentences it has not seen.
const DOUBT: f32 = 1.0;

/// Gives each attached word its best relation that the scheme allows.
pub fn label(
    labeller: &Classifier,
    rules: &Rules,
    arcs: &mut DraftArcs,
    context: &Context,
    features: &mut Features,
    scores: &mut Vec<f32>,
) -> Result<()> {
    let (classes, misattached) = (labeller.classes(), labeller.class(MISATTACHED));
    let (conventions, mut doubted) = (context.conventions, Vec::new());
    for step in 0..arcs.order.len() {
        interrupt::check_at(step)?;
        let token = arcs.order[step];
        let Some(head) = arcs.heads[token] else { continue };
        if let Some(relation) = conventions.relation(arcs, token, head) {
            arcs.label(token, relation);
            continue;
        }
        let sure = rules
            .class(self::context(arcs, token, head))
            .filter(|&class| conventions.allows(arcs, token, head, &classes[class]));
        if sure.is_none() || context.confidences {
            describe(arcs, token, head, features);
            labeller.score(features, scores);
        }
        if context.confidences {
            doubted.clone_from(scores);
            misattached.into_iter().for_each(|class| doubted[class] += DOUBT);
        }
        let favourite = sure.unwrap_or_else(|| argmax(scores));
        conventions.make_room_for(arcs, token, &classes[favourite]);
        let is_allowed =
            |name: &str| name != MISATTACHED && conventions.allows(arcs, token, head, name);
        let mut best = Some(favourite);
        while let Some(class) = best.filter(|&class| sure.is_none() && !is_allowed(&classes[class]))
        {
            scores[class] = f32::NEG_INFINITY;
            best = Some(argmax(scores)).filter(|&next| scores[next].is_finite());
        }
        if context.confidences {
            arcs.confidences[token] *= best.map_or(0.0, |class| probability(&mut doubted, class));
        }
        let name = best.map_or("dep", |class| &classes[class]);
        arcs.label(token, conventions.refined(arcs, head, name));
    }
    arcs.label(arcs.root, "root");
    Ok(())
}

/// The child of a phrase that holds the head, and its place.
fn partner<'a>(
    arcs: &'a DraftArcs,
    phrase: &'a Constituent,
    head: usize,
) -> (&'a Constituent, usize) {
    let units = &arcs.phrases.units;
    let place = phrase.children.partition_point(|&child| units[child].tokens.end <= head);
    (phrase.children.get(place).map_or(phrase, |&child| &units[child]), place)
}

/// What usually settles a relation: the two words' kinds, and the labels on the path between them.
pub fn context(arcs: &DraftArcs, token: usize, head: usize) -> Value {
    let (own, above) = (&arcs.phrases.tokens[token], &arcs.phrases.tokens[head]);
    let unit = arcs.top(token);
    let phrase = &arcs.phrases.units[unit.parent];
    let marks = [token < head, arcs.settled.contains(&token)].map(Value::from);
    let words = [own.word_or_tag(), own.class, above.class];
    let path = [unit.spine, unit.function, unit.role as Value, partner(arcs, phrase, head).0.spine];
    marks.into_iter().chain(words).chain(path).fold(phrase.label, pair)
}

/// Conjunctions are looked for this many siblings back, and twice as many ahead.
const NEARBY: usize = 12;

pub fn describe(arcs: &DraftArcs, token: usize, head: usize, features: &mut Features) {
    let (phrases, tokens) = (&arcs.phrases, &arcs.phrases.tokens);
    let (own, above) = (&tokens[token], &tokens[head]);
    let unit = arcs.top(token);
    let phrase = &phrases.units[unit.parent];
    let (partner, place) = partner(arcs, phrase, head);
    let before = Value::from(token < head);
    let meeting = pair(pair(phrase.label, before), pair(unit.label, partner.label));
    features.clear();
    features.add([arcs.source, own.word, own.tag, own.suffix, own.shape, own.class]);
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
        phrases.units[phrase.parent].label,
    ]);
    features.add([
        arcs.top(head).spine,
        arcs.top(head).label,
        pair(before, bucket(unit.rank.abs_diff(place))),
    ]);
    features.add([
        pair(before, bucket(token.abs_diff(head))),
        pair(own.word_or_tag(), above.word_or_tag()),
    ]);
    features.add([
        pair(above.word, unit.label),
        pair(above.word, tokens[unit.tokens.start].word_or_tag()),
    ]);
    features.add(phrases.around(unit));
    for annotation in [unit.function, unit.traces, phrase.function, phrase.traces, partner.traces] {
        features.bag([annotation].into_iter().filter(|&annotation| annotation != 0));
    }
    for offset in [-1, 1] {
        features.maybe(
            phrases
                .sibling(unit, offset)
                .map(|next| [next.label, tokens[next.head].word_or_tag(), tokens[next.head].class]),
        );
        features.maybe(phrases.sibling(unit, 2 * offset).map(|next| [next.label]));
    }
    let is_conjunction = |&&child: &&usize| phrases.units[child].is_conjunction;
    let end = phrase.children.len().min(unit.rank + 2 * NEARBY);
    let nearby = &phrase.children[unit.rank.saturating_sub(NEARBY)..end];
    features.bag(nearby.iter().filter(is_conjunction).take(2).map(|&child| {
        let rank = phrases.units[child].rank;
        pair((rank < unit.rank).into(), (rank < place).into())
    }));
    let outer = arcs.top(head);
    features.maybe(arcs.heads[head].map(|higher| {
        [
            tokens[higher].word,
            pair(tokens[higher].tag, (higher < head).into()),
            phrases.units[outer.parent].label,
            phrases.around(outer)[0],
        ]
    }));
    let below = arcs.some_dependents(token);
    features
        .bag(below.clone().map(|other| pair(arcs.relation_values[other], (other < token).into())));
    features.bag(
        below
            .filter(|&other| tokens[other].traits.is_closed)
            .map(|other| pair(arcs.relation_values[other], tokens[other].word)),
    );
    let beside = arcs.some_dependents(head).filter(|&other| other != token);
    let kind = |other: usize| match arcs.relation_values[other] {
        0 => arcs.top(other).label,
        relation => relation,
    };
    let place_of = |other: usize| Value::from(other < head) + 2 * Value::from(other < token);
    features.bag(beside.clone().map(|other| pair(kind(other), place_of(other))));
    features.bag(
        beside
            .filter(|&other| tokens[other].traits.is_closed)
            .map(|other| pair(tokens[other].word, place_of(other))),
    );
    let frame = phrases.tag_set.verb_frame(above.word);
    let role = pair(unit.role as Value, arcs.settled.contains(&token).into());
    features.add([
        role,
        pair(role, own.word_or_tag()),
        pair(frame, unit.label),
        pair(frame, own.class),
    ]);
}
