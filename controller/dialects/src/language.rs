//! The `language` part of a control's parameter file.

use std::collections::BTreeMap;

use proveout_path::{Mistake, check_ranges};
use serde::{Deserialize, Serialize};

use crate::{fanuc, fenix, gsk980, heidenhain_lathe, linuxcnc, tnc, xc609};

/// How a control reads programs.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Language {
    pub(crate) dialect: Dialect,
    /// At power-on, like the next three.
    pub(crate) units: Units,
    pub(crate) x_is_diameter: bool,
    pub(crate) feed_per_revolution: bool,
    pub(crate) power_on_feed: f64,
    pub(crate) no_point: NoPoint,
    /// How far an arc's end may be off its circle.
    pub(crate) arc_tolerance: f64,
    /// From the power-on workpiece zero, by G code: "g54" and so on.
    #[serde(default)]
    pub(crate) work_offsets: BTreeMap<String, Offset>,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
pub(crate) enum Dialect {
    Gsk980(gsk980::Settings),
    Xc609(xc609::Settings),
    Fenix(fenix::Settings),
    Mayak,
    FanucLathe(fanuc::LatheSettings),
    FanucMill(fanuc::MillSettings),
    LinuxCnc(linuxcnc::Settings),
    Tnc(tnc::Settings),
    HeidenhainLathe(heidenhain_lathe::Settings),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Units {
    Mm,
    Inch,
}

/// What a length without a decimal point counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum NoPoint {
    Whole,
    /// Whole units, with one warning.
    WholeWarn,
    /// 0.001 mm or 0.0001 in.
    Increments,
    IncrementsWarn,
}

/// In millimetres; on a lathe `x` is a diameter.
#[derive(Clone, Copy, Debug, Default, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Offset {
    pub x: f64,
    pub y: f64,
    pub z: f64,
}

impl Language {
    pub fn check(&self) -> Result<(), Mistake> {
        let offsets = self.work_offsets.values().flat_map(|offset| [offset.x, offset.y, offset.z]);
        let mut settings: Vec<_> = offsets.map(|value| ("work_offsets", value, -1e4, 1e4)).collect();
        settings.extend([
            ("power_on_feed", self.power_on_feed, 0.0, 1e6),
            ("arc_tolerance", self.arc_tolerance, 0.0, 100.0),
        ]);
        check_ranges(&settings)
    }

    /// Whether the control is made for a lathe; `None` if it runs either kind.
    pub fn is_for_lathe(&self) -> Option<bool> {
        match self.dialect {
            Dialect::Gsk980(_)
            | Dialect::Fenix(_)
            | Dialect::Mayak
            | Dialect::FanucLathe(_)
            | Dialect::HeidenhainLathe(_) => Some(true),
            Dialect::Xc609(_) | Dialect::FanucMill(_) | Dialect::Tnc(_) => Some(false),
            Dialect::LinuxCnc(_) => None,
        }
    }
}
