//! What a sentence's arcs say of its movement, where they are known.

use crate::draft::{DraftTree, EXTRAPOSED, FRONTED, Gap};
use crate::sentence::{DependencyTree, Position};

pub struct Guidance<'a> {
    phrases: &'a DraftTree<'a>,
    /// Each word's head, from 0, and whether that arc crosses another.
    heads: Vec<Option<usize>>,
    crosses: Vec<bool>,
    /// For each unit, its word that is nearest to the root.
    tops: Vec<usize>,
}

impl<'a> Guidance<'a> {
    /// The tree is continuous, and has the arcs' words.
    pub fn new(phrases: &'a DraftTree<'a>, arcs: &DependencyTree) -> Self {
        let heads: Vec<_> =
            arcs.words().iter().map(|word| word.head.position().map(Position::index)).collect();
        let mut crosses = vec![false; heads.len()];
        arcs.crossing_arcs().into_iter().for_each(|word| crosses[word] = true);
        let depths = arcs.depths();
        let mut tops = vec![0; phrases.units.len()];
        for (unit, own) in phrases.units.iter().enumerate().rev() {
            let below = own.children.iter().map(|&child| tops[child]);
            let rank = |&word: &usize| (phrases.tokens[word].is_punctuation, depths[word]);
            tops[unit] = below.min_by_key(rank).unwrap_or(own.tokens.start);
        }
        Self { phrases, heads, crosses, tops }
    }

    /// The kind of trace that a phrase must leave because its arc crosses another.
    pub fn displacement(&self, unit: usize) -> Option<&'static str> {
        let (own, word) = (&self.phrases.units[unit], self.tops[unit]);
        let head =
            self.heads[word].filter(|_| self.crosses[word] && self.tops[own.parent] != word)?;
        // A stranded preposition has not moved: its object has.
        let is_stranded = own.tokens.len() == 1 && self.phrases.tokens[word].traits.is_closed;
        (!is_stranded).then_some(if head < word { EXTRAPOSED } else { FRONTED })
    }

    /// Whether the phrase would have its head in that gap, or its stranded preposition.
    pub fn allows(&self, unit: usize, gap: Gap) -> bool {
        let (word, there) = (self.tops[unit], self.tops[gap.parent]);
        let is_lone = |unit: usize| self.phrases.units[unit].tokens.len() == 1;
        let takes = |unit: usize| is_lone(unit) && self.heads[self.tops[unit]] == Some(word);
        let later = self.phrases.subtree(unit).end
            ..self.phrases.subtree(self.phrases.units[unit].parent).end;
        let has_stranded =
            later.take(200).any(|other| !self.phrases.units[other].is_word() && takes(other));
        if has_stranded { takes(gap.parent) } else { self.heads[word] == Some(there) }
    }
}
