//! Numbers as spreadsheets in any country write them.

use std::net::Ipv4Addr;

use crate::records::DecimalMark;

/// A value that is a number under some decimal mark.
pub(super) struct Number {
    /// With the same digits.
    pub json: String,
    /// What stands between its thousands.
    pub grouping: Option<char>,
    pub has_fraction: bool,
}

impl DecimalMark {
    pub(super) const BOTH: [Self; 2] = [Self::Point, Self::Comma];

    pub(super) fn symbol(self) -> char {
        match self {
            Self::Point => '.',
            Self::Comma => ',',
        }
    }

    pub(super) fn other(self) -> Self {
        match self {
            Self::Point => Self::Comma,
            Self::Comma => Self::Point,
        }
    }

    /// What only looks like a number (`007`, `+4930123`, `192.168.100.200`) is not one.
    pub(super) fn read(self, value: &str) -> Option<Number> {
        let unsigned = value.trim_start_matches(['-', '−']).as_bytes();
        let is_padded = matches!(unsigned, [b'0', next, ..] if !matches!(next, b'e' | b'E') && *next != self.symbol() as u8);
        let number = self
            .read_loosely(value)
            .filter(|_| !is_padded && !value.starts_with('+'))?;
        (number.grouping.is_none() || value.parse::<Ipv4Addr>().is_err()).then_some(number)
    }

    /// For a column that is known to hold numbers: a plus sign and leading zeros are dropped.
    pub(super) fn read_loosely(self, value: &str) -> Option<Number> {
        let (sign, unsigned) = match value.strip_prefix(['-', '−']) {
            Some(rest) => ("-", rest),
            None => ("", value.strip_prefix('+').unwrap_or(value)),
        };
        if !unsigned.starts_with(|c: char| c.is_ascii_digit() || c == self.symbol()) {
            return None;
        }
        let (mantissa, exponent) =
            unsigned.split_at(unsigned.find(['e', 'E']).unwrap_or(unsigned.len()));
        let power = exponent.get(1..).unwrap_or("0");
        if !is_digits(power.strip_prefix(['+', '-']).unwrap_or(power)) {
            return None;
        }
        let (whole, point, fraction) = match mantissa.split_once(self.symbol()) {
            Some(("", fraction)) if is_digits(fraction) => ("0", ".", fraction),
            Some((whole, fraction)) if is_digits(fraction) => (whole, ".", fraction),
            Some(_) => return None,
            None => (mantissa, "", ""),
        };
        let grouping = whole.chars().find(|c| !c.is_ascii_digit());
        if grouping.is_some_and(|mark| !is_grouped(whole, mark)) {
            return None;
        }
        let mut json = String::with_capacity(value.len() + 1);
        json.push_str(sign);
        json.extend(
            whole
                .chars()
                .filter(char::is_ascii_digit)
                .skip_while(|&digit| digit == '0'),
        );
        if json.len() == sign.len() {
            json.push('0');
        }
        json.extend([point, fraction, exponent]);
        Some(Number {
            json,
            grouping,
            has_fraction: !fraction.is_empty(),
        })
    }
}

pub(super) fn is_number(value: &str) -> bool {
    DecimalMark::BOTH
        .iter()
        .any(|mark| mark.read(value).is_some())
}

/// Digits that are the same number in JSON and under every mark.
pub(super) fn is_plain_integer(value: &str) -> bool {
    is_digits(value) && (value.len() == 1 || !value.starts_with('0'))
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_grouped(whole: &str, mark: char) -> bool {
    let mut groups = whole.split(mark);
    matches!(
        mark,
        ',' | '.' | '\'' | '’' | ' ' | '\u{A0}' | '\u{2009}' | '\u{202F}'
    ) && groups
        .next()
        .is_some_and(|first| is_digits(first) && first.len() <= 3)
        && groups.all(|group| is_digits(group) && group.len() == 3)
}
