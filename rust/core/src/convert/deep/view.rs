//! A bare tree with what has been restored to it so far.

use std::cell::OnceCell;
use std::ops::Range;

use smallvec::SmallVec;

use crate::Text;
use crate::draft::{Antecedent, Constituent, DraftTree, Empty, Gap, Token};
use crate::learn::{Value, pair, value};
use crate::sentence::{NodeId, label};

/// How far up an antecedent is looked for, and how many children of one phrase are looked at.
const MAX_CLIMB: usize = 10;
pub const MAX_CHILDREN: usize = 16;

pub struct View<'a> {
    pub phrases: &'a DraftTree<'a>,
    /// Which treebank the sentence is from. It is 0 except in training.
    pub source: Value,
    pub empties: Vec<Empty>,
    /// For each unit: its function tags with their hyphens, and its empty children. These lists
    /// are empty until they are first added to.
    functions: Vec<Text>,
    inside: Vec<SmallVec<[u32; 2]>>,
    known: Vec<Known<'a>>,
}

/// What has been worked out of a unit, since many features ask the same.
#[derive(Clone, Default)]
struct Known<'a> {
    head: OnceCell<&'a Token>,
    governor: OnceCell<Option<&'a Token>>,
}

/// A possible antecedent of an empty element, or the choice to give it none.
pub struct Binder {
    pub antecedent: Option<Antecedent>,
    /// The phrase that it is a child of, and whether it stands before the empty element.
    pub parent: usize,
    pub is_before: bool,
    /// Its label with its function tags.
    pub label: Value,
    /// The labels from the empty element up to that phrase.
    pub path: Value,
    /// The labels of the nearer candidates.
    pub nearer: Value,
    /// How many of those have its own label.
    pub rivals: Value,
}

impl<'a> View<'a> {
    pub fn new(phrases: &'a DraftTree<'a>, source: Value) -> Self {
        let (empties, functions, inside) = Default::default();
        let known = vec![Known::default(); phrases.units.len()];
        Self { phrases, source, empties, functions, inside, known }
    }

