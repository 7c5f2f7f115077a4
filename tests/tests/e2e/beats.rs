//! One beat, saved in the ways that trackers and their users save it.

use std::f64::consts::TAU;

use ndarray::{Array2, Array3};
use ndarray_npy::write_npy;

use crate::scratch::{Ended, Finished, Scratch, case};

const ANGLE: &str = "points: Line(from: [0, 0, 0], to: [1, 0, 0], count: 21), motion: Swimming(path: Angle(\"0.6*sin(2*pi*(s - t))\"))";
const ONE_BEAT: &str = "time: (end: 1, steps: Fixed(24)), estimate: None";

/// The point at the arc length `s` of that beat, by the midpoint rule.
fn point(s: f64, t: f64) -> [f64; 2] {
    let angles = (0..400).map(|piece| 0.6 * (TAU * (s * (f64::from(piece) + 0.5) / 400.0 - t)).sin());
    [angles.clone().map(f64::cos).sum::<f64>(), angles.map(f64::sin).sum()].map(|sum| s * sum / 400.0)
}

/// A number between -1 and 1 that has nothing to do with those of other `seed`s.
fn noise(seed: f64) -> f64 {
    ((seed * 12.9898).sin() * 43758.5453).fract()
}

fn even(count: usize) -> Vec<f64> {
    (0..count).map(|point| point as f64 / (count - 1) as f64).collect()
}

fn twelfths(frames: impl Iterator<Item = u32>) -> Vec<f64> {
    frames.map(|frame| f64::from(frame) / 12.0).collect()
}

/// The table of the shapes at some `times`, whose first column has these times the `factor`. `arcs` gives the tracked
/// places of each frame.
fn table(times: &[f64], factor: f64, arcs: impl Fn(usize) -> Vec<f64>) -> String {
    let mut table = String::from("t,x,y\n");
    for (frame, &t) in times.iter().enumerate() {
        for [x, y] in arcs(frame).into_iter().map(|s| point(s, t)) {
            table += &format!("{:.6},{x:.6},{y:.6}\n", t * factor);
        }
    }
    table
}

fn plain(times: &[f64], factor: f64) -> String {
    table(times, factor, |_| even(21))
}

fn scene(shapes: &str) -> Scratch {
    let body =
        format!("points: FirstShape(count: 21, dimension: 3), motion: Swimming(path: Shapes({shapes}))");
    Scratch::with_case(&case("epsilon: 0.06", &body, ONE_BEAT))
}

fn with_table(table: &str, fields: &str) -> Scratch {
    let scratch = scene(&format!("table: File(\"beat.csv\"), {fields}"));
    scratch.write("beat.csv", table);
    scratch
}

fn refusal(table: &str, fields: &str) -> Ended {
    with_table(table, fields).try_run("case.ron", &[])
}

/// The mean speed and power. The speed's direction depends on the first shape.
fn speed_and_power(run: &Finished) -> [f64; 2] {
    [
        run.number("/swimmers/0/velocity/0").hypot(run.number("/swimmers/0/velocity/1")),
        run.number("/swimmers/0/power"),
    ]
}

/// Runs a scene, and asserts that it swims within this `share` of what the formula does.
#[track_caller]
fn swims_as_the_formula(scratch: &Scratch, share: f64) -> Finished {
    let exact =
        speed_and_power(&Scratch::with_case(&case("epsilon: 0.06", ANGLE, ONE_BEAT)).run("case.ron", &[]));
    let run = scratch.run("case.ron", &[]);
    let found = speed_and_power(&run);
    assert!(
        (0..2).all(|k| (found[k] / exact[k] - 1.0).abs() < share),
        "{found:?} against {exact:?}: {}",
        run.ended.err
    );
    run
}

/// Twenty links that have the arc's length, and twenty of its chords, differ by about this in speed and power.
const OF_THE_LINKS: f64 = 0.015;

#[test]
fn the_spacing_and_the_number_of_the_tracked_points_do_not_matter() {
    let reference = swims_as_the_formula(&with_table(&plain(&twelfths(0..12), 1.0), ""), OF_THE_LINKS);
    assert!(reference.report["warnings"].as_array().unwrap().is_empty());
    let uneven =
        |frame: usize| even(17 + frame).into_iter().map(|s| s.powf(1.0 + 0.05 * frame as f64)).collect();
    let run = with_table(&table(&twelfths(0..12), 1.0, uneven), "").run("case.ron", &[]);
    assert!(!run.has_code("stroke-stretches"));
    for (found, exact) in speed_and_power(&run).into_iter().zip(speed_and_power(&reference)) {
        assert!((found / exact - 1.0).abs() < 1e-3, "{found} against {exact}");
    }
}

