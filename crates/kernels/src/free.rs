//! What one pair of points adds to each product in free space.

use crate::blob::{Profile, Radial, Seed};
use crate::number::{Number, add_scaled, add_to, fused_dot, fused_dot_onto, minus, scaled};
use crate::tile::Term;

/// The free-space Stokeslet of a blob. Its [`Term`]s are told apart by how many vectors they read.
#[derive(Clone, Copy)]
pub(crate) struct Free<R>(pub(crate) R);

/// The two stages that run ahead are the blob's own, for every product.
macro_rules! radial_stages {
    ($needs:ident) => {
        const SEED: usize = R::$needs;
        const TAKES_AN_INVERSE_ROOT: bool = R::TAKES_AN_INVERSE_ROOT;

        #[inline(always)]
        fn root<V: Number>(self, a: [V; D], b: [V; D]) -> V {
            let d = minus(a, b);
            self.0.root(fused_dot_onto(a[0].constant(self.0.epsilon() * self.0.epsilon()), &d, &d))
        }

        #[inline(always)]
        fn invert<V: Number>(self, root: V) -> Seed<V> {
            self.0.invert(root)
        }
    };
}

/// Velocity: reads x and f.
impl<R: Radial, const D: usize> Term<D, 2, 1> for Free<R> {
    radial_stages!(SEED_FOR_VALUES);

    #[inline(always)]
    fn add<V: Number>(self, seed: Seed<V>, points: [[[V; D]; 2]; 2], sums: &mut [[[V; D]; 1]; 2]) {
        let [[xa, fa], [xb, fb]] = points;
        let Profile { h1, h2, .. } = self.0.finish(seed);
        let d = minus(xa, xb);
        for (side, f) in [(0, fb), (1, fa)] {
            add_scaled(&mut sums[side][0], h1, f);
            add_scaled(&mut sums[side][0], h2 * fused_dot(f, d), d);
        }
    }
}

/// The paper's Fréchet derivative `DS_ε`, for the kernel's part: reads x, f and their changes.
impl<R: Radial, const D: usize> Term<D, 4, 1> for Free<R> {
    radial_stages!(SEED_FOR_SLOPES);

    #[inline(always)]
    fn add<V: Number>(self, seed: Seed<V>, points: [[[V; D]; 4]; 2], sums: &mut [[[V; D]; 1]; 2]) {
        let [[xa, fa, va, dfa], [xb, fb, vb, dfb]] = points;
        let Profile { h1, h2, g1, g2 } = self.0.finish(seed);
        let d = minus(xa, xb);
        let w = minus(va, vb);
        let stretch = fused_dot(d, w);
        let dh1 = g1 * stretch;
        let dh2 = g2 * stretch;
        for (side, f, df) in [(0, fb, dfb), (1, fa, dfa)] {
            let sum = &mut sums[side][0];
            let along = fused_dot(f, d);
            add_scaled(sum, h1, df);
            add_scaled(sum, dh1, f);
            add_scaled(sum, h2 * along, w);
            add_scaled(sum, h2.fma(fused_dot_onto(fused_dot(df, d), &f, &w), dh2 * along), d);
        }
    }
}

/// The paper's adjoint `(DS_ε)*`, for the kernel's part: reads x, f and φ; gives `U φ` and the gradient of
/// `φ·U f` in x.
impl<R: Radial, const D: usize> Term<D, 3, 2> for Free<R> {
    radial_stages!(SEED_FOR_SLOPES);

    #[inline(always)]
    fn add<V: Number>(self, seed: Seed<V>, points: [[[V; D]; 3]; 2], sums: &mut [[[V; D]; 2]; 2]) {
        let [[xa, fa, pa], [xb, fb, pb]] = points;
        let Profile { h1, h2, g1, g2 } = self.0.finish(seed);
        let d = minus(xa, xb);
        let fa_d = fused_dot(fa, d);
        let fb_d = fused_dot(fb, d);
        let pa_d = fused_dot(pa, d);
        let pb_d = fused_dot(pb, d);
        let radial = g1.fma(fused_dot_onto(fused_dot(pa, fb), &pb, &fa), g2 * pa_d.fma(fb_d, pb_d * fa_d));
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
