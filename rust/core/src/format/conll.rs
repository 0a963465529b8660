//! CoNLL-U and CoNLL-X. A valid CoNLL-U file that is read and written is the same bytes.

use std::fmt::Write;

use super::lines::{Block, Line, Lines};
use crate::error::{Kind, quoted};
use crate::sentence::{DependencyTree, Word, comment_value};
use crate::sentence::{Record, Sentence, Status, Surface};
use crate::{Error, Result};

/// A row's first field, if it is a word's number.
fn word_number(text: &str) -> Option<usize> {
    text.split_whitespace().next()?.parse().ok()
}

fn is_row(text: &str) -> bool {
    text.trim_start().starts_with(|c: char| c.is_ascii_digit())
}

fn is_comment(text: &str) -> bool {
    text.trim_start().starts_with('#')
}

/// Whether the line has the columns of a word.
pub(super) fn is_word_row(text: &str) -> bool {
    let head = |fields: Vec<&str>| fields[6] == "_" || fields[6].parse::<usize>().is_ok();
    word_number(text).is_some() && fields(text).is_ok_and(head)
}

pub(super) fn next(lines: &mut Lines) -> Option<Record> {
    let mut block = Block::default();
    // The number of the last word, from the first row on.
    let mut last: Option<usize> = None;
    while let Some(line) = lines.peek(0) {
        let (number, text) = (line.number, line.text());
        if line.is_blank() {
            lines.next();
            let goes_on =
                |line: &Line| last.is_some_and(|n| word_number(line.text()) == n.checked_add(1));
            if last.is_some() && !lines.peek(0).is_some_and(goes_on) {
                break;
            }
            continue;
        }
        let restarts = word_number(text) == Some(1) || text.starts_with("1-");
        if last.is_some_and(|last| last > 0) && (restarts || is_comment(text) && text.contains('='))
        {
            lines.note(number, "a blank line is missing; took this as the start of a new sentence");
            break;
        }
        let word_like = text.split('\t').nth(6).is_some_and(|head| head.parse::<usize>().is_ok());
        if last.is_none()
            && !is_row(text)
            && !is_comment(text)
            && !word_like
            && line.checked().is_ok()
        {
            let note = format!("skipped {}, which is neither a word nor a comment", quoted(text));
            lines.note(number, &note);
            lines.next();
            continue;
        }
        if !is_comment(text) {
            last = word_number(text).or(last).or(Some(0));
        }
        block.push(lines.next()?, lines);
    }
    if last.is_none() {
        lines.note(block.lines.first()?.number, "skipped comments that belong to no sentence");
        return None;
    }
    let mut record = block.record(lines, parse);
    let comment = |key: &str| block.lines.iter().find_map(|line| comment_value(line.text(), key));
    record.meta.id = comment("sent_id").map(Into::into);
    record.meta.document = comment("newdoc id").map(Into::into);
    record.meta.logprob = comment("logprob").and_then(|value| value.parse().ok());
    if let (Some(id), Some(reason)) = (&record.meta.id, &mut record.meta.reason) {
        *reason = format!("sentence {}: {reason}", quoted(id));
    }
    if let Some(text) = comment("text") {
        let mut surface = Surface::aligned(text, record.words().into_iter());
        surface.start =
            record.dependencies.as_ref().and_then(|arcs| document_start(arcs, &surface));
        record.meta.surface = Some(surface);
    }
    restore_status(&mut record, comment("status"));
    if let Some(raw) = &mut record.raw {
        *raw = format!("{raw}{}", if raw.ends_with('\n') { "\n" } else { "\n\n" }).into();
    }
    Some(record)
}

/// Where the sentence starts in its document, if every `TokenRange` fits its `# text`.
fn document_start(arcs: &DependencyTree, surface: &Surface) -> Option<usize> {
    let start = |word: &Word| word.misc_value("TokenRange")?.split(':').next()?.parse::<u32>().ok();
    let first = start(&arcs.words()[0])? as usize;
    let mut pairs = arcs.words().iter().zip(surface.offsets());
    pairs
        .all(|(word, (at, _))| start(word).map(|n| n as usize) == Some(first + at))
        .then_some(first)
}

/// Gives the record the status that we wrote into a `# status` comment.
pub(super) fn restore_status(record: &mut Record, status: Option<&str>) {
    let cause = "this sentence is marked as having no parse; it keeps its place";
    match status.and_then(Status::named).filter(|_| !record.failed()) {
        Some(Status::NoParse) => record.fail(Error::new(Kind::NoParse, cause)),
        Some(Status::Error) => record.fail(Error::format(cause)),
        status => record.meta.status = status.unwrap_or(record.meta.status),
    }
}

/// The ten columns. CoNLL-X may lack the last two, and spaces may stand for tabs if no field has one.
fn fields(text: &str) -> Result<Vec<&str>> {
    let text = text.trim_matches([' ', '\t']);
    let mut fields: Vec<_> = text.split('\t').map(|field| field.trim_matches(' ')).collect();
    let tabbed = fields.len();
    if tabbed != 10 && tabbed != 8 {
        fields = text.split([' ', '\t']).filter(|field| !field.is_empty()).collect();
        // With tabs in all but one place, a space is as likely to be inside a field.
        if fields.len() != 10 || (tabbed == 9 && fields[6].parse::<usize>().is_err()) {
            let count = if tabbed > 1 { tabbed } else { fields.len() };
            let cause = format!("this row has {count} columns, not 10; separate them with tabs");
            return Err(Error::format(cause));
        }
    }
    fields.resize(10, "");
    fields.iter_mut().skip(2).filter(|field| field.is_empty()).for_each(|field| *field = "_");
    Ok(fields)
}

