//! The entries of a surface's stiffness, for a preconditioner. They leave out the mean pressure, which would fill them all.

use stokeslet_geometry::Vector;

use super::{Surface, moving};
use crate::Jacobian;

/// Sorts some unknowns into few groups, within which no two move a force on the same point. `reaches` has the points
/// of each.
fn groups(reaches: &[Vec<usize>], points: usize) -> Vec<Vec<usize>> {
    let mut groups: Vec<(Vec<usize>, Vec<bool>)> = Vec::new();
    for (unknown, reach) in reaches.iter().enumerate() {
        let has_room = |(_, is_taken): &(_, Vec<bool>)| reach.iter().all(|&point| !is_taken[point]);
        let number = groups.iter().position(has_room).unwrap_or(groups.len());
        if number == groups.len() {
            groups.push((Vec::new(), vec![false; points]));
        }
        let (members, is_taken) = &mut groups[number];
        members.push(unknown);
        for &point in reach {
            is_taken[point] = true;
        }
    }
    groups.into_iter().map(|(members, _)| members).collect()
}

fn without_repeats(points: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut points: Vec<_> = points.collect();
    points.sort_unstable();
    points.dedup();
    points
}

impl Surface {
    pub(super) fn add_entries(&self, state: &[f64], jacobian: &mut Jacobian) {
        let points = self.net.points;
        let mut reaches = self.net.rings();
        if self.material.bending > 0.0 {
            let two_rings =
                |ring: &Vec<usize>| without_repeats(ring.iter().flat_map(|&point| reaches[point].clone()));
            reaches = reaches.iter().map(two_rings).collect();
        }
        for axis in 0..3 {
            self.add_columns(state, &reaches, |point| 3 * point + axis, jacobian);
        }

        let Some(time) = self.material.relaxation else { return };
        let corners = |beside: &Vec<usize>| {
            without_repeats(beside.iter().flat_map(|&triangle| self.net.triangles[triangle]))
        };
        let reaches: Vec<_> = self.net.beside.iter().map(corners).collect();
        self.add_columns(state, &reaches, |edge| 3 * points + edge, jacobian);
        for (edge, creep) in self.creeps(state, time).enumerate() {
            let row = 3 * points + edge;
            jacobian.add(row, row, creep.by_rest);
            for axis in 0..3 {
                jacobian.add(row, 3 * creep.ends[0] + axis, -creep.by_span[axis]);
                jacobian.add(row, 3 * creep.ends[1] + axis, creep.by_span[axis]);
            }
        }
    }

    /// Adds the forces' change by each of some unknowns, which have these `reaches` and stand at this `place`. One product
    /// gives the columns of a whole group.
    fn add_columns(
        &self,
        state: &[f64],
        reaches: &[Vec<usize>],
        place: impl Fn(usize) -> usize,
        jacobian: &mut Jacobian,
    ) {
        for group in groups(reaches, self.net.points) {
            let mut v = vec![0.0; state.len()];
            for &unknown in &group {
                v[place(unknown)] = 1.0;
            }
            let (x, rests) = self.unknowns(&moving(state, &v));
            let gradient = self.energy_at(&x, &rests).by_points;
            for &unknown in &group {
                for &point in &reaches[unknown] {
                    jacobian.add_vector(point, place(unknown), -Vector::derivative(gradient[point]));
                }
            }
        }
    }
}
