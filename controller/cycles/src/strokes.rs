use proveout_path::{Arc, Aux, Axis, Curve, Position, Sync, SyncStart};

/// The most passes, pecks or chip breaks that one cycle may make.
pub(crate) const MAX_STEPS: f64 = 100_000.0;
/// Lengths closer than this are equal.
pub(crate) const SAME: f64 = 1e-6;

/// Why a cycle cannot be made of its values.
pub type Refusal = String;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stroke {
    Rapid(Position),
    /// At the present feed.
    Feed(Position, Option<Arc>),
    /// At a feed of its own in mm/min, and perhaps so that it cannot be interrupted.
    FeedAt {
        to: Position,
        feed: f64,
        interruptible: bool,
    },
    /// At another number of the present feed mode's unit.
    OwnFeed(Position, Option<Arc>, f64),
    /// The present feed is so many mm/min from here on.
    UseFeed(f64),
    Geared(Position, Sync),
    Dwell(f64),
    /// Carried out, and awaited.
    Function(Aux),
    /// The spindle turns again as the program has it.
    RestoreSpindle,
    Pause,
}

/// Interrupts cutting strokes so that the chip breaks.
#[derive(Clone, Copy, Debug)]
pub struct ChipBreak {
    pub every: f64,
    pub back: f64,
    pub pause: f64,
}

/// A tool path being drawn. Strokes of no length are left out.
#[derive(Clone, Debug)]
pub struct Strokes {
    pub at: Position,
    pub chip_break: Option<ChipBreak>,
    /// Feeds that are added while this is set run at it.
    pub own_feed: Option<f64>,
    list: Vec<Stroke>,
}

/// The values from just after `from` to `to`, `step` apart; the last step is the short one.
pub fn steps(from: f64, to: f64, step: f64) -> Result<impl Iterator<Item = f64> + Clone, Refusal> {
    let count = (((to - from).abs() - SAME) / step).ceil().max(1.0);
    if step <= 0.0 || step.is_nan() {
        return Err("the depth of a pass or peck has to be above zero".into());
    }
    if count > MAX_STEPS {
        return Err(too_many());
    }
    let count = count as u32;
    Ok((1..=count).map(move |n| if n == count { to } else { from + step.copysign(to - from) * f64::from(n) }))
}

/// The same in the fewest equal steps of at most `step`.
pub fn even_steps(from: f64, to: f64, step: f64) -> Result<impl Iterator<Item = f64> + Clone, Refusal> {
    let count = steps(from, to, step)?.count();
    Ok((1..=count).map(move |n| if n == count { to } else { from + (to - from) * n as f64 / count as f64 }))
}

pub(crate) fn too_many() -> Refusal {
    format!("the cycle would make more than {MAX_STEPS} passes or pecks")
}

impl Strokes {
    pub fn from(at: Position) -> Self {
        Self { at, chip_break: None, own_feed: None, list: Vec::new() }
    }

    pub fn list(&self) -> &[Stroke] {
        &self.list
    }

    /// Refuses a cycle whose loops within loops have grown too long.
    pub(crate) fn check_length(&self) -> Result<(), Refusal> {
        if self.list.len() as f64 > 5.0 * MAX_STEPS { Err(too_many()) } else { Ok(()) }
    }

    pub fn add(&mut self, stroke: Stroke) {
        match stroke {
            Stroke::Feed(to, Some(_)) | Stroke::OwnFeed(to, Some(_), _) => self.at = to,
            Stroke::Rapid(to)
            | Stroke::Feed(to, None)
            | Stroke::OwnFeed(to, None, _)
            | Stroke::FeedAt { to, .. }
            | Stroke::Geared(to, _) => {
                if (to - self.at).largest() < SAME {
                    return;
                }
                self.at = to;
            }
            Stroke::Dwell(seconds) if seconds <= 0.0 => return,
            _ => {}
        }
        self.list.push(match (stroke, self.own_feed) {
            (Stroke::Feed(to, arc), Some(feed)) => Stroke::OwnFeed(to, arc, feed),
            _ => stroke,
        });
    }

    pub fn rapid(&mut self, to: Position) {
        self.add(Stroke::Rapid(to));
    }

    pub fn feed(&mut self, to: Position) {
        self.add(Stroke::Feed(to, None));
    }

    pub fn rapid_along(&mut self, axis: Axis, to: f64) {
        self.rapid(self.at.with(axis, to));
    }

    pub fn feed_along(&mut self, axis: Axis, to: f64) {
        self.feed(self.at.with(axis, to));
    }

    /// A feed that takes a chip, and so may have to break it.
    pub fn cut(&mut self, to: Position) -> Result<(), Refusal> {
        let line = Curve::line(self.at, to);
        let length = line.length();
        if let Some(ChipBreak { every, back, pause }) = self.chip_break {
            for reached in steps(0.0, length, every)?.filter(|&reached| reached < length) {
                self.feed(line.at(reached / length));
                self.rapid(line.at((reached - back).max(0.0) / length));
                self.add(Stroke::Dwell(pause));
            }
        }
        self.feed(to);
        self.check_length()
    }

    /// Feeds along a contour that has been moved by `shift`.
    pub fn follow(&mut self, contour: &[Curve], shift: Position) {
        for curve in contour.iter().map(|curve| curve.shifted(shift)) {
            self.add(Stroke::Feed(curve.to, curve.arc));
        }
    }

    /// Taps to `bottom` and back, `angle` degrees after the index.
    pub fn tap(&mut self, bottom: Position, lead: f64, dwell: f64, angle: f64) {
        let (start, sync) = (self.at, Sync::thread(lead, None));
        self.add(Stroke::Geared(bottom, Sync { tap_dwell: Some(dwell), start: SyncStart::Angle(angle), ..sync }));
        self.add(Stroke::Geared(start, Sync { start: SyncStart::TapReturn, ..sync }));
    }
}
