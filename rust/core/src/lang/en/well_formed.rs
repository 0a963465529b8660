//! Brings a tree that was built from arcs into Penn style: it has every phrase that the style
//! requires, its quote marks outside the phrases that they enclose, and one way to coordinate nouns.
//!
//! Brackets are chosen one by one, so where the classifier is sure of a phrase but in doubt about its
//! kind or its edges, no one choice is likely enough. These repairs keep it from being lost.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::frames::controls_its_object;
use super::syntax::{is_finite_tag, is_verb_tag};
use crate::Result;
use crate::sentence::{DependencyTree, Editor, NodeId, Position, Tree, label};

struct Repair<'a> {
    editor: Editor,
    tree: &'a Tree,
    arcs: &'a DependencyTree,
    has_function_tags: bool,
}

pub fn repair(tree: &Tree, arcs: &DependencyTree) -> Result<Tree> {
    let has_function_tags = tree.has_function_tags();
    let mut repair = Repair { editor: Editor::new(tree), tree, arcs, has_function_tags };
    repair.join_small_clauses();
    for node in
        tree.nodes().skip(1).rev().filter(|&node| !tree.is_leaf(node) && !tree.is_preterminal(node))
    {
        repair.relabel_lone_verb(node);
        repair.add_prepositional_phrases(node);
        repair.flatten_nouns(node);
        if repair.name(node) == "S" {
            repair.add_verb_phrase(node);
        }
        if repair.name(node) == "S" {
            repair.add_noun_phrases(node);
        }
        repair.raise_quotes(node);
    }
    repair.editor.finish()
}

