use tgm_desk::{ActivityFilter, RouteForm};
use tgm_model::local::RouteName;

use super::{call, tenant};
use crate::support::{TestDesk, draft};

fn form(path: &str, body: &str) -> RouteForm {
    RouteForm {
        method: "GET".into(),
        path: path.into(),
        needs: None,
        records: None,
        status: Some(200),
        body: body.into(),
    }
}

fn name(path: &str) -> RouteName {
    RouteName {
        method: "GET".into(),
        path: path.into(),
    }
}

#[tokio::test]
async fn only_a_404_that_a_route_would_mend_offers_one() {
    let desk = TestDesk::start().await;
    let (_, token) = desk.issue(draft("Reader")).await;
    for path in ["/workflows/12?x=1", "/api/units/9", "/api/admin/nothing"] {
        let reply = call(&desk, Some(&token), &format!("GET {path}"), "").await;
        assert_eq!(reply.status, 404);
    }
    let filter = ActivityFilter::default();
    let page = desk.warned_activity(tenant(), &filter, None).await.unwrap();
    let offers: Vec<_> = page
        .entries
        .into_iter()
        .map(|of| of.missing_route)
        .collect();
    assert_eq!(offers[..3], [None, None, Some(name("/workflows/{id}"))]);
}

#[tokio::test]
async fn a_form_adds_or_replaces_one_route_and_names_its_field_at_fault() {
    let desk = TestDesk::start().await;
    let save = |replaces: Option<&str>, form| desk.save_route(tenant(), replaces.map(name), form);
    save(None, form("/a/{id}", "1")).await.unwrap();
    save(None, form(" /b ", "")).await.unwrap();
    save(Some("/a/{id}"), form("/a/{name}", "[1.10]"))
        .await
        .unwrap();
    for (wrong, field) in [(form("/a/{x}", ""), "path"), (form("/c", "{"), "body")] {
        let refusal = save(Some("/b"), wrong).await.unwrap_err();
        assert_eq!(refusal.field.as_deref(), Some(field));
    }
    let forms = async || {
        let lines = desk.routes(tenant()).await.unwrap().into_iter();
        lines.map(|line| line.form).collect::<Vec<_>>()
    };
    let saved = [form("/a/{name}", "[1.10]"), form("/b", "")];
    assert_eq!(forms().await, saved);

    let file = desk.folder.path().join("routes.json");
    desk.export_routes(tenant(), file.clone()).await.unwrap();
    desk.remove_route(tenant(), name("/b")).await.unwrap();
    assert_eq!(forms().await, saved[..1]);
    assert_eq!(desk.import_routes(tenant(), file).await.unwrap(), 2);
    assert_eq!(forms().await, saved);
}
