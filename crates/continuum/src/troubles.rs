//! Why the levels of elastic surfaces may not converge.

use stokeslet_estimators::Growth;

use crate::levels::Levels;
use crate::solids::Across;

/// Troubles are looked for on this level. It is the first that has an uncertainty, so it misses every gap that a later
/// one does.
const LEVEL_TO_LOOK_ON: usize = 2;
/// Wrinkles are named as a cause from this share of the growth at which they show. They spoil the levels before that.
const MARKED_GROWTH: f64 = 0.3;

/// What troubles an elastic surface.
#[derive(Clone, Debug)]
pub struct Trouble {
    /// The name of its body.
    pub body: String,
    /// About when it begins.
    pub t: f64,
    /// What it is.
    pub kind: TroubleKind,
}

/// The kinds of [`Trouble`].
#[derive(Clone, Debug)]
pub enum TroubleKind {
    /// It is so compressed that it wrinkles.
    Wrinkles,
    /// It nearly touches what these words name.
    NearContact(String),
}

/// The first trouble of each kind along a `guide`, which holds a run's states at even times.
pub(crate) fn along(levels: &Levels, guide: &[Vec<f64>]) -> Vec<Trouble> {
    let Ok(variant) = levels.variants.of(LEVEL_TO_LOOK_ON) else { return Vec::new() };
    let solids = &variant.solids;
    let interval = levels.run.end / (guide.len().max(2) - 1) as f64;
    let mut growths = vec![Growth::default(); solids.surfaces.len()];
    let mut wrinkles = None;
    let mut contact = None;
    for (number, state) in variant.own_states(guide).iter().enumerate() {
        let t = interval * number as f64;
        for (surface, growth) in solids.surfaces.iter().zip(&mut growths) {
            let trouble = |kind| Some(Trouble { body: surface.name.clone(), t, kind });
            growth.add(interval, &solids.wrinkling(surface, state));
            if wrinkles.is_none() && growth.largest() > MARKED_GROWTH {
                wrinkles = trouble(TroubleKind::Wrinkles);
            }
            if contact.is_none()
                && let Some(gap) = solids.missed_gap(surface, state)
            {
                contact = trouble(TroubleKind::NearContact(match gap.across {
                    Across::Boundary => "the boundary".into(),
                    Across::Itself => "itself".into(),
                    Across::ItsImage => "its own image".into(),
                    Across::Body(name) => format!("`{name}`"),
                }));
            }
        }
    }
    contact.into_iter().chain(wrinkles).collect()
}
