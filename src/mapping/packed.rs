//! Cells that hold records of named fields, such as `id:1|name:Tea;id:2|name:Mug`.
//!
//! Nothing in them is escaped, so a separator inside free text is told from a real one by what
//! follows it.

pub struct Packed {
    /// The column that holds the text.
    pub column: usize,
    pub syntax: Syntax,
    /// The fields that the mapping reads, each with the column that stands for it.
    pub wanted: Vec<(String, usize)>,
}

#[derive(Clone)]
pub struct Syntax {
    pub records: Option<char>,
    pub fields: char,
    pub assign: char,
    pub names: Vec<String>,
    pub free_text: Vec<String>,
    pub bare: Option<String>,
}

/// The name and value of each field.
pub type Record<'a> = Vec<(&'a str, &'a str)>;

impl Syntax {
    /// Always gives a record, so that a row with a blank cell does not vanish.
    pub fn unpack<'a>(&'a self, cell: &'a str) -> Vec<Record<'a>> {
        let mut records = Vec::new();
        let mut record = Record::new();
        let mut rest = cell;
        while !rest.is_empty() {
            let (name, value) = self.open_field(rest, record.is_empty());
            let end = self.field_end(name, value);
            if !(name.is_empty() && value[..end].trim().is_empty()) {
                record.push((name, value[..end].trim()));
            }
            let mut after = value[end..].chars();
            if after.next() != Some(self.fields) && record.iter().any(|(_, v)| !v.is_empty()) {
                records.push(std::mem::take(&mut record));
            }
            rest = after.as_str();
        }
        if !record.is_empty() || records.is_empty() {
            records.push(record);
        }
        records
    }

    fn is_separator(&self, c: char) -> bool {
        c == self.fields || Some(c) == self.records
    }

    /// The name of the field that `text` starts with, and the text from its value on.
    fn open_field<'a>(&'a self, text: &'a str, opens_record: bool) -> (&'a str, &'a str) {
        let stop = text.find(|c| c == self.assign || self.is_separator(c)).unwrap_or(text.len());
        match text[stop..].strip_prefix(self.assign) {
            Some(value) => (text[..stop].trim(), value),
            None => (self.bare.as_deref().filter(|_| opens_record).unwrap_or(""), text),
        }
    }

    fn field_end(&self, name: &str, value: &str) -> usize {
        let free = self.free_text.iter().any(|field| field == name);
        let mut from = 0;
        while let Some((at, separator)) =
            value[from..].char_indices().find(|(_, c)| self.is_separator(*c))
        {
            let after = &value[from + at + separator.len_utf8()..];
            let next = if separator == self.fields { after } else { self.past_bare_numbers(after) };
            if !free || self.follows(separator, next) {
                return from + at;
            }
            from = value.len() - next.len();
        }
        value.len()
    }

    /// Skips the records that are only a number. They count as records only if a real one, or the
    /// end of the cell, comes next: "Sizes 1;2;3" is a name.
    fn past_bare_numbers<'a>(&self, text: &'a str) -> &'a str {
        let Some(records) = self.records.filter(|_| self.bare.is_some()) else { return text };
        let rest =
            text.trim_start_matches(|c: char| c.is_ascii_digit() || c == ' ' || c == records);
        match text[..text.len() - rest.len()].rfind(records) {
            _ if rest.is_empty() => rest,
            Some(last) => &text[last + records.len_utf8()..],
            None => text,
        }
    }

    /// Whether `next` is what would come after a real `separator`.
    fn follows(&self, separator: char, next: &str) -> bool {
        let next = next.trim_start();
        let opens = |name: &String| {
            next.strip_prefix(name.as_str()).is_some_and(|rest| rest.starts_with(self.assign))
        };
        if separator == self.fields {
            self.names.iter().any(opens)
        } else {
            next.is_empty() || self.names.first().is_some_and(opens)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn unpacked(cell: &str) -> Vec<String> {
        let names = ["id", "name", "qty"].map(String::from).to_vec();
        let (free_text, bare) = (vec!["name".into()], Some("id".into()));
        let syntax =
            Syntax { records: Some(';'), fields: '|', assign: ':', names, free_text, bare };
        let show = |record: Record| {
            record
                .iter()
                .map(|(name, value)| format!("{name}={value}"))
                .collect::<Vec<_>>()
                .join(" & ")
        };
        syntax.unpack(cell).into_iter().map(show).collect()
    }

    #[test]
    fn free_text_may_hold_every_separator() {
        assert_eq!(
            unpacked("id:1|name:Tea; loose|leaf: 2;250|qty:4;id:2|name:Mug"),
            ["id=1 & name=Tea; loose|leaf: 2;250 & qty=4", "id=2 & name=Mug"]
        );
    }

    #[test]
    fn a_bare_number_is_a_record() {
        assert_eq!(unpacked("12;id:1|name:Tea;34;"), ["id=12", "id=1 & name=Tea", "id=34"]);
    }

    #[test]
    fn numbers_within_free_text_are_no_records() {
        assert_eq!(unpacked("id:1|name:Sizes 1;2;3|qty:4"), ["id=1 & name=Sizes 1;2;3 & qty=4"]);
    }

    #[test]
    fn a_space_may_follow_a_separator() {
        assert_eq!(unpacked("id:1|name:Tea| qty:2"), ["id=1 & name=Tea & qty=2"]);
        assert_eq!(unpacked("id:1|name:Tea; 7; id:2"), ["id=1 & name=Tea", "id=7", "id=2"]);
    }

    #[test]
    fn an_unknown_field_does_not_join_the_one_before_it() {
        assert_eq!(unpacked("id:1|colour:red:dark|qty:"), ["id=1 & colour=red:dark & qty="]);
    }

    #[test]
    fn a_blank_cell_is_one_empty_record() {
        assert_eq!(unpacked(""), [""]);
    }
}
