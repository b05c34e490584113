//! Helices about a hole or a stud: bore milling and thread milling.

use std::f64::consts::{PI, TAU};

use proveout_path::{Axis, Point};

use super::{XY, arc};
use crate::{Refusal, Stroke, Strokes};

const MAX_TURNS: f64 = 10_000.0;

/// Starts at the tool's present level, on the +X side.
#[derive(Clone, Copy, Debug)]
pub struct Helix {
    pub centre: Point,
    /// Of the tool's centre.
    pub radius: f64,
    pub end: f64,
    pub pitch: f64,
    pub anticlockwise: bool,
    /// The tool comes from so far from the centre, and goes back to that, on half circles.
    pub standoff: f64,
    /// A level turn follows, to leave a flat floor.
    pub floor: bool,
}

impl Helix {
    pub fn start(&self) -> Point {
        self.centre + Point::new(self.standoff, 0.0)
    }

    pub fn draw(&self, strokes: &mut Strokes) -> Result<(), Refusal> {
        let turns = (self.end - strokes.at[Axis::Z]).abs() / self.pitch;
        if !(0.0..=MAX_TURNS).contains(&turns) {
            return Err(format!("a helix needs a pitch above zero, and at most {MAX_TURNS} turns"));
        }
        let sign = if self.anticlockwise { 1.0 } else { -1.0 };
        let lead =
            |from: Point, to: Point| arc(from, (from + to) * 0.5, PI * sign * (self.radius - self.standoff).signum());
        let first = self.centre + Point::new(self.radius, 0.0);
        strokes.trace(&[lead(self.start(), first)]);
        let helix = arc(first, self.centre, TAU * turns * sign);
        let last = XY.point(helix.to);
        strokes.add(Stroke::Feed(XY.place(last, strokes.at.with(Axis::Z, self.end)), helix.arc));
        if self.floor {
            strokes.trace(&[arc(last, self.centre, TAU * sign)]);
        }
        strokes.trace(&[lead(last, self.centre + Point::at_angle(TAU * turns * sign) * self.standoff)]);
        Ok(())
    }
}
