//! The list of formats. A format is one [`Format`], in its own module, and one line in [`ALL`].
//! Detection, the readers, the writers and Python all learn of it from there.

use super::detect::Sample;
use super::lines::Lines;
use super::writer::Writer;
use super::{
    ReadOptions, brackets, conll, corenlp, documents, graph, json, markup, partial, running,
    tagged, tools, tuples,
};
use crate::error::quoted;
use crate::sentence::Record;
use crate::{Error, Result};

/// Where two formats show on the same line, the earlier one wins. So it does for a suffix.
pub static ALL: [&Format; 35] = [
    &graph::ANCORA,
    &graph::ALPINO,
    &graph::TIGER_XML,
    &tools::PERSEUS,
    &tools::STANZA,
    &tools::SPACY,
    &tools::CORENLP_JSON,
    &tools::UDPIPE,
    &markup::SUBTITLES,
    &markup::CHAT,
    &graph::EXPORT,
    &graph::SINICA,
    &corenlp::CORENLP,
    &json::JSON,
    &documents::JSONL,
    &conll::CONLLU_PLUS,
    &conll::CONLL_2012,
    &conll::CONLLU,
    &conll::CONLLX,
    &conll::CONLL_2009,
    &brackets::PSD,
    &brackets::PTB,
    &brackets::PRETTY,
    &brackets::DISCBRACKET,
    &tuples::TUPLES,
    &conll::COLUMNS,
    &tagged::TAGGED,
    &markup::HTML,
    &markup::MARKDOWN,
    &documents::TSV,
    &documents::CSV,
    &running::TEXT,
    &running::LINES,
    &running::TOKENIZED,
    &partial::PARTIAL,
];

/// What a format's records have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Holds {
    Tree,
    Arcs,
    Both,
    /// Words, perhaps with tags.
    Words,
    /// Passages of running text.
    Text,
}

/// Gives the next record of one input. It takes every line as a record, as a comment that the
/// manual names, or with a note or a failed record that tells the user, and in no other way.
pub(super) type Next = Box<dyn FnMut(&mut Lines) -> Option<Record> + Send>;

pub struct Format {
    pub name: &'static str,
    /// Its files' suffixes. We give the first to the files that we write.
    pub suffixes: &'static [&'static str],
    pub holds: Holds,
    /// Whether its phrases may be discontinuous.
    pub discontinuous: bool,
    /// Whether it can carry a lossless encoding.
    pub lossless: bool,
    /// What a written file has before its first record, and after its last.
    pub frame: (&'static str, &'static str),
    /// The first of the sample's lines that is plainly in this format.
    pub(super) shows: fn(&Sample) -> Option<usize>,
    pub(super) open: fn(&ReadOptions) -> Next,
    pub(super) write: Option<fn(&mut Writer, &Record, &mut String)>,
}

impl Format {
    /// What an entry leaves unsaid: it is never detected and never written.
    pub(super) const BLANK: Self = Self {
        name: "",
        suffixes: &[],
        holds: Holds::Tree,
        discontinuous: false,
        lossless: false,
        frame: ("", ""),
        shows: |_| None,
        open: |_| Box::new(|_| None),
        write: None,
    };

    pub fn named(name: &str) -> Result<&'static Self> {
        ALL.into_iter().find(|format| format.name == name).ok_or_else(|| {
            let known = ALL.map(|format| format.name).join(", ");
            Error::usage(format!("there is no format {}; use one of {known}", quoted(name)))
        })
    }

    pub fn is_written(&self) -> bool {
        self.write.is_some()
    }
}

impl PartialEq for Format {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl std::fmt::Debug for Format {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(self.name)
    }
}

/// A reader that keeps some state from one record to the next.
pub(super) fn reading<S: Send + 'static>(
    mut state: S,
    next: impl Fn(&mut S, &mut Lines) -> Option<Record> + Send + 'static,
) -> Next {
    Box::new(move |lines| next(&mut state, lines))
}
