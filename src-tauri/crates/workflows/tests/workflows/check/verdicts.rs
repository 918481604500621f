use chrono::TimeDelta;
use serde_json::{Value, json};
use tgm_client::{Client, Endpoint};
use tgm_fake_server::{Fault, Habits, JWT, Put};
use tgm_model::{FailureKind, Jwt};
use tgm_workflows::CheckVerdict::{Confirmed, Different, NotTried};
use tgm_workflows::Workflows;

use super::{assert_wrote_only_to, guesses, row};
use crate::support::Admin;

const PUT: &str = "A PUT of anything but permissions";
const PASSWORD: &str = "Signing in with a password";
const WRONG_CLIENT: &str = "The error for a wrong client";

/// A server that has the two routes which the vendor's page gives no reply for.
async fn start(habits: Habits) -> Admin {
    let admin = Admin::start(habits).await;
    let sandboxes = json!([{ "id": 1, "name": "Quality", "slug": "plant-qa", "status": "ACTIVE", "isActive": true }]);
    admin.world().pages.extend([
        ("/api/sandboxes".to_owned(), sandboxes),
        (
            "/resource-names".to_owned(),
            json!({ "data": ["inspections", "units", "outages"] }),
        ),
    ]);
    admin
}

/// Alters each token in each reply.
fn rewrite_tokens(admin: &Admin, alter: fn(&mut Value)) {
    admin.world().rewrite = Some(Box::new(move |_, data| match data {
        Value::Array(rows) => rows
            .iter_mut()
            .filter(|row| row.get("tokenPreview").is_some())
            .for_each(alter),
        token => alter(token),
    }));
}

#[tokio::test(start_paused = true)]
async fn the_rows_are_those_of_the_manuals_table() {
    let manual = include_str!("../../../../../../docs/connecting.md");
    let (_, section) = manual.split_once("\n## What is unconfirmed").unwrap();
    let table = section.lines().filter_map(|line| line.strip_prefix("| "));
    let documented: Vec<_> = (table.skip(1))
        .map(|line| line.split(" | ").next().unwrap().replace('`', ""))
        .collect();
    let report = Admin::start(Habits::default()).await.check().await;
    let checked: Vec<_> = report.rows.iter().map(|row| row.guess).collect();
    assert_eq!(checked, documented);
}

#[tokio::test(start_paused = true)]
async fn by_default_it_only_reads() {
    for habits in Habits::all() {
        let admin = start(habits).await;
        let report = admin.check().await;
        assert_eq!(admin.writes(), [""; 0]);
        assert_eq!(
            guesses(&report, Confirmed),
            [
                "The list of sandboxes",
                "Paging of the list",
                "The reply to resource-names",
                "Times",
                "Statuses",
                "The last use"
            ]
        );
        assert_eq!(report.headline, "6 confirmed, 0 different, 11 not tried");
        assert_eq!(
            row(&report, PUT).detail,
            "It needs a token of the check’s own."
        );
    }
}

#[tokio::test(start_paused = true)]
async fn each_habit_gets_its_verdicts_and_no_other_token_is_touched() {
    for habits in Habits::all() {
        let admin = start(habits).await;
        let before = admin.records();
        let report = admin.check_with_token().await;
        let context = format!("{habits:?}\n{}", report.markdown);
        assert_eq!(
            (&report.failure, &report.left_behind),
            (&None, &vec![]),
            "{context}"
        );
        assert_eq!(admin.records(), before);
        assert_wrote_only_to(&admin.world(), 9);

        let is_fixed = habits.put == Put::ChangesPermissionsAlone;
        let different = (is_fixed || habits.has_unique_names).then_some(PUT);
        assert_eq!(
            guesses(&report, Different),
            different.as_slice(),
            "{context}"
        );
        let mut untried = vec![PASSWORD, WRONG_CLIENT];
        untried.extend(is_fixed.then_some("The error for an expired token"));
        assert_eq!(guesses(&report, NotTried), untried, "{context}");

        let put = &row(&report, PUT).detail;
        let how = match habits.put {
            Put::Merges => "left out is kept",
            Put::Replaces => "left out is cleared",
            Put::ChangesPermissionsAlone => "does not set the expiry",
        };
        assert!(put.contains(how), "{context}");
        assert_eq!(
            put.contains("HTTP 409"),
            habits.has_unique_names,
            "{context}"
        );
        let revoke = &row(&report, "reply to revoke").detail;
        assert_eq!(
            revoke.contains("read-back"),
            habits.has_short_replies,
            "{context}"
        );
    }
}

