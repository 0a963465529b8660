//! Reads CoNLL-U and CoNLL-X.

use std::sync::Arc;

use crate::error::{Kind, quoted};
use crate::format::lines::{Block, Line, Lines};
use crate::sentence::{
    Annotations, DependencyTree, Deps, EmptyNode, GraphId, MultiwordToken, Word, WordNumber,
    comment_value,
};
use crate::sentence::{Record, Sentence, Status, Surface};
use crate::{Error, Result, Text};

/// A row's first field, if it is a word's number.
fn word_number(text: &str) -> Option<usize> {
    text.split_whitespace().next()?.trim_matches('"').parse().ok()
}

fn is_row(text: &str) -> bool {
    text.trim_start().trim_start_matches('"').starts_with(|c: char| c.is_ascii_digit())
}

/// A spreadsheet may have put it in quotes.
pub(super) fn is_comment(text: &str) -> bool {
    let text = text.trim_start();
    text.starts_with('#') || text.starts_with("\"#")
}

/// Whether the line has the columns of a word.
pub(super) fn is_word_row(text: &str) -> bool {
    let head = |fields: Vec<&str>| fields[6] == "_" || word_number(fields[6]).is_some();
    word_number(text).is_some() && fields(text).is_ok_and(head)
}

/// `several_roots` says whether a sentence may have them, as it may in CoNLL-X.
pub(super) fn next(lines: &mut Lines, several_roots: bool) -> Option<Record> {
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
    Some(record(&block, lines, |block| parse(block, several_roots)))
}

/// The record that `parse` makes of a sentence's lines, with what its comments say.
pub(super) fn record(
    block: &Block,
    lines: &Lines,
    parse: impl FnOnce(&[Line]) -> Result<Record>,
) -> Record {
    let plain = super::spreadsheet::plain(&block.lines);
    let plain = plain.as_deref().unwrap_or(&block.lines);
    let mut record = block.record(lines, |_| parse(plain));
    let comment = |key: &str| plain.iter().find_map(|line| comment_value(line.text(), key));
    record.meta.id = comment("sent_id").map(Into::into);
    record.meta.document = comment("newdoc id").map(Into::into);
    record.meta.logprob = comment("logprob").and_then(|value| value.parse().ok());
    if let (Some(id), Some(reason)) = (&record.meta.id, &mut record.meta.reason) {
        *reason = format!("sentence {}: {reason}", quoted(id));
    }
    record.meta.surface = comment("text").map(|text| surface(&record, text));
    let features = record.dependencies.as_ref().map(|arcs| arcs.words()[0].features.clone());
    let marked = features.as_ref().and_then(|own| own.strip_prefix(super::STATUS_FEATURE));
    restore_status(&mut record, comment("status").or(marked));
    if let Some(raw) = &mut record.raw {
        *raw = format!("{raw}{}", if raw.ends_with('\n') { "\n" } else { "\n\n" }).into();
    }
    record
}

/// The sentence in its `# text`. It is placed in its document if every token has a `TokenRange`.
pub(super) fn surface(record: &Record, text: &str) -> Surface {
    let (tokens, mut misc): (_, Vec<&str>) = match (&record.dependencies, &record.meta.annotations)
    {
        (Some(arcs), _) => {
            (&arcs.tokens[..], arcs.words().iter().map(|word| &*word.misc).collect())
        }
        (_, Some(kept)) => (&kept.tokens[..], kept.misc.iter().map(|misc| &**misc).collect()),
        _ => Default::default(),
    };
    let range = |misc: &str| {
        let range = misc.split('|').find_map(|item| item.strip_prefix("TokenRange="))?;
        let (start, end) = range.split_once(':')?;
        Some((start.parse().ok()?, end.parse().ok()?))
    };
    for token in tokens {
        let inside = misc[token.span()].iter_mut();
        inside.filter(|own| range(own).is_none()).for_each(|own| *own = &token.misc);
    }
    let mut surface = Surface::of_tokens(text, &record.words(), tokens);
    if let Some(offsets) = misc.into_iter().map(range).collect() {
        surface.locate(offsets);
    }
    surface
}

/// Gives the record the status that we wrote into a `# status` comment.
pub(in crate::format) fn restore_status(record: &mut Record, status: Option<&str>) {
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
            let cure = match tabbed > 1 {
                true => "give each column a value or _, or name other columns with `columns`",
                false => "separate them with tabs",
            };
            return Err(Error::format(format!("this row has {count} columns, not 10; {cure}")));
        }
    }
    fields.resize(10, "");
    fields.iter_mut().skip(2).filter(|field| field.is_empty()).for_each(|field| *field = "_");
    Ok(fields)
}

/// A sentence's rows, before it is known whether they make a tree.
#[derive(Default)]
struct Rows {
    comments: Vec<String>,
    words: Vec<Word>,
    tokens: Vec<MultiwordToken>,
    empty_nodes: Vec<EmptyNode>,
    /// The words whose HEAD is `_`, each with its line.
    unattached: Vec<(usize, usize)>,
    /// The last multiword token's line, and its last word as that line has it.
    last_token: (usize, usize),
    notes: Vec<String>,
}

