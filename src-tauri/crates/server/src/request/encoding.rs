//! From a body's bytes to JSON text, or to a refusal that says what was sent instead.

use bytes::Bytes;
use hyper::HeaderMap;
use hyper::header::{CONTENT_ENCODING, CONTENT_TYPE};
use tgm_formats::UnpackError;
use tgm_model::FieldError;
use tgm_model::local::quoted;
use tgm_store::StoreError;

use super::Body;
use super::body::too_large;
use crate::error::ApiError;

const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";
const GZIP_MARK: &[u8] = b"\x1f\x8b";

pub(crate) struct Decoded {
    pub text: Bytes,
    pub warnings: Vec<String>,
    pub was_compressed: bool,
    /// Its `Content-Type` said JSON.
    pub is_labelled: bool,
}

/// `body` must have been read.
pub(crate) async fn decode(headers: &HeaderMap, body: &mut Body) -> Result<Decoded, ApiError> {
    let mut text = body.read().await?;
    let mut warnings = Vec::new();
    let codings: Vec<_> = (headers.get_all(CONTENT_ENCODING).iter())
        .map(|value| String::from_utf8_lossy(value.as_bytes()).to_ascii_lowercase())
        .filter(|coding| !["", "identity"].contains(&coding.as_str()))
        .collect();
    let coding = codings.join(", ");
    // Raw deflate can start with a brace too.
    let is_plain = coding.is_empty() || starts_object(&text) && str::from_utf8(&text).is_ok();
    let was_compressed = !is_plain;
    if was_compressed {
        let limit = body.make_room().await;
        let unpack = move || unpack(&coding, &text, limit);
        text = (tokio::task::spawn_blocking(unpack).await).map_err(StoreError::from)??;
    } else if !coding.is_empty() {
        let coding = quoted(&coding);
        warnings.push(format!(
            "The header 'content-encoding' says {coding}, but the body was plain JSON and was read as that."
        ));
    }

    let label = headers.get(CONTENT_TYPE).and_then(|of| of.to_str().ok());
    let label = label.unwrap_or_default().to_ascii_lowercase();
    if let Some(instead) = sent_instead(&text, &label) {
        return Err(
            FieldError::new("body", format!("must be a JSON object, but {instead}")).into(),
        );
    }
    if let Some((_, charset)) = label.split_once("charset=")
        && !(charset.contains("utf-8") || charset.contains("utf8") || text.is_ascii())
    {
        let charset = quoted(charset);
        warnings.push(format!(
            "The header 'content-type' names the charset {charset}, but the body was read as UTF-8."
        ));
    }
    if text.starts_with(BYTE_ORDER_MARK) {
        text = text.slice(BYTE_ORDER_MARK.len()..);
    }
    Ok(Decoded {
        text,
        warnings,
        was_compressed,
        is_labelled: label.starts_with("application/json"),
    })
}

fn unpack(coding: &str, packed: &[u8], limit: usize) -> Result<Bytes, ApiError> {
    let problem = match tgm_formats::unpack(coding, packed, limit) {
        Ok(text) => return Ok(text.into()),
        Err(UnpackError::TooLarge) => return Err(too_large(limit, ", once unpacked")),
        Err(UnpackError::UnknownCoding) => {
            let coding = quoted(coding);
            format!("has the Content-Encoding {coding}. Only gzip and deflate are read")
        }
        Err(UnpackError::Damaged(cause)) => {
            format!("is not valid {coding}, which its Content-Encoding names: {cause}")
        }
    };
    Err(FieldError::new("body", problem).into())
}

fn starts_object(text: &[u8]) -> bool {
    first_mark(text) == Some(b'{')
}

fn first_mark(text: &[u8]) -> Option<u8> {
    let text = text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(text);
    text.trim_ascii_start().first().copied()
}

/// `None` for UTF-8 that starts an object. Otherwise the end of "must be a JSON object, but …".
fn sent_instead(text: &[u8], label: &str) -> Option<&'static str> {
    let is_wide = matches!(
        text,
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [b'{', 0, ..] | [0, b'{', ..]
    );
    Some(match first_mark(text) {
        _ if is_wide => "is UTF-16. Send it as UTF-8",
        Some(b'{') if str::from_utf8(text).is_ok() => return None,
        Some(b'{') => {
            "is not UTF-8: it may be Latin-1 or Windows-1252. Send it as UTF-8, with \
             'Content-Type: application/json; charset=utf-8'"
        }
        None => "is empty",
        _ if text.starts_with(GZIP_MARK) => {
            "is compressed with gzip. Say so with 'Content-Encoding: gzip'"
        }
        _ if label.starts_with("multipart/") || text.starts_with(b"--") => {
            "is a multipart upload. This server takes no files or forms"
        }
        _ if text.starts_with(b"[object Object]") => {
            "is the text '[object Object]'. Pass the object through JSON.stringify"
        }
        Some(b'[') => "is an array",
        Some(b'"') => "is a JSON string. It may have been encoded twice",
        Some(b'\'') => "is in single quotes, which cmd.exe does not remove",
        Some(b'<') => "is XML or HTML",
        _ if label.contains("x-www-form-urlencoded") && text.contains(&b'=') => {
            "is a URL-encoded form. In Python's requests, pass json= in place of data="
        }
        _ => "does not start with {",
    })
}
