//! ZIP and gzip.

use std::io::{Cursor, Write};

use flate2::Compression;
use flate2::write::GzEncoder;
use serde_json::json;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use super::{convert, export};
use crate::convert::export::{Export, related};

fn gzipped(text: &str) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

fn zipped_on_a_mac(export: &Export) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    for table in export.0.keys() {
        archive.start_file(format!("export/{table}.csv"), options).unwrap();
        archive.write_all(export.text(table).as_bytes()).unwrap();
        archive.start_file(format!("__MACOSX/export/._{table}.csv"), options).unwrap();
        archive.write_all(b"\0\x05\x16\x07").unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn a_gzip_file_is_the_file_inside_it() {
    let packed = gzipped(&export().text("subscriptions"));
    assert_eq!(convert(&packed, "").migration_file(), export().convert("").migration_file());
    convert(&packed[..packed.len() - 20], "").refused(&["cut off"]);
}

#[test]
fn a_zip_is_a_folder() {
    let packed = zipped_on_a_mac(&related(&[""]));
    convert(&packed, "").check(json!([{"billing.city": "Austin"}]), &[]);
    convert(&packed[..packed.len() / 2], "").refused(&["cut off"]);
}

#[test]
fn problems_and_rejected_rows_come_out_of_an_archive_too() {
    let export = related(&[""]).with("addresses", &["zip="]);
    let outcome = convert(zipped_on_a_mac(&export), "")
        .check(json!([]), &["error postcode-missing addresses:2 zip"]);
    let rows = outcome.sandbox.read("out/m.rejected/addresses.csv");
    assert_eq!(rows, format!("\u{feff}{}", export.text("addresses")));
}
