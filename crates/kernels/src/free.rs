//! What one pair of points adds to each product in free space.

use crate::blob::{Profile, Radial, Seed};
use crate::real::{Real, add_scaled, add_to, dot, dot_onto, minus, scaled};
use crate::tile::Term;

/// The free-space Stokeslet of a blob. Its [`Term`]s are told apart by how many vectors they read.
#[derive(Clone, Copy)]
pub(crate) struct Free<R>(pub(crate) R);

macro_rules! radial_stages {
    ($needs:literal) => {
        const SEED: usize = R::SEED[$needs];

        #[inline(always)]
        fn root<V: Real>(self, a: [V; D], b: [V; D]) -> V {
            let d = minus(a, b);
            self.0.root(dot_onto(a[0].constant(self.0.epsilon() * self.0.epsilon()), &d, &d))
        }

        #[inline(always)]
        fn invert<V: Real>(self, root: V) -> Seed<V> {
            self.0.invert(root)
        }
    };
}

/// Velocity: reads x and f.
impl<R: Radial, const D: usize> Term<D, 2, 1> for Free<R> {
    radial_stages!(0);

    #[inline(always)]
    fn add<V: Real>(self, seed: Seed<V>, points: [[[V; D]; 2]; 2], sums: &mut [[[V; D]; 1]; 2]) {
        let [[xa, fa], [xb, fb]] = points;
        let Profile { h1, h2, .. } = self.0.finish(seed);
        let d = minus(xa, xb);
        for (side, f) in [(0, fb), (1, fa)] {
            add_scaled(&mut sums[side][0], h1, f);
            add_scaled(&mut sums[side][0], h2 * dot(f, d), d);
        }
    }
}

/// Derivative: reads x, f and their changes.
impl<R: Radial, const D: usize> Term<D, 4, 1> for Free<R> {
    radial_stages!(1);

    #[inline(always)]
    fn add<V: Real>(self, seed: Seed<V>, points: [[[V; D]; 4]; 2], sums: &mut [[[V; D]; 1]; 2]) {
        let [[xa, fa, va, dfa], [xb, fb, vb, dfb]] = points;
        let Profile { h1, h2, g1, g2 } = self.0.finish(seed);
        let (d, w) = (minus(xa, xb), minus(va, vb));
        let stretch = dot(d, w);
        let (dh1, dh2) = (g1 * stretch, g2 * stretch);
        for (side, f, df) in [(0, fb, dfb), (1, fa, dfa)] {
            let (sum, along) = (&mut sums[side][0], dot(f, d));
            add_scaled(sum, h1, df);
            add_scaled(sum, dh1, f);
            add_scaled(sum, h2 * along, w);
            add_scaled(sum, h2.fma(dot_onto(dot(df, d), &f, &w), dh2 * along), d);
        }
    }
}

/// Adjoint: reads x, f and φ; gives `U φ` and the gradient of `φ·U f` in x.
impl<R: Radial, const D: usize> Term<D, 3, 2> for Free<R> {
    radial_stages!(1);

    #[inline(always)]
    fn add<V: Real>(self, seed: Seed<V>, points: [[[V; D]; 3]; 2], sums: &mut [[[V; D]; 2]; 2]) {
        let [[xa, fa, pa], [xb, fb, pb]] = points;
        let Profile { h1, h2, g1, g2 } = self.0.finish(seed);
        let d = minus(xa, xb);
        let (fa_d, fb_d, pa_d, pb_d) = (dot(fa, d), dot(fb, d), dot(pa, d), dot(pb, d));
        let radial = g1.fma(dot_onto(dot(pa, fb), &pb, &fa), g2 * pa_d.fma(fb_d, pb_d * fa_d));
        let mut gradient = scaled(radial, d);
        for (side, phi, phi_d, f, f_d) in [(0, pb, pb_d, fa, fa_d), (1, pa, pa_d, fb, fb_d)] {
            let along = h2 * phi_d;
            add_scaled(&mut sums[side][0], h1, phi);
            add_scaled(&mut sums[side][0], along, d);
            add_scaled(&mut gradient, along, f);
            add_scaled(&mut gradient, h2 * f_d, phi);
        }
        add_to(&mut sums[0][1], gradient);
        sums[1][1] = minus(sums[1][1], gradient);
    }
}
