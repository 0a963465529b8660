//! Stanford-style tuples: `nsubj(ran-2, Dogs-1)`, with a blank line after each sentence.

mod copies;
mod reduce;
mod write;

use std::collections::VecDeque;
use std::fmt::Write;
use std::sync::LazyLock;

use regex::Regex;
use rustc_hash::FxHashMap;

use super::conll::restore_status;
use super::escape::decode_word;
use super::lines::{Block, Line, Lines};
use super::registry::{Format, Holds, reading};
use super::writer::arcs_of;
use crate::error::quoted;
use crate::sentence::Record;
use crate::{Error, Result, Text};

pub static TUPLES: Format = Format {
    name: "tuples",
    suffixes: &[".tuples"],
    holds: Holds::Arcs,
    shows: |sample| {
        // A line break may fall inside a tuple.
        let joined = |at: usize| sample.content[at.saturating_sub(1)..=at].concat();
        (0..sample.content.len())
            .find(|&at| has_tuple(&sample.content[at]) || has_tuple(&joined(at)))
    },
    open: |_| reading(TupleReader::default(), TupleReader::next),
    write: Some(|_, record, out| {
        if record.failed() {
            let _ = writeln!(out, "# status = {}", record.meta.status.name());
        }
        match arcs_of(record) {
            Some(arcs) => write::write(&arcs, record.shown_graph().is_some(), out),
            None => out.push('\n'),
        }
    }),
    ..Format::BLANK
};

static TUPLE: LazyLock<Regex> = LazyLock::new(|| {
    let word = r"([^ \t]+?)-([0-9]{1,9})('*)";
    let pattern = format!(r"([^ \t(),\[\]]+) *\([ \t]*{word}[ \t]*,[ \t]*{word}[ \t]*\)");
    Regex::new(&pattern).expect("the pattern is valid")
});

#[derive(Clone, PartialEq)]
struct Tuple {
    relation: Text,
    /// A word's number and form. A copy of a word has a number of its own: see `copies`.
    head: (usize, Text),
    dependent: (usize, Text),
}

fn has_tuple(text: &str) -> bool {
    text.contains('(') && TUPLE.is_match(text)
}

/// Tuples that agree on which word each number stands for.
#[derive(Default)]
struct Group {
    tuples: Vec<Tuple>,
    words: FxHashMap<usize, Text>,
}

impl Group {
    /// Why the tuple cannot be of this sentence, if it cannot.
    fn conflict(&self, tuple: &Tuple) -> Option<String> {
        if tuple.head.0 == 0 && self.words.contains_key(&0) {
            return Some("there are several roots; only one word may depend on ROOT-0".into());
        }
        [&tuple.head, &tuple.dependent].into_iter().find_map(|(number, form)| {
            let known = self.words.get(number).filter(|known| *known != form)?;
            let number = copies::original(*number);
            Some(format!("word {number} is both {} and {}", quoted(known), quoted(form)))
        })
    }

    fn add(&mut self, tuple: Tuple) {
        self.words.extend([tuple.head.clone(), tuple.dependent.clone()]);
        self.tuples.push(tuple);
    }

    fn is_whole(&self) -> bool {
        self.words.contains_key(&0) && self.tuples.len() + 1 >= self.words.len()
    }
}

#[derive(Default)]
struct TupleReader {
    ready: VecDeque<Record>,
    /// The paragraph that turned out to start the next sentence.
    held: Option<Block>,
}

impl TupleReader {
    pub fn next(&mut self, lines: &mut Lines) -> Option<Record> {
        if self.ready.is_empty() {
            let block = self.gather(lines)?;
            let mut first = block.record(lines, |block| {
                self.ready = sentences(tuples(block)?)?;
                self.ready.iter_mut().for_each(|record| record.meta.line = Some(block[0].number));
                let cause = "this is a failed record with no words; it keeps its place";
                self.ready.pop_front().ok_or_else(|| Error::format(cause))
            });
            let status =
                block.lines.iter().find_map(|line| line.text().strip_prefix("# status = "));
            restore_status(&mut first, status);
            first.raw = first.raw.map(|raw| format!("{raw}\n").into());
            self.ready.push_front(first);
        }
        self.ready.pop_front()
    }

