//! Datum shift, mirror, rotation, scale and tilt.

use proveout_path::{Affine, Axis, Ending, Plane, Position, Tracer};

use super::Tnc;
use super::calls::file_names;
use super::statement::{Path, TiltForm};
use super::table::Table;
use super::words::{Word, Words, axis_name};
use crate::kit::{Context, Outcome};

const ONES: Position = Position([1.0; 6]);

/// The datum shift is the kit's local shift, and a preset is one of its work systems.
pub(super) struct Frame {
    mirror: Position,
    /// Radians.
    rotation: f64,
    scale: f64,
    axis_scale: Affine,
    /// Cycle 19's.
    angles: Position,
    tilt: Affine,
    /// DL.
    pub oversize: f64,
    /// The whole turns that M94 has taken off the rotary axes.
    pub turns: Position,
    pub datum_table: Option<String>,
    /// From the program's coordinates to the tracer's, and back.
    pub flat: Affine,
    pub back: Affine,
    /// From the tracer's coordinates to the Commands'.
    pub output: Affine,
    /// The datum and the tool's offset that the maps were made with.
    made_with: Option<[Position; 2]>,
    /// Where the last Command ends.
    pub reached: Position,
}

impl Default for Frame {
    fn default() -> Self {
        let (none, zero) = (Affine::default(), Position::ZERO);
        Self {
            mirror: ONES,
            rotation: 0.0,
            scale: 1.0,
            axis_scale: none,
            angles: zero,
            tilt: none,
            oversize: 0.0,
            turns: zero,
            datum_table: None,
            flat: none,
            back: none,
            output: none,
            made_with: None,
            reached: zero,
        }
    }
}

impl Frame {
    pub fn flat_of(&self, commanded: Position) -> Position {
        self.output.inverse().point(commanded)
    }

    /// How a plane's areas grow; negative if it is mirrored.
    pub fn area_scale(&self, plane: Plane) -> f64 {
        let [u, v, _] = plane.axes().map(|axis| plane.point(self.flat.direction(Position::ZERO.with(axis, 1.0))));
        u.cross(v)
    }

    /// From coordinates that have the datum but not the tilt to the tracer's.
    pub fn untilted(&self, datum: Position) -> Affine {
        self.tilt.inverse().then(Affine::shift(datum))
    }
}

fn spatial(angles: Position) -> Affine {
    let turns = [(Plane::YZ, Axis::A), (Plane::ZX, Axis::B), (Plane::XY, Axis::C)];
    turns
        .iter()
        .fold(Affine::default(), |tilt, &(plane, axis)| tilt.then(Affine::turn(plane, angles[axis].to_radians())))
}

/// `present`, with the axes that the words name replaced or moved.
pub(super) fn take_axes(cx: &Context, words: &mut Words, mut present: Position) -> Outcome<Position> {
    for axis in Axis::ALL {
        if let Some(given) = words.coordinate(axis_name(axis))? {
            present[axis] = given.over(present[axis], cx.axis_unit(axis));
        }
    }
    Ok(present)
}

impl Tnc {
    /// Where the tool stands, in the program's coordinates.
    pub(super) fn position(&self) -> Position {
        self.frame.back.point(self.tracer.at())
    }

    /// Takes up what has changed outside the program: a tool change's move, or the operator's edit of an offset.
    pub(super) fn follow_machine(&mut self, cx: &mut Context) -> Outcome {
        if cx.state.at != self.frame.reached && self.tracer.is_empty() {
            self.frame.reached = cx.state.at;
            self.restart_tracer(cx);
        }
        if self.frame.made_with != Some([cx.state.frames.origin(), cx.tool_data(cx.tool).0.offset]) {
            self.refit(cx)?;
        }
        Ok(())
    }

    fn restart_tracer(&mut self, cx: &Context) {
        self.tracer = Tracer::new(cx.state.modes.plane, self.frame.flat_of(self.frame.reached));
    }

