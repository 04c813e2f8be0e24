//! Tells from its beginning what kind of JSON file this is.

use bumpalo::Bump;

use super::line::parse_object;
use crate::json::{self, Fault};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Lines,
    Bento,
    Array,
    Pretty,
}

impl Shape {
    /// When in doubt the answer is `Lines`, so that a broken first line costs that line only.
    pub fn of(head: &[u8]) -> Self {
        let head = head.trim_ascii_start();
        match head.first() {
            Some(b'{') if is_bento(head) => Self::Bento,
            Some(b'{') if is_spread_out(head) && !has_a_customer_line(head) => Self::Pretty,
            Some(b'[') if is_one_value(head) || !has_a_customer_line(head) => Self::Array,
            _ => Self::Lines,
        }
    }
}

fn lines(head: &[u8]) -> impl Iterator<Item = &[u8]> {
    head.split(|byte| *byte == b'\n').map(<[u8]>::trim_ascii).filter(|line| !line.is_empty())
}

fn has_a_customer_line(head: &[u8]) -> bool {
    lines(head).filter(|line| line.starts_with(b"{") && line.ends_with(b"}")).any(|line| {
        parse_object(line, &Bump::new()).is_ok_and(|record| !record.get("customer").is_missing())
    })
}

/// Whether the second line goes on with a key of the object that the first one opens.
fn is_spread_out(head: &[u8]) -> bool {
    lines(head).nth(1).is_some_and(|second| second.starts_with(b"\""))
}

fn is_one_value(head: &[u8]) -> bool {
    let text = String::from_utf8_lossy(head);
    json::parse(&text, &Bump::new()).err().is_none_or(|error| error.fault == Fault::CutOff)
}

fn is_bento(head: &[u8]) -> bool {
    let keys = outer_keys(head);
    keys.contains(&&b"orders"[..]) && !keys.contains(&&b"customer"[..])
}

/// The keys of the first object, as far as it is there. It may be too long to parse, or broken.
fn outer_keys(head: &[u8]) -> Vec<&[u8]> {
    let (mut keys, mut depth, mut last_string) = (Vec::new(), 0, &head[..0]);
    let mut bytes = head.iter().enumerate();
    while let Some((start, byte)) = bytes.next() {
        match byte {
            b'{' | b'[' => depth += 1,
            b'}' | b']' if depth == 1 => break,
            b'}' | b']' => depth -= 1,
            b':' if depth == 1 => keys.push(last_string),
            b'"' => {
                let mut escaped = false;
                let closing = bytes.find(|(_, byte)| {
                    let closes = !escaped && **byte == b'"';
                    escaped = !escaped && **byte == b'\\';
                    closes
                });
                last_string = &head[start + 1..closing.map_or(head.len(), |(end, _)| end)];
            }
            _ => {}
        }
    }
    keys
}
