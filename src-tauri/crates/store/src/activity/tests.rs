use proptest::prelude::*;
use rusqlite::Connection;
use tgm_model::local::{ActivityKind, ActivityQuery, HistogramQuery};
use tgm_model::time::Time;

use super::*;
use crate::Reader;
use crate::database::{MIGRATIONS, apply};

const START: i64 = 1_900_000_000;

fn database() -> Connection {
    let mut db = Connection::open_in_memory().unwrap();
    apply(&mut db, MIGRATIONS).unwrap();
    db.execute("INSERT INTO tenant (jwt_key) VALUES (x'00')", [])
        .unwrap();
    db
}

fn entry(at: i64, token_id: Option<i64>, class: Class) -> Entry {
    let mut call = Call::new("GET".into(), "/".into(), "::1".into(), None);
    call.token_id = token_id;
    call.is_authenticated = true;
    call.need = Some(RequiredPermission {
        resource: Resource::USER,
        action: Action::Read,
        is_permitted: Some(true),
    });
    call.error = match outcome(class) {
        Some(Outcome::Refused) => Some((ErrorCode::TokenRevoked, String::new())),
        Some(Outcome::Failed) => Some((ErrorCode::NotFound, String::new())),
        _ => None,
    };
    let change = AdminChange {
        event: AdminEvent::Reset,
        before: None,
        after: None,
        records: Vec::new(),
    };
    let entry = match outcome(class) {
        None => Entry::admin(call, change),
        Some(_) => Entry::request(call),
    };
    Entry { at, ..entry }
}

#[test]
fn pruning_spares_admin_rows_and_usage() {
    let db = database();
    for (second, class) in [1, 0, 1, 2, 1, 1].into_iter().enumerate() {
        append(&db, &[entry(START + second as i64, Some(1), class)], 2).unwrap();
    }
    let (rows, pagination) = (Reader {
        db: &db,
        indexes: None,
    })
    .activity(&ActivityQuery::default())
    .unwrap();
    assert_eq!(rows.iter().map(|row| row.id).collect::<Vec<_>>(), [6, 5, 2]);
    assert_eq!(pagination.total, 3);
    let number = |sql| db.query_row(sql, [], |row| row.get::<_, i64>(0)).unwrap();
    assert_eq!(number("SELECT sum(count) FROM usage"), 6);
    assert_eq!(number("SELECT count(*) FROM tallies WHERE count <= 0"), 0);
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(64))]

    #[test]
    fn pages_totals_and_charts_agree_with_a_plain_count(
        rows in prop::collection::vec((0..8000_i64, prop::option::of(1..3_i64), 0..4_i64), 1..60),
        since in prop::option::of(0..8000_i64),
        token_id in prop::option::of(1..3_u64),
        wanted in prop::option::of(0..4_i64),
    ) {
        const KEPT: usize = 20;
        let db = database();
        for batch in rows.chunks(7) {
            let entries: Vec<_> = batch.iter().map(|row| entry(START + row.0, row.1, row.2)).collect();
            append(&db, &entries, KEPT as i64).unwrap();
        }
        let mut requests = 0;
        let kept: Vec<_> = (rows.iter().enumerate().rev())
            .filter(|(_, row)| row.2 == 0 || { requests += 1; requests <= KEPT })
            .filter(|(_, row)| token_id.is_none_or(|id| row.1 == Some(id as i64)))
            .collect();
        let expected: Vec<u64> = (kept.iter())
            .filter(|(_, row)| row.0 >= since.unwrap_or(0) && wanted.is_none_or(|class| class == row.2))
            .map(|(position, _)| *position as u64 + 1)
            .collect();

        let reader = Reader { db: &db, indexes: None };
        let (page, pagination) = reader.activity(&ActivityQuery {
            token_id,
            kind: (wanted == Some(0)).then_some(ActivityKind::Admin),
            outcome: wanted.and_then(outcome),
            since: since.and_then(|since| Time::from_timestamp(START + since, 0)),
            page_size: Some(100),
            ..ActivityQuery::default()
        }).unwrap();
        prop_assert_eq!(pagination.total, expected.len() as u64);
        prop_assert_eq!(page.iter().map(|row| row.id).collect::<Vec<_>>(), expected);

        let now = Time::from_timestamp(START + 8000, 0).unwrap();
        let chart = reader.histogram(&HistogramQuery { token_id, ..HistogramQuery::default() }, now).unwrap();
        prop_assert!(chart.buckets.len() <= 48);
        let charted: u32 = chart.buckets.iter().map(|of| of.allowed + of.refused + of.failed).sum();
        prop_assert_eq!(charted as usize, kept.iter().filter(|(_, row)| row.2 != 0).count());
        for bucket in chart.buckets {
            let from = bucket.start.timestamp() - START;
            let inside = from..from + chart.bucket_seconds as i64;
            let refused = kept.iter().filter(|(_, row)| row.2 == 2 && inside.contains(&row.0));
            prop_assert_eq!(bucket.refused as usize, refused.count());
        }
    }
}
