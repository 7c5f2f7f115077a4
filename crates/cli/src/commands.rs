//! What each command does. Each returns its text for standard output.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use stokeslet::ndarray::{Array2, ArrayView1};
use stokeslet::{
    Error, FinishedRun, Import, InputError, Options, Origin, Problem, ResistanceRequest, Scenario, Sweep,
};

use crate::arguments::{Arguments, Checkpoints, ChosenCase, Command, Flow, Gradient, Program, Run};
use crate::ranks::World;
use crate::terminal::ProgressLine;
use crate::{advice, signals};

pub(crate) fn execute(arguments: Arguments, world: &World) -> Result<String, Error> {
    signals::survive_file_size_limit();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(arguments.threads.map_or(0, usize::from)).build();
    let pool = pool.map_err(|error| {
        InputError::new(format!("cannot start the threads: {error}")).remedy("ask for fewer with --threads")
    })?;
    world.check()?;
    let mut options = Options::default();
    options.ranks = world.ranks();
    if options.ranks.is_some() && !matches!(arguments.command, Command::Run { .. } | Command::Gradient(_)) {
        return Err(InputError::new("only `run` and `gradient` are shared among ranks")
            .remedy("start this command without mpirun")
            .into());
    }
    world.warn_if_alone();
    // Inside the pool, a sum hands work to the other threads without waking this one.
    pool.install(|| dispatch(arguments.command, options))
}

fn dispatch(command: Command, mut options: Options) -> Result<String, Error> {
    match command {
        Command::List => Ok(list()),
        Command::Show(case) => Ok(case.load()?.case().to_ron()),
        Command::Check { case, budget } => {
            options.memory = budget.memory;
            let check = case.load()?.check(&options)?;
            warn(&check.warnings);
            Ok(check.table("--memory"))
        }
        Command::Run { run, checkpoints } => simulate(&run, &checkpoints, options),
        Command::Gradient(request) => differentiate(&request, options),
        Command::Sweep(run) => sweep(&run, options),
        Command::Resistance { case, about, precision, out, mat, budget } => {
            options.mat = mat;
            let problem = case.load()?;
            let mut request = ResistanceRequest::default();
            request.about = about;
            request.precision = precision;
            options.memory = budget.memory;
            let progress = show_progress(&mut options);
            let out = out.unwrap_or_else(|| Path::new("out").join(format!("{}-resistance", problem.name())));
            let resistance = problem.resistance_into(out, &request, &options)?;
            drop(progress);
            warn(&resistance.warnings);
            Ok(resistance.to_string())
        }
        Command::Flow(request) => flow(&request, &options),
        Command::Import { path, out, from, first_index } => {
            let mut import = Import::new(&path);
            import.origin = from.map(|program| match program {
                Program::Ib2d => Origin::Ib2d,
                Program::Ibamr => Origin::Ibamr,
            });
            import.first_index = first_index.map(usize::from);
            let imported = import.write(out.unwrap_or_else(|| default_folder(&path, "-case")))?;
            warn(&imported.notes);
            Ok(format!("Wrote {0}\nRun it with: stokeslet run {0}\n", imported.case.display()))
        }
        Command::Figures { names, out } => {
            let count = stokeslet::write_figures_named(&out, &names)?.len();
            Ok(format!("Wrote {count} figures; open {}\n", out.join("index.html").display()))
        }
    }
}

fn differentiate(request: &Gradient, mut options: Options) -> Result<String, Error> {
    let problem = request.case.load()?;
    request.checkpoints.configure(&mut options);
    options.mat = request.mat;
    options.memory = request.budget.memory;
    let progress = show_progress(&mut options);
    let out =
        request.out.clone().unwrap_or_else(|| Path::new("out").join(format!("{}-gradient", problem.name())));
    let paths: Vec<_> = request.paths.iter().map(String::as_str).collect();
    let gradient = problem.gradient_into(out, &paths, &options)?;
    drop(progress);
    warn(&gradient.warnings);
    Ok(gradient.to_string())
}

