//! A program written against release 7238357. It names every public item that this release added to those
//! in `released_api.rs`, so it stops compiling if one of them changes. Never edit it.
#![expect(clippy::type_complexity, reason = "signatures are written out on purpose")]

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::PathBuf;
use std::sync::Arc;

use serde::Serialize;
use serde::de::DeserializeOwned;
use stokeslet::ndarray::{Array1, ArrayView2};
use stokeslet::{
    Check, Error, Field, FinishedRun, Frame, Imported, InputError, Matrix, Mobility, Options, Outcome,
    Problem, Resistance, ResistanceRequest, StepRecord, case, extend, plot, report,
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

    implement!([Plain]: FinishedRun);
    implement!([Plain + Default]: ResistanceRequest);
    implement!([Plain + PartialEq + Serialize + DeserializeOwned]: Resistance, Matrix);
    implement!([Display]: Resistance);
    implement!([Clone + Send + Sync + 'static]: Mobility);

    signatures! {
        FinishedRun::load => fn(PathBuf) -> Result<FinishedRun, InputError>;
        FinishedRun::flow => fn(&FinishedRun, usize, ArrayView2<f64>) -> Result<Field, InputError>;
        Mobility::new => fn(&case::Fluid, usize, Vec<f64>) -> Result<Mobility, InputError>;
        Mobility::velocity => fn(&Mobility, &[f64], &[f64]) -> Result<Vec<f64>, InputError>;
        Mobility::pressure => fn(&Mobility, &[f64], &[f64]) -> Result<Vec<f64>, InputError>;
        Mobility::matrix => fn(&Mobility) -> Result<Vec<f64>, InputError>;
        Mobility::forces => fn(&Mobility, &[f64]) -> Result<Vec<f64>, InputError>;
        Problem::resistance => fn(&Problem, &ResistanceRequest, &Options) -> Result<Resistance, Error>;
        Problem::resistance_into
            => fn(&Problem, &'static str, &ResistanceRequest, &Options) -> Result<Resistance, Error>;
        Outcome::norm_histories => fn(&Outcome) -> Vec<plot::Chart>;
        plot::Chart::with_error_bars => fn(plot::Chart, Vec<f64>) -> plot::Chart;
        <dyn extend::Goal>::magnitude => fn(&(dyn extend::Goal + 'static), f64, &[f64]) -> f64;
    }

    fields!(Check { warning_codes: Vec<report::Code> });
    fields!(Imported { note_codes: Vec<report::Code> });
    fields!(Options { mat: bool, on_stop_saved: Option<Arc<dyn Fn() + Send + Sync>> });
    fields!(Frame { explicit: Option<Array1<f64>>, residual: Option<Array1<f64>>, goal: Option<f64> });
    fields!(StepRecord { adjoint_by_axis: Option<[f64; 3]> });
    fields!(FinishedRun { outcome: Outcome });
    fields!(ResistanceRequest { about: Option<Vec<f64>>, precision: Option<f64> });
    fields!(Resistance {
        version: u32, name: String, dimension: usize, epsilon: f64, bodies: Vec<String>, about: Vec<Vec<f64>>,
        resistance: Matrix, mobility: Matrix, reference: Option<report::Reference>, reliable: bool,
        warnings: Vec<String>, warning_codes: Vec<report::Code>, folder: Option<PathBuf>,
    });
    fields!(Matrix {
        computed: Vec<Vec<f64>>, corrected: Option<Vec<Vec<f64>>>, uncertainty: Option<Vec<Vec<f64>>>,
    });

    #[test]
    fn a_program_finds_a_blobs_mobility_and_a_spheres_drag() {
        let blob = Mobility::new(&case::Fluid::new(0.1), 3, vec![0.0; 3]).unwrap();
        let speed = blob.velocity(&[0.0; 3], &[1.0, 0.0, 0.0]).unwrap()[0];
        assert!((speed * 4.0 * std::f64::consts::PI * 0.1 - 1.0).abs() < 1e-14);

        let sphere = case::Points::Ellipsoid(case::Ellipsoid::new(vec![0.0; 3], vec![1.0; 3], 30));
        let held = case::Motion::Prescribed { points: case::Selection::All, path: case::Movement::Fixed };
        let body = case::Body::new("ball", sphere, Vec::new()).with_motion(held);
        let case = case::Case::new(case::Fluid::default(), vec![body], case::Time::instant());
        let problem = Problem::new("ball", case);
        let matrix =
            problem.resistance(&ResistanceRequest::default(), &Options::default()).unwrap().resistance;
        let miss = matrix.corrected.unwrap()[0][0] - 6.0 * std::f64::consts::PI;
        assert!(miss.abs() <= matrix.uncertainty.unwrap()[0][0]);
    }
}

mod the_report {
    use super::report::*;
    use super::*;

    implement!([Plain + PartialEq + Serialize + DeserializeOwned]: Code, Reference, Swimmer);
    implement!([Copy + Eq + Hash]: Code);

    signatures! {
        Report::is_instant => fn(&Report) -> bool;
    }

    fields!(Report { epsilon: Option<f64>, epsilon_chosen: bool, warning_codes: Vec<Code>, swimmers: Vec<Swimmer> });
    fields!(Estimate {
        time_note: Option<String>, uncertainty: Option<f64>, reference: Option<Reference>,
        space_note: Option<String>, doubt_codes: Vec<Code>, negligible_below: Option<f64>,
    });
    fields!(Reference {
        sources: Vec<usize>, slip: f64, precision: Option<f64>, stopped_by: Option<String>, ends: Option<f64>,
    });
    fields!(Swimmer { name: String, bodies: Vec<String>, velocity: Vec<f64>, spin: Vec<f64>, power: f64 });
    fields!(Body { spin: Option<Vec<f64>> });
    variants!(Code:
        LegacyEncoding {}, TableReading {}, IndicesFromOne {}, MergedVertices {}, RepeatedEnd {},
        RepeatedLinks {}, NoLinks {}, ImportLeftOut {}, ImportChoice {}, ImportAtRest {}, FlowDiverges {},
        FlowSlips {}, FlowNotFinite {}, StokesParadox {}, IndefiniteMobility {}, Overlap {}, NearCavity {},
        TooSparse {}, TooDense {}, NetInternalForce {}, Leak {}, UnstableStep {}, ToleranceNotMet {},
        SpaceDwarfsTolerance {}, FramesMissing {}, NoEstimate {}, Unresolved {}, CheckDisagrees {},
        CheckFailed {}, Unchecked {}, InexactSum {}, InexactSolve {}, ReferenceFailed {}, Compressed {},
        Crossing {}, NearContact {}, UnderResolved {}, SpaceNotEstimated {}, NotConverging {},
        PrecisionNotMet {}, SplitUncertain {}, NotASolid {}, Stiff {}, FastGrowth {}, StrokeStretches {},
        StrokeChangesVolume {}, Unknown {});
}

mod the_case {
    use super::case::*;
    use super::*;

    implement!([Plain + PartialEq + Serialize + DeserializeOwned]:
        AlongAxis, AtPlace, Ellipsoid, End, Filament, FirstShape, OfBody, OfBodyAlong, Place, SampledMesh, Shapes,
        Swimming, Tube);
    implement!([Default]: End, Fluid, Place, Swimming);
    implement!([Copy]: FirstShape);
    implement!([Eq]: AlongAxis, End, FirstShape, OfBody, OfBodyAlong);

    signatures! {
        Fluid::AUTOMATIC_EPSILON => f64;
        Fluid::for_lines_of_radius => fn(f64) -> Fluid;
        Body::with_place => fn(Body, Place) -> Body;
        Time::instant => fn() -> Time;
        Time::is_instant => fn(&Time) -> bool;
        AlongAxis::new => fn(Axis) -> AlongAxis;
        AtPlace::new => fn(Vec<f64>, Axis) -> AtPlace;
        OfBody::new => fn(&'static str) -> OfBody;
        OfBodyAlong::new => fn(&'static str, Axis) -> OfBodyAlong;
        Ellipsoid::new => fn(Vec<f64>, Vec<f64>, usize) -> Ellipsoid;
        Tube::new => fn(Vec<String>, [f64; 2], f64, usize) -> Tube;
        SampledMesh::new => fn(&'static str, usize) -> SampledMesh;
        FirstShape::new => fn(usize) -> FirstShape;
        Filament::new => fn(f64, f64) -> Filament;
        Shapes::new => fn(Rows) -> Shapes;
        Swimming::in_frame_of => fn(&'static str, Movement) -> Swimming;
    }

    fields!(Fluid { outer_length: Option<f64> });
    fields!(Body { place: Option<Place> });
    fields!(Estimate { precision: Option<f64> });
    fields!(Table { variable: Option<String> });
    fields!(AlongAxis { axis: Axis });
    fields!(AtPlace { at: Vec<f64>, axis: Axis });
    fields!(OfBody { body: String });
    fields!(OfBodyAlong { body: String, axis: Axis });
    fields!(Ellipsoid { center: Vec<f64>, semi_axes: Vec<f64>, count: usize });
    fields!(Tube { centerline: Vec<String>, from: f64, to: f64, closed: bool, radius: f64, count: usize });
    fields!(SampledMesh { path: PathBuf, count: usize });
    fields!(FirstShape { count: usize, dimension: Option<usize> });
    fields!(Place { scale: f64, turn: Vec<f64>, shift: Vec<f64> });
    fields!(Filament { stretch: f64, bending: f64, curvature: Curvature, load: Vec<f64>, start: End, end: End });
    fields!(Shapes { table: Rows, period: Option<f64> });
    fields!(Swimming { frame: Option<String>, path: Movement, slip: Vec<String> });

    variants!(Points:
        Ellipsoid { 0: Ellipsoid }, Tube { 0: Tube }, Mesh { 0: SampledMesh }, FirstShape { 0: FirstShape });
    variants!(Motion: Swimming { 0: Swimming });
    variants!(Movement: Angle { 0: String }, Curvature { 0: String }, Shapes { 0: Shapes });
    variants!(Force: Filament { 0: Filament });
    variants!(End: Free {}, Hinged {}, Clamped {}, HingedTo { 0: String }, ClampedTo { 0: String });
    variants!(Method: Implicit {});
    variants!(Goal:
        Force { 0: OfBodyAlong }, Torque { 0: OfBodyAlong }, Velocity { 0: OfBodyAlong }, Spin { 0: OfBodyAlong },
        FluidVelocity { 0: AtPlace }, Power {}, Volume { 0: OfBody }, Flux { 0: AlongAxis });
}
