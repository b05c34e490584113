use parry3d_f64::math::Vector;
use parry3d_f64::shape::SupportMap;

use crate::Cutter;
use crate::milled::Milled;
use crate::turned::Turned;

/// The caller's name for a stretch of motion, such as a program line.
pub type Tag = u64;

/// Ticks between two estimates of what is being removed.
pub(crate) const LOAD_INTERVAL: u32 = 16;
/// How far a chord may stray from the tool's true path.
pub(crate) const CHORD_TOLERANCE: f64 = 0.00025;

/// The stock before any cut.
#[derive(Clone, Debug, PartialEq)]
pub enum Blank {
    /// For a lathe, from Z0 to `-length`; a `bore` of 0 is a solid bar.
    Tube { diameter: f64, bore: f64, length: f64 },
    /// For a mill.
    Block { min: [f64; 3], max: [f64; 3] },
    /// For a lathe: a closed mesh that is round about Z.
    Turned(Vec<[Vector; 3]>),
    /// For a mill: a closed mesh with a flat underside and no overhang.
    Milled(Vec<[Vector; 3]>),
}

impl Blank {
    /// The box round it.
    pub fn bounds(&self) -> [Vector; 2] {
        match *self {
            Self::Tube { diameter, length, .. } => [
                Vector::new(-diameter / 2.0, -diameter / 2.0, -length),
                Vector::new(diameter / 2.0, diameter / 2.0, 0.0),
            ],
            Self::Block { min, max } => [min.into(), max.into()],
            Self::Turned(ref triangles) | Self::Milled(ref triangles) => measure_mesh(triangles).0,
        }
    }
}

/// What the tool is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engagement {
    /// Feeding, with the spindle turning.
    Cutting,
    /// Geared to the spindle.
    Synchronised,
    /// A rapid, with the spindle turning: it may only brush the stock.
    Passing,
    /// The spindle stands, so nothing is cut.
    Dragging,
}

/// The tool's true state at one tick.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    pub tip: Vector,
    /// Forward spindle turns since power-on.
    pub turns: f64,
    pub engagement: Engagement,
    pub tag: Tag,
}

/// The tool met stock that it cannot cut.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Crash {
    Rapid,
    SpindleStopped,
    /// The cut is deeper than the flutes are long.
    Shank,
    /// A drill or tap was fed sideways, or into turning stock off its centre.
    Sideways,
    /// A tap met a hole that is too small or too shallow.
    TapCore,
}

impl Engagement {
    pub(crate) fn crash(self) -> Option<Crash> {
        match self {
            Self::Cutting | Self::Synchronised => None,
            Self::Passing => Some(Crash::Rapid),
            Self::Dragging => Some(Crash::SpindleStopped),
        }
    }
}

/// A triangle of the surface, anticlockwise from outside.
#[derive(Clone, Copy, Debug)]
pub struct Facet {
    pub corners: [Vector; 3],
    pub machined: bool,
    /// It belongs to a part that has been cut off, and is given where it was before it fell.
    pub parted: bool,
}

impl Facet {
    /// Summed over a closed surface, the volume within.
    pub fn volume(&self) -> f64 {
        let [a, b, c] = self.corners;
        a.dot(b.cross(c)) / 6.0
    }
}

pub(crate) enum Form {
    Turned(Box<Turned>),
    Milled(Box<Milled>),
}

macro_rules! either {
    ($form:expr, $stock:ident => $body:expr) => {
        match $form {
            Form::Turned($stock) => $body,
            Form::Milled($stock) => $body,
        }
    };
}

/// A work piece being cut.
pub struct Stock {
    pub(crate) form: Form,
}

impl Stock {
    /// `grid` is the pitch, in millimetres, of a milled stock's grid. It serves load, collisions and meshes;
    /// gauges do not depend on it.
    pub fn new(blank: &Blank, grid: f64) -> Result<Self, String> {
        let form = match blank {
            &Blank::Tube { diameter, bore, length } => Form::Turned(Box::new(Turned::tube(diameter, bore, length))),
            Blank::Turned(triangles) => Form::Turned(Box::new(Turned::from_mesh(triangles)?)),
            &Blank::Block { min, max } => Form::Milled(Box::new(Milled::block(min.into(), max.into(), grid)?)),
            Blank::Milled(triangles) => Form::Milled(Box::new(Milled::from_mesh(triangles, grid)?)),
        };
        Ok(Self { form })
    }

