//! The rest of a slit for one wave, in closed form. Heights are measured from the lower wall.

use crate::confined::coupling::Coupling;
use crate::confined::mixture::{DIED_OUT, Decay, Mixture, Wave};
use crate::direct::Kernel;

/// Below this argument `x cosh x - sinh x` cancels, and its series is used.
const SERIES_UP_TO: f64 = 0.5;
/// That series reaches rounding with this many terms.
const TERMS_OF_THE_SERIES: usize = 8;

pub(super) struct Spectrum {
    width: f64,
    /// It is the whole blob from half the width on, and no image is nearer to the other wall than that.
    mixture: Mixture,
    /// The decays over one and two widths.
    across: [Decay; 2],
}

/// A height, which may lie up to half the width beyond a wall.
pub(super) struct Height {
    z: f64,
    /// The decay from its image in the other wall to each wall.
    to_walls: [Decay; 2],
}

/// The spectrum at one wave number.
pub(super) struct AtAWave<'a> {
    spectrum: &'a Spectrum,
    k: f64,
    wave: Wave,
    /// A long wave's A has a large part that moves the fluid across the slit alike at all heights. Its rounding would
    /// squeeze the fluid, which multiplies that by 1/k². So it is kept apart.
    uniform: Option<f64>,
    /// A from each wall to each wall, by the target and then the source.
    among_walls: [[Coupling; 2]; 2],
}

/// What a wave needs of one height.
pub(super) struct Level {
    /// A from here to each wall.
    to_walls: [Coupling; 2],
    /// The Stokes flow here for a unit of velocity on each wall.
    from_slip: [Coupling; 2],
    /// What `-Q A` gives here for a force on each wall.
    from_walls: [Coupling; 2],
    /// Q applied to a uniform flow across the slit, in the column for that direction.
    of_uniform: Coupling,
}

/// The ξ of the Gaussians that reach from an image to the other wall of a slit of this `width`.
pub(super) fn sharpness(width: f64) -> f64 {
    2.0 * DIED_OUT / width
}

/// `(x cosh x - sinh x) / x³`.
fn odd_remainder(x: f64) -> f64 {
    if x.abs() > SERIES_UP_TO {
        return (x * x.cosh() - x.sinh()) / x.powi(3);
    }
    let mut term = 1.0 / 3.0;
    let mut sum = 0.0;
    for n in (1..=TERMS_OF_THE_SERIES).map(|n| n as f64) {
        sum += term;
        term *= x * x / (2.0 * n * (2.0 * n + 3.0));
    }
    sum
}

/// The Stokes flows of the wave number `k` at the height `z` over the middle, whose velocity across the slit is even in z, and
/// those for which it is odd. Each is two flows in the columns of a coupling, and one flow sideways.
fn solutions(k: f64, z: f64) -> [Coupling; 2] {
    let cosh = (k * z).cosh();
    let sinh = (k * z).sinh() / k;
    let even = [k * sinh, sinh, (sinh + z * cosh) / k, cosh, z * sinh, 0.0, 2.0 * sinh];
    let odd =
        [cosh / k, cosh, z * sinh / k, sinh, z.powi(3) * odd_remainder(k * z), 0.0, 2.0 * cosh / (k * k)];
    [even, odd].map(Coupling::from_array)
}

fn inverse(Coupling { along, sideways, along_across, across_along, across, .. }: Coupling) -> Coupling {
    let determinant = along * across - along_across * across_along;
    Coupling {
        along: across / determinant,
        sideways: sideways.recip(),
        along_across: -along_across / determinant,
        across_along: -across_along / determinant,
        across: along / determinant,
        ..Coupling::default()
    }
}

impl Spectrum {
    /// That of a `kernel` in a slit of this `width`, for reciprocal wave numbers up to the `longest`.
    pub(super) fn new(kernel: Kernel, width: f64, longest: f64) -> Self {
        let mixture = Mixture::new(kernel, sharpness(width), longest.max(2.0 * width));
        Self { width, across: [width, 2.0 * width].map(|distance| mixture.decay(distance)), mixture }
    }