impl Repair<'_> {
    fn name(&self, node: NodeId) -> &str {
        label::category(self.editor.text(node))
    }

    /// The label of the phrase's child at this place, or nothing.
    fn child(&self, phrase: NodeId, at: usize) -> &str {
        self.editor.children(phrase).get(at).map_or("", |&child| self.name(child))
    }

    fn count(&self, phrase: NodeId) -> usize {
        self.editor.children(phrase).len()
    }

    fn find(&self, phrase: NodeId, test: impl Fn(&str) -> bool) -> Option<usize> {
        (0..self.count(phrase)).find(|&at| test(self.child(phrase, at)))
    }

    fn is_word(&self, node: NodeId) -> bool {
        self.tree.nodes().contains(&node) && self.tree.is_preterminal(node)
    }

    /// The child of the verb's phrase that holds the word.
    fn beside(&self, verb: Position, word: Position) -> Option<NodeId> {
        const MAX_CLIMB: usize = 12;
        let [verb, leaf] = [verb, word].map(|at| self.tree.word_nodes()[at]);
        let phrase = self.tree.parent(self.tree.parent(verb)?);
        let mut above =
            std::iter::successors(Some(leaf), |&node| self.tree.parent(node)).take(MAX_CLIMB);
        above.find(|&node| self.tree.parent(node) == phrase)
    }

    /// UD makes *me* in *let me know* the verb's object. In Penn style it is the subject of a clause,
    /// unless the verb is one like *persuade*, which does have an object.
    fn join_small_clauses(&mut self) {
        let words = self.arcs.words();
        let mut objects = vec![None; words.len()];
        for (at, word) in Position::enumerate(words) {
            let Some(verb) = word.head.position().filter(|&head| head < at) else { continue };
            match (word.base_relation(), objects[verb]) {
                ("obj", _) => objects[verb] = Some(at),
                ("xcomp", Some(object)) if !controls_its_object(&words[verb].form) => {
                    let nodes = [object, at].map(|own| self.beside(verb, own));
                    if let [Some(subject), Some(predicate)] = nodes {
                        self.join(subject, predicate);
                    }
                }
                _ => {}
            }
        }
    }

    fn join(&mut self, subject: NodeId, predicate: NodeId) {
        let Some((phrase, at)) =
            self.editor.place(subject).filter(|&(phrase, _)| self.name(phrase) == "VP")
        else {
            return;
        };
        if self.editor.place(predicate) != Some((phrase, at + 1)) || self.name(subject) != "NP" {
            return;
        }
        match self.name(predicate) {
            "S" => self.editor.move_to(subject, predicate, 0),
            "VP" | "ADJP" | "NP" => _ = self.editor.wrap(phrase, at..at + 2, "S"),
            _ => return,
        }
        if self.has_function_tags {
            self.editor.rename(subject, "NP-SBJ");
            if matches!(self.name(predicate), "ADJP" | "NP") {
                self.editor.rename(predicate, format!("{}-PRD", self.name(predicate)));
            }
        }
    }

    fn relabel_lone_verb(&mut self, phrase: NodeId) {
        let is_verbs = self.find(phrase, |name| !is_finite_tag(name)).is_none();
        if is_verbs && matches!(self.name(phrase), "ADVP" | "PP" | "NP") {
            self.editor.rename(phrase, "VP");
        }
    }

    fn add_prepositional_phrases(&mut self, phrase: NodeId) {
        let mut at = 0;
        while matches!(self.name(phrase), "NP" | "VP" | "S") && at + 1 < self.count(phrase) {
            if (self.child(phrase, at), self.child(phrase, at + 1)) == ("IN", "NP") {
                let relation = self.arcs.words()
                    [self.tree.span(self.editor.children(phrase)[at]).start]
                    .base_relation();
                let (range, name) = match relation {
                    // It opens the clause that the noun phrase is the subject of.
                    "mark" if self.name(phrase) == "S" && at == 0 => {
                        let inner = self.editor.wrap(phrase, 1..self.count(phrase), "S");
                        self.editor.rename(phrase, "SBAR");
                        self.add_verb_phrase(inner);
                        return self.add_noun_phrases(inner);
                    }
                    "case" | "prep" | "mark" | "fixed" | "mwe" => (at..at + 2, "PP"),
                    "compound" | "prt" => (at..at + 1, "PRT"),
                    _ => (at..at + 1, "ADVP"),
                };
                self.editor.wrap(phrase, range, name);
            }
            at += 1;
        }
    }

    /// Makes a phrase of the children, or only of the first if the arcs do not join them.
    fn wrap_with_one_head(&mut self, phrase: NodeId, range: Range<usize>, name: &str) {
        let mut pending = self.editor.children(phrase)[range.clone()].to_vec();
        let mut inside = FxHashSet::default();
        while let Some(node) = pending.pop() {
            match self.is_word(node) {
                true => _ = inside.insert(self.tree.span(node).start),
                false => pending.extend(self.editor.children(node)),
            }
        }
        let heads = inside.iter().map(|&at| self.arcs.words()[at].head.position());
        let heads = heads.filter(|head| head.is_none_or(|head| !inside.contains(&head)));
        let end = if heads.count() > 1 { range.start + 1 } else { range.end };
        self.editor.wrap(phrase, range.start..end, name);
    }

    /// A verb does not stand bare in an S. Before its subject it makes the clause an inverted one.
    fn add_verb_phrase(&mut self, clause: NodeId) {
        while let Some(verb) =
            (0..self.count(clause)).rfind(|&at| is_verb_tag(self.child(clause, at)))
        {
            let is_subject = |at: usize| self.child(clause, at) == "NP";
            let (has_subject, later) = ((0..verb).any(is_subject), verb + 1..self.count(clause));
            if !has_subject
                && is_subject(verb + 1)
                && is_finite_tag(self.child(clause, verb))
                && later.len() > 1
                && self.child(clause, verb + 2) == "VP"
            {
                let tags = self.editor.text(clause)[1..].to_owned();
                return self.editor.rename(clause, format!("SINV{tags}"));
            }
            let is_part = |&at: &usize| !label::is_punctuation(self.child(clause, at));
            let next = later.clone().find(|&at| {
                matches!(self.child(clause, at), "CC" | "S" | "," | ":") && at > verb + 1
            });
            let end = (verb..next.unwrap_or(later.end)).rfind(is_part).unwrap_or(verb) + 1;
            self.wrap_with_one_head(clause, verb..end, "VP");
        }
    }

    /// Nor do the words of its subject.
    fn add_noun_phrases(&mut self, clause: NodeId) {
        let is_nominal = |name: &str| matches!(name, "DT" | "PRP" | "NN" | "NNS" | "NNP" | "NNPS");
        while let Some(first) = self.find(clause, is_nominal) {
            let goes_on = |&at: &usize| {
                matches!(self.child(clause, at), "NN" | "NNS" | "NNP" | "NNPS" | "JJ" | "CD")
            };
            let more = (first + 1..self.count(clause)).take_while(goes_on).count();
            let more = if self.child(clause, first) == "PRP" { 0 } else { more };
            self.wrap_with_one_head(clause, first..first + 1 + more, "NP");
        }
    }

    /// Conjuncts that are all single nouns stand side by side, with no phrase for each.
    fn flatten_nouns(&mut self, phrase: NodeId) {
        if self.name(phrase) != "NP" || self.find(phrase, |name| name == "CC").is_none() {
            return;
        }
        let is_noun = |node: NodeId| self.is_word(node) && self.name(node).starts_with("NN");
        let is_lone_noun = |node: NodeId| {
            self.name(node) == "NP"
                && matches!(self.editor.children(node), [only] if is_noun(*only))
        };
        let children = self.editor.children(phrase).to_vec();
        let fits = |&child: &NodeId| {
            is_lone_noun(child) || is_noun(child) || matches!(self.name(child), "CC" | ",")
        };
        if children.iter().all(fits) {
            let lone: Vec<_> = children.into_iter().filter(|&child| is_lone_noun(child)).collect();
            lone.into_iter().for_each(|child| self.editor.splice(child));
        }
    }

    /// A quote mark at a phrase's edge is that phrase's sister, unless its partner is further in.
    /// So is the punctuation just inside a closing one.
    fn raise_quotes(&mut self, phrase: NodeId) {
        let Some((parent, place)) =
            self.editor.place(phrase).filter(|&(parent, _)| parent != NodeId::TOP)
        else {
            return;
        };
        let size = self.count(phrase);
        let is_mark = |at: &usize| matches!(self.child(phrase, *at), "``" | "''" | "," | "." | ":");
        let lead = (0..size).take_while(|&at| self.child(phrase, at) == "``").count();
        let tail = (lead..size).rev().take_while(is_mark).count();
        let inside = |tag: &str| (lead..size - tail).any(|at| self.child(phrase, at) == tag);
        if lead + tail == size || matches!(self.name(phrase), "PRN") {
            return;
        }
        let closes = (size - tail..size).any(|at| self.child(phrase, at) == "''") && !inside("``");
        let (opens, children) = (!inside("''"), self.editor.children(phrase).to_vec());
        for &mark in children[size - tail..].iter().rev().filter(|_| closes) {
            self.editor.move_to(mark, parent, place + 1);
        }
        for &mark in children[..lead].iter().rev().filter(|_| opens) {
            self.editor.move_to(mark, parent, place);
        }
    }
}
