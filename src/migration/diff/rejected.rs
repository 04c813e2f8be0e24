//! The customers who are missing from NEW because of an error, and not because they have left.

use anyhow::Result;
use bumpalo::Bump;
use foldhash::HashSet;
use memchr::memmem;

use crate::json::Json;
use crate::migration::index::{Index, Key};
use crate::migration::objects::{customer_id, origin_id};
use crate::migration::read::{Block, Blocks};
use crate::parallel::{all_cores, in_order};

#[derive(Default)]
pub struct Rejected {
    by_id: HashSet<Key>,
    /// For those whose error is that they have no ID.
    by_other_name: HashSet<Key>,
}

impl Rejected {
    /// Adds everyone in an errors file, however faulty their lines are.
    pub fn add_file(&mut self, blocks: Blocks) -> Result<()> {
        let work = |block: Block| {
            let (mut found, mut arena) = (Self::default(), Bump::new());
            for line in block.lines() {
                arena.reset();
                match line.parse(&arena) {
                    Ok(record) => found.add_record(record, &arena),
                    Err(_) => found.by_id.extend(salvaged_ids(line.bytes)),
                }
            }
            Ok(found)
        };
        in_order(all_cores(), blocks, work, |found| {
            self.by_id.extend(found.by_id);
            self.by_other_name.extend(found.by_other_name);
            Ok(())
        })
    }

    /// Adds those whose lines in NEW itself are broken.
    pub fn add_broken_lines(&mut self, new: &Index) -> Result<()> {
        let mut arena = Bump::new();
        for &place in &new.broken {
            arena.reset();
            let bytes = new.bytes(place, &arena)?;
            match new.line(place, &arena) {
                Ok(record) => self.add_record(record, &arena),
                Err(_) => self.by_id.extend(salvaged_ids(bytes)),
            }
        }
        Ok(())
    }

    fn add_record<'a>(&mut self, line: Json<'a>, arena: &'a Bump) {
        match customer_id(line, arena) {
            Some(id) => _ = self.by_id.insert(Key::of(id)),
            None => self.by_other_name.extend(other_names(line, arena)),
        }
    }

    pub fn contains<'a>(&self, key: Key, line: Json<'a>, arena: &'a Bump) -> bool {
        self.by_id.contains(&key)
            || other_names(line, arena).any(|name| self.by_other_name.contains(&name))
    }
}

fn other_names<'a>(line: Json<'a>, arena: &'a Bump) -> impl Iterator<Item = Key> {
    let customer = line.get("customer");
    let email = customer.get("email").text().filter(|email| !email.is_empty());
    let email = email.map(|email| format!("email {}", email.to_lowercase()));
    let origin = origin_id(customer, arena).map(|id| format!("origin {id}"));
    [email, origin].into_iter().flatten().map(|name| Key::of(&name))
}

/// The customers that a line which is not JSON still names.
fn salvaged_ids(line: &[u8]) -> impl Iterator<Item = Key> {
    const KEY: &[u8] = b"\"merchant_user_id\"";
    memmem::find_iter(line, KEY).filter_map(|at| {
        let value = line[at + KEY.len()..].trim_ascii_start().strip_prefix(b":")?;
        let value = value.trim_ascii_start().strip_prefix(b"\"")?;
        Some(Key::of(str::from_utf8(&value[..memchr::memchr(b'"', value)?]).ok()?))
    })
}
