//! Checkpoints, signals and the memory budget.
#![cfg(unix)]

use std::process::{Child, Command, Stdio};
use std::time::Duration;

use crate::scratch::{Scratch, case};

const CHECKPOINT: &str = "out/checkpoint.stokeslet";
const RUN: [&str; 5] = ["run", "case.ron", "--out", "out", "--no-plots"];

fn network(steps: usize) -> Scratch {
    let body = "points: Cloud(min: [0, 0, 0], max: [1, 1, 1], count: 200, seed: 1), weights: File(\"w\"), forces: [Springs(links: Within(0.2), law: Fiber(9))]";
    let scratch = Scratch::with_case(&case(
        "epsilon: 0.05, flow: Strain(0.2)",
        body,
        &format!("time: (end: 4, method: Heun, steps: Fixed({steps}))"),
    ));
    scratch.write("w", "1\n".repeat(200));
    scratch
}

fn results(scratch: &Scratch) -> [String; 5] {
    ["final.csv", "corrected.csv", "history.csv", "point-errors.csv", "report.json"]
        .map(|name| scratch.read(&format!("out/{name}")))
}

/// Starts the run, and returns once a checkpoint names the `phase` that it is in.
fn start_until(scratch: &Scratch, phase: &str, more: &[&str]) -> Child {
    start_a_command_until(scratch, phase, &[&RUN[..], more].concat())
}

/// The same for any command with these `arguments`.
fn start_a_command_until(scratch: &Scratch, phase: &str, arguments: &[&str]) -> Child {
    let arguments = [arguments, &["--checkpoint-every", "0"]].concat();
    let mut child = scratch.command(&arguments).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    while !std::fs::read(scratch.path(CHECKPOINT))
        .is_ok_and(|bytes| bytes.windows(phase.len()).any(|word| word == phase.as_bytes()))
    {
        assert!(child.try_wait().unwrap().is_none(), "the run ended before a checkpoint in {phase}");
        std::thread::sleep(Duration::from_millis(2));
    }
    child
}

fn signal(child: Child, name: &str) -> std::process::Output {
    assert!(
        Command::new("sh").args(["-c", &format!("kill -{name} {}", child.id())]).status().unwrap().success()
    );
    child.wait_with_output().unwrap()
}

#[test]
#[ignore = "slow, so `.ci/run` runs it apart"]
fn a_run_broken_in_every_phase_resumes_to_the_same_bits() {
    let unbroken = network(3000);
    let broken = network(3000);
    unbroken.call(&RUN).with(0, &[]);
    for (phase, name) in [("march", "KILL"), ("Transport", "INT"), ("Backward", "KILL"), ("Check", "TERM")] {
        let output = signal(start_until(&broken, phase, &["--resume", "--memory", "40MB"]), name);
        assert_eq!(output.status.code(), (name != "KILL").then_some(1));
        assert!(name == "KILL" || String::from_utf8_lossy(&output.stderr).contains("--resume"));
        assert!(!broken.path("out/final.csv").exists());
    }
    broken.call(&[&RUN[..], &["--resume"]].concat()).with(0, &["resuming"]);
    // The cases differ in the name of their folder alone.
    let unnamed = |scratch: &Scratch| {
        results(scratch)
            .map(|text| text.lines().filter(|line| !line.contains("\"name\": \".tmp")).collect::<String>())
    };
    assert!(unnamed(&broken) == unnamed(&unbroken) && !broken.path(CHECKPOINT).exists());
}

#[test]
fn an_implicit_run_resumes_to_the_same_bits_in_its_estimate_and_its_rounds() {
    let body = "points: Line(from: [0, 0, 0], to: [1, 0, 0], count: 21), \
                forces: [Filament(stretch: 1e4, bending: 0.1, curvature: Formula(\"3*sin(6*(s - t))\"))]";
    resumes_in_its_rounds(&case("epsilon: 0.1", body, "time: (end: 1, method: Implicit, steps: Fixed(40))"));
}

#[test]
#[ignore = "slow, so `.ci/run` runs it apart"]
fn a_rod_with_saved_goals_resumes_to_the_same_bits() {
    let body = "points: Line(from: [0, 0, 0], to: [1, 0, 0], count: 15), \
                forces: [Filament(stretch: 1e3, bending: 0.1, curvature: Spatial([\"2*sin(6*(s - t))\", \"1\", \"0\"]))]";
    let rest =
        "time: (end: 1, method: Implicit, steps: Fixed(40)), output: (goals: [Energy, TimeAverage(Power)])";
    resumes_in_its_rounds(&case("epsilon: 0.1", body, rest));
}

fn resumes_in_its_rounds(text: &str) {
    let [unbroken, broken] = [0, 1].map(|_| Scratch::with_case(text));
    unbroken.call(&RUN).with(0, &[]);
    // CBOR writes a small number as one byte after its key.
    for phase in ["Halves", "CheckOfHalves", "Defects", "next_correction", "rounds\x01", "level\x01"] {
        signal(start_until(&broken, phase, &["--resume"]), "KILL");
    }
    broken.call(&[&RUN[..], &["--resume"]].concat()).with(0, &["resuming"]);
    assert!(results(&broken)[..4] == results(&unbroken)[..4]);
    for key in ["estimate", "goals"] {
        assert_eq!(broken.json("out/report.json")[key], unbroken.json("out/report.json")[key]);
    }
}

