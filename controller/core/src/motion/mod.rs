//! From moves to one commanded position per tick.
//!
//! Three interpolators take turns: the look-ahead planner, independent rapids and spindle gearing. One hands
//! over to another only at rest and in position.

mod gearing;
mod planner;
mod ramp;
mod rapid;
mod smoothing;

use proveout_path::{Axis, Ending, Move, PerAxis, Place, Position, Rate, Rotation, SyncStart};
use proveout_signals::TICK;

use self::gearing::Gearing;
use self::planner::Planner;
use self::rapid::IndependentRapid;
use self::smoothing::{Filter, Smoother};
use crate::spindle::Encoder;
use crate::{FeedLaw, RapidLaw, Settings, ThreadLaw};

/// The shortest ramp of a geared move, in seconds; it also hides the spindle encoder's steps.
const LEAST_THREAD_RAMP: f64 = 0.016;

/// What sets the speed in this tick.
#[derive(Clone, Copy)]
pub(crate) struct Pace {
    pub feed_override: f64,
    pub rapid_override: f64,
    /// Measured, unsigned.
    pub turns_per_second: f64,
    /// Slow to rest, in a move that can be interrupted.
    pub hold: bool,
    /// Slow to rest in any move.
    pub stop: bool,
}

/// Moves of one kind can follow each other without a stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Feed,
    Rapid,
    Geared,
}

/// Why the axes wait for the spindle.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum SpindleNeed {
    Turning,
    Index,
}

pub(crate) struct Motion {
    planner: Planner,
    rapid: Option<IndependentRapid>,
    gearing: Gearing,
    smoother: Smoother,
    /// The interpolator's output, before smoothing.
    position: Position,
    /// The kind of move that may join the running ones.
    open_for: Option<Kind>,
    kind: Kind,
    /// The line of the move being run, or last run.
    pub place: Place,
    pub is_rapid: bool,
}

fn rapid_speeds(settings: &Settings) -> PerAxis<f64> {
    let motion = &settings.motion;
    PerAxis::from_fn(|axis| {
        let own = match axis {
            Axis::X => motion.rapid_x,
            Axis::Z => motion.rapid_z,
            _ => None,
        };
        let ceiling = own.unwrap_or(motion.max_rapid) / 60.0;
        settings.machine.axes[axis].map_or(ceiling, |data| data.max_speed.min(ceiling))
    })
}

fn kind_of(step: &Move, settings: &Settings) -> Kind {
    match step.rate {
        Rate::Sync(_) => Kind::Geared,
        Rate::Rapid if settings.motion.rapid_law != RapidLaw::Blended => Kind::Rapid,
        Rate::Rapid | Rate::Feed(_) => Kind::Feed,
    }
}

impl Motion {
    pub fn new(settings: &Settings, position: Position) -> Self {
        Self {
            planner: Planner::new(settings),
            rapid: None,
            gearing: Gearing::new(),
            smoother: Smoother::new(),
            position,
            open_for: None,
            kind: Kind::Feed,
            place: Place::default(),
            is_rapid: false,
        }
    }

    /// Where the interpolator stands.
    pub fn position(&self) -> Position {
        self.position
    }

    /// After smoothing.
    pub fn output(&self) -> Position {
        self.position - self.smoother.held_back()
    }

    /// Only at rest, with no moves.
    pub fn relocate(&mut self, position: Position) {
        self.position = position;
    }

    /// Where the running move ends.
    pub fn destination(&self) -> Option<Position> {
        self.rapid.as_ref().map(|rapid| rapid.curve.to).or(self.planner.destination()).or(self.gearing.destination())
    }

    /// Pauses at the first end of a block that can still be braked for.
    pub fn stop_at_block_end(&mut self) {
        self.planner.stop_at_block_end();
    }

    pub fn has_paused(&self) -> bool {
        self.planner.paused
    }

    pub fn resume(&mut self) {
        self.planner.paused = false;
    }

    /// A tap is reversing the spindle, or has just done so.
    pub fn is_tapping(&self) -> bool {
        self.rotation(Rotation::Forward) != Rotation::Forward
    }

    pub fn has_moves(&self) -> bool {
        !self.planner.is_empty() || self.rapid.is_some() || self.gearing.place().is_some()
    }

    /// The command is at rest, though moves may be waiting.
    pub fn is_still(&self, settings: &Settings) -> bool {
        !self.planner.is_moving()
            && !self.rapid.as_ref().is_some_and(IndependentRapid::is_moving)
            && self.gearing.place().is_none()
            && self.smoother.is_drained(settings.motion.in_position)
    }

    pub fn is_geared(&self, settings: &Settings) -> bool {
        self.kind == Kind::Geared && !self.is_still(settings)
    }

    /// The spindle output, which a tap takes over.
    pub fn rotation(&self, programmed: Rotation) -> Rotation {
        self.gearing.rotation(programmed)
    }