#[tokio::test(start_paused = true)]
async fn a_server_whose_clock_is_off_still_gives_ten_minutes_and_an_expiry() {
    for hours in [-3, 3] {
        let admin = start(Habits::default()).await;
        admin.world().clock_ahead = TimeDelta::hours(hours);
        admin.world().afterwards = Some(Box::new(|_, records| {
            for own in records.iter().filter(|record| record.id == 9) {
                let life = own.settings.expires_at.unwrap() - own.created_at;
                assert!(life <= TimeDelta::seconds(601), "{life}");
            }
        }));
        let report = admin.check_with_token().await;
        assert_eq!(
            report.headline, "15 confirmed, 0 different, 2 not tried",
            "{}",
            report.markdown
        );
    }

    let admin = start(Habits::default()).await;
    admin.world().clock_ahead = TimeDelta::days(30);
    let failure = admin.check_with_token().await.failure.unwrap();
    assert!(failure.message.contains("over a day apart"), "{failure}");
    assert_eq!(admin.writes(), [""; 0]);
}

#[tokio::test(start_paused = true)]
async fn each_oddity_in_a_reply_makes_its_own_row_different() {
    type Alter = fn(&mut Value);
    let oddities: [(&str, &str, Alter); 6] = [
        ("preview", "unknown form", |token| {
            token["tokenPreview"] = json!("hidden")
        }),
        ("preview", "does not fit", |token| {
            token["tokenPreview"] = json!("tgm_abc...234yz")
        }),
        ("Statuses", "undocumented", |token| {
            if token["id"] == 2 {
                token["status"] = json!("SUSPENDED");
            }
        }),
        ("Times", "cannot read", |token| {
            token["createdAt"] = json!("yesterday")
        }),
        ("Times", "minutes off", |token| {
            let local = chrono::Utc::now() + TimeDelta::hours(2);
            token["createdAt"] = json!(local.format("%FT%T").to_string());
        }),
        ("last use", "no use", |token| {
            token["lastUsedAt"] = Value::Null
        }),
    ];
    for (guess, how, alter) in oddities {
        let admin = start(Habits::default()).await;
        rewrite_tokens(&admin, alter);
        let report = admin.check_with_token().await;
        let found = row(&report, guess);
        assert_eq!(
            guesses(&report, Different),
            [found.guess],
            "{}",
            report.markdown
        );
        assert!(found.detail.contains(how), "{found:?}");
    }
}

#[tokio::test(start_paused = true)]
async fn missing_routes_and_a_short_or_unreadable_list_are_different() {
    let admin = Admin::start(Habits::default()).await;
    let short = json!({ "data": [], "meta": { "pagination": { "total": 3 } } });
    admin.world().pages.extend([
        (String::new(), short.clone()),
        ("?page=2".to_owned(), short),
    ]);
    assert_eq!(
        guesses(&admin.check().await, Different),
        [
            "The list of sandboxes",
            "Paging of the list",
            "The reply to resource-names"
        ]
    );

    admin
        .world()
        .pages
        .insert(String::new(), json!({ "items": [{ "key": 1 }] }));
    let report = admin.check_with_token().await;
    assert_eq!(guesses(&report, Different), ["Paging of the list"]);
    assert!(report.markdown.contains("items[].key: number"));
    assert_eq!(report.failure.unwrap().kind, FailureKind::NotTgm);
    assert_eq!(admin.writes(), [""; 0]);
}

