use std::ops::ControlFlow;
use std::pin::Pin;
use std::time::Duration;

use tgm_fake_server::Put;
use tgm_journal::Origin;
use tgm_model::{Failure, FailureKind};
use tgm_workflows::{CheckReport, Confirmation};
use tokio::sync::oneshot;

use super::Scene;

type Checked = Result<CheckReport, Failure>;

async fn check(
    scene: &Scene,
    progress: impl FnMut(&'static str) -> ControlFlow<()> + Send,
) -> Checked {
    let plan = scene.plan_check(&scene.target).await?;
    let consent = Some((&plan, &Confirmation::typed("")));
    scene.check_server(&scene.target, consent, progress).await
}

/// A check that has reached its wait for the token's expiry, and that stops after that.
async fn waiting_check(scene: &Scene) -> Pin<Box<impl Future<Output = Checked>>> {
    let (waits, is_waiting) = oneshot::channel();
    let mut waits = Some(waits);
    let mut running = Box::pin(check(scene, move |doing| {
        if waits.is_none() {
            return ControlFlow::Break(());
        }
        if doing.starts_with("Waiting") {
            waits.take().unwrap().send(()).unwrap();
        }
        ControlFlow::Continue(())
    }));
    tokio::select! {
        ended = &mut running => panic!("{ended:?}"),
        _ = is_waiting => {}
    }
    running
}

async fn origins(scene: &Scene) -> Vec<Origin> {
    scene.entries().await.iter().map(|one| one.origin).collect()
}

#[tokio::test(start_paused = true)]
async fn its_token_is_in_history_as_made_and_deleted_here_though_a_look_sees_it() {
    let scene = Scene::watching(&["ERP"]).await;
    let running = waiting_check(&scene).await;
    assert_eq!(scene.look(&scene.target).await.unwrap().tokens.len(), 2);
    tokio::time::advance(Duration::from_secs(2)).await;
    assert_eq!(running.await.unwrap().left_behind, [""; 0]);
    scene.refresh().await;
    assert_eq!(origins(&scene).await, [Origin::Here; 2]);
    assert_eq!(scene.headlines().await, [""; 0]);
}

#[tokio::test(start_paused = true)]
async fn the_next_check_deletes_a_killed_ones_token_at_once_and_blames_nobody() {
    let mut scene = Scene::watching(&["ERP"]).await;
    let to_the_end = |_| ControlFlow::Continue(());
    let running = waiting_check(&scene).await;
    let second = check(&scene, to_the_end).await;
    assert_eq!(second.unwrap_err().kind, FailureKind::Busy);
    drop(running);
    scene.restart();
    scene.refresh().await;
    assert_eq!(scene.server.world().records.len(), 2);

    // Such a PUT moves no expiry, so this check has nothing to wait for.
    scene.server.world().habits.put = Put::ChangesPermissionsAlone;
    let report = check(&scene, to_the_end).await.unwrap();
    assert!(report.notes.concat().starts_with("Deleted"), "{report:?}");
    assert_eq!(scene.server.world().records.len(), 1);
    scene.refresh().await;
    let origins = origins(&scene).await;
    assert!(
        origins.len() >= 4 && !origins.contains(&Origin::Elsewhere),
        "{origins:?}"
    );
}
