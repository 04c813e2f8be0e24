//! The scanner and the cutter, against the `csv` crate and against each other.

use encoding_rs::WINDOWS_1252;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::source::tests::{transcript, utf16};

fn read(bytes: &[u8], options: &ReadOptions, block_bytes: usize) -> Result<Vec<String>, String> {
    let mut spool = Spool::new();
    let bytes = spool.keep(bytes, Error::from).unwrap();
    let grid = open_in_blocks_of(block_bytes, "a.csv", &bytes, options, &mut spool);
    grid.and_then(|grid| transcript(&grid)).map_err(|error| error.to_string())
}

#[derive(Clone, Copy, Debug)]
enum Saved {
    Utf8,
    Utf8Marked,
    Utf16Little,
    Utf16BigMarked,
    Windows1252,
}

impl Saved {
    fn encode(self, text: &str) -> Vec<u8> {
        match self {
            Self::Utf8 => text.into(),
            Self::Utf8Marked => format!("\u{feff}{text}").into(),
            Self::Utf16Little => utf16(text, u16::to_le_bytes),
            Self::Utf16BigMarked => utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
            Self::Windows1252 => WINDOWS_1252.encode(text).0.into(),
        }
    }
}

/// A delimiter has a space after it, as a cell of several lines could otherwise be swallowed rows.
fn cell() -> impl Strategy<Value = String> {
    let parts = [
        "a",
        "Zoë ",
        "42",
        " ",
        "\"",
        ", ",
        "; ",
        "| ",
        "\t ",
        "\n",
        "\r\n",
        "\\",
        "some longer words",
    ];
    prop::collection::vec(prop::sample::select(parts.to_vec()), 0..5)
        .prop_map(|parts| parts.concat())
}

fn table() -> impl Strategy<Value = Vec<Vec<String>>> {
    (2..14_usize).prop_flat_map(|width| {
        prop::collection::vec(prop::collection::vec(cell(), width), 0..70).prop_map(
            move |mut rows| {
                rows.insert(0, (0..width).map(|column| format!("column {column}")).collect());
                rows
            },
        )
    })
}

/// The rows as the `csv` crate reads them. Its own line numbers know only LF.
fn expected(text: &str, delimiter: u8) -> Vec<String> {
    let mut reader = ::csv::ReaderBuilder::new().delimiter(delimiter).from_reader(text.as_bytes());
    let (mut lines, mut line) = (Vec::new(), 2);
    for record in reader.records() {
        let record = record.unwrap();
        let cells = record.iter().collect::<Vec<_>>().join("|");
        if record.iter().any(|cell| !cell.trim().is_empty()) {
            lines.push(format!("{line}: {cells}"));
        }
        line += 1 + cells.matches('\n').count();
    }
    lines
}

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(4180),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn any_table_in_any_dialect_gives_the_same_cells_and_lines(
        table in table(),
        delimiter in prop::sample::select(b",;\t|".to_vec()),
        line_end in prop::sample::select(vec![::csv::Terminator::Any(b'\n'), ::csv::Terminator::CRLF, ::csv::Terminator::Any(b'\r')]),
        quoting in prop::sample::select(vec![::csv::QuoteStyle::Necessary, ::csv::QuoteStyle::Always]),
        saved in prop::sample::select(vec![Saved::Utf8, Saved::Utf8Marked, Saved::Utf16Little, Saved::Utf16BigMarked, Saved::Windows1252]),
        block_bytes in 1..600_usize,
    ) {
        let mut writer = ::csv::WriterBuilder::new().delimiter(delimiter).terminator(line_end).quote_style(quoting).from_writer(Vec::new());
        table.iter().for_each(|row| writer.write_record(row).unwrap());
        let text = String::from_utf8(writer.into_inner().unwrap()).unwrap();
        let mut lines = read(&saved.encode(&text), &ReadOptions::default(), block_bytes).unwrap();
        lines.pop_if(|last| matches!(saved, Saved::Windows1252) && last.starts_with("encoding-guessed"));
        prop_assert_eq!(lines, expected(&text, delimiter));
    }
}

proptest! {
    #![proptest_config(config(2000))]

    #[test]
    fn malformed_text_reads_the_same_wherever_it_is_cut(
        parts in prop::collection::vec(prop::sample::select(vec![
            &b"1"[..], b"1,2", b",", b",", b"\"", b",\"", b"\",", b"\\\"", b"\n", b"\n", b"\r", b" ", b"\xef\xbb\xbf", b"Zo\xeb",
        ]), 0..30),
        lead in 0..12_usize,
        block_bytes in 1..130_usize,
    ) {
        let text = [b"first,second,third\n", &b"1,\"a\",2\n".repeat(lead)[..], &parts.concat(), b"\n1,2,3\n"].concat();
        let options = ReadOptions { delimiter: Some(b','), ..ReadOptions::default() };
        prop_assert_eq!(read(&text, &options, block_bytes), read(&text, &options, BLOCK_BYTES));
    }
}
