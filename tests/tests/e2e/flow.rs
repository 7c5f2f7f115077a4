//! The flow of a finished run, from its folder alone.

use stokeslet::FinishedRun;

use crate::scratch::{Scratch, case};

fn finished() -> Scratch {
    let fluid = "epsilon: 0.1, flow: Formula([\"y*(1 + t)\", \"0\"]), boundary: Wall(normal: Y, at: 0)";
    let body =
        "points: File(\"points.csv\"), forces: [Springs(links: Chain, law: Hooke(1), rest: Length(0.2))]";
    let scratch = Scratch::with_case(&case(fluid, body, "output: (probes: List([[0.5, 1], [-1, 2]]))"));
    scratch.write("points.csv", "x,y\n0,1\n0.5,1.2\n1,0.8\n");
    scratch.run("case.ron", &["output.frames=3"]);
    std::fs::remove_file(scratch.path("points.csv")).unwrap();
    scratch
}

#[test]
fn it_is_that_of_the_runs_own_probes() {
    let scratch = finished();
    let probes = scratch.read("out/probes.csv");
    let places = ["flow", "out", "--at", "0.5,1", "--at", "-1,2"];
    assert_eq!(scratch.call(&[&places[..], &["--all-frames"]].concat()).with(0, &[]).out, probes);
    assert!(scratch.call(&["flow", "out", "--at", "0,-1"]).out.ends_with("-1.0,0.0,0.0,0.0\n"));
    scratch.write("places.csv", "y;x\n1;0,5\n");
    let rows: Vec<_> = probes.lines().collect();
    for (frame, row) in [(&[][..], 5), (&["--frame", "1"], 3)] {
        let printed =
            scratch.call(&[&["flow", "out", "--points", "places.csv"], frame].concat()).with(0, &[]).out;
        assert_eq!(printed, format!("{}\n{}\n", rows[0], rows[row]));
    }
}

#[test]
fn a_loaded_run_has_the_summary_that_it_printed() {
    let scratch = Scratch::new();
    for (scenario, goal) in
        [("shear-circle", "ErrorNorm"), ("shear-circle", "Random(samples: 2)"), ("squirmer", "Power")]
    {
        let printed = scratch.run(scenario, &[&format!("estimate.goal={goal}")]).ended.out;
        let loaded = FinishedRun::load(scratch.path("out")).unwrap().outcome.to_string();
        assert_eq!(loaded.replace(scratch.path("out").to_str().unwrap(), "out"), printed);
    }
}

#[test]
fn what_is_missing_or_damaged_is_named() {
    let scratch = finished();
    scratch.call(&["flow", ".", "--at", "0,1"]).with(2, &["no report.json"]);
    scratch.call(&["flow", "out", "--at", "0,1,2"]).with(2, &["3 coordinates", "2D"]);
    scratch.call(&["flow", "out", "--at", "0,1", "--frame", "3"]).with(2, &["no frame 3", "3 frames"]);
    scratch.call(&["flow", "out"]).with(2, &["--at"]);
    let frame = scratch.read("out/frames/points-0001.vtp");
    scratch.write("out/frames/points-0001.vtp", &frame[..frame.len() / 3]);
    scratch.call(&["flow", "out", "--at", "0,1"]).with(2, &["points-0001.vtp", "not as stokeslet wrote it"]);
}
