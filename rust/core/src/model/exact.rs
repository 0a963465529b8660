//! Exact parsing with a user's grammar, in the grammar's own symbols.

use std::sync::Arc;

use super::{Parse, Parser};
use crate::chart::viterbi::Viterbi;
use crate::error::{Kind, quoted};
use crate::grammar::{Binarized, Grammar, SymbolId};
use crate::record::Sentence;
use crate::{Error, Result};

pub struct ExactParser {
    grammar: Arc<Grammar>,
    binarized: Binarized,
    viterbi: Viterbi,
    ignore_case: bool,
}

impl ExactParser {
    pub fn new(grammar: Arc<Grammar>, ignore_case: bool) -> Self {
        let binarized = Binarized::new(&grammar);
        Self { viterbi: Viterbi::new(&binarized), grammar, binarized, ignore_case }
    }

    fn leaves(&self, sentence: &Sentence) -> Result<Vec<Vec<(SymbolId, f64)>>> {
        let words = &self.grammar.words;
        let leaves = |(index, word): (usize, &crate::Text)| {
            let folded = || words.id(&word.to_lowercase()).filter(|_| self.ignore_case);
            let id = words.id(word).or_else(folded).ok_or_else(|| {
                let cause = format!(
                    "no parse: word {}, {}, is not in the grammar",
                    index + 1,
                    quoted(word)
                );
                Error::new(Kind::NoParse, cause)
            })?;
            Ok(self.binarized.lexicon[id as usize].clone())
        };
        sentence.words.iter().enumerate().map(leaves).collect()
    }
}

impl Parser for ExactParser {
    fn parse(&self, sentence: &Sentence) -> Result<Parse> {
        let best = self.viterbi.parse(&sentence.words, &self.leaves(sentence)?)?;
        best.map(|(tree, logprob)| Parse::new(tree, logprob)).ok_or_else(|| {
            let start = self.grammar.symbol_name(self.grammar.start);
            Error::new(
                Kind::NoParse,
                format!("no parse: all words are known, but no {start} covers them"),
            )
        })
    }

    fn kbest(&self, sentence: &Sentence, _: usize) -> Result<Vec<Parse>> {
        self.parse(sentence).map(|best| vec![best])
    }
}
