//! One formula at many places at once, as along a line.

use crate::functions::Kind;
use crate::{Entry, Formula, Operation, apply};

/// A value on the machine's stack.
enum Column {
    /// It is the same in every row.
    One(Entry),
    Each(Vec<Entry>),
}

impl Formula {
    /// The value of a formula in two variables and its derivative in the second, for each of the values `of_the_first`.
    /// They are those of [`Self::value`] and [`Self::derivative`], and take a fraction of the time.
    pub fn along(&self, of_the_first: &[f64], second: f64) -> Vec<[f64; 2]> {
        let mut stack = Vec::new();
        for operation in &self.0 {
            let top = match *operation {
                Operation::Number(value) => Column::One(Entry { value, slope: 0.0 }),
                Operation::Variable(0) => {
                    Column::Each(of_the_first.iter().map(|&value| Entry { value, slope: 0.0 }).collect())
                }
                Operation::Variable(_) => Column::One(Entry { value: second, slope: 1.0 }),
                Operation::Apply(function) => {
                    let last = (function.arity == 2).then(|| stack.pop()).flatten();
                    let first = stack.pop().expect("the parser gives each function its arguments");
                    // The most frequent ones are spelt out, so that their loops have no calls in them.
                    match (function.kind, last) {
                        (Kind::Add, Some(last)) => of_two(first, last, |a, b| Entry {
                            value: a.value + b.value,
                            slope: a.slope + b.slope,
                        }),
                        (Kind::Subtract, Some(last)) => of_two(first, last, |a, b| Entry {
                            value: a.value - b.value,
                            slope: a.slope - b.slope,
                        }),
                        (Kind::Multiply, Some(last)) => of_two(first, last, product),
                        (_, Some(last)) => of_two(first, last, |a, b| apply(function, &[a, b])),
                        (Kind::Sin, None) => of_one(first, |a| wave(a, |sin, cos| [sin, cos])),
                        (Kind::Cos, None) => of_one(first, |a| wave(a, |sin, cos| [cos, -sin])),
                        (_, None) => of_one(first, |a| apply(function, &[a])),
                    }
                }
            };
            stack.push(top);
        }
        match &stack[0] {
            Column::One(entry) => vec![[entry.value, entry.slope]; of_the_first.len()],
            Column::Each(entries) => entries.iter().map(|entry| [entry.value, entry.slope]).collect(),
        }
    }
}

/// A constant factor adds nothing to the slope, even beside one that is not finite.
fn product(a: Entry, b: Entry) -> Entry {
    let term =
        |varying: Entry, other: Entry| if varying.slope == 0.0 { 0.0 } else { other.value * varying.slope };
    Entry { value: a.value * b.value, slope: term(a, b) + term(b, a) }
}

/// The function of `a` whose value and derivative follow `from` its sine and its cosine.
fn wave(a: Entry, from: impl Fn(f64, f64) -> [f64; 2]) -> Entry {
    let (sin, cos) = a.value.sin_cos();
    let [value, derivative] = from(sin, cos);
    Entry { value, slope: if a.slope == 0.0 { 0.0 } else { derivative * a.slope } }
}

fn of_one(argument: Column, function: impl Fn(Entry) -> Entry) -> Column {
    match argument {
        Column::One(entry) => Column::One(function(entry)),
        Column::Each(entries) => Column::Each(entries.into_iter().map(function).collect()),
    }
}

fn of_two(first: Column, last: Column, function: impl Fn(Entry, Entry) -> Entry) -> Column {
    match (first, last) {
        (first, Column::One(b)) => of_one(first, |a| function(a, b)),
        (Column::One(a), last) => of_one(last, |b| function(a, b)),
        (Column::Each(first), Column::Each(last)) => {
            Column::Each(first.into_iter().zip(last).map(|(a, b)| function(a, b)).collect())
        }
    }
}
