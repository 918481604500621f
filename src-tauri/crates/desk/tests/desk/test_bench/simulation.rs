use tgm_model::local::FaultRule;

use super::{call, tenant};
use crate::support::TestDesk;

fn answering(status: u16, times: Option<u32>) -> FaultRule {
    FaultRule {
        status: Some(status),
        times,
        ..FaultRule::default()
    }
}

#[tokio::test]
async fn removal_finds_its_rule_after_others_were_spent_and_it_counted_down() {
    let desk = TestDesk::start().await;
    let rules = [
        answering(500, Some(1)),
        answering(429, Some(3)),
        answering(429, None),
    ];
    for rule in &rules {
        desk.add_fault(tenant(), rule.clone()).await.unwrap();
    }
    for status in [500, 429] {
        assert_eq!(call(&desk, None, "GET /api/units", "").await.status, status);
    }
    for seen in &rules[..2] {
        desk.remove_fault(tenant(), seen.clone()).await.unwrap();
    }
    let left = desk.simulation(tenant()).await.unwrap().faults;
    assert!(left.iter().map(|line| &line.rule).eq(&rules[2..]));
}
