//! A program's path by line: what each block does, to draw and to explain it.

use std::collections::BTreeMap;
use std::ops::Range;

use proveout_machine::Vector;
use proveout_path::{Action, Command, Curve, Place, Position, Rate};
use proveout_rig::Plan;

/// The most Commands that are kept.
const MAX_COMMANDS: usize = 400_000;

pub struct Outline {
    commands: Vec<Command>,
    /// The first run of each line, and the G codes that had been read by then, the latest last.
    blocks: BTreeMap<Place, (Range<usize>, usize)>,
    codes: Vec<Vec<f64>>,
}

pub fn vector(position: Position) -> Vector {
    Vector::from_slice(&position.0)
}

/// A curve as pairs of points.
pub fn segments(curve: &Curve) -> impl Iterator<Item = [Vector; 2]> {
    let steps = curve.arc.map_or(1.0, |arc| (arc.sweep.abs() * 8.0).ceil().min(400.0));
    (0..steps as u32).map(move |step| [step, step + 1].map(|end| vector(curve.at(f64::from(end) / steps))))
}

impl Outline {
    pub fn of(plan: &Plan) -> Self {
        let (mut outline, mut path) =
            (Self { commands: Vec::new(), blocks: BTreeMap::new(), codes: vec![Vec::new()] }, plan.tip_path());
        while let Some(Ok(command)) = path.next().filter(|_| outline.commands.len() < MAX_COMMANDS) {
            if outline.codes.last().is_none_or(|last| last != path.written_codes()) {
                outline.codes.push(path.written_codes().to_vec());
            }
            let index = outline.commands.len();
            let (run, _) = outline.blocks.entry(command.place).or_insert((index..index, outline.codes.len() - 1));
            run.end += usize::from(run.end == index);
            outline.commands.push(command);
        }
        outline
    }

    pub fn block(&self, place: Place) -> &[Command] {
        self.blocks.get(&place).map_or(&[], |(run, _)| &self.commands[run.clone()])
    }

    pub fn codes_at(&self, place: Place) -> &[f64] {
        self.blocks.get(&place).map_or(&[], |(_, codes)| &self.codes[*codes])
    }

    /// The segments of the rapids, or of all other moves.
    pub fn layer(&self, rapids: bool) -> impl Iterator<Item = [Vector; 2]> {
        moves(&self.commands)
            .filter(move |step| (step.rate == Rate::Rapid) == rapids)
            .flat_map(|step| segments(&step.curve))
    }
}

pub fn moves(commands: &[Command]) -> impl DoubleEndedIterator<Item = &proveout_path::Move> + Clone {
    commands.iter().filter_map(|command| if let Action::Move(step) = &command.action { Some(step) } else { None })
}
