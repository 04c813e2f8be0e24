//! Files as people save them: an ordinary one gives what a clean one does, or names its fault.

mod containers;
mod text;
mod workbooks;

use crate::convert::export::{BEN, Export, flat};
use crate::convert::outcome::Outcome;
use crate::support::Sandbox;

/// Two customers, the first with letters beyond ASCII.
fn export() -> Export {
    flat(&[
        "shipping_first_name=Zoë | shipping_last_name=Müller | shipping_address_1=3 Rue de l’Église",
        BEN,
    ])
}

#[track_caller]
fn convert(content: impl AsRef<[u8]>, flags: &str) -> Outcome {
    let sandbox = Sandbox::new();
    sandbox.write("subscriptions.csv", content);
    Outcome::of(sandbox, &format!("subscriptions.csv {flags}"))
}
