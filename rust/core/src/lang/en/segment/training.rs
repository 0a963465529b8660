//! Trains the sentence splitter. `examples/train_splitter.rs` rebuilds the bundled one.

use super::context::{Ruling, describe, rule};
use super::sentences::{Splitter, observe};
use super::vocabulary::{Counts, Vocabulary};
use super::words;
use crate::Result;
use crate::learn::{Examples, Features, Settings, Value};

#[derive(Clone, Default)]
pub struct Example {
    pub text: String,
    /// Words with their Penn tags.
    pub tagged: Vec<(String, String)>,
}

pub struct Corpus {
    pub documents: Vec<Vec<Example>>,
    /// How much a word of this corpus counts, up to 1.
    pub weight: f32,
}

const SETTINGS: Settings =
    Settings { epochs: 6, max_features: 7000, dropout: 0.25, ..Settings::USUAL };
/// The share of unmarked breaks after which a example goes on as if the break had been missed.
const MISSED: f32 = 0.2;
/// Headings are scarce, so each one of the first corpus is also set before this many others.
const HEADING_COPIES: usize = 3;

struct Trainer<'a> {
    vocabulary: &'a Vocabulary,
    examples: Examples,
    rng: fastrand::Rng,
}

impl Trainer<'_> {
    fn teach<'a>(&mut self, sentences: impl IntoIterator<Item = &'a str>, style: Value, rate: f32) {
        let (mut text, mut starts) = (String::new(), Vec::new());
        for sentence in sentences {
            starts.push(text.len());
            text.extend([sentence, " "]);
        }
        let ranges = words(&text);
        let words = observe(&text, &ranges, self.vocabulary);
        let (mut start, mut features) = (0, Features::default());
        for at in 1..words.len() {
            let (before, after) = (&words[start..at], &words[at..]);
            let breaks = starts.binary_search(&ranges[at].start).is_ok();
            let ruling = rule(before, after);
            if !matches!(ruling, Ruling::Break | Ruling::Join) && self.rng.f32() < rate {
                describe(before, after, style, &mut features);
                self.examples.add(&features, if breaks { "break" } else { "join" });
            }
            let missed =
                matches!(ruling, Ruling::Unmarked | Ruling::Unlikely) && self.rng.f32() < MISSED;
            if ruling == Ruling::Break || breaks && !missed {
                start = at;
            }
        }
    }
}

fn is_heading(sentence: &Example) -> bool {
    sentence.tagged.len() <= 10 && sentence.text.ends_with(char::is_alphanumeric)
}

/// The splitter learns from every corpus, and where they differ it follows the first.
pub fn train(corpora: &[Corpus]) -> Result<Splitter> {
    let mut counts = Counts::default();
    let documents = corpora.iter().flat_map(|c| c.documents.iter().map(|d| (d, c.weight)));
    for (number, (document, weight)) in (1..).zip(documents) {
        for sentence in document {
            let mut inside = false;
            for (word, tag) in &sentence.tagged {
                counts.add(word, tag, inside, number, weight);
                inside =
                    !is_heading(sentence) && (word == "," || word.contains(char::is_alphabetic));
            }
        }
    }
    let vocabulary = counts.vocabulary();
    let rng = fastrand::Rng::with_seed(1);
    let mut trainer = Trainer { vocabulary: &vocabulary, examples: Examples::default(), rng };
    trainer.examples.class("join");
    trainer.examples.class("break");
    for (style, corpus) in (0..).zip(corpora) {
        for document in &corpus.documents {
            trainer.teach(document.iter().map(|sentence| &*sentence.text), style, corpus.weight);
        }
    }
    // Writers often leave out commas, which puts a name where a heading might end.
    for (style, corpus) in (0..).zip(corpora).filter(|(_, corpus)| corpus.weight >= 1.0) {
        for sentence in corpus.documents.iter().flatten().filter(|s| s.text.ends_with('.')) {
            if let Some((front, rest)) = sentence.text.split_once(", ")
                && rest.starts_with(char::is_uppercase)
            {
                trainer.teach([&*format!("{front} {rest}")], style, 1.0);
            }
        }
    }
    if let Some(first) = corpora.first() {
        let sentences: Vec<_> = first.documents.iter().flatten().collect();
        for heading in sentences.iter().filter(|sentence| is_heading(sentence)) {
            for _ in 0..HEADING_COPIES {
                let next = sentences[trainer.rng.usize(..sentences.len())];
                trainer.teach([&*heading.text, &*next.text], 0, 1.0);
            }
        }
    }
    let classifier = trainer.examples.learn(SETTINGS)?;
    Ok(Splitter { vocabulary, classifier })
}
