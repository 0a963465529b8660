//! Splits running text into tokens, by deciding at each gap between two characters.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::sync::LazyLock;

use regex::Regex;
use serde::{Deserialize, Serialize};
use unicode_segmentation::UnicodeSegmentation;

use super::{Decider, Decisions, Paragraph, is_blank_line};
use crate::learn::{Features, Value, pair, value};
use crate::spelling::{folded, is_space, shape, suffix};
use crate::{Result, interrupt};

/// How many characters are looked at on each side of a gap.
pub const AHEAD: usize = 24;
const MAX_FEATURES: usize = 6000;

/// A web or mail address is one token in every language.
static ADDRESS: LazyLock<Regex> = LazyLock::new(|| {
    let web = r#"(https?://|www\.)[^\s<>"]*[\w/]"#;
    Regex::new(&format!(r"^({web}|[\w.+-]{{1,64}}@[\w-]+(\.[\w-]+)+)"))
        .expect("the pattern is valid")
});
static SPACED_NUMBER: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"^[0-9]{1,3}([ \u{a0}\u{202f}][0-9]{3})+(?-u:\b)").expect("the pattern is valid")
});

/// What a treebank shows without any classifier. Words and contexts are kept as hashes.
#[derive(Default, Serialize, Deserialize)]
struct Lexicon {
    /// The tokens that it has more than once.
    words: BTreeSet<u32>,
    /// The tokens that it splits from the start or the end of a run of letters.
    clitics: BTreeSet<u32>,
    /// The enclitics with a hyphen that the user named, such as *-moi*, which it may lack.
    named: BTreeSet<u32>,
    /// The kinds of gap that it has.
    contexts: BTreeSet<u32>,
    /// Whether *10 000* is one token.
    has_spaced_numbers: bool,
}

fn key(word: &str) -> u32 {
    value(&folded(word)) as u32
}

#[derive(Serialize, Deserialize)]
pub struct Tokeniser {
    lexicon: Lexicon,
    pub decider: Decider,
}

fn is_cased(character: char) -> bool {
    character.is_lowercase() || character.is_uppercase()
}

/// One letter for all small letters, capitals, other letters, digits, spaces and marks.
fn class(character: char) -> char {
    match character {
        _ if character.is_lowercase() => 'a',
        _ if character.is_uppercase() => 'A',
        _ if character.is_alphabetic() => 'x',
        _ if character.is_numeric() => '0',
        _ if is_space(character) => ' ',
        _ => '*',
    }
}

/// The class, but each mark is itself.
fn fine_class(character: char) -> Value {
    match class(character) {
        '*' => value(&folded(character.encode_utf8(&mut [0; 4]))),
        class => class.into(),
    }
}

/// The first `count` characters.
fn prefix(text: &str, count: usize) -> &str {
    text.char_indices().nth(count).map_or(text, |(end, _)| &text[..end])
}

/// The first character with the letters and digits that follow it, and the rest.
fn split_first_part(text: &str) -> (&str, &str) {
    let end = text.char_indices().skip(1).find(|(_, character)| !character.is_alphanumeric());
    text.split_at(end.map_or(text.len(), |(end, _)| end))
}

/// A place between two characters that are not space.
struct Gap<'a> {
    /// The end of the token so far.
    before: &'a str,
    /// The next character, with the letters and digits that follow it.
    next: &'a str,
    /// What follows those.
    beyond: &'a str,
    /// The last three characters, from the gap backwards, and the next four. A run of space is one,
    /// and the end of a paragraph is a line feed.
    left: [char; 3],
    right: [char; 4],
}

