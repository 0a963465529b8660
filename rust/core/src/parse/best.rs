//! What every parser's k best trees may cost.

use super::{Parse, Parser};
use crate::chart::semiring::Count;
use crate::chart::table::Leaves;
use crate::chart::values::count;
use crate::error::Kind;
use crate::grammar::Binarized;
use crate::memory::Budget;
use crate::sentence::Sentence;
use crate::{Error, Result};

/// Takes each parse as it is found. Its error ends the search.
pub type Sink<'a> = &'a mut dyn FnMut(Parse) -> Result<()>;

/// No sentence gets more of its best trees. A larger `k` is fine for one that has no more.
pub const MOST_TREES: usize = 1_000_000;
/// The most words in all the trees that a parser makes before it gives any.
const MOST_HELD_WORDS: usize = 1_000_000;
/// About what a node takes in a list of parses, with its share of the record around it.
const NODE_BYTES: usize = 160;
/// A word, its tag, and about one phrase.
const NODES_PER_WORD: usize = 3;

fn budget() -> Budget {
    Budget::new("this sentence's list of trees", "lower `k`")
}

fn too_many(k: usize, most: usize) -> Error {
    let cause = format!("{k} trees of this sentence are too many; lower `k` to {most} or less");
    Error::new(Kind::Limit, cause)
}

/// Fails if a parser that makes all its trees before it gives any could not hold them.
pub fn afford_list(sentence: &Sentence, k: usize) -> Result<()> {
    let words = sentence.words.len().max(1);
    let most = (MOST_HELD_WORDS / words).max(1);
    if k > most {
        return Err(too_many(k, most));
    }
    budget().spend(k * words * NODES_PER_WORD * NODE_BYTES)
}

/// Fails if both `k` and the number of derivations are past the limit.
pub fn check_count(rules: &Binarized, leaves: &Leaves, k: usize) -> Result<()> {
    if k > MOST_TREES && count(rules, leaves)? > Count::Finite(MOST_TREES.into()) {
        return Err(too_many(k, MOST_TREES));
    }
    Ok(())
}

/// All that [`Parser::each_best`] gives, if there is room for it.
pub fn listed(parser: &dyn Parser, sentence: &Sentence, k: usize) -> Result<Vec<Parse>> {
    let (mut parses, mut budget) = (Vec::new(), budget());
    parser.each_best(sentence, k, &mut |parse| {
        budget.spend(parse.tree.nodes().len() * NODE_BYTES)?;
        parses.push(parse);
        Ok(())
    })?;
    Ok(parses)
}
