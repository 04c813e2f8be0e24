//! The files of `data/vocabulary/`, and how text is read as the ideas that they list.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use clap::ValueEnum;
use serde::Deserialize;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::guess::Role;
use super::holds::Holds;
use crate::target::ordergroove::platform::Platform;

/// The gateways that the target has fields for: a name, its token and its payment method.
pub const GATEWAYS: [(&str, &str, Option<&str>); 4] = [
    ("stripe", "stripe_customer_id", Some("stripe_payment_method_id")),
    ("paypal", "paypal_billing_agreement_id", None),
    ("authorize", "authorize_customer_profile_id", Some("authorize_payment_profile_id")),
    ("braintree", "braintree_customer_id", Some("braintree_payment_token")),
];
pub const UNITS: [&str; 4] = ["day", "week", "month", "year"];

const FILLER: &str = "filler";
/// Longer text is a sentence, and no header or status.
const LONGEST_TEXT: usize = 120;
const LONGEST_PHRASE: usize = 3;
const SHORTEST_WITH_SLIP: usize = 7;

/// The roles come first, as their key belongs to no table.
const TEXT: &str = concat!(
    include_str!("../../data/vocabulary/roles.toml"),
    include_str!("../../data/vocabulary/words.toml"),
    include_str!("../../data/vocabulary/worries.toml"),
);

pub static VOCABULARY: LazyLock<Vocabulary> = LazyLock::new(|| {
    let file = toml::from_str(TEXT);
    Vocabulary::new(file.expect("the vocabulary is checked by a test"))
});

/// Meanings, each with its words.
type Lists = BTreeMap<String, String>;
/// Words, each with its meanings.
type Index = BTreeMap<String, Vec<String>>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    words: Lists,
    statuses: Lists,
    answers: Lists,
    intervals: Lists,
    roles: Vec<Claim>,
    worries: Vec<Worry>,
}

/// One way for a column to have a role.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Claim {
    pub role: Role,
    #[serde(default)]
    pub headers: Vec<String>,
    #[serde(default)]
    pub beside: String,
    pub holds: Option<Holds>,
    #[serde(default)]
    pub loose: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Worry {
    pub field: String,
    #[serde(default)]
    pub headers: Vec<String>,
    #[serde(default)]
    pub unless: String,
    pub holds: Option<Holds>,
    pub doubt: String,
}

pub struct Vocabulary {
    words: Index,
    statuses: Index,
    answers: Index,
    intervals: Index,
    pub claims: Vec<Claim>,
    pub worries: Vec<Worry>,
}

/// Text as its words, each with the ideas that it can stand for. An unknown word has none.
#[derive(Clone)]
pub struct Words(Vec<&'static [String]>);

impl Vocabulary {
    fn new(file: File) -> Self {
        let mut words = index(&file.words);
        for (name, _, _) in GATEWAYS {
            words.insert(name.into(), vec!["gateway".into(), name.into()]);
        }
        for platform in Platform::value_variants().iter().filter(|one| **one != Platform::Other) {
            words.insert(platform.name().into(), vec!["store".into()]);
        }
        Self {
            words,
            statuses: index(&file.statuses),
            answers: index(&file.answers),
            intervals: index(&file.intervals),
            claims: file.roles,
            worries: file.worries,
        }
    }

    pub fn status(&self, text: &str) -> Option<&str> {
        meaning(&self.statuses, text)
    }

    pub fn answer(&self, text: &str) -> Option<bool> {
        meaning(&self.answers, text).map(|answer| answer == "yes")
    }

    /// An interval in another language, as `convert` reads it.
    pub fn interval(&'static self, text: &str) -> Option<String> {
        if let Some(interval) = meaning(&self.intervals, text) {
            return Some(interval.into());
        }
        let (mut count, mut unit) = (None, None);
        for token in tokens(text) {
            let word = Words(vec![self.ideas(&token).unwrap_or_default()]);
            let number = word.0[0].iter().chain([&token]).find_map(|idea| idea.parse::<u32>().ok());
            match (number, word.unit()) {
                (Some(number), _) if count.is_none() && unit.is_none() => count = Some(number),
                (None, Some(name)) if unit.is_none() => unit = Some(name),
                (None, None) if word.has("every") || word.has(FILLER) && token != "x" => {}
                // "2 per month" is not every two.
                (None, None) if word.has("per") && count.is_none() => {}
                _ => return None,
            }
        }
        Some(match count {
            Some(count @ 2..) => format!("{count} {}s", unit?),
            _ => format!("1 {}", unit?),
        })
    }

    pub fn read(&'static self, text: &str) -> Words {
        let (tokens, mut words) = (tokens(text), Vec::new());
        let mut rest = tokens.as_slice();
        while let [token, ..] = rest {
            let phrase = (2..=LONGEST_PHRASE.min(rest.len()))
                .rev()
                .find_map(|length| Some((length, self.ideas(&rest[..length].concat())?)));
            match phrase {
                Some((_, ideas)) => words.push(ideas),
                None => {
                    words.extend(self.compound(token).unwrap_or_else(|| vec![self.misspelt(token)]))
                }
            }
            rest = &rest[phrase.map_or(1, |(length, _)| length)..];
        }
        Words(words)
    }

    fn ideas(&self, word: &str) -> Option<&[String]> {
        let singular = word.strip_suffix('s').filter(|stem| stem.len() > 1);
        let found = self.words.get(word).or_else(|| self.words.get(singular?));
        let with_umlauts = || word.replace("ae", "a").replace("oe", "o").replace("ue", "u");
        let found = found.or_else(|| self.words.get(&with_umlauts()).filter(|_| word.len() > 5));
        found.map(Vec::as_slice)
    }

    /// A word, or up to three run together. Only the last may be as short as "id".
    fn compound(&self, word: &str) -> Option<Vec<&[String]>> {
        let known = |part: &str| self.ideas(part).filter(|ideas| **ideas != [FILLER]);
        let cuts = |text: &str| (3..text.len().saturating_sub(1)).rev();
        let pair = |text: &str| {
            cuts(text).find_map(|at| Some(vec![known(text.get(..at)?)?, known(text.get(at..)?)?]))
        };
        let triple = |at| Some([vec![known(word.get(..at)?)?], pair(word.get(at..)?)?].concat());
        let whole = self.ideas(word).map(|ideas| vec![ideas]);
        whole.or_else(|| pair(word)).or_else(|| cuts(word).find_map(triple))
    }

    /// A letter too many or too few, or two swapped. A changed one makes "skipped" of "shipped".
    fn misspelt(&self, word: &str) -> &[String] {
        let is_near = |known: &str| {
            let differing = known.chars().zip(word.chars()).filter(|(a, b)| a != b).count();
            known.len() >= SHORTEST_WITH_SLIP
                && (known.len().abs_diff(word.len()) == 1 || differing == 2)
                && known.chars().next() == word.chars().next()
                && strsim::osa_distance(known, word) == 1
        };
        self.words.iter().find(|(known, _)| is_near(known)).map_or(&[], |(_, ideas)| ideas)
    }
}

impl Words {
    pub fn has(&self, idea: &str) -> bool {
        self.0.iter().any(|ideas| ideas.iter().any(|known| known == idea))
    }

    /// The unit of time that it names.
    pub fn unit(&self) -> Option<&'static str> {
        UNITS.into_iter().find(|unit| self.has(unit))
    }

    /// Whether it has each idea of the pattern, in a word of its own.
    pub fn contains(&self, pattern: &str) -> bool {
        let mut free = self.0.clone();
        pattern.split(' ').all(|idea| {
            let fitting = (0..free.len()).filter(|at| free[*at].iter().any(|known| known == idea));
            let plainest = fitting.min_by_key(|at| free[*at].len());
            plainest.map(|at| free.swap_remove(at)).is_some()
        })
    }

    /// Whether each known word is a filler or stands for an idea in one of these lists.
    pub fn is_within(&self, lists: &[&str]) -> bool {
        let allowed = || lists.iter().flat_map(|list| list.split_whitespace()).chain([FILLER]);
        let is_allowed = |idea: &String| allowed().any(|other| other == idea);
        self.0.iter().all(|ideas| ideas.is_empty() || ideas.iter().any(is_allowed))
    }

    pub fn has_unknown(&self) -> bool {
        self.0.iter().any(|ideas| ideas.is_empty())
    }
}

