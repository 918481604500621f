use serde_json::json;

use crate::choices::read_choosing;
use crate::{assert_noted, assert_refused, contents, fields, records};

const CLEAN: &str = "id,name,power,active\n1,North,1234.5,true\n2,\"South, old\",0.25,false\n";

#[test]
fn a_clean_file_gives_typed_records_with_their_ids() {
    let ids: Vec<_> = records("units.csv", CLEAN).iter().map(|r| r.id).collect();
    assert_eq!(ids, [Some(1), Some(2)]);
    assert_eq!(
        fields("units.csv", CLEAN),
        [
            r#"{"name":"North","power":1234.5,"active":true}"#,
            r#"{"name":"South, old","power":0.25,"active":false}"#
        ]
    );
    assert_eq!(contents("units.csv", CLEAN).notes, [""; 0]);
}

#[test]
fn files_as_people_save_them_give_the_same_records() {
    let semicolons = "id;name;power;active\n1;North;1234,5;true\n2;South, old;0,25;false\n";
    for (form, text) in [
        ("CRLF", CLEAN.replace('\n', "\r\n")),
        ("CR", CLEAN.replace('\n', "\r")),
        ("double spacing", CLEAN.replace('\n', "\r\r\n")),
        ("no last line end", CLEAN.trim_end().into()),
        ("Ctrl+Z", format!("{CLEAN}\x1A")),
        (
            "blank rows",
            format!("\n{}\n,,,\n", CLEAN.replace("\n2", "\n  \n,,,\n2")),
        ),
        ("trailing separators", CLEAN.replace('\n', ",\n")),
        (
            "leading empty column",
            CLEAN.lines().map(|l| format!(",{l}\n")).collect(),
        ),
        (
            "spaces around headers",
            CLEAN.replace("id,name,", " id , \" name\" ,\u{A0}"),
        ),
        (
            "spaces after separators",
            CLEAN.replace(",\"", ", \"").replace(",N", ", N"),
        ),
        (
            "capitals",
            CLEAN.replace("id", "ID").replace("true", "TRUE"),
        ),
        ("quoted numbers", CLEAN.replace("0.25", "\"0.25\"")),
        ("thousands commas", CLEAN.replace("1234.5", "\"1,234.5\"")),
        ("semicolons and decimal commas", semicolons.into()),
        ("thousands points", semicolons.replace("1234", "1.234")),
        ("thousands spaces", semicolons.replace("1234", "1\u{A0}234")),
        ("tabs", semicolons.replace(';', "\t")),
        ("bars", semicolons.replace(';', "|")),
        ("sep line", format!("sep=;\r\n{semicolons}")),
        (
            "quoted sep line",
            format!("\"sep=:\"\n{}", semicolons.replace(';', ":")),
        ),
        ("code fence", format!("```csv\n{CLEAN}```\n")),
        (
            "joined files",
            CLEAN.replace("\n2", "\n\u{FEFF}id,name,power,active\n2"),
        ),
        ("title", format!("Units\n{CLEAN}")),
        ("padded title", format!("Units,,,\n,,,\n{CLEAN}")),
        ("title with a comma", format!("Units, March 2026\n{CLEAN}")),
        (
            "title with commas",
            format!("Units, all, by id\nMarch, 2026\n{semicolons}"),
        ),
        (
            "export details",
            format!("Report,Units,v2\nRows,2\n\n{CLEAN}"),
        ),
        (
            "sep line and title",
            format!("sep=;\nUnits;;;\n\n{semicolons}"),
        ),
    ] {
        let read = tgm_formats::records::read(text.as_bytes(), "units.csv", None);
        let read = read.unwrap_or_else(|error| panic!("{form}: {error}"));
        assert_eq!(
            read.collections[0].records,
            records("units.csv", CLEAN),
            "{form}"
        );
    }
}

#[test]
fn a_title_that_was_left_out_is_mentioned() {
    let read = contents(
        "units.csv",
        "Units, March\n\nname,power\nNorth,1\nSouth,2\n",
    );
    assert_eq!(
        read.collections[0].records[0].fields,
        r#"{"name":"North","power":1}"#
    );
    assert_eq!(
        read.notes,
        ["The header is on line 3; the text above it was left out."]
    );
}

