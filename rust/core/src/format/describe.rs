//! What CoNLL-U wants to know of a sentence besides its arcs: an id, its text and its spacing.

use std::fmt::Write;
use std::sync::Arc;

use super::conll::as_field;
use crate::Result;
use crate::lang::en;
use crate::sentence::{
    Annotations, Arcs, DependencyTree, JOINED, MultiwordToken, Position, Record, Status, Surface,
    Word, WordNumber, comment_value,
};

/// The comments and MISC keys that describe an analysis, and so do not outlive a new parse.
const STALE_COMMENTS: [&str; 2] = ["status", "logprob"];
const STALE_MISC: [&str; 2] = ["Tree1", "Confidence="];

/// Makes these the record's arcs.
pub fn give_arcs(record: &mut Record, arcs: Arcs, scheme: &str) -> Result<()> {
    let mut tree = DependencyTree::new(arcs.words, scheme)?;
    describe(record, &mut tree);
    record.dependencies = Some(Arc::new(tree));
    (record.meta.arc_confidences, record.meta.exceptions) = (arcs.confidences, arcs.exceptions);
    Ok(())
}

/// Gives new arcs the comments, multiword tokens and MISC of the record's sentence. Those that
/// its own CoNLL-U had are kept.
pub fn describe(record: &Record, arcs: &mut DependencyTree) {
    let (meta, size) = (&record.meta, arcs.words().len());
    arcs.comments.clear();
    let kept = meta.annotations.as_deref().filter(|kept| kept.misc.len() == size);
    if let Some(kept) = kept {
        restore(kept, arcs);
    }
    let has_own = |arcs: &DependencyTree, key| kept.is_some() && arcs.comment(key).is_some();
    let is_first_parse = meta.rank.is_none_or(|(rank, _)| rank == 1);
    if let Some(document) = meta.document.as_ref().filter(|_| meta.opens_document && is_first_parse)
        && !has_own(arcs, "newdoc id")
    {
        arcs.comments.push(format!("# newdoc id = {}", as_field(document)));
    }
    if meta.opens_paragraph && is_first_parse {
        arcs.comments.push("# newpar".into());
    }
    if !is_first_parse {
        arcs.comments.retain(|line| !line.starts_with("# newdoc") && !line.starts_with("# newpar"));
    }
    if !has_own(arcs, "sent_id") {
        arcs.comments.push(sent_id(record));
    } else if !is_first_parse {
        replace_id(record, arcs);
    }
    if !has_own(arcs, "text") {
        let is_spacing = |misc: &str| misc.contains("SpaceAfter=") || misc.contains("TokenRange=");
        let has_spacing = kept.is_some_and(|kept| {
            !kept.tokens.is_empty() || kept.misc.iter().any(|misc| is_spacing(misc))
        });
        match meta.surface.as_ref().filter(|surface| surface.words.len() == size) {
            _ if has_spacing => {}
            Some(surface) => mark_surface(surface, arcs),
            None => guess_spacing(arcs.words_mut()),
        }
        arcs.comments.push(text_comment(arcs));
    }
    if kept.is_none_or(|kept| kept.comments.is_empty()) {
        arcs.comments.extend(super::fields::comments(record));
    }
    if meta.status != Status::Ok {
        arcs.comments.push(format!("# status = {}", meta.status.name()));
    }
}

fn restore(kept: &Annotations, arcs: &mut DependencyTree) {
    let is_stale = |line: &str| STALE_COMMENTS.iter().any(|key| comment_value(line, key).is_some());
    arcs.comments.extend(kept.comments.iter().filter(|line| !is_stale(line)).cloned());
    arcs.tokens.clone_from(&kept.tokens);
    // Its words stay as the file spelled them, so that they still spell its text.
    arcs.verbatim = true;
    for (word, misc) in arcs.words_mut().iter_mut().zip(&kept.misc) {
        let is_stale = |item: &str| STALE_MISC.iter().any(|start| item.starts_with(start));
        for item in misc.split('|').filter(|item| *item != "_" && !is_stale(item)) {
            word.add_misc(item);
        }
    }
}

fn sent_id(record: &Record) -> String {
    // The validator allows no space or slash in an id.
    let id = record.id().replace(|c: char| c.is_whitespace() || c == '/' || c == '\0', "_");
    match record.meta.rank {
        Some((rank @ 2.., _)) => format!("# sent_id = {id}.{rank}"),
        _ => format!("# sent_id = {id}"),
    }
}

fn replace_id(record: &Record, arcs: &mut DependencyTree) {
    let is_id = |line: &&mut String| comment_value(line, "sent_id").is_some();
    if let Some(line) = arcs.comments.iter_mut().find(is_id) {
        *line = sent_id(record);
    }
}

/// Gives the record another number. An id that we made of its old number changes with it.
pub fn renumber(record: &mut Record, number: usize) {
    record.meta.number = number;
    if record.meta.id.is_none()
        && let Some(mut arcs) = record.dependencies.take_if(|arcs| !arcs.verbatim)
    {
        replace_id(record, Arc::make_mut(&mut arcs));
        record.dependencies = Some(arcs);
    }
}

fn guess_spacing(words: &mut [Word]) {
    let (forms, tags): (Vec<_>, Vec<_>) = words.iter().map(|w| (&*w.form, &*w.tag)).unzip();
    let spaces = en::spaces_after(&forms, &tags);
    for (word, _) in words.iter_mut().zip(spaces).filter(|(_, is_spaced)| !is_spaced) {
        word.add_misc(JOINED);
    }
}

/// Sets each token's spacing and offsets. Words that share their place are a multiword token.
fn mark_surface(surface: &Surface, arcs: &mut DependencyTree) {
    let offsets = surface.start.map(|_| surface.offsets());
    let mut first = Position::FIRST;
    for places in surface.words.chunk_by(|a, b| a == b) {
        let last = Position::new(first.index() + places.len() - 1);
        let mut line = Word::new("", WordNumber::ROOT, "");
        let marked = if first == last { &mut arcs.words_mut()[first] } else { &mut line };
        match surface.gap(last) {
            None | Some(" ") => {}
            Some("") => marked.add_misc(JOINED),
            Some(gap) => marked.add_misc(&spaces_after(gap)),
        }
        if let Some((start, end)) = offsets.as_ref().map(|offsets| offsets[first]) {
            marked.add_misc(&format!("TokenRange={start}:{end}"));
        }
        if first < last {
            let (form, features) = (surface.text[places[0].clone()].into(), Word::UNKNOWN);
            let (first, last) = (first.number(), last.number());
            arcs.tokens.push(MultiwordToken { first, last, form, features, misc: line.misc });
        }
        first = last.next();
    }
}

/// The MISC item for space that is not one plain space, escaped as the UD specification says.
fn spaces_after(gap: &str) -> String {
    let mut item = String::from("SpacesAfter=");
    for character in gap.chars() {
        match character {
            ' ' => item.push_str("\\s"),
            '\t' => item.push_str("\\t"),
            '\r' => item.push_str("\\r"),
            '\n' => item.push_str("\\n"),
            _ => _ = write!(item, "\\u{:04X}", u32::from(character)),
        }
    }
    item
}

/// The text that the tokens spell.
pub fn text_comment(arcs: &DependencyTree) -> String {
    let mut text = String::with_capacity(8 * arcs.words().len() + 16) + "# text = ";
    let mut is_spaced = false;
    for token in arcs.written_tokens() {
        if std::mem::replace(&mut is_spaced, token.is_spaced()) {
            text.push(' ');
        }
        text.push_str(&as_field(token.form));
    }
    text
}
