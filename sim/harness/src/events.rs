//! What the operator does during a run, and what breaks.

use proveout_core::State;
use proveout_machine::Fault;
use proveout_path::{Axis, Edit};
use proveout_rig::Rig;
use proveout_signals::TICK;
use serde::Deserialize;

use crate::signals::Level;

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Event {
    pub at: Trigger,
    /// Seconds from the trigger.
    #[serde(default)]
    pub after: f64,
    pub then: Act,
}

#[derive(Clone, Copy, Debug, Deserialize)]
pub enum Trigger {
    Time(f64),
    /// The first time that this line of the main file is run.
    Line(u32),
    /// The first time that a signal comes to this level.
    Signal(Level),
}

/// An axis by its letter.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(try_from = "String")]
pub struct Letter(pub Axis);

impl TryFrom<String> for Letter {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        Axis::named(&name)
            .map(Self)
            .ok_or_else(|| format!("there is no axis `{name}`; the choices are x, y, z, a, b, c"))
    }
}

/// `docs/scenarios.md` explains each. A lathe's X is a diameter.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Act {
    CycleStart,
    FeedHold,
    Reset,
    EmergencyStop,
    FeedOverride(f64),
    RapidOverride(f64),
    SpindleOverride(f64),
    SingleBlock(bool),
    OptionalStop(bool),
    BlockSkip(bool),
    DryRun(Option<f64>),
    Lock { axis: Letter, on: bool },
    Mirror { axis: Letter, on: bool },
    StartFrom(u32),
    StopBefore(u32),
    Mdi(String),
    Jog { axis: Letter, by: f64, feed: f64 },
    Home,
    ToolOffset { tool: u16, axis: Letter, by: f64 },
    ToolRadius { tool: u16, by: f64 },
    WorkOffset { system: u32, axis: Letter, by: f64 },
    Input { number: u8, on: bool },
    Jam { axis: Letter },
    EncoderLoss { axis: Letter },
    EncoderDrift { axis: Letter, per_second: f64 },
    DriveFault { axis: Letter },
    LimitSwitch { axis: Letter },
    LostIndex,
    SpindleStall,
    TurretWillNotLock,
    ChuckPressureLoss,
    BrokenTool,
    PowerCut,
}

impl Act {
    /// The change to the control's tables that it is, if it is one.
    pub fn edit(&self, lathe: bool) -> Option<Edit> {
        let length = |axis: Axis, by: f64| if lathe && axis == Axis::X { by / 2.0 } else { by };
        Some(match *self {
            Self::ToolOffset { tool, axis: Letter(axis), by } => Edit::ToolOffset { tool, axis, by: length(axis, by) },
            Self::ToolRadius { tool, by } => Edit::ToolRadius { tool, by },
            Self::WorkOffset { system, axis: Letter(axis), by } => {
                Edit::WorkOffset { system: system.saturating_sub(53), axis, by: length(axis, by) }
            }
            _ => return None,
        })
    }

    fn fault(&self) -> Option<Fault> {
        Some(match *self {
            Self::Jam { axis } => Fault::Jam(axis.0),
            Self::EncoderLoss { axis } => Fault::EncoderLoss(axis.0),
            Self::EncoderDrift { axis, per_second } => Fault::EncoderDrift(axis.0, per_second),
            Self::DriveFault { axis } => Fault::Drive(axis.0),
            Self::LimitSwitch { axis } => Fault::LimitSwitch(axis.0),
            Self::LostIndex => Fault::LostIndex,
            Self::SpindleStall => Fault::SpindleStall,
            Self::TurretWillNotLock => Fault::TurretLock,
            Self::ChuckPressureLoss => Fault::ClampPressure,
            Self::PowerCut => Fault::PowerCut,
            _ => return None,
        })
    }

    /// Whether it befalls the machine, and so needs no controller of ours.
    pub(crate) fn is_the_machines(&self) -> bool {
        self.fault().is_some() || matches!(self, Self::Input { .. } | Self::BrokenTool)
    }

    /// Whether the machine may have to come to a stop for it.
    pub(crate) fn interrupts(&self) -> bool {
        self.fault().is_some() || matches!(self, Self::FeedHold | Self::Reset | Self::EmergencyStop)
    }

    /// Why this machine cannot have it, if it cannot.
    pub(crate) fn check(&self, rig: &Rig) -> Result<(), String> {
        let spec = &rig.plant.layout.chain.spec;
        let within = |value: f64, least: f64, most: f64| {
            if (least..=most).contains(&value) { Ok(()) } else { Err(format!("{value} is outside {least} to {most}")) }
        };
        match *self {
            Self::Lock { axis, .. }
            | Self::Mirror { axis, .. }
            | Self::Jog { axis, .. }
            | Self::ToolOffset { axis, .. }
            | Self::WorkOffset { axis, .. }
            | Self::Jam { axis }
            | Self::EncoderLoss { axis }
            | Self::EncoderDrift { axis, .. }
            | Self::DriveFault { axis }
            | Self::LimitSwitch { axis }
                if spec.axis(axis.0).is_none() =>
            {
                Err(format!("the machine has no {} axis", axis.0))
            }
            Self::TurretWillNotLock if spec.turret.is_none() => Err("the machine has no turret".into()),
            Self::FeedOverride(share) | Self::SpindleOverride(share) => within(share, 0.0, 1.5),
            Self::RapidOverride(share) => within(share, 0.0, 1.0),
            Self::DryRun(Some(feed)) | Self::Jog { feed, .. } => within(feed, 1.0, 1e5),
            Self::WorkOffset { system, by, .. } => within(system.into(), 54.0, 59.0).and(within(by, -1e3, 1e3)),
            Self::ToolOffset { by, .. } | Self::ToolRadius { by, .. } | Self::EncoderDrift { per_second: by, .. } => {
                within(by, -1e3, 1e3)
            }
            Self::Input { number, .. } => within(number.into(), 1.0, 128.0),
            _ => Ok(()),
        }
    }

