//! From the forces of a case to those of the model: one arm for each.

use stokeslet_forces::point::get;
use stokeslet_forces::{
    Bending, ByEnergy, External, Gravity, LinearBeams, Repulsion, Schedule, Tether, TorsionalBeams,
};
use stokeslet_input::table::Wanted;
use stokeslet_scenarios::case::{
    Curvature, Force, Interaction, Law, Links, Motion, Points, Rest, Rows, Selection, Table, Topology,
};

use super::bodies::{Placed, named};
use super::files::{Files, one_for_each};
use super::links::{self, Spec};
use super::motion::Path;
use super::points;
use super::require::{self, Checked, Under, components, not_negative, positive, require, unsupported};
use crate::extend::{Context, Extension};

type Built = Checked<Box<dyn stokeslet_forces::Force>>;

pub(crate) fn on_body(files: &mut Files, force: &Force, body: &Placed, end: f64) -> Built {
    let d = body.geometry.dimension;
    let mut linked = |spec: Spec| links::build(files, &spec, [body; 2], [0; 2], end);
    Ok(match force {
        Force::Springs { links, law, rest, stiffness } => {
            linked(Spec { links, law: *law, rest, stiffness: stiffness.as_ref(), viscosity: None })?
        }
        Force::Maxwell { links, law, viscosity, rest, stiffness } => linked(Spec {
            links,
            law: *law,
            rest,
            stiffness: stiffness.as_ref(),
            viscosity: Some(*viscosity),
        })?,
        Force::Membrane { stiffness, rest_length } => {
            let law = Law::Strain(positive(*stiffness).under("stiffness")?);
            let rest = &Rest::Length(positive(*rest_length).under("rest_length")? / body.len() as f64);
            body.sides(true)?;
            linked(Spec { links: &Links::Loop, law, rest, stiffness: None, viscosity: None })?
        }
        Force::Bending { along, stiffness, curvature } => {
            bending(body, *along == Topology::Loop, *stiffness, curvature)?
        }
        Force::Tether { to, stiffness, points } => tether(files, body, to, *stiffness, points)?,
        Force::Gravity(force) => Box::new(components(force.len(), d).map(|()| Gravity(force.clone()))?),
        Force::External(texts) => Box::new(External(stokeslet_formula::VectorField(
            require::formulas(texts, d, &require::space_time(d)).under(0)?,
        ))),
        Force::Repulsion { range, strength } => repulsion(d, *range, *strength, vec![true; body.len()])?,
        Force::LinearBeams(rows) => {
            let (points, values) =
                beams(files, rows, body, &[&["cx"], &["cy"], &["cz"]].map(|names| &names[..])[..d])?;
            Box::new(ByEnergy::new(
                LinearBeams(
                    values
                        .iter()
                        .map(|row| stokeslet_forces::Beam {
                            stiffness: row[0],
                            rest: get(&row[1..], d, 0).into(),
                        })
                        .collect(),
                ),
                d,
                points,
            ))
        }
        Force::TorsionalBeams(rows) => {
            require(d == 2, "torsional beams are 2D", "use `LinearBeams` or `Bending`")?;
            let (points, values) = beams(files, rows, body, &[&["c"]])?;
            Box::new(ByEnergy::new(
                TorsionalBeams(
                    values
                        .iter()
                        .map(|row| stokeslet_forces::Beam { stiffness: row[0], rest: row[1] })
                        .collect(),
                ),
                d,
                points,
            ))
        }
        Force::Custom { name, parameters } => {
            Extension::build_force(name, Context::new(parameters, std::slice::from_ref(body)))?
        }
        other => return unsupported(other),
    })
}

pub(crate) fn between_bodies(
    files: &mut Files,
    interaction: &Interaction,
    bodies: &[Placed],
    end: f64,
) -> Built {
    let mut linked = |(first, second): &(String, String), spec: Spec| {
        let pair = [named(bodies, first).under("between")?, named(bodies, second).under("between")?];
        require(
            pair.iter().all(|body| body.body.motion != Motion::Tracer),
            "a tracer takes no force",
            "make it `Free`",
        )
        .under("between")?;
        links::build(files, &spec, pair, pair.map(|body| body.range.start), end)
    };
    match interaction {
        Interaction::Springs { between, links, law, rest, stiffness } => {
            linked(between, Spec { links, law: *law, rest, stiffness: stiffness.as_ref(), viscosity: None })
        }
        Interaction::Maxwell { between, links, law, viscosity, rest, stiffness } => linked(
            between,
            Spec { links, law: *law, rest, stiffness: stiffness.as_ref(), viscosity: Some(*viscosity) },
        ),
        Interaction::Repulsion { range, strength } => {
            let active = bodies
                .iter()
                .flat_map(|placed| placed.range.clone().map(|_| placed.body.motion != Motion::Tracer));
            repulsion(bodies[0].geometry.dimension, *range, *strength, active.collect())
        }
        other => unsupported(other),
    }
}

