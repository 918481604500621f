use std::ops::Deref;

use chrono::TimeDelta;
use tempfile::TempDir;
use tgm_desk::{Desk, IssueOutcome, Target};
use tgm_model::{Actions, Permission, Secret, Token, TokenDraft, time};

/// A desk on a scratch folder, with its server running and one tenant.
pub struct TestDesk {
    desk: Desk,
    pub target: Target,
    pub folder: TempDir,
}

impl Deref for TestDesk {
    type Target = Desk;

    fn deref(&self) -> &Desk {
        &self.desk
    }
}

impl TestDesk {
    pub async fn start() -> Self {
        Self::start_in(tempfile::tempdir().unwrap()).await
    }

    pub async fn start_in(folder: TempDir) -> Self {
        let desk = open(&folder);
        desk.launch_server(Some("0")).await;
        let tenant = desk.create_tenant("acme-corp").await.unwrap();
        Self {
            desk,
            target: Target::Local { tenant },
            folder,
        }
    }

    pub async fn issue(&self, draft: TokenDraft) -> (Token, Secret) {
        match self.create_token(&self.target, draft).await.unwrap() {
            IssueOutcome::Issued {
                token,
                value,
                discrepancies,
            } => {
                assert_eq!(discrepancies, [""; 0]);
                (token, value.0)
            }
            unknown => panic!("{unknown:?}"),
        }
    }

    pub async fn current(&self, token: &Token) -> Token {
        self.token_details(&self.target, &token.id)
            .await
            .unwrap()
            .token
    }
}

pub fn open(folder: &TempDir) -> Desk {
    Desk::open(Some(folder.path().to_owned())).unwrap()
}

pub fn granted(name: &str, letters: &str) -> Permission {
    Permission::new(name, Actions::from_letters(letters))
}

/// Reads units, for 30 days.
pub fn draft(name: &str) -> TokenDraft {
    TokenDraft {
        name: name.to_owned(),
        expires_at: Some(time::now() + TimeDelta::days(30)),
        permissions: vec![granted("units", "R")],
        ..TokenDraft::default()
    }
}
