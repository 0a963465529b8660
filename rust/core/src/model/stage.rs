//! The stage that parses each record's words.

use std::sync::Arc;

use super::{Model, Terms};
use crate::error::Kind;
use crate::format::give_arcs;
use crate::parse::{Parse, Parser, best};
use crate::pipeline::{Stage, check_length, guarded};
use crate::sentence::{Record, Sentence, Status, scheme};
use crate::{Error, Result};

/// Parses each record's words, whatever trees it came with.
pub struct Parsing {
    pub model: Model,
    /// Whether a model that has arcs of its own decodes them.
    pub wants_arcs: bool,
    pub terms: Arc<Terms>,
    pub max_words: usize,
    /// With a number, a record becomes that many, the best first.
    pub k: Option<usize>,
}

impl Parsing {
    pub const MAX_WORDS: usize = 500;

    pub fn parser_for(&self, sentence: &Sentence) -> &dyn Parser {
        self.model.parser_for(sentence, self.wants_arcs)
    }

    fn parses(&self, sentence: &Sentence) -> Result<Vec<Parse>> {
        check_length(sentence.words.len(), self.max_words)?;
        sentence.check_constraints()?;
        let parser = self.parser_for(sentence);
        match self.k {
            _ if sentence.words.is_empty() && !self.model.parser.takes_empty() => {
                Err(Error::new(Kind::NoParse, "no parse: this sentence is empty"))
            }
            Some(k) => best::listed(parser, sentence, k),
            None => Ok(vec![parser.parse(sentence)?]),
        }
    }

    fn sentence(&self, record: &mut Record) -> Sentence {
        let mut sentence = record.sentence_to_parse();
        // A treebank's words have had their escapes read already.
        if record.tree.is_none() && !self.model.parser.is_literal() {
            sentence.read_penn_brackets();
        }
        self.terms.mark(&mut sentence);
        record.meta.has_escaped_words = record.tree.is_none();
        self.model.origin.mark(&mut record.meta);
        sentence
    }

    fn can_share(&self, sentence: &Sentence) -> bool {
        !sentence.words.is_empty()
            && sentence.constraints.arcs.is_empty()
            && sentence.check_constraints().is_ok()
    }

    /// If one of them fails, each is parsed alone, so that only that one is marked.
    fn finish_together(&self, group: Vec<(Record, Sentence)>, out: &mut Vec<Record>) {
        let sentences: Vec<_> = group.iter().map(|(_, sentence)| sentence).collect();
        let parses = guarded(|| self.parser_for(&Sentence::default()).parse_each(&sentences));
        let mut parses = parses.unwrap_or_default().into_iter();
        for (record, sentence) in group {
            self.finish(record, sentence, parses.next(), out);
        }
    }

    /// Parses the sentence, unless its best tree is `known`, and appends the resulting records.
    fn finish(
        &self,
        mut record: Record,
        sentence: Sentence,
        known: Option<Parse>,
        out: &mut Vec<Record>,
    ) {
        // Only the words are needed, so a sentence that had no parse gets another chance.
        let readable = record.meta.status != Status::Error;
        let parses = readable.then(|| match known {
            Some(parse) => Ok(vec![parse]),
            None => guarded(|| self.parses(&sentence)),
        });
        record.sentence = Some(sentence);
        match parses {
            Some(Ok(parses)) => {
                (record.meta.reason, record.fault) = (None, None);
                let count = parses.len();
                for ((rank, parse), mut record) in
                    (1..).zip(parses).zip(std::iter::repeat_n(record, count))
                {
                    record.meta.rank = self.k.map(|_| (rank, rank == count));
                    out.push(with_parse(record, parse));
                }
            }
            failure => {
                if let Some(Err(error)) = failure {
                    record.fail(error);
                }
                record.meta.rank = self.k.map(|_| (1, true));
                out.push(record);
            }
        }
    }
}

/// The record with the parse as its only analysis.
pub fn with_parse(mut record: Record, parse: Parse) -> Record {
    record.keep_annotations();
    let meta = &mut record.meta;
    meta.status = if parse.fallback { Status::Fallback } else { Status::Ok };
    (meta.logprob, meta.arc_confidences) = (Some(parse.logprob), None);
    meta.has_escaped_words = record.tree.is_none();
    let tree = parse.tree.with_confidences(parse.confidences.unwrap_or_default());
    (record.tree, record.dependencies) = (Some(Arc::new(tree)), None);
    if let Some(Err(error)) = parse.arcs.map(|arcs| give_arcs(&mut record, arcs, scheme::UD)) {
        record.fail(error);
    }
    record
}

impl Stage for Parsing {
    fn apply(&self, mut record: Record, out: &mut Vec<Record>) {
        let sentence = self.sentence(&mut record);
        self.finish(record, sentence, None, out);
    }

    fn apply_all(&self, records: Vec<Record>) -> Vec<Record> {
        let mut all = Vec::with_capacity(records.len());
        let out = &mut all;
        let room =
            if self.k.is_some() { 0 } else { self.model.parser.shared_words().min(self.max_words) };
        let (mut group, mut words) = (Vec::new(), 0);
        for mut record in records {
            let sentence = self.sentence(&mut record);
            let size = sentence.words.len();
            let is_alone = size > room || !self.can_share(&sentence);
            if words + size > room || is_alone {
                self.finish_together(std::mem::take(&mut group), out);
                words = 0;
            }
            if is_alone {
                self.finish(record, sentence, None, out);
            } else {
                words += size;
                group.push((record, sentence));
            }
        }
        self.finish_together(group, out);
        all
    }
}
