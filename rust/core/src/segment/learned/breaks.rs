//! Ends sentences. Only a stop can end one, with any brackets and quotes that close after it.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{Decider, Decisions, Paragraph};
use crate::Result;
use crate::learn::{Features, Value, pair, value};
use crate::spelling::{folded, shape};

/// How many tokens after a break are looked at.
pub const AHEAD: usize = 2;
/// No sentence ends within so many tokens of a bracket that is still open, as in *(ca. 5 km)*.
const SHORT_ASIDE: usize = 6;
const MAX_FEATURES: usize = 1500;
/// A sentence may start with a small letter if one in so many of the treebank's does.
const LOWER_CASE_EVERY: usize = 10;

const STOPS: &str = ".!?…。！？।॥؟۔։።";
const OPENING: &str = "([{«‹“‘„「『（";
const CLOSING: &str = ")]}»›”’」』）";
/// No sentence starts with one of these, or with a stop.
const INNER: &str = ",;:，、；：";

#[derive(Serialize, Deserialize)]
pub struct Breaks {
    pub decider: Decider,
    starts_in_lower_case: bool,
}

fn is_one_of(marks: &str, token: &str) -> bool {
    token.chars().all(|mark| marks.contains(mark))
}

pub fn ends_with_stop(tokens: &[&str]) -> bool {
    let may_close = |token: &str| [CLOSING, OPENING, "\"'"].iter().any(|all| is_one_of(all, token));
    let last = tokens.iter().rev().take(4).find(|token| !may_close(token));
    last.is_some_and(|token| token.ends_with(|mark| STOPS.contains(mark)))
}

fn is_in_short_aside(tokens: &[&str]) -> bool {
    let mut recent = tokens.iter().rev().take(SHORT_ASIDE);
    recent.find(|token| token.contains(['(', ')'])) == Some(&"(")
}

/// Calls `decide` at each place where a sentence may end. Gives the first token of each sentence.
fn starts(
    text: &str,
    tokens: &[Range<usize>],
    starts_in_lower_case: bool,
    mut decide: impl FnMut(&Features, usize) -> bool,
) -> Vec<usize> {
    let forms: Vec<_> = tokens.iter().map(|token| &text[token.clone()]).collect();
    let (mut found, mut start, mut features) = (vec![0], 0, Features::default());
    let (mut depth, mut is_quoted) = (0usize, false);
    for at in 1..forms.len() {
        let (last, next) = (forms[at - 1], forms[at]);
        depth = (depth + usize::from(is_one_of(OPENING, last)))
            .saturating_sub(is_one_of(CLOSING, last).into());
        is_quoted ^= last == "\"";
        let is_joined = tokens[at - 1].end == tokens[at].start;
        let cannot_start = [CLOSING, INNER, STOPS].iter().any(|marks| is_one_of(marks, next))
            || (next.starts_with(char::is_lowercase) && !starts_in_lower_case)
            || is_in_short_aside(&forms[start..at])
            || (is_joined && (last.is_ascii() || is_one_of(OPENING, last)));
        if cannot_start || !ends_with_stop(&forms[start..at]) {
            continue;
        }
        let word = |form: &str| value(&folded(form));
        let earlier = forms[start..at - 1].last().copied().unwrap_or_default();
        let later = forms.get(at + 1).copied().unwrap_or_default();
        let [before, after] = [earlier, next].map(|form| shape(form) as Value);
        let open = pair(depth.min(1) as Value, is_quoted.into());
        features.clear();
        features.add([word(last), word(earlier), word(next), pair(word(last), after)]);
        features
            .add([pair(before, earlier.len().min(4) as Value), pair(after, shape(later) as Value)]);
        features.add([open, pair(open, word(next)), pair(open, word(last))]);
        features.add([is_joined.into(), shape(last) as Value, (at - start).min(5) as Value]);
        if decide(&features, at) {
            found.push(at);
            (start, depth, is_quoted) = (at, 0, false);
        }
    }
    found
}

impl Breaks {
    /// The tokens are those of one paragraph.
    pub fn sentences<'a>(&self, text: &str, tokens: &'a [Range<usize>]) -> Vec<&'a [Range<usize>]> {
        // The answer is `_` if the treebank had no example.
        let decide = |features: &Features, _| self.decider.0.choose(features) != super::ANSWERS[0];
        let mut cuts = starts(text, tokens, self.starts_in_lower_case, decide);
        cuts.push(tokens.len());
        cuts.array_windows().map(|&[start, end]| &tokens[start..end]).collect()
    }

    pub(super) fn train(paragraphs: &[Paragraph]) -> Result<Self> {
        let openings = paragraphs.iter().flat_map(|Paragraph { written, starts }| {
            starts.iter().map(|&start| &written.text[written.tokens[start].bytes.clone()])
        });
        let lower = openings.clone().filter(|form| form.starts_with(char::is_lowercase)).count();
        let starts_in_lower_case = LOWER_CASE_EVERY * lower > openings.count();
        let mut decisions = Decisions::default();
        for Paragraph { written, starts: right } in paragraphs {
            starts(&written.text, &written.ranges(), starts_in_lower_case, |features, at| {
                decisions.add(features, right.contains(&at))
            });
        }
        Ok(Self { decider: decisions.learn(MAX_FEATURES)?, starts_in_lower_case })
    }
}
