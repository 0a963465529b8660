//! Reads records from a stream in any format. A faulty record is given as a failed one.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

use rustc_hash::FxHashSet;

use super::detect::Sample;
use super::encoding::{Encoding, Input};
use super::lines::Lines;
use super::registry::Next;
use super::{Format, Holds, conll, describe, documents, fields};
use crate::lang::{self, schemes};
use crate::sentence::{Labels, Record};
use crate::{Result, Text};

#[derive(Clone, Debug)]
pub struct ReadOptions {
    /// Detected from the content if absent.
    pub format: Option<&'static Format>,
    /// Declared or guessed if absent.
    pub encoding: Option<&'static Encoding>,
    /// Whether input in no other format is running text, and no error.
    pub expect_text: bool,
    /// Whether, even so, trees and arcs are looked for as hard as where no text is expected.
    pub prefer_trees: bool,
    /// The dependencies' scheme. Detected from their relations if absent.
    pub scheme: Option<Text>,
    /// The input's language. That of trees and arcs is told from their words and tags if absent.
    pub language: Option<Text>,
    pub max_record_bytes: usize,
    /// Whether records keep the text that they were read from.
    pub keep_raw: bool,
    /// How many records came before this input's, in the same run.
    pub records_before: usize,
    /// The document that the sentences belong to, unless they name their own.
    pub document: Option<Arc<str>>,
    /// What starts the ids that we make, where inputs are read apart and cannot share a count.
    pub id_prefix: Option<Text>,
    /// The fields or columns of a collection of documents, if they are not the usual ones.
    pub id_field: Option<String>,
    pub text_field: Option<String>,
    /// The names of the columns of a table of words.
    pub columns: Option<Vec<String>>,
    /// The hashes of the ids that documents have had, in this input and the run's earlier ones.
    pub used_ids: Arc<Mutex<FxHashSet<u64>>>,
    /// Whether only the look of the text speaks for its format. The reader sets this.
    pub is_guess: bool,
}

impl ReadOptions {
    pub const MAX_RECORD_BYTES: usize = 16 << 20;
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self {
            format: None,
            encoding: None,
            expect_text: false,
            prefer_trees: false,
            scheme: None,
            language: None,
            max_record_bytes: Self::MAX_RECORD_BYTES,
            keep_raw: false,
            records_before: 0,
            document: None,
            id_prefix: None,
            id_field: None,
            text_field: None,
            columns: None,
            used_ids: Arc::default(),
            is_guess: false,
        }
    }
}

/// The scheme and language are told from the first sentences that hold this many words.
const SURVEY_WORDS: usize = 5000;

pub struct Reader {
    pub format: &'static Format,
    next: Next,
    lines: Lines,
    file: Option<Arc<str>>,
    pub options: ReadOptions,
    ahead: VecDeque<Record>,
    last_document: Option<Arc<str>>,
    /// The comments that hold for the rest of that document.
    document_fields: Vec<(Text, Text)>,
    /// Whose labels the trees have, once one is read.
    labels: Option<Labels>,
    /// The start of the input, until a record is found.
    sample: Option<Sample>,
}

impl Reader {
    pub fn open(input: Input, file: Option<Arc<str>>, options: ReadOptions) -> Result<Self> {
        let lines = Lines::open(input, options.max_record_bytes, options.encoding);
        let mut lines = lines.map_err(|error| error.in_file(file.clone()))?;
        lines.file.clone_from(&file);
        Self::new(lines, file, options)
    }

    pub fn of_text(text: String, file: Option<Arc<str>>, options: ReadOptions) -> Result<Self> {
        let mut lines = Lines::of_string(text, options.max_record_bytes);
        lines.is_string = options.format.is_some_and(|format| format.holds == Holds::Text);
        Self::new(lines, file, options)
    }