#[test]
fn missing_and_uneven_frames_and_several_beats_give_the_one_beat() {
    let dropped = twelfths((0..12).filter(|&frame| frame != 5));
    let uneven: Vec<_> = (0..15).map(|frame| (f64::from(frame) + 0.3 * noise(frame.into())) / 15.0).collect();
    let incommensurate: Vec<_> = (0..30).map(|frame| f64::from(frame) / 11.3).collect();
    for (table, fields, words) in [
        (plain(&dropped, 1.0), "", "11 tracked shapes"),
        (plain(&dropped, 12.0), "period: 1", "11 tracked shapes"),
        (plain(&twelfths(0..10), 1.0), "period: 1", "10 tracked shapes"),
        (plain(&uneven, 1.0), "period: 1", "15 tracked shapes"),
        (plain(&twelfths(0..36), 1.0), "period: 1", "3.0 beats"),
        (plain(&twelfths(0..14), 1.0), "period: 1", "1.2 beats"),
        (plain(&incommensurate, 1.0), "period: 1", "2.7 beats"),
        (plain(&twelfths(0..36), 12.0), "period: 1, cycle: 12", "3.0 beats"),
        (plain(&twelfths(0..12), TAU), "period: 1", "one beat, which takes 1"),
        (plain(&twelfths(0..12), 0.5), "period: 1", "one beat, which takes 1"),
        (plain(&twelfths(0..13), 12.0), "period: 1", "repeats the first"),
    ] {
        let run = swims_as_the_formula(&with_table(&table, fields), OF_THE_LINKS);
        assert!(run.warns(words), "{fields}: {}", run.ended.err);
    }
}

#[test]
fn times_that_leave_the_beat_open_are_a_question() {
    refusal(&plain(&twelfths(0..36), 12.0), "period: 1").with(2, &["`cycle: 12`"]);
    refusal(&plain(&twelfths(0..36), 1.0), "period: 1.2").with(2, &["do not come again"]);
    refusal(&plain(&[0.0, 0.11, 0.3, 0.47, 0.6, 0.83], 1.0), "").with(2, &["`period`"]);
    refusal(&plain(&twelfths(0..120), 1.0), "period: 1.02")
        .with(2, &["would shrink the stroke", "come again after 0.999"]);
    refusal(&plain(&twelfths(0..9), 12.0), "period: 12").with(2, &["`cycle: 12` for times"]);
    refusal(&plain(&twelfths(0..60), 1.0), "harmonics: 4").with(2, &["several beats"]);
    refusal(&plain(&twelfths(0..7), 1.0), "period: 1").with(2, &["leave out 50 %"]);
    refusal(&plain(&twelfths(0..12), 1.0), "harmonics: 7").with(2, &["1 to 6 harmonics"]);
    assert!(with_table(&plain(&twelfths(0..17), 1.0), "").run("case.ron", &[]).warns("does not lead back"));
}

#[test]
fn a_column_that_may_be_the_arc_length_is_a_question() {
    let headless = |third: fn(f64, f64) -> [f64; 3]| {
        let mut table = String::new();
        for t in twelfths(0..12) {
            for [a, b, c] in even(21).into_iter().map(|s| third(s, t)) {
                table += &format!("{t},{a},{b},{c}\n");
            }
        }
        table
    };
    let with_arcs = headless(|s, t| [s, point(s, t)[0], point(s, t)[1]]);
    refusal(&with_arcs, "").with(2, &["columns: [0, 2, 3]"]);
    refusal(&headless(|s, t| [point(s * s, t)[0], point(s * s, t)[1], 1.0 - s * s]), "")
        .with(2, &["columns: [0, 1, 2]"]);
    refusal(&headless(|s, t| [2.0 * t, point(s, t)[0], point(s, t)[1]]), "").with(2, &["column 1"]);
    let scratch = scene("table: Table(path: \"beat.csv\", columns: [0, 2, 3])");
    scratch.write("beat.csv", with_arcs);
    swims_as_the_formula(&scratch, OF_THE_LINKS);
    swims_as_the_formula(
        &with_table(&headless(|s, t| [point(s, t)[0], point(s, t)[1], 0.0]), ""),
        OF_THE_LINKS,
    );
}

#[test]
fn noise_is_smoothed_on_request_and_its_size_is_told() {
    let mut noisy = String::from("t,x,y\n");
    for t in (0..120).map(|frame| f64::from(frame) / 30.3) {
        for s in even(30) {
            let [x, y] = point(s, t);
            noisy += &format!("{t},{},{}\n", x + 0.005 * noise(7.0 * t + s), y + 0.005 * noise(11.0 * t - s));
        }
    }
    let raw = with_table(&noisy, "period: 1").run("case.ron", &[]);
    let smooth =
        swims_as_the_formula(&with_table(&noisy, "period: 1, harmonics: 3, degree: 8, length: 1"), 0.03);
    assert!(raw.has_code("stroke-stretches") && !smooth.has_code("stroke-stretches"));
    assert!(speed_and_power(&raw)[1] > 1.1 * speed_and_power(&smooth)[1]);
    // Even noise of ±0.5 % has a root mean square of 0.29 %.
    assert!(smooth.has_code("fitted-stroke") && smooth.warns("3 harmonics"));
    assert!(["0.28 %", "0.29 %", "0.30 %"].iter().any(|share| smooth.warns(share)), "{}", smooth.ended.err);
}

