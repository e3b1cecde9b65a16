//! From the bytes of a file to its text.

use std::borrow::Cow;
use std::io::{self, Read};

use encoding_rs::{Encoding, ISO_2022_JP, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::document::excerpt;

const GZIP: &[u8] = b"\x1f\x8b";
const OPENFST: &[u8] = b"\xd6\xfd\xb2\x7e";

/// How some files that are not text begin, and what to tell whoever has one.
const BINARIES: [(&[u8], &str); 7] = [
    (GZIP, "gzip is unpacked only once, and only with the feature `toolbox`"),
    (OPENFST, "OpenFst's binary format is not supported; `fstprint` makes text of it"),
    (b"PK\x03\x04", "this is a zip archive or a workbook; unpack it, or save it as text"),
    (b"\xd0\xcf\x11\xe0", "this is an Office document; save it as text"),
    (b"\xfd7zXZ", "xz is not supported; unpack the file, or pack it with gzip"),
    (b"\x28\xb5\x2f\xfd", "Zstandard is not supported; unpack the file, or pack it with gzip"),
    (b"BZh91AY&SY", "bzip2 is not supported; unpack the file, or pack it with gzip"),
];

/// The bytes of an input, unpacked if they are gzip. `None` if there are more than `most`, either way.
pub(super) fn bytes(input: impl Read, most: u64) -> io::Result<Option<Vec<u8>>> {
    match read_at_most(input, most)? {
        #[cfg(feature = "toolbox")]
        Some(packed) if packed.starts_with(GZIP) => read_at_most(flate2::read::MultiGzDecoder::new(&packed[..]), most)
            .map_err(|cause| io::Error::new(cause.kind(), format!("the gzip data is damaged or cut short: {cause}"))),
        plain => Ok(plain),
    }
}

/// Unlike `read_to_end`, this never reserves more than `most` bytes.
fn read_at_most(mut input: impl Read, most: u64) -> io::Result<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    let mut piece = vec![0; 1 << 16];
    let most = usize::try_from(most).unwrap_or(usize::MAX);
    loop {
        let length = match input.read(&mut piece) {
            Ok(0) => return Ok(Some(bytes)),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            outcome => outcome?,
        };
        let room = most - bytes.len();
        if length > room {
            return Ok(None);
        } else if length > bytes.capacity() - bytes.len() {
            bytes.try_reserve_exact(bytes.len().clamp(length, room))?;
        }
        bytes.extend_from_slice(&piece[..length]);
    }
}

/// The text, and whether it may be in another code page than it was read in. `label` names the
/// encoding of a file that has no byte-order mark and is not UTF-8.
#[cfg_attr(on_demand, inline)]
pub(super) fn text<'b>(bytes: &'b [u8], label: Option<&str>) -> Result<(Cow<'b, str>, bool), String> {
    if let Some((_, cause)) = BINARIES.iter().find(|(magic, _)| bytes.starts_with(magic)) {
        return Err((*cause).to_owned());
    } else if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err("UTF-32 is not supported; save the file as UTF-8".to_owned());
    }
    let (marked, length) = Encoding::for_bom(bytes).unzip();
    let bytes = &bytes[length.unwrap_or(0)..];
    let named = || label.or_else(|| declared(bytes)).map_or(Ok(UTF_8), |label| code_page(label, bytes));
    let encoding = marked.or_else(|| unmarked_utf16(bytes)).map_or_else(named, Ok)?;
    let text = if encoding == UTF_8 {
        western(bytes)
    } else {
        let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
        text.ok_or_else(|| format!("the file seems to be in {}, but has bytes that are not", encoding.name()))?
    };
    let is_doubtful = encoding == UTF_8 && matches!(text, Cow::Owned(_)) && looks_foreign(bytes);
    if text.contains('\0') { Err(not_text(bytes).to_owned()) } else { Ok((text, is_doubtful)) }
}

fn not_text(bytes: &[u8]) -> &'static str {
    // The key of the first entry is followed by a space and Kaldi's mark, or by OpenFst's.
    let first_entry = bytes.iter().position(|&byte| byte == b' ').map_or(&[][..], |space| &bytes[space + 1..]);
    if bytes.starts_with(b"HFST\0") {
        "HFST's binary format is not supported; `hfst-fst2txt` makes text of it"
    } else if first_entry.starts_with(b"\0B") || first_entry.starts_with(OPENFST) {
        "Kaldi's binary archives are not supported; `lattice-copy ark:FILE ark,t:-` makes text of one"
    } else {
        "this is not text: it has a zero byte"
    }
}

/// In UTF-16, spaces and line ends put zero bytes on one side of the pairs.
#[cfg_attr(on_demand, inline)]
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = || bytes.chunks_exact(2).take(1024);
    let [first, second] = [0, 1].map(|side| pairs().filter(|pair| pair[side] == 0).count());
    let is_clear =
        |more: usize, fewer: usize| more > 4 * fewer && more * 8 >= pairs().len() && bytes.len().is_multiple_of(2);
    if is_clear(second, first) {
        Some(UTF_16LE)
    } else if is_clear(first, second) {
        Some(UTF_16BE)
    } else {
        None
    }
}

/// The encoding that a JSGF header names, as in `#JSGF V1.0 ISO8859-5;`.
#[cfg_attr(on_demand, inline)]
fn declared(bytes: &[u8]) -> Option<&str> {
    let header = bytes.strip_prefix(b"#JSGF")?.split(|byte| b";\r\n".contains(byte)).next()?;
    str::from_utf8(header).ok()?.split_whitespace().nth(1)
}

#[cfg_attr(on_demand, inline)]
fn code_page(label: &str, bytes: &[u8]) -> Result<&'static Encoding, String> {
    // Java spells some names in its own way.
    let respelt = label.to_lowercase().replace('_', "-").replace("ms932", "sjis");
    let named = [label, if respelt == "jis" { ISO_2022_JP.name() } else { &respelt }];
    match named.iter().find_map(|label| Encoding::for_label_no_replacement(label.as_bytes())) {
        Some(encoding) if encoding == ISO_2022_JP && bytes.is_ascii() => Ok(encoding),
        // An editor that saves a file as UTF-8 leaves its header as it was.
        _ if str::from_utf8(bytes).is_ok() => Ok(UTF_8),
        Some(encoding) => Ok(if encoding.is_ascii_compatible() { encoding } else { UTF_8 }),
        None => Err(format!("the encoding {} is not supported; save the file as UTF-8", excerpt(label))),
    }
}

/// Each line that is not UTF-8 is taken for Windows-1252, which has all of Latin-1's letters. So one
/// stray byte in a comment does not garble the other lines.
#[cfg_attr(on_demand, inline)]
fn western(bytes: &[u8]) -> Cow<'_, str> {
    let line = |line| str::from_utf8(line).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(line).0, Cow::from);
    let by_lines = |_| bytes.split_inclusive(|byte| b"\r\n".contains(byte)).map(line).collect::<String>().into();
    str::from_utf8(bytes).map_or_else(by_lines, Cow::from)
}

/// Western languages have a few letters beyond ASCII in a word. Other scripts have whole words of them.
fn looks_foreign(bytes: &[u8]) -> bool {
    const LONGEST_WESTERN_RUN: usize = 3;
    bytes.split(u8::is_ascii).any(|run| run.len() > LONGEST_WESTERN_RUN && str::from_utf8(run).is_err())
}
