//! Chooses the sheet of subscriptions, and links the others to it.

use std::collections::{HashMap, HashSet};

use super::guess::{Guess, Role, Sheet, Side, Topic};
use super::vocabulary::Words;
use crate::inspect::profile::Column;
use crate::mapping::rows::match_key;

pub const MAIN: &str = "subscriptions";

/// What two sheets can be joined by, the surest first.
const KEYS: [Role; 6] =
    [Role::AddressId, Role::CustomerId, Role::Email, Role::ProductId, Role::Sku, Role::ProductCode];

pub struct Tables<'s> {
    /// The main one first.
    pub linked: Vec<Table<'s>>,
    pub left_out: Vec<&'s Sheet<'s>>,
}

pub struct Table<'s> {
    pub name: String,
    pub sheet: &'s Sheet<'s>,
    pub link: Option<Link>,
    /// The guesses that rules may use.
    offers: Vec<Guess>,
}

#[derive(Clone, Copy)]
pub struct Link {
    pub by: Role,
    /// The key's place in this table, and in the main one.
    pub key: usize,
    pub found_by: usize,
}

/// A column of one of the tables, with its role.
#[derive(Clone, Copy)]
pub struct Pick<'s> {
    pub table: &'s Table<'s>,
    pub guess: Guess,
}

impl<'s> Pick<'s> {
    pub fn column(self) -> &'s Column {
        self.table.sheet.column(&self.guess)
    }

    pub fn words(self) -> &'s Words {
        &self.table.sheet.words[self.guess.place]
    }

    pub fn name(self) -> String {
        self.table.column_name(self.guess.place)
    }

    /// Its cells in the first rows beside those of another column, if both are of one table.
    pub fn beside(self, other: Self) -> impl Iterator<Item = (&'s str, &'s str)> {
        let is_same = std::ptr::eq(self.table, other.table);
        self.column().first_cells().zip(other.column().first_cells()).filter(move |_| is_same)
    }

    /// Whether, in the first rows, each of its values goes with one of the other's, and the reverse.
    pub fn pairs_with(self, other: Self) -> bool {
        let (mut ours, mut theirs) = (HashMap::new(), HashMap::new());
        let mut filled = self.beside(other).filter(|(a, b)| !a.is_empty() && !b.is_empty());
        let agrees = filled
            .all(|(a, b)| *ours.entry(b).or_insert(a) == a && *theirs.entry(a).or_insert(b) == b);
        agrees && !ours.is_empty()
    }
}

impl Table<'_> {
    /// As a rule names it. A header with a dot could be taken for "table.header".
    pub fn column_name(&self, place: usize) -> String {
        let header = &self.sheet.profile.columns[place].header;
        let before_dot = header.split_once('.').map(|(start, _)| start);
        let is_like_table = |start: &str| {
            start.len() > 4 && !start.contains(|c: char| c.is_uppercase() || c == ' ')
        };
        if self.link.is_some() || before_dot.is_some_and(is_like_table) {
            format!("{}.{header}", self.name)
        } else {
            header.clone()
        }
    }
}

