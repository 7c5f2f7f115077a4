//! Solids, against their closed forms.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use stokeslet_geometry::solid::{
    ClosedCurve, Ellipsoid, Panel, Path, Polyhedron, Shape, Surface, Tube, area_vector, spacing,
    sphere_triangles,
};
use stokeslet_geometry::{Enclosure, Mesh, Pose, Rotation, Screw, Vector, Vectors, flatten, shapes};

fn ellipsoid(a: f64, b: f64, c: f64) -> Shape {
    Shape::new(Surface::Smooth(Arc::new(Ellipsoid::new(Vector::new(a, b, c)))), Vector::ZERO)
}

fn tube(centerline: fn(f64) -> Vector, radius: f64, closed: bool) -> Shape {
    let tube = Tube::new(Path(Arc::new(centerline)), radius, closed).unwrap();
    let center = tube.centroid();
    Shape::new(Surface::Smooth(Arc::new(tube)), center)
}

fn outline(path: fn(f64) -> Vector) -> Shape {
    Shape::new(Surface::Smooth(Arc::new(ClosedCurve::new(Path(Arc::new(path))))), Vector::ZERO)
}

fn ring(s: f64) -> Vector {
    Vector::new((TAU * s).cos(), (TAU * s).sin(), 0.0)
}

fn helix(s: f64) -> Vector {
    ring(1.5 * s) + Vector::new(0.0, 0.0, 3.0 * s)
}

/// The prism of height 1 over a polygon, with one face for each end.
fn prism(corners: &[[f64; 2]]) -> Mesh {
    let n = corners.len();
    let vertices = [0.0, 1.0].iter().flat_map(|&z| corners.iter().map(move |&[x, y]| Vector::new(x, y, z)));
    let mut faces = vec![(0..n).rev().collect(), (n..2 * n).collect()];
    faces.extend(shapes::sides(n, true).map(|[i, j]| vec![i, j, j + n, i + n]));
    Mesh { vertices: vertices.collect(), faces, lines: Vec::new() }
}

fn polyhedron(mesh: &Mesh) -> Shape {
    let polyhedron = Polyhedron::new(mesh).unwrap();
    let center = polyhedron.centroid();
    Shape::new(Surface::Polyhedron(polyhedron), center)
}

const ELL: [[f64; 2]; 6] = [[2.0, 0.0], [2.0, 1.0], [1.0, 1.0], [1.0, 2.0], [0.0, 2.0], [0.0, 0.0]];

/// Each with its area and its volume.
fn known() -> Vec<(Shape, f64, f64)> {
    let eccentricity = 0.96f64.sqrt();
    let length = (3.0 * PI).hypot(3.0);
    vec![
        (ellipsoid(2.0, 2.0, 2.0), 16.0 * PI, 32.0 / 3.0 * PI),
        (ellipsoid(1.0, 5.0, 1.0), TAU * (1.0 + 5.0 * eccentricity.asin() / eccentricity), 20.0 / 3.0 * PI),
        (ellipsoid(3.0, 2.0, 1.0), 48.882_146, 8.0 * PI),
        (tube(ring, 0.4, true).scaled(2.0), 6.4 * PI * PI, 2.56 * PI * PI),
        (tube(helix, 0.3, false), 0.6 * PI * (length + 0.6), 0.09 * PI * (length + 0.4)),
        (polyhedron(&prism(&ELL)), 14.0, 3.0),
    ]
}

#[test]
fn areas_and_volumes_are_the_true_ones() {
    for (shape, area, volume) in known() {
        assert!((shape.area() / area - 1.0).abs() < 5e-4, "{} for {area}", shape.area());
        assert!((shape.volume() / volume - 1.0).abs() < 1e-10, "{} for {volume}", shape.volume());
        let moment: Vector = shape.chart().cells.iter().map(|cell| cell.middle.point * cell.area).sum();
        assert!((moment / shape.area() - shape.center()).length() < 1e-3);
        assert!(!shape.crosses_itself());
    }
    let ellipse = outline(|s| Vector::new(2.0 * (TAU * s).cos(), -(TAU * s).sin(), 0.0));
    assert!((ellipse.area() - 9.688_448).abs() < 1e-4 && (ellipse.volume() - TAU).abs() < 1e-10);
    assert!(
        ellipse.contains(Vector::new(1.999, 0.0, 0.0)) && !ellipse.contains(Vector::new(0.0, 1.001, 0.0))
    );
}