fn parse(block: &[Line]) -> Result<Record> {
    let (mut comments, mut other_rows) = (Vec::new(), Vec::new());
    let mut words = Vec::with_capacity(block.len());
    let (mut unattached, mut token_end) = (Vec::new(), (0, 0));
    for line in block {
        let fault = |cause: String| Err(Error::format(cause).at_line(line.number));
        if is_comment(line.text()) {
            comments.push(line.text().trim_start().trim_end_matches('\t').to_owned());
            continue;
        }
        let row = fields(line.text()).map_err(|error| error.at_line(line.number))?;
        let expected = words.len() + 1;
        let numbers = |mark| {
            let (first, second) = row[0].split_once(mark)?;
            Some((first.parse::<usize>().ok()?, second.parse::<usize>().ok()?))
        };
        match (row[0].parse::<usize>(), numbers('-'), numbers('.')) {
            (Ok(id), ..) if id == expected => {}
            (Ok(id), ..) if id > expected => {
                return fault(format!(
                    "id {expected} is missing before id {id}; renumber the words"
                ));
            }
            (_, Some((first, last)), _) if first == expected && last >= first => {
                token_end = (last, line.number);
                other_rows.push((words.len(), row.join("\t")));
                continue;
            }
            (.., Some((word, _))) if word == words.len() => {
                other_rows.push((words.len(), row.join("\t")));
                continue;
            }
            _ => {
                return fault(format!("ID is {}, where word {expected} should be", quoted(row[0])));
            }
        }
        let head = match row[6].parse() {
            Ok(head) => head,
            Err(_) if row[6] == "_" => {
                unattached.push((expected, line.number));
                0
            }
            Err(_) => {
                let head = quoted(row[6]);
                return fault(format!(
                    "HEAD of word {expected} is {head}; give one word's id, or 0"
                ));
            }
        };
        let [form, lemma, upos, tag, features, relation, enhanced, misc] =
            [1, 2, 3, 4, 5, 7, 8, 9].map(|column| row[column].into());
        words.push(Word { form, lemma, upos, tag, features, head, relation, enhanced, misc });
    }
    if token_end.0 > words.len() {
        let cause = format!("this multiword token ends at word {}, which is missing", token_end.0);
        return Err(Error::format(cause).at_line(token_end.1));
    }
    let forms =
        || Sentence::of(words.iter().map(|word| word.form.clone()).filter(|f| !f.is_empty()));
    if unattached.len() == words.len() && words.iter().all(|word| !word.form.is_empty()) {
        // A tagger's output: there is no tree, but it can be parsed.
        let tags = words.iter().map(|word| (word.tag != "_").then(|| word.tag.clone())).collect();
        return Ok(Sentence { tags, ..forms() }.into());
    }
    let checked = match unattached.first() {
        Some((word, line)) => Err(Error::format(format!("word {word} has no HEAD")).at_line(*line)),
        None => DependencyTree::check(&words).map_err(|(word, error)| {
            let row = block.iter().find(|line| word_number(line.text()) == Some(word));
            error.at_line(row.unwrap_or(&block[0]).number)
        }),
    };
    if let Err(error) = checked {
        let mut record = Record::from(forms());
        record.fail(error);
        return Ok(record);
    }
    let mut arcs = DependencyTree::new(words, "")?;
    (arcs.comments, arcs.other_rows) = (comments, other_rows);
    Ok(arcs.into())
}

fn push_field(field: &str, out: &mut String) {
    if field.bytes().all(|byte| byte > b' ') && !field.is_empty() {
        return out.push_str(field);
    }
    out.push_str(&as_field(field));
}

/// The text as a column holds it: a tab or line break becomes a space, and none is at an edge.
pub fn as_field(text: &str) -> String {
    let spaced = text.replace(['\t', '\n', '\r', '\0'], " ");
    Some(spaced.trim_matches(' ')).filter(|field| !field.is_empty()).unwrap_or("_").into()
}

/// Appends the sentence as CoNLL-U, or as CoNLL-X, which has only the words' first eight columns.
pub fn write(arcs: &DependencyTree, universal: bool, out: &mut String) {
    if universal {
        arcs.comments.iter().for_each(|comment| out.extend([comment, "\n"]));
    }
    let mut others = arcs.other_rows.iter().filter(|_| universal).peekable();
    for (index, word) in arcs.words().iter().enumerate() {
        while let Some((_, row)) = others.next_if(|(before, _)| *before <= index) {
            out.extend([row, "\n"]);
        }
        let _ = write!(out, "{}", index + 1);
        for field in [&word.form, &word.lemma, &word.upos, &word.tag, &word.features] {
            out.push('\t');
            push_field(field, out);
        }
        let _ = write!(out, "\t{}", word.head);
        // In CoNLL-X the last two columns are a projective head and its relation.
        let projective = word.enhanced.bytes().all(|byte| byte.is_ascii_digit());
        let last = if projective == universal { ["_"; 2] } else { [&*word.enhanced, &*word.misc] };
        for field in [&*word.relation, last[0], last[1]] {
            out.push('\t');
            push_field(field, out);
        }
        out.push('\n');
    }
    others.for_each(|(_, row)| out.extend([row, "\n"]));
    out.push('\n');
}
