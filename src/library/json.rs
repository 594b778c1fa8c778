//! Lenient reading of JSON fields, so that one odd tool does not spoil a library.

use serde_json::Value;

use super::contents::whole;
use crate::text::parse_number;

/// The field as trimmed text; empty if it is anything else.
pub fn text(field: &Value) -> &str {
    field.as_str().unwrap_or("").trim()
}

/// A number, or text that holds one. An absent or empty field is `None`; anything else is a fault.
pub fn number(field: &Value) -> Result<Option<f64>, String> {
    match field {
        Value::Null => Ok(None),
        Value::String(text) if text.trim().is_empty() => Ok(None),
        Value::String(text) => parse_number(text).map(Some).map_err(|fault| fault.to_string()),
        _ => field.as_f64().map(Some).ok_or_else(|| format!("{field} is not a number")),
    }
}

/// A tool number or a number of flutes.
pub fn count(field: &Value) -> Option<u32> {
    whole(number(field).ok()??)
}
