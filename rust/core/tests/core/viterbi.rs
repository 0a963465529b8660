//! The tuned kernel against enumeration and against a plain CKY, on every instruction set here.

use std::collections::HashMap;

use treebridge::Text;
use treebridge::chart::forest::{ForestGrammar, PackedForest};
use treebridge::chart::kbest::{Parses, Ranking};
use treebridge::chart::viterbi::Viterbi;
use treebridge::chart::viterbi::near::Widening;
use treebridge::grammar::text::read;
use treebridge::grammar::{Binarized, Grammar, Item, Rule, SymbolId, WordId};
use treebridge::sentence::{Parse, Tree};
use treebridge::simd::Instructions;

fn random_grammar(
    rng: &mut fastrand::Rng,
    symbols: u32,
    rules: usize,
    empty_rules: bool,
) -> Grammar {
    let mut grammar = Grammar { probabilistic: true, ..Grammar::default() };
    (0..symbols).for_each(|symbol| _ = grammar.symbols.add(&format!("S{symbol}")));
    ["a", "b", "c"].iter().for_each(|word| _ = grammar.words.add(word));
    // Some grammars have only a few probabilities, so that many trees tie; some have tiny ones.
    let style = rng.u8(..4);
    for _ in 0..rules {
        let length = [1, 1, 2, 2, 2, 3, 4, usize::from(!empty_rules)][rng.usize(..8)];
        let item = |rng: &mut fastrand::Rng| match rng.u8(..if length == 1 { 2 } else { 6 }) {
            0 => Item::Word(WordId(rng.u32(..3))),
            _ => Item::Symbol(SymbolId(rng.u32(..symbols))),
        };
        let (parent, children): (_, Vec<_>) =
            (SymbolId(rng.u32(..symbols)), (0..length).map(|_| item(rng)).collect());
        let probability = match style {
            0 => [1.0, 0.5][rng.usize(..2)],
            1 => (-rng.f64() * 200.0).exp(),
            _ => rng.f64().max(1e-3),
        };
        if !grammar.rules.iter().any(|rule| rule.parent == parent && rule.children == children) {
            grammar.rules.push(Rule { parent, children, probability });
        }
    }
    grammar
}

/// The log probability of every tree with no symbol twice over the same words.
fn enumerate(
    grammar: &Grammar,
    symbol: SymbolId,
    words: &[WordId],
    above: &mut Vec<(SymbolId, usize)>,
) -> Vec<f64> {
    fn sequence(
        grammar: &Grammar,
        items: &[Item],
        words: &[WordId],
        above: &mut Vec<(SymbolId, usize)>,
    ) -> Vec<f64> {
        let Some((first, rest)) = items.split_first() else {
            return if words.is_empty() { vec![0.0] } else { vec![] };
        };
        let mut found = Vec::new();
        for cut in
            if rest.is_empty() { words.len() } else { 1 }..=words.len().saturating_sub(rest.len())
        {
            let heads = match *first {
                Item::Word(word) => Vec::from_iter((words[..cut] == [word]).then_some(0.0)),
                Item::Symbol(symbol) => enumerate(grammar, symbol, &words[..cut], above),
            };
            if !heads.is_empty() {
                let tails = sequence(grammar, rest, &words[cut..], above);
                found.extend(
                    heads.iter().flat_map(|head| tails.iter().map(move |tail| head + tail)),
                );
            }
        }
        found
    }
    if above.contains(&(symbol, words.len())) {
        return Vec::new();
    }
    above.push((symbol, words.len()));
    let mut found = Vec::new();
    for rule in grammar.rules.iter().filter(|rule| rule.parent == symbol) {
        found.extend(
            sequence(grammar, &rule.children, words, above)
                .iter()
                .map(|score| score + rule.probability.ln()),
        );
    }
    above.pop();
    found
}