    fn new(mut lines: Lines, file: Option<Arc<str>>, mut options: ReadOptions) -> Result<Self> {
        lines.keep_raw = options.keep_raw;
        options.language.as_deref().map(lang::checked_code).transpose()?;
        let mut sample = |expect_text| Sample::new(&mut lines, file.as_deref(), expect_text);
        let strict = options.prefer_trees.then(|| sample(false)).filter(Sample::is_treebank);
        let sample = strict.unwrap_or_else(|| sample(options.expect_text));
        options.columns.as_deref().map_or(Ok(()), conll::check_names)?;
        let format = match options.format {
            Some(format) => Ok(format),
            None if options.columns.is_some() => Ok(&conll::COLUMNS),
            None if options.id_field.is_some() || options.text_field.is_some() => {
                Ok(documents::format_with_fields(&sample))
            }
            None => sample.format(),
        };
        let format =
            format.map_err(|error| lines.failure.take().unwrap_or(error).in_file(file.clone()))?;
        if !matches!(format.holds, Holds::Text | Holds::Words) {
            lines.drop_colour();
        }
        options.is_guess = options.format.is_none() && !format.suffixes.contains(&&*sample.suffix);
        // A document may rightly have no text.
        let may_be_empty = format.holds == Holds::Text && !sample.content.is_empty();
        Ok(Self {
            format,
            next: (format.open)(&options),
            sample: Some(sample).filter(|_| !may_be_empty),
            lines,
            file,
            options,
            ahead: VecDeque::new(),
            last_document: None,
            document_fields: Vec::new(),
            labels: None,
        })
    }

    /// The encoding of what was read so far. Plain ASCII counts as UTF-8.
    pub fn encoding(&self) -> &'static Encoding {
        self.lines.encoding.unwrap_or(encoding_rs::UTF_8)
    }

    /// Warnings about the input since the last call, each with its place.
    pub fn take_notes(&mut self) -> Vec<String> {
        let place = self.file.as_ref().map_or("line ".into(), |file| format!("{file}:"));
        self.lines.notes.drain(..).map(|note| format!("{place}{note}")).collect()
    }

    /// Settles the language, the scheme and the labels once for the whole input, from its first sentences.
    fn survey(&mut self, first: &Record) {
        let mut words = first.words().len();
        while words < SURVEY_WORDS {
            let Some(record) = (self.next)(&mut self.lines) else { break };
            words += record.words().len().max(1);
            self.ahead.push_back(record);
        }
        let records = [first].into_iter().chain(&self.ahead);
        let ReadOptions { scheme, language, .. } = &mut self.options;
        if first.dependencies.is_some() {
            let arcs = records.clone().filter_map(|record| record.dependencies.as_ref());
            let sentences = arcs.map(|arcs| arcs.words());
            let code =
                language.get_or_insert_with(|| lang::language_of_arcs(sentences.clone()).into());
            scheme.get_or_insert_with(|| schemes::detect(sentences, lang::is_english(code)).into());
        }
        if first.tree.is_some() && self.labels.is_none() {
            let trees: Vec<_> = records.filter_map(|record| record.tree.as_deref()).collect();
            let found = lang::language_of_trees(&trees, language.as_deref());
            (*language, self.labels) = (found.code, found.labels);
        }
    }
}

impl Iterator for Reader {
    /// An error ends the input: the rest of it cannot be read.
    type Item = Result<Record>;

    fn next(&mut self) -> Option<Self::Item> {
        let Some(mut record) = self.ahead.pop_front().or_else(|| (self.next)(&mut self.lines))
        else {
            let no_record = self.sample.take().and_then(|sample| sample.no_record(self.format));
            let failure = self.lines.failure.take().or(no_record);
            return failure.map(|error| Err(error.in_file(self.file.clone())));
        };
        self.sample = None;
        let ReadOptions { scheme, language, .. } = &self.options;
        if record.dependencies.is_some() && (scheme.is_none() || language.is_none())
            || record.tree.is_some() && self.labels.is_none()
        {
            self.survey(&record);
        }
        if let Some(arcs) = record.dependencies.as_mut().filter(|arcs| arcs.scheme.is_empty())
            && let Some(name) = &self.options.scheme
        {
            schemes::adopt(Arc::make_mut(arcs), name);
        }
        record.meta.language.code.clone_from(&self.options.language);
        record.meta.language.labels = self.labels.filter(|_| record.tree.is_some());
        self.options.records_before += 1;
        let meta = &mut record.meta;
        meta.file = meta.file.take().or(self.file.clone());
        meta.number = self.options.records_before;
        if let Some(prefix) = self.options.id_prefix.as_ref().filter(|_| meta.id.is_none()) {
            meta.id = Some(format!("{prefix}-{}", meta.number).into());
        }
        meta.document =
            meta.document.take().or(self.last_document.clone()).or(self.options.document.clone());
        meta.opens_document = meta.document != self.last_document;
        self.last_document.clone_from(&meta.document);
        fields::from_comments(&mut record, &mut self.document_fields);
        // Only CoNLL has comments of its own, and CoNLL-U needs an id and a text.
        if let Some(mut arcs) = record.dependencies.take_if(|arcs| !arcs.verbatim) {
            describe(&record, Arc::make_mut(&mut arcs));
            record.dependencies = Some(arcs);
        }
        Some(Ok(record))
    }
}
