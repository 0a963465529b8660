//! Names with marks in them: `C++`, `.NET`, `IL-6`, and the abbreviations of a citation.

use super::lexicon::{ABBREVIATION, CITED, EXTENSION, TITLE, lists};
use super::patterns::{ends_word, run};
use super::sentences;

/// No part of such a name is longer, which keeps the tokeniser linear.
const LONGEST: usize = 24;

fn part(text: &[u8]) -> &[u8] {
    &text[..run(&text[..text.len().min(LONGEST)], |byte| byte.is_ascii_alphanumeric())]
}

fn is_known(word: &[u8]) -> bool {
    str::from_utf8(word).is_ok_and(sentences::is_known)
}

fn is_among(word: &[u8], words: &str) -> bool {
    words.split_ascii_whitespace().any(|listed| word.eq_ignore_ascii_case(listed.as_bytes()))
}

/// The length of a name that ends with signs: `C++`, `C++17`, `F#`, `CD4+`.
pub fn with_signs(text: &[u8]) -> Option<usize> {
    let name = Some(part(text)).filter(|name| name[0].is_ascii_alphabetic())?;
    let has_capital = name.iter().any(u8::is_ascii_uppercase);
    let signs = match text[name.len()..] {
        [b'+', b'+', b'0'..=b'9', b'0'..=b'9', ..] => 4,
        [b'+', b'+', ..] => 2,
        [b'+', ..] if has_capital => 1,
        [b'#', ..] if name.len() == 1 => 1,
        _ => return None,
    };
    let end = name.len() + signs;
    (ends_word(text, end) && text.get(end) != Some(&b'+')).then_some(end)
}

/// The length of a name that starts with a full stop: `.NET`, `.pdf`, `.gitignore`.
pub fn dotted(text: &[u8]) -> Option<usize> {
    let name = part(text.strip_prefix(b".")?);
    let is_file = || name.len() > 1 && name.iter().all(u8::is_ascii_lowercase) && !is_known(name);
    (lists(name).has(EXTENSION) || is_file()).then_some(1 + name.len())
}

/// Whether a hyphen is inside a name, as in `IL-6`, `TNF-alpha` and `β-actin`. `word` is all before
/// it, and `before` is the last part of that.
pub fn has_hyphen(word: &[u8], before: &[u8], rest: &[u8]) -> bool {
    const GREEK: &str = "alpha beta gamma delta epsilon kappa zeta";
    const MONTHS: &str = "january february march april may june july august september october \
        november december mar";
    let after = part(rest);
    let capitals = |part: &[u8]| part.iter().filter(|byte| byte.is_ascii_uppercase()).count();
    let digits = run(after, |byte| byte.is_ascii_digit());
    // In the stand-in for the text, a Greek letter is a `q`.
    let is_name = || match capitals(before) {
        0 => before.len() > 3 && !is_known(before) || before == b"q" || is_among(before, "omega"),
        _ => !is_among(before, MONTHS) && !lists(before).has(ABBREVIATION),
    };
    match after {
        _ if word.len() > LONGEST || !word[0].is_ascii_alphabetic() => false,
        [b'0'..=b'9', ..] if before.iter().all(u8::is_ascii_digit) => digits == after.len(),
        [b'0'..=b'9', ..] => {
            (digits <= 3 || capitals(before) == before.len())
                && after.len() <= digits + 2
                && !is_among(&after[digits..], "am pm st nd rd th")
                && !matches!(rest[digits..], [b':' | b',' | b'/', b'0'..=b'9', ..])
                && is_name()
        }
        [b'q'] | [b'q', b'0'..=b'9' | b'A'..=b'Z', ..] => true,
        _ if before == b"q" => true,
        _ if is_among(after, GREEK) => is_name(),
        _ => {
            let is_numbered = matches!(rest[after.len()..], [b'-', b'0'..=b'9', ..]);
            is_numbered && capitals(before) > 1 && capitals(after) > 1
        }
    }
}

/// Whether a word before a full stop is an abbreviation in a citation. It must be listed or stand
/// beside one that is. `before` is the last word, and `after` the text that follows the stop.
pub fn is_cited(before: &[u8], word: &[u8], after: &[u8], goes_on: bool) -> bool {
    let is_name = |word: &[u8]| match word {
        [b'A'..=b'Z', rest @ ..] => rest.len() < 12 && rest.iter().all(u8::is_ascii_lowercase),
        _ => false,
    };
    if !is_name(word) {
        return false;
    }
    let is_listed = |word: &[u8]| lists(word).has(CITED);
    let is_initial = |word: &[u8]| word.len() == 1 && word != b"I";
    let is_rare = |word: &[u8]| !is_known(word) && !lists(word).has(TITLE);
    let previous = before.strip_suffix(b".").filter(|word| is_name(word));
    let next =
        Some(part(after)).filter(|next| is_name(next) && after[next.len()..].starts_with(b"."));
    let has_number = after.first().is_some_and(u8::is_ascii_digit)
        || after.starts_with("§".as_bytes())
        || matches!(after, [b'(', b'0'..=b'9', ..]);
    if is_listed(word) {
        let is_beside = |other: &[u8]| is_listed(other) || is_initial(other) || is_rare(other);
        return goes_on || has_number || [previous, next].into_iter().flatten().any(is_beside);
    }
    let is_inside = previous.is_some_and(|word| is_listed(word) || word == b"J")
        && (goes_on || has_number || next.is_some());
    (is_inside || next.is_some_and(|next| is_listed(next) && is_rare(next))) && is_rare(word)
}
