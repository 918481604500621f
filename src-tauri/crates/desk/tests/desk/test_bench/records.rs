use std::fs;

use serde_json::Value;
use tgm_desk::{ActivityFilter, ImportChoices, RecordFile, RowProgress};
use tgm_formats::records::{ColumnType, DecimalMark};
use tgm_model::FailureKind;
use tgm_model::local::FaultRule;

use super::{call, tenant};
use crate::support::TestDesk;

#[tokio::test]
async fn every_reference_in_the_sample_leads_to_a_record() {
    let desk = TestDesk::start().await;
    assert_eq!(desk.load_sample(tenant()).await.unwrap().len(), 7);
    let reply = call(&desk, None, "GET /_local/records", "").await;
    let sample: Value = serde_json::from_str(&reply.body).unwrap();

    for (resource, field, target) in [
        ("units", "locationId", "locations"),
        ("components", "unitId", "units"),
        ("inspections", "unitId", "units"),
        ("work_orders", "componentId", "components"),
        ("work_orders", "inspectionId", "inspections"),
        ("sensors", "componentId", "components"),
        ("sensor_readings", "sensorId", "sensors"),
    ] {
        let [records, targets] = [resource, target].map(|name| sample[name].as_array().unwrap());
        assert!(!records.is_empty());
        for record in records {
            let found = targets.iter().find(|each| each["id"] == record[field]);
            let unit = &found.unwrap()["unitId"];
            assert!(unit.is_null() || record["unitId"].is_null() || *unit == record["unitId"]);
        }
    }
    let again = desk.load_sample(tenant()).await.unwrap_err();
    assert_eq!(again.kind, FailureKind::Conflict);
}

#[tokio::test]
async fn browsing_rounds_no_number_trips_no_rule_and_leaves_no_trace() {
    let desk = TestDesk::start().await;
    let body = r#"{"serial":123456789012345678901,"name":"Unit \"1\""}"#;
    call(&desk, None, "POST /api/units", body).await;
    let outage = FaultRule {
        status: Some(500),
        ..FaultRule::default()
    };
    desk.add_fault(tenant(), outage).await.unwrap();

    let page = desk.record_page(tenant(), "unit", 1).await.unwrap();
    assert_eq!(page.columns, ["serial", "name"]);
    assert_eq!(
        page.records[0].cells,
        ["123456789012345678901", "Unit \"1\""]
    );
    let filter = ActivityFilter::default();
    assert_eq!(
        desk.activity(tenant(), &filter, None).await.unwrap().total,
        1
    );
}

#[tokio::test]
async fn what_was_previewed_is_stored_though_the_file_has_changed() {
    let desk = TestDesk::start().await;
    let path = desk.folder.path().join("export.csv");
    fs::write(&path, "name\thours\nPump\t15.200\n").unwrap();
    let file = RecordFile::open(path.clone()).await.unwrap();
    let mut choices = ImportChoices::default();
    choices.decimal_mark = Some(DecimalMark::Comma);

    let unnamed = file.clone().preview(None, choices.clone()).await.unwrap();
    assert_eq!(unnamed.refusal.unwrap().field.as_deref(), Some("resource"));
    let preview = file.clone().preview(Some("unit"), choices.clone());
    let preview = preview.await.unwrap();
    assert_eq!(preview.reading.rows[0].cells, [r#""Pump""#, "15200"]);
    assert_eq!(preview.totals[0].count, 1);

    fs::write(&path, "name\nOther\n").unwrap();
    let import = desk.import_file(tenant(), file, Some("unit"), choices, drop);
    import.await.unwrap();
    let page = desk.record_page(tenant(), "unit", 1).await.unwrap();
    assert_eq!(page.records.len(), 1);
    assert_eq!(page.records[0].cells, ["Pump", "15200"]);
}

#[tokio::test]
async fn an_import_reports_its_progress_and_a_clash_adds_nothing() {
    let desk = TestDesk::start().await;
    let file = desk.folder.path().join("db.json");
    let mut told = Vec::new();
    fs::write(&file, r#"{"units":[{"id":7},{"id":9}]}"#).unwrap();
    let import = desk.import_records(tenant(), file.clone(), None, |rows| told.push(rows));
    assert_eq!(import.await.unwrap().added[0].count, 2);
    assert_eq!(
        told[..2],
        [0, 2].map(|total| RowProgress { done: 0, total })
    );

    fs::write(
        &file,
        r#"{"locations":[{"id":1}],"units":[{"id":8},{"id":9}]}"#,
    )
    .unwrap();
    let clash = desk.import_records(tenant(), file, None, drop).await;
    let message = clash.unwrap_err().message;
    assert!(
        message.contains("of the file's units: the id 9 is already in use"),
        "{message}"
    );
    let totals = desk.record_totals(tenant()).await.unwrap();
    assert_eq!(totals.iter().map(|total| total.count).sum::<u64>(), 2);
}

#[tokio::test]
async fn a_type_whose_column_is_gone_is_noted_and_the_others_apply() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("units.csv");
    fs::write(&path, "name,code\nPump,7\n").unwrap();
    let mut choices = ImportChoices::default();
    choices.types = ["code", "old"]
        .map(|name| (name.to_owned(), ColumnType::Text))
        .into();
    let file = RecordFile::open(path).await.unwrap();
    let preview = file.preview(None, choices).await.unwrap();
    assert!(preview.refusal.is_none());
    assert_eq!(preview.reading.rows[0].cells[1], r#""7""#);
    assert!(preview.reading.notes[0].contains("'old' is not used"));
}
