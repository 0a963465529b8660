//! Infers the treebank's tags where the input has none, from whatever else it has.

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use crate::draft::{Hints, TagSet, Token};
use crate::learn::{Classifier, Examples, Features, Settings, pair, value};
use crate::spelling::suffix;
use crate::store::Section;
use crate::{Result, Text};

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
    features.maybe(near(-2).map(|i| [tokens[i].word_or_tag()]));
    features.maybe(near(1).map(|i| [tokens[i].word, tokens[i].suffix, tokens[i].shape, upos(i)]));
    features.maybe(own.head.map(|i| {
        let before = if i < at { tokens[i].tag } else { 0 };
        [tokens[i].word, pair(upos(i), (i < at).into()), before, tokens[i].shape, relation(i)]
    }));
    let dependents = || own.dependents.iter().copied().take(8);
    features.bag(dependents().map(|i| pair(relation(i), (i < at).into())));
    features
        .bag(dependents().filter(|&i| i < at).map(|i| pair(relation(i), tokens[i].word_or_tag())));
}

impl Tagger {
    /// Tags the tokens whose tag is `_`, from left to right.
    pub fn fill(&self, tokens: &mut [Token], hints: &[Hints], tag_set: &dyn TagSet) {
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
                tokens[at].set_tag(tag, tag_set);
            }
        }
    }
}

#[derive(Default)]
pub struct TaggerTrainer {
    examples: Examples,
    pairs: FxHashSet<(Text, usize)>,
}

impl TaggerTrainer {
    pub fn add(&mut self, tokens: &[Token], hints: &[Hints]) {
        let mut features = Features::default();
        for (at, token) in tokens.iter().enumerate() {
            describe(tokens, hints, at, &mut features);
            self.examples.add(&features, &token.tag_name);
            self.pairs.extend(
                hints[at].upos.map(|upos| (upos.into(), self.examples.class(&token.tag_name))),
            );
        }
    }

    pub fn learn(self) -> Result<Tagger> {
        let classifier = self.examples.learn(Settings {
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
