//! The stock as users name it.

use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use proveout_stock::Blank;
use serde::{Deserialize, Serialize};

use crate::{Error, files};

#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub enum StockSpec {
    /// Its front face is at Z0, and `length` stands out of the jaws.
    Bar {
        diameter: f64,
        length: f64,
    },
    Tube {
        diameter: f64,
        bore: f64,
        length: f64,
    },
    Block {
        min: [f64; 3],
        max: [f64; 3],
    },
    Stl(PathBuf),
    /// The machine runs empty.
    NoStock,
}

impl FromStr for StockSpec {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let lower = text.trim().to_lowercase();
        let (kind, sizes) = lower.split_once(':').unwrap_or((&lower, ""));
        let separators: &[char] = if kind == "block" { &[',', ':'] } else { &['x', '×'] };
        let sizes: Vec<f64> =
            sizes.split(separators).map(|size| size.trim().parse()).collect::<Result<_, _>>().unwrap_or_default();
        match (kind, &sizes[..]) {
            ("bar", &[diameter, length]) => Ok(Self::Bar { diameter, length }),
            ("tube", &[diameter, bore, length]) => Ok(Self::Tube { diameter, bore, length }),
            ("block", &[x0, y0, z0, x1, y1, z1]) => {
                Ok(Self::Block { min: [x0.min(x1), y0.min(y1), z0.min(z1)], max: [x0.max(x1), y0.max(y1), z0.max(z1)] })
            }
            ("none", []) => Ok(Self::NoStock),
            _ if lower.ends_with(".stl") => Ok(Self::Stl(text.into())),
            _ => Err("write bar:DxL, tube:DxBORExL, block:X0,Y0,Z0:X1,Y1,Z1, none, or the name of an STL file".into()),
        }
    }
}

/// As `--stock` takes it.
impl fmt::Display for StockSpec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bar { diameter, length } => write!(f, "bar:{diameter}x{length}"),
            Self::Tube { diameter, bore, length } => write!(f, "tube:{diameter}x{bore}x{length}"),
            Self::Block { min: [x0, y0, z0], max: [x1, y1, z1] } => write!(f, "block:{x0},{y0},{z0}:{x1},{y1},{z1}"),
            Self::Stl(path) => write!(f, "{}", path.display()),
            Self::NoStock => write!(f, "none"),
        }
    }
}

impl StockSpec {
    pub(crate) fn blank(&self, lathe: bool, folder: &Path) -> Result<Option<Blank>, Error> {
        let refuse = |why: &str| Err(format!("the stock {self} {why}").into());
        let is_size = |size: f64| (0.1..=1e4).contains(&size);
        Ok(Some(match *self {
            Self::NoStock => return Ok(None),
            Self::Stl(ref path) if lathe => Blank::Turned(files::read_stl(&folder.join(path))?),
            Self::Stl(ref path) => Blank::Milled(files::read_stl(&folder.join(path))?),
            Self::Block { .. } if lathe => return refuse("does not fit a lathe, which takes a bar or a tube"),
            Self::Bar { .. } | Self::Tube { .. } if !lathe => {
                return refuse("does not fit a mill, which takes a block");
            }
            Self::Bar { diameter, length } if is_size(diameter) && is_size(length) => {
                Blank::Tube { diameter, bore: 0.0, length }
            }
            Self::Tube { diameter, bore, length } if bore >= 0.0 && is_size(diameter - bore) && is_size(length) => {
                Blank::Tube { diameter, bore, length }
            }
            Self::Block { min, max } if (0..3).all(|axis| is_size(max[axis] - min[axis]) && min[axis].abs() < 1e4) => {
                Blank::Block { min, max }
            }
            _ => return refuse("needs sizes from 0.1 mm to 10 m"),
        }))
    }
}
