use super::ends;

/// The longest piece that is copied without a call.
const SHORT: usize = 32;
/// How much is zeroed at a time.
const GROWTH: usize = 1024;

/// Appends short pieces faster than a `Vec` does, as it may write ahead of its length.
#[derive(Default)]
pub struct Buffer {
    bytes: Vec<u8>,
    length: usize,
}

impl Buffer {
    /// Lends `out` to `write` as a buffer.
    #[inline]
    pub fn onto(out: &mut Vec<u8>, write: impl FnOnce(&mut Self)) {
        let mut buffer = Self { length: out.len(), bytes: std::mem::take(out) };
        write(&mut buffer);
        buffer.bytes.truncate(buffer.length);
        *out = buffer.bytes;
    }

    pub fn clear(&mut self) {
        self.length = 0;
    }

    pub fn len(&self) -> usize {
        self.length
    }

    pub fn as_slice(&self) -> &[u8] {
        &self.bytes[..self.length]
    }

    pub fn as_mut_slice(&mut self) -> &mut [u8] {
        &mut self.bytes[..self.length]
    }

    /// Takes back the last byte if it is this one.
    #[inline(always)]
    pub fn pop_if(&mut self, byte: u8) {
        self.length -= usize::from(self.as_slice().last() == Some(&byte));
    }

    /// Fastest for a piece whose length is a constant.
    #[inline(always)]
    pub fn push_fixed(&mut self, piece: &[u8]) {
        self.room(piece.len()).copy_from_slice(piece);
        self.length += piece.len();
    }

    #[inline(always)]
    pub fn push(&mut self, piece: &[u8]) {
        if piece.len() > SHORT {
            return self.push_fixed(piece);
        }
        copy_short(piece, self.room(SHORT));
        self.length += piece.len();
    }

    /// Pushes the first `length` bytes of `source`. Copying more than that and taking it back needs
    /// no branch on the length.
    #[inline(always)]
    pub fn push_start_of(&mut self, source: &[u8], length: usize) {
        match source.first_chunk::<SHORT>().filter(|_| length <= SHORT) {
            Some(piece) => {
                self.room(SHORT).copy_from_slice(piece);
                self.length += length;
            }
            None => self.push_fixed(&source[..length]),
        }
    }

    /// For two pieces whose lengths are constants.
    #[inline(always)]
    pub fn push_both(&mut self, first: &[u8], second: &[u8]) {
        let (one, other) = self.room(first.len() + second.len()).split_at_mut(first.len());
        one.copy_from_slice(first);
        other.copy_from_slice(second);
        self.length += first.len() + second.len();
    }

    /// `text` in double quotes, between two constants.
    #[inline(always)]
    pub fn push_quoted(&mut self, before: &'static str, text: &str, after: &'static str) {
        if text.len() > SHORT {
            return self.push_long(&[before, "\"", text, "\"", after].map(str::as_bytes));
        }
        let (start, end) = (before.len() + 1, before.len() + 1 + text.len());
        let room = self.room(start + SHORT + 1 + after.len());
        room[..before.len()].copy_from_slice(before.as_bytes());
        room[start - 1] = b'"';
        copy_short(text.as_bytes(), &mut room[start..start + SHORT]);
        room[end] = b'"';
        room[end + 1..][..after.len()].copy_from_slice(after.as_bytes());
        self.length += end + 1 + after.len();
    }

    /// Pushes the low byte of each number.
    #[inline(always)]
    pub fn push_bytes_of(&mut self, numbers: &[u32]) {
        for (byte, number) in self.room(numbers.len()).iter_mut().zip(numbers) {
            *byte = *number as u8;
        }
        self.length += numbers.len();
    }

    #[inline(never)]
    fn push_long(&mut self, pieces: &[&[u8]]) {
        pieces.iter().for_each(|piece| self.push_fixed(piece));
    }

    #[inline(always)]
    fn room(&mut self, size: usize) -> &mut [u8] {
        while self.bytes.get(self.length..).is_none_or(|room| room.len() < size) {
            self.bytes = grown(std::mem::take(&mut self.bytes), self.length + size);
        }
        &mut self.bytes[self.length..][..size]
    }
}

#[cold]
fn grown(mut bytes: Vec<u8>, least: usize) -> Vec<u8> {
    bytes.resize(least + GROWTH, 0);
    bytes
}

#[inline(always)]
fn copy_short(piece: &[u8], room: &mut [u8]) {
    let length = piece.len();
    if length >= 8 {
        if length >= 16 { copy_ends::<16>(piece, room) } else { copy_ends::<8>(piece, room) }
    } else if length >= 4 {
        copy_ends::<4>(piece, room);
    } else if length > 0 {
        [0, length / 2, length - 1].into_iter().for_each(|at| room[at] = piece[at]);
    }
}

/// For `N` to twice `N` bytes.
#[inline(always)]
fn copy_ends<const N: usize>(piece: &[u8], room: &mut [u8]) {
    if let Some((first, last)) = ends::<N>(piece) {
        room[..N].copy_from_slice(&first);
        room[piece.len() - N..piece.len()].copy_from_slice(&last);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_piece_of_any_length_is_appended_whole() {
        let letters: Vec<u8> = (b'0'..=b'z').cycle().take(3 * GROWTH).collect();
        for length in (0..70).chain([letters.len()]) {
            let (piece, mut out) = (&letters[..length], b"before".to_vec());
            Buffer::onto(&mut out, |buffer| {
                buffer.push(piece);
                buffer.push_start_of(&letters, length);
                buffer.push_quoted("<", str::from_utf8(piece).unwrap(), ">");
            });
            assert_eq!(out, [b"before", piece, piece, b"<\"", piece, b"\">"].concat());
        }
    }
}
