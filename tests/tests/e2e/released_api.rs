//! A program written against release 0.1.0. It names every public item with its signature and its
//! traits, so it stops compiling if one of them changes. Add to it, and never edit what is there.
#![expect(clippy::type_complexity, reason = "signatures are written out on purpose")]

use std::collections::BTreeMap;
use std::fmt::{Debug, Display};
use std::ops::{AddAssign, Range};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::str::FromStr;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use stokeslet::ndarray::{Array1, Array2, ArrayView2};
use stokeslet::{
    Check, Error, Field, Frame, Import, Imported, InputError, Options, Origin, Outcome, OutputError, Problem,
    Progress, Ranks, Scenario, Setting, StepRecord, Sweep, Terms, case, extend, plot, report,
};

/// Compiles only if each of the types has all the traits.
macro_rules! implement {
    ([$($bounds:tt)*]: $($kind:ty),* $(,)?) => {
        const _: () = {
            const fn check<T: $($bounds)*>() {}
            $(check::<$kind>();)*
        };
    };
}

/// Compiles only if the struct has these public fields.
macro_rules! fields {
    ($kind:ty { $($field:ident: $content:ty),* $(,)? }) => {
        const _: fn(&mut $kind) = |value| { $(let _: &mut $content = &mut value.$field;)* };
    };
}

/// Compiles only if each variant can be built from exactly these fields.
macro_rules! variants {
    ($kind:ty: $($variant:ident { $($field:tt: $content:ty),* }),* $(,)?) => {
        $(const _: fn() -> Option<$kind> = || {
            type Kind = $kind;
            Some(Kind::$variant { $($field: None::<$content>?),* })
        };)*
    };
}

/// Compiles only if each function or constant has this type.
macro_rules! signatures {
    ($($item:expr => $signature:ty;)*) => { $(const _: $signature = $item;)* };
}

/// Data that may cross threads and panics.
trait Plain: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static {}
impl<T: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static> Plain for T {}

mod the_front_door {
    use super::*;

