use tgm_formats::SpreadsheetWriter;

fn written(rows: &[&[&str]]) -> String {
    let mut writer = SpreadsheetWriter::new(Vec::new());
    for row in rows {
        writer.row(*row).unwrap();
    }
    String::from_utf8(writer.finish().unwrap()).unwrap()
}

#[test]
fn the_file_has_the_mark_line_ends_and_quotes_that_excel_expects() {
    assert_eq!(
        written(&[&["Name", "Note"], &["Süd 🔧", "a \"b\", c\nd"]]),
        "\u{FEFF}Name,Note\r\nSüd 🔧,\"a \"\"b\"\", c\nd\"\r\n"
    );
}

#[test]
fn a_formula_stays_text() {
    for (cell, expected) in [
        ("=1+1", "'=1+1"),
        ("+1", "'+1"),
        ("-1", "'-1"),
        ("@SUM(A1)", "'@SUM(A1)"),
        (" =1", "' =1"),
        ("\t1", "'\t1"),
        ("＝1", "'＝1"),
        ("a;=1", "a;'=1"),
        ("a=1; b-2", "a=1; b-2"),
    ] {
        assert_eq!(written(&[&[cell]]), format!("\u{FEFF}{expected}\r\n"));
    }
}

#[test]
fn a_failed_write_is_reported() {
    let mut full = [0_u8; 4];
    let mut writer = SpreadsheetWriter::new(&mut full[..]);
    writer.row(["more than fits"]).unwrap();
    assert!(writer.finish().is_err());
}
