//! The one error type. Its message gives the place, the cause and, where there is one, the cure.

use std::sync::Arc;

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, as far as a caller might act on it. Each kind is a Python exception class.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Input that is not well formed.
    Format,
    Grammar,
    Model,
    /// Input that is past a limit which the user can raise.
    Limit,
    NoParse,
    /// A request that cannot be met as it was made.
    Usage,
    Io,
    Interrupted,
    /// A fault of ours, which the user could not have avoided.
    Bug,
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{}{cause}", place(.file.as_deref(), *.line))]
pub struct Error {
    pub kind: Kind,
    pub cause: String,
    pub file: Option<Arc<str>>,
    pub line: Option<usize>,
}

/// The start of a message: `news.mrg:212: `, or as much of that as is known.
pub fn place(file: Option<&str>, line: Option<usize>) -> String {
    match (file, line) {
        (Some(file), Some(line)) => format!("{file}:{line}: "),
        (Some(file), None) => format!("{file}: "),
        (None, Some(line)) => format!("line {line}: "),
        (None, None) => String::new(),
    }
}

/// A user's text, quoted and shortened for a message, with its control characters made visible.
pub fn quoted(text: &str) -> String {
    const SHOWN: usize = 40;
    let mut shown = String::from('"');
    for character in text.chars().take(SHOWN) {
        if character.is_control() {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown + if text.chars().nth(SHOWN).is_some() { "...\"" } else { "\"" }
}

/// The first few of the items, and how many more there are, for a message.
pub fn listed(items: impl ExactSizeIterator<Item = String>) -> String {
    const SHOWN: usize = 8;
    let more = items.len().saturating_sub(SHOWN);
    let shown = items.take(SHOWN).collect::<Vec<_>>().join(", ");
    if more > 0 { format!("{shown} and {more} more") } else { shown }
}

impl Error {
    pub fn new(kind: Kind, cause: impl Into<String>) -> Self {
        Self { kind, cause: cause.into(), file: None, line: None }
    }

    pub fn format(cause: impl Into<String>) -> Self {
        Self::new(Kind::Format, cause)
    }

    pub fn grammar(cause: impl Into<String>) -> Self {
        Self::new(Kind::Grammar, cause)
    }

    pub fn model(cause: impl Into<String>) -> Self {
        Self::new(Kind::Model, cause)
    }

    pub fn usage(cause: impl Into<String>) -> Self {
        Self::new(Kind::Usage, cause)
    }

    /// `what` names the thing that met the bug.
    pub fn bug(what: &str) -> Self {
        Self::new(
            Kind::Bug,
            format!("treebridge has a bug that this {what} meets; please report it"),
        )
    }

    /// Adds the line, unless the error already names a more exact one.
    pub fn at_line(mut self, line: usize) -> Self {
        self.line.get_or_insert(line);
        self
    }

    /// Adds the file, unless the error already names one.
    pub fn in_file(mut self, file: Option<impl Into<Arc<str>>>) -> Self {
        self.file = self.file.or_else(|| file.map(Into::into));
        self
    }
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Self::new(Kind::Io, error.to_string())
    }
}
