//! Puts case markers and conjunctions into labels, as in `obl:because_of` and `conj:and`.
//!
//! A language has a closed list of such labels. It is learned, with how each marker is spelled in
//! them, so a word that no treebank has used as a marker leaves its relation plain.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::syntax::{MOST, Syntax};
use crate::Text;
use crate::lang::en::words::is_relative_adverb;
use crate::learn::{Value, pair, value};
use crate::sentence::{DependencyTree, GraphId, Word, WordNumber};
use crate::spelling::folded;

/// For the hash of a relation and its markers, the subtype that they usually give, which may be
/// empty. It is in the order of the hashes.
#[derive(Serialize, Deserialize)]
pub struct Labels(Vec<(Value, Text)>);

/// The words that mark this one, if it had this relation.
fn markers(syntax: &Syntax, word: WordNumber, relation: &str) -> Vec<WordNumber> {
    match relation {
        "nmod" | "obl" => syntax.with(word, &["case", "mark"]).collect(),
        "acl" | "advcl" => {
            let marks = |&at: &WordNumber| {
                syntax.base(at) != "advmod"
                    || at < word && is_relative_adverb(&folded(&syntax.word(at).form))
            };
            syntax.with(word, &["case", "mark", "advmod"]).filter(marks).collect()
        }
        "conj" => {
            // In "a, b and c", b has the conjunction of c.
            let sisters = syntax.dependents(syntax.head(word));
            let later = sisters[sisters.partition_point(|&at| at < word)..].iter().take(MOST);
            let conjunction =
                |at| syntax.with(at, &["cc"]).find(|&cc| syntax.word(cc).relation == "cc");
            let mut conjuncts = later.filter(|&&at| syntax.base(at) == "conj");
            conjuncts.find_map(|&at| conjunction(at)).into_iter().collect()
        }
        _ => Vec::new(),
    }
}

fn key(syntax: &Syntax, relation: &str, markers: &[WordNumber], by: fn(&Word) -> &Text) -> Value {
    let parts = |&at: &WordNumber| std::iter::once(at).chain(syntax.with(at, &["fixed"]));
    let spelled = markers.iter().flat_map(parts).map(|at| value(&folded(by(syntax.word(at)))));
    spelled.fold(value(relation), pair)
}

impl Labels {
    pub fn learn(treebank: &[&DependencyTree]) -> Self {
        let mut counts = BTreeMap::<Value, FxHashMap<&str, usize>>::new();
        for arcs in treebank {
            let syntax = Syntax::new(arcs);
            for (at, word) in WordNumber::enumerate(arcs.words()) {
                let markers = markers(&syntax, at, &word.relation);
                let own =
                    word.enhanced.arcs().iter().find(|arc| arc.head == GraphId::word(word.head));
                let subtype = own.and_then(|arc| arc.relation.strip_prefix(&*word.relation));
                if let Some(subtype) = subtype.filter(|_| !markers.is_empty()) {
                    let key = key(&syntax, &word.relation, &markers, |word| &word.form);
                    *counts.entry(key).or_default().entry(subtype).or_default() += 1;
                }
            }
        }
        let usual = |(key, counts): (Value, FxHashMap<&str, usize>)| {
            Some((
                key,
                counts.into_iter().max_by_key(|&(subtype, count)| (count, subtype))?.0.into(),
            ))
        };
        Self(counts.into_iter().filter_map(usual).collect())
    }

    /// The label of the word under this relation, if it has markers of its own.
    pub fn marked(&self, syntax: &Syntax, word: WordNumber, relation: &str) -> Option<Text> {
        let markers = markers(syntax, word, relation);
        let (first, last) = (*markers.first()?, *markers.last()?);
        let find = |relation, markers: &[WordNumber], by| {
            let found =
                self.0.binary_search_by_key(&key(syntax, relation, markers, by), |row| row.0);
            found.ok().map(|at| &*self.0[at].1)
        };
        let alike = match relation {
            "nmod" => "obl",
            "obl" => "nmod",
            other => other,
        };
        let subtype = find(relation, &markers, |word| &word.form)
            .or_else(|| find(relation, &markers, |word| &word.lemma))
            .or_else(|| find(relation, &[last], |word| &word.form))
            .or_else(|| find(relation, &[first], |word| &word.form))
            .or_else(|| {
                // Only a plain preposition is known to serve under both.
                let plain =
                    |subtype: &&str| subtype.get(1..) == Some(&folded(&syntax.word(last).form));
                find(alike, &[last], |word| &word.form).filter(plain)
            });
        Some(Text::from(relation) + subtype.unwrap_or(""))
    }

    /// The label of the word under this relation.
    pub fn of(&self, syntax: &Syntax, word: WordNumber, relation: &str) -> Text {
        self.marked(syntax, word, relation).unwrap_or_else(|| relation.into())
    }
}
