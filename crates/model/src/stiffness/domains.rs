//! The factors of `σ - N R`, by domains of clusters that the reduced stiffness R ties together.
//!
//! Cutting a stiff link costs many iterations, so a domain grows until its factors would fill in too much.

use std::collections::BTreeMap;
use std::ops::Range;

use faer::linalg::solvers::Solve;
use faer::sparse::linalg::solvers::Lu;
use faer::sparse::{SparseColMat, Triplet};
use faer::{Mat, MatMut};
use rayon::prelude::*;
use stokeslet_geometry::flat::add_scaled;
use stokeslet_integrators::{DenseFactors, Factors, Fault};

use super::clusters::{Cluster, Coordinates};
use super::sparse::Columns;
use crate::work::{WORK_OF_USING_AN_ENTRY, WORK_WORTH_A_THREAD, work_of_lu};

/// A domain with up to this many unknowns is factored as a dense matrix.
pub(crate) const LARGEST_DENSE: usize = 1000;
/// The factors are dense among the unknowns that tie one cluster to another. A domain has at most this many
/// of them.
const LARGEST_INTERFACE: usize = 1500;

/// Sparse factors hold about this many times the entries of their matrix, and each takes as much more work.
const FILL: f64 = 3.0;

enum Factored {
    Dense(DenseFactors),
    Sparse(Box<Lu<usize, f64>>),
}

struct Domain {
    /// The domain's places in q.
    places: Vec<usize>,
    factors: Factored,
}

pub(super) struct Domains {
    all: Vec<Domain>,
    /// What making them took, and what a solve takes, in pairs of the direct sum.
    pub(super) work: f64,
    pub(super) work_of_a_solve: f64,
}

/// The parts of the matrix.
struct Parts<'a> {
    clusters: &'a [Cluster],
    /// The cluster of each place in q.
    cluster_of: Vec<usize>,
    /// R.
    stiffness: Columns,
    /// The factors of `σ - ∇u`, all of whose entries lie within the clusters.
    soft: Vec<Vec<(usize, f64)>>,
}

impl Domains {
    pub(super) fn new(coordinates: &Coordinates, stiffness: Columns, shift: f64) -> Result<Self, Fault> {
        let clusters = &coordinates.clusters;
        let mut cluster_of = Vec::new();
        for (number, cluster) in clusters.iter().enumerate() {
            cluster_of.resize(cluster.places.end, number);
        }
        let mut soft: Vec<_> = (0..coordinates.count).map(|place| vec![(place, shift)]).collect();
        for entry in &coordinates.flow {
            soft[entry.column].push((entry.row, -entry.value));
        }
        let parts = Parts { clusters, cluster_of, stiffness, soft };

        let members = parts.domains();
        let all = members.par_iter().map(|members| parts.factor(members)).collect::<Result<Vec<_>, _>>()?;
        let mut domains = Self { all, work: 0.0, work_of_a_solve: 0.0 };
        for (domain, members) in domains.all.iter().zip(&members) {
            let (sizes, fill) = match domain.factors {
                Factored::Dense(_) => (vec![domain.places.len()], 1.0),
                Factored::Sparse(_) => {
                    (members.iter().map(|&member| clusters[member].places.len()).collect(), FILL)
                }
            };
            for size in sizes {
                domains.work += fill * work_of_lu(size);
                domains.work_of_a_solve += fill * (size * size) as f64 * WORK_OF_USING_AN_ENTRY;
            }
        }
        Ok(domains)
    }

    /// Solves with the matrix, or with its transpose.
    pub(super) fn solve(&self, mut q: Vec<f64>, transposed: bool) -> Vec<f64> {
        let of_a_domain = |Domain { places, factors }: &Domain| {
            let mut part: Vec<_> = places.iter().map(|&place| q[place]).collect();
            let column = MatMut::from_column_major_slice_mut(&mut part, places.len(), 1);
            match (factors, transposed) {
                (Factored::Sparse(lu), false) => lu.solve_in_place(column),
                (Factored::Sparse(lu), true) => lu.solve_transpose_in_place(column),
                (Factored::Dense(lu), false) => part = lu.solve(&part),
                (Factored::Dense(lu), true) => part = lu.solve_transposed(&part),
            }
            part
        };
        let parts: Vec<_> = if self.work_of_a_solve < WORK_WORTH_A_THREAD {
            self.all.iter().map(of_a_domain).collect()
        } else {
            self.all.par_iter().map(of_a_domain).collect()
        };
        for (domain, part) in self.all.iter().zip(parts) {
            for (&place, value) in domain.places.iter().zip(part) {
                q[place] = value;
            }
        }
        q
    }
}

