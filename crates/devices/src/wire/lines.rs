//! Lines of numbers, as an Arduino, a spreadsheet or Pure Data prints them.

use super::{MAX_PACKET_BYTES, MAX_VALUES};

/// Arduino's `parseFloat` gathers all the digits of a number in a 32-bit integer, and reads no
/// exponent.
const SHORT_DIGITS: i32 = 9;
/// It then scales them by a 32-bit float, which holds no smaller power of ten.
const SHORT_DECIMALS: i32 = 37;

pub(crate) fn is_end(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

pub(crate) fn encode(values: &[f64]) -> Vec<u8> {
    line(values.iter().map(f64::to_string))
}

pub(super) fn encode_short(values: &[f64]) -> Vec<u8> {
    line(values.iter().copied().map(shortened))
}

fn line(words: impl Iterator<Item = String>) -> Vec<u8> {
    (words.collect::<Vec<_>>().join(" ") + "\n").into_bytes()
}

/// A plain decimal, without the decimals that a board has no room for.
fn shortened(value: f64) -> String {
    let scientific = format!("{value:e}");
    let exponent = scientific.split_once('e').and_then(|(_, power)| power.parse().ok());
    let decimals = (SHORT_DIGITS - 1 - exponent.unwrap_or(0)).clamp(0, SHORT_DECIMALS) as usize;
    let rounded = format!("{value:.decimals$}").parse().unwrap_or(value);
    // Adding zero takes the sign off a negative zero.
    (rounded + 0.0).to_string()
}

/// The numbers on a line, without their labels and units; `None` when there is none.
pub(crate) fn decode(line: &[u8]) -> Option<Vec<f64>> {
    if line.len() > MAX_PACKET_BYTES {
        return None;
    }
    // Numbers are ASCII in every encoding. Zeros are the other half of UTF-16.
    let plain = |&byte: &u8| if byte.is_ascii() { char::from(byte) } else { ' ' };
    let mut text: String = line.iter().filter(|&&byte| byte != 0).map(plain).collect();
    if text.trim_start().starts_with('#') {
        return None;
    }
    if has_decimal_commas(&text) {
        text = text.replace(',', ".");
    }
    let words = text.split(|c: char| !(c.is_ascii_alphanumeric() || "+-._".contains(c)));
    let values: Vec<f64> = words.filter_map(number).take(MAX_VALUES).collect();
    (!values.is_empty()).then_some(values)
}

/// `1,5;2,25` is two numbers, while `1,5;` and `1,2,3;4` are lists.
fn has_decimal_commas(text: &str) -> bool {
    let text = text.trim().trim_end_matches(';');
    let mut fields = text.split([';', '\t']);
    text.contains([';', '\t']) && !text.contains('.') && fields.all(|f| f.matches(',').count() < 2)
}

fn number(word: &str) -> Option<f64> {
    // A failed reading keeps its place, so that the numbers after it keep theirs.
    if ["nan", "inf", "-inf", "ovf"].iter().any(|failed| word.eq_ignore_ascii_case(failed)) {
        return Some(0.0);
    }
    let value: f64 = word.trim_end_matches(|c: char| c.is_ascii_alphabetic()).parse().ok()?;
    Some(if value.is_finite() { value } else { 0.0 })
}

#[cfg(test)]
mod tests {
    use super::{decode, encode_short, shortened};

    #[test]
    fn short_numbers_keep_nine_digits_and_whole_ones_stay_exact() {
        let values = [1.0 / 3.0, 0.1 + 0.2, -2e-7 / 3.0, -1e-300, 99.999_999_999, 2_147_483_646.7];
        let expected = "0.333333333 0.3 -0.0000000666666667 0 100 2147483647\n";
        assert_eq!(String::from_utf8(encode_short(&values)).unwrap(), expected);
        assert_eq!(shortened(1e12 + 1.0), "1000000000001");
    }

    #[test]
    fn the_digits_of_a_short_number_fit_in_32_bits_at_every_scale() {
        for power in -30..=8 {
            let value = -std::f64::consts::PI.powi(2) * 10f64.powi(power);
            let text = shortened(value);
            let digits: i32 = text.replace('.', "").parse().expect(&text);
            let decimals = text.split_once('.').map_or(0, |(_, decimals)| decimals.len());
            let read = f64::from(digits) / 10f64.powi(decimals as i32);
            assert!((read / value - 1.0).abs() < 1e-7, "{text}");
        }
    }

    #[test]
    fn labels_units_and_separators_do_not_matter() {
        for line in [
            "512 -1.5",
            "512,-1.5",
            "512\t-1.5",
            "512;-1,5",
            "512 -1.5;",
            "A0:512,temp_2:-1.5",
            "x = 512mm, y = -1.5°C",
            "\u{feff}[5.12e2, -1.50]",
            "\"512\",\"-1.5\"",
            "5\x001\x002\0 \0-\x001\0.\x005\0",
        ] {
            assert_eq!(decode(line.as_bytes()), Some(vec![512.0, -1.5]), "{line}");
        }
        assert_eq!(decode(b"nan,3"), Some(vec![0.0, 3.0]));
        assert_eq!(decode(b"Sensor ready"), None);
        assert_eq!(decode(b"# take 2"), None);
    }
}
