//! HEIDENHAIN's MANUALplus 4110 and CNC PILOT 620/640.
//!
//! `din` reads DIN programs and `teach_in` cycle programs. Both come down to [`words::Words`], describe contours by
//! a [`drawing::Drawing`], and leave the machining to `work`.

mod din;
mod drawing;
mod elements;
mod shapes;
mod teach_in;
mod words;
mod work;

use std::collections::BTreeMap;

use proveout_path::{Alarm, OuterCorners, Place, check_ranges};
use serde::{Deserialize, Serialize};

use self::din::Din;
use self::teach_in::TeachIn;
use self::work::{Lathe, Modal};
use crate::kit::{Context, Dialect, Halt, Outcome, Scanner, Value};
use crate::language::Offset;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
enum Model {
    ManualPlus,
    CncPilot,
}

/// `docs/controls/manualplus.md` explains each.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Settings {
    model: Model,
    safety_clearance: f64,
    roughing_lift: f64,
    recess_step: f64,
    thread_infeed: f64,
    thread_acceleration: f64,
    unnamed_width: f64,
    unnamed_cutter: f64,
    cutter_teeth: f64,
    corrections: BTreeMap<String, Offset>,
}

impl Settings {
    fn check(&self) -> Outcome {
        let checked = check_ranges(&[
            ("safety_clearance", self.safety_clearance, 0.0, 100.0),
            ("roughing_lift", self.roughing_lift, 0.01, 100.0),
            ("recess_step", self.recess_step, 0.01, 1.0),
            ("thread_infeed", self.thread_infeed, 0.001, 1.0),
            ("thread_acceleration", self.thread_acceleration, 1.0, 1e6),
            ("unnamed_width", self.unnamed_width, 0.2, 40.0),
            ("unnamed_cutter", self.unnamed_cutter, 0.1, 100.0),
            ("cutter_teeth", self.cutter_teeth, 1.0, 100.0),
        ]);
        checked.map_err(|(name, why)| format!("the setting {name}: {why}").into())
    }
}

/// An alarm about another line than the one being read.
fn alarm_at(place: Place, message: impl Into<String>) -> Halt {
    Halt::Alarm(Alarm::at(place, message))
}

pub(crate) struct HeidenhainLathe {
    settings: Settings,
    modal: Modal,
    din: Din,
    teach_in: Option<TeachIn>,
    begun: bool,
}

impl HeidenhainLathe {
    pub fn new(settings: &Settings, cx: &mut Context) -> Self {
        (cx.outer_corners, cx.flow.numbered_programs) = (OuterCorners::Rolled, false);
        Self { settings: settings.clone(), modal: Modal::default(), din: Din::default(), teach_in: None, begun: false }
    }
}

impl Dialect for HeidenhainLathe {
    fn block(&mut self, cx: &mut Context, text: &str) -> Outcome {
        self.din.typed(&mut Lathe { cx, settings: &self.settings, modal: &mut self.modal }, text)
    }

    fn variable(&self, cx: &Context, scanner: &mut Scanner) -> Outcome<Value> {
        self.din.variable(cx, &self.modal, scanner)
    }

    fn step(&mut self, cx: &mut Context) -> Outcome {
        if !std::mem::replace(&mut self.begun, true) {
            cx.place.line = 1;
            self.settings.check()?;
            cx.select_lathe_offset(cx.tool);
            self.teach_in = TeachIn::read(cx)?;
        }
        let lathe = &mut Lathe { cx, settings: &self.settings, modal: &mut self.modal };
        match &mut self.teach_in {
            Some(program) if lathe.cx.flow.thread.depth() == 0 => program.step(lathe, &mut self.din),
            _ => self.din.step(lathe),
        }
    }
}
