//! Reduces collapsed and enhanced dependencies to a basic tree.

use std::collections::{BTreeMap, VecDeque};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Group, Tuple, copies};
use crate::error::{listed, quoted};
use crate::lang::en;
use crate::sentence::{DependencyTree, Record, Word, WordNumber, scheme};
use crate::{Error, Result, Text};

/// The words by their number in the tuples, where left-out punctuation leaves gaps.
type Words = BTreeMap<usize, Listed>;

/// A word whose head has such a number.
#[derive(Clone)]
struct Listed {
    form: Text,
    head: usize,
    relation: Text,
}

impl Listed {
    fn new(form: impl Into<Text>, head: usize, relation: &str) -> Self {
        Self { form: form.into(), head, relation: relation.into() }
    }

    fn base_relation(&self) -> &str {
        scheme::base_of(&self.relation)
    }
}

pub(super) fn tree(mut group: Group) -> Result<Record> {
    let given = group.tuples.len();
    copies::remove(&mut group)?;
    let Group { mut tuples, words: forms } = group;
    if let Some(tuple) = tuples.iter().find(|tuple| tuple.dependent.0 == 0) {
        let cause =
            format!("{} has word 0 as its dependent; count words from 1", quoted(&tuple.relation));
        return Err(Error::format(cause));
    }
    resolve_relatives(&mut tuples);
    let mut words: Words = forms
        .into_iter()
        .filter(|(n, _)| *n > 0)
        .map(|(n, form)| (n, Listed::new(form, 0, "root")))
        .collect();
    let used = choose_heads(&tuples, &mut words);
    let size = words.len();
    for number in words.keys().copied().collect::<Vec<_>>() {
        expand(number, &mut words)?;
    }
    restore_possessives(&mut words);
    let numbers = std::iter::once(&0).chain(words.keys()).zip(words.keys());
    let gaps: Vec<_> = numbers.filter(|(a, b)| *a + 1 < **b).map(|(a, _)| a + 1).collect();
    let reduced = used < given || words.len() > size;
    let numbered = WordNumber::enumerate(words.keys()).map(|(number, &listed)| (listed, number));
    let numbers: FxHashMap<_, _> = numbered.chain([(0, WordNumber::ROOT)]).collect();
    let words =
        words.into_values().map(|word| Word::new(word.form, numbers[&word.head], word.relation));
    let mut record = Record::from(DependencyTree::new(words.collect(), "")?);
    if reduced {
        record.meta.notes.push("reduced collapsed or enhanced dependencies to a basic tree".into());
    }
    if !gaps.is_empty() {
        record.meta.notes.push(format!(
            "no tuple has word {}, so it was left out; if it is not punctuation, export basic \
             dependencies",
            listed(gaps.iter().map(usize::to_string))
        ));
    }
    Ok(record)
}

/// Collapsed dependencies drop the ending of a possessor, and leave its number free.
fn restore_possessives(words: &mut Words) {
    let marked: FxHashSet<_> = words
        .values()
        .filter(|word| matches!(&*word.relation, "possessive" | "case"))
        .map(|word| word.head)
        .collect();
    let restored = words.iter().filter_map(|(&number, word)| {
        let relation = match &*word.relation {
            "poss" => "possessive",
            "nmod:poss" => "case",
            _ => return None,
        };
        let is_free = number + 1 < word.head && !words.contains_key(&(number + 1));
        let ending = en::possessive_ending(&word.form)?;
        (is_free && !marked.contains(&number))
            .then(|| (number + 1, Listed::new(ending, number, relation)))
    });
    let restored: Vec<_> = restored.collect();
    words.extend(restored);
}

/// With `ref(man, who)`, the relative clause's arc to `man` belongs to `who`.
fn resolve_relatives(tuples: &mut Vec<Tuple>) {
    let relatives: FxHashMap<_, _> = tuples
        .extract_if(.., |tuple| tuple.relation == "ref")
        .map(|tuple| (tuple.head.0, tuple.dependent))
        .collect();
    let arcs: FxHashSet<_> = tuples.iter().map(|tuple| (tuple.head.0, tuple.dependent.0)).collect();
    for tuple in tuples {
        let (noun, verb) = (tuple.dependent.0, tuple.head.0);
        if let Some(pronoun) = relatives.get(&noun).filter(|_| arcs.contains(&(noun, verb))) {
            tuple.dependent = pronoun.clone();
        }
    }
}