    pub fn spindle_need(&self) -> Option<SpindleNeed> {
        if self.gearing.awaits_index() {
            return Some(SpindleNeed::Index);
        }
        let per_turn = self.planner.current().is_some_and(|(_, _, per_turn)| per_turn);
        (per_turn || (self.gearing.place().is_some() && self.rotation(Rotation::Forward) != Rotation::Stop))
            .then_some(SpindleNeed::Turning)
    }

    /// The X that sets a constant surface speed: a rapid's end point, or else the present one.
    pub fn surface_speed_x(&self) -> f64 {
        self.rapid
            .as_ref()
            .map_or(self.position[Axis::X] - self.smoother.held_back()[Axis::X], |rapid| rapid.curve.to[Axis::X])
    }

    /// Whether `step` can follow the running moves without a stop, once there is room.
    pub fn can_join(&self, step: &Move, settings: &Settings) -> bool {
        self.has_moves() && self.open_for == Some(kind_of(step, settings)) && step.probe.is_none()
    }

    pub fn is_full(&self) -> bool {
        self.planner.is_full() || self.gearing.is_full()
    }

    /// Takes a move that [`Self::can_join`], or any move when all is at rest. `rpm` is the commanded speed.
    pub fn push(&mut self, step: &Move, place: Place, pace: Pace, rpm: f64, settings: &Settings) -> Result<(), String> {
        let kind = kind_of(step, settings);
        let motion = &settings.motion;
        let independent = kind == Kind::Rapid && motion.rapid_law == RapidLaw::Independent;
        let mut filter = match kind {
            Kind::Rapid if independent => Filter::average_over(motion.rapid_smoothing),
            Kind::Feed if motion.feed_law == FeedLaw::Exponential => Filter::Lag(motion.feed_lag),
            _ => Filter::None,
        };
        let starting = !self.has_moves();
        let mut stops = kind == Kind::Rapid || step.ending == Ending::ExactStop || motion.exact_stop;
        if let Rate::Sync(sync) = step.rate {
            let ramp = thread_ramp(gearing::travel_per_turn(&step.curve, &sync) * (rpm / 60.0), settings)?;
            let tap = sync.tap_dwell.is_some();
            filter = match motion.thread_law {
                ThreadLaw::Exponential if !tap => Filter::Lag(motion.feed_lag.max(ramp)),
                _ => Filter::average_over(ramp),
            };
            if starting {
                self.gearing.anticipation = if tap { (ramp + TICK) / 2.0 } else { 0.0 };
            }
            stops = sync.start == SyncStart::TapReturn;
            self.gearing.push(step.curve, sync, place);
        } else if independent {
            self.rapid = Some(IndependentRapid::new(step.curve, place, settings));
        } else {
            self.planner.push(step, place, pace);
        }
        if starting {
            self.smoother.select(filter);
            (self.kind, self.place, self.is_rapid) = (kind, place, step.rate == Rate::Rapid);
        }
        self.open_for = Some(kind);
        if stops || step.probe.is_some() {
            self.close(pace);
        }
        Ok(())
    }

    /// No move will join the running ones.
    pub fn close(&mut self, pace: Pace) {
        self.planner.finish(pace);
        self.open_for = None;
    }

    /// Forgets every move; for when the command is at rest.
    pub fn abandon(&mut self) {
        self.planner.clear();
        self.rapid = None;
        self.gearing.clear();
        self.open_for = None;
    }

    /// The commanded position at the end of this tick.
    pub fn advance(&mut self, pace: Pace, encoder: &Encoder) -> Position {
        let before = self.position;
        if let Some(rapid) = &mut self.rapid {
            let (position, arrived) = rapid.advance(pace);
            (self.position, self.place) = (position, rapid.place);
            if arrived {
                self.rapid = None;
            }
        } else if pace.stop && self.kind == Kind::Geared {
            self.gearing.clear();
        } else if self.gearing.place().is_some() {
            self.position = self.gearing.advance(before, encoder);
            self.place = self.gearing.place().unwrap_or(self.place);
        } else {
            self.position = self.planner.advance(before, pace);
            if let Some((place, rapid, _)) = self.planner.current().filter(|_| !self.planner.paused) {
                (self.place, self.is_rapid) = (place, rapid);
            }
        }
        self.smoother.feed(self.position - before);
        self.output()
    }
}

/// How long the axes need to reach the `speeds` of a geared move. It depends on the commanded rpm only, so
/// that every pass of a thread lags alike.
fn thread_ramp(speeds: Position, settings: &Settings) -> Result<f64, String> {
    let mut ramp = LEAST_THREAD_RAMP;
    for axis in Axis::ALL {
        let Some(data) = settings.machine.axes[axis] else { continue };
        if speeds[axis] > data.max_speed {
            let [needed, limit] = [speeds[axis], data.max_speed].map(|speed| speed * 60.0);
            return Err(format!(
                "this lead at this spindle speed needs {needed:.0} mm/min of {axis}, which reaches {limit:.0}"
            ));
        }
        ramp = ramp.max(1.15 * speeds[axis] / data.max_acceleration);
    }
    Ok(ramp)
}
