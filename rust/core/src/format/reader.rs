//! Reads records from a stream in any format. A faulty record is given as a failed one.

use std::collections::VecDeque;
use std::io::Cursor;
use std::sync::Arc;

use super::brackets::BracketReader;
use super::detect::detect;
use super::lines::{Input, Lines};
use super::running::{DocumentReader, TextReader, TokenizedReader};
use super::tuples::TupleReader;
use super::{Format, conll, described, json, tagged};
use crate::sentence::Record;
use crate::sentence::scheme;
use crate::{Result, Text};

#[derive(Clone, Debug)]
pub struct ReadOptions {
    /// Detected from the content if absent.
    pub format: Option<Format>,
    /// Whether input in no other format is running text, and no error.
    pub expect_text: bool,
    /// The dependencies' scheme. Detected from their relations if absent.
    pub scheme: Option<Text>,
    pub max_record_bytes: usize,
    /// Whether records keep the text that they were read from.
    pub keep_raw: bool,
    /// How many records came before this input's, in the same run.
    pub records_before: usize,
    /// The document that the sentences belong to, unless they name their own.
    pub document: Option<Arc<str>>,
    pub id_field: String,
    pub text_field: String,
}

impl ReadOptions {
    pub const MAX_RECORD_BYTES: usize = 16 << 20;
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self {
            format: None,
            expect_text: false,
            scheme: None,
            max_record_bytes: Self::MAX_RECORD_BYTES,
            keep_raw: false,
            records_before: 0,
            document: None,
            id_field: "id".into(),
            text_field: "text".into(),
        }
    }
}

/// The scheme is detected over the first sentences that hold this many words.
const SCHEME_WORDS: usize = 5000;

type Next = Box<dyn FnMut(&mut Lines) -> Option<Record> + Send>;

pub struct Reader {
    pub format: Format,
    next: Next,
    lines: Lines,
    file: Option<Arc<str>>,
    options: ReadOptions,
    ahead: VecDeque<Record>,
    last_document: Option<Arc<str>>,
}

impl Reader {
    pub fn open(input: Input, file: Option<Arc<str>>, options: ReadOptions) -> Result<Self> {
        let lines = Lines::open(input, options.max_record_bytes);
        Self::new(lines.map_err(|error| error.in_file(file.clone()))?, file, options)
    }

    pub fn of_text(text: String, file: Option<Arc<str>>, options: ReadOptions) -> Result<Self> {
        Self::new(
            Lines::of_utf8(Box::new(Cursor::new(text)), options.max_record_bytes),
            file,
            options,
        )
    }

    fn new(mut lines: Lines, file: Option<Arc<str>>, options: ReadOptions) -> Result<Self> {
        lines.keep_raw = options.keep_raw;
        let format = options.format.map_or_else(|| detect(&mut lines, options.expect_text), Ok);
        let format =
            format.map_err(|error| lines.failure.take().unwrap_or(error).in_file(file.clone()))?;
        fn with<S: Send + 'static>(
            mut state: S,
            next: fn(&mut S, &mut Lines) -> Option<Record>,
        ) -> Next {
            Box::new(move |lines| next(&mut state, lines))
        }
        let next = match format {
            Format::Ptb | Format::Pretty | Format::Discbracket => {
                with(BracketReader::default(), BracketReader::next)
            }
            Format::Conllu | Format::Conllx => Box::new(conll::next),
            Format::Tagged => Box::new(tagged::next),
            Format::Tuples => with(TupleReader::default(), TupleReader::next),
            Format::Json => Box::new(json::next),
            Format::Text => with(TextReader::default(), TextReader::next),
            Format::Tokenized => with(TokenizedReader::default(), TokenizedReader::next),
            Format::Documents => {
                let (id_field, text_field) = (options.id_field.clone(), options.text_field.clone());
                with(DocumentReader { id_field, text_field, current: None }, DocumentReader::next)
            }
        };
        Ok(Self { format, next, lines, file, options, ahead: VecDeque::new(), last_document: None })
    }

    /// Warnings about the input since the last call, each with its place.
    pub fn take_notes(&mut self) -> Vec<String> {
        let place = self.file.as_ref().map_or("line ".into(), |file| format!("{file}:"));
        self.lines.notes.drain(..).map(|note| format!("{place}{note}")).collect()
    }

    fn detect_scheme(&mut self, first: &Record) -> Text {
        let mut words = first.words().len();
        while words < SCHEME_WORDS {
            let Some(record) = (self.next)(&mut self.lines) else { break };
            words += record.words().len().max(1);
            self.ahead.push_back(record);
        }
        let trees = [first].into_iter().chain(&self.ahead).filter_map(|r| r.dependencies.as_ref());
        scheme::detect(trees.map(|tree| tree.words())).into()
    }
}

impl Iterator for Reader {
    /// An error ends the input: the rest of it cannot be read.
    type Item = Result<Record>;

    fn next(&mut self) -> Option<Self::Item> {
        let Some(mut record) = self.ahead.pop_front().or_else(|| (self.next)(&mut self.lines))
        else {
            return self.lines.failure.take().map(|error| Err(error.in_file(self.file.clone())));
        };
        if record.dependencies.as_ref().is_some_and(|arcs| arcs.scheme.is_empty()) {
            let name = self.options.scheme.take().unwrap_or_else(|| self.detect_scheme(&record));
            record.dependencies.iter_mut().for_each(|arcs| Arc::make_mut(arcs).adopt_scheme(&name));
            self.options.scheme = Some(name);
        }
        self.options.records_before += 1;
        let meta = &mut record.meta;
        (meta.file, meta.number) = (self.file.clone(), self.options.records_before);
        meta.document =
            meta.document.take().or(self.last_document.clone()).or(self.options.document.clone());
        meta.opens_document = meta.document != self.last_document;
        self.last_document.clone_from(&meta.document);
        // These formats have no comments of their own, and CoNLL-U needs an id and a text.
        if matches!(self.format, Format::Json | Format::Tuples)
            && let Some(arcs) = record.dependencies.clone()
        {
            record.dependencies = described(&record, &arcs).ok().map(Arc::new);
        }
        Some(Ok(record))
    }
}
