//! Formulas against known values and finite differences.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use stokeslet_formula::Formula;

fn parse(text: &str) -> Formula {
    Formula::parse(text, &["x", "y"]).unwrap()
}

#[test]
fn precedence_is_that_of_mathematics() {
    let cases = [
        ("-x^2", -9.0),
        ("2^3^2", 512.0),
        ("2**-1", 0.5),
        ("1-2-3", -4.0),
        ("12/x/y", 2.0),
        ("2*x**2+1e-1", 18.1),
        ("−y*-x", 6.0),
        ("cos(pi)^2", 1.0),
    ];
    for (text, value) in cases {
        assert_eq!(parse(text).value(&[3.0, 2.0]), value, "{text}");
    }
}

#[test]
fn derivatives_match_differences() {
    let unary = "sin cos tan asin acos atan sinh cosh tanh exp ln log log10 sqrt abs -"
        .split(' ')
        .map(|f| format!("{f}(x*y)"));
    let binary = "atan2 hypot min max".split(' ').map(|f| format!("{f}(x, y)"));
    for text in unary.chain(binary).chain(["x^y".into(), "x/y - y + x".into()]) {
        let formula = parse(&text);
        for (by, [dx, dy]) in [[1e-6, 0.0], [0.0, 1e-6]].into_iter().enumerate() {
            let difference =
                (formula.value(&[0.3 + dx, 0.7 + dy]) - formula.value(&[0.3 - dx, 0.7 - dy])) / 2e-6;
            assert!((formula.derivative(&[0.3, 0.7], by) - difference).abs() < 1e-8, "{text}");
        }
    }
    assert_eq!(parse("x^2 + x*sqrt(y) + (x-1)^3").derivative(&[0.0, 0.0], 0), 3.0);
}

#[test]
fn mistakes_are_named() {
    let deep = "(".repeat(5000);
    let long = "x+".repeat(6000);
    let cases = [
        ("2x", "operator"),
        ("z", "`z` is unknown"),
        ("sin x", "`(`"),
        ("1e999", "finite"),
        ("min(x)", "`,`"),
        ("", "ends"),
        (&deep, "nested"),
        (&long, "longer"),
    ];
    for (text, cause) in cases {
        let error = Formula::parse(text, &["x"]).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: ProptestConfig::default().cases.max(5000), rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn brackets_around_any_formula_change_nothing(text in "([-+*/^(), .xyπé1e]|sin\\(|max\\(){0,9}") {
        if let Ok(formula) = Formula::parse(&text, &["x", "y"]) {
            let values = [formula, parse(&format!("({text})"))].map(|formula| formula.value(&[0.3, 0.7]).to_bits());
            prop_assert_eq!(values[0], values[1]);
        }
    }
}