    /// A paragraph, with the following ones that are more of the same sentence: pasting often
    /// puts an empty line between tuples.
    fn gather(&mut self, lines: &mut Lines) -> Option<Block> {
        let mut block = self.held.take().or_else(|| paragraph(lines))?;
        let (mut group, mut more) = (Group::default(), tuples(&block.lines).unwrap_or_default());
        while !more.is_empty() {
            more.drain(..).for_each(|tuple| group.add(tuple));
            let Some(next) = paragraph(lines) else { break };
            let found = tuples(&next.lines).unwrap_or_default();
            let repeats = |tuple: &Tuple| {
                let same_word =
                    |other: &Tuple| group.is_whole() && other.dependent == tuple.dependent;
                group.tuples.iter().any(|other| other == tuple || same_word(other))
            };
            let fits = |tuple| group.conflict(tuple).is_none() && !repeats(tuple);
            let few = found.len() == 1 || group.tuples.len() == 1 || !group.is_whole();
            if found.is_empty() || !few || group.tuples.len() > 2000 || !found.iter().all(fits) {
                self.held = Some(next);
            } else {
                more = found;
                next.lines.into_iter().for_each(|line| block.push(line, lines));
            }
        }
        Some(block)
    }
}

/// The lines up to a blank one that is not inside a tuple.
fn paragraph(lines: &mut Lines) -> Option<Block> {
    let mut block = Block::default();
    let (mut inside, mut content) = (false, false);
    while let Some(line) = lines.next() {
        let text = line.text().trim();
        let remark = text.starts_with('#') && !inside;
        if line.is_blank() {
            let completes = |next: &Line| next.text().contains(')') && !has_tuple(next.text());
            if content && !(inside && lines.peek(0).is_some_and(completes)) {
                break;
            }
        } else if !content && !remark && !text.contains(['(', ')']) && line.checked().is_ok() {
            lines.note(line.number, &format!("skipped {}, which is not a tuple", quoted(text)));
        } else if !remark || text.starts_with("# status = ") {
            (inside, content) =
                (!remark && !text.ends_with([')', ']']) && !text.ends_with("),"), true);
            block.push(line, lines);
        }
    }
    content.then_some(block)
}

fn tuples(block: &[Line]) -> Result<Vec<Tuple>> {
    let (mut text, mut starts) = (String::new(), Vec::new());
    for line in block.iter().filter(|line| !line.text().starts_with("# status = ")) {
        starts.push((text.len(), line.number));
        text.push_str(line.text().trim());
    }
    let line_at = |at: usize| starts[starts.partition_point(|&(start, _)| start <= at) - 1].1;
    let check_gap = |from: usize, to: usize| {
        let stray = text[from..to].trim_start_matches([' ', '\t', ',', '[', ']']);
        if stray.is_empty() {
            return Ok(());
        }
        let cause = format!("{} is not a tuple; write one as nsubj(ran-2, Dogs-1)", quoted(stray));
        Err(Error::format(cause).at_line(line_at(to - stray.len())))
    };
    let (mut found, mut end) = (Vec::new(), 0);
    for parts in TUPLE.captures_iter(&text) {
        let whole = parts.get_match();
        check_gap(end, whole.start())?;
        end = whole.end();
        let word = |at: usize| match parts[at + 1].parse().unwrap_or(0) {
            0 => (0, "ROOT".into()),
            number => (copies::numbered(number, parts[at + 2].len()), decode_word(&parts[at])),
        };
        found.push(Tuple { relation: decode_word(&parts[1]), head: word(2), dependent: word(5) });
    }
    check_gap(end, text.len())?;
    Ok(found)
}

/// The one sentence that these lines hold.
pub(super) fn one_sentence(block: &[Line]) -> Result<Record> {
    let mut found = sentences(tuples(block)?)?;
    let record = found.pop_front().filter(|_| found.is_empty());
    let record =
        record.ok_or_else(|| Error::format("these tuples are not one sentence; correct them"))?;
    record.error().map_or(Ok(record), Err)
}

/// A paragraph's sentences: with no blank line, one starts where a whole tree is contradicted.
fn sentences(tuples: Vec<Tuple>) -> Result<VecDeque<Record>> {
    let (mut groups, mut group) = (Vec::new(), Group::default());
    for tuple in tuples {
        match group.conflict(&tuple) {
            Some(_) if group.is_whole() && group.conflict(&unrooted(&tuple)).is_some() => {
                groups.push(std::mem::take(&mut group));
            }
            Some(cause) => return Err(Error::format(cause)),
            None => {}
        }
        group.add(tuple);
    }
    groups.extend(Some(group).filter(|group| !group.tuples.is_empty()));
    Ok(groups.into_iter().map(|group| reduce::tree(group).unwrap_or_else(Record::from)).collect())
}

/// The tuple without the claim to be the root, so that only its dependent can conflict.
fn unrooted(tuple: &Tuple) -> Tuple {
    let head = if tuple.head.0 == 0 { &tuple.dependent } else { &tuple.head };
    Tuple { head: head.clone(), ..tuple.clone() }
}
