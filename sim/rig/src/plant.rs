//! All that a controller drives: the machine, the stock in it, and what happens where they meet.

use std::f64::consts::PI;
use std::sync::Arc;

use proveout_machine::{Load, Machine, Role, Vector};
use proveout_path::Place;
use proveout_signals::{Outputs, TICK};
use proveout_stock::{Crash, Cutter, Engagement, Sample, Stock, Tag};

use crate::collisions::Watch;
use crate::digest::Digest;
use crate::load::Cutting;
use crate::{Clearance, Collision, Error, Layout, Plan};

/// Below so many rpm a spindle cuts nothing.
const LEAST_CUTTING_RPM: f64 = 0.5;

pub struct Plant {
    pub layout: Arc<Layout>,
    pub machine: Machine,
    pub stock: Option<Stock>,
    pub collision: Option<Collision>,
    ticks: u64,
    /// The tool that is, or last was, in the working position.
    station: u8,
    locked: bool,
    /// The stations whose edge has broken off.
    broken: Vec<u8>,
    tip: Vector,
    watch: Watch,
    cutting: Cutting,
    load: Load,
    digest: Digest,
}

fn tag_of(place: Place) -> Tag {
    u64::from(place.file) << 32 | u64::from(place.line)
}

/// The line that a gauge names as the maker of a surface.
pub fn place_of(tag: Tag) -> Place {
    Place { file: (tag >> 32) as u16, line: tag as u32 }
}

impl Plant {
    pub fn new(plan: &Plan) -> Result<Self, Error> {
        let (layout, stock) = (Arc::clone(&plan.layout), plan.fresh_stock()?);
        let work = stock.as_ref().map_or([0.0; 3], |stock| {
            let ([low, high], volume) = (stock.bounds(), stock.blank_volume());
            let mass = volume * plan.material.density * 1e-9;
            // As a tube of the same outside diameter, length and volume.
            let gyration_squared = (high.x * high.x - volume / (2.0 * PI * (high.z - low.z))) * 1e-6;
            [mass, if layout.is_lathe() { mass * gyration_squared } else { 0.0 }, layout.origin.z + high.z]
        });
        let machine = Machine::new(&layout.chain, plan.fidelity, work);
        Ok(Self {
            tip: layout.tip(1, machine.joints()),
            layout,
            machine,
            stock,
            collision: None,
            ticks: 0,
            station: 1,
            locked: false,
            broken: Vec::new(),
            watch: Watch::default(),
            cutting: Cutting::new(plan.material),
            load: Load::default(),
            digest: Digest::START,
        })
    }

    pub fn ticks(&self) -> u64 {
        self.ticks
    }

    pub fn time(&self) -> f64 {
        self.ticks as f64 * TICK
    }

    /// What the machine has done so far is not part of the cycle.
    pub(crate) fn restart_clock(&mut self) {
        self.ticks = 0;
    }

    pub fn station(&self) -> u8 {
        self.station
    }

    /// Where the tool's tip truly is, in workpiece coordinates.
    pub fn tip(&self) -> Vector {
        self.tip
    }

    /// In mm³/s.
    pub fn removal_rate(&self) -> f64 {
        self.cutting.removal_rate()
    }

    /// What the cut takes from the spindle, in kW.
    pub fn cutting_power(&self) -> f64 {
        self.load.torque * self.machine.spindle_rpm().abs() * PI / 30_000.0
    }

