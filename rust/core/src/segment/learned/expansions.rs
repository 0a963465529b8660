//! Gives each multiword token its words: French *au* is *à le*, and *des* is *de les* or an article.

use std::collections::BTreeMap;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{Decider, Decisions, Token, Written};
use crate::learn::{Features, Tally, Value, pair, value};
use crate::spelling::{Shape, folded, shape, suffix};
use crate::{Result, Text};

const MAX_FEATURES: usize = 3000;

#[derive(Serialize, Deserialize)]
pub struct Expansions {
    /// Each token that the treebank splits, with its usual words. All are in lower case.
    words: BTreeMap<Text, Vec<Text>>,
    /// Whether such a token is split where it stands.
    pub decider: Decider,
}

fn describe(forms: &[&str], at: usize, features: &mut Features) {
    let own = value(&folded(forms[at]));
    features.clear();
    features.add([own]);
    for offset in [-3, -2, -1, 1, 2] {
        let other = at.checked_add_signed(offset).and_then(|other| forms.get(other));
        features.maybe(other.map(|form| {
            let word = folded(form);
            let [whole, end, last] = [&*word, suffix(&word, 3), suffix(&word, 2)].map(value);
            [whole, pair(own, whole), pair(own, end), pair(own, last), shape(form) as Value]
        }));
    }
}

/// The words in the case of their token.
fn cased_like(token: &str, words: &[Text]) -> Vec<Text> {
    let cased = |(at, word): (usize, &Text)| match shape(token) {
        Shape::Upper => word.to_uppercase(),
        Shape::Capitalized if at == 0 => {
            let (first, rest) = word.split_at(word.ceil_char_boundary(1));
            [&first.to_uppercase(), rest].concat().into()
        }
        _ => word.clone(),
    };
    words.iter().enumerate().map(cased).collect()
}

impl Expansions {
    pub fn is_sound(&self) -> bool {
        self.words.values().flatten().all(|word| !word.is_empty())
    }

    /// The tokens are those of one sentence.
    pub fn of(&self, text: &str, tokens: &[Range<usize>]) -> Vec<Token> {
        let forms: Vec<_> = tokens.iter().map(|token| &text[token.clone()]).collect();
        let mut features = Features::default();
        let token = |(at, bytes): (usize, &Range<usize>)| {
            let words = self.words.get(&folded(forms[at])).filter(|_| {
                describe(&forms, at, &mut features);
                self.decider.says_yes(&features)
            });
            let words = words.map_or(Vec::new(), |words| cased_like(forms[at], words));
            Token { bytes: bytes.clone(), words }
        };
        tokens.iter().enumerate().map(token).collect()
    }

    pub(super) fn train(sentences: &[Written]) -> Result<Self> {
        let mut seen = BTreeMap::<Text, Tally>::new();
        for (form, token) in sentences.iter().flat_map(|each| each.forms().zip(&each.tokens)) {
            if !token.words.is_empty() {
                seen.entry(folded(form)).or_default().add(&token.words.join("\t").to_lowercase());
            }
        }
        let (mut decisions, mut features) = (Decisions::default(), Features::default());
        for sentence in sentences {
            let forms: Vec<_> = sentence.forms().collect();
            for at in (0..forms.len()).filter(|&at| seen.contains_key(&folded(forms[at]))) {
                describe(&forms, at, &mut features);
                decisions.add(&features, !sentence.tokens[at].words.is_empty());
            }
        }
        let usual = |tally: &Tally| Some(tally.commonest()?.split('\t').map(Text::from).collect());
        let words = seen.iter().filter_map(|(form, tally)| Some((form.clone(), usual(tally)?)));
        Ok(Self { words: words.collect(), decider: decisions.learn(MAX_FEATURES)? })
    }
}
