//! Trained grammars: their probabilities, their pruning, and their stored form.

use std::sync::Arc;

use treebridge::format::brackets::tree_from_str;
use treebridge::parse::annotation::{Annotation, Mark};
use treebridge::parse::coarse::{Backbone, Coarse};
use treebridge::parse::{self, Parser, latent, lexicalized, pcfg};
use treebridge::sentence::Sentence;
use treebridge::sentence::Tree;
use treebridge::store::{ModelFile, Section};

fn kitchen() -> Vec<Tree> {
    let lines = include_str!("../../../../tests/data/kitchen.ptb").lines();
    lines.map(|line| tree_from_str(line).unwrap()).collect()
}

fn plain() -> Annotation {
    Annotation::none(Arc::new(treebridge::lang::en::heads::collins().clone()))
}

fn sentence(text: &str) -> Sentence {
    Sentence::of(text.split(' '))
}

fn labels(annotation: &Annotation, text: &str) -> String {
    let tree = &annotation.annotate(&[tree_from_str(text).unwrap()]).unwrap()[0];
    let phrases = tree.nodes().filter(|&node| !tree.is_leaf(node));
    phrases.map(|node| tree.text(node)).collect::<Vec<_>>().join(" ")
}

#[test]
fn symbols_record_what_they_are_asked_to() {
    let flat = "(ROOT (NP (DT a) (JJ b) (NN c) (PP d)))";
    let markov = Annotation { vertical: 2, horizontal: Some(1), ..plain() };
    assert_eq!(labels(&plain(), flat), "ROOT NP DT JJ NN PP");
    assert_eq!(labels(&markov, flat), "ROOT NP^ROOT DT NP^ROOT<DT> JJ NP^ROOT<JJ> NN PP");
    let forward = Annotation { horizontal: Some(2), forward: 1, ..plain() };
    assert_eq!(labels(&forward, flat), "ROOT NP DT NP<DT>JJ JJ NP<DT_JJ>NN NN PP");
    let headed = Annotation { horizontal: Some(1), toward_head: true, ..plain() };
    assert_eq!(labels(&headed, flat), "ROOT NP DT NP<DT>/L/NN JJ NP<JJ>/L/NN NN PP");
    let rare = Annotation { horizontal: Some(1), min_count: 2, ..plain() };
    assert_eq!(labels(&rare, flat), "ROOT NP DT NP<> JJ NP<> NN PP");

    let clause = "(ROOT (S (NP (PRP I)) (VP (VBD had) (NP (DT a) (NN cat)))))";
    for (mark, expected) in [
        (Mark::OnlyChild, "ROOT S/only NP PRP VP VBD NP DT NN"),
        (Mark::UnaryParent, "ROOT S NP/unary PRP VP VBD NP DT NN"),
        (Mark::TagParent, "ROOT S NP PRP^NP VP VBD^VP NP DT^NP NN^NP"),
        (Mark::WordClass, "ROOT S NP PRP/subject VP VBD/have NP DT NN"),
        (Mark::Role, "ROOT S NP/subject PRP VP VBD NP/object DT NN"),
        (Mark::HeadTag, "ROOT S/VBD NP/PRP PRP VP/VBD VBD NP/NN DT NN"),
    ] {
        assert_eq!(labels(&Annotation { marks: vec![mark], ..plain() }, clause), expected);
    }
}

#[test]
fn each_tag_s_words_add_up_to_one() {
    let annotation = Annotation { marks: vec![Mark::TagParent, Mark::WordClass], ..plain() };
    let counts = pcfg::Counts::new(&annotation.binarize(&kitchen()).unwrap()).unwrap();
    let mut totals = vec![0.0; counts.symbols.len()];
    let tokens = counts.lexicon.words().map(|word| counts.lexicon.token(word, false, None, false));
    let known = tokens.flat_map(|token| counts.leaves(&token, false));
    known.chain(counts.unknown_leaves()).for_each(|(tag, share)| totals[tag as usize] += share);
    for split in counts.splits.iter().flatten() {
        assert!((totals[split.symbol as usize] - 1.0).abs() < 1e-4);
    }
}