#[test]
fn a_fixed_length_is_in_the_units_of_the_table() {
    let scratch = with_table(&plain(&twelfths(0..12), 1.0), "length: 2");
    let run = scratch.run("case.ron", &["bodies.0.place=(scale: 0.5)"]);
    let links = run.points.as_chunks::<3>().0.array_windows().map(|[a, b]| crate::scratch::distance(a, b));
    assert!((links.sum::<f64>() - 1.0).abs() < 2e-3);
    assert!(
        (speed_and_power(&run)[0]
            / speed_and_power(&scratch.run("case.ron", &["bodies.0.motion.path.length=1"]))[0]
            - 1.0)
            .abs()
            < 1e-9
    );
}

#[test]
fn matrices_are_read_either_way_round_and_with_gaps() {
    let times = twelfths(0..12);
    let matrix =
        |axis: usize| Array2::from_shape_fn((12, 21), |(frame, at)| point(even(21)[at], times[frame])[axis]);
    let files = "Matrices(x: \"x\", y: \"y.npy\", t: \"t\")";
    for is_turned in [false, true] {
        let [mut x, y] =
            [0, 1].map(|axis| if is_turned { matrix(axis).reversed_axes() } else { matrix(axis) });
        x[(3, 7)] = f64::NAN;
        let scratch = scene(&format!("table: {files}"));
        let line =
            |row: ndarray::ArrayView1<f64>| row.iter().map(|x| format!("{x} ")).collect::<String>() + "\n";
        scratch.write("x", x.rows().into_iter().map(line).collect::<String>());
        write_npy(scratch.path("y.npy"), &y).unwrap();
        scratch.write("t", times.iter().map(|t| format!("{t}\n")).collect::<String>());
        assert!(swims_as_the_formula(&scratch, OF_THE_LINKS).warns("less 1 missing"));
        let untimed = "bodies.0.motion.path.table=Matrices(x: \"x\", y: \"y.npy\")";
        scratch.try_run("case.ron", &[untimed]).with(2, &["either way round", "frames_axis"]);
        scratch.write("t", "0 1 2");
        scratch.try_run("case.ron", &[]).with(2, &["there are 3 times"]);
    }
    let all = Array3::from_shape_fn((21, 2, 12), |(at, axis, frame)| point(even(21)[at], times[frame])[axis]);
    let scratch = scene("table: File(\"beat.npy\"), frames_axis: 2, period: 1");
    write_npy(scratch.path("beat.npy"), &all).unwrap();
    swims_as_the_formula(&scratch, OF_THE_LINKS);
}

#[test]
fn a_shape_that_lacks_its_tip_is_left_out() {
    let arcs = |frame: usize| even(21)[..if frame == 4 { 15 } else { 21 }].to_vec();
    let run = swims_as_the_formula(&with_table(&table(&twelfths(0..12), 1.0, arcs), ""), OF_THE_LINKS);
    assert!(run.warns("less 1 shapes that lack an end") && !run.has_code("stroke-stretches"));
}

#[test]
fn matrices_from_pandas_keep_the_times_of_their_empty_frames() {
    let scratch = scene("table: Matrices(x: \"x\", y: \"y\"), frames_axis: 0, period: 1");
    for (axis, name) in ["x", "y"].into_iter().enumerate() {
        let mut text = (0..21).map(|point| point.to_string()).collect::<Vec<_>>().join(",")
            + "\n"
            + &",".repeat(20)
            + "\n";
        for t in twelfths(1..12) {
            text +=
                &(even(21).into_iter().map(|s| point(s, t)[axis].to_string()).collect::<Vec<_>>().join(",")
                    + "\n");
        }
        scratch.write(name, text);
    }
    swims_as_the_formula(&scratch, OF_THE_LINKS);
}

#[test]
fn an_array_that_may_hold_the_arc_length_is_a_question() {
    let entry = |(frame, at, axis): (usize, usize, usize)| {
        let s = even(21)[at];
        if axis == 0 { s } else { point(s, frame as f64 / 12.0)[axis - 1] }
    };
    let scratch = scene("table: Table(path: \"beat.npy\", columns: []), frames_axis: 0, period: 1");
    write_npy(scratch.path("beat.npy"), &Array3::from_shape_fn((12, 21, 3), entry)).unwrap();
    scratch.try_run("case.ron", &[]).with(2, &["`columns: [1, 2]`"]);
    scratch.write("case.ron", scratch.read("case.ron").replace("columns: []", "columns: [1, 2]"));
    swims_as_the_formula(&scratch, OF_THE_LINKS);
}
