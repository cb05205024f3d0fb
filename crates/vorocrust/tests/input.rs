//! Untidy surfaces are mended and counted, and those that cannot be meshed are refused by name and place.

mod soup;

use delone_geom::{Groups, Points, TriangleSurface};
use delone_vorocrust::{Contact, Error, Interior, Meshing, Options};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use soup::{Triangle, cuboid, mapped, quadrilateral, surface};

fn unit() -> Vec<Triangle> {
    cuboid([0.0; 3], [1.0; 3])
}

/// A rotation, after which no four corners are coplanar, and no three points collinear, but by luck.
fn tilted([x, y, z]: [f64; 3]) -> [f64; 3] {
    [(2.0 * x + 3.0 * y + 6.0 * z) / 7.0, (3.0 * x - 6.0 * y + 2.0 * z) / 7.0, (6.0 * x + 2.0 * y - 3.0 * z) / 7.0]
}

fn options() -> Options {
    Options::default().with_interior(Interior::None)
}

#[track_caller]
fn meshed(input: &TriangleSurface, options: &Options, volumes: &[f64]) -> Meshing {
    let meshing = options.run(input).unwrap();
    assert_eq!(meshing.validation().faults(), []);
    let found = meshing.mesh().region_volumes();
    assert_eq!(found.len(), volumes.len());
    assert!(found.iter().zip(volumes).all(|(found, volume)| (found / volume - 1.0).abs() < 1e-6), "{found:?}");
    meshing
}

fn refusal(triangles: &[Triangle]) -> Error {
    options().run(&surface(triangles)).unwrap_err()
}

fn grouped(parts: &[(&str, &[Triangle])]) -> TriangleSurface {
    let members = (0..).zip(parts).flat_map(|(group, part)| vec![group; part.1.len()]).collect();
    let groups = Groups::new(members, parts.iter().map(|part| part.0.to_owned()).collect()).unwrap();
    surface(&Vec::from_iter(parts.iter().flat_map(|part| part.1).copied())).with_groups(groups).unwrap()
}

#[test]
fn vertices_that_nearly_agree_are_welded_to_the_first() {
    let mut random = ChaCha8Rng::seed_from_u64(0);
    let shaken = mapped(&unit(), |point| point.map(|x| x + random.random_range(-2e-9..2e-9)));
    let meshing = meshed(&surface(&shaken), &options(), &[1.0]);
    assert_eq!(meshing.cleaning().welded_vertices, 28);
    assert!(shaken[0].iter().all(|corner| meshing.mesh().cells().vertices().iter().any(|vertex| vertex == corner)));
}

#[test]
fn an_unused_vertex_far_away_changes_nothing() {
    let plain = surface(&unit());
    let vertices = Points::from_rows(plain.vertices().iter().chain([&[1e300, 0.0, 0.0][..]])).unwrap();
    let meshing = meshed(&TriangleSurface::new(vertices, plain.triangles().to_vec()).unwrap(), &options(), &[1.0]);
    assert_eq!(meshing.cleaning().unused_vertices, 1);
    assert_eq!(meshing.mesh(), options().run(&plain).unwrap().mesh());
}

#[test]
fn repeated_and_collapsed_faces_are_counted() {
    let mut triangles = unit();
    let [a, b, c] = triangles[3];
    triangles.extend([[b, c, a], [c, b, a], [a, a, b], [c, c, c], [a, b, b]]);
    let meshing = meshed(&surface(&triangles), &options(), &[1.0]);
    assert_eq!((meshing.cleaning().repeated_faces, meshing.cleaning().zero_area_faces), (2, 3));
}

#[test]
fn caps_on_an_edge_leave_no_slit() {
    let mut triangles = unit();
    let [a, b, apex] = triangles.swap_remove(0);
    let along =
        [0.0, 0.1, 0.3, 0.7, 1.0].map(|share| std::array::from_fn(|axis| a[axis] + share * (b[axis] - a[axis])));
    triangles.extend(along.windows(2).map(|ends| [ends[0], ends[1], apex]));
    triangles.extend([[0, 1, 2], [2, 3, 4], [0, 2, 4]].map(|cap| cap.map(|at| along[at])));
    for triangles in [mapped(&triangles, tilted), triangles] {
        assert_eq!(meshed(&surface(&triangles), &options(), &[1.0]).cleaning().zero_area_faces, 3);
    }
}

