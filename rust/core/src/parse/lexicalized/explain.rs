//! A tree's probability, factor by factor.

use super::Lexicalized;
use super::estimates::Choice;
use super::events::{Event, Head, NONE, UNSEEN, events};
use crate::Result;
use crate::parse::treebank::prepare;
use crate::sentence::Sentence;
use crate::sentence::Tree;

impl Lexicalized {
    /// Calls `visit` for each factor, from the top of the tree down, with the names of the
    /// symbols that its event numbers.
    fn each_factor(
        &self,
        tree: &Tree,
        mut visit: impl FnMut(&Names, Event, Choice, f32),
    ) -> Result<()> {
        let trees = prepare([tree], &Default::default(), &self.annotation.heads)?;
        let treebank = self.annotation.binarize(&trees)?;
        let (tree, symbols) = (&treebank.trees[0], &treebank.symbols);
        let mut tags = vec!["".into(); tree.words.len()];
        treebank.tokens().for_each(|(_, at, tag)| tags[at] = symbols[tag as usize].label.clone());
        let sentence = Sentence::tagged(tree.words.clone(), Some(tags));
        let tokens = self.coarse.pcfg.counts.lexicon.tokens(&sentence, false);
        let names = Names {
            symbols: symbols.iter().map(|symbol| &*symbol.name).collect(),
            words: &tree.words,
        };
        let ids: Vec<_> =
            symbols.iter().map(|symbol| *self.ids.get(symbol).unwrap_or(&UNSEEN)).collect();
        let own = events(tree, symbols, |symbol| symbol);
        let mut both: Vec<_> =
            own.into_iter().zip(events(tree, symbols, |at| ids[at as usize])).collect();
        both.sort_by_key(|((phrase, _), _)| std::cmp::Reverse(*phrase));
        for ((_, own), (_, event)) in both {
            self.factors(event, &tokens, |choice, factor| visit(&names, own, choice, factor));
        }
        Ok(())
    }

    pub(super) fn logprob(&self, tree: &Tree) -> Result<f64> {
        let mut total = 0.0;
        self.each_factor(tree, |_, _, _, factor| total += f64::from(factor).ln())?;
        Ok(total)
    }

    pub(super) fn explain(&self, tree: &Tree) -> Result<Vec<(String, f64)>> {
        let mut factors = Vec::new();
        self.each_factor(tree, |names, event, choice, factor| {
            factors.push((names.describe(event, choice), f64::from(factor).ln()));
        })?;
        Ok(factors)
    }
}

struct Names<'a> {
    symbols: Vec<&'a str>,
    words: &'a [crate::Text],
}

impl Names<'_> {
    fn describe(&self, event: Event, choice: Choice) -> String {
        let name = |symbol: u32| self.symbols[symbol as usize];
        let phrase = |symbol, head: Head| {
            format!("{}[{}/{}]", name(symbol), self.words[head.word], name(head.tag))
        };
        let tag_or_word = |head: Head| match choice {
            Choice::Word => format!("word {} | {},", self.words[head.word], name(head.tag)),
            _ => format!("tag {} |", name(head.tag)),
        };
        match event {
            Event::Top { head } => format!("{} head of the sentence", tag_or_word(head)),
            Event::Child { parent, head, child } => {
                format!("head {} | {}", name(child), phrase(parent, head))
            }
            Event::Modifier { parent, head, distance, chosen } => {
                let side = if distance.left { "left" } else { "right" };
                let place = match distance.previous {
                    NONE => format!("next to {}", name(distance.child)),
                    previous => format!("beyond {}", name(previous)),
                };
                let verb = if distance.verb { ", past a verb" } else { "" };
                let phrase = phrase(parent, head);
                match chosen {
                    Some((symbol, own)) if choice != Choice::Symbol => {
                        format!("{} {side} {} of {phrase}", tag_or_word(own), name(symbol))
                    }
                    _ => {
                        let symbol = chosen.map_or("STOP", |chosen| name(chosen.0));
                        format!("{side} {symbol} | {phrase}, {place}{verb}")
                    }
                }
            }
        }
    }
}
