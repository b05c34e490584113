//! The spindle drive, its gearbox and its encoder.

use std::f64::consts::TAU;

use proveout_signals::{Inputs, Outputs, TICK};

use crate::SpindleSpec;
use crate::dynamics::after_friction;

const RPM: f64 = TAU / 60.0;
/// Below this the zero-speed signal is on.
const STOPPED: f64 = 0.5 * RPM;
/// The share of the commanded speed by which it may be off and still be at speed.
const SPEED_TOLERANCE: f64 = 0.02;
/// Turns from the index within which it is oriented.
const ORIENT_TOLERANCE: f64 = 0.001;

/// A seized spindle drags with so many times the motor's torque.
const SEIZURE: f64 = 1.5;

pub(crate) struct Spindle {
    pub has_index: bool,
    pub seized: bool,
    pub powered: bool,
    pub body: usize,
    pub inertia: f64,
    /// rad/s, forward positive.
    pub speed: f64,
    pub turns: f64,
    /// The motor's torque as a share of what it can give at this speed.
    pub load: f64,
    spec: SpindleSpec,
    wanted: f64,
    orienting: bool,
    index: Option<f64>,
    gear: u8,
    shifting_for: f64,
}

impl Spindle {
    pub fn new(body: usize, spec: SpindleSpec, inertia: f64) -> Self {
        Self {
            has_index: true,
            seized: false,
            powered: true,
            body,
            inertia,
            speed: 0.0,
            turns: 0.0,
            load: 0.0,
            spec,
            wanted: 0.0,
            orienting: false,
            index: None,
            gear: 1,
            shifting_for: 0.0,
        }
    }

    /// The engaged gear's top rpm, and its torque against gear 1's.
    fn gearing(&self) -> Option<(f64, f64)> {
        let top = *self.spec.gears.get(usize::from(self.gear).checked_sub(1)?)?;
        Some((top, self.spec.gears[0] / top))
    }

    fn shift(&mut self, wanted: u8) {
        let can_shift =
            wanted != self.gear && self.speed.abs() < STOPPED && usize::from(wanted) <= self.spec.gears.len();
        self.shifting_for = if can_shift { self.shifting_for + TICK } else { 0.0 };
        if can_shift && self.shifting_for >= self.spec.gear_change_time / 2.0 {
            (self.gear, self.shifting_for) = (if self.gear == 0 { wanted } else { 0 }, 0.0);
        }
    }

    /// The torque that accelerates the spindle in this tick.
    pub fn torque(&mut self, outputs: &Outputs, cutting_torque: f64) -> f64 {
        self.shift(outputs.gear);
        let (top, ratio) = self.gearing().unwrap_or((0.0, 0.0));
        let available = (self.spec.max_torque * ratio).min(self.spec.max_power * 1000.0 / self.speed.abs().max(1e-3));
        self.orienting = outputs.spindle_orient;
        self.wanted = if self.orienting {
            let astray = (self.turns.round() - self.turns) * TAU;
            (40.0 * astray.abs()).min((available / self.inertia * astray.abs()).sqrt()).copysign(astray)
        } else {
            outputs.spindle.sign() * outputs.spindle_rpm.min(top) * RPM
        };
        // A proportional loop: the speed sags with the load, as an induction motor's slip does.
        let stiffness = (self.spec.max_torque * ratio * ratio / (self.spec.sag * RPM)).min(0.8 * self.inertia / TICK);
        let idle = if self.wanted == 0.0 { 0.0 } else { self.spec.friction_torque.copysign(self.wanted) };
        let motor = if self.powered {
            (stiffness * (self.wanted - self.speed) + idle).clamp(-available, available)
        } else {
            0.0
        };
        let seizure = if self.seized { SEIZURE * self.spec.max_torque * ratio } else { 0.0 };
        self.load = if available > 0.0 { motor.abs() / available } else { 0.0 };
        after_friction(motor, self.spec.friction_torque + cutting_torque + seizure, self.inertia, self.speed)
    }

    /// Takes the speed that the tick ended with.
    pub fn moved(&mut self, speed: f64) {
        let before = self.turns;
        self.speed = if speed.abs() < 1e-9 { 0.0 } else { speed };
        self.turns += self.speed * TICK / TAU;
        self.index = (self.turns.floor() != before.floor()).then(|| self.turns.floor().max(before.floor()));
    }

    pub fn report(&self, inputs: &mut Inputs) {
        let counts = |turns: f64| (turns * f64::from(self.spec.counts_per_turn)).floor() as i64;
        let sag = self.spec.sag * RPM / self.gearing().map_or(1.0, |(_, ratio)| ratio);
        let tolerance = (SPEED_TOLERANCE * self.wanted.abs()).max(sag.min(self.wanted.abs() / 2.0)).max(STOPPED);
        inputs.spindle_counts = counts(self.turns);
        inputs.spindle_index = self.index.filter(|_| self.has_index).map(counts);
        inputs.spindle_at_speed = (self.speed - self.wanted).abs() <= tolerance;
        inputs.spindle_stopped = self.speed.abs() < STOPPED;
        inputs.spindle_oriented = self.orienting
            && self.speed.abs() < 10.0 * STOPPED
            && (self.turns.round() - self.turns).abs() < ORIENT_TOLERANCE;
        inputs.gear = self.gear;
    }
}
