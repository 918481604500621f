//! Questions about JSON text that are answered without parsing it, so no number is ever rounded.

use std::borrow::Cow;

/// How deep arrays and objects nest.
pub fn depth(json: &[u8]) -> usize {
    let (mut depth, mut deepest) = (0_usize, 0);
    for (_, byte) in outside_strings(json) {
        match byte {
            b'[' | b'{' => {
                depth += 1;
                deepest = deepest.max(depth);
            }
            b']' | b'}' => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    deepest
}

/// The same value with no space between its parts.
pub fn compact(json: &str) -> Cow<'_, str> {
    let spaces = outside_strings(json.as_bytes()).filter(|(_, byte)| byte.is_ascii_whitespace());
    let (mut compacted, mut copied_to) = (String::new(), 0);
    for (offset, _) in spaces {
        compacted.push_str(&json[copied_to..offset]);
        copied_to = offset + 1;
    }
    match copied_to {
        0 => json.into(),
        _ => (compacted + &json[copied_to..]).into(),
    }
}

fn outside_strings(json: &[u8]) -> impl Iterator<Item = (usize, u8)> {
    let (mut in_string, mut escaped) = (false, false);
    json.iter().copied().enumerate().filter(move |&(_, byte)| {
        match byte {
            _ if escaped => escaped = false,
            b'\\' => escaped = true,
            b'"' => in_string = !in_string,
            _ => return !in_string,
        }
        false
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use serde_json::json;

    proptest! {
        #[test]
        fn what_stands_in_strings_is_neither_depth_nor_space(text in r#"[\[\]{}"\\é ]{0,12}"#, levels in 0_usize..70) {
            let nested = (0..levels).fold(json!(text), |inner, _| json!({ &text: inner }));
            let indented = format!("{nested:#}");
            prop_assert_eq!(depth(indented.as_bytes()), levels);
            prop_assert_eq!(compact(&indented), nested.to_string());
        }
    }
}
