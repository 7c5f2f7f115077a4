//! A smooth flow as a sum of waves.
//!
//! The forces are spread over a grid, which is transformed along each periodic axis. Each wave then responds by itself,
//! and the way back is the transpose of the way there. So the sum is symmetric, and its derivative and its adjoint are
//! exact.

mod along_walls;
mod axis;
mod everywhere;
mod layers;
mod placement;
mod rows;

use stokeslet_geometry::{Lattice, Vector, Vectors, VectorsMut};

use super::mixture::Mixture;
use crate::pairs::{Pairs, Share, Side};
use crate::products::{ADJOINT, DISPLACEMENTS, FORCES, POSITIONS, VELOCITY};
use along_walls::AlongWalls;
pub(super) use along_walls::Couplings;
use axis::Axis;
pub(super) use axis::Size;
use everywhere::Everywhere;
pub(super) use layers::{Layers, number_of};
use placement::{Moves, Placement};
pub(super) use rows::{BLOCK, MOST_BLOCKS_KEPT};

/// What the waves are to give.
#[derive(Clone, Copy)]
enum Output {
    Velocity,
    Pressure,
}

impl Output {
    fn components(self, dimension: usize) -> usize {
        match self {
            Self::Velocity => dimension,
            Self::Pressure => 1,
        }
    }
}

/// The place and the sign of a wave's derivative along an axis with this `stride`, if the wave is at this `place`.
#[inline(always)]
fn twisted(place: usize, stride: usize, is_a_sine: bool) -> (usize, f64) {
    if is_a_sine { (place - stride, 1.0) } else { (place + stride, -1.0) }
}

/// Which waves count.
#[derive(Clone, Copy)]
pub(super) struct Band {
    pub(super) lattice: Lattice,
    /// The largest wave number.
    pub(super) largest: f64,
    /// The relative accuracy with which they are to be reached.
    pub(super) accuracy: f64,
}

impl Band {
    pub(super) fn sizes(self) -> impl Iterator<Item = Size> + Clone {
        self.lattice
            .axes()
            .map(move |axis| Size::new(self.lattice.periods()[axis], self.largest, self.accuracy))
    }

    fn axes(self) -> Vec<Axis> {
        self.lattice
            .axes()
            .zip(self.sizes())
            .map(|(axis, size)| Axis::new(self.lattice.periods()[axis], size))
            .collect()
    }
}

enum Response {
    Everywhere(Everywhere),
    AlongWalls(AlongWalls),
}

/// Like the pair loops, it works in the frame of the walls, and leaves out the factor 1/4πμ or 1/8πμ.
pub(super) struct Modes {
    axes: Vec<Axis>,
    response: Response,
}

impl Modes {
    /// A blob's `smooth` part, in a `band` that repeats along every axis.
    pub(super) fn everywhere(band: Band, smooth: &Mixture) -> Self {
        let axes = band.axes();
        Self { response: Response::Everywhere(Everywhere::new(&axes, smooth, band.largest)), axes }
    }

    /// A flow in some `layers`, in a `band` along the walls. `couplings` gets the wave numbers in rising order.
    pub(super) fn along_walls(
        band: Band,
        layers: Layers,
        couplings: impl FnOnce(&Layers, Vec<f64>) -> Box<dyn Couplings>,
    ) -> Self {
        let axes = band.axes();
        let waves = along_walls::waves(&axes, band.largest);
        let couplings = couplings(&layers, waves.iter().map(|wave| wave.k).collect());
        Self { axes, response: Response::AlongWalls(AlongWalls::new(layers, waves, couplings)) }
    }

    /// The memory that it holds.
    pub(super) fn bytes(&self) -> usize {
        match &self.response {
            Response::Everywhere(everywhere) => everywhere.bytes(),
            Response::AlongWalls(along_walls) => along_walls.bytes(),
        }
    }

    fn place<'a>(&'a self, x: &'a [f64]) -> Placement<'a> {
        let layers = match &self.response {
            Response::Everywhere(_) => None,
            Response::AlongWalls(along_walls) => Some(&along_walls.layers),
        };
        Placement::new(&self.axes, layers, Vectors::new(x, self.axes.len() + usize::from(layers.is_some())))
    }

