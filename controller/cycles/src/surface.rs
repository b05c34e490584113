//! A lathe's face and its unrolled cylinder as a mill's XY plane, with Z as the height above them.

use proveout_path::{Axis, Curve, Point, Position};

use crate::{Refusal, Stroke, Strokes};

/// How far the tool may stray from a line or arc that X and C follow in chords.
const TOLERANCE: f64 = 0.002;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Surface {
    /// X and Y are true lengths, with +X at C0.
    Face,
    /// X is the length of arc on this radius, and Y is the lathe's Z.
    Cylinder(f64),
}

impl Surface {
    pub fn flat(self, at: Position) -> Position {
        let angle = at[Axis::C].to_radians();
        match self {
            Self::Face => {
                let point = Point::at_angle(angle) * at[Axis::X];
                Position::xyz(point.u, point.v, at[Axis::Z])
            }
            Self::Cylinder(radius) => Position::xyz(angle * radius, at[Axis::Z], at[Axis::X]),
        }
    }

    /// On the face, C turns by less than half a turn from `near`.
    pub fn wrapped(self, flat: Position, near: Position) -> Position {
        let point = Point::new(flat[Axis::X], flat[Axis::Y]);
        let (x, z, c) = match self {
            Self::Face if point.length() < 1e-7 => (0.0, flat[Axis::Z], near[Axis::C]),
            Self::Face => {
                let turn = 180.0 - (180.0 - point.angle().to_degrees() + near[Axis::C]).rem_euclid(360.0);
                (point.length(), flat[Axis::Z], near[Axis::C] + turn)
            }
            Self::Cylinder(radius) => (flat[Axis::Z], point.v, (point.u / radius).to_degrees()),
        };
        near.with(Axis::X, x).with(Axis::Z, z).with(Axis::C, c)
    }

    /// Draws on the lathe what has been drawn flat, from `from`.
    pub fn wrap(self, mut from: Position, flat: &[Stroke], strokes: &mut Strokes) -> Result<(), Refusal> {
        for &stroke in flat {
            let (to, arc, feed) = match stroke {
                Stroke::Rapid(to) => (to, None, None),
                Stroke::Feed(to, arc) => (to, arc, None),
                Stroke::OwnFeed(to, arc, feed) => (to, arc, Some(feed)),
                other => {
                    strokes.add(other);
                    continue;
                }
            };
            strokes.own_feed = feed;
            self.chords(&Curve { from, to, arc }, [0.0, 1.0], matches!(stroke, Stroke::Rapid(_)), strokes)?;
            (from, strokes.own_feed) = (to, None);
        }
        Ok(())
    }

    fn chords(self, curve: &Curve, [start, end]: [f64; 2], rapid: bool, strokes: &mut Strokes) -> Result<(), Refusal> {
        let to = self.wrapped(if end == 1.0 { curve.to } else { curve.at(end) }, strokes.at);
        let middle = (start + end) / 2.0;
        let part = curve.part(start, end);
        let strays = [0.25, 0.5, 0.75].map(|share| part.distance_to(self.flat(strokes.at + (to - strokes.at) * share)));
        let wide = part.arc.is_some_and(|arc| arc.sweep.abs() > 2.0);
        if (wide || strays.iter().any(|&stray| stray > TOLERANCE)) && end - start > 1e-6 {
            self.chords(curve, [start, middle], rapid, strokes)?;
            return self.chords(curve, [middle, end], rapid, strokes);
        }
        strokes.add(if rapid { Stroke::Rapid(to) } else { Stroke::Feed(to, None) });
        strokes.check_length()
    }
}
