//! Lit rods and faces, pixel by pixel, with the nearest in front.
//!
//! Places are in pixels: rightwards, upwards from the lower edge, and towards the viewer. The page's player draws alike.

use std::ops::Range;

use stokeslet_geometry::Vector;

/// Where the light comes from.
const LIGHT: Vector = Vector::new(-0.36, 0.48, 0.8);
/// The normal that mirrors it to the viewer.
const MIRROR: Vector = Vector::new(-0.1897, 0.253, 0.9487);
/// The brightness where it does not reach.
const SHADE: f64 = 0.42;
/// The share of white in the middle of a highlight.
const GLOSS: f64 = 0.35;
/// The higher this power, the smaller a highlight.
const POLISH: i32 = 48;
/// The share of white in what is farthest, which tells it from what is near.
const HAZE: f64 = 0.2;
/// Glass hides this share of what is behind it where it faces the viewer, and up to the second at its rim.
const OPACITY_OF_GLASS: [f64; 2] = [0.06, 0.55];

/// A corner of a face or an end of a rod.
#[derive(Clone, Copy)]
pub(crate) struct Corner {
    pub(crate) place: Vector,
    /// Red, green and blue, from 0 to 1.
    pub(crate) colour: Vector,
}

/// What a piece is made of.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Finish {
    /// It has its own colour, and is lit by nothing.
    Flat,
    Lit,
    /// It tints what has been drawn behind it.
    Glass,
}

/// Pixels on a clear ground.
pub struct Picture {
    /// The number in a row.
    pub width: usize,
    /// The number of rows.
    pub height: usize,
    /// Red, green and blue, each times the opacity, and that opacity. The rows run from the top down.
    pub bytes: Vec<u8>,
}

pub(crate) struct Raster {
    width: usize,
    height: usize,
    /// As in a [`Picture`], from 0 to 1, and from the bottom up.
    colours: Vec<[f32; 4]>,
    nearness: Vec<f32>,
    /// From the farthest to the nearest of all that is drawn.
    depths: Range<f64>,
}

impl Raster {
    pub(crate) fn new(width: usize, height: usize, depths: Range<f64>) -> Self {
        let pixels = width * height;
        Self {
            width,
            height,
            colours: vec![[0.0; 4]; pixels],
            nearness: vec![f32::NEG_INFINITY; pixels],
            depths,
        }
    }

    /// Forgets the depths, so that what is drawn next covers all else, and returns them.
    pub(crate) fn take_the_depths(&mut self) -> Vec<f32> {
        std::mem::replace(&mut self.nearness, vec![f32::NEG_INFINITY; self.width * self.height])
    }

    /// Goes back to some `depths` that were taken. What was drawn since then stays as a stain.
    pub(crate) fn restore(&mut self, depths: Vec<f32>) {
        self.nearness = depths;
    }

    /// The pixels along an `axis` whose middles lie from `low` to `high`.
    fn pixels_within(&self, axis: usize, low: f64, high: f64) -> Range<usize> {
        let count = [self.width, self.height][axis];
        (low - 0.5).ceil() as usize..((high + 0.5).floor() as usize).min(count)
    }

    fn is_hidden(&self, pixel: usize, nearness: f64) -> bool {
        !(nearness as f32 >= self.nearness[pixel])
    }

    fn put(&mut self, pixel: usize, nearness: f64, colour: Vector, normal: Vector, finish: Finish) {
        if finish == Finish::Glass {
            let [facing, at_the_rim] = OPACITY_OF_GLASS;
            let opacity = facing + (at_the_rim - facing) * (1.0 - normal.z.abs()).powi(3);
            for (old, new) in self.colours[pixel].iter_mut().zip([colour.x, colour.y, colour.z, 1.0]) {
                *old += opacity as f32 * (new as f32 - *old);
            }
            return;
        }
        let mut seen = colour;
        if finish == Finish::Lit {
            let depth = (self.depths.end - nearness) / (self.depths.end - self.depths.start);
            let white = GLOSS * normal.dot(MIRROR).max(0.0).powi(POLISH) + HAZE * depth.clamp(0.0, 1.0);
            let brightness = SHADE + (1.0 - SHADE) * normal.dot(LIGHT).max(0.0);
            seen = colour * (brightness * (1.0 - white)) + Vector::from([white; 3]);
        }
        self.nearness[pixel] = nearness as f32;
        self.colours[pixel] = [seen.x as f32, seen.y as f32, seen.z as f32, 1.0];
    }

