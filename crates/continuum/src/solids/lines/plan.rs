//! How a tube or a sheet is discretized on a level, for all that it meets along a run.

use stokeslet_estimators::Cost;
use stokeslet_geometry::Vector;
use stokeslet_geometry::flat::minus;
use stokeslet_model::times_to_look_at;

use super::Line;
use crate::solids::Solids;
use crate::solids::centreline::Centreline;
use crate::solids::layer::{ORDER, SheetPlan, TubePlan};
use crate::solids::tube_plan::{Demands, SHRINKING};
use crate::truth::Section;

/// A tube is fitted to this many radii below the surface that it is rooted in.
const DEPTH_OF_A_ROOT: f64 = 1.0;

/// A sheet has this many terms on the first level, beside those for its bends and its gaps.
const FEWEST_TERMS: f64 = 12.0;
/// A sheet takes this many terms for each interval that a tube would.
const TERMS_FOR_AN_INTERVAL: f64 = 1.5;
/// A sheet takes this many terms for each width of its narrowest gap along it.
const TERMS_FOR_A_GAP: f64 = 1.5;
/// A narrower gap than this share of a sheet gets no more terms. The residual then tells if they are too few.
const NARROWEST_GAP: f64 = 0.01;
/// Each level has this many times the terms.
const GROWTH_OF_THE_TERMS: f64 = 1.5;

/// The logarithm's matrix for more terms than this takes seconds.
const MOST_TERMS: usize = 2000;
/// A stroke's waves are sought at one in this many of the times at which its formulas are looked at.
const STRIDE_OF_THE_TIMES: usize = 4;
/// The smooth functions have intervals of at least this many ε. Blobs hardly answer to a shorter load, so no
/// number of rounds would correct it.
pub(in crate::solids) const SHORTEST_SMOOTH_INTERVAL: f64 = 2.5;
/// Each of their intervals spans at least this many links, so that the points tell the functions apart.
const FEWEST_LINKS_OF_AN_INTERVAL: usize = 3;
/// A filament that moves by less than this share of its length makes few demands by that, since its steps'
/// errors may be as large.
const SMALL_MOVE: f64 = 1e-3;

/// How one line is discretized.
#[derive(Clone)]
pub(in crate::solids) enum LinePlan {
    Tube(TubePlan),
    Sheet(SheetPlan),
}

impl LinePlan {
    /// The numbers of nodes and of sources.
    pub(in crate::solids) fn sites(&self) -> [f64; 2] {
        match self {
            Self::Tube(tube) => tube.sites(),
            Self::Sheet(sheet) => [sheet.terms as f64; 2],
        }
    }

    /// What it takes by itself, if a pair of the fluid's sum takes this much work.
    pub(in crate::solids) fn cost(&self, work_of_a_pair: f64) -> Cost {
        match self {
            Self::Tube(tube) => tube.cost(work_of_a_pair),
            Self::Sheet(sheet) => sheet.cost(),
        }
    }
}

impl Solids {
    /// The plan of the line with this `number` on a `level`, and the intervals of its smooth functions; `None` if it
    /// would be too large.
    pub(in crate::solids) fn plan_a_line(
        &self,
        number: usize,
        level: usize,
        guide: &[Vec<f64>],
    ) -> Option<(LinePlan, usize)> {
        let line = &self.lines[number];
        let start = self.centreline(line, self.model.start());
        let span = self.exposed_span(line, &start);
        let demands = self.demands(number, &start, span, guide);
        let most_intervals = start.length() / (SHORTEST_SMOOTH_INTERVAL * line.slender.epsilon);
        let of_the_bends = demands.intervals_of_the_bends() / SHRINKING.powi(level as i32);
        let of_the_links = start.places.links() / FEWEST_LINKS_OF_AN_INTERVAL;
        let fewest = if line.slender.is_closed { ORDER } else { 1 };
        let smooth_intervals =
            (of_the_bends.min(most_intervals).round() as usize).min(of_the_links).max(fewest);
        if let Section::Tube(radius) = line.slender.section {
            return Some((
                LinePlan::Tube(demands.plan(radius, span, line.is_rooted(), level)?),
                smooth_intervals,
            ));
        }
        let of_gaps = (demands.narrowest / start.length()).max(NARROWEST_GAP).recip();
        let at_first = FEWEST_TERMS
            + TERMS_FOR_AN_INTERVAL * demands.intervals_of_the_bends()
            + TERMS_FOR_A_GAP * of_gaps;
        let mut terms = (at_first * GROWTH_OF_THE_TERMS.powi(level as i32)) as usize;
        if line.slender.is_closed {
            // A Fourier series has its mean, and then its terms in pairs.
            terms |= 1;
        }
        let plan = LinePlan::Sheet(SheetPlan { span, terms, given_links: line.given_links });
        (terms <= MOST_TERMS).then_some((plan, smooth_intervals))
    }

