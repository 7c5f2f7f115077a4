//! The laws that leave a Green's function no freedom.

use stokeslet_geometry::flat::{dot, max_norm, minus, plus, scaled};
use stokeslet_geometry::{Lattice, Vector, Vectors, flatten};
use stokeslet_kernels::{Blob, Boundary, Stokeslets};

use super::{Domain, VISCOSITY, distance, domains, matrix, numbers, velocity};

const ACCURACY: f64 = 1e-8;

#[test]
fn the_fluid_sticks_to_every_wall() {
    for domain in domains().into_iter().filter(|domain| domain.walls > 0) {
        let d = domain.dimension;
        for (blob, epsilon) in [(Blob::Cortez, 0.08), (Blob::Algebraic, 0.01), (Blob::Singular, 0.0)] {
            let fluid = domain.fluid(blob, epsilon);
            let x = domain.points(1, 1);
            let f = vec![1.0; d];
            // The targets crowd round the source.
            let mut targets = plus(&x.repeat(40), 3.0, &numbers(40 * d, 2));
            for (number, target) in targets.chunks_mut(d).enumerate() {
                target[d - 1] = (number % domain.walls) as f64 * domain.sides[2];
            }
            let slip = max_norm(&fluid.velocity_at(&targets, &x, &f)) / domain.unit_of_speed();
            assert!(slip < ACCURACY, "{domain:?}, {blob:?}: {slip:e}");
        }
    }
}

/// With the walls and the periods, this makes the flow of a point force unique up to its mean.
#[test]
fn the_flow_and_the_pressure_of_point_forces_solve_stokes_equations() {
    for domain in domains() {
        let d = domain.dimension;
        let fluid = domain.fluid(Blob::Singular, 0.0).with_a_greens_function_to(1e-11);
        let size = (0..d).map(|axis| domain.side(axis)).fold(f64::INFINITY, f64::min);
        let source = Vector::from_components(&[0.1, 0.2, 0.3][3 - d..]) * size;
        let target = source + Vector::from_components(&[0.3, -0.35, 0.4][3 - d..]) * size;
        let (x, f) = (source.components(d), numbers(d, 3));
        // Differences of the fourth order.
        let step = 0.005 * size;
        let offsets = [-2.0, -1.0, 0.0, 1.0, 2.0];
        let places =
            flatten((0..d).flat_map(|axis| offsets.map(|by| target + Vector::unit(axis) * (by * step))), d);
        let (u, p) = (fluid.velocity_at(&places, &x, &f), fluid.pressure_at(&places, &x, &f));
        let mut residual = Vector::ZERO;
        let mut divergence = 0.0;
        for axis in 0..d {
            for (node, (first, second)) in
                [1.0, -8.0, 0.0, 8.0, -1.0].into_iter().zip([-1.0, 16.0, -30.0, 16.0, -1.0]).enumerate()
            {
                let u = Vectors::new(&u, d).at(5 * axis + node);
                residual += u * (VISCOSITY * second / (12.0 * step * step));
                residual[axis] -= p[5 * axis + node] * first / (12.0 * step);
                divergence += u[axis] * first / (12.0 * step);
            }
        }
        let gradient = domain.unit_of_speed() / size;
        assert!(residual.length() < 1e-5 * VISCOSITY * gradient / size, "{domain:?}: {residual:?}");
        assert!(divergence.abs() < 1e-6 * gradient, "{domain:?}: {divergence:e}");
    }
}

#[test]
fn blobs_are_free_of_divergence() {
    for domain in domains() {
        let d = domain.dimension;
        let fluid = domain.fluid(Blob::Cortez, 0.08);
        // The last point is a probe, near the first.
        let mut x = domain.points(5, 4);
        x.extend(plus(&x[..d], 0.1, &numbers(d, 5)));
        let mut f = numbers(x.len(), 6);
        f[5 * d..].fill(0.0);
        let slope = |axis: usize| {
            let mut moves = vec![0.0; x.len()];
            moves[5 * d + axis] = 1.0;
            let mut du = vec![0.0; x.len()];
            fluid.derivative(&x, &f, &moves, &vec![0.0; x.len()], &mut du);
            du[5 * d + axis]
        };
        let slopes: Vec<_> = (0..d).map(slope).collect();
        assert!(slopes.iter().sum::<f64>().abs() < 1e-7 * max_norm(&slopes), "{domain:?}: {slopes:?}");
    }
}

#[test]
fn the_mobility_is_symmetric_and_positive_definite() {
    for domain in domains() {
        let fluid = domain.fluid(Blob::Cortez, 0.08);
        let mut columns = matrix(&fluid, &domain.points(16, 7));
        let size = columns.len();
        for (i, j) in (0..size).flat_map(|i| (0..i).map(move |j| (i, j))) {
            assert!((columns[i][j] - columns[j][i]).abs() < 1e-11 * domain.unit_of_speed(), "{domain:?}");
        }
        // Gauss's elimination meets only positive pivots.
        for pivot in 0..size {
            assert!(columns[pivot][pivot] > 0.0, "{domain:?}");
            for later in pivot + 1..size {
                columns[later] =
                    plus(&columns[later], -columns[later][pivot] / columns[pivot][pivot], &columns[pivot]);
            }
        }
    }
}

