//! The targets for grammars, head tables and scripts of edits.

use std::sync::Arc;

use treebridge::edit::{Editing, Script};
use treebridge::format::PTB;
use treebridge::format::brackets::tree_from_str;
use treebridge::grammar::text::{read, write};
use treebridge::heads::HeadRules;
use treebridge::parse::{Parser, exact::ExactParser};
use treebridge::pipeline::{Chain, Stage};
use treebridge::sentence::{Record, Sentence};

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
    const TREE: &str = "(S (NP-1 (NN é) (NN b)) (VP (VB is) (NP (-NONE- *-1))))";
    if let Ok(script) = Script::read(text, "script") {
        let heads = Arc::new(treebridge::lang::en::heads::collins().clone());
        let stage = Editing::new(script.into(), heads, Arc::new(Chain(Vec::new())), Some(&PTB));
        let record = Record { raw: Some(TREE.into()), ..tree_from_str(TREE).unwrap().into() };
        stage.apply_all(vec![record]);
    }
}
