//! What the `compare` example makes of a table and of `--by`, short of timing them.

#![allow(dead_code, reason = "the example uses the rest of its modules")]

#[path = "../examples/compare/args.rs"]
mod args;
#[path = "../examples/compare/calls.rs"]
mod calls;
#[path = "../examples/compare/order.rs"]
mod order;
#[path = "../examples/compare/record.rs"]
mod record;
#[path = "../support/table.rs"]
mod table;
#[path = "../support/table_text.rs"]
mod text;

use std::io::Write;

use args::Task;
use flate2::{Compression, write::GzEncoder};
use itertools::{Itertools, iproduct};
use record::{Plan, Record};
use table::{Column, Table, Values};
use text::Notes;

const CLEAN: &str = "\
City,Year,Price,Stock,Weight,Type
Zürich,2021,1234.5,7,0.25,tea
Köln,2020,-3.75,,1.5,NA
Zürich,2020,10,-2,NA,cake
Århus,2021,10,7,-0.5,
";

fn read(bytes: impl AsRef<[u8]>) -> (Table, Notes) {
    let mut notes = Notes::new();
    (table::parse(bytes.as_ref(), &mut notes).unwrap(), notes)
}

fn texts(cells: &[Option<&str>]) -> Values {
    Values::Text(cells.iter().map(|cell| cell.map(String::from)).collect())
}

fn each_line(change: impl Fn(&str) -> String) -> String {
    CLEAN.lines().map(change).join("\n")
}

fn gzip(text: &str) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

#[track_caller]
fn assert_notes(notes: &[String], part: &str) {
    let as_expected = match notes {
        [] => part.is_empty(),
        [note] => !part.is_empty() && note.contains(part) && !note.contains('\n'),
        _ => false,
    };
    assert!(as_expected, "expected {part:?}, got {notes:?}");
}

#[test]
fn each_column_gets_its_type_and_values() {
    let column = |name: &str, optional: bool, values: Values| Column {
        name: name.to_owned(),
        values,
        optional,
    };
    let columns = vec![
        column("City", false, texts(&["Zürich", "Köln", "Zürich", "Århus"].map(Some))),
        column("Year", false, Values::Integer([2021, 2020, 2020, 2021].map(Some).into())),
        column("Price", false, Values::Float([1234.5, -3.75, 10.0, 10.0].map(Some).into())),
        column("Stock", true, Values::Integer(vec![Some(7), None, Some(-2), Some(7)])),
        column("Weight", true, Values::Float(vec![Some(0.25), Some(1.5), None, Some(-0.5)])),
        column("Type", true, texts(&[Some("tea"), None, Some("cake"), None])),
    ];
    assert_eq!(read(CLEAN), (Table { rows: 4, columns }, vec![]));
}

#[test]
fn how_a_table_was_saved_changes_nothing() {
    let utf16 = |unit: fn(u16) -> [u8; 2]| -> Vec<u8> {
        format!("\u{feff}{CLEAN}").encode_utf16().flat_map(unit).collect()
    };
    let european = CLEAN.replace(',', ";").replace('.', ",");
    let header = CLEAN.lines().next().unwrap();
    let cases: Vec<(Vec<u8>, &str)> = vec![
        (CLEAN.replace(',', ";").into(), ""),
        (CLEAN.replace(',', "\t").into(), ""),
        (CLEAN.replace(',', " | ").into(), ""),
        (CLEAN.replace('\n', "\r\n").into(), ""),
        (CLEAN.replace('\n', "\r").into(), ""),
        (CLEAN.replace('\n', "\n\n,,,,,\n \n").into(), ""),
        (CLEAN.replace("1234.5", "\"1,234.50\"").replace('-', "−").into(), ""),
        (CLEAN.replace("-3.75", "($3.75)").replace("10", "10 €").into(), ""),
        (CLEAN.replace("-2,", "2-,").replace("0.25", "0.25%").into(), ""),
        (format!("{CLEAN}Total,,1250.75,12,,").into(), "line 6 is taken to be a total"),
        (CLEAN.replace("-2,NA", "-2,#N/A").into(), ""),
        (each_line(|line| format!("\"{}\"", line.replace(',', "\",\""))).into(), ""),
        (each_line(|line| format!("{line},,")).into(), ""),
        (format!("\u{feff}{CLEAN}").into(), ""),
        (utf16(u16::to_le_bytes), ""),
        (utf16(u16::to_be_bytes), ""),
        (gzip(CLEAN), ""),
        (european.clone().into(), ""),
        (european.replace("1234", "1.234").into(), ""),
        (european.replace("1234", "1\u{a0}234").into(), ""),
        (format!("sep=;\n{european}").into(), ""),
        (encoding_rs::WINDOWS_1252.encode(CLEAN).0.into(), "Windows-1252"),
        (format!("Stock list\n\n{CLEAN}").into(), "header is taken to be line 3"),
        (format!("Stock list,,,,,\nAs of,May,,,,\n{CLEAN}").into(), "line 3"),
        (format!("Stock, by city\nPrices, net\n{european}").into(), "line 3"),
        (format!("{CLEAN}{header}\n").into(), "repeat the header"),
        (CLEAN.replace("-0.5,", "-0.5").into(), "line 5 has fewer cells"),
        (CLEAN.replace("cake", "cake,iced").into(), "line 4 has more cells"),
    ];
    for (bytes, note) in cases {
        let (table, notes) = read(&bytes);
        assert_eq!(table, read(CLEAN).0, "{}", String::from_utf8_lossy(&bytes));
        assert_notes(&notes, note);
    }
}