    /// The parameters between which a `line` is not buried deep in its roots at the `start`.
    fn exposed_span(&self, line: &Line, start: &Centreline) -> [f64; 2] {
        let poses = self.poses(self.model.start());
        let links = start.places.links();
        let mut span = [0.0, 1.0];
        for (end, root) in line.roots.into_iter().enumerate() {
            let Some(root) = root else { continue };
            let clearance = |from_the_end: usize| {
                let point = if end == 0 { from_the_end } else { links - from_the_end };
                self.height_above(root, &poses, start.places.values[point])
                    + DEPTH_OF_A_ROOT * line.slender.radius()
            };
            if let Some(first) = (0..=links).find(|&point| clearance(point) >= 0.0).filter(|&first| first > 0)
            {
                let buried = (first as f64 - clearance(first) / (clearance(first) - clearance(first - 1)))
                    / links as f64;
                span[end] = if end == 0 { buried } else { 1.0 - buried };
            }
        }
        span
    }

    /// What the line with this `number` asks for along a `guide`, if its exposed `span` is so at the `start`.
    fn demands<'a>(
        &self,
        number: usize,
        start: &'a Centreline,
        span: [f64; 2],
        guide: &[Vec<f64>],
    ) -> Demands<'a> {
        let line = &self.lines[number];
        let mut demands = Demands::new(start);
        let ends = span.map(|parameter| start.arc_at(parameter));
        for state in guide {
            demands.add_shape(&self.centreline(line, state));
            let gaps = self.gaps_of_a_line(number, state);
            for (&gap, arc) in gaps.iter().zip(&start.arcs) {
                // Within a cone round a root, the gap is that to the root itself.
                let is_of_the_root = |end: usize| {
                    line.roots[end].is_some()
                        && gap >= (arc - ends[end]).abs() / 2.0 - 2.0 * line.slender.radius()
                };
                let is_buried = !(ends[0]..=ends[1]).contains(arc);
                if !(is_buried || is_of_the_root(0) || is_of_the_root(1)) {
                    demands.narrowest = demands.narrowest.min(gap);
                }
            }
            demands.gaps.push(gaps);
        }
        let (motions, least_size) = if line.slender.is_elastic() {
            (self.moves(line, guide), SMALL_MOVE * start.length())
        } else {
            (self.given_velocities(line), f64::MIN_POSITIVE)
        };
        let size = motions.iter().flatten().map(|motion| motion.length()).fold(least_size, f64::max);
        for motion in &motions {
            demands.add_waves(motion, size);
        }
        demands
    }

    /// The moves of the points of a `line` from each state of a `guide` to the next.
    fn moves(&self, line: &Line, guide: &[Vec<f64>]) -> Vec<Vec<Vector>> {
        let between = |[from, to]: &[Vec<f64>; 2]| {
            self.positions_of_a_line(line, &minus(to, from)).now.iter().collect()
        };
        guide.array_windows().map(between).collect()
    }

    /// The fluid's velocities that the points of a `line` are given, at some times.
    fn given_velocities(&self, line: &Line) -> Vec<Vec<Vector>> {
        let at = |t| line.velocities(self.model.held().given(t, self.model.start()).of_the_fluid());
        times_to_look_at(self.end).step_by(STRIDE_OF_THE_TIMES).map(at).collect()
    }
}
