//! Users' files as they get saved.

use ndarray::array;

use crate::scratch::{Scratch, case};

const POINTS: &str = "x,y\n0.5,-1.25\n1.5,0.25\n2.75,1.5\n3.5,-0.5\n";

fn utf16(text: &str) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
}

/// Springs and tethers from the files `p`, `l`, `w` and `t`.
fn scene() -> Scratch {
    let forces = "forces: [Springs(links: File(\"l\"), law: Hooke(2), rest: Length(1)), Tether(to: File(\"t\"), stiffness: 1)]";
    let scratch = Scratch::with_case(&case(
        "epsilon: 0.3",
        &format!("points: File(\"p\"), weights: File(\"w\"), {forces}"),
        "estimate: None",
    ));
    for (name, text) in [("p", POINTS), ("t", POINTS), ("l", "0,1\n1,3\n3,2\n"), ("w", "0.5\n1.5\n1\n2\n")] {
        scratch.write(name, text);
    }
    scratch
}

fn same_as_clean(file: &str, variants: impl IntoIterator<Item = impl AsRef<[u8]>>) {
    let scratch = scene();
    let clean = scratch.run("case.ron", &[]).points;
    for variant in variants {
        println!("{:?}", String::from_utf8_lossy(variant.as_ref()));
        scratch.write(file, variant);
        assert_eq!(scratch.run("case.ron", &[]).points, clean);
    }
}

#[test]
fn points_and_anchors_in_any_dialect() {
    let texts = [
        POINTS.replace(',', "\t"),
        POINTS.replace(',', "   "),
        POINTS.replace(',', ";").replace('.', ","),
        POINTS.replace(',', " ").replace('.', ","),
        POINTS.replace('\n', "\r"),
        POINTS.replace('\n', ",,\r\n,,\r\n"),
        POINTS.replace('-', "−"),
        POINTS.replace("x,y\n", ""),
        POINTS.replace("x,y\n", "4\n"),
        POINTS.replace("x,y", "\u{feff}X [µm],Y [µm]"),
        POINTS.replace("x,y", "Cell 7, exported 2024\n\n# by hand\nx,y\nmm,mm"),
        POINTS.replace("x,y", "Var1,Var2"),
        format!("sep=;\n{}", POINTS.replace(',', ";")),
        "# y x\n-1.25 0.5\n0.25 1.5\n1.5 2.75 # bent\n-0.5 3.5".into(),
        "note,Y,id,X,speed\n\"a, b\",-1.25,1,0.5,9\n,0.25,2,1.5,9\nc,1.5,3,2.75,\nd,-0.5,4,3.5,9\n".into(),
        ",0,1\n0,0.5,-1.25\n1,1.5,0.25\n2,2.75,1.5\n3,3.5,-0.5\n".into(),
        "\"x\",\"y\"\n\"1\",\"0.5\",\"-1.25\"\n\"2\",1.5,0.25\n\"3\",2.75,1.5\n\"4\",3.5,-0.5\n".into(),
        "\"0,5\",\"-1,25\"\n\"1,5\",\"0,25\"\n\"2,75\",\"1,5\"\n\"3,5\",\"-0,5\"\n".into(),
        "  5.0D-01 -1.25D+00\n  1.5d0   2.5D-1\n 2.75D0 1.5D0\n 3.5D0 -5D-1\n".into(),
    ];
    let legacy = [&b"L\xe4nge in \xb5m\n"[..], POINTS.as_bytes()].concat();
    let mut npy = Vec::new();
    ndarray_npy::WriteNpyExt::write_npy(
        &array![[0.5f32, 1.5, 2.75, 3.5], [-1.25, 0.25, 1.5, -0.5]].t(),
        &mut npy,
    )
    .unwrap();
    let variants: Vec<_> = texts
        .into_iter()
        .map(String::into_bytes)
        .chain([utf16(POINTS), utf16(POINTS)[2..].to_vec(), legacy, npy])
        .collect();
    same_as_clean("p", &variants);
    same_as_clean("t", &variants);
}

#[test]
fn links_and_weights_in_any_dialect() {
    same_as_clean(
        "l",
        [
            "1 2\n2 4\n4 3\n",
            "0.0e+00 1.0e+00\n1.0e+00 3.0e+00\n3.0e+00 2.0e+00\n",
            "k;To;From\n1,5;1;0\n1;3;1\n1;2;3\n",
        ],
    );
    same_as_clean(
        "w",
        [
            "0.5,\n1.5,\n1,\n2,\n",
            "Weight\n0,5\n1,5\n1\n2\n",
            "1 0.5\n2 1.5\n3 1\n4 2\n",
            "x,w\n9,0.5\n9,1.5\n9,1\n9,2\n",
        ],
    );
}

