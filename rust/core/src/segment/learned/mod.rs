//! A segmenter that is learned from a treebank's text, for any language.
//!
//! It has three steps, each with a classifier: `tokens` splits what stands between spaces,
//! `breaks` ends sentences, and `expansions` gives a multiword token its words. Training takes the
//! same steps with the right answers. Where a treebank shows nothing, a plain rule decides.

mod breaks;
mod expansions;
mod tokens;

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{Segmenter, Token, line_breaks};
use crate::Result;
use crate::learn::{Classifier, Examples, Features, Settings};
use crate::store::Section;

/// A sentence as it is written, with its tokens.
#[derive(Default)]
pub struct Written {
    pub text: String,
    pub tokens: Vec<Token>,
}

impl Written {
    fn ranges(&self) -> Vec<Range<usize>> {
        self.tokens.iter().map(|token| token.bytes.clone()).collect()
    }

    fn forms(&self) -> impl Iterator<Item = &str> {
        self.tokens.iter().map(|token| &self.text[token.bytes.clone()])
    }
}

/// Consecutive sentences as running text, with the place of each one's first token.
#[derive(Default)]
struct Paragraph {
    written: Written,
    starts: Vec<usize>,
}

/// Paragraphs are short, so that the end of a text is seen often enough.
const PARAGRAPH_SENTENCES: usize = 4;

/// A sentence that has no stop, such as a heading, ends its paragraph.
fn paragraphs(sentences: &[Written]) -> Vec<Paragraph> {
    let mut found = vec![Paragraph::default()];
    for sentence in sentences {
        let last = found.len() - 1;
        let Paragraph { written, starts } = &mut found[last];
        // Chinese has no space between sentences either.
        if written.text.ends_with(|last: char| last.is_ascii() || sentence.text.contains(' ')) {
            written.text.push(' ');
        }
        let offset = written.text.len();
        starts.push(written.tokens.len());
        written.text.push_str(&sentence.text);
        written.tokens.extend(sentence.tokens.iter().map(|token| Token {
            bytes: offset + token.bytes.start..offset + token.bytes.end,
            words: token.words.clone(),
        }));
        let forms: Vec<_> = sentence.forms().collect();
        if starts.len() == PARAGRAPH_SENTENCES || !breaks::ends_with_stop(&forms) {
            found.push(Paragraph::default());
        }
    }
    found
}

/// A classifier that answers yes or no.
#[derive(Serialize, Deserialize)]
struct Decider(Classifier);

const ANSWERS: [&str; 2] = ["no", "yes"];

impl Decider {
    fn says_yes(&self, features: &Features) -> bool {
        self.0.choose(features) == ANSWERS[1]
    }
}

/// The examples that a [`Decider`] is learned from.
#[derive(Default)]
struct Decisions(Examples);

impl Decisions {
    /// Gives the answer back.
    fn add(&mut self, features: &Features, answer: bool) -> bool {
        self.0.add(features, ANSWERS[usize::from(answer)]);
        answer
    }

    fn learn(self, max_features: usize) -> Result<Decider> {
        self.0.learn(Settings { max_features, rarity: 0.5, ..Settings::USUAL }).map(Decider)
    }
}

#[derive(Serialize, Deserialize)]
pub struct Learned {
    tokens: tokens::Tokeniser,
    breaks: breaks::Breaks,
    expansions: expansions::Expansions,
}

impl Section for Learned {
    const NAME: &'static str = "segmenter";
    const VERSION: u32 = 1;

    fn is_sound(&self) -> bool {
        let deciders = [&self.tokens.decider, &self.breaks.decider, &self.expansions.decider];
        deciders.iter().all(|decider| decider.0.is_sound()) && self.expansions.is_sound()
    }
}

impl Learned {
    /// The sentences are in the order of their text. Those of the `enclitics` that start with a
    /// hyphen are split off even if no sentence shows it.
    pub fn train(sentences: &[Written], enclitics: &[String]) -> Result<Self> {
        let paragraphs = paragraphs(sentences);
        Ok(Self {
            tokens: tokens::Tokeniser::train(&paragraphs, enclitics)?,
            breaks: breaks::Breaks::train(&paragraphs)?,
            expansions: expansions::Expansions::train(sentences)?,
        })
    }
}

impl Segmenter for Learned {
    fn tokens(&self, text: &str) -> Vec<Token> {
        self.expansions.of(text, &self.tokens.of(text))
    }

    fn sentences(&self, text: &str) -> Vec<Vec<Token>> {
        let tokens = self.tokens.of(text);
        let are_near = |a: &Range<usize>, b: &Range<usize>| !is_blank_line(&text[a.end..b.start]);
        let sentences = tokens.chunk_by(are_near).flat_map(|all| self.breaks.sentences(text, all));
        sentences.map(|tokens| self.expansions.of(text, tokens)).collect()
    }

    fn lookahead(&self) -> usize {
        tokens::AHEAD + breaks::AHEAD
    }
}

/// Whether some space holds a blank line, or the mark of a paragraph's end.
fn is_blank_line(space: &str) -> bool {
    space.len() > 1 && (line_breaks(space) > 1 || space.contains('\u{2029}'))
}
