//! The row that most long traces consist of, read in one pass: `12.345678 1500`.

use crate::stamp::Stamp;

/// The time in units of 10^`unit` seconds and the size, if the row is just those two, in digits
/// around one separator. Any other row is left to the general reader.
#[inline]
pub(super) fn parse(row: &str, separator: u8, unit: i32) -> Option<(Stamp, u32)> {
    let (whole, length, rest) = digits(row.as_bytes(), 0);
    let (time, decimals, rest) = match rest {
        [b'.', rest @ ..] => digits(rest, whole),
        _ => (whole, 0, rest),
    };
    let (size, size_length, rest) = digits(rest.strip_prefix(&[separator])?, 0);
    // Numbers with more digits than these may have overflowed.
    let is_plain =
        length > 0 && length + decimals <= 19 && size_length <= 9 && size > 0 && rest.is_empty();
    Some((
        Stamp::from_digits(time, unit - decimals as i32).filter(|_| is_plain)?,
        size as u32,
    ))
}

/// Appends the leading digits to `value`, and returns it with their number and what follows.
#[inline]
fn digits(bytes: &[u8], mut value: u64) -> (u64, usize, &[u8]) {
    let mut length = 0;
    while let Some(byte @ b'0'..=b'9') = bytes.get(length) {
        value = value.wrapping_mul(10).wrapping_add(u64::from(byte - b'0'));
        length += 1;
    }
    (value, length, &bytes[length..])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_the_general_reader_or_declines() {
        for (time, unit) in [
            ("0", 0),
            ("12.5", -3),
            ("7.", 0),
            ("1700000000.123456789", 0),
            ("0.0000000001", 0),
        ] {
            assert_eq!(
                parse(&format!("{time},64"), b',', unit),
                Stamp::parse(time, unit).map(|stamp| (stamp, 64))
            );
        }
        for row in [
            "",
            ",1",
            "1,",
            "1,0",
            "1,2,3",
            "1.2.3,4",
            "1,2.5",
            "-1,2",
            "1 2",
            "1,4294967297",
            "18446744073709551617,1",
        ] {
            assert_eq!(parse(row, b',', 0), None, "{row}");
        }
    }
}
