//! The forces and the flows of true surfaces against exact ones.

use std::f64::consts::PI;
use std::sync::Arc;

use stokeslet_forces::{Force, Material, SurfaceLaw, check_force};
use stokeslet_geometry::flat::{max_norm, minus};
use stokeslet_geometry::{Vector, Vectors, flatten};
use stokeslet_kernels::{Blob, Boundary, Stokeslets};

use super::{Elasticity, Grid, Rules, SingleLayer, SurfaceForce, on_the_sphere};

const DROP: Material =
    Material { law: SurfaceLaw::Tension(1.0), prestretch: 1.0, bending: 0.0, relaxation: None };

/// A surface of these `materials` and this `degree` that is the image of the unit sphere under a `map`, and its nodes.
fn surface(
    degree: usize,
    materials: &[Material],
    map: impl Fn(Vector) -> Vector,
) -> (SurfaceForce, Vec<f64>) {
    let grid = Grid::new(degree, degree);
    let nodes: Vec<_> = (0..grid.nodes()).map(|node| map(on_the_sphere(grid.parameters_of(node)))).collect();
    let elasticity = Elasticity::new(materials, grid.expand(nodes.clone()));
    (SurfaceForce { grid: Arc::new(grid), elasticity: Arc::new(elasticity), size: 1.0 }, flatten(nodes, 3))
}

/// The layer on such a surface whose force for a unit of solid angle is `density`.
fn layer(
    degree: usize,
    kernel: &Stokeslets,
    map: impl Fn(Vector) -> Vector,
    density: Vector,
) -> (SingleLayer, Vec<f64>) {
    let (force, x) = surface(degree, &[DROP], map);
    let f = flatten(force.grid.weights().map(|weight| density * weight), 3);
    (
        SingleLayer::new(
            &force,
            &Arc::new(Rules::new(degree)),
            kernel,
            Vectors::new(&x, 3),
            Vectors::new(&f, 3),
        ),
        x,
    )
}

fn fluid() -> Stokeslets {
    Stokeslets::new(3, Blob::Cortez, 0.1, 2.0).unwrap()
}

#[test]
fn the_force_is_the_gradient_of_the_energy_and_has_its_derivatives() {
    let skalak = SurfaceLaw::Skalak { shear: 1.0, dilation: 2.0 };
    let materials = [
        Material { law: skalak, prestretch: 1.1, bending: 0.3, relaxation: None },
        Material { law: SurfaceLaw::NeoHookean(2.0), relaxation: Some(0.7), ..DROP },
    ];
    let (force, _) = surface(4, &materials, |at| Vector::new(1.3 * at.x, at.y, 0.8 * at.z));
    let (_, bent) =
        surface(4, &materials, |at| Vector::new(at.x + 0.3 * at.z, at.y + 0.2 * at.x * at.z, at.z));
    check_force(&force, 0.0, &[bent, force.own_state()].concat()).unwrap();
}

#[test]
fn a_sphere_has_the_energy_and_the_tension_of_its_law() {
    let material =
        Material { law: SurfaceLaw::NeoHookean(3.0), prestretch: 1.2, bending: 0.5, relaxation: None };
    let (force, x) = surface(6, &[material], |at| at * 2.0 + Vector::unit(1));
    let of_stretching = 1.5 * (2.0 * 1.44 - 3.0 + 1.2f64.powi(-4)) * 4.0 * PI * 4.0 / 1.44;
    assert!((force.energy(0.0, &x, None) - of_stretching - 8.0 * PI * 0.5).abs() < 1e-11);
    let tensions = force.tensions(&x);
    for tension in tensions.directed.into_iter().chain([tensions.mean]) {
        assert!((tension - 3.0 * (1.0 - 1.2f64.powi(-6))).abs() < 1e-6, "{tension}");
    }
}

/// On an ellipsoid, a force that is even over the unit sphere is the traction of a translation (Oberbeck).
#[test]
fn an_ellipsoid_moves_as_one_piece_with_its_drag() {
    let (layer, _) = layer(12, &fluid(), |at| Vector::new(2.0 * at.x, at.y, at.z), Vector::unit(0));
    let eccentricity = 0.75f64.sqrt();
    let logarithm = ((1.0 + eccentricity) / (1.0 - eccentricity)).ln();
    let drag = 16.0 * PI * 2.0 * 2.0 * eccentricity.powi(3) / (1.75 * logarithm - 2.0 * eccentricity);
    for velocity in Vectors::new(&layer.velocity_on_itself(), 3).iter() {
        assert!((velocity * (drag / (4.0 * PI)) - Vector::unit(0)).length() < 1e-6, "{velocity:?}");
    }
}

#[test]
fn the_flow_is_that_of_stokes_at_any_distance_on_either_side() {
    let along = Vector::new(0.6, 0.0, 0.8);
    let (layer, _) = layer(8, &fluid(), |at| at, along * 3.0);
    for outwards in [Vector::unit(2), Vector::new(0.48, -0.6, 0.64)] {
        for distance in [0.0, 0.7, 0.99, 1.0 - 1e-9, 1.0, 1.0001, 1.03, 1.2, 2.0, 30.0f64] {
            let [near, far] = [0.75 / distance.max(1.0), 0.25 / distance.max(1.0).powi(3)];
            let exact = along * (near + far) + outwards * (outwards.dot(along) * (near - 3.0 * far));
            let mut u = [0.0; 3];
            layer.add_velocity_at(&(outwards * distance).to_array(), &mut u);
            assert!((Vector::from(u) - exact).length() < Rules::NOISE, "{distance}: {u:?} against {exact:?}");
        }
    }
    let mut pressure = [0.0];
    layer.add_pressure_at(&(along * 1.01).to_array(), &mut pressure);
    assert!((pressure[0] - 3.0 / 1.01f64.powi(2)).abs() < 1e-4, "{pressure:?}");
}

#[test]
fn by_a_wall_the_flow_on_the_surface_is_the_limit_of_that_beside_it() {
    let kernel = fluid().bounded_by(Boundary::wall(Vector::unit(2), -0.95)).unwrap();
    let map = |at: Vector| Vector::new(1.2 * at.x + 0.2 * at.z, at.y, 0.8 * at.z);
    let (layer, nodes) = layer(12, &kernel, map, Vector::new(1.0, 0.0, 1.0));
    let mut beside = vec![0.0; nodes.len()];
    layer.add_velocity_at(&nodes, &mut beside);
    assert!(max_norm(&minus(&layer.velocity_on_itself(), &beside)) < 1e-4 * max_norm(&beside));
    let mut on_the_wall = [0.0; 3];
    layer.add_velocity_at(&[0.1, 0.0, -0.95], &mut on_the_wall);
    assert!(max_norm(&on_the_wall) < 1e-12);
}
