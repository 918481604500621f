use tgm_formats::records::{Record, read};
use tgm_model::{Failure, Resource, time};

use crate::{assert_noted, assert_refused, contents, fields, records};

const ONE: &str = r#"{"id": 7, "name": "North", "tags": [ "a b", {"c": null} ]}"#;
const TWO: &str = r#"{"name": "Süd"}"#;

#[test]
fn every_form_gives_the_same_records() {
    let expected = [
        Record {
            id: Some(7),
            fields: r#"{"name":"North","tags":["a b",{"c":null}]}"#.into(),
            ..Record::default()
        },
        Record {
            fields: r#"{"name":"Süd"}"#.into(),
            ..Record::default()
        },
    ];
    let text_id = ONE.replace('7', "\"7\"");
    for (file_name, text) in [
        ("units.json", format!("[{ONE},\n{TWO}]")),
        ("units.txt", format!("\u{FEFF}\r\n[{ONE}, {TWO}]")),
        (
            "units.json",
            format!(r#"{{"data": [{ONE}, {TWO}], "meta": {{}}}}"#),
        ),
        (
            "db.json",
            format!(r#"{{"$schema": "x", "units": [{text_id}, {TWO}]}}"#),
        ),
        ("units.json", format!("```json\n[{ONE}, {TWO}]\n```")),
        ("units.jsonl", format!("{ONE}\r\n\r\n{TWO}\r\n")),
        ("units.json", format!("{ONE}\n{TWO}")),
    ] {
        assert_eq!(records(file_name, &text), expected, "{text}");
    }
    assert_eq!(records("units.ndjson", ONE), expected[..1]);
    assert_eq!(
        records("units.json", format!(r#"{{"data": {ONE}}}"#)),
        expected[..1]
    );
}

#[test]
fn records_are_found_in_other_servers_replies() {
    for (form, path) in [
        (
            r#"{"content": LIST, "pageable": {"sort": []}, "totalElements": 9}"#,
            "content",
        ),
        (
            r#"{"success": true, "data": {"content": LIST, "totalElements": 9}}"#,
            "data.content",
        ),
        (r#"{"count": 9, "next": null, "results": LIST}"#, "results"),
        (
            r#"{"@odata.context": "x", "@odata.count": 9, "value": LIST}"#,
            "value",
        ),
        (
            r#"{"_embedded": {"units": LIST}, "page": {"totalElements": 9}}"#,
            "_embedded.units",
        ),
        (r#"{"Items": LIST, "TotalCount": 9}"#, "Items"),
    ] {
        let list = format!("[{ONE}, {TWO}]");
        let read = contents("units.json", form.replace("LIST", &list));
        assert_eq!(
            read.collections[0].records,
            records("units.json", list),
            "{form}"
        );
        assert_noted(&read.notes, &format!("read from '{path}'"));
        assert_noted(&read.notes, "2 of the 9 records");
    }
}

#[test]
fn a_record_that_holds_a_list_is_no_envelope() {
    for record in [
        r#"{"name":"a","items":[{"id":2}]}"#,
        r#"{"status":"open","parts":[{"id":2}]}"#,
        r#"{"status":"open","message":"Leak","code":"E1","items":[{"sku":"a"}]}"#,
        r#"{"buyer":"x","total":100,"items":[{"sku":"a"}]}"#,
        r#"{"buyer":"x","totalItems":1,"items":[{"sku":"a"}]}"#,
        r#"{"size":3,"number":"WO-1","entries":[]}"#,
        r#"{"components":[{"n":1}]}"#,
        r#"{"components":[{"n":1}],"alerts":[]}"#,
    ] {
        assert_eq!(
            fields("units.json", format!(r#"{{"data": {record}}}"#)),
            [record]
        );
    }
}

#[test]
fn an_id_in_capitals_is_the_id_only_if_it_can_be() {
    let read = contents("units.json", r#"[{"ID": 5, "Name": "a"}]"#);
    assert_eq!(read.collections[0].records[0].id, Some(5));
    assert_eq!(read.notes, ["The field 'ID' is read as 'id'."]);

    let read = contents("units.json", r#"[{"Id": 5}, {"Id": "U-6"}]"#);
    assert_eq!(read.collections[0].records[0].fields, r#"{"Id":5}"#);
    assert_noted(&read.notes, "'Id' is kept as it is");
    assert_eq!(
        fields("units.json", r#"[{"id": 1, "Id": 5}]"#),
        [r#"{"Id":5}"#]
    );
}

#[test]
fn numbers_and_escapes_are_kept_exactly() {
    let object = r#"{"a":12345678901234567890123,"b":1.10,"c":1e400,"d":["\u00e9 \" \\",-0]}"#;
    assert_eq!(fields("units.json", format!("[{object}]")), [object]);
}

#[test]
fn the_servers_own_fields_are_read_apart() {
    let text = r#"[{"createdAt": "2026-02-01T10:00:00+02:00", "updatedAt": "2026-02-02", "publishedAt": null}]"#;
    let expected = Record {
        created_at: time::parse("2026-02-01T08:00:00Z"),
        updated_at: time::parse("2026-02-02T00:00:00Z"),
        fields: "{}".into(),
        ..Record::default()
    };
    assert_eq!(records("units.json", text), [expected]);
}

#[test]
fn a_database_names_its_resources_in_any_spelling() {
    let text = r#"{"workOrders": [{"id": 1}], "sub-assemblies": [], "unit": [{"id": 1}, {}]}"#;
    let collections = contents("db.json", text).collections;
    let counts: Vec<_> = collections
        .iter()
        .map(|c| (c.resource.plural(), c.records.len()))
        .collect();
    assert_eq!(
        counts,
        [("work_orders", 1), ("sub_assemblies", 0), ("units", 2)]
    );
    assert_eq!(contents("db.json", "{}").collections, []);
}

#[test]
fn a_chosen_resource_picks_its_part_of_a_database() {
    let text = br#"{"posts": [{}], "units": [{"id": 3}]}"#;
    let units = read(text, "db.json", Resource::parse("unit")).unwrap();
    assert_eq!(units.collections.len(), 1);
    assert_eq!(units.collections[0].records[0].id, Some(3));
    assert_eq!(units.notes, ["Left out 'posts'."]);
    let error = read(text, "db.json", Resource::parse("alert")).unwrap_err();
    assert_eq!(error.to_string(), "The file has no list named 'alerts'.");
}

#[test]
fn the_resource_is_the_chosen_one_or_else_in_the_file_name() {
    let resource =
        |name, chosen| read(b"[]", name, chosen).map(|c| c.collections[0].resource.plural());
    for name in [
        "work_orders.json",
        "Work Orders 2026-03 (1).JSON",
        "a/work-order.json",
    ] {
        assert_eq!(resource(name, None).unwrap(), "work_orders");
    }
    assert_eq!(
        resource("units.json", Resource::parse("alert")).unwrap(),
        "alerts"
    );
    for name in ["export.json", "unit-costs.json", "api_tokens.json"] {
        let failure = Failure::from(resource(name, None).unwrap_err());
        assert_eq!(failure.field.as_deref(), Some("resource"), "{name}");
    }
}

#[test]
fn faults_are_refused_with_line_and_cause() {
    for (text, line, cause) in [
        ("[\n{},\n{},\n]", "Line 4:", "not valid JSON"),
        ("// units\n[]", "Line 1:", "comment"),
        ("[\n{\"a\": 1},\n{\"a\":", "Line 3:", "cut short"),
        ("{}\n{}\n7\n", "Line 3:", "must be an object, not '7'"),
        (
            "[{\"id\": 1},\n{\"id\": \"1\"}]",
            "Line 2:",
            "already used on line 1",
        ),
        ("[{\n\"id\": \"a3f9\"}]", "Line 2:", "the id 'a3f9'"),
        ("[{\"a\": 1,\n\"a\": 2}]", "Line 2:", "'a' appears twice"),
        (
            "[{\n\"createdAt\": \"1/2/26\"}]",
            "Line 2:",
            "createdAt is '1/2/26'",
        ),
        (
            "{\"units\": [],\n\"inspektions\": []}",
            "Line 2:",
            "nearest is 'inspections'",
        ),
        ("{\"units\": [],\n\"unit\": []}", "Line 2:", "a second time"),
        ("{\"units\": [],\n\"users\": {}}", "Line 2:", "not an array"),
        (
            "{\"units\": [{}],\n\"data\": []}",
            "Line 2:",
            "'data' is not a resource",
        ),
        ("{\"api_tokens\": []}", "Line 1:", "cannot be imported"),
        (
            "{\"error\": {\"status\": 401}}",
            "Line 1:",
            "saved error reply",
        ),
        ("{\"name\": \"North\"}", "Line 1:", "single object"),
    ] {
        assert_refused("units.json", text, line, cause);
    }
}

#[test]
fn what_was_read_serialises_as_a_database_that_reads_back_the_same() {
    let text = r#"{"units":[{"id":7,"a":1.10,"publishedAt":"2026-02-01T08:00:00Z"},{"id":8},{}],"alerts":[]}"#;
    assert_eq!(
        serde_json::to_string(&contents("db.json", text)).unwrap(),
        text
    );
}

#[test]
fn a_reply_that_is_one_page_of_several_says_so() {
    let meta = r#"{"pagination": {"page": 1, "pageSize": 1, "pageCount": 3, "total": 3}}"#;
    let page = contents(
        "units.json",
        format!(r#"{{"data": [{ONE}], "meta": {meta}}}"#),
    );
    assert_eq!(
        page.notes,
        ["The reply is one page, with 1 of the 3 records."]
    );
}

#[test]
fn every_member_that_is_dropped_is_named() {
    for (text, note) in [
        (
            r#"{"code":0,"data":{"status":"ok","page":1,"items":[{"a":1}]}}"#,
            "Left out 'status', 'page', 'code'.",
        ),
        (
            r#"{"message":"ok","data":{"units":[{"a":1}]}}"#,
            "Left out 'message'.",
        ),
    ] {
        assert_eq!(fields("units.json", text), [r#"{"a":1}"#]);
        assert_noted(&contents("units.json", text).notes, note);
    }
}