    /// One tick under these outputs. `place` only labels the cuts and a collision.
    pub fn step(&mut self, outputs: &Outputs, place: Place) {
        self.machine.step(outputs, &self.load);
        self.ticks += 1;
        let joints = *self.machine.joints();
        for value in joints.axes.0[..3].iter().chain(&[joints.spindle, joints.turret, joints.tailstock]) {
            self.digest.absorb(*value);
        }
        let rpm = self.machine.spindle_rpm();
        let engagement = match outputs {
            Outputs { synchronised: true, .. } => Engagement::Synchronised,
            _ if rpm.abs() < LEAST_CUTTING_RPM => Engagement::Dragging,
            Outputs { rapid: true, .. } => Engagement::Passing,
            _ => Engagement::Cutting,
        };
        let sample = |tip| Sample { tip, turns: joints.spindle, engagement, tag: tag_of(place) };
        self.follow_tool_change(sample);
        let tip = self.layout.tip(self.station, &joints);
        let step = tip - std::mem::replace(&mut self.tip, tip);
        let (removed, crash) = match self.stock.as_mut().map_or(Ok(0.0), |stock| stock.advance(sample(tip))) {
            Ok(removed) => (removed, None),
            Err(crash) => (0.0, Some(explain(crash, outputs.rapid))),
        };
        let (radius, edges) = match self.layout.cutter(self.station) {
            Cutter::Rotary(tool) => (tool.radius, if tool.side_cutting { 3.0 } else { 2.0 }),
            Cutter::Insert { .. } => (tip.x.abs(), 1.0),
        };
        self.load = self.cutting.load(removed, step, rpm, radius, edges);
        let cause =
            if self.locked || !self.layout.is_lathe() { "they touch" } else { "they touch while the turret indexes" };
        let contact =
            crash.or_else(|| Some((self.watch.check(&self.layout, &joints, self.stock.as_mut(), place)?, cause)));
        if let Some((between, cause)) = contact.filter(|_| self.collision.is_none()) {
            self.collision = Some(Collision {
                place,
                time: self.time(),
                between,
                cause,
                station: self.watch.station.unwrap_or(self.station),
                tip,
            });
        }
    }

    fn follow_tool_change(&mut self, sample: impl Fn(Vector) -> Sample) {
        let inputs = self.machine.inputs();
        let station = if inputs.station == 0 { self.station } else { inputs.station };
        if (station, inputs.tool_locked) == (self.station, self.locked) {
            return;
        }
        (self.station, self.locked) = (station, inputs.tool_locked);
        self.tip = self.layout.tip(station, self.machine.joints());
        if let Some(stock) = &mut self.stock {
            let cuts = self.locked && !self.broken.contains(&station);
            stock.mount(cuts.then(|| self.layout.cutter(station)), sample(self.tip));
        }
        self.watch.arrange(&self.layout, station, self.locked, self.stock.is_some());
    }

    /// The edge of the working tool breaks off, so that it cuts no more. Its holder stays.
    pub fn break_tool(&mut self) {
        self.broken.push(self.station);
        self.locked = !self.locked;
    }

    /// From now on, keeps the least distance between these two bodies.
    pub fn watch_clearance(&mut self, between: [Role; 2]) {
        self.watch.clearances.push(Clearance { between, least: f64::INFINITY, place: Place::default() });
    }

    pub fn clearances(&self) -> &[Clearance] {
        &self.watch.clearances
    }

    /// Makes the pending cuts, so that the stock can be measured.
    pub fn settle(&mut self) {
        self.stock.iter_mut().for_each(Stock::settle);
    }

    /// Of the machine's true joints at every tick so far, and of the stock.
    pub fn digest(&self) -> String {
        let mut digest = self.digest;
        self.stock.iter().for_each(|stock| stock.fingerprint(&mut |value| digest.absorb(value)));
        format!("{:016x}", digest.0)
    }
}

fn explain(crash: Crash, rapid: bool) -> ([Role; 2], &'static str) {
    let cause = match crash {
        Crash::Rapid => "a rapid runs into the stock",
        Crash::SpindleStopped if rapid => "a rapid runs into the stock, with the spindle stopped",
        Crash::SpindleStopped => "the tool is fed into the stock with the spindle stopped",
        Crash::Shank => "the cut is deeper than the tool's flutes are long",
        Crash::Sideways => "a drill or tap is fed sideways, or off the centre of turning stock",
        Crash::TapCore => "the tap meets a hole that is too small or too shallow",
    };
    ([if crash == Crash::Shank { Role::Holder } else { Role::Tool }, Role::Stock], cause)
}
