//! A block's motion.

use std::f64::consts::TAU;

use proveout_path::{Arc, Axis, Plane, Point, Probe, ProbeInput, Rate, Rotation, Sync, Turn};

use super::offsets::from_machine;
use super::{AXES, LinuxCnc, MOTIONS, ONE_SHOTS};
use crate::kit::{Block, Context, Outcome, Target};

/// `@` and `^`, in millimetres and radians.
pub(super) fn take_polar(cx: &mut Context, block: &mut Block) -> Outcome<[Option<f64>; 2]> {
    if block.has("rt") && (block.has("XY") || cx.state.modes.plane != Plane::XY) {
        return Err(block.fault_at("rt", "polar words need G17, and cannot stand with X or Y"));
    }
    Ok([cx.take_length(block, 'r'), block.value('t').map(f64::to_radians)])
}

/// Both words are measured about the program's zero, also when they are increments.
pub(super) fn apply_polar(cx: &Context, [radius, angle]: [Option<f64>; 2], target: &mut Target) -> Outcome {
    if radius.or(angle).is_none() {
        return Ok(());
    }
    let (from, absolute) = (Plane::XY.point(target.point), cx.state.modes.absolute);
    if from.length() < 1e-9 && (!absolute || angle.is_none()) {
        return Err("at X0 Y0 a polar move needs an absolute angle".into());
    }
    let value = |given: Option<f64>, present: f64| {
        given.map_or(present, |given| if absolute { given } else { present + given })
    };
    let point = Point::at_angle(value(angle, from.angle())) * value(radius, from.length());
    target.set(Axis::X, point.u);
    target.set(Axis::Y, point.v);
    Ok(())
}

impl LinuxCnc {
    pub(super) fn travel(&mut self, cx: &mut Context, block: &mut Block) -> Outcome {
        let (cancels, code) = (block.g(&[80.]).is_some(), block.take_code('G', MOTIONS));
        let before = self.motion;
        self.motion = code.map(|code| code.value).or(before.filter(|_| !cancels));
        if let Some(one_shot) = block.take_code('G', ONE_SHOTS) {
            self.one_shot(cx, block, one_shot.value)?;
        }
        let is_canned = self.motion.is_some_and(|code| code >= 73.0 && code != 76.0);
        if !is_canned {
            self.canned = None;
        }
        self.spline_exit.take_if(|_| self.motion != Some(5.0));
        let in_machine_frame = block.g(&[53.]).is_some();
        let is_arc = matches!(self.motion, Some(2.0 | 3.0));
        if !(block.has("XYZABCrt") || (is_arc && block.has("IJK"))) {
            return match code.filter(|code| code.value > 1.0) {
                Some(code) => Err(block.fault(code, "it needs an axis word")),
                None => Ok(()),
            };
        }
        let motion = self.motion.ok_or_else(|| block.fault_at("XYZABCrt", "no motion code is active"))?;
        if in_machine_frame && (motion > 1.0 || !cx.state.modes.absolute || cx.state.side.is_some()) {
            return Err(block.fault_at("G", "G53 needs G0 or G1, G90, and no radius compensation"));
        }
        if (38.0..39.0).contains(&motion) {
            self.numbered.retain(|number, _| !(5061..=5070).contains(number));
        }
        if is_canned {
            return self.canned_cycle(cx, block, motion as u16);
        }
        let polar = take_polar(cx, block)?;
        let mut target = cx.take_target(block, AXES);
        apply_polar(cx, polar, &mut target)?;
        if in_machine_frame {
            target = from_machine(cx, target);
        }
        match motion {
            0.0 | 1.0 => cx.basic_move(block, motion as u16, target),
            2.0 | 3.0 => self.arc(cx, block, target, if motion == 2.0 { Turn::Clockwise } else { Turn::Anticlockwise }),
            5.0 | 5.1 => self.spline(cx, block, target, motion == 5.0),
            38.0..39.0 => cx.probe(
                target,
                Probe { input: ProbeInput::Probe, level: motion < 38.35, required: matches!(motion, 38.2 | 38.4) },
            ),
            _ if cx.state.spindle.rotation == Rotation::Stop => Err(block.fault_at("G", "the spindle has to turn")),
            76.0 => super::cycles::thread_cycle(cx, block, target),
            _ => {
                let lead = block.require('K', "the lead")?.value * cx.unit();
                if lead < 1e-4 {
                    return Err(block.fault_at("K", "the lead has to be above zero"));
                }
                if motion == 33.0 {
                    return cx.go(target, Rate::Sync(Sync::thread(lead, None)));
                }
                cx.cycle(block, |strokes| {
                    strokes.rapid(target.point.with(Axis::Z, strokes.at[Axis::Z]));
                    strokes.tap(target.point, lead, 0.0, 0.0);
                    Ok(())
                })
            }
        }
    }

    fn arc(&self, cx: &mut Context, block: &mut Block, target: Target, turn: Turn) -> Outcome {
        // The end may be off the circle by the tolerance, which is wider in inches, or by a thousandth of the radius.
        let least = self.arc_tolerance * if cx.state.modes.inch { 2.54 } else { 1.0 };
        let turns = block.take_whole('P', 1..=100_000)?.unwrap_or(1);
        let by_radius = block.has("R");
        if by_radius && block.has("IJK") {
            return Err(block.fault_at("R", "an arc has a radius or a centre, not both"));
        }
        cx.arc_tolerance = if by_radius { 0.00127 } else { 100.0 * least };
        let arc = cx.take_arc(block, &target, turn)?;
        let arc = arc.ok_or_else(|| block.fault_at("RG", "a radius cannot fix an arc that ends where it starts"))?;
        let ends = [cx.position(), target.point].map(|end| arc.plane.point(end));
        let tolerance = least.max((ends[0] - arc.centre).length() / 1000.0);
        Arc::about(arc.plane, ends, arc.centre, turn, tolerance).map_err(|why| block.fault_at("IJK", why))?;
        cx.feed(target, Some(Arc { sweep: arc.sweep + turn.sign() * TAU * f64::from(turns - 1), ..arc }))
    }
}