/// Textbook CKY over the rules as they are, relaxing each span until nothing improves.
fn plain(grammar: &Grammar, words: &[WordId]) -> f64 {
    let size = words.len();
    let mut chart =
        vec![vec![vec![f64::NEG_INFINITY; grammar.symbols.all().len()]; size + 1]; size + 1];
    for (start, end) in (0..=size).flat_map(|width| (0..).zip(width..=size)) {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for rule in &grammar.rules {
                let mut reached = vec![f64::NEG_INFINITY; end + 1];
                reached[start] = rule.probability.ln();
                for item in &rule.children {
                    let score = |from: usize, to: usize| match *item {
                        Item::Word(word) if to == from + 1 && words[from] == word => 0.0,
                        Item::Word(_) => f64::NEG_INFINITY,
                        Item::Symbol(symbol) => chart[from][to][symbol.index()],
                    };
                    let live: Vec<_> =
                        (start..=end).filter(|&from| reached[from].is_finite()).collect();
                    let best = |to: usize| {
                        live.iter()
                            .filter(|&&from| from <= to)
                            .map(|&from| reached[from] + score(from, to))
                            .fold(f64::NEG_INFINITY, f64::max)
                    };
                    reached = (0..=end).map(best).collect();
                }
                if reached[end] > chart[start][end][rule.parent.index()] + 1e-12 {
                    (chart[start][end][rule.parent.index()], changed) = (reached[end], true);
                }
            }
        }
    }
    chart[0][size][grammar.start.index()]
}

/// The tree's log probability by the grammar's own rules.
fn rescored(grammar: &Grammar, tree: &Tree) -> f64 {
    let name = |item: &Item| match *item {
        Item::Symbol(symbol) => grammar.symbol_name(symbol),
        Item::Word(word) => grammar.word_name(word),
    };
    let rules: HashMap<_, _> = grammar
        .rules
        .iter()
        .map(|r| {
            (
                (grammar.symbol_name(r.parent), r.children.iter().map(name).collect::<Vec<_>>()),
                r.probability.ln(),
            )
        })
        .collect();
    let phrases = tree.nodes().filter(|&node| !tree.is_leaf(node) && tree.text(node) != "-NONE-");
    phrases
        .map(|node| {
            rules[&(
                tree.text(node),
                tree.children(node)
                    .map(|child| tree.text(child))
                    .filter(|text| *text != "-NONE-")
                    .collect(),
            )]
        })
        .sum()
}

type Leaves = Vec<Vec<(SymbolId, f64)>>;

/// The grammar and the sentence as the kernel takes them.
fn prepared(grammar: &Grammar, words: &[WordId]) -> (Binarized, Viterbi, Vec<Text>, Leaves) {
    let rules = Binarized::new(grammar);
    let kernel = Viterbi::new(&rules).unwrap();
    let forms = words.iter().map(|&word| grammar.word_name(word).into()).collect();
    let leaves = words.iter().map(|word| rules.lexicon[word.index()].clone()).collect();
    (rules, kernel, forms, leaves)
}

/// Checks the kernel on one sentence, and says whether it has a parse.
fn check(grammar: &Grammar, words: &[WordId], expected: f64) -> bool {
    let (_, kernel, forms, leaves) = prepared(grammar, words);
    let results: Vec<_> = Instructions::available()
        .into_iter()
        .map(|set| kernel.parse_with(set, &forms, &leaves).unwrap())
        .collect();
    assert!(results.iter().all(|result| *result == results[0]), "the instruction sets disagree");
    assert_eq!(results[0].is_some(), expected.is_finite(), "{grammar:?} {forms:?}");
    if let Some((tree, logprob)) = &results[0] {
        assert!(
            (logprob - expected).abs() < 1e-6,
            "{logprob} is not {expected}: {grammar:?} {forms:?}"
        );
        assert!((rescored(grammar, tree) - expected).abs() < 1e-6);
        assert!(tree.words().eq(&forms));
    }
    expected.is_finite()
}

fn random_words(rng: &mut fastrand::Rng, lengths: std::ops::RangeInclusive<usize>) -> Vec<WordId> {
    (0..rng.usize(lengths)).map(|_| WordId(rng.u32(..3))).collect()
}

#[test]
fn the_best_tree_is_the_best_of_all_trees() {
    let mut rng = fastrand::Rng::with_seed(1);
    let parsed = (0..3000).filter(|_| {
        let (grammar, words) =
            (random_grammar(&mut rng, 3, 12, false), random_words(&mut rng, 1..=4));
        let scores = enumerate(&grammar, grammar.start, &words, &mut Vec::new());
        check(&grammar, &words, scores.into_iter().fold(f64::NEG_INFINITY, f64::max))
    });
    assert!(parsed.count() > 300);
}

