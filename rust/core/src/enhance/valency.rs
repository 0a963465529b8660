//! How often each verb has an object, which tells where a relative clause lacks one.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::syntax::Syntax;
use crate::learn::{Value, pair};
use crate::sentence::{DependencyTree, WordNumber};

/// For the hash of a verb and of whether it has an open complement, the share of its uses that
/// have an object, in fifths. It is in the order of the hashes.
#[derive(Serialize, Deserialize)]
pub struct Valency(Vec<(Value, u8)>);

fn key(syntax: &Syntax, verb: WordNumber, name: Value) -> Value {
    pair(name, Value::from(syntax.has(verb, &["xcomp"])))
}

impl Valency {
    pub fn learn(treebank: &[&DependencyTree]) -> Self {
        let mut counts = BTreeMap::<Value, (usize, usize)>::new();
        for arcs in treebank {
            let syntax = Syntax::new(arcs);
            for verb in
                WordNumber::all(syntax.size()).filter(|&word| syntax.word(word).upos == "VERB")
            {
                let has_object = syntax.has(verb, &["obj", "iobj"]) || syntax.is_passive(verb);
                // Forms count too, for arcs that have no lemmas.
                let (lemma, form) = (syntax.lemma(verb), syntax.form(verb));
                for name in [lemma].into_iter().chain((form != lemma).then_some(form)) {
                    let count = counts.entry(key(&syntax, verb, name)).or_default();
                    *count = (count.0 + usize::from(has_object), count.1 + 1);
                }
            }
        }
        let frequent = counts.into_iter().filter(|(_, (_, uses))| *uses > 2);
        Self(frequent.map(|(key, (with, uses))| (key, (5 * with / (uses + 1)) as u8)).collect())
    }

    /// From 0 for an intransitive verb to 4. A word that is too rare, or no verb, has 5.
    pub fn of(&self, syntax: &Syntax, word: WordNumber) -> Value {
        let found =
            self.0.binary_search_by_key(&key(syntax, word, syntax.lemma(word)), |row| row.0);
        found.map_or(5, |at| self.0[at].1.into())
    }
}