#[test]
fn what_is_ambiguous_names_the_option_that_settles_it() {
    let cases = [
        ("l", "1,2\n2,3\n", "from 0 or from 1", "first_index: 1", "bodies.0.forces.0.links"),
        (
            "p",
            "1,0.5,-1\n2,1.5,0\n3,2.5,1\n4,3.5,0\n",
            "index or a coordinate",
            "columns: [1, 2]",
            "bodies.0.points",
        ),
        (
            "p",
            "1,500\t1\n2,500\t2\n3,500\t1\n4,500\t2\n",
            "decimals or thousands",
            "decimal: Comma",
            "bodies.0.points",
        ),
        ("l", "0,1,5\n1,2,5\n2,3,5\n", "3 columns", "columns: [0, 1]", "bodies.0.forces.0.links"),
    ];
    for (file, text, cause, option, field) in cases {
        let scratch = scene();
        scratch.write(file, text);
        scratch.try_run("case.ron", &[]).with(2, &[&format!("{file}:1"), cause, option]);
        assert_eq!(
            scratch.run("case.ron", &[&format!("{field}=Table(path: \"{file}\", {option})")]).points.len(),
            8
        );
    }
}

#[test]
fn a_faulty_row_is_named_and_never_skipped() {
    let faults = [
        (POINTS.replace("1.5,0.25", "\n1.5,abc"), "p:4"),
        (POINTS.replace("x,y\n0.5,-1.25", "0.5,oops"), "p:1"),
        (POINTS.replace("0.5,-1.25", "#N/A,#N/A"), "p:2"),
        (POINTS.replace("0.5,-1.25", "NA,NA"), "p:2"),
        (POINTS.replace("x,y\n0.5,-1.25", "NA,NA"), "p:1"),
        (POINTS.replace("2.75,1.5", "2.75"), "p:4"),
        (POINTS.replace("2.75,1.5", "2,75,1,5"), "p:4"),
        (POINTS.replace("3.5", "inf"), "p:5"),
        (POINTS.replace("1.5,0.25", "\"1.5,0.25"), "p:3"),
        ("x,y\n".into(), "no rows"),
    ];
    let scratch = scene();
    for (text, place) in faults {
        scratch.write("p", text);
        scratch.try_run("case.ron", &[]).with(2, &[place, "help:"]);
    }
}

#[test]
fn a_closed_curve_may_repeat_its_first_point() {
    let body = "points: File(\"p\"), weights: ArcLength, forces: [Springs(links: Loop, law: Strain(1), rest: Length(1)), Tether(to: File(\"p\"), stiffness: 1)]";
    let scratch = Scratch::with_case(&case("epsilon: 0.3", body, ""));
    let [open, repeated] = ["", "0.5000000000000001,-1.25\n"].map(|last| {
        scratch.write("p", format!("{POINTS}{last}"));
        scratch.run("case.ron", &[]).points
    });
    assert_eq!(open, repeated);
}

#[test]
fn each_links_stiffness_and_rest_length_come_from_one_file() {
    let scratch = scene();
    scratch.write("l", "i,j\n0,1\n1,3\n");
    scratch
        .try_run("case.ron", &["bodies.0.forces.0.stiffness=File(\"l\")"])
        .with(2, &["no header says which are stiffness"]);
    scratch.write("l", "i,j,rest,stiffness\n0,1,0.5,3\n2,3,2,0.25\n");
    let with = |forces: &str| scratch.run("case.ron", &[&format!("bodies.0.forces=[{forces}]")]).points;
    let one =
        |ends, k, rest| format!("Springs(links: List([{ends}]), law: Hooke({k}), rest: Length({rest}))");
    let apart = with(&format!("{}, {}", one("[0, 1]", 6.0, 0.5), one("[2, 3]", 0.5, 2.0)));
    assert_eq!(
        with("Springs(links: File(\"l\"), law: Hooke(2), rest: File(\"l\"), stiffness: File(\"l\"))"),
        apart
    );
}

#[test]
fn case_files_take_any_encoding() {
    let text = scene().read("case.ron").replace('\n', "\r\n");
    same_as_clean(
        "case.ron",
        [format!("\u{feff}{text}").into_bytes(), utf16(&text), [b"// \xb5m\r\n", text.as_bytes()].concat()],
    );
}

