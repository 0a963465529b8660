//! evalb's parameter files.

use crate::error::quoted;
use crate::format::escape::decode;
use crate::{Error, Result, Text};

#[derive(Clone, Debug)]
pub struct Parameters {
    /// The length up to which sentences are in the second summary.
    pub cutoff: usize,
    pub labeled: bool,
    /// Tags whose words are left out, and labels whose brackets are.
    pub deleted: Vec<Text>,
    /// Tags whose words do not count towards a sentence's length.
    pub deleted_for_length: Vec<Text>,
    /// Tags of quotes that are put back when only one side deleted them.
    pub quotes: Vec<Text>,
    pub equal_labels: Vec<(Text, Text)>,
    pub equal_words: Vec<(Text, Text)>,
}

/// evalb's, where a file names none.
const USUAL_CUTOFF: usize = 40;

const KEYWORDS: &str = "DEBUG, MAX_ERROR, CUTOFF_LEN, LABELED, DELETE_LABEL, \
                        DELETE_LABEL_FOR_LENGTH, QUOTE_LABEL, EQ_LABEL or EQ_WORD";

impl Parameters {
    pub fn from_text(text: &str) -> Result<Self> {
        let mut parameters = Self {
            cutoff: USUAL_CUTOFF,
            labeled: true,
            deleted: Vec::new(),
            deleted_for_length: Vec::new(),
            quotes: Vec::new(),
            equal_labels: Vec::new(),
            equal_words: Vec::new(),
        };
        for (number, line) in (1..).zip(text.lines()) {
            let fields: Vec<_> = line.split_ascii_whitespace().collect();
            if let Some((keyword, values)) = fields.split_first().filter(|f| !f.0.starts_with('#'))
            {
                parameters.set(keyword, values).map_err(|error| error.at_line(number))?;
            }
        }
        Ok(parameters)
    }

    fn set(&mut self, keyword: &str, values: &[&str]) -> Result<()> {
        let takes = |what| Error::format(format!("{keyword} takes {what}"));
        let number = || {
            let number = values.first().and_then(|value| value.parse::<usize>().ok());
            number.ok_or_else(|| takes("a whole number"))
        };
        // With no value it names the unlabelled outer bracket.
        let label = || match values {
            [] => Ok(Text::default()),
            [label] => Ok(Text::from(*label)),
            _ => Err(takes("one label; give each its own line")),
        };
        let pair = || match values {
            [a, b] => Ok((Text::from(*a), Text::from(*b))),
            _ => Err(takes("two values")),
        };
        match keyword {
            // Every faulty sentence is named, and none stops the run.
            "DEBUG" | "MAX_ERROR" => drop(number()?),
            "CUTOFF_LEN" => self.cutoff = number()?,
            "LABELED" => self.labeled = number()? != 0,
            "DELETE_LABEL" => self.deleted.push(label()?),
            "DELETE_LABEL_FOR_LENGTH" => self.deleted_for_length.push(label()?),
            "QUOTE_LABEL" => self.quotes.push(label()?),
            "EQ_LABEL" => self.equal_labels.push(pair()?),
            // The file spells words as a treebank does, and trees hold them with escapes read.
            "EQ_WORD" => self.equal_words.push(pair().map(|(a, b)| (decode(&a), decode(&b)))?),
            _ => {
                let cause = format!("there is no parameter {}; use {KEYWORDS}", quoted(keyword));
                return Err(Error::format(cause));
            }
        }
        Ok(())
    }
}

/// The text and all that a pair declares equal to it. As in evalb, this is not transitive.
pub fn equals<'a>(pairs: &'a [(Text, Text)], text: &'a str) -> impl Iterator<Item = &'a str> {
    let partners = pairs.iter().flat_map(|(a, b)| [(a, b), (b, a)]);
    std::iter::once(text).chain(partners.filter(move |p| *p.0 == text).map(|p| p.1.as_str()))
}
