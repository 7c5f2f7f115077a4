//! What a formula can do between the places where it is sampled.
//!
//! A function is *resolved* over an interval of its argument if a few samples tell its course there: a sine
//! over half a period, a quotient whose divisor keeps its size, an `abs` whose argument keeps its sign. What
//! is not resolved is bounded, and the bound is carried through the rest of the formula. All these tests
//! are on pure numbers, so none depends on units.

use std::f64::consts::{FRAC_PI_2, PI};

use crate::functions::{Function, Kind};
use crate::{Formula, Interval, Operation};

/// A sine is resolved over this many radians, and an exponential over this many e-foldings.
const RESOLVED_WIDTH: f64 = 3.0;
/// `tanh` and `atan` are resolved over this width of their argument, as their complex poles lie close to the
/// real axis.
const RESOLVED_WIDTH_OF_STEP: f64 = 1.5;
/// A function is resolved while the distance to its singularity changes by at most this factor.
const RESOLVED_RATIO: f64 = 3.0;
/// A whole power up to this is a polynomial that the methods can follow. A higher one can make a pulse.
const HIGHEST_PLAIN_POWER: f64 = 6.0;

/// A formula's values over intervals of its variables.
#[derive(Clone, Copy, Debug)]
pub struct Enclosure {
    /// An interval that holds all of the formula's values.
    pub range: Interval,
    /// How far the values may be from a function that is resolved there. Zero if the formula is resolved.
    pub unresolved: f64,
}

impl Formula {
    /// Bounds the formula, given an interval for each variable.
    pub fn enclose(&self, variables: &[Interval]) -> Enclosure {
        let exact = |range| Enclosure { range, unresolved: 0.0 };
        let mut stack: Vec<Enclosure> = Vec::with_capacity(8);
        for operation in &self.0 {
            let top = match *operation {
                Operation::Number(value) => exact(Interval::point(value)),
                Operation::Variable(index) => exact(variables[index]),
                Operation::Apply(function) => {
                    let first = stack.len() - function.arity;
                    let result = apply(function, &stack[first..]);
                    stack.truncate(first);
                    result
                }
            };
            stack.push(top);
        }
        stack[0]
    }
}

fn apply(function: &Function, arguments: &[Enclosure]) -> Enclosure {
    let a = arguments[0].range;
    let b = arguments[arguments.len() - 1].range;
    let range = range(function, a, b);
    let mut unresolved = own_part(function.kind, a, b, range);
    for (partial, argument) in function.partials.iter().zip(arguments) {
        if argument.unresolved > 0.0 {
            let slope = steepest(*partial, a, b);
            if slope > 0.0 {
                unresolved += slope * argument.unresolved;
            }
        }
    }
    Enclosure { range, unresolved: unresolved.min(range.width()) }
}

/// The size of a partial derivative, from the places where those of our functions peak.
fn steepest(partial: fn(f64, f64) -> f64, a: Interval, b: Interval) -> f64 {
    let places = |x: Interval| [x.low, (x.low + x.high) / 2.0, x.high, 0f64.clamp(x.low, x.high)];
    let mut steepest: f64 = 0.0;
    for first in places(a) {
        for second in places(b) {
            let slope = partial(first, second).abs();
            steepest = steepest.max(if slope.is_nan() { f64::INFINITY } else { slope });
        }
    }
    steepest
}