impl<'s> Tables<'s> {
    pub fn main(&self) -> &Table<'s> {
        &self.linked[0]
    }

    /// The columns that have a role, the best claim first.
    pub fn all(&self, role: Role) -> Vec<Pick<'_>> {
        let mut picks: Vec<_> = (self.linked.iter())
            .flat_map(|table| table.offers.iter().map(move |guess| Pick { table, guess: *guess }))
            .filter(|pick| pick.guess.role == role)
            .collect();
        picks.sort_by_key(|pick| (pick.guess.basis, pick.guess.rank));
        picks
    }

    pub fn get(&self, role: Role) -> Option<Pick<'_>> {
        self.all(role).into_iter().next()
    }

    /// From the first of these sides that has the role.
    pub fn on(&self, role: Role, sides: &[Side]) -> Option<Pick<'_>> {
        let picks = self.all(role);
        sides.iter().find_map(|side| picks.iter().copied().find(|pick| pick.guess.side == *side))
    }

    /// Whether a column of another sheet would add anything to those that are linked.
    fn lacks(&self, guess: &Guess) -> bool {
        let mut offered = self.linked.iter().flat_map(|table| &table.offers);
        match guess.role.topic() {
            _ if guess.role == Role::CustomerId => true,
            Topic::Customer | Topic::Product => offered.all(|known| known.role != guess.role),
            Topic::Price if guess.role == Role::Currency => {
                offered.all(|known| known.role != guess.role)
            }
            Topic::Address => !offered.any(|known| {
                known.role == Role::Street
                    && (known.side == Side::Billing) == (guess.side == Side::Billing)
            }),
            Topic::Name => {
                !offered.any(|known| known.role.topic() == Topic::Name && known.side == guess.side)
            }
            Topic::Payment => offered.all(|known| known.role != Role::Token),
            topic => {
                !offered.any(|known| known.role.topic() == topic && known.role != Role::Currency)
            }
        }
    }

    fn add(&mut self, sheet: &'s Sheet<'s>) {
        let Some(link) = link_to(self.main().sheet, sheet) else {
            return self.left_out.push(sheet);
        };
        let of_products = link.by.topic() == Topic::Product;
        let is_offered = |guess: &Guess| match guess.role.topic() {
            _ if guess.place == link.key => false,
            Topic::Subscription => false,
            Topic::Product | Topic::Price => of_products && guess.role != Role::Total,
            _ => !of_products,
        };
        // In a sheet of customers, a bare "ID" is theirs.
        let has_own = link.by == Role::Email && sheet.find(Role::CustomerId).is_none();
        let named = sheet.guesses.iter().map(|guess| match guess.role {
            Role::OwnId if has_own && sheet.find(Role::Token).is_none() => {
                Guess { role: Role::CustomerId, ..*guess }
            }
            _ => *guess,
        });
        let offers: Vec<_> = named.filter(|guess| is_offered(guess) && self.lacks(guess)).collect();
        if offers.is_empty() {
            return self.left_out.push(sheet);
        }
        let name = self.name_for(&offers, of_products);
        self.linked.push(Table { name, sheet, link: Some(link), offers });
    }

    fn name_for(&self, offers: &[Guess], of_products: bool) -> String {
        let has = |role| offers.iter().any(|guess| guess.role == role);
        let names = [
            (of_products, "products"),
            (has(Role::Email) || has(Role::CustomerId), "customers"),
            (has(Role::Street), "addresses"),
            (has(Role::Token), "payments"),
        ];
        let name = names.iter().find(|(fits, _)| *fits).map_or("customers", |(_, name)| name);
        match self.linked.iter().filter(|table| table.name.starts_with(name)).count() {
            0 => name.into(),
            earlier => format!("{name}_{}", earlier + 1),
        }
    }
}

/// `sheets` must not be empty.
pub fn link<'s>(sheets: &'s [Sheet<'s>]) -> Tables<'s> {
    let weight = |sheet: &&Sheet| {
        let about =
            |topic| sheet.guesses.iter().filter(|guess| guess.role.topic() == topic).count();
        let recurs = [Role::Interval, Role::Every, Role::NextDate].map(|role| sheet.find(role));
        (
            sheet.profile.rows > 0,
            recurs.iter().flatten().count(),
            about(Topic::Subscription),
            sheet.guesses.len(),
        )
    };
    let sheet = sheets.iter().rev().max_by_key(weight).unwrap_or(&sheets[0]);
    let main = Table { name: MAIN.into(), sheet, link: None, offers: sheet.guesses.clone() };
    let mut tables = Tables { linked: vec![main], left_out: Vec::new() };
    let mut others: Vec<_> = sheets.iter().filter(|other| !std::ptr::eq(*other, sheet)).collect();
    // The address that a subscription names comes before the customer's own.
    others.sort_by_key(|other| link_to(sheet, other).is_none_or(|link| link.by != Role::AddressId));
    others.into_iter().for_each(|other| tables.add(other));
    tables
}

fn link_to(main: &Sheet, other: &Sheet) -> Option<Link> {
    KEYS.into_iter().find_map(|by| {
        let found_by = main.find(by)?;
        let may_be_own = match by {
            Role::AddressId => {
                other.find(Role::Street).is_some() && other.find(Role::Email).is_none()
            }
            Role::CustomerId => other.find(Role::Email).or(other.find(Role::Street)).is_some(),
            _ => by != Role::Email && other.find(Role::Email).is_none(),
        };
        let is_alike = |guess: &&Guess| {
            guess.role == by || guess.role.topic() == Topic::Product && by.topic() == Topic::Product
        };
        let own = other.find(Role::OwnId).filter(|_| may_be_own && other.find(by).is_none());
        let mut keys = other.guesses.iter().filter(is_alike).chain(own);
        let key = keys.find(|key| overlap(main.column(found_by), other.column(key)))?;
        Some(Link { by, key: key.place, found_by: found_by.place })
    })
}

/// Of a long column only the first values are known, so there the headers must do.
fn overlap(references: &Column, keys: &Column) -> bool {
    let known: HashSet<_> = keys.values().map(match_key).collect();
    keys.has_more || references.values().any(|text| known.contains(&match_key(text)))
}
