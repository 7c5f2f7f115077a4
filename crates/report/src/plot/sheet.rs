//! A finished figure, as SVG or as PNG with a font that is built in.

use std::io;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use resvg::tiny_skia::{Pixmap, PixmapPaint, PixmapRef, Transform};
use resvg::usvg;
use stokeslet_scene::Picture;

/// Pixels for each unit: a panel is then 300 dpi at the width of a journal's column.
pub(super) const SCALE: f64 = 2.25;

/// Lines and text, with pictures on top.
pub(super) struct Sheet {
    /// The SVG of all but the pictures, without its closing tag.
    pub(super) markup: String,
    /// Each with its top left corner.
    pub(super) pictures: Vec<([f64; 2], Picture)>,
}

fn pixels_of(picture: &Picture) -> Option<PixmapRef<'_>> {
    PixmapRef::from_bytes(&picture.bytes, picture.width as u32, picture.height as u32)
}

impl Sheet {
    pub(super) fn svg(&self) -> String {
        let mut svg = self.markup.clone();
        for ([x, y], picture) in &self.pictures {
            let Some(png) = pixels_of(picture).and_then(|pixels| pixels.encode_png().ok()) else { continue };
            let [width, height] = [picture.width, picture.height].map(|pixels| pixels as f64 / SCALE);
            svg += &format!(
                "<image xmlns:xlink=\"http://www.w3.org/1999/xlink\" x=\"{x}\" y=\"{y}\" width=\"{width:.2}\" \
                 height=\"{height:.2}\" xlink:href=\"data:image/png;base64,{}\"/>\n",
                STANDARD.encode(png)
            );
        }
        svg + "</svg>\n"
    }

    pub(super) fn png(&self) -> io::Result<Vec<u8>> {
        let font = usvg::FontdbResolver::new(|| {
            let mut fonts = usvg::fontdb::Database::new();
            fonts.load_font_data(dejavu::sans::regular().to_vec());
            fonts
        });
        let resolvers = usvg::Resolvers { font: &font, ..usvg::Resolvers::default() };
        let svg = format!("{}</svg>", self.markup);
        let tree =
            usvg::Tree::from_str(&svg, &usvg::Options::default(), &resolvers).map_err(io::Error::other)?;
        let scale = SCALE as f32;
        let [width, height] =
            [tree.size().width(), tree.size().height()].map(|size| (size * scale).ceil() as u32);
        let mut whole =
            Pixmap::new(width, height).ok_or_else(|| io::Error::other("the figure is too large"))?;
        resvg::render(&tree, Transform::from_scale(scale, scale), &mut whole.as_mut());
        for (corner, picture) in &self.pictures {
            let [x, y] = corner.map(|part| (part * SCALE).round() as i32);
            if let Some(pixels) = pixels_of(picture) {
                whole.draw_pixmap(x, y, pixels, &PixmapPaint::default(), Transform::identity(), None);
            }
        }
        whole.encode_png().map_err(io::Error::other)
    }
}
