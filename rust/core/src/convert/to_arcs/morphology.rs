//! Universal tags, features and lemmas, from a word's tag and its place in the dependency tree.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::super::tagger::grouped;
use crate::draft::{DraftArcs, Token};
use crate::lang::lemma::{apply, edit_of};
use crate::learn::{
    Classifier, Examples, Features, Memo, RuleCounts, Rules, Settings, Value, pair, value,
};
use crate::sentence::Word;
use crate::spelling::{split_at_byte, suffix};
use crate::{Result, Text};

/// A classifier whose answers are limited to those that were seen with the word's tag.
#[derive(Serialize, Deserialize)]
struct ByTag {
    classifier: Classifier,
    classes: FxHashMap<Text, Vec<usize>>,
}

impl ByTag {
    fn is_sound(&self) -> bool {
        let mut listed = self.classes.values().flatten();
        self.classifier.is_sound() && listed.all(|&class| class < self.classifier.classes().len())
    }

    fn candidates(&self, tag: &str) -> &[usize] {
        self.classes.get(tag).map_or(&[], Vec::as_slice)
    }
}

#[derive(Serialize, Deserialize)]
pub struct Morphology {
    /// A class is a universal tag, a space and the features.
    bundles: ByTag,
    /// A class is an edit: see [`crate::lang::lemma`].
    edits: ByTag,
    /// The edits that the classifier gets wrong, by the hash of the word, its shape and its tag.
    exceptions: FxHashMap<Value, Text>,
    #[serde(skip)]
    recent_edits: Memo,
    #[serde(skip)]
    derived: OnceLock<Derived>,
}

/// What `bundles` holds, in the form that each word needs.
struct Derived {
    /// Each class's universal tag and features.
    parts: Vec<(Text, Text)>,
    /// The classes of each tag, by its hash.
    usual: FxHashMap<Value, Vec<usize>>,
}

fn describe(arcs: &DraftArcs, at: usize, features: &mut Features) {
    let tokens = &arcs.phrases.tokens;
    let (own, head, relation) =
        (&tokens[at], arcs.heads[at], |other: usize| arcs.relation_values[other]);
    features.clear();
    features.add([
        pair(own.word, own.tag),
        own.tag,
        own.suffix,
        own.shape,
        own.class,
        relation(at),
    ]);
    features.add([
        pair(own.word_or_tag(), relation(at)),
        arcs.phrases.units[arcs.top(at).parent].label,
    ]);
    features.maybe(head.map(|head| [tokens[head].tag, relation(head)]));
    features.add([tokens.get(at + 1).map_or(0, Token::word_or_tag)]);
    features.bag(arcs.some_dependents(at).map(relation));
    // A verb agrees with its subject, which may be that of its head.
    let verbal = own.traits.is_verb;
    let clause = [Some(at), head].into_iter().flatten().filter(|_| verbal);
    let mut subjects = clause.flat_map(|verb| arcs.some_dependents(verb)).filter(|&other| {
        arcs.relations[other].as_bytes().array_windows().any(|part| part == b"subj")
    });
    features.maybe(subjects.next().map(|subject| {
        let (token, joined) = (&tokens[subject], arcs.has_dependent(subject, "conj"));
        [pair(token.tag, joined.into()), if token.traits.is_noun { 0 } else { token.word }]
    }));
    features.bag(
        arcs.some_dependents(at)
            .filter(|&other| verbal && tokens[other].traits.is_closed)
            .map(|other| tokens[other].word),
    );
}

/// What usually settles a word's universal tag and features.
fn context(arcs: &DraftArcs, at: usize) -> Value {
    let own = &arcs.phrases.tokens[at];
    [own.tag, own.shape, arcs.relation_values[at]].into_iter().fold(own.word, pair)
}

fn describe_ending(token: &Token, features: &mut Features) {
    features.clear();
    features.add([token.tag, pair(token.shape, token.tag)]);
    features.add([1, 2, 3, 4, 5, 6].map(|length| value(suffix(&token.folded, length))));
    let sounds = token
        .folded
        .chars()
        .rev()
        .take(7)
        .map(|c| Value::from(matches!(c, 'a' | 'e' | 'i' | 'o' | 'u')));
    features.add([sounds.fold(0, pair), token.folded.len().min(9) as Value]);
}

