//! Infers the treebank's tags where the input has none, from whatever else it has.

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::token::Token;
use crate::learn::{Classifier, Examples, Features, Settings, Value, pair, value};
use crate::sentence::{Word, label};
use crate::spelling::suffix;
use crate::store::Section;
use crate::{Result, Text};

/// What is known about a word besides its form. Any of it may be missing.
#[derive(Clone, Default)]
pub struct Hints<'a> {
    pub upos: Option<&'a str>,
    pub features: Option<&'a str>,
    /// The label of the phrase above it: with whether the word ends it, and with the next label up.
    pub phrase: Option<[Value; 2]>,
    pub relation: Option<&'a str>,
    /// Counts from 0.
    pub head: Option<usize>,
    pub dependents: Vec<usize>,
}

impl<'a> Hints<'a> {
    pub fn of_arcs(words: &'a [Word]) -> Vec<Self> {
        let hints = words.iter().map(|word| Self {
            upos: Some(&*word.upos).filter(|tag| label::UNIVERSAL_TAGS.contains(tag)),
            features: Some(&*word.features).filter(|features| *features != "_"),
            relation: Some(if word.head == 0 { "root" } else { &word.relation }),
            head: word.head.checked_sub(1),
            ..Self::default()
        });
        let mut hints: Vec<_> = hints.collect();
        for (index, word) in words.iter().enumerate().filter(|(_, word)| word.head > 0) {
            hints[word.head - 1].dependents.push(index);
        }
        hints
    }
}

#[derive(Serialize, Deserialize)]
pub struct Tagger {
    classifier: Classifier,
    /// The tags that were seen with each universal tag.
    by_upos: FxHashMap<Text, Vec<usize>>,
}

impl Section for Tagger {
    const NAME: &'static str = "converter.tagger";
    const VERSION: u32 = 1;

    fn is_sound(&self) -> bool {
        let mut listed = self.by_upos.values().flatten();
        self.classifier.is_sound() && listed.all(|&tag| tag < self.classifier.classes().len())
    }
}

fn describe(tokens: &[Token], hints: &[Hints], at: usize, features: &mut Features) {
    let (token, own) = (&tokens[at], &hints[at]);
    let near = |offset: isize| at.checked_add_signed(offset).filter(|&other| other < tokens.len());
    let upos = |index: usize| hints[index].upos.map_or(0, value);
    let relation = |index: usize| hints[index].relation.map_or(0, value);
    features.clear();
    features.add([
        token.word,
        token.suffix,
        token.class,
        pair(token.shape, (at == 0).into()),
        upos(at),
    ]);
    features.add([1, 2, 4].map(|length| value(suffix(&token.folded, length))));
    features.maybe(own.phrase);
    features.add([relation(at)]);
    features.bag(own.features.into_iter().flat_map(|all| all.split('|')).take(12).map(value));
    features.maybe(near(-1).map(|i| [tokens[i].word, tokens[i].tag, tokens[i].class]));
    features.maybe(near(-2).map(|i| [tokens[i].gist()]));
    features.maybe(near(1).map(|i| [tokens[i].word, tokens[i].suffix, tokens[i].shape, upos(i)]));
    features.maybe(own.head.map(|i| {
        let before = if i < at { tokens[i].tag } else { 0 };
        [tokens[i].word, pair(upos(i), (i < at).into()), before, tokens[i].shape, relation(i)]
    }));
    let dependents = || own.dependents.iter().copied().take(8);
    features.bag(dependents().map(|i| pair(relation(i), (i < at).into())));
    features.bag(dependents().filter(|&i| i < at).map(|i| pair(relation(i), tokens[i].gist())));
}

impl Tagger {
    /// Tags the tokens whose tag is `_`, from left to right.
    pub fn fill(&self, tokens: &mut [Token], hints: &[Hints]) {
        let mut features = Features::default();
        for at in 0..tokens.len() {
            if tokens[at].tag_name == "_" {
                describe(tokens, hints, at, &mut features);
                let allowed = hints[at].upos.and_then(|upos| self.by_upos.get(upos));
                let tag =
                    match allowed.and_then(|tags| self.classifier.choose_among(&features, tags)) {
                        Some(class) => &self.classifier.classes()[class],
                        None => self.classifier.choose(&features),
                    };
                tokens[at].set_tag(tag);
            }
        }
    }
}

#[derive(Default)]
pub struct TaggerLessons {
    lessons: Examples,
    pairs: FxHashSet<(Text, usize)>,
}

impl TaggerLessons {
    pub fn add(&mut self, tokens: &[Token], hints: &[Hints]) {
        let mut features = Features::default();
        for (at, token) in tokens.iter().enumerate() {
            describe(tokens, hints, at, &mut features);
            self.lessons.add(&features, &token.tag_name);
            self.pairs.extend(
                hints[at].upos.map(|upos| (upos.into(), self.lessons.class(&token.tag_name))),
            );
        }
    }

    pub fn learn(self) -> Result<Tagger> {
        let classifier = self.lessons.learn(Settings {
            epochs: 4,
            max_features: 14_000,
            dropout: 0.1,
            ..Settings::USUAL
        })?;
        Ok(Tagger { classifier, by_upos: grouped(self.pairs) })
    }
}

/// Pairs, as each key with its sorted values.
pub fn grouped(pairs: impl IntoIterator<Item = (Text, usize)>) -> FxHashMap<Text, Vec<usize>> {
    let mut pairs: Vec<_> = pairs.into_iter().collect();
    pairs.sort_unstable();
    let groups = pairs.chunk_by(|a, b| a.0 == b.0);
    groups.map(|group| (group[0].0.clone(), group.iter().map(|pair| pair.1).collect())).collect()
}
