//! Every problem code, gathered from the stages that raise them.

use crate::problem::Code;
use crate::target::bento;
use crate::target::ordergroove::{assemble, rules};
use crate::{convert, mapping, migration, normalize, source};

pub fn all() -> Vec<&'static Code> {
    [
        source::codes::ALL,
        convert::codes::ALL,
        mapping::codes::ALL,
        normalize::codes::ALL,
        assemble::codes::ALL,
        rules::codes::ALL,
        bento::codes::ALL,
        migration::codes::ALL,
    ]
    .concat()
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;
    use std::{env, fs};

    use super::*;
    use crate::problem::Class;

    const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/problems.md");

    fn name_in(row: &str) -> Option<&str> {
        Some(row.strip_prefix("| `")?.split_once('`')?.0)
    }

    fn row(code: &Code) -> String {
        let class = match code.class {
            Class::Error => "error",
            Class::Policy => "policy error",
            Class::Warning => "warning",
            Class::Skip => "skip",
        };
        let (first, rest) = code.remedy.split_at(1);
        format!("| `{}` | {class} | {} | {}{rest} |", code.name, code.meaning, first.to_uppercase())
    }

    /// The page chooses where each code stands. A new one goes below the one declared before it.
    fn rewritten(page: &str) -> String {
        let mut unseen = BTreeSet::from_iter(all().iter().map(|code| code.name));
        let kept = page.lines().filter(|line| name_in(line).is_none_or(|name| unseen.remove(name)));
        let mut lines = Vec::from_iter(kept.map(String::from));
        let mut next = lines.len();
        for code in all() {
            match lines.iter().position(|line| name_in(line) == Some(code.name)) {
                Some(found) => (lines[found], next) = (row(code), found),
                None => lines.insert(next, row(code)),
            }
            next += 1;
        }
        lines.join("\n") + "\n"
    }

    #[test]
    fn the_page_lists_every_code_as_it_is_declared() {
        let page = fs::read_to_string(PAGE).unwrap().replace("\r\n", "\n");
        let fresh = rewritten(&page);
        if env::var_os("REGROOVE_UPDATE").is_some() {
            return fs::write(PAGE, fresh).unwrap();
        }
        let remedy = "REGROOVE_UPDATE=1 cargo test --lib cli::codes";
        assert!(page == fresh, "docs/problems.md is out of date; run: {remedy}");
    }

    #[test]
    fn names_are_unique() {
        let mut seen = BTreeSet::new();
        for code in all() {
            assert!(seen.insert(code.name), "{} is declared twice", code.name);
        }
    }

    #[test]
    fn codes_are_written_in_one_style() {
        for Code { name, meaning, remedy, .. } in all() {
            let is_in_name = |sign| matches!(sign, 'a'..='z' | '0'..='9' | '-');
            assert!(name.chars().all(is_in_name), "the name {name}");
            assert!(!meaning.starts_with(char::is_lowercase), "the meaning of {name}");
            assert!(remedy.starts_with(char::is_lowercase), "the remedy of {name}");
            assert!(!meaning.ends_with('.') && !remedy.ends_with('.'), "a full stop in {name}");
        }
    }
}
