//! An ASCII stand-in for a run of text, so that the tokeniser's rules are written once.
//!
//! Typographic marks become their plain twins, and any other grapheme becomes one byte of its
//! class. So no rule can tell `’` from `'`, or cut an emoji or an accented letter in two.

use unicode_segmentation::UnicodeSegmentation;

/// A grapheme that is a word by itself: an emoji, or a symbol that no rule names.
pub const SYMBOL: u8 = 1;

pub const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

#[derive(Default)]
pub struct Transliteration {
    pub bytes: Vec<u8>,
    /// For each byte, and for the end, its place in the text.
    pub offsets: Vec<usize>,
}

impl Transliteration {
    pub fn fill(&mut self, text: &str) {
        self.bytes.clear();
        self.offsets.clear();
        for (at, grapheme) in text.grapheme_indices(true) {
            let first = grapheme.chars().next().unwrap_or_default();
            let invisible = matches!(first, '\u{ad}' | '\u{200e}' | '\u{200f}');
            let is_raised = |text: &str| text.ends_with(SUPERSCRIPTS);
            if invisible && at > 0 || is_raised(grapheme) && is_raised(&text[..at]) {
                continue;
            }
            let (byte, count) = match first {
                '—' | '―' => (b'-', 2),
                '…' => (b'.', 3),
                _ if grapheme.contains(['\u{fe0f}', '\u{20e3}']) => (SYMBOL, 1),
                // An accent counts the same whether or not it is composed with its letter.
                _ if first.is_ascii_alphabetic() && grapheme.len() > 1 => (letter(first), 1),
                _ => (twin(first), 1),
            };
            self.bytes.extend(std::iter::repeat_n(byte, count));
            self.offsets.extend(std::iter::repeat_n(at, count));
        }
        self.offsets.push(text.len());
    }
}

/// A letter that spells none of the words in the rules.
fn letter(character: char) -> u8 {
    if character.is_uppercase() { b'Q' } else { b'q' }
}

pub fn twin(character: char) -> u8 {
    match character {
        _ if character.is_ascii() => character as u8,
        '“' | '”' | '„' | '‟' | '«' | '»' => b'"',
        '‘' | '’' | '‚' | '‛' | 'ʼ' => b'\'',
        '‐' | '‑' | '‒' | '–' | '−' | '—' | '―' => b'-',
        '…' => b'.',
        '¢'..='¥' | '₠'..='₿' => b'$',
        'º' => SYMBOL,
        _ if SUPERSCRIPTS.contains(&character) => SYMBOL,
        _ if character.is_numeric() => b'0',
        _ if character.is_alphabetic() => letter(character),
        _ => SYMBOL,
    }
}
