use proptest::prelude::*;
use proptest::sample::select;
use rusqlite::Connection;

use super::super::{Paging, Selection, Sort, counter, insert, scan};
use super::*;
use crate::database::{MIGRATIONS, apply};

const FIELDS: [&str; 7] = ["a", "b", "unit", "unitId", "createdAt", "updatedAt", "long"];
#[rustfmt::skip]
const VALUES: [&str; 15] = [
    "1", "1.0", "-1", "0", "9007199254740993", "9007199254740992", "true", "false", "null",
    r#""1""#, r#""""#, r#""true""#, r#""\u0031""#, "[1]", r#"{"id":1}"#,
];

struct Bench {
    db: Connection,
    indexes: Indexes,
}

#[derive(Clone, Debug)]
enum Step {
    Create(String),
    Update(i64, String),
    Delete(i64),
    /// As an import tells it.
    ChangeAll,
    Clear,
    List(Vec<(&'static str, &'static str)>, Vec<Sort>, Paging),
}

impl Bench {
    fn new(least_budget: usize) -> Self {
        let mut db = Connection::open_in_memory().unwrap();
        apply(&mut db, MIGRATIONS).unwrap();
        let indexes = Indexes {
            least_budget,
            ..Indexes::default()
        };
        Self { db, indexes }
    }

    fn create(&self, resource: Resource, json: &str) {
        let id = counter(&self.db, resource).unwrap().0 + 1;
        assert!(insert(&self.db, resource, id, json).unwrap());
        self.note(resource, id);
    }

    fn change(&self, resource: Resource, id: i64, sql: &str) {
        let sql = format!("{sql} WHERE resource = ? AND id = ?");
        if self.db.execute(&sql, (resource.singular(), id)).unwrap() > 0 {
            self.note(resource, id);
        }
    }

    fn note(&self, resource: Resource, id: i64) {
        let sql = "SELECT rowid, json FROM records WHERE resource = ? AND id = ?";
        let now = (self.db).query_row(sql, (resource.singular(), id), |row| row.try_into());
        let changed = vec![(resource, Some(Change { id, now: now.ok() }))];
        self.indexes.commit(changed, || Ok(())).unwrap();
    }

    fn find_quickly(&self, resource: Resource, plan: &Plan<'_>) -> Option<Found> {
        self.indexes.begin_quickly(resource)?.find_quickly(plan)
    }

    /// Checks the index against a scan, and says whether the index could answer.
    fn list(&self, resource: Resource, selection: &Selection) -> bool {
        let records = Records {
            db: &self.db,
            resource,
        };
        let plan = Plan::new(selection, &selection.sort);
        let indexed = (self.find_quickly(resource, &plan))
            .or_else(|| (self.indexes.begin(&records).unwrap().find(&records, &plan)).unwrap());
        let Some(mut indexed) = indexed else {
            return false;
        };
        for (rowid, held) in &mut indexed.page {
            let mut stored = String::new();
            records.fetch(*rowid, &mut stored).unwrap();
            assert!(held.take().is_none_or(|held| held == stored));
        }
        assert_eq!(indexed, scan::find(&records, &plan).unwrap());
        true
    }

    fn bytes(&self) -> usize {
        self.indexes.tables.lock().bytes()
    }
}

fn resource(name: &str) -> Resource {
    Resource::parse(name).unwrap()
}

fn filtered(field: &str) -> Selection {
    let mut selection = Selection::new(Paging::new(None, None));
    selection.filters.insert(field.to_owned(), vec!["1".into()]);
    selection
}

