//! Building replies.

use bytes::Bytes;
use http_body_util::Full;
use hyper::header::{CONTENT_TYPE, HeaderValue, WWW_AUTHENTICATE};
use hyper::{Response, StatusCode};
use serde::Serialize;
use tgm_model::local::PageMeta;
use tgm_store::Page;

use crate::error::ApiError;

pub(crate) type Reply = Response<Full<Bytes>>;
pub(crate) type Answer = Result<Reply, ApiError>;

#[derive(Serialize, utoipa::ToSchema)]
pub(crate) struct Data<T> {
    pub data: T,
}

#[derive(Serialize, utoipa::ToSchema)]
pub(crate) struct WithMeta<T, M> {
    pub data: T,
    pub meta: M,
}

/// `body` is JSON already.
pub(crate) fn raw(status: StatusCode, body: impl Into<Bytes>) -> Reply {
    let mut reply = Response::new(Full::new(body.into()));
    *reply.status_mut() = status;
    (reply.headers_mut()).insert(CONTENT_TYPE, HeaderValue::from_static("application/json"));
    reply
}

pub(crate) fn json(status: StatusCode, body: &impl Serialize) -> Answer {
    Ok(raw(status, serde_json::to_vec(body)?))
}

pub(crate) fn data(data: impl Serialize) -> Answer {
    json(StatusCode::OK, &Data { data })
}

pub(crate) fn data_with(data: impl Serialize, meta: impl Serialize) -> Answer {
    json(StatusCode::OK, &WithMeta { data, meta })
}

pub(crate) fn no_content() -> Reply {
    let mut reply = Reply::default();
    *reply.status_mut() = StatusCode::NO_CONTENT;
    reply
}

/// `None` for [`ApiError::NO_REPLY`].
pub(crate) fn refusal(mut error: ApiError) -> Option<Reply> {
    let status = StatusCode::from_u16(error.status).ok()?;
    let header = error.header.take();
    let mut reply = raw(status, error.into_json());
    reply.headers_mut().extend(header.map(|header| *header));
    if status == StatusCode::UNAUTHORIZED {
        (reply.headers_mut()).insert(WWW_AUTHENTICATE, HeaderValue::from_static("Bearer"));
    }
    Some(reply)
}

/// Stored JSON goes into a reply as it is, unparsed.
pub(crate) fn spliced_page(page: &Page) -> serde_json::Result<Bytes> {
    let pagination = page.pagination;
    let meta = serde_json::to_string(&PageMeta { pagination })?;
    let parts = [r#"{"data":["#, &page.rows, r#"],"meta":"#, &meta, "}"];
    Ok(parts.concat().into())
}

pub(crate) fn spliced_record(json: &str) -> Bytes {
    [r#"{"data":"#, json, "}"].concat().into()
}
