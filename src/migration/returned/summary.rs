//! A returned file's errors, summed up by cause, each with what to do.

use std::cmp::Reverse;

use indexmap::IndexMap;
use serde::{Serialize, Serializer};

use super::Note;
use crate::normalize::card_number;
use crate::output::terminal::escaped;
use crate::report::{counted, grouped};
use crate::target::ordergroove::record::Part;

/// Causes past this many are counted together, so that memory stays bounded.
const CAUSES_KEPT: usize = 500;
const CAUSES_ON_SCREEN: usize = 12;
const LONGEST_MESSAGE: usize = 300;
const SEVERAL_PAYMENTS: &str = "more than one payment";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Kind {
    Timeout,
    ServerError,
    AlreadyExists,
    SeveralPayments,
    /// A complaint about one field's value.
    Field,
    Unknown,
}

impl Kind {
    fn of(note: &Note) -> Self {
        let message = note.message.to_lowercase();
        let says = |words: &[&str]| words.iter().any(|word| message.contains(word));
        if note.hold().is_some() {
            Self::AlreadyExists
        } else if says(&[SEVERAL_PAYMENTS]) {
            Self::SeveralPayments
        } else if says(&["timeout", "timed out"]) {
            Self::Timeout
        } else if says(&["server error", "bad gateway", "service unavailable"]) {
            Self::ServerError
        } else if says(&["has already been taken"]) {
            Self::Unknown
        } else if !note.field.is_empty()
            || says(&["expecting", "untranslated", "not exist", "not supported", "required"])
        {
            Self::Field
        } else {
            Self::Unknown
        }
    }

    /// A stable name for scripts, and the advice for people.
    fn action(self) -> (&'static str, &'static str) {
        match self {
            Self::Timeout => (
                "upload-again",
                "upload again: nothing needs mending, and regroove retry makes the file",
            ),
            Self::ServerError => (
                "upload-again",
                "upload again with regroove retry; if it keeps failing, open a ticket with Ordergroove",
            ),
            Self::AlreadyExists => (
                "check-by-hand",
                "check by hand: look the customer up in Ordergroove, as the subscription may be imported already",
            ),
            Self::SeveralPayments => (
                "ask-ordergroove",
                "ask Ordergroove for the token of the right Shopify payment method; if the customer has two that are the same, delete one in Shopify and upload again",
            ),
            Self::Field => (
                "mend-source",
                "mend the source, convert it again, then run regroove retry with --from the new file",
            ),
            Self::Unknown => (
                "ask-ordergroove",
                "ask Ordergroove what this means: its documentation gives no remedy",
            ),
        }
    }
}

#[derive(Debug, Default)]
pub struct Returned {
    lines: u64,
    causes: IndexMap<(Kind, String), Cause>,
}

#[derive(Debug, Serialize)]
struct Cause {
    object: &'static str,
    /// As it is worded at its first place.
    message: String,
    count: u64,
    first_line: u64,
    action: &'static str,
    hint: &'static str,
}

impl Returned {
    /// Counts the notes of one line.
    pub fn add(&mut self, line: u64, notes: &[Note]) {
        self.lines += u64::from(!notes.is_empty());
        for notes in notes.chunk_by(|one, next| one.part == next.part) {
            // Shopify's "has already been taken" comes with this one, and is the same cause.
            let several = notes.iter().find(|note| Kind::of(note) == Kind::SeveralPayments);
            let is_echo = |note: &&Note| several.is_some() && note.field == "errorMessage";
            for note in notes.iter().filter(|note| Some(*note) == several || !is_echo(note)) {
                let kind = Kind::of(note);
                let cause = Cause::new(note, kind, line);
                self.absorb((kind, pattern(&cause)), cause);
            }
        }
    }

    /// `later` must cover later lines.
    pub fn merge(&mut self, later: Self) {
        self.lines += later.lines;
        for (key, cause) in later.causes {
            self.absorb(key, cause);
        }
    }

    fn absorb(&mut self, mut key: (Kind, String), mut cause: Cause) {
        if self.causes.len() >= CAUSES_KEPT && !self.causes.contains_key(&key) {
            key.1.clear();
            (cause.object, cause.message) = ("line", "other messages".to_owned());
        }
        let count = std::mem::take(&mut cause.count);
        self.causes.entry(key).or_insert(cause).count += count;
    }

    fn ranked(&self) -> Vec<&Cause> {
        let mut causes: Vec<&Cause> = self.causes.values().collect();
        causes.sort_by_key(|cause| Reverse(cause.count));
        causes
    }

    /// Empty if the file carries no errors.
    pub fn render(&self) -> String {
        if self.lines == 0 {
            return String::new();
        }
        let mut text =
            format!("The file came back with errors on {}:\n", counted(self.lines, "line"));
        let causes = self.ranked();
        for Cause { object, message, count, first_line, hint, .. } in
            causes.iter().take(CAUSES_ON_SCREEN)
        {
            let (count, message) = (grouped(count), escaped(message));
            text += &format!(
                "{count:>7} × {message} ({object}, first on line {first_line})\n          {hint}\n"
            );
        }
        if causes.len() > CAUSES_ON_SCREEN {
            let more = counted((causes.len() - CAUSES_ON_SCREEN) as u64, "more cause");
            text += &format!("  and {more}, which --json lists\n");
        }
        text + "\n"
    }
}

impl Cause {
    fn new(note: &Note, kind: Kind, first_line: u64) -> Self {
        let object = match note.part {
            Part::Line => "line",
            Part::Customer => "customer",
            Part::Address(_) => "address",
            Part::Payment(_) => "payment",
            Part::Subscription(_) => "subscription",
        };
        let message = match kind {
            Kind::Field if !note.field.is_empty() => format!("{}: {}", note.field, note.message),
            _ => note.message.to_owned(),
        };
        let message = card_number::mask(&message).chars().take(LONGEST_MESSAGE).collect();
        let (action, hint) = kind.action();
        Self { object, message, count: 1, first_line, action, hint }
    }
}

/// What the messages of one cause share: all but the IDs that they quote.
fn pattern(cause: &Cause) -> String {
    let mut after_noun = false;
    let is_wording = |word: &&str| {
        let is_id = after_noun || word.contains(|c: char| c.is_ascii_digit());
        after_noun = matches!(*word, "Product" | "Subscription");
        !is_id
    };
    cause.message.split(' ').filter(is_wording).chain([cause.object]).collect()
}

impl Serialize for Returned {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Shape<'a> {
            lines: u64,
            causes: Vec<&'a Cause>,
        }
        Shape { lines: self.lines, causes: self.ranked() }.serialize(serializer)
    }
}
