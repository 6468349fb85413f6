//! Reads the text of a table or a key file, however it is compressed and encoded.

use std::borrow::Cow;
use std::io::{self, Read};
use std::{fs, path::Path};

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use flate2::read::MultiGzDecoder;

/// Lines for the user, each on something that a reader assumed or left out.
pub type Notes = Vec<String>;

/// Gives `parse` the bytes at `path`, or on standard input for `-`.
///
/// Its notes go to standard error. They and its error begin with the file's name.
pub fn load<T>(
    path: &Path,
    parse: fn(&[u8], &mut Notes) -> Result<T, String>,
) -> Result<T, String> {
    let (name, bytes) = if path == "-" {
        ("standard input".to_owned(), read_all(io::stdin()))
    } else {
        (path.display().to_string(), fs::read(path))
    };
    let mut notes = Notes::new();
    let parsed = bytes
        .map_err(|error| error.to_string())
        .and_then(|bytes| parse(&bytes, &mut notes))
        .map_err(|cause| format!("{name}: {cause}"))?;
    for note in notes {
        eprintln!("{name}: {note}");
    }
    Ok(parsed)
}

/// The text in `bytes`, with no byte-order mark and with LF for CRLF and CR.
///
/// It may be gzipped, and is UTF-8, UTF-16 with a mark, or else Windows-1252.
pub fn decode(bytes: &[u8], notes: &mut Notes) -> Result<String, String> {
    let bytes = unpack(bytes)?;
    let text = match Encoding::for_bom(&bytes) {
        Some((encoding, mark)) => encoding
            .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
            .ok_or_else(|| {
                format!("it is marked as {} but is not; save it as UTF-8", encoding.name())
            })?,
        None => unmarked(&bytes, notes)?,
    };
    if let Some(at) = text.find('\0') {
        let line = last_line(&text[..at]);
        return Err(format!(
            "line {line} has a NUL byte, so this is not UTF-8 text; save it as UTF-8"
        ));
    }
    Ok(with_lf(text.trim_start_matches('\u{feff}')))
}

fn unpack(bytes: &[u8]) -> Result<Cow<'_, [u8]>, String> {
    match bytes {
        [0x1f, 0x8b, ..] => read_all(MultiGzDecoder::new(bytes))
            .map(Cow::Owned)
            .map_err(|error| format!("it is a damaged gzip file: {error}")),
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            Err("it is a workbook or a zip archive; save the table as CSV".to_owned())
        }
        _ => Ok(Cow::Borrowed(bytes)),
    }
}

fn unmarked<'a>(bytes: &'a [u8], notes: &mut Notes) -> Result<Cow<'a, str>, String> {
    let error = match str::from_utf8(bytes) {
        Ok(text) => return Ok(Cow::Borrowed(text)),
        Err(error) => error,
    };
    let line = last_line(&UTF_8.decode(&bytes[..error.valid_up_to()]).0);
    // Windows-1252 seldom forms a UTF-8 character by chance, so many of them mean damaged UTF-8.
    let (mut valid, mut invalid) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().chars().filter(|letter| !letter.is_ascii()).count();
        invalid += usize::from(!chunk.invalid().is_empty());
    }
    if valid >= invalid {
        return Err(format!("line {line} is not valid UTF-8, unlike others; save it all as UTF-8"));
    }
    notes.push(format!("line {line} is not valid UTF-8, so the file is read as Windows-1252"));
    Ok(WINDOWS_1252.decode_without_bom_handling(bytes).0)
}

fn read_all(mut source: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.read_to_end(&mut bytes).map(|_| bytes)
}

fn with_lf(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

fn last_line(text: &str) -> usize {
    with_lf(text).split('\n').count()
}
