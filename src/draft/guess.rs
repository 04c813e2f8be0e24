//! Gives each column of a sheet at most one role, and each role at most one column.

use chrono::NaiveDate;
use serde::Deserialize;

use super::holds::has_card_number;
use super::vocabulary::{Claim, GATEWAYS, VOCABULARY, Words};
use crate::inspect::profile::{Column, Profile};
use crate::source::header_key;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Role {
    /// A bare "ID": that of whatever a row of the sheet stands for.
    OwnId,
    CustomerId,
    CustomerSince,
    Email,
    Phone,
    FirstName,
    LastName,
    Particle,
    Name,
    AddressId,
    Company,
    HouseNumber,
    Street,
    Street2,
    Street3,
    Locality,
    City,
    State,
    Postcode,
    Country,
    Processor,
    Token,
    MethodToken,
    CardBrand,
    CardDigits,
    CardExpiry,
    CardMonth,
    CardYear,
    CardHolder,
    ProductId,
    Sku,
    ProductCode,
    ProductName,
    UnitPrice,
    Price,
    UnitAmount,
    /// Money that may be for one unit or for all.
    Amount,
    Total,
    Currency,
    SubscriptionId,
    Quantity,
    Interval,
    Every,
    Status,
    Active,
    AutoRenew,
    NextDate,
    StartDate,
    CancelledDate,
    EndDate,
}

/// Roles that belong together, and so are taken from one sheet.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Topic {
    Customer,
    Name,
    Address,
    Payment,
    Product,
    Price,
    Subscription,
}

/// Whose address, or which gateway's token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Plain,
    Shipping,
    Billing,
    Gateway(&'static str),
}

/// What a guess rests on, the surest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Basis {
    Header,
    PartOfHeader,
    Values,
    /// The column has no values to bear it out.
    HeaderAlone,
}

#[derive(Clone, Copy)]
pub struct Guess {
    pub place: usize,
    pub role: Role,
    pub side: Side,
    pub basis: Basis,
    /// The place of its claim in the vocabulary; lower is better.
    pub rank: usize,
}

pub struct Sheet<'g> {
    pub profile: Profile<'g>,
    /// The words of each header.
    pub words: Vec<Words>,
    pub guesses: Vec<Guess>,
    /// Columns that had as good a claim to a role as the one that got it.
    pub rivals: Vec<Guess>,
}

impl Role {
    pub fn topic(self) -> Topic {
        use Role::*;
        match self {
            CustomerId | CustomerSince | Email | Phone => Topic::Customer,
            FirstName | LastName | Particle | Name => Topic::Name,
            Company | HouseNumber | Street | Street2 | Street3 | Locality | City | State
            | Postcode | Country => Topic::Address,
            Processor | Token | MethodToken | CardBrand | CardDigits | CardExpiry | CardMonth
            | CardYear | CardHolder => Topic::Payment,
            ProductId | Sku | ProductCode | ProductName => Topic::Product,
            UnitPrice | Price | UnitAmount | Amount | Total | Currency => Topic::Price,
            OwnId | AddressId | SubscriptionId | Quantity | Interval | Every | Status | Active
            | AutoRenew | NextDate | StartDate | CancelledDate | EndDate => Topic::Subscription,
        }
    }

    /// Whether the wrong column here would change who is charged, when or how much.
    pub fn is_vital(self) -> bool {
        use Role::*;
        matches!(self, CustomerId | Token | MethodToken | ProductId | Sku | ProductCode | NextDate)
            || matches!(self, UnitPrice | Price | UnitAmount | Amount | Total | Quantity)
            || matches!(self, Interval | Every | Status | Active | Street | Currency)
    }

    fn has_sides(self) -> bool {
        matches!(self.topic(), Topic::Name | Topic::Address)
            || matches!(self, Self::Email | Self::Phone)
    }
}

impl Basis {
    pub fn reason(self) -> &'static str {
        match self {
            Self::Header => "by its header",
            Self::PartOfHeader => "by its values and part of its header",
            Self::Values => "by its values alone",
            Self::HeaderAlone => "by its header; the column is empty",
        }
    }
}

