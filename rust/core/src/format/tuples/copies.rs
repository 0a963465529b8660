//! Takes out the copies of words, such as `ordered-2'`, which are an enhanced graph's empty nodes.
//!
//! As in basic UD, one of a copy's dependents takes its place, and the others become orphans.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Group, Tuple};
use crate::sentence::scheme::base_of;
use crate::{Error, Result};

/// Each prime adds this to a word's number, which has at most nine digits.
const PRIME: usize = 1_000_000_000;

/// UD's order of the dependents that may take the place of a missing predicate.
const PROMOTED: [&str; 11] = [
    "nsubj",
    "obj",
    "iobj",
    "obl",
    "advmod",
    "csubj",
    "xcomp",
    "ccomp",
    "advcl",
    "dislocated",
    "vocative",
];
/// The dependents that keep their relation under the promoted one.
const KEPT: [&str; 8] = ["cc", "punct", "mark", "case", "conj", "parataxis", "discourse", "acl"];

pub fn numbered(word: usize, primes: usize) -> usize {
    primes.saturating_mul(PRIME).saturating_add(word)
}

pub fn original(number: usize) -> usize {
    number % PRIME
}

/// The place of a dependent among those that may be promoted. Function words have none.
fn rank(tuple: &Tuple) -> Option<(usize, usize)> {
    let base = base_of(&tuple.relation);
    let place = PROMOTED.iter().position(|name| *name == base).unwrap_or(PROMOTED.len());
    (!KEPT.contains(&base)).then_some((place, tuple.dependent.0))
}

pub(super) fn remove(Group { tuples, words }: &mut Group) -> Result<()> {
    let copies = words.extract_if(|&number, _| number >= PRIME);
    let mut below: BTreeMap<_, _> = copies.map(|(number, _)| (number, Vec::new())).collect();
    if below.is_empty() {
        return Ok(());
    }
    let arcs: FxHashSet<_> = tuples.iter().map(|tuple| (tuple.head.0, tuple.dependent.0)).collect();
    for tuple in tuples.extract_if(.., |tuple| tuple.head.0 >= PRIME) {
        // What the copy shares with its original stays there.
        if !arcs.contains(&(original(tuple.head.0), tuple.dependent.0)) {
            below.entry(tuple.head.0).or_default().push(tuple);
        }
    }
    let mut places = FxHashMap::default();
    for (copy, own) in below {
        let remnants =
            own.iter().filter(|tuple| tuple.dependent.0 < PRIME && rank(tuple).is_some());
        // CoreNLP also copies a verb for one conjoined preposition, and that is no gapping.
        let first =
            remnants.clone().min_by_key(|tuple| rank(tuple)).filter(|_| remnants.count() > 1);
        let promoted = first.map(|tuple| tuple.dependent.clone()).ok_or_else(|| {
            Error::format(format!(
                "these are collapsed dependencies with a copy of word {}, which a tree cannot \
                 hold; export basic dependencies",
                original(copy)
            ))
        })?;
        for tuple in own.into_iter().filter(|tuple| tuple.dependent != promoted) {
            let relation = if rank(&tuple).is_some() { "orphan".into() } else { tuple.relation };
            tuples.push(Tuple { relation, head: promoted.clone(), dependent: tuple.dependent });
        }
        places.insert(copy, promoted);
    }
    for tuple in tuples.iter_mut() {
        if let Some(promoted) = places.get(&tuple.dependent.0) {
            tuple.dependent = promoted.clone();
        }
    }
    tuples.retain(|tuple| tuple.head != tuple.dependent);
    Ok(())
}