    /// All that lies within a `radius` of the segment between two ends. Rods that share an end join with no seam.
    pub(crate) fn rod(&mut self, [from, to]: [Corner; 2], radius: f64, finish: Finish) {
        let span = to.place - from.place;
        let across = span.x.hypot(span.y);
        let rows = self.pixels_within(
            1,
            from.place.y.min(to.place.y) - radius,
            from.place.y.max(to.place.y) + radius,
        );
        for row in rows {
            let y = row as f64 + 0.5 - from.place.y;
            // Only the part of the rod that is within a radius of this row can reach it.
            let [first, second] = if span.y == 0.0 {
                [0.0, span.x]
            } else {
                [y - radius, y + radius].map(|y| span.x * (y / span.y).clamp(0.0, 1.0))
            };
            let [low, high] =
                [first.min(second) - radius, first.max(second) + radius].map(|x| from.place.x + x);
            for column in self.pixels_within(0, low, high) {
                let x = column as f64 + 0.5 - from.place.x;
                // The share of the way along at which a ball on the axis comes nearest to the viewer in this pixel.
                let mut share = f64::from(span.z > 0.0);
                if across > 0.0 {
                    let aside = (x * span.y - y * span.x) / across;
                    let half_chord = (radius.powi(2) - aside.powi(2)).max(0.0).sqrt();
                    let along = (x * span.x + y * span.y) / across + half_chord * span.z / span.length();
                    share = (along / across).clamp(0.0, 1.0);
                }
                let [right, up] = [x - share * span.x, y - share * span.y];
                let rise = (radius.powi(2) - right.powi(2) - up.powi(2)).sqrt();
                let nearness = from.place.z + share * span.z + rise;
                let pixel = row * self.width + column;
                if !self.is_hidden(pixel, nearness) {
                    let colour = from.colour + (to.colour - from.colour) * share;
                    self.put(pixel, nearness, colour, Vector::new(right, up, rise) / radius, finish);
                }
            }
        }
    }

    /// A triangle that has these `normals` at its corners. Both of its sides are lit.
    pub(crate) fn face(&mut self, corners: [Corner; 3], normals: [Vector; 3], finish: Finish) {
        let [a, b, c] = corners.map(|corner| corner.place);
        let twice_the_area = (b - a).cross(c - a).z;
        if !(twice_the_area.abs() > 0.0) {
            return;
        }
        let [columns, rows] = [0, 1].map(|axis| {
            self.pixels_within(axis, a[axis].min(b[axis]).min(c[axis]), a[axis].max(b[axis]).max(c[axis]))
        });
        for row in rows {
            for column in columns.clone() {
                let [x, y] = [column as f64 + 0.5, row as f64 + 0.5];
                let share = |from: Vector, to: Vector| {
                    ((from.x - x) * (to.y - y) - (from.y - y) * (to.x - x)) / twice_the_area
                };
                let shares = [share(b, c), share(c, a), share(a, b)];
                let mixed = |[a, b, c]: [Vector; 3]| a * shares[0] + b * shares[1] + c * shares[2];
                let nearness = mixed([a, b, c]).z;
                let pixel = row * self.width + column;
                if shares.iter().any(|&share| share < 0.0) || self.is_hidden(pixel, nearness) {
                    continue;
                }
                let normal = mixed(normals).direction() * twice_the_area.signum();
                self.put(pixel, nearness, mixed(corners.map(|corner| corner.colour)), normal, finish);
            }
        }
    }

    /// The picture in which each square of `side` by `side` pixels has become one, which smooths the edges.
    pub(crate) fn averaged(&self, side: usize) -> Picture {
        let [width, height] = [self.width / side, self.height / side];
        let mut bytes = Vec::with_capacity(4 * width * height);
        for row in (0..height).rev() {
            for column in 0..width {
                let mut sums = [0.0; 4];
                for fine_row in row * side..(row + 1) * side {
                    for colour in &self.colours[fine_row * self.width + column * side..][..side] {
                        for (sum, part) in sums.iter_mut().zip(colour) {
                            *sum += part;
                        }
                    }
                }
                bytes.extend(sums.map(|sum| (255.0 * sum.min(sums[3]) / (side * side) as f32 + 0.5) as u8));
            }
        }
        Picture { width, height, bytes }
    }
}

#[test]
fn a_slanted_rod_covers_its_area_and_hides_what_is_behind_it() {
    let corner =
        |place: [f64; 3], red: f64| Corner { place: place.into(), colour: Vector::new(red, 0.0, 0.0) };
    let mut raster = Raster::new(200, 200, 0.0..1.0);
    raster.rod([corner([40.0, 50.0, 0.0], 1.0), corner([130.0, 170.0, 90.0], 1.0)], 20.0, Finish::Flat);
    let red = |raster: &Raster| raster.colours.iter().map(|colour| f64::from(colour[0])).sum::<f64>();
    let area = 2.0 * 20.0 * 150.0 + std::f64::consts::PI * 400.0;
    assert!((red(&raster) / area - 1.0).abs() < 0.005, "{}", red(&raster));
    let mut cover = |nearness: f64| {
        let corners =
            [[-300.0, 0.0], [500.0, 0.0], [100.0, 900.0]].map(|[x, y]| corner([x, y, nearness], 0.0));
        raster.face(corners, [Vector::unit(2); 3], Finish::Flat);
        red(&raster)
    };
    assert!(cover(-30.0) > 0.995 * area && cover(120.0) == 0.0);
}
