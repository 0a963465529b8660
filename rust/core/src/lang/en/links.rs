//! What a Penn tree's traces say about the words of its sentence.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::sentence::{DependencyTree, NodeId, Position, Tree, WordNumber, label};

/// No chain of traces, and no climb to a spoken phrase, is followed further than this.
const FAR: usize = 16;

#[derive(Default)]
pub struct Links {
    subjects: FxHashMap<WordNumber, WordNumber>,
    gaps: FxHashMap<WordNumber, (WordNumber, &'static str)>,
    shared: FxHashSet<(WordNumber, WordNumber)>,
}

impl Links {
    pub fn of(tree: &Tree, arcs: &DependencyTree) -> Self {
        let mut links = Self::default();
        let traces: Vec<_> = tree.nodes().filter(|&node| tree.is_trace(node)).collect();
        if traces.is_empty() || tree.word_nodes().len() != arcs.words().len() {
            return links;
        }
        let phrases = tree.nodes().filter(|&node| !tree.is_leaf(node));
        let indexed: FxHashMap<_, _> =
            phrases.filter_map(|node| Some((label::index(tree.text(node))?, node))).collect();
        let antecedent = |leaf: NodeId| indexed.get(&label::index(tree.text(leaf))?).copied();
        // A phrase's head is its first word, punctuation aside, that depends on none of the others.
        let head = |node: NodeId| {
            let span = tree.span(node);
            let leads = |&at: &Position| {
                let word = &arcs.words()[at];
                !span.holds(word.head)
                    && !matches!(word.base_relation(), "punct" | "mark" | "aux" | "cop" | "cc")
            };
            span.clone().take(16 * FAR).find(leads).map(Position::number)
        };
        for leaf in traces {
            let Some(mut phrase) = antecedent(leaf) else { continue };
            let Some(site) = tree.parent(leaf).and_then(|tag| tree.parent(tag)) else { continue };
            let above = std::iter::successors(tree.parent(site), |&node| tree.parent(node));
            let Some(governor) = above.take(FAR).find_map(head) else { continue };
            let has_tag = |tag| label::function_tags(tree.text(site)).any(|own| own == tag);
            match tree.text(leaf).split('-').next() {
                Some("*" | "*PRO*") if has_tag("SBJ") => {
                    for _ in 0..FAR {
                        let last = tree.last_leaf(phrase);
                        match antecedent(last).filter(|_| tree.span(phrase).is_empty()) {
                            Some(next) => phrase = next,
                            None => break,
                        }
                    }
                    links.subjects.extend(head(phrase).map(|subject| (governor, subject)));
                }
                Some("*T*") if tree.text(phrase).starts_with("WH") => {
                    let word = &arcs.words()[governor];
                    let in_pp = tree.parent(site).is_some_and(|up| tree.text(up).starts_with("PP"));
                    let gap = match label::category(tree.text(site)) {
                        _ if in_pp && word.base_relation() == "nmod" => (word.head, "nmod"),
                        _ if in_pp && !word.head.is_root() => (word.head, "obl"),
                        _ if has_tag("SBJ") && word.base_relation() == "xcomp" => {
                            (word.head, "obj")
                        }
                        _ if has_tag("SBJ") => (governor, "nsubj"),
                        _ if has_tag("PRD") => (governor, "xcomp"),
                        "NP" if !has_tag("TMP") && !has_tag("ADV") => (governor, "obj"),
                        _ => (governor, "obl"),
                    };
                    let clause = tree.parent(phrase).and_then(head).filter(|_| !gap.0.is_root());
                    links.gaps.extend(clause.map(|clause| (clause, gap)));
                }
                Some("*RNR*") => links.shared.extend(head(phrase).map(|word| (governor, word))),
                _ => {}
            }
        }
        links
    }

    /// The understood subject of a clause's head.
    pub fn subject_of(&self, word: WordNumber) -> Option<WordNumber> {
        self.subjects.get(&word).copied()
    }

    /// Where the relative clause with this head lacks a phrase: under which word, in which relation.
    pub fn gap_in(&self, clause: WordNumber) -> Option<(WordNumber, &'static str)> {
        self.gaps.get(&clause).copied()
    }

    /// Whether the dependent was raised to the right out of this word's phrase.
    pub fn shares(&self, word: WordNumber, dependent: WordNumber) -> bool {
        self.shared.contains(&(word, dependent))
    }
}
