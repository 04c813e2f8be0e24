//! Which flags belong to which target.

use anyhow::{Result, bail};

use super::flags::Flags;
use super::settings::Settings;
use crate::convert::spec;
use crate::mapping::Mapping;
use crate::mapping::file::Target;

const FOR_ORDERGROOVE: &[&str] = &[
    "merchant",
    "offer",
    "platform",
    "past_dates",
    "inactive",
    "country",
    "currency",
    "products",
    "require",
];
const FOR_BENTO: [&str; 2] = ["subscription_type", "subscription_phase"];

/// The target that the flags point to. Bento's come first, as a merchant's ID may just be lying in
/// the environment.
pub fn preferred(settings: &Settings) -> Option<Target> {
    if settings.subscription_type.is_some() || settings.subscription_phase.is_some() {
        Some(Target::Bento)
    } else {
        settings.merchant.is_some().then_some(Target::Ordergroove)
    }
}

/// Refuses the flags of another target. Ordergroove's IDs are only dropped: a script or the
/// environment may hold them for every run, and they cannot change a Bento file.
pub fn suited(flags: Flags, mapping: &Mapping) -> Result<Flags> {
    let target = mapping.document.file.target;
    let (foreign, other) = foreign(target);
    if let Some(name) = foreign
        .iter()
        .find(|name| flags.has(name) && !account_ids(Target::Ordergroove).contains(name))
    {
        bail!(
            "--{} only suits the target {}, and the mapping {} is for {}\n\
             hint: leave it out, also of [settings], or choose another mapping with --mapping NAME",
            name.replace('_', "-"),
            spec(other).name,
            mapping.name(),
            spec(target).name,
        );
    }
    Ok(flags.without(foreign))
}

/// The flags that name what the merchant has set up at the target.
pub fn account_ids(target: Target) -> [&'static str; 2] {
    match target {
        Target::Ordergroove => ["merchant", "offer"],
        Target::Bento => FOR_BENTO,
    }
}

/// The flags that do not suit a target, and the target that they do suit.
pub fn foreign(target: Target) -> (&'static [&'static str], Target) {
    match target {
        Target::Ordergroove => (&FOR_BENTO, Target::Bento),
        Target::Bento => (FOR_ORDERGROOVE, Target::Ordergroove),
    }
}
