//! The frames that bodies swim in.

use std::collections::HashMap;

use stokeslet_geometry::{Vectors, flatten};

use super::load::Load;
use super::names::named;
use super::role::frame_of;
use super::sampled::Sampled;
use crate::format::{Curvature, End};
use crate::require::{Checked, Under, require};

/// A frame in which something swims, or a rigid body that an active filament drives.
#[derive(Clone, Debug)]
pub struct Swimmer {
    /// The numbers of its bodies. The first is the one whose frame they share.
    pub bodies: Vec<usize>,
}

/// A frame whose orientation is kept, since something swims in it or it carries a magnet.
pub(crate) struct Frame {
    /// The numbers of its bodies. The frame's own body comes first.
    pub(crate) members: Vec<usize>,
    /// The force and the torque on its own body.
    pub(crate) load: Load,
    /// The extent of all its points.
    pub(crate) size: f64,
}

/// The number of the body whose frame the swimming body with this `number` is in.
fn root(bodies: &[Sampled], mut number: usize) -> Checked<usize> {
    let mut hops = 0;
    while let Some(name) = frame_of(&bodies[number].given).filter(|&name| name != bodies[number].name()) {
        (number, _) = named(bodies, name)?;
        require(
            bodies[number].role.has_solved_velocity,
            format!("`{name}` is neither rigid nor swimming, so it has no frame"),
            format!("give `{name}` `motion: Rigid()`"),
        )?;
        hops += 1;
        require(
            hops <= bodies.len(),
            "these bodies name each other's frames in a circle",
            "leave `frame` out for one of them",
        )?;
    }
    Ok(number)
}

/// All frames in which some of the `bodies` swim, or that carry a magnet.
pub(super) fn all(bodies: &[Sampled]) -> Checked<Vec<Frame>> {
    let mut frames: Vec<Frame> = Vec::new();
    let mut frame_of_a_root = HashMap::new();
    let needs_a_frame = |body: &Sampled| {
        body.role.swims || (body.role.has_solved_velocity && body.magnets().next().is_some())
    };
    for number in (0..bodies.len()).filter(|&number| needs_a_frame(&bodies[number])) {
        let root = root(bodies, number).under("frame").under("motion").under(bodies[number].entry.index)?;
        let frame = *frame_of_a_root.entry(root).or_insert(frames.len());
        if frame == frames.len() {
            let load = Load::of(&bodies[root]).under("motion").under(bodies[root].entry.index)?;
            frames.push(Frame { members: vec![root], load, size: 0.0 });
        }
        if number != root {
            frames[frame].members.push(number);
        }
    }
    for frame in &mut frames {
        let points = flatten(frame.members.iter().flat_map(|&member| bodies[member].points().iter()), 3);
        frame.size = Vectors::new(&points, 3).extent();
        require(frame.size > 0.0, "nothing resists this swimmer's spin", "it needs two distinct points")
            .under("motion")
            .under(bodies[frame.members[0]].entry.index)?;
    }
    Ok(frames)
}

/// The `frames` and the rigid bodies that active filaments drive, each with the filaments that it carries.
pub(super) fn swimmers(frames: &[Frame], bodies: &[Sampled]) -> Vec<Swimmer> {
    let mut swimmers: Vec<_> = frames.iter().map(|frame| Swimmer { bodies: frame.members.clone() }).collect();
    for (number, body) in bodies.iter().enumerate() {
        let Some((_, filament)) = body.filament() else { continue };
        let carrier = [&filament.start, &filament.end].into_iter().find_map(|end| match end {
            End::HingedTo(name) | End::ClampedTo(name) => named(bodies, name).ok(),
            End::Free | End::Hinged | End::Clamped => None,
        });
        let Some((carrier, _)) = carrier.filter(|(_, carrier)| carrier.role.has_solved_velocity) else {
            continue;
        };
        let is_driven = matches!(filament.curvature, Curvature::Formula(_) | Curvature::Spatial(_))
            || body.magnets().next().is_some();
        match swimmers.iter_mut().find(|swimmer| swimmer.bodies.contains(&carrier)) {
            Some(swimmer) => swimmer.bodies.push(number),
            None if is_driven => swimmers.push(Swimmer { bodies: vec![carrier, number] }),
            None => {}
        }
    }
    swimmers
}
