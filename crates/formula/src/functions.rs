//! The operators and functions, each with its partial derivatives.

/// A function of one argument ignores the second.
type OfTwo = fn(f64, f64) -> f64;

#[derive(Debug)]
pub(crate) struct Function {
    pub(crate) name: &'static str,
    pub(crate) arity: usize,
    pub(crate) value: OfTwo,
    pub(crate) partials: &'static [OfTwo],
}

const fn function(name: &'static str, value: OfTwo, partials: &'static [OfTwo]) -> Function {
    Function { name, arity: partials.len(), value, partials }
}

pub(crate) static ADD: Function = function("+", |a, b| a + b, &[|_, _| 1.0, |_, _| 1.0]);
pub(crate) static SUBTRACT: Function = function("-", |a, b| a - b, &[|_, _| 1.0, |_, _| -1.0]);
pub(crate) static MULTIPLY: Function = function("*", |a, b| a * b, &[|_, b| b, |a, _| a]);
pub(crate) static DIVIDE: Function = function("/", |a, b| a / b, &[|_, b| 1.0 / b, |a, b| -a / (b * b)]);
pub(crate) static NEGATE: Function = function("-", |a, _| -a, &[|_, _| -1.0]);
pub(crate) static POWER: Function = function(
    "^",
    f64::powf,
    &[|a, b| if b == 0.0 { 0.0 } else { b * a.powf(b - 1.0) }, |a, b| a.powf(b) * a.ln()],
);

pub(crate) static NAMED: [Function; 19] = [
    function("sin", |a, _| a.sin(), &[|a, _| a.cos()]),
    function("cos", |a, _| a.cos(), &[|a, _| -a.sin()]),
    function("tan", |a, _| a.tan(), &[|a, _| a.cos().powi(-2)]),
    function("asin", |a, _| a.asin(), &[|a, _| (1.0 - a * a).sqrt().recip()]),
    function("acos", |a, _| a.acos(), &[|a, _| -(1.0 - a * a).sqrt().recip()]),
    function("atan", |a, _| a.atan(), &[|a, _| (1.0 + a * a).recip()]),
    function("atan2", f64::atan2, &[|a, b| b / (a * a + b * b), |a, b| -a / (a * a + b * b)]),
    function("sinh", |a, _| a.sinh(), &[|a, _| a.cosh()]),
    function("cosh", |a, _| a.cosh(), &[|a, _| a.sinh()]),
    function("tanh", |a, _| a.tanh(), &[|a, _| a.cosh().powi(-2)]),
    function("exp", |a, _| a.exp(), &[|a, _| a.exp()]),
    function("ln", |a, _| a.ln(), &[|a, _| a.recip()]),
    function("log", |a, _| a.ln(), &[|a, _| a.recip()]),
    function("log10", |a, _| a.log10(), &[|a, _| std::f64::consts::LOG10_E / a]),
    function("sqrt", |a, _| a.sqrt(), &[|a, _| 0.5 / a.sqrt()]),
    function("abs", |a, _| a.abs(), &[|a, _| a.signum()]),
    function("hypot", f64::hypot, &[|a, b| a / a.hypot(b), |a, b| b / a.hypot(b)]),
    // Unlike `f64::min`, these pass NaN on.
    function(
        "min",
        |a, b| if a < b || a.is_nan() { a } else { b },
        &[|a, b| f64::from(a < b), |a, b| f64::from(a >= b)],
    ),
    function(
        "max",
        |a, b| if a > b || a.is_nan() { a } else { b },
        &[|a, b| f64::from(a > b), |a, b| f64::from(a <= b)],
    ),
];
