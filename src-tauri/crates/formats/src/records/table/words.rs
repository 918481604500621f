//! The words that programs write for true, false, nothing and a sum.

use std::collections::HashSet;
use std::sync::LazyLock;

/// True and false as spreadsheets write them in each language.
const BOOLEANS: [(&str, &str); 16] = [
    ("true", "false"),
    ("wahr", "falsch"),
    ("vrai", "faux"),
    ("verdadero", "falso"),
    ("verdadeiro", "falso"),
    ("vero", "falso"),
    ("waar", "onwaar"),
    ("sant", "falskt"),
    ("sand", "falsk"),
    ("sann", "usann"),
    ("tosi", "epätosi"),
    ("prawda", "fałsz"),
    ("pravda", "nepravda"),
    ("igaz", "hamis"),
    ("doğru", "yanliş"),
    ("истина", "ложь"),
];
/// These can mean other things, so they count only in a column that the user calls boolean.
const YES: &str = "1 t y yes on x j ja oui sí si sim tak да";
const NO: &str = "0 f n no off nein nee nej non não nie нет";
const MISSING: [&str; 10] = [
    "N/A", "#N/A", "NA", "#NV", "NaN", "None", "nil", "<NA>", "-", "–",
];
static TOTALS: LazyLock<HashSet<&str>> = LazyLock::new(|| {
    "total totals subtotal summe gesamt gesamtergebnis gesamtsumme ergebnis insgesamt \
     zwischensumme totale totaal eindtotaal totalt totalsumma totaux \
     razem celkem összesen yhteensä toplam итого итог всего 合計 総計 小計 合计 总计 합계"
        .split(' ')
        .collect()
});
/// These are names too, so they never drop a row.
const TOTALS_OR_NAMES: [&str; 6] = ["sum", "somme", "somma", "soma", "suma", "summa"];
/// The other word of a pivot table's "Grand Total".
const GRAND: [&str; 7] = [
    "grand",
    "général",
    "general",
    "geral",
    "complessivo",
    "końcowa",
    "общий",
];

pub(super) fn english_boolean(value: &str) -> Option<bool> {
    let is_true = value.eq_ignore_ascii_case("true");
    (is_true || value.eq_ignore_ascii_case("false")).then_some(is_true)
}

pub(super) fn boolean(value: &str) -> Option<bool> {
    english_boolean(value).or_else(|| {
        let word = value.to_lowercase();
        let pair = BOOLEANS
            .iter()
            .find(|(yes, no)| word == *yes || word == *no)?;
        Some(word == pair.0)
    })
}

pub(super) fn loose_boolean(value: &str) -> Option<bool> {
    boolean(value).or_else(|| {
        let word = value.to_lowercase();
        let is_in = |words: &str| words.split(' ').any(|known| known == word);
        (is_in(YES) || is_in(NO)).then(|| is_in(YES))
    })
}

/// What databases write for null.
pub(super) fn is_null(value: &str) -> bool {
    matches!(
        value,
        "NULL" | "null" | "\\N" | "(null)" | "(NULL)" | "[NULL]" | "<null>"
    )
}

/// What people and spreadsheets write for no value, and may also mean as it stands.
pub(super) fn is_missing(value: &str) -> bool {
    let is_error = value.starts_with('#') && value.ends_with(['!', '?']);
    is_error || MISSING.iter().any(|word| word.eq_ignore_ascii_case(value))
}

/// Whether a cell reads like `Total` or `Grand total:`, and says nothing else.
pub(super) fn is_totals_label(value: &str) -> bool {
    let label = value.to_lowercase();
    words_of(&label).any(|word| TOTALS.contains(word))
        && words_of(&label).all(|word| TOTALS.contains(word) || GRAND.contains(&word))
}

/// Whether a cell reads like `Summe Nord`, which may be a subtotal, or like `Total flow`, a name.
pub(super) fn holds_totals_word(value: &str) -> bool {
    words_of(&value.to_lowercase())
        .any(|word| TOTALS.contains(word) || TOTALS_OR_NAMES.contains(&word))
}

fn words_of(label: &str) -> impl Iterator<Item = &str> {
    let words = label.split(|c: char| !c.is_alphanumeric());
    words.filter(|word| !word.is_empty())
}

/// Whether a line is a database shell's `(2 rows)` or `2 rows in set (0.01 sec)`.
pub(super) fn is_row_count(line: &str) -> bool {
    let mut words = line.trim_start_matches('(').split([' ', ')']);
    let is_count = words
        .next()
        .is_some_and(|count| count.parse::<u64>().is_ok());
    let noun = words.next().unwrap_or_default();
    let is_in_brackets = line.starts_with('(') && line.ends_with(')') && !noun.is_empty();
    is_count
        && (is_in_brackets
            || (matches!(noun, "row" | "rows")
                && matches!(words.next(), Some("in" | "selected" | "selected."))))
}
