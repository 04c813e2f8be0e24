//! Text files that are no tables, and the UTF-16 that any text file may be in.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;

use anyhow::{Result, anyhow, bail};
use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_16BE, UTF_16LE};
use flate2::read::MultiGzDecoder;

use super::bytes::{Reading, damaged};
use super::kind::{self, Kind};
use super::{codepage, limits};

pub const BOM: &[u8] = "\u{feff}".as_bytes();

type Stream = Box<dyn Read + Send>;

/// Reads a small file whole, in whatever encoding it was saved. Line ends stay as they are.
pub fn read_text(path: &Path) -> Result<String> {
    let name = path.display().to_string();
    let mut bytes = Vec::new();
    open_text(path)?.read_to_end(&mut bytes).reading(&name)?;
    if matches!(Kind::of(&bytes[..bytes.len().min(kind::HEAD)]), Kind::Zip | Kind::Compound) {
        bail!("{name}: this is a workbook or an archive, not text\nhint: save it as plain text");
    }
    String::from_utf8(bytes).or_else(|error| {
        let bytes = error.as_bytes();
        let guess = codepage::guess(bytes).reading(&name)?;
        codepage::decode(bytes, guess.encoding)
            .map_err(|_| anyhow!("{name}: its encoding is unknown\nhint: save it as UTF-8"))
    })
}

/// Streams a file, or standard input for `-`, with gzip undone, a byte-order mark dropped and
/// UTF-16 turned into UTF-8. Other bytes pass as they are.
pub fn open_text(path: &Path) -> Result<Stream> {
    let name = path.display().to_string();
    let mut stream: Stream = if path == Path::new("-") {
        Box::new(io::stdin())
    } else if path.is_dir() {
        bail!("{name} is a folder\nhint: name a file in it");
    } else {
        Box::new(File::open(path).reading(&name)?)
    };
    let mut head = take_head(&mut stream).reading(&name)?;
    if Kind::of(&head) == Kind::Gzip {
        stream = Box::new(Gunzip::new(Cursor::new(head).chain(stream), &name));
        head = take_head(&mut stream)?;
    }
    if let Some(encoding) = utf16_of(&head, None) {
        return Ok(Box::new(FromUtf16::new(Cursor::new(head).chain(stream), encoding)));
    }
    if head.starts_with(BOM) {
        head.drain(..BOM.len());
    }
    Ok(Box::new(Cursor::new(head).chain(stream)))
}

fn take_head(stream: &mut Stream) -> io::Result<Vec<u8>> {
    let mut head = Vec::new();
    stream.take(kind::HEAD as u64).read_to_end(&mut head)?;
    Ok(head)
}

pub fn is_utf16(encoding: &Encoding) -> bool {
    encoding == UTF_16LE || encoding == UTF_16BE
}

/// Which UTF-16 a file is in, if any: by its mark, by the zero half of its ASCII characters, or
/// else by what the user has stated.
pub fn utf16_of(head: &[u8], stated: Option<&'static Encoding>) -> Option<&'static Encoding> {
    if let Some((marked, _)) = Encoding::for_bom(head) {
        return is_utf16(marked).then_some(marked);
    }
    let (pairs, _) = head.as_chunks::<2>();
    let ascii_in = |half: usize| {
        let is_ascii = |pair: &&[u8; 2]| matches!(pair[half], b'\t'..=b'~') && pair[1 - half] == 0;
        pairs.iter().filter(is_ascii).count()
    };
    let (count, encoding) = match (ascii_in(0), ascii_in(1)) {
        (little, big) if little >= big => (little, UTF_16LE),
        (_, big) => (big, UTF_16BE),
    };
    if count * 4 > pairs.len() && count > 1 {
        return Some(encoding);
    }
    // A line end has a zero half too, so a file with none is one of the others in its folder.
    stated.filter(|stated| is_utf16(stated) && head.contains(&0))
}

/// UTF-16 in, UTF-8 out.
pub struct FromUtf16<R> {
    source: BufReader<R>,
    decoder: Option<Decoder>,
    decoded: Cursor<Vec<u8>>,
}

impl<R: Read> FromUtf16<R> {
    pub fn new(source: R, encoding: &'static Encoding) -> Self {
        Self {
            source: BufReader::with_capacity(64 << 10, source),
            decoder: Some(encoding.new_decoder_with_bom_removal()),
            decoded: Cursor::default(),
        }
    }
}

impl<R: Read> Read for FromUtf16<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.decoded.fill_buf()?.is_empty() {
            let Some(decoder) = &mut self.decoder else { break };
            let input = self.source.fill_buf()?;
            let is_last = input.is_empty();
            let mut output = vec![0; 2 * input.len() + 16];
            let (result, read, written) =
                decoder.decode_to_utf8_without_replacement(input, &mut output, is_last);
            if matches!(result, DecoderResult::Malformed(..)) {
                return Err(io::Error::other(
                    "its UTF-16 text is damaged or cut off\nhint: download or save it again",
                ));
            }
            self.source.consume(read);
            output.truncate(written);
            self.decoded = Cursor::new(output);
            self.decoder.take_if(|_| is_last);
        }
        self.decoded.read(buffer)
    }
}

/// Unpacks gzip of unknown size, within the limit on archives.
struct Gunzip<R> {
    decoder: MultiGzDecoder<Counted<R>>,
    unpacked: u64,
    name: String,
}

impl<R: Read> Gunzip<R> {
    fn new(source: R, name: &str) -> Self {
        let decoder = MultiGzDecoder::new(Counted { source, count: 0 });
        Self { decoder, unpacked: 0, name: name.into() }
    }
}

impl<R: Read> Read for Gunzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = (self.decoder.read(buffer))
            .map_err(|cause| io::Error::other(damaged(&self.name, "gzip file", cause)))?;
        self.unpacked += count as u64;
        if self.unpacked > limits::unpacked_bytes(self.decoder.get_ref().count) {
            return Err(io::Error::other(limits::unpacks_too_far(&self.name)));
        }
        Ok(count)
    }
}

struct Counted<R> {
    source: R,
    count: u64,
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.source.read(buffer).inspect(|count| self.count += *count as u64)
    }
}
