//! CoNLL-U and CoNLL-X. A valid CoNLL-U file that is read and written is the same bytes.

mod columns;
mod ontonotes;
mod read;
mod rows;
mod spreadsheet;
mod write;

use std::fmt::Write;

pub(super) use columns::{COLUMNS, CONLL_2009, CONLLU_PLUS, check_names};
pub(super) use ontonotes::CONLL_2012;
pub(super) use read::restore_status;
pub(super) use rows::{Row, sentence};
pub use write::{as_field, write, write_conllx};

use super::detect::Sample;
use super::registry::{Format, Holds};
use super::writer::{Writer, arcs_of};
use crate::sentence::{Record, label};

/// CoNLL-X has no comments, so a failed sentence shows its status in its first word's FEATS.
const STATUS_FEATURE: &str = "Status=";

pub static CONLLU: Format = Format {
    name: "conllu",
    suffixes: &[".conllu"],
    holds: Holds::Arcs,
    lossless: true,
    shows: |sample| first_row(sample).filter(|&row| !is_conllx(sample, row)),
    open: |_| Box::new(|lines| read::next(lines, false)),
    write: Some(write_record),
    ..Format::BLANK
};

pub static CONLLX: Format = Format {
    name: "conllx",
    suffixes: &[".conllx", ".conll"],
    holds: Holds::Arcs,
    shows: first_row,
    open: |_| Box::new(|lines| read::next(lines, true)),
    write: Some(|_, record, out| {
        let Some(mut arcs) = arcs_of(record) else { return };
        if record.failed() {
            let status = format!("{STATUS_FEATURE}{}", record.meta.status.name());
            arcs.to_mut().words_mut()[0].features = status.into();
        }
        write_conllx(&arcs, out);
    }),
    ..Format::BLANK
};

fn first_row(sample: &Sample) -> Option<usize> {
    sample
        .find(|text| read::is_word_row(text) && (!sample.expect_text || text.contains(['\t', '_'])))
}

/// CoNLL-X has no comments, and shows by its suffix, by its eight columns, or by coarse tags that
/// are not the universal ones.
fn is_conllx(sample: &Sample, row: usize) -> bool {
    let columns: Vec<_> = sample.content[row].split('\t').collect();
    let is_own_tag = |tag: &&str| {
        let tag = tag.trim_matches('"');
        tag != "_" && !label::UNIVERSAL_TAGS.contains(&tag)
    };
    let looks_so = CONLLX.suffixes.contains(&&*sample.suffix)
        || columns.len() == 8
        || columns.get(3).is_some_and(is_own_tag);
    looks_so && sample.suffix != ".conllu" && !sample.head.iter().any(|line| read::is_comment(line))
}

fn write_record(writer: &mut Writer, record: &Record, out: &mut String) {
    let Some(arcs) = arcs_of(record) else {
        writer.gap = true;
        return;
    };
    if writer.gap && arcs.comment("sent_id").is_none() {
        let _ = writeln!(out, "# sent_id = {}", record.id());
    }
    if let Some(logprob) = record.meta.logprob.filter(|_| writer.scores) {
        let _ = writeln!(out, "# logprob = {logprob:.6}");
    }
    write(&arcs, out);
}
