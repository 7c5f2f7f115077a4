//! A run's frames, read back from its folder. They come from the files for ParaView, which every release has
//! written.

use std::path::Path;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use ndarray::{Array1, Array2};
use stokeslet_input::{InputError, text};

use crate::record::Report;
use crate::{Frame, build};

/// What stands in `text` between the first `start` and the next `end`.
fn between<'a>(text: &'a str, start: &str, end: &str) -> Option<&'a str> {
    Some(text.split_once(start)?.1.split_once(end)?.0)
}

/// The words of the array with this `name`, without the first, which is their length.
fn words(file: &str, name: &str) -> Option<Vec<[u8; 8]>> {
    let (_, data) = between(file, &format!("Name=\"{name}\""), "<")?.split_once('>')?;
    let bytes = STANDARD.decode(data.trim()).ok()?;
    Some(bytes.as_chunks().0.get(1..)?.to_vec())
}

fn numbers(file: &str, name: &str) -> Option<Array1<f64>> {
    Some(words(file, name)?.into_iter().map(f64::from_le_bytes).collect())
}

fn frame(file: &str, t: f64, report: &Report) -> Option<Frame> {
    let vectors = |name: &str| {
        // VTK's vectors always have three components.
        let all = numbers(file, name)?.into_shape_with_order((report.points, 3)).ok()?;
        Some(Array2::from_shape_fn((report.points, report.dimension), |place| all[place]))
    };
    let mut frame = build::frame(t, vectors("position")?, vectors("velocity")?, vectors("force")?);
    frame.error = vectors("error");
    frame.traction = vectors("corrected_traction");
    frame.regularization = numbers(file, "regularization");
    Some(frame)
}

fn links(file: &str, points: usize) -> Option<Vec<[usize; 2]>> {
    let ends = words(between(file, "<Lines>", "</Lines>")?, "connectivity")?;
    let ends: Vec<_> = ends.into_iter().map(|word| u64::from_le_bytes(word) as usize).collect();
    ends.iter().all(|&end| end < points).then(|| ends.as_chunks().0.to_vec())
}

/// The frames and the links of the run in `folder` that has this `report`.
pub fn read_frames(folder: &Path, report: &Report) -> Result<(Vec<Frame>, Vec<[usize; 2]>), InputError> {
    let read = |path: &Path| {
        Ok::<_, InputError>(
            String::from_utf8_lossy(&text::read(path).map_err(|error| error.remedy(RUN_AGAIN))?).into_owned(),
        )
    };
    let damaged = |path: &Path| {
        InputError::new("this file is not as stokeslet wrote it").remedy(RUN_AGAIN).in_file(path)
    };
    let list = folder.join("points.pvd");
    let series = read(&list)?;
    if !(series.contains("</VTKFile>") && matches!(report.dimension, 2 | 3)) {
        return Err(damaged(&list));
    }
    let mut frames = Vec::new();
    let mut all_links = Vec::new();
    for (index, entry) in series.split("<DataSet ").skip(1).enumerate() {
        let t =
            between(entry, "timestep=\"", "\"").and_then(|t| t.parse().ok()).ok_or_else(|| damaged(&list))?;
        let path = folder.join(super::files::points_file(index));
        let file = read(&path)?;
        let mut frame = frame(&file, t, report).ok_or_else(|| damaged(&path))?;
        frame.goals = report
            .goals
            .iter()
            .map(|goal| goal.values.get(index).copied().flatten().unwrap_or(f64::NAN))
            .collect();
        frames.push(frame);
        if index == 0 {
            all_links = links(&file, report.points).ok_or_else(|| damaged(&path))?;
        }
    }
    if frames.is_empty() { Err(damaged(&list)) } else { Ok((frames, all_links)) }
}

const RUN_AGAIN: &str = "restore the folder, or run its case-as-run.ron again";
