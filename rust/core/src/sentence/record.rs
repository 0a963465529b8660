//! One sentence on its way from a reader to a writer.

use std::ops::Range;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{DependencyTree, Evidence, Found, Tree};
use crate::error::Kind;
use crate::spelling::is_space;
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

/// Words that have no tree yet, with the tags that they were given.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Sentence {
    pub words: Vec<Text>,
    pub tags: Option<Vec<Text>>,
}

impl Sentence {
    pub fn of(words: impl IntoIterator<Item = impl Into<Text>>) -> Self {
        Self { words: words.into_iter().map(Into::into).collect(), tags: None }
    }

    /// Takes the tokens `-LRB-` and `-RRB-` for the brackets that they stand for.
    pub fn read_penn_brackets(&mut self) {
        for word in &mut self.words {
            match word.as_str() {
                "-LRB-" => *word = "(".into(),
                "-RRB-" => *word = ")".into(),
                _ => {}
            }
        }
    }
}

/// A sentence as it stands in its document.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Surface {
    pub text: String,
    /// Where `text` starts in the document, in code points, if there is a document.
    pub start: Option<usize>,
    /// Each word's bytes in `text`. Empty if the words could not be found in it.
    pub words: Vec<Range<usize>>,
}

impl Surface {
    /// Finds the words in the text, where only space may lie between them.
    pub fn aligned<'a>(text: &str, words: impl Iterator<Item = &'a str>) -> Self {
        let mut end = 0;
        let found = words.map(|word| {
            let mut rest = &text[end..];
            // Space is skipped bit by bit, because a word may itself start with an unusual one.
            while !rest.starts_with(word) {
                rest = rest.strip_prefix(is_space)?;
            }
            let start = text.len() - rest.len();
            end = start + word.len();
            Some(start..end)
        });
        let words = found.collect::<Option<_>>().unwrap_or_default();
        Self { text: text.into(), start: None, words }
    }

    /// For each word, whether a space follows it; `true` for the last.
    pub fn spaces_after(&self) -> Vec<bool> {
        let between = self.words.windows(2).map(|pair| pair[0].end < pair[1].start);
        between.chain([true]).take(self.words.len()).collect()
    }

    /// Each word's code points, counted from the document's start, or else from the sentence's.
    pub fn offsets(&self) -> Vec<(usize, usize)> {
        let (mut byte, mut count) = (0, self.start.unwrap_or(0));
        let mut advance = |to: usize| {
            count += self.text[byte..to].chars().count();
            byte = to;
            count
        };
        self.words.iter().map(|word| (advance(word.start), advance(word.end))).collect()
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
    pub status: Status,
    /// Why the status is `noparse` or `error`.
    pub reason: Option<String>,
    pub logprob: Option<f64>,
    /// Among several parses of one sentence: the place from 1, and whether it is the last.
    pub rank: Option<(usize, bool)>,
    pub surface: Option<Surface>,
    /// For each node of the tree, how sure the parser is of it.
    pub phrase_confidences: Option<Vec<f32>>,
    /// For each word, how sure the converter is of its arc.
    pub arc_confidences: Option<Vec<f32>>,
    pub evidence: Option<Evidence>,
    /// How many crossing arcs or discontinuous phrases were lifted.
    pub lifted: usize,
    /// Things to tell the user that are not faults.
    pub notes: Vec<String>,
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

    /// The sentence's id, or else its number.
    pub fn id(&self) -> Text {
        self.meta.id.clone().unwrap_or_else(|| self.meta.number.max(1).to_string().into())
    }

    pub fn failed(&self) -> bool {
        matches!(self.meta.status, Status::NoParse | Status::Error)
    }

    /// Marks the record as faulty. It keeps its words and its place, and loses its trees.
    pub fn fail(&mut self, error: Error) {
        if self.tree.is_some() || self.dependencies.is_some() {
            self.sentence = Some(Sentence::of(self.words()));
        }
        (self.tree, self.dependencies) = (None, None);
        self.fault = Some(error.kind);
        let meta = &mut self.meta;
        meta.status = if error.kind == Kind::NoParse { Status::NoParse } else { Status::Error };
        meta.line = error.line.or(meta.line);
        meta.reason = Some(error.cause);
        (meta.logprob, meta.arc_confidences, meta.phrase_confidences) = (None, None, None);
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
