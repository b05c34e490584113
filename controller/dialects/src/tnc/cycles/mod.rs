//! Defining and calling machining cycles. The files beside this one turn their parameters into generators' terms.

mod contours;
mod holes;
mod pockets;
mod surfaces;
mod values;

use proveout_cycles::mill::{circle_points, grid_points};
use proveout_cycles::{Stroke, Strokes};
use proveout_path::{Action, Affine, Alarm, Aux, Axis, Curve, Feed, Plane, Point, Position, Rate};

pub(super) use self::contours::Unrolling;
pub(super) use self::values::{AUTO_FEED, MAX_FEED, has_parameters, takes};
use self::values::{Values, older_count, parameters_of};
use super::Tnc;
use super::statement::{Definition, Fields, Name};
use crate::kit::{Context, Halt, Outcome};

const MAX_CONTOURS: usize = 12;
const MAX_PATTERN_POINTS: f64 = 10_000.0;
/// The Commands of one block, and those of all the cycles of a program.
const MAX_COMMANDS: [usize; 2] = [1_000_000, 10_000_000];

#[derive(Clone)]
enum Cycle {
    /// With the numbers of the Q parameters that its definition has set.
    Newer(u16, Vec<u16>),
    /// With the index of its last block.
    Older(u16, u32, Fields),
}

#[derive(Default)]
pub(super) struct Cycles {
    callable: Option<Cycle>,
    /// Cycle 14's.
    labels: Vec<Name>,
    /// Cycle 20 has been defined.
    has_contour_data: bool,
    /// How far from the walls cycle 22 has last kept the tool's centre.
    roughed_at: Option<f64>,
    /// CYCL CALL POS shifts the next call along the tool axis.
    pub lift: f64,
    /// What SL cycles and strokes have cost so far.
    work: usize,
}

/// A cycle being drawn: in XY, cutting toward -Z, and in the program's scale.
struct Drawing {
    strokes: Strokes,
    /// To the program's coordinates.
    to_program: Affine,
    /// The tool's.
    radius: f64,
}

impl Drawing {
    fn here(&self) -> Point {
        Plane::XY.point(self.strokes.at)
    }
}

impl Tnc {
    pub(super) fn define_cycle(&mut self, cx: &mut Context, definition: Definition) -> Outcome {
        match definition {
            Definition::Labels { begins, names } => {
                self.cycles.labels.retain(|_| !begins);
                self.cycles.labels.extend(names);
                if self.cycles.labels.len() > MAX_CONTOURS {
                    return Err(format!("cycle 14 takes {MAX_CONTOURS} labels at most").into());
                }
            }
            Definition::Part { cycle, index: 0, fields } => {
                older_count(cycle).ok_or_else(|| format!("cycle {cycle} is not supported"))?;
                self.cycles.callable = Some(Cycle::Older(cycle, 0, fields));
            }
            Definition::Part { cycle, index, fields } => match &mut self.cycles.callable {
                Some(Cycle::Older(open, last, all)) if *open == cycle && *last + 1 == index => {
                    all.values.extend(fields.values);
                    (*last, all.clockwise, all.axis) =
                        (index, all.clockwise.or(fields.clockwise), all.axis.or(fields.axis));
                    (all.file, all.functions) = (all.file.take().or(fields.file), fields.functions);
                }
                _ => return Err(format!("CYCL DEF {cycle}.{index} has to follow {cycle}.{}", index - 1).into()),
            },
            Definition::Whole(cycle, given) => {
                let [needed, _] = parameters_of(cycle).ok_or_else(|| format!("cycle {cycle} is not supported"))?;
                if let Some(missing) = needed.iter().find(|&&number| given.iter().all(|pair| pair.0 != number)) {
                    return Err(format!("cycle {cycle} needs Q{missing}").into());
                }
                for &(number, value) in &given {
                    self.q.set_number(number, value);
                    if value != 0.0 && !takes(cycle, number) {
                        cx.warn(format!("Q{number} of cycle {cycle} is not simulated"));
                    }
                }
                let defined = Cycle::Newer(cycle, given.iter().map(|pair| pair.0).collect());
                match cycle {
                    20 => (self.cycles.has_contour_data, self.cycles.roughed_at) = (true, None),
                    247 => self.select_preset(cx, self.values(cx, &defined)?.count(339, 0.0, 65_535.0)?)?,
                    220 | 221 => {
                        self.run_pattern(cx, &self.values(cx, &defined)?).map_err(|halt| within(cycle, halt))?
                    }
                    _ => self.cycles.callable = Some(defined),
                }
            }
        }
        Ok(())
    }

