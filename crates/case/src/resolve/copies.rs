//! The copies of a body. Each becomes a body of its own, so nothing else need know of them.

use std::sync::Arc;

use stokeslet_geometry::{Vector, Vectors, flatten};
use stokeslet_input::limits;
use stokeslet_input::table::Wanted;

use super::entry::{CopyOf, Entry};
use super::sampled::positions_of;
use super::sources::Sources;
use super::tables::Owner;
use crate::format::{Body, Copies, End, Force, Lattice, Motion, Movement, Rows, Selection, Table};
use crate::require::{self, Checked, Under, components, refuse, require};

/// The bytes that a body takes beside its points, in all its forms.
const BYTES_OF_A_BODY: f64 = 4000.0;

/// Some `entries`, with their copies in place of those that have any.
pub(super) fn made(sources: &mut Sources, entries: &[Entry]) -> Checked<Vec<Entry>> {
    let mut all_shifts = Vec::new();
    for entry in entries {
        sources.tables.owner = Some(Owner::Body(entry.index));
        let shifts =
            entry.body.copies.as_ref().map(|copies| shifts(sources, &entry.body, copies).under(entry.index));
        all_shifts.push(shifts.transpose()?);
    }
    let count_of = |name: &str| {
        let number = entries.iter().position(|entry| entry.body.name == name)?;
        all_shifts[number].as_ref().map(|(_, shifts): &(usize, Vec<Vector>)| shifts.len())
    };
    let mut made = Vec::new();
    for (entry, shifts) in entries.iter().zip(&all_shifts) {
        let Some((dimension, shifts)) = shifts else {
            made.push(entry.clone());
            continue;
        };
        let cause = format!("two bodies are called `{}`", entry.body.name);
        let is_unique = entries.iter().filter(|other| other.body.name == entry.body.name).count() == 1;
        require(is_unique, cause, "rename one").under("name").under(entry.index)?;
        let name: Arc<str> = entry.body.name.as_str().into();
        for (number, &shift) in shifts.iter().enumerate() {
            let mut body = shifted(&entry.body, shift, *dimension);
            // Bodies with as many copies as each other go together copy by copy.
            for name in names_in(&mut body).filter(|name| count_of(name) == Some(shifts.len())) {
                *name = format!("{name}[{number}]");
            }
            let copy = CopyOf { name: name.clone(), number, count: shifts.len(), shift };
            made.push(Entry { copy: Some(copy), ..entry.with(body) });
        }
    }
    Ok(made)
}

/// The dimension of a `body` that has these `copies`, and the shift of each.
fn shifts(sources: &mut Sources, body: &Body, copies: &Copies) -> Checked<(usize, Vec<Vector>)> {
    let (positions, _) =
        sources.for_a_body(Vector::ZERO, true, |sources| positions_of(sources, body, &mut None))?;
    let d = positions.dimension;
    let most = limits::POINTS / positions.count();
    let shifts = match copies {
        Copies::At(rows) => listed(sources, rows, d),
        Copies::Grid(lattice) => on_a_grid(lattice, d, most),
    };
    let shifts = sources.tables.changed("copies", d, flatten(shifts.under("copies")?, d));
    let shifts: Vec<_> = Vectors::new(&shifts, d).iter().collect();
    require::count(shifts.len(), 1, most).under("copies")?;
    let is_near = |shift: &Vector| shift.to_array().iter().all(|by| by.abs() <= limits::MAGNITUDE);
    let remedy = format!("shifts must be within {:e}", limits::MAGNITUDE);
    require(shifts.iter().all(is_near), "a copy is too far away", remedy).under("copies")?;
    sources.room.take(BYTES_OF_A_BODY * shifts.len() as f64).under("copies")?;
    let mut keys: Vec<_> = shifts.iter().zip(0..).map(|(shift, number)| (shift.key(), number)).collect();
    keys.sort_unstable();
    if let Some(&[(_, first), (_, second)]) = keys.array_windows().find(|[first, second]| first.0 == second.0)
    {
        return refuse(
            format!("the copies {first} and {second} have the same shift"),
            "give each its own place",
        )
        .under("copies");
    }
    Ok((d, shifts))
}

