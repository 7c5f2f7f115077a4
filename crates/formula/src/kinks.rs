//! Where a formula is not smooth.

use std::ops::Range;

use crate::functions::{ABS, Kind, SUBTRACT};
use crate::{Formula, Interval, Operation};

/// A search that would take more evaluations than it is allowed.
#[derive(Debug, PartialEq, Eq)]
pub struct TooManyZeros;

impl Formula {
    /// Formulas in the same variables, at whose zeros this one may have a kink or a jump.
    pub fn switches(&self) -> Vec<Self> {
        self.switches_with_kinds().into_iter().map(|(switch, _)| switch).collect()
    }

    /// Those that belong to its comparisons: the difference of the two sides of each.
    pub fn comparisons(&self) -> Vec<Self> {
        let all = self.switches_with_kinds().into_iter();
        all.filter(|(_, kind)| matches!(kind, Kind::Comparison)).map(|(switch, _)| switch).collect()
    }

    /// Each switch, with the kind of the function that it belongs to.
    fn switches_with_kinds(&self) -> Vec<(Self, Kind)> {
        let mut switches = Vec::new();
        // For each value on the machine's stack, where its operations start.
        let mut starts = Vec::new();
        for (at, operation) in self.0.iter().enumerate() {
            let Operation::Apply(function) = operation else {
                starts.push(at);
                continue;
            };
            let last = starts[starts.len() - 1];
            starts.truncate(starts.len() + 1 - function.arity);
            let first = starts[starts.len() - 1];
            let arguments = &self.0[first..at];
            let first_of_two = &self.0[first..last];
            let minus = Operation::Apply(&SUBTRACT);
            let switch = match function.kind {
                Kind::Abs | Kind::Sqrt => arguments.to_vec(),
                Kind::Extreme | Kind::Comparison => [arguments, &[minus]].concat(),
                Kind::Hypot => self.0[first..=at].to_vec(),
                Kind::InverseWave => {
                    [arguments, &[Operation::Apply(&ABS), Operation::Number(1.0), minus]].concat()
                }
                Kind::Power if Self(self.0[last..at].to_vec()).is_a_whole_number() => continue,
                Kind::Power | Kind::Atan2 => first_of_two.to_vec(),
                Kind::Add
                | Kind::Subtract
                | Kind::Multiply
                | Kind::Divide
                | Kind::Negate
                | Kind::Sin
                | Kind::Cos
                | Kind::Tan
                | Kind::Atan
                | Kind::Exponential
                | Kind::Cosh
                | Kind::Tanh
                | Kind::Logarithm => continue,
            };
            switches.push((Self(switch), function.kind));
        }
        switches
    }

    fn is_a_whole_number(&self) -> bool {
        let is_constant = self.0.iter().all(|operation| !matches!(operation, Operation::Variable(_)));
        is_constant && self.value(&[]).fract() == 0.0
    }

    /// The places `within` a range of the last variable where the formula reaches or leaves zero, in order,
    /// each as a range no wider than `width`. The `others` variables are fixed. Every evaluation is taken off
    /// `allowance`.
    pub fn zeros(
        &self,
        others: &[f64],
        within: Range<f64>,
        width: f64,
        allowance: &mut usize,
    ) -> Result<Vec<Range<f64>>, TooManyZeros> {
        let mut variables: Vec<_> = others.iter().chain([&0.0]).copied().map(Interval::point).collect();
        let mut zeros = Vec::new();
        let mut pending = vec![within];
        while let Some(part) = pending.pop() {
            *allowance = allowance.checked_sub(1).ok_or(TooManyZeros)?;
            variables[others.len()] = Interval::between(part.start, part.end);
            let range = self.enclose(&variables).range;
            if !range.contains(0.0) || range.width() == 0.0 {
                continue;
            }
            if part.end - part.start <= width {
                zeros.push(part);
            } else {
                let middle = (part.start + part.end) / 2.0;
                pending.extend([middle..part.end, part.start..middle]);
            }
        }
        Ok(zeros)
    }
}