    #[inline]
    pub fn unit(&self, unit: usize) -> &'a Constituent {
        &self.phrases.units[unit]
    }

    pub fn head(&self, unit: usize) -> &'a Token {
        self.known[unit].head.get_or_init(|| self.phrases.rule_word(unit))
    }

    /// The word that governs a phrase's children: its first verb, or else its first bare word.
    #[inline]
    pub fn governor(&self, phrase: usize) -> Option<&'a Token> {
        *self.known[phrase].governor.get_or_init(|| {
            let children = self.unit(phrase).children.iter().take(MAX_CHILDREN);
            let words = children.filter(|&&child| self.unit(child).is_word());
            let mut tokens = words.map(|&child| self.phrases.first_token(child));
            let verb = tokens.clone().find(|token| token.traits.is_verb);
            verb.or_else(|| tokens.find(|token| !token.is_punctuation))
        })
    }

    /// Each phrase, before those inside it.
    pub fn phrases_in_order(&self) -> impl Iterator<Item = usize> + use<'a> {
        let units = &self.phrases.units;
        (1..units.len()).filter(|&unit| !units[unit].is_word())
    }

    /// The units that may have function tags, in the same order.
    pub fn function_bearers(&self) -> impl Iterator<Item = usize> + use<'a> {
        let DraftTree { units, source, tag_set, .. } = self.phrases;
        let has_tag =
            |word: &Constituent| tag_set.has_word_functions() && source.tag(word.node).is_some();
        (1..units.len()).filter(move |&unit| !units[unit].is_word() || has_tag(&units[unit]))
    }

    /// The node of the source tree that has the unit's label, which for a word is its tag.
    pub fn labelled_node(&self, unit: usize) -> NodeId {
        let (node, source) = (self.unit(unit).node, self.phrases.source);
        source.parent(node).filter(|_| source.is_leaf(node)).unwrap_or(node)
    }

    pub fn gaps(&self) -> impl Iterator<Item = Gap> + use<'a> {
        self.gaps_in(1..self.phrases.units.len())
    }

    pub fn gaps_in(&self, units: Range<usize>) -> impl Iterator<Item = Gap> + use<'a> {
        let all = &self.phrases.units;
        let phrases = units.filter(|&unit| unit > 0 && !all[unit].is_word());
        phrases
            .flat_map(|parent| (0..=all[parent].children.len()).map(move |at| Gap { parent, at }))
    }

    /// The child before the gap and the one after it.
    pub fn neighbours(&self, gap: Gap) -> [Option<usize>; 2] {
        [gap.at.wrapping_sub(1), gap.at].map(|at| self.unit(gap.parent).children.get(at).copied())
    }

    /// How many words stand before the gap.
    pub fn position(&self, gap: Gap) -> usize {
        let before = self.neighbours(gap)[0];
        before.map_or(self.unit(gap.parent).tokens.start, |child| self.unit(child).tokens.end)
    }

    /// The kind of place that a gap is, for one purpose.
    #[inline]
    pub fn gap_context(&self, purpose: &str, gap: Gap) -> Value {
        let side = match self.neighbours(gap) {
            [Some(before), after] => pair(self.unit(before).label, after.is_some().into()),
            [None, after] => after.map_or(0, |after| self.unit(after).label),
        };
        pair(pair(value(purpose), self.unit(gap.parent).label), side)
    }

    pub fn function(&self, unit: usize) -> &str {
        self.functions.get(unit).map_or("", Text::as_str)
    }

    pub fn set_function(&mut self, unit: usize, tags: Text) {
        self.functions.resize(self.known.len(), Text::default());
        // A classifier that had nothing to learn from answers `_`.
        self.functions[unit] = if tags.starts_with('-') { tags } else { Text::default() };
    }

    /// The function tags that the unit has in its own tree.
    pub fn given_function(&self, unit: usize) -> Text {
        let given = label::function_tags(self.phrases.source.text(self.labelled_node(unit)));
        given.flat_map(|tag| ["-", tag]).collect()
    }

    pub fn full_label(&self, unit: usize) -> Value {
        pair(self.unit(unit).label, value(self.function(unit)))
    }

    pub fn add(&mut self, empty: Empty) {
        self.inside.resize(self.known.len(), SmallVec::new());
        self.inside[empty.gap.parent].push(self.empties.len() as u32);
        self.empties.push(empty);
    }

    /// The empty children of a phrase, each with its number.
    pub fn empties_in(&self, unit: usize) -> impl Iterator<Item = (usize, &Empty)> + Clone {
        let numbers = self.inside.get(unit).into_iter().flatten().take(MAX_CHILDREN);
        numbers.map(|&number| (number as usize, &self.empties[number as usize]))
    }

    /// Whether following antecedents from here reaches that empty element.
    pub fn leads_to(&self, start: Antecedent, empty: usize) -> bool {
        let next = |at: &Antecedent| match *at {
            Antecedent::Empty(other) => self.empties[other].antecedent,
            Antecedent::Phrase(_) => None,
        };
        std::iter::successors(Some(start), next).any(|at| at == Antecedent::Empty(empty))
    }

    /// The phrases that c-command an empty element and whose label can bind one, the nearest first.
    pub fn binders(&self, empty: usize, has_seen: &dyn Fn(Value) -> bool) -> Vec<Binder> {
        let gap = self.empties[empty].gap;
        let (mut found, mut below) = (Vec::<Binder>::new(), None);
        let (mut path, mut last, mut nearer) = (0, 0, 0);
        let parents = std::iter::once(gap.parent).chain(self.phrases.ancestors(gap.parent));
        for parent in parents.take(MAX_CLIMB) {
            // A chain of auxiliaries counts once.
            if std::mem::replace(&mut last, self.full_label(parent)) != last {
                path = pair(path, last);
            }
            let place = below.map_or(gap.at, |child| self.unit(child).rank);
            let children = self.unit(parent).children.iter().take(MAX_CHILDREN).copied();
            let spoken = children.filter(|&child| Some(child) != below).map(|child| {
                let own = self.unit(child);
                (Antecedent::Phrase(child), &*own.name, self.full_label(child), own.rank < place)
            });
            let silent =
                self.empties_in(parent).filter(|&(other, _)| other != empty).map(|(other, own)| {
                    let category = label::category(own.label());
                    let full = pair(value(category), value(&own.label()[category.len()..]));
                    (Antecedent::Empty(other), category, full, own.gap.at <= place)
                });
            for (antecedent, category, label, is_before) in spoken.chain(silent) {
                if has_seen(binder_context(category)) {
                    let rivals =
                        found.iter().filter(|other| other.label == label).count().min(2) as Value;
                    found.push(Binder {
                        antecedent: Some(antecedent),
                        parent,
                        is_before,
                        label,
                        path,
                        nearer,
                        rivals,
                    });
                    nearer = if found.len() <= 2 { pair(nearer, label) } else { nearer };
                }
            }
            below = Some(parent);
        }
        // Having none is judged by what the nearest candidate is like.
        let (path, nearer) = found.first().map_or((0, 0), |first| (first.path, first.label));
        found.push(Binder {
            antecedent: None,
            parent: gap.parent,
            is_before: false,
            label: 0,
            path,
            nearer,
            rivals: 0,
        });
        found
    }
}

pub fn binder_context(category: &str) -> Value {
    pair(value("binder"), value(category))
}
