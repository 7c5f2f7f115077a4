//! Rodenborn's helix and Taylor's sheet.

use super::{Row, Rows, problem};

/// A sheet of these many `waves`, each of length and period 1, whose tangent turns by this `angle` each way.
fn sheet(waves: usize, angle: f64) -> crate::Fallible<stokeslet::Problem> {
    let body = format!(
        "points: Line(from: [0, 0], to: [{waves}, 0], count: {}), motion: Swimming(path: Angle(\"{angle}*cos(2*pi*({waves}*s - t))\"))",
        20 * waves + 1
    );
    problem("epsilon: 0.04", &body, "(goal: Velocity(body: \"a\", axis: X))")
}

pub(super) fn rows() -> Rows {
    let helix = "points: Tube(centerline: [\"2.42*s/(2*pi)\", \"cos(s)\", \"sin(s)\"], from: 0, to: 52, radius: 0.0625, count: 2000), \
                 motion: Prescribed(path: Rotate(center: [0, 0, 0], rate: [1, 0, 0]))";
    let helix = problem("", helix, "(goal: Force(body: \"a\", axis: X))")?;
    let name =
        "Rodenborn's helix, pitch 2.42 R, radius R/16, length 20 R (an independent code): force over μΩR²";
    let mut rows = vec![Row::corrected(name, -6.407_205, 0.0026, &helix, 1.0)?];

    let name = "Taylor's sheet, cut to four waves of slope 0.2 (an independent code): speed over the wave's";
    rows.push(Row::corrected(name, -0.018_168_89, 1e-8, &sheet(4, 0.2)?, 1.0)?);

    // The ends slow a sheet by a share that falls as the root of its length. The next term is of the order of that
    // share's square, and Taylor's own next term is in the square of the slope.
    let slope: f64 = 0.05;
    let taylor = -slope.powi(2) / 2.0;
    let speed = |waves| -> crate::Fallible<f64> {
        Ok(Row::corrected("", 0.0, 0.0, &sheet(waves, slope)?, taylor)?.computed)
    };
    let [short, long] = [speed(8)?, speed(32)?];
    let name = "Taylor's sheet of slope 0.05, from 8 and 32 waves to infinitely many: speed over his";
    rows.push(Row::new(name, 1.0, 2.0 * long - short, (1.0 - short).powi(2) + 2.0 * slope.powi(2)));
    Ok(rows)
}
