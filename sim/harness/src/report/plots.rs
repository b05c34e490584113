//! Feed, following error and spindle load over time.

use plotters::prelude::*;

use crate::record::Record;

const PLOTS: [(&str, f64, RGBColor); 3] = [
    ("Speed of the tool, mm/min", 1.0, RGBColor(31, 95, 191)),
    ("Following error, µm", 1000.0, RGBColor(192, 38, 45)),
    ("Spindle load, %", 1.0, RGBColor(31, 122, 61)),
];

pub(super) fn motion(record: &Record) -> String {
    let mut svg = String::new();
    if draw(record, &mut svg).is_none() { String::new() } else { svg }
}

fn draw(record: &Record, svg: &mut String) -> Option<()> {
    let end = record.samples.last()?[0].max(0.01);
    let root = SVGBackend::with_string(svg, (960, 540)).into_drawing_area();
    for (column, (area, (title, scale, colour))) in root.split_evenly((3, 1)).iter().zip(PLOTS).enumerate() {
        let points = record.samples.iter().map(|sample| (sample[0], sample[column + 1] * scale));
        let top = points.clone().map(|point| point.1).fold(1.0, f64::max);
        let mut chart = ChartBuilder::on(area);
        chart.caption(title, ("sans-serif", 16)).margin(6).x_label_area_size(22).y_label_area_size(56);
        let mut chart = chart.build_cartesian_2d(0.0..end, 0.0..top * 1.05).ok()?;
        let (seconds, plain) = (
            |time: &f64| format!("{} s", (time * 1e3).round() / 1e3),
            |value: &f64| format!("{}", (value * 1e3).round() / 1e3),
        );
        let mut mesh = chart.configure_mesh();
        mesh.max_light_lines(0).bold_line_style(RGBColor(230, 232, 237)).y_labels(5).label_style(("sans-serif", 14));
        mesh.x_label_formatter(&seconds).y_label_formatter(&plain).draw().ok()?;
        chart.draw_series(LineSeries::new(points, colour)).ok()?;
    }
    root.present().ok()
}