    pub(super) fn height(&self, z: f64) -> Height {
        Height {
            z,
            to_walls: [2.0 * self.width - z, self.width + z].map(|distance| self.mixture.decay(distance)),
        }
    }

    pub(super) fn at(&self, k: f64) -> AtAWave<'_> {
        let wave = self.mixture.wave(k);
        let uniform = (k > 0.0 && k * self.width < 1.0).then(|| wave.b_in_the_plane());
        let mut at = AtAWave { spectrum: self, k, wave, uniform, among_walls: Default::default() };
        for target in 0..2 {
            for source in 0..2 {
                let heights = [target, source].map(|wall| wall as f64 * self.width);
                at.among_walls[target][source] =
                    at.of_the_other(target, heights, &self.across[usize::from(target == source)]);
            }
        }
        at
    }
}

impl AtAWave<'_> {
    /// A between two `heights` of which one is on this `wall`. Only the image in the other wall is left there, and has this
    /// `decay`.
    fn of_the_other(&self, wall: usize, heights: [f64; 2], decay: &Decay) -> Coupling {
        let other = (1 - wall) as f64 * self.spectrum.width;
        let heights = heights.map(|height| height - other);
        let moments = self.wave.at(decay);
        let mut coupling = Coupling::of_a_wall(self.k, heights, moments);
        if self.uniform.is_some() {
            coupling.across =
                self.wave.change_of_b(decay) - 2.0 * heights[0] * heights[1] * self.k * self.k * moments.c;
        }
        coupling
    }

    /// The Stokes flow at the height `z` for a unit of velocity on each wall, and for one across the slit on both.
    fn extensions(&self, z: f64) -> ([Coupling; 2], Coupling) {
        let width = self.spectrum.width;
        if self.k == 0.0 {
            // With no mean pressure gradient, the mean flow is a plain shear.
            let shear = |share: f64| Coupling { along: share, sideways: share, ..Coupling::default() };
            return ([shear(1.0 - z / width), shear(z / width)], Coupling::default());
        }
        let here = solutions(self.k, z - width / 2.0);
        let on_top = solutions(self.k, width / 2.0);
        let [even, odd] = [0, 1].map(|parity| here[parity].after(inverse(on_top[parity])));
        let mirror = Coupling { along: -1.0, sideways: -1.0, across: 1.0, ..Coupling::default() };
        let lift = even.after(Coupling { across: 1.0, ..Coupling::default() });
        ([(even - odd).after(mirror) * 0.5, (even + odd) * 0.5], lift)
    }

    pub(super) fn level(&self, Height { z, to_walls: decays }: &Height) -> Level {
        let width = self.spectrum.width;
        let (from_slip, lift) = self.extensions(*z);
        let from_wall = |wall: usize| {
            let on_walls =
                from_slip[0].after(self.among_walls[0][wall]) + from_slip[1].after(self.among_walls[1][wall]);
            on_walls - self.of_the_other(wall, [*z, wall as f64 * width], &decays[wall])
        };
        Level {
            to_walls: [0, 1].map(|wall| self.of_the_other(wall, [wall as f64 * width, *z], &decays[wall])),
            from_walls: [0, 1].map(from_wall),
            from_slip,
            of_uniform: Coupling { across: 1.0, ..Coupling::default() } - lift,
        }
    }

    /// R to a `target` from a `source`.
    pub(super) fn rest(&self, target: &Level, source: &Level) -> Coupling {
        let mut rest = Coupling::default();
        for wall in 0..2 {
            rest = rest + target.from_walls[wall].after(source.from_slip[wall].transposed())
                - target.from_slip[wall].after(source.to_walls[wall]);
        }
        if let Some(uniform) = self.uniform {
            rest = rest + target.of_uniform.after(source.of_uniform.transposed()) * uniform;
            rest.across -= uniform;
        }
        rest
    }
}
