//! Lemmas as edits of a word's ending, which a classifier can choose among (Chrupała 2006).
//!
//! An edit is `l` to lower the word's case or `k` to keep it, how many characters to cut from its
//! end, a space, and what to add. Stored models hold edits in this spelling.

use crate::Text;
use crate::learn::{Value, pair, value};
use crate::spelling::{folded, plain, split_at_byte, suffix};

/// The edit of most words.
const UNCHANGED: &str = "l0 ";

pub fn edit_of(form: &str, lemma: &str) -> Text {
    let (form, lemma) = (plain(form), plain(lemma));
    let from = |stem: &str, mark: char| {
        let shared = stem.chars().zip(lemma.chars()).take_while(|(a, b)| a == b).count();
        (stem.chars().count() - shared, mark, lemma.chars().skip(shared).collect::<String>())
    };
    let (lower, kept) = (from(&form.to_lowercase(), 'l'), from(&form, 'k'));
    let (cut, mark, ending) = if kept.0 < lower.0 { kept } else { lower };
    format!("{mark}{cut} {ending}").into()
}

/// The end of the word that the edit cuts off.
pub fn removed<'a>(edit: &str, word: &'a str) -> &'a str {
    let (how, _) = split_at_byte(edit, b' ').unwrap_or_default();
    suffix(word, how.get(1..).and_then(|count| count.parse().ok()).unwrap_or(0))
}

/// `folded` is the form in lower case.
pub fn apply(edit: &str, form: &str, folded: &Text) -> Text {
    if edit == UNCHANGED {
        return folded.clone();
    }
    let stem = if edit.starts_with('k') { plain(form) } else { folded.as_str().into() };
    let mut lemma = Text::from(&stem[..stem.len() - removed(edit, &stem).len()]);
    lemma += split_at_byte(edit, b' ').unwrap_or_default().1;
    if lemma.trim().is_empty() { stem.into() } else { lemma }
}

/// What a lexicon knows a word by: its letters, whether it has a capital, and its tag.
pub fn key(form: &str, tag: &str) -> Value {
    pair(pair(value(&folded(form)), form.contains(char::is_uppercase).into()), value(tag))
}
