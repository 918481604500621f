use std::path::Path;
use std::sync::Arc;

use parking_lot::Mutex;
use serde::{Deserialize, Serialize};
use tgm_model::template::Template;
use tgm_model::{ClientId, Failure};

use crate::json_file::JsonFile;
use crate::{Desk, Target, blocking};

const VERSION: u32 = 2;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, specta::Type)]
#[serde(rename_all = "camelCase")]
pub enum Theme {
    #[default]
    System,
    Light,
    Dark,
}

/// In logical pixels, as it was when last not maximised.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct WindowSize {
    pub width: f64,
    pub height: f64,
    pub maximized: bool,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", default)]
pub(crate) struct Settings {
    pub port: u16,
    pub default_client: Option<ClientId>,
    /// Of web pages that may call the local server.
    pub allowed_origins: Vec<String>,
    pub last_target: Option<Target>,
    pub theme: Theme,
    pub window: WindowSize,
    pub templates: Vec<Template>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            port: 1337,
            default_client: None,
            allowed_origins: Vec::new(),
            last_target: None,
            theme: Theme::default(),
            window: WindowSize {
                width: 1280.0,
                height: 800.0,
                maximized: false,
            },
            templates: Vec::new(),
        }
    }
}

pub(crate) struct SettingsFile {
    file: Arc<JsonFile>,
    current: Mutex<Settings>,
    /// Held across a write, so that readers of `current` never wait for the disk.
    writing: tokio::sync::Mutex<()>,
}

impl SettingsFile {
    pub(crate) fn open(dir: &Path) -> Self {
        let (file, settings) = JsonFile::open(dir.join("settings.json"), VERSION);
        Self {
            file: Arc::new(file),
            current: Mutex::new(settings),
            writing: tokio::sync::Mutex::default(),
        }
    }

    pub(crate) fn read<T>(&self, pick: impl FnOnce(&Settings) -> T) -> T {
        pick(&self.current.lock())
    }

    pub(crate) fn notice(&self) -> Option<String> {
        self.file.notice()
    }

    /// The change takes effect only if it could be saved.
    pub(crate) async fn update(&self, change: impl FnOnce(&mut Settings)) -> Result<(), Failure> {
        let _writing = self.writing.lock().await;
        let mut settings = self.read(Settings::clone);
        change(&mut settings);
        if self.read(|current| *current != settings) {
            let file = self.file.clone();
            let saved = blocking(move || file.save(&settings).map(|()| settings)).await?;
            *self.current.lock() = saved;
        }
        Ok(())
    }
}

impl Desk {
    pub async fn remember_target(&self, target: Target) -> Result<(), Failure> {
        self.settings
            .update(|settings| settings.last_target = Some(target))
            .await
    }

    pub fn theme(&self) -> Theme {
        self.settings.read(|settings| settings.theme)
    }

    pub async fn set_theme(&self, theme: Theme) -> Result<(), Failure> {
        self.settings
            .update(|settings| settings.theme = theme)
            .await
    }

    pub fn window_size(&self) -> WindowSize {
        self.settings.read(|settings| settings.window)
    }

    pub async fn remember_window_size(&self, size: WindowSize) -> Result<(), Failure> {
        self.settings
            .update(|settings| settings.window = size)
            .await
    }
}
