use std::io::Read;

use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};

use super::*;

const XLS: &[u8] = include_bytes!("fixtures/book.xls");
const ODS: &[u8] = include_bytes!("fixtures/book.ods");

fn sheets(names: &[&str]) -> ReadOptions {
    ReadOptions { sheet: names.iter().map(|name| name.to_string()).collect(), ..Default::default() }
}

/// A copy of a workbook in which `edit` has changed one part.
fn edited(book: &[u8], part: &str, edit: impl Fn(String) -> String) -> Vec<u8> {
    let mut archive = zip::ZipArchive::new(Cursor::new(book)).unwrap();
    let mut members = Vec::new();
    for index in 0..archive.len() {
        let mut member = archive.by_index(index).unwrap();
        let (name, mut content) = (member.name().unwrap().into_owned(), Vec::new());
        member.read_to_end(&mut content).unwrap();
        if name == part {
            let changed = edit(String::from_utf8(content.clone()).unwrap()).into_bytes();
            assert_ne!(changed, content);
            content = changed;
        }
        members.push((name, content));
    }
    zipped(&members.iter().map(|(name, content)| (&**name, &**content)).collect::<Vec<_>>())
}

/// A sheet with the header `value`, and then the given XML.
fn with_rows(rows: &str) -> Vec<u8> {
    let mut book = Workbook::new();
    book.add_worksheet().write(0, 0, "value").unwrap();
    let add = |xml: String| xml.replace("</sheetData>", &format!("{rows}</sheetData>"));
    edited(&book.save_to_buffer().unwrap(), "xl/worksheets/sheet1.xml", add)
}

#[test]
fn cells_become_the_text_of_a_clean_export() {
    for (attributes, value, text) in [
        ("", "44000000000001", "44000000000001"),
        ("", "9.99999999999999E+14", "999999999999999"),
        ("", "4123456789012340", "4.12345678901234E+15"),
        ("", "2.0", "2"),
        ("", "18.989999999999998", "18.99"),
        ("", "0.30000000000000004", "0.3"),
        ("", "2.9999999999999996", "3"),
        ("", "1E-7", "0.0000001"),
        ("t='b'", "1", "TRUE"),
        ("t='e'", "#REF!", "#REF!"),
        ("t='d'", "2027-01-15T00:00:00", "2027-01-15"),
        ("t='str'", "007", "007"),
    ] {
        let row = format!("<row r='2'><c r='A2' {attributes}><f>B1</f><v>{value}</v></c></row>");
        check(with_rows(&row), &[&format!("2: {text}")]);
    }
}

#[test]
fn dates_are_iso_in_either_epoch() {
    let mut book = Workbook::new();
    let (sheet, format) = (book.add_worksheet(), Format::new().set_num_format("d/m/yy"));
    sheet.write(0, 0, "next").unwrap();
    for (row, text) in (1..).zip(["2027-01-15", "2027-01-15 19:28:27", "2027-01-15 23:59:59.8"]) {
        let moment = ExcelDateTime::parse_from_str(text).unwrap();
        sheet.write_datetime_with_format(row, 0, moment, &format).unwrap();
    }
    sheet.write_number_with_format(4, 0, 44000000000001.0, &format).unwrap();
    let book = book.save_to_buffer().unwrap();
    check(
        &book,
        &["2: 2027-01-15", "3: 2027-01-15 19:28:27", "4: 2027-01-16", "5: 44000000000001"],
    );
    let in_1904 = edited(&book, "xl/workbook.xml", |xml| {
        xml.replace("<workbookPr", "<workbookPr date1904='1'")
    });
    assert_eq!(read_with(&in_1904, &sheets(&[])).unwrap()[0], "2: 2031-01-16");
}

#[test]
fn a_formula_without_a_value_is_not_taken_for_blank() {
    let rows = "<row r='2'><c r='A2'><f>1+1</f><v/></c></row><row r='3'><c r='A3' t='str'><f>B1</f><v/></c></row>";
    check(with_rows(rows), &["2: #N/A", "formula-unsaved@2"]);
}

#[test]
fn a_far_off_cell_is_ignored_with_a_warning() {
    let rows = "<row r='2'><c r='A2'><v>1</v></c></row><row r='1048576'><c r='XFD1048576'><v>2</v></c></row>";
    check(with_rows(rows), &["2: 1", "cells-beyond-header@1048576"]);
    let far = edited(ODS, "content.xml", |xml| {
        xml.replace("rows-repeated=\"992\"", "rows-repeated=\"1048568\"")
            .replace("columns-repeated=\"26\"", "columns-repeated=\"16383\"")
    });
    assert_eq!(read_with(&far, &sheets(&[])).unwrap()[4..], ["cells-beyond-header@1048576"]);
}

#[test]
fn sheets_of_many_blocks_can_be_read_side_by_side_or_given_up() {
    let mut book = Workbook::new();
    let filler = "x".repeat(30_000);
    for name in ["a", "b"] {
        let sheet = book.add_worksheet();
        sheet.write_row(0, 0, ["sheet", "filler"]).unwrap();
        for row in 1..=300 {
            sheet.write_row(row, 0, [name, &filler]).unwrap();
        }
    }
    let root = folder(&[("book", &book.save_to_buffer().unwrap())]);
    let grids = open(root.path(), &sheets(&[])).unwrap().grids;
    let mut unfinished = grids[0].blocks(0).unwrap();
    unfinished.next().unwrap().unwrap();
    for (grid, name) in grids.iter().zip(["a", "b"]) {
        let expected: Vec<_> = (2..=301).map(|line| format!("{line}: {name}|{filler}")).collect();
        assert!(transcript(grid).unwrap() == expected);
    }
}

