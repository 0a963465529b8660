//! The tokeniser: rules that cut each run of characters between spaces into words.

use std::ops::Range;

use super::ascii::{Transliteration, twin};
use super::hyphenation::first_part;
use super::lexicon::{
    self, ABBREVIATION, CAPITALIZED, LEADING, Lists, NUMBERED, OPENER, PREDICATE, PREFIX, TITLE,
    UNIT,
};
use super::names;
use super::patterns::{self, run};
use crate::spelling::is_space;

/// The byte ranges of the words of one sentence. One that a line's end breaks has the break inside.
pub fn words(text: &str) -> Vec<Range<usize>> {
    let mut words: Vec<Range<usize>> = Vec::with_capacity(text.len() / 5 + 1);
    let (mut ascii, mut ends) = (Transliteration::default(), Vec::new());
    let skip = |from: usize| text[from..].find(|c| !is_space(c)).map_or(text.len(), |n| from + n);
    let run_end = |from: usize| text[from..].find(is_space).map_or(text.len(), |n| from + n);
    // A run over several lines as one string, and each line's start in that and in the text.
    let (mut joined, mut lines) = (String::new(), Vec::new());
    let mut start = skip(0);
    while start < text.len() {
        let (mut last, mut end) = (start, run_end(start));
        let mut next = skip(end);
        joined.clear();
        lines.clear();
        while let Some(part) = first_part(&text[last..end], &text[end..next], &text[next..]) {
            joined.push_str(part);
            lines.push((joined.len(), next));
            (last, end) = (next, run_end(next));
            next = skip(end);
        }
        let mut piece = &text[last..end];
        if last > start {
            joined.push_str(piece);
            piece = &joined;
        }
        let preceding = words.last().map_or("", |word| &text[word.clone()]);
        let following = &text[next..];
        ends.clear();
        if piece.is_ascii() {
            Cutter { text: piece.as_bytes(), preceding, following, ends: &mut ends }.cut();
        } else {
            ascii.fill(piece);
            Cutter { text: &ascii.bytes, preceding, following, ends: &mut ends }.cut();
            ends.iter_mut().for_each(|end| *end = ascii.offsets[*end]);
        }
        let mut from = start;
        for &end in &ends {
            let line = lines[..lines.partition_point(|line| line.0 <= end)].last();
            let end = line.map_or(start + end, |(within, place)| place + end - within);
            if end > from {
                words.push(from..from + text[from..end].trim_end_matches(is_space).len());
                from = end;
            }
        }
        start = next;
    }
    words
}

struct Cutter<'a> {
    text: &'a [u8],
    /// The word before the last space, and the text after the next.
    preceding: &'a str,
    following: &'a str,
    ends: &'a mut Vec<usize>,
}

