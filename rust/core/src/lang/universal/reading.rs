//! Phrases to arcs: a tree in the projection's labels is read back by rule.

use super::function_tags::{Pointer, Stated};
use super::marks;
use super::phrases::{Child, FIXED, head_child};
use crate::sentence::{NodeId, Position, Tree, Word, WordNumber, label};
use crate::{Error, Result};

/// The head words around a dependent: its phrase's, and its nearest sisters' that are no marks.
#[derive(Clone, Copy, Default)]
pub struct Sisters {
    pub head: Position,
    pub previous: Option<Position>,
    pub next: Option<Position>,
    pub precedes_head: bool,
}

impl Sisters {
    fn follow(&self, pointer: Pointer, word: Position, size: usize) -> Option<Position> {
        let head = match pointer {
            Pointer::Up => Some(self.head),
            Pointer::Previous => self.previous,
            Pointer::Next => self.next,
            Pointer::Left(count) => word.index().checked_sub(count).map(Position::new),
            Pointer::Right(count) => word.index().checked_add(count).map(Position::new),
        };
        head.filter(|&head| head.index() < size && head != word)
    }
}

fn has_words(tree: &Tree, node: NodeId) -> bool {
    !tree.span(node).is_empty()
}

pub struct Reading<'a> {
    tree: &'a Tree,
    pub words: Vec<Word>,
    /// For each node: its head word, how the phrase above sees it, and its sisters.
    pub heads: Vec<Position>,
    seen_as: Vec<Child<'a>>,
    sisters: Vec<Sisters>,
}

impl<'a> Reading<'a> {
    /// `stated` has what each node's function tags say. The tree has a word.
    pub fn new(tree: &'a Tree, stated: &[Stated]) -> Self {
        let word = |&leaf: &NodeId| {
            let tag = tree.tag(leaf).map(label::category);
            let upos = tag.filter(|tag| label::UNIVERSAL_TAGS.contains(tag)).unwrap_or("X");
            Word { upos: upos.into(), ..Word::new(tree.text(leaf), WordNumber::ROOT, "root") }
        };
        let size = tree.nodes().len();
        let mut reading = Self {
            tree,
            words: tree.word_nodes().iter().map(word).collect(),
            heads: tree.nodes().map(|node| tree.span(node).start).collect(),
            seen_as: vec![Child::Word("X"); size],
            sisters: vec![Sisters::default(); size],
        };
        let mut marks = Vec::new();
        for node in tree.nodes().rev().filter(|&node| has_words(tree, node) && !tree.is_leaf(node))
        {
            if tree.is_preterminal(node) {
                reading.seen_as[node] = Child::Word(label::category(tree.text(node)));
            } else {
                reading.read_phrase(node, stated, &mut marks);
            }
        }
        marks.sort_unstable_by_key(|&node| reading.heads[node]);
        let placed: Vec<_> =
            marks.iter().map(|&node| (reading.heads[node], reading.sisters[node])).collect();
        let usual = marks::heads(&reading.words, &placed);
        for ((node, (at, sisters)), usual) in marks.into_iter().zip(placed).zip(usual) {
            let told =
                stated[node].pointer.and_then(|to| sisters.follow(to, at, reading.words.len()));
            reading.words[at].head = told.unwrap_or(usual).number();
        }
        reading
    }

    /// The simplest pointer from the node, whose head word is `word`, to its head.
    pub fn pointer(&self, node: NodeId, word: Position, head: Position) -> Pointer {
        let leads = |&to: &Pointer| self.sisters[node].follow(to, word, usize::MAX) == Some(head);
        let counted = if head < word { Pointer::Left } else { Pointer::Right };
        let named = [Pointer::Up, Pointer::Previous, Pointer::Next].into_iter().find(leads);
        named.unwrap_or(counted(word.distance(head)))
    }

