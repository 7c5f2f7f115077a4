//! What each command does. Each returns its text for standard output.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use signal_hook::consts::TERM_SIGNALS;
use signal_hook::flag;
use stokeslet::{Error, Import, InputError, Options, Origin, Problem, Scenario, Sweep};

use crate::arguments::{Arguments, Command, Program, Run, Target};
use crate::ranks::World;
use crate::terminal::ProgressLine;

pub(crate) fn execute(arguments: Arguments, world: &World) -> Result<String, Error> {
    // Past a limit on file size, a write then fails with an error instead of ending the process.
    #[cfg(unix)]
    drop(flag::register(signal_hook::consts::SIGXFSZ, Arc::default()));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(arguments.threads.map_or(0, usize::from)).build();
    let pool = pool.map_err(|error| {
        InputError::new(format!("cannot start the threads: {error}")).remedy("ask for fewer with --threads")
    })?;
    let mut options = Options::default();
    options.ranks = world.ranks();
    if options.ranks.is_some() && !matches!(arguments.command, Command::Run { .. }) {
        return Err(InputError::new("only `run` is shared among ranks")
            .remedy("start this command without mpirun")
            .into());
    }
    world.warn_if_alone();
    // Inside the pool, a sum hands work to the other threads without waking this one.
    pool.install(|| dispatch(arguments.command, options))
}

fn dispatch(command: Command, mut options: Options) -> Result<String, Error> {
    Ok(match command {
        Command::List => list(),
        Command::Show(target) => target.load()?.case().to_ron(),
        Command::Check { target, budget } => {
            options.memory = budget.memory;
            let check = target.load()?.check(&options)?;
            warn(&check.warnings);
            check.to_string()
        }
        Command::Run { run, resume, checkpoint_every } => {
            (options.resume, options.checkpoint_interval) = (resume, checkpoint_every);
            simulate(&run, options)?
        }
        Command::Sweep(run) => {
            let _progress = run.configure(&mut options);
            let out = run.out.unwrap_or_else(|| default_folder(&run.target.name, "-sweep"));
            let sweep = Sweep::run(&run.target.name, &run.target.settings, out, &options)?;
            for (value, report) in &sweep.runs {
                report
                    .failure
                    .iter()
                    .chain(&report.warnings)
                    .for_each(|warning| tracing::warn!("{}={value}: {warning}", sweep.path));
            }
            sweep.to_string()
        }
        Command::Import { path, out, from, first_index } => {
            let mut import = Import::new(&path);
            import.origin =
                from.map(|program| if let Program::Ib2d = program { Origin::Ib2d } else { Origin::Ibamr });
            import.first_index = first_index.map(usize::from);
            let imported = import.write(out.unwrap_or_else(|| default_folder(&path, "-case")))?;
            warn(&imported.notes);
            format!("Wrote {0}\nRun it with: stokeslet run {0}\n", imported.case.display())
        }
        Command::Figures { out } => format!(
            "Wrote {} figures; open {}\n",
            stokeslet::write_figures(&out)?.len(),
            out.join("index.html").display()
        ),
    })
}

fn simulate(run: &Run, mut options: Options) -> Result<String, Error> {
    let problem = run.target.load()?;
    for &signal in TERM_SIGNALS {
        // The first signal asks for a checkpoint; a second Ctrl-C ends the process at once.
        if signal == signal_hook::consts::SIGINT {
            drop(flag::register_conditional_shutdown(signal, 1, options.stop.clone()));
        }
        drop(flag::register(signal, options.stop.clone()));
    }
    let progress = run.configure(&mut options);
    let result =
        problem.run_into(run.out.clone().unwrap_or_else(|| Path::new("out").join(problem.name())), &options);
    drop(progress);
    match &result {
        Ok(outcome) => warn(&outcome.report.warnings),
        Err(Error::Failed { so_far, reason, .. }) => {
            warn(so_far.report.warnings.iter().filter(|warning| !reason.contains(*warning)))
        }
        Err(_) => {}
    }
    Ok(result?.to_string())
}

impl Target {
    fn load(&self) -> Result<Problem, InputError> {
        Problem::load(&self.name, &self.settings)
    }
}

impl Run {
    /// Sets `options`, and shows progress for as long as the result is kept.
    fn configure(&self, options: &mut Options) -> ProgressLine {
        let progress = ProgressLine::new();
        (options.plots, options.memory) = (!self.no_plots, self.budget.memory);
        options.progress = options
            .ranks
            .as_ref()
            .is_none_or(|ranks| ranks.rank() == 0)
            .then(|| Arc::new(progress.updater()) as _);
        progress
    }
}

fn default_folder(source: &Path, suffix: &str) -> PathBuf {
    Path::new("out").join(format!("{}{suffix}", source.file_stem().unwrap_or("imported".as_ref()).display()))
}

fn warn<'a>(warnings: impl IntoIterator<Item = &'a String>) {
    warnings.into_iter().for_each(|warning| tracing::warn!("{warning}"));
}

fn list() -> String {
    let describe = |scenario: &Scenario| {
        let parameters: Vec<_> = scenario.parameters().iter().map(ToString::to_string).collect();
        format!("{:17} {}\n{:17}   {}\n", scenario.name(), scenario.about(), "", parameters.join("  "))
    };
    Scenario::all().into_iter().map(describe).collect()
}
