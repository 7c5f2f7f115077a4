//! The commands and the files of a run.

use ndarray::Array3;

use crate::scratch::{Scratch, case, coordinates};

#[test]
fn every_listed_scenario_runs_alike_from_what_show_prints() {
    let scratch = Scratch::new();
    let list = scratch.call(&["list"]).with(0, &[]).out;
    let names: Vec<_> = list
        .lines()
        .filter(|line| !line.starts_with(' '))
        .filter_map(|line| line.split(' ').next())
        .collect();
    assert!(names.contains(&"shear-circle") && list.contains("r_connect=0.3"));
    for name in names {
        scratch.write("case.ron", scratch.call(&["show", name]).with(0, &[]).out);
        let [named, shown] = [name, "case.ron"].map(|target| scratch.run(target, &["estimate=None"]));
        assert_eq!(named.points, shown.points, "{name}");
    }
}

#[test]
fn a_run_ends_with_its_table_and_writes_its_files() {
    let scratch = Scratch::new();
    let ended = scratch.call(&["run", "shear-circle", "--set", "output.frames=6"]).with(0, &[]);
    assert!(
        ["Result", "Error", "space", "time", "reliable", "Files"].iter().all(|word| ended.out.contains(word)),
        "{ended:?}"
    );
    let file = |name: &str| format!("out/shear-circle/{name}");
    let trajectory: Array3<f64> = ndarray_npy::read_npy(scratch.path(&file("trajectory.npy"))).unwrap();
    assert_eq!(trajectory.shape(), [6, 64, 2]);
    let last_frame: Vec<_> = trajectory.outer_iter().next_back().unwrap().iter().copied().collect();
    assert_eq!(last_frame, coordinates(&scratch.path(&file("final.csv"))));
    assert_eq!(scratch.read(&file("points.pvd")).matches(".vtp").count(), 6);
    assert_eq!(scratch.read(&file("history.csv")).lines().count(), 21);
    assert!(scratch.read(&file("report.html")).contains("rest_length: 3.0"));
}

#[test]
fn the_saved_case_repeats_the_run_from_anywhere() {
    let scratch = Scratch::new();
    scratch.write(
        "it's here/case.ron",
        case(
            "epsilon: 0.1, flow: Shear(1)",
            "points: File(\"it's.csv\"), forces: [Springs(links: Chain, law: Hooke(1))]",
            "",
        ),
    );
    scratch.write("it's here/it's.csv", "0,0.5\n1,1\n");
    let first = scratch.run("it's here/case.ron", &["time.method=Heun"]);
    assert_eq!(
        Scratch::new().run(scratch.path("out/case-as-run.ron").to_str().unwrap(), &[]).points,
        first.points
    );
}

#[test]
fn settings_reach_parameters_and_fields_by_number_name_or_kind() {
    let scratch = Scratch::new();
    let paths = [
        "stiffness",
        "bodies.0.forces.0.stiffness",
        "bodies[0].forces[0].stiffness",
        "bodies.cell.forces.Membrane.stiffness",
    ];
    let shown = paths
        .map(|path| scratch.call(&["show", "shear-circle", "--set", &format!("{path}=7")]).with(0, &[]).out);
    assert!(shown.iter().all(|text| *text == shown[0] && text.contains("stiffness: 7.0")));
}

#[test]
fn a_users_table_gives_the_same_bits_as_the_built_in_one() {
    let scratch = Scratch::new();
    let with = |method: &str| scratch.run("shear-circle", &[&format!("time.method={method}")]);
    let own = with("Table(a: [[0, 0], [1, 0]], b: [0.5, 0.5], order: 2)");
    let heun = with("Heun");
    assert_eq!((own.error(), own.points), (heun.error(), heun.points));
}

#[test]
fn any_number_of_threads_gives_the_same_files() {
    let scratch = Scratch::new();
    let files = ["1", "2", "5"].map(|threads| {
        let settings = ["points=700", "r_connect=0.12", "time.end=0.1", "time.steps=4"];
        scratch
            .call_with(&["run", "fiber-network", "--out", "out", "--threads", threads], &settings)
            .with(0, &[]);
        ["final.csv", "corrected.csv", "history.csv", "report.json"]
            .map(|name| scratch.read(&format!("out/{name}")))
    });
    assert!(files[0] == files[1] && files[0] == files[2]);
}

