//! Cubic B-splines on [0, 1], with uneven knots.

/// The number of B-splines that are not zero at one place.
pub(in crate::solids) const ORDER: usize = 4;

pub(in crate::solids) struct Splines {
    /// The knots, with three more beyond each end: repeated, or from the other end if they close up.
    knots: Vec<f64>,
    is_closed: bool,
}

/// One spline at one place.
#[derive(Clone, Copy)]
pub(in crate::solids) struct SplineAt {
    pub(in crate::solids) number: usize,
    /// Its value, its slope and its second derivative.
    pub(in crate::solids) derivatives: [f64; 3],
}

impl Splines {
    /// The splines on `knots` that rise from 0 to 1. Closed ones need at least four intervals.
    pub(in crate::solids) fn new(knots: &[f64], is_closed: bool) -> Self {
        let intervals = knots.len() as isize - 1;
        let knot = |index: isize| {
            if is_closed {
                knots[index.rem_euclid(intervals) as usize] + index.div_euclid(intervals) as f64
            } else {
                knots[index.clamp(0, intervals) as usize]
            }
        };
        Self { knots: (-3..=intervals + 3).map(knot).collect(), is_closed }
    }

    fn intervals(&self) -> usize {
        self.knots.len() - 2 * (ORDER - 1) - 1
    }

    pub(in crate::solids) fn count(&self) -> usize {
        self.intervals() + if self.is_closed { 0 } else { ORDER - 1 }
    }

    /// The number and the value of each spline that is not zero at a `place`.
    pub(in crate::solids) fn at(&self, place: f64) -> [(usize, f64); ORDER] {
        self.with_derivatives_at(place).map(|spline| (spline.number, spline.derivatives[0]))
    }

    /// Each of those with its derivatives, by Cox and de Boor's recurrence. Beyond an end, the last cubics go on.
    pub(in crate::solids) fn with_derivatives_at(&self, place: f64) -> [SplineAt; ORDER] {
        let inner = &self.knots[ORDER..ORDER - 1 + self.intervals()];
        let interval = inner.partition_point(|&knot| knot <= place);
        let left = interval + ORDER - 1;
        let mut splines = [[0.0; 3]; ORDER];
        splines[0][0] = 1.0;
        for degree in 1..ORDER {
            let mut higher = [[0.0; 3]; ORDER];
            for index in 0..degree {
                let low = self.knots[left + index + 1 - degree];
                let high = self.knots[left + index + 1];
                let share = splines[index].map(|derivative| derivative / (high - low));
                higher[index][0] += (high - place) * share[0];
                higher[index + 1][0] += (place - low) * share[0];
                for derivative in 1..3 {
                    higher[index][derivative] -= degree as f64 * share[derivative - 1];
                    higher[index + 1][derivative] += degree as f64 * share[derivative - 1];
                }
            }
            splines = higher;
        }
        std::array::from_fn(|index| SplineAt {
            number: (interval + index) % self.count(),
            derivatives: splines[index],
        })
    }
}

#[test]
fn the_derivatives_are_those_of_the_values() {
    let splines = Splines::new(&[0.0, 0.1, 0.25, 0.6, 1.0], false);
    for place in [-0.02, 0.03, 0.2, 0.5, 0.9] {
        let [before, here, after] =
            [-1e-6, 0.0, 1e-6].map(|shift| splines.with_derivatives_at(place + shift));
        for (index, derivative) in (0..ORDER).flat_map(|index| [(index, 1), (index, 2)]) {
            let change = after[index].derivatives[derivative - 1] - before[index].derivatives[derivative - 1];
            assert!((here[index].derivatives[derivative] - change / 2e-6).abs() < 1e-5);
        }
    }
}

#[test]
fn the_splines_add_up_to_one_and_are_smooth_at_their_knots() {
    let knots = [0.0, 0.1, 0.25, 0.6, 0.7, 1.0];
    for is_closed in [false, true] {
        let splines = Splines::new(&knots, is_closed);
        let any = |place: f64| -> f64 {
            splines
                .at(place.rem_euclid(1.0))
                .iter()
                .map(|&(number, value)| value * (number as f64).sin())
                .sum()
        };
        for place in [0.0, 0.05, 0.25, 0.65, 1.0] {
            assert!((splines.at(place).iter().map(|(_, value)| value).sum::<f64>() - 1.0).abs() < 1e-14);
        }
        for &knot in &knots[usize::from(!is_closed)..5] {
            let bend =
                |side: f64| (any(knot + 2.0 * side) - 2.0 * any(knot + side) + any(knot)) / side.powi(2);
            assert!((bend(1e-5) - bend(-1e-5)).abs() < 0.1, "{knot}");
        }
    }
}
