//! P(word | tag) for any word, seen or not. Every trained grammar shares this model.
//!
//! A word's counts of tags are smoothed with a guess from its spelling, which gives P(tag | word),
//! and Bayes's rule turns that round. Words are compared in their [`plain`] spelling.

mod spelling;

use std::collections::BTreeMap;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::grammar::Names;
use crate::lang::tag_may_be;
use crate::learn::{Classifier, Examples, Settings, softmax};
use crate::sentence::{Edit, Tree, label};
use crate::sentence::{NodeId, Sentence};
use crate::spelling::{folded, plain};
use crate::{Result, Text, interrupt};

/// A file with a tag's weight outside these is damaged.
const SOUND_WEIGHTS: std::ops::Range<f32> = 1e-6..1e12;
/// Keeps a possible tag's logarithm finite.
const LEAST_SHARE: f32 = 1e-7;

/// Words that are seen at most this often teach the guesser.
const RARE: u32 = 8;
/// The guess counts as this many sightings of the word.
const GUESS_WEIGHT: f32 = 0.7;
/// The share of the guess that comes from the same word in another case.
const CASE_WEIGHT: f32 = 0.2;
/// A word does not have tags that are less likely, unless it was seen with them or is given them.
const LEAST: f32 = 2e-4;

type Counts = Vec<(u32, u32)>;

#[derive(Clone, Serialize, Deserialize)]
pub struct Lexicon {
    pub tags: Vec<Text>,
    /// In order, each with how often it has each tag.
    words: Vec<(Text, Counts)>,
    /// Its classes are the tags.
    guesser: Classifier,
    /// For each tag, the sum of P(tag | word) times the word's count, unknown words included.
    totals: Vec<f32>,
    /// The part of that which is the unknown words'.
    unknown: Vec<f32>,
    #[serde(skip)]
    index: OnceLock<Index>,
}

#[derive(Clone, Default)]
struct Index {
    words: FxHashMap<Text, u32>,
    /// The words in lower case, and the words that each stands for.
    forms: Names,
    spellings: Vec<Vec<u32>>,
}

/// A word of a sentence.
pub struct Token {
    /// Its number and that of its lower-case form, if they were seen.
    pub word: Option<u32>,
    pub form: Option<u32>,
    /// Its tags, each with P(word | tag).
    pub tags: Vec<(u32, f32)>,
}

