//! Two desks on one data folder, as the window and `tgmctl` are.

use tgm_model::{FailureKind, Secret};
use tgm_workflows::{Confirmation, Delivery, Observer, Request};

use super::*;
use crate::{ConnectionSettings, SessionState, Theme};

impl Scene {
    fn other(&self) -> Desk {
        open(&self.folder, &self.keyring).used_by("tgmctl token edit")
    }
}

#[tokio::test(start_paused = true)]
async fn a_sign_out_a_sign_in_and_a_read_only_switch_hold_in_the_other_at_once() {
    let scene = Scene::with(&["ERP"]).await;
    let other = scene.other();
    let revoke = async || {
        scene
            .revoke_token(&scene.target, &id(1))
            .await
            .map_err(|refusal| refusal.kind)
    };
    other.connections.sign_out(&scene.id).await.unwrap();
    assert_eq!(revoke().await, Err(FailureKind::SignInRequired));
    other
        .connections
        .store_sign_in(&scene.id, JWT)
        .await
        .unwrap();
    other
        .connections
        .set_read_only(&scene.id, true)
        .await
        .unwrap();
    assert_eq!(revoke().await, Err(FailureKind::ReadOnly));
    other
        .connections
        .set_read_only(&scene.id, false)
        .await
        .unwrap();
    assert_eq!(revoke().await, Ok(()));
    other.connections.remove(&scene.id).await.unwrap();
    assert_eq!(revoke().await, Err(FailureKind::NotFound));
}

#[tokio::test(start_paused = true)]
async fn a_jwt_that_reaches_the_keyring_after_its_label_is_found() {
    let scene = Scene::with(&[]).await;
    let state = async |desk: &Desk| desk.connections.session(&scene.id).await.unwrap().state;
    let (other, entries) = (scene.other(), scene.keyring.replace(Default::default()));
    assert_eq!(state(&other).await, SessionState::SignedOut);
    scene.keyring.replace(entries);
    assert_eq!(state(&other).await, SessionState::SignedIn);
}

#[tokio::test(start_paused = true)]
async fn neither_overwrites_the_others_settings() {
    let scene = Scene::with(&[]).await;
    let (other, form) = (scene.other(), scene.connections.list().remove(0));
    other.set_theme(Theme::Dark).await.unwrap();
    scene
        .set_allowed_origins("http://localhost:5173")
        .await
        .unwrap();
    other
        .connections
        .set_read_only(&scene.id, true)
        .await
        .unwrap();
    let renamed = ConnectionSettings {
        name: "North".into(),
        ..form.settings.clone()
    };
    scene.connections.save_edit(&form, renamed).await.unwrap();

    let after = scene.other();
    assert_eq!(
        (after.theme(), after.allowed_origins().len()),
        (Theme::Dark, 1)
    );
    let saved = after.connections.find("north").unwrap();
    assert!(saved.settings.is_read_only);
    let switched = ConnectionSettings {
        is_read_only: false,
        ..saved.settings.clone()
    };
    let saved = scene.connections.save_edit(&saved, switched).await.unwrap();
    assert!(!saved.settings.is_read_only);
}

#[tokio::test(start_paused = true)]
async fn half_a_hand_edit_is_neither_read_nor_moved_aside() {
    let scene = Scene::with(&[]).await;
    std::fs::write(scene.file("connections.json"), "{").unwrap();
    assert_eq!(
        (scene.connections.list().len(), scene.notices().len()),
        (1, 0)
    );
    assert_eq!(std::fs::read(scene.file("connections.json")).unwrap(), b"{");
}

#[tokio::test(start_paused = true)]
async fn a_look_during_the_others_change_blames_nobody_else() {
    struct Looker<'a>(&'a Scene);
    impl Observer for Looker<'_> {
        async fn deliver(&mut self, _: &Token, _: Secret) -> Delivery {
            self.0.refresh().await;
            Delivery::Saved
        }
    }
    let scene = Scene::watching(&["ERP"]).await;
    let other = scene.other();
    let plan = other
        .plan_change(&scene.target, Request::Regenerate { id: id(1) })
        .await
        .unwrap();
    let (confirmed, mut looker) = (Confirmation::vouched(), Looker(&scene));
    other
        .apply_change(&scene.target, &plan, &confirmed, &mut looker)
        .await
        .unwrap();
    scene.refresh().await;

    let entries = scene.entries().await;
    let who: Vec<_> = entries
        .iter()
        .map(|entry| (&*entry.by, entry.note.as_deref()))
        .collect();
    assert_eq!(
        who,
        [("This computer, as admin", Some("With tgmctl token edit"))]
    );
}
