//! A tree as the converter works on it: no wrappers or traces, known labels, words in tree order.

use std::ops::Range;

use smallvec::SmallVec;

use super::{Hints, TagSet, Token};
use crate::Text;
use crate::heads::{Child, HeadRules};
use crate::learn::{Value, pair, value};
use crate::sentence::{NodeId, Position, Step, Tree, label};

/// A list of units or tokens. Most are short enough to need no allocation.
pub type Few = SmallVec<[usize; 4]>;

/// What rearranging the tree has made of a unit. Stored converters hold these numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Role {
    #[default]
    Plain,
    /// Put back where its trace is.
    Moved,
    /// The subject of a small or non-finite clause, now the object of the verb above.
    Raised,
    /// What is left of that clause.
    Complement,
    /// The wh-phrase that heads a free relative clause.
    FreeRelative,
    /// The part of a gapped clause that stands in for its verb, and each other part.
    Promoted,
    Orphan,
    /// The fronted predicate of an inverted copula.
    Predicate,
}

/// A phrase, or a word with its tag.
#[derive(Clone, Debug, Default)]
pub struct Constituent {
    pub node: NodeId,
    pub name: Text,
    /// The hash of its name.
    pub label: Value,
    /// The hash of a phrase's own category in the tree, which its name may not be. A word has 0.
    pub category: Value,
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
    pub is_conjunction: bool,
    pub role: Role,
}

impl Constituent {
    #[inline]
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

/// Units are in pre-order. Constituent 0 stands for the wrappers.
pub struct DraftTree<'a> {
    /// The tree that it was made from.
    pub source: &'a Tree,
    pub tag_set: &'a dyn TagSet,
    pub units: Vec<Constituent>,
    pub tokens: Vec<Token>,
    /// For each token: its unit, and its place in the sentence.
    pub token_units: Vec<usize>,
    pub positions: Vec<Position>,
    /// The universal tags that labels such as `Noun` stand for.
    aliases: Vec<(usize, &'static str)>,
}

impl<'a> DraftTree<'a> {
    /// Tags that the inventory lacks become `_`. Without `annotated`, function tags and traces
    /// leave no mark.
    pub fn new(
        tree: &'a Tree,
        tag_set: &'a dyn TagSet,
        inventory: &impl Inventory,
        annotated: bool,
    ) -> Self {
        let size = tree.word_nodes().len();
        let mut phrases = Self {
            source: tree,
            tag_set,
            units: Vec::with_capacity(tree.nodes().len() - size + 1),
            tokens: Vec::with_capacity(size),
            token_units: Vec::with_capacity(size),
            positions: Vec::with_capacity(size),
            aliases: Vec::new(),
        };
        phrases.units.push(Constituent {
            name: label::ROOT.into(),
            label: value(label::ROOT),
            category: value(label::category(tree.text(NodeId::TOP))),
            ..Constituent::default()
        });
        // The last tag that the inventory had. The next leaf is the word under it.
        let (mut open, mut known_tag) = (0, None);
        for step in tree.walk(NodeId::TOP) {
            match step {
                Step::Open(node) if tree.span(node).is_empty() => {
                    let is_highest =
                        tree.parent(node).is_some_and(|parent| !tree.span(parent).is_empty());
                    if annotated && is_highest {
                        let own = value(label::category(tree.text(node)));
                        phrases.units[open].traces = pair(phrases.units[open].traces, own);
                    }
                }
                Step::Open(node) => {
                    let (full, category) = (tree.text(node), label::category(tree.text(node)));
                    let is_preterminal = tree.is_preterminal(node);
                    if is_preterminal && inventory.has_tag(category) {
                        known_tag = Some(category);
                        continue;
                    }
                    let is_phrase = !is_preterminal
                        || (tag_set.universal_tag(category).is_none()
                            && inventory.has_phrase(&tag_set.phrase_label(category, false)));
                    let is_wrapper = tree.span(node).len() == size && label::is_frame(category);
                    if is_phrase && !is_wrapper {
                        let name = tag_set.phrase_label(category, inventory.has_phrase(category));
                        let own = value(category);
                        let hash = if name == category { own } else { value(&name) };
                        open = phrases.push(open, node, name, hash);
                        phrases.units[open].category = own;
                        if annotated && full.len() > category.len() {
                            phrases.units[open].function =
                                label::function_tags(full).map(value).fold(0, pair);
                        }
                    }
                }
                Step::Leaf(leaf) if !tree.span(leaf).is_empty() => {
                    let known = known_tag.take();
                    let given =
                        known.or_else(|| tree.tag(leaf).map(label::category)).unwrap_or("_");
                    let mut token = Token::new(tree.text(leaf), given, tag_set);
                    let is_known = known.is_some() && token.tag == value(given);
                    if !is_known && !inventory.has_tag(&token.tag_name) {
                        let alias = tag_set.universal_tag(given);
                        phrases.aliases.extend(alias.map(|upos| (phrases.tokens.len(), upos)));
                        token.set_tag("_", tag_set);
                    }
                    let unit = phrases.push(open, leaf, token.tag_name.clone(), token.tag);
                    phrases.units[unit].tokens.end += 1;
                    phrases.tokens.push(token);
                    phrases.token_units.push(unit);
                    phrases.positions.push(tree.span(leaf).start);
                }
                Step::Close(node) if open != 0 && phrases.units[open].node == node => {
                    phrases.units[open].tokens.end = phrases.tokens.len();
                    open = phrases.units[open].parent;
                }
                _ => {}
            }
        }
        phrases.units[0].tokens.end = size;
        phrases
    }

