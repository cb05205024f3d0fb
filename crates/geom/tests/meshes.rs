//! The constructors of outlines and meshes accept parts that fit, and name the one that does not.

use delone_geom::mesh::{self, Across, ConformingMesh, Faces, Interface, PolyhedralMesh};
use delone_geom::{Error, Groups, Outline, Points};

fn square() -> Points<'static> {
    Points::from_rows([[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]).unwrap()
}

/// The unit square, cut along a diagonal, which is face 0.
fn halves(regions: &[u32], interfaces: Vec<Interface>) -> Result<ConformingMesh, mesh::Error> {
    let mut faces = Faces::default();
    faces.push([2, 0], 0, Across::Cell(1));
    for (edge, owner) in [([0, 1], 0), ([1, 2], 0), ([2, 3], 1), ([3, 0], 1)] {
        faces.push(edge, owner, Across::Boundary(0));
    }
    let seeds = Points::from_rows([[0.75, 0.25], [0.25, 0.75]]).unwrap();
    let outer = Points::from_rows([[0.75, -0.25], [1.25, 0.25], [0.25, 1.25], [-0.25, 0.75]]).unwrap();
    let names = || vec!["a".to_owned(), "b".to_owned()];
    let cells = PolyhedralMesh::new(square(), faces, seeds, vec![0.5, 0.5])?;
    ConformingMesh::new(cells, regions.to_vec(), outer, interfaces, names(), names())
}

fn rim_and(others: &[Interface]) -> Vec<Interface> {
    (1..5).map(|face| Interface::new(face, 0, Some(face - 1))).chain(others.iter().copied()).collect()
}

#[test]
fn a_conforming_mesh_knows_its_interfaces_and_the_seeds_across_them() {
    let mesh = halves(&[2, 1], rim_and(&[Interface::new(0, 1, None)])).unwrap();
    assert_eq!(mesh.interface(0), Some(&Interface::new(0, 1, None)));
    assert_eq!(mesh.face_seeds(0), [[0.75, 0.25], [0.25, 0.75]]);
    assert_eq!(mesh.face_seeds(3), [[0.25, 0.75], [0.25, 1.25]]);
    assert_eq!(mesh.region_volumes(), [0.5, 0.5]);
    let whole = halves(&[2, 2], rim_and(&[])).unwrap();
    assert_eq!((whole.interface(0), whole.region_volumes()), (None, vec![0.0, 1.0]));
}

#[test]
fn regions_and_interfaces_that_do_not_fit_are_named() {
    for (regions, cell) in [(&[0, 1][..], 0), (&[1, 3], 1), (&[1], 1), (&[1, 1, 1], 2)] {
        assert_eq!(halves(regions, rim_and(&[])), Err(mesh::Error::BadRegion(cell)));
    }
    assert_eq!(halves(&[1, 2], rim_and(&[])), Err(mesh::Error::BadInterface(0)));
    assert_eq!(halves(&[1, 1], rim_and(&[])[..3].to_vec()), Err(mesh::Error::BadInterface(4)));
    for extra in [Interface::new(0, 2, None), Interface::new(0, 0, Some(0)), Interface::new(9, 0, None)] {
        assert_eq!(halves(&[1, 1], rim_and(&[extra])), Err(mesh::Error::BadInterface(extra.face as usize)));
    }
}

#[test]
fn an_outline_checks_its_ends_groups_and_holes() {
    let missing = Outline::new(square(), vec![[0, 1], [1, 4]]);
    assert!(matches!(missing, Err(Error::MissingEnd { segment: 1, vertex: 4, .. })));
    let in_space = Outline::new(Points::from_rows([[0.0; 3]]).unwrap(), Vec::new());
    assert!(matches!(in_space, Err(Error::WrongDimension { found: 3, .. })));
    let (outline, names) =
        (Outline::new(square(), vec![[0, 1], [1, 2]]).unwrap(), vec!["a".to_owned(), "b".to_owned()]);
    assert!(matches!(Groups::new(vec![0, 2], names.clone()), Err(Error::MissingGroup { element: 1, .. })));
    let grouped = |members| outline.clone().with_groups(Groups::new(members, names.clone()).unwrap());
    assert!(matches!(grouped(vec![0]), Err(Error::WrongCount { expected: 2, found: 1, .. })));
    assert_eq!(grouped(vec![0, 1]).unwrap().groups().of(1), 1);
    assert!(outline.with_holes(vec![[f64::NAN, 0.0]]).is_err());
}
