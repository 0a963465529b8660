//! A sentence while its arcs are edited, and the tree that it is afterwards.
//!
//! Words and edges keep their numbers whatever happens to the others. At first, both are numbered
//! by the position of the word, so a match names an edge by its dependent.

use super::Edited;
use crate::edit::spacing::closes_up;
use crate::error::quoted;
use crate::format::text_comment;
use crate::sentence::{
    DependencyTree, Deps, EnhancedArc, GraphId, JOINED, MultiwordToken, Position, Word, WordNumber,
    comment_value,
};
use crate::{Error, Result, Text};

#[derive(Clone)]
pub struct Edge {
    /// The root has none.
    pub governor: Option<usize>,
    pub dependent: usize,
    pub relation: Text,
}

pub struct Graph<'a> {
    old: &'a DependencyTree,
    pub words: Vec<Word>,
    /// The words that are in the sentence, in order.
    pub order: Vec<usize>,
    pub edges: Vec<Option<Edge>>,
    /// For each word, the multiword token that it is in.
    pub token_of: Vec<Option<usize>>,
    pub tokens: Vec<MultiwordToken>,
}

/// Gives a column of `key=value` items this value for the key, or else none.
pub fn set_item(column: &mut Text, key: &str, value: Option<&str>) {
    let new = value.map(|value| format!("{key}={value}"));
    let is_kept = |item: &&str| *item != "_" && item.split('=').next() != Some(key);
    let items: Vec<_> = column.split('|').filter(is_kept).chain(new.as_deref()).collect();
    *column = if items.is_empty() { Word::UNKNOWN } else { items.join("|").into() };
}

fn is_joined(misc: &str) -> bool {
    misc.split('|').any(|item| item == JOINED)
}

impl<'a> Graph<'a> {
    pub fn new(old: &'a DependencyTree) -> Self {
        let words = old.words().to_vec();
        let edge = |(dependent, word): (usize, &Word)| {
            let governor = word.head.position().map(Position::index);
            Some(Edge { governor, dependent, relation: word.relation.clone() })
        };
        let edges = words.iter().enumerate().map(edge).collect();
        let mut token_of = vec![None; words.len()];
        for (number, token) in old.tokens.iter().enumerate() {
            token_of.get_mut(token.span().fenceposts()).unwrap_or_default().fill(Some(number));
        }
        let (order, tokens) = ((0..words.len()).collect(), old.tokens.clone());
        Self { old, words, order, edges, token_of, tokens }
    }

    /// The word's place in the sentence, unless it was deleted.
    pub fn place(&self, word: usize) -> Option<usize> {
        self.order.iter().position(|&other| other == word)
    }

    pub fn edges(&self) -> impl Iterator<Item = &Edge> {
        self.edges.iter().flatten()
    }

    pub fn link(&mut self, governor: Option<usize>, dependent: usize, relation: &str) {
        self.edges.push(Some(Edge { governor, dependent, relation: relation.into() }));
    }

    pub fn unlink(&mut self, test: impl Fn(&Edge) -> bool) {
        self.edges.iter_mut().for_each(|edge| drop(edge.take_if(|edge| test(edge))));
    }

    /// The words and all that are below them.
    pub fn below(&self, mut found: Vec<usize>) -> Vec<usize> {
        let mut dependents = vec![Vec::new(); self.words.len()];
        for edge in self.edges() {
            edge.governor.into_iter().for_each(|at| dependents[at].push(edge.dependent));
        }
        let mut done = 0;
        while let Some(&word) = found.get(done) {
            found.append(&mut dependents[word]);
            done += 1;
        }
        found
    }

    /// The MISC that says what follows the word: its token's, if it is in one.
    fn spacing(&mut self, word: usize) -> &mut Text {
        match self.token_of[word] {
            Some(token) => &mut self.tokens[token].misc,
            None => &mut self.words[word].misc,
        }
    }

    pub fn is_joined(&mut self, word: usize) -> bool {
        is_joined(self.spacing(word))
    }

    pub fn set_joined(&mut self, word: usize, joined: bool) {
        if self.is_joined(word) != joined {
            set_item(self.spacing(word), "SpaceAfter", joined.then_some("No"));
        }
    }