#[test]
fn xls_and_ods_read_alike() {
    for book in [XLS, ODS] {
        check(
            book,
            &[
                "4: 44000000000001|Zoë  & Co\nLtd|2027-01-15|0.3",
                "5: 007||2027-01-15 19:28:27|#DIV/0!",
                "6: 2|2|2|2",
                "7: 2|2|2|2",
                "cells-beyond-header@1000",
            ],
        );
    }
}

#[test]
fn a_hidden_sheet_is_read_only_when_named() {
    let mut xlsx = Workbook::new();
    for name in ["Subscriptions", "Old", "Blank"] {
        xlsx.add_worksheet().set_name(name).unwrap().set_hidden(name == "Old");
    }
    for book in [XLS, ODS, &xlsx.save_to_buffer().unwrap()] {
        let root = folder(&[("book", book)]);
        let outline = |wanted| {
            let input = open(root.path(), &sheets(wanted))?;
            let read = input.grids.iter().map(|grid| grid.sheet.as_deref().unwrap());
            let noted = input.passed_over.iter().map(|note| note.flaw.code.name);
            Ok(read.chain(noted).collect::<Vec<_>>().join(" "))
        };
        assert_eq!(outline(&[]).unwrap(), "Subscriptions Blank sheet-hidden");
        assert_eq!(outline(&["old"]).unwrap(), "Old");
        assert_eq!(outline(&["Old", "Typo"]).unwrap(), "Old sheet-not-found");
        assert_says(outline(&["Typo"]), "\"Subscriptions\", \"Old\", \"Blank\"");
    }
}

/// The records are those of Microsoft's MS-XLSB specification.
#[test]
fn xlsb_is_read() {
    fn record(kind: u16, parts: &[&[u8]]) -> Vec<u8> {
        let head =
            if kind < 128 { vec![kind as u8] } else { vec![kind as u8 | 128, (kind >> 7) as u8] };
        [head, vec![parts.concat().len() as u8], parts.concat()].concat()
    }
    let wide = |text: &str| {
        [&(text.len() as u32).to_le_bytes()[..], &utf16(text, u16::to_le_bytes)].concat()
    };
    let bundle = record(156, &[&[0; 8], &wide("rId1"), &wide("Data")]);
    let book = [bundle, record(144, &[]), record(132, &[])].concat();
    let sheet = [
        record(148, &[&[0; 16]]),
        record(145, &[]),
        record(0, &[&0_u32.to_le_bytes()]),
        record(6, &[&[0; 8], &wide("price")]),
        record(0, &[&2_u32.to_le_bytes()]),
        record(5, &[&[0; 8], &18.99_f64.to_le_bytes()]),
        record(146, &[]),
    ];
    let links =
        b"<Relationships><Relationship Id='rId1' Target='worksheets/sheet1.bin'/></Relationships>";
    let parts: [(_, &[u8]); _] = [
        ("xl/workbook.bin", &book),
        ("xl/_rels/workbook.bin.rels", links),
        ("xl/worksheets/sheet1.bin", &sheet.concat()),
    ];
    check(zipped(&parts), &["3: 18.99"]);
}

#[test]
fn an_encrypted_workbook_is_refused_as_such() {
    let manifest = |xml: String| {
        xml.replace("</manifest:manifest>", "<manifest:encryption-data/></manifest:manifest>")
    };
    refused(edited(ODS, "META-INF/manifest.xml", manifest), "encrypted with a password");
    // An encrypted XLSX is a compound file with a stream of this name, and a Word file has another.
    for (stream, words) in
        [("EncryptedPackage\0", "encrypted"), ("WordDocument\0", "other than a workbook")]
    {
        let (mut file, name) = (XLS.to_vec(), utf16(stream, u16::to_le_bytes));
        let entry = memchr::memmem::find(XLS, &utf16("Workbook", u16::to_le_bytes)).unwrap();
        file[entry..][..name.len()].copy_from_slice(&name);
        file[entry + 64] = name.len() as u8;
        refused(file, words);
    }
}

#[test]
fn a_damaged_workbook_is_an_error() {
    let rows = |range: std::ops::Range<u32>| -> String {
        range.map(|n| format!("<row r='{n}'><c r='A{n}'><v>1</v></c></row>")).collect()
    };
    refused(
        with_rows(&(rows(2..90) + "<row r='90'><c r='A90' t='s'><v>7</v></c></row>")),
        "damaged",
    );
    refused(with_rows(&(rows(5..9) + &rows(2..3))), "out of order");
    refused(&XLS[..XLS.len() / 2], "damaged");
    refused(edited(ODS, "content.xml", |xml| xml[..xml.find("stray").unwrap()].into()), "damaged");
    let long =
        format!("<row r='2'><c r='A2' t='str'><v>{}</v></c></row>", "x".repeat((1 << 20) + 1));
    refused(with_rows(&long), "line 2: a cell is over the limit of 1 MiB");
}

#[test]
fn no_spoilt_byte_of_an_xls_file_causes_a_panic() {
    let is_refused = |offset: &usize| {
        let mut file = XLS.to_vec();
        file[*offset] ^= 0xff;
        read_with(&file, &sheets(&[])).is_err()
    };
    assert!((0..XLS.len()).step_by(23).filter(is_refused).count() > 0);
}