#[test]
fn empty_rules_and_unary_cycles_agree_with_plain_cky() {
    let mut rng = fastrand::Rng::with_seed(2);
    let parsed = (0..2000).filter(|_| {
        let (grammar, words) =
            (random_grammar(&mut rng, 5, 24, true), random_words(&mut rng, 0..=6));
        check(&grammar, &words, plain(&grammar, &words))
    });
    assert!(parsed.count() > 600);
}

#[test]
fn every_vector_width_agrees_with_plain_cky() {
    let mut rng = fastrand::Rng::with_seed(3);
    let parsed = [8, 9, 16, 17, 31, 32, 33, 40, 66].iter().flat_map(|&length| [length; 2]).filter(
        |&length| {
            let (grammar, words) =
                (random_grammar(&mut rng, 3, 30, false), random_words(&mut rng, length..=length));
            check(&grammar, &words, plain(&grammar, &words))
        },
    );
    assert!(parsed.count() > 10);
}

#[test]
fn a_chart_of_32_bits_agrees_with_plain_cky() {
    let mut rng = fastrand::Rng::with_seed(5);
    let parsed = [101, 104, 111, 129].into_iter().filter(|&length| {
        let (grammar, words) =
            (random_grammar(&mut rng, 3, 24, false), random_words(&mut rng, length..=length));
        check(&grammar, &words, plain(&grammar, &words))
    });
    assert!(parsed.count() > 2);
}

#[test]
fn the_next_best_trees_from_the_bounds_are_those_of_the_whole_forest() {
    let mut rng = fastrand::Rng::with_seed(6);
    let mut from_bounds = 0;
    for _ in 0..1500 {
        let (grammar, words) =
            (random_grammar(&mut rng, 4, 24, false), random_words(&mut rng, 1..=10));
        let (rules, kernel, forms, leaves) = prepared(&grammar, &words);
        let best = kernel.best(Instructions::chosen(), &forms, &leaves).unwrap();
        let (Some(best), Ok(ranked)) = (best, ForestGrammar::new(&rules)) else { continue };
        let whole = Parses::new(PackedForest::new(&ranked, &leaves).unwrap(), &forms, false);
        let ranking = Widening::new(&ranked, best.bounds, &leaves);
        let near = Parses::ranked(ranked.clone(), ranking, &forms, false);
        let shown = |parse: treebridge::Result<_>| {
            let Parse { tree, logprob, .. } = parse.unwrap();
            (tree, logprob)
        };
        let wanted: Vec<_> = whole.take(12).map(shown).collect();
        assert_eq!(near.take(12).map(shown).collect::<Vec<_>>(), wanted, "{grammar:?} {forms:?}");

        let bounds = kernel.best(Instructions::chosen(), &forms, &leaves).unwrap().unwrap().bounds;
        let mut ranking = Widening::new(&ranked, bounds, &leaves);
        (0..2).for_each(|_| _ = ranking.next().unwrap());
        from_bounds += usize::from(!ranking.is_exhaustive());
    }
    assert!(from_bounds > 300, "only {from_bounds} second trees came from the bounds");
}

#[test]
fn more_leaves_than_a_set_has_bits_agree_with_plain_cky() {
    let mut rng = fastrand::Rng::with_seed(4);
    let parsed = (0..12).filter(|_| {
        let (grammar, words) =
            (random_grammar(&mut rng, 200, 2500, false), random_words(&mut rng, 2..=5));
        check(&grammar, &words, plain(&grammar, &words))
    });
    assert!(parsed.count() > 6);
}

#[test]
fn a_tie_goes_to_the_earlier_rule_and_then_the_earlier_split() {
    let (grammar, _) = read("S -> A A | S S | 'a'\nA -> 'a'").unwrap();
    let binarized = Binarized::new(&grammar);
    let words = vec![Text::from("a"); 3];
    let (tree, _) = Viterbi::new(&binarized)
        .unwrap()
        .parse(&words, &vec![binarized.lexicon[0].clone(); 3])
        .unwrap()
        .unwrap();
    assert_eq!(
        tree,
        treebridge::format::brackets::tree_from_str("(S (S a) (S (A a) (A a)))").unwrap()
    );
}
