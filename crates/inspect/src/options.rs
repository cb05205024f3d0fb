//! The entry point, and the choice of what to measure for each kind of content.

use std::path::{Path, PathBuf};

use delone_geom::{Cancelled, Control, DistanceMatrix, DistanceSource, MatrixLayout, Points};
use delone_io::{Content, Polytope, ReadOptions, Shape};
use delone_vorocrust::{Examination, examine, examine_outline};

use crate::{Details, Inspection, Job, Spread};

/// A smaller table can be symmetric, or have a zero diagonal, by chance.
const SMALLEST_MATRIX: usize = 4;

/// Up to this many coordinates, a triangulation of the whole space is of a usable size.
const TRIANGULATED: usize = 6;

/// The file cannot be inspected. One that can be read is never an error, whatever is wrong with it.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// It cannot be read.
    #[error(transparent)]
    Read(#[from] delone_io::Error),
    /// Its faces or segments are all degenerate.
    #[error("{}: {cause}", path.display())]
    Shape {
        /// The file.
        path: PathBuf,
        /// What the examination found.
        cause: delone_vorocrust::Error,
    },
    /// The caller cancelled the run.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

/// How to inspect a file.
#[derive(Debug, Clone, Default)]
pub struct Options {
    reading: ReadOptions,
    control: Control,
}

impl Options {
    /// Reads the file in this way.
    #[must_use]
    pub fn with_reading(mut self, reading: ReadOptions) -> Self {
        self.reading = reading;
        self
    }

    /// Reports progress to `control`, and stops when it is cancelled.
    #[must_use]
    pub fn with_control(mut self, control: Control) -> Self {
        self.control = control;
        self
    }

    /// Reads a file of any kind, and measures what it holds.
    pub fn run(&self, path: impl AsRef<Path>) -> Result<Inspection, Error> {
        let contents = self.reading.clone().with_control(self.control.clone()).contents(&path)?;
        let stage = self.control.stage("inspect", 1);
        let mut found = Inspection {
            format: contents.format,
            count: 0,
            ambient_dimension: None,
            bounds: None,
            non_finite: contents.non_finite,
            spread: None,
            details: Details::Points,
            next: None,
            notes: contents.notes,
        };
        match contents.content {
            Content::Shape(shape) => found.shape(&shape, &self.control).map_err(|error| match error {
                delone_vorocrust::Error::Cancelled(cancelled) => Error::Cancelled(cancelled),
                cause => Error::Shape { path: path.as_ref().to_owned(), cause },
            })?,
            Content::Distances(matrix) => found.matrix(matrix.count(), 0.0, Ok(matrix)),
            Content::Polytope(polytope) => found.polytope(&polytope, &self.control),
            Content::Complex(complex) => {
                let (dimension, simplices, betti_numbers) =
                    (complex.dimension(), complex.len(), complex.betti_numbers());
                let is_manifold = complex.manifold_faults().is_empty();
                found.count = complex.vertex_count();
                found.details = Details::Complex { dimension, simplices, is_manifold, betti_numbers };
            }
            _ => {}
        }
        found.next = found.next.filter(|_| found.non_finite.is_empty());
        stage.advance(1)?;
        Ok(found)
    }
}

/// The asymmetry of a table that looks like a matrix.
fn asymmetry(table: &Points<'_>) -> Option<f64> {
    let count = Some(table.len()).filter(|&count| count == table.dimension() && count >= SMALLEST_MATRIX)?;
    let pairs = (0..count).flat_map(|a| (0..a).map(move |b| (table[a][b] - table[b][a]).abs()));
    let (asymmetry, rounding) = (pairs.fold(0.0, f64::max), 1e-3 * delone_geom::kernel::largest_magnitude(&table[0]));
    (asymmetry <= rounding || (0..count).all(|at| table[at][at].abs() <= rounding)).then_some(asymmetry)
}

fn mesh_job(examination: &Examination) -> Option<Job> {
    examination.crossing.is_none().then_some(if examination.stray_faces == 0 { Job::Mesh } else { Job::MeshEnclosed })
}

impl Inspection {
    fn shape(&mut self, shape: &Shape, control: &Control) -> Result<(), delone_vorocrust::Error> {
        match shape {
            Shape::Points(table) => {
                if let Some(asymmetry) = asymmetry(table) {
                    self.matrix(table.len(), asymmetry, DistanceMatrix::new(table.as_flat(), MatrixLayout::Square));
                    return Ok(());
                }
            }
            Shape::Surface(surface) => {
                let (examination, groups) = (examine(surface, control)?, surface.groups().names().to_vec());
                self.next = mesh_job(&examination);
                self.details = Details::Surface { triangles: surface.triangles().len(), groups, examination };
            }
            Shape::Outline(outline) => {
                let (examination, groups) = (examine_outline(outline, control)?, outline.groups().names().to_vec());
                self.next = mesh_job(&examination);
                self.details = Details::Outline { segments: outline.segments().len(), groups, examination };
            }
        }
        let (dimension, ambient) = (self.points(shape.points()), shape.points().dimension());
        if matches!(shape, Shape::Points(_)) {
            self.next = Some(match dimension {
                Some(dimension) if dimension < ambient => Job::Reconstruct,
                _ if ambient <= TRIANGULATED => Job::Triangulate,
                _ => Job::FindDimensions,
            });
        }
        Ok(())
    }

    /// Returns the dimension that they show.
    fn points(&mut self, points: &Points<'_>) -> Option<usize> {
        self.count = points.len() + self.non_finite.len();
        (self.ambient_dimension, self.bounds) = (Some(points.dimension()), points.bounds());
        let mut spread = Spread::of_points(points);
        let rows: Vec<u32> = (0..self.count as u32).filter(|row| self.non_finite.binary_search(row).is_err()).collect();
        spread
            .repeats
            .iter_mut()
            .flat_map(|repeat| [&mut repeat.row, &mut repeat.first])
            .for_each(|row| *row = rows[*row as usize]);
        self.spread.insert(spread).dimension
    }

    fn matrix(&mut self, count: usize, asymmetry: f64, matrix: Result<DistanceMatrix<'_>, delone_geom::Error>) {
        (self.count, self.spread) = (count, matrix.as_ref().ok().map(|matrix| Spread::of_distances(matrix)));
        self.next = matrix.is_ok().then_some(Job::ReconstructFromDistances);
        let layout = matrix.as_ref().map_or(MatrixLayout::Square, DistanceMatrix::layout);
        self.details = Details::Matrix { layout, asymmetry, fault: matrix.err() };
    }

    fn polytope(&mut self, polytope: &Polytope, control: &Control) {
        let (half_spaces, body) = match polytope {
            Polytope::HalfSpaces(sides) => {
                self.ambient_dimension = sides.first().map(|side| side.normal().len());
                (sides.len(), delone_macbeath::Polytope::new(sides))
            }
            Polytope::Points(points) => {
                self.points(points);
                (0, delone_macbeath::Polytope::from_points(points, control))
            }
        };
        self.next = body.is_ok().then_some(Job::Contains);
        self.details = Details::Polytope { half_spaces, centre: body.map(|body| body.centre().to_vec()) };
    }
}
