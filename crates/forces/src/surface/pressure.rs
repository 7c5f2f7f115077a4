//! The mean pressure in the forces on a closed surface. It drives no true flow, but blobs would leak under it.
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

/// The pressure in some `forces`, and the sum of the lengths of the `normals`.
fn pressure<R: Real>(normals: &[Vector<R>], forces: &[Vector<R>]) -> (R, R) {
    let mut push = R::from(0.0);
    let mut area = R::from(0.0);
    for (&normal, &force) in normals.iter().zip(forces) {
        let length = normal.length();
        push += force.dot(normal) / length;
        area += length;
    }
    (push / area, area)
}

/// Takes the pressure out of some `forces`.
pub(super) fn take_out<R: Real>(normals: &[Vector<R>], forces: &mut [Vector<R>]) {
    let (pressure, _) = pressure(normals, forces);
    for (force, &normal) in forces.iter_mut().zip(normals) {
        *force -= normal * pressure;
    }
}

/// The gradients of `w · (f - p g)` in the `forces` f and in the `normals` g.
pub(super) fn pulled_back(normals: &[Vector], forces: &[Vector], w: &[Vector]) -> [Vec<Vector>; 2] {
    let (pressure, area) = pressure(normals, forces);
    let share = w.iter().zip(normals).map(|(w, &normal)| w.dot(normal)).sum::<f64>() / area;
    let mut by_forces = Vec::new();
    let mut by_normals = Vec::new();
    for point in 0..normals.len() {
        let direction = normals[point].direction();
        let along_the_surface = forces[point] - direction * direction.dot(forces[point]);
        by_forces.push(w[point] - direction * share);
        by_normals.push(
            -w[point] * pressure
                - (along_the_surface / normals[point].length() - direction * pressure) * share,
        );
    }
    [by_forces, by_normals]
}
