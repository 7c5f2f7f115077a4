//! Published values, closed forms, and plain sums over images.

use std::f64::consts::PI;

use stokeslet_geometry::flat::minus;
use stokeslet_geometry::{Vector, Vectors};
use stokeslet_kernels::{Blob, Stokeslets};

use super::{Domain, VISCOSITY, distance, flow, numbers};

fn slit(dimension: usize) -> Domain {
    Domain { dimension, walls: 2, is_periodic: false, sides: [1.0; 3] }
}

#[test]
fn a_point_force_midway_in_a_slit_is_slowed_as_faxen_found() {
    let middle = Vector::new(0.3, -0.2, 0.5);
    let fluid = slit(3).fluid(Blob::Singular, 0.0);
    for (axis, published) in [(0, 1.004121), (1, 1.004121), (2, 1.451568)] {
        let slowed = -flow(&fluid, middle, middle, Vector::unit(axis))[axis] * 6.0 * PI * VISCOSITY * 0.5;
        assert!((slowed - published).abs() < 1e-6, "{slowed}");
    }
    // A cylinder of radius a, h from each wall, has the drag 4πμU / (ln(h/a) - 0.9157). Its own flow is (ln(1/a) + 1/2)/4πμ.
    let middle = Vector::new(0.3, 0.5, 0.0);
    let reflected =
        flow(&slit(2).fluid(Blob::Singular, 0.0), middle, middle, Vector::unit(0)).x * 4.0 * PI * VISCOSITY;
    assert!((reflected + 0.5 - 0.5f64.ln() + 0.9157).abs() < 5e-5, "{reflected}");
}

#[test]
fn a_lattice_of_point_forces_is_slowed_as_hasimoto_found() {
    let own = |dimension| {
        let fluid =
            Domain { dimension, walls: 0, is_periodic: true, sides: [2.0; 3] }.fluid(Blob::Singular, 0.0);
        flow(&fluid, Vector::ZERO, Vector::ZERO, Vector::unit(1)).y * PI * VISCOSITY
    };
    assert!((own(3) * 6.0 * 2.0 + 2.837297479).abs() < 2e-8, "{}", own(3));
    // A cylinder of radius a in a square of side L has the drag 4πμU / (ln(L/a) - 1.3105).
    assert!((own(2) * 4.0 + 0.5 - 2f64.ln() + 1.3105).abs() < 5e-5, "{}", own(2));
}

#[test]
fn far_pairs_in_a_slit_feel_the_dipole_of_hele_shaw() {
    let fluid = slit(3).fluid(Blob::Singular, 0.0);
    let (z, h) = (0.8, 0.35);
    let f = Vector::new(0.3, -1.0, 0.7);
    for apart in [9.0, 10.5, 40.0, 1e3, 1e6] {
        let direction = Vector::new(0.6, 0.8, 0.0);
        // Liron and Mochon (1976), equation 51.
        let strength = 3.0 * z * (1.0 - z) * h * (1.0 - h) / (PI * VISCOSITY * apart * apart);
        let exact = (direction * direction.dot(f) - Vector::new(f.x, f.y, 0.0) / 2.0) * strength;
        let target = direction * apart + Vector::unit(2) * z;
        let u = flow(&fluid, target, Vector::unit(2) * h, f);
        assert!((u - exact).length() < 1e-7 * exact.length(), "{apart}: {u:?}, {exact:?}");
        let pressure = fluid.pressure_at(&target.to_array(), &[0.0, 0.0, h], &f.to_array())[0];
        let exact = 3.0 * h * (1.0 - h) * direction.dot(f) / (PI * apart);
        assert!((pressure / exact - 1.0).abs() < 1e-7, "{apart}: {pressure}, {exact}");
    }
}

#[test]
fn in_2d_a_force_in_a_slit_leaves_only_a_step_in_the_pressure() {
    let fluid = slit(2).fluid(Blob::Singular, 0.0);
    let (x, f) = ([0.0, 0.35], [1.0, 0.4]);
    for apart in [6.0, 30.0, 1e7] {
        let targets = [apart, 0.7, -apart, 0.2];
        assert!(fluid.velocity_at(&targets, &x, &f).iter().all(|u| u.abs() < 1e-10));
        let pressures = fluid.pressure_at(&targets, &x, &f);
        // By reciprocity with Poiseuille's flow.
        assert!((pressures[0] - pressures[1] - 6.0 * 0.35 * 0.65).abs() < 1e-8, "{pressures:?}");
    }
}

#[test]
fn far_above_a_carpet_the_flow_is_the_forces_times_their_heights() {
    for dimension in [2, 3] {
        let domain = Domain { dimension, walls: 1, is_periodic: true, sides: [1.0, 1.3, 30.0] };
        let (x, f) = (domain.points(10, 1), numbers(10 * dimension, 2));
        let sources = Vectors::new(&x, dimension).iter().zip(Vectors::new(&f, dimension).iter());
        let mut exact: Vector =
            sources.map(|(x, f)| f * (x[dimension - 1] / VISCOSITY / domain.lattice().content())).sum();
        exact[dimension - 1] = 0.0;
        for height in [36.0, 1e3, 1e6] {
            let u = domain.fluid(Blob::Singular, 0.0).velocity_at(
                &(domain.normal() * height).components(dimension),
                &x,
                &f,
            );
            assert!(
                distance(&u, &exact.components(dimension)) < 1e-8,
                "{dimension}, {height}: {u:?}, {exact:?}"
            );
        }
    }
}

