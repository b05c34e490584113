//! G5 and G5.1, as chains of short lines.

use proveout_path::{Axis, Plane, Point};

use super::LinuxCnc;
use crate::kit::{Block, Context, Outcome, Target};

/// How far the lines may stray from the spline.
const TOLERANCE: f64 = 0.001;
const MAX_LINES: f64 = 2000.0;

fn take_offset(cx: &mut Context, block: &mut Block, letters: [char; 2]) -> Option<Point> {
    let [u, v] = letters.map(|letter| cx.take_length(block, letter));
    u.or(v).map(|_| Point::new(u.unwrap_or(0.0), v.unwrap_or(0.0)))
}

impl LinuxCnc {
    pub(super) fn spline(&mut self, cx: &mut Context, block: &mut Block, end: Target, is_cubic: bool) -> Outcome {
        if cx.state.modes.plane != Plane::XY
            || cx.state.side.is_some()
            || Axis::ALL[2..].iter().any(|&axis| end.named[axis])
        {
            return Err(block.fault_at("G", "a spline needs G17, moves only X and Y, and takes no radius compensation"));
        }
        let [from, to] = [cx.position(), end.point].map(|point| Plane::XY.point(point));
        let lead = take_offset(cx, block, ['I', 'J']).or(self.spline_exit.map(|exit| -exit));
        let lead = from + lead.ok_or_else(|| block.fault_at("G", "I and J, the control point, are missing"))?;
        let points = if is_cubic {
            self.spline_exit = take_offset(cx, block, ['P', 'Q']);
            [
                from,
                lead,
                to + self
                    .spline_exit
                    .ok_or_else(|| block.fault_at("G", "P and Q, the second control point, are missing"))?,
                to,
            ]
        } else {
            [from, from + (lead - from) * (2.0 / 3.0), to + (lead - to) * (2.0 / 3.0), to]
        };
        let bend = points.windows(3).map(|three| (three[0] - three[1] * 2.0 + three[2]).length()).fold(0.0, f64::max);
        let lines = (0.75 * bend / TOLERANCE).sqrt().ceil().clamp(1.0, MAX_LINES);
        (1..=lines as u32).try_for_each(|line| {
            let (t, s) = (f64::from(line) / lines, 1.0 - f64::from(line) / lines);
            let point = points[0] * (s * s * s)
                + points[1] * (3.0 * s * s * t)
                + points[2] * (3.0 * s * t * t)
                + points[3] * (t * t * t);
            cx.feed(Target::whole(Plane::XY.place(point, end.point)), None)
        })
    }
}
