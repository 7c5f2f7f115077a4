//! The drag of a body of revolution along its axis, by boundary elements on rings. It shares nothing with the
//! product's references, and follows any slenderness and any junction.
//!
//! The rings' Stokeslet is that of Pozrikidis, Boundary Integral and Singularity Methods for Linearized Viscous
//! Flow, section 2.4.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use faer::Mat;
use faer::linalg::solvers::Solve;
use stokeslet_nefem::gauss;

/// The elements on each arc or line of an outline, on the coarsest of three meshes.
const ELEMENTS: usize = 40;
/// Those on all sides of a polygon together.
const ELEMENTS_OF_A_POLYGON: usize = 100;
/// An element is halved until it is no longer than its distance from the target, or than this share of the body.
const SHORTEST_PART: f64 = 1e-12;
/// A long element leaks at this many times its pressure over μ, for each length by which it exceeds its radius.
const LEAK: f64 = 0.01;
/// The points of Gauss's rule on each part of an element.
const GAUSS_POINTS: usize = 8;

/// A place on the axis, and a distance from it.
type Place = [f64; 2];
/// A smooth part of an outline, as its parameter runs from 0 to 1.
type Arc = Box<dyn Fn(f64) -> Place>;

/// A drag over μU, and how well that is known.
pub struct Drag {
    /// The drag.
    pub value: f64,
    /// Its distance from what the coarser meshes give.
    pub known_to: f64,
}

/// The complete elliptic integrals K and E, given `1 - k²`, by the arithmetic-geometric mean.
fn elliptic(complement: f64) -> [f64; 2] {
    let [mut a, mut b] = [1.0, complement.sqrt()];
    let mut weight = 0.5;
    let mut sum = weight * (1.0 - complement);
    while a - b > f64::EPSILON * 4.0 * a {
        weight *= 2.0;
        sum += weight * ((a - b) / 2.0).powi(2);
        [a, b] = [(a + b) / 2.0, (a * b).sqrt()];
    }
    [FRAC_PI_2 / a, FRAC_PI_2 / a * (1.0 - sum)]
}

/// `8πμ` times the velocity at a target, along and away from the axis, for each unit traction on a ring.
fn ring([x0, s0]: Place, [x, s]: Place) -> [[f64; 2]; 2] {
    let along = x - x0;
    let square = along * along;
    let near = square + (s - s0).powi(2);
    let far = square + (s + s0).powi(2);
    let [first, second] = elliptic(near / far);
    let k = (4.0 * s * s0 / far).sqrt();
    let root = (s / s0).sqrt();
    let [sum, difference] = [s0 * s0 + s * s, s0 * s0 - s * s];
    let outwards = (sum + 2.0 * square) * first
        - (2.0 * square * square + 3.0 * square * sum + difference.powi(2)) * second / near;
    [
        [
            2.0 * k * root * (first + square * second / near),
            k * along / (s * s0).sqrt() * (first - (difference + square) * second / near),
        ],
        [
            -k * along / s0 * root * (first + (difference - square) * second / near),
            k * root / (s * s0) * outwards,
        ],
    ]
}

fn distance([x0, s0]: Place, [x, s]: Place) -> f64 {
    (x - x0).hypot(s - s0)
}

fn between(from: Place, to: Place, share: f64) -> Place {
    [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis]))
}

/// Adds the integral of [`ring`] over a straight element to a `block`.
fn add_element(target: Place, [from, to]: [Place; 2], shortest: f64, block: &mut [[f64; 2]; 2]) {
    let middle = between(from, to, 0.5);
    let length = distance(from, to);
    if distance(target, middle) < length && length > shortest {
        add_element(target, [from, middle], shortest, block);
        add_element(target, [middle, to], shortest, block);
        return;
    }
    for &(share, weight) in gauss(GAUSS_POINTS) {
        let values = ring(target, between(from, to, share));
        for (sum, value) in block.as_flattened_mut().iter_mut().zip(values.as_flattened()) {
            *sum += weight * length * value;
        }
    }
}

