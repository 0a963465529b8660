//! Normal form, sampling, induction and the backtracking searches, on small random grammars.

use treebridge::chart::backtracking::Searcher;
use treebridge::chart::cnf::NormalForm;
use treebridge::chart::semiring::Total;
use treebridge::chart::table::value;
use treebridge::grammar::text::{read, write};
use treebridge::grammar::{Binarized, Grammar, Induction, Sampler};
use treebridge::sentence::{NodeId, Tree};

use crate::chart::{close, kbest, leaves, random_grammar, sentences};

fn probability(grammar: &Grammar, tree: &Tree) -> f64 {
    let uses = grammar.uses_in(tree).unwrap();
    uses.iter().map(|found| grammar.rules[found.rule.unwrap()].probability).product()
}

#[test]
fn normal_form_keeps_every_probability_and_restores_the_best_tree() {
    for seed in 0..200 {
        let grammar = random_grammar(seed, seed % 4 > 0);
        let normal = NormalForm::new(&grammar).unwrap();
        let strict = read(&write(normal.grammar())).unwrap().0;
        assert!(strict.is_cnf() && strict.improper().is_empty(), "seed {seed}");
        let (before, after) = (Binarized::new(&grammar), Binarized::new(&strict));
        for words in sentences(3) {
            let total = |grammar: &Grammar| {
                let rules = Binarized::new(grammar);
                value::<Total>(&rules, &leaves(grammar, &rules, &words)).unwrap().0.exp()
            };
            assert!(
                normal.stages.iter().all(|(_, stage)| close(total(stage), total(&grammar))),
                "seed {seed}"
            );
            let Some(best) =
                kbest(&before, &leaves(&grammar, &before, &words), &words, 1).unwrap().pop()
            else {
                continue;
            };
            if words.len() < 3 {
                let parses =
                    kbest(&after, &leaves(&strict, &after, &words), &words, usize::MAX).unwrap();
                let restored = parses.iter().map(|parse| normal.restore(&parse.tree).unwrap());
                let restored = restored.map(|(tree, logprob)| {
                    assert!(close(probability(&grammar, &tree), logprob.exp()));
                    tree
                });
                let restored = restored.inspect(|tree| {
                    assert!(
                        tree.words().eq(words.iter().map(|word| word.as_str()))
                            && tree.text(NodeId::TOP) == "S"
                    )
                });
                let highest = restored.map(|tree| probability(&grammar, &tree)).fold(0.0, f64::max);
                assert!(close(highest, best.logprob.exp()), "seed {seed}");
            }
        }
    }
}

#[test]
fn normal_form_keeps_the_language_without_probabilities() {
    for seed in 0..200 {
        let mut grammar = Grammar { probabilistic: false, ..random_grammar(seed, true) };
        grammar.rules.iter_mut().for_each(|rule| rule.probability = 1.0);
        let normal = NormalForm::new(&grammar).unwrap();
        assert!(normal.grammar().is_cnf());
        for words in sentences(4) {
            let [before, after] = [&grammar, normal.grammar()].map(|grammar| {
                let rules = Binarized::new(grammar);
                value::<bool>(&rules, &leaves(grammar, &rules, &words))
            });
            assert_eq!(before, after, "seed {seed}");
        }
    }
}

#[test]
fn backtracking_agrees_with_the_chart() {
    let (mut ended, mut all) = ([0, 0], 0);
    for seed in 0..100 {
        let grammar = random_grammar(seed, seed % 2 == 0);
        let rules = Binarized::new(&grammar);
        for words in sentences(3) {
            let leaves = leaves(&grammar, &rules, &words);
            let searcher = Searcher::new(&grammar, &rules, &leaves, &words);
            all += 1;
            for (at, trace) in
                [searcher.top_down(1000), searcher.bottom_up(1000)].into_iter().enumerate()
            {
                let Some(parsed) = trace.unwrap().parsed else { continue };
                assert_eq!(
                    Ok(parsed),
                    value(&rules, &leaves),
                    "seed {seed}, search {at}, {words:?}"
                );
                ended[at] += 1;
            }
        }
    }
    assert!(ended.iter().all(|ended| ended * 10 > all * 8), "{ended:?} of {all}");
}

#[test]
fn inducing_from_samples_recovers_the_grammar() {
    let text = "S -> A S [0.3] | 'x' A [0.7]\nA -> 'a' [0.5] | [0.4] | A [0.1]";
    let grammar = read(text).unwrap().0;
    let (mut sampler, mut induction) =
        (Sampler::new(&grammar, 1, 100).unwrap(), Induction::default());
    let trees: Vec<_> = (0..20_000).map(|_| sampler.next(&grammar).unwrap()).collect();
    trees.iter().for_each(|(tree, _)| induction.add(tree).unwrap());
    let induced = induction.finish().unwrap();
    assert_eq!(induced.rules.len(), 5);
    for (tree, logprob) in &trees[..50] {
        assert!(close(logprob.exp(), probability(&grammar, tree)));
        for (own, true_one) in
            induced.uses_in(tree).unwrap().iter().zip(grammar.uses_in(tree).unwrap())
        {
            let (estimate, truth) =
                (&induced.rules[own.rule.unwrap()], &grammar.rules[true_one.rule.unwrap()]);
            assert!((estimate.probability - truth.probability).abs() < 0.01);
        }
    }
}

#[test]
fn mass_is_exact_on_the_edge_of_inconsistency_and_in_large_groups() {
    let mass = |text: &str| read(text).unwrap().0.mass().unwrap();
    assert_eq!(
        mass("S -> S S [0.5] | A [0.5]\nA -> A A [0.5] | B [0.5]\nB -> B B [0.5] | 'b' [0.5]"),
        1.0
    );
    assert!(close(mass("S -> S S [0.501] | 'a' [0.499]"), 0.499 / 0.501));
    assert_eq!(mass("S -> S S [0.9] | 'a' [0.9]"), f64::INFINITY);
    for (branching, expected) in [(0.4, 1.0), (0.5, 1.0), (0.6, 2.0 / 3.0)] {
        let rule = |at| {
            format!(
                "S{at} -> S{0} S{0} [{branching}] | 'a' [{1}]\n",
                (at + 1) % 300,
                1.0 - branching
            )
        };
        assert!(close(mass(&(0..300).map(rule).collect::<String>()), expected), "{branching}");
    }
}
