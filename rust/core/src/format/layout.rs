//! Which line breaks of plain text end a sentence.
//!
//! A program that wraps prose breaks a line only when the next word does not fit. So a line that
//! stops well short of its paragraph's width was ended by its author, as a headline or an item is.
//! List markers and capitals are the other evidence. In doubt, lines are joined.

use std::sync::LazyLock;

use regex::Regex;

use crate::lang::en::segment::{is_unfinished, opens_sentence};

/// From this width on, a paragraph is wide enough that one short line stands out in it.
const WIDE: usize = 50;

/// The bytes of the bullet, number or `#` that starts the line, with the space around it.
pub(super) fn marker(line: &str) -> usize {
    static MARKER: LazyLock<Regex> = LazyLock::new(|| {
        let number = "(?:[0-9]{1,3}|[a-z]|[ivx]{1,4})";
        let section = r"[0-9]{1,2}(?:\.[0-9]{1,2})";
        let pattern = format!(
            r"^[ \t]*((?:[-*+–•‣◦▪●■·]|#{{1,6}}(?: [0-9.]+)?|{number}[.)]|\({number}\)|[A-Z]\)|[IVX]{{2,4}}\.|{section}+\.|{section}{{2,}})[ \t]+)[^ \t\r\n]|^[ \t]*({section}[ \t]+)[A-Z]"
        );
        Regex::new(&pattern).expect("the pattern is valid")
    });
    let mut words = line.split_whitespace();
    let may_be = |word: &str| word.len() < 12 && !word.ends_with(char::is_alphabetic);
    if !words.next().is_some_and(may_be) {
        return 0;
    }
    MARKER.captures(line).and_then(|found| found.get(1).or(found.get(2))).map_or(0, |own| own.end())
}

struct Shape<'a> {
    text: &'a str,
    width: usize,
    has_marker: bool,
}

impl Shape<'_> {
    fn first_word(&self) -> &str {
        self.text.split_whitespace().next().unwrap_or_default()
    }

    fn starts_small(&self) -> bool {
        self.text.trim_start_matches(['"', '\'', '“', '‘', '(']).starts_with(char::is_lowercase)
    }

    fn is_unfinished(&self) -> bool {
        self.text.ends_with([',', '-', '(', '&', '—'])
            || self.text.split_whitespace().next_back().is_some_and(is_unfinished)
    }

    fn has_stop(&self) -> bool {
        self.text.trim_end_matches(['"', '\'', '”', '’', ')']).ends_with(['.', '?', '!'])
    }

    fn is_in_capitals(&self) -> bool {
        let count = |test: fn(char) -> bool| self.text.chars().filter(|&c| test(c)).count();
        count(char::is_uppercase) > 3 + 4 * count(char::is_lowercase)
    }

    /// A row of dashes or the like, which underlines a heading or parts two sections.
    fn is_rule(&self) -> bool {
        self.text.len() > 3 && self.text.bytes().all(|byte| b"-=_*~#".contains(&byte))
    }

    /// Whether the next line's first word would have fitted in so many tenths of the width.
    fn has_room(&self, next: &Self, width: usize, tenths: usize) -> bool {
        10 * (self.width + 1 + next.first_word().chars().count()) <= tenths * width
    }
}

/// For each line of a paragraph but the last, whether a sentence ends with it.
pub(super) fn breaks(lines: &[&str]) -> Vec<bool> {
    if lines.len() < 2 {
        return Vec::new();
    }
    let shapes = lines.iter().map(|line| Shape {
        text: line.trim(),
        width: line.trim_end().chars().count(),
        has_marker: marker(line) > 0,
    });
    let lines: Vec<_> = shapes.collect();
    let count = |test: &dyn Fn(&Shape) -> bool| lines.iter().filter(|line| test(line)).count();
    // One long word, such as an address, overhangs the margin.
    let spaced = lines.iter().filter(|line| line.text.contains(' '));
    let width = spaced.map(|line| line.width).max().unwrap_or(0);
    let roomy = lines.windows(2).filter(|pair| pair[0].has_room(&pair[1], width, 9)).count();
    let (all, small) = (lines.len(), count(&|line| line.starts_small()));
    let is_ragged = all > 2 && 2 * roomy >= all - 1;
    let is_open = !lines[all - 1].has_stop();
    let is_all_capitals = 2 * count(&|line| line.is_in_capitals()) > all;
    let are_items = 5 * count(&|line| line.is_unfinished()) < all
        && match small {
            0 if !is_all_capitals => is_ragged || all > 4 || (all > 2 && is_open),
            _ => {
                is_ragged && (is_open || 4 * small < all)
                    || (all > 3
                        && width < WIDE / 2
                        && count(&|line| line.text.contains(['.', ',', '?', '!'])) == 0
                        && roomy > 0)
            }
        };
    let (mut is_first, mut in_list) = (true, false);
    let ends = |at: usize| {
        let (line, next) = (&lines[at], &lines[at + 1]);
        in_list |= line.has_marker && is_first;
        let is_short = line.has_room(next, width, 7);
        let is_headline = is_first && !line.has_stop() && !line.text.ends_with([':', ';']);
        is_first = if line.is_rule()
            || next.is_rule()
            || (line.has_marker && line.text.starts_with('#'))
        {
            true
        } else if next.has_marker {
            let is_listed = lines.get(at + 2).is_some_and(|after| after.has_marker);
            let is_bullet = next.text.starts_with(['#', '•', '‣', '◦', '▪', '●', '■']);
            let is_ended = line.text.ends_with(':')
                || (!line.is_unfinished() && (is_short || line.has_stop()));
            in_list || is_listed || is_bullet || is_ended
        } else if line.is_unfinished() {
            false
        } else if next.starts_small() {
            are_items && (is_open || line.has_stop()) && !in_list
        } else {
            are_items
                || (is_short && width >= WIDE)
                || (is_headline && line.is_in_capitals() && !next.is_in_capitals())
                || ((is_headline || is_short) && opens_sentence(next.text))
        };
        in_list &= !is_first || next.has_marker;
        is_first
    };
    (0..all - 1).map(ends).collect()
}
