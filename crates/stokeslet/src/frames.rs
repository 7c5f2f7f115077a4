//! The points and the flow at the saved times, and the swimmers' means over all times.

use ndarray::{Array1, Array2};
use stokeslet_case::Setup;
use stokeslet_estimators::Budget;
use stokeslet_geometry::{Vector, Vectors, flatten, shapes};
use stokeslet_integrators::{Fault, Radau, Trajectory};
use stokeslet_model::Snapshot;
use stokeslet_nefem::{Reconstruction, gauss};
use stokeslet_report::record::Swimmer;
use stokeslet_report::swimmers::{Means, Sample};
use stokeslet_report::{Field, Frame, build, flat};

/// Two Gauss nodes on each step are of order 4, which is enough for the digits that a summary shows.
const NODES_OF_A_MEAN: usize = 2;

/// A flat array with a row for each point.
pub(crate) fn rows(numbers: &[f64], dimension: usize) -> Array2<f64> {
    Array2::from_shape_vec((numbers.len() / dimension, dimension), numbers.to_vec())
        .expect("no point is incomplete")
}

/// Adds the frames of a run to `frames`, up to the first that cannot be computed.
pub(crate) fn collect(
    setup: &Setup,
    trajectory: &mut Trajectory,
    budget: Option<&Budget>,
    frames: &mut Vec<Frame>,
) -> Result<(), Fault> {
    let layout = setup.task.layout;
    let grid_points = setup.grid.as_ref().map(|grid| {
        let points =
            shapes::grid(Vector::from_components(&grid.min), Vector::from_components(&grid.max), &grid.count);
        flatten(points, layout.dimension)
    });
    for (index, node) in trajectory.even_nodes(setup.task.frames).into_iter().enumerate() {
        let state = trajectory.state(&setup.task.ivp, node)?;
        let rates = trajectory.known_slope(&setup.task.ivp, node);
        let mut frame = points_at(setup, trajectory.times()[node], &state, rates)?;
        if let Some(budget) = budget {
            frame.error = Some(rows(layout.coordinates(&budget.errors[index]), layout.dimension));
            let of_points = |frames: &[Vec<f64>]| Some(frames.get(index)?[..layout.points].to_vec().into());
            frame.regularization = of_points(&budget.regularization_frames);
            frame.explicit = of_points(&budget.explicit_frames);
            frame.residual = of_points(&budget.residual_frames);
            let goal = setup.goal.as_ref().and_then(|goal| goal.function.as_ref());
            frame.goal = goal.map(|goal| goal.value(frame.t, setup.model.state_within(&state)));
        }
        if !setup.probes.is_empty() {
            frame.probes = Some(flow_at(setup, &frame, &setup.probes));
        }
        if let Some(points) = &grid_points {
            frame.grid = Some(flow_at(setup, &frame, points));
        }
        frames.push(frame);
    }
    Ok(())
}

/// Each swimmer's means, by a quadrature over each step.
pub(crate) fn swimmers(setup: &Setup, trajectory: &mut Trajectory) -> Result<Vec<Swimmer>, Fault> {
    if setup.swimmers.is_empty() {
        return Ok(Vec::new());
    }
    let ivp = &setup.task.ivp;
    let mut means = Means::new(setup);
    let mut add = |t: f64, state: &[f64], weight: f64| {
        let Snapshot { velocities, forces, of_the_fluid, spins, couples, .. } =
            &setup.model.snapshot(t, setup.model.state_within(state))?;
        let of_tubes = couples.iter().map(|&(first, couple)| (first, couple.power)).collect();
        means.add(&Sample { weight, velocities, of_the_fluid, forces, spins, of_tubes });
        Ok::<_, Fault>(())
    };
    if trajectory.steps() == 0 {
        add(0.0, trajectory.last(), 1.0)?;
    }
    // The forces of a stiff structure are right only at the stages.
    let rule = if ivp.stepper.family().is_radau() { Radau::rule() } else { gauss(NODES_OF_A_MEAN).to_vec() };
    let end = trajectory.time();
    for n in 0..trajectory.steps() {
        let x = Reconstruction::new(&*ivp.ode, &*ivp.stepper, trajectory.step(ivp, n)?)?;
        for &(s, weight) in &rule {
            add(x.time(s), &x.value(s), weight * x.step().h / end)?;
        }
    }
    Ok(means.into_records(end, trajectory.last()))
}

fn points_at(setup: &Setup, t: f64, state: &[f64], rates: Option<&[f64]>) -> Result<Frame, Fault> {
    let d = setup.dimension();
    let snapshot = setup.model.snapshot_given(t, setup.model.state_within(state), rates)?;
    let positions = rows(setup.task.layout.coordinates(state), d);
    let frame = build::frame(t, positions, rows(&snapshot.velocities, d), rows(&snapshot.forces, d));
    Ok(build::with_couples(frame, snapshot.couples.iter().map(|&(first, couple)| (first, couple.torque))))
}

fn flow_at(setup: &Setup, frame: &Frame, targets: &[f64]) -> Field {
    let kernel = setup.model.kernel();
    let x = flat(&frame.positions);
    let f = flat(&frame.forces);
    let mut velocity = rows(&setup.model.velocity_at(frame.t, x, f, targets), setup.dimension());
    let mut pressure = Array1::from(kernel.pressure_at(targets, x, f));
    if let Some(boundary) = kernel.boundary() {
        for (index, target) in Vectors::new(targets, setup.dimension()).iter().enumerate() {
            if boundary.depth(target) < 0.0 {
                velocity.row_mut(index).fill(0.0);
                pressure[index] = 0.0;
            }
        }
    }
    build::field(velocity, pressure)
}
