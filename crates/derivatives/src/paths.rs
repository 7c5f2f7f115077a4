//! From a path to the numbers that it names.

use stokeslet_case::format::{Case, Goal};
use stokeslet_case::setting::CASE_FIELDS;
use stokeslet_case::{Entries, Original, Owner, Setting, Setup, TableName};
use stokeslet_input::InputError;
use stokeslet_input::outline::{Outline, segments};

use crate::{Checked, Source, defaults};

/// One number in the text of a case, or of a scenario's parameters.
pub(crate) struct Number {
    path: String,
    pub(crate) value: f64,
}

impl Number {
    /// The setting that moves it by an `offset`.
    pub(crate) fn setting(&self, offset: f64) -> Setting {
        Setting::new(&self.path, format!("{:?}", self.value + offset))
    }
}

pub(crate) enum Numbers {
    /// Each has its own place in the text. If that had to be `filled` with a default first, this is the case then.
    Written {
        numbers: Vec<Number>,
        filled: Option<Box<Case>>,
    },
    Table {
        name: TableName,
        entries: Entries,
    },
}

/// What a path names.
pub(crate) struct Named {
    pub(crate) path: String,
    pub(crate) shape: Vec<usize>,
    pub(crate) numbers: Numbers,
    /// Whether it decides nothing but a discrete choice.
    pub(crate) is_held: bool,
}

/// What a `path` names in the case of a `source`. That is several things only for a map of named numbers.
pub(crate) fn look_up(
    path: &str,
    source: &Source,
    setup: &Setup,
    original: &Original,
) -> Checked<Vec<Named>> {
    named(path, source, setup, original)
        .map_err(|error| error.explaining(&format!("`{path}` has no derivative")))
}

fn named(path: &str, source: &Source, setup: &Setup, original: &Original) -> Checked<Vec<Named>> {
    let names: Vec<_> = segments(path).collect();
    let first = names.first().copied().unwrap_or_default();
    if let Some((scenario, settings)) = source.scenario_with(first) {
        return written(path, &Outline::new(&scenario.written_parameters(settings)?)?, None);
    }
    if !CASE_FIELDS.contains(&first) {
        let parameters = source.scenario.map_or(Vec::new(), |(scenario, _)| scenario.parameters());
        let known = parameters.iter().map(|parameter| parameter.path.as_str()).chain(CASE_FIELDS);
        return Err(InputError::unknown("field", first, known));
    }
    check_is_of_the_model(&names, source.case)?;

    let text = source.case.to_ron();
    let outline = Outline::new(&text)?;
    if let Some(name) = table_name(&outline, &names)
        && let Some(entries) = original.table(source.case, &name)?
    {
        let rows = entries.values.len() / entries.width;
        let shape = if entries.width == 1 { vec![rows] } else { vec![rows, entries.width] };
        return Ok(vec![Named {
            path: path.into(),
            shape,
            numbers: Numbers::Table { name, entries },
            is_held: false,
        }]);
    }
    let body = number_of(&outline, &names, 2);
    match defaults::filled_in(source.case, setup, &names, body, number_of(&outline, &names, 4)) {
        Some(filled) => written(path, &Outline::new(&filled.to_ron())?, Some(&filled)),
        None => written(path, &outline, None),
    }
}

/// Refuses the `names` of a path that lead to nothing of the physics or of the goal in a `case`.
fn check_is_of_the_model(names: &[&str], case: &Case) -> Checked<()> {
    let has_a_misfit =
        case.estimate.as_ref().is_some_and(|estimate| matches!(estimate.goal, Goal::Misfit(_)));
    let cause = match names {
        ["time", "steps", ..] => {
            "the steps are a count or follow from a tolerance, and a derivative has no time error"
        }
        ["time", "method", ..] | ["fluid", "summation" | "solver", ..] => {
            "it is a choice of how the model is computed"
        }
        ["time", ..] if case.time.is_instant() => "the case is one instant",
        ["parameters", ..] if case.parameters.is_empty() => "the case names no parameters",
        ["estimate", "goal", ..] if has_a_misfit => "tracked frames are data, and no part of the model",
        ["estimate", "goal", ..] => return Ok(()),
        ["estimate" | "output", ..] => "it is a choice of what is estimated or saved, and changes no result",
        _ => return Ok(()),
    };
    Err(InputError::new(cause).remedy("name a real number of the physics, such as `fluid.viscosity`"))
}

/// The value that some `names` lead to.
fn value_at<'a>(outline: &'a Outline<'a>, names: &[&str]) -> Checked<&'a Outline<'a>> {
    let mut value = outline;
    for name in names {
        value = value.item(name).ok_or_else(|| value.has_no_item(name))?;
    }
    Ok(value)
}

/// The number of the item that this `count` of the `names` lead to, within its list.
fn number_of(outline: &Outline, names: &[&str], count: usize) -> Option<usize> {
    let list = value_at(outline, names.get(..count - 1)?).ok()?;
    let item = list.item(names.get(count - 1)?)?;
    list.items().iter().position(|other| std::ptr::eq(other, item))
}