impl<'g> Sheet<'g> {
    pub fn new(profile: Profile<'g>, today: NaiveDate) -> Self {
        let words: Vec<_> =
            profile.columns.iter().map(|one| VOCABULARY.read(&one.header)).collect();
        let mut claims = Vec::new();
        for (place, column) in profile.columns.iter().enumerate() {
            if !header_key(&column.header).is_empty() && !has_card_number(&column.header) {
                claims.extend(
                    claims_of(&words[place], place)
                        .filter_map(|guess| borne_out(guess, column, today)),
                );
            }
        }
        claims.sort_by_key(|guess| (guess.basis, guess.rank));

        let mut sheet = Self { profile, words, guesses: Vec::new(), rivals: Vec::new() };
        for claim in &claims {
            if sheet.guess_at(claim.place).is_none() && sheet.holder(claim).is_none() {
                sheet.guesses.push(*claim);
            }
        }
        sheet.rivals = claims.into_iter().filter(|claim| sheet.is_rival(claim)).collect();
        sheet.number_the_street();
        sheet
    }

    /// A bare "No." beside the street is the house's.
    fn number_the_street(&mut self) {
        let Some(street) = self.find(Role::Street).copied() else { return };
        let is_beside = |guess: &&mut Guess| {
            guess.role == Role::OwnId
                && guess.place.abs_diff(street.place) == 1
                && !self.words[guess.place].has("identifier")
        };
        if let Some(number) = self.guesses.iter_mut().find(is_beside) {
            (number.role, number.side) = (Role::HouseNumber, street.side);
        }
    }

    pub fn guess_at(&self, place: usize) -> Option<&Guess> {
        self.guesses.iter().find(|guess| guess.place == place)
    }

    pub fn find(&self, role: Role) -> Option<&Guess> {
        self.guesses.iter().find(|guess| guess.role == role)
    }

    pub fn column(&self, guess: &Guess) -> &Column {
        &self.profile.columns[guess.place]
    }

    /// Values alone do not make a second email or country, whatever side the header names.
    fn holder(&self, claim: &Guess) -> Option<&Guess> {
        let any_side = claim.basis == Basis::Values && claim.role.has_sides();
        let mut held = self.guesses.iter().filter(|guess| guess.role == claim.role);
        held.find(|guess| any_side || guess.side == claim.side)
    }

    fn is_rival(&self, claim: &Guess) -> bool {
        let is_as_good = |holder: &Guess| {
            (holder.basis, holder.rank) == (claim.basis, claim.rank)
                && !self.column(holder).equals(self.column(claim))
        };
        claim.role.is_vital()
            && self.guess_at(claim.place).is_none()
            && self.holder(claim).is_some_and(is_as_good)
    }
}

/// Every role that a header could have, if its values agreed.
pub fn claims_of(words: &Words, place: usize) -> impl Iterator<Item = Guess> {
    VOCABULARY.claims.iter().enumerate().filter_map(move |(rank, claim)| {
        let (role, basis) = (claim.role, basis(claim, words)?);
        Some(Guess { place, role, side: side(role, words), basis, rank })
    })
}

fn basis(claim: &Claim, words: &Words) -> Option<Basis> {
    let sides = if claim.role.has_sides() { "ship bill recipient" } else { "" };
    if claim.headers.is_empty() {
        // "Old token" and "Referred by" say that they are something else.
        let is_other = ["other", "remark"].iter().any(|idea| words.has(idea));
        let fits = claim.beside.is_empty() || words.is_within(&[&claim.beside, sides]);
        return (fits && !is_other).then_some(Basis::Values);
    }
    let fits = |pattern: &String| {
        words.contains(pattern) && words.is_within(&[pattern, &claim.beside, sides])
    };
    match (claim.headers.iter().any(fits), words.has_unknown()) {
        (true, false) => Some(Basis::Header),
        (true, true) if claim.loose => Some(Basis::PartOfHeader),
        _ => None,
    }
}

fn side(role: Role, words: &Words) -> Side {
    if matches!(role, Role::Token | Role::MethodToken) {
        let named = GATEWAYS.into_iter().find(|(name, _, _)| words.has(name));
        return named.map_or(Side::Plain, |(name, _, _)| Side::Gateway(name));
    }
    // In a postcode's header, "postal" names the part and not the side.
    let ships =
        if role == Role::Postcode { words.contains("postcode ship") } else { words.has("ship") };
    match role.has_sides() {
        true if words.has("bill") => Side::Billing,
        true if ships || words.has("recipient") => Side::Shipping,
        _ => Side::Plain,
    }
}

fn borne_out(guess: Guess, column: &Column, today: NaiveDate) -> Option<Guess> {
    if column.filled == 0 {
        return (guess.basis == Basis::Header)
            .then_some(Guess { basis: Basis::HeaderAlone, ..guess });
    }
    let holds = VOCABULARY.claims[guess.rank].holds;
    holds.is_none_or(|holds| holds.suits(column, today)).then_some(guess)
}
