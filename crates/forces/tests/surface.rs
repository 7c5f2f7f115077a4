//! Elastic surfaces against finite differences, and against the energies of simple shapes.

use std::f64::consts::PI;

use stokeslet_forces::{Force, Jacobian, Material, Surface, SurfaceLaw, check_derivatives, check_force};
use stokeslet_geometry::flat::{dot, max_norm, minus, scaled};
use stokeslet_geometry::solid::sphere_triangles;
use stokeslet_geometry::{Vector, Vectors, flatten, shapes};

const LAWS: [SurfaceLaw; 3] =
    [SurfaceLaw::NeoHookean(2.0), SurfaceLaw::Skalak { shear: 2.0, dilation: 3.0 }, SurfaceLaw::Tension(2.0)];

fn ball(count: usize) -> Vec<f64> {
    flatten(shapes::sphere(Vector::ZERO, 1.0, count), 3)
}

fn elastic(law: SurfaceLaw) -> Material {
    Material { law, prestretch: 1.0, bending: 0.0, relaxation: None }
}

/// The surface of a ball of `count` points. One that is not closed lacks a few triangles.
fn surface(material: Material, count: usize, is_closed: bool) -> Surface {
    let mut triangles = sphere_triangles(count);
    triangles.truncate(triangles.len() - if is_closed { 0 } else { 3 });
    Surface::new("a", material, Vectors::new(&ball(count), 3), triangles).unwrap()
}

fn added(state: &[f64], add: impl Fn(&mut [f64])) -> Vec<f64> {
    let mut sum = vec![0.0; state.len()];
    add(&mut sum);
    sum
}

/// Every kind of surface, with a state that is far from its start.
fn every_kind(is_closed: bool) -> Vec<(Surface, Vec<f64>)> {
    let mut all = Vec::new();
    for law in LAWS {
        for (bending, relaxation) in [(0.0, None), (0.3, None), (0.0, Some(0.7)), (0.3, Some(0.7))] {
            let surface = surface(Material { law, prestretch: 1.1, bending, relaxation }, 30, is_closed);
            let start = [ball(30), surface.own_state()].concat();
            let state =
                start.iter().zip(1..).map(|(x, place)| x + 0.04 * f64::from(place).powi(2).sin()).collect();
            all.push((surface, state));
        }
    }
    all
}

#[test]
fn derivatives_adjoints_and_energy_gradients_are_right() {
    for (surface, state) in [true, false].into_iter().flat_map(every_kind) {
        check_force(&surface, 0.0, &state).unwrap();
        let mut gradient = vec![0.0; state.len()];
        surface.energy(0.0, &state, Some(&mut gradient));
        let energy = |state: &[f64]| vec![surface.energy(0.0, state, None)];
        check_derivatives(&state, energy, |v| vec![dot(&gradient, v)], |w| scaled(w[0], &gradient)).unwrap();
    }
}

#[test]
fn the_entries_of_an_open_surface_give_its_product() {
    for (surface, state) in every_kind(false) {
        let mut entries = Vec::new();
        surface.add_jacobian(0.0, &state, &mut Jacobian { dimension: 3, entries: &mut entries });
        let v: Vec<_> = (0..state.len()).map(|place| (place as f64).cos()).collect();
        let mut product = vec![0.0; state.len()];
        for entry in entries {
            product[entry.row] += entry.value * v[entry.column];
        }
        let exact = added(&state, |df| surface.add_derivative(0.0, &state, &v, df));
        assert!(max_norm(&minus(&product, &exact)) < 1e-12 * max_norm(&exact));
    }
}

#[test]
fn the_forces_sum_to_no_force_and_no_torque() {
    for (surface, state) in [true, false].into_iter().flat_map(every_kind) {
        let f = added(&state, |f| surface.add(0.0, &state, f));
        let pairs = || Vectors::new(&state[..90], 3).iter().zip(Vectors::new(&f[..90], 3).iter());
        let net = pairs().map(|(_, f)| f).sum::<Vector>().length()
            + pairs().map(|(x, f)| x.cross(f)).sum::<Vector>().length();
        assert!(net < 1e-12 * max_norm(&f), "{net}");
    }
}

#[test]
fn a_swollen_ball_has_the_energy_of_its_law_at_any_count() {
    let stretch: f64 = 1.2;
    let [first, second] = [2.0 * stretch.powi(2) - 2.0, stretch.powi(4) - 1.0];
    let densities = [
        first - 1.0 + stretch.powi(-4),
        (first * first + 2.0 * first - 2.0 * second + 3.0 * second * second) / 2.0,
        2.0 * stretch.powi(2),
    ];
    for (law, density) in LAWS.into_iter().zip(densities) {
        for count in [200, 2000] {
            let swollen =
                surface(elastic(law), count, true).energy(0.0, &scaled(stretch, &ball(count)), None);
            // Flat triangles lack about 3/count of the area.
            assert!((swollen / (4.0 * PI * density) - 1.0).abs() < 4.0 / count as f64, "{law:?}");
            let prestretched = surface(Material { prestretch: stretch, ..elastic(law) }, count, true);
            assert!(
                (prestretched.energy(0.0, &ball(count), None) * stretch.powi(2) / swollen - 1.0).abs()
                    < 1e-12
            );
        }
    }
}

#[test]
fn any_ball_has_a_bending_energy_of_8_pi_k() {
    let surface = surface(Material { bending: 0.5, ..elastic(LAWS[0]) }, 2000, true);
    assert!((surface.energy(0.0, &ball(2000), None) / (4.0 * PI) - 1.0).abs() < 2e-3);
}

#[test]
fn a_fold_is_a_flaw() {
    let surface = surface(elastic(LAWS[0]), 100, true);
    let mut x = ball(100);
    assert_eq!(surface.flaw(&x), None);
    // One point passes over its neighbours.
    x[0] += 0.8;
    assert!(surface.flaw(&x).unwrap().contains("the triangles of `a` fold"));
}

#[test]
fn each_closed_piece_loses_its_own_pressure_whatever_else_the_mesh_has() {
    let material = Material { prestretch: 1.2, ..elastic(LAWS[0]) };
    let small: Vec<_> = ball(20).into_iter().map(|x| 3.0 + 0.5 * x).collect();
    // An open triangle and a point that nothing uses follow the two balls.
    let others = [9.0, 0.0, 0.0, 9.0, 1.0, 0.0, 9.0, 0.0, 1.0, 7.0, 7.0, 7.0];
    let x = [&ball(30)[..], &small, &others].concat();
    let mut triangles = sphere_triangles(30);
    triangles.extend(sphere_triangles(20).into_iter().map(|corners| corners.map(|corner| corner + 30)));
    triangles.push([50, 51, 52]);
    let whole = Surface::new("a", material, Vectors::new(&x, 3), triangles).unwrap();
    let forces = added(&x, |f| whole.add(0.0, &x, f));
    for (piece, places) in [(ball(30), 0..90), (small, 90..150)] {
        let alone =
            Surface::new("a", material, Vectors::new(&piece, 3), sphere_triangles(piece.len() / 3)).unwrap();
        assert!(max_norm(&minus(&forces[places], &added(&piece, |f| alone.add(0.0, &piece, f)))) < 1e-12);
    }
    check_force(&whole, 0.0, &x).unwrap();
}