fn record() -> impl Strategy<Value = String> {
    let field = (select(&FIELDS), select(&VALUES)).prop_map(|(name, value)| match name {
        "long" => format!(
            r#""long":"{}{}""#,
            "x".repeat(value.len() * 520),
            value.len()
        ),
        _ => format!(r#""{name}":{value}"#),
    });
    prop::collection::vec(field, 0..6).prop_map(|fields| format!("{{{}}}", fields.join(",")))
}

fn step() -> impl Strategy<Value = Step> {
    let field = || prop_oneof![9 => select(&FIELDS), 1 => Just("absent")];
    let sort = (field(), any::<bool>()).prop_map(|(field, is_descending)| Sort {
        field: field.to_owned(),
        is_descending,
    });
    let filters = prop_oneof![
        Just(Vec::new()),
        prop::collection::vec((field(), select(&VALUES)), 1..4)
    ];
    let paging = (1..4_u64, 1..12_u64).prop_map(|(page, size)| Paging::new(Some(page), Some(size)));
    prop_oneof![
        40 => record().prop_map(Step::Create),
        20 => (1..30_i64, record()).prop_map(|(id, json)| Step::Update(id, json)),
        12 => (1..30_i64).prop_map(Step::Delete),
        1 => Just(Step::ChangeAll),
        1 => Just(Step::Clear),
        40 => (filters, prop::collection::vec(sort, 0..3), paging)
            .prop_map(|(filters, sort, paging)| Step::List(filters, sort, paging)),
    ]
}

proptest! {
    #[test]
    fn an_index_finds_what_a_scan_finds_under_random_writes(
        steps in prop::collection::vec((select(&["unit", "unit", "todo"]), step()), 0..200),
        least_budget in select(&[0, LEAST_BUDGET_BYTES]),
    ) {
        let bench = Bench::new(least_budget);
        for (name, step) in steps {
            let resource = resource(name);
            match step {
                Step::Create(json) => bench.create(resource, &json),
                Step::Update(id, json) => {
                    let rowid = "(SELECT max(rowid) + 1 FROM records)";
                    bench.change(resource, id, &format!("UPDATE records SET json = '{json}', rowid = {rowid}"));
                }
                Step::Delete(id) => bench.change(resource, id, "DELETE FROM records"),
                Step::ChangeAll => bench.indexes.commit(vec![(resource, None)], || Ok(())).unwrap(),
                Step::Clear => bench.indexes.clear(),
                Step::List(filters, sort, paging) => {
                    let mut selection = Selection::new(paging);
                    selection.sort = sort;
                    for (field, value) in filters {
                        let values = selection.filters.entry(field.to_owned()).or_default();
                        values.push(value.trim_matches('"').to_owned());
                    }
                    prop_assert!(bench.list(resource, &selection) || least_budget == 0);
                }
            }
        }
    }
}

#[test]
fn naming_endless_fields_stays_within_the_budget() {
    const BUDGET: usize = 40_000;
    let bench = Bench::new(BUDGET);
    let fields: Vec<String> = (0..60).map(|n| format!(r#""held{n}":1"#)).collect();
    let resources = ["unit", "todo", "alert"].map(resource);
    for resource in resources {
        (0..50).for_each(|_| bench.create(resource, &format!("{{{}}}", fields.join(","))));
    }
    for (n, resource) in (0..200).zip(resources.into_iter().cycle()) {
        assert!(bench.list(resource, &filtered(&format!("held{}", n % 60))));
        assert!(bench.list(resource, &filtered(&format!("absent{n}"))));
        assert!((1..=BUDGET).contains(&bench.bytes()), "{}", bench.bytes());
    }
}

#[test]
fn a_field_too_large_to_hold_is_left_to_a_scan() {
    let (bench, unit) = (Bench::new(10_000), resource("unit"));
    // With an escape in it, a key must be copied.
    let json = format!(r#"{{"a": 1, "notes": "\n{}"}}"#, "x".repeat(1000));
    (0..20).for_each(|_| bench.create(unit, &json));
    assert!(!bench.list(unit, &filtered("notes")));
    assert!(bench.list(unit, &filtered("a")));
}

#[test]
fn changes_that_no_list_follows_are_not_kept_without_end() {
    let (bench, unit) = (Bench::new(LEAST_BUDGET_BYTES), resource("unit"));
    assert!(bench.list(unit, &filtered("a")));
    let json = format!(
        r#"{{"a": 1, "notes": "{}"}}"#,
        "x".repeat(changes::MAX_NOTED_BYTES / 2)
    );
    (0..3).for_each(|_| bench.create(unit, &json));
    assert_eq!(bench.indexes.changes.lock().bytes(unit), None);
    assert!(bench.list(unit, &filtered("a")));
}

#[test]
fn a_list_needs_no_file_once_its_field_is_indexed_even_after_a_write() {
    let (bench, unit) = (Bench::new(LEAST_BUDGET_BYTES), resource("unit"));
    let selection = filtered("a");
    let plan = Plan::new(&selection, &[]);
    bench.create(unit, r#"{"a":2}"#);
    assert_eq!(bench.find_quickly(unit, &plan), None);
    assert!(bench.list(unit, &selection));
    bench.create(unit, r#"{"a":1}"#);
    let page = bench.find_quickly(unit, &plan).unwrap().page;
    assert_eq!(page, [(2, Some(r#"{"a":1}"#.to_owned()))]);
}

#[test]
fn a_change_whose_commit_failed_is_not_shown() {
    let (bench, unit) = (Bench::new(LEAST_BUDGET_BYTES), resource("unit"));
    bench.create(unit, r#"{"a":1}"#);
    assert!(bench.list(unit, &filtered("a")));
    let deletion = vec![(unit, Some(Change { id: 1, now: None }))];
    assert!(
        bench
            .indexes
            .commit(deletion, || Err(crate::StoreError::DiskFull))
            .is_err()
    );
    assert!(bench.list(unit, &filtered("a")));
}

#[test]
fn ten_fields_of_text_stay_indexed_together_however_long_they_are() {
    let (bench, unit) = (Bench::new(0), resource("unit"));
    let names: Vec<_> = (0..10).map(|field| format!("text{field}")).collect();
    for record in 0..200 {
        let fields = names
            .iter()
            .map(|name| format!(r#""{name}":"{record:075}""#));
        bench.create(
            unit,
            &format!("{{{}}}", fields.collect::<Vec<_>>().join(",")),
        );
    }
    assert!(names.iter().all(|name| bench.list(unit, &filtered(name))));
    for name in &names {
        let found = bench.find_quickly(unit, &Plan::new(&filtered(name), &[]));
        assert!(found.is_some(), "{name} had to make room");
    }
}

#[test]
fn no_list_is_answered_between_a_commit_and_its_note() {
    let (bench, unit) = (Bench::new(LEAST_BUDGET_BYTES), resource("unit"));
    bench.create(unit, r#"{"a":1}"#);
    let selection = filtered("a");
    assert!(bench.list(unit, &selection));
    let plan = Plan::new(&selection, &[]);
    let deletion = vec![(unit, Some(Change { id: 1, now: None }))];
    let commit = || {
        assert_eq!(bench.find_quickly(unit, &plan), None);
        Ok(())
    };
    bench.indexes.commit(deletion, commit).unwrap();
}

#[test]
fn a_table_is_freed_when_an_import_or_a_reset_makes_it_void() {
    let (bench, unit) = (Bench::new(LEAST_BUDGET_BYTES), resource("unit"));
    bench.create(unit, r#"{"a":1}"#);
    assert!(bench.list(unit, &filtered("a")));
    bench.indexes.commit(vec![(unit, None)], || Ok(())).unwrap();
    assert_eq!(bench.bytes(), 0);
}