#[test]
fn probes_give_the_stokeslets_velocity_and_pressure() {
    let body = "points: List([[0, 0, 0]]), forces: [Gravity([8, 0, 0])]";
    let scratch = Scratch::with_case(&case(
        "epsilon: 1e-5, viscosity: 2, flow: Shear(1)",
        body,
        "output: (probes: List([[2, 0, 0], [0, 0, 2]]))",
    ));
    scratch.run("case.ron", &["time.end=1e-12"]);
    let rows = coordinates(&scratch.path("out/probes.csv"));
    let pi = std::f64::consts::PI;
    // Each row holds the time, the probe's number, its place, the velocity and the pressure.
    let expected = [
        [0.0, 0.0, 2.0, 0.0, 0.0, 0.5 / pi, 0.0, 0.0, 0.5 / pi],
        [0.0, 1.0, 0.0, 0.0, 2.0, 2.0 + 0.25 / pi, 0.0, 0.0, 0.0],
    ];
    assert!(crate::scratch::distance(&rows[..18], expected.as_flattened()) < 1e-9, "{rows:?}");
}

#[test]
fn users_names_stay_text() {
    let scratch = Scratch::new();
    let settings =
        ["bodies.0.name==1+\"</script><b>&", "output.grid=(min: [-2, -2], max: [2, 2], count: [30, 30])"];
    scratch.call_with(&["run", "shear-circle", "--out", "out"], &settings).with(0, &[]);
    let page = scratch.read("out/report.html");
    assert!(page.contains("=1+&quot;&lt;/script&gt;&lt;b&gt;&amp;") && !page.contains("<b>"));
    assert!(scratch.read("out/point-errors.csv").contains("\n\"'=1+\"\"</script><b>&\",0,"));
    assert!(scratch.read("out/streamlines.svg").matches('M').count() > 20);
}

#[test]
fn the_page_of_a_large_run_stays_small() {
    let scratch = Scratch::new();
    let settings = [
        "points=9000",
        "r_connect=0.07",
        "estimate=None",
        "time.end=0.01",
        "time.method=Euler",
        "time.steps=45",
        "fluid.summation=Fast(1e-2)",
    ];
    scratch.call_with(&["run", "fiber-network", "--out", "out"], &settings).with(0, &[]);
    assert!(scratch.read("out/report.html").len() < 2_500_000);
}

#[test]
#[ignore = "slow, so `.ci/run` runs it apart"]
fn figures_come_as_svg_png_and_csv_with_an_index() {
    let scratch = Scratch::new();
    scratch.call(&["figures", "squirrel"]).with(2, &["no figure `squirrel`", "squirmer"]);
    scratch.call(&["figures"]).with(0, &[]);
    let index = scratch.read("figures/index.html");
    let names: Vec<_> = index.split("<h2>").skip(1).filter_map(|rest| rest.split('<').next()).collect();
    assert!(names.len() >= 15);
    for name in names {
        let [svg, png, csv] =
            ["svg", "png", "csv"].map(|kind| scratch.read(&format!("figures/{name}.{kind}")));
        // The pictures come last, and their base 64 may spell anything.
        let markup = svg.split("<image").next().unwrap();
        assert!(
            !markup.contains("NaN") && png.len() > 20_000 && csv.lines().count() > 10 && !csv.contains("NaN"),
            "{name}"
        );
    }
    let orders = scratch.read("figures/07-orders.csv");
    assert!(
        ["a,Heun: order 2.0", "a,Rk4: order 4.0", "a,Rk6: order 6.0", "b,Rk4: order 3.0"]
            .iter()
            .all(|order| orders.contains(order)),
        "{orders}"
    );
}

#[test]
fn a_bare_number_of_steps_is_that_many_fixed_ones() {
    let read = |steps: &str| {
        let body = "points: List([[0, 0, 0]])";
        stokeslet::case::Case::from_ron(&crate::scratch::case(
            "",
            body,
            &format!("time: (end: 1, steps: {steps})"),
        ))
    };
    assert_eq!(read("10").unwrap().to_ron(), read("Fixed(10)").unwrap().to_ron());
}
