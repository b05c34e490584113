//! Surfaces that are cut line by line.

use proveout_path::{Axis, Curve, Position};

use super::{Levels, XY};
use crate::{Refusal, Strokes, steps};

/// The surface between two straight edges.
#[derive(Clone, Copy, Debug)]
pub struct Ruled {
    /// The start and end of the first pass, and of the last.
    pub passes: [[Position; 2]; 2],
    /// One fewer than the passes.
    pub steps: f64,
    /// Of the first pass, of the others, and from one to the next.
    pub feeds: [f64; 3],
}

impl Ruled {
    /// Zigzags, from the start of the first pass.
    pub fn draw(&self, strokes: &mut Strokes) -> Result<(), Refusal> {
        let [first, last] = self.passes;
        strokes.use_feed(self.feeds[0]);
        strokes.feed(first[1]);
        for (index, step) in steps(0.0, self.steps, 1.0)?.enumerate() {
            let ends = [0, 1].map(|end| first[end] + (last[end] - first[end]) * (step / self.steps));
            strokes.use_feed(self.feeds[2]);
            strokes.feed(ends[1 - index % 2]);
            strokes.use_feed(self.feeds[1]);
            strokes.feed(ends[index % 2]);
        }
        strokes.check_length()
    }
}

/// Follows `points` once for each level, and never below it.
pub fn replay(points: &[Position], levels: &Levels, strokes: &mut Strokes) -> Result<(), Refusal> {
    let Some(&start) = points.first() else { return Err("there are no points to follow".into()) };
    for depth in levels.depths()? {
        levels.go_to(XY.point(start), strokes);
        levels.plunge(start[Axis::Z].max(depth), strokes);
        for way in points.windows(2).map(|pair| Curve::line(pair[0], pair[1])) {
            let [from, to] = [way.from, way.to].map(|end| end[Axis::Z] - depth);
            // Without the point where the line meets the level, a slope would be cut short of its shape.
            let crossing = (from * to < 0.0).then(|| way.at(from / (from - to)));
            for point in crossing.into_iter().chain([way.to]) {
                strokes.feed(XY.place(XY.point(point), strokes.at.with(Axis::Z, point[Axis::Z].max(depth))));
            }
        }
        strokes.check_length()?;
    }
    levels.leave(strokes);
    Ok(())
}
