//! Surfaces given as loose triangles, as an STL file has them.

use delone_geom::{Points, TriangleSurface};

pub(crate) type Triangle = [[f64; 3]; 3];

/// A box with its faces turned outwards: two triangles for the lower side along x, two for the upper, and so on.
pub(crate) fn cuboid(low: [f64; 3], high: [f64; 3]) -> Vec<Triangle> {
    let corner = |bits: usize| std::array::from_fn(|axis| if bits >> axis & 1 == 0 { low[axis] } else { high[axis] });
    let squares = [[0, 4, 6, 2], [3, 7, 5, 1], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]];
    squares.into_iter().flat_map(|square| quadrilateral(square.map(corner))).collect()
}

pub(crate) fn quadrilateral([a, b, c, d]: [[f64; 3]; 4]) -> [Triangle; 2] {
    [[a, b, c], [a, c, d]]
}

pub(crate) fn mapped(triangles: &[Triangle], map: impl FnMut([f64; 3]) -> [f64; 3]) -> Vec<Triangle> {
    Vec::from_iter(triangles.as_flattened().iter().copied().map(map)).as_chunks().0.to_vec()
}

pub(crate) fn surface(triangles: &[Triangle]) -> TriangleSurface {
    let indices = (0..triangles.len() as u32).map(|face| [0, 1, 2].map(|corner| 3 * face + corner)).collect();
    TriangleSurface::new(Points::from_arrays(triangles.as_flattened()).unwrap(), indices).unwrap()
}