#[test]
fn what_single_precision_or_six_digits_do_to_a_joint_is_mended() {
    let roundings: [fn(f64) -> f64; 2] = [|x| f64::from(x as f32), |x| format!("{x:.6}").parse().unwrap()];
    let mut random = ChaCha8Rng::seed_from_u64(0);
    for round in roundings.repeat(10) {
        // One face is split at a point of a sharp edge, and a needle closes the joint.
        let (mut triangles, share) = (unit(), random.random_range(0.1..0.9));
        let [a, b, c] = triangles.swap_remove(0);
        let joint = [0, 1, 2].map(|i| a[i] + share * (b[i] - a[i]));
        triangles.extend([[a, joint, c], [joint, b, c], [a, b, joint]]);
        let shift = random.random::<f64>();
        let input = surface(&mapped(&triangles, |point| tilted(point).map(|x| round(x + shift))));
        let meshing = options().with_cell_limit(2000).run(&input).unwrap();
        assert!(meshing.is_valid() && (meshing.mesh().region_volumes()[0] - 1.0).abs() < 1e-5);
        assert_eq!((meshing.cleaning().zero_area_faces, meshing.refinement().corners), (1, 8));
    }
    let mut stepped = |x: f32| f64::from(if random.random() { x.next_up() } else { x });
    let shaken = mapped(&unit(), |point| tilted(point).map(|x| stepped(x as f32)));
    assert_eq!(meshed(&surface(&shaken), &options(), &[1.0]).cleaning().welded_vertices, 28);
}

#[test]
fn a_hole_in_an_inner_wall_shows_as_free_edges() {
    let mut triangles = [cuboid([-1.0; 3], [2.0; 3]), unit()].concat();
    triangles.pop();
    assert_eq!(meshed(&surface(&triangles), &options(), &[27.0]).refinement().free_edges, 3);
}

#[test]
fn no_region_is_given_a_name_that_a_group_has() {
    let far = cuboid([3.0; 3], [4.0; 3]);
    let input = grouped(&[("top", &far[..2]), ("rest", &far[2..]), ("region1", &unit())]);
    assert_eq!(meshed(&input, &options(), &[1.0, 1.0]).mesh().region_names(), ["region1_", "region1"]);
}

