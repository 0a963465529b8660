//! The targets for grammars, head tables and scripts of edits.

use treebridge::edit::Script;
use treebridge::format::brackets::tree_from_str;
use treebridge::grammar::text::{read, write};
use treebridge::heads::HeadRules;
use treebridge::parse::{Parser, exact::ExactParser};
use treebridge::sentence::Sentence;

pub fn grammar(text: &str) {
    if let Ok((grammar, _)) = read(text) {
        let written = write(&grammar);
        assert_eq!(write(&read(&written).unwrap().0), written);
        let sentence = Sentence::of(grammar.words.all().iter().take(3).cloned());
        if !sentence.words.is_empty() {
            let _ = ExactParser::new(grammar.into(), false).parse(&sentence);
        }
    }
}

pub fn head_rules(text: &str) {
    if let Ok(rules) = HeadRules::from_text(text) {
        let tree =
            tree_from_str("(S (NP (NN é) (CC and) (NN b)) (VP (VB is) (É x y)) (. .))").unwrap();
        assert!(rules.head_words(&tree).iter().all(Option::is_some));
    }
}

pub fn script(text: &str) {
    if let Ok(script) = Script::read(text, "script") {
        let tree =
            tree_from_str("(S (NP-1 (NN é) (NN b)) (VP (VB is) (NP (-NONE- *-1))))").unwrap();
        let _ = script.apply(&tree, treebridge::lang::en::heads::collins());
    }
}
