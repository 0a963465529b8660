//! The stage that parses each record's words.

use std::sync::Arc;

use super::{Parse, Parser};
use crate::error::Kind;
use crate::lang::Origin;
use crate::pipeline::{Stage, check_length, guarded};
use crate::sentence::{Record, Sentence, Status};
use crate::{Error, Result};

/// Parses each record's words, whatever trees it came with.
pub struct Parsing {
    pub parser: Arc<dyn Parser>,
    pub origin: Origin,
    pub max_words: usize,
    /// With a number, a record becomes that many, the best first.
    pub k: Option<usize>,
}

impl Parsing {
    pub const MAX_WORDS: usize = 500;

    fn parses(&self, sentence: &Sentence) -> Result<Vec<Parse>> {
        check_length(sentence.words.len(), self.max_words)?;
        match self.k {
            _ if sentence.words.is_empty() && !self.parser.takes_empty() => {
                Err(Error::new(Kind::NoParse, "no parse: this sentence is empty"))
            }
            Some(k) => super::best::listed(&*self.parser, sentence, k),
            None => Ok(vec![self.parser.parse(sentence)?]),
        }
    }
}

/// The record with the parse as its only tree.
pub fn with_parse(mut record: Record, parse: Parse) -> Record {
    record.keep_annotations();
    let meta = &mut record.meta;
    meta.status = if parse.fallback { Status::Fallback } else { Status::Ok };
    (meta.logprob, meta.arc_confidences) = (Some(parse.logprob), None);
    (meta.evidence, meta.has_escaped_words) = (parse.evidence, record.tree.is_none());
    let tree = parse.tree.with_confidences(parse.confidences.unwrap_or_default());
    (record.tree, record.dependencies) = (Some(Arc::new(tree)), None);
    record
}

impl Stage for Parsing {
    fn apply(&self, mut record: Record, out: &mut Vec<Record>) {
        // Only the words are needed, so a sentence that had no parse gets another chance.
        let readable = record.meta.status != Status::Error;
        let mut sentence = record.sentence_to_parse();
        // A treebank's words have had their escapes read already.
        if record.tree.is_none() && !self.parser.is_literal() {
            sentence.read_penn_brackets();
        }
        record.meta.has_escaped_words = record.tree.is_none();
        self.origin.mark(&mut record.meta);
        let parses = readable.then(|| guarded(|| self.parses(&sentence)));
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
