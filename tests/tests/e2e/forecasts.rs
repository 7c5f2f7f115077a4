//! What `check` says of a run's time and of its whole error, and the work that a run allows its reference.

use crate::scratch::{Scratch, instant};

/// This many spheres settle on a square grid.
fn spheres(side: usize, points: usize, rest: &str) -> String {
    let body = format!(
        "points: Sphere(center: [0, 0, 0], radius: 1, count: {points}), \
         copies: Grid(counts: [{side}, {side}], spacing: [4, 4]), motion: Rigid(force: [0, 0, -20])"
    );
    instant("", &body, rest)
}

/// The row of `check` that has this `label`, on one line.
fn row(text: &str, label: &str) -> String {
    let ended = Scratch::with_case(text).call(&["check", "case.ron"]).with(0, &[]);
    let mut lines = ended.out.lines().skip_while(|line| !line.starts_with(label));
    let first = lines.next().unwrap();
    let words = [first].into_iter().chain(lines.take_while(|line| line.starts_with(' ')));
    words.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
}

#[test]
fn check_names_each_part_that_a_run_will_have() {
    let parts = ["the run", "its time error", "the reference", "if it takes", "`precision`"];
    for (rest, expected) in [
        ("time: (end: 1, steps: 10)", [true, true, true, false, false]),
        ("time: (end: 1, steps: 10), estimate: None", [true, false, false, false, false]),
        (
            "time: (end: 1, steps: Local(1e-6)), estimate: (against: Discrete)",
            [true, true, false, true, false],
        ),
        (
            "estimate: (goal: Velocity(body: \"a\", axis: Z), precision: 1e-5)",
            [true, false, true, false, true],
        ),
    ] {
        let time = row(&spheres(2, 30, rest), "Time");
        assert_eq!(parts.map(|part| time.contains(part)), expected, "{time}");
    }
}

#[test]
fn check_tells_whether_the_whole_error_will_be_estimated() {
    let few = spheres(2, 12, "time: (end: 1, steps: 2)");
    assert!(row(&few, "Estimate").ends_with("the whole error against true solids"));
    assert!(Scratch::with_case(&few).run("case.ron", &[]).uncertainty() > 0.0);

    // The blobs of these are far cheaper than their true solids.
    let many = spheres(13, 8, "time: (end: 1, method: Euler, steps: 1)");
    assert!(row(&many, "Estimate").contains("time stepping only"), "{}", row(&many, "Estimate"));
    assert!(Scratch::with_case(&many).run("case.ron", &[]).has_code("space-not-estimated"));

    // A long run on the same spheres allows their reference its work.
    let long = spheres(13, 8, "time: (end: 1, steps: 400)");
    assert!(
        row(&long, "Estimate").contains("the whole error against true solids"),
        "{}",
        row(&long, "Estimate")
    );
}

#[test]
fn the_forecast_grows_with_the_number_of_periods() {
    let seconds = |periods: usize| -> f64 {
        let time = format!("time: (end: {periods}, steps: {})", 8 * periods);
        let text = spheres(4, 12, &time).replace("-20", "\"20*cos(2*pi*t)\"");
        let row = row(&text, "Time");
        let words: Vec<_> = row.split_once("the reference ").unwrap().1.split(' ').collect();
        words[0].parse::<f64>().unwrap() * if words[1] == "min" { 60.0 } else { 1.0 }
    };
    assert!((5.0..12.0).contains(&(seconds(64) / seconds(8))), "{} {}", seconds(8), seconds(64));
}
