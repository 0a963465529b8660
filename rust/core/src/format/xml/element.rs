//! An element's start tag, as it is read and written.

use std::borrow::Cow;

use quick_xml::events::BytesStart;

use crate::error::quoted;
use crate::{Error, Result};

/// An element's start tag, with its attributes decoded.
pub struct Element<'a> {
    pub name: &'a str,
    pub attributes: Vec<(&'a str, Cow<'a, str>)>,
}

impl<'a> Element<'a> {
    pub(super) fn of(tag: &'a BytesStart) -> Result<Self> {
        let mut attributes = Vec::with_capacity(16);
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(malformed)?;
            let value = match memchr::memchr2(b'&', b'<', attribute.value.as_bytes()) {
                None => attribute.value,
                Some(_) if attribute.value.contains('<') => {
                    return Err(malformed("a value holds \"<\", or lacks its closing quote"));
                }
                Some(_) => attribute.normalized_value(quick_xml::XmlVersion::Implicit1_0).map_err(
                    |error| {
                        Error::format(format!(
                            "the value {} cannot be decoded ({error}); only XML's own entities are \
                         expanded, so write the character itself, and & as &amp;",
                            quoted(&attribute.value)
                        ))
                    },
                )?,
            };
            attributes.push((attribute.key.0, value));
        }
        Ok(Self { name: tag.name().0, attributes })
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| *key == name).map(|(_, value)| &**value)
    }

    /// The first of these attributes that it has.
    pub fn any(&self, names: &[&str]) -> Option<&str> {
        names.iter().find_map(|name| self.get(name))
    }

    pub fn need(&self, name: &str) -> Result<&str> {
        let missing = || Error::format(format!("this <{}> has no {name}; add it", self.name));
        self.get(name).filter(|value| !value.is_empty()).ok_or_else(missing)
    }

    /// Refuses an element that we would skip, if it has a word.
    pub fn skip(&self) -> Result<()> {
        match self.any(&["word", "wd", "form"]) {
            Some(word) => Err(Error::format(format!(
                "the word {} is in a <{}>, where no word belongs; correct the tags around it",
                quoted(word),
                self.name
            ))),
            None => Ok(()),
        }
    }
}

pub(super) fn malformed(cause: impl std::fmt::Display) -> Error {
    Error::format(format!("this is not well-formed XML ({cause}); correct it"))
}

/// Appends ` name="value"`. XML cannot hold most control characters, so they become U+FFFD.
pub fn write_attribute(name: &str, value: &str, out: &mut String) {
    out.extend([" ", name, "=\""]);
    for character in quick_xml::escape::escape(value).chars() {
        match character {
            '\t' | '\n' | '\r' => out.push_str(&format!("&#{};", character as u32)),
            '\0'..='\x1f' | '\u{fffe}' | '\u{ffff}' => out.push('\u{fffd}'),
            _ => out.push(character),
        }
    }
    out.push('"');
}
