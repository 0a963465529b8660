//! Pairs the sentences of a treebank's two layers, for training on both.
//!
//! The layers of a real treebank seldom agree. One has sentences that the other lacks, and they
//! split words differently: Sequoia's trees have *Quant_au*, where its UD has *Quant à le*. Such a
//! sentence is given in two versions, one in each layer's words, so that a model learns both.

mod alignment;
mod merge;
mod split;

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::error::{place, quoted};
use crate::sentence::{DependencyTree, Record, Tree};
use crate::{Error, Result, interrupt};
use alignment::{Alignment, Link};

/// A sentence with at least one layer. If it has both, they have the same words.
pub type Version = (Option<Arc<Tree>>, Option<Arc<DependencyTree>>);

#[derive(Default)]
pub struct Pairing {
    /// In the order of the trees. The arcs that have no tree come last.
    pub versions: Vec<Version>,
    /// How many sentences were paired, and how many of those differ in their words.
    pub paired: usize,
    pub realigned: usize,
    /// The places, in their lists, of the trees and of the arcs that found no partner.
    pub lone_trees: Vec<usize>,
    pub lone_arcs: Vec<usize>,
}

/// The arcs' sentences that are still free, by their ids and by their letters and digits.
struct Partners<'a> {
    arcs: &'a [&'a Arc<DependencyTree>],
    is_taken: Vec<bool>,
    by_id: FxHashMap<&'a str, usize>,
    by_text: FxHashMap<String, VecDeque<usize>>,
}

impl<'a> Partners<'a> {
    fn new(records: &'a [Record], arcs: &'a [&'a Arc<DependencyTree>]) -> Self {
        let ids = records.iter().enumerate().rev();
        let by_id = ids.filter_map(|(at, record)| Some((record.meta.id.as_deref()?, at))).collect();
        let mut by_text = FxHashMap::<_, VecDeque<_>>::default();
        for (at, arcs) in arcs.iter().enumerate() {
            by_text.entry(alignment::letters_of_arcs(arcs)).or_default().push_back(at);
        }
        Self { arcs, is_taken: vec![false; arcs.len()], by_id, by_text }
    }

    /// The first of these whose words align with the tree's: the sentence with its id, the one at
    /// `next`, and the first with its text.
    fn take(&mut self, tree: &Tree, id: Option<&str>, next: usize) -> Option<(usize, Alignment)> {
        let same_id = id.and_then(|id| self.by_id.get(id)).copied();
        let same_text = self.by_text.get_mut(&alignment::letters(tree.words())).and_then(|all| {
            while all.pop_front_if(|at| self.is_taken[*at]).is_some() {}
            all.front().copied()
        });
        let is_free = |&at: &usize| self.is_taken.get(at) == Some(&false);
        let free = [same_id, Some(next), same_text].into_iter().flatten().filter(is_free);
        let aligned = free.filter_map(|at| Some((at, alignment::align(tree, self.arcs[at])?)));
        let (at, alignment) = aligned.min_by_key(|(_, alignment)| alignment.is_loose())?;
        self.is_taken[at] = true;
        Some((at, alignment))
    }
}

fn layer<'a, T>(
    records: &'a [Record],
    of: impl Fn(&'a Record) -> Option<&'a Arc<T>>,
    cause: &str,
) -> Result<Vec<&'a Arc<T>>> {
    let one = |record| of(record).ok_or_else(|| Record::locate(record, Error::format(cause)));
    records.iter().map(one).collect()
}