    /// Chooses the phrase's head, and gives its other children their arcs. Marks get theirs later.
    fn read_phrase(&mut self, phrase: NodeId, stated: &[Stated], marks: &mut Vec<NodeId>) {
        let label = label::category(self.tree.text(phrase));
        let children: Vec<_> =
            self.tree.children(phrase).filter(|&at| has_words(self.tree, at)).collect();
        let is_mark = |node: NodeId| match &stated[node].relation {
            Some(relation) => relation.starts_with("punct") && self.tree.is_preterminal(node),
            None => self.seen_as[node] == Child::Word("PUNCT"),
        };
        let is_mark: Vec<_> = children.iter().map(|&node| is_mark(node)).collect();
        let place = self.head_place(label, &children, &is_mark, stated);
        let head = self.heads[children[place]];
        self.heads[phrase] = head;
        self.seen_as[phrase] =
            if label == FIXED { self.seen_as[children[place]] } else { Child::Phrase(label) };

        let (mut previous, mut next) = (None, None);
        for (at, &node) in children.iter().enumerate() {
            self.sisters[node] = Sisters { head, previous, next, precedes_head: at < place };
            previous = if is_mark[at] { previous } else { Some(self.heads[node]) };
        }
        for (at, &node) in children.iter().enumerate().rev() {
            self.sisters[node].next = next;
            next = if is_mark[at] { next } else { Some(self.heads[node]) };
        }

        let is_nominal = |&at: &usize| self.seen_as[children[at]] == Child::Phrase("NP");
        let subject =
            (0..place).rfind(is_nominal).or_else(|| (place + 1..children.len()).find(is_nominal));
        let mut follows_conjunction = false;
        for (at, &node) in children.iter().enumerate().filter(|(at, _)| *at != place) {
            let context = Context {
                phrase: label,
                head: children[place],
                is_subject: subject == Some(at),
                follows_conjunction,
                follows_mark: at > 0 && is_mark[at - 1],
            };
            let relation = stated[node].relation.clone();
            let relation = relation.unwrap_or_else(|| self.relation(node, &context).into());
            let (word, sisters) = (self.heads[node], self.sisters[node]);
            (self.words[word].head, self.words[word].relation) = (head.number(), relation);
            if is_mark[at] {
                marks.push(node);
                continue;
            }
            let is_conjunction = self.words[word].base_relation() == "cc";
            follows_conjunction = is_conjunction && at > place;
            let usual = follows_conjunction.then_some(Pointer::Next);
            let pointer = stated[node].pointer.or(usual).filter(|_| is_conjunction);
            if let Some(head) = pointer.and_then(|to| sisters.follow(to, word, self.words.len())) {
                self.words[word].head = head.number();
            }
        }
    }

    /// A child with a function tag is a dependent, and a mark is the head only if nothing else can be.
    fn head_place(
        &self,
        label: &str,
        children: &[NodeId],
        is_mark: &[bool],
        stated: &[Stated],
    ) -> usize {
        let is_free = |at: usize| stated[children[at]].relation.is_none();
        let wishes: [&dyn Fn(usize) -> bool; 4] =
            [&|at| is_free(at) && !is_mark[at], &is_free, &|at| !is_mark[at], &|_| true];
        let meeting = |wish: &dyn Fn(usize) -> bool| {
            Some((0..children.len()).filter(|&at| wish(at)).collect::<Vec<_>>())
        };
        let found = wishes.into_iter().filter_map(meeting).find(|places| !places.is_empty());
        let places = found.unwrap_or_else(|| vec![0]);
        let seen: Vec<_> = places.iter().map(|&at| self.seen_as[children[at]]).collect();
        places[head_child(label, &seen)]
    }

    fn has_child(&self, node: NodeId, label: &str) -> bool {
        // A subject is among a clause's first children.
        self.tree.children(node).take(8).any(|child| self.seen_as[child] == Child::Phrase(label))
    }

