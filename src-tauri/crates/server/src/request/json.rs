use serde::de::DeserializeOwned;
use tgm_model::FieldError;
use tgm_model::local::MAX_JSON_DEPTH;

const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

/// Reads a body that must be one JSON object.
pub(crate) fn object<T: DeserializeOwned>(body: &[u8]) -> Result<T, FieldError> {
    let body = body.strip_prefix(BYTE_ORDER_MARK).unwrap_or(body);
    if !body.trim_ascii_start().starts_with(b"{") {
        return Err(FieldError::new("body", "must be a JSON object"));
    }
    if tgm_model::json::depth(body) > MAX_JSON_DEPTH {
        let problem = format!("is nested deeper than {MAX_JSON_DEPTH} levels");
        return Err(FieldError::new("body", problem));
    }
    serde_json::from_slice(body).map_err(|error| {
        if !error.is_data() {
            return FieldError::new("body", format!("is not valid JSON: {error}"));
        }
        // Parse again to find the field at fault. Tracking it is slow, so the first pass does not.
        let mut json = serde_json::Deserializer::from_slice(body);
        let fault = serde_path_to_error::deserialize::<_, T>(&mut json).err();
        let path = fault.map(|fault| fault.path().to_string());
        let field = path.filter(|path| path != ".");
        let field = field.unwrap_or_else(|| "body".to_owned());
        FieldError::new(field, format!("is not valid: {error}"))
    })
}
