//! Text that is not UTF-8: guessing its code page, and decoding it.
//!
//! Files get joined and edited, so one file can hold both UTF-8 and a legacy code page. Each cell
//! is therefore judged alone: what is good UTF-8 stays UTF-8.

use std::collections::BTreeSet;
use std::io::{self, Read};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, MACINTOSH, WINDOWS_1252};

/// Distinct cells that are enough to guess from.
const SAMPLE_CELLS: usize = 2000;
const SAMPLE_CELL_BYTES: usize = 400;

#[derive(Clone, Debug)]
pub struct Guess {
    pub encoding: &'static Encoding,
    /// A word as the guess reads it, for the user to judge by.
    pub example: Option<String>,
}

/// Guesses from the cells of `source` that are not UTF-8, however late they come.
pub fn guess(source: impl Read) -> io::Result<Guess> {
    let sample = sample(source)?;
    let encoding = choose(&sample);
    let (text, _) = encoding.decode_without_bom_handling(&sample);
    let mut words = text.split(|c: char| c.is_ascii() && !c.is_ascii_alphabetic());
    let example = words.find(|word| !word.is_ascii() && word.chars().any(char::is_alphabetic));
    Ok(Guess { encoding, example: example.map(|word| word.chars().take(30).collect()) })
}

/// Decodes `bytes`, or gives the offset of a cell that is neither UTF-8 nor in `encoding`.
pub fn decode(bytes: &[u8], encoding: &'static Encoding) -> Result<String, usize> {
    let mut text = String::with_capacity(bytes.len() + bytes.len() / 8);
    let mut at = 0;
    while at < bytes.len() {
        // Whole cells of ASCII are copied in one go.
        let rest = &bytes[at..];
        let ascii = Encoding::ascii_valid_up_to(rest);
        let ends_cell =
            |byte: &u8| ends_cell(*byte) || (*byte == b'|' && encoding.is_single_byte());
        let end = rest[ascii..].iter().position(ends_cell).map_or(rest.len(), |n| ascii + n);
        match simdutf8::basic::from_utf8(&rest[..end]) {
            Ok(cells) if cells[ascii..].chars().all(|c| is_meant_as_utf8(c, encoding)) => {
                text.push_str(cells);
            }
            _ => text.push_str(
                &encoding
                    .decode_without_bom_handling_and_without_replacement(&rest[..end])
                    .ok_or(at + ascii)?,
            ),
        }
        at += end;
    }
    Ok(text)
}

/// These bytes are never the second half of a character, in any code page.
fn ends_cell(byte: u8) -> bool {
    matches!(byte, b',' | b';' | b'\t' | b'"' | b'\r' | b'\n')
}

/// Some pairs of legacy bytes are good UTF-8 by chance, as `É’` is in `JOSÉ’S`.
fn is_meant_as_utf8(c: char, legacy: &'static Encoding) -> bool {
    match c {
        'ə' | 'ɛ' | 'ɔ' => true,
        '\u{250}'..='\u{2af}' | '\u{700}'..='\u{7ff}' => false,
        '\u{80}'..='\u{6ff}' => legacy.is_single_byte(),
        _ => true,
    }
}

/// The first distinct cells that are not UTF-8, one a line.
fn sample(mut source: impl Read) -> io::Result<Vec<u8>> {
    let mut seen = BTreeSet::new();
    let (mut sample, mut chunk) = (Vec::new(), Vec::new());
    while seen.len() < SAMPLE_CELLS {
        let is_last = (&mut source).take(1 << 20).read_to_end(&mut chunk)? == 0;
        let last_cell = chunk.iter().rposition(|byte| ends_cell(*byte)).filter(|_| !is_last);
        let whole = last_cell.map_or(chunk.len(), |end| end + 1);
        if simdutf8::basic::from_utf8(&chunk[..whole]).is_err() {
            for cell in chunk[..whole].split(|byte| ends_cell(*byte)) {
                let Err(error) = str::from_utf8(cell) else { continue };
                let cell = excerpt(cell, error.valid_up_to());
                if seen.len() < SAMPLE_CELLS && seen.insert(cell.to_vec()) {
                    sample.extend_from_slice(cell);
                    sample.push(b'\n');
                }
            }
        }
        chunk.drain(..whole);
        if is_last {
            break;
        }
    }
    Ok(sample)
}

/// The words of a cell from the one at `offset` on. Cuts fall on spaces, never inside a character.
fn excerpt(cell: &[u8], offset: usize) -> &[u8] {
    let cell = &cell[memchr::memrchr(b' ', &cell[..offset]).map_or(0, |space| space + 1)..];
    let beyond = cell.get(SAMPLE_CELL_BYTES..).and_then(|rest| memchr::memchr(b' ', rest));
    beyond.map_or(cell, |space| &cell[..SAMPLE_CELL_BYTES + space])
}

/// A detector that was trained on prose misjudges lists of names from many countries. So it is
/// asked only when the text does not read as Western European.
fn choose(sample: &[u8]) -> &'static Encoding {
    let western = odd_share(sample, WINDOWS_1252);
    if western < 0.1 {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, true);
    let detected = detector.guess(None, Utf8Detection::Deny);
    // The detector does not know the code page of older Excel for Mac.
    if odd_share(sample, MACINTOSH) < 0.05 { MACINTOSH } else { detected }
}

/// The share of accented words that no Western European language would spell so.
fn odd_share(sample: &[u8], encoding: &'static Encoding) -> f64 {
    let (text, _) = encoding.decode_without_bom_handling(sample);
    let words = text.split(|c: char| c.is_ascii() && !c.is_ascii_alphabetic());
    let words: Vec<Vec<char>> =
        words.filter(|word| !word.is_ascii()).map(|word| word.chars().collect()).collect();
    words.iter().filter(|word| is_odd(word)).count() as f64 / words.len().max(1) as f64
}

fn is_odd(word: &[char]) -> bool {
    let is_foreign = |c: &char| !c.is_ascii() && !"\u{a0}«»“”…".contains(*c);
    let is_all_foreign = word.len() >= 3 && word.iter().all(is_foreign);
    let has_long_run = word.windows(4).any(|run| run.iter().all(is_foreign));
    let at = |index: usize| word.get(index).copied().unwrap_or(' ');
    is_all_foreign
        || has_long_run
        || (0..word.len())
            .any(|index| is_odd_between(at(index.wrapping_sub(1)), at(index), at(index + 1)))
}

fn is_odd_between(before: char, c: char, after: char) -> bool {
    match c {
        _ if c.is_ascii() => false,
        _ if c.is_control() => true,
        '\u{a0}' | '\u{ad}' | '’' | '´' | '·' | '…' => false,
        '–' | '—' => before.is_lowercase() && after.is_lowercase(),
        '‘' | '„' | '‚' | '¡' | '¿' | '«' => before.is_alphabetic(),
        '“' | '”' | '»' | '®' | '™' | '©' | '°' | '•' => {
            before.is_alphabetic() && after.is_alphabetic()
        }
        'º' | 'ª' | '²' => after.is_alphabetic(),
        // Rare inside Western words; these bytes are common letters in Czech and Turkish.
        'ì' | 'ù' => after.is_alphabetic(),
        'ý' | 'Ý' | 'ƒ' | 'ˆ' | 'Ÿ' => true,
        _ if c.is_uppercase() => before.is_lowercase(),
        _ if c.is_lowercase() => false,
        _ => before.is_alphabetic() || after.is_alphabetic(),
    }
}
