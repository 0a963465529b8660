//! French: the words of Sequoia's trees as UD splits them.
//!
//! The trees keep contractions such as *au*, and join fixed expressions such as *quant_à*. UD has *à*
//! and *le* under one multiword token, and a word for each part of an expression. A converter learns
//! both kinds of tree, so it is enough to split the words before it runs.

use std::sync::Arc;

use crate::segment::{Token, record_of};
use crate::sentence::{Editor, NodeId, Record, Surface, Tree, label};
use crate::spelling::folded;
use crate::{Result, Text};

/// Words that UD keeps whole, though the trees have an underscore after their apostrophe.
const WHOLE: [&str; 4] = ["aujourd'hui", "quelqu'un", "l'on", "c'est-à-dire"];

/// The preposition and the second word of a contraction, and that word's tag.
fn contraction(token: &str) -> Option<([&'static str; 2], &'static str)> {
    Some(match &*folded(token) {
        "au" => (["à", "le"], "DET"),
        "aux" => (["à", "les"], "DET"),
        "du" => (["de", "le"], "DET"),
        "des" => (["de", "les"], "DET"),
        "auquel" => (["à", "lequel"], "PROREL"),
        "auxquels" => (["à", "lesquels"], "PROREL"),
        "auxquelles" => (["à", "lesquelles"], "PROREL"),
        "duquel" => (["de", "lequel"], "PROREL"),
        "desquels" => (["de", "lesquels"], "PROREL"),
        "desquelles" => (["de", "lesquelles"], "PROREL"),
        _ => return None,
    })
}

/// The tokens that a leaf is written as. The groups of a number's digits are one.
fn tokens_of(leaf: &str) -> Vec<String> {
    let parts: Vec<_> = leaf.split('_').collect();
    if parts.iter().any(|part| part.is_empty()) || leaf.contains(['@', ':']) {
        vec![leaf.into()]
    } else if parts.iter().all(|part| part.chars().all(|c| c.is_ascii_digit() || c == ',')) {
        vec![parts.join(" ")]
    } else if WHOLE.contains(&&*folded(&parts.concat())) {
        vec![parts.concat()]
    } else {
        parts.into_iter().map(String::from).collect()
    }
}

/// Puts the words in the place of a leaf. An article at their end joins the noun phrase that follows.
fn replace(editor: &mut Editor, unit: NodeId, words: &[(Text, &str)], is_expression: bool) {
    let Some((parent, at)) = editor.place(unit) else { return };
    let full = editor.text(unit).to_owned();
    for (place, (word, tag)) in (at + 1..).zip(words) {
        let above = editor.insert(parent, place, *tag);
        editor.insert_leaf(above, 0, word.clone());
    }
    editor.remove(unit);
    let (tag, mut end) = (label::category(&full), at + words.len());
    let next = editor.children(parent).get(end).copied();
    let next = next.filter(|&next| tag == "P+D" && label::category(editor.text(next)) == "NP");
    if let Some(next) = next.filter(|_| words[words.len() - 1].1 == "DET") {
        end -= 1;
        editor.move_to(editor.children(parent)[end], next, 0);
    }
    if is_expression && end - at > 1 {
        let category = tag.split('+').next().unwrap_or(tag);
        editor.wrap(parent, at..end, format!("{category}+{}", &full[tag.len()..]));
    }
}

/// The tree in UD's words, with the text that they spell. There is none if no word changes.
fn split(tree: &Tree) -> Result<Option<(Tree, Option<Surface>)>> {
    let (mut editor, mut text, mut tokens) = (Editor::new(tree), String::new(), Vec::new());
    let (mut is_changed, mut prefix) = (false, String::new());
    for &leaf in tree.word_nodes() {
        let unit = tree.preterminal(leaf);
        // A prefix such as "ex-" is part of the next word.
        if let Some(unit) = unit
            .filter(|&unit| tree.text(unit) == "PREF" && Some(&leaf) != tree.word_nodes().last())
        {
            prefix.push_str(tree.text(leaf));
            editor.remove(unit);
            continue;
        }
        let own = tokens_of(&(std::mem::take(&mut prefix) + tree.text(leaf)));
        let has_preposition =
            own.len() > 1 || tree.tag(leaf).is_some_and(|tag| tag.starts_with("P+"));
        let mut words = Vec::new();
        for token in &own {
            let clings = text.ends_with(['\'', '’', '(']) || [",", ".", ")"].contains(&&**token);
            text.push_str(if clings || text.is_empty() { "" } else { " " });
            let bytes = text.len()..text.len() + token.len();
            text.push_str(token);
            match contraction(token).filter(|_| has_preposition && unit.is_some()) {
                Some((parts, tag)) => {
                    let first = match token.starts_with(char::is_uppercase) {
                        true => parts[0].replace('à', "À").replace('d', "D").into(),
                        false => Text::from(parts[0]),
                    };
                    words.extend([(first.clone(), "P"), (parts[1].into(), tag)]);
                    tokens.push(Token { bytes, words: vec![first, parts[1].into()] });
                }
                None => {
                    words.push((token.into(), "_"));
                    tokens.push(bytes.into());
                }
            }
        }
        is_changed |= words[0].0 != tree.text(leaf);
        match unit.filter(|_| words.len() > 1) {
            Some(unit) => replace(&mut editor, unit, &words, own.len() > 1),
            None => editor.rename(leaf, words[0].0.clone()),
        }
    }
    let surface =
        record_of(&text, &tokens, 0).meta.surface.map(|own| Surface { start: None, ..own });
    is_changed.then(|| Ok((editor.finish()?, surface))).transpose()
}

/// Splits the words of a record's tree, if that is one of Sequoia's.
pub fn use_ud_words(record: &mut Record) -> Result<()> {
    let is_sequoia = |tree: &&Tree| {
        tree.nodes().take(2).any(|node| tree.text(node) == "SENT")
            && tree.word_nodes().iter().all(|&leaf| tree.tag(leaf).is_some())
    };
    if let Some(tree) = record.tree.as_deref().filter(is_sequoia)
        && let Some((tree, surface)) = split(tree)?
    {
        (record.tree, record.sentence) = (Some(Arc::new(tree)), None);
        (record.meta.surface, record.meta.annotations) = (surface, None);
    }
    Ok(())
}
