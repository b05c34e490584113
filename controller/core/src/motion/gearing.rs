//! Moves geared to the measured spindle: threads and taps.

use std::collections::VecDeque;

use proveout_path::{Axis, Curve, Place, Position, Rotation, Sync, SyncStart};
use proveout_signals::TICK;

use crate::spindle::Encoder;

/// Geared moves that are read ahead.
const DEPTH: usize = 16;

struct Pass {
    place: Place,
    curve: Curve,
    sync: Sync,
    /// Along the lead's axis.
    length: f64,
    /// The spindle turns that the whole move takes.
    turns: f64,
}

#[derive(Clone, Copy)]
enum Phase {
    AwaitIndex,
    /// The first pass began, or begins, at the spindle position `origin`.
    Follow {
        origin: f64,
        direction: f64,
    },
}

pub(super) struct Gearing {
    passes: VecDeque<Pass>,
    phase: Phase,
    /// Seconds by which a tap is led ahead of the spindle, to cancel the lag of smoothing: it has to find its
    /// own thread again in reverse.
    pub anticipation: f64,
    /// A tap has reached its depth, and has so long left to dwell.
    tap_dwell: Option<f64>,
}

/// A geared move's length along the axis that its lead is measured on.
fn lead_length(curve: &Curve, sync: &Sync) -> f64 {
    sync.along.map_or(curve.length(), |axis| (curve.to[axis] - curve.from[axis]).abs())
}

/// How far a thread advances in `turns`. A falling lead stops falling before it reaches zero.
fn advance_after(sync: &Sync, turns: f64) -> f64 {
    let Sync { lead, lead_change, change_step: step, .. } = *sync;
    if lead_change == 0.0 || turns <= 0.0 {
        return lead * turns;
    }
    if step == 0.0 {
        let changing = if lead_change < 0.0 { turns.min(-lead / lead_change * 0.999) } else { turns };
        return lead * turns + lead_change * changing * (turns - changing / 2.0);
    }
    let most = if lead_change < 0.0 { (-lead / (lead_change * step) - 1.0 - 1e-9).ceil().max(0.0) } else { f64::MAX };
    let changes = (turns / step).floor().min(most);
    lead * turns + lead_change * step * changes * (turns - step * (changes + 1.0) / 2.0)
}

fn turns_for(sync: &Sync, length: f64) -> f64 {
    if sync.lead_change == 0.0 {
        return length / sync.lead;
    }
    let mut range = [0.0, 1e7];
    for _ in 0..64 {
        let middle = (range[0] + range[1]) / 2.0;
        range[usize::from(advance_after(sync, middle) >= length)] = middle;
    }
    range[1]
}

/// The most that each axis moves per spindle turn.
pub(super) fn travel_per_turn(curve: &Curve, sync: &Sync) -> Position {
    let length = lead_length(curve, sync).max(1e-9);
    let last_lead = sync.lead + sync.lead_change.max(0.0) * turns_for(sync, length);
    Position::from_fn(|axis: Axis| (curve.to[axis] - curve.from[axis]).abs() / length * last_lead)
}

impl Gearing {
    pub fn new() -> Self {
        Self { passes: VecDeque::with_capacity(DEPTH), phase: Phase::AwaitIndex, anticipation: 0.0, tap_dwell: None }
    }

    /// What a tap makes of the programmed rotation.
    pub fn rotation(&self, programmed: Rotation) -> Rotation {
        match self.tap_dwell {
            None => programmed,
            Some(left) if left > 0.0 => Rotation::Stop,
            Some(_) => programmed.reversed(),
        }
    }

    pub fn place(&self) -> Option<Place> {
        self.passes.front().map(|pass| pass.place)
    }

    pub fn destination(&self) -> Option<Position> {
        self.passes.front().map(|pass| pass.curve.to)
    }

    pub fn is_full(&self) -> bool {
        self.passes.len() >= DEPTH
    }

    pub fn awaits_index(&self) -> bool {
        !self.passes.is_empty() && matches!(self.phase, Phase::AwaitIndex)
    }

    pub fn clear(&mut self) {
        self.passes.clear();
        self.phase = Phase::AwaitIndex;
        self.tap_dwell = None;
    }

    pub fn push(&mut self, curve: Curve, sync: Sync, place: Place) {
        let length = lead_length(&curve, &sync);
        if length > 1e-9 {
            self.passes.push_back(Pass { place, curve, sync, length, turns: turns_for(&sync, length) });
        }
    }

    /// Where the spindle's angle puts the axes, which stood at `position`.
    pub fn advance(&mut self, mut position: Position, encoder: &Encoder) -> Position {
        let ahead = encoder.turns_per_second * self.anticipation;
        self.tap_dwell = self.tap_dwell.map(|left| left - TICK);
        if let (Phase::AwaitIndex, Some(index), Some(pass)) = (self.phase, encoder.index, self.passes.front()) {
            let direction = encoder.turns_per_second.signum();
            let angle = if let SyncStart::Angle(degrees) = pass.sync.start { degrees / 360.0 } else { 0.0 };
            self.phase = Phase::Follow { origin: index + ahead + direction * angle, direction };
        }
        while let (Phase::Follow { origin, direction }, Some(pass)) = (self.phase, self.passes.front()) {
            let turned = (encoder.turns + ahead - origin) * direction;
            if turned < pass.turns {
                // On the way back a tap is still beyond its depth, by what the spindle overran.
                let earliest = if pass.sync.start == SyncStart::TapReturn { f64::MIN } else { 0.0 };
                return pass.curve.at(advance_after(&pass.sync, turned.max(earliest)) / pass.length);
            }
            position = pass.curve.to;
            let origin = origin + direction * pass.turns;
            self.tap_dwell = pass.sync.tap_dwell;
            self.phase =
                Phase::Follow { origin, direction: if self.tap_dwell.is_some() { -direction } else { direction } };
            self.passes.pop_front();
        }
        if self.passes.is_empty() {
            self.clear();
        }
        position
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_smoothly_growing_lead_follows_the_quadratic() {
        let sync = Sync { lead_change: 0.5, ..Sync::thread(2.0, None) };
        assert!((turns_for(&sync, 2.0 * 4.0 + 0.5 * 16.0 / 2.0) - 4.0).abs() < 1e-9);
    }

    #[test]
    fn a_stepped_lead_changes_once_a_step_and_stops_falling() {
        let sync = Sync { lead_change: -1.0, change_step: 1.0, ..Sync::thread(3.0, None) };
        assert!((advance_after(&sync, 2.5) - (3.0 + 2.0 + 0.5)).abs() < 1e-9);
        assert!((advance_after(&sync, 5.0) - (3.0 + 2.0 + 3.0)).abs() < 1e-9);
    }
}
