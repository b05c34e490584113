//! Machining cycles in no dialect's words. Each generator draws its [`Strokes`] from where the tool stands.
//!
//! Positions are the program's own, in millimetres, with a lathe's X as a radius.

pub mod mill;

mod hole;
mod pass;
mod peck;
mod roughing;
mod strokes;
mod thread;

pub use hole::{Hole, HoleWork};
pub use pass::{BoxPass, Direction, StepRoughing};
pub use peck::{Back, Grooving, Pecking};
pub use roughing::{Roughing, repeat_pattern};
pub use strokes::{ChipBreak, Refusal, Stroke, Strokes, steps};
pub use thread::{Depths, RunOut, SlidingThread, Threading, lead_axis};
