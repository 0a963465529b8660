//! OntoNotes in the columns of the CoNLL-2012 shared task, where each word has its bit of the tree.

use std::sync::Arc;

use smallvec::SmallVec;

use crate::error::quoted;
use crate::format::brackets::tree_record;
use crate::format::escape::decode_word;
use crate::format::lines::{Block, Line, Lines};
use crate::format::registry::Format;
use crate::sentence::{Attributes, Builder, Record};
use crate::{Error, Result};

pub static CONLL_2012: Format = Format {
    name: "conll2012",
    suffixes: &[".gold_conll", ".auto_conll", ".v4_gold_conll", ".v4_auto_conll"],
    shows: |sample| {
        sample.find(|line| match cells(line)[..] {
            [_, _, "0", _, _, bit, _, ..] => bit.contains('*') && bit.starts_with(['(', '*']),
            _ => false,
        })
    },
    open: |_| Box::new(next),
    ..Format::BLANK
};

fn cells(row: &str) -> SmallVec<[&str; 8]> {
    row.split_whitespace().take(8).collect()
}

fn next(lines: &mut Lines) -> Option<Record> {
    let is_gap = |line: &Line| line.is_blank() || line.text().starts_with('#');
    while lines.next_if(is_gap).is_some() {}
    let mut block = Block::from(lines.next()?);
    let restarts = |line: &Line| line.text().split_whitespace().nth(2) == Some("0");
    while let Some(line) = lines.next_if(|line| !is_gap(line) && !restarts(line)) {
        block.push(line, lines);
    }
    let mut record = block.record(lines, parse);
    record.meta.document = cells(block.lines[0].text())
        .first()
        .filter(|_| !record.failed())
        .map(|name| Arc::from(*name));
    Some(record)
}

fn parse(block: &[Line]) -> Result<Record> {
    let mut builder = Builder::with_capacity(4 * block.len());
    for (at, line) in block.iter().enumerate() {
        let fault = |cause: String| Err(Error::format(cause).at_line(line.number));
        let [_, _, number, word, tag, bit, ref rest @ ..] = cells(line.text())[..] else {
            return fault("this row has under 6 columns; give the document, part, number, word, tag and parse bit".into());
        };
        if number.parse() != Ok(at) {
            return fault(format!(
                "this word's number is {}, where {at} should be; renumber the words",
                quoted(number)
            ));
        }
        let is_sound = |(opens, closes): &(&str, &str)| {
            (opens.is_empty() || opens.starts_with('('))
                && !opens.contains(')')
                && closes.bytes().all(|byte| byte == b')')
        };
        let Some((opens, closes)) = bit.split_once('*').filter(is_sound) else {
            return fault(format!("{} is no parse bit; write one as (NP* or *))", quoted(bit)));
        };
        opens.split('(').skip(1).for_each(|label| builder.open(label));
        if builder.depth() < closes.len().max(1) {
            return fault(
                "this word is outside the tree, or closes too many phrases; correct the parse bits"
                    .into(),
            );
        }
        builder.open(tag);
        // The lemma is the predicate's, and stands beside its sense or frame.
        if let Some(lemma) = rest.first().filter(|lemma| **lemma != "-") {
            builder.annotate(Attributes { lemma: Some((*lemma).into()), ..Attributes::default() });
        }
        builder.leaf(decode_word(word));
        (0..=closes.len()).for_each(|_| builder.close());
    }
    match builder.depth() {
        0 => builder.finish().map(tree_record),
        open => Err(Error::format(format!("this tree lacks {open} \")\"; correct the parse bits"))),
    }
}