fn index(lists: &Lists) -> Index {
    let mut index = Index::new();
    for (meaning, words) in lists {
        for word in words.split_whitespace() {
            index.entry(tokens(word).concat()).or_default().push(meaning.clone());
        }
    }
    index
}

fn meaning<'i>(index: &'i Index, text: &str) -> Option<&'i str> {
    index.get(&tokens(text).concat()).map(|meanings| meanings[0].as_str())
}

/// Words in lower case and without accents. `shipTo2` is three.
fn tokens(text: &str) -> Vec<String> {
    let (mut spaced, mut before) = (String::new(), ' ');
    if text.len() > LONGEST_TEXT {
        return Vec::new();
    }
    for c in text.nfkd().filter(|c| !is_combining_mark(*c)) {
        if c.is_numeric() != before.is_numeric() || c.is_uppercase() && before.is_lowercase() {
            spaced.push(' ');
        }
        match c {
            'ß' => spaced.push_str("ss"),
            '$' | '£' | '€' | '¥' => spaced.push_str(" $ "),
            '#' | '%' | '✓' | '✔' => spaced.extend([' ', c, ' ']),
            _ if c.is_alphanumeric() => spaced.extend(c.to_lowercase()),
            _ => spaced.push(' '),
        }
        before = c;
    }
    spaced.split_whitespace().map(String::from).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn roles_and_worries_name_only_listed_ideas() {
        let claims = VOCABULARY.claims.iter().flat_map(|c| c.headers.iter().chain([&c.beside]));
        let worries = VOCABULARY.worries.iter().flat_map(|worry| &worry.headers);
        for idea in claims.chain(worries).flat_map(|list| list.split_whitespace()) {
            assert!(VOCABULARY.words.values().flatten().any(|known| known == idea), "{idea}");
        }
    }

    #[test]
    fn a_value_has_one_meaning() {
        for index in [&VOCABULARY.statuses, &VOCABULARY.answers, &VOCABULARY.intervals] {
            for (word, meanings) in index {
                assert!(meanings.iter().all(|meaning| *meaning == meanings[0]), "{word}");
            }
        }
    }

    #[test]
    fn headers_are_read_in_any_spelling() {
        for header in
            ["Customer #", "custID", "CUSTOMERNO", "Kundennummer", "N° client", "Custmer ID"]
        {
            let words = VOCABULARY.read(header);
            assert!(words.contains("customer id") && !words.has_unknown(), "{header}");
        }
    }

    #[test]
    fn foreign_intervals_are_translated_unless_they_are_doubtful() {
        for (text, expected) in [
            ("alle 2 Monate", Some("2 months")),
            ("toutes les deux semaines", Some("2 weeks")),
            ("Vierteljährlich", Some("3 months")),
            ("cada 30 días", Some("30 days")),
            ("2 par mois", None),
            ("2x Monat", None),
            ("quincenal", None),
        ] {
            assert_eq!(VOCABULARY.interval(text).as_deref(), expected, "{text}");
        }
    }
}