fn listed(sources: &mut Sources, rows: &Rows, d: usize) -> Checked<Vec<Vector>> {
    let table = match rows {
        Rows::List(rows) => {
            return rows
                .iter()
                .enumerate()
                .map(|(index, row)| require::vector(row, d).under(index).under(0))
                .collect();
        }
        Rows::File(path) => sources.table(&Table::new(path), Wanted::POINTS)?.table,
        Rows::Table(table) => sources.table(table, Wanted::POINTS)?.table,
        Rows::Matrices(_) => {
            return refuse("`Matrices` are for tracked shapes", "give a table with a shift in each row");
        }
    };
    components(table.width, d)?;
    Ok(Vectors::new(&table.values, d).iter().collect())
}

fn on_a_grid(Lattice { counts, spacing }: &Lattice, d: usize, most: usize) -> Checked<Vec<Vector>> {
    let cause = format!("there are {} counts, and the body is {d}D", counts.len());
    require((1..=d).contains(&counts.len()), cause, "give one for each axis").under("counts")?;
    require::one_for_each(spacing.len(), counts.len(), "counts").under("spacing")?;
    require::count(counts.iter().fold(1, |all: usize, &count| all.saturating_mul(count)), 1, most)
        .under("counts")?;
    let mut shifts = vec![Vector::ZERO];
    for (axis, (&count, &spacing)) in counts.iter().zip(spacing).enumerate() {
        let layer = std::mem::take(&mut shifts);
        for step in 0..count {
            shifts.extend(layer.iter().map(|&shift| shift + Vector::unit(axis) * (step as f64 * spacing)));
        }
    }
    Ok(shifts)
}

/// A `body` in `d` dimensions with no copies, and with its points and the places in its motion moved by a `shift`.
fn shifted(body: &Body, shift: Vector, d: usize) -> Body {
    let move_a_place = |place: &mut [f64]| {
        for (coordinate, by) in place.iter_mut().zip(shift.to_array()) {
            *coordinate += by;
        }
    };
    let move_a_selection = |selection: &mut Selection| {
        if let Selection::Below { axis, at } | Selection::Above { axis, at } = selection {
            *at += shift[*axis as usize];
        }
    };
    let move_a_path = |path: &mut Movement| {
        if let Movement::Rotate { center, .. } = path {
            move_a_place(center);
        }
    };
    let mut body = Body {
        name: body.name.clone(),
        points: body.points.clone(),
        place: body.place.clone(),
        copies: None,
        weights: body.weights.clone(),
        forces: body.forces.clone(),
        motion: body.motion.clone(),
        ..*body
    };
    let place = body.place.get_or_insert_default();
    place.shift.resize(d, 0.0);
    move_a_place(&mut place.shift);
    match &mut body.motion {
        Motion::Prescribed { points, path } => {
            move_a_selection(points);
            move_a_path(path);
        }
        Motion::Swimming(swimming) => move_a_path(&mut swimming.path),
        Motion::Free | Motion::Tracer | Motion::Container | Motion::Rigid { .. } | Motion::Loaded(_) => {}
    }
    for force in &mut body.forces {
        if let Force::Tether { points, .. } = force {
            move_a_selection(points);
        }
    }
    body
}

/// A `body`'s own name, and those of the bodies that it refers to.
fn names_in(body: &mut Body) -> impl Iterator<Item = &mut String> {
    let mut names = vec![&mut body.name];
    if let Motion::Swimming(swimming) = &mut body.motion {
        names.extend(&mut swimming.frame);
    }
    for force in &mut body.forces {
        let Force::Filament(filament) = force else { continue };
        for end in [&mut filament.start, &mut filament.end] {
            if let End::HingedTo(name) | End::ClampedTo(name) = end {
                names.push(name);
            }
        }
    }
    names.into_iter()
}
