//! Regular expressions as Java reads them, since Tregex, Semgrex and their editors are Java's.
//!
//! Rust's syntax is nearly the same. Where the two differ, the expression is rewritten: Java's
//! `\w`, `\d`, `\s`, `\b` and POSIX classes know only ASCII, and so does its `(?i)`, unless the flag
//! `U` or `u` is set.

use std::cell::Cell;
use std::ops::Range;

use fancy_regex::{Regex, RegexBuilder};

/// A compiled expression may take this many bytes.
const SIZE: usize = 1 << 21;

/// Each of Java's classes, with what it holds by default and under `(?U)`.
const CLASSES: [(&str, &str, &str); 25] = [
    ("w", "0-9A-Za-z_", r"\w"),
    ("d", "0-9", r"\d"),
    ("s", r"\x20\t-\r", r"\s"),
    ("h", r"\t\p{Zs}\x{180e}", ""),
    ("v", r"\n-\r\x{85}\x{2028}\x{2029}", ""),
    ("Lower", "a-z", r"\p{Lowercase}"),
    ("Upper", "A-Z", r"\p{Uppercase}"),
    ("Alpha", "A-Za-z", r"\p{Alphabetic}"),
    ("Digit", "0-9", r"\d"),
    ("Alnum", "0-9A-Za-z", r"\p{Alphabetic}\d"),
    ("Punct", r"\x21-\x2f\x3a-\x40\x5b-\x60\x7b-\x7e", r"\p{P}"),
    ("Graph", r"\x21-\x7e", r"[^\s\p{Cc}\p{Cn}]"),
    ("Print", r"\x20-\x7e", r"[^\p{Cc}\p{Cn}\p{Zl}\p{Zp}]"),
    ("Blank", r"\x20\t", r"\t\p{Zs}"),
    ("Cntrl", r"\x00-\x1f\x7f", r"\p{Cc}"),
    ("XDigit", "0-9A-Fa-f", r"\d\p{Hex_Digit}"),
    ("Space", r"\x20\t-\r", r"\s"),
    ("ASCII", r"\x00-\x7f", ""),
    ("IsPunctuation", r"\p{P}", ""),
    ("IsDigit", r"\d", ""),
    ("javaLowerCase", r"\p{Lowercase}", ""),
    ("javaUpperCase", r"\p{Uppercase}", ""),
    ("javaLetter", r"\p{L}", ""),
    ("javaDigit", r"\d", ""),
    ("javaLetterOrDigit", r"\p{L}\d", ""),
];

thread_local! {
    /// Whether a match on this thread was given up, because it backtracked too much.
    static GAVE_UP: Cell<bool> = const { Cell::new(false) };
}

/// Fails if an answer since the last call meant nothing.
pub fn check_answers() -> crate::Result<()> {
    let cause = "a regular expression backtracks too much on this sentence; simplify it";
    if GAVE_UP.take() { Err(crate::Error::new(crate::error::Kind::Limit, cause)) } else { Ok(()) }
}

fn answer<T: Default>(result: fancy_regex::Result<T>) -> T {
    result.inspect_err(|_| GAVE_UP.set(true)).unwrap_or_default()
}

/// Rewrites an expression from Java's syntax to Rust's.
#[derive(Default)]
struct Translation {
    out: String,
    /// How many classes are open.
    classes: usize,
    /// The flags `i`, `u` and `U`, with those of the groups around.
    flags: [bool; 3],
    outer: Vec<[bool; 3]>,
    /// Whether a class would ignore the case of a letter whose case Java heeds.
    is_ambiguous: bool,
}

impl Translation {
    fn literal(&mut self, character: char) {
        let [ignores_case, unicode_case, unicode] = self.flags;
        let is_exact = ignores_case && !unicode_case && !unicode && !character.is_ascii();
        self.is_ambiguous |= is_exact && self.classes > 0 && character.is_alphabetic();
        match character {
            _ if character.is_ascii_alphanumeric() => self.out.push(character),
            _ if character.is_ascii() => self.out += &format!(r"\x{:02x}", character as u32),
            _ if is_exact && self.classes == 0 => self.out += &format!("(?-i:{character})"),
            _ => self.out.push(character),
        }
    }

    /// Whether Java has a class of this name.
    fn class(&mut self, name: &str, negated: bool) -> bool {
        let Some(&(_, ascii, unicode)) = CLASSES.iter().find(|it| it.0 == name) else {
            return false;
        };
        let inside = if self.flags[2] && !unicode.is_empty() { unicode } else { ascii };
        self.out += &format!("[{}{inside}]", if negated { "^" } else { "" });
        true
    }

