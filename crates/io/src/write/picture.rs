//! Fits points and complexes to what a picture format can hold, and records each change.

use delone_geom::Points;

use super::{Simplices, Written};
use crate::error::Fault;
use crate::{Cause, Format};

impl Written {
    /// The points with as many coordinates as the format has.
    pub(super) fn fit_points<'a>(&mut self, points: &'a Points<'_>, format: Format) -> Result<Points<'a>, Fault> {
        let (given, held) = (points.dimension(), if format == Format::Svg { 2 } else { 3 });
        if given == held {
            Ok(points.view())
        } else if given < held {
            self.padded_from = Some(given);
            let padded = points.iter().flat_map(|point| point.iter().chain(&[0.0; 2]).take(held));
            Ok(Points::from_vec(padded.copied().collect(), held)?)
        } else if format == Format::Svg {
            Err(Cause::CannotHold { format, what: format!("points with {given} coordinates; use vtu") }.into())
        } else {
            self.projected_from = Some(given);
            Ok(points.principal_coordinates(held)?)
        }
    }

    /// The simplices, or their faces of the highest dimension that the format has.
    pub(super) fn fit_simplices<'a>(
        &mut self,
        simplices: Simplices<'a>,
        format: Format,
    ) -> Result<Simplices<'a>, Cause> {
        let held = match format {
            // A triangle in the plane is drawn as its edges, so nothing is lost.
            Format::Svg => return simplices.up_to(1),
            Format::Vtu => 3,
            _ => 2,
        };
        self.faces_of_dimension = self.faces_of_dimension.or((simplices.dimension() > held).then_some(held));
        simplices.up_to(held)
    }
}
