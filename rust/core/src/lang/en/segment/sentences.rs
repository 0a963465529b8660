//! The sentence splitter: rules for the plain cases, and a classifier for the rest.

use std::ops::Range;
use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

use super::context::{Ruling, Word, describe, rule};
use super::vocabulary::Vocabulary;
use super::words;
use crate::learn::{Classifier, Features, Value, value};
use crate::segment::{Hearing, Judge};
use crate::spelling::folded;
use crate::store::{ModelFile, Section};

/// The splitter follows the first corpus that it was trained on.
const STYLE: Value = 0;
/// The log odds that a break needs where no mark suggests one. Cutting a good sentence in two
/// harms its parse more than leaving a heading on it.
const UNMARKED_ODDS: f32 = 1.25;
const UNLIKELY_ODDS: f32 = 3.5;
/// A judge is asked where the classifier's log odds are in this range. They then count this much.
const DOUBTFUL_ODDS: Range<f32> = -6.0..6.0;
const OWN_WEIGHT: f32 = 0.5;
/// What the judge's odds and those must pass together. Both are wary of a break, so it is below 0.
const JUDGED_ODDS: f32 = -1.0;

#[derive(Serialize, Deserialize)]
pub struct Splitter {
    pub(super) vocabulary: Vocabulary,
    /// Its classes are to join and to break, in that order.
    pub(super) classifier: Classifier,
}

impl Section for Splitter {
    const NAME: &'static str = "splitter";
    const VERSION: u32 = 1;

    fn is_sound(&self) -> bool {
        self.classifier.is_sound() && self.classifier.classes().len() == 2
    }
}

static BUNDLED: LazyLock<Splitter> = LazyLock::new(|| {
    ModelFile::from_bytes(include_bytes!("splitter.model"))
        .and_then(|file| file.get())
        .expect("the bundled splitter is sound")
});

/// The byte ranges of the words of each sentence of running text. A blank line ends a sentence.
///
/// A break depends only on the sentence that it ends and the next [`super::LOOKAHEAD`] words.
pub fn sentences(text: &str) -> Vec<Vec<Range<usize>>> {
    judged(text, None)
}

pub(super) fn judged(text: &str, judge: Option<&dyn Judge>) -> Vec<Vec<Range<usize>>> {
    BUNDLED.split(text, judge)
}

/// Whether the line starts as only a sentence does: with a capital on a common word, which is not
/// the start of a name.
pub fn opens_sentence(line: &str) -> bool {
    let mut words = line.trim_start_matches(['"', '“']).split_whitespace();
    let Some(first) = words.next().map(|word| word.trim_end_matches(',')) else { return false };
    let is_article = matches!(first, "The" | "A" | "An");
    let is_opener = first != "I"
        && !first.is_empty()
        && Word::new(first, 0..first.len(), true, &BUNDLED.vocabulary).is_opener();
    is_opener
        && words
            .take(if is_article { 3 } else { 1 })
            .any(|word| !word.starts_with(char::is_uppercase))
}

/// Whether several documents of the splitter's training text have the word, in any case.
pub(super) fn is_known(word: &str) -> bool {
    BUNDLED.vocabulary.habits(value(&folded(word))).capitals() > 0
}

/// Whether the space between two words holds a blank line.
fn ends_paragraph(gap: &str) -> bool {
    let breaks = || gap.matches(['\n', '\r', '\u{85}', '\u{2028}']).count();
    gap.len() > 1 && (breaks() - gap.matches("\r\n").count() > 1 || gap.contains('\u{2029}'))
}

/// The words of one paragraph, as the classifier sees them.
pub(super) fn observe(text: &str, ranges: &[Range<usize>], vocabulary: &Vocabulary) -> Vec<Word> {
    let spaced = |at: usize| at == 0 || ranges[at - 1].end < ranges[at].start;
    (0..ranges.len())
        .map(|at| Word::new(text, ranges[at].clone(), spaced(at), vocabulary))
        .collect()
}

impl Splitter {
    fn split(&self, text: &str, judge: Option<&dyn Judge>) -> Vec<Vec<Range<usize>>> {
        let mut sentences = Vec::new();
        let (mut features, mut scores) = (Features::default(), Vec::new());
        for ranges in words(text).chunk_by(|a, b| !ends_paragraph(&text[a.end..b.start])) {
            let mut words = observe(text, ranges, &self.vocabulary);
            let mut hearing = judge.map(|judge| Hearing::new(judge, text, ranges));
            let mut start = 0;
            for at in 1..words.len() {
                let (before, after) = (&words[start..at], &words[at..]);
                let mut exceeds = |needed: f32| {
                    describe(before, after, STYLE, &mut features);
                    self.classifier.score(&features, &mut scores);
                    let odds = scores[1] - scores[0];
                    let hearing = hearing.as_mut().filter(|_| DOUBTFUL_ODDS.contains(&odds));
                    match hearing.and_then(|hearing| hearing.odds(start, at)) {
                        Some(other) => other + OWN_WEIGHT * (odds - needed) > JUDGED_ODDS,
                        None => odds > needed,
                    }
                };
                let breaks = match rule(before, after) {
                    Ruling::Break => true,
                    Ruling::Join => false,
                    Ruling::Doubtful => exceeds(0.0),
                    Ruling::Unmarked => exceeds(UNMARKED_ODDS),
                    Ruling::Unlikely => exceeds(UNLIKELY_ODDS),
                };
                if breaks {
                    sentences.push(ranges[start..at].to_vec());
                    words[at].spaced = true;
                    start = at;
                }
            }
            sentences.push(ranges[start..].to_vec());
        }
        sentences
    }
}