fn repulsion(dimension: usize, range: f64, strength: f64, active: Vec<bool>) -> Built {
    Ok(Box::new(Repulsion {
        dimension,
        range: positive(range).under("range")?,
        strength: not_negative(strength).under("strength")?,
        active,
    }))
}

fn bending(body: &Placed, closed: bool, stiffness: f64, curvature: &Curvature) -> Built {
    let (n, sides) = (body.len(), body.sides(closed)?);
    require(n >= 3, format!("the body has only {n} points"), "bending needs 3")?;
    let middles = if closed { 0..n } else { 1..n - 1 };
    let curvature = match curvature {
        Curvature::Straight => Schedule::Constant(vec![0.0; middles.len()]),
        Curvature::Constant(curvature) => Schedule::Constant(vec![*curvature; middles.len()]),
        Curvature::Formula(text) => {
            let formula = require::formula(text, &["s", "t"]).under("curvature")?;
            let along: Vec<_> = middles.clone().map(|point| body.parameter(point as f64)).collect();
            Schedule::Varying(Box::new(move |joint, t| formula.value(&[along[joint], t])))
        }
        other => return unsupported(other),
    };
    Ok(Box::new(Bending {
        dimension: body.geometry.dimension,
        joints: middles.clone().map(|i| [(i + n - 1) % n, i, (i + 1) % n]).collect(),
        lengths: middles.map(|i| (sides[(i + n - 1) % n] + sides[i]) / 2.0).collect(),
        stiffness: not_negative(stiffness).under("stiffness")?,
        curvature,
    }))
}

fn tether(files: &mut Files, body: &Placed, to: &Points, stiffness: f64, selection: &Selection) -> Built {
    let (dimension, points) = (body.geometry.dimension, body.select(selection).under("points")?);
    let anchors = match to {
        Points::Initial => Schedule::Constant(points.iter().map(|&point| body.point(point).into()).collect()),
        Points::Formula(texts) => {
            let path = Path::new(body, &points, texts).under("to")?;
            Schedule::Varying(Box::new(move |index, t| path.position(index, t).into()))
        }
        given => {
            let mut anchors = points::load(files, given).under("to")?;
            if anchors.len() == points.len() + 1 {
                anchors.drop_repeated_end();
            }
            if body.len() == anchors.len() + 1
                && points.len() == body.len()
                && body.point(0) == body.point(anchors.len())
            {
                return require::refuse(
                    "the body's last point repeats its first, and the anchors' does not",
                    "remove that point",
                )
                .under("to");
            }
            components(anchors.dimension, dimension)
                .and(one_for_each(anchors.len(), points.len(), "tethered points"))
                .under("to")?;
            Schedule::Constant(
                (0..points.len()).map(|index| get(&anchors.x, dimension, index).into()).collect(),
            )
        }
    };
    Ok(Box::new(Tether {
        dimension,
        points,
        anchors,
        stiffness: not_negative(stiffness).under("stiffness")?,
    }))
}

/// Each beam's points, and its k followed by the columns `rest`.
type Beams = (Vec<[usize; 3]>, Vec<Vec<f64>>);

fn beams(files: &mut Files, rows: &Rows, body: &Placed, rest: &[&[&str]]) -> Checked<Beams> {
    let names = [&[&["p"][..], &["q"], &["r"], &["k", "stiffness"]], rest].concat();
    let mut from_file = |source: &Table| -> Checked<Beams> {
        let loaded =
            files.table(source, Wanted { names: &names, required: names.len(), may_be_indexed: false })?;
        Ok((
            loaded.indices(files, source, [body.len(); 3])?,
            loaded.table.values.chunks(names.len()).map(|row| row[3..].to_vec()).collect(),
        ))
    };
    let (points, values) = match rows {
        Rows::File(path) => from_file(&Table::new(path))?,
        Rows::Table(table) => from_file(table)?,
        Rows::List(rows) => {
            rows.iter().try_for_each(|row| components(row.len(), names.len()))?;
            let indices = rows.iter().flat_map(|row| {
                row[..3].iter().map(|&index| stokeslet_input::table::WrittenIndex {
                    value: index,
                    line: 0,
                    points: body.len(),
                })
            });
            let indices = stokeslet_input::table::to_indices(indices, Some(0), |error| error)
                .map_err(|error| error.without_place())?;
            (indices.as_chunks().0.to_vec(), rows.iter().map(|row| row[3..].to_vec()).collect())
        }
        other => return unsupported(other),
    };
    for (beam, (&[p, q, r], values)) in points.iter().zip(&values).enumerate() {
        require(
            p != q && q != r && p != r && values[0] >= 0.0,
            format!("beam {beam} repeats a point or has a negative k"),
            "correct its row",
        )?;
    }
    Ok((points, values))
}
