//! Numbers of points, counted from 0 or from 1.

use crate::InputError;

/// The number of a point, as a file has it.
#[derive(Clone, Copy, Debug)]
pub struct WrittenIndex {
    /// The number.
    pub value: f64,
    /// The line on which the number stands.
    pub line: usize,
    /// How many points there are for it to name.
    pub points: usize,
}

impl WrittenIndex {
    /// The index from 0, if the file counts from `first`.
    fn rebased(self, first: usize) -> Result<usize, InputError> {
        let Self { value, line, points } = self;
        if value.fract() == 0.0 && value >= first as f64 && value < (first + points) as f64 {
            return Ok(value as usize - first);
        }
        let last = (first + points).saturating_sub(1);
        Err(InputError::new(format!("there is no point {value}: it is out of range"))
            .on_line(line)
            .remedy(format!("the body has {points} points, numbered from {first} to {last}")))
    }
}

/// Where `indices` count from, if they show it: by holding 0, or else the number of points.
pub fn first_index(mut indices: impl Iterator<Item = WrittenIndex> + Clone) -> Option<usize> {
    if indices.clone().any(|index| index.value == 0.0) {
        Some(0)
    } else if indices.any(|index| index.value == index.points as f64) {
        Some(1)
    } else {
        None
    }
}

/// Turns `indices`, which count from `first`, into indices from 0. If `first` is not known, that is an error,
/// and `how_to_say` adds the remedy.
pub fn to_indices(
    mut indices: impl Iterator<Item = WrittenIndex> + Clone,
    first: Option<usize>,
    how_to_say: impl FnOnce(InputError) -> InputError,
) -> Result<Vec<usize>, InputError> {
    // An index that is out of range either way is the more useful complaint.
    let rebased = indices.clone().map(|index| index.rebased(first.unwrap_or(0))).collect::<Result<_, _>>()?;
    if first.is_none()
        && let Some(index) = indices.next()
    {
        let cause = "the indices may count from 0 or from 1: neither the first point nor the last appears";
        return Err(how_to_say(InputError::new(cause).on_line(index.line)));
    }
    Ok(rebased)
}
