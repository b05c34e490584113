//! Numbered and named parameters.

use std::collections::BTreeMap;

use proveout_path::{Axis, Plane, Position, Rotation};

use super::{LinuxCnc, SavedModes, WORK_SYSTEMS};
use crate::kit::{Context, FeedMode, Grammar, Outcome, Reader, Value, Variable, Variables};

const LAST_NUMBER: u32 = 5601;
const MAX_NAMES: usize = 100_000;

/// What each call has for itself.
#[derive(Clone, Default)]
pub(super) struct Level {
    /// #1 to #30.
    pub arguments: [f64; 30],
    pub named: BTreeMap<String, f64>,
    pub saved: Option<SavedModes>,
}

struct Scope<'a>(&'a LinuxCnc, &'a Context);

impl Variables for Scope<'_> {
    fn get(&self, variable: &Variable) -> Outcome<Value> {
        let Self(dialect, cx) = self;
        match variable {
            Variable::Number(number) => dialect.numbered(cx, *number).map(Some),
            Variable::Name(name) => {
                let stored = dialect.level.named.get(name).or(dialect.globals.get(name)).copied();
                Ok(Some(
                    stored.or_else(|| dialect.predefined(cx, name)).ok_or_else(|| format!("#<{name}> has no value"))?,
                ))
            }
        }
    }
}

/// In the program's units; a lathe's X is a radius.
fn coordinate(cx: &Context, position: Position, axis: Axis) -> f64 {
    position[axis] / if axis.is_rotary() { 1.0 } else { cx.unit() }
}

impl LinuxCnc {
    pub(super) fn reading<T>(&self, cx: &Context, read: impl FnOnce(Reader) -> T) -> T {
        read(Reader::new(&Grammar::NGC, &Scope(self, cx)))
    }

    fn numbered(&self, cx: &Context, number: u32) -> Outcome<f64> {
        let (frames, axis) = (&cx.state.frames, |first: u32| Axis::ALL[((number - first) % 20) as usize]);
        Ok(match number {
            1..=30 => self.level.arguments[number as usize - 1],
            5061..=5070 if self.numbered.contains_key(&number) => self.numbered[&number],
            5061..=5066 => coordinate(cx, frames.programmed(cx.settled()?.probed.unwrap_or(cx.state.at)), axis(5061)),
            5070 => f64::from(cx.settled()?.probed.is_some()),
            5161..=5166 | 5181..=5186 => self.homes[usize::from(number > 5180)][axis(5161)],
            5210 => f64::from(frames.shift != Position::ZERO),
            5211..=5216 => self.kept_shift[axis(5211)],
            5220 => frames.active.into(),
            5221..=5386 if (number - 5221) % 20 < 6 => frames.work_offset((number - 5201) / 20)[axis(5221)],
            5400 => cx.tool.into(),
            5401..=5406 => cx.tool_data(cx.tool).0.offset[axis(5401)],
            5410 => cx.tool_data(cx.tool).0.radius * 2.0,
            5420..=5425 => coordinate(cx, cx.position(), axis(5420)),
            31..=LAST_NUMBER => self.numbered.get(&number).copied().unwrap_or(0.0),
            _ => return Err(format!("there is no parameter #{number}").into()),
        })
    }

    fn predefined(&self, cx: &Context, name: &str) -> Option<f64> {
        let (modes, spindle) = (cx.state.modes, cx.state.spindle);
        let name = name.strip_prefix('_')?;
        if let Some(axis) = Axis::ALL.into_iter().find(|axis| axis.key() == name) {
            return Some(coordinate(cx, cx.position(), axis));
        }
        Some(match name {
            "vmajor" => 2.9,
            "vminor" => 0.0,
            "line" => cx.place.line.into(),
            "motion_mode" => (self.motion.unwrap_or(80.0) * 10.0).round(),
            "plane" => {
                [(Plane::XY, 170.0), (Plane::ZX, 180.0), (Plane::YZ, 190.0)]
                    .into_iter()
                    .find(|entry| entry.0 == modes.plane)?
                    .1
            }
            "ccomp" => cx.state.side.map_or(400.0, |side| 410.0 + 10.0 * f64::from(side as u8)),
            "coord_system" => (WORK_SYSTEMS[cx.state.frames.active as usize - 1] * 10.0).round(),
            "feed" => modes.feed / cx.unit(),
            "rpm" => spindle.rpm,
            "current_tool" => cx.tool.into(),
            "selected_tool" => self.next_tool.map_or(-1.0, f64::from),
            "call_level" => self.callers.len() as f64,
            _ => f64::from(match name {
                "task" | "feed_override" | "speed_override" | "feed_hold" => true,
                "remap_level" | "adaptive_feed" => false,
                "metric" | "imperial" => modes.inch == (name == "imperial"),
                "absolute" | "incremental" => modes.absolute == (name == "absolute"),
                "inverse_time" => modes.feed_mode == FeedMode::InverseTime,
                "units_per_minute" => modes.feed_mode == FeedMode::PerMinute,
                "units_per_rev" => modes.feed_mode == FeedMode::PerRevolution,
                "tool_offset" => cx.state.frames.tool != Position::ZERO,
                "retract_r_plane" | "retract_old_z" => self.return_to_r == (name == "retract_r_plane"),
                "spindle_css_mode" | "spindle_rpm_mode" => spindle.constant_surface == (name == "spindle_css_mode"),
                "ijk_absolute_mode" => modes.absolute_centres,
                "lathe_diameter_mode" | "lathe_radius_mode" => modes.diameter == (name == "lathe_diameter_mode"),
                "spindle_on" => spindle.rotation != Rotation::Stop,
                "spindle_cw" => spindle.rotation == Rotation::Forward,
                _ => return None,
            }),
        })
    }

    pub(super) fn assign(&mut self, cx: &mut Context, variable: Variable, value: f64) -> Outcome {
        match variable {
            Variable::Name(name) if self.predefined(cx, &name).is_some() => {
                return Err(format!("#<{name}> cannot be written").into());
            }
            Variable::Name(_) if self.globals.len() + self.level.named.len() > MAX_NAMES => {
                return Err(format!("there are more named parameters than the limit of {MAX_NAMES}").into());
            }
            Variable::Name(name) if name.starts_with('_') => drop(self.globals.insert(name, value)),
            Variable::Name(name) => drop(self.level.named.insert(name, value)),
            Variable::Number(number) => {
                let axis = |first: u32| Axis::ALL[((number - first) % 20) as usize];
                match number {
                    1..=30 => self.level.arguments[number as usize - 1] = value,
                    5161..=5166 | 5181..=5186 => self.homes[usize::from(number > 5180)][axis(5161)] = value,
                    5211..=5216 => self.kept_shift[axis(5211)] = value,
                    5221..=5386 if (number - 5221) % 20 < 6 => {
                        cx.state.frames.work.entry((number - 5201) / 20).or_default()[axis(5221)] = value;
                    }
                    31..=5160 | 5399 | 5599 => drop(self.numbered.insert(number, value)),
                    _ => return Err(format!("#{number} cannot be written").into()),
                }
            }
        }
        Ok(())
    }
}
