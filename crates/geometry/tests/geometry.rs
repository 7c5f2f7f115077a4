//! Vectors against the identities of vector algebra, and shapes against their exact measures.

use std::panic::catch_unwind;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use stokeslet_geometry::{
    Bounds, Mesh, Vector, Vectors, flat, flatten, pairs_within, shapes, typical_spacing,
};

fn vector() -> impl Strategy<Value = Vector> {
    prop::array::uniform3(-1.0..1.0).prop_map(Vector::from)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn the_triple_product_expands(a in vector(), b in vector(), c in vector()) {
        let expanded = b * a.dot(c) - c * a.dot(b);
        prop_assert!((a.cross(b.cross(c)) - expanded).length() < 1e-14);
    }

    #[test]
    fn dual_numbers_give_the_derivative_of_a_direction(a in vector(), v in vector()) {
        let moving = a.moving_along(v);
        let direction = a / a.length();
        let exact = (v - direction * direction.dot(v)) / a.length();
        prop_assert!(((moving / moving.length()).derivative() - exact).length() < 1e-12);
    }

    #[test]
    fn the_spatial_index_finds_what_trying_all_pairs_finds(
        points in prop::collection::vec(vector(), 1..30), dimension in 2..4usize, range in 0.0..2.0
    ) {
        let numbers = flatten(points, dimension);
        let points = Vectors::new(&numbers, dimension);
        let all = (0..points.count()).flat_map(|i| (i + 1..points.count()).map(move |j| [i, j]));
        let close: Vec<_> = all.filter(|&pair| points.span(pair).length() <= range).collect();
        prop_assert_eq!(pairs_within(points, range).collect::<Vec<_>>(), close);
    }
}

#[test]
fn the_cross_product_is_right_handed() {
    assert_eq!(Vector::unit(0).cross(Vector::unit(1)), Vector::unit(2));
}

#[test]
fn arrays_of_different_lengths_are_refused() {
    assert!(catch_unwind(|| flat::plus(&[1.0, 2.0], 1.0, &[1.0])).is_err());
    assert!(catch_unwind(|| flat::add_scaled(&mut [1.0], 0.0, &[1.0, 2.0])).is_err());
    assert!(catch_unwind(|| flat::combine([1.0], &[vec![1.0], vec![2.0]])).is_err());
    assert!(catch_unwind(|| flat::combine([1.0, 2.0], &[vec![1.0]])).is_err());
}

#[test]
fn shapes_have_their_sizes() {
    let center = Vector::new(1.0, 2.0, 0.0);
    let hexagon = flatten(shapes::circle(center, 3.0, 6), 2);
    let hexagon = Vectors::new(&hexagon, 2);
    assert!((typical_spacing(hexagon).unwrap() - 3.0).abs() < 1e-14);
    assert!((hexagon.mean() - center).length() < 1e-14);
    assert!(shapes::sphere(center, 3.0, 50).all(|point| ((point - center).length() - 3.0).abs() < 1e-14));
    let grid = flatten(shapes::grid(Vector::ZERO, center, &[2, 3]), 2);
    assert_eq!(grid, [0.0, 0.0, 1.0, 0.0, 0.0, 1.0, 1.0, 1.0, 0.0, 2.0, 1.0, 2.0]);
}

#[test]
fn boxes_know_their_gap() {
    let unit = Bounds::around([Vector::ZERO, Vector::new(1.0, 1.0, 1.0)]);
    let far = Bounds::around(shapes::line(Vector::new(4.0, -4.0, 0.0), Vector::new(5.0, -9.0, 2.0), 3));
    assert_eq!([unit.gap(far), far.gap(unit), unit.gap(unit)], [5.0, 5.0, 0.0]);
    assert_eq!(far.longest_axis(3), 1);
}

#[test]
fn a_rectangle_shares_its_area_among_its_corners() {
    let corners = [[0.0, 0.0, 0.0], [3.0, 0.0, 4.0], [3.0, 2.0, 4.0], [0.0, 2.0, 0.0]];
    let mesh =
        Mesh { lines: Vec::new(), vertices: corners.map(Vector::from).into(), faces: vec![vec![0, 1, 2, 3]] };
    assert_eq!(mesh.vertex_areas(), [2.5; 4]);
    assert_eq!(mesh.edges(), [[0, 1], [0, 3], [1, 2], [2, 3]]);
}