    pub(super) fn call_cycle(&mut self, cx: &mut Context) -> Outcome {
        let cycle = self.cycles.callable.clone().ok_or("a cycle is called, and none has been defined")?;
        let values = self.values(cx, &cycle)?;
        self.finish_contour(cx)?;
        let result = match values.cycle {
            12 => values.file().and_then(|file| self.call_program(cx, file)),
            _ => self.run_cycle(cx, &values, None),
        };
        self.cycles.lift = 0.0;
        result.map_err(|halt| within(values.cycle, halt))
    }

    /// With a `pattern`, it is run at that point and by that pattern's heights.
    fn run_cycle(&mut self, cx: &mut Context, values: &Values, pattern: Option<(Point, &Values)>) -> Outcome {
        if values.depth == Some(0.0) {
            return Ok(());
        }
        // Transformations in a contour stay in force, so it is read before anything is drawn.
        let contours = self.read_contours(cx, values)?;
        let [u, v, w] = cx.state.modes.plane.axes().map(|axis| Position::ZERO.with(axis, 1.0));
        let to_program = Affine::onto([u, v, w * values.up()]).then(Affine::shift(w * self.cycles.lift));
        let radius = self.radius(cx) / self.frame.area_scale(cx.state.modes.plane).abs().sqrt();
        let strokes = Strokes::from(to_program.inverse().point(self.position()));
        let drawing = &mut Drawing { strokes, to_program, radius };
        if let Some((point, pattern)) = pattern {
            let surface = pattern.length(203) * values.up();
            drawing.strokes.rapid_along(Axis::Z, surface + pattern.second_clearance());
            drawing.strokes.rapid_over(point);
            if values.cycle < 200 {
                drawing.strokes.rapid_along(Axis::Z, surface + pattern.length(200));
            }
        }
        let mills = !matches!(values.cycle, 1 | 2 | 17 | 18 | 200..=207 | 209 | 240 | 15 | 21 | 30 | 231);
        if mills && radius <= 0.0 {
            return Err("it needs a tool with a radius above zero".into());
        }
        let drawn = match values.cycle {
            1 | 2 | 17 | 18 | 200..=209 | 240 | 262 | 267 => holes::draw(cx, values, drawing),
            3..=5 | 210..=215 | 251..=257 => {
                pockets::draw(values, self.settings.pocket_overlap, pattern.map(|pair| pair.0), drawing)
            }
            230..=232 => surfaces::draw(values, drawing),
            _ => self.draw_contours(cx, values, contours, drawing),
        };
        drawn.map_err(|halt| match halt {
            Halt::Alarm(alarm) if self.radius_is_guessed(cx) && alarm.message.starts_with("the tool") => {
                format!("{}. Tool {} is not named, so its radius is a guess", alarm.message, cx.tool).into()
            }
            other => other,
        })?;
        self.carry_out_strokes(cx, drawing)
    }

