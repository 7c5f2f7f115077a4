//! Seeded properties of the readers. `PROPTEST_CASES=1000000` turns them into a fuzzing run.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use stokeslet_input::database::Database;
use stokeslet_input::mesh::Format;
use stokeslet_input::outline::{Outline, with_plain_spaces_outside_paths};
use stokeslet_input::table::{self, Choices, Wanted};
use stokeslet_input::{ib, text};

/// One of the ways in which a table of points gets saved.
#[derive(Clone, Debug)]
struct Dialect {
    delimiter: &'static str,
    line_end: &'static str,
    preamble: &'static str,
    /// The columns' order, if there is a header.
    header: Option<Vec<usize>>,
    decimal_comma: bool,
    quoted: bool,
    fortran: bool,
    encoding: usize,
}

fn dialects() -> impl Strategy<Value = Dialect> {
    let choose = |choices: &'static [&'static str]| prop::sample::select(choices);
    let text = (
        choose(&[",", ";", "\t", " ", "   ", ", "]),
        choose(&["\n", "\r\n", "\r", "\n\n"]),
        choose(&["", "Zellen in µm\n", "# run 3\n\n", "% MATLAB\n"]),
    );
    let header = prop::option::of(Just(vec![0, 1, 2, 3]).prop_shuffle());
    (text, header, any::<[bool; 3]>(), 0..5usize).prop_map(
        |((delimiter, line_end, preamble), header, [comma, quoted, fortran], encoding)| {
            let decimal_comma = comma && (!delimiter.contains(',') || (quoted && delimiter == ","));
            Dialect { delimiter, line_end, preamble, header, decimal_comma, quoted, fortran, encoding }
        },
    )
}

impl Dialect {
    fn save(&self, points: &[[f64; 3]]) -> Vec<u8> {
        let number = |value: f64| {
            let text =
                if self.fortran { format!("{value:.17e}").replace('e', "D") } else { format!("{value:.20}") };
            let text = if self.decimal_comma { text.replace('.', ",") } else { text };
            if self.encoding == 1 { text.replace('-', "−") } else { text }
        };
        let line = |cells: [String; 4]| {
            let cells = self.header.as_deref().unwrap_or(&[0, 1, 2]).iter().map(|&column| &cells[column]);
            cells
                .map(|cell| if self.quoted { format!("\"{cell}\"") } else { cell.clone() })
                .collect::<Vec<_>>()
                .join(self.delimiter)
                + "\n"
        };
        let header = self.header.as_ref().map(|_| line(["X", "y", "Z", "Id"].map(String::from)));
        let rows = points
            .iter()
            .zip(1..)
            .map(|(&[x, y, z], id): (_, u32)| line([number(x), number(y), number(z), id.to_string()]));
        let text = (self.preamble.to_owned() + &header.into_iter().chain(rows).collect::<String>())
            .replace('\n', self.line_end);
        let wide = || format!("\u{feff}{text}").encode_utf16().collect::<Vec<_>>();
        match self.encoding {
            0 => text.clone().into_bytes(),
            1 => format!("\u{feff}{text}").into_bytes(),
            2 => wide().into_iter().flat_map(u16::to_le_bytes).collect(),
            3 => wide().into_iter().flat_map(u16::to_be_bytes).collect(),
            _ => text.chars().map(|c| c as u8).collect(),
        }
    }
}

fn points() -> impl Strategy<Value = Vec<[f64; 3]>> {
    prop::collection::vec(
        prop::array::uniform3((-1_000_000..1_000_000).prop_map(|n| f64::from(n) / 1024.0 + 1e-4)),
        2..8,
    )
}

/// Scraps of every format, in any order.
fn scraps() -> impl Strategy<Value = Vec<u8>> {
    let pieces = "1|0|2|-3.5|1,234|1e999|nan|x|y|z|i|j|,|;|\t| |\n|\n|\r|\"|'|#|%|//|/*|*/|(|)|[|]|{|}|:|=|r#\"|\\|é|−|sep=|v |f |-1|vertex |endfacet|endsolid|#![|l |OFF|3 1 0\n|0 1 2\n|x = |^|File|\u{a0}";
    let piece = prop::sample::select(pieces.split('|').collect::<Vec<_>>())
        .prop_map(|piece| piece.as_bytes().to_vec());
    prop::collection::vec(prop_oneof![30 => piece, 1 => any::<[u8; 1]>().prop_map(Vec::from)], 0..40)
        .prop_map(|pieces| pieces.concat())
}

