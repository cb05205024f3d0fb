//! Numbers in ten columns, with as many digits as fit.
//!
//! Invariant: there is always a decimal point, without which Fortran would place one by the format.

const WIDTH: i32 = 10;

/// Appends a finite number, rounded. A positive one keeps at least six digits from 1e-9 to 1e10, and five to 1e±99.
pub(super) fn push_field(line: &mut Vec<u8>, value: f64) {
    if value == 0.0 {
        return line.extend_from_slice(b"       0.0");
    }
    // The columns that the sign and the point leave.
    let room = WIDTH - 1 - i32::from(value < 0.0);
    let mut exponent = value.abs().log10().floor() as i32;
    loop {
        let suffix = 2 + i32::from(exponent < 0) + exponent.unsigned_abs().max(1).ilog10() as i32;
        // Without an exponent, zeros after the point take columns instead.
        let is_plain = exponent < room && -exponent - 1 <= suffix;
        let digits = if is_plain { room } else { room - suffix };
        let decimals = digits - if is_plain { (exponent + 1).max(0) } else { 1 };
        let shift = if is_plain { decimals } else { decimals - exponent };
        // In two steps, since one power of ten could overflow.
        let mut rest = (value.abs() * 10f64.powi(shift / 2) * 10f64.powi(shift - shift / 2) + 0.5) as u64;
        if rest >= 10u64.pow(digits as u32) {
            exponent += 1;
            continue;
        }
        let (mut field, end) = ([b'-'; WIDTH as usize], (WIDTH - room + digits) as usize);
        for place in 0..=digits {
            field[end - 1 - place as usize] = if place == decimals { b'.' } else { take_digit(&mut rest) };
        }
        if !is_plain {
            let mut rest = u64::from(exponent.unsigned_abs());
            field[end] = b'E';
            field[end + 1 + usize::from(exponent < 0)..]
                .iter_mut()
                .rev()
                .for_each(|byte| *byte = take_digit(&mut rest));
        }
        return line.extend_from_slice(&field);
    }
}

fn take_digit(rest: &mut u64) -> u8 {
    let digit = (*rest % 10) as u8;
    *rest /= 10;
    b'0' + digit
}

#[cfg(test)]
mod tests {
    use super::*;

    fn field(value: f64) -> String {
        let mut line = Vec::new();
        push_field(&mut line, value);
        String::from_utf8(line).unwrap()
    }

    #[test]
    fn every_magnitude_fills_ten_columns_and_reads_back() {
        assert_eq!(
            [1.0 / 3.0, -2e-7 / 3.0, 999_999_999.7, -0.999_999_999].map(field),
            [".333333333", "-6.6667E-8", "1.000000E9", "-1.0000000"]
        );
        for exponent in -307..=307 {
            for mantissa in [1.0, -1.0, 1.000_004_9, 1.234_567_891_2, -9.999_999_999_9, 9.999_999_999_9, 9.999_94] {
                let value = mantissa * 10f64.powi(exponent);
                let lost = i32::from(value < 0.0) + i32::from(exponent.abs() > 9) + i32::from(exponent.abs() > 99);
                let text = field(value);
                let error = (text.parse::<f64>().unwrap() / value - 1.0).abs();
                assert!(
                    text.len() == 10 && text.contains('.') && error <= 5e-6 * 10f64.powi(lost),
                    "{value:e}: {text}"
                );
            }
        }
    }
}
