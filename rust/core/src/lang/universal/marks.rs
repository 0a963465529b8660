//! The usual head of each punctuation mark, after UD's guidelines.

use super::reading::Sisters;
use crate::sentence::{Position, Word};

/// Each opening mark, with those that may close it. Languages differ on which quotation mark opens.
const PAIRS: [(&str, &str); 17] = [
    ("(", ")"),
    ("[", "]"),
    ("{", "}"),
    ("（", "）"),
    ("「", "」"),
    ("『", "』"),
    ("《", "》"),
    ("〈", "〉"),
    ("【", "】"),
    ("«", "»"),
    ("»", "«"),
    ("“", "”"),
    ("„", "“”"),
    ("‘", "’"),
    ("``", "''"),
    ("\"", "\""),
    ("'", "'"),
];
/// No search goes up more arcs than this, or past more open marks.
const FAR: usize = 64;

/// The word and those above it.
fn ancestors(words: &[Word], word: Position) -> impl Iterator<Item = Position> {
    std::iter::successors(Some(word), |&at| words[at].head.position()).take(FAR)
}

/// For each mark of a pair, the highest word that the pair encloses.
fn enclosed(words: &[Word], is_mark: &[bool]) -> Vec<Option<Position>> {
    let (mut heads, mut open) = (vec![None; words.len()], Vec::<(Position, &str)>::new());
    for at in Position::all(words.len()).filter(|&at| is_mark[at]) {
        let form = words[at].form.as_str();
        let closed = open.iter().rev().take(FAR).position(|(_, closers)| closers.contains(form));
        if let Some(depth) = closed {
            let start = open[open.len() - 1 - depth].0;
            open.truncate(open.len() - 1 - depth);
            let first = start.between(at).take(FAR).find(|&word| !is_mark[word]);
            let is_inside = |word: &Position| start.until(at).contains(word);
            let top = first.and_then(|first| ancestors(words, first).filter(is_inside).last());
            (heads[start], heads[at]) = (top, top);
        } else if let Some((_, closers)) = PAIRS.iter().find(|(opener, _)| *opener == form) {
            open.push((at, closers));
        }
    }
    heads
}

/// The head of each mark, given in the sentence's order with its sisters. The other words have
/// their arcs.
pub fn heads(words: &[Word], marks: &[(Position, Sisters)]) -> Vec<Position> {
    let mut is_mark = vec![false; words.len()];
    marks.iter().for_each(|&(at, _)| is_mark[at] = true);
    let paired = enclosed(words, &is_mark);
    // For each word, the mark that sets its phrase off, until another closes it.
    let mut opened: Vec<Option<&str>> = vec![None; words.len()];
    let mut head_of = |at: Position, sisters: &Sisters| {
        if let Some(head) = paired[at] {
            return head;
        }
        let (Some(previous), Some(next)) = (sisters.previous, sisters.next) else {
            return sisters.head;
        };
        let form = words[at].form.as_str();
        let before = Position::FIRST
            .until(at)
            .rev()
            .take(FAR)
            .find(|&word| !is_mark[word])
            .unwrap_or(previous);
        let mut inside = ancestors(words, before).take_while(|&word| word != sisters.head);
        let closed = inside.find(|&word| opened[word] == Some(form));
        match words[next].base_relation() {
            "cc" if let Some(head) = words[next].head.position().filter(|&head| head >= next) => {
                head
            }
            "conj" => next,
            "fixed" | "flat" | "parataxis" | "appos" if !sisters.precedes_head => {
                opened[next] = Some(form);
                next
            }
            _ => match closed {
                Some(word) => {
                    opened[word] = None;
                    word
                }
                None if sisters.precedes_head => previous,
                None => {
                    opened[next] = Some(form);
                    next
                }
            },
        }
    };
    marks.iter().map(|(at, sisters)| head_of(*at, sisters)).collect()
}
