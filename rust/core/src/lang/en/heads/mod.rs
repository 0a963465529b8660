//! The head tables for Penn trees.

use std::sync::OnceLock;

use crate::heads::HeadRules;

/// The built-in tables: each one's name and text.
pub const TABLES: [(&str, &str); 4] = [
    ("collins", include_str!("collins.rules")),
    ("ud", include_str!("ud.rules")),
    ("stanford", concat!(include_str!("stanford.rules"), include_str!("ud.rules"))),
    ("spacy", concat!(include_str!("spacy.rules"), include_str!("ud.rules"))),
];

fn built_in(index: usize) -> &'static HeadRules {
    static READ: [OnceLock<HeadRules>; TABLES.len()] = [const { OnceLock::new() }; TABLES.len()];
    READ[index].get_or_init(|| HeadRules::from_text(TABLES[index].1).expect("the tests read these"))
}

/// Collins's syntactic heads.
pub fn collins() -> &'static HeadRules {
    built_in(0)
}

/// Content-word heads, as UD has them.
pub fn content() -> &'static HeadRules {
    built_in(1)
}

pub fn named(name: &str) -> Option<&'static HeadRules> {
    TABLES.iter().position(|(known, _)| *known == name).map(built_in)
}
