//! Remedies in terms of this command's flags. The library knows no flags, and says what an error is about.

use stokeslet::report::{Code, Report};
use stokeslet::{Error, InputError, Topic};

/// `error` as the command prints it.
pub(crate) fn explain(error: &Error) -> String {
    match error {
        Error::Input(error) => with_flags(error.clone()),
        Error::Output(error) => with_flags(error.explained()),
        Error::Failed { so_far, .. } => format!("{error}{}", more_steps(&so_far.report)),
        Error::Interrupted => "interrupted; to go on, repeat the command with --resume".into(),
        _ => error.to_string(),
    }
}

fn with_flags(error: InputError) -> String {
    let Some(topic) = error.topic() else { return error.to_string() };
    let remedy = match topic {
        Topic::Setting => return format!("--set {error}"),
        Topic::SweepValues => "for example: --set fluid.epsilon=0.025,0.05,0.1",
        Topic::Memory => "raise --memory, or use fewer points, links or `output.frames`",
        Topic::DamagedCheckpoint => "run without --resume to start again",
        Topic::ChangedCase => "restore the case and its --set values, or run without --resume to start again",
        Topic::FirstIndex => "say which: --first-index 1 for MATLAB's IB2d, or --first-index 0 for Python's",
        Topic::BusyFolder => "wait for it, or choose another with --out",
        Topic::ForeignFile => "move it, or choose another folder with --out",
        Topic::FullDisk => {
            "the disk or quota is full. Free some space, then add --resume; earlier results are intact"
        }
        Topic::UnwritableFolder => "choose a folder that you can write to with --out",
    };
    error.remedy(remedy).to_string()
}

/// A line of help to append, if the run's step was unstable.
fn more_steps(report: &Report) -> String {
    if let Some(stability) = report.stability
        && report.warning_codes.contains(&Code::UnstableStep)
        && !stability.stable
        && let Some(steps) = stability.stable_steps
    {
        return format!("\n  help: add --set time.steps={steps}");
    }
    String::new()
}

/// A run's warnings as the command prints them.
pub(crate) fn warnings(report: &Report) -> Vec<String> {
    let mut warnings = report.warnings.clone();
    // An unstable step may be a doubt too. The warning proper comes after that.
    if let Some(at) = report.warning_codes.iter().rposition(|&code| code == Code::UnstableStep) {
        if report.failure.is_some() {
            // The failure tells of it.
            warnings.remove(at);
        } else {
            warnings[at] += &more_steps(report);
        }
    }
    warnings
}
