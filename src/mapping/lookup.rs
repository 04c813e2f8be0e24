//! Tables that turn one value into another: written in a rule, or read from a side file.

use std::borrow::Cow;
use std::path::PathBuf;

use foldhash::HashMap;

use super::codes;
use super::rows::match_key;
use crate::bytes;
use crate::problem::Flaw;

/// A side file.
pub struct Lookup {
    pub name: String,
    pub file: Option<PathBuf>,
    /// Spellings of the two headers.
    pub from: Vec<String>,
    pub to: Vec<String>,
    /// Whether a rule names it, so that a run cannot do without it.
    pub needed: bool,
    /// The files that were read into it; none if the run has no such file.
    pub read_from: Vec<String>,
    /// `None` marks an old value that has several new ones.
    entries: HashMap<Box<str>, Option<Box<str>>>,
}

pub enum Found<'a> {
    One(&'a str),
    Several,
    Nothing,
}

impl Lookup {
    pub(super) fn new(
        name: String,
        file: Option<PathBuf>,
        from: Vec<String>,
        to: Vec<String>,
    ) -> Self {
        let (read_from, entries) = Default::default();
        Self { name, file, from, to, needed: false, read_from, entries }
    }

    pub fn insert(&mut self, old: &str, new: &str) {
        let entry = self.entries.entry(match_key(old).into()).or_insert_with(|| Some(new.into()));
        entry.take_if(|known| **known != *new);
    }

    pub fn get(&self, old: &str) -> Found<'_> {
        match self.entries.get(&*match_key(old)) {
            Some(Some(new)) => Found::One(new),
            Some(None) => Found::Several,
            None => Found::Nothing,
        }
    }

    pub fn translate(&self, old: &str) -> Result<&str, Flaw> {
        let (code, fault) = match self.get(old) {
            Found::One(new) => return Ok(new),
            Found::Several => (codes::LOOKUP_CONFLICT, "has several new values in"),
            Found::Nothing => (codes::LOOKUP_MISSING, "has no new value in"),
        };
        Err(Flaw::new(code, format!("{old:?} {fault} {}", self.read_from.join(" or "))))
    }
}

/// The words of a `lookup` that is written in its rule.
#[derive(Clone)]
pub(super) struct Words(Vec<(String, String)>);

impl Words {
    /// Fails with a word that stands twice, in two spellings.
    pub fn new(words: impl Iterator<Item = (String, String)>) -> Result<Self, String> {
        let mut words: Vec<_> = words.map(|(word, new)| (fold(&word).into_owned(), new)).collect();
        words.sort();
        words.dedup();
        match words.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            Some(pair) => Err(pair[0].0.clone()),
            None => Ok(Self(words)),
        }
    }

    pub fn get(&self, text: &str) -> Option<&str> {
        const SHORT_LIST: usize = 12;
        let plainly = |(word, _): &&(String, String)| word.eq_ignore_ascii_case(text);
        let found = self.0.iter().take(SHORT_LIST).find(plainly).or_else(|| {
            let folded = fold(text);
            let index = self.0.binary_search_by(|(word, _)| word.as_str().cmp(&folded)).ok()?;
            self.0.get(index)
        });
        found.map(|(_, new)| new.as_str())
    }

    pub fn known(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(word, _)| word.as_str())
    }
}

/// Case does not matter in a word, nor whether its parts are joined by a space, `-` or `_`.
pub(super) fn fold(word: &str) -> Cow<'_, str> {
    if word.bytes().all(|byte| byte.is_ascii_lowercase() || byte.is_ascii_digit() || byte == b'_') {
        return Cow::Borrowed(word);
    }
    Cow::Owned(word.to_lowercase().replace([' ', '-'], "_"))
}

/// Whether `text` is `word`, which is folded already.
#[inline]
pub(super) fn is_word(text: &str, word: &str) -> bool {
    if !bytes::all(text, |bytes| bytes.within(0..=0x7f)) {
        return fold(text) == word;
    }
    let folded =
        |byte: u8| if matches!(byte, b' ' | b'-') { b'_' } else { byte.to_ascii_lowercase() };
    text.len() == word.len() && text.bytes().map(folded).eq(word.bytes())
}