#[test]
fn what_a_program_puts_around_its_table_is_left_out_and_mentioned() {
    const TABLE: &str = "name,mw\nNorth,1\nSouth,2\n";
    for (text, note) in [
        (format!("#TYPE System.Data.DataRow\n{TABLE}"), "Line 1 is left out as PowerShell's"),
        (format!(",Units\n{TABLE}"), "The header is on line 2"),
        (format!("{TABLE}Total,3\n"), "Line 4 is left out as a totals row"),
        (format!("{TABLE}\nTotal général,3\n"), "Line 5 is left out as a totals row"),
        (TABLE.replace("\nS", "\n,\nS"), "Empty rows are left out: line 3"),
        (TABLE.replace("\nS", "\nname,mw\nS"), "Repeats of the header are left out: line 3"),
        (",name,mw\n0,North,1\n1,South,2\n".into(), "only numbers the rows"),
        ("\"\",\"name\",\"mw\"\n\"1\",\"North\",1\n\"2\",\"South\",2\n".into(), "only numbers the rows"),
        (" name  | mw\n-------+----\n North |  1\n South |  2\n(2 rows)\n".into(), "Line 5 is left out as a count"),
        ("| name | mw |\n|:--|--:|\n| North | 1 |\n| South | 2 |\n".into(), "Drawn lines are left out: line 2"),
        ("+-------+----+\n| name  | mw |\n+-------+----+\n| North |  1 |\n| South |  2 |\n+-------+----+\n".into(), "Drawn lines are left out: lines 3, 6"),
        ("01.03.2026  List\n----------\n|name |mw|\n|--------|\n|North| 1|\n|South| 2|\n|*    | 3|\n----------\n".into(), "Line 7 is left out as a totals row"),
    ] {
        assert_eq!(records("units.csv", &text), records("units.csv", TABLE), "{text}");
        assert_noted(&contents("units.csv", &text).notes, note);
    }
}

#[test]
fn a_title_is_found_above_a_table_with_no_numbers() {
    let table = "name,kind,site,state\nNorth,hydro,UF,on\n";
    assert_eq!(
        records("units.csv", format!("Units, March\n{table}")),
        records("units.csv", table)
    );
}

#[test]
fn a_first_record_is_not_taken_for_the_header_or_a_drawn_line() {
    for text in [
        "name,2026-01-01,2026-01-02\nA,off,off\nB,1,2\n",
        "#TYPE of unit,mw\nA,1\nB,2\n",
        "name,2026-01-01\nA,n/a\nB,1\n",
        "name|note\n-|-\nB|\"x|y\"\n",
    ] {
        assert_eq!(records("units.csv", text).len(), 2, "{text}");
    }
}

#[test]
fn a_row_that_only_may_be_a_total_is_kept_and_mentioned() {
    for last in ["Total flow,3", "Total,7", ",3"] {
        let read = contents("units.csv", format!("name,unitId\nA,1\nB,2\n{last}\n"));
        assert_eq!(read.collections[0].records.len(), 3, "{last}");
        assert_noted(&read.notes, "kept as a record");
    }
}

#[test]
fn values_with_no_heading_are_kept_under_a_made_up_name() {
    let read = contents("units.csv", ",a,b\nU7,x,y\n");
    assert_eq!(
        read.collections[0].records[0].fields,
        r#"{"column1":"U7","a":"x","b":"y"}"#
    );
    assert_noted(&read.notes, "it has no heading");
}

