//! The target for any format of the registry.

use std::io::Cursor;

use treebridge::format::{Format, Holds, PTB, ReadOptions, Reader, Writer};
use treebridge::lang::default_segmenter;
use treebridge::segment::Segmenting;
use treebridge::sentence::Record;

/// Without a format, it is detected.
pub fn read(bytes: &[u8], format: Option<&'static Format>) -> Vec<Record> {
    let options = ReadOptions {
        format,
        keep_raw: true,
        scheme: Some("heads".into()),
        ..ReadOptions::default()
    };
    match Reader::open(Box::new(Cursor::new(bytes.to_vec())), None, options) {
        Ok(reader) => Segmenting::new(reader, default_segmenter()).flatten().collect(),
        Err(_) => Vec::new(),
    }
}

/// Offsets must lie in the source, and what was read must be written and read back the same.
pub fn round_trip(bytes: &[u8], format: &'static Format) {
    let written = if format.is_written() { format } else { Format::named("json").unwrap() };
    for record in read(bytes, Some(format)) {
        if let Some(surface) = record.meta.surface.as_ref().filter(|_| format.holds == Holds::Text)
            && !bytes.starts_with(&[0x1f, 0x8b])
        {
            assert!(
                surface.offsets().iter().all(|&(start, end)| start < end && end <= bytes.len())
            );
        }
        let mut text = String::new();
        Writer::new(written, false).unwrap().write(&record, &mut text);
        if !record.failed() && record.sentence.is_none() {
            let again = read(text.as_bytes(), Some(written));
            assert_eq!(again.len(), 1, "{text:?}");
            assert_eq!(again[0].words(), record.words(), "{text:?}");
            assert!(*format != PTB || brackets(&again[0]) == text, "{text:?}");
        }
    }
}

fn brackets(record: &Record) -> String {
    let mut text = String::new();
    Writer::new(&PTB, false).unwrap().write(record, &mut text);
    text
}