    /// Between two words of one token, the new word is part of that token.
    pub fn insert(&mut self, place: usize, word: Word) -> usize {
        let token = |at: Option<usize>| self.token_of[*self.order.get(at?)?];
        let inside = token(Some(place)).filter(|&own| token(place.checked_sub(1)) == Some(own));
        self.token_of.push(inside);
        self.order.insert(place, self.words.len());
        self.words.push(word);
        self.words.len() - 1
    }

    /// Takes the word out with its edges. Its neighbours are spaced as a writer would leave them.
    pub fn remove(&mut self, word: usize) {
        let Some(place) = self.place(word) else { return };
        self.order.remove(place);
        self.unlink(|edge| edge.dependent == word || edge.governor == Some(word));
        let is_in_token = |&other: &usize| {
            self.token_of[word].is_some() && self.token_of[other] == self.token_of[word]
        };
        if place > 0 && !self.order.iter().any(is_in_token) {
            let before = self.order[place - 1];
            let (left, right) = (self.is_joined(before), self.is_joined(word));
            self.set_joined(before, closes_up(&self.words[word].form, left, right));
        }
    }

    /// Gives each word its one head. A word with none is the root, if no other is.
    fn heads(&self, numbers: &[Option<WordNumber>]) -> Result<Vec<(WordNumber, Text)>> {
        let mut incoming = vec![None::<&Edge>; self.words.len()];
        let name = |word: usize| quoted(&self.words[word].form);
        // An edge from a word outranks the mark of the root.
        let (from_words, roots): (Vec<_>, Vec<_>) =
            self.edges().partition(|e| e.governor.is_some());
        for edge in from_words {
            if incoming[edge.dependent].replace(edge).is_some() {
                let word = name(edge.dependent);
                return Err(Error::usage(format!("{word} has two heads; remove its old edge")));
            }
        }
        roots.into_iter().for_each(|edge| _ = incoming[edge.dependent].get_or_insert(edge));
        let has_root = incoming.iter().flatten().any(|edge| edge.governor.is_none());
        let arc = |&word: &usize| match incoming[word] {
            Some(edge) => {
                let head = edge.governor.and_then(|governor| numbers[governor]);
                Ok((head.unwrap_or(WordNumber::ROOT), edge.relation.clone()))
            }
            None if has_root => {
                Err(Error::usage(format!("{} has no head; give it one with addEdge", name(word))))
            }
            None => Ok((WordNumber::ROOT, "root".into())),
        };
        self.order.iter().map(arc).collect()
    }

    pub fn finish(mut self) -> Result<Edited> {
        let no_tree = |error: Error| Error::usage(format!("it leaves no tree: {}", error.cause));
        let (old, mut numbers) = (self.old, vec![None; self.words.len()]);
        WordNumber::enumerate(&self.order).for_each(|(number, &word)| numbers[word] = Some(number));
        let tokens = self.written_tokens(&numbers);
        let mut words = Vec::with_capacity(self.order.len());
        for (&at, (head, relation)) in self.order.iter().zip(self.heads(&numbers).map_err(no_tree)?)
        {
            let word = std::mem::replace(&mut self.words[at], Word::new("", head, ""));
            words.push(Word { head, relation, ..word });
        }
        let mut tree = DependencyTree::new(words, old.scheme.clone()).map_err(no_tree)?;
        (tree.comments, tree.tokens, tree.verbatim) = (old.comments.clone(), tokens, old.verbatim);
        let source = |&at: &usize| (at < old.words().len()).then(|| Position::new(at));
        let sources: Vec<_> = self.order.iter().map(source).collect();
        tree.other_roots.extend(
            old.other_roots
                .iter()
                .filter_map(|(root, relation)| {
                    let number = numbers[root.position()?]?;
                    let is_kept = tree.words()[number].relation == old.words()[*root].relation;
                    is_kept.then(|| (number, relation.clone()))
                })
                .collect::<Vec<_>>(),
        );
        if old.has_graph() || !old.empty_nodes.is_empty() {
            carry_graph(old, &mut tree, &numbers, &sources);
        }
        let spelling = |tree| DependencyTree::written_tokens(tree).map(|t| (t.form, t.is_spaced()));
        if !spelling(old).eq(spelling(&tree)) {
            let text = text_comment(&tree);
            let line = tree.comments.iter_mut().find(|line| comment_value(line, "text").is_some());
            line.into_iter().for_each(|line| line.clone_from(&text));
        }
        Ok(Edited { tree, sources })
    }

