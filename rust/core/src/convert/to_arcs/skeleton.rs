//! A tree as the converter works on it: no wrappers or traces, known labels, words in tree order.

use std::ops::Range;

use smallvec::SmallVec;

use super::super::classroom;
use super::super::tagger::Hints;
use super::super::token::Token;
use crate::Text;
use crate::heads::{Child, HeadRules};
use crate::learn::{Value, pair, value};
use crate::sentence::{NodeId, Step, Tree, label};

/// A list of units or tokens. Most are short enough to need no allocation.
pub type Few = SmallVec<[usize; 4]>;

/// A phrase, or a word with its tag.
#[derive(Clone, Debug, Default)]
pub struct Unit {
    pub node: NodeId,
    pub name: Text,
    pub label: Value,
    /// Its function tags, or 0.
    pub function: Value,
    /// The empty elements among its children, or 0.
    pub traces: Value,
    /// The top is its own parent.
    pub parent: usize,
    /// Its place among its parent's children.
    pub rank: usize,
    pub children: Few,
    pub tokens: Range<usize>,
    /// Its head token, once it is attached inside.
    pub head: usize,
    /// The labels from it down to that head.
    pub spine: Value,
}

impl Unit {
    pub fn is_word(&self) -> bool {
        self.children.is_empty()
    }
}

/// The labels that a converter was trained on.
pub trait Inventory {
    fn has_tag(&self, tag: &str) -> bool;
    fn has_phrase(&self, label: &str) -> bool;
}

/// Takes every label as it is, as training does.
pub struct Everything;

impl Inventory for Everything {
    fn has_tag(&self, _: &str) -> bool {
        true
    }

    fn has_phrase(&self, _: &str) -> bool {
        true
    }
}

/// Units are in pre-order. Unit 0 stands for the wrappers.
pub struct Skeleton {
    pub units: Vec<Unit>,
    pub tokens: Vec<Token>,
    /// For each token: its unit, and its place in the sentence.
    pub token_units: Vec<usize>,
    pub positions: Vec<usize>,
    /// The universal tags that labels such as `Noun` stand for.
    aliases: Vec<(usize, &'static str)>,
}

impl Skeleton {
    /// Tags that the inventory lacks become `_`. Without `annotated`, function tags and traces
    /// leave no mark.
    pub fn new(tree: &Tree, inventory: &impl Inventory, annotated: bool) -> Self {
        let size = tree.word_nodes().len();
        let mut skeleton = Self {
            units: Vec::with_capacity(2 * size + 4),
            tokens: Vec::with_capacity(size),
            token_units: Vec::with_capacity(size),
            positions: Vec::with_capacity(size),
            aliases: Vec::new(),
        };
        skeleton.units.push(Unit { name: label::ROOT.into(), ..Unit::default() });
        let mut open = 0;
        for step in tree.walk(0) {
            match step {
                Step::Open(node) if tree.span(node).is_empty() => {
                    let is_highest =
                        tree.parent(node).is_some_and(|parent| !tree.span(parent).is_empty());
                    if annotated && is_highest {
                        let own = value(label::category(tree.text(node)));
                        skeleton.units[open].traces = pair(skeleton.units[open].traces, own);
                    }
                }
                Step::Open(node) => {
                    let (full, category) = (tree.text(node), label::category(tree.text(node)));
                    let is_phrase = !tree.is_preterminal(node)
                        || (!inventory.has_tag(category)
                            && classroom::universal_tag(category).is_none()
                            && inventory.has_phrase(&classroom::phrase_label(category)));
                    let is_wrapper = label::is_frame(category) && tree.span(node).len() == size;
                    if is_phrase && !is_wrapper {
                        let known = category != "NX" && inventory.has_phrase(category);
                        let name =
                            if known { category.into() } else { classroom::phrase_label(category) };
                        open = skeleton.push(open, node, name);
                        if annotated && full.len() > category.len() {
                            skeleton.units[open].function =
                                label::function_tags(full).map(value).fold(0, pair);
                        }
                    }
                }
                Step::Leaf(leaf) if !tree.is_trace(leaf) => {
                    let given = tree.tag(leaf).map_or("_", label::category);
                    let mut token = Token::new(tree.text(leaf), given);
                    if !inventory.has_tag(&token.tag_name) {
                        let alias = classroom::universal_tag(given);
                        skeleton.aliases.extend(alias.map(|upos| (skeleton.tokens.len(), upos)));
                        token.set_tag("_");
                    }
                    let unit = skeleton.push(open, leaf, token.tag_name.clone());
                    skeleton.units[unit].tokens.end += 1;
                    skeleton.tokens.push(token);
                    skeleton.token_units.push(unit);
                    skeleton.positions.push(tree.span(leaf).start);
                }
                Step::Close(node) if open != 0 && skeleton.units[open].node == node => {
                    skeleton.units[open].tokens.end = skeleton.tokens.len();
                    open = skeleton.units[open].parent;
                }
                _ => {}
            }
        }
        skeleton.units[0].tokens.end = size;
        skeleton
    }

