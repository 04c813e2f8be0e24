//! Finding a place's code by any of its names, whatever the case, accents and dots.

use std::sync::OnceLock;

use arrayvec::ArrayString;
use foldhash::fast::RandomState;
use indexmap::IndexMap;
use unicode_normalization::UnicodeNormalization;

use crate::problem::nearest;

type Key = ArrayString<256>;

#[derive(Debug)]
pub struct Names {
    codes_by_name: IndexMap<&'static str, &'static str, RandomState>,
    /// Built only when a name is not spelt as listed.
    by_key: OnceLock<IndexMap<Box<str>, Entry, RandomState>>,
}

#[derive(Debug)]
struct Entry {
    name: &'static str,
    code: &'static str,
    letters: u64,
}

impl Names {
    /// Each row is a code and then its names. The code counts as one of them.
    pub fn new(rows: impl Iterator<Item = impl Iterator<Item = &'static str>>) -> Self {
        let mut codes_by_name = IndexMap::default();
        for mut row in rows {
            let Some(code) = row.next() else { continue };
            codes_by_name.insert(code, code);
            codes_by_name.extend(row.map(|name| (name, code)));
        }
        Self { codes_by_name, by_key: OnceLock::new() }
    }

    pub fn code_of(&self, text: &str) -> Option<&'static str> {
        if let Some(code) = self.codes_by_name.get(text) {
            return Some(code);
        }
        // "n.a." is "not applicable", and neither Namibia nor Naples.
        if text.trim_end_matches('.').eq_ignore_ascii_case("n.a") {
            return None;
        }
        self.by_key().get(key(text)?.as_str()).map(|entry| entry.code)
    }

    /// The name that `text` is most likely a misspelling of, and its code.
    pub fn nearest(&self, text: &str) -> Option<(&'static str, &'static str)> {
        // Two codes are always much alike, and a suggestion would mislead.
        let typed = key(text).filter(|typed| typed.len() > 3)?;
        let typed_letters = letters(&typed);
        // Edit distance is slow, and a file can have a different fault in every row.
        let plausible = self.by_key().iter().filter(|(key, entry)| {
            key.len().abs_diff(typed.len()) <= 3
                && (entry.letters ^ typed_letters).count_ones() <= 3
        });
        let entry = self.by_key().get(nearest(&typed, plausible.map(|(key, _)| &**key))?)?;
        Some((entry.name, entry.code))
    }

    fn by_key(&self) -> &IndexMap<Box<str>, Entry, RandomState> {
        self.by_key.get_or_init(|| {
            let mut by_key = IndexMap::default();
            for (&name, &code) in &self.codes_by_name {
                let Some(key) = key(name) else { continue };
                by_key.entry(key.as_str().into()).or_insert(Entry {
                    name,
                    code,
                    letters: letters(&key),
                });
            }
            by_key
        })
    }
}

/// A rough set of the bytes in a key.
fn letters(key: &str) -> u64 {
    key.bytes().fold(0, |set, byte| set | 1 << (byte % 64))
}

/// What is left of a name without case, accents, spaces and punctuation; nothing if it is too long
/// to be one. `scripts/build_place_data.py` has the same rule.
fn key(name: &str) -> Option<Key> {
    let mut key = Key::new();
    let mut add = |character: char| match character {
        '\u{300}'..='\u{36F}' | '.' | ',' | '-' | '(' | ')' | '\'' | '‘' | '’' | 'ʻ' | '–' => {
            Some(())
        }
        _ if character.is_whitespace() => Some(()),
        '&' => key.try_push_str("and").ok(),
        'ß' => key.try_push_str("ss").ok(),
        'đ' => key.try_push('d').ok(),
        'ı' => key.try_push('i').ok(),
        'ł' => key.try_push('l').ok(),
        'ø' => key.try_push('o').ok(),
        _ => key.try_push(character).ok(),
    };
    if name.is_ascii() {
        name.bytes().try_for_each(|byte| add(char::from(byte.to_ascii_lowercase())))?;
    } else {
        name.nfkd().flat_map(char::to_lowercase).try_for_each(add)?;
    }
    Some(key)
}
