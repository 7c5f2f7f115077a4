//! Formulas that switch.

use crate::scratch::{Finished, Scratch, case};

/// A tracer from the origin in a uniform flow of this `speed`.
fn carried(speed: &str, time: &str) -> Finished {
    let fluid = format!("epsilon: 0.1, flow: Formula([\"{speed}\", \"0\"])");
    let rest = format!("time: ({time}), estimate: (goal: Centroid(body: \"a\", axis: X))");
    Scratch::with_case(&case(&fluid, "points: List([[0, 0]]), motion: Tracer", &rest)).run("case.ron", &[])
}

#[test]
fn steps_end_on_a_jump_wherever_it_lies() {
    for (speed, way) in [
        ("(t < 0.37)*t", 0.37 * 0.37 / 2.0),
        ("t > 0", 1.0),
        ("t < 1", 1.0),
        ("t >= 1", 0.0),
        ("sin(4*pi*t) >= 0", 0.5),
    ] {
        for time in ["steps: 3", "steps: Local(1e-6)", "steps: Tolerance(1e-6)", "steps: 3, method: Implicit"]
        {
            let run = carried(speed, &format!("end: 1, {time}"));
            assert!(
                (run.points[0] - way).abs() < 1e-13 && run.is_reliable(),
                "{speed}, {time}: {:?}",
                run.points
            );
            assert!(run.error().abs() < 1e-13 && run.number("/steps") < 20.0, "{speed}, {time}");
        }
    }
}

#[test]
fn a_jump_that_a_point_crosses_is_estimated_or_doubted() {
    // It reaches x = 0.4 at t = 0.4, and goes on three times as fast.
    for time in ["steps: 7", "steps: Local(1e-7)"] {
        let run = carried("1 + 2*(x > 0.4)", &format!("end: 1, {time}"));
        let true_error = 2.2 - run.points[0];
        assert!(
            !run.is_reliable() || (run.error() - true_error).abs() <= 0.1 * true_error.abs(),
            "{time}: {:#}",
            run.report
        );
    }
    assert!((carried("1 + 2*(x > 0.4)", "end: 1, steps: Local(1e-7)").points[0] - 2.2).abs() < 1e-5);
}

#[test]
fn a_path_may_have_pieces_but_no_jump() {
    let with_path = |x: &str| {
        let body =
            format!("points: List([[0, 0, 0]]), motion: Prescribed(path: Formula([\"{x}\", \"0\", \"0\"]))");
        Scratch::with_case(&case("epsilon: 0.1", &body, ""))
    };
    let run = with_path("(t < 0.25)*t + (t >= 0.25)*(0.5 - t)").run("case.ron", &[]);
    assert!((run.points[0] + 0.5).abs() < 1e-13);
    for jumping in ["t + 0.01*(t > 0.25)", "t > 0"] {
        with_path(jumping).try_run("case.ron", &[]).with(2, &["bodies.0.motion.path", "jumps at t ="]);
    }
}
