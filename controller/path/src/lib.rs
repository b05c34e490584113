//! The one interface between languages and motion: a stream of [`Command`]s, and the geometry in them.
//!
//! Every length is a true length in millimetres, so a lathe's X is a radius here.

mod affine;
mod alarm;
mod command;
mod compensation;
pub mod contour;
mod corner;
mod curve;
mod lead;
mod planar;
mod position;
mod region;
mod stream;
mod tracer;
mod undercut;

pub use affine::Affine;
pub use alarm::{Alarm, Mistake, Place, check_ranges};
pub use command::{Action, Aux, Command, Ending, Feed, Move, Probe, ProbeInput, Rate, Speed, Sync, SyncStart};
pub use compensation::{Compensation, Compensator, OuterCorners};
pub use corner::{Corner, Corners, break_corner};
pub use curve::{Arc, ArcError, Curve, Plane, Turn};
pub use lead::Lead;
pub use position::{Point, Position};
pub use proveout_signals::{Axis, PerAxis, Rotation};
pub use region::{Region, nearest_fraction};
pub use stream::{CommandStream, Edit, Live, Next};
pub use tracer::{Leg, Link, Tracer};
pub use undercut::offset_contour;