fn key(token: &Token) -> Value {
    pair(pair(token.spelled, token.shape), token.tag)
}

impl Morphology {
    pub fn is_sound(&self, rules: &Rules) -> bool {
        self.bundles.is_sound()
            && self.edits.is_sound()
            && rules.is_sound(self.bundles.classifier.classes().len())
    }

    fn derived(&self) -> &Derived {
        self.derived.get_or_init(|| {
            let parts = self.bundles.classifier.classes().iter().map(|class| {
                let (upos, features) = split_at_byte(class, b' ').unwrap_or(("_", "_"));
                (upos.into(), features.into())
            });
            let usual = self.bundles.classes.iter().map(|(tag, all)| (value(tag), all.clone()));
            Derived { parts: parts.collect(), usual: usual.collect() }
        })
    }

    /// Sets the word's universal tag, features and lemma. `fits` says which universal tags its
    /// relation allows.
    pub fn fill(
        &self,
        rules: &Rules,
        arcs: &DraftArcs,
        at: usize,
        word: &mut Word,
        fits: &dyn Fn(&str) -> bool,
        features: &mut Features,
    ) {
        let token = &arcs.phrases.tokens[at];
        if let Some(later) = arcs.phrases.tokens.get(at + 1) {
            self.recent_edits.expect(key(later));
        }
        let bundles = &self.bundles.classifier;
        let Derived { parts, usual } = self.derived();
        let usual = usual.get(&token.tag).map_or(&[][..], Vec::as_slice);
        let mut class = match usual {
            [only] => Some(*only),
            _ => rules.class(context(arcs, at)).or_else(|| {
                describe(arcs, at, features);
                bundles.choose_among(features, usual)
            }),
        };
        if class.is_none_or(|class| !fits(&parts[class].0)) {
            describe(arcs, at, features);
            let fitting = |classes: &mut dyn Iterator<Item = usize>| {
                classes.filter(|&c| fits(&parts[c].0)).collect::<Vec<_>>()
            };
            class = bundles.choose_among(features, &fitting(&mut usual.iter().copied())).or_else(
                || bundles.choose_among(features, &fitting(&mut (0..bundles.classes().len()))),
            );
        }
        (word.upos, word.features) =
            class.map_or((Word::UNKNOWN, Word::UNKNOWN), |class| parts[class].clone());
        if let Some(edit) = self.edit(token, features) {
            word.lemma = apply(edit, &word.form, &token.folded);
        }
    }

    fn edit(&self, token: &Token, features: &mut Features) -> Option<&Text> {
        let (key, edits) = (key(token), self.edits.classifier.classes());
        // The class after the last stands for an exception.
        let class = self.recent_edits.class(key, || {
            if self.exceptions.contains_key(&key) {
                return Some(edits.len());
            }
            describe_ending(token, features);
            self.edits.classifier.choose_among(features, self.edits.candidates(&token.tag_name))
        })?;
        edits.get(class).or_else(|| self.exceptions.get(&key))
    }
}

#[derive(Default)]
pub struct MorphologyTrainer {
    bundles: Examples,
    pub rules: RuleCounts,
    bundle_counts: FxHashMap<(Text, usize), usize>,
    /// For each kind of word, how often it had each edit.
    edits: BTreeMap<Value, (Token, BTreeMap<Text, usize>)>,
    /// The kinds of word that a lexicon lists, and all of its lemmas.
    listed: FxHashSet<Value>,
    lemmas: FxHashSet<Text>,
}

