//! Readers ask for their memory before they take it.

use ndarray::Array2;
use ndarray_npy::write_npy;
use stokeslet_studies::random_mesh::{oval, turned};

use crate::scratch::{Scratch, instant};

#[test]
fn a_file_that_would_outgrow_the_budget_is_refused_before_it_is_parsed() {
    let scratch = Scratch::new();
    // Each is faulty at its end, which would be the error if it were parsed.
    scratch.write("a.csv", "1,2\n".repeat(200_000) + "1,x\n");
    write_npy(scratch.path("a.npy"), &Array2::from_elem((600_000, 2), f32::NAN)).unwrap();
    scratch.write("a.obj", turned(&oval(1.0, 150), 300, [1.0; 2]) + "f 0 0 0\n");
    for (points, otherwise) in [
        (r#"File("a.csv")"#, "`x`"),
        (r#"File("a.npy")"#, "NaN"),
        (r#"File("a.obj")"#, "a.obj:"),
        (r#"Mesh(path: "missing.obj", count: 20000)"#, "cannot read"),
    ] {
        scratch.write("case.ron", instant("epsilon: 0.1", &format!("points: {points}"), ""));
        scratch.call(&["check", "case.ron", "--memory", "30MB"]).with(2, &["30 MB is to be had", "--memory"]);
        scratch.call(&["check", "case.ron"]).with(2, &[otherwise]);
    }
}
