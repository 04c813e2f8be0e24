//! CSV that is safe to open in a spreadsheet.

use crate::normalize::card_number;

/// Starts a file: without it, Excel reads UTF-8 as a legacy code page.
pub const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// Appends one row to a buffer. Formulas are defused with a `'`, which our readers drop again.
#[must_use = "a row must be ended"]
pub struct Row<'a> {
    out: &'a mut Vec<u8>,
    start: usize,
    has_cells: bool,
}

impl<'a> Row<'a> {
    pub fn new(out: &'a mut Vec<u8>) -> Self {
        Self { start: out.len(), out, has_cells: false }
    }

    /// Card numbers are masked, unless the column holds IDs.
    pub fn cell(&mut self, text: &str, is_id: bool) {
        self.unmasked_cell(&if is_id { text.into() } else { card_number::mask(text) });
    }

    pub fn unmasked_cell(&mut self, text: &str) {
        if std::mem::replace(&mut self.has_cells, true) {
            self.out.push(b',');
        }
        write_cell(self.out, text);
    }

    pub fn end(self) {
        // An empty line would be no row at all.
        if self.out.len() == self.start {
            self.out.extend_from_slice(b"\"\"");
        }
        self.out.push(b'\n');
    }
}

fn write_cell(out: &mut Vec<u8>, text: &str) {
    // Spreadsheets look past leading white space for a formula, and our readers trim it anyway.
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']);
    let text = if is_formula { text.trim_start() } else { text };
    // Where the list separator is `;` or a tab, a bare one would start a new cell.
    let needs_quotes =
        text.bytes().any(|b| matches!(b, b',' | b'"' | b'\n' | b'\r' | b';' | b'\t'));
    out.extend(needs_quotes.then_some(b'"'));
    out.extend(is_formula.then_some(b'\''));
    if needs_quotes {
        out.extend_from_slice(text.replace('"', "\"\"").as_bytes());
        out.push(b'"');
    } else {
        out.extend_from_slice(text.as_bytes());
    }
}

/// Whether a header or JSON path names an ID: `id`, `Customer ID`, `variantId`, but not `prepaid`.
pub fn is_id_header(header: &str) -> bool {
    let header = header.trim_end_matches(|c: char| !c.is_alphabetic());
    let header = header.strip_suffix(['s', 'S']).unwrap_or(header);
    let Some((before, ending)) = header.split_at_checked(header.len().saturating_sub(2)) else {
        return false;
    };
    let last = before.chars().next_back();
    let is_own_word = !last.is_some_and(char::is_alphabetic)
        || (last.is_some_and(char::is_lowercase) && ending.starts_with('I'));
    ending.eq_ignore_ascii_case("id") && (is_own_word || ends_with_owner(before))
}

/// For headers that are run together in one case, such as `CUSTOMERID`.
fn ends_with_owner(text: &str) -> bool {
    const OWNERS: [&str; 8] =
        ["customer", "user", "subscription", "contract", "order", "product", "variant", "address"];
    let text = text.to_ascii_lowercase();
    OWNERS.iter().any(|owner| text.ends_with(owner))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn row(cells: &[&str], is_id: bool) -> String {
        let mut out = Vec::new();
        let mut row = Row::new(&mut out);
        cells.iter().for_each(|cell| row.cell(cell, is_id));
        row.end();
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn formulas_are_defused() {
        let cells = ["=1+2", "+15550100", "-1", "@a", "\t =b", "=a,\"b\"", "a=b", "'+1"];
        assert_eq!(row(&cells, false), "'=1+2,'+15550100,'-1,'@a,'=b,\"'=a,\"\"b\"\"\",a=b,'+1\n");
        assert_eq!(row(&["=1"], true), "'=1\n");
    }

    #[test]
    fn separators_and_line_ends_are_quoted() {
        assert_eq!(row(&["", "a;=b", "c\nd", ""], false), ",\"a;=b\",\"c\nd\",\n");
        assert_eq!(row(&[""], false), "\"\"\n");
    }

    #[test]
    fn card_numbers_are_masked_unless_the_column_is_an_id() {
        assert!(!row(&["card 4242424242424242"], false).contains("4242424242424242"));
        assert_eq!(row(&["4242424242424242"], true), "4242424242424242\n");
    }

    #[test]
    fn ids_are_known_by_their_headers() {
        let ids = [
            "id",
            "Customer ID ",
            "variantId",
            "order_ids",
            "CUSTOMERID",
            "a[0].origin.id",
            "Item ID 2",
        ];
        for header in ids {
            assert!(is_id_header(header), "{header}");
        }
        for header in ["", "d", "prepaid", "PAID", "Valid", "card_number", "id_note", "é", "東京"]
        {
            assert!(!is_id_header(header), "{header}");
        }
    }
}
