//! Compact JSON, appended straight to a batch's buffer.

use super::Json;
use crate::bytes::{self, Buffer, Bytes, Passed};

impl Json<'_> {
    pub fn write(self, out: &mut Vec<u8>) {
        Buffer::onto(out, |out| self.write_any(out));
    }

    /// Writes `opening`, the value and a comma, unless the value is absent. It is inlined for each
    /// field of a record, so that the processor learns each one's usual length.
    #[inline(always)]
    pub fn write_as(&self, opening: &'static str, out: &mut Buffer) {
        match self {
            Self::Absent => {}
            Self::Text(text) if is_plain(text) => out.push_quoted(opening, text, ","),
            Self::Null => out.push_both(opening.as_bytes(), b"null,"),
            Self::Bool(true) => out.push_both(opening.as_bytes(), b"true,"),
            _ => {
                out.push_fixed(opening.as_bytes());
                self.write_any(out);
                out.push_fixed(b",");
            }
        }
    }

    fn write_any(&self, out: &mut Buffer) {
        match *self {
            Self::Text(text) | Self::Faulty(text) => text_to(text, "", out),
            Self::Absent | Self::Null => out.push_fixed(b"null"),
            Self::Bool(true) => out.push_fixed(b"true"),
            Self::Bool(false) => out.push_fixed(b"false"),
            Self::Int(number) => out.push(itoa::Buffer::new().format(number).as_bytes()),
            Self::Number(digits) => out.push(digits.as_bytes()),
            Self::List(items) => write_list(items, Self::write_any, out),
            Self::Object(members) => write_object(members, out),
        }
    }
}

#[inline]
pub fn write_list<T>(items: &[T], write: impl Fn(&T, &mut Buffer), out: &mut Buffer) {
    out.push_fixed(b"[");
    for item in items {
        write(item, out);
        out.push_fixed(b",");
    }
    close(b']', out);
}

fn write_object(members: &[(&str, Json)], out: &mut Buffer) {
    out.push_fixed(b"{");
    for (key, value) in members.iter().filter(|(_, value)| !matches!(value, Json::Absent)) {
        text_to(key, ":", out);
        value.write_as("", out);
    }
    close(b'}', out);
}

/// Ends an object or a list whose items were each written with a comma after them.
#[inline(always)]
pub fn close(bracket: u8, out: &mut Buffer) {
    out.pop_if(b',');
    out.push_fixed(&[bracket]);
}

/// Adds `"key":value` to the object that is open at the end of `out`, unless the value is absent.
pub fn write_member(key: &str, value: Json, out: &mut Vec<u8>) {
    if matches!(value, Json::Absent) {
        return;
    }
    if out.last() != Some(&b'{') {
        out.push(b',');
    }
    Buffer::onto(out, |out| {
        text_to(key, ":", out);
        value.write_any(out);
    });
}

pub fn write_text(text: &str, out: &mut Vec<u8>) {
    Json::Text(text).write(out);
}

#[inline(always)]
fn text_to(text: &str, after: &'static str, out: &mut Buffer) {
    if is_plain(text) {
        return out.push_quoted("", text, after);
    }
    escaped_to(text, out);
    out.push_fixed(after.as_bytes());
}

#[inline(always)]
fn is_plain(text: &str) -> bool {
    bytes::all(text, |bytes| !need_escaping(bytes))
}

#[inline(always)]
pub(super) fn need_escaping(bytes: Bytes) -> Passed {
    bytes.within(0..=0x1f) | bytes.are(b'"') | bytes.are(b'\\')
}

#[cold]
fn escaped_to(text: &str, out: &mut Buffer) {
    out.push(&serde_json::to_vec(text).expect("text is always valid JSON"));
}
