//! With `TGM_UI_DIR` set, a debug build serves the UI from that folder, so that a change to the
//! UI needs no Rust build.

use std::borrow::Cow;
use std::path::PathBuf;

use tauri::utils::assets::{AssetKey, AssetsIter, CspHash};
use tauri::{Assets, Context, Wry};

struct DiskAssets(PathBuf);

pub fn use_if_asked(context: &mut Context) {
    if let Some(folder) = std::env::var_os("TGM_UI_DIR").filter(|folder| !folder.is_empty()) {
        context.set_assets(Box::new(DiskAssets(folder.into())));
    }
}

impl Assets<Wry> for DiskAssets {
    fn get(&self, key: &AssetKey) -> Option<Cow<'_, [u8]>> {
        let path =
            Some(key.as_ref().trim_start_matches('/')).filter(|path| !path.contains(".."))?;
        std::fs::read(self.0.join(path)).ok().map(Cow::Owned)
    }

    fn iter(&self) -> Box<AssetsIter<'_>> {
        Box::new(std::iter::empty())
    }

    fn csp_hashes(&self, _: &AssetKey) -> Box<dyn Iterator<Item = CspHash<'_>> + '_> {
        Box::new(std::iter::empty())
    }
}
