//! Everything that a run gives.

use ndarray::{Array1, Array2, ArrayView2};
use stokeslet_estimators::{self as estimators, Analysis, Budget};
use stokeslet_forces::point::{centroid, cross, get, mix};
use stokeslet_integrators::{Failure, Fault, Stepper};

use crate::diagnosis::Diagnosis;
use crate::report::{self, Report, Status};
use crate::setup::Setup;
use crate::setup::estimate::Target;
use crate::{Problem, Terms};

/// The results of a run. Printing it gives the summary.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The findings.
    pub report: Report,
    /// The saved times, from the start to the end.
    pub frames: Vec<Frame>,
    /// Each step.
    pub history: Vec<StepRecord>,
    /// What each point contributes to the error; empty without a backward solve.
    pub contributions: Vec<Terms>,
    /// The linked pairs of points.
    pub links: Vec<[usize; 2]>,
    /// Where the results were written.
    pub folder: Option<std::path::PathBuf>,
}

/// The points at one time. Arrays have a row for each point, the bodies one after another.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Frame {
    /// The time.
    pub t: f64,
    /// The positions X.
    pub positions: Array2<f64>,
    /// The velocities.
    pub velocities: Array2<f64>,
    /// The forces on the fluid.
    pub forces: Array2<f64>,
    /// The estimated error e; X + e is the corrected solution.
    pub error: Option<Array2<f64>>,
    /// Each point's part of the regularization term up to this time.
    pub regularization: Option<Array1<f64>>,
    /// The flow at the case's probes.
    pub probes: Option<Field>,
    /// The flow on the case's grid, with x running fastest.
    pub grid: Option<Field>,
}

/// The flow at chosen places. Outside the fluid it is zero.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Field {
    /// A row for each place.
    pub velocity: Array2<f64>,
    /// The pressure due to the points, without the background flow's.
    pub pressure: Array1<f64>,
}

/// One time step.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct StepRecord {
    /// When it starts.
    pub t: f64,
    /// Its size.
    pub h: f64,
    /// What it contributes to the error; absent without a backward solve.
    pub terms: Option<Terms>,
    /// The adjoint's norm at its start.
    pub adjoint_norm: Option<f64>,
}

/// The first `points` rows of a flat vector.
fn first_rows(points: usize, d: usize, x: &[f64]) -> Array2<f64> {
    Array2::from_shape_fn((points, d), |(point, c)| x[point * d + c])
}

pub(crate) fn rows(setup: &Setup, x: &[f64]) -> Array2<f64> {
    first_rows(setup.points(), setup.dimension(), x)
}

/// An array that this crate made, as a flat vector.
pub(crate) fn flat<D: ndarray::Dimension>(array: &ndarray::Array<f64, D>) -> &[f64] {
    array.as_slice().unwrap_or_default()
}

pub(crate) fn grid_points(grid: &crate::case::Grid) -> Vec<f64> {
    let coordinate = |index: usize, c: usize| {
        let along = index / grid.count[..c].iter().product::<usize>() % grid.count[c];
        grid.min[c] + (grid.max[c] - grid.min[c]) * along as f64 / (grid.count[c] - 1) as f64
    };
    (0..grid.count.iter().product())
        .flat_map(|index| (0..grid.count.len()).map(move |c| coordinate(index, c)))
        .collect()
}

impl Field {
    fn new(setup: &Setup, t: f64, [x, f]: [&[f64]; 2], targets: &[f64]) -> Self {
        let (d, kernel) = (setup.dimension(), setup.model.kernel());
        let mut velocity = first_rows(targets.len() / d, d, &setup.model.velocity_at(t, x, f, targets));
        let mut pressure = Array1::from(kernel.pressure_at(targets, x, f));
        for point in (0..pressure.len()).filter(|&point| {
            kernel.boundary().is_some_and(|boundary| boundary.depth(get(targets, d, point).into()) < 0.0)
        }) {
            velocity.row_mut(point).fill(0.0);
            pressure[point] = 0.0;
        }
        Self { velocity, pressure }
    }
}

impl Frame {
    fn new(
        setup: &Setup,
        t: f64,
        state: &[f64],
        index: usize,
        budget: Option<&Budget>,
    ) -> Result<Self, Fault> {
        let (x, snapshot) = (
            setup.model.layout().coordinates(state),
            setup.model.snapshot(t, setup.model.state_within(state))?,
        );
        let field = |targets: &[f64]| Field::new(setup, t, [x, &snapshot.forces], targets);
        Ok(Self {
            t,
            positions: rows(setup, x),
            velocities: rows(setup, &snapshot.velocities),
            forces: rows(setup, &snapshot.forces),
            error: budget.map(|budget| rows(setup, &budget.errors[index])),
            regularization: budget
                .and_then(|budget| budget.regularization_frames.get(index))
                .map(|terms| terms[..setup.points()].to_vec().into()),
            probes: (!setup.probes.is_empty()).then(|| field(&setup.probes)),
            grid: setup.grid.as_ref().map(|grid| field(&grid_points(grid))),
        })
    }

