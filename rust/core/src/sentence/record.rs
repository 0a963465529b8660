//! One sentence on its way from a reader to a writer.

use std::borrow::Cow;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{
    Annotations, Constraints, DependencyTree, Edit, Found, Language, NodeId, Passage, Position,
    Remark, Surface, Tree, label,
};
use crate::error::Kind;
use crate::{Error, Text};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Status {
    #[default]
    Ok,
    /// A model found no whole tree, and joined fragments.
    Fallback,
    /// A grammar rejects the sentence.
    NoParse,
    /// The record is unreadable, or past a limit.
    Error,
}

impl Status {
    pub fn name(self) -> &'static str {
        ["ok", "fallback", "noparse", "error"][self as usize]
    }

    pub fn named(name: &str) -> Option<Self> {
        let all = [Self::Ok, Self::Fallback, Self::NoParse, Self::Error];
        all.into_iter().find(|status| status.name() == name)
    }
}

/// Words that have no tree yet, with the tags, phrases and arcs that they were given.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Sentence {
    pub words: Vec<Text>,
    pub tags: Option<Vec<Text>>,
    pub constraints: Constraints,
}

impl Sentence {
    pub fn of(words: impl IntoIterator<Item = impl Into<Text>>) -> Self {
        Self { words: words.into_iter().map(Into::into).collect(), ..Self::default() }
    }

    pub fn tagged(words: Vec<Text>, tags: Option<Vec<Text>>) -> Self {
        Self { words, tags, ..Self::default() }
    }

    pub fn given_tag(&self, at: usize) -> Option<&Text> {
        self.tags.as_ref()?.get(at).filter(|&tag| tag != "_")
    }

    /// Takes the tokens `-LRB-` and `-RRB-` for the brackets that they stand for.
    pub fn read_penn_brackets(&mut self) {
        for word in &mut self.words {
            if let Some(bracket) = label::bracket_of(word) {
                *word = bracket.into();
            }
        }
    }
}

/// What is known about a sentence besides its trees.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Meta {
    pub file: Option<Arc<str>>,
    pub line: Option<usize>,
    /// The record's place in its input, from 1. It is 0 if the record was not read.
    pub number: usize,
    pub id: Option<Text>,
    pub document: Option<Arc<str>>,
    /// Whether this is the first sentence of `document`.
    pub opens_document: bool,
    /// Whether it is the first of a paragraph, in a document that has several.
    pub opens_paragraph: bool,
    /// What the input says about it, by name: a table's other columns, or `# key = value` comments.
    pub fields: Option<Arc<[(Text, Text)]>>,
    pub language: Language,
    /// Whether a parser was given the words.
    #[serde(skip)]
    pub is_parsed: bool,
    pub status: Status,
    /// Why the status is `noparse` or `error`.
    pub reason: Option<String>,
    pub logprob: Option<f64>,
    /// Among several parses of one sentence: the place from 1, and whether it is the last.
    pub rank: Option<(usize, bool)>,
    pub surface: Option<Surface>,
    /// What the sentence's CoNLL-U said of it, if it has lost its arcs or never had any.
    pub annotations: Option<Arc<Annotations>>,
    /// Whether a word `-LRB-` was given as that token, and so is written as it is in brackets.
    pub has_escaped_words: bool,
    /// For each word, how sure the parser or the converter is of its arc.
    pub arc_confidences: Option<Vec<f32>>,
    /// The words whose arcs do not simply follow the tree, each with the reason.
    #[serde(skip)]
    pub exceptions: Vec<(Position, &'static str)>,
    /// How many crossing arcs or discontinuous phrases were lifted.
    pub lifted: usize,
    /// Things to tell the user that are not faults.
    pub notes: Vec<String>,
    #[serde(skip)]
    pub remarks: Vec<Remark>,
    /// Whether the enhanced graph was asked for.
    #[serde(skip)]
    pub wants_graph: bool,
}

/// A sentence with whichever of its words, tree and arcs are known.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Record {
    pub sentence: Option<Sentence>,
    pub tree: Option<Arc<Tree>>,
    pub dependencies: Option<Arc<DependencyTree>>,
    pub meta: Meta,
    /// The record as it was read, if the reader was asked to keep that. A document's sentences
    /// share it.
    pub raw: Option<Arc<str>>,
    #[serde(skip)]
    pub fault: Option<Kind>,
    /// Running text, which the record holds in place of a sentence until it is segmented.
    #[serde(skip)]
    pub passage: Option<Box<Passage>>,
    /// What a search found here.
    #[serde(skip)]
    pub found: Option<Box<Found>>,
}

impl From<Sentence> for Record {
    fn from(sentence: Sentence) -> Self {
        Self { sentence: Some(sentence), ..Self::default() }
    }
}

impl From<Tree> for Record {
    fn from(tree: Tree) -> Self {
        Self { tree: Some(Arc::new(tree)), ..Self::default() }
    }
}

impl From<DependencyTree> for Record {
    fn from(dependencies: DependencyTree) -> Self {
        Self { dependencies: Some(Arc::new(dependencies)), ..Self::default() }
    }
}