#[test]
fn the_last_column_is_read_right_and_a_doubt_gets_one_line() {
    let integers = |values: [i64; 2]| Values::Integer(values.map(Some).into());
    let floats = |values: [f64; 2]| Values::Float(values.map(Some).into());
    let words = |values: &[&str]| texts(&values.iter().copied().map(Some).collect_vec());
    let long = "12345678901234567890";
    let cases = [
        ("a,b\nx,\"p,\"\"q\"\"\nr\"\ny,s", words(&["p,\"q\"\nr", "s"]), ""),
        ("a,b\nx,p;q\ny,r;s", words(&["p;q", "r;s"]), ""),
        ("a,b\nx,null\ny,-", words(&["null", "-"]), ""),
        ("a,b\nx,1.2.3\ny,10.0.0.1", words(&["1.2.3", "10.0.0.1"]), ""),
        (&format!("a,b\nx,{long}\ny,1"), words(&[long, "1"]), ""),
        ("b\n3\n4", integers([3, 4]), ""),
        ("b\n1,5\n2,25", floats([1.5, 2.25]), ""),
        ("a,b\nx,1.234\ny,2", floats([1.234, 2.0]), ""),
        ("a;b\nx;1.234\ny;2", integers([1234, 2]), "\"1.234\" on line 2, which is ambiguous"),
        ("a;b\n0.5;1.234\n1;2", floats([1.234, 2.0]), ""),
        ("a\tb\n0,5\t1,234\n1\t2", floats([1.234, 2.0]), "ambiguous; a comma"),
        ("a;b\nx;2\ny;1,234", floats([2.0, 1.234]), "line 3, which is ambiguous; a comma"),
        ("a,b\nx,\"1,234\"\ny,2", integers([1234, 2]), "ambiguous; a point"),
        ("a;b\nx;1.5\ny;2,5", words(&["1.5", "2,5"]), "line 3, but decimal points"),
        ("a,b\nx,1\ny,2\n\nz,?", words(&["1", "2", "?"]), "\"?\" on line 5, which is not"),
        ("1,2\n3,4", integers([2, 4]), "read as a row"),
        ("x,1\ny,2\nz,3", integers([2, 3]), "has the number 1"),
        ("a,b;c\nx,y;1\nx,z;2", integers([1, 2]), "both ';' and ','"),
    ];
    for (text, values, note) in cases {
        let (table, notes) = read(text);
        assert_eq!(table.columns.last().unwrap().values, values, "{text}");
        assert_notes(&notes, note);
    }
}

#[test]
fn a_bad_table_gets_one_line_that_names_the_cause() {
    let cases: [(&[u8], &str); 7] = [
        (b"\n \n", "empty"),
        (b"a,b\n", "no rows"),
        (b"a,b\n1,2\n3,\"x\n5,6\n", "line 3 opens a quote"),
        (b"a\0,\0b\0", "NUL"),
        (b"a,b\n\xc3\xa9,\xe9\n", "line 2 is not valid UTF-8"),
        (b"PK\x03\x04", "workbook"),
        (&gzip(CLEAN)[..40], "damaged gzip"),
    ];
    for (bytes, cause) in cases {
        assert_notes(&[table::parse(bytes, &mut Notes::new()).unwrap_err()], cause);
    }
}

