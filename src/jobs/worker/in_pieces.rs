//! Reads a file of kinship in the file worker, a piece at a time, and reports how far it has come.

use crate::formats::findings::ReadFinding;
use crate::formats::kinship_file::{KinshipForm, KinshipReading};
use crate::formats::read_kinship;
use js_sys::Uint8Array;
use std::io::{BufReader, Error, Read};
use web_sys::{Blob, FileReaderSync};

/// The bytes that are fetched at once.
const PIECE: usize = 4_000_000;

struct BlobReader {
    file: Blob,
    done: f64,
}

impl Read for BlobReader {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let piece = self
            .file
            .slice_with_f64_and_f64(self.done, self.done + buffer.len() as f64);
        let bytes = piece.and_then(|piece| FileReaderSync::new()?.read_as_array_buffer(&piece));
        let bytes = Uint8Array::new(
            &bytes
                .map_err(|_| Error::other("the browser can no longer reach it"))?
                .into(),
        );
        let count = bytes.length() as usize;
        bytes.copy_to(&mut buffer[..count]);
        self.done += count as f64;
        Ok(count)
    }
}

pub fn read(file: Blob, form: KinshipForm, entries: &[String]) -> KinshipReading {
    let (length, mut reported, mut warnings) = (file.size() as u64, 0.0, Vec::new());
    let source = BufReader::with_capacity(PIECE, BlobReader { file, done: 0.0 });
    let mut report = |share: f64| {
        if share > reported + 0.005 {
            reported = share;
            super::report(share);
        }
    };
    let entries: Vec<&str> = entries.iter().map(String::as_str).collect();
    let contents =
        read_kinship((source, length), form, &entries, &mut report, &mut warnings).map_err(|it| it.text())?;
    Ok((contents, warnings.iter().map(ReadFinding::text).collect()))
}
