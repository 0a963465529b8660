//! The coarse grammar, indexed for the dense chart.
//!
//! The rules of one parent and one left child form a group. Its *hook* over some words is the sum
//! of the rules' probabilities times their right children's values there. So a split takes one
//! product for each group, and not one for each rule.

use std::ops::Range;

use super::Backbone;
use crate::parse::treebank::Role;

/// A rule whose symbols are given by their places.
#[derive(Clone, Copy)]
pub struct Indexed {
    pub rule: u32,
    pub parent: u16,
    pub left: u16,
    pub right: u16,
    pub probability: f32,
}

/// A row of the chart: a symbol's value after unary chains or before them, or a hook. The wide
/// ones, which can span several words, come first.
pub type Row = u32;

pub struct Group {
    pub rules: Vec<Indexed>,
    /// A group whose left child is a tag has one split, so its hook is not kept.
    pub hook: Option<Row>,
}

/// The sum of some rules' probabilities times their right children's values.
pub struct Sum {
    pub parent: u16,
    /// The right children and probabilities, those of phrases first.
    pub terms: Vec<(u16, f32)>,
    pub phrases: usize,
}

/// The groups that have one left child.
pub struct Left {
    pub place: u16,
    /// The wide ones first.
    pub sums: Vec<Sum>,
    /// Their hooks' rows, if the child is a phrase: the wide ones and the others.
    pub wide: Range<Row>,
    pub narrow: Range<Row>,
}

/// Symbols have places: first those that can span several words, then the tags.
pub struct DenseGrammar {
    pub places: Vec<usize>,
    pub symbols: Vec<u32>,
    pub start: u16,
    pub phrases: usize,
    pub wide_rows: usize,
    pub rows: usize,
    pub phrase_lefts: Vec<Left>,
    pub tag_lefts: Vec<Left>,
    pub chains: Vec<Sum>,
    pub by_parent: Vec<Vec<Group>>,
    pub chains_by_parent: Vec<Vec<Indexed>>,
}

impl Sum {
    /// The rules have one parent.
    fn new(rules: &[Indexed], phrases: usize) -> Self {
        let mut terms: Vec<_> = rules.iter().map(|rule| (rule.right, rule.probability)).collect();
        terms.sort_by_key(|term| term.0);
        let phrases = terms.partition_point(|term| usize::from(term.0) < phrases);
        Self { parent: rules[0].parent, terms, phrases }
    }
}

impl DenseGrammar {
    pub fn new(Backbone { pcfg, rules }: &Backbone) -> Self {
        let is_tag = |&symbol: &u32| pcfg.symbols[symbol as usize].role == Role::Tag;
        let mut symbols: Vec<_> = (0..pcfg.symbols.len() as u32).collect();
        symbols.sort_by_key(is_tag);
        let (all, phrases) = (symbols.len(), symbols.partition_point(|symbol| !is_tag(symbol)));
        let mut places = vec![0; all];
        symbols.iter().enumerate().for_each(|(place, &symbol)| places[symbol as usize] = place);
        let mut totals = vec![0.0; all];
        rules.iter().for_each(|(rule, count)| totals[rule.parent as usize] += f64::from(*count));
        let (mut binary, mut chains_by_parent) = (vec![Vec::new(); all], vec![Vec::new(); all]);
        for (id, (rule, count)) in (0..).zip(rules) {
            let [parent, left, right] = [rule.parent, rule.left.unwrap_or(0), rule.right]
                .map(|symbol| places[symbol as usize] as u16);
            let probability = (f64::from(*count) / totals[rule.parent as usize]) as f32;
            let by_parent = if rule.left.is_some() { &mut binary } else { &mut chains_by_parent };
            by_parent[parent as usize].push(Indexed { rule: id, parent, left, right, probability });
        }
        let groups = |rules: &Vec<Indexed>| {
            let groups = rules.chunk_by(|a, b| a.left == b.left);
            groups.map(|rules| Group { rules: rules.into(), hook: None }).collect()
        };
        let chains = chains_by_parent.iter().filter(|chains| !chains.is_empty());
        let mut grammar = Self {
            start: places[pcfg.start as usize] as u16,
            places,
            symbols,
            phrases,
            wide_rows: 0,
            rows: 0,
            phrase_lefts: Vec::new(),
            tag_lefts: Vec::new(),
            chains: chains.map(|chains| Sum::new(chains, phrases)).collect(),
            by_parent: binary.iter().map(groups).collect(),
            chains_by_parent,
        };
        grammar.number_hooks();
        grammar
    }

    /// The rows are the phrases' tops, their bottoms, the wide hooks, the tags and the other hooks.
    fn number_hooks(&mut self) {
        let (all, phrases) = (self.symbols.len(), self.phrases);
        let groups = self.by_parent.iter_mut().flatten();
        let mut groups: Vec<_> = groups
            .map(|group| (group.rules[0].left, Sum::new(&group.rules, phrases), group))
            .collect();
        groups.sort_by_key(|(left, sum, _)| (*left, std::cmp::Reverse(sum.phrases)));
        let wide =
            groups.iter().filter(|(left, sum, _)| usize::from(*left) < phrases && sum.phrases > 0);
        self.wide_rows = 2 * phrases + wide.count();
        let (mut wide, mut narrow) = (2 * phrases as Row, (self.wide_rows + all - phrases) as Row);
        for (place, sum, group) in groups {
            let is_phrase = usize::from(place) < phrases;
            let lefts = if is_phrase { &mut self.phrase_lefts } else { &mut self.tag_lefts };
            let mut left = lefts.pop_if(|last| last.place == place).unwrap_or_else(|| Left {
                place,
                sums: Vec::new(),
                wide: wide..wide,
                narrow: narrow..narrow,
            });
            if is_phrase {
                let next = if sum.phrases > 0 { &mut wide } else { &mut narrow };
                group.hook = Some(*next);
                *next += 1;
                (left.wide.end, left.narrow.end) = (wide, narrow);
            }
            left.sums.push(sum);
            lefts.push(left);
        }
        self.rows = narrow as usize;
    }

    #[inline(always)]
    pub fn is_phrase(&self, place: u16) -> bool {
        usize::from(place) < self.phrases
    }

    #[inline(always)]
    pub fn is_wide(&self, row: Row) -> bool {
        (row as usize) < self.wide_rows
    }

    /// The row of a symbol's values after unary chains.
    #[inline(always)]
    pub fn top(&self, place: u16) -> Row {
        let skipped = if self.is_phrase(place) { 0 } else { self.wide_rows - self.phrases };
        Row::from(place) + skipped as Row
    }

    /// And before them. No chain ends in a tag, so a tag has one row for both.
    #[inline(always)]
    pub fn bottom(&self, place: u16) -> Row {
        self.top(place) + if self.is_phrase(place) { self.phrases as Row } else { 0 }
    }
}
