//! One tick of the whole machine.

use proveout_signals::{Axis, Inputs, Outputs, PerAxis, TICK};
use serde::{Deserialize, Serialize};

use crate::auxiliaries::Auxiliaries;
use crate::chain::Freedom;
use crate::dynamics::{Dynamics, Work, burden};
use crate::slide::Slide;
use crate::spindle::Spindle;
use crate::turret::Turret;
use crate::{Chain, Joints};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
pub enum Fidelity {
    /// rapier moves every body.
    #[default]
    Physics,
    /// The axes are exactly where they are told. Spindle and turret keep their inertia, and so their timing.
    Ideal,
}

/// What the cut does to the machine.
#[derive(Clone, Copy, Debug, Default)]
pub struct Load {
    /// Newtons on the tool, along each axis.
    pub force: PerAxis<f64>,
    /// Newton metres against the spindle's rotation.
    pub torque: f64,
}

/// Each lasts from when it strikes to the end of the run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    Jam(Axis),
    /// The counts stand still.
    EncoderLoss(Axis),
    /// The counts gain so many millimetres a second.
    EncoderDrift(Axis, f64),
    /// The drive switches off, applies its brake, and reports that.
    Drive(Axis),
    LimitSwitch(Axis),
    LostIndex,
    /// The spindle seizes.
    SpindleStall,
    /// The turret's coupling no longer closes.
    TurretLock,
    ClampPressure,
    /// The brakes fall in, the spindle coasts, and the coolant stops.
    PowerCut,
}

pub struct Machine {
    dynamics: Option<Dynamics>,
    efforts: Vec<f64>,
    slides: Vec<Slide>,
    spindle: Spindle,
    turret: Option<Turret>,
    auxiliaries: Auxiliaries,
    inputs: Inputs,
    joints: Joints,
}

impl Machine {
    /// A machine that is homed, powered and clamped, with tool 1 in place. The work has `mass` kg and `inertia`
    /// kg·m² about Z, and its end lies `length` from the work mount.
    pub fn new(chain: &Chain, fidelity: Fidelity, [mass, inertia, length]: [f64; 3]) -> Self {
        let (spec, work) = (&chain.spec, Work { mass, inertia });
        let body_with = |freedom| chain.links.iter().position(|link| link.freedom == freedom);
        let inertia_of = |body| burden(chain, body, work).inertia;
        let slides = chain.links.iter().enumerate().filter_map(|(body, link)| match link.freedom {
            Freedom::Slide(axis, _) => {
                Some(Slide::new(axis, body, spec.axis(axis)?.clone(), burden(chain, body, work)))
            }
            _ => None,
        });
        let spindle = body_with(Freedom::Spindle).expect("a checked chain has a spindle");
        let turret = body_with(Freedom::Turret).zip(spec.turret.clone());
        let mut machine = Self {
            dynamics: (fidelity == Fidelity::Physics).then(|| Dynamics::new(chain, work)),
            efforts: vec![0.0; chain.links.len()],
            slides: slides.collect(),
            spindle: Spindle::new(spindle, spec.spindle.clone(), inertia_of(spindle)),
            turret: turret.map(|(body, spec)| Turret::new(body, spec, inertia_of(body))),
            auxiliaries: Auxiliaries::new(spec, chain.tailstock_reach().map_or(0.0, |reach| (reach - length).max(0.0))),
            inputs: Inputs::default(),
            joints: Joints::default(),
        };
        machine.sense(&Outputs { clamp: true, ..Outputs::default() });
        machine
    }

    /// What the sensors say.
    pub fn inputs(&self) -> &Inputs {
        &self.inputs
    }

    /// What is true.
    pub fn joints(&self) -> &Joints {
        &self.joints
    }

    /// Forward positive.
    pub fn spindle_rpm(&self) -> f64 {
        self.spindle.speed * 60.0 / std::f64::consts::TAU
    }

    /// The spindle motor's torque as a share of what it can give.
    pub fn spindle_load(&self) -> f64 {
        self.spindle.load
    }

    pub fn suffer(&mut self, fault: Fault) {
        for slide in &mut self.slides {
            let own = slide.axis;
            match fault {
                Fault::Jam(axis) if axis == own => slide.jammed = true,
                Fault::EncoderLoss(axis) if axis == own => slide.frozen_counts = Some(slide.feedback().counts),
                Fault::EncoderDrift(axis, rate) if axis == own => slide.drift_rate = rate,
                Fault::Drive(axis) if axis == own => slide.faulted = true,
                Fault::LimitSwitch(axis) if axis == own => slide.switch_stuck = true,
                Fault::PowerCut => slide.faulted = true,
                _ => {}
            }
        }
        match fault {
            Fault::LostIndex => self.spindle.has_index = false,
            Fault::SpindleStall => self.spindle.seized = true,
            Fault::TurretLock => self.turret.iter_mut().for_each(|turret| turret.can_lock = false),
            Fault::ClampPressure => self.auxiliaries.has_pressure = false,
            Fault::PowerCut => (self.spindle.powered, self.inputs.power_lost) = (false, true),
            _ => {}
        }
    }

    /// Sets a general input, from 1.
    pub fn set_input(&mut self, number: u8, on: bool) {
        let bit = 1 << (number.clamp(1, 128) - 1);
        self.inputs.general = if on { self.inputs.general | bit } else { self.inputs.general & !bit };
    }

    pub fn set_probe(&mut self, touching: bool) {
        self.inputs.probe = touching;
    }

    /// Moves on by one tick.
    pub fn step(&mut self, outputs: &Outputs, load: &Load) {
        let command = |axis| outputs.drives_enabled.then(|| outputs.drives[axis]);
        self.efforts[self.spindle.body] = self.spindle.torque(outputs, load.torque);
        if let Some(turret) = &mut self.turret {
            self.efforts[turret.body] = turret.torque(outputs.turret);
        }
        if let Some(dynamics) = &mut self.dynamics {
            for slide in &mut self.slides {
                self.efforts[slide.body] = slide.force(command(slide.axis), load.force[slide.axis]);
            }
            dynamics.step(&self.efforts);
            self.slides.iter_mut().for_each(|slide| slide.moved(dynamics.speed(slide.body)));
        } else {
            self.slides.iter_mut().for_each(|slide| slide.follow(command(slide.axis)));
        }
        let speed_after = |body: usize, speed: f64, inertia: f64| match &self.dynamics {
            Some(dynamics) => dynamics.speed(body),
            None => speed + self.efforts[body] / inertia * TICK,
        };
        self.spindle.moved(speed_after(self.spindle.body, self.spindle.speed, self.spindle.inertia));
        if let Some(turret) = &mut self.turret {
            turret.moved(speed_after(turret.body, turret.speed, turret.inertia));
        }
        self.sense(outputs);
    }

    fn sense(&mut self, outputs: &Outputs) {
        for slide in &self.slides {
            self.inputs.drives[slide.axis] = slide.feedback();
            self.joints.axes[slide.axis] = slide.position;
        }
        self.spindle.report(&mut self.inputs);
        self.joints.spindle = self.spindle.turns;
        if let Some(turret) = &self.turret {
            turret.report(&mut self.inputs);
            self.joints.turret = turret.turns;
        }
        self.auxiliaries.step(outputs, self.joints.axes[Axis::Z].abs() < 0.1, &mut self.inputs);
        self.joints.tailstock = self.auxiliaries.tailstock();
    }
}