    fn push(&mut self, parent: usize, node: NodeId, name: Text) -> usize {
        let (unit, head) = (self.units.len(), self.tokens.len());
        let rank = self.units[parent].children.len();
        self.units[parent].children.push(unit);
        self.units.push(Unit {
            node,
            name,
            parent,
            rank,
            tokens: head..head,
            head,
            ..Unit::default()
        });
        unit
    }

    pub fn lacks_tags(&self) -> bool {
        self.tokens.iter().any(|token| token.tag_name == "_")
    }

    /// What the tree says about each token's tag.
    pub fn hints(&self) -> Vec<Hints<'static>> {
        let hint = |&unit: &usize| {
            let (own, parent) = (&self.units[unit], &self.units[self.units[unit].parent]);
            let is_last = own.rank + 1 == parent.children.len();
            let context = [
                is_last.into(),
                pair(value(&self.units[parent.parent].name), parent.rank.min(1) as Value),
            ];
            Hints {
                phrase: Some(context.map(|other| pair(value(&parent.name), other))),
                ..Hints::default()
            }
        };
        let mut hints: Vec<_> = self.token_units.iter().map(hint).collect();
        self.aliases.iter().for_each(|&(token, upos)| hints[token].upos = Some(upos));
        hints
    }

    /// Settles the labels once every token has its tag, guessing those that the inventory lacks.
    pub fn settle(&mut self, inventory: &impl Inventory) {
        for unit in (0..self.units.len()).rev() {
            let own = &self.units[unit];
            if own.is_word() {
                self.units[unit].name = self.tokens[own.head].tag_name.clone();
            } else if unit > 0 && !inventory.has_phrase(&own.name) {
                let head = own.children
                    [self.rule_head(unit, &own.children, crate::lang::en::heads::content())];
                let name = classroom::guessed_label(
                    &self.units[head].name,
                    &self.units[own.children[0]].name,
                );
                self.units[unit].name = name.into();
            }
            let own = &mut self.units[unit];
            own.label = value(&own.name);
            own.spine = own.label;
        }
    }

    /// Which of some of a phrase's children the rules make its head.
    pub fn rule_head(&self, phrase: usize, children: &[usize], rules: &HeadRules) -> usize {
        let child = |&unit: &usize| {
            let unit = &self.units[unit];
            let word = unit.is_word().then(|| self.tokens[unit.head].folded.as_str());
            Child { label: &unit.name, category: &unit.name, word }
        };
        let children: SmallVec<[_; 8]> = children.iter().map(child).collect();
        rules.choose(&self.units[phrase].name, &children).0
    }

    /// The token's tag as the tree has it, or else as it was inferred.
    pub fn shown_tag<'a>(&'a self, tree: &'a Tree, token: usize) -> &'a str {
        let unit = &self.units[self.token_units[token]];
        let is_phrase = unit.parent > 0 && self.units[unit.parent].node + 1 == unit.node;
        let own = tree.tag(unit.node).map(label::category);
        own.filter(|&tag| !is_phrase && tag != "_" && !label::is_frame(tag)).unwrap_or(&unit.name)
    }

    /// Whether the unit is a mark of punctuation.
    pub fn is_mark(&self, unit: usize) -> bool {
        self.units[unit].is_word() && self.tokens[self.units[unit].head].is_punctuation
    }

    /// The gist of the token before the unit and of the one after it.
    pub fn around(&self, unit: &Unit) -> [Value; 2] {
        [unit.tokens.start.wrapping_sub(1), unit.tokens.end]
            .map(|at| self.tokens.get(at).map_or(0, Token::gist))
    }

    /// The unit's sibling at this distance.
    pub fn sibling(&self, unit: &Unit, offset: isize) -> Option<&Unit> {
        let sibling =
            self.units[unit.parent].children.get(unit.rank.checked_add_signed(offset)?)?;
        Some(&self.units[*sibling])
    }
}
