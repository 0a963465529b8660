use proptest::prelude::*;
use treebridge::grammar::text::{read, write};
use treebridge::grammar::{Grammar, Item, Rule, SymbolId, WordId};

fn rewritten(text: &str) -> String {
    write(&read(text).unwrap().0)
}

#[test]
fn reads_grammars_as_they_are_typed() {
    for (typed, meant) in [
        (
            "S → a B 1.0\nB → b, 0.6 | B c, 0.4",
            "S -> 'a' B [1.0]\nB -> 'b' [0.6]\nB -> B 'c' [0.4]\n",
        ),
        ("S->S'a'|\"b\" # note\r\n  | ε\r\n", "S -> S 'a'\nS -> 'b'\nS ->\n"),
        ("S -> 'a' \\\n 'b' |\n 'c'", "S -> 'a' 'b'\nS -> 'c'\n"),
        ("S -> 0 S 1 | ''", "S -> '0' S '1'\nS ->\n"),
        ("N' -> N' N' | ‘a’", "N' -> N' N'\nN' -> 'a'\n"),
        ("1/4 S --> a\n0.75 S --> b", "S -> 'a' [0.25]\nS -> 'b' [0.75]\n"),
        ("S -> '' \\#\n'' -> \"''\"\n\\# -> '#'", "S -> \\'' \\#\n\\'' -> \"''\"\n\\# -> '#'\n"),
        (
            "S -> VP | 'a' Name\nName -> Lisbon | KLM",
            "S -> VP\nS -> 'a' Name\nName -> 'Lisbon'\nName -> 'KLM'\n",
        ),
        ("%start B\nA -> 'a'\nB -> A | A", "%start B\nA -> 'a'\nB -> A\n"),
    ] {
        assert_eq!(rewritten(typed), meant, "{typed}");
    }
}

#[test]
fn guesses_get_a_note() {
    for (text, note) in [
        ("S ->\n | 'a'", "no empty rule was read before the | on line 2"),
        ("S -> 'a'\n# -> '#'", "line 2 is a comment"),
        ("S -> 'a' [0.5]\nS -> 'a' [0.5]", "S -> 'a' on line 2"),
        ("S -> 'a' Nuon", "no rules (quote any that is a word): \"Nuon\""),
    ] {
        let notes = read(text).unwrap().1;
        assert!(notes.len() == 1 && notes[0].contains(note), "{text}: {notes:?}");
    }
}

#[test]
fn errors_name_their_line() {
    for (text, line, cause) in [
        ("S -> 'a'\nS 'b'", 2, "not a rule"),
        ("S -> 'a' [0.5]\n\nS -> # CD [0.5]", 3, "\\#"),
        ("S -> 'a", 1, "not closed"),
        ("S -> 'a' [1.5]", 1, "from 0 to 1"),
        ("S -> 'a' [0/0]", 1, "from 0 to 1"),
        ("S -> NP[NUM=sg]", 1, "not a probability"),
        ("S -> A B -> C", 1, "line of its own"),
        ("%start T\nS -> 'a'", 1, "has no rules"),
    ] {
        let error = read(text).unwrap_err();
        assert!(error.line == Some(line) && error.cause.contains(cause), "{text}: {error}");
    }
}

fn awkward() -> impl Strategy<Value = String> {
    let parts =
        "A a 1 0.5 . , ' \" # % $ | < > [ ] ( ) \\ - -> → ε ‘ ’ u{41} \n \r \t \u{a0} \u{feff}";
    let parts: Vec<_> = parts.split(' ').chain([" "]).collect();
    prop::collection::vec(prop::sample::select(parts), 1..4).prop_map(|parts| parts.concat())
}

fn spelled_out(grammar: &Grammar) -> Vec<String> {
    let rules = grammar.rules.iter().map(|rule| {
        let children = rule.children.iter().map(|&child| match child {
            Item::Symbol(id) => (true, grammar.symbol_name(id)),
            Item::Word(id) => (false, grammar.word_name(id)),
        });
        let parent = grammar.symbol_name(rule.parent);
        format!("{parent:?} {:?} {}", children.collect::<Vec<_>>(), rule.probability)
    });
    rules.chain([grammar.symbol_name(grammar.start).into()]).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 5000, failure_persistence: None, rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn what_is_written_is_read_back(
        rules in prop::collection::btree_map(awkward(), prop::collection::vec((any::<bool>(), awkward()), 0..3), 1..4),
        start in awkward(),
        probability in prop::option::of(0.0..1.0),
    ) {
        let mut grammar = Grammar { probabilistic: probability.is_some(), ..Grammar::default() };
        grammar.start = SymbolId(grammar.symbols.add(&start));
        for (parent, children) in rules {
            let parent = SymbolId(grammar.symbols.add(&parent));
            let children = children.iter().map(|(word, name)| match word {
                true => Item::Word(WordId(grammar.words.add(name))),
                false => Item::Symbol(SymbolId(grammar.symbols.add(name))),
            });
            let rule = Rule { parent, children: children.collect(), probability: probability.unwrap_or(1.0) };
            grammar.rules.push(rule);
        }
        let text = write(&grammar);
        prop_assert_eq!(read(&text).map(|(again, _)| spelled_out(&again)), Ok(spelled_out(&grammar)), "{}", text);
    }

    #[test]
    fn any_text_is_refused_or_survives_rewriting(parts in prop::collection::vec(awkward(), 0..6)) {
        if let Ok((grammar, _)) = read(&format!("S -> {}", parts.join(" "))) {
            prop_assert_eq!(spelled_out(&read(&write(&grammar)).unwrap().0), spelled_out(&grammar));
        }
    }
}
