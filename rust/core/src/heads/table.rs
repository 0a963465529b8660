//! Reads a table of head rules.

use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::Child;
use crate::error::quoted;
use crate::learn::{Memo, Value, value};
use crate::sentence::label;
use crate::{Error, Result, Text};

#[derive(Clone, Debug)]
pub(super) enum Pattern {
    Category(Text),
    /// `VB*`
    Prefix(Text),
    /// `-PRD`
    FunctionTag(Text),
}

impl Pattern {
    fn new(text: &str) -> Self {
        match (text.strip_suffix('*'), text.strip_prefix('-')) {
            (Some(prefix), _) => Self::Prefix(prefix.into()),
            (_, Some(tag)) if !tag.is_empty() && !tag.ends_with('-') => {
                Self::FunctionTag(tag.into())
            }
            _ => Self::Category(text.into()),
        }
    }

    #[inline]
    pub fn matches(&self, child: &Child) -> bool {
        match self {
            Self::Category(name) => name.eq_ignore_ascii_case(child.category),
            Self::Prefix(start) => {
                child.category.get(..start.len()).is_some_and(|own| own.eq_ignore_ascii_case(start))
            }
            Self::FunctionTag(tag) => {
                child.label.len() > child.category.len()
                    && label::function_tags(child.label).any(|own| own == tag)
            }
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Search {
    /// Looks for the first pattern among all children, then for the second.
    ByLabel,
    /// Takes the first child that matches any pattern.
    ByPosition,
}

#[derive(Clone, Debug)]
pub(super) struct Rule {
    pub text: String,
    pub from_left: bool,
    pub search: Search,
    pub patterns: Vec<Pattern>,
    /// If there are any, the rule applies only where a child is one of these words.
    pub if_words: Vec<Text>,
}

#[derive(Clone, Debug, Default)]
pub struct HeadRules {
    text: String,
    /// By label, in capitals.
    rules: FxHashMap<Text, Vec<Rule>>,
    pub(super) coordinators: Vec<Pattern>,
    pub(super) punctuation: Vec<Pattern>,
    /// The hashes of all the rules' `if_words`.
    words: FxHashSet<Value>,
    recent: OnceLock<Arc<Memo>>,
}

impl HeadRules {
    pub fn from_text(text: &str) -> Result<Self> {
        let mut table = Self { text: text.into(), ..Self::default() };
        let mut likes = Vec::new();
        for (line, text) in (1..).zip(text.lines()) {
            let fault = |cause: String| Err(Error::format(cause).at_line(line));
            let text = text.trim();
            let fields: Vec<_> = text
                .split_whitespace()
                .take_while(|field| !field.starts_with(['#', '%']))
                .collect();
            let pattern = |field: &&str| Pattern::new(field.strip_prefix('\\').unwrap_or(field));
            match fields[..] {
                [] => {}
                ["@coordinators", ..] => table.coordinators.extend(fields[1..].iter().map(pattern)),
                ["@punctuation", ..] => table.punctuation.extend(fields[1..].iter().map(pattern)),
                [name, ..] if name.starts_with('@') => {
                    let name = quoted(name);
                    return fault(format!(
                        "there is no setting {name}; use @coordinators or @punctuation"
                    ));
                }
                [name] => {
                    return fault(format!(
                        "{} has no direction; write a rule as `VP left VB VP`",
                        quoted(name)
                    ));
                }
                [name, like, other] if like.eq_ignore_ascii_case("like") => {
                    likes.push((line, name, other))
                }
                [name, direction, ref rest @ ..] => {
                    let (from_left, search) = match direction.to_ascii_lowercase().as_str() {
                        "left" | "left-to-right" => (true, Search::ByLabel),
                        "right" | "right-to-left" => (false, Search::ByLabel),
                        "left-any" | "leftdis" => (true, Search::ByPosition),
                        "right-any" | "rightdis" => (false, Search::ByPosition),
                        _ => {
                            let known = "left, right, left-any, right-any, or like and one label";
                            return fault(format!(
                                "{} is not a direction; use {known}",
                                quoted(direction)
                            ));
                        }
                    };
                    let mut parts = rest.splitn(2, |field| *field == "if");
                    let patterns = parts.next().unwrap_or_default().iter().map(pattern).collect();
                    let if_words =
                        parts.flatten().map(|word| crate::spelling::folded(word)).collect();
                    let rule =
                        Rule { text: fields.join(" "), from_left, search, patterns, if_words };
                    table.words.extend(rule.if_words.iter().map(|word| value(word)));
                    table.rules.entry(key(name)).or_default().push(rule);
                }
            }
        }
        let own = table.rules.clone();
        let mut copied = FxHashMap::default();
        for (line, name, other) in likes {
            let Some(rules) = own.get(&key(other)).or_else(|| copied.get(&key(other)).copied())
            else {
                let cause = format!("{} has no rules to be like; give it some", quoted(other));
                return Err(Error::format(cause).at_line(line));
            };
            if copied.insert(key(name), rules).is_none() {
                table.rules.entry(key(name)).or_default().extend_from_slice(rules);
            }
        }
        if table.rules.is_empty() {
            return Err(Error::format(
                "there are no head rules; write one a line, as `VP left VB VP`",
            ));
        }
        Ok(table)
    }

    /// The table as it was written.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Whether a rule asks for this word, which is given as its hash in lower case.
    #[inline]
    pub fn mentions(&self, word: Value) -> bool {
        self.words.contains(&word)
    }

    /// The heads that were lately chosen, each under a hash of all that the rules can see of its phrase.
    #[inline]
    pub fn recent(&self) -> &Memo {
        self.recent.get_or_init(Arc::default)
    }

    pub(super) fn rules_for(&self, category: &str) -> Option<&[Rule]> {
        self.rules.get(category).or_else(|| self.rules.get(&key(category))).map(Vec::as_slice)
    }
}

fn key(label: &str) -> Text {
    Text::from_str_to_uppercase(label)
}
