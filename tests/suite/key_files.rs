//! The reader of key files that the `compare` example and the benchmark share.

#[path = "../../support/key_file.rs"]
mod key_file;

use key_file::read;

fn parse(bytes: &[u8]) -> Result<Vec<String>, String> {
    let mut notes = Vec::new();
    let keys = key_file::parse(bytes, &mut notes)?;
    assert_eq!(notes, [""; 0]);
    Ok(keys)
}

#[test]
fn how_a_file_was_saved_changes_nothing() {
    let utf16 = |unit: fn(u16) -> [u8; 2]| {
        "\u{feff}é\r\n\r\n b\r\n".encode_utf16().flat_map(unit).collect()
    };
    let texts = [
        "é\n\n b\n",
        "é\n\n b",
        "é\r\n\r\n b\r\n",
        "é\r\r b\r",
        "\u{feff}é\n\n b\n",
        "é\n\n b\n\n\n",
    ];
    for bytes in
        texts.map(Vec::from).into_iter().chain([utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)])
    {
        assert_eq!(parse(&bytes).unwrap(), ["é", "", " b"], "{bytes:?}");
    }
}

#[test]
fn windows_1252_is_read_with_a_note() {
    let mut notes = Vec::new();
    assert_eq!(key_file::parse(b"a\r\n\xe9\x80\r\n", &mut notes).unwrap(), ["a", "é€"]);
    assert_eq!(notes, ["line 2 is not valid UTF-8, so the file is read as Windows-1252"]);
}

#[test]
fn a_bad_file_gets_one_line_that_names_the_cause() {
    let cases: [(&[u8], &str); 6] = [
        (b"", "empty"),
        (b"\xef\xbb\xbf\r\n", "empty"),
        (b"\xc3\xa9\r\nb\r\n\xe9\r\n", "line 3 is not valid UTF-8"),
        (b"a\0\n\0", "line 1 has a NUL"),
        (b"\xff\xfea\0b", "UTF-16"),
        (b"\xff\xfe\0\xd8", "UTF-16"),
    ];
    for (bytes, cause) in cases {
        let error = parse(bytes).unwrap_err();
        assert!(error.contains(cause) && !error.contains('\n'), "{error}");
    }
}

#[test]
#[cfg_attr(miri, ignore = "Miri has no file system")]
fn a_missing_file_is_named() {
    assert!(read("no-such-file.txt".as_ref()).unwrap_err().starts_with("no-such-file.txt: "));
}
