//! From the name of a body, or of its copies, to their numbers.

use std::ops::Range;

use stokeslet_input::InputError;

use super::sampled::Sampled;
use crate::require::{Checked, refuse, require};

/// The numbers of the `bodies` that have this `name`: all copies of a body, or one body.
pub(crate) fn all_named(bodies: &[Sampled], name: &str) -> Checked<Range<usize>> {
    let mut known = Vec::new();
    let mut first = 0;
    while let Some(body) = bodies.get(first) {
        let (of_all, count) =
            body.entry.copy.as_ref().map_or((body.name(), 1), |copy| (&copy.name, copy.count - copy.number));
        let end = bodies.len().min(first + count);
        if name == of_all {
            return Ok(first..end);
        }
        let in_brackets =
            name.strip_prefix(of_all).and_then(|rest| rest.strip_prefix('[')?.strip_suffix(']'));
        if let (Some(copy), Some(text)) = (&body.entry.copy, in_brackets) {
            let number = text.parse::<usize>().ok().and_then(|number| number.checked_sub(copy.number));
            return match number.filter(|&number| number < end - first) {
                Some(number) => Ok(first + number..first + number + 1),
                None => refuse(
                    format!("there is no `{name}`"),
                    format!("`{of_all}` has {} copies, numbered from 0", copy.count),
                ),
            };
        }
        known.push(of_all);
        first = end;
    }
    Err(InputError::unknown("body", name, known))
}

/// The one among the `bodies` that has this `name`, with its number.
pub(crate) fn named<'a>(bodies: &'a [Sampled], name: &str) -> Checked<(usize, &'a Sampled)> {
    let all = all_named(bodies, name)?;
    require(
        all.len() == 1,
        format!("`{name}` has {} copies, and only one body will do here", all.len()),
        format!("name one of them, as in \"{name}[0]\""),
    )?;
    Ok((all.start, &bodies[all.start]))
}
