mod api_tokens;
mod create;
mod delete;
mod list;
mod publish;
mod random;
mod update;

/// Values that a round trip through floats or a JSON library would alter.
pub const EXACT: &str = r#""big":123456789012345678901234567890,"price":1.10,"tiny":1e-400,"名前":"タービン 🔧 \u00e9","nested":{"z":[1.0,null],"a":-0}"#;
