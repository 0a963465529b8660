//! Changes a draft's shape, so that each phrase stands where the dependency scheme wants it.
//!
//! Words keep their places in the sentence, in `positions`. The edits only relink units; after the
//! last of them [`DraftTree::renumber`] puts units and tokens in order again.

use std::ops::Range;

use super::{Constituent, DraftTree, Few, Gap};
use crate::learn::value;

impl DraftTree<'_> {
    fn place(&self, unit: usize) -> Gap {
        let parent = self.units[unit].parent;
        let at = self.units[parent].children.iter().position(|&child| child == unit);
        Gap { parent, at: at.unwrap_or(0) }
    }

    /// Whether the unit is the other one or lies below it.
    pub fn is_within(&self, unit: usize, other: usize) -> bool {
        let mut above =
            std::iter::successors(Some(unit), |&at| (at != 0).then(|| self.units[at].parent));
        above.any(|at| at == other)
    }

    /// Puts the unit before a phrase's child, or at the phrase's end.
    pub fn move_before(&mut self, unit: usize, parent: usize, next: Option<usize>) {
        let old = self.place(unit);
        self.units[old.parent].children.remove(old.at);
        let children = &mut self.units[parent].children;
        let at = children.iter().position(|&child| Some(child) == next).unwrap_or(children.len());
        children.insert(at, unit);
        self.units[unit].parent = parent;
    }

    /// Puts the phrase's children in its place.
    pub fn splice(&mut self, phrase: usize) {
        let Gap { parent, at } = self.place(phrase);
        let children = std::mem::take(&mut self.units[phrase].children);
        children.iter().for_each(|&child| self.units[child].parent = parent);
        self.units[parent].children.remove(at);
        self.units[parent].children.insert_from_slice(at, &children);
    }

    /// Puts a new phrase around some of the parent's children.
    pub fn wrap(&mut self, parent: usize, range: Range<usize>, name: &str) -> usize {
        let children: Few = self.units[parent].children.drain(range.clone()).collect();
        let (phrase, node) = (self.units.len(), self.units[parent].node);
        children.iter().for_each(|&child| self.units[child].parent = phrase);
        let category = self.units[parent].category;
        self.units.push(Constituent { node, category, parent, children, ..Constituent::default() });
        self.units[parent].children.insert(range.start, phrase);
        self.rename(phrase, name);
        phrase
    }

    pub fn rename(&mut self, unit: usize, name: &str) {
        let own = &mut self.units[unit];
        (own.name, own.label, own.spine) = (name.into(), value(name), value(name));
    }

    /// Numbers units and tokens in tree order again. A phrase that was left empty goes.
    pub fn renumber(&mut self) {
        let mut old = std::mem::take(&mut self.units);
        let mut is_word = vec![false; old.len()];
        self.token_units.drain(..).for_each(|unit| is_word[unit] = true);
        let mut order: Vec<usize> = Vec::with_capacity(self.tokens.len());
        // A unit with its new parent, or `None` to close the parent.
        let mut pending = vec![(Some(0), 0)];
        while let Some((step, parent)) = pending.pop() {
            let Some(unit) = step else {
                self.units[parent].tokens.end = order.len();
                if self.units[parent].tokens.is_empty()
                    && let Some(empty) = self.units.pop()
                {
                    self.units[empty.parent].children.pop();
                }
                continue;
            };
            let (mut own, number) = (std::mem::take(&mut old[unit]), self.units.len());
            let (children, token) = (std::mem::take(&mut own.children), own.tokens.start);
            (own.parent, own.head, own.tokens) =
                (parent, order.len(), order.len()..order.len() + 1);
            if let Some(above) = self.units.get_mut(parent) {
                own.rank = above.children.len();
                above.children.push(number);
            }
            self.units.push(own);
            if is_word[unit] {
                order.push(token);
                self.token_units.push(number);
            } else {
                pending.push((None, number));
                pending.extend(children.iter().rev().map(|&child| (Some(child), number)));
            }
        }
        if !order.is_sorted() {
            self.tokens = order.iter().map(|&token| self.tokens[token].clone()).collect();
            self.positions = order.iter().map(|&token| self.positions[token]).collect();
        }
    }
}
