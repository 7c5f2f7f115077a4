//! Numbers of points, counted from 0 or from 1.

use crate::InputError;

/// Turns `values` into indices from 0. Each comes with its line and the number of points it may name.
///
/// Without a given `first` index the values must settle it, by holding 0 or the number of points;
/// `option` says how the user can. Returns the indices and the first index.
pub fn to_indices(
    values: impl Iterator<Item = (f64, usize, usize)> + Clone,
    first: Option<usize>,
    option: &str,
) -> Result<(Vec<usize>, usize), InputError> {
    let has = |test: fn(f64, usize) -> bool| values.clone().any(|(value, _, count)| test(value, count));
    let settled = first
        .or(has(|value, _| value == 0.0).then_some(0))
        .or(has(|value, count| value == count as f64).then_some(1));
    let index = |(value, line, count): (f64, usize, usize)| {
        let first = settled.unwrap_or(0);
        if value.fract() == 0.0 && value >= first as f64 && value < (first + count) as f64 {
            return Ok(value as usize - first);
        }
        let remedy = format!(
            "the body has {count} points, numbered from {first} to {}",
            (first + count).saturating_sub(1)
        );
        Err(InputError::new(format!("there is no point {value}: it is out of range"))
            .on_line(line)
            .remedy(remedy))
    };
    let indices = values.clone().map(index).collect::<Result<Vec<_>, _>>()?;
    match (settled, values.clone().next()) {
        (None, Some((_, line, _))) => Err(InputError::new(
            "the indices may count from 0 or from 1: neither the first point nor the last appears",
        )
        .on_line(line)
        .remedy(format!("say which: {option}"))),
        _ => Ok((indices, settled.unwrap_or(0))),
    }
}
