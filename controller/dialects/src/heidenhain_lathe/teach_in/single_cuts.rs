//! One move, or with `ret` one pass and the way back.

use proveout_cycles::{Cut, Direction, Finishing, Insert, Stroke, View};
use proveout_path::{Arc, Axis, Curve, Plane, Point, Position, Turn};

use super::super::drawing::curves;
use super::super::elements::direction;
use super::super::words::Words;
use super::super::work::Lathe;
use super::Kind;
use crate::kit::Outcome;

pub(super) fn run(lathe: &mut Lathe, words: &mut Words, kind: Kind) -> Outcome {
    let home = lathe.at();
    if kind.family == "Rapid" {
        return lathe.rapid(words.point(["X2", "Z2"], home));
    }
    let returns = words.flag("ret");
    let start =
        if returns && !matches!(kind.family, "Chamfer" | "Rounding") { words.point(["X1", "Z1"], home) } else { home };
    let line = |to: Position| (vec![Cut::from(Curve::line(start, to))], None);
    let (contour, side) = match kind.family {
        "Line" if kind.direction == Direction::Turning => line(start.with(Axis::Z, words.needed("Z2", Axis::Z)?)),
        "Line" => line(start.with(Axis::X, words.needed("X2", Axis::X)?)),
        "LineAngle" => line(slanted_end(words, start)?),
        "ArcCw" | "ArcCcw" => {
            let (to, radius) = (words.whole_point(["X2", "Z2"], start)?, words.needed_positive("R")?);
            let turn = if kind.family == "ArcCw" { Turn::Clockwise } else { Turn::Anticlockwise };
            let arc = Arc::of_radius(
                Plane::ZX,
                [start, to].map(|end| Plane::ZX.point(end)),
                radius,
                turn,
                lathe.cx.arc_tolerance,
            );
            (vec![Cut::from(Curve { from: start, to, arc: Some(arc.map_err(|why| why.to_string())?) })], None)
        }
        _ => corner(lathe, words, kind.family == "Rounding").map(|(contour, left)| (contour, Some(left)))?,
    };
    let travel = contour[contour.len() - 1].curve.to - contour[0].curve.from;
    if travel.largest() < 1e-6 {
        return Err("the cut has no length".into());
    }
    let along_z = travel[Axis::Z].abs() >= travel[Axis::X].abs() - 1e-9;
    let mut view = View::of(if along_z { Direction::Turning } else { Direction::Facing }, home, &curves(&contour));
    // The tool's own orientation says more than its place, which may be on the cut's line.
    let pointing = view.point(Plane::ZX.place(lathe.pointing(), Position::ZERO)).v;
    if pointing > 0.0 && (!lathe.cx.state.cutter.1 || view.point(home - contour[0].curve.from).v < 1e-6) {
        view.up = -view.up;
    }
    if !returns && side.is_none() {
        return lathe.stroke(Stroke::Feed(contour[0].curve.to, contour[0].curve.arc));
    }
    let insert =
        if returns && kind.family != "Line" { Insert { edges: None, ..lathe.insert() } } else { Insert::default() };
    lathe.finish(&Finishing {
        view,
        left: side.unwrap_or(view.left()),
        insert,
        ..lathe.finishing(view.direction, &contour)
    })?;
    if !returns {
        return Ok(());
    }
    lathe.lift(view, Point::new(-1.0, 1.0) * lathe.settings.roughing_lift)?;
    lathe.go_back(view, home)
}

/// From two of X2, Z2 and A.
fn slanted_end(words: &mut Words, start: Position) -> Outcome<Position> {
    let given = [words.has("X2"), words.has("Z2")];
    let end = words.point(["X2", "Z2"], start);
    let way = words
        .within("A", -180.0..=180.0)?
        .map(|angle| Plane::ZX.place(Point::at_angle(direction(None, angle)), Position::ZERO));
    let (way, axis) = match (given, way) {
        ([true, true], None) => return Ok(end),
        ([_, true], Some(way)) if way[Axis::Z].abs() > 1e-9 || !given[0] => (way, Axis::Z),
        ([true, _], Some(way)) => (way, Axis::X),
        _ => return Err("two of X2, Z2 and A are needed".into()),
    };
    let length = (end - start)[axis] / way[axis];
    let found = start + way * length;
    let fits = (0.0..1e6).contains(&length) && (given != [true; 2] || (found - end).largest() < 0.01);
    if fits { Ok(found) } else { Err("a line at the angle A does not reach that end".into()) }
}

/// The chamfer or rounding, and the tool's side of it.
fn corner(lathe: &Lathe, words: &mut Words, rounds: bool) -> Outcome<(Vec<Cut>, f64)> {
    let (at, position) = (words.whole_point(["X1", "Z1"], lathe.at())?, words.number("J").unwrap_or(1.0));
    let tip = match position.abs() {
        1.0 => Point::new(-1.0, -1.0),
        3.0 => Point::new(1.0, -1.0),
        5.0 => Point::new(1.0, 1.0),
        7.0 => Point::new(-1.0, 1.0),
        _ => return Err("J has to be 1, 3, 5 or 7, or the negative of one".into()),
    };
    let arriving = if position > 0.0 { Point::new(0.0, -tip.v) } else { Point::new(-tip.u, 0.0) };
    if rounds {
        return lathe.corner_contour(at, [tip, arriving], None, (words.needed_positive("R")?, None));
    }
    let slope = words.within("A", 0.1..=89.9)?.map(|angle| libm::tan(angle.to_radians()));
    let [across, along] = match (words.positive("I")?, words.positive("K")?, slope) {
        (Some(across), Some(along), None) => [across, along],
        (Some(across), None, slope) => [across, across / slope.unwrap_or(1.0)],
        (None, Some(along), slope) => [along * slope.unwrap_or(1.0), along],
        _ => return Err("I or K is needed, or two of I, K and A".into()),
    };
    let sizes = if position > 0.0 { (across, Some(along)) } else { (along, Some(across)) };
    lathe.corner_contour(at, [tip, arriving], None, sizes)
}