impl From<Passage> for Record {
    fn from(passage: Passage) -> Self {
        Self { passage: Some(Box::new(passage)), ..Self::default() }
    }
}

impl From<Error> for Record {
    fn from(error: Error) -> Self {
        let mut record = Self::default();
        record.fail(error);
        record
    }
}

impl Record {
    pub fn words(&self) -> Vec<&str> {
        match (&self.tree, &self.dependencies, &self.sentence) {
            (Some(tree), ..) => tree.words().collect(),
            (_, Some(arcs), _) => arcs.words().iter().map(|word| word.form.as_str()).collect(),
            (.., Some(sentence)) => sentence.words.iter().map(Text::as_str).collect(),
            _ => Vec::new(),
        }
    }

    /// About how many words there are, found at no cost; at least 1.
    pub fn size(&self) -> usize {
        1 + match (&self.tree, &self.dependencies, &self.sentence) {
            (Some(tree), ..) => tree.nodes().len() / 3,
            (_, Some(arcs), _) => arcs.words().len(),
            (.., sentence) => sentence.as_ref().map_or(0, |sentence| sentence.words.len()),
        }
    }

    /// Each word's tag, or `_`.
    pub fn tags(&self) -> Vec<&str> {
        match (&self.tree, &self.dependencies, &self.sentence) {
            (Some(tree), ..) => {
                tree.word_nodes().iter().map(|&leaf| tree.tag(leaf).unwrap_or("_")).collect()
            }
            (_, Some(arcs), _) => arcs.words().iter().map(|word| word.tag.as_str()).collect(),
            (.., Some(Sentence { tags: Some(tags), .. })) => {
                tags.iter().map(Text::as_str).collect()
            }
            _ => vec!["_"; self.words().len()],
        }
    }

    /// What a parser gets. Tags count only if they were given with the words, not as part of a tree.
    pub fn sentence_to_parse(&self) -> Sentence {
        match (&self.tree, &self.dependencies, &self.sentence) {
            (None, None, Some(sentence)) => sentence.clone(),
            _ => Sentence::of(self.words()),
        }
    }

    /// Saves the comments, tokens and MISC of arcs that were read, before those arcs are dropped.
    pub fn keep_annotations(&mut self) {
        if let Some(arcs) = self.dependencies.as_ref().filter(|arcs| arcs.verbatim) {
            let kept = Annotations::new(arcs.comments.clone(), arcs.tokens.clone(), arcs.words());
            self.meta.annotations = Some(Arc::new(kept));
        }
    }

    /// The tree as brackets should spell it. It is the record's own tree, node for node.
    pub fn spelled<'a>(&self, tree: &'a Tree) -> Cow<'a, Tree> {
        let bracket = |node| label::bracket_of(tree.text(node)).filter(|_| tree.is_leaf(node));
        if !self.meta.has_escaped_words || tree.nodes().all(|node| bracket(node).is_none()) {
            return Cow::Borrowed(tree);
        }
        let read = |node| bracket(node).map_or(Edit::Keep, |word| Edit::Rename(word.into()));
        tree.edit(NodeId::TOP, read).map_or(Cow::Borrowed(tree), Cow::Owned)
    }

    /// The arcs, if they have a graph that formats other than CoNLL-U should write. One that only
    /// came with a CoNLL-U file is left out of those.
    pub fn shown_graph(&self) -> Option<&DependencyTree> {
        let is_shown = |arcs: &&DependencyTree| self.meta.wants_graph || !arcs.verbatim;
        self.dependencies.as_deref().filter(is_shown).filter(|arcs| arcs.has_graph())
    }

    /// The sentence's id, or else its number.
    pub fn id(&self) -> Text {
        self.meta.id.clone().unwrap_or_else(|| self.meta.number.max(1).to_string().into())
    }

    pub fn failed(&self) -> bool {
        matches!(self.meta.status, Status::NoParse | Status::Error)
    }

    /// Marks the record as faulty. It keeps its words and its place, and loses its trees.
    pub fn fail(&mut self, error: Error) {
        self.keep_annotations();
        if self.tree.is_some() || self.dependencies.is_some() {
            self.sentence = Some(Sentence::of(self.words()));
        }
        (self.tree, self.dependencies) = (None, None);
        self.fault = Some(error.kind);
        let meta = &mut self.meta;
        meta.status = if error.kind == Kind::NoParse { Status::NoParse } else { Status::Error };
        meta.line = error.line.or(meta.line);
        meta.reason = Some(error.cause);
        (meta.logprob, meta.arc_confidences) = (None, None);
    }

    /// The fault of a failed record, with its place.
    pub fn error(&self) -> Option<Error> {
        let usual = if self.meta.status == Status::NoParse { Kind::NoParse } else { Kind::Format };
        self.failed().then(|| {
            let cause = self.meta.reason.clone().unwrap_or_default();
            self.locate(Error::new(self.fault.unwrap_or(usual), cause))
        })
    }

    /// The error, with this record's place.
    pub fn locate(&self, error: Error) -> Error {
        Error { file: self.meta.file.clone(), line: self.meta.line, ..error }
    }
}
