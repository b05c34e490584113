//! From the coordinates that a program writes to those of the Commands.

use std::collections::BTreeMap;

use proveout_path::{Arc, Axis, PerAxis, Plane, Point, Position};

/// A choice of axes.
pub(crate) type Axes = PerAxis<bool>;

/// A rotation of the program's coordinates.
#[derive(Clone, Copy)]
pub(crate) struct Turning {
    pub plane: Plane,
    pub centre: Point,
    /// Radians.
    pub angle: f64,
}

impl Turning {
    fn apply(self, position: Position, sign: f64) -> Position {
        self.plane.place(self.centre + (self.plane.point(position) - self.centre).rotated(self.angle * sign), position)
    }
}

/// A point is scaled, turned, moved by the origin, mirrored for the machine and moved by the tool offset, in that order.
#[derive(Clone)]
pub(crate) struct Frames {
    /// By number: 1 is G54.
    pub work: BTreeMap<u32, Position>,
    pub active: u32,
    /// From declaring the present position (G92, or a lathe's G50).
    pub shift: Position,
    /// Added to every work system.
    pub external: Position,
    /// G52.
    pub local: Position,
    pub turning: Option<Turning>,
    /// A centre and a factor for each axis; a negative factor mirrors.
    pub scaling: Option<[Position; 2]>,
    /// The tool offset that is in force.
    pub tool: Position,
    /// The tool offset that each axis has moved by so far. It catches up in that axis's next move.
    pub applied: Position,
    mirror_x: bool,
}

impl Frames {
    pub fn new(work: BTreeMap<u32, Position>, mirror_x: bool) -> Self {
        let zero = Position::ZERO;
        Self {
            work,
            active: 1,
            shift: zero,
            external: zero,
            local: zero,
            turning: None,
            scaling: None,
            tool: zero,
            applied: zero,
            mirror_x,
        }
    }

    pub fn work_offset(&self, number: u32) -> Position {
        self.work.get(&number).copied().unwrap_or_default()
    }

    pub fn origin(&self) -> Position {
        self.work_offset(self.active) + self.external + self.shift + self.local
    }

    pub fn mirrored(&self, position: Position) -> Position {
        if self.mirror_x { position.with(Axis::X, -position[Axis::X]) } else { position }
    }

    pub fn is_plain(&self) -> bool {
        self.turning.is_none() && self.scaling.is_none()
    }

    pub fn scaled(&self, point: Position) -> Position {
        self.scaling.map_or(point, |[centre, factor]| {
            Position::from_fn(|axis| centre[axis] + (point[axis] - centre[axis]) * factor[axis])
        })
    }

    /// -1 if the program's own scaling mirrors a plane, otherwise 1.
    pub fn scaled_handedness(&self, plane: Plane) -> f64 {
        let [u, v, _] = plane.axes();
        self.scaling.map_or(1.0, |[_, factor]| (factor[u] * factor[v]).signum())
    }

    /// Where the tool's tip is to be.
    pub fn tip(&self, point: Position) -> Position {
        let point = self.scaled(point);
        self.mirrored(self.turning.map_or(point, |turning| turning.apply(point, 1.0)) + self.origin())
    }

    /// The program's coordinates of a Command position.
    pub fn programmed(&self, position: Position) -> Position {
        let point = self.mirrored(position - self.applied) - self.origin();
        let point = self.turning.map_or(point, |turning| turning.apply(point, -1.0));
        self.scaling.map_or(point, |[centre, factor]| {
            Position::from_fn(|axis| centre[axis] + (point[axis] - centre[axis]) / factor[axis])
        })
    }

    fn factor(&self, axis: Axis) -> f64 {
        self.mirrored(self.scaling.map_or(Position([1.0; 6]), |[_, factor]| factor))[axis]
    }

    /// -1 if a plane is seen mirrored, otherwise 1.
    pub fn handedness(&self, plane: Plane) -> f64 {
        let [u, v, _] = plane.axes();
        (self.factor(u) * self.factor(v)).signum()
    }

    /// An arc that ends at the programmed point `to`.
    pub fn arc(&self, arc: Arc, to: Position) -> Result<Arc, &'static str> {
        let [u, v, _] = arc.plane.axes();
        if self.turning.is_some_and(|turning| turning.plane != arc.plane && turning.angle != 0.0) {
            return Err("an arc has to lie in the plane that is rotated");
        }
        if self.factor(u).abs() != self.factor(v).abs() {
            return Err("an arc needs the same scale on both of its axes");
        }
        let centre = arc.plane.point(self.tip(arc.plane.place(arc.centre, to)) + self.applied);
        Ok(Arc { centre, sweep: arc.sweep * self.handedness(arc.plane), ..arc })
    }
}