#[test]
fn points_may_be_shifted_by_whole_periods_and_all_together() {
    for domain in domains().into_iter().filter(|domain| domain.is_periodic) {
        let d = domain.dimension;
        let fluid = domain.fluid(Blob::Cortez, 0.08);
        let (x, f) = (domain.points(150, 8), numbers(150 * d, 9));
        let periods = domain.lattice().periods();
        let whole = numbers(x.len(), 10)
            .into_iter()
            .enumerate()
            .map(|(place, share)| periods[place % d] * (40.0 * share).round());
        let u = velocity(&fluid, &x, &f);
        assert!(
            distance(&velocity(&fluid, &plus(&x, 1.0, &whole.collect::<Vec<_>>()), &f), &u) < 1e-11,
            "{domain:?}"
        );
        let together = periods.components(d).repeat(150);
        assert!(distance(&velocity(&fluid, &plus(&x, 0.377, &together), &f), &u) < ACCURACY, "{domain:?}");
    }
}

#[test]
fn a_cell_has_the_flow_of_its_own_double() {
    for domain in domains().into_iter().filter(|domain| domain.is_periodic) {
        let d = domain.dimension;
        let double = Domain { sides: [2.0 * domain.sides[0], domain.sides[1], domain.sides[2]], ..domain };
        let (x, f) = (domain.points(20, 11), numbers(20 * d, 12));
        let shift = (Vector::unit(0) * domain.sides[0]).components(d).repeat(20);
        let twice = [x.clone(), plus(&x, 1.0, &shift)].concat();
        let [single, double] = [domain, double].map(|domain| domain.fluid(Blob::Cortez, 0.08));
        let u = velocity(&double, &twice, &f.repeat(2));
        assert!(distance(&u[..x.len()], &velocity(&single, &x, &f)) < ACCURACY, "{domain:?}");
        // Pressures have the same differences.
        let targets = domain.points(8, 13);
        let gaps =
            minus(&double.pressure_at(&targets, &twice, &f.repeat(2)), &single.pressure_at(&targets, &x, &f));
        let scale = VISCOSITY * domain.unit_of_speed() / domain.sides[0].min(domain.sides[2]);
        assert!(gaps.iter().all(|gap| (gap - gaps[0]).abs() < 1e-6 * scale), "{domain:?}: {gaps:?}");
    }
}

#[test]
fn the_flow_does_not_depend_on_the_units_or_on_the_axes() {
    for domain in domains().into_iter().filter(|domain| domain.sides[0] < 2.0 && domain.sides[2] < 2.0) {
        let d = domain.dimension;
        let (x, f) = (domain.points(12, 14), numbers(12 * d, 15));
        let u = velocity(&domain.fluid(Blob::Cortez, 0.08), &x, &f);
        // The last axis becomes the first, in another unit and from another origin.
        let unit = 3e-7;
        let turned = |v: Vector| Vector::from_fn(|axis| if axis < d { v[(axis + d - 1) % d] } else { 0.0 });
        let all_turned = |all: &[f64]| flatten(Vectors::new(all, d).iter().map(turned), d);
        let mut fluid = Stokeslets::new(d, Blob::Cortez, 0.08 * unit, VISCOSITY).unwrap();
        let walls = [
            Boundary::wall(Vector::unit(0), -5.0 * unit),
            Boundary::slit(Vector::unit(0), -5.0 * unit, (domain.sides[2] - 5.0) * unit),
        ];
        if domain.walls > 0 {
            fluid = fluid.bounded_by(walls[domain.walls - 1].clone()).unwrap();
        }
        if domain.is_periodic {
            fluid = fluid.repeated(Lattice::new(turned(domain.lattice().periods()) * unit)).unwrap();
        }
        let places: Vec<_> = all_turned(&x).iter().map(|coordinate| (coordinate - 5.0) * unit).collect();
        let other = scaled(unit.powi(d as i32 - 2), &velocity(&fluid, &places, &all_turned(&f)));
        assert!(distance(&other, &all_turned(&u)) < ACCURACY, "{domain:?}");
        let by_blocks: Vec<_> = matrix(&fluid, &places)
            .iter()
            .map(|row| dot(row, &all_turned(&f)) * unit.powi(d as i32 - 2))
            .collect();
        assert!(distance(&by_blocks, &other) < ACCURACY, "{domain:?}");
    }
}

#[test]
fn a_lattice_must_fit_the_boundary() {
    let free = || Stokeslets::new(3, Blob::Cortez, 0.1, 1.0).unwrap();
    let by = |boundary| free().bounded_by(boundary).unwrap();
    let lattice = |periods: [f64; 3]| Lattice::new(periods.into());
    assert!(free().repeated(lattice([1.0, 1.0, 0.0])).is_err());
    assert!(free().repeated(lattice([1.0, 1.0, 2000.0])).is_err());
    assert!(free().repeated(lattice([1.0, f64::NAN, 1.0])).is_err());
    assert!(by(Boundary::wall(Vector::unit(1), 0.0)).repeated(lattice([1.0, 1.0, 0.0])).is_err());
    assert!(by(Boundary::wall([0.6, 0.8, 0.0].into(), 0.0)).repeated(lattice([0.0, 0.0, 1.0])).is_err());
    assert!(by(Boundary::sphere(Vector::ZERO, 1.0)).repeated(lattice([1.0; 3])).is_err());
    assert!(by(Boundary::wall(Vector::unit(1), 0.0)).repeated(lattice([1.0, 0.0, 1.0])).is_ok());
    assert!(free().bounded_by(Boundary::slit(Vector::unit(2), 1.0, 1.0)).is_err());
}
