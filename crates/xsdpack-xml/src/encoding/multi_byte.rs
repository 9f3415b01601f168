//! The encodings of Chinese, Japanese and Korean.
//!
//! Browsers read Shift_JIS as Windows-31J, GB2312 as GB18030, EUC-KR as windows-949 and Big5 as
//! Big5-HKSCS. Those have more characters, and give a few codes another character.

use encoding_rs::{BIG5, EUC_JP, EUC_KR, Encoding, GB18030, GBK, ISO_2022_JP, SHIFT_JIS};

/// What a browser reads, and what the standard has for the same code.
type Difference = (char, char);

const JIS_X_0208: &[Difference] = &[
    ('\u{FF5E}', '\u{301C}'), // wave dash
    ('\u{2225}', '\u{2016}'), // double vertical line
    ('\u{FF0D}', '\u{2212}'), // minus sign
    ('\u{FFE0}', '\u{A2}'),   // cent sign
    ('\u{FFE1}', '\u{A3}'),   // pound sign
    ('\u{FFE2}', '\u{AC}'),   // not sign
];

const GB_2312: &[Difference] = &[
    ('\u{B7}', '\u{30FB}'),   // middle dot
    ('\u{2014}', '\u{2015}'), // horizontal bar
];

#[derive(Clone, Copy, Debug)]
pub enum MultiByte {
    ShiftJis,
    EucJp,
    Iso2022Jp,
    Gb2312,
    Gbk,
    EucKr,
    Big5,
    /// One that browsers read as it is defined, with its name.
    Unchanged(&'static Encoding, &'static str),
}

