//! A workbook's numbers, dates and times as text.

use calamine::ExcelDateTime;

/// The first day after 9999.
const END_OF_CALENDAR: f64 = 2_958_466.0;
pub(super) const MIDNIGHT: &str = "T00:00:00";

/// As JSON, with no `.0` on a whole number.
pub(super) fn number(value: f64) -> String {
    match value.abs() {
        size if size == 0.0 || (1e-7..1e21).contains(&size) => format!("{value}"),
        _ => format!("{value:e}"),
    }
}

/// ISO 8601, or `None` for a number that no date has.
pub(super) fn date_or_time(value: &ExcelDateTime) -> Option<String> {
    let days = value.as_f64();
    if !(0.0..END_OF_CALENDAR).contains(&days.abs()) || (days < 0.0 && !value.is_duration()) {
        return None;
    }
    let fraction = |millis: u64| match millis {
        0 => String::new(),
        _ => format!(".{millis:03}"),
    };
    if value.is_duration() {
        let millis = (days.abs() * 86_400_000.0).round() as u64;
        let (hours, minutes, seconds) =
            (millis / 3_600_000, millis / 60_000 % 60, millis / 1000 % 60);
        let sign = if days < 0.0 { "-" } else { "" };
        return Some(format!(
            "{sign}PT{hours}H{minutes}M{seconds}{}S",
            fraction(millis % 1000)
        ));
    }
    let (year, month, day, hour, minute, second, millis) = value.to_ymd_hms_milli();
    // Excel counts a day that 1900 did not have.
    if (year, month, day) == (1900, 2, 29) {
        return None;
    }
    let clock = format!(
        "{hour:02}:{minute:02}:{second:02}{}",
        fraction(millis.into())
    );
    Some(match days < 1.0 {
        true => clock,
        false => format!("{year:04}-{month:02}-{day:02}T{clock}"),
    })
}

/// A format such as `00000` or `000-000`, which makes a code of a number, without its escapes.
pub(super) fn code_pattern(format: &str) -> Option<String> {
    let pattern = format.replace(['\\', '"'], "");
    let is_code = pattern.starts_with("00") && pattern.chars().all(|c| "0- ".contains(c));
    (is_code && pattern.len() <= 20).then_some(pattern)
}

/// Digits as Excel shows them under a [`code_pattern`].
pub(super) fn as_code(digits: &str, pattern: &str) -> String {
    let mut digits = digits.chars().rev();
    let fill = |c| match c {
        '0' => digits.next().unwrap_or('0'),
        _ => c,
    };
    let filled: Vec<char> = pattern.chars().rev().map(fill).collect();
    digits.rev().chain(filled.into_iter().rev()).collect()
}

/// `B7`, from a row and a column that count from 0.
pub(super) fn cell_name((row, column): (u32, u32)) -> String {
    format!("{}{}", column_name(column), u64::from(row) + 1)
}

pub(super) fn column_name(column: u32) -> String {
    let letter = char::from(b'A' + (column % 26) as u8);
    match column / 26 {
        0 => letter.into(),
        rest => format!("{}{letter}", column_name(rest - 1)),
    }
}