pub fn pair(tree_records: &[Record], arc_records: &[Record]) -> Result<Pairing> {
    let no_tree = "this is not a bracketed tree; give those as `trees`";
    let no_arcs = "these are not dependencies; give those as `dependencies`";
    let trees = layer(tree_records, |record| record.tree.as_ref(), no_tree)?;
    let arcs = layer(arc_records, |record| record.dependencies.as_ref(), no_arcs)?;
    let (mut partners, mut next) = (Partners::new(arc_records, &arcs), 0);
    let mut found = Vec::with_capacity(trees.len());
    for (tree, record) in trees.iter().zip(tree_records) {
        interrupt::check()?;
        let partner = partners.take(tree, record.meta.id.as_deref(), next);
        next = 1 + partner.as_ref().map_or(next, |(at, _)| *at);
        found.push(partner.map(|(at, alignment)| (arcs[at], alignment)));
    }
    let mut usage = split::Usage::default();
    for (tree, (arcs, alignment)) in
        trees.iter().zip(&found).flat_map(|(a, b)| Some(a).zip(b.as_ref()))
    {
        usage.count(tree, arcs, &alignment.links(tree));
    }
    let mut pairing = Pairing::default();
    for (at, (tree, partner)) in trees.into_iter().zip(found).enumerate() {
        pairing.paired += usize::from(partner.is_some());
        match partner {
            None => {
                pairing.lone_trees.push(at);
                pairing.versions.push((Some(tree.clone()), None));
            }
            Some((arcs, Alignment::Links(links))) => pairing.realign(tree, arcs, &links, &usage)?,
            Some((arcs, _)) => pairing.versions.push((Some(tree.clone()), Some(arcs.clone()))),
        }
    }
    pairing.lone_arcs = (0..arcs.len()).filter(|&at| !partners.is_taken[at]).collect();
    pairing.versions.extend(pairing.lone_arcs.iter().map(|&at| (None, Some(arcs[at].clone()))));
    Ok(pairing)
}

impl Pairing {
    fn realign(
        &mut self,
        tree: &Arc<Tree>,
        arcs: &Arc<DependencyTree>,
        links: &[Link],
        usage: &split::Usage,
    ) -> Result<()> {
        self.realigned += 1;
        let merged = merge::arcs_of_leaves(tree, arcs, links).transpose()?;
        self.versions.push((Some(tree.clone()), merged.map(Arc::new)));
        let split = split::tree_of_words(tree, arcs, links, usage)?;
        self.versions.push((Some(Arc::new(split)), Some(arcs.clone())));
        Ok(())
    }

    /// The versions that have both layers.
    pub fn pairs(&self) -> impl Iterator<Item = (&Tree, &DependencyTree)> {
        self.versions.iter().filter_map(|(tree, arcs)| tree.as_deref().zip(arcs.as_deref()))
    }

    /// Whether most of the shorter layer was paired, so that they are of one treebank.
    pub fn is_parallel(&self) -> bool {
        self.paired > self.lone_trees.len().min(self.lone_arcs.len())
    }

    /// Fails, with an example, unless the layers are of one treebank or one of them is empty.
    pub fn check(&self, trees: &[Record], arcs: &[Record]) -> Result<()> {
        let lone = self.lone_trees.first().zip(self.lone_arcs.first());
        let Some((&tree, &other)) = lone.filter(|_| !self.is_parallel()) else { return Ok(()) };
        let (tree, other) = (&trees[tree], &arcs[other]);
        let [ours, theirs] = [tree, other].map(|record| quoted(&record.words().join(" ")));
        Err(tree.locate(Error::format(format!(
            "only {} of {} trees have dependencies with the same text: this one is {ours}, and {}\
             has {theirs}; give the same sentences in both",
            self.paired,
            trees.len(),
            place(other.meta.file.as_deref(), other.meta.line),
        ))))
    }

    /// What a user should know of the pairing, with the place of the first sentence of each kind.
    pub fn notes(&self, trees: &[Record], arcs: &[Record]) -> Vec<String> {
        let lone = |places: &[usize], records: &[Record], what: &str| {
            let meta = &records[*places.first()?].meta;
            let (first, count) = (place(meta.file.as_deref(), meta.line), places.len());
            Some(format!("{first}{what}, this being the first: {count}"))
        };
        let realigned = (self.realigned > 0).then(|| {
            let (paired, realigned) = (self.paired, self.realigned);
            format!(
                "paired {paired} sentences; {realigned} differ in their words, and were aligned"
            )
        });
        let lone_trees = lone(&self.lone_trees, trees, "trees that have no dependencies");
        let lone_arcs = lone(&self.lone_arcs, arcs, "dependency trees that have no brackets");
        [realigned, lone_trees, lone_arcs].into_iter().flatten().collect()
    }
}