impl Lexicon {
    /// `tokens` are words with their places in their sentences, and their tags.
    pub fn train<'a>(tokens: impl Iterator<Item = (&'a str, usize, &'a str)>) -> Result<Self> {
        let mut tags = Names::default();
        let mut seen = BTreeMap::<(Text, u32), [u32; 2]>::new();
        for (word, place, tag) in tokens {
            seen.entry((plain(word).into(), tags.add(tag))).or_default()
                [usize::from(place == 0)] += 1;
        }
        let mut words: Vec<(Text, Counts)> = Vec::new();
        for ((word, tag), [inner, first]) in &seen {
            if words.last().is_none_or(|last| last.0 != *word) {
                words.push((word.clone(), Vec::new()));
            }
            if let Some((_, counts)) = words.last_mut() {
                counts.push((*tag, inner + first));
            }
        }
        let blank = vec![0.0; tags.all().len()];
        let mut lexicon = Self {
            tags: tags.all().into(),
            words,
            guesser: Examples::default().learn(Settings::USUAL)?,
            totals: blank.clone(),
            unknown: blank,
            index: OnceLock::new(),
        };
        lexicon.guesser = lexicon.teach_guesser(&seen)?;
        lexicon.add_up()?;
        Ok(lexicon)
    }

    fn teach_guesser(&self, seen: &BTreeMap<(Text, u32), [u32; 2]>) -> Result<Classifier> {
        let mut lessons = Examples::default();
        self.tags.iter().for_each(|tag| _ = lessons.class(tag));
        let rare = self.words.iter().map(|word| total(&word.1)).min().unwrap_or(0).max(RARE);
        for ((word, tag), counts) in seen {
            for (first, &count) in [false, true].into_iter().zip(counts) {
                if count > 0 && total(self.counts(word)) <= rare {
                    let features = spelling::features(self, word, first);
                    (0..count.min(2))
                        .for_each(|_| lessons.add(&features, &self.tags[*tag as usize]));
                }
            }
        }
        lessons.learn(Settings { epochs: 5, max_features: 5000, dropout: 0.2, ..Settings::USUAL })
    }

    /// Unknown words are taken to be as common as words seen once, and to have their tags.
    fn add_up(&mut self) -> Result<()> {
        let mut totals = vec![0.0f64; self.tags.len()];
        let mut unknown = vec![0.01; self.tags.len()];
        for (word, counts) in &self.words {
            interrupt::check()?;
            for (tag, weight) in self.weights(word, false, LEAST) {
                totals[tag as usize] += f64::from(weight);
            }
            if let [(tag, 1)] = counts[..] {
                unknown[tag as usize] += 1.0;
            }
        }
        self.totals = totals.iter().zip(&unknown).map(|(&known, new)| known as f32 + new).collect();
        self.unknown = unknown;
        Ok(())
    }

    pub fn is_sound(&self) -> bool {
        let size = self.tags.len();
        let count = |&(tag, count): &(u32, u32)| (tag as usize) < size && count > 0;
        let weight = |weight: &f32| SOUND_WEIGHTS.contains(weight);
        self.guesser.is_sound()
            && self.guesser.classes().len() == size
            && (self.totals.len(), self.unknown.len()) == (size, size)
            && self.totals.iter().chain(&self.unknown).all(weight)
            && self.words.iter().all(|word| !word.1.is_empty() && word.1.iter().all(count))
    }

    fn index(&self) -> &Index {
        self.index.get_or_init(|| {
            let mut index = Index::default();
            for (id, (word, _)) in (0..).zip(&self.words) {
                index.words.insert(word.clone(), id);
                let form = index.forms.add(&folded(word)) as usize;
                index.spellings.resize(index.forms.all().len(), Vec::new());
                index.spellings[form].push(id);
            }
            index
        })
    }

    pub fn words(&self) -> impl Iterator<Item = &Text> {
        self.words.iter().map(|word| &word.0)
    }

    /// The words in lower case, by number.
    pub fn forms(&self) -> &[Text] {
        self.index().forms.all()
    }

    pub fn word(&self, word: &str) -> Option<u32> {
        self.index().words.get(&*plain(word)).copied()
    }

    pub fn form(&self, word: &str) -> Option<u32> {
        self.index().forms.id(&folded(word))
    }

    pub fn tag(&self, name: &str) -> Option<u32> {
        self.tags.iter().position(|tag| tag == name).map(|tag| tag as u32)
    }

    /// About how often the tag is seen.
    pub fn total(&self, tag: u32) -> f32 {
        self.totals[tag as usize]
    }

    /// P(some word that was not seen | tag).
    pub fn unknown_share(&self, tag: u32) -> f32 {
        self.unknown[tag as usize] / self.totals[tag as usize]
    }

    fn counts(&self, word: &str) -> &[(u32, u32)] {
        self.index().words.get(word).map_or(&[], |&id| &self.words[id as usize].1)
    }

    /// The counts of all words that are `form` in lower case, but for the word `except`.
    fn counts_of_form(&self, form: &str, except: &str) -> impl Iterator<Item = (u32, u32)> {
        let index = self.index();
        let ids = index.forms.id(form).map_or(&[][..], |form| &index.spellings[form as usize]);
        let words = ids.iter().map(|&id| &self.words[id as usize]);
        words.filter(move |word| word.0 != except).flat_map(|word| word.1.iter().copied())
    }

    /// P(tag | word) times the word's count, which for an unknown word is 1.
    fn weights(&self, word: &str, first: bool, least: f32) -> Vec<(u32, f32)> {
        let counts = self.counts(word);
        let mut shares = Vec::with_capacity(self.tags.len() + 16);
        self.guesser.score(&spelling::features(self, word, first), &mut shares);
        softmax(&mut shares);
        let others: Vec<_> = self.counts_of_form(&folded(word), word).collect();
        if !others.is_empty() {
            shares.iter_mut().for_each(|share| *share *= 1.0 - CASE_WEIGHT);
            let scale = CASE_WEIGHT / total(&others) as f32;
            others.iter().for_each(|&(tag, count)| shares[tag as usize] += scale * count as f32);
        }
        let seen = total(counts) as f32;
        shares.iter_mut().for_each(|share| *share *= GUESS_WEIGHT);
        counts.iter().for_each(|&(tag, count)| shares[tag as usize] += count as f32);
        let floor =
            (least * (seen + GUESS_WEIGHT)).min(1.0).min(shares[crate::learn::argmax(&shares)]);
        let scale = seen.max(1.0) / (seen + GUESS_WEIGHT);
        let kept = (0..).zip(shares).filter(|&(_, share)| share >= floor);
        kept.map(|(tag, share)| (tag, share.max(LEAST_SHARE) * scale)).collect()
    }

    /// An unknown word is guessed differently if it is `first` in its sentence. With `wide`, or a
    /// `given` tag that is known, no tag is too unlikely.
    pub fn token(&self, word: &str, first: bool, given: Option<&str>, wide: bool) -> Token {
        let (word, given) = (plain(word), given.filter(|&tag| tag != "_"));
        let own = given.and_then(|tag| self.tag(tag).or_else(|| self.tag(label::category(tag))));
        let universal = (0..)
            .zip(&self.tags)
            .filter(|(_, tag)| given.is_some_and(|upos| tag_may_be(tag, upos)));
        let given: Vec<_> =
            own.map_or_else(|| universal.map(|tag| tag.0).collect(), |own| vec![own]);
        let least = if wide || !given.is_empty() { 0.0 } else { LEAST };
        let mut tags = self.weights(&word, first && self.counts(&word).is_empty(), least);
        tags.retain(|(tag, _)| given.is_empty() || given.contains(tag));
        for (tag, weight) in &mut tags {
            *weight = (*weight / self.totals[*tag as usize]).min(1.0);
        }
        Token { word: self.word(&word), form: self.form(&word), tags }
    }

    pub fn tokens(&self, sentence: &Sentence, wide: bool) -> Vec<Token> {
        let given = |at: usize| Some(sentence.tags.as_ref()?.get(at)?.as_str());
        let words = sentence.words.iter().enumerate();
        words.map(|(at, word)| self.token(word, at == 0, given(at), wide)).collect()
    }
}

fn total(counts: &[(u32, u32)]) -> u32 {
    counts.iter().fold(0, |sum, &(_, count)| sum.saturating_add(count))
}

/// The tree with the tags that its words were given. This changes only those which the model does
/// not know, and for which it has parsed with its own. A universal tag gives way to the model's.
pub fn with_given_tags(tree: Tree, sentence: &Sentence) -> Result<Tree> {
    let Some(tags) = &sentence.tags else { return Ok(tree) };
    tree.edit(NodeId::TOP, |node| match node != NodeId::TOP && tree.is_preterminal(node) {
        true => match tags.get(tree.leaf_rank(tree.first_child(node))) {
            Some(upos) if tag_may_be(tree.text(node), upos) => Edit::Keep,
            Some(tag) if tag != "_" && !tag.is_empty() => Edit::Rename(tag.clone()),
            _ => Edit::Keep,
        },
        false => Edit::Keep,
    })
}
