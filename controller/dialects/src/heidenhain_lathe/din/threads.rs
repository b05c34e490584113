//! G31 to G35 and G350 to G353.

use proveout_cycles::{Stroke, coarse_pitch};
use proveout_path::{Axis, Position, Sync, SyncStart};

use super::super::drawing::curves;
use super::super::words::Words;
use super::super::work::Lathe;
use super::super::work::threads::{FLANKS, Sharing, Thread, taper};
use super::contours::{self, Opening};
use super::{Din, Order};
use crate::kit::Outcome;

const MAX_ELEMENTS: usize = 6;

/// U: whether the thread is inside, and its depth unless that is left to the control.
fn side_and_depth(words: &mut Words) -> (bool, Option<f64>) {
    let depth = words.number("U").unwrap_or(0.0);
    (depth > 0.0, Some(depth.abs()).filter(|&depth| depth != 0.0 && depth != 999.0).map(|depth| depth * words.unit))
}

/// Draws the first and last stretch on by the run-in and the run-out.
fn extend(crest: &mut [Position], lengths: [f64; 2]) {
    let last = crest.len() - 1;
    for ((end, inner), length) in [(0, 1), (last, last - 1)].into_iter().zip(lengths) {
        let outward = crest[end] - crest[inner];
        crest[end] = crest[end] + outward * (length / outward.largest().max(1e-9));
    }
}

impl Din {
    pub(super) fn thread(&mut self, lathe: &mut Lathe, code: u16, words: &mut Words, body: &[Order]) -> Outcome {
        let home = lathe.at();
        let mut thread = match code {
            31 => self.universal_thread(lathe, words, body)?,
            33 => return single_pass(lathe, words),
            32 | 35 => {
                words.require(&["Z"])?;
                let end = words.point(["X", "Z"], home);
                let mut start = home.with(Axis::X, end[Axis::X]);
                let mut thread = if code == 35 {
                    let lead = words.positive("F")?.unwrap_or(coarse_pitch(2.0 * end[Axis::X]));
                    Thread::new(vec![start, end], home[Axis::X].abs() < end[Axis::X].abs() - 1e-6, lead, None)
                } else {
                    let (slope, (inside, depth)) =
                        (words.within("W", -45.0..=45.0)?.unwrap_or(0.0), side_and_depth(words));
                    start[Axis::X] -= (end - start)[Axis::Z].abs() * libm::tan(slope.to_radians());
                    Thread {
                        fade: words.size("K")?.unwrap_or(0.0),
                        start_angle: words.number("C").unwrap_or(0.0),
                        flank: FLANKS[words.choice("H", 3)? as usize],
                        ..Thread::new(vec![start, end], inside, words.needed_positive("F")?, depth)
                    }
                };
                thread.sharing = if words.choice("B", 1)? == 0 { Sharing::SplitLast } else { Sharing::RemainderFirst };
                thread.spring_passes = words.choice("Q", 99)?;
                thread
            }
            _ => {
                let crest = match code {
                    350 | 351 => vec![home, home.with(Axis::Z, words.needed("Z", Axis::Z)?)],
                    _ => taper(words, [["XS", "ZS"], ["X", "Z"]], 45.0, home)?,
                };
                let (inside, depth) = side_and_depth(words);
                let mut thread = Thread::new(crest, inside, words.needed_positive("F")?, depth);
                if code > 350 {
                    thread.feed_along(words.angle("A", 60.0)?.unwrap_or(30.0));
                    (thread.starts, thread.least) =
                        (words.whole("D", 1..=99)?.unwrap_or(1), words.positive("J")?.unwrap_or(0.01));
                }
                match code {
                    352 => thread.take_fade_angle(words)?,
                    351 | 353 => thread.lead_change = words.length("E").unwrap_or(0.0),
                    _ => {}
                }
                thread
            }
        };
        thread.infeed = words.positive("I")?;
        lathe.thread(&thread)
    }

