#![no_main]

use treebridge::grammar::text::{read, write};
use treebridge::parse::{Parser, exact::ExactParser};
use treebridge::sentence::Sentence;

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok((grammar, _)) = read(text) {
        let written = write(&grammar);
        assert_eq!(write(&read(&written).unwrap().0), written);
        let sentence = Sentence::of(grammar.words.all().iter().take(3).cloned());
        if !sentence.words.is_empty() {
            let _ = ExactParser::new(grammar.into(), false).parse(&sentence);
        }
    }
});