    fn body(&self, name: &str, points: &std::ops::Range<usize>) -> report::Body {
        let d = self.positions.ncols();
        let [x, u, f] = [&self.positions, &self.velocities, &self.forces]
            .map(|array| &flat(array)[points.start * d..points.end * d]);
        let center = centroid(x, d);
        let turn = |point| cross(mix(1.0, get(x, d, point), -1.0, center), get(f, d, point));
        report::Body {
            name: name.into(),
            points: points.len(),
            centroid: center[..d].to_vec(),
            velocity: centroid(u, d)[..d].to_vec(),
            force: centroid(f, d)[..d].iter().map(|mean| mean * points.len() as f64).collect(),
            torque: (0..points.len()).map(turn).fold([0.0; 3], |sum, torque| mix(1.0, sum, 1.0, torque))
                [6 - 2 * d..]
                .to_vec(),
        }
    }

    /// The length of each point's error.
    pub fn error_sizes(&self) -> Option<Vec<f64>> {
        self.error.as_ref().map(|error| error.rows().into_iter().map(|e| e.dot(&e).sqrt()).collect())
    }
}

impl Outcome {
    pub(crate) fn new(
        problem: &Problem,
        setup: &Setup,
        posed: &estimators::Task,
        analysis: &mut Analysis,
        failure: Option<&Failure>,
    ) -> Self {
        let (budget, trajectory) = (analysis.budget().cloned(), &mut analysis.march.trajectory);
        let nodes = trajectory.even_nodes(setup.frames);
        let frame = |(index, node): (usize, usize)| {
            let state = trajectory.state(&posed.ivp, node)?;
            Frame::new(setup, trajectory.times()[node], &state, index, budget.as_ref())
        };
        // Each of these states was evaluated during the run, so none fails now.
        let frames: Vec<_> = nodes.into_iter().enumerate().flat_map(frame).collect();
        let record = |(n, pair): (usize, &[f64])| {
            let step = budget.as_ref().and_then(|budget| budget.steps.get(n));
            StepRecord {
                t: pair[0],
                h: pair[1] - pair[0],
                terms: step.map(|step| step.terms),
                adjoint_norm: step.map(|step| step.adjoint_norm),
            }
        };
        let history = trajectory.times().windows(2).enumerate().map(record).collect();
        let diagnosis = Diagnosis::new(setup, posed, analysis, &frames, failure);
        let trajectory = &analysis.march.trajectory;
        let estimate = budget.as_ref().zip(setup.estimating.as_ref()).map(|(budget, estimating)| {
            let (total, split) = (budget.total, estimating.settings.split);
            let term = |value: f64| split.then_some(value);
            report::Estimate {
                goal: estimating.description.clone(),
                value: match &estimating.target {
                    Target::Goal { averaged: true, .. } => trajectory.last().last().copied(),
                    Target::Goal { discrete, .. } => Some(discrete.value(setup.end, trajectory.last())),
                    _ => None,
                },
                error: budget.error(),
                time: report::TimeError {
                    residual: term(total.residual),
                    explicit: term(total.explicit),
                    quadrature: term(total.quadrature),
                    total: total.time,
                },
                space: budget.has_space.then_some(total.space),
                regularization: term(total.regularization).filter(|_| estimating.regularization),
                reliable: diagnosis.doubts.is_empty(),
                doubts: diagnosis.doubts.clone(),
                check: budget.check.filter(|check| check.is_finite()),
            }
        });
        let method = format!("{:?}", problem.case().time.method);
        let report = Report {
            version: Report::VERSION,
            status: if failure.is_some() { Status::Failed } else { Status::Finished },
            program: crate::VERSION.into(),
            name: problem.name().into(),
            dimension: setup.dimension(),
            points: setup.points(),
            method: if method.starts_with("Table") {
                format!("a table of order {}", setup.method.order())
            } else {
                method
            },
            steps: trajectory.steps(),
            end: trajectory.time(),
            estimate,
            bodies: frames
                .last()
                .map(|last| setup.bodies.iter().map(|(name, points)| last.body(name, points)).collect())
                .unwrap_or_default(),
            warnings: diagnosis.all_warnings(),
            failure: diagnosis.failure,
            tolerance: diagnosis.tolerance,
            stability: diagnosis.stability,
            summation: diagnosis.summation,
        };
        let contributions =
            budget.map(|budget| budget.points.into_iter().take(setup.points()).collect()).unwrap_or_default();
        Self { report, frames, history, contributions, links: setup.model.loads().links(), folder: None }
    }

    /// The final positions.
    pub fn positions(&self) -> ArrayView2<'_, f64> {
        self.frames.last().map_or(ArrayView2::from(&[[0.0; 0]; 0]), |frame| frame.positions.view())
    }

    /// The final positions plus their estimated error.
    pub fn corrected(&self) -> Option<Array2<f64>> {
        self.frames.last().and_then(|frame| Some(&frame.positions + frame.error.as_ref()?))
    }
}
