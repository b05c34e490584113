//! One run: a rig, the events that befall it, and the record of it.

use proveout_core::Activity;
use proveout_rig::{Error, Plan, Rig};

use crate::events::{Event, Script};
use crate::record::Record;
use crate::signals::signals_of;

pub struct Session {
    pub plan: Plan,
    pub rig: Rig,
    pub record: Record,
    pub(crate) script: Script,
    signals: u64,
}

impl Session {
    pub fn new(plan: Plan, events: &[Event]) -> Result<Self, Error> {
        let rig = Rig::new(&plan)?;
        for Event { then, .. } in events {
            then.check(&rig).map_err(|why| format!("the event {then:?}: {why}"))?;
        }
        let signals = signals_of(&rig, Activity::Held);
        Ok(Self { plan, record: Record::new(&rig), script: Script::new(events, signals), rig, signals })
    }

    /// The signals after the last tick, as [`signals_of`] gives them.
    pub fn signals(&self) -> u64 {
        self.signals
    }

    /// One millisecond, with the scenario's operator at the panel.
    pub fn tick(&mut self) {
        self.script.play(&mut self.rig, self.signals);
        self.tick_unattended();
    }

    /// One millisecond in which nobody presses anything.
    pub fn tick_unattended(&mut self) {
        self.rig.tick();
        let activity = self.rig.controller.activity();
        self.signals = signals_of(&self.rig, activity);
        self.record.observe(&self.rig, activity, self.signals, self.script.interrupted_at);
    }

    /// To the end; `after_tick` may give it up with an error.
    pub fn run(&mut self, mut after_tick: impl FnMut(&Self) -> Result<(), Error>) -> Result<(), Error> {
        while self.rig.outcome().is_none() {
            self.tick();
            after_tick(self)?;
        }
        Ok(())
    }
}