impl Cutter<'_> {
    /// The byte, or 0 outside the text.
    fn at(&self, at: usize) -> u8 {
        self.text.get(at).copied().unwrap_or(0)
    }

    /// The lists that hold the word after the next space, unless it is an initial.
    fn next_lists(&self) -> Lists {
        let text = self.following;
        let end = text.find(|c: char| !twin(c).is_ascii_alphabetic()).unwrap_or(text.len());
        let initial = end == 1 && text[end..].starts_with('.');
        if initial { Lists::default() } else { lexicon::lists(&text.as_bytes()[..end]) }
    }

    fn cut(&mut self) {
        if self.text.iter().all(u8::is_ascii_alphabetic) {
            if self.text.eq_ignore_ascii_case(b"its") && self.next_lists().has(PREDICATE) {
                self.ends.push(2);
            }
            return self.push_fused(0, self.text.len());
        }
        let mut start = 0;
        while start < self.text.len() {
            let rest = &self.text[start..];
            if let Some(length) = patterns::listed(rest).filter(|_| self.opens(start)) {
                self.ends.push(start + length);
            } else if self.is_sign(start) {
                match patterns::hyphenated_number(&rest[1..]) {
                    Some(length) => self.ends.push(start + 1 + length),
                    None if rest[1] == b'.' => self.ends.push(self.mark(start + 1)),
                    None => self.word(start + 1),
                }
            } else if !rest[0].is_ascii_alphanumeric() {
                self.ends.push(self.mark(start));
            } else if let Some(length) = patterns::address(rest)
                .or_else(|| patterns::hyphenated_number(rest))
                .or_else(|| patterns::exponential(rest))
                .or_else(|| names::with_signs(rest))
            {
                self.ends.push(start + length);
            } else {
                self.word(start);
            }
            start = self.ends[self.ends.len() - 1];
        }
    }

    fn opens(&self, at: usize) -> bool {
        !self.at(at.wrapping_sub(1)).is_ascii_alphanumeric()
    }

    /// Whether a plus or minus belongs to the number after it, and does not stand between two.
    fn is_sign(&self, at: usize) -> bool {
        matches!(
            self.text[at..],
            [b'+' | b'-', b'0'..=b'9', ..] | [b'+' | b'-', b'.', b'0'..=b'9', ..]
        ) && (at == 0 || b"([{=<>~:;,$".contains(&self.text[at - 1]))
    }

    fn push_fused(&mut self, start: usize, end: usize) {
        let word = &self.text[start..end];
        // In capitals, a short one is more likely an acronym.
        if word.len() > 3 || !word.iter().all(u8::is_ascii_uppercase) {
            let cuts = lexicon::entry(word).cuts.into_iter().filter(|&cut| cut > 0);
            self.ends.extend(cuts.map(|cut| start + usize::from(cut)));
        }
        self.ends.push(end);
    }

    /// The end of a word that starts with a punctuation mark or a symbol.
    fn mark(&self, start: usize) -> usize {
        let rest = &self.text[start..];
        if let Some(length) = patterns::emoticon(rest, start == 0) {
            return start + length;
        }
        let tail = |test: fn(u8) -> bool| 1 + run(&rest[1..], test);
        let opens = self.opens(start);
        if (start == 0 || b"([\"/".contains(&self.text[start - 1]))
            && let Some(length) = names::dotted(rest)
        {
            return start + length;
        }
        start
            + match *rest {
                [b'.', b'0'..=b'9', ..] if opens => tail(|byte| byte.is_ascii_digit()),
                [b'.', b'.', ..] => tail(|byte| byte == b'.'),
                [b'!' | b'?', b'.', b'.', ..] => 1,
                [b'.' | b'!' | b'?', ..] => tail(|byte| matches!(byte, b'.' | b'!' | b'?')),
                [b'\'', b't' | b'T', b'i', b's'] | [b'\'', b't' | b'T', b'w', b'a', b's']
                    if opens =>
                {
                    2
                }
                [b'@' | b'#', b'a'..=b'z' | b'A'..=b'Z', ..] if opens => {
                    tail(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
                }
                [b'\'', b'0'..=b'9', b'0'..=b'9', b's', ..] if opens => 4,
                [b'\'', b'0'..=b'9', b'0'..=b'9']
                | [b'\'', b'0'..=b'9', b'0'..=b'9', b',' | b'.']
                    if opens =>
                {
                    3
                }
                [b'\'', b'\'', ..] | [b'`', b'`', ..] => 2,
                [b'\'' | b'`', ..] => self.lone_clitic(start).unwrap_or(1),
                [b'-' | b'=', ..] => tail(|byte| matches!(byte, b'-' | b'=' | b'>')),
                [b'<', b'-' | b'=', ..] => tail(|byte| matches!(byte, b'-' | b'=')),
                [b'>', b'=', ..] => 2,
                [
                    mark @ (b'*' | b'_' | b'+' | b'~' | b'#' | b'<' | b'>' | b'$' | b'/' | b'^'),
                    ..,
                ] => run(rest, |byte| byte == mark),
                _ => 1,
            }
    }

    /// A clitic after a mark or a space, as in `Inc.'s`, or in text that was tokenised before.
    fn lone_clitic(&self, start: usize) -> Option<usize> {
        let length = 1 + run(&self.text[start + 1..], |byte| byte.is_ascii_alphanumeric());
        let word = &self.text[start..start + length];
        (clitic(word) == Some(length) && self.at(start + length) != b'\'').then_some(length)
    }

    /// Cuts a word that starts with a letter or a digit, and its clitics or its unit.
    fn word(&mut self, start: usize) {
        let (mut end, mut part) = (start, start);
        loop {
            end += run(&self.text[end..], |byte| byte.is_ascii_alphanumeric());
            if !self.at(end + 1).is_ascii_alphanumeric() || !self.joins(start, part, end) {
                break;
            }
            end += 1;
            part = end;
        }
        let word = &self.text[start..end];
        let number = run(word, |byte| byte.is_ascii_digit() || b".,:/".contains(&byte));
        let mut start = start;
        if number > 0 && lexicon::lists(&word[number..]).has(UNIT) {
            start += number;
            self.ends.push(start);
            if self.at(end) == b'.' && word[number..].contains(&b'.') {
                end += 1;
            }
            return self.ends.push(end);
        }
        let is_currency = self.at(end) == b'$' && word.len() <= 2;
        if self.keeps_period(start, end) || is_currency && word.iter().all(u8::is_ascii_uppercase) {
            return self.ends.push(end + 1);
        }
        match self.text[end..] {
            [b'(', b's', b')', ..] => return self.ends.push(end + 3),
            [b'-'] if is_fragment(word) => return self.ends.push(end + 1),
            _ if matches!(word, [b'0'..=b'9', .., b'0', b'\'', b's']) => {
                return self.ends.push(end);
            }
            _ => {}
        }
        let mut stem = end;
        let mut clitics = [0; 3];
        for slot in clitics.iter_mut().rev() {
            match clitic(&self.text[start..stem]) {
                Some(length) if length < stem - start => (*slot, stem) = (stem, stem - length),
                _ => break,
            }
        }
        self.push_fused(start, stem);
        self.ends.extend(clitics.into_iter().filter(|&end| end > 0));
    }

    /// Whether the mark at `at`, between letters or digits, is inside the word. The word began at
    /// `start`, and its part since the last mark at `part`.
    fn joins(&self, start: usize, part: usize, at: usize) -> bool {
        let before = &self.text[part..at];
        let after = &self.text[at + 1..];
        let after = &after[..run(after, |byte| byte.is_ascii_alphanumeric())];
        let digits = run(after, |byte| byte.is_ascii_digit());
        let numeric = self.at(at - 1).is_ascii_digit() && digits > 0;
        let upper = |part: &[u8]| part.iter().all(u8::is_ascii_uppercase);
        match self.at(at) {
            b'_' => true,
            b'\'' => !numeric,
            b'`' => after == b"s" || after == b"t",
            b'*' => !self.at(at - 1).is_ascii_digit() && digits == 0,
            b',' => numeric && digits == 3 && before.len() <= 3,
            b':' | b'/' => numeric,
            b'&' => before.len() <= 2 && after.len() <= 2 || upper(before) && upper(after),
            b'-' => {
                digits + run(before, |byte| byte.is_ascii_digit()) < after.len() + 1
                    && lexicon::lists(before).has(PREFIX)
                    || self.at(start.wrapping_sub(1)) != b'-'
                        && names::has_hyphen(&self.text[start..at], before, &self.text[at + 1..])
            }
            b'.' => {
                let initials = before.len() == 1 && after.len() == 1 && digits == 0;
                let whole = &self.text[start..at + 1 + after.len()];
                // The series of a law report, as in `F.3d`.
                let is_series = matches!(after, [b'2' | b'3', b'd'] | [b'4'..=b'9', b't', b'h']);
                numeric
                    || is_series && before.len() <= 4 && before[0].is_ascii_uppercase()
                    || initials && !before[0].is_ascii_digit()
                    || after.eq_ignore_ascii_case(b"m") && part == start && digits == 0
                    || lexicon::lists(whole).has(ABBREVIATION)
            }
            _ => false,
        }
    }

    fn is_cited(&self, start: usize, end: usize, goes_on: bool) -> bool {
        let word = &self.text[start..end];
        let after = match &self.text[end + 1..] {
            [] => self.following.as_bytes(),
            rest => rest,
        };
        let before = match self.ends[..] {
            [] => self.preceding.as_bytes(),
            [_] => &self.text[..start],
            [.., from, _] => &self.text[from..start],
        };
        names::is_cited(before, word, after, goes_on)
    }

    /// Whether a period follows the word and marks it as an abbreviation.
    fn keeps_period(&self, start: usize, end: usize) -> bool {
        if self.at(end) != b'.' || self.at(end + 1) == b'.' && self.at(end + 2) == b'.' {
            return false;
        }
        let word = &self.text[start..end];
        let spaced = end + 1 == self.text.len();
        let next =
            if spaced { self.following.chars().next().map_or(0, twin) } else { self.at(end + 1) };
        let starts_sentence =
            || spaced && next.is_ascii_uppercase() && self.next_lists().has(OPENER);
        let goes_on = next.is_ascii_lowercase() || next.is_ascii_digit() || b",;:".contains(&next);
        let lists = lexicon::lists(word);
        match *word {
            [b'I'] => false,
            [b'A'..=b'Z'] => (next.is_ascii_alphabetic() || goes_on) && !starts_sentence(),
            [b'v'] => next.is_ascii_alphanumeric(),
            [b'p' | b'c' | b'b' | b'd'] => next.is_ascii_digit(),
            [.., b'.', last] if last.is_ascii_alphabetic() => true,
            _ => {
                lists.has(TITLE)
                    && next != 0
                    && (word[0].is_ascii_uppercase() || !starts_sentence())
                    || lists.has(LEADING)
                    || lists.has(ABBREVIATION)
                    || lists.has(CAPITALIZED) && word[0].is_ascii_uppercase() && goes_on
                    || lists.has(NUMBERED) && next.is_ascii_digit()
                    || self.is_cited(start, end, goes_on)
            }
        }
    }
}

/// Whether a word before a hyphen and a space is cut short, as in `pre- and post-war` or `th- the`.
fn is_fragment(word: &[u8]) -> bool {
    let unspeakable = !word.iter().any(|letter| b"aeiouAEIOU".contains(letter));
    let short = word.len() == 1 || word.len() <= 3 && unspeakable;
    word.iter().all(u8::is_ascii_alphabetic) && (short || lexicon::lists(word).has(PREFIX))
}

/// The length of the clitic that ends the word.
fn clitic(word: &[u8]) -> Option<usize> {
    let back = |n: usize| word.len().checked_sub(n).map_or(0, |at| word[at].to_ascii_lowercase());
    match [back(3), back(2), back(1)] {
        [b'n', b'\'' | b'`', b't'] => Some(3),
        [b'\'', b'r' | b'v', b'e'] | [b'\'', b'l', b'l'] | [b'\'', b'e', b'm'] => Some(3),
        [_, b'\'' | b'`', b's' | b'm' | b'd'] => Some(2),
        _ => None,
    }
}
