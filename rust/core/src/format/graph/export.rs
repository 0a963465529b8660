//! NEGRA's export format (Brants 1997). Versions 3 and 4 are read, and 4 is written.

use std::fmt::Write;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Graph, Listing, NONE, Node, WRAPPER, value};
use crate::error::quoted;
use crate::format::escape::{decode_word, encode};
use crate::format::lines::{Block, Line, Lines};
use crate::format::registry::{Format, reading};
use crate::sentence::{Attributes, NodeId, Record};
use crate::{Error, Result};

pub static EXPORT: Format = Format {
    name: "export",
    suffixes: &[".export", ".negra"],
    discontinuous: true,
    shows: |sample| {
        let opens = |line: &String| matches!(keyword(line), "#BOS" | "#BOT" | "#FORMAT");
        (sample.head.iter().any(opens)
            || EXPORT.suffixes.contains(&&*sample.suffix) && sample.head.first()?.starts_with("%%"))
        .then_some(0)
    },
    open: |_| reading(None, next),
    write: Some(|_, record, out| write(record, out)),
    frame: (HEADER, ""),
    ..Format::BLANK
};

/// Each `#BOS` names an editor and an origin, by their numbers in these tables.
const HEADER: &str =
    "#FORMAT 4\n#BOT ORIGIN\n0\ttreebridge\n#EOT ORIGIN\n#BOT EDITOR\n0\ttreebridge\n#EOT EDITOR\n";

/// A sentence's number is all that `#BOS` can hold, so any other id follows it in a comment.
const ID_COMMENT: &str = "%% id=";

fn keyword(line: &str) -> &str {
    line.split_ascii_whitespace().next().unwrap_or_default()
}

fn fields(line: &str) -> SmallVec<[&str; 8]> {
    line.split_ascii_whitespace().take_while(|field| !field.starts_with("%%")).collect()
}

/// `has_lemmas` is what the last `#FORMAT` said.
fn next(has_lemmas: &mut Option<bool>, lines: &mut Lines) -> Option<Record> {
    let mut in_table = false;
    let first = loop {
        let line = lines.next()?;
        let found = fields(line.text());
        match found[..] {
            [] => {}
            ["#BOS", ..] => {
                drop(found);
                break line;
            }
            ["#FORMAT", version] => *has_lemmas = Some(version != "3"),
            [mark @ ("#BOT" | "#EOT"), ..] => in_table = mark == "#BOT",
            _ if in_table => {}
            [_, _, _, _, .., last] if last.parse::<usize>().is_ok() => {
                drop(found);
                break line;
            }
            _ => lines.note(
                line.number,
                &format!("skipped {}, which is in no sentence", quoted(line.text())),
            ),
        }
    };
    let mut block = Block::from(first);
    while let Some(line) = lines.next_if(|line| keyword(line.text()) != "#BOS") {
        let is_last = keyword(line.text()) == "#EOS";
        block.push(line, lines);
        if is_last {
            break;
        }
    }
    let mut record = block.record(lines, |block| parse(block, *has_lemmas));
    if let Some(opening) = block.lines[0].text().trim().strip_prefix("#BOS") {
        let id = opening.split_once(ID_COMMENT).map_or(keyword(opening), |(_, id)| id);
        record.meta.id = (!id.is_empty()).then(|| decode_word(id));
    }
    Some(record)
}

