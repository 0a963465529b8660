//! Changes trees by rules, in the languages of Tsurgeon and Ssurgeon.
//!
//! A rule is a pattern with operations on the nodes that it names, and a [`Script`] is some rules,
//! which take their turns. `phrases` runs Tsurgeon's rules on phrase-structure trees, and [`arcs`]
//! runs Ssurgeon's on dependencies. `source` carries the result back into the text of the file.

pub mod arcs;
mod indices;
mod operation;
mod phrases;
mod read;
mod relabel;
mod script;
mod source;
mod spacing;
mod stage;
mod template;

pub use stage::Editing;

use crate::query::Pattern;
use crate::{Error, Result};

/// Immutable, and shared between threads. Its rules are all for phrases, or all for arcs.
#[derive(Default)]
pub struct Script {
    phrases: Vec<phrases::Rule>,
    arcs: Vec<arcs::Rule>,
}

impl Script {
    /// One rule. Each line of the operations is one, or for phrases several in square brackets.
    pub fn of_rule(pattern: &str, operations: &[impl AsRef<str>]) -> Result<Self> {
        let mut script = Self::default();
        script.add_rule(pattern, None)?;
        let lines = operations.iter().flat_map(|text| text.as_ref().lines());
        let lines: Vec<_> = lines.filter(|line| !line.trim().is_empty()).collect();
        if lines.is_empty() {
            return Err(Error::usage("there is no operation; give one, such as \"delete x\""));
        }
        lines.into_iter().try_for_each(|line| script.add_operation(line))?;
        Ok(script)
    }

    pub fn is_for_dependencies(&self) -> bool {
        !self.arcs.is_empty()
    }

    /// `place` says where the rule is written, if that is in a file.
    fn add_rule(&mut self, pattern: &str, place: Option<String>) -> Result<()> {
        let compiled = Pattern::new(pattern)?;
        let text = pattern.split_whitespace().collect::<Vec<_>>().join(" ");
        let place = place.map(|place| format!(" ({place})")).unwrap_or_default();
        let title = format!("the rule \"{text}\"{place}");
        match compiled.is_for_dependencies() {
            true => self.arcs.push(arcs::Rule::new(compiled, title)),
            false => self.phrases.push(phrases::Rule::new(compiled, title)),
        }
        match self.arcs.is_empty() || self.phrases.is_empty() {
            true => Ok(()),
            false => Err(Error::usage(
                "a script changes phrases or dependencies, not both; move this rule to another",
            )),
        }
    }

    /// Adds to the last rule.
    fn add_operation(&mut self, line: &str) -> Result<()> {
        self.arcs.last_mut().map_or(Ok(()), |rule| rule.add(line))?;
        self.phrases.last_mut().map_or(Ok(()), |rule| rule.add(line))
    }
}
