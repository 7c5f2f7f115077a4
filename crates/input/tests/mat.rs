//! MAT-files that SciPy does not write: big-endian ones, numbers in a smaller type, objects, and damaged
//! files.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use stokeslet_input::Allowance;
use stokeslet_input::table::{self, Choices, Wanted};

fn element(kind: u32, bytes: &[u8]) -> Vec<u8> {
    let mut element = [&kind.to_be_bytes(), &(bytes.len() as u32).to_be_bytes(), bytes].concat();
    element.resize(element.len().next_multiple_of(8), 0);
    element
}

fn words(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_be_bytes()).collect()
}

/// The doubles `X = [1 -4; 2 5; 300 6]`, which MATLAB stores as 16-bit integers; a table `T`; and the
/// nameless data behind that.
fn file(is_compressed: bool) -> Vec<u8> {
    let numbers: Vec<_> = [1i16, 2, 300, -4, 5, 6].into_iter().flat_map(i16::to_be_bytes).collect();
    let packed_name = vec![0, 1, 0, 1, b'X', 0, 0, 0];
    let variables = [
        [element(6, &words(&[6, 0])), element(5, &words(&[3, 2])), packed_name, element(3, &numbers)],
        [element(6, &words(&[17, 0])), element(1, b"T"), element(1, b"MCOS"), element(1, b"table")],
        [element(6, &words(&[9, 0])), element(5, &words(&[1, 1])), element(1, b""), element(2, &[0])],
    ];
    let mut file = format!("{:124}\x01\x00MI", "MATLAB 5.0 MAT-file").into_bytes();
    for parts in variables {
        let variable = element(14, &parts.concat());
        if is_compressed {
            let packed = miniz_oxide::deflate::compress_to_vec_zlib(&variable, 6);
            file.extend([words(&[15, packed.len() as u32]), packed].concat());
        } else {
            file.extend(variable);
        }
    }
    file
}

fn read(bytes: &[u8], variable: Option<&str>) -> Result<Vec<f64>, String> {
    let choices = Choices { variable: variable.map(String::from), ..Choices::default() };
    table::parse(bytes, Wanted::POINTS, &choices).map(|table| table.values).map_err(|error| error.to_string())
}

#[test]
fn each_variable_is_read_or_named() {
    for bytes in [false, true].map(file) {
        assert_eq!(read(&bytes, Some("X")), Ok(vec![1.0, -4.0, 2.0, 5.0, 300.0, 6.0]));
        assert!(read(&bytes, Some("T")).unwrap_err().contains("table2array(T)"));
        assert!(read(&bytes, None).unwrap_err().contains("several variables: X, T\n"));
    }
}

#[test]
fn a_file_that_is_cut_short_gives_all_its_numbers_or_none() {
    for bytes in [false, true].map(file) {
        let read_well: Vec<_> =
            (0..bytes.len()).flat_map(|length| read(&bytes[..length], Some("X"))).collect();
        // Only a cut just after the first or the second variable leaves a whole file.
        assert_eq!(read_well, [[1.0, -4.0, 2.0, 5.0, 300.0, 6.0]; 2]);
    }
}

#[test]
fn a_matrix_that_is_too_large_is_refused_from_its_size() {
    // These have no numbers at all, so any attempt to read them finds the file damaged.
    let of_size = |size: [u32; 2]| {
        let variable = [element(6, &words(&[6, 0])), element(5, &words(&size)), element(1, b"X")].concat();
        [&file(false)[..128], &element(14, &variable)].concat()
    };
    for (size, words) in [
        ([30_000_000, 3], "30000000 rows"),
        ([3, 30_000_000], "30000000 rows"),
        ([5, 2000], "2000 columns"),
        ([9_000_000, 100], "900000000 numbers"),
        ([9_000_000, 3], "damaged"),
    ] {
        let error = read(&of_size(size), None).unwrap_err();
        assert!(error.contains(words), "{size:?}: {error}");
    }
}

#[test]
fn octaves_text_with_several_variables_is_not_run_together() {
    let variable =
        |name: &str| format!("# name: {name}\n# type: matrix\n# rows: 2\n# columns: 2\n 0.5 2\n 3 4\n\n");
    assert_eq!(read(variable("X").as_bytes(), None), Ok(vec![0.5, 2.0, 3.0, 4.0]));
    assert!(read((variable("X") + &variable("Y")).as_bytes(), None).unwrap_err().contains("-v7"));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn damage_gives_an_error_or_finite_numbers(is_compressed: bool, changes in prop::collection::vec(any::<(prop::sample::Index, u8)>(), 1..4)) {
        let mut bytes = file(is_compressed);
        for (place, byte) in changes {
            *place.get_mut(&mut bytes[120..]) = byte;
        }
        prop_assert!(read(&bytes, Some("X")).unwrap_or_default().iter().all(|value| value.is_finite()));
    }
}

#[test]
fn version_7_3_is_known_by_its_field_whatever_the_text_says() {
    let mut newer = file(false);
    newer[124] = 2;
    assert!(read(&newer, Some("X")).unwrap_err().contains("version 7.3"));
    let mut mislabelled = file(false);
    mislabelled[7..10].copy_from_slice(b"7.3");
    assert_eq!(read(&mislabelled, Some("X")), read(&file(false), Some("X")));
}

#[test]
fn a_matrix_that_would_outgrow_the_budget_is_refused_from_its_size() {
    let variable =
        [element(6, &words(&[6, 0])), element(5, &words(&[1_000_000, 3])), element(1, b"X")].concat();
    let bytes = [&file(false)[..128], &element(14, &variable)].concat();
    let choices = Choices { allowance: Allowance { budget: 5e7, taken: 0.0 }, ..Choices::default() };
    let error = table::parse(&bytes, Wanted::POINTS, &choices).unwrap_err().to_string();
    assert!(error.contains("50 MB is to be had"), "{error}");
}