fn parse(block: &[Line], has_lemmas: Option<bool>) -> Result<Record> {
    let rows = match block {
        [first, ..] if keyword(first.text()) != "#BOS" => Err("has no #BOS line; add one above it"),
        [_, rows @ .., last] if keyword(last.text()) == "#EOS" => Ok(rows),
        _ => Err("has no #EOS line; add one below it"),
    };
    let rows = rows.map_err(|cause| Error::format(format!("this sentence {cause}")))?;
    let (mut graph, mut phrases, mut edges) = (Graph::default(), FxHashMap::default(), Vec::new());
    for line in rows {
        let fault = |cause: String| Error::format(cause).at_line(line.number);
        let mut row = fields(line.text());
        if row.is_empty() {
            continue;
        }
        // Edges come in pairs of fields, so the count shows the version.
        let (count, is_long) = (row.len(), has_lemmas.unwrap_or(row.len().is_multiple_of(2)));
        if !is_long {
            row.insert(1, NONE);
        }
        if row.len() < 6 || row.len() % 2 == 1 {
            let lemma = if is_long { " lemma," } else { "" };
            return Err(fault(format!(
                "this line has {count} fields; give a word,{lemma} tag, morphology, edge label and \
                 parent, with -- for any that is unknown"
            )));
        }
        let [lemma, features, edge] =
            [1, 3, 4].map(|at| value(row[at]).map(|own| decode_word(&own)));
        let (attributes, own) =
            (Attributes { edge, lemma, features, ..Attributes::default() }, graph.nodes.len());
        let number = row[0]
            .strip_prefix('#')
            .and_then(|number| number.parse::<usize>().ok())
            .filter(|&number| number >= 500);
        if number.is_some_and(|number| phrases.insert(number, own).is_some()) {
            return Err(fault(format!("two phrases have the number {}; renumber one", row[0])));
        }
        let word = number.is_none().then(|| (decode_word(row[0]), own));
        // The tag `-LRB-` stays what it is.
        let label = if row[2].contains("-U+") || row[2].contains("-SP-") {
            decode_word(row[2])
        } else {
            row[2].into()
        };
        graph.add(Node { label, word, parent: None, attributes });
        for (at, pair) in row[4..].chunks(2).enumerate() {
            edges.push((own, (at > 0).then_some(pair[0]), pair[1], line.number));
        }
    }
    for (child, secondary, parent, line) in edges {
        match (parent.parse().ok().and_then(|number: usize| phrases.get(&number)), secondary) {
            (Some(&parent), None) => graph.nodes[child].parent = Some(parent),
            (Some(&parent), Some(label)) => graph.add_secondary(child, &decode_word(label), parent),
            (None, None) if parent == "0" => {}
            // TIGER-XML lets a secondary edge lead to a word, which is numbered from 1.
            (None, Some(label))
                if let Ok(word @ 1..500) = parent.parse::<usize>()
                    && word <= graph.nodes.len() =>
            {
                graph.add_secondary(child, &decode_word(label), word - 1);
            }
            _ => {
                let cause = format!(
                    "the parent {} is no phrase of this sentence; give one's number, or 0",
                    quoted(parent)
                );
                return Err(Error::format(cause).at_line(line));
            }
        }
    }
    graph.record()
}

/// Appends a field, escaping what would make it a keyword, a phrase's number or a comment.
fn field(text: &str, out: &mut String) {
    let opens = |after: &str| {
        after.trim_start_matches('+').starts_with(|c: char| c.is_ascii_digit())
            || ["BOS", "EOS"].iter().any(|name| after.starts_with(name))
    };
    match text.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
        true => out.push_str(text),
        false => encode(text, out, |c, after| {
            (c == '#' && opens(after)) || (c == '%' && after.starts_with('%'))
        }),
    }
}

fn write(record: &Record, out: &mut String) {
    let id = record.id();
    let number = id.parse().unwrap_or(record.meta.number.max(1));
    // After its number come its editor, the time of its last change and its origin.
    let _ = write!(out, "#BOS {number} 0 0 0");
    if number.to_string() != id && !id.is_empty() {
        out.extend([" ", ID_COMMENT]);
        field(&id, out);
    }
    out.push('\n');
    if let Some(listing) = Listing::of(record) {
        write_nodes(&listing, out);
    }
    let _ = writeln!(out, "#EOS {number}");
}

fn write_nodes(listing: &Listing, out: &mut String) {
    let tree = &*listing.tree;
    // The parent 0 stands for the wrapper wherever a reader would put one back.
    let has_one_phrase = tree.children(NodeId::TOP).count() == 1
        && !tree.is_preterminal(tree.first_child(NodeId::TOP));
    let is_implied = listing.label(NodeId::TOP) == WRAPPER
        && tree.attributes(NodeId::TOP).is_none()
        && !has_one_phrase;
    let rest = |node: NodeId, out: &mut String| {
        let own = |field| listing.attribute(node, field).unwrap_or(NONE);
        let texts = [
            own(|own| &own.lemma),
            listing.label(node),
            own(|own| &own.features),
            own(|own| &own.edge),
        ];
        for (at, text) in texts.into_iter().enumerate() {
            out.push('\t');
            match at == 1 && crate::sentence::label::bracket_of(text).is_some() {
                true => out.push_str(text),
                false => field(text, out),
            }
        }
        let parent = tree.parent(node).filter(|&parent| parent != NodeId::TOP || !is_implied);
        let _ = write!(out, "\t{}", parent.map_or(0, |parent| listing.numbers[parent]));
        for (label, parent) in listing.secondary_of(node) {
            out.push('\t');
            field(if label.is_empty() { NONE } else { label }, out);
            let _ = write!(out, "\t{parent}");
        }
        out.push('\n');
    };
    for &(node, leaf) in &listing.words {
        field(tree.text(leaf), out);
        rest(node, out);
    }
    for &node in listing.phrases.iter().filter(|&&node| node != NodeId::TOP || !is_implied) {
        let _ = write!(out, "#{}", listing.numbers[node]);
        rest(node, out);
    }
}
