//! What is unphysical in a run, however accurately it was computed.

mod enclosures;
mod mobility;
mod overlap;
mod spacing;

use stokeslet_case::{BodyPoints, Code, Setup, Warning};
use stokeslet_geometry::{Vector, Vectors};
use stokeslet_integrators::{Fault, March};
use stokeslet_nefem::state_at;
use stokeslet_report::text::Digits;

use enclosures::Enclosures;
use overlap::Overlaps;

/// A run is looked at after each of at most this many equal parts of its time.
const MOST_LOOKS: usize = 64;
/// A large run gets fewer looks, so that they take in no more than this many points together.
const MOST_POINTS_LOOKED_AT: usize = 1_000_000;
/// What takes a search or a factorization is looked at this often after the start.
const COSTLY_LOOKS: usize = 4;

/// The points at one time.
#[derive(Clone, Copy)]
struct Moment<'a> {
    setup: &'a Setup,
    t: f64,
    /// The model's own state.
    state: &'a [f64],
}

impl<'a> Moment<'a> {
    fn all_points(self) -> Vectors<'a> {
        self.setup.model.layout().vectors(self.state)
    }

    fn points(self, body: usize) -> Vectors<'a> {
        self.all_points().part(self.setup.bodies[body].points.clone())
    }

    /// The number of the body that holds one of all points.
    fn body_of(self, point: usize) -> usize {
        self.setup.bodies.partition_point(|body| body.points.end <= point)
    }

    fn bodies(self) -> impl Iterator<Item = (usize, &'a BodyPoints)> {
        self.setup.bodies.iter().enumerate()
    }

    fn when(self) -> String {
        format!("at t = {:.4}", Digits(self.t))
    }

    fn place(self, at: Vector) -> String {
        let coordinates = at.components(self.setup.dimension());
        let shown: Vec<_> = coordinates.into_iter().map(|x| format!("{:.3}", Digits(x))).collect();
        format!("({})", shown.join(", "))
    }
}

/// The first finding of each kind on each body.
#[derive(Default)]
struct Findings(Vec<(usize, Warning)>);

impl Findings {
    /// A suspension of a thousand like bodies needs no more warnings of one kind than this.
    const MOST_OF_A_KIND: usize = 3;

    fn is_open(&self, code: Code, body: usize) -> bool {
        let mut of_the_kind = self.0.iter().filter(|(_, warning)| warning.code == code);
        of_the_kind.clone().count() < Self::MOST_OF_A_KIND && of_the_kind.all(|(other, _)| *other != body)
    }

    fn add(&mut self, code: Code, body: usize, text: String) {
        if self.is_open(code, body) {
            self.0.push((body, Warning::new(code, text)));
        }
    }
}

struct Inspection<'a> {
    setup: &'a Setup,
    enclosures: Enclosures,
    overlaps: Overlaps,
    findings: Findings,
}

impl<'a> Inspection<'a> {
    fn of_the_start(setup: &'a Setup) -> Self {
        let start = Moment { setup, t: 0.0, state: setup.model.start() };
        let mut inspection = Self {
            setup,
            enclosures: Enclosures::new(start),
            overlaps: Overlaps::new(start),
            findings: Findings::default(),
        };
        inspection.look(0.0, start.state, true);
        inspection
    }

    fn look(&mut self, t: f64, state: &[f64], thoroughly: bool) {
        let moment = Moment { setup: self.setup, t, state: self.setup.model.state_within(state) };
        let findings = &mut self.findings;
        self.overlaps.look(moment, &self.enclosures, findings);
        self.enclosures.look_for_leaks(moment, findings);
        mobility::look_at_the_cavity(moment, findings);
        mobility::look_at_the_weights(moment, findings);
        if thoroughly {
            spacing::look(moment, findings);
            mobility::look_at_the_logarithm(moment, findings);
        }
    }

    fn warnings(self) -> Vec<Warning> {
        self.findings.0.into_iter().map(|(_, warning)| warning).collect()
    }
}

/// What is unphysical before the first step.
pub fn at_the_start(setup: &Setup) -> Vec<Warning> {
    Inspection::of_the_start(setup).warnings()
}

/// What is unphysical along the steps that were taken.
pub(crate) fn along(setup: &Setup, march: &mut March) -> Vec<Warning> {
    let mut inspection = Inspection::of_the_start(setup);
    // After an unstable step the shapes are the method's fault, which has its own warning.
    let end = march.instability().map_or(march.trajectory.time(), |sample| sample.t);
    let between_costly =
        (MOST_POINTS_LOOKED_AT / setup.points()).clamp(COSTLY_LOOKS, MOST_LOOKS) / COSTLY_LOOKS;
    let looks = if end > 0.0 { COSTLY_LOOKS * between_costly } else { 0 };
    let mut cut_short = None;
    for look in 1..=looks {
        let t = end * (look as f64 / looks as f64);
        match state_at(&mut march.trajectory, &setup.task.ivp, t) {
            Ok(state) => inspection.look(t, &state, look % between_costly == 0),
            Err(Fault(cause)) => {
                let text = format!("the run could not be examined after t = {:.4}: {cause}", Digits(t));
                cut_short = Some(Warning::new(Code::FramesMissing, text));
                break;
            }
        }
    }
    let mut warnings = inspection.warnings();
    warnings.extend(cut_short);
    warnings
}
