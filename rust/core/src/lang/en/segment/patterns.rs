//! Words with punctuation inside: addresses, file names, telephone numbers and emoticons.
//!
//! Each function gives the length of the word at the start of its input. It looks a bounded way
//! ahead or takes what it looked at, which keeps the tokeniser linear.

use super::ascii::SYMBOL;
use super::lexicon::{EXTENSION, WHOLE, lists};

const LONGEST_NAME: usize = 80;

pub fn run(text: &[u8], test: impl Fn(u8) -> bool) -> usize {
    text.iter().take_while(|&&byte| test(byte)).count()
}

fn name(text: &[u8], others: &[u8]) -> usize {
    let text = &text[..text.len().min(LONGEST_NAME)];
    let mut end = run(text, |byte| byte.is_ascii_alphanumeric() || others.contains(&byte));
    let doubled = |pair: &[u8]| pair == b".." || pair == b"--";
    end = text[..end].windows(2).position(doubled).unwrap_or(end);
    text[..end].iter().rposition(u8::is_ascii_alphanumeric).map_or(0, |last| last + 1)
}

pub fn ends_word(text: &[u8], at: usize) -> bool {
    !text.get(at).is_some_and(u8::is_ascii_alphanumeric)
}

/// The rest of an address, without the punctuation of the sentence around it.
fn path(text: &[u8], start: usize) -> usize {
    let (mut depth, mut end) = (0, start);
    for (at, &byte) in text.iter().enumerate().skip(start) {
        match byte {
            b'<' | b'>' | b'"' | SYMBOL => break,
            b')' | b']' if depth == 0 => break,
            b'(' | b'[' => depth += 1,
            b')' | b']' => (depth, end) = (depth - 1, at + 1),
            b'.' | b',' | b';' | b':' | b'!' | b'?' | b'\'' | b'*' | b'-' => {}
            _ => end = at + 1,
        }
    }
    end
}

pub fn address(text: &[u8]) -> Option<usize> {
    let scheme = run(&text[..text.len().min(8)], |byte| byte.is_ascii_alphabetic());
    let is = |word: &[u8]| text[..scheme].eq_ignore_ascii_case(word);
    match text[scheme..] {
        [b':', b'/', b'/', ..] => return Some(path(text, scheme + 3)),
        [b':', _, ..] if is(b"mailto") => return Some(path(text, scheme + 1)),
        [b'.', next, ..] if is(b"www") && next.is_ascii_alphanumeric() => {
            return Some(path(text, scheme));
        }
        _ => {}
    }
    let user = name(text, b"._-+%");
    // Mail archives hide the end of a name behind dots.
    let at = user + if text[user..].starts_with(b"...@") { 3 } else { 0 };
    if text.get(at) == Some(&b'@') && !ends_word(text, at + 1) {
        return Some(at + 1 + name(&text[at + 1..], b"._-"));
    }
    let end = name(text, b"._-");
    let dot = text[..end].iter().rposition(|&byte| byte == b'.')?;
    let extension = &text[dot + 1..end];
    let capitalized = matches!(extension, [b'A'..=b'Z', b'a'..=b'z', ..]);
    let parts = text[..end].split(|&byte| byte == b'.');
    let dotted = parts.clone().count() > 2
        && parts.clone().all(|part| part.len() > 2 && part[0].is_ascii_lowercase());
    (dotted || lists(extension).has(EXTENSION) && !capitalized)
        .then(|| if text.get(end) == Some(&b'/') { path(text, end) } else { end })
}

/// Telephone numbers, postal codes and dates. Other hyphens between numbers mark a range.
pub fn hyphenated_number(text: &[u8]) -> Option<usize> {
    const SHAPES: [&str; 10] = [
        "0-000-000-0000",
        "000-000-0000",
        "000/000-0000",
        "00000-0000",
        "0000-00-00",
        "00-00-0000",
        "00-00-00",
        "000-0000",
        "0-0000",
        "00-Aaa-00",
    ];
    let fits = |(shape, byte): (u8, &u8)| match shape {
        b'0' => byte.is_ascii_digit(),
        b'A' | b'a' => byte.is_ascii_alphabetic(),
        _ => shape == *byte,
    };
    let shape = SHAPES.iter().find(|shape| {
        shape.len() <= text.len()
            && shape.bytes().zip(text).all(fits)
            && ends_word(text, shape.len())
    })?;
    let round_range = shape.len() <= 8 && text[..shape.len()].ends_with(b"00");
    (!round_range).then_some(shape.len())
}

/// A number with a signed exponent, as `6.02e+23`.
pub fn exponential(text: &[u8]) -> Option<usize> {
    let text = &text[..text.len().min(LONGEST_NAME)];
    let end = run(text, |byte| byte.is_ascii_digit() || byte == b'.');
    let [b'e' | b'E', b'+' | b'-', ref rest @ ..] = text[end..] else { return None };
    let digits = run(rest, |byte| byte.is_ascii_digit());
    (end > 0 && digits > 0 && ends_word(rest, digits)).then_some(end + 2 + digits)
}

pub fn emoticon(text: &[u8], starts_run: bool) -> Option<usize> {
    const ANYWHERE: [&str; 12] =
        [":-)", ":-(", ";-)", ":-D", ":-P", ":-/", ":'(", ":)", ":(", ";)", "^_^", "-_-"];
    const ALONE: [&str; 13] =
        [":D", ":P", ":p", ":O", ":o", ":/", ":|", ";D", ";P", "=)", "=(", "(:", "<3"];
    let alone = if starts_run { &ALONE[..] } else { &[] };
    let face = ANYWHERE.iter().chain(alone).find(|face| text.starts_with(face.as_bytes()))?;
    let mouth = text[face.len() - 1];
    let end = face.len() + run(&text[face.len()..text.len().min(12)], |byte| byte == mouth);
    ends_word(text, end).then_some(end)
}

/// A word that is listed as whole.
pub fn listed(text: &[u8]) -> Option<usize> {
    let text = &text[..text.len().min(12)];
    let end = run(text, |byte| byte.is_ascii_alphabetic() || b"/'-".contains(&byte));
    (lists(&text[..end]).has(WHOLE) && ends_word(text, end)).then_some(end)
}
