//! Parses a sentence with constraints, for a parser that does not take them all itself.
//!
//! A grammar meets given phrases exactly, in [`Bracketed`]. It knows nothing of arcs, so for given
//! arcs its trees are tried in order until one implies them.

use std::sync::{Arc, OnceLock};

use super::arcs::impose;
use super::joint::ToUd;
use crate::parse::bracketed::Bracketed;
use crate::parse::{Parse, Parser, made_once};
use crate::sentence::{Language, Sentence};
use crate::{Error, Result};

/// How many trees are tried for given arcs, besides those that are asked for.
const TRIES: usize = 2000;

pub struct Steered {
    parser: Arc<dyn Parser>,
    pub to_ud: Option<ToUd>,
    bracketed: OnceLock<Bracketed>,
}

impl Steered {
    pub(super) fn new(parser: Arc<dyn Parser>, to_ud: Option<ToUd>) -> Self {
        Self { parser, to_ud, bracketed: OnceLock::new() }
    }

    fn trees(&self, sentence: &Sentence, k: usize) -> Result<Vec<Parse>> {
        if self.parser.takes_brackets() || sentence.constraints.brackets.is_empty() {
            return self.parser.kbest(sentence, k);
        }
        let cause = "this kind of model takes no constraints; use a neural model or a PCFG";
        let grammar = self.parser.grammatical().ok_or_else(|| Error::usage(cause))?;
        made_once(&self.bracketed, || Bracketed::new(grammar.rules()))?.kbest(grammar, sentence, k)
    }
}

impl Parser for Steered {
    fn parse(&self, sentence: &Sentence) -> Result<Parse> {
        Ok(self.kbest(sentence, 1)?.swap_remove(0))
    }

    fn kbest(&self, sentence: &Sentence, k: usize) -> Result<Vec<Parse>> {
        let given = &sentence.constraints.arcs;
        if given.is_empty() {
            return self.trees(sentence, k);
        }
        let cause = "this model's trees cannot be converted to UD, so it takes no arcs; give spans";
        let to_ud = self.to_ud.as_ref().ok_or_else(|| Error::usage(cause))?;
        let (mut found, mut was_met) = (Vec::new(), vec![false; given.len()]);
        for more in [TRIES / 100, TRIES] {
            found.clear();
            for parse in self.trees(sentence, k.saturating_add(more))? {
                let mut arcs = to_ud.arcs(&[&parse.tree])?.swap_remove(0);
                let met = given.iter().map(|arc| arcs.words[arc.dependent].head == arc.head);
                was_met.iter_mut().zip(met.clone()).for_each(|(was, is)| *was |= is);
                if met.clone().all(|is_met| is_met) {
                    impose(&mut arcs, sentence)?;
                    found.push(Parse { arcs: Some(arcs), ..parse });
                }
                if found.len() == k {
                    return Ok(found);
                }
            }
        }
        if !found.is_empty() {
            return Ok(found);
        }
        let is_blamed = |at: &usize| !was_met[*at] || was_met.iter().all(|&was| was);
        let arcs = (0..given.len()).filter(is_blamed).map(|at| given[at].shown(&sentence.words));
        let brackets = sentence.constraints.brackets.iter().map(|own| own.shown(&sentence.words));
        Err(Error::usage(format!(
            "none of the model's {TRIES} best trees has {}; remove a constraint, or give the phrase \
             that the arc needs",
            arcs.chain(brackets).collect::<Vec<_>>().join(" and ")
        )))
    }

    fn language(&self, given: Option<&str>) -> Language {
        self.parser.language(given)
    }
}
