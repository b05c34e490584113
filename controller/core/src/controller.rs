//! One tick of the whole controller, and the operator's buttons.

use proveout_path::{Alarm, CommandStream, Place, Position};
use proveout_signals::{Inputs, Outputs, TICK};

use crate::Settings;
use crate::motion::{Motion, Pace, SpindleNeed};
use crate::plc::{Plc, Surroundings};
use crate::sequencer::{Executors, Halt, Sequencer};
use crate::servo::Servo;
use crate::spindle::Encoder;

/// A move that hangs on the spindle alarms after so many seconds without it.
const SPINDLE_PATIENCE: f64 = 2.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    /// A program is loaded, and waits for cycle start.
    Ready,
    Running,
    /// Feed hold: slowing down, or at rest.
    Held,
    /// M00 or M01.
    Paused,
    Ended,
    /// The operator gave the program up.
    Reset,
    Alarm,
}

/// The operator's switches and dials.
#[derive(Clone, Debug)]
pub struct Panel {
    /// 1.0 is 100 %.
    pub feed_override: f64,
    pub rapid_override: f64,
    pub spindle_override: f64,
    pub block_skip: bool,
    pub optional_stop: bool,
}

impl Default for Panel {
    fn default() -> Self {
        Self { feed_override: 1.0, rapid_override: 1.0, spindle_override: 1.0, block_skip: false, optional_stop: false }
    }
}

/// A CNC with one program loaded.
pub struct Controller {
    pub panel: Panel,
    settings: Settings,
    sequencer: Sequencer,
    motion: Motion,
    servo: Servo,
    encoder: Encoder,
    plc: Plc,
    state: State,
    alarm: Option<Alarm>,
    drives_enabled: bool,
    waited_for_position: f64,
    waited_for_spindle: f64,
}

impl Controller {
    /// A controller whose machine is homed, and reports `inputs`.
    pub fn new(settings: Settings, program: Box<dyn CommandStream>, inputs: &Inputs) -> Self {
        let mut servo = Servo::default();
        servo.read(inputs, &settings);
        servo.commanded = servo.measured;
        Self {
            panel: Panel::default(),
            sequencer: Sequencer::new(program),
            motion: Motion::new(&settings, servo.measured),
            servo,
            encoder: Encoder::new(settings.machine.spindle_counts_per_turn),
            plc: Plc::new(),
            settings,
            state: State::Ready,
            alarm: None,
            drives_enabled: true,
            waited_for_position: 0.0,
            waited_for_spindle: 0.0,
        }
    }

    pub fn state(&self) -> State {
        self.state
    }

    /// The first alarm, which stopped the program.
    pub fn alarm(&self) -> Option<&Alarm> {
        self.alarm.as_ref()
    }

    pub fn warnings(&self) -> &[Alarm] {
        &self.sequencer.warnings
    }

    /// The line being carried out.
    pub fn place(&self) -> Place {
        if self.is_moving() || self.motion.has_moves() { self.motion.place } else { self.sequencer.place }
    }

    /// The interpolator's output, in the frame of the Commands.
    pub fn commanded(&self) -> Position {
        self.servo.commanded
    }

    /// Whether the commanded position is changing, or the axes have yet to reach it.
    pub fn is_moving(&self) -> bool {
        self.drives_enabled && !(self.motion.is_still(&self.settings) && self.in_position())
    }

    fn in_position(&self) -> bool {
        self.servo.axis_out_of_position(&self.settings).is_none()
    }

    pub fn cycle_start(&mut self) {
        if matches!(self.state, State::Ready | State::Held | State::Paused) {
            self.state = State::Running;
        }
    }

    /// Slows to rest on the path. A thread pass or a tap is finished first.
    pub fn feed_hold(&mut self) {
        if self.state == State::Running {
            self.state = State::Held;
        }
    }

    /// Slows to rest, stops spindle and coolant, and gives the program up.
    pub fn reset(&mut self) {
        if !matches!(self.state, State::Ended | State::Alarm) {
            self.state = State::Reset;
        }
    }

    /// Drops the drives, which brake as hard as they can.
    pub fn emergency_stop(&mut self) {
        self.trip("emergency stop".into());
    }

    /// Slows to rest, and stops the program with an alarm.
    pub fn raise(&mut self, alarm: Alarm) {
        self.state = State::Alarm;
        self.alarm.get_or_insert(alarm);
    }

    fn trip(&mut self, message: String) {
        self.raise(Alarm::at(self.place(), message));
        self.drives_enabled = false;
    }

