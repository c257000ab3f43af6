//! Text as editors save it.

const NO_BREAK_SPACE_IN_LATIN_1: u8 = 0xa0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf16Le,
    Utf16Be,
}

impl Encoding {
    /// The encoding of text that starts with `bytes`, and the length of its byte-order mark.
    pub fn detect(bytes: &[u8]) -> (Encoding, usize) {
        match bytes {
            [0xef, 0xbb, 0xbf, ..] => (Encoding::Utf8, 3),
            [0xff, 0xfe, ..] => (Encoding::Utf16Le, 2),
            [0xfe, 0xff, ..] => (Encoding::Utf16Be, 2),
            _ => (Encoding::Utf8, 0),
        }
    }
}

pub struct Decoded {
    /// Every line ends in a line feed alone.
    pub text: String,
    /// Whether U+FFFD stands for bytes that were not text. They are harmless in a comment.
    pub lossy: bool,
}

pub fn decode(bytes: &[u8]) -> Decoded {
    let (encoding, mark) = Encoding::detect(bytes);
    let mut decoded = match encoding {
        Encoding::Utf8 => utf8(&bytes[mark..]),
        Encoding::Utf16Le => utf16(&bytes[mark..], u16::from_le_bytes),
        Encoding::Utf16Be => utf16(&bytes[mark..], u16::from_be_bytes),
    };
    if decoded.text.contains('\r') {
        let text = decoded.text.replace("\r\n", "\n").replace("\r\u{85}", "\n");
        decoded.text = text.replace('\r', "\n");
    }
    decoded
}

fn utf8(bytes: &[u8]) -> Decoded {
    let (mut text, mut lossy) = (String::with_capacity(bytes.len()), false);
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        match chunk.invalid() {
            [] => {}
            [NO_BREAK_SPACE_IN_LATIN_1] => text.push('\u{a0}'),
            _ => {
                text.push(char::REPLACEMENT_CHARACTER);
                lossy = true;
            }
        }
    }
    Decoded { text, lossy }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Decoded {
    let (pairs, odd_byte) = bytes.as_chunks();
    let mut lossy = false;
    let text = char::decode_utf16(pairs.iter().copied().map(unit))
        .map(Result::ok)
        .chain(odd_byte.iter().map(|_| None))
        .inspect(|character| lossy |= character.is_none())
        .map(|character| character.unwrap_or(char::REPLACEMENT_CHARACTER))
        .collect();
    Decoded { text, lossy }
}
