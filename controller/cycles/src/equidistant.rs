//! Whole contours offset at once, with the loops dropped that a tool too large for a corner would make.

use std::f64::consts::PI;

use cavalier_contours::polyline::{PlineSource, PlineSourceMut, Polyline};
use proveout_path::{Arc, Curve, Plane};

/// Shorter elements would upset the offsetting.
const SHORTEST: f64 = 1e-4;

pub(crate) fn is_closed(contour: &[Curve]) -> bool {
    contour.first().zip(contour.last()).is_some_and(|(first, last)| (first.from - last.to).largest() < 1e-3)
}

/// The chains that run `left` to the left of a contour. Outside corners are rolled round.
pub(crate) fn equidistant(contour: &[Curve], plane: Plane, left: f64) -> Vec<Vec<Curve>> {
    let Some(last) = contour.last() else { return Vec::new() };
    if left.abs() < SHORTEST {
        return vec![contour.to_vec()];
    }
    let mut line = Polyline::new();
    for curve in contour.iter().filter(|curve| curve.length() > SHORTEST) {
        let sweep = curve.arc.map_or(0.0, |arc| arc.sweep);
        let parts = (sweep.abs() / PI - 1e-9).ceil().clamp(1.0, 2.0);
        for part in 0..parts as u32 {
            let point = plane.point(curve.at(f64::from(part) / parts));
            line.add(point.u, point.v, libm::tan(sweep / parts / 4.0));
        }
    }
    if is_closed(contour) {
        line.set_is_closed(true);
    } else {
        line.add(plane.point(last.to).u, plane.point(last.to).v, 0.0);
    }
    let line = line.remove_repeat_pos(SHORTEST).unwrap_or(line);
    let chain = |offset: &Polyline| {
        let curves = offset.iter_segments().map(|(start, end)| {
            let [from, to] = [start, end].map(|vertex| proveout_path::Point::new(vertex.x, vertex.y));
            let arc = (start.bulge.abs() > 1e-7 && (to - from).length() > SHORTEST).then(|| {
                let centre = (from + to) * 0.5 + (to - from).left() * ((1.0 / start.bulge - start.bulge) / 4.0);
                Arc { plane, centre, sweep: 4.0 * libm::atan(start.bulge) }
            });
            Curve { from: plane.place(from, last.to), to: plane.place(to, last.to), arc }
        });
        curves.collect::<Vec<_>>()
    };
    line.parallel_offset(left).iter().map(chain).filter(|chain| !chain.is_empty()).collect()
}
