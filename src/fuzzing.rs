//! Entry points for the targets in `fuzz/`. Each panics where a parser breaks its promise.

use std::io::Write;

use bumpalo::Bump;
use tempfile::NamedTempFile;

use crate::json::Fault;
use crate::mapping::{Document, Syntax};
use crate::normalize::date::{self, DateOrder, OrderEvidence};
use crate::normalize::money::{self, DecimalMark};
use crate::normalize::{Outcome, cell, interval};
use crate::source::{self, ReadOptions};
use crate::{convert, json};

fn file_of(bytes: &[u8]) -> NamedTempFile {
    let mut file = NamedTempFile::new().unwrap();
    file.write_all(bytes).unwrap();
    file
}

/// No cell is dropped without a word.
fn value_of<T>(outcome: Outcome<T>) -> Option<T> {
    assert!(outcome.value.is_some() || outcome.flaw.is_some());
    outcome.value
}

/// Encoding, dialect and header detection, and the scanner: lines only go down the file.
pub fn csv(bytes: &[u8]) {
    let file = file_of(bytes);
    let Ok(input) = source::open(file.path(), &ReadOptions::default()) else { return };
    for grid in &input.grids {
        let Some(header) = grid.likely_header() else { continue };
        let mut last_line = grid.top()[header].line;
        for block in grid.blocks(header).into_iter().flatten().map_while(Result::ok) {
            let _refusal = block.for_each_row(|row| {
                assert!(row.line > std::mem::replace(&mut last_line, row.line));
                let is_blank = (0..row.len()).filter(|at| !row.get(*at).is_empty()).count() == 0;
                assert!(!is_blank || row.fault.is_some());
                Ok(())
            });
        }
    }
}

/// A date reads back from its own text, and the order matters only where the evidence says so.
pub fn dates(text: &str) {
    let text = cell::clean(text);
    let [unknown, mdy, dmy] = [None, Some(DateOrder::Mdy), Some(DateOrder::Dmy)]
        .map(|order| value_of(date::moment(text, order)));
    match date::order_evidence(text) {
        OrderEvidence::Silent => assert!(unknown == mdy && unknown == dmy),
        OrderEvidence::Either => assert_eq!(unknown, None),
        OrderEvidence::Only(DateOrder::Mdy) => assert_eq!((unknown, dmy), (mdy, None)),
        OrderEvidence::Only(DateOrder::Dmy) => assert_eq!((unknown, mdy), (dmy, None)),
    }
    for moment in [mdy, dmy].into_iter().flatten() {
        let again = date::moment(&date::day_text(moment.date), None).value;
        assert_eq!(again.map(|again| again.date), Some(moment.date));
        let shifted = moment.local(Some(chrono_tz::UTC), Some(chrono_tz::Pacific::Apia));
        assert!((shifted.date() - moment.date).num_days().abs() <= 2);
    }
}

/// An amount reads back from its own text, and one that proves its mark needs no column's.
pub fn money(text: &str) {
    let text = cell::clean(text);
    let amounts = [None, Some(DecimalMark::Point), Some(DecimalMark::Comma)]
        .map(|mark| value_of(money::money(text, mark)));
    if money::mark_evidence(text).is_some() {
        assert!(amounts.iter().all(|amount| *amount == amounts[0]));
    }
    for amount in amounts.into_iter().flatten() {
        assert_eq!(money::money(&amount.text(), Some(DecimalMark::Point)).value, Some(amount));
        assert!(!amount.divided_by(3).text().starts_with('-'));
    }
}

/// An interval reads back from its own text.
pub fn intervals(text: &str) {
    if let Some(read) = value_of(interval::interval(cell::clean(text))) {
        assert!(read.every > 0);
        assert_eq!(interval::interval(&read.to_string()).value, Some(read));
    }
}

/// A packed cell gives at least one record, and only free text holds a separator.
pub fn packed(text: &str) {
    for bare in [None, Some("id".to_owned())] {
        let names = ["id", "name", "qty"].map(String::from).to_vec();
        let free_text = vec!["name".to_owned()];
        let syntax =
            Syntax { records: Some(';'), fields: '|', assign: ':', names, free_text, bare };
        let records = syntax.unpack(text);
        assert!(!records.is_empty());
        for (name, value) in records.into_iter().flatten() {
            assert!(name == "name" || !value.contains([';', '|']));
        }
    }
}

/// A mapping compiles, alone and over a built-in one, or gives an error that can be shown.
pub fn mappings(text: &str) {
    let file = file_of(text.as_bytes());
    // Following `extends` would open whatever path the fuzzer made up.
    let table = source::read_text(file.path()).ok().and_then(|text| text.parse().ok());
    if table.is_some_and(|table: toml::Table| table.contains_key("extends")) {
        return;
    }
    let path = file.path().to_string_lossy();
    for document in [Document::open(&path), Document::open_over(&path, "recharge-flat")] {
        if let Err(error) = document.and_then(|document| Ok(convert::compile(document)?)) {
            assert!(!error.to_string().is_empty());
        }
    }
}

/// The parser takes what `serde_json` takes, and writes it back with the same meaning.
pub fn json(text: &str) {
    let arena = Bump::new();
    let peer = serde_json::from_str::<serde_json::Value>(text);
    match json::parse(text, &arena) {
        Ok(value) => {
            let mut written = Vec::new();
            value.write(&mut written);
            assert!(serde_json::from_str::<serde::de::IgnoredAny>(text).is_ok());
            assert_eq!(json::parse(str::from_utf8(&written).unwrap(), &arena).ok(), Some(value));
            if let Ok(peer) = peer {
                assert_eq!(serde_json::from_slice::<serde_json::Value>(&written).unwrap(), peer);
            }
        }
        // Unlike the peer, it has a limit on depth and refuses a key that stands twice.
        Err(error) => {
            assert!(peer.is_err() || matches!(error.fault, Fault::RepeatedKey | Fault::TooDeep))
        }
    }
}
