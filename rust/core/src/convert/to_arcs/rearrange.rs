//! Rearranges the tree before its words are attached, wherever the scheme's arcs leave a phrase by
//! more than one word.
//!
//! A displaced phrase is put back at its trace, and the subject of a small or non-finite clause is
//! raised to the verb above. Those phrases then stand like any others, so the classifiers need no
//! examples of their own for them. Whether each change is made is itself learned.

use super::super::deep::{Restorer, given_empties};
use crate::draft::{
    Antecedent, Conventions, DraftTree, EXTRAPOSED, Empty, FRONTED, Gap, Role, Token, bucket,
};
use crate::learn::{Features, Value, pair, value};
use crate::{Result, Text};

/// What may be decided of a change: to make it, not to, or to make the phrase head its clause.
pub const DECISIONS: [&str; 3] = ["make", "skip", "head"];
pub const MAKE: usize = 0;
pub const SKIP: usize = 1;
pub const HEAD: usize = 2;

/// The most changes that are made to one sentence. Each may cost a walk up the tree.
const MAX_CHANGES: usize = 64;

pub struct Change {
    pub unit: usize,
    /// Where the unit goes.
    pub gap: Gap,
    /// The kind of its trace, or nothing for a subject that is raised.
    pub kind: Text,
    /// Whether the tree itself has the trace.
    pub is_given: bool,
}

/// The traces to follow: the tree's own, or else those that the restorer finds.
fn traces(
    phrases: &DraftTree,
    is_annotated: bool,
    restorer: Option<&Restorer>,
) -> Result<(Vec<Empty>, bool)> {
    match restorer {
        _ if is_annotated && phrases.source.has_traces() => Ok((given_empties(phrases), true)),
        Some(restorer) => Ok((restorer.movement(phrases)?, false)),
        None => Ok((Vec::new(), false)),
    }
}

/// `restorer` is given where traces are to be restored and subjects raised.
pub fn changes(
    phrases: &DraftTree,
    conventions: &dyn Conventions,
    is_annotated: bool,
    restorer: Option<&Restorer>,
) -> Result<Vec<Change>> {
    if !conventions.follows_traces() {
        return Ok(Vec::new());
    }
    let (traces, is_given) = traces(phrases, is_annotated, restorer)?;
    let mut changes = Vec::<Change>::new();
    for trace in traces.iter().take(16 * MAX_CHANGES) {
        let Some(Antecedent::Phrase(unit)) = trace.antecedent else { continue };
        let is_wh = phrases.tag_set.without_wh(&phrases.units[unit].name).is_some();
        let is_followed = match trace.kind() {
            // A quotation, or a topic in its own clause, already depends on the right word.
            FRONTED => is_wh || clauses_between(phrases, unit, trace.gap) > 1,
            kind => kind == EXTRAPOSED,
        };
        // Of the traces in several conjuncts, the first counts.
        if is_followed && !changes.iter().any(|change| change.unit == unit) {
            changes.push(Change { unit, gap: trace.gap, kind: trace.kind().into(), is_given });
        }
    }
    changes.truncate(MAX_CHANGES);
    Ok(changes)
}

/// How many runs of like labels lie on the way down from a phrase's parent to the gap.
fn clauses_between(phrases: &DraftTree, unit: usize, gap: Gap) -> usize {
    let top = phrases.units[unit].parent;
    let way = std::iter::once(gap.parent).chain(phrases.ancestors(gap.parent)).take(32);
    let labels: Vec<_> =
        way.take_while(|&at| at != top).map(|at| phrases.units[at].label).collect();
    labels.chunk_by(PartialEq::eq).count()
}

/// The subjects that may be raised. They are looked for once displaced phrases are back.
pub fn raisings(phrases: &DraftTree, conventions: &dyn Conventions) -> Vec<Change> {
    let change = |unit: usize| {
        let clause = &phrases.units[phrases.units[unit].parent];
        Change {
            unit,
            gap: Gap { parent: clause.parent, at: clause.rank },
            kind: Text::default(),
            is_given: false,
        }
    };
    conventions.raisable_subjects(phrases).into_iter().map(change).collect()
}

/// Makes the changes, each with its decision. Gives whether the draft must be renumbered.
pub fn apply(phrases: &mut DraftTree, changes: &[Change], decisions: &[usize]) -> bool {
    let next = |gap: Gap| phrases.units[gap.parent].children.get(gap.at).copied();
    let places: Vec<_> = changes.iter().map(|change| next(change.gap)).collect();
    let mut is_changed = false;
    for ((change, next), &decision) in changes.iter().zip(places).zip(decisions) {
        let Change { unit, gap, .. } = *change;
        let own = &phrases.units[unit];
        if decision == HEAD {
            phrases.units[unit].role = Role::FreeRelative;
        } else if decision == MAKE && change.kind.is_empty() {
            let clause = own.parent;
            phrases.move_before(unit, gap.parent, next);
            (phrases.units[unit].role, phrases.units[clause].role) =
                (Role::Raised, Role::Complement);
            is_changed = true;
        } else if decision == MAKE && !phrases.is_within(gap.parent, unit) {
            put_back(phrases, unit, gap, next);
            is_changed = true;
        }
    }
    is_changed
}

