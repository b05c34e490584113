//! A turned part's surface: its section swept round the axis, with each point sunk to the helices under it.

use std::f64::consts::TAU;

use parry3d_f64::math::{Vec2, Vector};

use super::Turned;
use crate::Facet;
use crate::helix;
use crate::outline::{self, Outline, Span};

/// Facets round the axis, and the step along a thread: for files, and for display.
const FINE: (u32, f64) = (240, 0.05);
const COARSE: (u32, f64) = (96, 0.08);
/// Corners that change the outline by less than this are left out.
const DETAIL: f64 = 0.0005;
/// Nearer the axis than this is on it.
const ON_AXIS: f64 = 0.01;

impl Turned {
    pub fn facets(&self, emit: &mut dyn FnMut(Facet)) {
        self.revolve(FINE, emit);
    }

    pub fn display_facets(&self, emit: &mut dyn FnMut(Facet)) {
        self.revolve(COARSE, emit);
    }

    pub fn surface_points(&self, emit: &mut dyn FnMut(Vector, bool)) {
        const STEP: f64 = 0.02;
        const THREAD_SIDES: u32 = 12;
        let reaches = self.helices.reaches();
        for (index, outline) in self.section.all().enumerate() {
            let parted = index >= self.section.held.len();
            for (a, b) in outline::edges(outline).filter(|(a, b)| a.y.max(b.y) > 0.0) {
                let steps = (a.distance(b) / STEP).ceil().max(1.0);
                for point in (0..steps as u32).map(|step| a.lerp(b, f64::from(step) / steps)) {
                    if !reaches.iter().any(|reach| (reach[0]..=reach[1]).contains(&point.x)) {
                        emit(Vector::new(point.y, 0.0, point.x), parted);
                        continue;
                    }
                    for (side, radius) in (0..).zip(self.radii([point - (b - a), point, point + (b - a)], THREAD_SIDES))
                    {
                        let (sin, cos) = libm::sincos(f64::from(side) / f64::from(THREAD_SIDES) * TAU);
                        emit(Vector::new(radius * cos, radius * sin, point.x), parted);
                    }
                }
            }
        }
    }

    fn revolve(&self, (sides, step): (u32, f64), emit: &mut dyn FnMut(Facet)) {
        let reaches = self.helices.reaches();
        let spokes: Vec<Vec2> = (0..sides)
            .map(|side| libm::sincos(f64::from(side) / f64::from(sides) * TAU))
            .map(|(sin, cos)| Vec2::new(cos, sin))
            .collect();
        for (index, outline) in self.section.all().enumerate() {
            let parted = index >= self.section.held.len();
            let points = subdivided(&simplified(outline), &reaches, step);
            if points.len() < 3 {
                continue;
            }
            let count = points.len();
            let radii_at = |i: usize| self.radii([count - 1, 0, 1].map(|by| points[(i + by) % count]), sides);
            let mut here = radii_at(0);
            for (i, (a, b)) in outline::edges(&points).enumerate() {
                let next = radii_at(i + 1);
                let raw = self
                    .blank
                    .iter()
                    .flat_map(|blank| outline::edges(blank))
                    .any(|edge| outline::distance_to_edge((a + b) / 2.0, edge) < 2.0 * DETAIL);
                for side in 0..spokes.len() {
                    let beside = (side + 1) % spokes.len();
                    // Adding zero turns -0 into 0, so that the points on the axis are one vertex.
                    let corner = |radii: &[f64], z: f64, side: usize| (spokes[side] * radii[side] + 0.0).extend(z);
                    let quad = [
                        corner(&here, a.x, side),
                        corner(&next, b.x, side),
                        corner(&next, b.x, beside),
                        corner(&here, a.x, beside),
                    ];
                    let machined = !raw || here[side] != a.y || next[side] != b.y;
                    for corners in split(quad) {
                        if corners[0] != corners[1] && corners[1] != corners[2] && corners[2] != corners[0] {
                            emit(Facet { corners, machined, parted });
                        }
                    }
                }
                here = next;
            }
        }
    }

    /// The radius, at each side, of the middle one of three corners.
    fn radii(&self, [before, point, after]: [Vec2; 3], sides: u32) -> Vec<f64> {
        // Of its two edges the one that lies more along the axis says which way the surface faces.
        let [incoming, outgoing] = [point - before, after - point].map(Vec2::normalize_or_zero);
        let (along, nudge) = if incoming.x.abs() > outgoing.x.abs() { (incoming, -1e-4) } else { (outgoing, 1e-4) };
        let (z, outside) = (point.x + along.x * nudge, along.x < 0.0);
        let near: Vec<_> = self.helices.near(z).collect();
        let mut whole = Vec::new();
        self.section.spans(z, &mut whole);
        whole.retain(|span| (span[usize::from(outside)] - point.y).abs() < 0.005);
        let (Some(&[low, high]), false) = (whole.first(), near.is_empty() || point.y == 0.0) else {
            return vec![point.y; sides as usize];
        };
        let radius = |side: u32| {
            let mut left = vec![[low, high]];
            helix::carve(near.iter().copied(), z, f64::from(side) / f64::from(sides), &mut left);
            let sunk = if outside {
                left.last().map_or(low, |span| span[1]) - high
            } else {
                left.first().map_or(high, |span| span[0]) - low
            };
            (point.y + sunk * if left.is_empty() { 0.99 } else { 1.0 }).max(ON_AXIS)
        };
        (0..sides).map(radius).collect()
    }
}

/// The two triangles of a quad, split along its shorter diagonal.
fn split([a, b, c, d]: [Vector; 4]) -> [[Vector; 3]; 2] {
    if a.distance_squared(c) <= b.distance_squared(d) + 1e-9 { [[a, b, c], [a, c, d]] } else { [[a, b, d], [b, c, d]] }
}

fn simplified(outline: &[Vec2]) -> Outline {
    let points: Outline =
        outline.iter().map(|point| if point.y < ON_AXIS { point.with_y(0.0) } else { *point }).collect();
    let mut kept = vec![points[0]];
    let mut anchor = 0;
    for next in 2..=points.len() {
        let edge = (points[anchor], points[next % points.len()]);
        if points[anchor + 1..next].iter().any(|&point| outline::distance_to_edge(point, edge) > DETAIL) {
            anchor = next - 1;
            kept.push(points[anchor]);
        }
    }
    kept
}

/// The outline with a corner every `step` within the `reaches` of helices.
fn subdivided(outline: &[Vec2], reaches: &[Span], step: f64) -> Outline {
    let mut points = Outline::new();
    for (a, b) in outline::edges(outline) {
        points.push(a);
        let first = points.len();
        let steps = (a.x.min(b.x) / step + 0.1).ceil() as i64..=(a.x.max(b.x) / step - 0.1).floor() as i64;
        let threaded =
            |z: &f64| a.y.max(b.y) > 0.0 && reaches.iter().any(|reach| reach[0] - step <= *z && *z <= reach[1] + step);
        points.extend(steps.map(|i| i as f64 * step).filter(threaded).map(|z| a.lerp(b, (z - a.x) / (b.x - a.x))));
        if b.x < a.x {
            points[first..].reverse();
        }
    }
    points
}
