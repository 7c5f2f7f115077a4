//! A fluid in a slit or a periodic cell.

use std::sync::Arc;

use stokeslet_geometry::flat::minus;
use stokeslet_geometry::{Lattice, Vector, Vectors};

use super::{InvalidKernel, Stokeslets};
use crate::confined::{Confinement, Green};
use crate::direct::Kernel;

/// The relative accuracy of a Green's function, unless another is asked for.
const USUAL_ACCURACY: f64 = 1e-8;
/// The finest that rounding leaves of one.
const FINEST_GREENS_FUNCTION: f64 = 1e-11;
/// A cell's periods may differ by this factor. Beyond it, either the images or the waves are too many.
const LARGEST_RATIO_OF_PERIODS: f64 = 1e3;
/// Point forces are this share of the fluid's shortest length wide while their own flow is taken from the whole. What is
/// left then changes by the square of that, and loses to rounding no more than the reciprocal.
const WIDTH_FOR_A_DIFFERENCE: f64 = 1e-6;

#[derive(Clone)]
pub(super) struct Confined {
    /// What it has set up serves all kernels that are made from this one.
    confinement: Arc<Confinement>,
    lattice: Lattice,
    accuracy: f64,
}

impl Stokeslets {
    /// Makes the fluid repeat in a `lattice`: along every axis, or along all those of a wall or a slit. Add the boundary first.
    pub fn repeated(self, lattice: Lattice) -> Result<Self, InvalidKernel> {
        let normal = match self.boundary.as_ref().map(|boundary| boundary.planes()).as_deref() {
            None => Vector::ZERO,
            Some([(normal, _), ..]) => *normal,
            Some([]) => return Err(InvalidKernel("a cavity does not repeat")),
        };
        let along = (0..self.dimension()).filter(|&axis| normal[axis] == 0.0);
        let across = usize::from(self.boundary.is_some());
        if !lattice.axes().eq(along)
            || lattice.axes().count() + across != self.dimension()
            || normal.to_array().contains(&-1.0)
        {
            return Err(InvalidKernel(
                "there must be a positive period for each axis but the one that is normal to any wall",
            ));
        }
        if !(lattice.longest() <= LARGEST_RATIO_OF_PERIODS * lattice.shortest()
            && lattice.longest().is_finite())
        {
            return Err(InvalidKernel(
                "the periods must be finite, and within a factor of 1000 of each other",
            ));
        }
        Ok(self.confined_in(lattice))
    }

    /// This fluid in a `lattice`, with what that or its boundary needs beyond images.
    pub(super) fn confined_in(self, lattice: Lattice) -> Self {
        let planes = self.boundary.as_ref().map_or(Vec::new(), |boundary| boundary.planes());
        if !lattice.is_periodic() && planes.len() < 2 {
            return self;
        }
        let in_the_frame = Lattice::new(self.to_the_frame(lattice.periods()));
        let confinement =
            Confinement::new(self.dimension(), in_the_frame, planes.into_iter().map(|(_, at)| at));
        let confined = Confined { confinement: Arc::new(confinement), lattice, accuracy: USUAL_ACCURACY };
        Self { confined: Some(confined), ln_outer_length: 0.0, ..self }
    }

    /// The shifts under which the fluid repeats.
    pub fn lattice(&self) -> Lattice {
        self.confined.as_ref().map_or(Lattice::default(), |confined| confined.lattice)
    }

    /// Whether the fluid has no boundary and does not repeat.
    pub fn is_free_space(&self) -> bool {
        self.boundary.is_none() && self.confined.is_none()
    }

    /// The relative accuracy of its Green's function; `None` if that has a closed form.
    pub fn accuracy_of_the_greens_function(&self) -> Option<f64> {
        self.confined.as_ref().map(|confined| confined.accuracy)
    }

    /// This fluid with its Green's function found to another relative `accuracy`, as far as rounding allows.
    pub fn with_a_greens_function_to(&self, accuracy: f64) -> Self {
        let accuracy = accuracy.max(FINEST_GREENS_FUNCTION);
        Self {
            confined: self.confined.clone().map(|confined| Confined { accuracy, ..confined }),
            ..self.clone()
        }
    }

