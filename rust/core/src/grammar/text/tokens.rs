//! Splits one line of grammar text into tokens.

use std::borrow::Cow;

use crate::error::quoted;
use crate::{Error, Result};

/// Longer arrows come before the ones that they contain.
pub const ARROWS: [&str; 7] = ["-->", "->", "→", "⟶", "⇒", "::=", "=>"];

#[derive(Clone, Debug, PartialEq)]
pub enum Token<'a> {
    /// Typed without quotes or escapes: a symbol, a word or a probability.
    Bare(&'a str),
    /// A name with an escape in it, which is never a probability or an arrow.
    Escaped(Box<str>),
    Quoted(Cow<'a, str>),
    Probability(f64),
    Bar,
}

/// How a line ended.
#[derive(Clone, Copy, PartialEq)]
pub enum End {
    Plain,
    Comment,
    Backslash,
}

/// A decimal number or a fraction.
pub fn number(text: &str) -> Option<f64> {
    let decimal = |text: &str| {
        let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
        digits.starts_with(|c: char| c.is_ascii_digit() || c == '.').then(|| text.parse().ok())?
    };
    decimal(text).or_else(|| {
        let (above, below) = text.split_once('/')?;
        Some(decimal(above.trim())? / decimal(below.trim())?)
    })
}

pub fn after_arrow(text: &str) -> Option<&str> {
    text.strip_prefix("->").or_else(|| ARROWS.iter().find_map(|arrow| text.strip_prefix(arrow)))
}

/// The character that an escape stands for, and the rest. `text` follows the backslash.
fn escape(text: &str) -> Option<(char, &str)> {
    if let Some(rest) = text.strip_prefix("u{") {
        let length = rest.bytes().take_while(u8::is_ascii_hexdigit).count();
        let code = u32::from_str_radix(&rest[..length], 16).ok()?;
        return Some((char::from_u32(code)?, rest[length..].strip_prefix('}')?));
    }
    // Before a letter it is only a backslash, as in the categorial grammar's `S\NP`.
    let character = text.chars().next().filter(|next| !next.is_alphanumeric())?;
    Some((character, &text[character.len_utf8()..]))
}

/// The bytes that a name can hold with no second look.
const ORDINARY: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = b'!';
    while byte < 0x7f {
        table[byte as usize] = !matches!(byte, b'\\' | b'|' | b'[' | b'\'' | b'"');
        byte += 1;
    }
    table
};

/// Whether the text starts with a whole quoted word, as after `NP` in `NP'a'` but not `N` in `N'`.
///
/// A prime ends its name, so a quote with more of the name after it opens a word, as it does for
/// NLTK, even if that word has spaces. It is not taken so in `N'^NP V'^VP`, nor where an
/// apostrophe may be meant, as in `don't | won't`.
fn starts_with_word(text: &str, quote: char) -> bool {
    let Some((word, after)) = text[1..].split_once(quote) else { return false };
    let spaced = word.contains(|c: char| c == '|' || c.is_whitespace());
    let opens = word.starts_with(char::is_alphanumeric);
    let ends = !after.starts_with(char::is_alphanumeric);
    !word.is_empty()
        && if quote == '"' { opens || (!spaced && ends) } else { (opens || !spaced) && ends }
}

/// The unquoted name at the start of the text, and the rest.
pub fn name(text: &str) -> (Token<'_>, &str) {
    let (mut at, mut copied) = (0, 0);
    let mut unescaped = String::new();
    loop {
        at += text.as_bytes()[at..].iter().take_while(|&&byte| ORDINARY[byte as usize]).count();
        let rest = &text[at..];
        match rest.chars().next() {
            None | Some(' ' | '[') => break,
            Some('\\') if rest.len() == 1 => break,
            // NLTK calls the phrases that binarisation adds `NP|<JJ-NN>`.
            Some('|') if at == 0 || !rest.starts_with("|<") || text.starts_with('<') => break,
            Some(quote @ ('\'' | '"')) if at > 0 && starts_with_word(rest, quote) => break,
            Some('\\') if let Some((character, after)) = escape(&rest[1..]) => {
                unescaped.push_str(&text[copied..at]);
                unescaped.push(character);
                at = text.len() - after.len();
                copied = at;
            }
            Some(character) if !character.is_whitespace() => at += character.len_utf8(),
            _ => break,
        }
    }
    let token = match copied {
        0 => Token::Bare(&text[..at]),
        _ => Token::Escaped((unescaped + &text[copied..at]).into()),
    };
    (token, &text[at..])
}

fn unclosed(text: &str) -> Error {
    Error::grammar(format!(
        "the quote at {} is not closed; write a word that holds ' between double quotes, \
         and a symbol that starts with a quote after a backslash",
        quoted(text)
    ))
}

/// A word written `$'...'`, in which backslashes escape.
fn escaped_word(text: &str) -> Result<(Token<'_>, &str)> {
    let (mut word, mut rest) = (String::new(), &text[2..]);
    loop {
        let at = rest.find(['\'', '\\']).ok_or_else(|| unclosed(text))?;
        word.push_str(&rest[..at]);
        let after = &rest[at + 1..];
        if rest[at..].starts_with('\'') {
            return Ok((Token::Quoted(word.into()), after));
        }
        let (character, after) = escape(after).unwrap_or(('\\', after));
        word.push(character);
        rest = after;
    }
}

fn bracketed(text: &str) -> Result<(Token<'_>, &str)> {
    let end = memchr::memchr(b']', text.as_bytes());
    let found = end.and_then(|end| Some((number(text[1..end].trim())?, &text[end + 1..])));
    let (probability, rest) = found.ok_or_else(|| {
        Error::grammar(format!(
            "{} is not a probability such as [0.25]; quote a bracket that is a word \
             (feature structures are not supported)",
            quoted(end.map_or(text, |end| &text[..=end]))
        ))
    })?;
    Ok((Token::Probability(probability), rest))
}

fn between_quotes(text: &str, open: char, close: char) -> Option<(Token<'_>, &str)> {
    let text = &text[open.len_utf8()..];
    // Words are too short for `str::find` to repay setting it up.
    let (end, _) = text.char_indices().find(|&(_, character)| character == close)?;
    Some((Token::Quoted(text[..end].into()), &text[end + close.len_utf8()..]))
}

/// Hands over each token of a line that has no white space at its end.
pub fn each<'a>(mut rest: &'a str, mut take: impl FnMut(Token<'a>) -> Result<()>) -> Result<End> {
    loop {
        rest = rest.trim_start();
        let (token, after) = match rest.chars().next() {
            None => return Ok(End::Plain),
            Some('#') => return Ok(End::Comment),
            Some('\\') if rest.len() == 1 => return Ok(End::Backslash),
            Some('|') => (Token::Bar, &rest[1..]),
            Some('[') => bracketed(rest)?,
            Some(quote @ ('\'' | '"')) => {
                between_quotes(rest, quote, quote).ok_or_else(|| unclosed(rest))?
            }
            Some('‘') => between_quotes(rest, '‘', '’').unwrap_or_else(|| name(rest)),
            Some('“') => between_quotes(rest, '“', '”').unwrap_or_else(|| name(rest)),
            Some('$') if rest.starts_with("$'") => escaped_word(rest)?,
            Some(_) => name(rest),
        };
        take(token)?;
        rest = after;
    }
}