#[test]
fn a_full_lattice_has_no_mean_flow_and_a_pressure_gradient_that_balances_its_force() {
    for dimension in [2, 3] {
        let domain = Domain { dimension, walls: 0, is_periodic: true, sides: [1.0, 1.2, 0.9] };
        let fluid = domain.fluid(Blob::Cortez, 0.3);
        let (x, f) = (domain.points(1, 3), numbers(dimension, 4));
        // Even points integrate all waves that so wide a blob has.
        let count = 14usize;
        let coordinate = |point: usize, axis: usize| {
            (point / count.pow(axis as u32) % count) as f64 / count as f64 * domain.side(axis)
        };
        let grid: Vec<_> = (0..count.pow(dimension as u32))
            .flat_map(|point| (0..dimension).map(move |axis| coordinate(point, axis)))
            .collect();
        let u = fluid.velocity_at(&grid, &x, &f);
        assert!(Vectors::new(&u, dimension).mean().length() < 1e-8 * domain.unit_of_speed());
        let gradient = Vector::from_components(&f) / domain.lattice().content();
        assert_eq!(fluid.mean_pressure_gradient(&f), Some(gradient));
        let ends =
            [Vector::ZERO, domain.lattice().periods()].map(|place| place.components(dimension)).concat();
        let pressures = fluid.pressure_at(&ends, &x, &f);
        assert!((pressures[1] - pressures[0] - gradient.dot(domain.lattice().periods())).abs() < 1e-12);
    }
}

/// The limit of a `sum` over ever more images, whose error is a series in one over their number.
fn extrapolated(sum: impl Fn(i32) -> Vector) -> Vector {
    let counts = [6, 9, 12, 16, 21, 27, 34, 42];
    let steps = counts.map(|count| (f64::from(count) + 0.5).recip());
    let weight = |step: f64| {
        steps.iter().filter(|&&other| other != step).map(|other| other / (other - step)).product::<f64>()
    };
    counts.into_iter().zip(steps).map(|(count, step)| sum(count) * weight(step)).sum()
}

/// The sum over the images of a `domain`, in a `single` fluid that does not repeat.
fn over_images(domain: Domain, single: &Stokeslets, [target, source, f]: [Vector; 3], count: i32) -> Vector {
    let d = domain.dimension;
    let across = if d == 3 { count } else { 0 };
    let mut x = Vec::new();
    for (i, j) in (-count..=count).flat_map(|i| (-across..=across).map(move |j| (i, j))) {
        x.extend(
            (source + Vector::new(f64::from(i) * domain.sides[0], f64::from(j) * domain.sides[1], 0.0))
                .components(d),
        );
    }
    Vector::from_components(&single.velocity_at(
        &target.components(d),
        &x,
        &f.components(d).repeat(x.len() / d),
    ))
}

#[test]
fn a_carpet_of_blobs_is_the_plain_sum_over_its_images() {
    for (dimension, blob) in [(2, Blob::Cortez), (2, Blob::Algebraic), (3, Blob::Cortez)] {
        let domain = Domain { dimension, walls: 1, is_periodic: true, sides: [1.0, 1.3, 0.7] };
        let single = Domain { is_periodic: false, ..domain }.fluid(blob, 0.2);
        let places = domain.points(2, 5);
        let [target, source] = [0, 1].map(|point| Vectors::new(&places, dimension).at(point));
        let f = Vector::from_components(&numbers(dimension, 6));
        let plain = extrapolated(|count| over_images(domain, &single, [target, source, f], count));
        let u = flow(&domain.fluid(blob, 0.2), target, source, f);
        assert!((u - plain).length() < 1e-8 * domain.unit_of_speed(), "{blob:?}: {u:?}, {plain:?}");
    }
}

#[test]
fn a_periodic_slit_is_the_plain_sum_over_its_images_for_a_force_across_it() {
    for dimension in [2, 3] {
        let domain = Domain { dimension, walls: 2, is_periodic: true, sides: [1.5, 1.8, 1.0] };
        let places = domain.points(2, 7);
        let [target, source] = [0, 1].map(|point| Vectors::new(&places, dimension).at(point));
        let plain = over_images(
            domain,
            &slit(dimension).fluid(Blob::Singular, 0.0),
            [target, source, domain.normal()],
            6,
        );
        let u = flow(&domain.fluid(Blob::Singular, 0.0), target, source, domain.normal());
        assert!((u - plain).length() < 1e-8 * domain.unit_of_speed(), "{u:?}, {plain:?}");
    }
}

#[test]
fn near_one_wall_of_a_wide_slit_a_blob_feels_that_wall_alone() {
    for dimension in [2, 3] {
        let near = Domain { dimension, walls: 1, is_periodic: false, sides: [1.0; 3] };
        let (x, f) = (near.points(6, 8), numbers(6 * dimension, 9));
        let wide = Domain { sides: [1.0, 1.0, 1e5], ..slit(dimension) };
        let [by_one, by_two] =
            [near, wide].map(|domain| super::velocity(&domain.fluid(Blob::Cortez, 0.3), &x, &f));
        assert!(distance(&by_two, &by_one) < 1e-8, "{}", distance(&by_two, &by_one));
    }
}

#[test]
fn the_reflection_is_the_flow_beyond_that_of_free_space_even_at_a_source() {
    for walls in 0..3 {
        let domain = Domain { dimension: 3, walls, is_periodic: walls < 2, sides: [1.0; 3] };
        let fluid = domain.fluid(Blob::Singular, 0.0);
        let (x, f) = (domain.points(3, 10), numbers(9, 11));
        let free = Stokeslets::new(3, Blob::Singular, 0.0, VISCOSITY).unwrap();
        let exact = minus(&fluid.velocity_at(&x, &x, &f), &free.velocity_at(&x, &x, &f));
        let beside: Vec<_> = x.iter().map(|coordinate| coordinate.next_up()).collect();
        assert!(distance(&fluid.reflection_at(&beside, &x, &f), &exact) < 1e-8);
    }
}
