//! RON in and out, with mistakes put in the user's terms.

use std::collections::BTreeMap;
use std::fmt;

use ron::extensions::Extensions;
use ron::ser::PrettyConfig;
use serde::de::{self, DeserializeOwned, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};
use stokeslet_input::InputError;
use stokeslet_input::outline::Outline;

/// Values nested deeper than this, such as one force or a list of points, are written on one line.
const DEEPEST_ON_OWN_LINES: usize = 4;

fn options() -> ron::Options {
    ron::Options::default()
        .with_default_extension(Extensions::IMPLICIT_SOME | Extensions::UNWRAP_VARIANT_NEWTYPES)
}

/// `value` as RON. Only a path that is not Unicode cannot be written; the text is then a comment that says
/// so.
pub fn write(value: &impl Serialize) -> String {
    let config = PrettyConfig::new().depth_limit(DEEPEST_ON_OWN_LINES).new_line("\n");
    let text = options().to_string_pretty(value, config).unwrap_or_else(|error| format!("/* {error} */"));
    // ron escapes a variant called None, yet reads it unescaped.
    text.replace(": r#None,\n", ": None,\n") + "\n"
}

pub(crate) fn read<T: DeserializeOwned>(text: &str) -> Result<T, InputError> {
    let outline = Outline::new(text)?;
    let value = options().from_str(text).map_err(|error| explain(error.code).on_line(error.span.end.line))?;
    outline.check_finite().map_err(|error| {
        let line = outline.nearest(error.field().unwrap_or_default()).line();
        error.on_line(line)
    })?;
    Ok(value)
}

/// A list whose rows may stand in round or in square brackets.
pub(crate) fn rows<'de, D: Deserializer<'de>, T: Deserialize<'de>>(text: D) -> Result<Vec<T>, D::Error> {
    // An untagged enum reads its content as a plain sequence, whichever the brackets.
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "a row of numbers, such as [0, 1]")]
    enum Row<T> {
        Any(T),
    }
    Ok(Vec::<Row<T>>::deserialize(text)?.into_iter().map(|Row::Any(row)| row).collect())
}

/// One component of a vector that may vary.
#[derive(Serialize, Deserialize)]
#[serde(untagged, expecting = "a number, or a formula in quotes")]
pub(crate) enum Component {
    Number(f64),
    Formula(String),
}

pub(crate) fn as_formulas(components: Vec<Component>) -> Vec<String> {
    let formula = |component| match component {
        Component::Number(number) => format!("{number:?}"),
        Component::Formula(text) => text,
    };
    components.into_iter().map(formula).collect()
}

/// A list of formulas, in which a number needs no quotes.
pub(crate) fn formulas<'de, D: Deserializer<'de>>(text: D) -> Result<Vec<String>, D::Error> {
    Vec::deserialize(text).map(as_formulas)
}

/// A map from names to numbers. A plain map would silently keep the last of two that have one name.
pub(crate) fn named_numbers<'de, D: Deserializer<'de>>(text: D) -> Result<BTreeMap<String, f64>, D::Error> {
    struct Entries;

    impl<'de> Visitor<'de> for Entries {
        type Value = BTreeMap<String, f64>;

        fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
            out.write_str("names with their numbers, such as {\"rate\": 2}")
        }

        fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Self::Value, A::Error> {
            let mut numbers = BTreeMap::new();
            while let Some((name, number)) = entries.next_entry::<String, f64>()? {
                if numbers.insert(name.clone(), number).is_some() {
                    return Err(de::Error::custom(format!("`{name}` is given twice")));
                }
            }
            Ok(numbers)
        }
    }

    text.deserialize_map(Entries)
}

#[expect(clippy::wildcard_enum_match_arm, reason = "ron's other errors share one remedy")]
fn explain(error: ron::Error) -> InputError {
    use ron::Error::*;
    let remedy = match &error {
        NoSuchStructField { expected, found, .. } => {
            return InputError::unknown("field", found, expected.iter().copied());
        }
        NoSuchEnumVariant { expected, found, outer } => {
            let kind =
                outer.as_deref().map_or("choice".into(), |name| format!("kind of {}", name.to_lowercase()));
            return InputError::unknown(&kind, found, expected.iter().copied());
        }
        MissingStructField { field, .. } => {
            return InputError::new(format!("the field `{field}` is missing"))
                .remedy(format!("add `{field}: ...`"));
        }
        DuplicateStructField { .. } => "remove one of them",
        ExpectedComma | ExpectedStructLikeEnd | ExpectedArrayEnd => {
            "look for a missing comma or bracket here or on the line before; counts are whole numbers"
        }
        ExpectedMap => "write names with their numbers as {\"rate\": 2}",
        ExpectedInteger | IntegerOutOfBounds | InvalidIntegerDigit { .. } => "give a whole number, 0 or more",
        _ => "`stokeslet show shear-circle` prints a case to compare with",
    };
    InputError::new(error.to_string()).remedy(remedy)
}

/// What a `value` at this `path` is short for, if anything. A bare number of steps is `Fixed`.
pub(crate) fn written_out(path: &str, value: &str) -> Option<String> {
    if path == "time" {
        let outline = Outline::new(value).ok()?;
        let steps = written_out("time.steps", outline.item("steps")?.source())?;
        return outline.replace("steps", &steps).ok();
    }
    let count = value.parse::<usize>().ok().filter(|_| path == "time.steps")?;
    Some(format!("Fixed({count})"))
}