#[test]
fn meshes_give_points_edges_and_areas() {
    let corners = [[0.0f32, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    let faces = [[0, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 3]].map(|face| face.map(|corner| corners[corner]));
    let obj = "# a tetrahedron\nv 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nvn 0 0 1\nf 1 2 3\nf 1//1 2//1 4//1\nf 1/1 3/1 4/1\nf -3 -2 -1\n";
    let facet = |face: &[[f32; 3]; 3]| {
        format!(
            "facet normal 0 0 0\nouter loop\n{}endloop\nendfacet\n",
            face.map(|[x, y, z]| format!("vertex {x} {y} {z}\n")).concat()
        )
    };
    let record = |face: &[[f32; 3]; 3]| {
        [vec![0; 12], face.as_flattened().iter().flat_map(|x| x.to_le_bytes()).collect(), vec![0; 2]].concat()
    };
    let binary = [
        format!("{:80}", "solid").into_bytes(),
        4u32.to_le_bytes().into(),
        faces.iter().flat_map(record).collect(),
    ]
    .concat();
    let text = format!("solid\n{}endsolid\n", faces.iter().map(facet).collect::<String>());
    for (name, bytes) in [("m.obj", obj.as_bytes()), ("m.stl", text.as_bytes()), ("m.STL", &binary)] {
        let body = format!(
            "points: File(\"{name}\"), weights: Area, forces: [Gravity([0, 0, 1]), Springs(links: Edges, law: Hooke(1))]"
        );
        let scratch = Scratch::with_case(&case("epsilon: 0.3", &body, ""));
        scratch.write(name, bytes);
        assert!(scratch.call(&["check", "case.ron"]).out.contains("4 points in 3D, 6 links"));
        let force = scratch.run("case.ron", &["time.end=1e-12"]).number("/bodies/0/force/2");
        assert!((force - 1.5 - 0.75f64.sqrt()).abs() < 1e-9, "{name}");
        scratch.write(name, &bytes[..bytes.len() - 7]);
        scratch.try_run("case.ron", &[]).with(2, &[name]);
    }
}

/// A case whose only body has the points in `text`.
fn points_from(text: impl AsRef<[u8]>) -> Scratch {
    let scratch = Scratch::with_case(&case("epsilon: 0.1", "points: File(\"p\")", "estimate: None"));
    scratch.write("p", text);
    scratch
}

#[test]
fn a_count_line_is_never_taken_for_a_point_in_silence() {
    let rows = "1 1 1\n1 -1 -1\n-1 1 -1\n-1 -1 1\n";
    assert_eq!(points_from(format!("4 0.5\n{rows}")).run("case.ron", &[]).points.len(), 12);
    let padded = points_from(format!("4 0.5 0\n{rows}"));
    padded.try_run("case.ron", &[]).with(2, &["p:1", "a count or data", "header: true"]);
    for (header, numbers) in [(true, 12), (false, 15)] {
        let setting = format!("bodies.0.points=Table(path: \"p\", header: {header})");
        assert_eq!(padded.run("case.ron", &[&setting]).points.len(), numbers);
    }
    let descending = points_from("3 0.5\n2 0.5\n1 0.5\n0 0.5\n").run("case.ron", &[]);
    assert!(descending.points.len() == 8 && descending.warns("is read as data"));
}

#[test]
fn a_header_is_understood_or_named() {
    let with = |header: &str| points_from(format!("{header}\n1,40,10.5,20.5\n2,33,12.5,21.5\n3,21,11,25\n"));
    for header in [" ,Area,XM,YM", "id,size,PosX,PosY", ",Area,cx,cy"] {
        assert_eq!(with(header).run("case.ron", &[]).points, [10.5, 20.5, 12.5, 21.5, 11.0, 25.0]);
    }
    with(" ,Area,Mean,Max").try_run("case.ron", &[]).with(2, &["`Area, Mean, Max` does not say", "columns:"]);
    assert!(with(" ,u,v,w").run("case.ron", &[]).warns("`u, v, w` is not understood"));
    assert!(
        points_from("lon,lat\n1.5,2\n3,4.5\n").run("case.ron", &[]).warns("`lon, lat` is not understood")
    );
}

#[test]
fn a_row_of_units_may_have_dashes() {
    same_as_clean(
        "p",
        ["-,-", "mm,-", "a.u.,a.u."].map(|units| POINTS.replace("x,y\n", &format!("x,y\n{units}\n"))),
    );
}

#[test]
fn arrays_of_half_precision() {
    let header = "{'descr': '<f2', 'fortran_order': True, 'shape': (2, 2), }     \n";
    let halves = [0x3c00u16, 0xc000, 0x3800, 0x0001].map(u16::to_le_bytes);
    let file = [
        b"\x93NUMPY\x01\x00",
        &(header.len() as u16).to_le_bytes()[..],
        header.as_bytes(),
        halves.as_flattened(),
    ]
    .concat();
    assert_eq!(points_from(file).run("case.ron", &[]).points, [1.0, 0.5, -2.0, 2f64.powi(-24)]);
}

#[test]
fn a_non_breaking_space_stays_in_a_path_and_nowhere_else() {
    let text =
        case("epsilon:\u{a0}0.1 /* it was \" /* not */ inf */", "points: File(\"cell\u{a0}1.csv\")", "");
    for name in ["cell\u{a0}1.csv", "cell 1.csv"] {
        let scratch = Scratch::with_case(&text);
        scratch.write(name, POINTS);
        assert_eq!(scratch.run("case.ron", &[]).points.len(), 8);
    }
}