#[test]
fn the_arguments_choose_the_task() {
    let parse = |line: &str| args::parse(line.split_whitespace().map(Into::into));
    let order = |path: &str, by: &str| Ok(Task::Order(path.into(), by.into()));
    assert_eq!(parse(""), Ok(Task::BuiltIn));
    assert_eq!(parse("a.csv -h"), Ok(Task::Help));
    assert_eq!(parse("-"), Ok(Task::Keys("-".into())));
    assert_eq!(parse("a.txt.gz"), Ok(Task::Keys("a.txt.gz".into())));
    assert_eq!(parse("A.TSV"), Ok(Task::Columns("A.TSV".into())));
    assert_eq!(parse("a.csv.gz"), Ok(Task::Columns("a.csv.gz".into())));
    assert_eq!(parse("a.txt --by x,y:desc"), order("a.txt", "x,y:desc"));
    assert_eq!(parse("--by=x --by y"), order("-", "x,y"));
    for line in ["a.csv --by", "a.csv b.csv", "--bye x"] {
        assert_notes(&[parse(line).unwrap_err()], "usage");
    }
}

#[test]
fn a_column_is_found_by_its_name_in_any_case() {
    let (table, _) = read("Größe,\"Price, net\",a:b,x,X,y,y\n1,2,3,4,5,6,7");
    let parse = |by: &str| order::parse(by, &table.columns).map(|keys| keys.iter().join(" "));
    assert_eq!(
        parse("GRÖßE:DESC, price_net:asc,a:b,X").unwrap(),
        "Größe (integer, descending) Price, net (integer) a:b (integer) X (integer)"
    );
    assert_eq!(
        parse("x,size").unwrap_err(),
        "there is no column \"size\"; the columns are Größe, Price, net, a:b, x, X, y, y"
    );
    assert_notes(&[parse("y").unwrap_err()], "more than one column");
    assert_notes(&[parse("x:down").unwrap_err()], ":asc or :desc");
}

#[test]
fn each_type_has_its_call() {
    let (table, _) = read(CLEAN);
    assert_eq!(
        table.columns.iter().map(calls::for_column).collect_vec(),
        [
            "hop_sort_by_key_ref(|r| r.city.as_str())",
            "hop_sort_by_key(|r| r.year)",
            "hop_sort_by_key(|r| Total(r.price))",
            "hop_sort_by_key(|r| r.stock)",
            "hop_sort_by_key(|r| r.weight.map(Total))",
            "hop_sort_by_key_ref(|r| &r.r#type)",
        ]
    );
    assert_eq!(
        calls::for_order(&order::parse("city:desc,price:desc", &table.columns).unwrap()),
        "hop_group_by(|a, b| b.city.cmp(&a.city))\n    .then_by_key(|r| Reverse(Total(r.price)))"
    );
}

/// The rows of `CLEAN` in an order, on which hopsort and the chained comparator must agree.
fn sorted(by: &str) -> Result<Vec<u32>, String> {
    let (table, _) = read(CLEAN);
    let plan = Plan::new(&order::parse(by, &table.columns)?)?;
    let (mut ours, mut standard) = (plan.records(table.rows), plan.records(table.rows));
    plan.hop_sort(&mut ours);
    standard.sort_by(|a, b| plan.compare(a, b));
    let lines = |records: &[Record]| records.iter().map(|record| record.line).collect_vec();
    assert_eq!(lines(&ours), lines(&standard), "{by}");
    Ok(lines(&ours))
}

#[test]
fn an_order_sorts_by_each_key_in_turn_with_missing_values_least() {
    let cases = [
        ("city,year", [1, 2, 0, 3]),
        ("year:desc,city:desc", [3, 0, 2, 1]),
        ("price,stock:desc", [1, 3, 2, 0]),
        ("stock,weight", [1, 2, 3, 0]),
        ("type,weight:desc", [1, 3, 2, 0]),
    ];
    for (by, lines) in cases {
        assert_eq!(sorted(by).unwrap(), lines, "{by}");
    }
    let terms = iproduct!(["city", "year", "price", "stock", "weight", "type"], ["asc", "desc"])
        .map(|(name, direction)| format!("{name}:{direction}"));
    for (first, second) in iproduct!(terms.clone(), terms) {
        sorted(&format!("{first},{second}")).unwrap();
    }
    assert_notes(&[sorted("year,price,stock,weight,year").unwrap_err()], "up to 4");
}