#[test]
fn one_column_needs_no_separator() {
    assert_eq!(
        fields("units.csv", "name\nNorth\n"),
        [r#"{"name":"North"}"#]
    );
    assert_eq!(
        fields("units.csv", "power\n1,5\n2,5\n"),
        [r#"{"power":1.5}"#, r#"{"power":2.5}"#]
    );
    assert_eq!(
        fields("units.csv", "name\n\"a, b\"\n"),
        [r#"{"name":"a, b"}"#]
    );
}

#[test]
fn another_separator_inside_the_values_is_text() {
    assert_eq!(
        fields("units.csv", "name,tags\nNorth,a;b;c\nSouth,d;e;f\n")[1],
        r#"{"name":"South","tags":"d;e;f"}"#
    );
}

#[test]
fn quotes_and_line_breaks_inside_a_value_are_kept() {
    assert_eq!(
        fields(
            "units.csv",
            "name,size\r\n\" a\r\n\"\"b\"\"\",12\" pipe\r\n"
        ),
        [r#"{"name":" a\n\"b\"","size":"12\" pipe"}"#]
    );
}

#[test]
fn a_header_alone_is_no_records() {
    assert_eq!(records("units.csv", "id,name\n"), []);
}

#[test]
fn a_table_that_does_not_add_up_is_refused_with_line_and_cause() {
    for (text, line, cause) in [
        ("a,b\nx,y\nx,y,z\n", "Line 3:", "'z' is in column 3"),
        (
            "a,b\nx,y\nx,y,z,z,z\nx,y\n",
            "Line 3:",
            "'z' is in column 3",
        ),
        (
            "a,b,c\nx,y,z\n\"x\ny\",y,z\nx,y\n",
            "Line 5:",
            "fills 2 of the 3 columns",
        ),
        ("a,b\nx,y\nx,\"y\nx,y\n", "Line 3:", "never closed"),
        (
            "a,b\r\nx,\"y\r\nx,\"y\"\r\n",
            "Line 2:",
            "after its closing quote",
        ),
        ("a,b, a\nx,y,z\n", "Line 1:", "two columns are named 'a'"),
        ("1,North\n2,South\n", "Line 1:", "not column names"),
        (
            "a     b\n----- ---\nx     y\n",
            "Line 2:",
            "lined up with spaces",
        ),
    ] {
        assert_refused("units.csv", text, line, cause);
    }
}

#[test]
fn a_first_line_that_can_head_the_table_does_and_a_rival_is_mentioned() {
    for (text, count, rival) in [
        ("site,2027-05-01\nA,off\nB,1\nC,2\n", 3, 2),
        ("Site:,Load:\nWeir,unknown\nDam,20\nLock,30\n", 3, 2),
        ("# site,load\nWeir,tbd\nDam,20\n", 2, 2),
        ("site,Load 2027-05-01\nWeir,tbd\nDam,20\n", 2, 2),
        ("Report,2026-03-01\nname,mw\nNorth,1\nSouth,2\n", 3, 2),
        (
            "Plant:,Upper Falls\nBy:,Ann\nname,mw\nNorth,1\nSouth,2\n",
            4,
            3,
        ),
        ("Plant,Ost\nDate,2027-05-01\n\nname,mw\nA,1\nB,2\n", 4, 4),
    ] {
        let read = contents("units.csv", text);
        assert_eq!(read.collections[0].records.len(), count, "{text}");
        assert_noted(
            &read.notes,
            &format!("Line 1 is read as the header, though line {rival} may be"),
        );
    }
    assert_eq!(
        contents("units.csv", "name,code\nA,007\nB,8\n").notes,
        [""; 0]
    );
}

#[test]
fn a_title_too_short_to_head_the_table_is_left_out() {
    let table = "name,kind,mw\nWeir,hydro,4\n";
    for title in ["List,01/05/2027,\n", "Units, May\n"] {
        assert_eq!(
            records("units.csv", format!("{title}{table}")),
            records("units.csv", table)
        );
    }
}

#[test]
fn what_is_below_a_gap_does_not_make_a_title_of_the_table_above() {
    for (text, first) in [
        (
            "name,mw,site,\nA,1,x,\nB,2,y,\n,,,\nSeen by,Ann,on,Friday\n",
            r#"{"name":"A","#,
        ),
        (
            "name,site,\nA,x,\nB,y,\n,,\nSeen by,Ann,today\n",
            r#"{"name":"A","#,
        ),
        (
            "name,mw,\nA,1,\nB,2,\nC,3,\n,,\nSite,Owner,Phone\nx,Ann,y\n",
            r#"{"name":"A","#,
        ),
    ] {
        assert_refused("units.csv", text, "Line", "choose an earlier last line");
        let last = text.lines().position(|line| line.starts_with(",,"));
        let read = read_choosing("units.csv", text, json!({"lastLine": last})).1;
        assert!(
            read.unwrap().collections[0].records[0]
                .fields
                .starts_with(first)
        );
    }
    let read = contents(
        "units.csv",
        "Plant,Ost\nBy,Ann\nRows,1\n\nname,mw,site\nA,1,x\n",
    );
    assert_eq!(
        read.notes,
        ["The header is on line 5; the text above it was left out. That is 3 lines."]
    );
}

#[test]
fn a_last_record_that_adds_up_by_chance_stays() {
    for text in [
        "name,mw\nTufanbeyli,450\nSoma,450\n",
        "name,unitId\nA,1\nB,2\nSuma,3\n",
        "port,weight\n22,4\n25,6\n*,2\n",
        "path,rank\n/a,1\n/b,2\n*,3\n",
    ] {
        let read = contents("units.csv", text);
        assert_eq!(
            read.collections[0].records.len(),
            text.lines().count() - 1,
            "{text}"
        );
        assert_noted(&read.notes, "may be a totals row is kept");
    }
}

#[test]
fn a_totals_row_within_a_chosen_last_line_is_mentioned() {
    let text = "name,mw\nA,4\nB,5\nTotal,9\n\nPrinted today\n";
    assert_eq!(
        read_choosing("units.csv", text, json!({})).0.last_line,
        None
    );
    let (reading, _) = read_choosing("units.csv", text, json!({"lastLine": 4}));
    assert_noted(&reading.notes, "totals row is kept as a record: line 4");
}

#[test]
fn dashes_in_csv_are_values() {
    for (text, count) in [("a,b\n---,---\nx,y\n===,===\n", 3), ("code\n---\nx\n", 2)] {
        let read = contents("units.csv", text);
        assert_eq!(read.collections[0].records.len(), count);
        assert_noted(&read.notes, "may be a drawn line");
    }
}

#[test]
fn a_quote_that_may_join_rows_is_mentioned() {
    let read = contents("units.csv", "name,size,n\nA,\"wide,1\nB,x,2\nC,8\",3\n");
    assert_noted(&read.notes, "stray quote may be joining rows: line 2");
    assert_eq!(
        contents("units.csv", "name,note\nA,\"one\ntwo\"\n").notes,
        [""; 0]
    );
}
