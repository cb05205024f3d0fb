//! Fits points and complexes to what a picture format can hold, and records each change.

use delone_geom::Points;

use super::Simplices;
use crate::error::Fault;
use crate::{Cause, Format, Note};

/// How a file differs from what was given to be written.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Written {
    /// The dimension of the points, if it was too high and they were written along their three principal axes.
    pub projected_from: Option<usize>,
    /// The dimension of the points, if it was too low and they were padded with zeros.
    pub padded_from: Option<usize>,
    /// The dimension of the faces that stand in for simplices which the format cannot hold.
    pub faces_of_dimension: Option<usize>,
    /// The number of cells that were left out because they are empty.
    pub empty_cells: usize,
}

impl Written {
    /// A line for each change, to show to the user.
    pub fn notes(&self) -> Vec<Note> {
        let name = |dimension: usize| if dimension == 3 { "tetrahedra" } else { "triangles" };
        let lines = [
            self.projected_from.map(|d| format!("projected the {d} coordinates on their three principal axes")),
            self.padded_from.map(|_| "padded the coordinates with zeros".to_owned()),
            self.faces_of_dimension.map(|j| format!("wrote the simplices as their {}", name(j))),
            (self.empty_cells > 0).then(|| format!("left out the empty cells ({})", self.empty_cells)),
        ];
        lines.into_iter().flatten().map(Note::remark).collect()
    }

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
        self.faces_of_dimension = (simplices.dimension() > held).then_some(held);
        simplices.up_to(held)
    }
}
