//! The half-section of a turned part, without its helices.

use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay::{Overlay, ShapeType};
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::i_float::int::point::IntPoint;
use parry3d_f64::math::{Vec2, Vector};

use crate::outline::{self, Clipper, Outline, Span};

/// Corners lie on a fixed grid of 10 nm, so that repeated cuts do not move them.
const STEPS_PER_MM: f64 = 1e5;
/// A loose piece thinner than this on average is swarf, not a part.
const SWARF_THICKNESS: f64 = 0.1;
/// So is the pip that facing cuts loose: a stub with less than this share of the blank's radius.
const PIP_SHARE: f64 = 0.25;

pub(crate) struct Section {
    /// What the chuck holds.
    pub held: Vec<Outline>,
    pub parted: Vec<Outline>,
    /// The Z of the jaws' front.
    grip: f64,
    blank_radius: f64,
    overlay: Overlay<i32>,
}

fn to_grid(point: &Vec2) -> IntPoint<i32> {
    let steps = |value: f64| (value.clamp(-1e4, 1e4) * STEPS_PER_MM).round() as i32;
    IntPoint::new(steps(point.x), steps(point.y))
}

fn from_grid(contour: &[IntPoint<i32>]) -> Outline {
    contour.iter().map(|point| Vec2::new(f64::from(point.x), f64::from(point.y)) / STEPS_PER_MM).collect()
}

impl Section {
    /// The area that `outlines` wind round.
    pub fn new(outlines: &[Outline]) -> Self {
        let mut overlay = Overlay::new(256);
        for outline in outlines {
            overlay.add_path_iter(outline.iter().map(to_grid), ShapeType::Subject);
        }
        let shapes = overlay.overlay(OverlayRule::Subject, FillRule::NonZero);
        let held: Vec<Outline> = shapes.iter().flatten().map(|contour| from_grid(contour)).collect();
        let grip = held.iter().flatten().fold(f64::MAX, |least, point| least.min(point.x));
        Self { blank_radius: outline::bounds(&held.concat())[1].y, held, parted: Vec::new(), grip, overlay }
    }

    /// The section of a mesh in the half-plane of +X.
    pub fn of_mesh(triangles: &[[Vector; 3]]) -> Self {
        let strips = triangles.iter().filter_map(|corners| {
            // Each cut edge stands on the axis as a strip; their windings cancel outside the material.
            let crossing = |rising: bool| {
                let (a, b) = (0..3)
                    .map(|i| (corners[i], corners[(i + 1) % 3]))
                    .find(|(a, b)| (a.y > 0.0) != rising && (b.y > 0.0) == rising)?;
                let (low, high) = if rising { (a, b) } else { (b, a) };
                let point = low.lerp(high, low.y / (low.y - high.y));
                Some(Vec2::new(point.z, point.x))
            };
            let (a, b) = (crossing(true)?, crossing(false)?);
            let on_axis = if (a.y > 0.0) == (b.y > 0.0) { a } else { a.lerp(b, a.y / (a.y - b.y)) };
            let [a, b] = [a, b].map(|end| if end.y > 0.0 { end } else { on_axis });
            (a.y > 0.0 || b.y > 0.0).then(|| vec![a, b, b.with_y(0.0), a.with_y(0.0)])
        });
        Self::new(&strips.collect::<Vec<_>>())
    }

    pub fn all(&self) -> impl Iterator<Item = &Outline> {
        self.held.iter().chain(&self.parted)
    }

    pub fn volume(&self) -> f64 {
        self.all().map(|outline| outline::volume(outline)).sum()
    }

    /// Sums `measure` over what the chuck holds within a convex outline.
    pub fn within(&self, convex: &[Vec2], clipper: &mut Clipper, mut measure: impl FnMut(&[Vec2]) -> f64) -> f64 {
        self.held.iter().map(|outline| measure(clipper.clip(outline, convex, 0.0))).sum()
    }

    /// Writes the radii that hold material at `z`.
    pub fn spans(&self, z: f64, spans: &mut Vec<Span>) {
        spans.clear();
        spans.extend(self.all().flat_map(|outline| outline::crossings(outline, z)).map(|radius| [radius; 2]));
        spans.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
        for pair in 0..spans.len() / 2 {
            spans[pair] = [spans[2 * pair][0], spans[2 * pair + 1][0]];
        }
        spans.truncate(spans.len() / 2);
    }

    /// Takes an outline away; what then no longer reaches the chuck falls.
    pub fn remove(&mut self, cut: &[Vec2]) {
        self.overlay.clear();
        for outline in &self.held {
            self.overlay.add_path_iter(outline.iter().map(to_grid), ShapeType::Subject);
        }
        self.overlay.add_path_iter(cut.iter().map(to_grid), ShapeType::Clip);
        self.held.clear();
        for shape in self.overlay.overlay(OverlayRule::Difference, FillRule::NonZero) {
            let outlines: Vec<Outline> = shape.iter().map(|contour| from_grid(contour)).collect();
            let perimeter: f64 = outline::edges(&outlines[0]).map(|(a, b)| a.distance(b)).sum();
            let [low, high] = outline::bounds(&outlines[0]);
            let is_pip = high.y < PIP_SHARE * self.blank_radius && high.x - low.x < 3.0 * high.y;
            if low.x <= self.grip + 1e-4 {
                self.held.extend(outlines);
            } else if !is_pip && 2.0 * outline::area(&outlines[0]) / perimeter > SWARF_THICKNESS {
                self.parted.extend(outlines);
            }
        }
    }
}
