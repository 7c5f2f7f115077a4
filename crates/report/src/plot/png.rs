//! SVG to PNG, with a font that is built in.

use std::io;

use resvg::{tiny_skia, usvg};

/// Pixels for each unit: a panel is then 300 dpi at the width of a journal's column.
const SCALE: f32 = 2.25;

pub(super) fn render(svg: &str) -> io::Result<Vec<u8>> {
    let font = usvg::FontdbResolver::new(|| {
        let mut fonts = usvg::fontdb::Database::new();
        fonts.load_font_data(dejavu::sans::regular().to_vec());
        fonts
    });
    let resolvers = usvg::Resolvers { font: &font, ..usvg::Resolvers::default() };
    let tree = usvg::Tree::from_str(svg, &usvg::Options::default(), &resolvers).map_err(io::Error::other)?;
    let [width, height] =
        [tree.size().width(), tree.size().height()].map(|size| (size * SCALE).ceil() as u32);
    let mut picture =
        tiny_skia::Pixmap::new(width, height).ok_or_else(|| io::Error::other("the figure is too large"))?;
    resvg::render(&tree, tiny_skia::Transform::from_scale(SCALE, SCALE), &mut picture.as_mut());
    picture.encode_png().map_err(io::Error::other)
}
