//! Recesses and parting.

use proveout_cycles::{Allowance, Cut, Direction, Parting, Recess, RecessTurning, View};
use proveout_path::{Axis, Curve, Plane, Point, Position};

use super::super::drawing::curves;
use super::super::shapes::{corner, lines, trough};
use super::super::words::Words;
use super::Lathe;
use crate::kit::Outcome;

/// The view in which a box runs from the first corner ahead and down to the second.
pub(in super::super) fn box_view(direction: Direction, [from, to]: [Position; 2]) -> View {
    let (along, across) = direction.axes();
    let ahead = if to[along] > from[along] { 1.0 } else { -1.0 };
    View { direction, ahead, up: (from[across] - to[across]).signum() }
}

/// How a recess is roughed.
#[derive(Clone, Copy)]
pub(in super::super) enum Roughing {
    Plunges { step: Option<f64>, peck: Option<f64>, dwell: f64 },
    Turning(RecessTurning),
}

impl Lathe<'_> {
    /// The box between the tool and a corner of the floor. One that is narrower than the tool is a single plunge there.
    pub fn box_recess(&mut self, direction: Direction, floor: Position) -> Outcome<Vec<Cut>> {
        let (blade, (along, _)) = (self.blade(direction, None), direction.axes());
        let mut ends = [self.at(), floor];
        if (floor - ends[0])[along].abs() < blade.width {
            ends = [ends[0].with(along, floor[along] + blade.low_corner), floor];
            ends[1][along] = ends[0][along] + blade.width;
        }
        trough(box_view(direction, ends), ends, [0.0; 2], [0.0; 3])
    }

    pub fn recess_turning(&self, words: &mut Words) -> Outcome<RecessTurning> {
        let (depth, offset) = (words.needed_positive("P")?, words.size("B")?.unwrap_or(0.0));
        let (plunge_feed, one_way) = (words.positive("O")?, words.choice("U", 1)? == 1);
        Ok(RecessTurning { depth, plunge_feed, offset, one_way, lift: self.settings.roughing_lift })
    }

    /// The depth correction of recess turning.
    pub fn pass_over_deflection(&mut self, words: &mut Words, name: &str) {
        if words.length(name).is_some_and(|depth| depth != 0.0) {
            self.cx.warn(format!("{name} makes up for a tool that bends; this one does not, so it is left out"));
        }
    }

    /// Ends at the tool's level. Without `roughing` it finishes, at `feed`.
    pub fn recess(
        &mut self,
        direction: Direction,
        contour: &[Curve],
        allowance: Allowance,
        roughing: Option<Roughing>,
        feed: Option<f64>,
    ) -> Outcome {
        if allowance.normal < 0.0 {
            return Err("a recess cannot take a negative oversize".into());
        }
        let recess = Recess { direction, contour, blade: self.blade(direction, None), allowance };
        let usual_step = self.settings.recess_step * recess.blade.width;
        self.draw(|strokes| match roughing {
            Some(Roughing::Plunges { step, peck, dwell }) => {
                recess.rough(step.unwrap_or(usual_step), peck, dwell, strokes)
            }
            Some(Roughing::Turning(how)) => recess.turn(how, strokes),
            None => {
                strokes.own_feed = feed;
                recess.finish(strokes)
            }
        })
    }

    /// G859, and the cycle `Parting`. Ends where the tool stood.
    pub fn part_off(&mut self, words: &mut Words, names: [&str; 2]) -> Outcome {
        let (home, at) = (self.at(), words.whole_point(names, self.at())?);
        let edge = match words.length("B").filter(|&size| size != 0.0) {
            Some(size) => {
                let outer = [Point::new(0.0, 1.0), Point::new(1.0, 0.0)];
                curves(&lines(Plane::ZX, at, &[(Plane::ZX.point(at), corner(size))], outer)?)
            }
            None => Vec::new(),
        };
        let (end, feed) = (words.size("XE")?.unwrap_or(0.0) / 2.0, words.positive("E")?);
        let slow = words.size("I")?.map(|diameter| (diameter / 2.0, feed));
        let (blade, clearance) = (self.blade(Direction::Turning, None), self.clearance());
        self.draw(|strokes| Parting { corner: at, edge: edge.first(), end, slow, blade, clearance }.draw(strokes))?;
        self.rapid_by(Axis::X, home)
    }
}
