#![no_main]

use treebridge::format::brackets::tree_from_str;
use treebridge::heads::HeadRules;

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(rules) = HeadRules::from_text(text) {
        let tree =
            tree_from_str("(S (NP (NN é) (CC and) (NN b)) (VP (VB is) (É x y)) (. .))").unwrap();
        assert!(rules.head_words(&tree).iter().all(Option::is_some));
    }
});
