//! Numbers as spreadsheets in any country write them.

use std::net::Ipv4Addr;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum DecimalMark {
    Point,
    Comma,
}

impl DecimalMark {
    pub const BOTH: [Self; 2] = [Self::Point, Self::Comma];

    pub fn symbol(self) -> char {
        match self {
            Self::Point => '.',
            Self::Comma => ',',
        }
    }

    /// The value as a JSON number with the same digits, if it is a number under this mark.
    /// What only looks like one (`007`, `+4930123`, `555 123 456`) is not.
    pub fn read(self, value: &str) -> Option<String> {
        let (sign, unsigned) = match value.strip_prefix(['-', '−']) {
            Some(rest) => ("-", rest),
            None => ("", value),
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
        let is_padded = whole.len() > 1 && whole.starts_with('0');
        if is_padded || !(is_digits(whole) || is_grouped(whole, !fraction.is_empty())) {
            return None;
        }
        let mut json = String::with_capacity(value.len() + 1);
        json.push_str(sign);
        json.extend(whole.chars().filter(char::is_ascii_digit));
        json.extend([point, fraction, exponent]);
        Some(json)
    }
}

pub(super) fn is_number(value: &str) -> bool {
    DecimalMark::BOTH
        .iter()
        .any(|mark| mark.read(value).is_some())
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_grouped(whole: &str, has_fraction: bool) -> bool {
    let separator = match whole.chars().find(|c| !c.is_ascii_digit()) {
        Some(c @ (',' | '.' | '\'' | '’' | '\u{A0}' | '\u{202F}')) => c,
        Some(' ') if has_fraction => ' ',
        _ => return false,
    };
    let mut groups = whole.split(separator);
    groups
        .next()
        .is_some_and(|first| is_digits(first) && first.len() <= 3)
        && groups.all(|group| is_digits(group) && group.len() == 3)
        && whole.parse::<Ipv4Addr>().is_err()
}
