//! Lists under random writes, beside a plain scan that shares no code with the server.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use proptest::prelude::*;
use proptest::sample::select;
use serde_json::json;

use crate::support::{TestApp, TestToken, column};

/// Values in rising order. The spellings in one group are equal.
const GROUPS: [&[&str]; 13] = [
    &["-9007199254740993"],
    &["-9007199254740992"],
    &["-1.5", "-15e-1"],
    &["0", "-0", "0.00"],
    &["0.1"],
    &["0.10000000000000000001"],
    &["10", "1e1", "10.0"],
    &["123456789012345678901234567890"],
    &[r#""Z""#],
    &[r#""a""#, r#""\u0061""#],
    &[r#""é""#],
    &["false"],
    &["true"],
];
const FIELDS: [&str; 2] = ["a", "b"];

/// The group of each field that a record has.
type Record = BTreeMap<&'static str, usize>;
type Sent = BTreeMap<&'static str, (usize, &'static str)>;

#[derive(Clone, Debug)]
enum Step {
    Create(Sent),
    Import(Sent),
    Update(i64, Sent),
    Delete(i64),
    List(Query),
}

#[derive(Clone, Debug)]
struct Query {
    filters: BTreeMap<&'static str, Vec<usize>>,
    sort: Vec<(&'static str, bool)>,
    page: usize,
    size: usize,
}

fn sent() -> impl Strategy<Value = Sent> {
    let value = (0..GROUPS.len()).prop_flat_map(|group| (Just(group), select(GROUPS[group])));
    prop::collection::btree_map(select(&FIELDS), value, 0..3)
}

fn step() -> impl Strategy<Value = Step> {
    let groups = prop::collection::vec(0..GROUPS.len(), 1..7);
    let filters = prop::collection::btree_map(select(&FIELDS), groups, 0..3);
    let sort = prop::collection::btree_map(select(&FIELDS), any::<bool>(), 0..3);
    let sort = sort.prop_map(Vec::from_iter).prop_shuffle();
    prop_oneof![
        10 => sent().prop_map(Step::Create),
        1 => sent().prop_map(Step::Import),
        5 => (1..25_i64, sent()).prop_map(|(id, sent)| Step::Update(id, sent)),
        2 => (1..25_i64).prop_map(Step::Delete),
        12 => (filters, sort, 1..3_usize, 1..15_usize)
            .prop_map(|(filters, sort, page, size)| Step::List(Query { filters, sort, page, size })),
    ]
}

fn body(sent: &Sent) -> String {
    let fields = sent
        .iter()
        .map(|(name, (_, json))| format!(r#""{name}":{json}"#));
    format!("{{{}}}", fields.collect::<Vec<_>>().join(","))
}

fn groups(sent: &Sent) -> Record {
    sent.iter()
        .map(|(name, (group, _))| (*name, *group))
        .collect()
}

fn check(token: &TestToken, records: &BTreeMap<i64, Record>, query: &Query) {
    let mut path = format!("/api/units?page={}&pageSize={}", query.page, query.size);
    for (field, groups) in &query.filters {
        for group in groups {
            path += &format!("&{field}={}", GROUPS[*group][0].trim_matches('"'));
        }
    }
    for (field, is_descending) in &query.sort {
        path += &format!("&sort={}{field}", if *is_descending { "-" } else { "" });
    }

    let passes = |record: &Record| {
        (query.filters.iter())
            .all(|(field, groups)| record.get(field).is_some_and(|of| groups.contains(of)))
    };
    let mut matches: Vec<_> = records
        .iter()
        .filter(|(_, record)| passes(record))
        .collect();
    matches.sort_by(|(_, a), (_, b)| {
        let by_field =
            query.sort.iter().map(
                |(field, is_descending)| match (a.get(field), b.get(field)) {
                    (Some(a), Some(b)) if *is_descending => b.cmp(a),
                    (Some(a), Some(b)) => a.cmp(b),
                    (a, b) => a.is_none().cmp(&b.is_none()),
                },
            );
        by_field.fold(Ordering::Equal, Ordering::then)
    });
    let page = matches
        .iter()
        .skip((query.page - 1) * query.size)
        .take(query.size);

    let reply = token.get(&path);
    assert_eq!(
        column(&reply.data(200), "id"),
        json!(page.map(|(id, _)| id).collect::<Vec<_>>()),
        "{path}"
    );
    assert_eq!(reply.total(), matches.len(), "{path}");
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(24))]

    #[test]
    fn a_list_is_exact_and_fresh_after_any_writes(steps in prop::collection::vec(step(), 50..150)) {
        let app = TestApp::start();
        let token = app.full_token();
        let (mut records, mut ids) = (BTreeMap::new(), 1..);
        for step in steps {
            match step {
                Step::Create(sent) => {
                    token.send("POST", "/api/units", &body(&sent)).data(201);
                    records.insert(ids.next().unwrap(), groups(&sent));
                }
                Step::Import(sent) => {
                    let document = format!(r#"{{"units": [{}]}}"#, body(&sent));
                    app.admin().send("POST", "/_local/records", &document).data(200);
                    records.insert(ids.next().unwrap(), groups(&sent));
                }
                Step::Update(id, sent) => {
                    token.send("PUT", &format!("/api/units/{id}"), &body(&sent));
                    records.entry(id).and_modify(|record| record.extend(groups(&sent)));
                }
                Step::Delete(id) => {
                    token.delete(&format!("/api/units/{id}"));
                    records.remove(&id);
                }
                Step::List(query) => check(&token, &records, &query),
            }
        }
    }
}
