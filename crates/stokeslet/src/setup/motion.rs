//! Prescribed points and rigid bodies.

use std::array::from_fn;

use stokeslet_forces::Schedule;
use stokeslet_forces::point::{Vector, cross, dot, extent, length, mix};
use stokeslet_formula::Formula;
use stokeslet_model::Constraint;
use stokeslet_scenarios::case::{Motion, Movement};

use super::bodies::Placed;
use super::require::{self, Checked, Under, require, unsupported};

/// Formulas in x0, y0, z0, s and t, for some of a body's points.
pub(crate) struct Path {
    formulas: Vec<Formula>,
    /// x0, y0, z0 and s of each point.
    starts: Vec<[f64; 4]>,
}

impl Path {
    pub(crate) fn new(body: &Placed, points: &[usize], texts: &[String]) -> Checked<Self> {
        let d = body.geometry.dimension;
        let formulas =
            require::formulas(texts, d, &["x0", "y0", if d == 3 { "z0" } else { "" }, "s", "t"]).under(0)?;
        let start = |&point: &usize| {
            from_fn(|c| if c < 3 { body.point(point)[c] } else { body.parameter(point as f64) })
        };
        Ok(Self { formulas, starts: points.iter().map(start).collect() })
    }

    fn each(&self, index: usize, t: f64, of: impl Fn(&Formula, &[f64]) -> f64) -> Vector {
        let [x, y, z, s] = self.starts[index];
        from_fn(|c| self.formulas.get(c).map_or(0.0, |formula| of(formula, &[x, y, z, s, t])))
    }

    pub(crate) fn position(&self, index: usize, t: f64) -> Vector {
        self.each(index, t, Formula::value)
    }
}

pub(crate) fn constraint(body: &Placed) -> Checked<Option<Constraint>> {
    let d = body.geometry.dimension;
    match &body.body.motion {
        Motion::Free => Ok(None),
        Motion::Tracer => require(
            body.body.forces.is_empty(),
            "a tracer takes no force",
            "remove its forces, or make it `Free`",
        )
        .map(|()| None),
        Motion::Prescribed { points, path } => {
            let points = body.select(points).under("points")?;
            let velocity = match velocity(body, &points, path).under("path")? {
                Schedule::Constant(values) => {
                    Schedule::Constant(values.into_iter().map(Into::into).collect())
                }
                Schedule::Varying(at) => Schedule::Varying(Box::new(move |index, t| at(index, t).into())),
            };
            Ok(Some(Constraint::Prescribed {
                points: points.iter().map(|point| body.range.start + point).collect(),
                velocity,
            }))
        }
        Motion::Rigid { force, torque } => {
            let arms: Vec<_> =
                (0..body.len()).map(|point| mix(1.0, body.point(point), -1.0, body.point(0))).collect();
            let longest =
                arms.iter().copied().max_by(|a, b| length(*a).total_cmp(&length(*b))).unwrap_or_default();
            let spread = if d == 2 {
                length(longest) > 0.0
            } else {
                arms.iter().any(|&arm| length(cross(arm, longest)) > 1e-7 * dot(longest, longest))
            };
            let remedy = "it needs two distinct points in 2D, and three that are not on one line in 3D";
            require(spread, "nothing resists this rigid body's spin", remedy)?;
            let force = if force.is_empty() { [0.0; 3] } else { require::vector(force, d).under("force")? };
            let torque =
                if torque.is_empty() { [0.0; 3] } else { require::axial(torque, d).under("torque")? };
            Ok(Some(Constraint::Rigid {
                points: body.range.clone(),
                force: force.into(),
                torque: torque.into(),
            }))
        }
        other => unsupported(other),
    }
}

fn velocity(body: &Placed, points: &[usize], path: &Movement) -> Checked<Schedule<Vector>> {
    let d = body.geometry.dimension;
    Ok(match path {
        Movement::Fixed => Schedule::Constant(vec![[0.0; 3]; points.len()]),
        Movement::Translate(velocity) => {
            Schedule::Constant(vec![require::vector(velocity, d)?; points.len()])
        }
        Movement::Rotate { center, rate } => {
            let (center, rate) =
                (require::vector(center, d).under("center")?, require::axial(rate, d).under("rate")?);
            let first: Vec<_> =
                points.iter().map(|&point| cross(rate, mix(1.0, body.point(point), -1.0, center))).collect();
            let speed = length(rate).max(f64::MIN_POSITIVE);
            Schedule::Varying(Box::new(move |index, t| {
                mix((speed * t).cos(), first[index], (speed * t).sin() / speed, cross(rate, first[index]))
            }))
        }
        Movement::Formula(texts) => {
            let path = Path::new(body, points, texts)?;
            for (index, &point) in points.iter().enumerate() {
                let (start, given) = (body.point(point), path.position(index, 0.0));
                let close = length(mix(1.0, start, -1.0, given)) <= 1e-12 * length(start)
                    || length(mix(1.0, start, -1.0, given)) <= 1e-9 * extent(&body.geometry.x, d);
                let cause = format!(
                    "at t = 0 the path puts point {point} at {:?}, but it starts at {:?}",
                    &given[..d],
                    &start[..d]
                );
                require(close, cause, "give the position, as in \"x0 + sin(t)\"")?;
            }
            Schedule::Varying(Box::new(move |index, t| {
                path.each(index, t, |formula, at| formula.derivative(at, 4))
            }))
        }
        other => return unsupported(other),
    })
}
