//! Numbers and cell text as people read them.

use std::borrow::Cow;

use crate::normalize::card_number;
use crate::output::csv::is_id_header;
use crate::problem::Problem;

const LONGEST_VALUE: usize = 200;
const LONGEST_SENTENCE: usize = 500;

/// `1,234,567`, and `1,234.50` for a decimal.
pub fn grouped(number: impl ToString) -> String {
    let mut text = number.to_string();
    let start = usize::from(text.starts_with('-'));
    let mut end = text.find('.').unwrap_or(text.len());
    while end > start + 3 {
        end -= 3;
        text.insert(end, ',');
    }
    text
}

/// `1 customer`, `1,200 customers`.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// `addresses.csv, line 7, column "province"`, or what is known of that.
pub fn place(
    file: Option<&str>,
    sheet: Option<&str>,
    line: Option<u64>,
    column: Option<&str>,
) -> String {
    let unit = if sheet.is_some() { "row" } else { "line" };
    let parts = [
        file.map(String::from),
        sheet.map(|sheet| format!("sheet \"{sheet}\"")),
        line.map(|line| format!("{unit} {line}")),
        column.map(|column| format!("column \"{column}\"")),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}

/// Cuts out the middle, as a message that quotes a long value has its point at the end.
pub fn shortened(text: Cow<'_, str>, longest: usize) -> Cow<'_, str> {
    if text.len() <= longest || text.chars().nth(longest).is_none() {
        return text;
    }
    let head = text.char_indices().nth(longest / 2).map_or(0, |(at, _)| at);
    let tail = text.char_indices().nth_back(longest / 2 - 2).map_or(0, |(at, _)| at);
    Cow::Owned(format!("{}…{}", &text[..head], &text[tail..]))
}

/// The texts of a problem as any output may hold them: no card number, and of bounded length.
pub struct Redacted<'a> {
    pub column: Cow<'a, str>,
    pub value: Cow<'a, str>,
    pub customer: Cow<'a, str>,
    pub message: Cow<'a, str>,
    pub hint: Cow<'a, str>,
}

impl<'a> Redacted<'a> {
    pub fn of(problem: &'a Problem) -> Self {
        let column = problem.position.column.as_deref().unwrap_or_default();
        let is_id = problem.position.holds_ids || is_id_header(column);
        // Masking comes first: what a cut leaves of a card number would no longer be known as one.
        let redact = |text: &'a str, longest| {
            shortened(if is_id { text.into() } else { card_number::mask(text) }, longest)
        };
        Self {
            column: redact(column, LONGEST_VALUE),
            value: redact(&problem.value, LONGEST_VALUE),
            customer: shortened(problem.customer.as_str().into(), LONGEST_VALUE),
            message: redact(&problem.flaw.message, LONGEST_SENTENCE),
            hint: redact(problem.flaw.hint(), LONGEST_SENTENCE),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_are_grouped_in_threes() {
        let shown = ["0", "999", "1000", "1234567.505", "-123", "-1234"].map(grouped);
        assert_eq!(shown, ["0", "999", "1,000", "1,234,567.505", "-123", "-1,234"]);
    }

    #[test]
    fn long_text_keeps_both_ends() {
        assert_eq!(shortened("éééééééé".into(), 8), "éééééééé");
        assert_eq!(shortened("abcdéfghijk".into(), 8), "abcd…ijk");
    }
}
