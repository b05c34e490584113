//! Drills, taps and mills, in a spindle or on a turret.

use proveout_machine::{Paint, Role, Shape, Vector};
use proveout_stock::{Cutter, End, Rotary};

use super::lathe::{TIP_X, add_axial_block};
use super::{Assembly, ToolShape, within};

/// From the spindle nose to the tip. Tools share it unless they are too long for it.
const GAUGE_LENGTH: f64 = 150.0;
/// The least length of a holder.
const HOLDER_LENGTH: f64 = 35.0;

pub(super) fn assemble(shape: &ToolShape, diameter: f64, lathe: bool) -> Result<Assembly, String> {
    let radius = within("diameter", Some(diameter), 0.0, [0.05, 300.0])? / 2.0;
    let corner = |given| within("corner_radius", given, 0.0, [0.0, radius]).map(End::Cornered);
    let (end, flutes, reach, length) = match *shape {
        ToolShape::Drill { point_angle, flute_length, reach, length, .. } => {
            let half = within("point_angle", point_angle, 118.0, [30.0, 180.0])? / 2.0;
            (End::Cone(libm::tan((90.0 - half).to_radians())), flute_length, reach, length)
        }
        ToolShape::Tap { pitch, flute_length, reach, length, .. } => (
            End::Tap { pitch: within("pitch", pitch, diameter / 8.0, [0.005, diameter / 2.0])? },
            flute_length,
            reach,
            length,
        ),
        ToolShape::EndMill { corner_radius, flute_length, reach, length, .. } => {
            (corner(corner_radius)?, flute_length, reach, length)
        }
        ToolShape::BullMill { corner_radius, flute_length, reach, length, .. } => {
            (corner(Some(corner_radius))?, flute_length, reach, length)
        }
        ToolShape::BallMill { flute_length, reach, length, .. } => (End::Cornered(radius), flute_length, reach, length),
        _ => unreachable!("only rotary tools have a diameter"),
    };
    let side_cutting = matches!(end, End::Cornered(_));
    let usual = if side_cutting { (3.0 * diameter).clamp(25.0, 60.0) } else { (10.0 * diameter).clamp(40.0, 100.0) };
    let flute_length = within("flute_length", flutes, reach.map_or(usual, |reach| usual.min(reach)), [0.1, 400.0])?;
    let fits = length.map_or(f64::MAX, |length| (length - HOLDER_LENGTH).max(flute_length));
    let reach = within("reach", reach, (flute_length + 15.0).min(fits), [flute_length, 450.0])?;
    let usual = if lathe { reach + HOLDER_LENGTH } else { GAUGE_LENGTH.max(reach + HOLDER_LENGTH) };
    let length = within("length", length, usual, [reach + HOLDER_LENGTH, 500.0])?;

    let x = if lathe { TIP_X } else { 0.0 };
    let cutter = Cutter::Rotary(Rotary { radius, end, flute_length, side_cutting });
    let mut tool = Assembly { tip: Vector::new(x, 0.0, -length), cutter, solids: Vec::new() };
    // Pairs of a height above the tip and a radius.
    let mut outline: Vec<[f64; 2]> = match end {
        End::Cone(slope) if slope > 0.0 => vec![[0.0, 0.0], [slope * radius, radius]],
        End::Cornered(corner) if corner > 0.0 => {
            let steps = (0..=6).map(|step| libm::sincos(f64::from(step * 15).to_radians()));
            steps.map(|(sin, cos)| [corner * (1.0 - cos), radius - corner * (1.0 - sin)]).collect()
        }
        _ => vec![[0.0, radius]],
    };
    outline.push([flute_length.max(outline[outline.len() - 1][0] + 0.1), radius]);
    for pair in outline.windows(2) {
        let [from, to] = [pair[0], pair[1]].map(|[height, _]| [x, 0.0, height - length]);
        tool.add(
            Role::Tool,
            Paint::Carbide,
            Shape::Round { from, to, radius: pair[0][1], end_radius: Some(pair[1][1]) },
        );
    }
    // The stock itself tests the shank, with the depth that may brush.
    tool.add(Role::Tool, Paint::Steel, Shape::rod(x, [flute_length - length, reach - length + 1.0], radius.min(16.0)));
    let nut = (radius + 9.0).clamp(12.0, 21.0);
    tool.add(Role::Holder, Paint::Dark, Shape::rod(x, [reach - length, reach - length + 20.0], nut));
    if lathe {
        add_axial_block(&mut tool, x, reach - length + 20.0);
    } else {
        let [from, to] = [reach - length + 20.0, -14.0].map(|z| [0.0, 0.0, z]);
        tool.add(Role::Holder, Paint::Steel, Shape::Round { from, to, radius: nut - 2.0, end_radius: Some(21.0) });
        tool.add(Role::Holder, Paint::Steel, Shape::rod(0.0, [-14.0, 0.0], 31.5));
    }
    Ok(tool)
}
