//! Reads the calls that `rs274` prints.

use std::f64::consts::TAU;

use proveout_path::{Arc, Curve, Plane, Point, Position, Turn};

use crate::{Step, position};

#[derive(Default)]
struct State {
    is_inch: bool,
    plane: Plane,
    work: Position,
    shift: Position,
    tool: Position,
    rotation: f64,
    feed: f64,
    /// Feeds are geared, per revolution or in inverse time.
    has_other_feed: bool,
    at: Position,
}

impl State {
    fn in_machine(&self, point: Position) -> Position {
        let shifted = point + self.shift;
        Plane::XY.place(Plane::XY.point(shifted).rotated(self.rotation), shifted) + self.work + self.tool
    }
}

pub fn steps(printed: &str) -> Vec<Step> {
    let (mut state, mut steps) = (State::default(), Vec::new());
    for (head, arguments) in printed.lines().filter_map(|line| line.split_once('(')) {
        let values: Vec<f64> = arguments.split([',', ')', ' ']).filter_map(|value| value.parse().ok()).collect();
        let (name, unit) = (head.split_whitespace().last().unwrap_or_default(), if state.is_inch { 25.4 } else { 1.0 });
        let mut go = |state: &mut State, to: Position, arc: Option<Arc>| {
            let (from, is_rapid) = (std::mem::replace(&mut state.at, to), name == "STRAIGHT_TRAVERSE");
            steps.push(Step {
                curve: Curve { from, to, arc },
                is_rapid,
                feed: (!is_rapid && !state.has_other_feed).then_some(state.feed),
                line: 0,
            });
        };
        match name {
            "USE_LENGTH_UNITS" => state.is_inch = arguments.contains("INCH"),
            "SELECT_PLANE" => {
                state.plane = [("XZ", Plane::ZX), ("YZ", Plane::YZ)]
                    .iter()
                    .find(|plane| arguments.contains(plane.0))
                    .map_or(Plane::XY, |plane| plane.1)
            }
            "SET_G5X_OFFSET" => state.work = position(&values[1..], unit),
            "SET_G92_OFFSET" => state.shift = position(&values, unit),
            "USE_TOOL_LENGTH_OFFSET" => state.tool = position(&values[..3], unit),
            "SET_XY_ROTATION" => state.rotation = values[0].to_radians(),
            "SET_FEED_RATE" => state.feed = values[0] * unit,
            "START_SPEED_FEED_SYNC" | "STOP_SPEED_FEED_SYNCH" => state.has_other_feed = name.starts_with("START"),
            "STRAIGHT_TRAVERSE" | "STRAIGHT_FEED" | "STRAIGHT_PROBE" => {
                let to = state.in_machine(position(&values, unit));
                go(&mut state, to, None);
            }
            "RIGID_TAP" => {
                for to in [
                    Position(std::array::from_fn(|axis| {
                        if axis < 3 { state.in_machine(position(&values, unit)).0[axis] } else { state.at.0[axis] }
                    })),
                    state.at,
                ] {
                    go(&mut state, to, None);
                }
            }
            "ARC_FEED" => {
                let plane = state.plane;
                let rest = position(&[0.0, 0.0, 0.0, values[6], values[7], values[8]], unit)
                    .with(plane.axes()[2], values[5] * unit);
                let [to, centre] = [0, 2].map(|first| {
                    state.in_machine(plane.place(Point::new(values[first], values[first + 1]) * unit, rest))
                });
                // A circle whose ends differ only by the printed digits is a whole one.
                let start = if (plane.point(to) - plane.point(state.at)).length() < 1e-6 { to } else { state.at };
                let arc = Arc::about(
                    plane,
                    [start, to].map(|end| plane.point(end)),
                    plane.point(centre),
                    Turn::of(values[4]),
                    f64::MAX,
                )
                .ok();
                go(
                    &mut state,
                    to,
                    arc.map(|arc| Arc { sweep: arc.sweep + TAU * (values[4] - values[4].signum()), ..arc }),
                );
            }
            _ => {}
        }
    }
    steps
}
