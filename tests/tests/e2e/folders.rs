//! The output folder loses nothing and mixes nothing.

use crate::scratch::{BINARY, Ended, Scratch};

#[test]
fn a_new_result_replaces_all_of_the_old_and_nothing_else() {
    let scratch = Scratch::new();
    scratch.call(&["run", "shear-circle", "--out", "out"]).with(0, &[]);
    let ours = ["out/corrected.csv", "out/report.html", "out/frames/points-0020.vtp"];
    assert!(ours.iter().all(|name| scratch.path(name).exists()));
    for name in ["out/notes.txt", "out/frames/mine.vtp", "out/history.csv"] {
        scratch.write(name, "mine");
    }
    scratch.run("fiber-network", &["estimate=None"]).ended.with(0, &["history.csv.kept-1"]);
    assert!(ours.iter().all(|name| !scratch.path(name).exists()));
    assert_eq!(
        ["out/notes.txt", "out/frames/mine.vtp", "out/history.csv.kept-1"].map(|name| scratch.read(name)),
        ["mine"; 3]
    );
}

#[test]
fn someone_elses_file_is_not_overwritten() {
    let scratch = Scratch::new();
    scratch.write("out/final.csv", "mine");
    scratch.try_run("shear-circle", &[]).with(2, &["final.csv", "did not write"]);
    assert_eq!(scratch.read("out/final.csv"), "mine");
}

#[test]
fn a_run_and_an_import_share_a_folder() {
    let scratch = Scratch::new();
    scratch.write("a.vertex", "2\n0 0\n1 0\n");
    scratch.call(&["import", "a.vertex", "--out", "out"]).with(0, &[]);
    let [first, second] = [(); 2].map(|()| scratch.run("out/case.ron", &[]).points);
    scratch.call(&["import", "a.vertex", "--out", "out"]).with(0, &[]);
    assert!(first == second && scratch.path("out/final.csv").exists());
}

#[test]
fn a_failed_run_leaves_an_earlier_result_alone() {
    let scratch = Scratch::new();
    let earlier = scratch.run("fiber-network", &[]);
    scratch.try_run("fiber-network", &["time.steps=10"]).with(1, &["out/failed"]);
    assert!(
        scratch.json("out/report.json") == earlier.report
            && scratch.json("out/failed/report.json")["status"] == "failed"
    );
    scratch.run("fiber-network", &[]);
    assert!(!scratch.path("out/failed").exists());
}

/// A limit on the size of files stands in for a full disk.
#[cfg(unix)]
#[test]
fn a_full_disk_is_a_clear_error_that_spares_the_earlier_result() {
    let scratch = Scratch::new();
    let earlier = scratch.run("shear-circle", &[]);
    let mut limited = std::process::Command::new("sh");
    limited.current_dir(scratch.path("")).args([
        "-c",
        "ulimit -f 30; exec \"$0\" run fiber-network --out out",
        BINARY,
    ]);
    Ended::of(&mut limited).with(1, &[": cannot write", "disk or quota is full"]);
    assert!(
        scratch.json("out/report.json") == earlier.report
            && scratch.read("out/final.csv").starts_with("x,y\n")
    );
    assert!(!scratch.path("out/.stokeslet/run.new").exists());
}

#[test]
fn a_list_of_files_that_cannot_be_read_costs_no_result() {
    for list in ["run.manifest", "run.new-manifest"] {
        for damage in [&b"\xff\xfe not text"[..], b"half a li"] {
            let scratch = Scratch::new();
            let earlier = scratch.run("shear-circle", &[]);
            scratch.write("out/.stokeslet/run.new/final.csv", "newer");
            scratch.write(&format!("out/.stokeslet/{list}"), damage);
            scratch.try_run("fiber-network", &[]).with(2, &[list, "cannot be read", "nothing was changed"]);
            assert_eq!(scratch.json("out/report.json"), earlier.report);
            assert!(list == "run.manifest" || scratch.read("out/.stokeslet/run.new/final.csv") == "newer");
        }
    }
}
