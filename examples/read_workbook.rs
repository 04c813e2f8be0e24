//! Reads every cell of a workbook with calamine and does nothing else: the benchmark's yardstick.

use anyhow::{Context, Result};
use calamine::{Reader, Xlsx, open_workbook};

fn main() -> Result<()> {
    let path = std::env::args().nth(1).context("usage: read_workbook FILE.xlsx")?;
    let mut book: Xlsx<_> = open_workbook(path)?;
    let mut count = 0_u64;
    for sheet in book.sheet_names() {
        let mut cells = book.worksheet_cells_reader(&sheet)?;
        while cells.next_cell()?.is_some() {
            count += 1;
        }
    }
    println!("{count} cells");
    Ok(())
}
