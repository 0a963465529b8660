use proptest::prelude::*;
use treebridge::lang::universal::validity::make_valid;
use treebridge::parse::neural::maximum_spanning_tree;
use treebridge::sentence::{DependencyTree, Word, WordNumber};

fn words(heads: &[usize], relations: impl Fn(usize) -> &'static str) -> Vec<Word> {
    let word = |(at, &head)| Word::new("w", WordNumber::new(head), relations(at));
    heads.iter().enumerate().map(word).collect()
}

fn is_tree(heads: &[usize]) -> bool {
    DependencyTree::check(&words(heads, |_| "dep")).is_ok()
}

/// Every way to give so many words heads that form a tree.
fn trees(size: usize) -> impl Iterator<Item = Vec<usize>> {
    let base = size + 1;
    let heads = move |code: usize| (0..size).map(|at| code / base.pow(at as u32) % base).collect();
    (0..base.pow(size as u32)).map(heads).filter(|heads: &Vec<_>| is_tree(heads))
}

proptest! {
    #[test]
    fn the_spanning_tree_is_the_best_of_all_with_one_root(
        size in 1..6usize,
        numbers in prop::collection::vec(-9..9i8, 36),
    ) {
        let row = |word: usize| (0..=size).map(|head| numbers[6 * word + head].into()).collect();
        let scores: Vec<Vec<f32>> = (0..=size).map(row).collect();
        let score = |heads: &[usize]| (1..).zip(heads).map(|(at, &head)| scores[at][head]).sum();
        let best = trees(size).map(|heads| score(&heads)).fold(f32::MIN, f32::max);
        let found = maximum_spanning_tree(&scores);
        prop_assert!(is_tree(&found[1..]));
        prop_assert_eq!(score(&found[1..]), best);
    }

    #[test]
    fn mending_leaves_a_tree_whose_marks_and_auxiliaries_govern_no_arguments(
        choice in any::<prop::sample::Index>(),
        names in prop::collection::vec(prop::sample::select(&["punct", "aux", "nsubj", "obj"]), 4),
    ) {
        let all: Vec<_> = trees(4).collect();
        let heads = choice.get(&all);
        let mut words = words(heads, |at| if heads[at] == 0 { "root" } else { names[at] });
        make_valid(&mut words);
        prop_assert!(DependencyTree::check(&words).is_ok());
        for word in words.iter().filter(|word| !["punct", "root"].contains(&&*word.relation)) {
            prop_assert!(!["punct", "aux"].contains(&&*words[word.head].relation));
            let same = |other: &&Word| other.head == word.head && other.relation == word.relation;
            let is_single = ["nsubj", "obj"].contains(&&*word.relation);
            prop_assert!(!is_single || words.iter().filter(same).count() == 1);
        }
    }
}
