//! Finds the next special byte, eight bytes at a time.

const LOW_BITS: u64 = u64::from_le_bytes([0x01; 8]);
const HIGH_BITS: u64 = u64::from_le_bytes([0x80; 8]);

/// The offset of the first of the `wanted` bytes. Faster than `memchr` if one is near.
#[inline]
pub fn find_any<const N: usize>(bytes: &[u8], wanted: [u8; N]) -> Option<usize> {
    find_any_or_below(bytes, wanted, 0)
}

/// The same, which also finds a tab or a line end.
#[inline]
pub fn find_any_or_control<const N: usize>(bytes: &[u8], wanted: [u8; N]) -> Option<usize> {
    find_any_or_below(bytes, wanted, b' ')
}

#[inline]
fn find_any_or_below<const N: usize>(bytes: &[u8], wanted: [u8; N], bound: u8) -> Option<usize> {
    let (words, tail) = bytes.as_chunks::<8>();
    for (index, word) in words.iter().enumerate() {
        let word = u64::from_le_bytes(*word);
        let mut matches = bytes_below(word, bound);
        for byte in wanted {
            matches |= bytes_below(word ^ (LOW_BITS * u64::from(byte)), 1);
        }
        if matches != 0 {
            return Some(8 * index + matches.trailing_zeros() as usize / 8);
        }
    }

    let in_tail = tail
        .iter()
        .position(|byte| *byte < bound || wanted.contains(byte))?;
    Some(8 * words.len() + in_tail)
}

/// Sets the high bit of the lowest byte that is less than `bound`, and perhaps of higher ones. That
/// byte is the first to borrow when `bound` is subtracted from each.
#[inline]
fn bytes_below(word: u64, bound: u8) -> u64 {
    word.wrapping_sub(LOW_BITS * u64::from(bound)) & !word & HIGH_BITS
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{fuzz_cases, seeded};
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(fuzz_cases(5_000)))]

        #[test]
        fn the_first_wanted_byte_is_found(
            bytes in prop::collection::vec(prop::sample::select(b"<=;& \t\0\x01\x80\xBC\xFF".to_vec()), 0..30),
        ) {
            prop_assert_eq!(find_any(&bytes, *b"<&"), memchr::memchr2(b'<', b'&', &bytes));

            let first = bytes.iter().position(|&byte| byte == b'<' || byte < b' ');
            prop_assert_eq!(find_any_or_control(&bytes, *b"<"), first);
        }
    }
}
