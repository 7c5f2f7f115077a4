//! What is read off a solved run: the points, the goals and the flow at the saved times, and the means over all times.

mod goal_errors;
mod means;

use ndarray::{Array1, Array2};
use stokeslet_case::Setup;
use stokeslet_estimators::Budget;
use stokeslet_geometry::{Vector, Vectors, flatten, shapes};
use stokeslet_integrators::{Fault, Trajectory};
use stokeslet_model::{Blobs, Snapshot};
use stokeslet_report::{Field, Frame, build, flat};

use goal_errors::GoalErrors;
use means::Averages;
pub use means::swimmers;

/// A flat array with a row for each point.
pub fn rows(numbers: &[f64], dimension: usize) -> Array2<f64> {
    Array2::from_shape_vec((numbers.len() / dimension, dimension), numbers.to_vec())
        .expect("no point is incomplete")
}

/// Adds the frames of a run to `frames`, up to the first that cannot be computed.
pub fn collect(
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
    let blobs = setup.blobs();
    let goal_errors = GoalErrors::new(setup, budget.is_some_and(|budget| budget.has_space));
    let mut averages = Averages::new(setup);
    for (index, node) in trajectory.even_nodes(setup.task.frames).into_iter().enumerate() {
        let state = trajectory.state(&setup.task.ivp, node)?;
        let rates = trajectory.known_slope(&setup.task.ivp, node);
        let mut frame = points_at(setup, &blobs, trajectory.times()[node], &state, rates)?;
        averages.replace_in(&mut frame, &blobs, trajectory, node)?;
        if let Some(budget) = budget {
            frame.error = Some(rows(layout.coordinates(&budget.errors[index]), layout.dimension));
            let of_points = |frames: &[Vec<f64>]| Some(frames.get(index)?[..layout.points].to_vec().into());
            frame.regularization = of_points(&budget.regularization_frames);
            frame.explicit = of_points(&budget.explicit_frames);
            frame.residual = of_points(&budget.residual_frames);
            let goal = setup.goal.as_ref().and_then(|goal| goal.function.as_ref());
            frame.goal = goal.map(|goal| goal.value(frame.t, setup.model.state_within(&state)));
            let errors = goal_errors.at(frame.t, &state, &budget.errors[index]);
            frame = build::with_goal_errors(frame, errors);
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

fn points_at(
    setup: &Setup,
    blobs: &Blobs,
    t: f64,
    state: &[f64],
    rates: Option<&[f64]>,
) -> Result<Frame, Fault> {
    let d = setup.dimension();
    let snapshot = setup.model.snapshot_given(t, setup.model.state_within(state), rates)?;
    let positions = rows(setup.task.layout.coordinates(state), d);
    let mut frame = build::frame(t, positions, rows(&snapshot.velocities, d), rows(&snapshot.forces, d));
    frame.goals = goals_at(setup, blobs, t, state, &snapshot);
    Ok(build::with_couples(frame, snapshot.couples.iter().map(|&(first, couple)| (first, couple.torque))))
}

fn flow_at(setup: &Setup, frame: &Frame, targets: &[f64]) -> Field {
    let kernel = setup.model.kernel();
    let x = flat(&frame.positions);
    let f = flat(&frame.forces);
    let mut velocity = rows(&setup.model.velocity_at(frame.t, x, f, targets), setup.dimension());
    let mut pressure = Array1::from(kernel.pressure_at(targets, x, f));
    for (index, target) in Vectors::new(targets, setup.dimension()).iter().enumerate() {
        if !setup.is_in_the_fluid(target) {
            velocity.row_mut(index).fill(0.0);
            pressure[index] = 0.0;
        }
    }
    build::field(velocity, pressure)
}

/// The value of each saved goal of some `blobs`, or of what it averages, at a state that has this `snapshot`.
fn goals_at(setup: &Setup, blobs: &Blobs, t: f64, state: &[f64], snapshot: &Snapshot) -> Vec<f64> {
    let state = setup.model.state_within(state);
    let flow = blobs.flow(t, state, snapshot);
    setup.saved_goals.iter().map(|goal| goal.quantity.value_given(blobs, &flow, state)).collect()
}