/// The drag with this `count` of elements on each arc. They crowd towards its ends.
fn drag_on_a_mesh(outline: &[Arc], count: usize) -> f64 {
    let mut elements = Vec::new();
    for arc in outline {
        let crowded = |share: f64| share.powi(3) / (share.powi(3) + (1.0 - share).powi(3));
        let corner = |index: usize| arc(crowded(index as f64 / count as f64));
        elements.extend((0..count).map(|index| [corner(index), corner(index + 1)]));
    }
    let size: f64 = elements.iter().map(|&[from, to]| distance(from, to)).sum();
    let unknowns = 2 * elements.len();
    let mut matrix = Mat::zeros(unknowns, unknowns);
    for (row, &[from, to]) in elements.iter().enumerate() {
        for (column, &element) in elements.iter().enumerate() {
            let mut block = [[0.0; 2]; 2];
            add_element(between(from, to, 0.5), element, SHORTEST_PART * size, &mut block);
            for (i, j) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                matrix[(2 * row + i, 2 * column + j)] = block[i][j] / (8.0 * PI);
            }
        }
        // An element that is longer than the body is thick hardly feels its own pressure, which would so be left
        // undecided. It is made to leak under that.
        let length = distance(from, to);
        let normal = [(to[1] - from[1]) / length, (from[0] - to[0]) / length];
        let leak = LEAK * (length - between(from, to, 0.5)[1]).max(0.0);
        for (i, j) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            matrix[(2 * row + i, 2 * row + j)] += leak * normal[i] * normal[j];
        }
    }
    let tractions =
        matrix.partial_piv_lu().solve(Mat::from_fn(unknowns, 1, |row, _| f64::from(row % 2 == 0)));
    let area = |&[from, to]: &[Place; 2]| TAU * between(from, to, 0.5)[1] * distance(from, to);
    elements.iter().enumerate().map(|(number, element)| tractions[(2 * number, 0)] * area(element)).sum()
}

fn drag(outline: &[Arc]) -> Drag {
    drag_with(outline, ELEMENTS)
}

/// The drag with this `count` of elements on each arc of the coarsest mesh. They are of second order, which two
/// meshes remove.
fn drag_with(outline: &[Arc], count: usize) -> Drag {
    let [coarse, middle, fine] = [1, 2, 4].map(|factor| drag_on_a_mesh(outline, factor * count));
    let value = fine + (fine - middle) / 3.0;
    Drag { value, known_to: (value - (middle + (middle - coarse) / 3.0)).abs() }
}

/// The arc between two `angles` from the axis, on a sphere of this `radius` about a `center` on it.
fn on_a_sphere(center: f64, radius: f64, [from, to]: [f64; 2]) -> Arc {
    Box::new(move |share| {
        let (sin, cos) = (from + share * (to - from)).sin_cos();
        [center - radius * cos, radius * sin]
    })
}

/// The drag of a sphere about 0 with the radius `head`, and a tube of radius `tail` that reaches from within it to
/// `length`, where its round cap begins. If both radii are the same, that is a rod.
pub fn drag_of_a_head_and_tail(head: f64, tail: f64, length: f64) -> Drag {
    let junction = PI - (tail / head).asin();
    let start = -head * junction.cos();
    drag(&[
        on_a_sphere(0.0, head, [0.0, junction]),
        Box::new(move |share| [start + share * (length - start), tail]),
        on_a_sphere(length, tail, [FRAC_PI_2, PI]),
    ])
}

/// The drag of the body whose outline is a smooth `curve`, from the axis at 0 back to the axis at 1.
pub fn drag_of_a_curve(curve: impl Fn(f64) -> Place + 'static) -> Drag {
    drag(&[Box::new(curve)])
}

/// The drag of the body whose outline joins these `corners`, from the axis back to the axis.
pub fn drag_of_a_polygon(corners: &[Place]) -> Drag {
    let side = |&[from, to]: &[Place; 2]| -> Arc { Box::new(move |share| between(from, to, share)) };
    let outline: Vec<_> = corners.array_windows().map(side).collect();
    drag_with(&outline, (ELEMENTS_OF_A_POLYGON / outline.len()).max(4))
}

#[test]
fn a_needle_has_oberbecks_drag() {
    for length in [1.0, 5.0, 100.0] {
        let found = drag(&[Box::new(move |share| [-length * (PI * share).cos(), (PI * share).sin()])]);
        let exact = crate::exact::ellipsoid_drag([length, 1.0, 1.0]);
        assert!((found.value - exact).abs() <= found.known_to, "{} against {exact}", found.value);
        assert!(found.known_to < 3e-4 * exact, "{}", found.known_to / exact);
    }
}
