//! An output folder that a release wrote can still be read, and gives the flow that it gave then.

use ndarray::{Array1, Array3, Axis, array};
use ndarray_npy::read_npy;
use stokeslet::FinishedRun;

use crate::scratch::{Scratch, coordinates, distance, kept};

const FOLDER: &str = "frozen/output-folder";
/// What the release's `flow` printed at two places in every frame.
const FLOW: &str = "frozen/output-folder-flow.csv";
/// The flow is of size 1, and its sums may round otherwise.
const ROUNDING: f64 = 1e-13;

#[test]
fn the_command_prints_the_releases_flow() {
    let scratch = Scratch::new();
    let folder = kept(FOLDER);
    let call = ["flow", folder.to_str().unwrap(), "--at", "0.25,0.5", "--at", "2,1.5", "--all-frames"];
    let printed = scratch.call(&call).with(0, &[]).out;
    assert_eq!(printed.lines().next(), std::fs::read_to_string(kept(FLOW)).unwrap().lines().next());
    scratch.write("flow.csv", printed);
    assert!(distance(&coordinates(&scratch.path("flow.csv")), &coordinates(&kept(FLOW))) < ROUNDING);
}

#[test]
fn the_library_reads_its_frames_and_their_flow() {
    let folder = kept(FOLDER);
    let run = FinishedRun::load(&folder).unwrap();
    let outcome = &run.outcome;
    assert_eq!(outcome.links, [[0, 1], [1, 2]]);
    let corrected = outcome.corrected().unwrap();
    assert!(distance(corrected.as_slice().unwrap(), &coordinates(&folder.join("corrected.csv"))) < ROUNDING);

    let times: Array1<f64> = read_npy(folder.join("times.npy")).unwrap();
    let trajectory: Array3<f64> = read_npy(folder.join("trajectory.npy")).unwrap();
    let places = array![[0.25, 0.5], [2.0, 1.5]];
    let mut table = Vec::new();
    for (number, frame) in outcome.frames.iter().enumerate() {
        assert_eq!(frame.t, times[number]);
        assert_eq!(frame.positions, trajectory.index_axis(Axis(0), number));
        let field = run.flow(number, places.view()).unwrap();
        for place in 0..places.nrows() {
            table.extend([frame.t, place as f64]);
            table.extend(places.row(place));
            table.extend(field.velocity.row(place));
            table.push(field.pressure[place]);
        }
    }
    assert!(distance(&table, &coordinates(&kept(FLOW))) < ROUNDING);
}
