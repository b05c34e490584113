//! One-dimensional motion under an acceleration limit, integrated exactly.

/// What a stretch of path allows.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    pub speed: f64,
    pub acceleration: f64,
    /// The highest speed at the end of the stretch.
    pub exit_speed: f64,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Ramp {
    pub travelled: f64,
    pub speed: f64,
}

impl Ramp {
    /// Moves along a stretch of `length` for `time`. If it reaches the end, returns the time left over.
    pub fn advance(&mut self, length: f64, limits: Limits, mut time: f64) -> Option<f64> {
        // At most: change speed, cruise, brake.
        for _ in 0..4 {
            let left = length - self.travelled;
            if left <= 1e-12 {
                break;
            }
            let (acceleration, duration) = self.phase(left, limits);
            let step = duration.min(time);
            self.travelled += (self.speed + acceleration * step / 2.0) * step;
            self.speed = (self.speed + acceleration * step).max(0.0);
            time -= step;
            if step < duration {
                return None;
            }
        }
        self.travelled = length;
        self.speed = self.speed.min(limits.exit_speed);
        Some(time)
    }

    /// The acceleration to apply now, and for how long.
    fn phase(&self, left: f64, Limits { speed: wanted, acceleration, exit_speed }: Limits) -> (f64, f64) {
        let speed = self.speed;
        let time_to_end = |rate: f64| 2.0 * left / (speed + (speed * speed + 2.0 * rate * left).max(0.0).sqrt());
        let slack = left - (speed * speed - exit_speed * exit_speed) / (2.0 * acceleration);
        if slack <= 1e-12 && speed > 0.0 {
            (-acceleration, time_to_end(-acceleration))
        } else if speed > wanted + 1e-9 {
            let slowing = (speed - wanted) / acceleration;
            let reaches_end = (speed + wanted) / 2.0 * slowing >= left;
            (-acceleration, if reaches_end { time_to_end(-acceleration) } else { slowing })
        } else if speed < wanted - 1e-9 {
            let peak = (speed * speed + acceleration * slack.max(0.0)).sqrt();
            (acceleration, ((peak.min(wanted) - speed) / acceleration).min(time_to_end(acceleration)))
        } else if speed > 1e-9 {
            (0.0, slack.min(left) / speed)
        } else {
            (0.0, f64::INFINITY)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn duration(length: f64, speed: f64) -> f64 {
        let limits = Limits { speed, acceleration: 1000.0, exit_speed: 0.0 };
        let mut ramp = Ramp::default();
        (1..100_000).find_map(|tick| Some(f64::from(tick) * 0.001 - ramp.advance(length, limits, 0.001)?)).unwrap()
    }

    #[test]
    fn a_trapezoid_takes_length_over_speed_plus_one_ramp() {
        assert!((duration(60.0, 100.0) - (60.0 / 100.0 + 100.0 / 1000.0)).abs() < 1e-5);
    }

    #[test]
    fn a_short_move_is_a_triangle() {
        assert!((duration(2.0, 100.0) - 2.0 * (2.0_f64 / 1000.0).sqrt()).abs() < 1e-5);
    }
}