fn put_back(phrases: &mut DraftTree, unit: usize, gap: Gap, next: Option<usize>) {
    let own = &phrases.units[unit];
    let name = phrases.tag_set.without_wh(&own.name).map(Text::from);
    let host = &phrases.units[gap.parent];
    let is_flat = next.is_none()
        && host.children.len() > 1
        && host.children.iter().all(|&child| phrases.units[child].is_word());
    if name.is_none() && is_flat {
        // A modifier is adjoined to a flat phrase.
        let (count, label) = (host.children.len(), host.name.clone());
        phrases.wrap(gap.parent, 0..count, &label);
    }
    phrases.move_before(unit, gap.parent, next);
    phrases.units[unit].role = Role::Moved;
    if let Some(name) = name {
        phrases.rename(unit, &name);
    }
}

/// The decision that the right arcs call for. `heads` and `relations` are by token.
pub fn right_decision(
    phrases: &DraftTree,
    change: &Change,
    conventions: &dyn Conventions,
    heads: &[Option<usize>],
    relations: &[&str],
) -> usize {
    let (own, there) = (&phrases.units[change.unit], &phrases.units[change.gap.parent].tokens);
    let around = &phrases.units[own.parent].tokens;
    let words = own.tokens.clone().filter(|&at| !phrases.tokens[at].is_punctuation);
    let mut outside = words
        .map(|at| heads[at])
        .filter(|head| head.is_none_or(|head| !own.tokens.contains(&head)));
    let head = outside.next().flatten();
    let hangs_from_it = |at: &usize| {
        !own.tokens.contains(at) && heads[*at].is_some_and(|head| own.tokens.contains(&head))
    };
    let is_in = |span: &std::ops::Range<usize>| head.is_some_and(|head| span.contains(&head));
    if change.kind.is_empty() {
        return if is_in(there) && !is_in(around) { MAKE } else { SKIP };
    }
    if change.kind == FRONTED
        && around
            .clone()
            .filter(hangs_from_it)
            .any(|at| conventions.is_modifying_clause(relations[at]))
    {
        HEAD
    } else if is_in(there) || there.clone().any(|at| hangs_from_it(&at)) {
        MAKE
    } else {
        SKIP
    }
}

pub fn describe(phrases: &DraftTree, change: &Change, source: Value, features: &mut Features) {
    let own = &phrases.units[change.unit];
    let (clause, there) = (&phrases.units[own.parent], &phrases.units[change.gap.parent]);
    let above = &phrases.units[clause.parent];
    let kind = pair(value(&change.kind), own.label);
    let lexical = |token: &Token| {
        [token.word, token.tag, token.class, phrases.tag_set.verb_frame(token.word)]
    };
    let labels =
        |unit: usize| phrases.names(unit).take(6).map(value).fold(phrases.units[unit].label, pair);
    let first = phrases.first_token(change.unit);
    features.clear();
    features.add([
        source,
        kind,
        change.is_given.into(),
        pair(kind, first.word),
        bucket(own.tokens.len()),
    ]);
    features.add([
        labels(own.parent),
        labels(clause.parent),
        pair(labels(change.gap.parent), change.gap.at as Value),
    ]);
    features.add([
        pair(kind, above.label),
        pair(first.word, above.label),
        phrases.units[above.parent].label,
        there.label,
    ]);
    features.add([
        clause.function,
        bucket(clauses_between(phrases, change.unit, change.gap)),
        bucket(clause.rank),
    ]);
    features.add(phrases.around(clause));
    features.add([phrases.rule_word(change.unit).word_or_tag()]);
    // The words before the clause hold the verb or preposition that takes it.
    let earlier = phrases.tokens[..clause.tokens.start].iter().rev().take(8);
    let verb = earlier.clone().find(|token| token.traits.is_verb);
    features.maybe(verb.map(lexical));
    features.maybe(verb.map(|verb| {
        [
            pair(kind, verb.word),
            pair(first.word, lexical(verb)[3]),
            pair(above.label, lexical(verb)[3]),
        ]
    }));
    features.bag(earlier.take(2).map(|token| token.word));
    features.add(lexical(phrases.first_token(change.gap.parent)));
    let after = phrases.tokens[own.tokens.end..clause.tokens.end].iter().take(2);
    features.bag(after.map(|token| pair(kind, token.word_or_tag())));
    features.add([phrases.tokens[clause.tokens.end - 1].word_or_tag()]);
}

/// The decision that the scheme's guidelines make by themselves, if they do.
pub fn stated_decision(
    phrases: &DraftTree,
    change: &Change,
    conventions: &dyn Conventions,
) -> Option<usize> {
    match &*change.kind {
        FRONTED => conventions
            .heads_its_clause(phrases, change.unit)
            .map(|heads| if heads { HEAD } else { MAKE }),
        EXTRAPOSED => Some(MAKE)
            .filter(|_| change.is_given || phrases.tag_set.is_extraposed(phrases, change.unit)),
        _ => conventions.must_raise(phrases, change.unit).then_some(MAKE),
    }
}