fn range(function: &Function, a: Interval, b: Interval) -> Interval {
    let value = function.value;
    let monotone = |x: Interval| x.map(|x| value(x, x));
    match function.kind {
        Kind::Add => a + b,
        Kind::Subtract => a - b,
        Kind::Multiply => a * b,
        Kind::Divide => a * b.recip(),
        Kind::Negate | Kind::Exponential | Kind::Tanh | Kind::Atan => monotone(a),
        Kind::Cosh | Kind::Abs => monotone(a.abs()),
        Kind::Logarithm | Kind::Sqrt => monotone(a.within(0.0, f64::INFINITY)),
        Kind::InverseWave => monotone(a.within(-1.0, 1.0)),
        Kind::Sin => a.wave(f64::sin, FRAC_PI_2),
        Kind::Cos => a.wave(f64::cos, 0.0),
        Kind::Tan if a.wave(f64::cos, 0.0).contains(0.0) => Interval::ALL,
        Kind::Tan => monotone(a),
        Kind::Power => power(a, b),
        Kind::Hypot => hypot(a, b),
        Kind::Extreme => Interval::between(value(a.low, b.low), value(a.high, b.high)),
        Kind::Comparison => corners(a, b, value),
        Kind::Atan2 if crosses_the_cut(a, b) => Interval::between(-PI, PI),
        Kind::Atan2 => corners(a, b, value),
    }
}

fn corners(a: Interval, b: Interval, function: fn(f64, f64) -> f64) -> Interval {
    Interval::around([
        function(a.low, b.low),
        function(a.low, b.high),
        function(a.high, b.low),
        function(a.high, b.high),
    ])
}

fn hypot(a: Interval, b: Interval) -> Interval {
    corners(a.abs(), b.abs(), f64::hypot)
}

fn crosses_the_cut(y: Interval, x: Interval) -> bool {
    y.contains(0.0) && x.low <= 0.0 && (y.width() > 0.0 || x.high >= 0.0)
}

/// The exponent, if it is one whole number.
fn whole(exponent: Interval) -> Option<f64> {
    (exponent.width() == 0.0 && exponent.low.fract() == 0.0).then_some(exponent.low)
}

fn power(base: Interval, exponent: Interval) -> Interval {
    match whole(exponent) {
        Some(n) if n % 2.0 == 0.0 => base.abs().map(|base| base.powf(n)),
        Some(n) if n < 0.0 && base.contains(0.0) => Interval::ALL,
        Some(n) => base.map(|base| base.powf(n)),
        None => corners(base.within(0.0, f64::INFINITY), exponent, f64::powf),
    }
}

/// What the function itself leaves unresolved, if its arguments are resolved. `range` is that of its values.
fn own_part(kind: Kind, a: Interval, b: Interval, range: Interval) -> f64 {
    let is_resolved = match kind {
        Kind::Abs => return 2.0 * beyond_the_kink(a),
        Kind::Extreme => return beyond_the_kink(a - b),
        Kind::Comparison => false,
        Kind::Add | Kind::Subtract | Kind::Multiply | Kind::Negate => true,
        Kind::Sin | Kind::Cos | Kind::Exponential | Kind::Cosh => a.width() <= RESOLVED_WIDTH,
        Kind::Tanh => a.width() <= RESOLVED_WIDTH_OF_STEP,
        Kind::Atan => a.width() <= RESOLVED_WIDTH_OF_STEP * a.abs().low.max(1.0),
        Kind::Divide => b.ratio() <= RESOLVED_RATIO,
        Kind::Logarithm | Kind::Sqrt => a.ratio() <= RESOLVED_RATIO,
        Kind::InverseWave => (Interval::point(1.0) - a.abs()).ratio() <= RESOLVED_RATIO,
        Kind::Tan => a.wave(f64::cos, 0.0).ratio() <= RESOLVED_RATIO,
        Kind::Hypot => range.ratio().powi(2) <= RESOLVED_RATIO,
        Kind::Atan2 => !crosses_the_cut(a, b) && hypot(a, b).ratio().powi(2) <= RESOLVED_RATIO,
        Kind::Power => {
            let is_plain = whole(b).is_some_and(|n| (0.0..=HIGHEST_PLAIN_POWER).contains(&n));
            is_plain || (a.ratio() <= RESOLVED_RATIO && range.ratio().ln() <= RESOLVED_WIDTH)
        }
    };
    if is_resolved { 0.0 } else { range.width() }
}

/// How far `switch` goes past zero, on the side where it goes less far.
fn beyond_the_kink(switch: Interval) -> f64 {
    (-switch.low).min(switch.high).max(0.0)
}
