//! Recordings as HAR 1.2, the archive of HTTP calls that browsers and proxies save.

mod entry;
mod read;
mod write;

pub use read::{Archive, load, read};
pub use write::Writer;

/// An archive by this creator holds recordings alone, so nothing in it is taken for part of a page.
const CREATOR: &str = "TGM Tokens";

/// The `charset` of a `Content-Type`, unless that is UTF-8. A HAR file's text always is.
fn foreign_charset(content_type: &str) -> Option<&str> {
    let start = content_type.to_ascii_lowercase().find("charset=")? + "charset=".len();
    let name = content_type[start..].split(';').next()?;
    let label = name.trim_matches([' ', '"']).to_ascii_lowercase();
    (!["utf-8", "utf8", ""].contains(&label.as_str())).then_some(name)
}
