//! What CoNLL-U wants to know of a sentence besides its arcs: an id, its text and its spacing.

use crate::Result;
use crate::lang::en;
use crate::sentence::{DependencyTree, Word};
use crate::sentence::{Record, Status};

/// The record's arcs, with what [`describe`] adds.
pub fn described(record: &Record, arcs: &DependencyTree) -> Result<DependencyTree> {
    let mut comments = Vec::new();
    let mut arcs = arcs.edited(|words| comments = describe(record, words))?;
    arcs.comments = comments;
    Ok(arcs)
}

/// The CoNLL-U comments of a sentence that was not read from CoNLL-U. Also sets the words'
/// `SpaceAfter` and `TokenRange`.
pub fn describe(record: &Record, words: &mut [Word]) -> Vec<String> {
    let meta = &record.meta;
    let surface = meta.surface.as_ref().filter(|surface| surface.words.len() == words.len());
    let spaces = match surface {
        Some(surface) => surface.spaces_after(),
        None => {
            let (forms, tags): (Vec<_>, Vec<_>) = words.iter().map(|w| (&*w.form, &*w.tag)).unzip();
            en::spaces_after(&forms, &tags)
        }
    };
    let offsets =
        surface.filter(|surface| surface.start.is_some()).map(|surface| surface.offsets());
    let (mut text, size) = (String::from("# text = "), words.len());
    for (index, word) in words.iter_mut().enumerate() {
        text.push_str(&word.form);
        if index + 1 < size && spaces[index] {
            text.push(' ');
        } else if index + 1 < size {
            word.add_misc("SpaceAfter=No");
        }
        if let Some((start, end)) = offsets.as_ref().map(|offsets| offsets[index]) {
            word.add_misc(&format!("TokenRange={start}:{end}"));
        }
    }
    let mut comments = Vec::with_capacity(4);
    let rank = meta.rank.map(|(rank, _)| rank).filter(|&rank| rank > 1);
    if let Some(document) = meta.document.as_ref().filter(|_| meta.opens_document && rank.is_none())
    {
        comments.push(format!("# newdoc id = {document}"));
    }
    // The validator allows no space or slash in an id.
    let id = record.id().replace(|c: char| c.is_whitespace() || c == '/', "_");
    comments.push(
        rank.map_or_else(|| format!("# sent_id = {id}"), |n| format!("# sent_id = {id}.{n}")),
    );
    comments.push(text);
    if meta.status != Status::Ok {
        comments.push(format!("# status = {}", meta.status.name()));
    }
    for comment in comments.iter_mut().filter(|comment| comment.bytes().any(|byte| byte < b' ')) {
        *comment = comment.replace(['\t', '\n', '\r', '\0'], " ");
    }
    comments
}
