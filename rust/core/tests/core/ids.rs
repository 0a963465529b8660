//! Node ids, word positions and word numbers.

use treebridge::format::brackets::tree_from_str;
use treebridge::sentence::{DependencyTree, Deps, NodeId, Position, Span, Word, WordNumber};

#[test]
fn an_id_is_stored_as_its_plain_number() {
    for number in [0, 1, 127, 128, 70_000] {
        let ids = (NodeId::new(number), Position::new(number), WordNumber::new(number));
        let plain = postcard::to_stdvec(&(number, number, number)).unwrap();
        assert_eq!(postcard::to_stdvec(&ids).unwrap(), plain);
        assert_eq!(postcard::from_bytes(&plain), Ok(ids));
    }
}

#[test]
fn positions_count_from_0_and_numbers_from_1() {
    let words = ["a", "b", "c"].map(|form| Word::new(form, WordNumber::ROOT, "dep")).to_vec();
    for (at, number) in Position::all(3).zip(WordNumber::all(3)) {
        assert_eq!((at.number(), number.position()), (number, Some(at)));
        assert_eq!(words[at].form, words[number].form);
    }
    assert_eq!(WordNumber::ROOT.position(), None);
    assert!([0, 4].iter().all(|&number| WordNumber::new(number).among(&words).is_none()));

    let (first, last) = (WordNumber::new(2), WordNumber::new(3));
    let span = Span::numbered(first, last);
    assert_eq!(span.numbers(), (first, last));
    assert_eq!(
        [0, 1, 2, 3, 4].map(|head| span.holds(WordNumber::new(head))),
        [false, false, true, true, false]
    );
    assert_eq!(span.fenceposts(), 1..3);
    assert!(WordNumber::new(4).between(WordNumber::FIRST).rev().eq([last, first]));
}

#[test]
fn a_position_leaves_out_the_traces_that_a_rank_counts() {
    let tree = tree_from_str("(S (NP (-NONE- *)) (VP (VB Go)))").unwrap();
    let leaf = tree.last_leaf(NodeId::TOP);
    assert_eq!((tree.span(leaf).start, tree.leaf_rank(leaf)), (Position::FIRST, 1));
    assert_eq!(tree.word_under(tree.preterminal(leaf).unwrap()), "Go");
}

#[test]
#[cfg(target_pointer_width = "64")]
fn a_number_past_32_bits_is_not_taken_for_a_small_one() {
    let huge = (1 << 32) + 1;
    let words = [0, huge].map(|head| Word::new("w", WordNumber::new(head), "dep"));
    assert!(DependencyTree::new(words.to_vec(), "ud").unwrap_err().cause.contains("outside 0..2"));
    let column = format!("{huge}:dep");
    assert_eq!(Deps::from_column(&column).to_string(), column);
}