    fn run_pattern(&mut self, cx: &mut Context, pattern: &Values) -> Outcome {
        let cycle = self.cycles.callable.clone().ok_or("it needs a machining cycle to be defined before it")?;
        let mut values = self.values(cx, &cycle)?;
        if !matches!(values.cycle, 1..=5 | 17 | 18 | 200..=209 | 212..=215 | 240 | 251..) {
            return Err(format!("it cannot call cycle {}", values.cycle).into());
        }
        if values.cycle < 200 && values.cycle != 18 {
            values.set(1, pattern.get(200));
        }
        let count = |number| pattern.count(number, 1.0, MAX_PATTERN_POINTS);
        let points = if pattern.cycle == 220 {
            circle_points(
                pattern.point(216, 217),
                pattern.length(244) / 2.0,
                [245, 246, 247].map(|n| pattern.get(n)),
                count(241)?,
            )
        } else if f64::from(count(242)? * count(243)?) > MAX_PATTERN_POINTS {
            return Err(format!("it has more than {MAX_PATTERN_POINTS} points").into());
        } else {
            grid_points(
                pattern.point(225, 226),
                pattern.point(237, 238),
                [count(242)?, count(243)?],
                pattern.get(224).to_radians(),
            )
        };
        self.finish_contour(cx)?;
        points.into_iter().try_for_each(|point| self.run_cycle(cx, &values, Some((point, pattern))))
    }

    fn spend(&mut self, work: usize) -> Outcome {
        self.cycles.work += work;
        if self.ready.len() > MAX_COMMANDS[0] {
            return Err(format!("it would make more than {} moves", MAX_COMMANDS[0]).into());
        }
        if self.cycles.work > MAX_COMMANDS[1] {
            return Err(format!(
                "{} The cycles have done the work of over {} moves",
                Alarm::ENDLESS_LOOP,
                MAX_COMMANDS[1]
            )
            .into());
        }
        Ok(())
    }

    fn carry_out_strokes(&mut self, cx: &mut Context, drawing: &Drawing) -> Outcome {
        let map = drawing.to_program.then(self.frame.flat);
        let (mut at, mut feed, mut curves) = (map.inverse().point(self.tracer.at()), 0.0, Vec::new());
        for &stroke in drawing.strokes.list() {
            let (to, arc, rate) = match stroke {
                Stroke::Rapid(to) => (to, None, Rate::Rapid),
                Stroke::Feed(to, arc) if feed == f64::INFINITY => (to, arc, Rate::Rapid),
                Stroke::Feed(..) if feed <= 0.0 => return Err("a feed that it needs is not above zero".into()),
                Stroke::Feed(to, arc) => (to, arc, Rate::Feed(Feed::PerMinute(feed))),
                Stroke::FeedAt { to, feed, .. } => (to, None, Rate::Feed(Feed::PerMinute(feed))),
                Stroke::Geared(to, sync) => (to, None, Rate::Sync(sync)),
                other => {
                    match other {
                        Stroke::UseFeed(new) => feed = new,
                        Stroke::Dwell(seconds) => cx.emit(Action::Dwell(seconds)),
                        Stroke::Function(Aux::Spindle(rotation)) => cx.turn_spindle(rotation),
                        Stroke::Function(function) => cx.carry_out(function),
                        Stroke::RestoreSpindle => cx.carry_out(Aux::Spindle(cx.state.spindle.rotation)),
                        _ => cx.emit(Action::Pause { optional: false }),
                    }
                    self.relay(cx)?;
                    continue;
                }
            };
            map.curve(&Curve { from: std::mem::replace(&mut at, to), to, arc }, |curve| curves.push(curve))?;
            curves.drain(..).try_for_each(|curve| self.plain_move(cx, curve, rate))?;
            self.relay(cx)?;
            self.spend(1)?;
        }
        self.finish_contour(cx)
    }
}

/// Names the cycle in an alarm of its own.
fn within(cycle: u16, halt: Halt) -> Halt {
    match halt {
        Halt::Alarm(alarm) if alarm.place.line == 0 && !alarm.is_endless_loop() => {
            format!("cycle {cycle}: {}", alarm.message).into()
        }
        other => other,
    }
}
