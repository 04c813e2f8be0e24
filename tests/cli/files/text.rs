//! Delimited text. The seeded tests in `properties` cover the dialects that are simply read.

use serde_json::json;

use super::{convert, export};
use crate::convert::export::{BEN, TEA, and, delimited, flat};

fn text(rows: &[&str]) -> String {
    flat(rows).text("subscriptions")
}

#[test]
fn a_guessed_code_page_is_named_even_if_it_shows_late() {
    let filler = format!("{BEN} | note={}", "x".repeat(700_000));
    let text = text(&[&filler, &filler, &filler, "shipping_last_name=Müller"]);
    let bytes = encoding_rs::WINDOWS_1252.encode(&text).0;
    let written = json!([{"customer.last_name": "Müller"}, {}]);
    convert(&bytes, "").check(written.clone(), &["warning encoding-guessed 5"]).says("1252");
    convert(&bytes, "--encoding windows-1252").check(written, &[]);
}

#[test]
fn line_numbers_stay_physical() {
    let export =
        flat(&["note=two\nlines", &and(BEN, "quantity=x")]).respelt("quantity", "QUANTITY");
    let rows = delimited(&export.0["subscriptions"], b';').replace("\n502;", "\n\n;;;\n502;");
    for line_end in ["\n", "\r\n", "\r"] {
        let text = format!("\u{feff}sep=;\nDecember export\n\n{rows}").replace('\n', line_end);
        convert(text, "").check(json!([{}]), &["error number-invalid 9 QUANTITY"]);
    }
}

#[test]
fn files_joined_with_cat_are_one() {
    let joined = format!("\u{feff}{}\u{feff}{}", text(&[""]), text(&[BEN]));
    convert(joined, "").check(json!([{}, {}]), &[]);
}

#[test]
fn a_used_header_twice_is_an_error_where_the_values_differ() {
    let export = flat(&["again=2", &and(BEN, "again=1")]).respelt("again", "Quantity");
    export.convert("").check(json!([{"origin.id": "502"}]), &["error header-twice 2 quantity"]);
    flat(&["a=1 | b=2"])
        .respelt("a", "note")
        .respelt("b", "note")
        .convert("")
        .check(json!([{}]), &[]);
}

#[test]
fn a_row_with_too_many_or_too_few_cells_rejects_its_customer() {
    let rows = text(&["billing_phone=512-555-0142", BEN, TEA]);
    let ben = json!([{"origin.id": "502"}]);
    convert(rows.replacen("Harbour Way", "Harbour Way, Rear", 1), "")
        .check(ben.clone(), &["error row-long 2"]);
    convert(&rows[..rows.len() - 40], "")
        .check(ben.clone(), &["error row-short 4"])
        .counts([1, 2, 0, 0]);
    // The comma comes before the customer's ID, and moves it.
    convert(rows.replacen("501", "5,01", 1), "").counts([1, 2, 0, 0]);
}

#[test]
fn a_quote_that_swallows_rows_is_refused() {
    let rows = text(&["note=Salem", BEN, &and(TEA, "note=Reno")]).replace("Salem", "\"Salem");
    convert(&rows, "").refused(&["line 2", "quote"]);
    convert(rows.replace("Reno", "Reno\""), "").refused(&["line 2", "quote"]);
}

#[test]
fn what_is_no_table_is_refused_as_what_it_is() {
    convert("", "").refused(&["empty"]);
    convert("%PDF-1.7\n", "").refused(&["PDF"]);
    convert("<!DOCTYPE html><html><body>Sign in</body></html>", "").refused(&["HTML"]);
}

#[test]
fn limits_are_named_with_their_figure() {
    convert(text(&[&format!("note={}", "x".repeat((1 << 20) + 1))]), "")
        .refused(&["limit", "1 MiB"]);
    let wide = Vec::from_iter((0..4096).map(|n| format!("extra{n}=1"))).join(" | ");
    convert(text(&[&wide]), "").refused(&["limit", "4,096"]);
}

#[test]
fn delimiter_overrides_detection() {
    let text = delimited(&export().0["subscriptions"], b'~');
    convert(text, "--delimiter ~").check(json!([{"customer.first_name": "Zoë"}, {}]), &[]);
}

#[test]
fn cell_text_stays_text() {
    let outcome =
        flat(&["shipping_province==1+2", &and(BEN, "shipping_country=\u{1b}[2Jland")]).convert("");
    assert!(!outcome.run.stderr.contains('\u{1b}'));
    for file in ["out/m.problems.csv", "out/m.rejected/subscriptions.csv"] {
        assert!(outcome.sandbox.read(file).contains(",'=1+2,"), "{file}");
    }
}
