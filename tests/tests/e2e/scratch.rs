//! A scratch folder to run the command in.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

pub(crate) const BINARY: &str = env!("CARGO_BIN_EXE_stokeslet-tests");

/// A path within the `tests` package.
pub(crate) fn kept(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub(crate) fn coordinates(path: &Path) -> Vec<f64> {
    let text = fs::read_to_string(path).unwrap();
    text.lines().skip(1).flat_map(|line| line.split(',')).map(|cell| cell.parse().unwrap()).collect()
}

pub(crate) fn distance(a: &[f64], b: &[f64]) -> f64 {
    assert_eq!(a.len(), b.len());
    a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt()
}

/// A case of one body called `a`, from the insides of its `fluid` and its body, and what follows `bodies`.
pub(crate) fn case(fluid: &str, body: &str, rest: &str) -> String {
    let time = if rest.contains("time:") { "" } else { "time: (end: 1, steps: Fixed(10))," };
    format!("(\n  fluid: ({fluid}),\n  bodies: [(name: \"a\",\n    {body})],\n  {time} {rest}\n)\n")
}

/// The same with no `time`.
pub(crate) fn instant(fluid: &str, body: &str, rest: &str) -> String {
    format!("(\n  fluid: ({fluid}),\n  bodies: [(name: \"a\",\n    {body})],\n  {rest}\n)\n")
}

pub(crate) struct Scratch(tempfile::TempDir);

#[derive(Debug)]
pub(crate) struct Ended {
    pub(crate) status: Option<i32>,
    pub(crate) out: String,
    pub(crate) err: String,
}

impl Ended {
    pub(crate) fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Self { status: output.status.code(), out, err }
    }

    /// Asserts the exit status, and that standard error holds each of `words`.
    #[track_caller]
    pub(crate) fn with(self, status: i32, words: &[&str]) -> Self {
        assert!(
            self.status == Some(status) && words.iter().all(|word| self.err.contains(word)),
            "expected {status} and {words:?}: {self:#?}"
        );
        self
    }
}

/// A run that finished.
pub(crate) struct Finished {
    pub(crate) report: Value,
    pub(crate) points: Vec<f64>,
    pub(crate) ended: Ended,
}

impl Finished {
    /// The number at a JSON pointer into the report.
    #[track_caller]
    pub(crate) fn number(&self, pointer: &str) -> f64 {
        self.report
            .pointer(pointer)
            .and_then(Value::as_f64)
            .unwrap_or_else(|| panic!("no {pointer} in {:#}", self.report))
    }

    pub(crate) fn error(&self) -> f64 {
        self.number("/estimate/error")
    }

    pub(crate) fn corrected(&self) -> f64 {
        self.number("/estimate/value") + self.error()
    }

    pub(crate) fn uncertainty(&self) -> f64 {
        self.number("/estimate/uncertainty")
    }

    /// Asserts that the estimate is reliable, and that a value which is `known_to` so much lies within its
    /// uncertainty.
    #[track_caller]
    pub(crate) fn holds(&self, exact: f64, known_to: f64) {
        let is_within = (self.corrected() - exact).abs() <= self.uncertainty() + known_to;
        assert!(self.is_reliable() && is_within, "{exact}: {:#}", self.report["estimate"]);
    }

    pub(crate) fn is_reliable(&self) -> bool {
        self.report["estimate"]["reliable"] == true
    }

    pub(crate) fn has_code(&self, code: &str) -> bool {
        self.report["warning_codes"].as_array().unwrap().iter().any(|found| found == code)
    }

    /// Whether both the report and standard error warn with these words.
    pub(crate) fn warns(&self, words: &str) -> bool {
        self.report["warnings"].to_string().contains(words) && self.ended.err.contains(words)
    }
}

impl Scratch {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A folder with this `case.ron`.
    pub(crate) fn with_case(text: &str) -> Self {
        let scratch = Self::new();
        scratch.write("case.ron", text);
        scratch
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}")))
            .into_owned()
    }

    pub(crate) fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(BINARY);
        command.current_dir(self.0.path()).args(arguments);
        command
    }

    pub(crate) fn call(&self, arguments: &[&str]) -> Ended {
        Ended::of(&mut self.command(arguments))
    }

    /// The same, with `--set` and each of the `settings` after the `arguments`.
    pub(crate) fn call_with(&self, arguments: &[&str], settings: &[&str]) -> Ended {
        let mut command = self.command(arguments);
        for setting in settings {
            command.args(["--set", setting]);
        }
        Ended::of(&mut command)
    }

    /// `run` into the folder `out`, with no plots and few frames.
    pub(crate) fn try_run(&self, target: &str, settings: &[&str]) -> Ended {
        self.call_with(
            &["run", target, "--out", "out", "--no-plots"],
            &[&["output.frames=2"], settings].concat(),
        )
    }

    #[track_caller]
    pub(crate) fn run(&self, target: &str, settings: &[&str]) -> Finished {
        let ended = self.try_run(target, settings).with(0, &[]);
        Finished {
            report: self.json("out/report.json"),
            points: coordinates(&self.path("out/final.csv")),
            ended,
        }
    }

    pub(crate) fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    /// Estimated over true error. The truth comes from the sixth-order method on `finer` times the steps.
    #[track_caller]
    pub(crate) fn effectivity(&self, target: &str, settings: &[&str], finer: f64) -> f64 {
        let settings = &[&["estimate.against=Discrete"], settings].concat()[..];
        let run = self.run(target, settings);
        assert!(run.is_reliable(), "{:#}", run.report);
        let steps = format!("time.steps={}", finer * run.number("/steps"));
        let value = run.report["estimate"]["value"].as_f64();
        let cheaply: &[&str] = if value.is_some() {
            &["estimate.split=false", "estimate.verify=false"]
        } else {
            &["estimate=None"]
        };
        let exact = self.run(target, &[settings, &["time.method=Rk6", &steps], cheaply].concat());
        let true_error = match value {
            Some(value) => exact.number("/estimate/value") - value,
            None => distance(&exact.points, &run.points),
        };
        run.error() / true_error
    }
}