impl MultiByte {
    /// `label` is in lower case.
    pub fn for_label(label: &str) -> Option<Self> {
        match label {
            "windows-31j" | "cswindows31j" | "ms932" | "cp932" => {
                return Some(Self::Unchanged(SHIFT_JIS, "Windows-31J"));
            }
            "windows-949" | "ms949" | "cp949" | "ks_c_5601-1987" => {
                return Some(Self::Unchanged(EUC_KR, "windows-949"));
            }
            "big5-hkscs" => return Some(Self::Unchanged(BIG5, "Big5-HKSCS")),
            "gbk" | "x-gbk" | "cp936" | "ms936" | "windows-936" => return Some(Self::Gbk),
            "euc-cn" => return Some(Self::Gb2312),
            _ => {}
        }

        let standards = [
            (SHIFT_JIS, Self::ShiftJis),
            (EUC_JP, Self::EucJp),
            (ISO_2022_JP, Self::Iso2022Jp),
            (GBK, Self::Gb2312),
            (EUC_KR, Self::EucKr),
            (BIG5, Self::Big5),
            (GB18030, Self::Unchanged(GB18030, "GB18030")),
        ];
        let encoding = Encoding::for_label(label.as_bytes())?;
        let (_, standard) = standards
            .into_iter()
            .find(|(read_as, _)| *read_as == encoding)?;
        Some(standard)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Gb2312 => "GB2312",
            Self::Unchanged(_, name) => name,
            _ => self.in_browsers().name(),
        }
    }

    fn in_browsers(self) -> &'static Encoding {
        match self {
            Self::ShiftJis => SHIFT_JIS,
            Self::EucJp => EUC_JP,
            Self::Iso2022Jp => ISO_2022_JP,
            Self::Gb2312 | Self::Gbk => GBK,
            Self::EucKr => EUC_KR,
            Self::Big5 => BIG5,
            Self::Unchanged(encoding, _) => encoding,
        }
    }

    fn differences(self) -> &'static [Difference] {
        match self {
            Self::ShiftJis | Self::EucJp | Self::Iso2022Jp => JIS_X_0208,
            Self::Gb2312 => GB_2312,
            _ => &[],
        }
    }

    /// The length of the code that `bytes` start with, unless it lies outside the standard's rows.
    fn code_length(self, bytes: &[u8]) -> Option<usize> {
        match (self, bytes) {
            (_, [0..=0x7F, ..]) | (Self::Iso2022Jp | Self::Unchanged(..), _) => Some(1),
            (Self::ShiftJis, [0xA1..=0xDF, ..]) => Some(1),
            (Self::ShiftJis, [0x81..=0x84 | 0x88..=0x9F | 0xE0..=0xEA, _, ..]) => Some(2),
            (Self::EucJp, [0x8E | 0xA1..=0xA8 | 0xB0..=0xF4, _, ..]) => Some(2),
            (Self::EucJp, [0x8F, _, _, ..]) => Some(3),
            (Self::Gb2312, [0xA1..=0xA9 | 0xB0..=0xF7, 0xA1..=0xFE, ..]) => Some(2),
            (Self::Gbk, [0x80, ..]) => Some(1),
            (Self::Gbk, [0x81..=0xFE, 0x40..=0xFE, ..]) => Some(2),
            (Self::EucKr, [0xA1..=0xFE, 0xA1..=0xFE, ..]) => Some(2),
            (Self::Big5, [0xA1..=0xF9, _, ..]) => Some(2),
            _ => None,
        }
    }

    /// How many of the first `bytes` lie within the standard's rows.
    fn standard_length(self, bytes: &[u8]) -> usize {
        let mut at = 0;
        while at < bytes.len()
            && let Some(length) = self.code_length(&bytes[at..])
        {
            at += length;
        }
        at
    }

    fn decode_as_in_browsers(self, bytes: &[u8]) -> Option<String> {
        let encoding = self.in_browsers();
        let text = encoding.decode_without_bom_handling_and_without_replacement(bytes)?;
        Some(text.into_owned())
    }

    pub fn decode(self, bytes: &[u8]) -> Option<String> {
        if self.standard_length(bytes) < bytes.len() {
            return None;
        }
        let text = self.decode_as_in_browsers(bytes)?;
        Some(text.chars().map(|c| self.as_standard(c)).collect())
    }

    fn as_standard(self, c: char) -> char {
        let difference = self.differences().iter().find(|(read, _)| *read == c);
        difference.map_or(c, |&(_, standard)| standard)
    }

    /// With U+FFFD at the first code that `decode` refuses.
    pub fn decode_lossy(self, bytes: &[u8]) -> String {
        let (standard, rest) = bytes.split_at(self.standard_length(bytes));
        let lossy = |bytes| self.in_browsers().decode_without_bom_handling(bytes).0;

        let mut text = lossy(standard).into_owned();
        if !rest.is_empty() {
            text.push(char::REPLACEMENT_CHARACTER);
            text.extend(lossy(rest).chars().skip(1));
        }
        text
    }

    /// The vendor's extension of this standard, with its name.
    pub fn superset(self) -> Option<(&'static str, &'static Encoding)> {
        let name = match self {
            Self::ShiftJis => "Windows-31J",
            Self::Gb2312 | Self::Gbk => "GB18030",
            Self::EucKr => "windows-949",
            Self::Big5 => "Big5-HKSCS",
            _ => return None,
        };
        Some((name, self.in_browsers()))
    }

    /// How many of the first `bytes` can be decoded on their own.
    pub fn separable_length(self, bytes: &[u8]) -> usize {
        if matches!(self, Self::Iso2022Jp) {
            return separable_length_of_iso_2022(bytes);
        }

        // A digit or a letter may be the second byte of a code, but a space or a `<` may not.
        let is_whole_code = |&byte: &u8| byte < b'@' && !byte.is_ascii_digit();
        bytes.iter().rposition(is_whole_code).map_or(0, |at| at + 1)
    }

    /// A character that would not be read back as itself becomes a character reference.
    pub fn encode(self, text: &str) -> Vec<u8> {
        let mut encodable = String::with_capacity(text.len());
        for c in text.chars() {
            let difference = self
                .differences()
                .iter()
                .find(|(_, standard)| *standard == c);
            let for_encoder = difference.map_or(c, |&(read, _)| read).to_string();

            let bytes = self.in_browsers().encode(&for_encoder).0;
            if self.decode(&bytes) == Some(c.to_string()) {
                encodable.push_str(&for_encoder);
            } else {
                encodable.push_str(&format!("&#{};", u32::from(c)));
            }
        }

        // ISO-2022-JP has a state, so the text is encoded in one piece.
        self.in_browsers().encode(&encodable).0.into_owned()
    }

    /// Where each of the consecutive `pieces` of text ends in `bytes`. Some characters have two
    /// codes, so the bytes are walked rather than made again.
    pub fn ends_of(self, pieces: &[&str], bytes: &[u8]) -> Vec<usize> {
        let mut decoder = self.in_browsers().new_decoder_without_bom_handling();
        let mut decoded = String::with_capacity(32);
        let (mut wanted, mut read, mut at) = (0, 0, 0);

        let mut ends = Vec::new();
        for piece in pieces {
            wanted += piece.chars().count();
            while read < wanted && at < bytes.len() {
                decoded.clear();
                let _ = decoder.decode_to_string(&bytes[at..=at], &mut decoded, false);
                read += decoded.chars().count();
                at += 1;
            }
            ends.push(at);
        }
        ends
    }
}

/// In ISO-2022-JP, an escape sequence of three bytes says how to read those up to the next one.
/// Decoding can start at such a sequence, or anywhere in a run of ASCII.
fn separable_length_of_iso_2022(bytes: &[u8]) -> usize {
    const ESCAPE: u8 = 0x1B;

    let Some(mut at) = memchr::memrchr(ESCAPE, bytes) else {
        return bytes.len();
    };
    if let [ESCAPE, b'(', b'B', _, ..] = bytes[at..] {
        return bytes.len();
    }

    // Two sequences in a row are an error, which shows only if they stay together.
    while at >= 3 && bytes[at - 3] == ESCAPE {
        at -= 3;
    }
    at
}
