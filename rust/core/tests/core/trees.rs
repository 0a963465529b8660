//! The two tree types, labels, head rules and the model file.

use treebridge::format::brackets::tree_from_str;
use treebridge::lang::en::heads::TABLES;
use treebridge::sentence::{DependencyTree, NodeId, Position, Word, WordNumber, label};
use treebridge::store::{ModelFile, Section};

fn random_arcs(rng: &mut fastrand::Rng, size: usize) -> DependencyTree {
    let mut order: Vec<_> = (1..=size).collect();
    rng.shuffle(&mut order);
    let mut words = vec![Word::new("w", WordNumber::ROOT, "dep"); size];
    for (count, &word) in order.iter().enumerate().skip(1) {
        words[word - 1].head = WordNumber::new(order[rng.usize(..count)]);
    }
    DependencyTree::new(words, "ud").unwrap()
}

fn is_below(heads: &[usize], word: usize, head: usize) -> bool {
    std::iter::successors(Some(word), |&at| heads.get(at.wrapping_sub(1)).copied())
        .any(|at| at == head)
}

fn crossing_by_definition(heads: &[usize]) -> Vec<usize> {
    let crosses = |&word: &usize| {
        let head = heads[word - 1];
        (word.min(head) + 1..word.max(head)).any(|between| !is_below(heads, between, head))
    };
    (1..=heads.len()).filter(crosses).collect()
}

#[test]
fn crossing_arcs_are_found_and_lifted_to_ancestors() {
    let mut rng = fastrand::Rng::with_seed(1);
    for size in (1..12).cycle().take(2000).chain([300]) {
        let arcs = random_arcs(&mut rng, size);
        let plain =
            |heads: Vec<WordNumber>| heads.into_iter().map(WordNumber::get).collect::<Vec<_>>();
        let (heads, lifted) = (plain(arcs.heads()), plain(arcs.projective_heads()));
        let crossing = arcs.crossing_arcs().into_iter().map(Position::number).collect();
        assert_eq!(plain(crossing), crossing_by_definition(&heads));
        assert!(crossing_by_definition(&lifted).is_empty());
        assert!((1..=size).all(|word| is_below(&heads, heads[word - 1], lifted[word - 1])));
        assert_eq!(lifted.iter().filter(|&&head| head == 0).count(), 1);
    }
}

#[test]
fn a_label_splits_into_category_function_tags_and_index() {
    let categories = [
        ("NP-SBJ-1=2", "NP"),
        ("-LRB-", "-LRB-"),
        ("-NONE-", "-NONE-"),
        ("Proper-Name", "Proper-Name"),
        ("PRP$", "PRP$"),
        ("NP=2", "NP"),
        ("-", "-"),
    ];
    assert_eq!(categories.map(|(full, _)| (full, label::category(full))), categories);
    assert!(label::function_tags("PP-LOC-PRD-3").eq(["LOC", "PRD"]));
    assert_eq!(
        [label::index("NP-SBJ-1=2"), label::index("NP=2"), label::index("*T*-12")],
        [Some(1), None, Some(12)]
    );
}

#[test]
fn each_built_in_table_finds_its_own_kind_of_head() {
    let tree =
        tree_from_str("(S (NP (NNS Owls)) (VP (VBP are) (PP (IN in) (NP (NNS barns)))) (. .))")
            .unwrap();
    let heads = TABLES.map(|(name, _)| {
        let words = treebridge::lang::en::heads::named(name).unwrap().head_words(&tree);
        let phrase = tree.nodes().find(|&node| tree.text(node) == "PP").unwrap();
        (name, words[NodeId::TOP].unwrap().index(), words[phrase].unwrap().index())
    });
    assert_eq!(heads, [("collins", 1, 2), ("ud", 3, 3), ("stanford", 1, 2), ("spacy", 1, 2)]);
}

#[derive(serde::Serialize, serde::Deserialize, PartialEq, Debug)]
struct Zeros(Vec<u8>);

impl Section for Zeros {
    const NAME: &'static str = "zeros";
    const VERSION: u32 = 1;

    fn is_sound(&self) -> bool {
        self.0.iter().all(|&byte| byte == 0)
    }
}

fn stored(change: impl FnOnce(&mut ModelFile)) -> Vec<u8> {
    let mut file = ModelFile::default();
    change(&mut file);
    file.to_bytes()
}

fn refusal(bytes: &[u8]) -> String {
    ModelFile::from_bytes(bytes).and_then(|file| file.get::<Zeros>()).unwrap_err().cause
}

#[test]
fn a_section_that_packs_very_well_is_still_read() {
    let zeros = Zeros(vec![0; 5 << 20]);
    assert_eq!(
        ModelFile::from_bytes(&stored(|file| file.put(&zeros))).unwrap().get::<Zeros>().unwrap(),
        zeros
    );
}

#[test]
fn every_cut_and_every_changed_byte_of_a_model_file_is_refused() {
    let bytes = stored(|file| file.put(&Zeros(vec![0; 9])));
    for at in 0..bytes.len() {
        let mut altered = bytes.clone();
        altered[at] ^= 1;
        for damaged in [&bytes[..at], &altered] {
            let cause = refusal(damaged);
            assert!(
                ["damaged", "not a treebridge model", "upgrade"]
                    .iter()
                    .any(|part| cause.contains(part)),
                "{cause}"
            );
        }
    }
}

#[test]
fn a_newer_unsound_or_boastful_section_is_refused() {
    assert!(refusal(&stored(|file| file.put_bytes("zeros", 2, &[0]))).contains("version 2"));
    assert!(refusal(&stored(|file| file.put(&Zeros(vec![1])))).contains("unreadable"));
    // It claims 2^56 items.
    assert!(
        refusal(&stored(|file| file.put_bytes(
            "zeros",
            1,
            &[0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0x7f]
        )))
        .contains("unreadable")
    );
}
