//! A user's list of terms, each of which is kept as one phrase wherever it occurs.

use rustc_hash::FxHashMap;

use crate::Text;
use crate::segment::{Segmenter, one_sentence};
use crate::sentence::{Bracket, Sentence};
use crate::spelling::{folded, plain};

/// Each term's words, by its first one in lower case, and the longest first.
#[derive(Default)]
pub struct Terms(FxHashMap<Text, Vec<Vec<Text>>>);

impl Terms {
    /// A term is split into words as the text around it will be.
    pub fn new<'a>(terms: impl Iterator<Item = &'a str>, segmenter: &dyn Segmenter) -> Self {
        let mut all = FxHashMap::<_, Vec<_>>::default();
        for term in terms {
            let words = one_sentence(segmenter, term).sentence_to_parse().words;
            // One word is one part of a tree already.
            if let [first, _, ..] = &words[..] {
                all.entry(folded(first)).or_default().push(words);
            }
        }
        all.values_mut().for_each(|own| own.sort_by_key(|term| std::cmp::Reverse(term.len())));
        Self(all)
    }

    /// Case counts, as it tells a name from ordinary words, but a sentence may give its first word
    /// a capital. Of two occurrences that overlap, the earlier is kept.
    pub fn mark(&self, sentence: &mut Sentence) {
        let (words, brackets) = (&sentence.words, &mut sentence.constraints.brackets);
        for start in (0..words.len()).filter(|_| !self.0.is_empty()) {
            for term in self.0.get(&folded(&words[start])).into_iter().flatten() {
                let place = start..start + term.len();
                let is_same = |(at, own): (usize, &Text)| {
                    plain(own) == plain(&words[at]) || (at == 0 && *own == folded(&words[0]))
                };
                let occurs = place.end <= words.len() && place.clone().zip(term).all(is_same);
                if occurs && !brackets.iter().any(|own| own.words == place || own.crosses(&place)) {
                    brackets.push(Bracket { words: place, label: None });
                }
            }
        }
    }
}
