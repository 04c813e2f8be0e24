//! Whether a subscription is live. No value is taken for live unless the vocabulary says so.

use super::subscription::SECTION;
use super::{Drafter, listing};
use crate::draft::guess::Role;
use crate::draft::holds::Holds;
use crate::draft::rule::Rule;
use crate::draft::tables::Pick;
use crate::draft::vocabulary::VOCABULARY;

const QUESTION: &str = "Is this live, paused, ended, unpaid, pending or ending?";

impl Drafter<'_> {
    pub(super) fn status(&mut self) {
        let mut picks: Vec<_> = [Role::Status, Role::Active]
            .into_iter()
            .filter_map(|role| self.tables.get(role))
            .collect();
        picks.retain(|pick| pick.column().filled > 0);
        picks.sort_by_key(|pick| (pick.guess.basis, pick.guess.rank));
        let rule = match picks.as_slice() {
            [] => self.ask("Which column says whether a subscription is live? If every row is to be charged, write { value = \"live\" }.", Holds::Answer),
            [one, other] if disagree(*one, *other) => statuses(*one).asking(format!(
                "{:?} disagrees with this column on which rows are live. Mend the sheet or the rule, then delete this line.",
                other.name()
            )),
            [one, ..] => statuses(*one),
        };
        if let Some(pick) = picks.first().filter(|pick| pick.column().blank > 0) {
            self.rules.remarks.push(format!(
                "{:?} has blank cells, and those rows are rejected. To give them a status, add status.default = \"ended\".",
                pick.name()
            ));
        }
        self.set(SECTION, "status", rule);
        let by_hand = |text: &str| VOCABULARY.answer(text).map(|renews| (!renews).to_string());
        let auto = self.tables.get(Role::AutoRenew).filter(|pick| pick.column().filled > 0);
        self.set(
            SECTION,
            "manual_renewal",
            auto.map(|pick| {
                listing(pick, by_hand, "Does the customer renew by hand: true or false?")
            }),
        );
    }
}

fn statuses(pick: Pick) -> Rule {
    listing(pick, |text| meaning(pick, text).map(String::from), QUESTION)
}

/// Yes and no answer "Active?", but under "Status" they could be codes for anything.
fn meaning(pick: Pick, text: &str) -> Option<&'static str> {
    let asks = pick.guess.role == Role::Active
        && !pick.words().has("cancelled")
        && !pick.words().has("pause");
    let answer = VOCABULARY.answer(text).filter(|_| asks);
    VOCABULARY.status(text).or(answer.map(|yes| if yes { "live" } else { "ended" }))
}

fn disagree(one: Pick, other: Pick) -> bool {
    let is_live = |pick, text| meaning(pick, text).map(|status| status == "live");
    one.beside(other).any(|(mine, theirs)| {
        is_live(one, mine) == Some(true) && is_live(other, theirs) == Some(false)
    })
}
