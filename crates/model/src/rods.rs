//! Filaments in 3D whose links carry material frames, and how those turn.
//!
//! A link's director d is in the state, after all points. With the link's span e and tangent t it turns at
//!
//! `dd/dt = (t × ė / |e| + ω t) × d`, where `ω = ω∞ · t + Q / (4πμa² h)`.
//!
//! So it follows its tangent by parallel transport, and spins at the background flow's rate plus its torque Q over the
//! drag of a cylinder. The loads give d a force g, whose torque is `Q = g · (t × d)`. As for a rigid tube, that
//! torque is local: it stirs no fluid elsewhere.

use std::ops::Range;

use num_dual::Dual64;
use stokeslet_geometry::{Layout, Real, Vector, Vectors, VectorsMut, shapes};

use crate::spin_drag::{AmbientSpin, spin_resistance};
use crate::{Aspect, Background, Couple, Loads, Observable, Rod};

/// How one link spins about itself.
#[derive(Clone, Copy, Debug)]
pub struct LinkSpin<R = f64> {
    /// t.
    pub tangent: Vector<R>,
    /// Q, which it exerts on the fluid.
    pub torque: R,
    /// ω.
    pub rate: R,
}

/// One link of a rod.
pub(crate) struct Link {
    pub(crate) ends: [usize; 2],
    pub(crate) director: usize,
    /// `4πμa² h`.
    pub(crate) resistance: f64,
    radius: f64,
}

/// What a director's rate depends on: the link's two ends, d, g and ė.
type Inputs<R> = [Vector<R>; 5];

/// All rods of a model. Their methods take arrays of the state's shape.
pub struct Rods {
    /// Where the points and then the directors are.
    layout: Layout,
    all: Vec<Rod>,
    links: Vec<Link>,
    background: Background,
}

impl Link {
    fn spin<R: Real>(&self, ambient: &AmbientSpin, [p, q, director, force, _]: Inputs<R>) -> LinkSpin<R> {
        let tangent = (q - p) / (q - p).length();
        let torque = force.dot(tangent.cross(director));
        LinkSpin {
            tangent,
            torque,
            rate: ambient.near((p + q) * 0.5).dot(tangent) + torque / self.resistance,
        }
    }

    fn rate<R: Real>(&self, ambient: &AmbientSpin, inputs: Inputs<R>) -> Vector<R> {
        let [p, q, director, _, stretching] = inputs;
        let LinkSpin { tangent, rate, .. } = self.spin(ambient, inputs);
        (tangent.cross(stretching) / (q - p).length() + tangent * rate).cross(director)
    }
}

/// The gradient of a `function` in each of its `inputs`.
fn gradient(inputs: Inputs<f64>, function: impl Fn(Inputs<Dual64>) -> Dual64) -> Inputs<f64> {
    let constant = inputs.map(|input| input.map(Dual64::from));
    std::array::from_fn(|input| {
        Vector::from_fn(|axis| {
            let mut varying = constant;
            varying[input][axis].eps = 1.0;
            function(varying).eps
        })
    })
}

impl Rods {
    /// The rods of these `loads`.
    pub(crate) fn new(loads: &Loads, viscosity: f64, background: Background) -> Self {
        let layout = loads.layout_with_directors();
        let mut links = Vec::new();
        for rod in &loads.rods {
            for (side, director) in shapes::sides(rod.points.len(), rod.is_closed).zip(rod.directors()) {
                let ends = side.map(|point| rod.points.start + point);
                let length = layout.vectors(&loads.start).span(ends).length();
                let resistance = spin_resistance(viscosity, rod.radius) * length;
                links.push(Link { ends, director, resistance, radius: rod.radius });
            }
        }
        Self { layout, all: loads.rods.clone(), links, background }
    }

    /// Whether no filament has directors.
    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    /// The places of all directors in the state.
    pub fn places(&self) -> Range<usize> {
        self.layout.places_of(self.layout.points - self.links.len()..self.layout.points)
    }

    /// The rod that starts with this point, if there is one.
    pub fn starting_at(&self, point: usize) -> Option<&Rod> {
        let number = self.all.binary_search_by_key(&point, |rod| rod.points.start).ok()?;
        Some(&self.all[number])
    }

    /// The links of a `rod`.
    fn links_of(&self, rod: &Rod) -> &[Link] {
        let first = rod.first_director - (self.layout.points - self.links.len());
        &self.links[first..first + rod.directors().len()]
    }

    /// The links of all rods.
    pub(crate) fn links(&self) -> &[Link] {
        &self.links
    }

