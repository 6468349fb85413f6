//! Reads a file that has one key a line.

use std::io::{self, Read};
use std::{fs, path::Path};

/// The keys in the file at `path`, or on standard input for `-`. An error is one line for the user.
///
/// The text is UTF-8, or UTF-16 with a byte-order mark. Lines may end in LF, CRLF or CR. A key is
/// the whole line, spaces included. An empty line is an empty key, unless no key follows it.
pub fn read(path: &Path) -> Result<Vec<String>, String> {
    let (name, bytes) = if path == "-" {
        let mut bytes = Vec::new();
        ("standard input".to_owned(), io::stdin().read_to_end(&mut bytes).map(|_| bytes))
    } else {
        (path.display().to_string(), fs::read(path))
    };
    bytes
        .map_err(|error| error.to_string())
        .and_then(|bytes| parse(&bytes))
        .map_err(|cause| format!("{name}: {cause}"))
}

pub fn parse(bytes: &[u8]) -> Result<Vec<String>, String> {
    let text = decode(bytes)?;
    let keys = lines(text.trim_start_matches('\u{feff}').trim_end_matches(['\r', '\n']));
    if let Some(line) = keys.iter().position(|key| key.contains('\0')) {
        return Err(format!(
            "line {} has a NUL byte, so this is not UTF-8 text; save it as UTF-8",
            line + 1
        ));
    }
    if keys == [""] { Err("it is empty; expected one key a line".to_owned()) } else { Ok(keys) }
}

fn lines(text: &str) -> Vec<String> {
    text.replace("\r\n", "\n").split(['\n', '\r']).map(str::to_owned).collect()
}

fn decode(bytes: &[u8]) -> Result<String, String> {
    let unit = match bytes {
        [0xff, 0xfe, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] => u16::from_be_bytes,
        _ => {
            return str::from_utf8(bytes).map(str::to_owned).map_err(|error| {
                let line = lines(&String::from_utf8_lossy(&bytes[..error.valid_up_to()])).len();
                format!("line {line} is not valid UTF-8; save the file as UTF-8")
            });
        }
    };
    let (pairs, odd) = bytes.as_chunks();
    let text = char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<String, _>>();
    text.ok()
        .filter(|_| odd.is_empty())
        .ok_or_else(|| "it is marked as UTF-16 but is not; save it as UTF-8".to_owned())
}