fn array() -> Vec<u8> {
    let mut bytes = Vec::new();
    ndarray_npy::WriteNpyExt::write_npy(&ndarray::array![[0.5, 1.5], [2.5, 3.5]], &mut bytes).unwrap();
    bytes
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: ProptestConfig::default().cases.max(3000), rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn every_dialect_gives_the_same_numbers(points in points(), dialect in dialects()) {
        let table = table::parse(&dialect.save(&points), Wanted::POINTS, &Choices::default());
        prop_assert_eq!(table.map(|table| table.values), Ok(points.concat()));
    }

    #[test]
    fn a_faulty_cell_is_never_skipped(mut points in points(), dialect in dialects(), row: prop::sample::Index, column in 0..3usize) {
        row.get_mut(&mut points)[column] = f64::NAN;
        let error = table::parse(&dialect.save(&points), Wanted::POINTS, &Choices::default()).unwrap_err();
        prop_assert!(error.to_string().contains("`NaN` is not a finite number"), "{error}");
    }

    #[test]
    fn whatever_is_read_is_finite_and_whole(bytes in scraps()) {
        for wanted in [Wanted::POINTS, Wanted::LINKS, Wanted { names: &[&["x"]], required: 1, may_be_indexed: true }] {
            if let Ok(table) = table::parse(&bytes, wanted, &Choices::default()) {
                prop_assert!(table.values.len() == table.width * table.lines.len() && table.values.iter().all(|value| value.is_finite()));
            }
        }
        for format in [Format::Obj, Format::Stl, Format::Off, Format::Ply] {
            if let Ok(read) = format.parse(&bytes) {
                prop_assert!(read.mesh.edges().iter().flatten().all(|&end| end < read.mesh.vertex_areas().len()));
            }
        }
        if let Ok(read) = ib::rows(&bytes, 1..=3, ib::Count::Ignored) {
            prop_assert!(read.rows.iter().all(|row| row.values.iter().all(|value| value.is_finite())));
        }
        if let Ok(value) = ib::Settings::parse(&bytes).and_then(|settings| settings.positive("x")) {
            prop_assert!(value > 0.0);
        }
        if let Ok(Some(numbers)) = Database::parse(&bytes).and_then(|database| database.numbers(&["x"])) {
            prop_assert!(!numbers.values.is_empty() && numbers.values.iter().all(|value| value.is_finite()));
        }
        if let Ok(text::Text { text, .. }) = text::decode(&bytes) && let Ok(outline) = Outline::new(&text) {
            // Putting a value in its own place changes nothing.
            if let Some(first) = outline.item("0") && let Ok(same) = outline.replace("0", first.source()) {
                prop_assert_eq!(same, text.clone());
            }
            prop_assert_eq!(with_plain_spaces_outside_paths(&text), text);
        }
    }

    #[test]
    fn a_value_is_found_and_replaced_among_comments(values in prop::collection::vec(0..1000u32, 1..6), chosen: prop::sample::Index) {
        let text = |values: &[u32]| {
            let items: String = values.iter().map(|value| format!("\n/* 1, /* ] */ 2, */ {value}, // 3,")).collect();
            format!("(name: \"x: [4]\", x: [{items}\n])")
        };
        let at = chosen.index(values.len());
        let before = text(&values);
        let outline = Outline::new(&before).unwrap();
        let path = format!("x.{at}");
        prop_assert_eq!(outline.nearest(&path).source(), values[at].to_string());
        prop_assert_eq!(outline.nearest(&path).line(), at + 2);
        let mut changed = values.clone();
        changed[at] = 5000;
        prop_assert_eq!(outline.replace(&path, "5000").unwrap(), text(&changed));
    }

    #[test]
    fn a_damaged_ply_is_refused_or_whole(at in 0..260usize, byte: u8, keep in 0..400usize) {
        let mut bytes = b"ply\nformat binary_little_endian 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\nelement face 1\nproperty list uchar int vertex_indices\nend_header\n".to_vec();
        bytes.extend([0f32, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0].iter().flat_map(|x| x.to_le_bytes()));
        bytes.extend([3, 0, 0, 0, 0, 1, 0, 0, 0, 2, 0, 0, 0]);
        prop_assert_eq!(Format::Ply.parse(&bytes).unwrap().mesh.edges().len(), 3);
        let place = at % bytes.len();
        bytes[place] = byte;
        bytes.truncate(keep);
        if let Ok(read) = Format::Ply.parse(&bytes) {
            prop_assert!(read.mesh.edges().iter().flatten().all(|&end| read.mesh.vertices[end].length().is_finite()));
        }
    }

    #[test]
    fn a_damaged_array_is_refused_or_finite(at in 0..160usize, byte: u8, keep in 0..200usize) {
        let mut bytes = array();
        bytes[at] = byte;
        bytes.truncate(keep);
        prop_assert!(table::parse(&bytes, Wanted::POINTS, &Choices::default()).iter().all(|table| table.values.iter().all(|value| value.is_finite())));
    }
}

#[test]
fn the_lines_of_an_off_file_may_break_anywhere_but_before_a_face() {
    let read = |text: &str| Format::Off.parse(text.as_bytes()).map(|read| read.mesh).ok();
    let plain = read("OFF\n4 2 0\n0 0 0\n1 0 0\n0 1 0\n0 0 1\n3 0 2 1\n3 0 1 3\n").unwrap();
    for free in [
        "OFF 4\n2 0 0 0 0  1 0 0\n0 1 0 0 0\n1\n3 0\n2\n1 255 0 0\n3 0 1 3\n",
        "NOFF\n4 2 0\n0 0 0\n9 9 9\n1 0 0\n9 9 9\n0 1 0 9 9 9 0 0 1 9 9 9\n3 0 2 1\n3\n0 1 3\n",
    ] {
        assert_eq!(read(free).as_ref(), Some(&plain), "{free}");
    }
    // A coordinate is missing, and then a corner.
    assert_eq!(read("OFF\n4 2 0\n0 0 0\n1 0\n0 1 0\n0 0 1\n3 3 2 1 0\n3 0 1 3\n"), None);
    assert_eq!(read("OFF\n4 2 0\n0 0 0\n1 0 0\n0 1 0\n0 0 1\n3 0 2\n3 0 1 3\n"), None);
}