#[test]
fn derivatives_resume_to_the_same_bits() {
    let scratch = network(300);
    let goal = "estimate.goal=Centroid(body: \"a\", axis: X)";
    let gradient =
        ["gradient", "case.ron", "--out", "out", "--resume", "--set", goal, "--with", "bodies.a.weights"];
    scratch.call(&gradient).with(0, &[]);
    let unbroken = scratch.read("out/gradient.json");
    // The first word is there on a trial's way back, and the second once the estimate has begun.
    for (phase, name) in [("gross", "KILL"), ("Transport", "INT")] {
        signal(start_a_command_until(&scratch, phase, &gradient), name);
    }
    scratch.call(&[&gradient[..], &["--with", "fluid.epsilon"]].concat()).with(2, &["has changed"]);
    scratch.call(&gradient).with(0, &["resuming"]);
    assert!(scratch.read("out/gradient.json") == unbroken && !scratch.path(CHECKPOINT).exists());
}

#[test]
fn a_folder_is_locked_and_a_checkpoint_is_for_one_case() {
    let scratch = network(500_000);
    let child = start_until(&scratch, "march", &["--memory", "300MB"]);
    let second = scratch.try_run("shear-circle", &[]);
    signal(child, "TERM");
    second.with(2, &["another run is using"]);

    let resume = |more: &[&str]| scratch.call(&[&RUN[..], &["--resume"], more].concat());
    resume(&["--set", "fluid.epsilon=0.06"]).with(2, &["has changed"]);
    scratch.write("w", "2\n".repeat(200));
    resume(&[]).with(2, &["has changed"]);
    let saved = std::fs::read(scratch.path(CHECKPOINT)).unwrap();
    scratch.write(CHECKPOINT, &saved[..saved.len() / 2]);
    resume(&[]).with(2, &["damaged"]);
    scratch.run("shear-circle", &[]).ended.with(0, &["checkpoint.stokeslet.kept-1"]);
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "slow, so `.ci/run` runs it apart"]
fn twenty_thousand_steps_of_200_points_fit_in_100_mb() {
    let scratch = network(20_000);
    let mut child = scratch
        .command(&[&RUN[..], &["--memory", "100MB", "--set", "time.method=Euler"]].concat())
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    let file = format!("/proc/{}/status", child.id());
    let mut kilobytes = 0;
    while child.try_wait().unwrap().is_none() {
        let status = std::fs::read_to_string(&file).unwrap_or_default();
        let peak = status
            .lines()
            .find_map(|line| line.strip_prefix("VmHWM:")?.trim_end_matches("kB").trim().parse().ok());
        kilobytes = peak.unwrap_or(0).max(kilobytes);
        std::thread::sleep(Duration::from_millis(5));
    }
    assert!((1000..97_000).contains(&kilobytes), "{kilobytes} kB");
    assert!(scratch.json("out/report.json")["estimate"]["time"]["explicit"].is_number());
}

/// Starts `command`, and returns once the run holds its folder.
#[cfg(target_os = "linux")]
fn start_in_folder(scratch: &Scratch, mut command: Command) -> Child {
    let mut child =
        command.current_dir(scratch.path("")).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    while !scratch.path("out/.stokeslet/README").exists() {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(Duration::from_millis(2));
    }
    child
}

#[cfg(target_os = "linux")]
#[test]
fn a_signal_saves_at_once_within_a_step_that_would_not_end() {
    // Each evaluation solves for 2,400 forces, and a step of this table takes 60 of them.
    let rows: Vec<_> = (1..60).map(|stage| vec![0.01; stage]).collect();
    let time =
        format!("time: (end: 1, method: Table(a: {rows:?}, b: {:?}), steps: Fixed(1))", vec![1.0 / 60.0; 60]);
    let body = "points: Sphere(center: [0, 0, 0], radius: 1, count: 800), motion: Rigid()";
    for name in ["HUP", "USR1", "TERM"] {
        let scratch = Scratch::with_case(&case("epsilon: 0.1, flow: Shear(1), solver: Lu", body, &time));
        // Whatever started the tests may ignore SIGHUP.
        let mut command = Command::new("env");
        command.args(["--default-signal=HUP", crate::scratch::BINARY]).args(RUN);
        let output = signal(start_in_folder(&scratch, command), name);
        assert!(
            output.status.code() == Some(1) && String::from_utf8_lossy(&output.stderr).contains("--resume"),
            "{output:?}"
        );
        let saved = std::fs::read(scratch.path(CHECKPOINT)).unwrap();
        // In CBOR: the key `times`, and a list of one.
        assert!(saved.windows(6).any(|bytes| bytes == b"times\x81"), "the step was waited for");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn under_nohup_a_hang_up_is_ignored() {
    let scratch = network(300);
    let mut command = Command::new("nohup");
    command.arg(crate::scratch::BINARY).args(RUN);
    assert!(signal(start_in_folder(&scratch, command), "HUP").status.success());
}

#[test]
fn a_time_average_resumes_in_its_unit() {
    let goal = [
        "--set",
        "estimate.goal=TimeAverage(Formula(body: \"a\", formula: \"1e3*x\"))",
        "--set",
        "estimate.split=false",
    ];
    let [unbroken, broken] = [(); 2].map(|()| network(1500));
    unbroken.call(&[&RUN[..], &goal].concat()).with(0, &[]);
    signal(start_until(&broken, "march", &goal), "TERM");
    broken.call(&[&RUN[..], &goal, &["--resume"]].concat()).with(0, &["resuming"]);
    assert_eq!(broken.json("out/report.json")["estimate"], unbroken.json("out/report.json")["estimate"]);
}
