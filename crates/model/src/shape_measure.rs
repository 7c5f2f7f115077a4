//! What the goals tell of a body's shape, from the second moments of its volume.

use stokeslet_geometry::Symmetric;

/// A property of the ellipsoid that has a volume's second moments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ShapeMeasure {
    /// Taylor's `(L - B)/(L + B)`, with its longest and its shortest axis.
    Deformation,
    /// The angle of its longest axis from x towards z, from -π/2 to π/2.
    Inclination,
}

impl ShapeMeasure {
    /// Its value for a volume with this `spread`, and its gradient in that.
    pub fn of(self, spread: Symmetric) -> (f64, Symmetric) {
        let [(largest, longest), others @ ..] = spread.axes();
        match self {
            Self::Deformation => {
                let [_, (smallest, shortest)] = others;
                let [length, breadth] = [largest.sqrt(), smallest.sqrt()];
                let by_length = Symmetric::square_of(longest) * (breadth / length);
                let by_breadth = Symmetric::square_of(shortest) * (-length / breadth);
                (
                    (length - breadth) / (length + breadth),
                    (by_length + by_breadth) * (length + breadth).powi(-2),
                )
            }
            Self::Inclination => {
                let in_the_plane = longest.x.powi(2) + longest.z.powi(2);
                let mut gradient = Symmetric::default();
                for (variance, axis) in others {
                    // A change of the spread turns the longest axis towards each other one.
                    let turn = (longest.x * axis.z - longest.z * axis.x) / in_the_plane;
                    if turn != 0.0 {
                        gradient += Symmetric::product_of(longest, axis) * (turn / (largest - variance));
                    }
                }
                ((longest.z / longest.x).atan(), gradient)
            }
        }
    }
}
