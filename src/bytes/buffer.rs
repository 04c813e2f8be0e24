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

    pub fn as_slice(&self) -> &[u8] {
        &self.bytes[..self.length]
    }

    /// Takes back the last byte if it is this one.
    #[inline(always)]
    pub fn pop_if(&mut self, byte: u8) {
        self.length -= usize::from(self.as_slice().last() == Some(&byte));
    }

    /// For a piece whose length is a constant.
    #[inline(always)]
    pub fn push_fixed(&mut self, piece: &[u8]) {
        self.room(piece.len()).copy_from_slice(piece);
        self.length += piece.len();
    }

    #[inline(always)]
    pub fn push(&mut self, piece: &[u8]) {
        if piece.len() > SHORT {
            return self.push_long(piece);
        }
        copy_short(piece, self.room(SHORT));
        self.length += piece.len();
    }

    #[inline(always)]
    pub fn push_quoted(&mut self, piece: &[u8]) {
        if piece.len() > SHORT {
            return self.push_long_quoted(piece);
        }
        let room = self.room(SHORT + 2);
        room[0] = b'"';
        copy_short(piece, &mut room[1..=SHORT]);
        room[piece.len() + 1] = b'"';
        self.length += piece.len() + 2;
    }

    #[inline(never)]
    fn push_long(&mut self, piece: &[u8]) {
        self.push_fixed(piece);
    }

    #[inline(never)]
    fn push_long_quoted(&mut self, piece: &[u8]) {
        [b"\"", piece, b"\""].into_iter().for_each(|piece| self.push_fixed(piece));
    }

    #[inline(always)]
    fn room(&mut self, size: usize) -> &mut [u8] {
        if self.bytes.len() - self.length < size {
            self.grow(size);
        }
        &mut self.bytes[self.length..][..size]
    }

    #[cold]
    fn grow(&mut self, size: usize) {
        self.bytes.resize(self.length + size + GROWTH, 0);
    }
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
                buffer.push_quoted(piece);
            });
            assert_eq!(out, [b"before", piece, b"\"", piece, b"\""].concat());
        }
    }
}
