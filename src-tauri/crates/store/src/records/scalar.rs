//! How the values of fields compare.

use std::cmp::Ordering;

use serde_json::value::RawValue;

/// Values of different types sort in the order of the variants.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Scalar {
    Number(Decimal),
    Text(String),
    Bool(bool),
    /// An array or an object.
    Compound,
    Null,
}

impl Scalar {
    pub fn of(value: &RawValue) -> Self {
        match value.get() {
            "null" => Self::Null,
            "true" => Self::Bool(true),
            "false" => Self::Bool(false),
            json if json.starts_with('"') => {
                serde_json::from_str(json).map_or(Self::Compound, Self::Text)
            }
            json => Decimal::parse(json).map_or(Self::Compound, Self::Number),
        }
    }

    /// Whether `text` from a query, read as this value's type, equals it.
    pub fn matches(&self, text: &str) -> bool {
        match self {
            Self::Number(number) => Decimal::parse(text).as_ref() == Some(number),
            Self::Text(stored) => stored == text,
            Self::Bool(stored) => text.parse() == Ok(*stored),
            Self::Null => text == "null",
            Self::Compound => false,
        }
    }
}

/// `sign × 0.digits × 10^exponent`: exact, where a float would confuse neighbouring large integers.
#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Decimal {
    sign: i8,
    exponent: i64,
    digits: String,
}

impl Decimal {
    fn parse(text: &str) -> Option<Self> {
        let (sign, text) = text.strip_prefix('-').map_or((1, text), |rest| (-1, rest));
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let exponent = i64::from(exponent.parse::<i32>().ok()?);
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let all = [whole, fraction].concat();
        if whole.is_empty() || !all.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        Some(match all.trim_start_matches('0') {
            "" => Self::default(),
            significant => Self {
                sign,
                exponent: exponent + significant.len() as i64 - fraction.len() as i64,
                digits: significant.trim_end_matches('0').to_owned(),
            },
        })
    }
}

impl Ord for Decimal {
    fn cmp(&self, other: &Self) -> Ordering {
        let size = (self.exponent, &self.digits).cmp(&(other.exponent, &other.digits));
        (self.sign.cmp(&other.sign)).then(if self.sign < 0 { size.reverse() } else { size })
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    const NUMBER: &str = r"-?[0-2]{1,3}(\.[0-2]{1,3})?([eE][+-]?[0-3])?";

    proptest! {
        #[test]
        fn decimals_order_as_floats_do_where_floats_suffice(a in NUMBER, b in NUMBER) {
            let floats = a.parse::<f64>().unwrap().partial_cmp(&b.parse().unwrap());
            prop_assert_eq!(Decimal::parse(&a).unwrap().partial_cmp(&Decimal::parse(&b).unwrap()), floats);
        }

        #[test]
        fn only_numbers_are_read(text in "[-+.eE0-9xé]{0,6}") {
            prop_assert!(Decimal::parse(&text).is_none() || text.parse::<f64>().is_ok());
        }
    }
}
