//! A controller and a plant, wired together.

use proveout_core::{Controller, State};
use proveout_path::{Alarm, CommandStream, Edit, Position};
use proveout_signals::{Outputs, PerAxis};

use crate::plan::TIME_LIMIT;
use crate::{Error, Plan, Plant};

/// After an alarm the run goes on until the axes have stood for so many ticks, or for this many in all.
const STANDSTILL_TICKS: u32 = 20;
const MAX_STOPPING_TICKS: u32 = 10_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Completed,
    Alarm,
    Collision,
}

impl Outcome {
    pub fn name(self) -> &'static str {
        ["completed", "alarm", "collision"][self as usize]
    }
}

pub struct Rig {
    pub controller: Controller,
    pub plant: Plant,
    /// Those of the last tick.
    pub outputs: Outputs,
    /// The operator's changes to the tables, which outlast a program.
    edits: Vec<Edit>,
    outcome: Option<Outcome>,
    stopping: u32,
    standing: u32,
}

impl Rig {
    /// The program is loaded, and waits for cycle start.
    pub fn new(plan: &Plan) -> Result<Self, Error> {
        let plant = Plant::new(plan)?;
        let program = Box::new(plan.program.interpreter(plan.setup()));
        let mut controller = Controller::new(plan.settings(), program, plant.machine.inputs());
        plan.endless.iter().for_each(|alarm| controller.raise(alarm.clone()));
        Ok(Self {
            controller,
            plant,
            outputs: Outputs::default(),
            edits: Vec::new(),
            outcome: None,
            stopping: 0,
            standing: 0,
        })
    }

    /// `None` until the run is over.
    pub fn outcome(&self) -> Option<Outcome> {
        self.outcome
    }

    /// Where the interpolator wants the present tool's tip.
    pub fn commanded_tip(&self) -> Position {
        self.controller.commanded() - self.plant.layout.offset(self.plant.station())
    }

    pub fn true_tip(&self) -> Position {
        let tip = self.plant.tip();
        Position::xyz(tip.x, tip.y, tip.z)
    }

    pub fn edit(&mut self, edit: Edit) {
        self.edits.push(edit);
        self.controller.edit(edit);
    }

    pub fn edits(&self) -> &[Edit] {
        &self.edits
    }

    /// Clears an alarm and rewinds to the top of a program, with the machine and the stock as they are.
    pub fn rewind(&mut self, plan: &Plan) {
        let mut program = plan.program.interpreter(plan.setup());
        self.edits.iter().for_each(|&edit| program.edit(edit));
        self.controller.load(Box::new(program));
        (self.outcome, self.stopping) = (None, 0);
    }

    /// Stops the program for a reason that lies outside the controller.
    pub fn abort(&mut self, why: &str) {
        self.controller.raise(Alarm::at(self.controller.place(), why));
    }

    /// One millisecond.
    pub fn tick(&mut self) {
        if self.outcome.is_some() {
            return;
        }
        let before: PerAxis<f64> = self.plant.machine.joints().axes;
        self.outputs = self.controller.tick(self.plant.machine.inputs());
        self.plant.step(&self.outputs, self.controller.place());
        let axes = self.plant.machine.joints().axes;
        self.standing =
            if (0..3).all(|axis| (axes.0[axis] - before.0[axis]).abs() < 1e-4) { self.standing + 1 } else { 0 };
        self.outcome = match self.controller.state() {
            _ if self.plant.collision.is_some() => Some(Outcome::Collision),
            State::Ended => Some(Outcome::Completed),
            State::Reset => {
                self.abort("the operator pressed reset");
                None
            }
            State::Alarm => {
                self.stopping += 1;
                (self.standing.min(self.stopping) >= STANDSTILL_TICKS || self.stopping >= MAX_STOPPING_TICKS)
                    .then_some(Outcome::Alarm)
            }
            _ if self.plant.time() > TIME_LIMIT => {
                self.abort(&format!("the run has passed the limit of {} hours", TIME_LIMIT / 3600.0));
                None
            }
            _ => None,
        };
        if self.outcome.is_some() {
            self.plant.settle();
        }
    }
}