fn simulate(run: &Run, checkpoints: &Checkpoints, mut options: Options) -> Result<String, Error> {
    let problem = run.case.load()?;
    checkpoints.configure(&mut options);
    let progress = run.configure(&mut options);
    let out = run.out.clone().unwrap_or_else(|| Path::new("out").join(problem.name()));
    let result = problem.run_into(out, &options);
    drop(progress);
    match &result {
        Ok(outcome) => warn(&advice::warnings(&outcome.report)),
        Err(Error::Failed { so_far, .. }) => warn(&advice::warnings(&so_far.report)),
        Err(_) => {}
    }
    Ok(result?.to_string())
}

fn sweep(run: &Run, mut options: Options) -> Result<String, Error> {
    let _progress = run.configure(&mut options);
    let out = run.out.clone().unwrap_or_else(|| default_folder(&run.case.name, "-sweep"));
    let sweep = Sweep::run(&run.case.name, &run.case.settings, out, &options)?;
    for (value, report) in &sweep.runs {
        if let Some(failure) = &report.failure {
            tracing::warn!("{}={value}: {failure}", sweep.path);
        }
        for warning in advice::warnings(report) {
            tracing::warn!("{}={value}: {warning}", sweep.path);
        }
    }
    Ok(sweep.to_string())
}

fn flow(request: &Flow, options: &Options) -> Result<String, Error> {
    let run = FinishedRun::load(&request.folder)?;
    let mut places = match &request.points {
        Some(path) => FinishedRun::read_places(path)?,
        None => Array2::zeros((0, run.outcome.report.dimension)),
    };
    for place in &request.at {
        let cause = format!(
            "the place {place:?} has {} coordinates, and the run is in {}D",
            place.len(),
            places.ncols()
        );
        places.push_row(ArrayView1::from(place)).map_err(|_| InputError::new(cause))?;
    }
    if request.corrected {
        return run.corrected_flow_table(places.view(), options);
    }
    let count = run.outcome.frames.len();
    let frames = match &request.frame[..] {
        [] if request.all_frames => (0..count).collect(),
        [] => vec![count - 1],
        chosen => chosen.to_vec(),
    };
    Ok(run.flow_table(&frames, places.view())?)
}

impl ChosenCase {
    fn load(&self) -> Result<Problem, InputError> {
        Problem::load(&self.name, &self.settings)
    }
}

impl Run {
    /// Sets `options`, and shows progress for as long as the result is kept.
    fn configure(&self, options: &mut Options) -> ProgressLine {
        options.plots = !self.no_plots;
        options.mat = self.mat;
        options.memory = self.budget.memory;
        show_progress(options)
    }
}

impl Checkpoints {
    /// Sets `options`, and has a signal save the work and end it.
    fn configure(&self, options: &mut Options) {
        options.resume = self.resume;
        options.checkpoint_interval = self.checkpoint_every;
        signals::stop_on_request(&options.stop);
        options.on_stop_saved = Some(Arc::new(|| {
            tracing::error!("{}", advice::explain(&Error::Interrupted));
            std::process::exit(crate::FAILED.into())
        }));
    }
}

/// Has the first rank show the progress of a call with these `options`, for as long as the result is kept.
fn show_progress(options: &mut Options) -> ProgressLine {
    let progress = ProgressLine::new();
    if options.ranks.as_ref().is_none_or(|ranks| ranks.rank() == 0) {
        options.progress = Some(Arc::new(progress.updater()));
    }
    progress
}

fn default_folder(source: &Path, suffix: &str) -> PathBuf {
    Path::new("out").join(format!("{}{suffix}", source.file_stem().unwrap_or("imported".as_ref()).display()))
}

fn warn(warnings: &[String]) {
    for warning in warnings {
        tracing::warn!("{warning}");
    }
}

fn list() -> String {
    let describe = |scenario: &Scenario| {
        let parameters: Vec<_> = scenario.parameters().iter().map(ToString::to_string).collect();
        format!("{:17} {}\n{:17}   {}\n", scenario.name(), scenario.about(), "", parameters.join("  "))
    };
    Scenario::all().into_iter().map(describe).collect()
}
