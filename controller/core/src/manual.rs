//! Jog, increments, the handwheel and homing: an offset on top of wherever the program has the axes.

use proveout_path::{Axis, Position};
use proveout_signals::TICK;

use crate::Settings;

#[derive(Default)]
pub(crate) struct Manual {
    pub offset: Position,
    target: Position,
    velocity: Position,
    /// In mm/s, for each axis.
    speed: Position,
    /// These axes wait until the others have arrived.
    last: [bool; 6],
}

impl Manual {
    pub fn is_moving(&self) -> bool {
        self.offset != self.target || self.velocity != Position::ZERO
    }

    /// Sends an axis on by `distance` from where it is already headed, as far as `room` allows the offset to go.
    pub fn nudge(&mut self, axis: Axis, distance: f64, speed: f64, [least, most]: [f64; 2]) {
        self.target[axis] =
            (self.target[axis] + distance).clamp(least.min(self.offset[axis]), most.max(self.offset[axis]));
        (self.speed[axis], self.last) = (speed, [false; 6]);
    }

    pub fn go_to(&mut self, target: Position, speed: f64, is_last: impl Fn(Axis) -> bool) {
        (self.target, self.speed, self.last) = (target, Position([speed; 6]), Axis::ALL.map(is_last));
    }

    /// Brakes every axis.
    pub fn halt(&mut self, settings: &Settings) {
        for axis in Axis::ALL {
            let (velocity, rate) =
                (self.velocity[axis], settings.machine.axes[axis].map_or(1.0, |data| data.max_acceleration));
            let braking = velocity * velocity / (2.0 * rate);
            if braking < (self.target[axis] - self.offset[axis]).abs() {
                self.target[axis] = self.offset[axis] + braking.copysign(velocity);
            }
        }
    }

    /// Stands at `offset` from now on.
    pub fn rest_at(&mut self, offset: Position) {
        *self = Self { offset, target: offset, ..Self::default() };
    }

    pub fn advance(&mut self, settings: &Settings) {
        if !self.is_moving() {
            return;
        }
        let others_move =
            Axis::ALL.into_iter().any(|axis| !self.last[axis as usize] && self.offset[axis] != self.target[axis]);
        for axis in Axis::ALL.into_iter().filter(|&axis| !(others_move && self.last[axis as usize])) {
            let left = self.target[axis] - self.offset[axis];
            let (top, rate) =
                settings.machine.axes[axis].map_or((f64::MAX, 1e12), |data| (data.max_speed, data.max_acceleration));
            let change = rate * TICK;
            // The speed from which whole ticks of braking end on the target.
            let brakeable = (change * change / 4.0 + 2.0 * rate * left.abs()).sqrt() - change / 2.0;
            let wanted = brakeable.min(left.abs() / TICK).min(top).min(self.speed[axis]).copysign(left);
            let velocity = &mut self.velocity[axis];
            *velocity = wanted.clamp(*velocity - change, *velocity + change);
            self.offset[axis] += *velocity * TICK;
            if (self.target[axis] - self.offset[axis]).abs() < 1e-9 {
                self.offset[axis] = self.target[axis];
            }
        }
    }
}
