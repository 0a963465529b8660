//! Writes CoNLL-U and CoNLL-X.

use std::borrow::Cow;
use std::fmt::{Display, Write};

use unicode_normalization::UnicodeNormalization;

use crate::sentence::{DependencyTree, Deps, Word, WordNumber};

#[inline]
fn is_plain(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_graphic()) && !text.is_empty()
}

/// The text as a new column holds it: in NFC, with a tab or line break as a space, and with no space
/// at its edge.
#[inline]
pub fn as_field(text: &str) -> Cow<'_, str> {
    if is_plain(text) {
        return text.into();
    }
    let spaced: String = text.nfc().collect::<String>().replace(['\t', '\n', '\r', '\0'], " ");
    Some(spaced.trim()).filter(|field| !field.is_empty()).unwrap_or("_").to_owned().into()
}

/// Appends the columns of one sentence.
struct Columns<'a> {
    out: &'a mut String,
    verbatim: bool,
}

impl<'a> Columns<'a> {
    /// Only a sentence that we have described is normalised. One that was read, or that a user built
    /// word by word, is written as it is.
    fn new(arcs: &DependencyTree, out: &'a mut String) -> Self {
        Self { out, verbatim: arcs.verbatim || arcs.comments.is_empty() }
    }

    fn value(&mut self, before: &str, value: impl Display) {
        let _ = write!(self.out, "{before}{value}");
    }

    #[inline]
    fn texts<const N: usize>(&mut self, texts: [&str; N]) {
        for text in texts {
            self.out.push('\t');
            let fits = || {
                let is_trimmed = !text.is_empty() && text.trim_matches(' ') == text;
                is_trimmed && !text.contains(['\t', '\n', '\r', '\0'])
            };
            if is_plain(text) || (self.verbatim && fits()) {
                self.out.push_str(text);
            } else {
                self.out.push_str(&as_field(text));
            }
        }
    }

    fn start(&mut self, id: impl Display, word: &Word, head: impl Display, relation: &str) {
        self.value("", id);
        self.texts([&word.form, &word.lemma, &word.upos, &word.tag, &word.features]);
        self.value("\t", head);
        self.texts([relation]);
    }

    /// DEPS and MISC.
    fn end(&mut self, word: &Word) {
        match &word.enhanced {
            deps if deps.is_projective_head() => self.texts(["_", "_"]),
            deps if deps.is_empty() => self.texts(["_", &word.misc]),
            deps => self.texts([&deps.to_string(), &word.misc]),
        }
        self.out.push('\n');
    }
}

/// Appends the sentence as CoNLL-U.
pub fn write(arcs: &DependencyTree, out: &mut String) {
    arcs.comments.iter().for_each(|comment| out.extend([comment, "\n"]));
    let mut columns = Columns::new(arcs, out);
    let (mut tokens, mut empty) =
        (arcs.tokens.iter().peekable(), arcs.empty_nodes.iter().peekable());
    for id in WordNumber::all(arcs.words().len() + 1) {
        while let Some(node) = empty.next_if(|node| node.id.word < id) {
            columns.start(node.id, &node.word, "_", &node.word.relation);
            columns.end(&node.word);
        }
        if let Some(token) = tokens.next_if(|token| token.first <= id) {
            columns.value("", format_args!("{}-{}", token.first, token.last));
            columns.texts([
                &token.form,
                "_",
                "_",
                "_",
                &token.features,
                "_",
                "_",
                "_",
                &token.misc,
            ]);
            columns.out.push('\n');
        }
        if let Some(word) = id.among(arcs.words()) {
            columns.start(id, word, word.head, &word.relation);
            columns.end(word);
        }
    }
    out.push('\n');
}

/// Appends the sentence as CoNLL-X, which has only the words. Its last two columns are a projective
/// head and its relation.
pub fn write_conllx(arcs: &DependencyTree, out: &mut String) {
    let mut columns = Columns::new(arcs, out);
    let mut roots = arcs.other_roots.iter().peekable();
    for (id, word) in WordNumber::enumerate(arcs.words()) {
        match roots.next_if(|(root, _)| *root == id) {
            Some((_, relation)) => columns.start(id, word, WordNumber::ROOT, relation),
            None => columns.start(id, word, word.head, &word.relation),
        }
        match &word.enhanced {
            Deps::Other(head) if word.enhanced.is_projective_head() => {
                columns.texts([head, &word.misc])
            }
            _ => columns.texts(["_", "_"]),
        }
        columns.out.push('\n');
    }
    out.push('\n');
}
