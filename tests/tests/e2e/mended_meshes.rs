//! Meshes with what CAD programs and scanners leave in them.

use crate::scratch::{Ended, Finished, Scratch, instant};

type Triangle = [[f64; 3]; 3];

/// A cube of side 1 from the corner at `x`, with `cells` squares along each side.
fn cube(x: f64, cells: usize) -> Vec<Triangle> {
    let mut triangles = Vec::new();
    for (axis, side) in (0..3).flat_map(|axis| [(axis, 0.0), (axis, 1.0)]) {
        for (i, j) in (0..cells).flat_map(|i| (0..cells).map(move |j| (i, j))) {
            let [a, b, c, d] = [(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)].map(|(i, j)| {
                let mut corner = [side, i as f64 / cells as f64, j as f64 / cells as f64];
                corner.rotate_right(axis);
                corner[0] += x;
                corner
            });
            triangles.extend(if side == 0.0 { [[a, c, b], [a, d, c]] } else { [[a, b, c], [a, c, d]] });
        }
    }
    triangles
}

fn scene(triangles: &[Triangle], points: &str, goal: &str) -> Scratch {
    let body = format!("points: {points}, motion: Prescribed(path: Translate([1, 0, 0]))");
    let scratch = Scratch::with_case(&instant("", &body, &format!("estimate: (goal: {goal})")));
    let mut stl = String::from("solid\n");
    for triangle in triangles {
        let corners = triangle.map(|[x, y, z]| format!("vertex {x:?} {y:?} {z:?}\n")).concat();
        stl += &format!("facet normal 0 0 0\nouter loop\n{corners}endloop\nendfacet\n");
    }
    scratch.write("a.stl", stl + "endsolid\n");
    scratch
}

const EVEN: &str = r#"Mesh(path: "a.stl", count: 100)"#;
const VERTICES: &str = r#"File("a.stl")"#;
const DRAG: &str = r#"Force(body: "a", axis: X), precision: 0.03"#;

fn volume_within(triangles: &[Triangle]) -> Finished {
    scene(triangles, VERTICES, r#"Volume(body: "a")"#).run("case.ron", &[])
}

fn refusal_of(triangles: &[Triangle]) -> Ended {
    scene(triangles, EVEN, DRAG).try_run("case.ron", &[])
}

/// Moves each corner of each triangle by itself, as single precision does.
fn rounded(mut triangles: Vec<Triangle>) -> Vec<Triangle> {
    for (number, x) in triangles.as_flattened_mut().as_flattened_mut().iter_mut().enumerate() {
        *x += 1e-7 * (number as f64).powi(2).sin();
    }
    triangles
}

#[test]
fn a_cube_with_seams_a_turned_face_and_a_repeated_one_has_the_drag_of_a_cube() {
    let mut triangles = cube(0.0, 1);
    triangles[3].reverse();
    triangles.push(triangles[5]);
    let run = scene(&rounded(triangles), EVEN, DRAG).run("case.ron", &[]);
    assert!(run.has_code("mended-mesh") && run.warns("vertices are welded") && run.warns("1 face is turned"));
    let sound = scene(&cube(0.0, 1), EVEN, DRAG).run("case.ron", &[]);
    assert!(!sound.has_code("mended-mesh"));
    run.holds(sound.corrected(), 0.0);
}

#[test]
fn a_small_hole_is_closed_and_its_place_is_told() {
    let mut triangles = cube(0.0, 6);
    triangles.drain(..2);
    let run = volume_within(&triangles);
    assert!(run.warns("1 small hole is closed, 2.4e-1 across at [0.0, 0.083333, 0.083333]"));
    assert!((run.number("/estimate/value") - 1.0).abs() < 1e-12);
}

#[test]
fn the_vertices_of_a_seam_become_one_point() {
    let run = volume_within(&rounded(cube(0.0, 2)));
    assert!(run.warns("118 vertices are welded"), "{:#}", run.report);
    assert!((run.number("/estimate/value") - 1.0).abs() < 1e-5);
}

#[test]
fn a_shell_that_is_inside_out_is_turned_unless_it_is_a_void() {
    let inside_out = |x, scale: f64| {
        let turned = cube(x, 1).into_iter().map(|[a, b, c]| [c, b, a]);
        turned.map(|triangle| triangle.map(|corner| corner.map(|x| 0.25 + scale * x))).collect::<Vec<_>>()
    };
    for (x, volume) in [(4.0, 1.125), (0.0, 0.875)] {
        let run = volume_within(&[cube(0.0, 1), inside_out(x, 0.5)].concat());
        assert!((run.number("/estimate/value") - volume).abs() < 1e-12);
        assert_eq!(run.warns("12 faces are turned round"), volume > 1.0);
    }
}

#[test]
fn what_cannot_be_mended_is_refused_with_its_place() {
    let whole = cube(0.0, 1);
    refusal_of(&whole[2..]).with(2, &["1 hole is too large to close", "[0.0, 0.5, 0.5]", "MeshLab"]);
    let fin = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.5, -1.0, -1.0]];
    refusal_of(&[&whole[..], &[fin]].concat())
        .with(2, &["1 edge joins more than two faces", "[0.5, 0.0, 0.0]"]);
    let sieve: Vec<_> =
        cube(0.0, 8).into_iter().enumerate().filter(|(n, _)| n % 6 != 0).map(|kept| kept.1).collect();
    refusal_of(&sieve).with(2, &["too large or too many to close"]);
}

#[test]
fn sides_that_were_meshed_one_by_one_are_stitched() {
    // The vertices of a side of 3 by 3 squares alternate with those of its neighbours, which have 2 by 2.
    let triangles = [&cube(0.0, 3)[..18], &cube(0.0, 2)[8..]].concat();
    let run = scene(&rounded(triangles), EVEN, DRAG).run("case.ron", &[]);
    assert!(run.warns("12 vertices are stitched") && !run.warns("hole"), "{:#}", run.report);
    let sound = scene(&cube(0.0, 1), EVEN, DRAG).run("case.ron", &[]);
    run.holds(sound.corrected(), sound.uncertainty());
}

#[test]
fn a_shell_within_another_is_a_void_whichever_way_it_is_wound() {
    let inner: Vec<_> = cube(0.0, 1)
        .into_iter()
        .map(|triangle| triangle.map(|corner| corner.map(|x| 0.25 + 0.5 * x)))
        .collect();
    let run = volume_within(&[cube(0.0, 1), inner].concat());
    assert!((run.number("/estimate/value") - 0.875).abs() < 1e-12 && run.warns("12 faces are turned round"));
}

#[test]
fn doubled_faces_and_loose_scraps_are_left_out() {
    let backs = cube(0.0, 1).into_iter().map(|[a, b, c]| [c, b, a]).collect();
    let scrap = vec![[[2.0, 0.0, 0.0], [2.01, 0.0, 0.0], [2.0, 0.01, 0.0]]];
    for (more, words) in
        [(cube(0.0, 1), "12 repeated faces"), (backs, "12 repeated faces"), (scrap, "1 loose scrap")]
    {
        let run = scene(&[cube(0.0, 1), more].concat(), EVEN, r#"Volume(body: "a")"#).run("case.ron", &[]);
        assert!(run.warns(words));
        run.holds(1.0, 1e-12);
    }
}