    /// Says why, if the control does not take it now.
    pub fn apply(&self, rig: &mut Rig) -> Result<(), String> {
        let lathe = rig.plant.layout.is_lathe();
        self.fault().into_iter().for_each(|fault| rig.plant.machine.suffer(fault));
        self.edit(lathe).into_iter().for_each(|edit| rig.edit(edit));
        let controller = &mut rig.controller;
        let panel = &mut controller.panel;
        match *self {
            Self::CycleStart => controller.cycle_start(),
            Self::FeedHold => controller.feed_hold(),
            Self::Reset => controller.reset(),
            Self::EmergencyStop => controller.emergency_stop(),
            Self::FeedOverride(share) => panel.feed_override = share,
            Self::RapidOverride(share) => panel.rapid_override = share,
            Self::SpindleOverride(share) => panel.spindle_override = share,
            Self::SingleBlock(on) => panel.single_block = on,
            Self::OptionalStop(on) => panel.optional_stop = on,
            Self::BlockSkip(on) => panel.block_skip = on,
            Self::DryRun(feed) => panel.dry_run = feed,
            Self::Lock { axis, on } => panel.locked[axis.0] = on,
            Self::Mirror { axis, on } => panel.mirrored[axis.0] = on,
            Self::StopBefore(line) => panel.stop_before = Some(line).filter(|&line| line > 0),
            Self::StartFrom(line) => controller.start_from(line)?,
            Self::Mdi(ref text) => controller.mdi(text).map_err(|alarm| alarm.message)?,
            Self::Jog { .. } | Self::Home if !controller.takes_manual_moves() => {
                return Err("the axes can be moved by hand only at rest".into());
            }
            Self::Jog { axis: Letter(axis), by, feed } => {
                controller.jog(axis, if lathe && axis == Axis::X { by / 2.0 } else { by }, feed)
            }
            Self::Home => controller.home(),
            Self::Input { number, on } => rig.plant.machine.set_input(number, on),
            Self::BrokenTool => rig.plant.break_tool(),
            _ => {}
        }
        Ok(())
    }
}

/// A scenario's events, played by an operator who also presses cycle start when nobody else will.
pub(crate) struct Script {
    /// Each with its time, once its trigger has come.
    waiting: Vec<(Event, Option<f64>)>,
    signals: u64,
    /// Each that the control refused, and why.
    pub refused: Vec<String>,
    /// The time of the last one that may need a stop.
    pub interrupted_at: Option<f64>,
}

impl Script {
    pub fn new(events: &[Event], signals: u64) -> Self {
        Self {
            waiting: events.iter().map(|event| (event.clone(), None)).collect(),
            signals,
            refused: Vec::new(),
            interrupted_at: None,
        }
    }

    pub fn unplayed(&self) -> impl Iterator<Item = &Event> {
        self.waiting.iter().map(|(event, _)| event)
    }

    /// The event that comes next in time.
    fn next(&self, test: impl Fn(&Act) -> bool) -> Option<(usize, f64)> {
        let timed = self.waiting.iter().enumerate().filter(|(_, (event, _))| test(&event.then));
        timed.filter_map(|(index, (_, due))| Some((index, (*due)?))).min_by(|a, b| a.1.total_cmp(&b.1))
    }

    pub fn play(&mut self, rig: &mut Rig, signals: u64) {
        let (now, place, before) = (rig.plant.time(), rig.place(), std::mem::replace(&mut self.signals, signals));
        for (event, due) in self.waiting.iter_mut().filter(|(_, due)| due.is_none()) {
            *due = match event.at {
                Trigger::Time(time) => Some(time),
                Trigger::Line(line) => (place.file == 0 && place.line == line).then_some(now),
                Trigger::Signal(level) => level.begins(before, signals).then_some(now),
            }
            .map(|time| time + event.after);
        }
        while let Some((index, _)) = self.next(|_| true).filter(|(_, due)| *due < now + TICK / 2.0) {
            let by_hand =
                matches!(self.waiting[index].0.then, Act::CycleStart | Act::Mdi(_) | Act::Jog { .. } | Act::Home);
            if by_hand && is_busy(rig) {
                break;
            }
            let (event, _) = self.waiting.remove(index);
            self.interrupted_at = if event.then.interrupts() { Some(now) } else { self.interrupted_at };
            self.refused
                .extend(event.then.apply(rig).err().map(|why| format!("{:?} at {now:.3} s: {why}", event.then)));
        }
        let next_button = || {
            self.next(|act| matches!(act, Act::CycleStart | Act::FeedHold))
                .map(|(index, _)| &self.waiting[index].0.then)
        };
        let panel = &rig.controller.panel;
        match rig.controller.state() {
            _ if rig.is_driven_from_outside() => {}
            State::Ready | State::Paused if next_button() != Some(&Act::CycleStart) && !is_busy(rig) => {
                rig.controller.cycle_start()
            }
            State::Held if self.next(|_| true).is_none() && !rig.controller.is_moving() => {
                rig.abort("feed hold is never released")
            }
            State::Running if panel.feed_override * panel.rapid_override == 0.0 && self.next(|_| true).is_none() => {
                rig.abort("an override stays at zero");
            }
            _ => {}
        }
    }
}

/// The operator waits for a typed block, a jog or a hold to be over.
fn is_busy(rig: &Rig) -> bool {
    rig.controller.state() == State::Mdi || (rig.controller.takes_manual_moves() && rig.controller.is_moving())
}
