//! A machine file. `docs/machines.md` explains each field.

use std::collections::BTreeMap;

use proveout_signals::Axis;
use serde::{Deserialize, Serialize};

use crate::Solid;

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct MachineSpec {
    pub version: u32,
    pub kind: Kind,
    /// Against gravity.
    pub up: [f64; 3],
    /// The stock's material, unless a job names another.
    pub material: String,
    /// The pitch of a milled stock's grid; without one it is fitted to the stock.
    #[serde(default)]
    pub grid: Option<f64>,
    /// By their lower-case letters.
    pub axes: BTreeMap<String, AxisSpec>,
    pub spindle: SpindleSpec,
    #[serde(default)]
    pub turret: Option<TurretSpec>,
    #[serde(default)]
    pub changer: Option<ChangerSpec>,
    #[serde(default)]
    pub tailstock: Option<TailstockSpec>,
    pub holding: Holding,
    /// Seconds from the coolant valve to the flow switch.
    pub coolant_delay: f64,
    /// The builder's own M codes, which a program may use without a warning.
    #[serde(default)]
    pub m_codes: Vec<u16>,
    /// The spindle nose, or the seat of the turret's working station.
    pub tool_mount: Mount,
    /// The centre of the chuck's face, or of the vice's bed.
    pub work_mount: Mount,
    /// A parent stands before its children.
    pub bodies: Vec<Body>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    Lathe,
    Mill,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct AxisSpec {
    /// The soft limits. Machine zero is the reference point and the tool change position.
    pub travel: [f64; 2],
    /// mm/min.
    pub max_speed: f64,
    /// mm/s².
    pub max_acceleration: f64,
    pub max_force: f64,
    /// The inertia of motor and screw, as a mass on the slide.
    pub drive_mass: f64,
    /// Of the drive's speed loop, in rad/s.
    pub bandwidth: f64,
    pub friction: f64,
    /// N per m/s.
    pub viscous_friction: f64,
    pub backlash: f64,
    pub counts_per_mm: f64,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct SpindleSpec {
    /// The top rpm of each gear. Gear 1 is engaged at power-on.
    pub gears: Vec<f64>,
    /// In gear 1; a slower gear has more in proportion.
    pub max_torque: f64,
    /// kW.
    pub max_power: f64,
    /// The rpm lost at full torque in gear 1.
    pub sag: f64,
    pub friction_torque: f64,
    pub counts_per_turn: u32,
    pub gear_change_time: f64,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct TurretSpec {
    pub stations: u8,
    /// Degrees per second.
    pub index_speed: f64,
    pub motor_torque: f64,
    /// To unclamp, and again to clamp.
    pub lock_time: f64,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct ChangerSpec {
    pub pockets: u8,
    pub swap_time: f64,
    pub time_per_pocket: f64,
    /// Where the empty pocket is drawn; the others lie round that body's Z.
    #[serde(default)]
    pub magazine: Option<Mount>,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct TailstockSpec {
    /// mm/min.
    pub advance_speed: f64,
}

/// The jaws of the chuck or vice, which close on whatever stock is loaded.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Holding {
    /// From the work mount to the jaws' front or top.
    pub jaw_height: f64,
    /// From the stock outward.
    pub jaw_thickness: f64,
    pub jaw_width: f64,
    /// How much of the stock lies within the jaws.
    pub grip: f64,
    pub clamp_time: f64,
    /// The largest stock along X, Y and Z; on a lathe X and Y are the swing.
    pub capacity: [f64; 3],
}

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Mount {
    pub body: String,
    pub at: [f64; 3],
}

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Body {
    pub name: String,
    #[serde(default)]
    pub parent: Option<String>,
    /// Its origin in the parent's frame, with every joint at zero.
    #[serde(default)]
    pub at: [f64; 3],
    #[serde(default)]
    pub joint: Joint,
    #[serde(default)]
    pub mass: f64,
    /// About Z; with the mass it gives the moment of inertia.
    #[serde(default)]
    pub gyration_radius: f64,
    /// Its name in a collision. Without one it is only drawn.
    #[serde(default)]
    pub role: Option<Role>,
    #[serde(default)]
    pub solids: Vec<Solid>,
}

/// How a body moves on its parent. Spindle and turret turn about Z, and a tailstock advances along -Z.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub enum Joint {
    #[default]
    Fixed,
    Slide {
        axis: String,
        direction: [f64; 3],
    },
    Spindle,
    Turret,
    Tailstock,
}

/// The bodies that a collision can name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Role {
    Tool,
    Holder,
    Turret,
    Spindle,
    Stock,
    Chuck,
    Tailstock,
    Vice,
    Table,
}

impl Role {
    pub const ALL: [Self; 9] = [
        Self::Tool,
        Self::Holder,
        Self::Turret,
        Self::Spindle,
        Self::Stock,
        Self::Chuck,
        Self::Tailstock,
        Self::Vice,
        Self::Table,
    ];

    pub fn name(self) -> &'static str {
        ["tool", "holder", "turret", "spindle", "stock", "chuck", "tailstock", "vice", "table"][self as usize]
    }
}

impl MachineSpec {
    pub fn axis(&self, axis: Axis) -> Option<&AxisSpec> {
        self.axes.get(axis.key())
    }

    /// Turret stations or changer pockets.
    pub fn stations(&self) -> u8 {
        let pockets = self.changer.as_ref().map(|changer| changer.pockets);
        self.turret.as_ref().map(|turret| turret.stations).or(pockets).unwrap_or(1)
    }

    /// Refuses numbers that no machine can have, as (field, cause).
    pub(crate) fn check_numbers(&self) -> Result<(), (String, String)> {
        let mut ranges: Vec<(String, f64, f64, f64)> = Vec::new();
        let mut within = |owner: &str, fields: &[(&str, f64, f64, f64)]| {
            ranges.extend(
                fields.iter().map(|&(field, value, least, most)| (format!("{owner}.{field}"), value, least, most)),
            );
        };
        for (name, axis) in &self.axes {
            within(
                &format!("axes.{name}"),
                &[
                    ("travel", axis.travel[0], -1e4, 0.0),
                    ("travel", axis.travel[1], 0.0, 1e4),
                    ("max_speed", axis.max_speed, 1.0, 2e5),
                    ("max_acceleration", axis.max_acceleration, 1.0, 1e5),
                    ("max_force", axis.max_force, 1.0, 1e7),
                    ("drive_mass", axis.drive_mass, 0.0, 1e6),
                    ("bandwidth", axis.bandwidth, 1.0, 400.0),
                    ("friction", axis.friction, 0.0, 1e6),
                    ("viscous_friction", axis.viscous_friction, 0.0, 1e5),
                    ("backlash", axis.backlash, 0.0, 5.0),
                    ("counts_per_mm", axis.counts_per_mm, 1.0, 1e7),
                ],
            );
        }
        within(
            "machine",
            &[("grid", self.grid.unwrap_or(1.0), 0.01, 10.0), ("coolant_delay", self.coolant_delay, 0.0, 1e3)],
        );
        let (spindle, holding) = (&self.spindle, &self.holding);
        within(
            "spindle",
            &[
                ("gears", spindle.gears.first().copied().unwrap_or(0.0), 1.0, 3e4),
                ("max_torque", spindle.max_torque, 0.01, 1e6),
                ("max_power", spindle.max_power, 0.01, 1e4),
                ("sag", spindle.sag, 0.1, 1e4),
                ("friction_torque", spindle.friction_torque, 0.0, 1e4),
                ("counts_per_turn", f64::from(spindle.counts_per_turn), 4.0, 1e8),
                ("gear_change_time", spindle.gear_change_time, 0.0, 1e3),
            ],
        );
        for &top in &spindle.gears {
            within("spindle", &[("gears", top, 1.0, 3e4)]);
        }
        within(
            "holding",
            &[
                ("jaw_height", holding.jaw_height, 1.0, 1e3),
                ("jaw_thickness", holding.jaw_thickness, 1.0, 1e3),
                ("jaw_width", holding.jaw_width, 1.0, 1e4),
                ("grip", holding.grip, 0.1, holding.jaw_height),
                ("clamp_time", holding.clamp_time, 0.0, 1e3),
            ],
        );
        if let Some(turret) = &self.turret {
            within(
                "turret",
                &[
                    ("stations", f64::from(turret.stations), 1.0, 32.0),
                    ("index_speed", turret.index_speed, 1.0, 1500.0),
                    ("motor_torque", turret.motor_torque, 0.01, 1e6),
                    ("lock_time", turret.lock_time, 0.0, 1e3),
                ],
            );
        }
        if let Some(changer) = &self.changer {
            within(
                "changer",
                &[
                    ("pockets", f64::from(changer.pockets), 1.0, 255.0),
                    ("swap_time", changer.swap_time, 0.0, 1e3),
                    ("time_per_pocket", changer.time_per_pocket, 0.0, 1e3),
                ],
            );
        }
        if let Some(tailstock) = &self.tailstock {
            within("tailstock", &[("advance_speed", tailstock.advance_speed, 1.0, 1e5)]);
        }
        for body in &self.bodies {
            let driven = !matches!(body.joint, Joint::Fixed | Joint::Tailstock);
            let turning = matches!(body.joint, Joint::Spindle | Joint::Turret);
            within(
                &format!("bodies.{}", body.name),
                &[
                    ("mass", body.mass, if driven { 0.1 } else { 0.0 }, 1e6),
                    ("gyration_radius", body.gyration_radius, if turning { 1.0 } else { 0.0 }, 1e4),
                ],
            );
        }
        match ranges.into_iter().find(|(_, value, least, most)| !(least..=most).contains(&value)) {
            Some((field, value, least, most)) => Err((field, format!("{value} is outside {least} to {most}"))),
            None => Ok(()),
        }
    }
}
