//! Decides which of the arcs that a pass proposes belong in the graph.

use std::collections::BTreeMap;

use super::graph::Edge;
use crate::learn::{Classifier, Examples, Features};
use crate::sentence::scheme::base_of;
use crate::sentence::{DependencyTree, GraphId};

pub const ANSWERS: [&str; 2] = ["no", "yes"];

/// What the guidelines leave open. A stored model has a classifier for each, in this order.
#[derive(Clone, Copy)]
pub enum Decision {
    RelativePronoun,
    Gap,
    SharedDependent,
    SharedGovernor,
    Controller,
}

impl Decision {
    pub const COUNT: usize = 5;
}

pub enum Judge<'a> {
    Model(&'a [Classifier]),
    /// Follows the treebank's graph, and keeps each decision as an example.
    Treebank {
        gold: &'a DependencyTree,
        /// The relations that this treebank adds at all.
        marked: &'a [&'a str],

        examples: &'a mut [Examples; Decision::COUNT],
    },
}

/// The relations, subtypes aside, that a treebank adds to its basic trees more than by accident.
pub fn added_relations<'a>(treebank: &[&'a DependencyTree]) -> Vec<&'a str> {
    let mut counts = BTreeMap::<_, usize>::new();
    for word in treebank.iter().flat_map(|arcs| arcs.words()) {
        for arc in word.enhanced.arcs().iter().filter(|arc| arc.head.word != word.head) {
            *counts.entry(base_of(&arc.relation)).or_default() += 1;
        }
    }
    let is_habit = |&(_, count): &(_, usize)| count * 1000 >= treebank.len();
    counts.into_iter().filter(is_habit).map(|(relation, _)| relation).collect()
}

fn is_in(gold: &DependencyTree, edge: &Edge) -> bool {
    let arcs = edge.dependent.among(gold.words()).map_or(&[][..], |word| word.enhanced.arcs());
    let head = GraphId::word(edge.head);
    arcs.iter().any(|arc| arc.head == head && base_of(&arc.relation) == edge.base())
}

impl Judge<'_> {
    /// The log odds that the edge belongs.
    fn odds(&mut self, decision: Decision, edge: &Edge, features: &Features) -> f32 {
        match self {
            Self::Model(classifiers) => {
                let mut scores = Vec::with_capacity(ANSWERS.len());
                classifiers[decision as usize].score(features, &mut scores);
                scores[1] - scores[0]
            }
            Self::Treebank { gold, examples, .. } => {
                let belongs = is_in(gold, edge);
                examples[decision as usize].add(features, ANSWERS[usize::from(belongs)]);
                if belongs { 1.0 } else { -1.0 }
            }
        }
    }

    /// A treebank that never shares a kind of dependent teaches nothing about when it is shared.
    pub fn takes(&mut self, decision: Decision, edge: &Edge, features: &Features) -> bool {
        if let (Self::Treebank { marked, .. }, Decision::SharedDependent) = (&self, decision)
            && !marked.contains(&edge.base())
        {
            return false;
        }
        self.odds(decision, edge, features) > 0.0
    }

    /// The likeliest of some rivals, and whether it is likelier than not.
    pub fn best(
        &mut self,
        decision: Decision,
        rivals: Vec<(Edge, Features)>,
    ) -> Option<(Edge, bool)> {
        let scored = rivals.into_iter().map(|(edge, all)| (self.odds(decision, &edge, &all), edge));
        let (odds, edge) = scored.reduce(|best, next| if next.0 > best.0 { next } else { best })?;
        Some((edge, odds > 0.0))
    }

    /// One of some rivals, of which one must be right. A treebank that has none of them does not
    /// mark this construction, and teaches nothing about it.
    pub fn one_of(&mut self, decision: Decision, rivals: Vec<(Edge, Features)>) -> Option<Edge> {
        match self {
            Self::Treebank { gold, .. } if !rivals.iter().any(|(edge, _)| is_in(gold, edge)) => {
                None
            }
            _ => self.best(decision, rivals).map(|(edge, _)| edge),
        }
    }
}
