//! Compact JSON, appended straight to a batch's buffer.

use super::Json;

impl Json<'_> {
    #[inline]
    pub fn write(self, out: &mut Vec<u8>) {
        match self {
            Self::Text(text) | Self::Faulty(text) => write_text(text, out),
            Self::Absent | Self::Null => out.extend_from_slice(b"null"),
            Self::Bool(true) => out.extend_from_slice(b"true"),
            Self::Bool(false) => out.extend_from_slice(b"false"),
            Self::Int(number) => {
                out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes())
            }
            Self::Number(digits) => out.extend_from_slice(digits.as_bytes()),
            Self::List(items) => write_list(items, out),
            Self::Object(members) => write_object(members, out),
        }
    }
}

fn write_list(items: &[Json], out: &mut Vec<u8>) {
    out.push(b'[');
    for (index, item) in items.iter().enumerate() {
        if index > 0 {
            out.push(b',');
        }
        item.write(out);
    }
    out.push(b']');
}

fn write_object(members: &[(&str, Json)], out: &mut Vec<u8>) {
    out.push(b'{');
    for (key, value) in members {
        write_member(key, *value, out);
    }
    out.push(b'}');
}

/// Adds `"key":value` to the object that is open at the end of `out`, unless the value is absent.
pub fn write_member(key: &str, value: Json, out: &mut Vec<u8>) {
    if matches!(value, Json::Absent) {
        return;
    }
    if out.last() != Some(&b'{') {
        out.push(b',');
    }
    write_text(key, out);
    out.push(b':');
    value.write(out);
}

#[inline]
pub fn write_text(text: &str, out: &mut Vec<u8>) {
    // No early exit, so that the compiler can check many bytes at once.
    let plain =
        text.bytes().fold(true, |plain, b| plain & (b >= b' ') & (b != b'"') & (b != b'\\'));
    if plain {
        out.reserve(text.len() + 2);
        out.push(b'"');
        out.extend_from_slice(text.as_bytes());
        out.push(b'"');
    } else {
        serde_json::to_writer(out, text).expect("writing to memory cannot fail");
    }
}
