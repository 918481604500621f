use std::io::{Cursor, Write};

use serde_json::json;
use tgm_model::local::MAX_IMPORT_BYTES;
use tgm_model::time;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::choices::read_choosing;
use crate::{assert_noted, assert_refused, contents, fields};

/// Written by openpyxl, with the sheets Read me, Units and Alerts.
const PLANT: &[u8] = include_bytes!("../fixtures/plant.xlsx");

fn zipped(parts: &[(&str, &str)]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        zip.start_file(*name, SimpleFileOptions::default()).unwrap();
        zip.write_all(content.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// One sheet with `v` in A1, and then these cells.
fn workbook(cells: &str) -> Vec<u8> {
    with_sheet(&format!(r#"<c r="A1" t="str"><v>v</v></c>{cells}"#), "")
}

/// Rows of cells between bars. `'7` is text, `TRUE` a boolean and `4:7` has style 4.
fn grid(rows: &[&str], after: &str) -> Vec<u8> {
    let mut xml = String::new();
    for (line, row) in (1..).zip(rows) {
        for (column, cell) in ('A'..).zip(row.split('|')) {
            let (kind, value) = match cell.split_once(':') {
                Some((style, value)) => (format!(r#"s="{style}""#), value),
                None if cell == "TRUE" => (r#"t="b""#.into(), "1"),
                None if cell.parse::<f64>().is_ok() => (String::new(), cell),
                None => (r#"t="str""#.into(), cell.trim_start_matches('\'')),
            };
            xml += &format!(r#"<c r="{column}{line}" {kind}><v>{value}</v></c>"#);
        }
    }
    with_sheet(&xml, after)
}

/// Styles 1 to 5 are a date, a time, a duration, `00000` and `000-000`.
fn with_sheet(cells: &str, after: &str) -> Vec<u8> {
    let link = |kind: &str, target: &str| {
        let kind =
            format!("http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}");
        format!(
            r#"<Relationships><Relationship Id="r1" Type="{kind}" Target="{target}"/></Relationships>"#
        )
    };
    zipped(&[
        ("_rels/.rels", &link("officeDocument", "xl/workbook.xml")),
        (
            "xl/_rels/workbook.xml.rels",
            &link("worksheet", "worksheets/sheet1.xml"),
        ),
        (
            "xl/workbook.xml",
            r#"<workbook xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships"><sheets><sheet name="Sheet1" r:id="r1"/></sheets></workbook>"#,
        ),
        (
            "xl/styles.xml",
            r#"<styleSheet><numFmts><numFmt numFmtId="164" formatCode="00000"/><numFmt numFmtId="165" formatCode="000\-000"/></numFmts><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="21"/><xf numFmtId="46"/><xf numFmtId="164"/><xf numFmtId="165"/></cellXfs></styleSheet>"#,
        ),
        (
            "xl/worksheets/sheet1.xml",
            &format!("<worksheet><sheetData><row>{cells}</row></sheetData>{after}</worksheet>"),
        ),
    ])
}

/// Rewrites the unpacked size that the zip's directory gives for its last part.
fn stating(size: usize, mut zip: Vec<u8>) -> Vec<u8> {
    let entry = zip
        .windows(4)
        .rposition(|mark| mark == b"PK\x01\x02")
        .unwrap();
    zip[entry + 24..entry + 28].copy_from_slice(&(size as u32).to_le_bytes());
    zip
}

#[test]
fn the_sheet_named_after_the_resource_is_read_with_its_types() {
    let read = contents("units.xlsx", PLANT);
    let first = &read.collections[0].records[0];
    assert_eq!(
        first.fields,
        r#"{"name":"Süd","code":"007","mw":1.125,"active":true,"commissioned":"2019-03-04"}"#
    );
    assert_eq!(first.id, Some(1));
    assert_eq!(first.created_at, time::parse("2026-02-01T08:30:00Z"));
    assert_noted(
        &read.notes,
        "Only the sheet 'Units' is read, not 'Read me', 'Alerts'",
    );
    assert_noted(&read.notes, "The header is on line 3");
}

#[test]
fn a_chosen_sheet_names_the_resource() {
    let (reading, read) = read_choosing("plant.xlsx", PLANT, json!({"sheet": "alerts"}));
    assert_eq!(reading.sheets, ["Read me", "Units", "Alerts"]);
    assert_eq!(read.unwrap().collections[0].resource.plural(), "alerts");
    let (_, read) = read_choosing("plant.xlsx", PLANT, json!({"sheet": "Pumps"}));
    assert!(
        read.unwrap_err()
            .to_string()
            .contains("The sheets are 'Read me', 'Units'")
    );
}

#[test]
fn a_cell_that_changes_form_is_mentioned() {
    for (cell, json, note) in [
        (
            r#"s="1"><v>46023.5</v>"#,
            r#""2026-01-01T12:00:00""#,
            "ISO 8601",
        ),
        (r#"s="2"><v>0.25</v>"#, r#""06:00:00""#, "ISO 8601"),
        (r#"s="3"><v>1.5</v>"#, r#""PT36H0M0S""#, "ISO 8601"),
        (r#"s="1"><v>1e300</v>"#, "1e300", "outside the calendar"),
        (r#"s="1"><v>60</v>"#, "60", "outside the calendar"),
        (
            r#"s="4"><v>1067</v>"#,
            r#""01067""#,
            "'v', a number that its format pads",
        ),
        (r#"s="4"><v>123456</v>"#, r#""123456""#, "pads with zeros"),
        (r#"s="5"><v>1067</v>"#, r#""001-067""#, "pads with zeros"),
        (
            "><v>1234567890123456789012345</v>",
            "1.2345678901234568e24",
            "after the 15th",
        ),
        ("><f>1+1</f><v>2</v>", "2", "its saved result"),
        (
            r#"t="str"><v>1,5</v>"#,
            r#""1,5""#,
            "holds '1,5' on line 2 as text",
        ),
    ] {
        let read = contents("units.xlsx", workbook(&format!(r#"<c r="A2" {cell}</c>"#)));
        assert_eq!(
            read.collections[0].records[0].fields,
            format!(r#"{{"v":{json}}}"#)
        );
        assert_noted(&read.notes, note);
    }
    let error = workbook(r#"<c r="A2" t="e"><v>#DIV/0!</v></c>"#);
    assert_noted(&contents("units.xlsx", error).notes, "#DIV/0! in A2");
}

#[test]
fn the_decimal_mark_leaves_a_stored_number_alone() {
    let file = workbook(r#"<c r="A2"><v>1.125</v></c>"#);
    let (_, read) = read_choosing("units.xlsx", file, json!({"decimalMark": "comma"}));
    assert_eq!(
        read.unwrap().collections[0].records[0].fields,
        r#"{"v":1.125}"#
    );
}

#[test]
fn a_workbook_that_unpacks_past_the_limit_is_refused_whatever_it_states() {
    let file = workbook(&r#"<c r="A2"><v>1</v></c>"#.repeat(1000));
    let honest = stating(MAX_IMPORT_BYTES, file.clone());
    assert_refused(
        "units.xlsx",
        honest,
        "The workbook is too large",
        "256 MiB when unpacked",
    );
    assert_refused(
        "units.xlsx",
        stating(100, file),
        "The file is",
        "larger than its declared",
    );
}

#[test]
fn far_stray_values_are_refused_but_an_empty_cell_is_not() {
    let stray = workbook(r#"<c r="XFD1048576"><v>1</v></c>"#);
    assert_refused("units.xlsx", stray, "The sheet is too large", "XFD1048576");
    let rows = (2..200).map(|row| format!(r#"<c r="XFD{row}"><v>1</v></c>"#));
    let sparse = workbook(&rows.collect::<String>());
    assert_refused(
        "units.xlsx",
        sparse,
        "The sheet is too large",
        "nearly all empty",
    );
    let styled = workbook(r#"<c r="A2"><v>1</v></c><c r="XFD1048576" s="1"/>"#);
    assert_eq!(fields("units.xlsx", styled), [r#"{"v":1}"#]);
}

#[test]
fn what_is_no_readable_workbook_is_named_for_what_it_is() {
    let old = [&b"\xD0\xCF\x11\xE0"[..], &[0; 124]].concat();
    let stream = "EncryptedPackage".encode_utf16().flat_map(u16::to_le_bytes);
    let locked = old.iter().copied().chain(stream).collect();
    for (bytes, kind) in [
        (old, "an old workbook (.xls)"),
        (locked, "protected by a password"),
        (zipped(&[("mimetype", "")]), ".ods"),
        (zipped(&[("xl/workbook.bin", "")]), ".xlsb"),
        (zipped(&[("units.csv", "")]), "a zip archive"),
        (PLANT[..PLANT.len() / 2].to_vec(), "damaged or cut short"),
    ] {
        assert_refused("units.xlsx", bytes, "The file is", kind);
    }
}

#[test]
fn each_cell_keeps_its_own_type_unless_one_is_chosen() {
    let values = |cells: &[&str], choices| {
        let read = read_choosing("units.xlsx", grid(&[&["v"], cells].concat(), ""), choices).1;
        let records = read.unwrap().collections.remove(0).records;
        let values = records.iter().map(|r| &r.fields[5..r.fields.len() - 1]);
        values.collect::<Vec<_>>().join(" ")
    };
    for (cells, expected) in [
        (["'815", "816"], r#""815" 816"#),
        (["'1.10", "2"], r#""1.10" 2"#),
        (["K-1", "17"], r#""K-1" 17"#),
        (["'TRUE", "'false"], r#""TRUE" "false""#),
        (["TRUE", "maybe"], r#"true "maybe""#),
        (["7", "NULL"], r#"7 "NULL""#),
        (["1:46023", "2:0.25"], r#""2026-01-01" "06:00:00""#),
    ] {
        assert_eq!(values(&cells, json!({})), expected);
    }
    let chosen = |kind| json!({"types": {"v": kind}});
    assert_eq!(values(&["'815", "816"], chosen("text")), r#""815" "816""#);
    assert_eq!(values(&["'815", "4:816"], chosen("number")), "815 816");
}

#[test]
fn an_id_is_shown_as_it_is_stored() {
    let (reading, _) = read_choosing(
        "units.xlsx",
        grid(&["id|name", "'7|A", "4:8|B"], ""),
        json!({}),
    );
    assert_eq!(reading.rows[0].cells, ["7", r#""A""#]);
    assert_eq!(reading.rows[1].cells[0], "8");
}

#[test]
fn a_remark_or_a_footer_does_not_move_the_header() {
    for rows in [
        &["name|mw", "A|tbd|ask Ann", "B|20", "C|30"][..],
        &[
            "name|mw|site",
            "A|1|x",
            "B|2|y",
            "",
            "Seen by|Ann|on|Friday",
        ],
        &[
            "name|mw",
            "A|1",
            "B|2",
            "C|3",
            "",
            "Site|Owner|Phone",
            "x|Ann|y",
        ],
    ] {
        let read = contents("units.xlsx", grid(rows, ""));
        assert!(
            read.collections[0].records[0]
                .fields
                .starts_with(r#"{"name":"A""#)
        );
        if rows.contains(&"") {
            assert_noted(&read.notes, "a footer or another table is kept");
        }
    }
}

#[test]
fn a_note_names_the_column_and_a_cell_of_the_table() {
    let merged = r#"<mergeCells><mergeCell ref="A1:B1"/><mergeCell ref="A4:A5"/></mergeCells>"#;
    let file = grid(&["Units", "", "site|name", "Weir|A", "|B"], merged);
    assert_noted(
        &contents("units.xlsx", file).notes,
        "In column 'site', merged cells give their value to the first of them alone, as with A4:A5.",
    );
}