/// Gives each word one head: its conjunct if it has one, or else the one nearest the root.
/// Returns how many tuples that used.
fn choose_heads(tuples: &[Tuple], words: &mut Words) -> usize {
    let is_conjunct = |tuple: &Tuple| tuple.relation.to_ascii_lowercase().starts_with("conj");
    let conjuncts: FxHashSet<_> =
        tuples.iter().filter(|t| is_conjunct(t)).map(|t| t.dependent.0).collect();
    let basic = tuples.iter().filter(|t| is_conjunct(t) || !conjuncts.contains(&t.dependent.0));
    let mut below = FxHashMap::<usize, Vec<&Tuple>>::default();
    basic.clone().for_each(|tuple| below.entry(tuple.head.0).or_default().push(tuple));
    let dependents: FxHashSet<_> = tuples.iter().map(|tuple| tuple.dependent.0).collect();
    let tops = words.keys().copied().filter(|number| !dependents.contains(number));
    let mut queue: VecDeque<_> = std::iter::once(0).chain(tops).collect();
    let mut chosen = FxHashMap::default();
    while let Some(head) = queue.pop_front() {
        for &tuple in below.get(&head).into_iter().flatten() {
            chosen.entry(tuple.dependent.0).or_insert_with(|| {
                queue.push_back(tuple.dependent.0);
                tuple
            });
        }
    }
    // What the root does not reach lies on a cycle, which the tree's own check will name.
    for tuple in basic {
        chosen.entry(tuple.dependent.0).or_insert(tuple);
    }
    for (number, word) in words {
        if let Some(tuple) = chosen.get(number) {
            (word.head, word.relation) = (tuple.head.0, tuple.relation.clone());
        }
    }
    chosen.len()
}

/// Puts back the word that was folded into a relation such as `prep_of` or `conj_and`.
fn expand(number: usize, words: &mut Words) -> Result<()> {
    let Listed { head, relation, .. } = words[&number].clone();
    let lower = relation.to_ascii_lowercase();
    if let Some((base, marker)) = lower.split_once(':') {
        // Enhanced UD names the case word or conjunction, which is still in the sentence.
        let first = marker.split('_').next().unwrap_or(marker);
        let nearby = words.range(number.saturating_sub(100)..number + 10);
        let named = nearby.into_iter().any(|(_, word)| {
            matches!(word.base_relation(), "case" | "mark" | "cc")
                && word.form.eq_ignore_ascii_case(first)
        });
        if named || marker == "xsubj" {
            words.entry(number).and_modify(|word| word.relation = base.into());
        }
        return Ok(());
    }
    let has_object = |word: &Listed| word.head == number && word.relation == "pobj";
    let (base, folded) = match lower.split_once('_') {
        Some(parts @ ("prep" | "prepc" | "conj", _)) => parts,
        _ if lower == "agent" && !words.values().any(has_object) => ("prep", "by"),
        _ => return Ok(()),
    };
    let folded: Vec<_> = folded.split('_').collect();
    // The folded words stood just before the dependent's phrase.
    let mut start = number;
    while let Some((&first, _)) = words.range(..start).find(|(_, word)| word.head == start) {
        start = first;
    }
    let places = start.saturating_sub(folded.len()).max(1)..start;
    let fits = places.len() == folded.len() && places.clone().all(|at| !words.contains_key(&at));
    let (marker, inner) = (start - 1, if base == "prepc" { "pcomp" } else { "pobj" });
    let later_conjunct =
        |(_, word): (_, &Listed)| word.head == head && word.relation.starts_with("conj");
    if base == "conj" {
        words.entry(number).and_modify(|word| word.relation = "conj".into());
        // Only the last of `a, b and c` has the conjunction before it.
        if !fits || words.range(number + 1..).any(later_conjunct) {
            return Ok(());
        }
    } else if fits {
        words.entry(number).and_modify(|word| (word.head, word.relation) = (marker, inner.into()));
    } else {
        return Err(Error::format(format!(
            "these are collapsed dependencies, and there is no gap before word {number} for the \
             word in {}; export basic dependencies",
            quoted(&relation)
        )));
    }
    for (place, form) in places.zip(folded) {
        let word = match (place == marker, base) {
            (false, _) => Listed::new(form, marker, "mwe"),
            (true, "conj") => Listed::new(form, head, "cc"),
            (true, _) => Listed::new(form, head, "prep"),
        };
        if form.is_empty() {
            return Err(Error::format(format!("the relation {} names no word", quoted(&relation))));
        }
        words.insert(place, word);
    }
    Ok(())
}
