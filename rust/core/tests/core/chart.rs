//! The chart against brute force, on small random grammars.

use std::collections::HashMap;

use treebridge::chart::forest::{ForestGrammar, PackedForest};
use treebridge::chart::kbest::Parses;
use treebridge::chart::semiring::{Count, Semiring, Total};
use treebridge::chart::table::{Leaves, Weights, value};
use treebridge::grammar::text::read;
use treebridge::grammar::{Binarized, Grammar, Item, SymbolId};
use treebridge::parse::Parse;
use treebridge::sentence::{NodeId, Step, Tree};
use treebridge::{Result, Text};

/// The `k` best different trees.
pub fn kbest(grammar: &Binarized, leaves: &Leaves, words: &[Text], k: usize) -> Result<Vec<Parse>> {
    Parses::new(PackedForest::new(&ForestGrammar::new(grammar)?, leaves)?, words, true)
        .take(k)
        .collect()
}

/// A proper grammar over `a` and `b`. Only a `wild` one has empty rules and unary cycles.
pub fn random_grammar(seed: u64, wild: bool) -> Grammar {
    let mut random = fastrand::Rng::with_seed(seed);
    let names = ["S", "A", "B"];
    let mut text = String::new();
    for (at, parent) in names.iter().enumerate() {
        let mut sides = vec![vec![["'a'", "'b'"][random.usize(..2)]]];
        for _ in 0..random.usize(1..5) {
            let length = [0, 1, 1, 2, 2, 2, 3][random.usize(usize::from(!wild)..7)];
            let from = if length == 1 && !wild { at + 1 } else { 0 };
            let items = ["S", "A", "B", "'a'", "'b'"];
            sides.push((0..length).map(|_| items[random.usize(from..5)]).collect());
        }
        sides.sort();
        sides.dedup();
        let weights: Vec<_> = sides.iter().map(|_| random.u32(1..10)).collect();
        for (side, weight) in sides.iter().zip(&weights) {
            text += &format!(
                "{parent} -> {} [{weight}/{}]\n",
                side.join(" "),
                weights.iter().sum::<u32>()
            );
        }
    }
    read(&text).unwrap().0
}

pub fn sentences(longest: usize) -> impl Iterator<Item = Vec<Text>> {
    let sentence =
        |length, bits: usize| (0..length).map(|at| ["a", "b"][bits >> at & 1].into()).collect();
    (0..=longest).flat_map(move |length| (0..1 << length).map(move |bits| sentence(length, bits)))
}

pub fn leaves(grammar: &Grammar, rules: &Binarized, words: &[Text]) -> Vec<Vec<(SymbolId, f64)>> {
    let symbols = |word: &Text| Some(rules.lexicon[grammar.words.id(word)? as usize].clone());
    words.iter().map(|word| symbols(word).unwrap_or_default()).collect()
}

pub fn brackets(tree: &Tree) -> String {
    let pieces = tree.walk(NodeId::TOP).map(|step| match step {
        Step::Open(node) => format!(" ({}", tree.text(node)),
        Step::Leaf(node) => format!(" {}", tree.text(node)),
        Step::Close(_) => ")".into(),
    });
    pieces.collect()
}

pub fn close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-6 * a.abs().max(b.abs())
}

/// Every way in which the items derive the words with a probability above `floor`.
fn derive(grammar: &Grammar, items: &[Item], words: &[Text], floor: f64) -> Vec<(String, f64)> {
    let mut found = Vec::new();
    match items {
        _ if floor >= 1.0 => {}
        [] if words.is_empty() => found.push((String::new(), 1.0)),
        [] => {}
        &[Item::Word(word)] if words == [grammar.word_name(word)] => {
            found.push((format!(" {}", words[0]), 1.0))
        }
        [Item::Word(_)] => {}
        &[Item::Symbol(symbol)] => {
            for rule in grammar.rules.iter().filter(|rule| rule.parent == symbol) {
                for (below, p) in derive(grammar, &rule.children, words, floor / rule.probability) {
                    let below = if below.is_empty() { " (-NONE- *)" } else { &below };
                    found.push((
                        format!(" ({}{below})", grammar.symbol_name(symbol)),
                        p * rule.probability,
                    ));
                }
            }
        }
        [first, rest @ ..] => {
            let least = usize::from(grammar.rules.iter().all(|rule| !rule.children.is_empty()));
            for split in least..(words.len() + 1).saturating_sub(least) {
                for (left, p) in derive(grammar, &[*first], &words[..split], floor) {
                    let rights = derive(grammar, rest, &words[split..], floor / p);
                    found.extend(
                        rights.into_iter().map(|(right, q)| (left.clone() + &right, p * q)),
                    );
                }
            }
        }
    }
    found
}

fn all_parses(grammar: &Grammar, words: &[Text], floor: f64) -> HashMap<String, f64> {
    derive(grammar, &[Item::Symbol(grammar.start)], words, floor).into_iter().collect()
}

