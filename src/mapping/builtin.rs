//! The files of `mappings/`, which the build script embeds.

use crate::problem::nearest;

/// Name and text of each built-in mapping, and of the parts under `shared/` that they extend.
const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/mappings.rs"));

/// The side files that every mapping can take.
pub(super) const BASE: &str = "shared/side-files";

pub fn names() -> impl Iterator<Item = &'static str> {
    FILES.iter().map(|(name, _)| *name).filter(|name| !name.contains('/'))
}

pub fn text(name: &str) -> Option<&'static str> {
    FILES.iter().find(|(known, _)| *known == name).map(|(_, text)| *text)
}

/// A hint for a name that is none of them.
pub fn suggest(typed: &str) -> String {
    match nearest(typed.trim_end_matches(".toml"), names()) {
        Some(near) => format!("did you mean `{near}`?"),
        None => format!("the built-in ones are {}", Vec::from_iter(names()).join(", ")),
    }
}
