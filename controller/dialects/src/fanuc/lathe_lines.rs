//! A lathe's G00 to G03, with lines by angle, chamfers and roundings.

use proveout_path::{Alarm, Axis, Corner, Place, Plane, Point};

use super::lathe::AXES;
use crate::kit::{Block, Context, Halt, Outcome, Target};

#[derive(Default)]
pub(super) struct Lines {
    /// The C axis has been used, so a plain C is no longer a chamfer.
    pub c_is_axis: bool,
    /// A line that has only its angle, and ends where it meets the next.
    open: Option<(Point, Option<Corner>, Place)>,
}

impl Lines {
    /// No line follows.
    pub fn finish(&mut self) -> Outcome {
        let why = "a line with only an angle needs a G01 with X, Z and an angle after it";
        self.open.take().map_or(Ok(()), |(.., place)| Err(Halt::Alarm(Alarm::at(place, why))))
    }

    pub fn travel(&mut self, cx: &mut Context, block: &mut Block, code: u16) -> Outcome {
        let chamfers = if code != 1 {
            "c"
        } else if self.c_is_axis {
            "cIK"
        } else {
            "cCIK"
        };
        let mut size = |letters: &str| letters.chars().find_map(|letter| cx.take_length(block, letter)).map(f64::abs);
        let corner =
            size(chamfers).map(Corner::Chamfer).or(size(if code == 1 { "rR" } else { "r" }).map(Corner::Rounding));
        let angle = (code == 1).then(|| block.value('a').or_else(|| block.value('A'))).flatten();
        let heading = angle.map(|angle| Point::at_angle(angle.to_radians()));
        let mut target = cx.take_target(block, AXES);
        let [from, to] = [cx.position(), target.point].map(|point| Plane::ZX.point(point));
        let meet = |through: Point, along: Point, heading: Point| {
            let crossing = heading.cross(along);
            let point = (crossing.abs() > 1e-6).then(|| from + heading * ((through - from).cross(along) / crossing));
            let point = point.ok_or_else(|| block.fault_at("aA", "a line at this angle never gets there"))?;
            Ok::<_, Halt>(Target::whole(Plane::ZX.place(point, target.point)))
        };
        match (self.open, heading, [Axis::X, Axis::Z].map(|axis| target.named[axis])) {
            (Some((first, corner, place)), Some(second), [true, true]) => {
                let (end, own) = (meet(to, second, first)?, std::mem::replace(&mut cx.place, place));
                cx.feed(end, None)?;
                corner.into_iter().for_each(|corner| cx.break_corner(corner));
                (cx.place, self.open) = (own, None);
            }
            (Some(_), None, [false, false]) | (None, None, _) => {}
            (Some(_), ..) => self.finish()?,
            (None, Some(heading), [false, false]) => {
                self.open = Some((heading, corner, cx.place));
                return Ok(());
            }
            (None, Some(_), [true, true]) => cx.warn("a line has X, Z and an angle, so the angle is passed over"),
            (None, Some(heading), [has_x, _]) => {
                target = meet(to, if has_x { Point::new(1.0, 0.0) } else { Point::new(0.0, 1.0) }, heading)?
            }
        }
        cx.basic_move(block, code, target)?;
        corner.into_iter().for_each(|corner| cx.break_corner(corner));
        Ok(())
    }
}
