//! One tetrahedron in every format.

use crate::scratch::{Scratch, case};

const CORNERS: [[f32; 3]; 4] = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
const FACES: [[i32; 3]; 4] = [[0, 1, 2], [0, 3, 1], [0, 2, 3], [1, 3, 2]];
const OBJ: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 2 3\nf 1 4 2\nf 1 3 4\nf 2 4 3\n";
const OFF: &str =
    "OFF\n# a tetrahedron\n4 4 6\n0 0 0\n1 0 0\n0 1 0\n0 0 1\n3 0 1 2\n3 0 3 1 255 0 0\n3 0 2 3\n3 1 3 2\n";

fn ply_header(format: &str) -> String {
    format!(
        "ply\nformat {format} 1.0\ncomment made for a test\nelement vertex 4\nproperty uchar red\nproperty float x\n\
         property float y\nproperty float z\nelement face 4\nproperty list uchar int vertex_indices\nend_header\n"
    )
}

fn text_ply() -> String {
    let vertices = CORNERS.map(|[x, y, z]| format!("9 {x} {y} {z}\n")).concat();
    ply_header("ascii") + &vertices + &FACES.map(|[a, b, c]| format!("3 {a} {b} {c}\n")).concat()
}

fn binary_ply(format: &str, order: fn([u8; 4]) -> [u8; 4]) -> Vec<u8> {
    let mut bytes = ply_header(format).into_bytes();
    for corner in CORNERS {
        bytes.push(9);
        bytes.extend(corner.iter().flat_map(|x| order(x.to_le_bytes())));
    }
    for face in FACES {
        bytes.push(3);
        bytes.extend(face.iter().flat_map(|index| order(index.to_le_bytes())));
    }
    bytes
}

fn binary_off() -> Vec<u8> {
    let mut bytes = b"OFF BINARY\n".to_vec();
    bytes.extend([4, 4, 6].into_iter().flat_map(i32::to_be_bytes));
    bytes.extend(CORNERS.into_iter().flatten().flat_map(f32::to_be_bytes));
    bytes.extend(FACES.into_iter().flat_map(|[a, b, c]| [3, a, b, c, 0]).flat_map(i32::to_be_bytes));
    bytes
}

fn binary_stl() -> Vec<u8> {
    let mut bytes = format!("{:80}", "solid").into_bytes();
    bytes.extend(4u32.to_le_bytes());
    for face in FACES {
        bytes.extend([0; 12]);
        bytes.extend(face.into_iter().flat_map(|corner| CORNERS[corner as usize]).flat_map(f32::to_le_bytes));
        bytes.extend([0; 2]);
    }
    bytes
}

fn scene(name: &str, bytes: &[u8]) -> Scratch {
    let forces = "forces: [Gravity([0, 0, 1]), Springs(links: Edges, law: Hooke(1), rest: Length(0.5))]";
    let scratch = Scratch::with_case(&case(
        "epsilon: 0.3",
        &format!("points: File(\"{name}\"), weights: Area, {forces}"),
        "estimate: None",
    ));
    scratch.write(name, bytes);
    scratch
}

#[test]
fn every_format_gives_the_same_run_and_is_refused_when_cut_short() {
    let expected = scene("m.obj", OBJ.as_bytes()).run("case.ron", &[]).points;
    let files = [
        ("m.off", OFF.into()),
        ("m.off", OFF.replace("OFF\n# a tetrahedron\n", "OFF").into()),
        ("m.off", OFF.replace('\n', " \n").into()),
        ("m.txt", OFF.into()),
        ("m.off", binary_off()),
        ("m.ply", text_ply().replace('\n', "\r\n").into()),
        ("m.ply", binary_ply("binary_little_endian", |bytes| bytes)),
        ("m.PLY", binary_ply("binary_big_endian", |[a, b, c, d]| [d, c, b, a])),
        ("m.stl", [binary_stl(), b"\n\0end".into()].concat()),
        ("m.obj", OBJ.replace("f 1 4 2", "f 1 \\\n4\\\n 2").into()),
        ("m.obj", OBJ.replace("f 2 4 3", "v 0 0 1\nf 2 5 3").into()),
    ];
    for (name, bytes) in files {
        println!("{}", String::from_utf8_lossy(&bytes));
        assert_eq!(scene(name, &bytes).run("case.ron", &[]).points, expected);
        scene(name, &bytes[..bytes.len() - 6]).try_run("case.ron", &[]).with(2, &[name]);
    }
}

#[test]
fn counts_that_would_drop_faces_are_refused() {
    scene("m.off", OFF.replace("4 4 6", "4 3 6").as_bytes())
        .try_run("case.ron", &[])
        .with(2, &["m.off:11", "goes on"]);
    let mut stl = binary_stl();
    stl[80] = 3;
    scene("m.stl", &stl).try_run("case.ron", &[]).with(2, &["damaged"]);
}

#[test]
fn a_mesh_is_never_read_as_a_table() {
    let scratch = scene("m.off", OFF.as_bytes());
    assert_eq!(
        scratch.run("case.ron", &["bodies.0.points=Table(path: \"m.off\", columns: [0, 1, 2])"]).points.len(),
        12
    );
    scratch.try_run("case.ron", &["bodies.0.weights=File(\"m.off\")"]).with(2, &["this is a mesh"]);
}

#[test]
fn the_lines_of_an_obj_file_are_links() {
    let scratch = Scratch::with_case(&case(
        "epsilon: 0.3",
        "points: File(\"m.obj\"), forces: [Springs(links: Edges, law: Hooke(1))]",
        "",
    ));
    scratch.write("m.obj", "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 1 1 1\nl 1 2 3\nl -1 1/1\n");
    assert!(scratch.call(&["check", "case.ron"]).with(0, &[]).out.contains("4 points in 3D, 3 links"));
}

#[test]
fn a_second_mesh_gives_the_rest_lengths() {
    let scratch = scene("m.off", OFF.as_bytes());
    let with = |rest: &str| format!("bodies.0.forces.1.rest={rest}");
    scratch.write("rest.obj", OBJ.replacen(" 1", " 2", 3));
    assert_eq!(
        scratch.run("case.ron", &[&with("File(\"rest.obj\")")]).points,
        scratch.run("case.ron", &[&with("Formula(\"2*l0\")")]).points
    );
    scratch.write("rest.obj", format!("v 5 5 5\n{OBJ}"));
    scratch.try_run("case.ron", &[&with("File(\"rest.obj\")")]).with(2, &["the mesh has 5 points"]);
}