    /// The likeliest relation of a dependent that has no function tag.
    fn relation(&self, node: NodeId, context: &Context) -> &'static str {
        let (child, phrase) = (self.seen_as[node], context.phrase);
        let precedes = self.sisters[node].precedes_head;
        let head_tag = self.words[self.heads[context.head]].upos.as_str();
        let is_verbal = matches!(phrase, "S" | "SBAR" | "VP" | "ADJP" | "ADVP");
        let is_adjoined = self.seen_as[context.head] == Child::Phrase(phrase);
        let function_word = |tag: &str| match tag {
            "ADP" if !matches!(phrase, "S" | "SBAR" | "VP") => "case",
            _ if phrase == "PP" => "case",
            _ if phrase == "SBAR" => "mark",
            "AUX" if head_tag == "VERB" => "aux",
            "AUX" => "cop",
            _ => "mark",
        };
        match child {
            Child::Word("PUNCT") => "punct",
            _ if phrase == FIXED => "fixed",
            _ if child.is_conjunction() => "cc",
            _ if context.follows_conjunction => "conj",
            Child::Phrase(own) if is_adjoined && own == phrase && !precedes => "conj",
            Child::Word(tag) if matches!(phrase, "PP" | "SBAR" | "S" | "VP") => function_word(tag),
            Child::Word(tag @ ("ADP" | "AUX" | "SCONJ" | "PART")) => function_word(tag),
            Child::Phrase("FP") => function_word(&self.words[self.heads[node]].upos),
            Child::Word("DET") | Child::Phrase("DP") => "det",
            Child::Word("PRON") if precedes => "det",
            Child::Word("NUM") | Child::Phrase("QP") => "nummod",
            Child::Word("ADJ") => "amod",
            Child::Word("ADV") | Child::Phrase("ADVP") => "advmod",
            Child::Word("NOUN") if matches!(phrase, "QP" | "DP") && !precedes => "clf",
            Child::Word(_) | Child::Phrase("NML") if precedes || phrase == "VP" => "compound",
            Child::Word(_) | Child::Phrase("NML") => "flat",
            Child::Phrase("PRT") => "compound:prt",
            Child::Phrase("INTJ") => "discourse",
            Child::Phrase("ADJP") if is_verbal => "xcomp",
            Child::Phrase("ADJP") => "amod",
            Child::Phrase("NP") => match phrase {
                "S" if context.is_subject => "nsubj",
                "SBAR" if self.has_child(context.head, "NP") => "obj",
                "SBAR" => "nsubj",
                "S" | "VP" if head_tag == "VERB" && !context.follows_mark => "obj",
                _ if is_verbal => "obl",
                _ if context.follows_mark && !precedes => "appos",
                _ => "nmod",
            },
            Child::Phrase("PP") if is_verbal => "obl",
            Child::Phrase("PP") => "nmod",
            Child::Phrase("SBAR") if !is_verbal && self.has_child(node, "NP") => "acl:relcl",
            Child::Phrase("S" | "SBAR" | "VP") if !is_verbal => "acl",
            Child::Phrase("S") if phrase == "S" && !precedes => "parataxis",
            Child::Phrase("S" | "VP") if phrase != "S" && !context.follows_mark => {
                if self.has_child(node, "NP") { "ccomp" } else { "xcomp" }
            }
            Child::Phrase("S" | "SBAR" | "VP") => "advcl",
            Child::Phrase(_) => "dep",
        }
    }
}

/// Where a dependent stands.
struct Context<'a> {
    phrase: &'a str,
    /// The phrase's head child.
    head: NodeId,
    /// Whether it is the noun phrase nearest to that child, one before it if there is any.
    is_subject: bool,
    follows_conjunction: bool,
    follows_mark: bool,
}

/// The tree's words with their arcs in UD, and their universal tags.
pub fn read(tree: &Tree) -> Result<Vec<Word>> {
    if tree.word_nodes().is_empty() {
        return Err(Error::format("this tree has only traces, so it has no dependencies"));
    }
    let stated =
        |node| if tree.is_leaf(node) { Stated::default() } else { Stated::of(tree.text(node)) };
    Ok(Reading::new(tree, &tree.nodes().map(stated).collect::<Vec<_>>()).words)
}
