//! Triangulations of known spaces, as lists of simplices.

pub(crate) type Rows = Vec<Vec<u32>>;

/// The boundary of a simplex.
pub(crate) fn sphere(dimension: u32) -> Rows {
    (0..dimension + 2).map(|gap| (0..dimension + 2).filter(|&vertex| vertex != gap).collect()).collect()
}

pub(crate) fn circle(length: u32) -> Rows {
    (0..length).map(|i| vec![i, (i + 1) % length]).collect()
}

/// The icosahedron with opposite vertices identified.
pub(crate) fn projective_plane() -> Rows {
    (0..5).flat_map(|i| [vec![5, i, (i + 1) % 5], vec![i, (i + 1) % 5, (i + 3) % 5]]).collect()
}

pub(crate) fn klein_bottle(side: u32) -> Rows {
    let at = |i: u32, j: u32| if i == side { (side - j) % side } else { i * side + j % side };
    let square =
        |i, j| [vec![at(i, j), at(i + 1, j), at(i + 1, j + 1)], vec![at(i, j), at(i, j + 1), at(i + 1, j + 1)]];
    (0..side * side).flat_map(|cell| square(cell / side, cell % side)).collect()
}

/// A disc whose rim winds `order` times round a circle: the spine of a lens space, with H1 = Z/order.
pub(crate) fn moore_space(order: u32) -> Rows {
    let inner = |i: u32| 4 + i % (3 * order);
    let sector = |i| [[3, inner(i), inner(i + 1)], [i % 3, inner(i), inner(i + 1)], [i % 3, (i + 1) % 3, inner(i + 1)]];
    (0..3 * order).flat_map(sector).map(Vec::from).collect()
}

pub(crate) fn label_bound(rows: &Rows) -> u32 {
    rows.iter().flatten().max().map_or(0, |most| most + 1)
}

/// The join, with the labels of `b` shifted past those of `a`.
pub(crate) fn join(a: &Rows, b: &Rows) -> Rows {
    let shift = label_bound(a);
    a.iter()
        .flat_map(|x| b.iter().map(move |y| x.iter().copied().chain(y.iter().map(|v| v + shift)).collect()))
        .collect()
}

/// The staircase triangulation of the product.
pub(crate) fn product(a: &Rows, b: &Rows) -> Rows {
    let (stride, mut rows) = (label_bound(b), Rows::new());
    for (mut x, mut y) in a.iter().flat_map(|x| b.iter().map(move |y| (x.clone(), y.clone()))) {
        x.sort_unstable();
        y.sort_unstable();
        let steps = x.len() + y.len() - 2;
        for path in (0u32..1 << steps).filter(|path| path.count_ones() as usize == x.len() - 1) {
            let across = |step: usize| (path % (1 << step)).count_ones() as usize;
            rows.push((0..=steps).map(|step| x[across(step)] * stride + y[step - across(step)]).collect());
        }
    }
    rows
}

pub(crate) fn torus(dimension: usize, side: u32) -> Rows {
    (1..dimension).fold(circle(side), |rows, _| product(&rows, &circle(side)))
}
