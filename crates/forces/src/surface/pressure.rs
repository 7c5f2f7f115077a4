//! The mean pressure in the forces on each closed piece of a surface. It drives no true flow, but blobs would leak under it.
//!
//! With the volume's gradient g, the pressure is `p = Σ f·g/|g| / Σ |g|`, and `p g` is taken out of f.

use stokeslet_geometry::{Real, Vector};

/// Six times the gradient of the volume within some `triangles` of the points `x`.
pub(super) fn normals<R: Real>(triangles: &[[usize; 3]], x: &[Vector<R>]) -> Vec<Vector<R>> {
    let mut normals = vec![Vector::from_fn(|_| R::from(0.0)); x.len()];
    for &[a, b, c] in triangles {
        let normal = (x[b] - x[a]).cross(x[c] - x[a]);
        for corner in [a, b, c] {
            normals[corner] += normal;
        }
    }
    normals
}

/// The pressure in the `forces` on the points of a `piece`, and the sum of the lengths of their `normals`.
fn pressure<R: Real>(piece: &[usize], normals: &[Vector<R>], forces: &[Vector<R>]) -> (R, R) {
    let mut push = R::from(0.0);
    let mut area = R::from(0.0);
    for &point in piece {
        let length = normals[point].length();
        push += forces[point].dot(normals[point]) / length;
        area += length;
    }
    (push / area, area)
}

/// Takes the pressure of each of some `pieces` out of the `forces`.
pub(super) fn take_out<R: Real>(pieces: &[Vec<usize>], normals: &[Vector<R>], forces: &mut [Vector<R>]) {
    for piece in pieces {
        let (pressure, _) = pressure(piece, normals, forces);
        for &point in piece {
            forces[point] -= normals[point] * pressure;
        }
    }
}

/// The gradients of `w · (f - p g)` in the `forces` f and in the `normals` g, where each of some `pieces` has its own p.
pub(super) fn pulled_back(
    pieces: &[Vec<usize>],
    normals: &[Vector],
    forces: &[Vector],
    w: &[Vector],
) -> [Vec<Vector>; 2] {
    let mut by_forces = w.to_vec();
    let mut by_normals = vec![Vector::ZERO; w.len()];
    for piece in pieces {
        let (pressure, area) = pressure(piece, normals, forces);
        let share = piece.iter().map(|&point| w[point].dot(normals[point])).sum::<f64>() / area;
        for &point in piece {
            let direction = normals[point].direction();
            let along_the_surface = forces[point] - direction * direction.dot(forces[point]);
            by_forces[point] -= direction * share;
            by_normals[point] = -w[point] * pressure
                - (along_the_surface / normals[point].length() - direction * pressure) * share;
        }
    }
    [by_forces, by_normals]
}