#[test]
fn counts_inside_outside_and_all_parses_equal_brute_force() {
    let mut ambiguous = 0;
    for seed in 0..150 {
        let grammar = random_grammar(seed, false);
        let rules = Binarized::new(&grammar);
        for words in sentences(4) {
            let (expected, leaves) =
                (all_parses(&grammar, &words, 0.0), leaves(&grammar, &rules, &words));
            ambiguous += usize::from(expected.len() > 1);
            assert_eq!(value(&rules, &leaves), Ok(!expected.is_empty()));
            assert_eq!(value(&rules, &leaves), Ok(Count::Finite(expected.len().into())));
            assert!(close(
                value::<Total>(&rules, &leaves).unwrap().0.exp(),
                expected.values().sum()
            ));

            let parses = kbest(&rules, &leaves, &words, usize::MAX).unwrap();
            assert_eq!(parses.len(), expected.len());
            let mut through = HashMap::new();
            for parse in &parses {
                let (tree, probability) = (&parse.tree, expected[&brackets(&parse.tree)]);
                assert!(close(parse.logprob.exp(), probability));
                for node in tree.nodes().filter(|&node| !tree.is_leaf(node)) {
                    *through
                        .entry((tree.text(node), tree.span(node).fenceposts()))
                        .or_insert(0.0) += probability;
                }
            }
            let weights = Weights::<Total>::new(&rules).unwrap();
            let inside = weights.inside(&leaves).unwrap();
            let outside = weights.outside(&inside, rules.start).unwrap();
            for entry in inside.entries() {
                let Some(label) = &rules.labels[entry.symbol.index()] else { continue };
                let expected =
                    through.remove(&(label.as_str(), entry.start..entry.end)).unwrap_or(0.0);
                assert!(close(inside.get(entry).times(&outside.get(entry)).0.exp(), expected));
            }
            assert!(through.is_empty());
        }
    }
    assert!(ambiguous > 200, "{ambiguous}");
}

#[test]
fn empty_rules_and_cycles_equal_brute_force() {
    const FLOOR: f64 = 1.2345e-3;
    let mut infinite = 0;
    for seed in 0..150 {
        let grammar = random_grammar(seed, true);
        let rules = Binarized::new(&grammar);
        for words in sentences(2) {
            let (expected, leaves) =
                (all_parses(&grammar, &words, FLOOR), leaves(&grammar, &rules, &words));
            let parses = kbest(&rules, &leaves, &words, 300).unwrap();
            let likely: Vec<_> =
                parses.iter().filter(|parse| parse.logprob.exp() > FLOOR).collect();
            assert_eq!(likely.len(), expected.len(), "seed {seed}");
            assert!(
                likely
                    .iter()
                    .all(|parse| close(parse.logprob.exp(), expected[&brackets(&parse.tree)]))
            );
            match value(&rules, &leaves).unwrap() {
                Count::Finite(count) => assert_eq!(count.min(300u32.into()), parses.len().into()),
                _ => {
                    assert_eq!(parses.len(), 300);
                    infinite += 1;
                }
            }
            let total = value::<Total>(&rules, &leaves).unwrap().0.exp();
            assert!(close(total, iterated(&grammar, &words)), "seed {seed}");
        }
    }
    assert!(infinite > 100, "{infinite}");
}

/// The inside equations on the grammar as written, iterated until they settle.
fn iterated(grammar: &Grammar, words: &[Text]) -> f64 {
    type Values = [[[f64; 3]; 3]; 3];
    fn side(
        grammar: &Grammar,
        values: &Values,
        items: &[Item],
        words: &[Text],
        start: usize,
        end: usize,
    ) -> f64 {
        let Some((first, rest)) = items.split_first() else { return f64::from(start == end) };
        let first = |split: usize| match *first {
            Item::Symbol(symbol) => values[symbol.index()][start][split],
            Item::Word(word) => f64::from(words[start..split] == [grammar.word_name(word)]),
        };
        (start..=end)
            .map(|split| first(split) * side(grammar, values, rest, words, split, end))
            .sum()
    }
    let mut values = Values::default();
    for _ in 0..500 {
        let mut next = Values::default();
        for rule in &grammar.rules {
            for (start, end) in
                (0..=words.len()).flat_map(|end| (0..=end).map(move |start| (start, end)))
            {
                next[rule.parent.index()][start][end] +=
                    rule.probability * side(grammar, &values, &rule.children, words, start, end);
            }
        }
        values = next;
    }
    values[grammar.start.index()][0][words.len()]
}

/// Outside times a leaf's weight is the probability of the trees that use that leaf.
#[test]
fn outside_accounts_for_every_word_under_cycles() {
    for seed in 0..150 {
        let grammar = random_grammar(seed, true);
        let rules = Binarized::new(&grammar);
        let weights = Weights::<Total>::new(&rules).unwrap();
        for words in sentences(3) {
            let leaves = leaves(&grammar, &rules, &words);
            let inside = weights.inside(&leaves).unwrap();
            let outside = weights.outside(&inside, rules.start).unwrap();
            for (start, leaf) in leaves.iter().enumerate() {
                let around = |symbol| {
                    outside.get(treebridge::chart::table::Entry { symbol, start, end: start + 1 }).0
                };
                let sum =
                    leaf.iter().map(|&(symbol, logprob)| (around(symbol) + logprob).exp()).sum();
                assert!(close(sum, inside.get(inside.whole(rules.start)).0.exp()), "seed {seed}");
            }
        }
    }
}

#[test]
fn symbols_that_share_a_label_give_each_tree_once() {
    let grammar = read("S -> A [0.5] | B [0.3] | 'a' [0.2]\nA -> 'a' [1]\nB -> 'a' [1]").unwrap().0;
    let mut rules = Binarized::new(&grammar);
    rules.labels[2] = rules.labels[1].clone();
    let words = ["a".into()];
    let parses = kbest(&rules, &leaves(&grammar, &rules, &words), &words, 3).unwrap();
    let trees: Vec<_> = parses.iter().map(|parse| brackets(&parse.tree)).collect();
    assert_eq!(trees, [" (S (A a))", " (S a)"]);
}
