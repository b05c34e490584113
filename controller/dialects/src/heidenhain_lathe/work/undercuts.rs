//! Cycles that cut one undercut.

use proveout_cycles::{Allowance, Cut, Direction, Finishing, Insert, Recess, Undercut, View};
use proveout_path::{Axis, Point, Position};

use super::super::drawing::{Joint, curves};
use super::super::shapes::{AHEAD, Form, Relief, UP, corner, form_h, lines_in};
use super::super::words::Words;
use super::Lathe;
use crate::kit::Outcome;

/// What a DIN 76 undercut's first cut leaves on the floor.
const FLOOR_STOCK: f64 = 0.1;

impl Lathe<'_> {
    /// The cylinder runs from the tool to the corner, and the shoulder rises toward the tool.
    fn corner_view(&self, corner: Position) -> View {
        let (way, tip) = (corner - self.at(), self.pointing());
        let side = |way: f64, tip: f64| {
            if way.abs() > 1e-6 {
                way.signum()
            } else if tip > 0.0 {
                1.0
            } else {
                -1.0
            }
        };
        View { direction: Direction::Turning, ahead: side(way[Axis::Z], tip.u), up: -side(way[Axis::X], tip.v) }
    }

    /// The lead-in, the cylinder from `start`, the undercut, and the shoulder up to `end`, where the tool stays.
    /// `rough` is what a first cut leaves on the shoulder.
    pub fn journal(
        &mut self,
        words: &mut Words,
        [start, end]: [Position; 2],
        relief: Relief,
        rough: Option<f64>,
    ) -> Outcome {
        let way = end - start;
        let view = View { direction: Direction::Turning, ahead: way[Axis::Z].signum(), up: way[Axis::X].signum() };
        let (first, last) = (view.point(start) + UP * relief.stock, view.point(end));
        let (lead, angle) = (words.nonzero("B")?, words.within("WB", 1.0..=89.0)?.unwrap_or(45.0));
        let (edge, feed) = (corner(words.length("RB").unwrap_or(0.0)), words.positive("E")?);
        let mut points = match lead {
            Some(length) => vec![
                (first - UP * (length * libm::tan(angle.to_radians())), Joint::Sharp),
                (first + AHEAD * length, edge),
            ],
            None => vec![(first, edge)],
        };
        points.extend([(Point::new(last.u, first.v), Joint::Formed(Form::Standard(relief))), (last, Joint::Sharp)]);
        let mut contour = lines_in(view, start, &points, [UP; 2])?;
        let is_cylinder =
            |cut: &Cut| [cut.curve.from, cut.curve.to].iter().all(|&end| (view.point(end).v - first.v).abs() < 1e-6);
        let ramp = contour.iter().position(|cut| view.point(cut.curve.to - cut.curve.from).v < -1e-6).unwrap_or(0);
        contour.iter_mut().take(ramp + 2).filter(|cut| !is_cylinder(cut)).for_each(|cut| cut.feed = feed);
        let pass = Finishing { view, left: view.left(), ..self.finishing(view.direction, &contour) };
        let Some(stock) = rough else { return self.finish(&pass) };
        if ramp > 0 {
            self.finish(&Finishing { contour: &contour[..ramp], ..pass })?;
            self.lift(view, Point::new(-stock, self.clearance()))?;
        }
        let allowance = Allowance { axes: Position::xyz(FLOOR_STOCK, 0.0, stock), normal: 0.0 };
        let top = view.place(Point::new(last.u, last.v - FLOOR_STOCK), end);
        let mut first_cut = contour[ramp..].to_vec();
        first_cut.iter_mut().rev().take(1).for_each(|shoulder| shoulder.curve.to = top);
        self.finish(&Finishing { contour: &first_cut, allowance, direct: ramp > 0, ..pass })?;
        self.rapid_by(
            Axis::Z,
            contour[ramp].curve.from + view.place(Point::new(0.0, self.clearance()), Position::ZERO),
        )?;
        self.finish(&Finishing { contour: &contour[ramp..], direct: true, ..pass })
    }

    /// Lifts off the shoulder that has just been cut, and goes straight back.
    pub fn leave_shoulder(&mut self, home: Position) -> Outcome {
        let away =
            self.settings.roughing_lift.min((home - self.at())[Axis::Z].abs()).copysign((home - self.at())[Axis::Z]);
        self.rapids(&[self.at() + Position::xyz(0.0, 0.0, away), home])
    }

    /// G85, which leaves compensation to the program.
    pub fn bare_undercut(&mut self, words: &mut Words) -> Outcome {
        let at = words.whole_point(["X", "Z"], self.at())?;
        let (view, diameter, length) = (self.corner_view(at), 2.0 * at[Axis::X].abs(), words.size("K")?);
        let (undercut, stock) = match length {
            Some(length) if length > 0.0 => {
                let depth = words.needed_positive("I")?;
                (Undercut { depth, length, radius: 0.6 * depth, angle: 30.0, into_face: None }, 0.0)
            }
            _ => {
                // This cycle has a table of its own.
                let rows = [[0.25, 2.0, 0.6, 0.1], [0.35, 2.5, 0.6, 0.2], [0.45, 4.0, 1.0, 0.3]];
                let [depth, long, radius, face] = rows[usize::from(diameter > 18.0) + usize::from(diameter > 80.0)];
                let stock = words.size("I")?.unwrap_or(0.0) / 2.0;
                let (depth, long) = (depth + stock, long + stock / libm::tan(15f64.to_radians()));
                (Undercut { depth, length: long, radius, angle: 15.0, into_face: length.map(|_| (face, 8.0)) }, stock)
            }
        };
        let path = undercut.curves(at + view.place(UP * stock, Position::ZERO), view.ahead, view.up)?;
        let (mut strokes, feed) = (proveout_cycles::Strokes::from(self.at()), words.positive("E")?);
        strokes.feed(path[0].from);
        strokes.own_feed = feed;
        strokes.follow(&path, Position::ZERO);
        strokes.list().iter().try_for_each(|&stroke| self.stroke(stroke))
    }

    pub fn undercut_h(&mut self, words: &mut Words, names: [&str; 2]) -> Outcome {
        let (home, at) = (self.at(), words.whole_point(names, self.at())?);
        let view = self.corner_view(at);
        let path = form_h(words, self.tool().radius)?.curves(at, view.ahead, view.up)?;
        let contour: Vec<Cut> = path.iter().copied().map(Cut::from).collect();
        let above = view.point(path[0].from) + UP * self.clearance();
        self.rapid_by(Axis::Z, view.place(above, at))?;
        let insert = Insert { edges: None, ..self.insert() };
        self.finish(&Finishing {
            view,
            left: view.left(),
            insert,
            direct: true,
            ..self.finishing(view.direction, &contour)
        })?;
        let level = above.v.max(view.point(self.at()).v);
        self.draw(|strokes| {
            strokes.feed_along(Axis::X, view.point(at).v.max(view.point(strokes.at).v) * view.up);
            strokes.rapid(view.place(Point::new(view.point(at).u - 1.0, level), at));
            strokes.rapid(home);
            Ok(())
        })
    }

    pub fn undercut_k(&mut self, words: &mut Words, names: [&str; 2]) -> Outcome {
        let (home, at, depth) = (self.at(), words.whole_point(names, self.at())?, words.needed_positive("I")?);
        let inward = self.corner_view(at).place(AHEAD - UP, Position::ZERO);
        let outside = at - inward * self.clearance();
        self.draw(|strokes| {
            strokes.rapid(outside);
            strokes.feed(at + inward * depth);
            strokes.rapid(outside);
            strokes.rapid(home);
            Ok(())
        })
    }

    /// `face` is the X at which the shoulder ends, if it is to be finished.
    pub fn undercut_u(&mut self, words: &mut Words, at: Position, face: Option<f64>) -> Outcome {
        let (home, floor, width) = (self.at(), words.needed("I", Axis::X)?, words.needed_positive("K")?);
        let (view, edge) = (self.corner_view(at), corner(words.length("B").unwrap_or(0.0)));
        let (point, blade) = (view.point(at), self.blade(Direction::Turning, Some(width)));
        let [near, far] = [point.u - width, point.u].map(|u| Point::new(u, floor * view.up));
        if near.v >= point.v {
            return Err(words.fault("the diameter I has to lie within the work"));
        }
        let outline = |top: Point, joint: Joint| {
            let points =
                [(Point::new(near.u, point.v), Joint::Sharp), (near, Joint::Sharp), (far, Joint::Sharp), (top, joint)];
            lines_in(view, at, &points, [AHEAD; 2]).map(|cuts| curves(&cuts))
        };
        let (groove, dwell, step) = (outline(point, Joint::Sharp)?, self.turns(2.0, floor), self.settings.recess_step);
        let recess = Recess { direction: Direction::Turning, contour: &groove, blade, allowance: Allowance::default() };
        let level = view.point(home).v.max(face.map_or(point.v, |face| face * view.up)).max(point.v + self.clearance());
        self.rapid(home.with(Axis::X, level * view.up))?;
        self.draw(|strokes| recess.rough(step * blade.width, None, dwell, strokes))?;
        if let Some(face) = face {
            let whole = outline(Point::new(point.u, face * view.up), edge)?;
            self.draw(|strokes| Recess { contour: &whole, ..recess }.finish(strokes))?;
        }
        self.rapid(home)
    }
}
