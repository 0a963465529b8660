//! Rules for the decisions that were never in doubt, which spare a classifier much of its work.
//!
//! A decision's context is one hash of the few things that usually settle it, such as a word's tag
//! and the labels above it. A context that had the same answer nearly every time in training
//! becomes a rule, and then needs no features. Stored models hold the contexts' hashes.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::Value;

/// A context must have had its answer so often, and so much more often for each exception.
const LEAST: u32 = 10;
const PER_EXCEPTION: u32 = 100;

/// For some contexts, their class in a classifier.
#[derive(Default, Serialize, Deserialize)]
pub struct Rules(FxHashMap<Value, u32>);

impl Rules {
    #[inline]
    pub fn class(&self, context: Value) -> Option<usize> {
        self.0.get(&context).map(|&class| class as usize)
    }

    /// Whether each rule gives one of so many classes.
    pub fn is_sound(&self, classes: usize) -> bool {
        self.0.values().all(|&class| (class as usize) < classes)
    }
}

/// How often each context had each class.
#[derive(Default)]
pub struct RuleCounts(FxHashMap<(Value, usize), u32>);

impl RuleCounts {
    pub fn add(&mut self, context: Value, class: usize) {
        *self.0.entry((context, class)).or_default() += 1;
    }

    pub fn rules(&self) -> Rules {
        let mut totals = FxHashMap::<Value, u32>::default();
        self.0
            .iter()
            .for_each(|(&(context, _), count)| *totals.entry(context).or_default() += count);
        let sure = self.0.iter().filter(|&(&(context, _), &count)| {
            count >= (totals[&context] - count).saturating_mul(PER_EXCEPTION).saturating_add(LEAST)
        });
        Rules(sure.map(|(&(context, class), _)| (context, class as u32)).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_common_context_with_hardly_an_exception_is_a_rule() {
        let mut counts = RuleCounts::default();
        for (context, class, times) in
            [(1, 7, 30), (2, 7, 5), (3, 7, 50), (3, 8, 1), (4, 8, 1000), (4, 7, 1)]
        {
            (0..times).for_each(|_| counts.add(context, class));
        }
        let rules = counts.rules();
        assert_eq!(
            [1, 2, 3, 4].map(|context| rules.class(context)),
            [Some(7), None, None, Some(8)]
        );
    }
}
