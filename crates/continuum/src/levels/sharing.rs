//! The instants of a round, shared among threads and processes.

use std::sync::Arc;

use rayon::prelude::*;
use stokeslet_estimators::{Defect, Residual};
use stokeslet_integrators::Fault;
use stokeslet_kernels::Ranks;

use crate::solids::Layers;

/// Finds the defect at the instant that has a number.
type DefectAt<'a> = &'a (dyn Fn(usize) -> Result<Defect, Fault> + Sync);

/// A `defect` as numbers: its sizes, and then each part after its length.
fn packed(defect: &Defect) -> Vec<f64> {
    let Defect { parts, residual, noise, lasting_noise, speed, magnitude } = defect;
    let mut numbers =
        vec![residual.size, residual.least_uncertainty, *noise, *lasting_noise, *speed, *magnitude];
    for part in parts {
        numbers.push(part.len() as f64);
        numbers.extend(part);
    }
    numbers
}

/// The defect that some `numbers` hold; `None` if they are none.
fn unpacked(numbers: &[f64]) -> Option<Defect> {
    let (&[size, least_uncertainty, noise, lasting_noise, speed, magnitude], mut rest) =
        numbers.split_first_chunk()?;
    let mut parts = Vec::new();
    while let Some(&length) = rest.split_off_first() {
        parts.push(rest.split_off(..length as usize)?.to_vec());
    }
    Some(Defect {
        parts,
        residual: Residual { size, least_uncertainty },
        noise,
        lasting_noise,
        speed,
        magnitude,
    })
}

/// The defects at this `count` of instants. Any `ranks` take them in turn, and all end with the same bits and with the same
/// work on their `layers`.
pub(super) fn shared_defects(
    ranks: Option<&Arc<dyn Ranks>>,
    layers: &Layers,
    count: usize,
    defect_at: DefectAt,
) -> Result<Vec<Defect>, Fault> {
    let Some(ranks) = ranks else {
        let found: Vec<_> = (0..count).into_par_iter().map(defect_at).collect();
        return found.into_iter().collect();
    };
    let work_before = layers.work();
    let of_an_instant = |number: usize| {
        let is_own = number % ranks.count() == ranks.rank();
        is_own.then(|| defect_at(number).ok()).flatten().as_ref().map_or(Vec::new(), packed)
    };
    let own: Vec<_> = (0..count).into_par_iter().map(of_an_instant).collect();
    let own_work = layers.work() - work_before;

    let mut lengths: Vec<_> = own.iter().map(|numbers| numbers.len() as f64).collect();
    let mut all_work = [own_work];
    ranks.sum(&mut lengths);
    ranks.sum(&mut all_work);
    layers.count_work(all_work[0] - own_work);
    let mut defects = Vec::new();
    for (number, (mut numbers, length)) in own.into_iter().zip(lengths).enumerate() {
        if length > 0.0 {
            numbers.resize(length as usize, 0.0);
            ranks.sum(&mut numbers);
        }
        // Where one has failed, each finds the reason for itself.
        defects.push(unpacked(&numbers).map_or_else(|| defect_at(number), Ok)?);
    }
    Ok(defects)
}
