//! Records on their way through readers, stages and writers.

use std::sync::Arc;

use treebridge::convert::{Bridge, Library, Scheme};
use treebridge::format::brackets::tree_from_str;
use treebridge::format::escape::encode_word;
use treebridge::format::{Format, ReadOptions, Reader, Writer};
use treebridge::lang::en::segment::English;
use treebridge::pipeline::{Change, Strip, run};
use treebridge::query::{Output, Pattern, Searching, Wanted};
use treebridge::segment::one_sentence;
use treebridge::sentence::{DependencyTree, Word};
use treebridge::sentence::{Record, WordNumber};

fn read(text: &str, options: ReadOptions) -> Vec<Record> {
    Reader::of_text(text.into(), None, options).unwrap().map(Result::unwrap).collect()
}

#[test]
fn a_match_is_reported_though_a_word_starts_with_a_thin_space() {
    let tree = tree_from_str("(S (CD 5) (NN \u{2009}mm))").unwrap();
    let searching = Searching::new(
        Arc::new(Pattern::new("NN").unwrap()),
        Arc::new(treebridge::lang::en::heads::collins().clone()),
        Arc::new(Strip { traces: false, function_tags: false }),
        Output::Lines,
        Wanted::Nodes,
    );
    let record = run(&[Arc::new(searching)], vec![tree.into()]).remove(0);
    assert_eq!(record.error(), None);
    assert_eq!(record.found.unwrap().lines, "-:0\t1\t2:5\t\u{2009}mm\t\u{2009}mm\n");
}

#[test]
fn offsets_survive_json_when_an_invisible_space_parts_two_words() {
    let mut json = String::new();
    Writer::new(Format::named("json").unwrap(), false)
        .unwrap()
        .write(&one_sentence(&English { judge: None }, "dogs\u{200b}bark"), &mut json);
    let record = read(&json, ReadOptions::default()).remove(0);
    assert_eq!(record.meta.surface.unwrap().offsets(), [(0, 4), (5, 9)]);
}

#[test]
fn a_document_is_not_taken_for_a_sentence_because_of_its_other_fields() {
    let cases = [
        (r#"{"text": "Dogs bark.", "words": 2}"#, "jsonl"),
        (r#"{"text": "Oaks grow.", "topic": "tree"}"#, "jsonl"),
        (r#"{"text": "Dogs bark", "words": ["Dogs", "bark"]}"#, "json"),
        (r#"{"text": "Go", "tree": "(S (VB Go))"}"#, "json"),
        (r#"{"words": ["cut", "sho"#, "json"),
    ];
    for (line, format) in cases {
        let reader = Reader::of_text(line.into(), None, ReadOptions::default()).unwrap();
        assert_eq!(reader.format.name, format, "{line}");
    }
}

/// From dependencies to a tree, with no model.
fn bridge() -> Bridge {
    Bridge {
        library: Arc::new(Library::new([], Default::default())),
        want_tree: true,
        want_arcs: false,
        discontinuous: false,
        scheme: Some(Scheme::Heads),
        source: Some(Scheme::Heads),
        head_rules: None,
        lossless: false,
        layers: Default::default(),
        own: None,
        confidences: true,
        max_words: Bridge::MAX_WORDS,
    }
}

#[test]
fn a_word_tagged_as_a_trace_never_shifts_the_arcs_of_the_others() {
    let word = |form: &str, tag: &str, head, relation: &str| Word {
        tag: tag.into(),
        ..Word::new(form, WordNumber::new(head), relation)
    };
    let words = vec![word("*", "-NONE-", 2, "nsubj"), word("go", "VB", 0, "root")];
    let record = Record::from(DependencyTree::new(words, "ud").unwrap());
    let other_scheme = Bridge { want_tree: false, want_arcs: true, ..bridge() };
    for refusing in [other_scheme, Bridge { lossless: true, ..bridge() }] {
        assert!(refusing.change(&mut record.clone()).unwrap_err().cause.contains("-NONE-"));
    }
    let mut plain = record;
    bridge().change(&mut plain).unwrap();
    assert_eq!(plain.words(), ["go"]);
}

#[test]
fn the_sentences_of_a_document_share_one_copy_of_it() {
    let line = r#"{"text": "Dogs bark.\n\nCats purr."}"#;
    let records = read(line, ReadOptions { keep_raw: true, ..ReadOptions::default() });
    let [first, second] = [0, 1].map(|at| records[at].raw.clone().unwrap());
    assert_eq!(&*first, line);
    assert!(Arc::ptr_eq(&first, &second));
}

#[test]
fn a_word_behind_very_many_thin_spaces_is_written_as_it_is() {
    // At this length, a pass over the spaces for each character would take minutes.
    let word = "\u{2009}".repeat(300_000) + "a";
    let mut written = String::new();
    encode_word(&word, &mut written);
    assert!(written == word);
}
