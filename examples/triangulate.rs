//! Triangulates a grid in map coordinates, where every square is a tie, and then edits and queries the result.

use std::error::Error;

use delone::delaunay::{Location, Status, Triangulation};
use delone::geom::Points;

fn main() -> Result<(), Box<dyn Error>> {
    let at = |east: f64, north: f64| [431_000.0 + east, 5_712_000.0 + north];
    let posts = (0..10_000).map(|i| at(0.1 * f64::from(i % 100), 0.1 * f64::from(i / 100)));
    let mut survey = Triangulation::new(&Points::from_rows(posts)?)?;
    let (vertices, hull) = (survey.vertices().count(), survey.convex_hull().len());
    println!("{vertices} vertices, {} triangles, {hull} edges on the hull", survey.simplex_count());

    let probe = at(5.03, 5.01);
    if let Location::Inside { face, .. } = survey.locate(&probe)? {
        println!("{probe:?} lies in the triangle {face:?}");
    }
    if let Some(site) = survey.nearest_site(&probe)? {
        println!("its nearest site is {site}, with the neighbours {:?}", survey.neighbours(site));
    }

    // A weight is a squared radius: this site hides those well within a metre of it.
    let hidden = |survey: &Triangulation| (0..10_000).filter(|&site| survey.status(site) == Status::Hidden).count();
    let mast = survey.insert(&probe, 1.0)?;
    println!("a site of weight 1 hides {} others", hidden(&survey));
    survey.set_weight(mast, 0.25)?;
    println!("with weight 0.25 it hides {}", hidden(&survey));
    survey.remove(mast)?;
    println!("without it {} are hidden, and there are {} triangles", hidden(&survey), survey.simplex_count());

    survey.validate()?;
    Ok(())
}
