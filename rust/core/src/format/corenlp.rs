//! CoreNLP's text output: each sentence with its tokens, its tree and its dependencies.

use std::sync::Arc;

use super::brackets::tree_from_block;
use super::escape::decode_word;
use super::lines::{Block, Line, Lines};
use super::registry::{Format, Holds, reading};
use super::tuples;
use crate::error::quoted;
use crate::sentence::{Record, Sentence, Surface};
use crate::{Error, Result, Text};

pub static CORENLP: Format = Format {
    name: "corenlp",
    holds: Holds::Both,
    shows: |sample| sample.head.iter().take(5).any(|line| token_count(line).is_some()).then_some(0),
    open: |_| reading(None, next),
    ..Format::BLANK
};

/// The count in a line such as `Sentence #1 (4 tokens):`.
fn token_count(line: &str) -> Option<usize> {
    let (_, rest) = line.trim_start().strip_prefix("Sentence #")?.split_once(" (")?;
    rest.split_once(" token")?.0.parse().ok()
}

fn document(line: &str) -> Option<&str> {
    let rest = line.strip_prefix("Document: ID=")?;
    Some(rest.rsplit_once(" (").map_or(rest, |(name, _)| name))
}

fn next(name: &mut Option<Arc<str>>, lines: &mut Lines) -> Option<Record> {
    let mut block = loop {
        let line = lines.next()?;
        if token_count(line.text()).is_some() {
            break Block::from(line);
        } else if let Some(own) = document(line.text()) {
            *name = Some(own.into());
        } else if !line.is_blank() {
            lines.note(
                line.number,
                &format!("skipped {}, which is in no sentence", quoted(line.text())),
            );
        }
    };
    let goes_on =
        |line: &Line| token_count(line.text()).is_none() && document(line.text()).is_none();
    while let Some(line) = lines.next_if(goes_on) {
        block.push(line, lines);
    }
    let mut record = block.record(lines, parse);
    record.meta.document.clone_from(name);
    Some(record)
}

/// A token's field, from `Text=bees CharacterOffsetBegin=11 PartOfSpeech=NNS`.
fn field<'a>(token: &'a str, key: &str) -> Option<&'a str> {
    token.split(' ').find_map(|item| item.strip_prefix(key)?.strip_prefix('='))
}

fn parse(block: &[Line]) -> Result<Record> {
    let is_tokens = |line: &Line| line.text().starts_with("[Text=");
    let is_title = |line: &Line| line.text().starts_with("Extracted the following");
    let body = &block[1..block.iter().position(is_title).unwrap_or(block.len())];
    let tokens: Vec<_> = (block.iter().filter(|line| is_tokens(line)))
        .flat_map(|line| line.text().split("[Text=").skip(1))
        .map(|token| token.trim_end().strip_suffix(']').unwrap_or(token))
        .collect();
    let count = token_count(block[0].text()).unwrap_or(0);
    let differs = |what: &str, found: usize| {
        Error::format(format!(
            "this sentence has {count} tokens, but {found} are {what}; copy CoreNLP's output whole"
        ))
    };
    let word =
        |token: &&str| decode_word(token.split(" CharacterOffsetBegin=").next().unwrap_or(token));
    let words: Vec<Text> = tokens.iter().map(word).filter(|word| !word.is_empty()).collect();
    if words.len() != count || tokens.len() != count {
        return Err(differs("listed", words.len()));
    }
    let ends_text = |line: &Line| is_tokens(line) || line.text().trim_end() == "Tokens:";
    let (text, analysis) = body.split_at(body.iter().position(ends_text).unwrap_or(0));
    let mut record = Record::default();
    // The first run of lines that starts so. Later ones are other views of the same sentence.
    let part = |starts: fn(&str) -> bool, goes_on: fn(&str) -> bool| {
        let from = analysis.iter().position(|line| starts(line.text()))?;
        let more = analysis[from + 1..].iter().take_while(|line| goes_on(line.text())).count();
        Some(&analysis[from..=from + more])
    };
    if let Some(lines) =
        part(|text| text.starts_with('('), |text| text.trim_start().starts_with('('))
    {
        let tree = tree_from_block(lines)?;
        if tree.words().len() != count {
            return Err(differs("in its tree", tree.words().len()));
        }
        record.tree = Some(Arc::new(tree));
    }
    let is_tuple = |text: &str| {
        text.starts_with(char::is_lowercase) && text.contains('(') && text.trim_end().ends_with(')')
    };
    if let Some(lines) = part(is_tuple, is_tuple) {
        let found = tuples::one_sentence(lines).and_then(|found| match found.words().len() {
            size if size == count => Ok(found),
            size => Err(differs("in its dependencies", size)),
        });
        match found {
            Ok(found) => {
                (record.dependencies, record.meta.notes) = (found.dependencies, found.meta.notes)
            }
            Err(error) if record.tree.is_none() => return Err(error),
            Err(error) => record.meta.notes.push(format!("kept only the tree: {}", error.cause)),
        }
    }
    if let Some(arcs) = record.dependencies.as_mut().map(Arc::make_mut) {
        for (word, token) in arcs.words_mut().iter_mut().zip(&tokens) {
            word.tag = field(token, "PartOfSpeech").map_or(word.tag.clone(), Into::into);
            word.lemma = field(token, "Lemma").map_or(word.lemma.clone(), Into::into);
        }
    }
    let tags = tokens.iter().map(|token| field(token, "PartOfSpeech").map(Text::from)).collect();
    record.sentence = Some(Sentence::tagged(words.clone(), tags));
    let text: String = text.iter().map(|line| &*line.whole).collect();
    let mut surface = Surface::aligned(text.trim(), words.iter().map(Text::as_str));
    let offsets = |unit: &str| -> Option<Vec<_>> {
        let keys = [format!("{unit}OffsetBegin"), format!("{unit}OffsetEnd")];
        let place = |token: &&str| {
            Some((field(token, &keys[0])?.parse().ok()?, field(token, &keys[1])?.parse().ok()?))
        };
        tokens.iter().map(place).collect()
    };
    surface.locate(offsets("Codepoint").or_else(|| offsets("Character")).unwrap_or_default());
    record.meta.surface = Some(surface);
    if let Some(word) = words.iter().zip(record.words()).find(|(token, word)| {
        token != word && word.contains(char::is_alphabetic) && !word.contains(['\\', '-', '\u{a0}'])
    }) {
        let cause = format!(
            "the token {} is {} in the analysis; correct one of them",
            quoted(word.0),
            quoted(word.1)
        );
        return Err(Error::format(cause));
    }
    Ok(record)
}
