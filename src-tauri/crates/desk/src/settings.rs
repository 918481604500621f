use std::path::Path;

use serde::{Deserialize, Serialize};
use tgm_model::template::Template;
use tgm_model::{ClientId, Failure};

use crate::json_file::{Content, JsonFile};
use crate::{Desk, Target};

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

impl Content for Settings {
    const VERSION: u32 = 2;
}

pub(crate) fn open(dir: &Path) -> JsonFile<Settings> {
    JsonFile::open(dir.join("settings.json"))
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
