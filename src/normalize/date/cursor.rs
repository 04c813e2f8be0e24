//! A reading position in the text of a date.

#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    rest: &'a [u8],
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { rest: text.as_bytes() }
    }

    pub fn rest(&self) -> &'a [u8] {
        self.rest
    }

    /// Takes the next byte if it is one of these.
    pub fn take(&mut self, choices: &[u8]) -> Option<u8> {
        let (&byte, rest) = self.rest.split_first()?;
        choices.contains(&byte).then(|| {
            self.rest = rest;
            byte
        })
    }

    pub fn take_while(&mut self, is_wanted: impl Fn(&u8) -> bool) -> &'a [u8] {
        let length = self.rest.iter().take_while(|byte| is_wanted(byte)).count();
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        taken
    }

    pub fn digits(&mut self) -> &'a [u8] {
        self.take_while(u8::is_ascii_digit)
    }

    /// A number of one or two digits.
    pub fn small_number(&mut self) -> Option<u32> {
        let digits = self.digits();
        matches!(digits.len(), 1 | 2).then(|| value(digits))
    }

    pub fn word(&mut self) -> &'a [u8] {
        self.take_while(u8::is_ascii_alphabetic)
    }

    /// Takes the next word if it is one of these, in any case.
    pub fn take_word(&mut self, choices: &[&str]) -> bool {
        let mut ahead = *self;
        let word = ahead.word();
        let is_choice = choices.iter().any(|choice| choice.as_bytes().eq_ignore_ascii_case(word));
        if is_choice {
            *self = ahead;
        }
        is_choice
    }

    /// Skips spaces, with the no-break ones that some systems put before AM and PM.
    pub fn skip_spaces(&mut self) {
        while let [b' ', rest @ ..] | [0xC2, 0xA0, rest @ ..] | [0xE2, 0x80, 0xAF, rest @ ..] =
            self.rest
        {
            self.rest = rest;
        }
    }
}

/// The value of a few ASCII digits.
pub fn value(digits: &[u8]) -> u32 {
    digits.iter().fold(0, |sum, digit| sum * 10 + u32::from(digit - b'0'))
}