    /// The points and then the directors in `all`.
    pub(crate) fn vectors<'a>(&self, all: &'a [f64]) -> Vectors<'a> {
        self.layout.vectors(all)
    }

    fn vectors_mut<'a>(&self, all: &'a mut [f64]) -> VectorsMut<'a> {
        VectorsMut::new(self.layout.coordinates_mut(all), 3)
    }

    fn inputs(&self, link: &Link, state: &[f64], loads: &[f64], rates: &[f64]) -> Inputs<f64> {
        let x = self.vectors(state);
        let force = self.vectors(loads).at(link.director);
        [
            x.at(link.ends[0]),
            x.at(link.ends[1]),
            x.at(link.director),
            force,
            self.vectors(rates).span(link.ends),
        ]
    }

    fn ambient(&self, t: f64, [p, q, ..]: Inputs<f64>) -> AmbientSpin {
        AmbientSpin::at(&self.background, t, (p + q) * 0.5)
    }

    fn ambient_with_its_gradient(&self, link: &Link, t: f64, inputs: Inputs<f64>) -> AmbientSpin {
        self.ambient(t, inputs).with_its_gradient(&self.background, t, link.radius)
    }

    fn set(&self, link: &Link, rate: Vector, rates: &mut [f64]) {
        rates[self.layout.places_of(link.director..link.director + 1)].copy_from_slice(&rate.to_array());
    }

    /// Sets the directors' `rates`, from the points' velocities in those and from the `loads`.
    pub(crate) fn set_rates(&self, t: f64, state: &[f64], loads: &[f64], rates: &mut [f64]) {
        for link in &self.links {
            let inputs = self.inputs(link, state, loads, rates);
            self.set(link, link.rate(&self.ambient(t, inputs), inputs), rates);
        }
    }

    /// Adds what the points' velocities in `rates` alone give the directors there.
    pub(crate) fn add_transport(&self, state: &[f64], rates: &mut [f64]) {
        let x = self.vectors(state);
        for link in &self.links {
            let span = x.span(link.ends);
            let spin = span.cross(self.vectors(rates).span(link.ends)) / span.length_squared();
            self.vectors_mut(rates).add(link.director, spin.cross(x.at(link.director)));
        }
    }

    /// Sets the directors' part of the `rate_changes` at an `instant`, when the state changes by `v`, the loads by
    /// `load_changes`, and the points' velocities as the rest of those changes say.
    pub(crate) fn set_rate_changes(
        &self,
        instant: Instant,
        v: &[f64],
        load_changes: &[f64],
        rate_changes: &mut [f64],
    ) {
        let Instant { t, state, loads, rates } = instant;
        for link in &self.links {
            let inputs = self.inputs(link, state, loads, rates);
            let changes = self.inputs(link, v, load_changes, rate_changes);
            let varying = std::array::from_fn(|input| inputs[input].moving_along(changes[input]));
            let rate = link.rate(&self.ambient_with_its_gradient(link, t, inputs), varying);
            self.set(link, rate.derivative(), rate_changes);
        }
    }

    /// The transpose of [`Self::set_rate_changes`]. It turns the weights `w` on the directors' rates into those on their
    /// loads and on the points' velocities, and adds the gradient in the state to `by_state`.
    pub(crate) fn pull_back(&self, instant: Instant, w: &mut [f64], by_state: &mut [f64]) {
        let Instant { t, state, loads, rates } = instant;
        for link in &self.links {
            let inputs = self.inputs(link, state, loads, rates);
            let ambient = self.ambient_with_its_gradient(link, t, inputs);
            let weight = self.vectors(w).at(link.director).map(Dual64::from);
            let by_inputs = gradient(inputs, |varying| link.rate(&ambient, varying).dot(weight));
            self.add_to_the_state(link, by_inputs, by_state);
            self.set(link, by_inputs[3], w);
            self.vectors_mut(w).add_opposite(link.ends, -by_inputs[4]);
        }
    }

    fn add_to_the_state(
        &self,
        link: &Link,
        [by_p, by_q, by_director, ..]: Inputs<f64>,
        by_state: &mut [f64],
    ) {
        let mut by_state = self.vectors_mut(by_state);
        by_state.add(link.ends[0], by_p);
        by_state.add(link.ends[1], by_q);
        by_state.add(link.director, by_director);
    }

    /// How each link of a `rod` spins at a state that has these `loads`.
    pub fn spins_of(&self, rod: &Rod, t: f64, state: &[f64], loads: &[f64]) -> Vec<LinkSpin> {
        self.links_of(rod).iter().map(|link| self.spin_of(link, t, state, loads)).collect()
    }

    fn spin_of(&self, link: &Link, t: f64, state: &[f64], loads: &[f64]) -> LinkSpin {
        let inputs = self.inputs(link, state, loads, loads);
        link.spin(&self.ambient(t, inputs), inputs)
    }

    /// The same for all rods.
    pub(crate) fn spins(&self, t: f64, state: &[f64], loads: &[f64]) -> Vec<RodSpins> {
        let of_a_rod =
            |rod: &Rod| RodSpins { points: rod.points.clone(), links: self.spins_of(rod, t, state, loads) };
        self.all.iter().map(of_a_rod).collect()
    }

    fn link_with(&self, director: usize) -> &Link {
        &self.links[director - (self.layout.points - self.links.len())]
    }

    /// The rate at which some `torques` about the links work, at a state that has these `loads`.
    pub(crate) fn power_of(&self, torques: &[(usize, f64)], t: f64, state: &[f64], loads: &[f64]) -> f64 {
        let of_one = |&(director, torque): &(usize, f64)| {
            torque * self.spin_of(self.link_with(director), t, state, loads).rate
        };
        torques.iter().map(of_one).sum()
    }

    /// Adds a torque about each link to its director's part of the `loads`.
    pub(crate) fn add_torques(&self, state: &[f64], torques: &[(usize, f64)], loads: &mut [f64]) {
        for &(director, torque) in torques {
            let link = self.link_with(director);
            let x = self.vectors(state);
            let lever = x.span(link.ends).direction().cross(x.at(director));
            self.vectors_mut(loads).add(director, lever * (torque / lever.length_squared()));
        }
    }

    /// Adds the gradient of what the links' spins add to an `observable`, in the state and in the loads. It is told
    /// the points `of_each_body`.
    pub(crate) fn add_partials(
        &self,
        observable: Observable,
        of_each_body: &[Range<usize>],
        instant: Instant,
        by_state: &mut [f64],
        by_loads: &mut [f64],
    ) {
        let Instant { t, state, loads, rates } = instant;
        for rod in &self.all {
            let x = self.vectors(state).part(rod.points.clone());
            let links = self.links_of(rod);
            let [mut of_the_torque, mut of_the_spin] = [Vector::ZERO; 2];
            match observable {
                Observable::OfBody { aspect, bodies, along }
                    if bodies.points(of_each_body).contains(&rod.points.start) =>
                {
                    match aspect {
                        Aspect::Torque => of_the_torque = along,
                        Aspect::Spin if !x.show_every_turn() => {
                            of_the_spin = along / (bodies.count * links.len()) as f64
                        }
                        Aspect::Spin | Aspect::Force | Aspect::Velocity => continue,
                    }
                }
                Observable::Power => {}
                Observable::OfBody { .. }
                | Observable::Moment { .. }
                | Observable::FluidVelocity { .. }
                | Observable::Flux { .. } => {
                    continue;
                }
            }
            let of_the_power = f64::from(matches!(observable, Observable::Power));
            for link in links {
                let inputs = self.inputs(link, state, loads, rates);
                let ambient = self.ambient_with_its_gradient(link, t, inputs);
                let by_inputs = gradient(inputs, |varying| {
                    let LinkSpin { tangent, torque, rate } = link.spin(&ambient, varying);
                    let along = |weights: Vector| tangent.dot(weights.map(Dual64::from));
                    torque * along(of_the_torque) + rate * along(of_the_spin) + torque * rate * of_the_power
                });
                self.add_to_the_state(link, by_inputs, by_state);
                self.vectors_mut(by_loads).add(link.director, by_inputs[3]);
            }
        }
    }
}

/// A state with its loads and its rates.
#[derive(Clone, Copy)]
pub(crate) struct Instant<'a> {
    pub(crate) t: f64,
    pub(crate) state: &'a [f64],
    pub(crate) loads: &'a [f64],
    pub(crate) rates: &'a [f64],
}

/// How all links of a rod spin at one time.
#[derive(Clone, Debug)]
pub struct RodSpins {
    /// The rod's points.
    pub points: Range<usize>,
    /// The spin of each link.
    pub links: Vec<LinkSpin>,
}

impl RodSpins {
    /// What they do to the fluid.
    pub(crate) fn couple(&self) -> Couple {
        let mut couple = Couple::default();
        for LinkSpin { tangent, torque, rate } in &self.links {
            couple.torque += *tangent * *torque;
            couple.power += torque * rate;
        }
        couple
    }

    /// The part of the rod's angular velocity that its points `x` do not show: its mean spin, if it is straight.
    pub fn hidden(&self, x: Vectors) -> Vector {
        if x.show_every_turn() {
            return Vector::ZERO;
        }
        self.links.iter().map(|link| link.tangent * link.rate).sum::<Vector>() / self.links.len() as f64
    }
}
