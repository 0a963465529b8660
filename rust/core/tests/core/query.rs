use proptest::prelude::*;
use treebridge::format::brackets::tree_from_str;
use treebridge::query::{Pattern, Wanted};
use treebridge::sentence::{DependencyTree, NodeId, Word, WordNumber};

fn jumble(parts: &'static str) -> impl Strategy<Value = String> {
    let part = prop::sample::select(parts.split(' ').chain([" "; 6]).collect::<Vec<_>>());
    prop::collection::vec(part, 0..9).prop_map(|parts| parts.concat())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 20_000,
        rng_seed: prop::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_text_is_a_pattern_or_an_error_with_a_position(
        start in "A|__=a|\\{\\}|\\{\\}=a|",
        rest in jumble(
            "A A __ é {} {} {$} {word: } < < > > . , $ - + +(A) # : ' ` 1 99999999999999999999 \
             ( ) [ ] ! ? | & =a = ~a @ / \\ \" i ; <... <<< /(a)/ #1%x"
        ),
    ) {
        let tree = tree_from_str("(A (A a) (B (A b) c) (A (-NONE- *)))").unwrap();
        let words = vec![Word::new("a", WordNumber::new(2), "A"), Word::new("b", WordNumber::ROOT, "root"), Word::new("c", WordNumber::new(2), "A")];
        let arcs = DependencyTree::new(words, "ud").unwrap();
        match Pattern::new(&(start + &rest)) {
            Ok(pattern) => {
                let found = if pattern.is_for_dependencies() {
                    pattern.find_words(&arcs, Wanted::Nodes)
                } else {
                    pattern.find(&tree, NodeId::TOP, treebridge::lang::en::heads::collins(), Wanted::Nodes)
                };
                prop_assert!(found.unwrap().is_sorted_by(|a, b| a.node < b.node));
            }
            Err(error) => prop_assert!(error.cause.contains("at position")),
        }
    }
}