    /// Puts changed transformations in force. The tool stays where it is.
    pub(super) fn refit(&mut self, cx: &mut Context) -> Outcome {
        let (plane, datum, offset) = (cx.state.modes.plane, cx.state.frames.origin(), cx.tool_data(cx.tool).0.offset);
        let (frame, tool_axis) = (&mut self.frame, plane.axes()[2]);
        let scale = (ONES * frame.scale).with(tool_axis, if self.settings.scale_tool_axis { frame.scale } else { 1.0 });
        let maps = [
            Affine::scale(scale),
            Affine::turn(plane, frame.rotation),
            Affine::scale(frame.mirror),
            Affine::shift(datum),
        ];
        frame.flat = maps.into_iter().fold(frame.axis_scale, Affine::then);
        (frame.back, frame.made_with, cx.state.frames.applied) = (frame.flat.inverse(), Some([datum, offset]), offset);
        let lengthened = Affine::shift(Position::ZERO.with(tool_axis, frame.oversize));
        let output = lengthened.then(frame.tilt.about(datum)).then(Affine::shift(offset + frame.turns));
        if (output != frame.output || plane != self.tracer.plane) && self.capture.is_none() {
            self.finish_contour(cx)?;
            self.frame.output = output;
            self.restart_tracer(cx);
        }
        Ok(())
    }

    /// Cycle 247, which also cancels the flat transformations.
    pub(super) fn select_preset(&mut self, cx: &mut Context, number: u32) -> Outcome {
        (cx.state.frames.active, cx.state.frames.local) = (number.max(1), Position::ZERO);
        let frame = &mut self.frame;
        (frame.mirror, frame.rotation, frame.scale, frame.axis_scale) = (ONES, 0.0, 1.0, Affine::default());
        self.refit(cx)
    }

    pub(super) fn transform(&mut self, cx: &mut Context, cycle: u16, mut words: Words) -> Outcome {
        let (frame, words) = (&mut self.frame, &mut words);
        match cycle {
            7 if words.has("#") => cx.state.frames.local = self.datum_in_table(cx, words.require("#")?)?,
            7 => cx.state.frames.local = take_axes(cx, words, cx.state.frames.local)?,
            8 => {
                frame.mirror =
                    Position::from_fn(|axis| if !axis.is_rotary() && words.flag(axis_name(axis)) { -1.0 } else { 1.0 });
                if frame.mirror[cx.state.modes.plane.axes()[2]] < 0.0 {
                    return Err("the tool axis cannot be mirrored".into());
                }
            }
            10 => match words.coordinate("ROT")?.filter(|angle| angle.value.abs() <= 360.0) {
                Some(angle) => frame.rotation = angle.over(frame.rotation, 1.0_f64.to_radians()),
                None => return Err("a rotation needs an angle of -360 to 360 degrees".into()),
            },
            11 => frame.scale = words.within("SCL", 1e-6, 99.999_999)?.ok_or("the block needs a scale")?,
            26 => {
                let (mut factors, mut centre) = (ONES, Position::ZERO);
                for (axis, name) in Axis::LINEAR.into_iter().zip(["CCX", "CCY", "CCZ"]) {
                    factors[axis] = words.within(axis_name(axis), 1e-6, 99.999_999)?.unwrap_or(1.0);
                    centre[axis] = words.value(name)?.unwrap_or(0.0) * cx.unit();
                }
                frame.axis_scale = Affine::scale(factors).about(centre);
            }
            19 => {
                frame.angles = if words.0.is_empty() { Position::ZERO } else { frame.angles };
                for axis in Axis::ROTARY {
                    frame.angles[axis] = words
                        .coordinate(axis_name(axis))?
                        .map_or(frame.angles[axis], |angle| angle.over(frame.angles[axis], 1.0));
                }
                // They are for machines on which the cycle itself swivels.
                words.0.retain(|word| !["F", "FMAX", "ABST", "DIST"].contains(&word.name));
                self.set_tilt(spatial(self.frame.angles), None);
            }
            _ => {
                let filter = [words.take("HSC-MODE:"), words.take("TA")].iter().any(Option::is_some);
                let tolerance = words.within("T", 0.0, 10.0)?.filter(|&tolerance| tolerance > 0.0);
                if tolerance.is_some() || !filter {
                    cx.state.modes.ending = Ending::Blend(tolerance.map(|tolerance| tolerance * cx.unit()));
                }
            }
        }
        words.finish()?;
        self.refit(cx)
    }

