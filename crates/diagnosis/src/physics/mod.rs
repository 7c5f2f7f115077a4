//! What is unphysical in a run, however accurately it was computed.

mod contact;
mod enclosures;
mod fields;
mod mobility;
mod overlap;
mod solid_surface;
mod spacing;

use stokeslet_case::{BodyPoints, Code, Setup, Warning};
use stokeslet_geometry::{Lattice, Vector, Vectors};
use stokeslet_integrators::{Fault, March};
use stokeslet_nefem::state_at;
use stokeslet_report::text::Digits;

use contact::{Clearance, Contacts};
use enclosures::Enclosures;
use fields::Fields;
use overlap::Overlaps;

/// A run is looked at after each of at most this many equal parts of its time.
const MOST_LOOKS: usize = 64;
/// A large run gets fewer looks, so that they take in no more than this many points together.
const MOST_POINTS_LOOKED_AT: usize = 1_000_000;
/// What takes a search or a factorization is looked at this often after the start.
const COSTLY_LOOKS: usize = 4;

/// The time between two looks is halved at most this often in search of a contact of lines.
const MOST_HALVINGS: u32 = 8;
/// That search takes at most this many times the looks.
const MOST_FURTHER_LOOKS: usize = 16;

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

    fn lattice(self) -> Lattice {
        self.setup.model.kernel().lattice()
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
    contacts: Contacts,
    fields: Fields,
    findings: Findings,
}

/// A state that has been searched for contacts of lines.
struct Searched {
    t: f64,
    state: Vec<f64>,
    clearance: Clearance,
}

/// What is unphysical in a run.
pub(crate) struct Unphysical {
    pub(crate) warnings: Vec<Warning>,
    /// Whether a tube or a sheet enters anything.
    pub(crate) has_a_contact: bool,
    /// Whether a magnetic field varies within a link.
    pub(crate) has_a_narrow_field: bool,
}

impl<'a> Inspection<'a> {
    fn of_the_start(setup: &'a Setup) -> (Self, Searched) {
        let start = Moment { setup, t: 0.0, state: setup.model.start() };
        let enclosures = Enclosures::new(start);
        let mut inspection = Self {
            setup,
            contacts: Contacts::new(start, &enclosures),
            enclosures,
            overlaps: Overlaps::new(start),
            fields: Fields::new(start),
            findings: Findings::default(),
        };
        let clearance = inspection.contacts.clearance(start, &inspection.enclosures);
        inspection.contacts.tell(start, &clearance, &mut inspection.findings);
        inspection.look(0.0, start.state, true);
        (inspection, Searched { t: 0.0, state: start.state.to_vec(), clearance })
    }

    fn moment<'b>(&self, t: f64, state: &'b [f64]) -> Moment<'b>
    where
        'a: 'b,
    {
        Moment { setup: self.setup, t, state: self.setup.model.state_within(state) }
    }

    fn look(&mut self, t: f64, state: &[f64], thoroughly: bool) {
        let moment = self.moment(t, state);
        let findings = &mut self.findings;
        self.overlaps.look(moment, &self.enclosures, findings);
        self.enclosures.look_for_leaks(moment, findings);
        self.fields.look(moment);
        mobility::look_at_the_cavity(moment, findings);
        mobility::look_at_the_weights(moment, findings);
        if thoroughly {
            spacing::look(moment, findings);
            mobility::look_at_the_logarithm(moment, findings);
        }
    }

    /// Searches a `march` for contacts from a state `before` up to the time `t`, with as many further looks
    /// as are `left`. They go forwards in time, so that the first contact is the one to be told.
    fn search_up_to(
        &mut self,
        march: &mut March,
        mut before: Searched,
        t: f64,
        left: &mut usize,
    ) -> Result<Searched, Fault> {
        let shortest = (t - before.t) / f64::from(1 << MOST_HALVINGS);
        let mut pending = vec![t];
        while let Some(&next) = pending.last() {
            let state = state_at(&mut march.trajectory, &self.setup.task.ivp, next)?;
            let after = self.moment(next, &state);
            let clearance = self.contacts.clearance(after, &self.enclosures);
            let is_unclear = self
                .contacts
                .may_hide_one((self.moment(before.t, &before.state), &before.clearance), (after, &clearance));
            if is_unclear && next - before.t > shortest && *left > 0 {
                *left -= 1;
                pending.push((before.t + next) / 2.0);
            } else {
                self.contacts.tell(after, &clearance, &mut self.findings);
                before = Searched { t: next, state, clearance };
                pending.pop();
            }
        }
        Ok(before)
    }

    fn unphysical(self) -> Unphysical {
        let mut warnings: Vec<_> = self.findings.0.into_iter().map(|(_, warning)| warning).collect();
        let of_a_field = self.fields.warning(&self.setup.bodies);
        let has_a_narrow_field = of_a_field.is_some();
        warnings.extend(of_a_field);
        Unphysical { warnings, has_a_contact: self.contacts.has_found_one, has_a_narrow_field }
    }
}

/// What is unphysical before the first step.
pub fn at_the_start(setup: &Setup) -> Vec<Warning> {
    let (inspection, _) = Inspection::of_the_start(setup);
    inspection.unphysical().warnings
}

/// What is unphysical along the steps that were taken.
pub(crate) fn along(setup: &Setup, march: &mut March) -> Unphysical {
    let (mut inspection, mut searched) = Inspection::of_the_start(setup);
    // After an unstable step the shapes are the method's fault, which has its own warning.
    let end = march.instability().map_or(march.trajectory.time(), |sample| sample.t);
    let between_costly =
        (MOST_POINTS_LOOKED_AT / setup.points()).clamp(COSTLY_LOOKS, MOST_LOOKS) / COSTLY_LOOKS;
    let looks = if end > 0.0 { COSTLY_LOOKS * between_costly } else { 0 };
    let mut further_looks = MOST_FURTHER_LOOKS * looks;
    let mut cut_short = None;
    for look in 1..=looks {
        let t = end * (look as f64 / looks as f64);
        match inspection.search_up_to(march, searched, t, &mut further_looks) {
            Ok(reached) => searched = reached,
            Err(Fault(cause)) => {
                let text = format!("the run could not be examined after t = {:.4}: {cause}", Digits(t));
                cut_short = Some(Warning::new(Code::FramesMissing, text));
                break;
            }
        }
        inspection.look(t, &searched.state, look % between_costly == 0);
    }
    let mut unphysical = inspection.unphysical();
    unphysical.warnings.extend(cut_short);
    unphysical
}
