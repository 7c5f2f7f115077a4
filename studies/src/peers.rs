//! Other codes, run side by side where they are installed. Their drivers are in `peers/`.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::json;
use stokeslet::Problem;
use stokeslet::case::{Curvature, Flow, Force, Law, Rest};

use crate::Fallible;

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("peers")
}

/// What `command` prints as JSON; nothing if it is missing or fails.
fn answer<T: DeserializeOwned>(command: &mut Command) -> Option<T> {
    let output = command.stderr(Stdio::null()).output().ok().filter(|output| output.status.success())?;
    serde_json::from_slice(&output.stdout).ok()
}

/// Runs a driver on one thread, in the environment `target/peers` or the one `STOKESLET_PYTHON` names.
pub(crate) fn python<T: DeserializeOwned>(driver: &str, arguments: &[String]) -> Option<T> {
    let python = std::env::var_os("STOKESLET_PYTHON")
        .map_or(folder().join("../../target/peers/bin/python"), PathBuf::from);
    let mut command = Command::new(python);
    command
        .envs(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "RAYON_NUM_THREADS"].map(|name| (name, "1")))
        .env_remove("OPENBLAS_CORETYPE")
        .env_remove("OPENBLAS_L2_SIZE");
    answer(command.arg(folder().join(driver)).args(arguments))
}

/// The plain C sum, compiled for this processor.
pub(crate) struct PlainC(tempfile::TempDir);

impl PlainC {
    pub(crate) fn compile() -> Fallible<Self> {
        let scratch = tempfile::tempdir()?;
        let mut compiler = Command::new("cc");
        compiler
            .args(["-O3", "-march=native", "-ffast-math"])
            .arg(folder().join("plain.c"))
            .args(["-lm", "-o"]);
        // Without a compiler, its column stays empty.
        drop(compiler.arg(scratch.path().join("plain")).status());
        Ok(Self(scratch))
    }

    /// Ordered pairs a second.
    pub(crate) fn rate(&self, dimension: usize, points: usize) -> Option<f64> {
        answer(
            Command::new(self.0.path().join("plain"))
                .args([dimension, points].map(|number| number.to_string())),
        )
    }
}

/// One run of `solve_ivp`.
#[derive(Deserialize)]
pub(crate) struct ScipyRun {
    pub(crate) method: String,
    /// Both `rtol` and `atol`.
    pub(crate) tolerance: f64,
    pub(crate) error: f64,
    pub(crate) evaluations: usize,
    pub(crate) seconds: f64,
}

/// RK45 and DOP853 over a ladder of tolerances, on a scenario of springs whose solution is `exact`.
pub(crate) fn scipy(scenario: &str, exact: &stokeslet::Outcome) -> Fallible<Option<Vec<ScipyRun>>> {
    let problem = Problem::scenario(scenario, &[])?;
    let start = &exact.frames[0].positions;
    let case = problem.case();
    let initial = |&[i, j]: &[usize; 2]| (&start.row(i) - &start.row(j)).pow2().sum().sqrt();
    // Each link's rest length, and its tension for each unit of stretch.
    #[expect(clippy::wildcard_enum_match_arm, reason = "every other force is refused")]
    let spring = |link: &[usize; 2]| match case.bodies[0].forces[0] {
        Force::Membrane { stiffness, rest_length } => {
            Ok([rest_length / start.nrows() as f64, stiffness * start.nrows() as f64 / rest_length])
        }
        Force::Springs { law: Law::Strain(k), rest: Rest::Length(rest), .. } => Ok([rest, k / rest]),
        Force::Springs { law: Law::Fiber(modulus), rest: Rest::Initial, .. } => {
            Ok([initial(link), modulus * initial(link)])
        }
        _ => Err("the SciPy driver does not know this force"),
    };
    let shear = if let Flow::Shear(rate) = case.fluid.flow { rate } else { 0.0 };
    let description = json!({
        "start": start.iter().collect::<Vec<_>>(),
        "exact": exact.positions().iter().collect::<Vec<_>>(),
        "dimension": start.ncols(),
        "links": exact.links,
        "springs": exact.links.iter().map(spring).collect::<Result<Vec<_>, _>>()?,
        "epsilon": case.fluid.epsilon,
        "end": case.time.end,
        "shear": shear,
    });
    on_a_problem("scipy_runs.py", &description)
}

/// Runs a driver on a file that holds this `description`.
pub(crate) fn on_a_problem<T: DeserializeOwned>(
    driver: &str,
    description: &serde_json::Value,
) -> Fallible<Option<T>> {
    let file = tempfile::NamedTempFile::new()?;
    serde_json::to_writer(&file, description)?;
    Ok(python(driver, &[file.path().display().to_string()]))
}

/// The first run of each of Radau, BDF and LSODA that has this `accuracy`, on a chain of length 1 in 3D.
pub(crate) fn scipy_on_a_filament(
    problem: &Problem,
    exact: &stokeslet::Outcome,
    accuracy: f64,
) -> Fallible<Vec<ScipyRun>> {
    let case = problem.case();
    let mut description = json!({
        "start": exact.frames[0].positions.iter().collect::<Vec<_>>(),
        "exact": exact.positions().iter().collect::<Vec<_>>(),
        "epsilon": case.fluid.epsilon, "end": case.time.end, "accuracy": accuracy, "gravity": [0.0, 0.0, 0.0], "curvature": "0",
    });
    for force in &case.bodies[0].forces {
        #[expect(clippy::wildcard_enum_match_arm, reason = "every other force is refused")]
        match force {
            Force::Springs { law: Law::Strain(stretch), .. } => description["stretch"] = json!(stretch),
            Force::Gravity(force) => description["gravity"] = json!(force),
            Force::Bending { stiffness, curvature, .. } => {
                description["bending"] = json!(stiffness);
                if let Curvature::Formula(formula) = curvature {
                    description["curvature"] = json!(formula);
                }
            }
            _ => return Err("the SciPy driver does not know this force".into()),
        }
    }
    Ok(on_a_problem("scipy_stiff.py", &description)?.unwrap_or_default())
}