#[test]
fn pruning_keeps_a_tree_and_no_pruning_keeps_them_all() {
    let trees = [tree_from_str("(ROOT (X (X (X (A a)) (X (A a))) (X (A a))))").unwrap()];
    let coarse = Coarse::new(Backbone::new(&plain().binarize(&trees).unwrap()).unwrap());
    let count = |least| {
        let (_, forest) = coarse.forest(&Sentence::of(["a"; 9]), least).unwrap().unwrap();
        let mut counts = vec![0u64; forest.symbols.len()];
        for edge in forest.edges.iter().rev() {
            counts[edge.parent as usize] += edge.children().map(|at| counts[at]).product::<u64>();
        }
        counts[0]
    };
    // The eighth Catalan number.
    assert_eq!(count(0.0), 1430);
    assert!((2..1430).contains(&count(0.03)));
    assert_eq!(count(2.0), 1);
}

/// Every file that the reader accepts must parse, or fail, without a panic.
fn survives_damage<S: Section>(section: &S) {
    let whole = postcard::to_stdvec(section).unwrap();
    let (mut rng, mut accepted) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..1500 {
        let mut bytes = whole.clone();
        // The guesser's weights, in the middle, are most of the bytes and the least fragile.
        let at = match rng.u8(..3) {
            0 => rng.usize(..bytes.len().min(3000)),
            1 => bytes.len() - 1 - rng.usize(..bytes.len().min(6000)),
            _ => rng.usize(..bytes.len()),
        };
        bytes[at] = if rng.bool() { rng.u8(..) } else { rng.u8(..40) };
        let Some(damaged) = postcard::from_bytes::<S>(&bytes).ok().filter(S::is_sound) else {
            continue;
        };
        let mut file = ModelFile::default();
        file.put(&damaged);
        let parser = parse::load(&file).unwrap();
        for text in ["She said that they poured water into a jug .", "of . zz"] {
            drop(parser.parse(&sentence(text)));
        }
        drop(parser.kbest(&sentence("Farmers grew rice ."), 3));
        accepted += 1;
    }
    assert!((100..1500).contains(&accepted), "{accepted}");
}

#[test]
fn damaged_sections_never_panic() {
    let trees = kitchen();
    survives_damage(&pcfg::Counts::new(&plain().binarize(&trees).unwrap()).unwrap());
    survives_damage(&lexicalized::Statistics::new(&trees, plain().heads).unwrap());
    let settings = latent::Settings { cycles: 1, grammars: 1, seed: 1 };
    let mut trainer = latent::Trainer::new(&trees, plain().heads, settings).unwrap();
    (0..trainer.steps_in_cycle()).for_each(|_| trainer.step().unwrap());
    survives_damage(&trainer.model());
}

#[test]
fn em_learns_a_dependency_that_the_labels_hide() {
    let pair = |a, b| tree_from_str(&format!("(ROOT (S (T {a}) (U {b})))")).unwrap();
    let trees: Vec<_> = (0..40).flat_map(|_| [pair("a", "c"), pair("b", "d")]).collect();
    let settings = latent::Settings { cycles: 3, grammars: 1, seed: 1 };
    let mut trainer = latent::Trainer::new(&trees, plain().heads, settings).unwrap();
    let chances = |trainer: &latent::Trainer| {
        let model = latent::Latent::new(trainer.model());
        ["a c", "a d", "b c", "b d"].map(|text| model.parse(&sentence(text)).unwrap().logprob.exp())
    };
    assert!(chances(&trainer).iter().all(|chance| (chance - 0.25).abs() < 0.02));
    (0..3 * trainer.steps_in_cycle()).for_each(|_| trainer.step().unwrap());
    let after @ [ac, ad, bc, bd] = chances(&trainer);
    assert!(ac.min(bd) > 3.0 * ad.max(bc), "{after:?}");
    assert!((after.iter().sum::<f64>() - 1.0).abs() < 0.1, "{after:?}");
}