impl MorphologyTrainer {
    pub fn add(&mut self, arcs: &DraftArcs, at: usize, word: &Word, features: &mut Features) {
        // What a writer meant by a slip or an abbreviation cannot be learned from its spelling.
        let accidental = |feature: &&str| {
            ["Typo=", "Style=", "ExtPos=", "Foreign="].iter().any(|name| feature.starts_with(name))
        };
        let kept: Vec<_> =
            word.features.split('|').filter(|feature| !accidental(feature)).collect();
        let bundle =
            format!("{} {}", word.upos, if kept.is_empty() { "_".into() } else { kept.join("|") });
        let token = &arcs.phrases.tokens[at];
        describe(arcs, at, features);
        self.bundles.add(features, &bundle);
        let class = self.bundles.class(&bundle);
        self.rules.add(context(arcs, at), class);
        *self.bundle_counts.entry((token.tag_name.clone(), class)).or_default() += 1;
        if word.lemma != "_" && !word.features.contains("Typo=") {
            let (_, counts) =
                self.edits.entry(key(token)).or_insert_with(|| (token.clone(), BTreeMap::new()));
            *counts.entry(edit_of(&word.form, &word.lemma)).or_default() += 1;
        }
    }

    /// A lexicon's entry outweighs a corpus's slip or two, but not what the corpus usually has.
    pub fn add_lemma(&mut self, token: Token, form: &str, lemma: &str) {
        const WEIGHT: usize = 2;
        self.listed.insert(key(&token));
        self.lemmas.insert(lemma.to_lowercase().into());
        let (_, counts) = self.edits.entry(key(&token)).or_insert_with(|| (token, BTreeMap::new()));
        *counts.entry(edit_of(form, lemma)).or_default() += WEIGHT;
    }

    /// A corpus's lemma that is no word at all loses to the lexicon, however often the corpus has it.
    fn drop_non_words(&mut self) {
        for (_, (token, counts)) in
            self.edits.iter_mut().filter(|(key, _)| self.listed.contains(key))
        {
            counts.retain(|edit, _| {
                let lemma = apply(edit, &token.folded, &token.folded).to_lowercase();
                lemma == token.folded || self.lemmas.contains(lemma.as_str())
            });
        }
    }

    pub fn learn(mut self) -> Result<Morphology> {
        self.drop_non_words();
        let commonest = |counts: &BTreeMap<Text, usize>| {
            counts.iter().max_by_key(|(_, count)| **count).map(|(edit, _)| edit.clone())
        };
        let kinds: Vec<_> = self
            .edits
            .values()
            .filter_map(|(token, counts)| Some((token, commonest(counts)?)))
            .collect();
        let mut counts = FxHashMap::<_, usize>::default();
        kinds.iter().for_each(|(token, edit)| {
            *counts.entry((token.tag_name.clone(), edit.clone())).or_default() += 1
        });
        let regular = usual(counts, 500);
        let (mut examples, mut features, mut seen) =
            (Examples::default(), Features::default(), FxHashSet::default());
        for (token, edit) in kinds
            .iter()
            .filter(|(token, edit)| regular.contains(&(token.tag_name.clone(), edit.clone())))
        {
            describe_ending(token, &mut features);
            examples.add(&features, edit);
            seen.insert((token.tag_name.clone(), examples.class(edit)));
        }
        let small =
            |max_features| Settings { epochs: 4, max_features, dropout: 0.1, ..Settings::USUAL };
        let mut morphology = Morphology {
            bundles: ByTag {
                classifier: self.bundles.learn(small(6000))?,
                classes: grouped(usual(self.bundle_counts, 2000)),
            },
            edits: ByTag { classifier: examples.learn(small(3000))?, classes: grouped(seen) },
            exceptions: FxHashMap::default(),
            recent_edits: Memo::default(),
            derived: OnceLock::new(),
        };
        let missed = kinds
            .into_iter()
            .filter(|(token, edit)| morphology.edit(token, &mut features) != Some(edit));
        morphology.exceptions = missed.map(|(token, edit)| (key(token), edit)).collect();
        morphology.recent_edits = Memo::default();
        Ok(morphology)
    }
}

/// The answers that each tag has more than once in `rarity` times.
fn usual<T: std::hash::Hash + Eq>(
    counts: FxHashMap<(Text, T), usize>,
    rarity: usize,
) -> FxHashSet<(Text, T)> {
    let mut totals = FxHashMap::<Text, usize>::default();
    counts.iter().for_each(|((tag, _), count)| *totals.entry(tag.clone()).or_default() += count);
    counts
        .into_iter()
        .filter(|((tag, _), count)| count * rarity > totals[tag])
        .map(|(pair, _)| pair)
        .collect()
}
