//! Escapes that let any word stand as one token: `-LRB-`, `-RRB-`, `-SP-` and `-U+hhhh-`.
//!
//! A hyphen that would start an escape is itself escaped, so a word that really is `-LRB-` is
//! written `-U+002D-LRB-`.

use crate::Text;
use crate::spelling::has_byte;

const NAMED: [(&str, char); 3] = [("-LRB-", '('), ("-RRB-", ')'), ("-SP-", ' ')];
/// Stands for no character, so that an empty label can be written before a word.
pub const NOTHING: &str = "-U+-";

/// The length and meaning of the escape at the start of the text.
fn escape_at(text: &str) -> Option<(usize, Option<char>)> {
    if let Some(&(name, character)) = NAMED.iter().find(|(name, _)| text.starts_with(name)) {
        return Some((name.len(), Some(character)));
    }
    let rest = text.strip_prefix("-U+")?;
    let digits = rest.bytes().take(7).position(|byte| !byte.is_ascii_hexdigit())?;
    let character = match digits {
        0 => None,
        _ => Some(char::from_u32(u32::from_str_radix(&rest[..digits], 16).ok()?)?),
    };
    rest[digits..].starts_with('-').then_some((digits + 4, character))
}

#[inline]
fn may_have_escape(text: &str) -> bool {
    text.len() >= NOTHING.len() && has_byte(text, b'-')
}

#[inline]
pub fn decode(token: &str) -> Text {
    if !may_have_escape(token) {
        return token.into();
    }
    let (mut text, mut rest) = (Text::default(), token);
    while let Some(at) = rest.find('-') {
        let (length, character) = escape_at(&rest[at..]).unwrap_or((1, Some('-')));
        text.push_str(&rest[..at]);
        text.extend(character);
        rest = &rest[at + length..];
    }
    text + rest
}

/// A word that was read: it is never empty.
#[inline]
pub fn decode_word(token: &str) -> Text {
    Some(decode(token)).filter(|word| !word.is_empty()).unwrap_or_else(|| token.into())
}

/// In a label, `-LRB-` and `-RRB-` stay as they are: they are tags.
#[inline]
pub fn decode_label(token: &str) -> Text {
    if !may_have_escape(token) && !matches!(token, "(" | ")") {
        return token.into();
    }
    let label =
        if token.contains("-U+") || token.contains("-SP-") { decode(token) } else { token.into() };
    match &*label {
        "(" => "-LRB-".into(),
        ")" => "-RRB-".into(),
        _ => label,
    }
}

/// Appends the word, escaping white space, control characters and each character that `special`
/// picks, given the text written after it. Unusual spaces inside a word stay as they are.
pub fn encode(word: &str, out: &mut String, special: impl Fn(char, &str) -> bool) {
    encode_with(word, out, &NAMED, special);
}

fn encode_with(
    word: &str,
    out: &mut String,
    names: &[(&str, char)],
    special: impl Fn(char, &str) -> bool,
) {
    // From the end, because whether a hyphen starts an escape depends on what is written after it.
    const SEEN: usize = 12;
    let (mut pieces, mut after) = (Vec::<Text>::new(), String::new());
    let blank = word.trim().is_empty();
    for (at, character) in word.char_indices().rev() {
        let inside = at > 0 && at + character.len_utf8() < word.len();
        let kept_space = match character {
            '\u{a0}' => inside,
            ' ' | '\u{2028}' | '\u{2029}' => false,
            _ => !blank,
        };
        let escaped = (character.is_whitespace() && !kept_space)
            || character.is_control()
            || character == '\u{feff}'
            || (character == '-' && escape_at(&format!("-{after}")).is_some())
            || special(character, &after);
        let piece = match names.iter().find(|(_, named)| *named == character) {
            _ if !escaped => Text::from_iter([character]),
            Some(&(name, _)) => name.into(),
            None => format!("-U+{:04X}-", character as u32).into(),
        };
        after = piece.chars().chain(after.chars()).take(SEEN).collect();
        pieces.push(piece);
    }
    out.extend(pieces.iter().rev().map(Text::as_str));
}

#[inline]
fn is_plain(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_graphic() && byte != b'(' && byte != b')')
}

fn is_bracket(character: char, _: &str) -> bool {
    matches!(character, '(' | ')')
}

#[inline]
pub fn encode_word(word: &str, out: &mut String) {
    let suspect = may_have_escape(word) && ["RB-", "-SP-", "-U+"].iter().any(|s| word.contains(s));
    match word {
        "(" => out.push_str("-LRB-"),
        ")" => out.push_str("-RRB-"),
        _ if is_plain(word) && !suspect => out.push_str(word),
        _ => encode(word, out, is_bracket),
    }
}

#[inline]
pub fn encode_label(label: &str, out: &mut String) {
    let suspect = may_have_escape(label) && (label.contains("-U+") || label.contains("-SP-"));
    match label {
        "(" | ")" => encode_word(label, out),
        _ if is_plain(label) && !suspect => out.push_str(label),
        _ => encode_with(label, out, &NAMED[2..], |c, after| {
            is_bracket(c, after) || c.is_whitespace()
        }),
    }
}
