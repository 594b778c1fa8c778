//! Lenient reading of JSON fields, so that one odd tool does not spoil a library.

use serde_json::Value;

use crate::text::parse_number;

/// Returns a string field, trimmed. Any other field gives an empty string.
pub fn text(field: &Value) -> &str {
    field.as_str().unwrap_or("").trim()
}

/// Reads a number, or a string that holds one. An absent or empty field is `None`; anything else is an error.
pub fn number(field: &Value) -> Result<Option<f64>, String> {
    match field {
        Value::Null => Ok(None),
        Value::String(text) if text.trim().is_empty() => Ok(None),
        Value::String(text) => parse_number(text).map(Some).map_err(|fault| fault.to_string()),
        _ => field.as_f64().map(Some).ok_or_else(|| format!("{field} is not a number")),
    }
}

/// Reads a whole number, such as a tool number or a number of flutes.
pub fn count(field: &Value) -> Option<u32> {
    let value = number(field).ok()??;
    Some(value as u32).filter(|&count| f64::from(count) == value)
}
