//! The outlines of pockets, studs and slots, and the laps that cut them.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use proveout_path::{Curve, Lead, Point};

use super::{XY, arc, line};
use crate::strokes::SAME;
use crate::{Refusal, steps};

#[derive(Clone, Copy, Debug)]
pub enum Figure {
    /// `half` is along `angle` and across it.
    Rectangle {
        centre: Point,
        angle: f64,
        half: [f64; 2],
        corner: f64,
    },
    Circle {
        centre: Point,
        radius: f64,
    },
    /// All that lies within `half_width` of a line or an arc.
    Slot {
        spine: Curve,
        half_width: f64,
    },
}

pub fn backwards(path: &[Curve]) -> Vec<Curve> {
    path.iter().rev().map(Curve::backwards).collect()
}

/// A closed lap with a half circle onto it and off it, from a point `left` to the left of its start.
pub fn with_leads(lap: &[Curve], left: f64) -> Vec<Curve> {
    let Some(first) = lap.first() else { return Vec::new() };
    let (lead, heading) = (Lead::Arc { sweep: PI, radius: left / 2.0 }, first.heading(XY, 0.0));
    let [on, off] = [Lead::onto, Lead::off].map(|way| way(lead, XY, first.from, heading, 1.0, Point::default()));
    on.into_iter().chain(lap.iter().copied()).chain(off).collect()
}

impl Figure {
    /// From its middle to its nearest wall.
    pub fn half_width(&self) -> f64 {
        match *self {
            Self::Rectangle { half, .. } => half[0].min(half[1]),
            Self::Circle { radius: half_width, .. } | Self::Slot { half_width, .. } => half_width,
        }
    }

    /// With its walls moved outward.
    #[must_use]
    pub fn grown(self, by: f64) -> Self {
        match self {
            Self::Rectangle { centre, angle, half, corner } => {
                let corner = (corner.min(self.half_width()) + by).max(0.0);
                Self::Rectangle { centre, angle, half: half.map(|half| half + by), corner }
            }
            Self::Circle { centre, radius } => Self::Circle { centre, radius: radius + by },
            Self::Slot { spine, half_width } => Self::Slot { spine, half_width: half_width + by },
        }
    }

    /// What the centre of a tool can reach that stays `distance` from the walls.
    pub fn inset(self, distance: f64) -> Result<Self, Refusal> {
        let (width, needed) = (2.0 * self.half_width(), 2.0 * distance);
        if width < needed - SAME {
            return Err(format!("the tool needs {needed:.3} mm, and the walls are {width:.3} mm apart"));
        }
        match self {
            Self::Slot { spine, half_width }
                if spine.radii().is_some_and(|radii| radii[0] <= half_width - distance) =>
            {
                Err("the slot is too wide for its pitch circle".into())
            }
            _ => Ok(self.grown(-distance.min(self.half_width()))),
        }
    }

    /// Once round, anticlockwise: from the middle of the side that `angle` points at, or from past a spine's end.
    pub fn lap(&self) -> Vec<Curve> {
        let curves = match *self {
            Self::Circle { centre, radius } => vec![arc(centre + Point::new(radius, 0.0), centre, TAU)],
            Self::Rectangle { centre, angle, half, corner } => {
                let corner = corner.min(self.half_width());
                let (mut curves, start) = (Vec::new(), centre + Point::at_angle(angle) * half[0]);
                let (mut at, mut out) = (start, Point::at_angle(angle));
                for side in 0..4 {
                    let pivot = centre + out * (half[side % 2] - corner) + out.left() * (half[1 - side % 2] - corner);
                    curves.extend([line(at, pivot + out * corner), arc(pivot + out * corner, pivot, FRAC_PI_2)]);
                    out = out.left();
                    at = pivot + out * corner;
                }
                curves.push(line(at, start));
                curves
            }
            Self::Slot { spine, half_width } => {
                let ends = [spine.from, spine.to].map(|end| XY.point(end));
                if !spine.travels_in(XY) {
                    return Self::Circle { centre: ends[0], radius: half_width }.lap();
                }
                let [first, last] = [0.0, 1.0].map(|fraction| spine.heading(XY, fraction) * half_width);
                let side = |way: Curve| way.offset(XY, -half_width).unwrap_or(way);
                vec![
                    arc(ends[1] + last, ends[1], FRAC_PI_2),
                    side(spine.backwards()),
                    arc(ends[0] + first.left(), ends[0], PI),
                    side(spine),
                    arc(ends[1] - last.left(), ends[1], FRAC_PI_2),
                ]
            }
        };
        curves.into_iter().filter(|curve| curve.length() > SAME).collect()
    }

    /// The lap in either direction.
    pub fn lap_turning(&self, anticlockwise: bool) -> Vec<Curve> {
        if anticlockwise { self.lap() } else { backwards(&self.lap()) }
    }

    /// The way of a tool's centre over all of this figure, from its middle outward; a circle's is a spiral.
    pub fn clearing(&self, step: f64, tool_radius: f64, anticlockwise: bool) -> Result<Vec<Curve>, Refusal> {
        let width = self.half_width();
        if let Self::Circle { centre, radius } = *self {
            let half_turns = 2 * steps(0.0, radius, step)?.count();
            let point = |n: usize| {
                centre
                    + Point::new(
                        radius * n as f64 / half_turns as f64 * if n.is_multiple_of(2) { 1.0 } else { -1.0 },
                        0.0,
                    )
            };
            let sweep = if anticlockwise { PI } else { -PI };
            let spiral = (0..half_turns).map(|n| arc(point(n), (point(n) + point(n + 1)) * 0.5, sweep));
            return Ok(spiral.chain(self.lap_turning(anticlockwise)).collect());
        }
        let mut insets: Vec<f64> = [0.0].into_iter().chain(steps(0.0, width, step)?).collect();
        // The middle line needs no lap of its own if the next one covers it.
        if insets[insets.len() - 2] >= width - tool_radius {
            insets.pop();
        }
        Ok(insets.iter().rev().flat_map(|inset| self.grown(-inset).lap_turning(anticlockwise)).collect())
    }

    /// Laps that close in on this figure from `excess` outside it.
    pub fn closing_in(&self, excess: f64, step: f64, anticlockwise: bool) -> Result<Vec<Curve>, Refusal> {
        Ok(steps(excess.max(0.0), 0.0, step)?.flat_map(|left| self.grown(left).lap_turning(anticlockwise)).collect())
    }
}
