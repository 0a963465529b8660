//! What the readers' fuzz targets share.

use std::io::Cursor;

use treebridge::format::{Format, ReadOptions, Reader, Writer};
use treebridge::sentence::Record;

fn read(bytes: &[u8], format: Option<Format>) -> Vec<Record> {
    let options = ReadOptions {
        format,
        keep_raw: true,
        scheme: Some("heads".into()),
        ..ReadOptions::default()
    };
    let reader = Reader::open(Box::new(Cursor::new(bytes.to_vec())), None, options);
    reader.into_iter().flatten().flatten().collect()
}

/// Reads the bytes, with and without detection. What was read must be written and read back the same.
pub fn round_trip(bytes: &[u8], format: Format) {
    read(bytes, None);
    for record in read(bytes, Some(format)) {
        let mut text = String::new();
        Writer::new(format, false).unwrap().write(&record, &mut text);
        if !record.failed() && record.sentence.is_none() {
            let again = read(text.as_bytes(), Some(format));
            assert_eq!(again.len(), 1, "{text:?}");
            assert_eq!(again[0].words(), record.words(), "{text:?}");
            assert!(format != Format::Ptb || again[0].tree == record.tree, "{text:?}");
        }
    }
}
