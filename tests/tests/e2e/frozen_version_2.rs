//! The checkpoints of version 2 in `tests/frozen/2` resume to the results that their release gave.

use stokeslet::report::{Estimate, Report};

use crate::frozen::{checkpoints, keeps_keys, resume};
use crate::scratch::{Scratch, kept};

/// A number keeps this share of itself on any processor.
const RELATIVE: f64 = 1e-6;
/// A time error is a difference of states of size 1, and has their rounding.
const ROUNDING_OF_STATES: f64 = 1e-13;
/// A reference's levels come from ill-conditioned fits and from iterations, and round more coarsely.
const ROUNDING_OF_LEVELS: f64 = 1e-9;

/// Holds one part of a resumed run's estimate to the stored one.
type Expectation = fn(&Estimate, &Estimate);

/// Each sample, with the number of its checkpoints and what their estimates must keep.
const SAMPLES: [(&str, usize, &[Expectation]); 9] = [
    ("implicit", 5, &[same_time_error, check_on_quarter_steps, same_spatial_error]),
    ("implicit-continuum", 7, &[same_time_error, same_check, same_spatial_error]),
    ("implicit-tolerance", 9, &[same_time_error, check_on_quarter_steps, same_spatial_error]),
    ("swimmer", 5, &[same_time_error, same_check, same_spatial_error]),
    ("solid", 9, &[same_time_error, same_check, same_spatial_error, same_levels]),
    ("solid-instant", 2, &[same_time_error, same_check, same_spatial_error, same_levels]),
    ("line", 11, &[same_time_error, check_on_quarter_steps]),
    ("line-average", 11, &[same_time_error, same_check]),
    ("line-and-solid", 11, &[same_time_error, same_check]),
];

/// The release measured these samples against blobs. Their spatial error is that of a fresh run, against tubes.
const CORRECTED: [&str; 3] = ["line", "line-average", "line-and-solid"];

#[track_caller]
fn assert_close(new: Option<f64>, old: Option<f64>, rounding: f64) {
    let is_close = match (new, old) {
        (Some(new), Some(old)) => (new - old).abs() <= RELATIVE * old.abs() + rounding,
        _ => new == old,
    };
    assert!(is_close, "{new:?} for {old:?}");
}

fn same_time_error(new: &Estimate, old: &Estimate) {
    assert_close(new.value, old.value, ROUNDING_OF_STATES);
    assert_close(Some(new.time.total), Some(old.time.total), ROUNDING_OF_STATES);
    assert_close(new.time.residual, old.time.residual, ROUNDING_OF_STATES);
    assert_close(new.time.explicit, old.time.explicit, ROUNDING_OF_STATES);
    assert_close(new.time.quadrature, old.time.quadrature, ROUNDING_OF_STATES);
    assert_close(new.regularization, old.regularization, ROUNDING_OF_STATES);
}

fn same_check(new: &Estimate, old: &Estimate) {
    assert_close(new.check, old.check, ROUNDING_OF_STATES);
}

/// The release extrapolated an implicit method's check. That added at most what quarter steps leave at order
/// 3.
fn check_on_quarter_steps(new: &Estimate, old: &Estimate) {
    let old = old.check.unwrap();
    let added = (old - new.check.unwrap()) * old.signum();
    assert!(
        (-ROUNDING_OF_STATES..=old.abs() / 64.0 + ROUNDING_OF_STATES).contains(&added),
        "{added} of {old}"
    );
}

fn same_spatial_error(new: &Estimate, old: &Estimate) {
    let rounding = if old.reference.is_some() { ROUNDING_OF_LEVELS } else { ROUNDING_OF_STATES };
    assert_close(Some(new.error), Some(old.error), rounding);
    assert_close(new.space, old.space, rounding);
    assert_close(new.uncertainty, old.uncertainty, rounding);
}

fn same_levels(new: &Estimate, old: &Estimate) {
    let [new, old] = [new, old].map(|estimate| estimate.reference.as_ref().unwrap());
    assert_eq!((&new.sources, &new.stopped_by), (&old.sources, &old.stopped_by));
    assert_close(Some(new.slip), Some(old.slip), ROUNDING_OF_LEVELS);
    assert_close(new.ends, old.ends, ROUNDING_OF_LEVELS);
}

fn same_swimmers(new: &Report, old: &Report) {
    assert_eq!(new.swimmers.len(), old.swimmers.len());
    for (new, old) in new.swimmers.iter().zip(&old.swimmers) {
        let [new, old] = [new, old].map(|one| [&one.velocity[..], &one.spin, &[one.power]].concat());
        for (new, old) in new.into_iter().zip(old) {
            assert_close(Some(new), Some(old), ROUNDING_OF_STATES);
        }
    }
}

#[test]
fn every_checkpoint_resumes_to_its_result() {
    assert_eq!(std::fs::read_dir(kept("frozen/2")).unwrap().count(), SAMPLES.len());
    for (sample, count, expectations) in SAMPLES {
        let checkpoints = checkpoints(&kept("frozen/2").join(sample));
        assert_eq!(checkpoints.len(), count, "{sample}");
        let fresh = CORRECTED.contains(&sample).then(|| {
            let scratch = Scratch::new();
            scratch.run(kept("frozen/2").join(sample).to_str().unwrap(), &[]);
            Report::read(scratch.path("out/report.json")).unwrap()
        });
        for checkpoint in checkpoints {
            let [resumed, stored] = resume(&checkpoint);
            assert_eq!(resumed.warning_codes, fresh.as_ref().unwrap_or(&stored).warning_codes);
            same_swimmers(&resumed, &stored);
            let [resumed, stored] = [resumed, stored].map(|report| report.estimate.unwrap());
            assert_eq!(resumed.reliable, stored.reliable);
            for expectation in expectations {
                expectation(&resumed, &stored);
            }
            if let Some(fresh) = fresh.as_ref().and_then(|fresh| fresh.estimate.as_ref()) {
                same_spatial_error(&resumed, fresh);
                same_levels(&resumed, fresh);
            }
        }
    }
}

#[test]
fn a_new_report_has_every_stored_key() {
    for sample in ["implicit-tolerance", "swimmer", "solid"] {
        let folder = kept("frozen/2").join(sample);
        let stored = serde_json::from_slice(&std::fs::read(folder.join("report.json")).unwrap()).unwrap();
        assert!(keeps_keys(&stored, &Scratch::new().run(folder.to_str().unwrap(), &[]).report), "{sample}");
    }
}