#[test]
fn any_count_of_points_lies_evenly_on_the_surface() {
    for (shape, area, volume) in known() {
        for count in [9, 10, 57, 400, 1001] {
            let sampling = shape.sample(count);
            assert_eq!(sampling.mesh.vertices.len(), count);
            assert!((sampling.areas.iter().sum::<f64>() / area - 1.0).abs() < 5e-4);
            assert!(sampling.mesh.vertices.iter().all(|&point| shape.distance(point) < 0.01 * area.sqrt()));
            if count < 400 {
                continue;
            }
            let x = flatten(sampling.mesh.vertices.iter().copied(), 3);
            let x = Vectors::new(&x, 3);
            for edge in sampling.mesh.edges() {
                let ratio = x.span(edge).length() / spacing(area, count, 3);
                assert!((0.4..2.1).contains(&ratio), "{ratio} with {count} points on {area}");
            }
            let enclosed = Enclosure::Surface(sampling.mesh.closed_triangles().unwrap()).content(x);
            assert!((enclosed / volume - 1.0).abs() < 80.0 / count as f64, "{enclosed} for {volume}");
        }
    }
}

#[test]
fn the_inside_is_told_from_the_outside_close_to_the_surface() {
    for (shape, area, _) in known() {
        for cell in shape.chart().cells.iter().step_by(97) {
            let Surface::Smooth(smooth) = shape.surface() else {
                assert!(shape.contains(cell.middle.point - cell.middle.normal * 1e-6));
                continue;
            };
            let sample = smooth.at([(cell.area * 1e6).fract(), (cell.area * 1e7).fract()]);
            let step = sample.normal * (1e-6 * area.sqrt());
            assert!(shape.contains(sample.point - step) && !shape.contains(sample.point + step), "{area}");
        }
    }
}

#[test]
fn surfaces_that_pass_through_themselves_are_found() {
    assert!(tube(ring, 1.01, true).crosses_itself());
    assert!(tube(|s| ring(2.0 * s) + Vector::new(0.0, 0.0, s), 0.26, false).crosses_itself());
    assert!(!tube(|s| ring(2.0 * s) + Vector::new(0.0, 0.0, s), 0.24, false).crosses_itself());
    assert!(outline(|s| Vector::new((TAU * s).cos(), (2.0 * TAU * s).sin(), 0.0)).crosses_itself());
    assert!(!outline(ring).crosses_itself());
    let mut pierced = prism(&ELL);
    pierced.vertices[8] = Vector::new(0.5, 0.6, -0.5);
    assert!(polyhedron(&pierced).crosses_itself());
    pierced.faces.pop();
    assert!(Polyhedron::new(&pierced).is_none());
}

#[test]
fn panels_cover_the_fewest_faces_exactly() {
    let cut_up: Vec<_> = ELL
        .iter()
        .zip(ELL.iter().cycle().skip(1))
        .flat_map(|(a, b)| [*a, [0, 1].map(|c| (a[c] + b[c]) / 2.0)])
        .collect();
    let shape = polyhedron(&prism(&cut_up));
    // Twelve corners make twenty triangles.
    assert_eq!(shape.paving().faces(), 20);
    for count in [20, 21, 500] {
        let panels = shape.paving().panels(count);
        let [area, volume] = area_and_volume(&panels);
        assert!(
            (count..2 * count).contains(&panels.len()) && panels.len() == shape.paving().count_for(count)
        );
        assert!((area - 14.0).abs() < 1e-12 && (volume - 3.0).abs() < 1e-12);
    }
}