impl<'a> Gap<'a> {
    fn new(token: &'a str, rest: &'a str) -> Self {
        let (before, rest) = (suffix(token, AHEAD), prefix(rest, AHEAD));
        let (next, beyond) = split_first_part(rest);
        let mut behind = before.chars().rev();
        let mut ahead = rest;
        let mut step = || {
            let after_space = ahead.trim_start_matches(is_space);
            let space = &ahead[..ahead.len() - after_space.len()];
            let first = after_space.chars().next().filter(|_| !is_blank_line(space));
            let (character, rest) = match first {
                None => ('\n', ""),
                Some(_) if !space.is_empty() => (' ', after_space),
                Some(first) => (first, &after_space[first.len_utf8()..]),
            };
            ahead = rest;
            character
        };
        Self {
            before,
            next,
            beyond,
            left: std::array::from_fn(|_| behind.next().unwrap_or(' ')),
            right: std::array::from_fn(|_| step()),
        }
    }

    fn is_inside_word(&self) -> bool {
        is_cased(self.left[0]) && is_cased(self.right[0])
    }

    fn context(&self) -> u32 {
        pair(fine_class(self.left[0]), fine_class(self.right[0])) as u32
    }

    /// The rule for a kind of gap that the treebank lacks: marks stand alone, unless they repeat
    /// or join two letters or digits.
    fn is_usually_split(&self) -> bool {
        let joins = |[before, mark, after]: [char; 3]| match mark {
            '-' | '\'' | '’' | '.' => before.is_alphanumeric() && after.is_alphanumeric(),
            ',' | ':' => before.is_numeric() && after.is_numeric(),
            _ => false,
        };
        let ([last, earlier, _], [first, later, ..]) = (self.left, self.right);
        let are_alike = last == first || (last.is_alphanumeric() && first.is_alphanumeric());
        !are_alike && !joins([last, first, later]) && !joins([earlier, last, first])
    }

    fn describe(&self, lexicon: &Lexicon, features: &mut Features) {
        let ([l1, l2, l3], [r1, r2, r3, r4]) = (self.left, self.right);
        let classes = |all: &[char]| all.iter().map(|&each| class(each).into()).fold(0, pair);
        let fine = |all: &[char]| all.iter().map(|&each| fine_class(each)).fold(0, pair);
        let word = |text: &str| Value::from(key(text));
        let known = |text: &str| Value::from(lexicon.words.contains(&key(text)));
        let (before, next) = (word(self.before), word(self.next));
        let form = pair(shape(self.before) as Value, self.before.chars().count().min(5) as Value);
        features.clear();
        features.add([
            self.is_usually_split().into(),
            classes(&[l1, r1]),
            classes(&[l2, l1, r1, r2]),
        ]);
        features.add([fine(&[l1]), fine(&[r1]), fine(&[l1, r1]), fine(&[l2, l1, r1])]);
        features.add([fine(&[l1, r1, r2]), fine(&[l3, l2, l1, r1]), fine(&[r1, r2, r3])]);
        features.add([
            fine(&[r1, r2, r3, r4]),
            pair(form, fine(&[r1])),
            pair(form, fine(&[r1, r2, r3])),
        ]);
        features.add([
            before,
            next,
            pair(before, fine(&[r1])),
            pair(fine(&[l1]), next),
            pair(before, next),
        ]);
        features.add([1, 2, 3].map(|count| word(suffix(self.before, count))));
        features.add([1, 2, 3].map(|count| word(prefix(self.next, count))));
        features.add([pair(l1.into(), r1.into()), pair(word(prefix(self.before, 2)), next)]);
        let longer =
            [1, 2, AHEAD].map(|count| known(&[self.before, prefix(self.next, count)].concat()));
        features.add(longer.map(|longer| pair(pair(longer, known(self.before)), fine(&[r1]))));
        features
            .add([2, AHEAD].map(|count| pair(known(prefix(self.next, count)), fine(&[l1, r1]))));
    }
}

impl Lexicon {
    /// How many bytes at the start of a token are not split whatever the classifier says.
    fn whole(&self, text: &str) -> usize {
        let number = || self.has_spaced_numbers.then(|| SPACED_NUMBER.find(text))?;
        ADDRESS.find(text).or_else(number).map_or(0, |found| found.end())
    }

