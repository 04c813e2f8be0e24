//! The top of a delimited file: its delimiter, and the rows that could be its header.

use super::can_delimit;
use super::scan::{Record, Scanner, Stop, count_lines, next_line};
use crate::source::grid::{TOP_ROWS, TopRow};
use crate::source::header::is_name;
use crate::source::text::BOM;

const DELIMITERS: [u8; 4] = [b',', b';', b'\t', b'|'];

/// Where a top row is in the file.
#[derive(Clone, Copy)]
pub struct Place {
    pub offset: usize,
    pub line: u64,
    /// Its cells, empty trailing ones included.
    pub cells: usize,
}

pub struct Top {
    pub delimiter: u8,
    pub rows: Vec<TopRow>,
    pub places: Vec<Place>,
    /// Why there are no more rows, and on which line, unless there are enough or the file ended.
    pub stop: Option<(Stop, u64)>,
}

/// The delimiter that a `sep=;` line, as Excel knows it, states. Excel pads it on saving.
pub fn stated_delimiter(line: &[u8]) -> Option<u8> {
    let line = line.strip_prefix(BOM).unwrap_or(line);
    let line = line.strip_prefix(b"\"").unwrap_or(line);
    let (word, [sign, rest @ ..]) = line.split_at_checked(4)? else { return None };
    let is_padding =
        |byte: &u8| byte == sign || b"\" \r\n".contains(byte) || DELIMITERS.contains(byte);
    (word.eq_ignore_ascii_case(b"sep=") && can_delimit(*sign) && rest.iter().all(is_padding))
        .then_some(*sign)
}

/// Reads the top rows of `head`. `decode` turns the bytes of a line or more into text.
pub fn read(
    head: &[u8],
    is_whole: bool,
    delimiter: u8,
    mut decode: impl FnMut(&[u8], u64) -> anyhow::Result<String>,
) -> anyhow::Result<Top> {
    let scanner = Scanner { text: head, is_whole, delimiter, width: None };
    let mut top = Top { delimiter, rows: Vec::new(), places: Vec::new(), stop: None };
    let (mut record, mut offset, mut line) = (Record::default(), 0, 1);
    while top.rows.len() < TOP_ROWS && (offset < head.len() || !is_whole) {
        let (end, is_broken) = match scanner.scan(offset, &mut record) {
            Ok(()) => (record.end, false),
            // The line may be a title. If it is not, reading the rows will refuse it.
            Err(Stop::Unclosed(_) | Stop::Swallows(_) | Stop::Runaway(_)) => {
                (next_line(head, offset), true)
            }
            Err(stop) => {
                top.stop = Some((stop, line));
                break;
            }
        };
        let bytes = &head[offset..end];
        if stated_delimiter(bytes).is_none() {
            let mut text = decode(bytes, line)?;
            if is_broken {
                text.retain(|c| c != '"');
            }
            let alone = Scanner { text: text.as_bytes(), is_whole: true, ..scanner };
            if alone.scan(0, &mut record).is_ok() {
                let row = record.row(&text, line);
                if let Some(filled) = TopRow::new(&row) {
                    top.places.push(Place { offset, line, cells: row.len() });
                    top.rows.push(filled);
                }
            }
        }
        line += count_lines(bytes);
        offset = end;
    }
    Ok(top)
}

/// The top rows under the delimiter that makes the best table of them.
pub fn detect(head: &[u8], is_whole: bool) -> anyhow::Result<Top> {
    let mut readings = Vec::new();
    for delimiter in DELIMITERS {
        let top =
            read(head, is_whole, delimiter, |bytes, _| Ok(String::from_utf8_lossy(bytes).into()))?;
        readings.push((best_fit(&top), top));
    }
    let fits =
        || readings.iter().enumerate().filter_map(|(index, (fit, _))| Some((index, (*fit)?)));
    // The last of equals wins: a header may well have a comma in a name, but hardly the others.
    let best = fits().max_by_key(|(_, fit)| fit.score);
    // Packed cells can split into more pieces than the table has columns, but its header does not.
    let earlier =
        best.and_then(|(_, best)| fits().find(|(_, fit)| fit.is_unanimous && fit.line < best.line));
    Ok(readings.swap_remove(earlier.or(best).map_or(0, |(index, _)| index)).1)
}

/// How well one row would do as the header.
#[derive(Clone, Copy)]
struct Fit {
    line: u64,
    /// Its names, times the rows that have as many cells as it has; doubled if they all do.
    score: usize,
    /// Every row below it has as many cells.
    is_unanimous: bool,
}

fn best_fit(top: &Top) -> Option<Fit> {
    let is_plain_name =
        |cell: &&String| is_name(cell) && !cell.bytes().any(|byte| DELIMITERS.contains(&byte));
    let fit = |index: usize| {
        let (row, below) = (&top.rows[index], &top.places[index..]);
        let agreeing = below.iter().filter(|place| place.cells == below[0].cells).count();
        let names = row.cells.iter().filter(is_plain_name).count();
        let is_unanimous = agreeing == below.len();
        let score = (2 * names + 1) * agreeing * if is_unanimous { 2 } else { 1 };
        Fit { line: row.line, score, is_unanimous }
    };
    let split = (0..top.rows.len()).filter(|index| top.rows[*index].cells.len() > 1);
    split.rev().map(fit).max_by_key(|fit| fit.score)
}