    /// This fluid with its Green's function as exact as it can be.
    pub fn with_the_finest_greens_function(&self) -> Self {
        self.with_a_greens_function_to(FINEST_GREENS_FUNCTION)
    }

    /// This fluid with only the first images in its walls. They are all of its Green's function that is not smooth.
    pub fn with_its_first_images(&self) -> Self {
        Self { confined: None, ..self.clone() }
    }

    /// The mean pressure gradient that balances the forces `f`; `None` unless the fluid repeats along every axis.
    pub fn mean_pressure_gradient(&self, f: &[f64]) -> Option<Vector> {
        let lattice = self.lattice();
        let net: Vector = Vectors::new(f, self.dimension()).iter().sum();
        (lattice.axes().count() == self.dimension()).then(|| net / lattice.content())
    }

    pub(super) fn green(&self, kernel: Kernel) -> Option<Green<'_>> {
        let Confined { confinement, accuracy, .. } = self.confined.as_ref()?;
        Some(Green { confinement, kernel, accuracy: *accuracy })
    }

    /// A vector in the boundary's frame, or back from there.
    fn to_the_frame(&self, vector: Vector) -> Vector {
        self.mirror().map_or(vector, |mirror| mirror.reflect(vector))
    }

    /// The blocks of a `kernel` to some `targets` from a `source`, without their common factor.
    pub(super) fn confined_blocks(
        &self,
        kernel: Kernel,
        targets: &[Vector],
        source: Vector,
    ) -> Option<Vec<[Vector; 3]>> {
        let green = self.green(kernel)?;
        let Some(mirror) = self.mirror() else { return Some(green.blocks(targets, source)) };
        let targets: Vec<_> = targets.iter().map(|&target| mirror.reflect(target)).collect();
        let column = |block: [Vector; 3], axis: usize| {
            let force = mirror.reflect(Vector::unit(axis));
            mirror.reflect((0..3).map(|along| block[along] * force[along]).sum())
        };
        let blocks = green.blocks(&targets, mirror.reflect(source)).into_iter();
        Some(blocks.map(|block| [0, 1, 2].map(|axis| column(block, axis))).collect())
    }

    /// The pressure at `targets`. Any mean gradient counts from each source's own place.
    pub(super) fn confined_pressures(&self, targets: &[f64], x: &[f64], f: &[f64]) -> Option<Vec<f64>> {
        let green = self.green(self.kernel)?;
        let in_the_frame = |vectors| self.in_the_frame(vectors);
        let mut pressures =
            green.pressures(&in_the_frame(targets), &in_the_frame(x), &in_the_frame(f), self.whole());
        for pressure in &mut pressures {
            *pressure /= self.kernel.normalization();
        }
        if let Some(gradient) = self.mean_pressure_gradient(f).filter(|_| !x.is_empty()) {
            let [targets, x, f] = [targets, x, f].map(|vectors| Vectors::new(vectors, self.dimension()));
            let middle = x.mean();
            let moment: f64 = x.arms().zip(f.iter()).map(|(arm, f)| arm.dot(f)).sum();
            for (pressure, target) in pressures.iter_mut().zip(targets.iter()) {
                *pressure += gradient.dot(target - middle) - moment / self.lattice().content();
            }
        }
        Some(pressures)
    }

    /// The velocity at `targets`, less what the same forces would cause in free space.
    pub(super) fn confined_reflection(&self, targets: &[f64], x: &[f64], f: &[f64]) -> Option<Vec<f64>> {
        let least = WIDTH_FOR_A_DIFFERENCE * self.confined.as_ref()?.confinement.shortest();
        let blobs = if self.epsilon() > 0.0 {
            self.clone()
        } else {
            Self {
                kernel: Kernel { blob: crate::Blob::Algebraic, epsilon: least, ..self.kernel },
                ..self.clone()
            }
        };
        let unbounded = Self { boundary: None, confined: None, ..blobs.clone() };
        Some(minus(&blobs.velocity_at(targets, x, f), &unbounded.velocity_at(targets, x, f)))
    }
}