    /// What follows a backslash. Gives the rest.
    fn escape<'a>(&mut self, text: &'a str) -> &'a str {
        let Some(first) = text.chars().next() else {
            self.out.push('\\');
            return text;
        };
        let rest = &text[first.len_utf8()..];
        let braced = rest.strip_prefix('{').and_then(|inside| inside.split_once('}'));
        match (first, braced) {
            ('Q', _) => {
                let (quoted, rest) = rest.split_once(r"\E").unwrap_or((rest, ""));
                quoted.chars().for_each(|character| self.literal(character));
                return rest;
            }
            ('p' | 'P', Some((name, rest))) => {
                if !self.class(name, first == 'P') {
                    self.out +=
                        &format!(r"\{first}{{{}}}", name.strip_prefix("Is").unwrap_or(name));
                }
                return rest;
            }
            ('Z', _) => self.out.push('$'),
            ('b' | 'B', _) if !self.flags[2] => {
                let word = "[0-9A-Za-z_]";
                let [same, other] = if first == 'b' { ['!', '='] } else { ['=', '!'] };
                self.out += &format!("(?:(?<={word})(?{same}{word})|(?<!{word})(?{other}{word}))");
            }
            _ if !first.is_ascii_alphanumeric() => self.literal(first),
            _ if self.class(&first.to_ascii_lowercase().to_string(), first.is_uppercase()) => {}
            _ => self.out.extend(['\\', first]),
        }
        rest
    }

    /// What follows a `(`. Gives the rest.
    fn group<'a>(&mut self, text: &'a str) -> &'a str {
        self.outer.push(self.flags);
        self.out.push('(');
        let Some(after) = text.strip_prefix('?') else { return text };
        let rest = after.trim_start_matches(|c| "idmsuxU-".contains(c));
        let letters = &after[..after.len() - rest.len()];
        if letters.is_empty() || !rest.starts_with([':', ')']) {
            return text;
        }
        let (on, off) = letters.split_once('-').unwrap_or((letters, ""));
        for (flag, letter) in self.flags.iter_mut().zip(['i', 'u', 'U']) {
            *flag = (*flag || on.contains(letter)) && !off.contains(letter);
        }
        let shared = letters.replace(['d', 'u', 'U'], "");
        // Rust wants some flag here, and its own `u` is set anyway.
        self.out += &format!("?u{}", shared.trim_end_matches('-'));
        if let Some(rest) = rest.strip_prefix(')') {
            self.outer.pop();
            self.out.push(')');
            return rest;
        }
        rest
    }

    fn of(mut text: &str) -> Result<String, &'static str> {
        let mut this = Self::default();
        while let Some(first) = text.chars().next() {
            text = &text[first.len_utf8()..];
            match (first, this.classes) {
                ('\\', _) => text = this.escape(text),
                ('(', 0) => text = this.group(text),
                (')', 0) => {
                    this.flags = this.outer.pop().unwrap_or(this.flags);
                    this.out.push(first);
                }
                ('[', _) => {
                    this.classes += 1;
                    this.out.push(first);
                }
                (']', 1..) if !this.out.ends_with('[') && !this.out.ends_with("[^") => {
                    this.classes -= 1;
                    this.out.push(first);
                }
                // In Rust's classes these make `[:alpha:]`, `~~` and `--`, which Java lacks.
                (':', 1..) if text.starts_with(char::is_alphabetic) && this.out.ends_with('[') => {
                    this.out += ":-:"
                }
                ('~' | ']', 1..) => this.literal(first),
                ('-', 1..) if this.out.ends_with('-') || text.starts_with("--") => {
                    this.literal(first)
                }
                _ if first.is_ascii() => this.out.push(first),
                _ => this.literal(first),
            }
        }
        let cause = "(?i) ignores only the case of ASCII letters in Java; write (?iu) for all";
        if this.is_ambiguous { Err(cause) } else { Ok(this.out) }
    }
}

pub struct Expression {
    regex: Regex,
    /// As it was written.
    pub source: String,
}

impl Expression {
    /// One that may match any part of a text. The error says why it cannot be used.
    pub fn new(source: &str, ignore_case: bool) -> Result<Self, String> {
        let translated =
            Translation::of(&format!("{}{source}", if ignore_case { "(?iu)" } else { "" }))?;
        let regex =
            RegexBuilder::new(&translated).delegate_size_limit(SIZE).build().map_err(|error| {
                let message = error.to_string();
                let cause = message.split_once(": ").map_or(&*message, |parts| parts.1);
                format!("this regular expression cannot be used: {cause}")
            })?;
        Ok(Self { regex, source: source.into() })
    }

    /// One that must match all of a text.
    pub fn whole(source: &str, ignore_case: bool) -> Result<Self, String> {
        Self::new(source, ignore_case)?;
        Self::new(&format!("^(?:{source})$"), ignore_case)
    }

    #[inline]
    pub fn is_match(&self, text: &str) -> bool {
        answer(self.regex.is_match(text))
    }

    /// How many groups there are, with the whole as one.
    pub fn group_count(&self) -> usize {
        self.regex.captures_len()
    }

    pub fn group_named(&self, name: &str) -> Option<usize> {
        self.regex.capture_names().position(|own| own == Some(name))
    }

    /// What each group takes in the first match from this byte on. One that takes no part is empty.
    pub fn ranges_from(&self, text: &str, start: usize) -> Option<Vec<Range<usize>>> {
        let groups = answer(self.regex.captures_from_pos(text, start))?;
        Some(groups.iter().map(|group| group.map_or(0..0, |group| group.range())).collect())
    }

    pub fn groups<'a>(&self, text: &'a str) -> Option<Vec<&'a str>> {
        Some(self.ranges_from(text, 0)?.into_iter().map(|range| &text[range]).collect())
    }
}