    /// Reads the machine's signals, and answers with those for the next millisecond.
    pub fn tick(&mut self, inputs: &Inputs) -> Outputs {
        self.servo.read(inputs, &self.settings);
        self.encoder.read(inputs);
        if self.drives_enabled
            && let Some(fault) = self.servo.fault(inputs, &self.settings)
        {
            self.trip(fault);
        }
        if matches!(self.state, State::Running | State::Held) {
            match self.run_program(inputs) {
                Ok(()) => {}
                Err(Halt::Pause) => self.state = State::Paused,
                Err(Halt::End) => self.state = State::Ended,
                Err(Halt::Alarm(alarm)) => self.raise(alarm),
            }
        }
        // The spindle outlasts the feed, so that the tool is not dragged through the work.
        if self.is_aborted() && (!self.drives_enabled || self.motion.is_still(&self.settings)) {
            self.motion.abandon();
            self.plc.shut_down();
        }
        self.write_outputs()
    }

    fn is_aborted(&self) -> bool {
        matches!(self.state, State::Reset | State::Alarm)
    }

    fn pace(&self) -> Pace {
        Pace {
            feed_override: self.panel.feed_override.clamp(0.0, 1.5),
            rapid_override: self.panel.rapid_override.clamp(0.0, 1.0),
            turns_per_second: self.encoder.turns_per_second.abs(),
            hold: self.state == State::Held,
            stop: self.is_aborted() || self.sequencer.is_tripped(),
        }
    }

    fn run_program(&mut self, inputs: &Inputs) -> Result<(), Halt> {
        let (pace, in_position) = (self.pace(), self.in_position());
        self.sequencer.dispatch(&mut Executors {
            motion: &mut self.motion,
            plc: &mut self.plc,
            settings: &self.settings,
            inputs,
            panel: &self.panel,
            pace,
            in_position,
            measured: self.servo.measured,
        })?;
        let axes_settled = !self.motion.has_moves() && !self.is_moving();
        let around = Surroundings { inputs, settings: &self.settings, axes_settled };
        self.plc.scan(around).map_err(Halt::Alarm)?;
        match self.plc.supervise(around, pace.turns_per_second * 60.0).or_else(|| self.overdue(inputs)) {
            Some(message) => Err(Halt::Alarm(Alarm::at(self.place(), message))),
            None => Ok(()),
        }
    }

    /// Turns waits that would never end into alarms.
    fn overdue(&mut self, inputs: &Inputs) -> Option<String> {
        let astray = self.servo.axis_out_of_position(&self.settings).filter(|_| self.motion.is_still(&self.settings));
        self.waited_for_position = if astray.is_some() { self.waited_for_position + TICK } else { 0.0 };
        let need = self.motion.spindle_need().filter(|_| self.plc.is_idle() && self.state == State::Running);
        let starved = need == Some(SpindleNeed::Index) || (need.is_some() && inputs.spindle_stopped);
        self.waited_for_spindle = if starved { self.waited_for_spindle + TICK } else { 0.0 };

        let timeout = self.settings.motion.in_position_timeout;
        if let Some(axis) = astray.filter(|_| self.waited_for_position > timeout) {
            let error = self.servo.following_error()[axis].abs();
            return Some(format!("{axis} is not in position after {timeout} s: its following error is {error:.3} mm"));
        }
        let two_turns = if inputs.spindle_stopped { 0.0 } else { 2.0 / self.encoder.turns_per_second.abs().max(0.01) };
        (self.waited_for_spindle > SPINDLE_PATIENCE + two_turns).then(|| match inputs.spindle_stopped {
            true => "this move follows the spindle, which is not turning".into(),
            false => "no index pulse comes from the spindle encoder".into(),
        })
    }

    fn write_outputs(&mut self) -> Outputs {
        let next =
            if self.drives_enabled { self.motion.advance(self.pace(), &self.encoder) } else { self.servo.measured };
        let drives = self.servo.drive(next, &self.settings);
        let synchronised = self.motion.is_geared(&self.settings);
        // A thread needs a steady speed, so neither X nor the override changes it.
        if !synchronised {
            self.plc.follow_speed(self.motion.surface_speed_x(), self.panel.spindle_override, &self.settings);
        }
        let outputs = self.plc.outputs();
        let spindle = self.motion.rotation(outputs.spindle);
        let rapid = self.motion.is_rapid && self.is_moving();
        Outputs { drives_enabled: self.drives_enabled, drives, rapid, synchronised, spindle, ..outputs }
    }
}