    fn datum_in_table(&self, cx: &mut Context, row: f64) -> Outcome<Position> {
        let main = cx.flow.source(0);
        let own = std::path::Path::new(main.name()).file_stem().map(|stem| format!("{}.D", stem.to_string_lossy()));
        let name = self.frame.datum_table.clone().or(own).unwrap_or_default();
        let file = cx.open_file(&file_names(&name, &[".D"]))?;
        if file.is_none() && self.frame.datum_table.is_none() {
            cx.warn(format!("no datum table is selected and {name} is not beside the program, so every row is zero"));
            return Ok(Position::ZERO);
        }
        let file = file.ok_or_else(|| format!("the datum table {name} is not beside the program"))?.file;
        let in_table = |(line, why): (usize, String)| format!("{name}, line {}: {why}", line + 1);
        let table = Table::of_source(&cx.flow.source(file)).map_err(in_table)?;
        let found = table.rows.iter().find(|found| found.cells.first().is_some_and(|cell| cell.1.parse() == Ok(row)));
        let (found, mut datum) = (found.ok_or_else(|| format!("{name} has no row {row}"))?, Position::ZERO);
        for axis in Axis::ALL {
            datum[axis] =
                found.number(axis_name(axis)).map_err(in_table)? * if axis.is_rotary() { 1.0 } else { table.unit };
        }
        Ok(datum)
    }

    /// Also sets Q120 to Q122: the A and C of a table that brings the plane's normal up, with `sign` that of A.
    fn set_tilt(&mut self, tilt: Affine, sign: Option<f64>) {
        let (normal, here) = (tilt.direction(Position::xyz(0.0, 0.0, 1.0)), self.position());
        let solution = |sign: f64| {
            let (a, aside) = (libm::acos(normal[Axis::Z].clamp(-1.0, 1.0)), Plane::XY.point(normal).left() * sign);
            if aside.length() < 1e-9 { [a * sign, 0.0] } else { [a * sign, aside.angle()] }.map(f64::to_degrees)
        };
        let way = |[a, c]: [f64; 2]| {
            (a - here[Axis::A]).abs() + ((c - here[Axis::C] + 180.0).rem_euclid(360.0) - 180.0).abs()
        };
        let [a, c] = solution(sign.unwrap_or(if way(solution(-1.0)) < way(solution(1.0)) { -1.0 } else { 1.0 }));
        [(120, a), (121, 0.0), (122, c)].into_iter().for_each(|(number, angle)| self.q.set_number(number, angle));
        self.frame.tilt = tilt;
    }

    /// PLANE.
    pub(super) fn tilt_plane(&mut self, cx: &mut Context, form: TiltForm, mut words: Words) -> Outcome {
        let mut triple = |names: [&str; 3]| -> Outcome<Position> {
            Ok(Position::xyz(words.require(names[0])?, words.require(names[1])?, words.require(names[2])?))
        };
        let tilt = match form {
            TiltForm::Reset => Affine::default(),
            TiltForm::Spatial => {
                let [a, b, c, ..] = triple(["SPA", "SPB", "SPC"])?.0;
                spatial(Position([0.0, 0.0, 0.0, a, b, c]))
            }
            TiltForm::Vector => Affine::facing(triple(["NX", "NY", "NZ"])?, triple(["BX", "BY", "BZ"])?)
                .ok_or("the base and normal vectors span no plane")?,
        };
        self.frame.angles = Position::ZERO;
        self.set_tilt(tilt, words.sign("SEQ").or(words.sign("SYM")));
        self.refit(cx)?;
        words.0.retain(|word| !["STAY", "TABLE", "ABST", "DIST"].contains(&word.name));
        if !words.flag("TURN") {
            return words.finish();
        }
        if let Some(retract) = words.take("MB") {
            self.retract(cx, retract.value, proveout_path::Rate::Rapid)?;
        }
        let angle = |number| Some(self.q.get(super::parameters::Q::Global(number)));
        words.0.extend([Word::new("A", angle(120), 0..0), Word::new("C", angle(122), 0..0)]);
        if !words.has("F") && !words.has("FMAX") && !words.has("FAUTO") {
            words.0.push(Word::new("FMAX", None, 0..0));
        }
        self.path_block(cx, Path::Line, words)
    }
}