fn area_and_volume(panels: &[Panel]) -> [f64; 2] {
    let tiles = || panels.iter().flat_map(|panel| &panel.tiles);
    let area = tiles().map(|&tile| area_vector(tile).length()).sum();
    [area, tiles().map(|&tile| area_vector(tile).dot(tile[0]) / 3.0).sum()]
}

/// A prism on a regular polygon of a hundred corners.
fn cylinder() -> Mesh {
    prism(&shapes::circle(Vector::ZERO, 1.0, 100).map(|corner| [corner.x, corner.y]).collect::<Vec<_>>())
}

#[test]
fn patches_cover_a_surface_exactly_and_narrow_towards_its_edges() {
    let shape = polyhedron(&cylinder());
    assert!(!shape.paving().has_grids());
    for count in [1, 50, 2000] {
        let panels = shape.paving().panels(count);
        let [area, volume] = area_and_volume(&panels);
        assert!((count..count + 8).contains(&panels.len()), "{}", panels.len());
        assert!((area / shape.area() - 1.0).abs() < 1e-11 && (volume / shape.volume() - 1.0).abs() < 1e-11);
    }
    // The rims' surroundings have a sixth of the area.
    let panels = shape.paving().panels(2000);
    let from_a_rim = |Vector { x, y, z }: Vector| (1.0 - x.hypot(y)).hypot(z.min(1.0 - z));
    assert!(panels.iter().filter(|panel| from_a_rim(panel.middle) < 0.08).count() > 2000 / 3);
}

#[test]
fn the_patches_of_a_regular_mesh_turn_and_scale_with_it() {
    let turn = Rotation::about(Vector::new(0.3, -2.0, 1.0));
    let mut other = cylinder();
    for vertex in &mut other.vertices {
        *vertex = turn.turn(*vertex) * 1e-6;
    }
    let [panels, others] = [cylinder(), other].map(|mesh| polyhedron(&mesh).paving().panels(500));
    assert_eq!(panels.len(), others.len());
    for (panel, other) in panels.iter().zip(others) {
        assert!((turn.turn(panel.middle) - other.middle * 1e6).length() < 1e-6);
    }
}

#[test]
fn a_spheres_triangles_are_its_hull() {
    for count in [4, 5, 33, 700] {
        let x = flatten(shapes::sphere(Vector::ZERO, 1.0, count), 3);
        let x = Vectors::new(&x, 3);
        let triangles = sphere_triangles(count);
        assert_eq!(triangles.len(), 2 * count - 4);
        for [a, b, c] in triangles {
            let normal = x.span([a, b]).cross(x.span([a, c]));
            assert!((0..count).all(|point| normal.dot(x.span([a, point])) < 1e-12));
        }
    }
}

#[test]
fn a_pose_and_a_motion_are_found_from_the_points() {
    let from: Vec<_> = (0..7).map(|index| helix(f64::from(index) / 7.0)).collect();
    for turn in [Vector::ZERO, Vector::new(0.3, -2.0, 1.0), Vector::new(0.0, PI, 0.0)] {
        let pose = Pose { rotation: Rotation::about(turn), shift: Vector::new(1.0, 2.0, 3.0) };
        let start = flatten(from.iter().copied(), 3);
        let moved = flatten(from.iter().map(|&point| pose.place(point)), 3);
        let moved = Vectors::new(&moved, 3);
        let there_and_back = pose.inverse().after(Pose::between(Vectors::new(&start, 3), moved));
        assert!(from.iter().all(|&point| (there_and_back.place(point) - point).length() < 1e-13));

        let u = flatten(moved.arms().map(|arm| turn.cross(arm) + pose.shift), 3);
        let motion = Screw::nearest_motion(moved, Vectors::new(&u, 3));
        assert!((motion.angular - turn).length() + (motion.linear - pose.shift).length() < 1e-13);
    }
    let quarter = Rotation::about(Vector::new(0.0, 0.0, PI / 2.0));
    assert!((quarter.turn(Vector::unit(0)) - Vector::unit(1)).length() < 1e-15);
}
