//! What a run looks like: its bodies as smooth surfaces and tubes, the walls round them, and the side to see them from.
//! The page, the figures and the Python package all draw this. Knows no results and no file format.

mod camera;
mod curve;
mod drawing;
mod obstacles;
mod painting;
mod raster;
mod scenery;
mod skin;
mod surface;

pub use camera::Camera;
pub use drawing::Drawing;
pub use obstacles::Obstacles;
pub use painting::{Colour, Painted, Painting, colour_of_a_body};
pub use raster::Picture;
pub use scenery::{Scenery, Wall};
pub use skin::{Look, Skin};
pub use surface::Triangles;
