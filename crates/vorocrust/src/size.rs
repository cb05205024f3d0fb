//! The size that the caller asks for, as one function in the frame.

use std::sync::Arc;

use delone_spatial::{Bounds, Hierarchy};

use crate::frame::{Frame, Vector};
use crate::options::SizeFn;
use crate::shape::nearest_on_segment;
use crate::{Error, Options};

pub(crate) struct Sizes {
    frame: Frame,
    /// The constant size in each region, the outside first. It may be infinite.
    pub(crate) by_region: Vec<f64>,
    function: Option<Arc<SizeFn>>,
    /// The segments to refine near, each with its size.
    pub(crate) refinements: Vec<([Vector; 2], f64)>,
    tree: Hierarchy,
    lipschitz: f64,
}

impl Sizes {
    pub(crate) fn new(options: &Options, frame: Frame, region_count: usize) -> Result<Self, Error> {
        let mut by_region = vec![frame.length_in(options.size); region_count + 1];
        for &(region, size) in &options.region_sizes {
            let known = by_region.get_mut(region as usize).filter(|_| region > 0);
            let known = known.ok_or(Error::NoSuchRegion { region, count: region_count })?;
            *known = known.min(frame.length_in(size));
        }
        if let Some(near) = options.refinements.iter().find(|near| frame.length_in(near.size) < frame.least_size()) {
            let range = "large enough for the precision of the coordinates";
            return Err(Error::BadOption { name: "the size near a point", value: near.size, range });
        }
        let refinements: Vec<([Vector; 2], f64)> = (options.refinements.iter())
            .map(|near| (near.ends.each_ref().map(|end| frame.point_in(end)), frame.length_in(near.size)))
            .collect();
        let tree = Hierarchy::new(&Vec::from_iter(refinements.iter().map(|near| Bounds::around(near.0))));
        Ok(Self {
            frame,
            by_region,
            function: options.size_fn.clone(),
            refinements,
            tree,
            lipschitz: options.lipschitz,
        })
    }

    /// The size at a point that lies in, or on the boundary of, each of these regions. It may be infinite.
    #[inline]
    pub(crate) fn at(&self, point: Vector, regions: impl IntoIterator<Item = u32>) -> Result<f64, Error> {
        let mut size =
            regions.into_iter().fold(self.by_region[0], |size, region| size.min(self.by_region[region as usize]));
        if let Some(function) = &self.function {
            let value = function(&self.frame.point_out(point)[..self.frame.dimension]);
            if value.is_nan() || value <= 0.0 {
                return Err(Error::BadSize { place: self.frame.place(point), value });
            }
            size = size.min(self.frame.length_in(value));
        }
        if !self.refinements.is_empty() {
            // Measured in units of distance and squared, as the hierarchy needs.
            let reach = |near: u32| {
                let (ends, size) = self.refinements[near as usize];
                ((nearest_on_segment(point, ends) - point).norm() + size / self.lipschitz).powi(2)
            };
            let nearest = self.tree.nearest(point.into(), (size / self.lipschitz).powi(2), |_, _| true, reach);
            size = nearest.map_or(size, |(_, reach)| reach.sqrt() * self.lipschitz);
        }
        Ok(size)
    }

    /// Whether the size is constant in each region.
    pub(crate) fn is_constant(&self) -> bool {
        self.function.is_none() && self.refinements.is_empty()
    }
}