#[tokio::test(start_paused = true)]
async fn an_error_with_another_status_or_code_is_different() {
    let untroubled = start(Habits::default()).await;
    untroubled.check_with_token().await;
    let log = untroubled.world().log.clone();
    let refused = (0..log.len())
        .filter(|at| log[*at].status > Some(400) && log[*at].path.starts_with("/api/"));
    let expected = [
        "missing permission",
        "replaced value",
        "expired token",
        "revoked token",
    ];
    assert_eq!(refused.clone().count(), expected.len());
    for (at, guess) in refused.zip(expected) {
        let admin = start(Habits::default()).await;
        admin.fail_after(at, Fault::Status(401));
        let report = admin.check_with_token().await;
        let found = row(&report, guess);
        assert_eq!(
            guesses(&report, Different),
            [found.guess],
            "{}",
            report.markdown
        );
        assert!(
            found
                .detail
                .contains("got HTTP 401 with no code that the app knows, not 40"),
            "{found:?}"
        );
    }
}

#[tokio::test(start_paused = true)]
async fn a_token_that_is_not_recognised_proves_no_error_and_is_still_revoked() {
    let untroubled = start(Habits::default()).await;
    untroubled.check_with_token().await;
    let log = untroubled.world().log.clone();
    let first_read = log
        .iter()
        .position(|sent| sent.path.starts_with("/api/inspections"));
    for status in [403, 404] {
        let admin = start(Habits::default()).await;
        admin.fail_after(first_read.unwrap(), Fault::Status(status));
        let report = admin.check_with_token().await;
        assert_eq!(
            guesses(&report, Different),
            ["The route that a permission opens"]
        );
        assert_eq!(row(&report, "reply to revoke").verdict, Confirmed);
        let revoked = row(&report, "revoked token");
        assert!(revoked.detail.contains("did not work"), "{revoked:?}");
    }
}

#[tokio::test(start_paused = true)]
async fn a_made_up_client_is_never_sent_the_jwt() {
    let mut admin = start(Habits::default()).await;
    let endpoint = Endpoint {
        client_id: Some("acme".into()),
        ..Endpoint::new(admin.url().parse().unwrap())
    };
    let client = Client::signed_out(&endpoint).unwrap();
    admin.workflows = Workflows::new(client.with_jwt(Jwt::new(JWT)), true);
    assert_eq!(row(&admin.check().await, WRONG_CLIENT).verdict, NotTried);
    let log = admin.world().log.clone();
    let (last, earlier) = log.split_last().unwrap();
    assert_eq!(
        (last.header("x-client-id"), last.header("authorization")),
        (Some("no-such-client"), None)
    );
    assert!(
        earlier
            .iter()
            .all(|sent| sent.header("x-client-id") == Some("acme"))
    );

    admin.fail_after(earlier.len(), Fault::Status(400));
    assert_eq!(row(&admin.check().await, WRONG_CLIENT).verdict, Different);
}

#[tokio::test(start_paused = true)]
async fn the_markdown_has_shapes_and_no_host_name_record_or_secret() {
    let admin = start(Habits::default()).await;
    let record = json!({ "id": 1, "turbine": "Francis" });
    admin
        .world()
        .data
        .insert("inspections".into(), vec![record]);
    rewrite_tokens(&admin, |token| {
        token["usedBy"] = json!({ "olivia": 3 });
        token["margaret"] = json!({ "calls": 3 });
        token["ana@example.com"] = json!(1);
        token["dashboard"] = json!("Dashboard");
        token["seenBy"] = json!([{ "olivia": 3 }]);
        token["meta"] = json!({ "northgate": "x", "lastOlivia": 1 });
        token["code"] = json!("NORTHWIND");
    });
    let markdown = admin.check_with_token().await.markdown;
    for shape in [
        "data[].id: number",
        "data.token: text",
        "error.code: TOKEN_REVOKED",
        "[].slug: text",
    ] {
        assert!(markdown.contains(shape), "{shape}\n{markdown}");
    }
    let private = "127.0.0.1|tgm_|f4k|eyJ|ERP|every night|Tokens check|Quality|plant-qa|outages|turbine|Francis|livia|northgate|margaret|example.com|ashboard|NORTHWIND";
    for text in private.split('|') {
        assert!(!markdown.contains(text), "{text}\n{markdown}");
    }
}
