//! Formulas against known values and finite differences.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use stokeslet_formula::{Formula, Interval};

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
fn many_places_at_once_give_the_bits_of_each() {
    let places = [0.0, 0.3, -1.7];
    for text in
        ["2", "x", "-y", "3*sin(2*(x - y)) + cos(y)*cos(x)/(2 + x*y)", "y*sqrt(abs(x)) - max(x, y)^2*(x < y)"]
    {
        let formula = parse(text);
        let each = places.map(|x| [formula.value(&[x, 0.4]), formula.derivative(&[x, 0.4], 1)]);
        assert_eq!(formula.along(&places, 0.4), each, "{text}");
    }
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

#[test]
fn kinks_are_located_to_rounding() {
    let pi = std::f64::consts::PI;
    let cases: [(&str, &[f64]); 6] = [
        ("abs(y - 0.3) + y^2", &[0.3]),
        ("max(x*y, 0.5)^2", &[0.25]),
        ("(y - 0.1)^(3/2) * y^(4/2)", &[0.1]),
        ("abs(sin(7*y + 1))", &[(pi - 1.0) / 7.0, (2.0 * pi - 1.0) / 7.0]),
        ("hypot(y - 0.7, 0)", &[0.7]),
        ("sqrt(1 + y) * hypot(y - 0.7, 0.1)", &[]),
    ];
    for (text, kinks) in cases {
        let mut zeros = Vec::new();
        for switch in parse(text).switches() {
            zeros.extend(switch.zeros(&[2.0], 0.0..1.0, 1e-15, &mut 1000).unwrap());
        }
        let is_at = |zero: &std::ops::Range<f64>, kink: &f64| (zero.start - kink).abs() < 3e-15;
        assert!(kinks.iter().all(|kink| zeros.iter().any(|zero| is_at(zero, kink))), "{text}: {zeros:?}");
        assert!(zeros.iter().all(|zero| kinks.iter().any(|kink| is_at(zero, kink))), "{text}: {zeros:?}");
    }
    assert!(parse("sin(1e6*y)").zeros(&[0.0], 0.0..1.0, 1e-15, &mut 1000).is_err());
}

#[test]
fn a_pulse_between_the_samples_is_bounded_and_a_smooth_stretch_is_resolved() {
    let unresolved = |text: &str, from, to| {
        parse(text).enclose(&[Interval::between(from, to), Interval::point(0.0)]).unresolved
    };
    for pulse in [
        "exp(-(x/1e-6)^2)",
        "1/(1 + (x/1e-6)^2)",
        "cos(x)^100000",
        "1 - tanh(1e6*x)^2",
        "max(0, 1 - abs(x/1e-6))",
    ] {
        let text = format!("sin(x) + 3*({pulse})");
        assert!(unresolved(&text, -0.1, 0.2) >= 2.9, "{pulse}");
        assert!(unresolved(&text, 0.1, 0.2) < 1e-9, "{pulse}");
    }
    assert_eq!(unresolved("exp(x) * sin(5*x) / (2 + x^2) + sqrt(x + 1) + abs(y)", -0.1, 0.2), 0.0);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: ProptestConfig::default().cases.max(5000), rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn an_enclosure_holds_every_value(
        outer in "sin|cos|tan|asin|acos|atan|sinh|cosh|tanh|exp|ln|log10|sqrt|abs|-",
        inner in "x\\*y|x/y|x-y|x\\^y|x\\^2|y\\^3|x\\^-1|y\\^-2|atan2\\(x,y\\)|hypot\\(x,y\\)|min\\(x,y\\)|max\\(x,y\\)",
        low in prop::array::uniform2(-3.0..3.0),
        width in prop::array::uniform2(0.0..2.0),
        share in prop::array::uniform2(0.0..1.0),
    ) {
        let formula = parse(&format!("{outer}({inner})"));
        let range = formula.enclose(&[0, 1].map(|k| Interval::between(low[k], low[k] + width[k]))).range;
        let value = formula.value(&[0, 1].map(|k| low[k] + share[k] * width[k]));
        let slack = 1e-9 * value.abs();
        prop_assert!(!value.is_finite() || (range.low - slack..=range.high + slack).contains(&value), "{value} in {range:?}");
    }

    #[test]
    fn brackets_around_any_formula_change_nothing(text in "([-+*/^(), .xyπé1e]|sin\\(|max\\(){0,9}") {
        if let Ok(formula) = Formula::parse(&text, &["x", "y"]) {
            let values = [formula, parse(&format!("({text})"))].map(|formula| formula.value(&[0.3, 0.7]).to_bits());
            prop_assert_eq!(values[0], values[1]);
        }
    }
}

#[test]
fn comparisons_are_one_or_zero_and_bind_least() {
    for (text, value) in [
        ("x < y + 2", 1.0),
        ("x<=3", 1.0),
        ("x>3", 0.0),
        ("x ≥ 3", 1.0),
        ("2*(y < x) - (-x > -y)", 2.0),
        ("max(x < y, 0.5)", 0.5),
    ] {
        assert_eq!(parse(text).value(&[3.0, 2.0]), value, "{text}");
    }
    assert!(parse("sqrt(-x) < y").value(&[3.0, 2.0]).is_nan());
    assert_eq!(parse("(sqrt(x) < 1)*y").derivative(&[0.0, 2.0], 0), 0.0);
    assert!(Formula::parse("0 < x < 1", &["x"]).unwrap_err().to_string().contains("chained"));
}

#[test]
fn a_comparison_is_unresolved_only_where_it_switches() {
    let formula = parse("3*(y^2 < x)");
    let over = |from, to| formula.enclose(&[Interval::point(2.0), Interval::between(from, to)]).unresolved;
    assert_eq!([over(0.0, 1.4), over(1.4, 1.5), over(1.5, 9.0)], [0.0, 3.0, 0.0]);
    let zeros = formula.comparisons()[0].zeros(&[2.0], 0.0..9.0, 1e-14, &mut 1000).unwrap();
    assert!(zeros.len() == 1 && (zeros[0].start - 2f64.sqrt()).abs() < 1e-14, "{zeros:?}");
}
