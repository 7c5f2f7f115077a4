//! Everything that a user can be warned of.

use serde::{Deserialize, Serialize};

/// The kind of a warning or a doubt, for programs to act on. Its text may change from one release to the
/// next; its code never does. `report.json` has these names in lower case, with hyphens between the words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Code {
    /// The case file is not UTF-8, so its names may be misread.
    LegacyEncoding,
    /// A table could be read in two ways, and the likelier was taken.
    TableReading,
    /// A table's indices were taken to count from 1.
    IndicesFromOne,
    /// Equal vertices of a mesh were merged.
    MergedVertices,
    /// A closed curve's last point repeats its first, and is left out.
    RepeatedEnd,
    /// Some links are listed more than once, or a beam names one point twice.
    RepeatedLinks,
    /// A force has no links.
    NoLinks,
    /// An import leaves out part of the structure.
    ImportLeftOut,
    /// An import has settled something that the files leave open, or has changed it.
    ImportChoice,
    /// An import leaves no force that would move anything.
    ImportAtRest,
    /// The background flow is not divergence-free.
    FlowDiverges,
    /// The background flow slips on the boundary.
    FlowSlips,
    /// The background flow is not finite at some probes or grid points.
    FlowNotFinite,
    /// A net force acts in 2D free space.
    StokesParadox,
    /// The structure is so large for the outer length of 2D free space that it moves against a net force.
    IndefiniteMobility,
    /// A solid, or the tube or sheet that a line stands for, overlaps a body or enters the boundary.
    Overlap,
    /// A point that exerts a force is within 2ε of a cavity's wall.
    NearCavity,
    /// A line or a surface has too few points for ε, and lets fluid through.
    TooSparse,
    /// Constrained points are so dense for ε that their forces are ill-determined.
    TooDense,
    /// The weights turn internal forces into a net force.
    NetInternalForce,
    /// A closed curve or surface does not keep what it encloses.
    Leak,
    /// The step is beyond the method's stability limit.
    UnstableStep,
    /// The tolerance was not met.
    ToleranceNotMet,
    /// The spatial error is far above the tolerance, which covers the time error only.
    SpaceDwarfsTolerance,
    /// Some frames could not be computed.
    FramesMissing,
    /// The estimate could not be made.
    NoEstimate,
    /// A formula or a force changes too fast for even the finer solve.
    Unresolved,
    /// A finer solve finds another error than the estimate.
    CheckDisagrees,
    /// The finer solve broke down.
    CheckFailed,
    /// The estimate needed its check, which was turned off.
    Unchecked,
    /// The fast sum's error may matter.
    InexactSum,
    /// GMRES's error may matter.
    InexactSolve,
    /// The truer problem failed, so the estimate covers time stepping only.
    ReferenceFailed,
    /// A membrane or an elastic surface is compressed.
    Compressed,
    /// A membrane crosses itself or another.
    Crossing,
    /// A membrane or an elastic surface nearly touches itself, another body or the boundary.
    NearContact,
    /// A curve has detail as fine as its spacing.
    UnderResolved,
    /// The spatial error of solids or lines is not estimated.
    SpaceNotEstimated,
    /// The levels of the reference do not converge steadily.
    NotConverging,
    /// The uncertainty is above the `precision` that was asked for, or is large beside the error.
    PrecisionNotMet,
    /// The whole error holds, but its split into time and space, or among steps and points, may not.
    SplitUncertain,
    /// A body is no solid, and has no part in a resistance matrix.
    NotASolid,
    /// Stability bounds the steps, and the implicit method would be much faster.
    Stiff,
    /// A mode grows faster than the implicit method's steps can follow.
    FastGrowth,
    /// A swimmer's stroke changes the length of a line.
    StrokeStretches,
    /// A swimmer's stroke or slip changes the volume of a solid.
    StrokeChangesVolume,
    // `Unknown` must be last and keep its released number, so the codes from here on count from above it.
    /// A mesh was welded, turned round or closed.
    MendedMesh = 47,
    /// A stroke does not pass through its tracked shapes as they are, or those are no single beat.
    FittedStroke = 48,
    /// The rest curvature of a `Bending` is about z, and its body may leave the plane across that.
    CurvatureAboutZ = 49,
    /// A clamp on a straight body cannot hold a filament's spin.
    ClampSpins = 50,
    /// One of the `output.goals` is not finite at some frame.
    GoalNotFinite = 51,
    /// A filament's points do not tell whether it starts along z, which decides what its curvature is about.
    DirectorGuessed = 52,
    /// The background flow does not repeat with the fluid's period.
    FlowDoesNotRepeat = 53,
    /// The background flow is that of a channel, one of whose walls the fluid lacks.
    WallMissing = 54,
    /// A derivative still changes as the steps are halved, or could not be found.
    DerivativeUnsettled = 55,
    /// A formula jumps where a point crosses some place, and the derivatives leave out that the crossing moves.
    CrossesAJump = 56,
    /// Some entries of a vector or a table have no derivative.
    NoDerivative = 57,
    /// A derivative holds something fixed that a whole run would let follow, or a number changes nothing in the model.
    HeldFixed = 58,
    /// The report comes from a release that wrote no codes, or from a later one that has more.
    #[serde(other)]
    Unknown = 46,
}

/// Something that the user should know, or a reason to doubt an estimate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    /// The kind of warning.
    pub code: Code,
    /// What it is, and what to do about it.
    pub text: String,
}

impl Warning {
    /// A warning of this kind.
    pub fn new(code: Code, text: impl Into<String>) -> Self {
        Self { code, text: text.into() }
    }

    /// The texts of `warnings`, and their codes in the same order.
    pub fn texts_and_codes(warnings: impl IntoIterator<Item = Self>) -> (Vec<String>, Vec<Code>) {
        warnings.into_iter().map(|warning| (warning.text, warning.code)).unzip()
    }
}