    #[inline(always)]
    fn push(&mut self, parent: usize, node: NodeId, name: Text, label: Value) -> usize {
        let (unit, head) = (self.units.len(), self.tokens.len());
        let rank = self.units[parent].children.len();
        self.units[parent].children.push(unit);
        self.units.push(Constituent {
            node,
            name,
            label,
            parent,
            rank,
            tokens: head..head,
            head,
            ..Constituent::default()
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
                let token = &self.tokens[own.head];
                if own.label != token.tag {
                    (self.units[unit].name, self.units[unit].label) =
                        (token.tag_name.clone(), token.tag);
                }
            } else if unit > 0 && !inventory.has_phrase(&own.name) {
                let head =
                    own.children[self.rule_head(unit, &own.children, self.tag_set.content_heads())];
                let name = self
                    .tag_set
                    .guessed_label(&self.units[head].name, &self.units[own.children[0]].name);
                self.rename(unit, name);
            }
            let own = &mut self.units[unit];
            own.spine = own.label;
            own.is_conjunction = self.tag_set.is_conjunction(&own.name);
        }
    }

    /// Which of some of a phrase's children the rules make its head.
    pub fn rule_head(&self, phrase: usize, children: &[usize], rules: &HeadRules) -> usize {
        let key = children.iter().fold(self.units[phrase].label, |key, &unit| {
            let (unit, word) = (&self.units[unit], self.first_token(unit).spelled);
            let is_telling = unit.is_word() & (rules.mentions(word) | (unit.label == value("")));
            pair(pair(key, unit.label), if is_telling { word } else { 0 })
        });
        let child = |&unit: &usize| {
            let unit = &self.units[unit];
            let word = unit.is_word().then(|| self.tokens[unit.head].folded.as_str());
            Child { label: &unit.name, category: &unit.name, word }
        };
        let choose = || {
            let children: SmallVec<[_; 8]> = children.iter().map(child).collect();
            Some(rules.choose(&self.units[phrase].name, &children).0)
        };
        rules.recent().class(key, choose).filter(|&at| at < children.len()).unwrap_or(0)
    }

    /// The token's tag as the tree has it, or else as it was inferred.
    pub fn shown_tag(&self, token: usize) -> Text {
        let (tree, unit) = (self.source, &self.units[self.token_units[token]]);
        let is_phrase =
            unit.parent > 0 && tree.first_child(self.units[unit.parent].node) == unit.node;
        let own = tree.tag(unit.node).filter(|&tag| unit.name != tag).map(label::category);
        let own = own.filter(|&tag| !is_phrase && tag != "_" && !label::is_frame(tag));
        own.map_or_else(|| unit.name.clone(), Text::from)
    }

    /// The word that heads the unit by the content-word rules. It is for features, so a very deep
    /// phrase is followed only part of the way.
    pub fn rule_word(&self, mut unit: usize) -> &Token {
        const MAX_DEPTH: usize = 12;
        const MAX_CHILDREN: usize = 24;
        for _ in 0..MAX_DEPTH {
            let children = &self.units[unit].children;
            unit = match &children[..children.len().min(MAX_CHILDREN)] {
                [] => break,
                [only] => *only,
                some => some[self.rule_head(unit, some, self.tag_set.content_heads())],
            };
        }
        self.first_token(unit)
    }

    /// The token at each place in the sentence.
    pub fn token_at(&self) -> Vec<usize> {
        let mut tokens = vec![0; self.positions.len()];
        self.positions.iter().enumerate().for_each(|(token, &position)| tokens[position] = token);
        tokens
    }

    pub fn first_token(&self, unit: usize) -> &Token {
        &self.tokens[self.units[unit].tokens.start]
    }

    /// The names of the unit's children.
    pub fn names(&self, unit: usize) -> impl DoubleEndedIterator<Item = &str> + Clone {
        self.units[unit].children.iter().map(|&child| &*self.units[child].name)
    }

    /// The units above this one, from its parent up, without the wrapper.
    pub fn ancestors(&self, unit: usize) -> impl Iterator<Item = usize> + Clone {
        let up = |at: &usize| Some(self.units[*at].parent).filter(|&parent| parent != 0);
        std::iter::successors(up(&unit), up)
    }

    /// The unit and all below it. Units are in pre-order, so they are a range.
    pub fn subtree(&self, unit: usize) -> Range<usize> {
        unit..self.token_units[self.units[unit].tokens.end - 1] + 1
    }

    #[inline]
    pub fn has_function(&self, unit: &Constituent, wanted: &[&str]) -> bool {
        unit.function != 0 && self.has_listed_function(unit, wanted)
    }

    #[inline(never)]
    fn has_listed_function(&self, unit: &Constituent, wanted: &[&str]) -> bool {
        label::function_tags(self.source.text(unit.node)).any(|tag| wanted.contains(&tag))
    }

    /// Whether the unit is a mark of punctuation.
    pub fn is_mark(&self, unit: usize) -> bool {
        self.units[unit].is_word() && self.tokens[self.units[unit].head].is_punctuation
    }

    /// The word_or_tag of the token before the unit and of the one after it.
    pub fn around(&self, unit: &Constituent) -> [Value; 2] {
        [unit.tokens.start.wrapping_sub(1), unit.tokens.end]
            .map(|at| self.tokens.get(at).map_or(0, Token::word_or_tag))
    }

    /// The unit's sibling at this distance.
    pub fn sibling(&self, unit: &Constituent, offset: isize) -> Option<&Constituent> {
        let sibling =
            self.units[unit.parent].children.get(unit.rank.checked_add_signed(offset)?)?;
        Some(&self.units[*sibling])
    }
}