    /// The tokens that still have several words. A last word takes over its token's spacing.
    fn written_tokens(&mut self, numbers: &[Option<WordNumber>]) -> Vec<MultiwordToken> {
        let mut tokens = Vec::new();
        for words in self.order.chunk_by(|&a, &b| self.token_of[a] == self.token_of[b]) {
            let Some(token) = self.token_of[words[0]].map(|at| &self.tokens[at]) else { continue };
            match (numbers[words[0]], numbers[words[words.len() - 1]]) {
                (Some(first), Some(last)) if first < last => {
                    tokens.push(MultiwordToken { first, last, ..token.clone() });
                }
                _ if is_joined(&token.misc) => {
                    set_item(&mut self.words[words[0]].misc, "SpaceAfter", Some("No"));
                }
                _ => {}
            }
        }
        tokens
    }
}

/// Renumbers the enhanced graph. Where it repeated a basic arc that has changed, it follows.
fn carry_graph(
    old: &DependencyTree,
    tree: &mut DependencyTree,
    numbers: &[Option<WordNumber>],
    sources: &[Option<Position>],
) {
    let number =
        |word: WordNumber| word.position().map_or(Some(word), |at| *numbers.get(at.index())?);
    let mut empty_ids: Vec<(GraphId, GraphId)> = Vec::new();
    for node in &old.empty_nodes {
        let word =
            WordNumber::ROOT.through(node.id.word).rev().find_map(number).unwrap_or_default();
        let before = empty_ids.last().filter(|last| last.1.word == word);
        empty_ids
            .push((node.id, GraphId { word, empty: before.map_or(1, |last| last.1.empty + 1) }));
    }
    let id = |id: GraphId| match id.empty {
        0 => number(id.word).map(GraphId::word),
        _ => empty_ids.iter().find(|pair| pair.0 == id).map(|pair| pair.1),
    };
    let carry = |word: &mut Word, was: Option<&Word>, basic: EnhancedArc| {
        let Deps::Arcs(arcs) = &mut word.enhanced else { return };
        arcs.retain_mut(|arc| {
            let repeated = was.filter(|was| arc.head == GraphId::word(was.head)).filter(|was| {
                let rest = arc.relation.strip_prefix(was.relation.as_str());
                rest.is_some_and(|rest| rest.is_empty() || rest.starts_with(':'))
            });
            match repeated {
                Some(was) if was.relation != basic.relation => *arc = basic.clone(),
                Some(_) => arc.head = basic.head,
                None => return id(arc.head).map(|head| arc.head = head).is_some(),
            }
            true
        });
        if arcs.is_empty() {
            arcs.push(basic);
        }
        arcs.sort();
        arcs.dedup();
    };
    for (word, source) in tree.words_mut().iter_mut().zip(sources) {
        let basic = EnhancedArc { head: GraphId::word(word.head), relation: word.relation.clone() };
        carry(word, source.map(|at| &old.words()[at]), basic);
    }
    tree.empty_nodes.clone_from(&old.empty_nodes);
    for (node, &(_, new)) in tree.empty_nodes.iter_mut().zip(&empty_ids) {
        node.id = new;
        carry(&mut node.word, None, EnhancedArc { head: GraphId::ROOT, relation: "root".into() });
        let copied =
            node.word.misc_value("CopyOf").and_then(|of| of.parse().ok()).map(WordNumber::new);
        if let Some(copied) = copied.filter(|&copied| number(copied) != Some(copied)) {
            let now = number(copied).map(|number| number.to_string());
            set_item(&mut node.word.misc, "CopyOf", now.as_deref());
        }
    }
}
