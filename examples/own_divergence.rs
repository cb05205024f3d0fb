//! Searches under a divergence of one's own: the logistic loss between vectors of probabilities.

use std::error::Error;
use std::ops::RangeInclusive;

use delone::ann::{Distance, Method, Options, ScalarGenerator};
use delone::geom::Points;

/// The negative entropy of a coin that comes up heads with probability x.
struct Coin;

impl ScalarGenerator for Coin {
    fn value(&self, x: f64) -> f64 {
        [x, 1.0 - x].into_iter().filter(|&p| p > 0.0).map(|p| p * p.ln()).sum()
    }

    fn derivative(&self, x: f64) -> f64 {
        (x / (1.0 - x)).ln()
    }

    fn domain(&self) -> RangeInclusive<f64> {
        0.0..=1.0
    }
}

/// Evenly spread probabilities: the fractional parts of multiples of square roots.
fn probabilities(rows: std::ops::Range<u32>) -> Result<Points<'static>, delone::geom::Error> {
    Points::from_rows(rows.map(|row| [2.0, 3.0, 5.0].map(|prime: f64| (f64::from(row) * prime.sqrt()).fract())))
}

fn main() -> Result<(), Box<dyn Error>> {
    const EPS: f64 = 0.05;
    let (sites, queries) = (probabilities(1..20_001)?, probabilities(50_000..51_000)?);
    let distance = Distance::decomposable(Coin);
    let exact = Options::default().with_method(Method::Scan).run(&sites, &distance)?.nearest_batch(&queries)?;

    for method in [Method::Tree, Method::Avd] {
        let index = Options::default().with_method(method).with_eps(EPS).run(&sites, &distance)?;
        let answers = index.nearest_batch(&queries)?;
        let worst = answers.iter().zip(&exact).map(|(found, best)| found.distance / best.distance).fold(1.0, f64::max);
        println!("{method}: the worst of {} answers is {worst:.4} times as far as the best", answers.len());
        assert!(worst <= 1.0 + EPS);
    }
    Ok(())
}
