//! Writes CoNLL-U and CoNLL-X.

use std::borrow::Cow;

use itoa::Buffer;
use unicode_normalization::UnicodeNormalization;

use crate::sentence::{DependencyTree, Deps, MultiwordToken, Word, WordNumber};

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

    /// Appends one line. Its columns are checked together, since nearly every line is plain.
    fn line(&mut self, columns: [&str; 10]) {
        let (start, mut has_blank) = (self.out.len(), false);
        for text in columns {
            has_blank |= text.is_empty();
            match text {
                "_" => self.out.push_str("_\t"),
                _ => self.out.extend([text, "\t"]),
            }
        }
        let line = &self.out.as_bytes()[start..];
        let unusual: u32 = line.iter().map(|byte| u32::from(!byte.is_ascii_graphic())).sum();
        if has_blank || unusual as usize != columns.len() {
            self.out.truncate(start);
            for text in columns {
                let is_trimmed = !text.is_empty() && text.trim_matches(' ') == text;
                let fits = self.verbatim && is_trimmed && !text.contains(['\t', '\n', '\r', '\0']);
                self.out.push_str(&if fits { text.into() } else { as_field(text) });
                self.out.push('\t');
            }
        }
        self.out.pop();
        self.out.push('\n');
    }

    /// The line of a word. `arc` is its HEAD and DEPREL, and `end` its last two columns.
    #[inline]
    fn word(&mut self, id: &str, word: &Word, [head, relation]: [&str; 2], end: [&str; 2]) {
        let Word { form, lemma, upos, tag, features, .. } = word;
        self.line([id, form, lemma, upos, tag, features, head, relation, end[0], end[1]]);
    }

    /// The line of a word or an empty node in CoNLL-U, which ends in DEPS and MISC.
    fn node(&mut self, id: &str, word: &Word, head: &str) {
        let arc = [head, &word.relation];
        match &word.enhanced {
            deps if deps.is_projective_head() => self.word(id, word, arc, ["_", "_"]),
            deps if deps.is_empty() => self.word(id, word, arc, ["_", &word.misc]),
            deps => self.word(id, word, arc, [&deps.to_string(), &word.misc]),
        }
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
            columns.node(&node.id.to_string(), &node.word, "_");
        }
        if let Some(token) = tokens.next_if(|token| token.first <= id) {
            let (id, blank) = (format!("{}-{}", token.first, token.last), "_");
            let MultiwordToken { form, features, misc, .. } = token;
            columns.line([&id, form, blank, blank, blank, features, blank, blank, blank, misc]);
        }
        if let Some(word) = id.among(arcs.words()) {
            columns.node(
                Buffer::new().format(id.get()),
                word,
                Buffer::new().format(word.head.get()),
            );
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
        let (head, relation) = match roots.next_if(|(root, _)| *root == id) {
            Some((_, relation)) => (WordNumber::ROOT, relation),
            None => (word.head, &word.relation),
        };
        let end: [&str; 2] = match &word.enhanced {
            Deps::Other(head) if word.enhanced.is_projective_head() => [head, &word.misc],
            _ => ["_", "_"],
        };
        let [mut number, mut above] = [Buffer::new(); 2];
        columns.word(number.format(id.get()), word, [above.format(head.get()), relation], end);
    }
    out.push('\n');
}
