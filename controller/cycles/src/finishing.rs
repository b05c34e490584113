//! One pass along a contour.

use proveout_path::{Curve, Plane, Position};

use crate::equidistant::equidistant;
use crate::strokes::SAME;
use crate::{Allowance, Insert, Refusal, Stroke, Strokes, View, profile};

/// An element of a contour, with what it asks of a finishing pass.
#[derive(Clone, Copy, Debug)]
pub struct Cut {
    pub curve: Curve,
    pub feed: Option<f64>,
}

impl From<Curve> for Cut {
    fn from(curve: Curve) -> Self {
        Self { curve, feed: None }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Finishing<'a> {
    pub view: View,
    pub contour: &'a [Cut],
    /// +1 if the tool is to the left of the contour, -1 if it is to the right.
    pub left: f64,
    pub insert: Insert,
    pub allowance: Allowance,
    /// The tool feeds straight to the start, instead of coming in along the axes.
    pub direct: bool,
}

impl Finishing<'_> {
    /// Stays at the contour's end. Says whether the tool's edges left stock standing.
    pub fn draw(&self, strokes: &mut Strokes) -> Result<bool, Refusal> {
        let (path, leaves) = self.centre_path()?;
        let stock = self.view.point(self.allowance.axes);
        let stock = proveout_path::Point::new(-stock.u.abs(), stock.v.abs());
        let shift = Plane::ZX.place(self.insert.tip, Position::ZERO) + self.view.place(stock, Position::ZERO);
        let (first, (along, across)) = (path[0].from + shift, self.view.direction.axes());
        let in_front = self.view.point(first - strokes.at).u > SAME;
        let axis = if in_front { across } else { along };
        if !self.direct {
            strokes.rapid_along(axis, first[axis]);
        }
        let has_feeds = self.contour.iter().any(|cut| cut.feed.is_some());
        for curve in path {
            strokes.feed(curve.from + shift);
            let gap = |cut: &&Cut| cut.curve.distance_to(curve.at(0.5));
            let nearest = || self.contour.iter().min_by(|a, b| gap(a).total_cmp(&gap(b)))?.feed;
            strokes.own_feed = has_feeds.then(nearest).flatten();
            let curve = curve.shifted(shift);
            strokes.add(Stroke::Feed(curve.to, curve.arc));
        }
        strokes.own_feed = None;
        Ok(leaves)
    }

    fn centre_path(&self) -> Result<(Vec<Curve>, bool), Refusal> {
        let curves: Vec<Curve> = self.contour.iter().map(|cut| cut.curve).collect();
        let mut chains = equidistant(&curves, Plane::ZX, (self.insert.nose + self.allowance.normal) * self.left);
        // Closed loops are pockets behind a mouth that the nose cannot pass.
        if chains.len() > 1 {
            chains.retain(|chain| !crate::equidistant::is_closed(chain));
        }
        let [path] = &chains[..] else { return Err("the tool's nose does not fit this contour".into()) };
        let pieces = self.view.pieces(path);
        let [start, end] = profile::span(&pieces);
        let wanted = profile::envelope(&pieces, [start, end]);
        let (mut reached, leaves) = self.insert.reach(self.view, &wanted);
        if !leaves || reached.is_empty() {
            return Ok((path.clone(), false));
        }
        // A profile has no walls at its ends.
        let (first, last) = (pieces[0].from, pieces[pieces.len() - 1].to);
        reached.insert(0, profile::Piece::line(first, reached[0].from));
        let end = reached[reached.len() - 1].to;
        reached.extend((last.v > end.v).then(|| profile::Piece::line(end, last)));
        Ok((reached.iter().map(|piece| self.view.curve(piece, path[0].from)).collect(), true))
    }
}