    implement!([Plain]: Problem, Check, Outcome, Frame, Field, Sweep, Import, Imported);
    implement!([Plain + Copy]: Progress, StepRecord);
    implement!([Plain + Copy + Eq]: Origin);
    implement!([Display]: Check, Outcome, Sweep);
    implement!([Plain + Copy + Default + PartialEq + AddAssign + Serialize + DeserializeOwned]: Terms);
    implement!([Clone + Default + Send + Sync]: Options);
    implement!([Plain + Eq + Display + FromStr<Err = InputError>]: Setting);
    implement!([Plain + Eq + std::error::Error]: InputError);
    implement!([std::error::Error + Send + Sync + 'static]: Error, OutputError);
    implement!([From<InputError> + From<OutputError>]: Error);
    implement!([Send + Sync]: Scenario);

    signatures! {
        stokeslet::VERSION => &str;
        stokeslet::write_figures => fn(PathBuf) -> Result<Vec<&'static str>, Error>;
        stokeslet_cli::main => fn() -> ExitCode;
        Problem::new => fn(String, case::Case) -> Problem;
        Problem::load => fn(PathBuf, &[Setting]) -> Result<Problem, InputError>;
        Problem::scenario => fn(&str, &[&str]) -> Result<Problem, InputError>;
        Problem::named => fn(Problem, &'static str) -> Problem;
        Problem::name => fn(&Problem) -> &str;
        Problem::case => fn(&Problem) -> &case::Case;
        Problem::check => fn(&Problem, &Options) -> Result<Check, Error>;
        Problem::run => fn(&Problem) -> Result<Outcome, Error>;
        Problem::run_with => fn(&Problem, &Options) -> Result<Outcome, Error>;
        Problem::run_into => fn(&Problem, &'static str, &Options) -> Result<Outcome, Error>;
        Problem::positions_at => fn(&Problem, &[f64]) -> Result<Vec<Array2<f64>>, Error>;
        Outcome::positions => fn(&Outcome) -> ArrayView2<'_, f64>;
        Outcome::corrected => fn(&Outcome) -> Option<Array2<f64>>;
        Outcome::shape => fn(&Outcome, &Frame, &'static str) -> plot::Shape;
        Outcome::error_shapes => fn(&Outcome) -> Vec<plot::Shape>;
        Outcome::regularization_shapes => fn(&Outcome) -> Vec<plot::Shape>;
        Outcome::histories => fn(&Outcome) -> Vec<plot::Chart>;
        Frame::error_sizes => fn(&Frame) -> Option<Vec<f64>>;
        Sweep::run => fn(&'static str, &[Setting], PathBuf, &Options) -> Result<Sweep, Error>;
        Import::new => fn(&'static str) -> Import;
        Import::write => fn(&Import, &'static str) -> Result<Imported, Error>;
        Setting::new => fn(&'static str, f64) -> Setting;
        Scenario::all => fn() -> Vec<&'static Scenario>;
        Scenario::named => fn(&str) -> Result<&'static Scenario, InputError>;
        Scenario::name => fn(&Scenario) -> &'static str;
        Scenario::about => fn(&Scenario) -> &'static str;
        Scenario::parameters => fn(&Scenario) -> Vec<Setting>;
        Scenario::case => fn(&Scenario, &[Setting]) -> Result<case::Case, InputError>;
        InputError::new => fn(&'static str) -> InputError;
        InputError::remedy => fn(InputError, String) -> InputError;
        InputError::on_line => fn(InputError, usize) -> InputError;
        InputError::in_file => fn(InputError, &Path) -> InputError;
        InputError::file => fn(&InputError) -> Option<&Path>;
        InputError::line => fn(&InputError) -> Option<usize>;
        InputError::field => fn(&InputError) -> Option<&str>;
    }

    fields!(Check {
        points: usize, spacing: Option<f64>, stable_step: Option<f64>, memory: u64, warnings: Vec<String>,
    });
    fields!(Options {
        memory: Option<u64>, plots: bool, resume: bool, checkpoint_interval: Duration, stop: Arc<AtomicBool>,
        progress: Option<Arc<dyn Fn(Progress) + Send + Sync>>, ranks: Option<Arc<dyn Ranks>>,
    });
    fields!(Progress { phase: &'static str, fraction: f64, pass: usize });
    fields!(Outcome {
        report: report::Report, frames: Vec<Frame>, history: Vec<StepRecord>, contributions: Vec<Terms>,
        links: Vec<[usize; 2]>, folder: Option<PathBuf>,
    });
    fields!(Frame {
        t: f64, positions: Array2<f64>, velocities: Array2<f64>, forces: Array2<f64>,
        error: Option<Array2<f64>>, regularization: Option<Array1<f64>>, probes: Option<Field>,
        grid: Option<Field>,
    });
    fields!(Field { velocity: Array2<f64>, pressure: Array1<f64> });
    fields!(StepRecord { t: f64, h: f64, terms: Option<Terms>, adjoint_norm: Option<f64> });
    fields!(Terms {
        residual: f64,
        explicit: f64,
        quadrature: f64,
        time: f64,
        space: f64,
        regularization: f64
    });
    fields!(Sweep { path: String, runs: Vec<(String, report::Report)>, best: Option<usize>, folder: PathBuf });
    fields!(Import { path: PathBuf, origin: Option<Origin>, first_index: Option<usize> });
    fields!(Imported { case: PathBuf, notes: Vec<String> });
    fields!(Setting { path: String, value: String });

    variants!(Origin: Ib2d {}, Ibamr {});
    variants!(Error: Input { 0: InputError }, Output { 0: OutputError }, Interrupted {});
    variants!(OutputError: Io { path: PathBuf, source: std::io::Error }, Busy { 0: PathBuf }, Foreign { 0: PathBuf });
    const _: fn(Error) -> Option<(String, Box<Outcome>)> = |error| {
        let Error::Failed { reason, so_far, .. } = error else { return None };
        Some((reason, so_far))
    };

    struct Alone;

    impl Ranks for Alone {
        fn rank(&self) -> usize {
            0
        }

        fn count(&self) -> usize {
            1
        }

        fn sum(&self, _: &mut [f64]) {}
    }

    #[test]
    fn a_program_follows_the_phases_and_stops_a_run() {
        let problem = Problem::scenario("shear-circle", &["points=16"]).unwrap();
        let phases = Arc::new(std::sync::Mutex::new(Vec::new()));
        let seen = phases.clone();
        let mut options = Options::default();
        options.ranks = Some(Arc::new(Alone));
        options.progress = Some(Arc::new(move |progress| seen.lock().unwrap().push(progress.phase)));
        problem.run_with(&options).unwrap();
        let mut phases = phases.lock().unwrap().clone();
        phases.dedup();
        assert_eq!(
            phases,
            ["solving", "estimating the error", "tracing the error back", "checking the estimate"]
        );
        options.stop.store(true, Ordering::Relaxed);
        assert!(matches!(problem.run_with(&options), Err(Error::Interrupted)));
    }
}

mod the_report {
    use super::report::*;
    use super::*;

    implement!([Plain + PartialEq + Serialize + DeserializeOwned]:
        Report, Status, Estimate, TimeError, Tolerance, Stability, Summation, Body);
    implement!([Copy]: Status, TimeError, Stability);
    implement!([Eq]: Status);

    signatures! {
        Report::VERSION => u32;
        Report::read => fn(PathBuf) -> Result<Report, InputError>;
    }

    fields!(Report {
        version: u32, status: Status, failure: Option<String>, program: String, name: String, dimension: usize,
        points: usize, method: String, steps: usize, end: f64, warnings: Vec<String>,
        estimate: Option<Estimate>, tolerance: Option<Tolerance>, stability: Option<Stability>,
        summation: Summation, bodies: Vec<Body>,
    });
    fields!(Estimate {
        goal: String, value: Option<f64>, error: f64, time: TimeError, space: Option<f64>,
        regularization: Option<f64>, reliable: bool, doubts: Vec<String>, check: Option<f64>,
    });
    fields!(TimeError { residual: Option<f64>, explicit: Option<f64>, quadrature: Option<f64>, total: f64 });
    fields!(Tolerance { requested: f64, met: bool, passes: Vec<usize> });
    fields!(Stability { stable: bool, spectral_radius: f64, stable_step: Option<f64>, stable_steps: Option<u64> });
    fields!(Summation { method: String, accuracy: Option<f64>, measured_error: Option<f64> });
    fields!(Body {
        name: String, points: usize, centroid: Vec<f64>, velocity: Vec<f64>, force: Vec<f64>, torque: Vec<f64>,
    });
    variants!(Status: Finished {}, Failed {});
}

mod the_plots {
    use super::plot::*;
    use super::*;

    implement!([Plain]: Axis, Chart, Figure, Panel, Shape);
    implement!([Plain + Copy + Eq]: Style);
    implement!([From<Chart> + From<Shape>]: Panel);

    signatures! {
        Axis::linear => fn(&'static str) -> Axis;
        Axis::log => fn(String) -> Axis;
        Chart::new => fn(&'static str, Axis, Axis) -> Chart;
        Chart::with => fn(Chart, &'static str, Style, Vec<[f64; 2]>) -> Chart;
        Figure::new => fn(&'static str, usize) -> Figure;
        Figure::with::<Chart> => fn(Figure, Option<Chart>) -> Figure;
        Figure::computed_with => fn(Figure, &'static str) -> Figure;
        Figure::svg => fn(&Figure) -> String;
        Shape::new => fn(&'static str, usize, &[f64]) -> Shape;
        Shape::linked => fn(Shape, &[[usize; 2]]) -> Shape;
        Shape::coloured => fn(Shape, &'static str, Vec<f64>) -> Shape;
        Shape::with_curve => fn(Shape, &[f64]) -> Shape;
    }

    variants!(Style: Line {}, Dotted {}, Dashed {}, Rings {});
    variants!(Panel: Chart { 0: Chart }, Shape { 0: Shape });
}

mod the_case {
    use super::case::*;
    use super::*;

    implement!([Plain + PartialEq + Serialize + DeserializeOwned]:
        Against, Axis, Blob, Body, Boundary, Case, Column, Curvature, Decimal, Estimate, Flow, Fluid, Force, Goal,
        Grid, Interaction, Law, Links, Method, Motion, Movement, Output, Points, Projection, Rest, Rows, Samples,
        Selection, Solver, Steps, Summation, Table, Time, Topology, Values, Weights);
    implement!([Default]:
        Against, Blob, Boundary, Curvature, Estimate, Flow, Goal, Method, Motion, Movement, Output, Projection,
        Rest, Samples, Selection, Solver, Summation, Weights);
    implement!([Copy]: Against, Axis, Blob, Decimal, Law, Projection, Samples, Solver, Steps, Summation, Topology);
    implement!([Eq]: Against, Axis, Blob, Column, Decimal, Projection, Solver, Topology);

    signatures! {
        CustomParameters::new() => BTreeMap<String, f64>;
        Case::VERSION => u32;
        Case::new => fn(Fluid, Vec<Body>, Time) -> Case;
        Case::with_goal => fn(Case, Goal) -> Case;
        Case::with => fn(&Case, &Setting) -> Result<Case, InputError>;
        Case::from_ron => fn(&str) -> Result<Case, InputError>;
        Case::to_ron => fn(&Case) -> String;
        Body::new => fn(&'static str, Points, Vec<Force>) -> Body;
        Body::with_weights => fn(Body, Weights) -> Body;
        Body::with_motion => fn(Body, Motion) -> Body;
        Fluid::new => fn(f64) -> Fluid;
        Fluid::with_flow => fn(Fluid, Flow) -> Fluid;
        Fluid::with_boundary => fn(Fluid, Boundary) -> Fluid;
        Force::springs => fn(Links, Law, Rest) -> Force;
        Grid::new => fn(Vec<f64>, Vec<f64>, Vec<usize>) -> Grid;
        Table::new => fn(&'static str) -> Table;
        Time::new => fn(f64, Method, Steps) -> Time;
    }

    fields!(Case {
        version: u32, fluid: Fluid, bodies: Vec<Body>, interactions: Vec<Interaction>, time: Time,
        estimate: Option<Estimate>, output: Output,
    });
    fields!(Fluid {
        viscosity: f64,
        epsilon: f64,
        blob: Blob,
        flow: Flow,
        boundary: Boundary,
        summation: Summation,
        solver: Solver,
    });
    fields!(Body { name: String, points: Points, weights: Weights, forces: Vec<Force>, motion: Motion });
    fields!(Time { end: f64, method: Method, steps: Steps });
    fields!(Estimate {
        goal: Goal, against: Against, split: bool, projection: Projection, adjoint: Method, degree: Option<usize>,
        verify: Option<bool>,
    });
    fields!(Output { frames: Option<usize>, probes: Option<Points>, grid: Option<Grid> });
    fields!(Grid { min: Vec<f64>, max: Vec<f64>, count: Vec<usize> });
    fields!(Table {
        path: PathBuf, columns: Vec<Column>, first_index: Option<usize>, decimal: Option<Decimal>,
        header: Option<bool>,
    });

    /// The one enum that a program may match without a wildcard.
    const _: fn(Axis) -> usize = |axis| match axis {
        Axis::X | Axis::Y | Axis::Z => axis as usize,
    };
    variants!(Blob: Cortez {}, Algebraic {});
    variants!(Flow:
        None {}, Linear { 0: Vec<Vec<f64>> }, Shear { 0: f64 }, Strain { 0: f64 }, Rotation { 0: f64 },
        Poiseuille { speed: f64, width: f64 }, Formula { 0: Vec<String> },
        Custom { name: String, parameters: CustomParameters });
    variants!(Boundary: None {}, Wall { normal: Axis, at: f64 }, Sphere { center: Vec<f64>, radius: f64 });
    variants!(Summation: Auto {}, Direct {}, Fast { 0: f64 });
    variants!(Solver: Auto {}, Lu {}, Gmres {});
    variants!(Points:
        File { 0: PathBuf }, Table { 0: Table }, List { 0: Vec<Vec<f64>> },
        Circle { center: Vec<f64>, radius: f64, count: usize },
        Line { from: Vec<f64>, to: Vec<f64>, count: usize },
        Curve { coordinates: Vec<String>, from: f64, to: f64, count: usize, closed: bool },
        Sphere { center: Vec<f64>, radius: f64, count: usize },
        Cloud { min: Vec<f64>, max: Vec<f64>, count: usize, seed: u64 }, Initial {}, Formula { 0: Vec<String> });
    variants!(Weights:
        Uniform { 0: f64 }, ArcLength {}, Area {}, File { 0: PathBuf }, Table { 0: Table }, List { 0: Vec<f64> });
    variants!(Selection:
        All {}, List { 0: Vec<usize> }, Below { axis: Axis, at: f64 }, Above { axis: Axis, at: f64 });
    variants!(Motion:
        Free {}, Tracer {}, Prescribed { points: Selection, path: Movement },
        Rigid { force: Vec<f64>, torque: Vec<f64> });
    variants!(Movement:
        Fixed {}, Translate { 0: Vec<f64> }, Rotate { center: Vec<f64>, rate: Vec<f64> },
        Formula { 0: Vec<String> });
    variants!(Force:
        Springs { links: Links, law: Law, rest: Rest, stiffness: Option<Values> },
        Maxwell { links: Links, law: Law, viscosity: f64, rest: Rest, stiffness: Option<Values> },
        Membrane { stiffness: f64, rest_length: f64 },
        Bending { along: Topology, stiffness: f64, curvature: Curvature },
        Tether { to: Points, stiffness: f64, points: Selection }, Gravity { 0: Vec<f64> },
        External { 0: Vec<String> }, Repulsion { range: f64, strength: f64 }, LinearBeams { 0: Rows },
        TorsionalBeams { 0: Rows }, Custom { name: String, parameters: CustomParameters });
    variants!(Interaction:
        Springs { between: (String, String), links: Links, law: Law, rest: Rest, stiffness: Option<Values> },
        Maxwell {
            between: (String, String), links: Links, law: Law, viscosity: f64, rest: Rest,
            stiffness: Option<Values>
        },
        Repulsion { range: f64, strength: f64 });
    variants!(Links:
        Loop {}, Chain {}, Within { 0: f64 }, Edges {}, File { 0: PathBuf }, Table { 0: Table },
        List { 0: Vec<[usize; 2]> });
    variants!(Law: Strain { 0: f64 }, Fiber { 0: f64 }, Hooke { 0: f64 }, Power { stiffness: f64, exponent: f64 });
    variants!(Rest:
        Initial {}, Length { 0: f64 }, Formula { 0: String }, File { 0: PathBuf }, Table { 0: Table },
        List { 0: Vec<f64> });
    variants!(Values: File { 0: PathBuf }, Table { 0: Table }, List { 0: Vec<f64> });
    variants!(Rows: File { 0: PathBuf }, Table { 0: Table }, List { 0: Vec<Vec<f64>> });
    variants!(Topology: Chain {}, Loop {});
    variants!(Curvature: Straight {}, Constant { 0: f64 }, Formula { 0: String });
    variants!(Method:
        Euler {}, Heun {}, Midpoint {}, Rk3 {}, Rk4 {}, DormandPrince {}, Rk6 {},
        Table { a: Vec<Vec<f64>>, b: Vec<f64>, order: Option<usize> });
    variants!(Steps: Fixed { 0: usize }, Tolerance { 0: f64 }, Local { 0: f64 });
    variants!(Goal:
        ErrorNorm {}, Position { body: String, point: usize, axis: Axis }, Centroid { body: String, axis: Axis },
        Area { body: String }, Formula { body: String, point: Option<usize>, formula: String },
        Distance { from: (String, usize), to: (String, usize) }, Energy {}, TimeAverage { 0: Box<Goal> },
        Random { samples: usize, seed: u64, kind: Samples }, Custom { name: String, parameters: CustomParameters });
    variants!(Samples: White {}, GaussianProcess { 0: f64 }, CaoPetzold {});
    variants!(Against: Auto {}, Discrete {}, Continuum {});
    variants!(Projection: Shifted {}, Linear {});
    variants!(Column: Number { 0: usize }, Name { 0: String });
    variants!(Decimal: Point {}, Comma {});
}

mod the_extensions {
    use super::extend::*;
    use super::*;

    implement!([Send + Sync]: Extension, NamedFigure, Box<dyn Force>, Box<dyn Flow>, Arc<dyn Goal>);
    implement!([Force]: ByEnergy<Well, 1>, ByFormula<Well, 1>);
    implement!([std::error::Error + Send + Sync + 'static]: WrongDerivative);
    implement!([UnwindSafe]: stokeslet::extend::Context<'static>);
    implement!([Real]: f64);

    signatures! {
        Context::dimension => fn(&Context<'static>) -> usize;
        Context::points => fn(&Context<'static>) -> Vec<[f64; 3]>;
        Context::body => fn(&Context<'static>, &str) -> Result<Range<usize>, InputError>;
        Context::parameter => fn(&Context<'static>, &str) -> Result<f64, InputError>;
        Extension::force => fn(&'static str, Build<Box<dyn Force>>) -> Extension;
        Extension::flow => fn(&'static str, Build<Box<dyn Flow>>) -> Extension;
        Extension::goal => fn(&'static str, Build<Arc<dyn Goal>>) -> Extension;
        ByEnergy::new => fn(Well, usize, Vec<[usize; 1]>) -> ByEnergy<Well, 1>;
        ByFormula::new => fn(Well, usize, Vec<[usize; 1]>) -> ByFormula<Well, 1>;
        goal_by_formula => fn(Well, usize, Vec<usize>) -> Arc<dyn Goal>;
        check_force => fn(&dyn Force, f64, &[f64]) -> Result<(), WrongDerivative>;
        check_flow => fn(&dyn Flow, f64, [f64; 3]) -> Result<(), WrongDerivative>;
        check_goal => fn(&dyn Goal, f64, &[f64]) -> Result<(), WrongDerivative>;
        <dyn Force>::energy => fn(&(dyn Force + 'static), f64, &[f64], Option<&mut [f64]>) -> f64;
        <dyn Force>::own_state => fn(&(dyn Force + 'static)) -> Vec<f64>;
        <dyn Force>::links => fn(&(dyn Force + 'static)) -> Vec<[usize; 2]>;
        // Registering needs constructors that run at compile time.
        Scenario::new::<Decay>("decay", "about") => stokeslet::Scenario;
        NamedFigure::new("figure", || Ok(plot::Figure::new("", 1))) => NamedFigure;
    }

    /// Draws x towards zero, in each of the ways that are written over dual numbers.
    struct Well;

    impl LocalEnergy<1> for Well {
        fn energy<R: Real>(&self, _: usize, _: f64, [point]: [[R; 3]; 1]) -> R {
            point[0].powi(2) * 0.5
        }
    }

    impl LocalForce<1> for Well {
        fn forces<R: Real>(&self, _: usize, t: f64, [point]: [[R; 3]; 1]) -> [[R; 3]; 1] {
            [self.flow(t, point)]
        }
    }

    impl FlowFormula for Well {
        fn flow<R: Real>(&self, _: f64, x: [R; 3]) -> [R; 3] {
            [-x[0], R::from(0.0), R::from(0.0)]
        }
    }

    impl GoalFormula for Well {
        fn value<R: Real>(&self, _: f64, points: &[[R; 3]]) -> R {
            points[0][0]
        }
    }

    /// The same with derivatives by hand, and with only the methods that the traits require.
    struct ByHand;

    impl Force for ByHand {
        fn add(&self, _: f64, x: &[f64], f: &mut [f64]) {
            f[0] -= x[0];
        }

        fn add_derivative(&self, t: f64, _: &[f64], v: &[f64], df: &mut [f64]) {
            self.add(t, v, df);
        }

        fn add_adjoint(&self, t: f64, _: &[f64], w: &[f64], out: &mut [f64]) {
            self.add(t, w, out);
        }
    }

    impl Flow for ByHand {
        fn velocity(&self, _: f64, x: [f64; 3]) -> [f64; 3] {
            [-x[0], 0.0, x[2]]
        }

        fn gradient(&self, _: f64, _: [f64; 3]) -> [[f64; 3]; 3] {
            [[-1.0, 0.0, 0.0], [0.0; 3], [0.0, 0.0, 1.0]]
        }
    }

    impl Goal for ByHand {
        fn value(&self, _: f64, x: &[f64]) -> f64 {
            x[0]
        }

        fn gradient(&self, _: f64, x: &[f64]) -> Vec<f64> {
            (0..x.len()).map(|entry| f64::from(entry == 0)).collect()
        }
    }

    register!(Extension::force("by-hand", |_| Ok(Box::new(ByHand))));
    register!(Extension::flow("by-hand", |_| Ok(Box::new(ByHand))));
    register!(Extension::goal("by-hand", |_| Ok(Arc::new(ByHand))));

    #[derive(Default, Serialize, Deserialize)]
    struct Decay {
        start: f64,
    }

    impl Parameters for Decay {
        fn case(&self) -> case::Case {
            // A point's own mobility is 1 / (4π μ ε), which this ε makes 1.
            let epsilon = 0.25 / std::f64::consts::PI;
            let text = format!(
                r#"(fluid: (epsilon: {epsilon}, flow: Custom(name: "by-hand")),
                    bodies: [(name: "a", points: List([[{}, 0, 0]]), forces: [Custom(name: "by-hand")])],
                    time: (end: 1, steps: Fixed(20)), estimate: (goal: Custom(name: "by-hand")))"#,
                self.start
            );
            case::Case::from_ron(&text).unwrap()
        }
    }

    register!(Scenario::new::<Decay>("decay", "a force and a flow each draw a point in at the rate 1"));

    #[test]
    fn a_programs_own_force_flow_and_goal_give_the_exact_error() {
        let outcome = Problem::scenario("decay", &["start=3"]).unwrap().run().unwrap();
        let estimate = outcome.report.estimate.unwrap();
        let true_error = 3.0 * (-2f64).exp() - estimate.value.unwrap();
        assert!((estimate.error / true_error - 1.0).abs() < 0.01);
    }
}
