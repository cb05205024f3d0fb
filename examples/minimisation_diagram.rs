//! Draws a minimisation diagram as SVG: each site has its own ellipse, and each pixel takes the nearest site's colour.

use std::error::Error;
use std::fmt::Write;

use delone::ann::{Distance, Method, Options};
use delone::geom::Points;

const SITES: u32 = 60;
const PIXELS: usize = 600;

/// The long semi-axis of each ellipse, where the short one is 1.
const STRETCH: f64 = 2.0;

fn main() -> Result<(), Box<dyn Error>> {
    let spread = |site: u32, prime: f64| (f64::from(site + 1) * prime.sqrt()).fract();
    let sites = Points::from_rows((0..SITES).map(|site| [2.0, 3.0].map(|prime| PIXELS as f64 * spread(site, prime))))?;
    let degrees = |site: u32| 180.0 * spread(site, 7.0);
    let matrices = Points::from_rows((0..SITES).map(|site| {
        let ((sin, cos), cut) = (degrees(site).to_radians().sin_cos(), 1.0 - STRETCH.powi(-2));
        [1.0 - cut * cos * cos, -cut * sin * cos, -cut * sin * cos, 1.0 - cut * sin * sin]
    }))?;

    let options = Options::default().with_method(Method::Avd).with_eps(0.001);
    let index = options.run(&sites, &Distance::mahalanobis(&matrices)?)?;
    let pixels = Points::from_rows((0..PIXELS * PIXELS).map(|at| [at % PIXELS, at / PIXELS].map(|x| x as f64 + 0.5)))?;
    let answers = index.nearest_batch(&pixels)?;

    let mut regions = vec![String::new(); sites.len()];
    for (y, line) in answers.chunks(PIXELS).enumerate() {
        let mut x = 0;
        for run in line.chunk_by(|a, b| a.row == b.row) {
            write!(regions[run[0].row as usize], "M{x} {y}h{0}v1h-{0}z", run.len())?;
            x += run.len();
        }
    }
    let mut svg = format!("<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {PIXELS} {PIXELS}'>\n");
    for (site, region) in (0..).zip(&regions) {
        let (hue, lightness) = (360.0 * spread(site, 11.0), 55.0 + 30.0 * spread(site, 13.0));
        writeln!(svg, "<path d='{region}' fill='hsl({hue:.0},55%,{lightness:.0}%)' shape-rendering='crispEdges'/>")?;
    }
    for (site, at) in (0..).zip(&sites) {
        let place = format!("translate({:.1} {:.1}) rotate({:.1}) scale(4)", at[0], at[1], degrees(site));
        writeln!(svg, "<ellipse rx='{STRETCH}' ry='1' transform='{place}'/>")?;
    }
    let path = std::env::temp_dir().join("minimisation_diagram.svg");
    std::fs::write(&path, svg + "</svg>\n")?;

    let cells = index.report().cells.unwrap_or_default();
    let leaves = cells.single_leaves + cells.list_leaves + cells.envelope_leaves;
    println!("{} pixels from {leaves} leaves, written to {}", pixels.len(), path.display());
    Ok(())
}
