//! A trained PCFG where the workbench expects a grammar.

use std::sync::Arc;

use super::Pcfg;
use crate::chart::forest::{Children, Forest, ForestGrammar, PackedForest};
use crate::chart::table::Entry;
use crate::grammar::text;
use crate::grammar::{Binarized, Grammar, SymbolId};
use crate::parse::Grammatical;
use crate::parse::lexicon::with_given_tags;
use crate::parse::treebank::{Role, with_tags};
use crate::sentence::Sentence;
use crate::sentence::{NodeId, Tree};
use crate::{Error, Result};

impl Pcfg {
    /// Rules for parsing a row of children into one phrase. A phrase or tag that is a child has a
    /// second id, after all the usual ones, so that nothing is built on top of the new phrase.
    fn one_level(&self) -> Binarized {
        let symbols = &self.counts.symbols;
        let lower = |child: &mut SymbolId| {
            child.0 +=
                if symbols[child.index()].role == Role::Part { 0 } else { symbols.len() as u32 };
        };
        let mut rules =
            Binarized { labels: vec![None; 2 * symbols.len()], ..self.binarized.clone() };
        rules.binary.iter_mut().flat_map(|rule| [&mut rule.left, &mut rule.right]).for_each(lower);
        rules.unary.iter_mut().map(|rule| &mut rule.child).for_each(lower);
        rules
    }
}

impl Grammatical for Pcfg {
    fn grammar(&self) -> &Arc<Grammar> {
        self.written.get_or_init(|| Arc::new(self.grammar()))
    }

    fn rules(&self) -> &Binarized {
        &self.binarized
    }

    fn leaves(&self, sentence: &Sentence) -> Result<Vec<Vec<(SymbolId, f64)>>> {
        Ok(self.leaves_within(sentence, self.best(sentence)?.is_none_or(|best| best.1)))
    }

    fn all_leaves(&self, sentence: &Sentence) -> Option<Vec<Vec<(SymbolId, f64)>>> {
        Some(self.leaves_within(sentence, true))
    }

    /// The best of the ways to annotate the tree. If there is none, the rule that is to blame.
    fn derivation(&self, tree: &Tree) -> Result<Vec<(String, f64)>> {
        if !tree.is_continuous() {
            return Err(Error::format(
                "a PCFG cannot derive a discontinuous tree; convert it with `to=\"ptb\"` first",
            ));
        }
        let (tree, symbols) = (with_tags(&tree.bare()?)?, &self.counts.symbols);
        let size = symbols.len() as u32;
        let leaves =
            [false, true].map(|wide| self.leaves_within(&Sentence::of(tree.words()), wide));
        let ranked = ForestGrammar::new(&self.one_level())?;
        // For each node: the symbols that it can be, by their second ids, and a phrase's forest.
        let mut options = vec![Vec::new(); tree.nodes().len()];
        let mut forests: Vec<_> = tree.nodes().map(|_| None).collect();
        for node in tree.nodes().rev().filter(|&node| !tree.is_leaf(node)) {
            let mut found = Vec::new();
            if tree.is_preterminal(node) {
                let word = tree.leaf_rank(tree.first_child(node));
                found.extend(leaves.iter().flat_map(|leaves| &leaves[word]));
            } else {
                let row: Vec<_> = tree.children(node).map(|child| options[child].clone()).collect();
                let forest = forests[node].insert(PackedForest::new(&ranked, &row)?);
                let whole =
                    forest.table.cell(0, row.len()).iter().filter(|(symbol, _)| symbol.0 < size);
                found.extend(whole.map(|(symbol, cost)| (*symbol, cost.logprob())));
            }
            for (id, logprob) in found {
                let (symbol, second) = (&symbols[id.index()], SymbolId(id.0 + size));
                let fits = symbol.role != Role::Part && symbol.label == tree.text(node);
                if fits
                    && (node != NodeId::TOP || id == self.binarized.start)
                    && options[node].iter().all(|&(known, _)| known != second)
                {
                    options[node].push((second, logprob));
                }
            }
            if options[node].is_empty() {
                return Ok(vec![(
                    text::phrase(&tree, node, tree.children(node)),
                    f64::NEG_INFINITY,
                )]);
            }
        }
        let name = |symbol: SymbolId| {
            text::symbol(Grammatical::grammar(self).symbol_name(SymbolId(symbol.0 % size)))
        };
        let whole = |node: NodeId, symbol| {
            (node, Entry { symbol, start: 0, end: tree.children(node).count() })
        };
        let (mut rules, mut pending) = (Vec::new(), vec![whole(NodeId::TOP, self.binarized.start)]);
        while let Some((node, entry @ Entry { symbol, start, end })) = pending.pop() {
            let Some(forest) = &mut forests[node] else {
                let own = options[node].iter().find(|option| option.0.0 == symbol.0 + size);
                let rule = format!("{} -> {}", name(symbol), text::word(tree.word_under(node)));
                rules.extend(own.map(|option| (rule, option.1)));
                continue;
            };
            let Some(&edge) = forest.edges(entry)?.first() else { continue };
            let children = match edge.children {
                Children::One(child) => vec![(child, start, end)],
                Children::Two(left, split, right) => {
                    vec![(left, start, split), (right, split, end)]
                }
                Children::Word | Children::Nothing => {
                    pending.extend(
                        tree.children(node)
                            .nth(start)
                            .map(|child| whole(child, SymbolId(symbol.0 - size))),
                    );
                    continue;
                }
            };
            let names: Vec<_> = children.iter().map(|child| name(child.0)).collect();
            rules.push((format!("{} -> {}", name(symbol), names.join(" ")), edge.logprob));
            pending.extend(
                children
                    .into_iter()
                    .rev()
                    .map(|(symbol, start, end)| (node, Entry { symbol, start, end })),
            );
        }
        Ok(rules)
    }

    fn finish(&self, sentence: &Sentence, tree: Tree) -> Result<Tree> {
        with_given_tags(tree, sentence)
    }
}