    /// G31.
    fn universal_thread(&self, lathe: &mut Lathe, words: &mut Words, body: &[Order]) -> Outcome<Thread> {
        let (home, (mut inside, depth)) = (lathe.at(), side_and_depth(words));
        let mut lead = words.positive("F")?;
        let mut crest = if words.has_any(&["NS", "ID"]) {
            let (line, pitch) = self.structure.thread(words)?;
            inside = home[Axis::X].abs() < line.from[Axis::X].abs() - 1e-6;
            lead = lead.or(pitch).or(Some(coarse_pitch(2.0 * line.from[Axis::X])));
            let reversed = (line.to - home)[Axis::Z].abs() < (line.from - home)[Axis::Z].abs();
            if reversed { vec![line.to, line.from] } else { vec![line.from, line.to] }
        } else if words.has_any(&["X", "Z"]) {
            let end = words.point(["X", "Z"], home);
            vec![home.with(Axis::X, end[Axis::X] - words.length("R").unwrap_or(0.0)), end]
        } else {
            let opening = Opening { start: Some(proveout_path::Plane::ZX.point(home)), corner: None };
            let lines = curves(&contours::read(lathe, body, None, opening)?.cuts());
            if lines.len() > MAX_ELEMENTS || lines.iter().any(|line| line.arc.is_some()) {
                return Err(format!("a thread's contour is up to {MAX_ELEMENTS} lines").into());
            }
            [lines[0].from].into_iter().chain(lines.iter().map(|line| line.to)).collect()
        };
        crest.iter_mut().for_each(|point| point[Axis::C] = home[Axis::C]);
        let lead = lead.ok_or("F needs a value")?;
        let (needed, run_in) = (lathe.run_in(lead), words.size("B")?);
        if run_in.is_some_and(|length| length > 0.0 && length < needed) {
            lathe.cx.warn(format!("the thread's run-in is shorter than the {needed:.2} mm that the slide needs"));
        }
        extend(&mut crest, [run_in.unwrap_or(needed), words.size("P")?.unwrap_or(0.0)]);
        let mut thread = Thread::new(crest, inside, lead, depth);
        let usual = if lathe.is_pilot() { 30.0 } else { libm::atan(lead / 2.0 / thread.depth).to_degrees() };
        thread.angle = words.angle("A", 60.0)?.unwrap_or(usual).abs();
        thread.sharing = Sharing::ALL[words.choice("V", if lathe.is_pilot() { 4 } else { 3 })? as usize];
        thread.passes = if lathe.is_pilot() { words.whole("IC", 1..=999)? } else { None };
        (thread.flank, thread.spring_passes) = (FLANKS[words.choice("H", 3)? as usize], words.choice("Q", 99)?);
        thread.start_angle = words.number("C").unwrap_or(0.0);
        Ok(thread)
    }
}

/// G33.
fn single_pass(lathe: &mut Lathe, words: &mut Words) -> Outcome {
    let home = lathe.at();
    let end = words.point(["X", "Z"], home) + words.point(["Xi", "Zi"], Position::ZERO);
    let along = match words.whole("H", 0..=3)?.unwrap_or(3) {
        0 => Some(Axis::Z),
        1 => Some(Axis::X),
        2 => return Err("H2 needs a Y axis".into()),
        _ => None,
    };
    if along.map_or((end - home).largest(), |axis| (end - home)[axis].abs()) < 1e-6 {
        return Err("the thread has no length".into());
    }
    words.only("Q", 0.0)?;
    let start = SyncStart::Angle(words.number("C").unwrap_or(0.0));
    let sync = Sync {
        lead_change: words.length("E").unwrap_or(0.0),
        start,
        ..Sync::thread(words.needed_positive("F")?, along)
    };
    let mut ends = [home, end];
    extend(&mut ends, [words.size("B")?.unwrap_or(0.0), words.size("P")?.unwrap_or(0.0)]);
    lathe.declare_tool("thread", Vec::new());
    lathe.draw(|strokes| {
        strokes.rapid(ends[0]);
        strokes.add(Stroke::Geared(ends[1], sync));
        Ok(())
    })
}