impl Parts<'_> {
    /// The clusters of each domain, in order.
    fn domains(&self) -> Vec<Vec<usize>> {
        // For each cluster: how many unknowns tie it to each other one.
        let mut ties = vec![BTreeMap::new(); self.clusters.len()];
        for (column, entries) in self.stiffness.columns().enumerate() {
            let own = self.cluster_of[column];
            let mut others: Vec<_> =
                entries.iter().map(|&(row, _)| self.cluster_of[row]).filter(|&other| other != own).collect();
            others.sort_unstable();
            others.dedup();
            for other in others {
                *ties[own].entry(other).or_insert(0) += 1;
                *ties[other].entry(own).or_insert(0) += 1;
            }
        }

        let mut domain_of = vec![None; self.clusters.len()];
        let mut domains = Vec::new();
        for seed in 0..self.clusters.len() {
            if domain_of[seed].is_some() {
                continue;
            }
            let domain = Some(domains.len());
            domain_of[seed] = domain;
            let mut members = vec![seed];
            let mut interface = 0;
            let mut visited = 0;
            while let Some(&member) = members.get(visited) {
                visited += 1;
                for &next in ties[member].keys() {
                    let inward = ties[next].iter().filter(|&(&other, _)| domain_of[other] == domain);
                    let added = inward
                        .map(|(_, count)| count)
                        .sum::<usize>()
                        .min(2 * self.clusters[next].places.len());
                    if domain_of[next].is_none() && interface + added <= LARGEST_INTERFACE {
                        interface += added;
                        domain_of[next] = domain;
                        members.push(next);
                    }
                }
            }
            members.sort_unstable();
            domains.push(members);
        }
        domains
    }

    /// Visits each block of a column within the domain of these `members`: the index of its member, and its
    /// values.
    fn visit_column(&self, members: &[usize], column: usize, mut visit: impl FnMut(usize, &[f64])) {
        let mut blocks: Vec<(usize, Vec<f64>)> = Vec::new();
        let mut add = |row: usize, term: &dyn Fn(&Cluster, &mut [f64])| {
            let Ok(member) = members.binary_search(&self.cluster_of[row]) else { return };
            let cluster = &self.clusters[members[member]];
            let block = blocks.iter().position(|(known, _)| *known == member).unwrap_or_else(|| {
                blocks.push((member, vec![0.0; cluster.places.len()]));
                blocks.len() - 1
            });
            term(cluster, &mut blocks[block].1);
        };
        for &(row, value) in &self.soft[column] {
            add(row, &|cluster, block| block[row - cluster.places.start] += value);
        }
        for &(row, value) in self.stiffness.column(column) {
            add(row, &|cluster, block| {
                add_scaled(block, -value, cluster.mobility.col_as_slice(row - cluster.places.start))
            });
        }
        for (member, values) in blocks {
            visit(member, &values);
        }
    }

    fn factor(&self, members: &[usize]) -> Result<Domain, Fault> {
        let mut places = Vec::new();
        let mut rows: Vec<Range<usize>> = Vec::new();
        for &member in members {
            let first = places.len();
            places.extend(self.clusters[member].places.clone());
            rows.push(first..places.len());
        }

        let size = places.len();
        if size <= LARGEST_DENSE {
            let mut matrix = Mat::zeros(size, size);
            for (column, &place) in places.iter().enumerate() {
                let entries = matrix.col_as_slice_mut(column);
                self.visit_column(members, place, |member, values| {
                    entries[rows[member].clone()].copy_from_slice(values)
                });
            }
            return Ok(Domain { places, factors: Factored::Dense(DenseFactors::new(&matrix)) });
        }

        let mut triplets = Vec::new();
        for (column, &place) in places.iter().enumerate() {
            self.visit_column(members, place, |member, values| {
                triplets.extend(
                    rows[member].clone().zip(values).map(|(row, &value)| Triplet::new(row, column, value)),
                );
            });
        }
        let failed = || Fault("the stiff forces' matrix cannot be factored".into());
        if !triplets.iter().all(|triplet| triplet.val.is_finite()) {
            return Err(failed());
        }
        let matrix = SparseColMat::try_new_from_triplets(size, size, &triplets).map_err(|_| failed())?;
        Ok(Domain { places, factors: Factored::Sparse(Box::new(matrix.sp_lu().map_err(|_| failed())?)) })
    }
}
