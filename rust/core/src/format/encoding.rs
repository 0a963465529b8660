//! From bytes to text. The user's encoding comes first, then a byte order mark, then the one that
//! XML or HTML declares. `chardetng` guesses the rest, and `encoding_rs` decodes.

use std::io::{Cursor, ErrorKind, Read};
use std::sync::LazyLock;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
pub use encoding_rs::Encoding;
use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use regex::bytes::Regex;

use crate::error::quoted;
use crate::{Error, Result};

pub type Input = Box<dyn Read + Send>;

/// Kinds of file that are no text: how each starts, what it is, and the cure.
const SIGNATURES: [(&[u8], &str, &str); 9] = [
    (b"\xff\xfe\0\0", "UTF-32", AS_TEXT),
    (b"\0\0\xfe\xff", "UTF-32", AS_TEXT),
    (b"PK\x03\x04", "a zip archive or an office document", AS_TEXT),
    (b"\xd0\xcf\x11\xe0", "an office document", AS_TEXT),
    (b"%PDF", "a PDF file", AS_TEXT),
    (b"PAR1\x15", "a Parquet file", AS_CSV),
    (b"BZh91", "a bzip2 file", UNPACK),
    (b"\xfd7zXZ", "an xz file", UNPACK),
    (b"\x28\xb5\x2f\xfd", "a zstd file", UNPACK),
];
const AS_TEXT: &str = "save it as UTF-8 text";
const AS_CSV: &str = "save it as CSV or JSON Lines";
const UNPACK: &str = "unpack it, or pack it with gzip";

/// The encoding that the web or Python calls so.
pub fn named(name: &str) -> Result<&'static Encoding> {
    let plain = name.to_lowercase().replace('_', "-").replace("-sig", "");
    let tight = plain.replace('-', "").replace("cp9", "windows-9").replace("macroman", "mac");
    let tight = tight.replace("windows-932", "ms932").replace("windows-936", "gbk");
    [name, &plain, &tight, &tight.replace("utf16", "utf-16")]
        .into_iter()
        .find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()))
        .ok_or_else(|| {
            Error::usage(format!(
                "there is no encoding {}; give one such as utf-8, windows-1252 or gb18030",
                quoted(name)
            ))
        })
}

pub fn unreadable(error: std::io::Error) -> Error {
    match error.kind() {
        ErrorKind::UnexpectedEof | ErrorKind::InvalidInput | ErrorKind::InvalidData => {
            Error::format(format!("this .gz file is truncated or damaged ({error}); copy it again"))
        }
        _ => error.into(),
    }
}

/// The input's first bytes, and the input from its start.
fn sniff(mut input: Input) -> Result<(Vec<u8>, Input)> {
    let mut start = Vec::new();
    input.by_ref().take(5).read_to_end(&mut start).map_err(unreadable)?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(input))))
}

/// The input as UTF-8, without a byte order mark. Its encoding is `None` if its start does not show
/// one, and the bytes are then left as they are.
pub fn open(
    input: Input,
    given: Option<&'static Encoding>,
) -> Result<(Input, Option<&'static Encoding>)> {
    let (mut start, mut input) = sniff(input)?;
    if start.starts_with(&[0x1f, 0x8b]) {
        (start, input) = sniff(Box::new(flate2::read::MultiGzDecoder::new(input)))?;
    }
    if let Some((_, kind, cure)) = SIGNATURES.iter().find(|known| start.starts_with(known.0)) {
        return Err(Error::format(format!("this is {kind}; {cure}")));
    }
    let marked = Encoding::for_bom(&start);
    input.read_exact(&mut [0; 3][..marked.map_or(0, |(_, length)| length)])?;
    let unmarked = match start[..] {
        [1..=127, 0, 1..=127, 0, ..] => Some(UTF_16LE),
        [0, 1..=127, 0, 1..=127, ..] => Some(UTF_16BE),
        _ => None,
    };
    // The name `utf-16` leaves the byte order to the mark.
    let encoding = match (given, marked) {
        (Some(given), Some((own, _))) if given == UTF_16LE => Some(own),
        _ => given.or(marked.map(|(own, _)| own)).or(unmarked),
    };
    Ok((encoding.filter(|&own| own != UTF_8).into_iter().fold(input, decoding), encoding))
}

pub fn decoding(input: Input, encoding: &'static Encoding) -> Input {
    let mut decoder = DecodeReaderBytesBuilder::new();
    Box::new(decoder.encoding(Some(encoding)).bom_sniffing(false).build(input))
}

/// Whether most of what is not ASCII is UTF-8, which no other encoding's text is by chance.
pub fn is_utf8(bytes: &[u8]) -> bool {
    let (mut sound, mut broken) = (0, 0);
    for part in bytes.utf8_chunks() {
        sound += part.valid().bytes().filter(|&byte| byte >= 0xc0).count();
        broken += usize::from(!part.invalid().is_empty());
    }
    sound >= broken.max(1)
}

/// The encoding other than UTF-8 that the start of an XML or HTML document declares.
pub fn declared(start: &[u8]) -> Option<&'static Encoding> {
    static DECLARATION: LazyLock<Regex> = LazyLock::new(|| {
        let pattern = r#"(?i-u)<(?:\?xml[^<>]*encoding|meta[^<>]*charset)\s*=\s*["']?([\w:.-]+)"#;
        Regex::new(pattern).expect("the pattern is valid")
    });
    let label = DECLARATION.captures(start)?.get(1)?.as_bytes();
    Encoding::for_label_no_replacement(label).filter(|own| own.output_encoding() != UTF_8)
}

pub fn guess(bytes: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, false);
    // A few accents are too little to go on, so it is told to expect the commonest: Western ones.
    let is_scant = bytes.iter().filter(|byte| !byte.is_ascii()).count() < 24
        && !bytes.windows(3).any(|run| run.iter().all(|byte| !byte.is_ascii()));
    detector.guess(is_scant.then_some(b"fr"), Utf8Detection::Deny)
}
