//! One spelling for the many ways in which a word can be typed, and a word's shape.
//!
//! Models see words through these functions, and trees keep them as they were given.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

const ESCAPES: [(&str, &str); 11] = [
    ("-LRB-", "("),
    ("-RRB-", ")"),
    ("-LSB-", "["),
    ("-RSB-", "]"),
    ("-LCB-", "{"),
    ("-RCB-", "}"),
    ("\\/", "/"),
    ("\\*", "*"),
    ("``", "\""),
    ("''", "\""),
    ("`", "'"),
];

/// What a byte can say of its word, as bits.
const SMALL: u8 = 1;
const CAPITAL: u8 = 2;
const DIGIT: u8 = 4;
/// It is not ASCII.
const WIDE: u8 = 8;
/// It may be part of one of the `ESCAPES`.
const MARK: u8 = 16;

/// The bits of all the word's bytes together. Nearly every word is judged by these alone.
#[inline]
fn kinds(word: &[u8]) -> u8 {
    const KINDS: [u8; 256] = {
        let (mut kinds, mut byte) = ([WIDE; 256], 0u8);
        while byte.is_ascii() {
            kinds[byte as usize] = match byte {
                b'a'..=b'z' => SMALL,
                b'A'..=b'Z' => CAPITAL,
                b'0'..=b'9' => DIGIT,
                b'-' | b'\\' | b'`' | b'\'' => MARK,
                _ => 0,
            };
            byte += 1;
        }
        kinds
    };
    word.iter().fold(0, |kinds, &byte| kinds | KINDS[usize::from(byte)])
}

/// The word with plain quotes and dashes, composed accents, and no ligatures or Penn escapes.
pub fn plain(word: &str) -> Cow<'_, str> {
    let usual = |byte: u8| byte.is_ascii() && !matches!(byte, b'\\' | b'`');
    let in_escape = |pair: &[u8; 2]| matches!(pair, b"B-" | b"''");
    if word.bytes().all(usual) && !word.as_bytes().array_windows().any(in_escape) {
        return word.into();
    }
    let mut text = String::with_capacity(word.len());
    for character in word.nfc() {
        match character {
            '“' | '”' | '„' | '‟' | '«' | '»' => text.push('"'),
            '‘' | '’' | '‚' | '‛' | 'ʼ' => text.push('\''),
            '‐' | '‑' | '‒' | '–' | '−' => text.push('-'),
            '—' | '―' => text.push_str("--"),
            '…' => text.push_str("..."),
            'ﬀ'..='ﬆ' | 'Ĳ' | 'ĳ' => text.extend([character].into_iter().nfkc()),
            '\u{ad}' | '\u{200b}' | '\u{2060}' | '\u{feff}' => {}
            _ if character.is_whitespace() => text.push(' '),
            _ => text.push(character),
        }
    }
    for (escape, meaning) in ESCAPES {
        if text.contains(escape) {
            text = text.replace(escape, meaning);
        }
    }
    if text.is_empty() { word.into() } else { text.into() }
}

/// The word that a Penn Treebank's token stands for, if it has an escape.
pub fn unescaped(word: &str) -> Option<String> {
    let mut text = None;
    for (escape, meaning) in ESCAPES {
        if text.as_deref().unwrap_or(word).contains(escape) {
            text = Some(text.as_deref().unwrap_or(word).replace(escape, meaning));
        }
    }
    text
}

/// [`plain`], in lower case.
pub fn folded(word: &str) -> crate::Text {
    if kinds(word.as_bytes()) & (CAPITAL | WIDE | MARK) == 0 {
        return word.into();
    }
    let plain = plain(word);
    if !plain.is_ascii() {
        return crate::Text::from_str_to_lowercase(&plain);
    }
    let mut text = crate::Text::from(&*plain);
    text.make_ascii_lowercase();
    text
}

/// Stored models hold these numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Lower = 1,
    Capitalized,
    Upper,
    Mixed,
    Number,
    Alphanumeric,
    Symbol,
}

pub fn shape(word: &str) -> Shape {
    if kinds(word.as_bytes()) & !MARK == SMALL {
        return Shape::Lower;
    }
    let (mut upper, mut lower, mut digit) = (0, 0, false);
    for character in word.chars() {
        upper += usize::from(character.is_uppercase());
        lower += usize::from(character.is_alphabetic() && !character.is_uppercase());
        digit |= character.is_numeric();
    }
    match (digit, upper, lower) {
        (true, 0, 0) => Shape::Number,
        (true, ..) => Shape::Alphanumeric,
        (_, 0, 0) => Shape::Symbol,
        (_, 0, _) => Shape::Lower,
        (_, 1, _) if word.starts_with(char::is_uppercase) => Shape::Capitalized,
        (_, _, 0) => Shape::Upper,
        _ => Shape::Mixed,
    }
}

/// `split_once` at an ASCII character. On text as short as a label it is several times as fast.
#[inline]
pub fn split_at_byte(text: &str, separator: u8) -> Option<(&str, &str)> {
    let at = text.bytes().position(|byte| byte == separator)?;
    Some((&text[..at], &text[at + 1..]))
}

/// `contains` for an ASCII character, which is likewise quicker on short text.
#[inline]
pub fn has_byte(text: &str, wanted: u8) -> bool {
    text.bytes().any(|byte| byte == wanted)
}

/// The last `count` characters.
#[inline]
pub fn suffix(word: &str, count: usize) -> &str {
    let start = word.len().saturating_sub(count);
    if kinds(&word.as_bytes()[start..]) & WIDE == 0 {
        return &word[start..];
    }
    word.char_indices().rev().take(count).last().map_or("", |(at, _)| &word[at..])
}

/// Whether the character separates words and belongs to none.
#[inline]
pub fn is_space(character: char) -> bool {
    character.is_whitespace()
        || matches!(character, '\0' | '\u{1c}'..='\u{1f}' | '\u{200b}' | '\u{2060}' | '\u{feff}')
}
