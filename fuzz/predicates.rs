//! Orientation and the power test, against big integers.
#![no_main]

mod big;

use delone_predicates::{Site, orientation, power_test};

/// Two bytes make a small integer at one of a few scales, perhaps moved by a unit in the last place.
fn number(&[digits, style]: &[u8; 2]) -> f64 {
    let scale = [1.0, 1.0, 0.1, 1e-9, 1e40, 1e-160, 1e300, 5e-324][usize::from(style % 8)];
    let value = f64::from(digits as i8 >> (style / 8 % 8)) * scale;
    [value, value, value.next_up(), value + 1e6][usize::from(style / 64)]
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [choice, rest @ ..] = bytes else { return };
    let (k, numbers) = (usize::from(choice % 5) + 1, Vec::from_iter(rest.as_chunks().0.iter().map(number)));
    let Some(numbers) = numbers.get(..(k + 2) * (k + 1)) else { return };
    let points: Vec<Vec<f64>> = numbers.chunks(k + 1).map(|row| row[..k].to_vec()).collect();
    let weights = numbers.chunks(k + 1).map(|row| if *choice < 128 { 0.0 } else { row[k] });

    let expected = big::determinant(points[..=k].iter().map(|point| big::homogeneous(point, k)).collect());
    assert_eq!(orientation(&Vec::from_iter(points[..=k].iter().map(Vec::as_slice))), expected);
    let (sites, heights): (Vec<_>, _) = points
        .iter()
        .zip(weights)
        .map(|(point, weight)| (Site::new(point, weight), big::height(point, weight)))
        .unzip();
    assert_eq!(power_test(&sites[..=k], sites[k + 1]), big::lifted_sign(&points, heights));
});
