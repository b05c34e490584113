//! The range that a measured number has to lie in.

use proveout_path::Place;
use serde::Deserialize;

use super::Finding;

/// A tolerance: a number that is finite and not negative.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(try_from = "f64")]
pub struct Limit(pub f64);

impl TryFrom<f64> for Limit {
    type Error = &'static str;

    fn try_from(value: f64) -> Result<Self, &'static str> {
        if value.is_finite() && value >= 0.0 {
            Ok(Self(value))
        } else {
            Err("a tolerance has to be a number from 0 up")
        }
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Bounds {
    pub is: Option<f64>,
    pub within: Option<f64>,
    pub at_least: Option<f64>,
    pub at_most: Option<f64>,
}

/// A unit, and the decimals that it is shown with.
#[derive(Clone, Copy)]
pub(super) struct Unit(pub &'static str, pub usize);

pub(super) const MM: Unit = Unit(" mm", 4);
pub(super) const SECONDS: Unit = Unit(" s", 3);

/// A number and the line that made it, or what was found instead of one.
pub(super) type Measured = Result<(f64, Option<Place>), String>;

impl Bounds {
    pub fn about(is: f64, within: f64) -> Self {
        Self { is: Some(is), within: Some(within), ..Self::default() }
    }

    pub fn at_most(most: f64) -> Self {
        Self { at_most: Some(most), ..Self::default() }
    }

    pub fn check(self) -> Result<(), &'static str> {
        match self {
            _ if [self.is, self.at_least, self.at_most].iter().flatten().any(|value| !value.is_finite()) => {
                Err("a limit has to be a finite number")
            }
            _ if self.is.is_some() != self.within.is_some() => Err("`is` and `within` go together"),
            Self { is: None, at_least: None, at_most: None, .. } => {
                Err("this check needs `is` and `within`, or `at_least` or `at_most`")
            }
            _ => Ok(()),
        }
    }

    pub fn judge(self, subject: impl Into<String>, Unit(unit, decimals): Unit, measured: Measured) -> Finding {
        let limits = [
            self.is.zip(self.within).map(|(is, within)| format!("{is} ± {within}")),
            self.at_least.map(|least| format!("at least {least}")),
            self.at_most.map(|most| format!("at most {most}")),
        ];
        let expected = limits.into_iter().flatten().collect::<Vec<_>>().join(" and ") + unit;
        let (value, place) = match measured {
            Ok(measured) => measured,
            Err(instead) => return Finding::new(false, subject, expected, instead),
        };
        // Rounding in the sum must not fail a value that is exactly on its limit.
        let passed = self.is.is_none_or(|is| (value - is).abs() <= self.within.unwrap_or(0.0) + 1e-9)
            && self.at_least.is_none_or(|least| value >= least - 1e-9)
            && self.at_most.is_none_or(|most| value <= most + 1e-9);
        let off = self.is.filter(|_| !passed).map_or_else(String::new, |is| format!(" ({:+.decimals$})", value - is));
        Finding::new(passed, subject, expected, format!("{value:.decimals$}{unit}{off}")).at(place)
    }
}
