//! What an input says about a sentence by name, in a table's columns or in `# key = value` comments.

use std::sync::Arc;

use super::conll::as_field;
use crate::Text;
use crate::sentence::Record;

/// Whether a comment of this name has a meaning in CoNLL-U, or to us.
fn is_reserved(key: &str) -> bool {
    matches!(key, "sent_id" | "text" | "status" | "logprob" | "newdoc id" | "newpar id")
        || key.starts_with("global.")
}

/// Takes a sentence's comments as its fields. `document` has those that hold until the next
/// `# newdoc`, as GUM's `meta::genre` does.
pub fn from_comments(record: &mut Record, document: &mut Vec<(Text, Text)>) {
    let comments = match (&record.dependencies, &record.meta.annotations) {
        (Some(arcs), _) => &arcs.comments,
        (_, Some(kept)) => &kept.comments,
        _ => return,
    };
    let bare = comments.iter().map(|line| line.trim_start_matches(['#', ' ']));
    if bare.clone().any(|line| line == "newdoc" || line.starts_with("newdoc id")) {
        document.clear();
    }
    let mut own = Vec::new();
    for (key, value) in bare.filter_map(|line| line.split_once('=')) {
        let key = key.trim();
        if key.starts_with("meta::") || key.starts_with("newdoc") && !is_reserved(key) {
            document.retain(|(other, _)| other != key);
            document.push((key.into(), value.trim().into()));
        } else if !key.is_empty() && !is_reserved(key) {
            own.push((key.into(), value.trim().into()));
        }
    }
    if !(own.is_empty() && document.is_empty()) {
        record.meta.fields = Some(document.iter().cloned().chain(own).collect::<Arc<[_]>>());
    }
}

/// The record's fields as comments.
pub fn comments(record: &Record) -> impl Iterator<Item = String> {
    let fields = record.meta.fields.iter().flat_map(|fields| fields.iter());
    fields.filter(|(_, value)| !value.trim().is_empty()).map(|(key, value)| {
        let prefix = if is_reserved(key) { "input." } else { "" };
        format!("# {prefix}{} = {}", as_field(key).replace('=', "_"), as_field(value))
    })
}