impl Rows {
    fn add(&mut self, line: &Line) -> Result<()> {
        if is_comment(line.text()) {
            self.comments.push(line.text().trim_start().trim_end_matches('\t').to_owned());
            return Ok(());
        }
        let (row, expected) = (fields(line.text())?, self.words.len() + 1);
        let [form, lemma, upos, tag, features, relation, misc] =
            [1, 2, 3, 4, 5, 7, 9].map(|column| Text::from(row[column]));
        let (head, enhanced) = (WordNumber::ROOT, Deps::from_column(row[8]));
        let mut word = Word { form, lemma, upos, tag, features, head, relation, enhanced, misc };
        let numbers = |mark| {
            let (first, second) = row[0].split_once(mark)?;
            Some((first.parse::<usize>().ok()?, second.parse::<usize>().ok()?))
        };
        let unused: &[usize] = match (row[0].parse::<usize>(), numbers('-'), numbers('.')) {
            (Ok(id), ..) if id == expected => {
                word.head = self.head(row[6], line.number)?;
                self.words.push(word);
                &[]
            }
            (Ok(id), ..) if id > expected => {
                let cause = format!("id {expected} is missing before id {id}; renumber the words");
                return Err(Error::format(cause));
            }
            (_, Some((first, last)), _) if first == expected && last >= first => {
                if self.last_token.1 >= first {
                    let cause =
                        "this multiword token overlaps the one before it; correct its range";
                    return Err(Error::format(cause));
                }
                let Word { form, features, misc, .. } = word;
                self.last_token = (line.number, last);
                let [first, last] = [first, last].map(WordNumber::new);
                self.tokens.push(MultiwordToken { first, last, form, features, misc });
                &[2, 3, 4, 6, 7, 8]
            }
            (.., Some((before, empty @ 1..))) if before == self.words.len() => {
                let id = GraphId { word: WordNumber::new(before), empty };
                self.empty_nodes.push(EmptyNode { id, word });
                &[6]
            }
            _ => {
                let cause = format!("ID is {}, where word {expected} should be", quoted(row[0]));
                return Err(Error::format(cause));
            }
        };
        if let Some(column) = unused.iter().find(|&&column| row[column] != "_") {
            let (value, id) = (quoted(row[*column]), row[0]);
            self.notes.push(format!("left out {value} from row {id}, which may have only _ there"));
        }
        Ok(())
    }

    fn head(&mut self, column: &str, line: usize) -> Result<WordNumber> {
        let word = self.words.len() + 1;
        if column == "_" {
            self.unattached.push((word, line));
            return Ok(WordNumber::ROOT);
        }
        column.parse().map(WordNumber::new).map_err(|_| {
            let head = quoted(column);
            Error::format(format!("HEAD of word {word} is {head}; give one word's id, or 0"))
        })
    }

    /// Hangs all roots but one from that one: the first that is not punctuation.
    fn join_roots(&mut self) -> Vec<(WordNumber, Text)> {
        let is_word = |word: &Word| word.form.contains(char::is_alphanumeric);
        let roots: Vec<_> =
            WordNumber::all(self.words.len()).filter(|&n| self.words[n].head.is_root()).collect();
        let main = roots.iter().find(|&&root| is_word(&self.words[root])).or(roots.first());
        let mut others = Vec::new();
        for &root in roots.iter().filter(|&root| Some(root) != main) {
            let word = &mut self.words[root];
            let relation = if is_word(word) { "dep" } else { "punct" };
            others.push((root, std::mem::replace(&mut word.relation, relation.into())));
            word.head = main.copied().unwrap_or(WordNumber::ROOT);
        }
        if !others.is_empty() {
            self.notes.push(format!(
                "this sentence has {} roots; in any format but conllx the others hang from one",
                roots.len()
            ));
        }
        others
    }

    /// The words without their arcs.
    fn sentence(self, tags: Option<Vec<Text>>) -> Record {
        let forms = self.words.iter().map(|word| word.form.clone()).filter(|form| !form.is_empty());
        let mut record = Record::from(Sentence { tags, ..Sentence::of(forms) });
        let kept = Annotations::new(self.comments, self.tokens, &self.words);
        (record.meta.annotations, record.meta.notes) = (Some(Arc::new(kept)), self.notes);
        record
    }
}

pub(super) fn parse(block: &[Line], several_roots: bool) -> Result<Record> {
    let mut rows = Rows { words: Vec::with_capacity(block.len()), ..Rows::default() };
    for line in block {
        rows.add(line).map_err(|error| error.at_line(line.number))?;
    }
    let (line, last) = rows.last_token;
    if last > rows.words.len() {
        let cause = format!("this multiword token ends at word {last}, which is missing");
        return Err(Error::format(cause).at_line(line));
    }
    let words = &rows.words;
    if rows.unattached.len() == words.len() && words.iter().all(|word| !word.form.is_empty()) {
        // A tagger's output: there is no tree, but it can be parsed.
        let tags = words.iter().map(|word| (word.tag != "_").then(|| word.tag.clone())).collect();
        return Ok(rows.sentence(tags));
    }
    let other_roots = if several_roots { rows.join_roots() } else { Vec::new() };
    let checked = match rows.unattached.first() {
        Some((word, line)) => Err(Error::format(format!("word {word} has no HEAD")).at_line(*line)),
        None => DependencyTree::check(&rows.words).map_err(|(word, error)| {
            let row = block.iter().find(|line| word_number(line.text()) == Some(word.get()));
            error.at_line(row.unwrap_or(&block[0]).number)
        }),
    };
    if let Err(error) = checked {
        let mut record = rows.sentence(None);
        record.fail(error);
        return Ok(record);
    }
    let mut arcs = DependencyTree::new(rows.words, "")?;
    (arcs.comments, arcs.tokens, arcs.empty_nodes) = (rows.comments, rows.tokens, rows.empty_nodes);
    (arcs.other_roots, arcs.verbatim) = (other_roots, true);
    let mut record = Record::from(arcs);
    record.meta.notes = rows.notes;
    Ok(record)
}
