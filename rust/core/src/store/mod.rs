//! The model file: a header, then named and versioned sections.
//! `docs/reference/formats.md` has the layout.
//!
//! Each engine stores its own data as a [`Section`]. A file that one release wrote must open in
//! every later one, so a section that changes keeps reading its older versions, by
//! [`Section::migrate`]. Every file may also say what it is, in a [`Manifest`].

mod manifest;

use std::cmp::Ordering;
use std::io::Read;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

pub use self::manifest::Manifest;
use crate::error::quoted;
use crate::{Error, Result};

pub const MAGIC: &[u8] = b"treebridge model\n";
const VERSION: u32 = 1;
/// A section may be this many times its packed size, plus a little. Weights and rules pack far
/// less well, so the bound only stops a file that is made to exhaust memory.
const MAX_EXPANSION: usize = 200;
const SMALL_SECTION: usize = 1 << 20;

/// A value that is stored as one section. Its fields, in order, are a file format: to change
/// them, raise `VERSION` and read the old one in `migrate`.
pub trait Section: Serialize + DeserializeOwned {
    const NAME: &'static str;
    const VERSION: u32;

    /// Checks all that the code using the value relies on, such as that indices are in range.
    fn is_sound(&self) -> bool;

    /// The value that these bytes of an older version stand for. A migration [`decode`]s them as a
    /// struct with the old fields, and fills in what was added since.
    fn migrate(_version: u32, _bytes: &[u8]) -> Option<Self> {
        None
    }
}

/// The value in a section's unpacked bytes.
pub fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Option<T> {
    postcard::from_bytes(bytes).ok()
}

#[derive(Clone, Serialize, Deserialize)]
struct Packed {
    name: String,
    version: u32,
    size: usize,
    #[serde(with = "serde_bytes")]
    bytes: Vec<u8>,
}

/// Sections stay packed until they are asked for.
#[derive(Clone, Default)]
pub struct ModelFile {
    sections: Vec<Packed>,
    checksum: u32,
}

fn damaged(cause: &str) -> Error {
    Error::model(format!("this model file is damaged: {cause}; copy or train it again"))
}

fn unreadable(section: &str) -> Error {
    damaged(&format!("the section {} is unreadable", quoted(section)))
}

fn newer(what: &str, version: u32, known: u32) -> Error {
    Error::model(format!(
        "{what} has format version {version}, and this treebridge reads up to version {known}; \
         upgrade treebridge"
    ))
}

impl ModelFile {
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let Some(rest) = bytes.strip_prefix(MAGIC) else {
            let cure = "make one with `treebridge train`";
            return Err(Error::model(format!("this is not a treebridge model file; {cure}")));
        };
        let short = || damaged("it is truncated");
        let (version, rest) = rest.split_first_chunk().ok_or_else(short)?;
        let version = u32::from_le_bytes(*version);
        if version > VERSION {
            return Err(newer("this model file", version, VERSION));
        } else if version == 0 {
            return Err(damaged("it has format version 0, which never existed"));
        }
        let (checksum, body) = rest.split_first_chunk().ok_or_else(short)?;
        let checksum = u32::from_le_bytes(*checksum);
        if checksum != crc32fast::hash(body) {
            return Err(damaged("its checksum is wrong, so it was truncated or altered"));
        }
        let sections = postcard::from_bytes(body).map_err(|_| damaged("it has no section list"))?;
        Ok(Self { sections, checksum })
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let body = postcard::to_stdvec(&self.sections).expect("plain data is serialisable");
        [MAGIC, &VERSION.to_le_bytes(), &crc32fast::hash(&body).to_le_bytes(), &body].concat()
    }

    /// The checksum of the bytes that it was read from, or 0 if it was not read.
    pub fn checksum(&self) -> u32 {
        self.checksum
    }

    pub fn has<S: Section>(&self) -> bool {
        self.sections.iter().any(|section| section.name == S::NAME)
    }

    /// The names of the sections.
    pub fn names(&self) -> Vec<&str> {
        self.sections.iter().map(|section| section.name.as_str()).collect()
    }

    pub fn put<S: Section>(&mut self, value: &S) {
        let plain = postcard::to_stdvec(value).expect("plain data is serialisable");
        self.put_bytes(S::NAME, S::VERSION, &plain);
    }

    /// Takes another file's sections, in place of any with the same names.
    pub fn extend(&mut self, other: Self) {
        self.sections.retain(|own| other.sections.iter().all(|section| section.name != own.name));
        self.sections.extend(other.sections);
    }

    /// A copy of the sections whose names pass the test.
    pub fn selected(&self, is_wanted: impl Fn(&str) -> bool) -> Self {
        Self {
            sections: self.sections.iter().filter(|own| is_wanted(&own.name)).cloned().collect(),
            checksum: self.checksum,
        }
    }

    pub fn put_bytes(&mut self, name: &str, version: u32, plain: &[u8]) {
        let mut bytes = zstd::bulk::compress(plain, 9).expect("memory can be written");
        // The reader's bound must never refuse our own file; it ignores what follows the frame.
        bytes.resize(
            bytes.len().max(plain.len().saturating_sub(SMALL_SECTION) / MAX_EXPANSION + 1),
            0,
        );
        self.sections.retain(|section| section.name != name);
        self.sections.push(Packed { name: name.into(), version, size: plain.len(), bytes });
    }

    pub fn get<S: Section>(&self) -> Result<S> {
        let (version, plain) = self.unpacked(S::NAME)?;
        let value = match version.cmp(&S::VERSION) {
            Ordering::Less => S::migrate(version, &plain),
            Ordering::Equal => decode(&plain),
            Ordering::Greater => {
                let what = format!("the section {}", quoted(S::NAME));
                return Err(newer(&what, version, S::VERSION));
            }
        };
        value.filter(S::is_sound).ok_or_else(|| unreadable(S::NAME))
    }

    /// What the file says of itself. One from before manifests says nothing.
    pub fn manifest(&self) -> Result<Manifest> {
        if self.has::<Manifest>() { self.get() } else { Ok(Manifest::default()) }
    }

    /// A section's version and bytes.
    pub fn unpacked(&self, name: &str) -> Result<(u32, Vec<u8>)> {
        let Some(section) = self.sections.iter().find(|section| section.name == name) else {
            let name = quoted(name);
            return Err(Error::model(format!(
                "this model file lacks the section {name}; give another model"
            )));
        };
        if section.size > section.bytes.len() * MAX_EXPANSION + SMALL_SECTION {
            return Err(unreadable(name));
        }
        let mut plain = Vec::with_capacity(section.size);
        zstd::Decoder::with_buffer(&section.bytes[..])
            .and_then(|frame| {
                frame.single_frame().take(section.size as u64).read_to_end(&mut plain)
            })
            .map_err(|_| unreadable(name))?;
        Ok((section.version, plain))
    }
}
