//! The heights over a wall, in layers of Chebyshev points. Only those that hold points count, so a structure may be as
//! tall or as sparse as it likes.

use super::axis::Stencil;
use crate::chebyshev::Nodes;

/// The numbers of layers stay within this, so that they are exact and their differences do not overflow.
const FURTHEST: f64 = 1e15;

pub(in crate::confined) struct Layers {
    /// Where the layer 0 starts.
    bottom: f64,
    pub(in crate::confined) thickness: f64,
    /// The nodes of a layer, from its bottom.
    nodes: Nodes,
    /// Whether the layer 0 serves all points.
    is_alone: bool,
}

/// The number of the layer of this `thickness` that holds a `height`.
pub(in crate::confined) fn number_of(height: f64, thickness: f64) -> i64 {
    (height / thickness).floor().clamp(-FURTHEST, FURTHEST) as i64
}

impl Layers {
    /// Layers with this many `nodes`, from the `bottom` up.
    pub(in crate::confined) fn new(bottom: f64, thickness: f64, nodes: usize) -> Self {
        Self {
            bottom,
            thickness,
            nodes: Nodes::chebyshev(thickness / 2.0, thickness / 2.0, nodes),
            is_alone: false,
        }
    }

    /// Its layer 0 alone.
    pub(in crate::confined) fn alone(self) -> Self {
        Self { is_alone: true, ..self }
    }

    /// The nodes of one layer.
    pub(in crate::confined) fn nodes(&self) -> usize {
        self.nodes.places.len()
    }

    /// The height of a `node` of a `layer`.
    pub(in crate::confined) fn height(&self, layer: i64, node: usize) -> f64 {
        layer as f64 * self.thickness + self.nodes.places[node]
    }

    /// The height of the last coordinate `z`.
    pub(super) fn height_at(&self, z: f64) -> f64 {
        z - self.bottom
    }

    pub(super) fn number_at(&self, z: f64) -> i64 {
        if self.is_alone { 0 } else { number_of(self.height_at(z), self.thickness) }
    }

    /// The stencil of `z` among the `occupied` layers.
    #[inline(always)]
    pub(super) fn find_stencil(&self, occupied: &[i64], z: f64, stencil: &mut Stencil) {
        let number = self.number_at(z);
        stencil.len = self.nodes();
        stencil.first = occupied.partition_point(|&lower| lower < number) * stencil.len;
        self.nodes.lagrange(
            self.height_at(z) - number as f64 * self.thickness,
            &mut stencil.values,
            &mut stencil.slopes,
        );
    }

    /// The weight of each node of the layer 0 at a `height`.
    pub(in crate::confined) fn weights(&self, height: f64) -> Vec<f64> {
        let mut stencil = Stencil::default();
        self.nodes.lagrange(height, &mut stencil.values, &mut stencil.slopes);
        stencil.values[..self.nodes()].to_vec()
    }
}
