//! The operators and functions, each with its partial derivatives.

/// A function of one argument ignores the second.
type OfTwo = fn(f64, f64) -> f64;

/// Functions of one kind have one shape, as far as their bounds and kinks go.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Kind {
    Add,
    Subtract,
    Multiply,
    Divide,
    Negate,
    Power,
    Sin,
    Cos,
    Tan,
    /// `asin` and `acos`.
    InverseWave,
    Atan,
    Atan2,
    /// `exp` and `sinh`.
    Exponential,
    Cosh,
    Tanh,
    Logarithm,
    Sqrt,
    Abs,
    Hypot,
    /// `min` and `max`.
    Extreme,
    /// `<`, `<=`, `>` and `>=`.
    Comparison,
}

#[derive(Debug)]
pub(crate) struct Function {
    pub(crate) name: &'static str,
    pub(crate) kind: Kind,
    pub(crate) arity: usize,
    pub(crate) value: OfTwo,
    pub(crate) partials: &'static [OfTwo],
}

const fn function(name: &'static str, kind: Kind, value: OfTwo, partials: &'static [OfTwo]) -> Function {
    Function { name, kind, arity: partials.len(), value, partials }
}

pub(crate) static ADD: Function = function("+", Kind::Add, |a, b| a + b, &[|_, _| 1.0, |_, _| 1.0]);
pub(crate) static SUBTRACT: Function =
    function("-", Kind::Subtract, |a, b| a - b, &[|_, _| 1.0, |_, _| -1.0]);
pub(crate) static MULTIPLY: Function = function("*", Kind::Multiply, |a, b| a * b, &[|_, b| b, |a, _| a]);
pub(crate) static DIVIDE: Function =
    function("/", Kind::Divide, |a, b| a / b, &[|_, b| 1.0 / b, |a, b| -a / (b * b)]);
pub(crate) static NEGATE: Function = function("-", Kind::Negate, |a, _| -a, &[|_, _| -1.0]);
pub(crate) static POWER: Function = function(
    "^",
    Kind::Power,
    f64::powf,
    &[|a, b| if b == 0.0 { 0.0 } else { b * a.powf(b - 1.0) }, |a, b| a.powf(b) * a.ln()],
);

/// 1 if a comparison of `a` and `b` `holds`, and otherwise 0. NaN is passed on.
fn truth(holds: bool, a: f64, b: f64) -> f64 {
    if a.is_nan() || b.is_nan() { f64::NAN } else { f64::from(holds) }
}

const FLAT: &[OfTwo] = &[|_, _| 0.0, |_, _| 0.0];

/// The longer names come first, since the shorter are their beginnings.
pub(crate) static COMPARISONS: [Function; 4] = [
    function("<=", Kind::Comparison, |a, b| truth(a <= b, a, b), FLAT),
    function(">=", Kind::Comparison, |a, b| truth(a >= b, a, b), FLAT),
    function("<", Kind::Comparison, |a, b| truth(a < b, a, b), FLAT),
    function(">", Kind::Comparison, |a, b| truth(a > b, a, b), FLAT),
];

pub(crate) const ABS: Function = function("abs", Kind::Abs, |a, _| a.abs(), &[|a, _| a.signum()]);

pub(crate) static NAMED: [Function; 19] = [
    function("sin", Kind::Sin, |a, _| a.sin(), &[|a, _| a.cos()]),
    function("cos", Kind::Cos, |a, _| a.cos(), &[|a, _| -a.sin()]),
    function("tan", Kind::Tan, |a, _| a.tan(), &[|a, _| a.cos().powi(-2)]),
    function("asin", Kind::InverseWave, |a, _| a.asin(), &[|a, _| (1.0 - a * a).sqrt().recip()]),
    function("acos", Kind::InverseWave, |a, _| a.acos(), &[|a, _| -(1.0 - a * a).sqrt().recip()]),
    function("atan", Kind::Atan, |a, _| a.atan(), &[|a, _| (1.0 + a * a).recip()]),
    function("atan2", Kind::Atan2, f64::atan2, &[|a, b| b / (a * a + b * b), |a, b| -a / (a * a + b * b)]),
    function("sinh", Kind::Exponential, |a, _| a.sinh(), &[|a, _| a.cosh()]),
    function("cosh", Kind::Cosh, |a, _| a.cosh(), &[|a, _| a.sinh()]),
    function("tanh", Kind::Tanh, |a, _| a.tanh(), &[|a, _| a.cosh().powi(-2)]),
    function("exp", Kind::Exponential, |a, _| a.exp(), &[|a, _| a.exp()]),
    function("ln", Kind::Logarithm, |a, _| a.ln(), &[|a, _| a.recip()]),
    function("log", Kind::Logarithm, |a, _| a.ln(), &[|a, _| a.recip()]),
    function("log10", Kind::Logarithm, |a, _| a.log10(), &[|a, _| std::f64::consts::LOG10_E / a]),
    function("sqrt", Kind::Sqrt, |a, _| a.sqrt(), &[|a, _| 0.5 / a.sqrt()]),
    ABS,
    function("hypot", Kind::Hypot, f64::hypot, &[|a, b| a / a.hypot(b), |a, b| b / a.hypot(b)]),
    // Unlike `f64::min`, these pass NaN on.
    function(
        "min",
        Kind::Extreme,
        |a, b| if a < b || a.is_nan() { a } else { b },
        &[|a, b| f64::from(a < b), |a, b| f64::from(a >= b)],
    ),
    function(
        "max",
        Kind::Extreme,
        |a, b| if a > b || a.is_nan() { a } else { b },
        &[|a, b| f64::from(a > b), |a, b| f64::from(a <= b)],
    ),
];
