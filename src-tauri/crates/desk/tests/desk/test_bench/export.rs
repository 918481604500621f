use std::fs;
use std::ops::ControlFlow;
use std::sync::mpsc;

use serde_json::Value;
use tgm_desk::{ActivityFilter, ExportFormat, RowProgress};
use tgm_model::FailureKind;
use tgm_model::local::ActivityKind;

use super::{call, tenant};
use crate::support::{TestDesk, draft};

#[tokio::test]
async fn an_export_holds_the_filtered_rows_and_reports_its_progress() {
    let desk = TestDesk::start().await;
    let (_, secret) = desk.issue(draft("ERP sync")).await;
    call(&desk, Some(&secret), "GET /api/units", "").await;
    call(&desk, Some(&secret), "GET /api/roles", "").await;
    let filter = ActivityFilter {
        kind: Some(ActivityKind::Request),
        ..ActivityFilter::default()
    };
    let file = desk.folder.path().join("out.jsonl");
    let (tell, told) = mpsc::channel();
    let report = move |rows| {
        tell.send(rows).unwrap();
        ControlFlow::Continue(())
    };

    let export = desk.export_activity(
        tenant(),
        &filter,
        ExportFormat::JsonLines,
        file.clone(),
        report,
    );
    assert_eq!(export.await, Ok(2));
    let statuses: Vec<_> = (fs::read_to_string(file).unwrap().lines())
        .map(|line| serde_json::from_str::<Value>(line).unwrap()["status"].clone())
        .collect();
    assert_eq!(statuses, [403, 200]);
    let expected = [0, 2].map(|done| RowProgress { done, total: 2 });
    assert_eq!(told.iter().collect::<Vec<_>>(), expected);
}

#[tokio::test]
async fn a_cancelled_export_leaves_the_old_file_and_nothing_else() {
    let desk = TestDesk::start().await;
    desk.issue(draft("ERP sync")).await;
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("out.csv");
    fs::write(&file, "last week").unwrap();
    let stop_after_a_batch = |rows: RowProgress| match rows.done {
        0 => ControlFlow::Continue(()),
        _ => ControlFlow::Break(()),
    };

    let filter = ActivityFilter::default();
    let export = desk.export_activity(
        tenant(),
        &filter,
        ExportFormat::Csv,
        file.clone(),
        stop_after_a_batch,
    );
    assert_eq!(export.await.unwrap_err().kind, FailureKind::Cancelled);
    assert_eq!(fs::read_to_string(file).unwrap(), "last week");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[tokio::test]
async fn both_formats_hold_a_requests_warnings() {
    let desk = TestDesk::start().await;
    call(&desk, None, "GET /api/units?pageSize=500", "").await;
    for format in [ExportFormat::Csv, ExportFormat::JsonLines] {
        let (filter, file) = (ActivityFilter::default(), desk.folder.path().join("out"));
        let carry_on = |_| ControlFlow::Continue(());
        assert_eq!(
            desk.export_activity(tenant(), &filter, format, file.clone(), carry_on)
                .await,
            Ok(1)
        );
        assert!(
            fs::read_to_string(file)
                .unwrap()
                .contains("'pageSize' was cut to 100")
        );
    }
}
