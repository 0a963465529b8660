//! The rules that trees use: to estimate a grammar, or to find a tree's probability.

use rustc_hash::FxHashMap;

use super::{Grammar, Item, Rule, SymbolId, WordId};
use crate::grammar::text;
use crate::sentence::{NodeId, Tree, label};
use crate::{Error, Result};

/// The phrases that stand for rules, in pre-order. A trace is nothing, so its parent may be empty.
fn phrases(tree: &Tree) -> Result<impl Iterator<Item = NodeId> + '_> {
    if !tree.is_continuous() {
        return Err(Error::format(
            "a context-free grammar cannot derive a discontinuous tree; convert it with `to=\"ptb\"` first",
        ));
    }
    Ok(tree.nodes().filter(|&node| !tree.is_leaf(node) && !is_nothing(tree, node)))
}

fn is_nothing(tree: &Tree, node: NodeId) -> bool {
    tree.is_preterminal(node) && tree.is_trace(tree.first_child(node))
}

fn children(tree: &Tree, node: NodeId) -> impl Iterator<Item = NodeId> + '_ {
    tree.children(node).filter(|&child| !is_nothing(tree, child))
}

/// Counts the rules in trees.
#[derive(Default)]
pub struct Induction {
    grammar: Grammar,
    counts: FxHashMap<(SymbolId, Vec<Item>), u64>,
    tops: FxHashMap<SymbolId, u64>,
}

impl Induction {
    fn symbol(&mut self, name: &str) -> SymbolId {
        SymbolId(self.grammar.symbols.add(if name.is_empty() { label::ROOT } else { name }))
    }

    pub fn add(&mut self, tree: &Tree) -> Result<()> {
        for node in phrases(tree)? {
            let parent = self.symbol(tree.text(node));
            let items = children(tree, node).map(|child| match tree.is_leaf(child) {
                true => Item::Word(WordId(self.grammar.words.add(tree.text(child)))),
                false => Item::Symbol(self.symbol(tree.text(child))),
            });
            let rule = (parent, items.collect());
            *self.counts.entry(rule).or_default() += 1;
            if node == NodeId::TOP {
                *self.tops.entry(parent).or_default() += 1;
            }
        }
        Ok(())
    }

    /// The maximum-likelihood grammar. If the trees' tops differ, `ROOT` is put above them.
    pub fn finish(mut self) -> Result<Grammar> {
        let tops: Vec<_> = self.tops.drain().collect();
        let start = match tops[..] {
            [] => return Err(Error::usage("there are no trees to induce a grammar from")),
            [(only, _)] => only,
            _ => self.symbol(label::ROOT),
        };
        for (top, count) in tops.into_iter().filter(|&(top, _)| top != start) {
            *self.counts.entry((start, vec![Item::Symbol(top)])).or_default() += count;
        }
        let mut totals = vec![0; self.grammar.symbols.all().len()];
        let mut counts: Vec<_> = self.counts.into_iter().collect();
        counts.iter().for_each(|((parent, _), count)| totals[parent.index()] += count);
        counts.sort_unstable_by(|((a, first), m), ((b, second), n)| {
            (*a != start, a, n, first).cmp(&(*b != start, b, m, second))
        });
        let rules = counts.into_iter().map(|((parent, children), count)| Rule {
            parent,
            children,
            probability: count as f64 / totals[parent.index()] as f64,
        });
        Ok(Grammar { rules: rules.collect(), start, probabilistic: true, ..self.grammar })
    }
}

/// One phrase of a tree, as a rule.
pub struct Use {
    pub text: String,
    /// Its place among the grammar's rules, if it is one of them.
    pub rule: Option<usize>,
}

impl Grammar {
    /// The tree's rules in pre-order. A wrapper such as `ROOT` is passed over if the grammar lacks it.
    pub fn uses_in(&self, tree: &Tree) -> Result<Vec<Use>> {
        let places: FxHashMap<_, _> = self
            .rules
            .iter()
            .enumerate()
            .map(|(at, rule)| ((rule.parent, &rule.children[..]), at))
            .collect();
        let symbol = |node| self.symbols.id(tree.text(node)).map(SymbolId);
        let item = |node| match tree.is_leaf(node) {
            true => self.words.id(tree.text(node)).map(|id| Item::Word(WordId(id))),
            false => symbol(node).map(Item::Symbol),
        };
        let wrapped = label::is_wrapper(tree.text(NodeId::TOP))
            && symbol(NodeId::TOP).is_none()
            && tree.children(NodeId::TOP).count() == 1
            && !tree.is_preterminal(NodeId::TOP);
        let uses = phrases(tree)?.skip(wrapped.into()).map(|node| {
            let text = text::phrase(tree, node, children(tree, node));
            let items: Option<Vec<_>> = children(tree, node).map(item).collect();
            let rule = symbol(node).zip(items.as_deref()).and_then(|key| places.get(&key).copied());
            Use { text, rule }
        });
        Ok(uses.collect())
    }
}
