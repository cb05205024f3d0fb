//! Decides, from a mesh and its input alone, whether the mesh is an unclipped Voronoi mesh that conforms to the input.

mod boundary;
mod cells;
mod distance;
mod fault;
mod nearer;
mod quality;
mod radii;

use delone_geom::mesh::{Across, ConformingMesh};
use delone_geom::{Control, Outline, TriangleSurface};

use self::boundary::Interfaces;
pub(crate) use self::boundary::VOLUME_FACTOR;
use self::cells::{Cell, View};
pub(crate) use self::distance::{farthest, task_length};
pub use self::fault::{Fault, Offenders, Topology};
pub use self::quality::{Quality, TriangleQuality};
use crate::domain::{Domain, Surface};
use crate::frame::Frame;
use crate::{Error, Options};

/// What the checks of a mesh found. In the plane, read areas for volumes.
#[derive(Debug, Clone, PartialEq)]
pub struct Validation {
    faults: Vec<Fault>,
    distance: Option<f64>,
    volumes: Vec<f64>,
    input_volumes: Vec<f64>,
    quality: Quality,
}

/// Checks a mesh against the surface that it should conform to, and measures it.
///
/// | check | holds if |
/// |---|---|
/// | cells | each is closed, has its faces turned outwards, and has the positive volume that the mesh states |
/// | faces | each lies on the bisector of its seeds, and no vertex is nearer to another seed, to 1e-7 of the distance |
/// | topology | the interfaces, and the boundary of each region, have the input's Euler characteristic and components |
/// | distance | every point of the interfaces is within the tolerance of the input, and the other way round |
/// | volumes | that of each region is the input's, to a share of three times the tolerance |
///
/// The input is prepared as for meshing, so give the options that the mesh was made with.
///
/// # Errors
/// If the surface or the options would be refused by the mesher. A bad mesh is no error, but has [`Fault`]s.
pub fn validate(mesh: &ConformingMesh, input: &TriangleSurface, options: &Options) -> Result<Validation, Error> {
    options.check(3)?;
    Validation::new(mesh, &Domain::new(input, options)?.0, options)
}

/// As [`validate`], for a mesh in the plane.
pub fn validate_outline(mesh: &ConformingMesh, input: &Outline, options: &Options) -> Result<Validation, Error> {
    options.check(2)?;
    Validation::new(mesh, &Domain::of_outline(input, options)?.0, options)
}

impl Validation {
    pub(crate) fn new(mesh: &ConformingMesh, domain: &Domain, options: &Options) -> Result<Self, Error> {
        let (mut validation, interfaces, volumes, _) = Self::begin(mesh, domain.frame, &options.control)?;
        let (faults, found, expected) = (&mut validation.faults, volumes.len(), domain.volumes.len());
        faults.extend((found != expected).then_some(Fault::RegionCount { found, expected }));
        interfaces.check_topology(domain, faults);
        validation.distance = Some(interfaces.check_distance(domain, options.tolerance, &options.control, faults)?);
        boundary::check_volumes(&volumes, domain, options.tolerance, faults);
        validation.input_volumes = domain.volumes.iter().map(|&volume| domain.frame.volume_out(volume)).collect();
        Ok(validation)
    }

    /// The checks on the cells, and those that `check` makes on the interfaces and their topology. Also returns the
    /// largest aspect ratio among the cells without an interface, which is 0 if there are none, and among the others.
    pub(crate) fn of_sample(
        mesh: &ConformingMesh,
        frame: Frame,
        control: &Control,
        check: impl FnOnce(&Surface, Topology, &mut Vec<Fault>),
    ) -> Result<(Self, [f64; 2]), Error> {
        let (mut validation, interfaces, _, cells) = Self::begin(mesh, frame, control)?;
        check(&interfaces.surface, interfaces.topology(), &mut validation.faults);
        let mut has_interface = vec![false; cells.len()];
        for face in mesh.interfaces().iter().map(|interface| mesh.cells().face(interface.face)) {
            has_interface[face.owner as usize] = true;
            if let Across::Cell(other) = face.across {
                has_interface[other as usize] = true;
            }
        }
        let largest = |kind| {
            quality::largest_aspect_ratio(View { mesh, frame }, &cells, |cell| has_interface[cell as usize] == kind)
        };
        Ok((validation, [false, true].map(largest)))
    }

    /// Also returns the volumes of the regions in the frame.
    fn begin(
        mesh: &ConformingMesh,
        frame: Frame,
        control: &Control,
    ) -> Result<(Self, Interfaces, Vec<f64>, Vec<Cell>), Error> {
        let (found, expected) = (mesh.cells().dimension(), frame.dimension);
        if found != expected {
            return Err(Error::WrongDimension { what: "the mesh", expected, found });
        }
        let (view, mut faults) = (View { mesh, frame }, Vec::new());
        let (interfaces, cells) = rayon::join(|| Interfaces::new(view), || view.check_cells(control, &mut faults));
        let cells = cells?;
        // What each addition rounds away is kept, so that a million cells add up as exactly as a few.
        let mut sums = vec![(0.0, 0.0); mesh.region_names().len()];
        for (cell, &region) in cells.iter().zip(mesh.regions()) {
            let (sum, lost) = sums[region as usize - 1];
            let next = sum + cell.volume;
            sums[region as usize - 1] = (next, lost + ((sum - next) + cell.volume));
        }
        let in_frame = Vec::from_iter(sums.into_iter().map(|(sum, lost)| sum + lost));
        let quality = Quality::new(view, &cells, &interfaces.surface);
        let volumes = in_frame.iter().map(|&volume| frame.volume_out(volume)).collect();
        Ok((Self { faults, distance: None, volumes, input_volumes: Vec::new(), quality }, interfaces, in_frame, cells))
    }

    /// Whether every check holds.
    pub fn is_valid(&self) -> bool {
        self.faults.is_empty()
    }

    /// The checks that fail.
    pub fn faults(&self) -> &[Fault] {
        &self.faults
    }

    /// The two-sided Hausdorff distance between the interfaces and the input, as a share of the diagonal of the input's
    /// box. The true one is at most 5% greater, rounding apart. It is `None` if the input was a sample without faces.
    pub fn distance(&self) -> Option<f64> {
        self.distance
    }

    /// The volume that the cells of each region enclose, that of region 1 first.
    pub fn volumes(&self) -> &[f64] {
        &self.volumes
    }

    /// The volume of each region of the input; none if that was a sample without faces.
    pub fn input_volumes(&self) -> &[f64] {
        &self.input_volumes
    }

    /// How well shaped the mesh is.
    pub fn quality(&self) -> &Quality {
        &self.quality
    }
}
