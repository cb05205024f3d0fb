//! The incremental algorithm, beneath the [`Triangulation`](crate::Triangulation) that callers see.
//!
//! A site is inserted by walking to a cell that it conflicts with, removing all such cells, and joining the site to
//! the boundary of that cavity (Bowyer, "Computing Dirichlet tessellations"; Watson, "Computing the n-dimensional
//! Delaunay tessellation with application to Voronoi polytopes").
//!
//! Notation: k is the dimension of the flat that the sites span, and the *width* of a cell is its k + 1 vertices. A
//! *row* is the caller's number for a site; a [`Vertex`] is its place in storage, where near sites lie near each other.

mod budget;
mod build;
mod cavity;
mod curve;
mod flat;
mod glue;
mod halves;
mod hole;
mod kernel;
mod mesh;
mod sites;

pub(crate) use budget::Budget;
pub(crate) use build::Builder;
pub(crate) use cavity::Cavity;
pub(crate) use curve::sort_along_curve;
pub(crate) use flat::{Flat, MAX_DIMENSION};
pub(crate) use hole::Filling;
pub(crate) use mesh::{Cell, Mesh, Slot, Vertex};
pub(crate) use sites::Sites;

/// From this width on, a cavity has hundreds of cells or more, and most of them are not in the nearest cache.
const UNCACHED_WIDTH: usize = 5;

/// `count` items of a scratch list from `start` on. The list only ever grows, so that nothing is cleared between uses.
#[inline(always)]
fn room<T: Copy + Default>(list: &mut Vec<T>, start: usize, count: usize) -> &mut [T] {
    if list.len() < start + count {
        list.resize(start + count, T::default());
    }
    &mut list[start..start + count]
}