/// The table that the `names` of a path lead to, if there may be one.
fn table_name(outline: &Outline, names: &[&str]) -> Option<TableName> {
    let (owner, rest) = match names {
        ["bodies", _, "forces", _, rest @ ..] => {
            (Owner::Force(number_of(outline, names, 2)?, number_of(outline, names, 4)?), rest)
        }
        ["bodies", _, rest @ ..] => (Owner::Body(number_of(outline, names, 2)?), rest),
        ["interactions", _, rest @ ..] => (Owner::Interaction(number_of(outline, names, 2)?), rest),
        _ => return None,
    };
    let (field, within) = rest.split_first()?;
    let value = value_at(outline, &names[..names.len() - within.len()]).ok()?;
    let is_whole = within.is_empty() || (within == ["0"] && matches!(value.head(), "List" | "At" | "File"));
    let is_one_number = real(content(value, &mut String::new())).is_some();
    (is_whole && !is_one_number).then(|| TableName { owner, field: field.to_string() })
}

/// What a `value` such as `Hooke(2.0)` holds, or else that value. Its `path` grows to match.
fn content<'a>(mut value: &'a Outline<'a>, path: &mut String) -> &'a Outline<'a> {
    while let ([only], false, None) = (value.items(), value.head().is_empty(), value.fields().next()) {
        value = only;
        *path += ".0";
    }
    value
}

/// The real number that a `value` is. Where a formula may stand, it has quotes round it.
fn real(value: &Outline) -> Option<f64> {
    let is_whole = value.head().parse::<i128>().is_ok();
    value.head().trim_matches('"').parse().ok().filter(|number: &f64| number.is_finite() && !is_whole)
}

/// The numbers that a `path` names in the text with this `outline`.
fn written(path: &str, outline: &Outline, filled: Option<&Case>) -> Checked<Vec<Named>> {
    let names: Vec<_> = segments(path).collect();
    let value = value_at(outline, &names)?;
    if value.source().starts_with('{') && !value.items().is_empty() {
        let mut all = Vec::new();
        for (name, _) in value.fields() {
            all.extend(written(&format!("{path}.{name}"), outline, filled)?);
        }
        return Ok(all);
    }
    let holder = value_at(outline, &names[..names.len() - 1])?;
    let is_held = [value, holder].iter().any(|value| matches!(value.head(), "Within" | "Below" | "Above"));
    let mut numbers = Vec::new();
    let shape = gather(value, names.join("."), &mut numbers)?;
    let numbers = Numbers::Written { numbers, filled: filled.cloned().map(Box::new) };
    Ok(vec![Named { path: path.into(), shape, numbers, is_held }])
}

/// Appends the `numbers` in a `value` that has this `path`. Returns their shape.
fn gather(value: &Outline, mut path: String, numbers: &mut Vec<Number>) -> Checked<Vec<usize>> {
    let is_a_file = matches!(value.head(), "File" | "Table" | "Matrices");
    let value = content(value, &mut path);
    if let (Some(value), false) = (real(value), is_a_file) {
        numbers.push(Number { path, value });
        return Ok(Vec::new());
    }
    let fields: Vec<_> = value.fields().map(|(name, _)| format!("`{name}`")).collect();
    let (cause, remedy) = if is_a_file {
        ("it is a file, whose entries no setting reaches", "write its numbers out as a `List`".into())
    } else if !fields.is_empty() {
        ("it has several fields", format!("go on with one of {}", fields.join(", ")))
    } else if value.head().parse::<i128>().is_ok() {
        ("it is a whole number, such as a count, a seed or an index", "compare runs with `sweep`".into())
    } else if value.head().starts_with('"') {
        (
            "it is a formula or a name",
            "give a number in a formula a name in `parameters`, and take `parameters.NAME`".into(),
        )
    } else if value.head() == "None" || (value.head().is_empty() && value.items().is_empty()) {
        ("the case gives it no value", "give it one first".into())
    } else if !value.head().is_empty() {
        ("it is a choice, and no number", "compare runs with `sweep`".into())
    } else {
        return gather_the_items(value, &path, numbers);
    };
    Err(InputError::new(cause).remedy(remedy))
}

fn gather_the_items(list: &Outline, path: &str, numbers: &mut Vec<Number>) -> Checked<Vec<usize>> {
    let mut shapes = Vec::new();
    for (number, item) in list.items().iter().enumerate() {
        if !item.head().is_empty() && item.source().ends_with(')') {
            return Err(
                InputError::new("it is a list of parts").remedy("go on with the number or the kind of one")
            );
        }
        shapes.push(gather(item, format!("{path}.{number}"), numbers)?);
    }
    if shapes.iter().any(|shape| *shape != shapes[0]) {
        return Err(InputError::new("its rows differ in length").remedy("go on with the number of one"));
    }
    Ok([&[shapes.len()], &shapes[0][..]].concat())
}