    /// The box round the blank.
    pub fn bounds(&self) -> [Vector; 2] {
        either!(&self.form, stock => stock.bounds)
    }

    pub fn blank_volume(&self) -> f64 {
        either!(&self.form, stock => stock.blank_volume)
    }

    /// Brings a tool into work at `at`, or with `None` takes it away.
    pub fn mount(&mut self, cutter: Option<&Cutter>, at: Sample) {
        either!(&mut self.form, stock => stock.mount(cutter, at));
    }

    /// Moves the tool on by one tick. Returns an estimate of the volume removed, which comes in lumps.
    pub fn advance(&mut self, sample: Sample) -> Result<f64, Crash> {
        either!(&mut self.form, stock => stock.advance(sample))
    }

    /// Makes the cuts that are still pending; needed before gauges, meshes and volumes are exact.
    pub fn settle(&mut self) {
        either!(&mut self.form, stock => stock.settle());
    }

    /// A lower bound on the distance from a convex body to the stock; 0 if they touch.
    pub fn clearance(&mut self, body: &dyn SupportMap) -> f64 {
        match either!(&mut self.form, stock => stock.clearance(body)) {
            0.0 => {
                self.settle();
                either!(&mut self.form, stock => stock.clearance(body))
            }
            clearance => clearance,
        }
    }

    /// The distance itself, which costs more. On a mill it is that to the grid's columns.
    pub fn distance(&self, body: &dyn SupportMap) -> f64 {
        either!(&self.form, stock => stock.distance(body, f64::MAX))
    }

    pub fn removed_volume(&self) -> f64 {
        either!(&self.form, stock => stock.removed_volume()).max(0.0)
    }

    /// How many parts have been cut off.
    pub fn parted(&self) -> usize {
        if let Form::Turned(stock) = &self.form { stock.section.parted.len() } else { 0 }
    }

    /// The closed surface.
    pub fn facets(&self, emit: &mut dyn FnMut(Facet)) {
        either!(&self.form, stock => stock.facets(emit));
    }

    /// Points that lie on the true surface, close together, each with whether it is on a part that has been cut off.
    pub fn surface_points(&self, emit: &mut dyn FnMut(Vector, bool)) {
        either!(&self.form, stock => stock.surface_points(emit));
    }

    /// A turned part's half-section as (z, radius) outlines, without its threads. A mill's has none.
    pub fn outlines(&self) -> Vec<Vec<[f64; 2]>> {
        let Form::Turned(stock) = &self.form else { return Vec::new() };
        stock.section.all().map(|outline| outline.iter().map(|point| point.to_array()).collect()).collect()
    }

    /// For display the surface comes in patches. Each has a number here that changes when it does.
    pub fn patch_versions(&self) -> &[u32] {
        either!(&self.form, stock => stock.patch_versions())
    }

    pub fn patch_facets(&self, patch: usize, emit: &mut dyn FnMut(Facet)) {
        match &self.form {
            Form::Turned(stock) => stock.display_facets(emit),
            Form::Milled(stock) => stock.patch_facets(patch, emit),
        }
    }

    /// Hands over the numbers that make up its present shape.
    pub fn fingerprint(&self, absorb: &mut dyn FnMut(f64)) {
        either!(&self.form, stock => stock.fingerprint(absorb));
    }

    /// Whether there is material at a point.
    pub fn contains(&self, point: Vector) -> bool {
        either!(&self.form, stock => stock.contains(point))
    }

    /// The tag of the first cut that removed a point.
    pub fn remover(&self, point: Vector) -> Option<Tag> {
        either!(&self.form, stock => stock.remover(point))
    }
}

/// The box round a convex body.
pub(crate) fn extent(body: &dyn SupportMap) -> [Vector; 2] {
    [-1.0, 1.0].map(|sign| Vector::from_array([0, 1, 2].map(|i| body.local_support_point(Vector::AXES[i] * sign)[i])))
}

/// The box round a mesh, and the volume within.
pub(crate) fn measure_mesh(triangles: &[[Vector; 3]]) -> ([Vector; 2], f64) {
    let corners = triangles.iter().flatten();
    let bounds = corners.fold([Vector::MAX, Vector::MIN], |[low, high], &corner| [low.min(corner), high.max(corner)]);
    (bounds, triangles.iter().map(|&corners| Facet { corners, machined: false, parted: false }.volume()).sum())
}