#[test]
fn two_copies_of_a_shared_face_may_be_cut_differently() {
    let mut triangles = [unit(), cuboid([1.0, 0.0, 0.0], [3.0, 1.0, 1.0])].concat();
    let mut with_centre = triangles.clone();
    let rim = [[1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [1.0, 1.0, 1.0], [1.0, 0.0, 1.0]];
    with_centre.splice(12..14, (0..4).map(|i| [rim[i], rim[(i + 1) % 4], [1.0, 0.4, 0.3]]));
    let single = mapped(&triangles, |point| tilted(point).map(|x| f64::from(x as f32)));
    triangles.reverse();
    for (triangles, volumes, copies) in
        [(with_centre, [1.0, 2.0], 4), (single, [1.0, 2.0], 2), (triangles, [2.0, 1.0], 2)]
    {
        assert_eq!(meshed(&surface(&triangles), &options(), &volumes).cleaning().repeated_faces, copies);
    }
}

#[test]
fn regions_are_named_after_their_shells() {
    let (rock, lens) = (cuboid([-1.0; 3], [2.0; 3]), unit());
    let beside = cuboid([1.0, 0.0, 0.0], [2.0, 1.0, 1.0]);
    let apart = [unit(), cuboid([3.0; 3], [4.0; 3])].concat();
    let names = |parts: &[(&str, &[Triangle])], options: Options, volumes: &[f64]| {
        meshed(&grouped(parts), &options, volumes).mesh().region_names().join(" ")
    };
    assert_eq!(names(&[("lens", &lens), ("rock", &rock)], options(), &[1.0, 26.0]), "lens rock");
    assert_eq!(names(&[("left", &lens), ("right", &beside)], options(), &[1.0, 1.0]), "left right");
    assert_eq!(
        names(&[("sides", &rock[..10]), ("top", &rock[10..]), ("lens", &lens)], options(), &[26.0, 1.0]),
        "region1 lens"
    );
    assert_eq!(names(&[("lens", &lens)], options().without_groups(), &[1.0]), "region1");
    let far = cuboid([6.0; 3], [7.0; 3]);
    assert_eq!(names(&[("sand", &apart), ("clay", &far)], options(), &[1.0; 3]), "sand_1 sand_2 clay");
}

#[test]
fn each_kind_of_crossing_is_named_with_its_faces_and_place() {
    let flat = quadrilateral([[0.2, 0.2, 0.5], [0.8, 0.2, 0.5], [0.8, 0.8, 0.5], [0.2, 0.8, 0.5]]);
    let upright = quadrilateral([[0.4, 0.3, 0.2], [0.4, 0.7, 0.2], [0.4, 0.7, 0.9], [0.4, 0.3, 0.9]]);
    let tip = [[0.3, 0.6, 1.0], [0.0, 0.0, 2.0], [1.0, 0.0, 2.0], [0.0, 1.0, 2.0]];
    let cases = [
        (cuboid([0.5, 0.4, 0.3], [2.0; 3]), Contact::Cross, false, "cross"),
        (vec![[[0.1, 0.3, 0.0], [0.1, 0.9, 0.0], [0.2, 0.9, 0.0]]], Contact::Overlap, true, "overlap"),
        (Vec::from_iter((0..4).map(|i| [0, 1, 2].map(|j| tip[(i + j) % 4]))), Contact::Touch, false, "touch"),
        ([flat, upright].concat(), Contact::Cross, true, "sheet"),
    ];
    for (more, expected, is_sheet, word) in cases {
        let triangles = [unit(), more].concat();
        let input = surface(&triangles).with_faces(Vec::from_iter(100..100 + triangles.len() as u32)).unwrap();
        let error = options().run(&input).unwrap_err();
        let Error::Crossing { faces, contact, on_sheet, place, .. } = error else { panic!("{error}") };
        assert_eq!((contact, on_sheet), (expected, is_sheet));
        assert!(error.to_string().contains(word) && error.to_string().contains(&faces[1].to_string()), "{error}");
        for corners in faces.map(|face| triangles[face as usize - 100]) {
            let spans = |(axis, x): (usize, &f64)| {
                corners.iter().any(|at| at[axis] <= x + 1e-9) && corners.iter().any(|at| at[axis] >= x - 1e-9)
            };
            assert!(place.coordinates().iter().enumerate().all(spans), "{error}");
        }
    }
}

#[test]
fn an_open_surface_is_refused_with_its_boundary_or_meshed_in_a_box() {
    let open = &unit()[..10];
    let error = refusal(open);
    assert!(matches!(error, Error::NotEnclosed { boundary_edges: 4, place, .. } if place.coordinates()[2] == 1.0));
    assert!(error.to_string().contains("4 boundary edges"), "{error}");
    let meshing = meshed(&surface(open), &options().with_enclosing_box(), &[(1.0 + 0.75f64.sqrt()).powi(3)]);
    assert!(meshing.mesh().patch_names().iter().any(|name| name == "box"));
}

#[test]
fn a_leaky_shell_beside_a_sound_one_does_not_vanish() {
    let error = refusal(&[&unit(), &cuboid([2.0; 3], [3.0; 3])[1..]].concat());
    assert!(matches!(error, Error::StrayFaces { face: 12.., boundary_edges: 3, .. }), "{error}");
}

#[test]
fn nothing_and_the_wrong_dimension_are_refused() {
    assert_eq!(refusal(&[]), Error::NoFaces);
    assert_eq!(refusal(&[[[1.0; 3]; 3]]), Error::NoFaces);
    assert_eq!(refusal(&[[[1.0; 3], [2.0; 3], [3.0; 3]]]), Error::NoFaces);
    let flat = TriangleSurface::new(Points::from_rows([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]]).unwrap(), vec![[0, 1, 2]]);
    assert!(matches!(options().run(&flat.unwrap()), Err(Error::WrongDimension { found: 2, .. })));
}
