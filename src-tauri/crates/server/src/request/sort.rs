//! The `sort` parameter, in the forms that common APIs give it.

use tgm_model::FieldError;
use tgm_store::{Selection, Sort};

const MAX_KEYS: usize = 8;

/// `values` has one element for each time that the parameter was given.
pub(super) fn read(values: &[String], selection: &mut Selection) -> Result<(), FieldError> {
    for text in values {
        let literal = literal(text);
        let keys = (keys(text).or_else(|| Some(vec![literal.clone()?]))).ok_or_else(|| {
            let problem = "must be a field's name, alone or followed by :asc or :desc. \
                           Put commas between several";
            FieldError::new("sort", problem)
        })?;
        if values.len() == 1 {
            selection.literal_sort = literal.filter(|literal| keys != [literal.clone()]);
        }
        // A default that a caller then overrides names its field twice.
        (selection.sort).retain(|earlier| keys.iter().all(|key| key.field != earlier.field));
        selection.sort.extend(keys);
    }
    if selection.sort.len() > MAX_KEYS {
        let problem = format!("must name at most {MAX_KEYS} fields");
        return Err(FieldError::new("sort", problem));
    }
    Ok(())
}

/// `name` or `name:desc`, where the name may hold any character.
fn literal(text: &str) -> Option<Sort> {
    let (field, direction) = text.rsplit_once(':').unwrap_or((text, "asc"));
    key(field, is_descending(direction)?)
}

/// `-a,b`, `a:desc,b`, `a desc,b`, or Spring's `a,b,desc`, whose direction is that of both.
fn keys(text: &str) -> Option<Vec<Sort>> {
    let mut keys: Vec<Sort> = Vec::new();
    let mut undirected = 0;
    // A `+` arrives as a space.
    for piece in text.split(',').map(str::trim) {
        if let Some(is_descending) = is_descending(piece).filter(|_| !keys.is_empty()) {
            let waiting = keys.iter_mut().rev().take(undirected);
            let directed = waiting.map(|key| key.is_descending = is_descending).count();
            undirected = (directed > 0).then_some(0)?;
            continue;
        }
        let worded = (piece.rsplit_once(' '))
            .and_then(|(field, direction)| key(field.trim_end(), is_descending(direction)?));
        let directed = match (piece.strip_prefix('-'), piece.strip_prefix('+')) {
            _ if piece.contains(':') => Some(literal(piece)?),
            (Some(field), _) => Some(key(field, true)?),
            (_, Some(field)) => Some(key(field, false)?),
            _ => worded,
        };
        undirected = if directed.is_some() {
            0
        } else {
            undirected + 1
        };
        keys.push(directed.or_else(|| key(piece, false))?);
    }
    Some(keys)
}

fn key(field: &str, is_descending: bool) -> Option<Sort> {
    (!field.is_empty()).then(|| Sort {
        field: field.to_owned(),
        is_descending,
    })
}

fn is_descending(direction: &str) -> Option<bool> {
    let is = |word| direction.trim().eq_ignore_ascii_case(word);
    (is("desc") || is("asc")).then(|| is("desc"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spelt(text: &str) -> Option<String> {
        let sign = |key: &Sort| if key.is_descending { '↓' } else { '↑' };
        Some(
            (keys(text)?
                .iter()
                .map(|key| format!("{}{}", sign(key), key.field)))
            .collect(),
        )
    }

    #[test]
    fn each_common_form_gives_its_keys() {
        for (text, expected) in [
            ("a", "↑a"),
            ("-a,b", "↓a↑b"),
            (" a,+b", "↑a↑b"),
            ("a:DESC, b:asc", "↓a↑b"),
            ("a desc,rated power", "↓a↑rated power"),
            ("a,b,desc", "↓a↓b"),
            ("a,desc,b,asc", "↓a↑b"),
            ("a:asc,b,desc", "↑a↓b"),
            ("desc", "↑desc"),
            ("desc,desc", "↓desc"),
        ] {
            assert_eq!(spelt(text).as_deref(), Some(expected), "{text}");
        }
    }

    #[test]
    fn a_gap_or_a_second_direction_gives_none() {
        for text in ["", "a,", "a,,b", "-", "a:down", "-a,asc", "a,asc,desc"] {
            assert_eq!(spelt(text), None, "{text}");
        }
    }
}