    /// Whether a token ends at the gap, if a named enclitic settles that. Those are split from the
    /// end of a word, unless the treebank has that word whole, as French has *rendez-vous*.
    fn by_named(&self, gap: &Gap) -> Option<bool> {
        let is_named = |part: &str| self.named.contains(&key(part));
        let whole = || [gap.before, gap.next].concat();
        if gap.before == "-" && is_named(&whole()) {
            return Some(false);
        }
        let ends_word = || !gap.beyond.starts_with('-') || is_named(split_first_part(gap.beyond).0);
        let is_split = is_named(gap.next) && ends_word() && !self.words.contains(&key(&whole()));
        (is_split && gap.before.chars().filter(|each| each.is_alphabetic()).count() > 1)
            .then_some(true)
    }

    /// The tokens. `decide` says whether a token ends at a doubtful gap, which is at that byte.
    fn split(&self, text: &str, mut decide: impl FnMut(&Gap, usize) -> bool) -> Vec<Range<usize>> {
        let (mut tokens, mut start) = (Vec::new(), 0);
        while let Some(skipped) = text[start..].find(|character| !is_space(character)) {
            start += skipped;
            let from = start + self.whole(&text[start..]);
            let mut end = text.len();
            for (at, cluster) in text[from..].grapheme_indices(true) {
                let at = from + at;
                if let Some(space) = cluster.find(is_space) {
                    end = at + space;
                    break;
                } else if at > start
                    && self.is_split(&text[start..at], &text[at..], at, &mut decide)
                {
                    end = at;
                    break;
                }
            }
            tokens.push(start..end);
            start = end;
        }
        tokens
    }

    fn is_split(
        &self,
        token: &str,
        rest: &str,
        at: usize,
        decide: &mut impl FnMut(&Gap, usize) -> bool,
    ) -> bool {
        let gap = Gap::new(token, rest);
        let has_clitic =
            || [gap.before, gap.next].iter().any(|side| self.clitics.contains(&key(side)));
        let is_doubtful = !gap.is_inside_word() || has_clitic();
        is_doubtful && self.by_named(&gap).unwrap_or_else(|| decide(&gap, at))
    }
}

impl Tokeniser {
    pub fn of(&self, text: &str) -> Vec<Range<usize>> {
        let mut features = Features::default();
        self.lexicon.split(text, |gap, _| {
            if !self.lexicon.contexts.contains(&gap.context()) {
                return gap.is_usually_split();
            }
            gap.describe(&self.lexicon, &mut features);
            self.decider.says_yes(&features)
        })
    }

    pub(super) fn train(paragraphs: &[Paragraph], enclitics: &[String]) -> Result<Self> {
        let (mut lexicon, mut counts) = (Lexicon::default(), BTreeMap::<u32, usize>::new());
        lexicon
            .named
            .extend(enclitics.iter().filter(|word| word.starts_with('-')).map(|word| key(word)));
        for Paragraph { written, .. } in paragraphs {
            for form in written.forms() {
                *counts.entry(key(form)).or_default() += 1;
                lexicon.has_spaced_numbers |= SPACED_NUMBER.is_match(form);
            }
            for [first, second] in written.ranges().array_windows() {
                let sides = [first, second].map(|side| &written.text[side.clone()]);
                if first.end == second.start && Gap::new(sides[0], sides[1]).is_inside_word() {
                    lexicon.clitics.insert(key(sides[usize::from(second.len() <= first.len())]));
                }
            }
        }
        lexicon.words =
            counts.into_iter().filter(|entry| entry.1 > 1).map(|entry| entry.0).collect();
        let (mut decisions, mut features) = (Decisions::default(), Features::default());
        let mut contexts = BTreeSet::new();
        for Paragraph { written, .. } in paragraphs {
            interrupt::check()?;
            lexicon.split(&written.text, |gap, at| {
                contexts.insert(gap.context());
                gap.describe(&lexicon, &mut features);
                let start = written.tokens.binary_search_by_key(&at, |token| token.bytes.start);
                decisions.add(&features, start.is_ok())
            });
        }
        Ok(Self {
            lexicon: Lexicon { contexts, ..lexicon },
            decider: decisions.learn(MAX_FEATURES)?,
        })
    }
}
