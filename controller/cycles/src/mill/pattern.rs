//! Points on a circle and on a grid.

use proveout_path::Point;

/// `count` points from the angle `first`, `step` apart. With no step they are spread up to `last`. In degrees.
pub fn circle_points(centre: Point, radius: f64, [first, last, step]: [f64; 3], count: u32) -> Vec<Point> {
    let span = last - first;
    // On a whole circle the last point would fall on the first.
    let gaps = if (span.abs() - 360.0).abs() < 1e-6 { count } else { count.saturating_sub(1) };
    let step = if step == 0.0 { span / f64::from(gaps.max(1)) } else { step };
    (0..count).map(|n| centre + Point::at_angle((first + step * f64::from(n)).to_radians()) * radius).collect()
}

/// Line by line, every other one backwards, turned by `angle` radians about the first point.
pub fn grid_points(first: Point, spacing: Point, [columns, lines]: [u32; 2], angle: f64) -> Vec<Point> {
    let point = |line: u32, n: u32| {
        let column = if line.is_multiple_of(2) { n } else { columns - 1 - n };
        first + Point::new(spacing.u * f64::from(column), spacing.v * f64::from(line)).rotated(angle)
    };
    (0..lines).flat_map(|line| (0..columns).map(move |n| point(line, n))).collect()
}
