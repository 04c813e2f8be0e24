//! Workbooks, with cells of the types that a spreadsheet gives them.

use rust_xlsxwriter::{ExcelDateTime, Format, Formula, Workbook, Worksheet};
use serde_json::json;

use super::convert;
use crate::convert::export::{BEN, Export, flat, related};

/// A sheet a table, with numbers, dates and errors typed as if the CSV had been opened.
fn workbook(export: &Export, change: impl FnOnce(&mut Workbook)) -> Vec<u8> {
    let mut book = Workbook::new();
    for grid in export.0.values() {
        let sheet = book.add_worksheet();
        for (row, cells) in (0..).zip(grid) {
            (0..).zip(cells).for_each(|(column, text)| write_cell(sheet, row, column, text));
        }
    }
    change(&mut book);
    book.save_to_buffer().unwrap()
}

fn write_cell(sheet: &mut Worksheet, row: u32, column: u16, text: &str) {
    let day = Format::new().set_num_format("dd/mm/yyyy");
    let moment = text.starts_with("202").then(|| ExcelDateTime::parse_from_str(text).ok());
    let written = match (text.parse::<f64>(), moment.flatten()) {
        (Ok(number), _) if !text.starts_with('0') => sheet.write(row, column, number),
        (_, Some(moment)) => sheet.write_with_format(row, column, &moment, &day),
        _ if text.starts_with('#') => sheet.write(row, column, Formula::new("A0").set_result(text)),
        _ => sheet.write(row, column, text),
    };
    written.unwrap();
}

fn sheet(book: &mut Workbook, index: usize) -> &mut Worksheet {
    book.worksheet_from_index(index).unwrap()
}

#[test]
fn sheets_give_what_csv_files_do() {
    let export = related(&["external_variant_id=44000000000001 | price=19.9"]);
    let book = workbook(&export, |book| {
        sheet(book, 0).set_row_hidden(1).unwrap();
        book.add_worksheet();
    });
    assert_eq!(convert(book, "").migration_file(), export.convert("").migration_file());
}

#[test]
fn a_problem_names_its_sheet_and_row() {
    let export = related(&[""]).with("addresses", &["id=30", "city=#REF!"]);
    let outcome = convert(workbook(&export, |_| ()), "")
        .check(json!([]), &["error spreadsheet-error 3 city"]);
    assert_eq!(outcome.problems()[0]["sheet"], "Sheet3");
}

#[test]
fn a_number_of_over_fifteen_digits_is_no_id() {
    let book = workbook(&flat(&["external_variant_id=4400000000000123"]), |_| ());
    convert(book, "").check(json!([]), &["error id-digits-lost 2 external_variant_id"]);
}

#[test]
fn a_formula_is_its_saved_value() {
    let book = workbook(&flat(&[""]), |book| {
        sheet(book, 0).write(1, 3, Formula::new("1+2").set_result("3")).unwrap();
    });
    convert(book, "").check(json!([{"quantity": 3}]), &[]);
}

#[test]
fn a_far_off_cell_is_ignored_with_a_warning() {
    let book = workbook(&flat(&[""]), |book| {
        sheet(book, 0).write(1_048_575, 16_383, "x").unwrap();
    });
    convert(book, "").check(json!([{}]), &["warning cells-beyond-header 1048576"]);
}

#[test]
fn rejected_rows_of_a_sheet_are_written_as_a_clean_export_has_them() {
    let export = flat(&["external_variant_id=44000000000001 | quantity=x"]);
    let rows =
        convert(workbook(&export, |_| ()), "").sandbox.read("out/m.rejected/subscriptions.csv");
    assert_eq!(rows, format!("\u{feff}{}", export.text("subscriptions")));
}

#[test]
fn a_hidden_sheet_is_read_only_when_named() {
    let mut export = flat(&[""]);
    export.0.insert("old", flat(&[BEN]).0["subscriptions"].clone());
    let book = workbook(&export, |book| {
        sheet(book, 1).set_hidden(true);
    });
    convert(&book, "").check(json!([{"origin.id": "501"}]), &["warning sheet-hidden"]);
    convert(&book, "--sheet Sheet2").check(json!([{"origin.id": "502"}]), &[]);
    convert(&book, "--sheet Sheet9").refused(&["Sheet9"]);
}

#[test]
fn the_sheets_of_a_workbook_share_their_date_order() {
    let export = related(&["next_charge_scheduled_at=02/03/2027"])
        .with("customers", &["created_at=18/03/2024"]);
    convert(workbook(&export, |_| ()), "").check(json!([{"next_order_date": "2027-03-02"}]), &[]);
}