    fn respond(&self, [targets, sources]: [&Placement; 2], forces: &[f64], output: Output) -> Vec<f64> {
        match &self.response {
            Response::Everywhere(everywhere) => everywhere.respond(&self.axes, forces, output),
            Response::AlongWalls(along_walls) => {
                along_walls.respond(&self.axes, [&targets.occupied, &sources.occupied], forces, output)
            }
        }
    }

    /// Adds its part of a product over some `pairs` of finite points.
    pub(super) fn add<const I: usize, const O: usize>(&self, Pairs { a, b, share }: &mut Pairs<I, O>) {
        let first = self.place(a.inputs[POSITIONS]);
        if let Some(b) = b {
            let second = self.place(b.inputs[POSITIONS]);
            self.add_one_way([&first, &second], b.inputs, a, *share);
            self.add_one_way([&second, &first], a.inputs, b, *share);
        } else {
            self.add_one_way([&first, &first], a.inputs, a, *share);
        }
    }

    /// Adds what the sources with these `inputs` do to a `side`. The `placed` points are that side's and the sources'.
    fn add_one_way<const I: usize, const O: usize>(
        &self,
        placed: [&Placement; 2],
        inputs: [&[f64]; I],
        side: &mut Side<I, O>,
        share: Share,
    ) {
        let [targets, sources] = placed;
        let is_zero = |vectors: &[f64]| vectors.iter().all(|&number| number == 0.0);
        if share.is_stopped() || (is_zero(inputs[FORCES]) && is_zero(inputs[I - 1])) {
            return;
        }
        let d = targets.dimension();
        let flow_of =
            |forces, moves| self.respond(placed, &sources.waves_of(forces, moves), Output::Velocity);
        let mut sums = side.sums.each_mut().map(|sums| VectorsMut::new(sums, d));
        if I == VELOCITY {
            for (point, sample) in
                targets.samples_of::<false>(flow_of(inputs[FORCES], None), share).iter().enumerate()
            {
                sums[0].add(point, sample.value);
            }
            return;
        }
        let own = side.inputs.map(|vectors| Vectors::new(vectors, d));
        let of_the_forces = targets.samples_of::<true>(flow_of(inputs[FORCES], None), share);
        if I == ADJOINT {
            let of_the_adjoint = targets.samples_of::<true>(flow_of(inputs[I - 1], None), share);
            for (point, (flow, response)) in of_the_forces.iter().zip(&of_the_adjoint).enumerate() {
                let [f, phi] = [own[FORCES].at(point), own[I - 1].at(point)];
                sums[0].add(point, response.value);
                sums[O - 1].add(
                    point,
                    Vector::from_fn(|axis| phi.dot(flow.slopes[axis]) + f.dot(response.slopes[axis])),
                );
            }
        } else {
            let moves = Moves { displacements: inputs[DISPLACEMENTS], forces: inputs[FORCES] };
            let of_the_changes = targets.samples_of::<false>(flow_of(inputs[I - 1], Some(moves)), share);
            for (point, (flow, change)) in of_the_forces.iter().zip(&of_the_changes).enumerate() {
                let displacement = own[DISPLACEMENTS].at(point);
                sums[0].add(
                    point,
                    change.value + (0..d).map(|axis| flow.slopes[axis] * displacement[axis]).sum(),
                );
            }
        }
    }

    /// Adds to the `pressures` at some `targets`, if the points `x` exert the forces `f`.
    pub(super) fn add_pressures(&self, targets: &[f64], x: &[f64], f: &[f64], pressures: &mut [f64]) {
        let [targets, sources] = [targets, x].map(|places| self.place(places));
        let waves = self.respond([&targets, &sources], &sources.waves_of(f, None), Output::Pressure);
        for (pressure, sample) in pressures.iter_mut().zip(targets.samples_of::<false>(waves, Share::ALL)) {
            *pressure += sample.value.x;
        }
    }

    /// Adds to the `blocks` of the mobility between some `targets` and a `source`.
    pub(super) fn add_blocks(&self, targets: &[Vector], source: Vector, blocks: &mut [[Vector; 3]]) {
        match &self.response {
            Response::Everywhere(everywhere) => {
                for (&target, block) in targets.iter().zip(blocks) {
                    for (column, term) in block.iter_mut().zip(everywhere.block(&self.axes, target - source))
                    {
                        *column += term;
                    }
                }
            }
            Response::AlongWalls(along_walls) => along_walls.add_blocks(&self.axes, targets, source, blocks),
        }
    }
}
