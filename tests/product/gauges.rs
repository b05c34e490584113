//! In ideal fidelity the gauges are good to 1 µm on a lathe and 2 µm on a mill, at points that lie on no grid.

use proveout_harness::Status;

use crate::support::Folder;

fn passes(program: &str, setup: &str, checks: &[String]) {
    let scenario = format!("(program: \"a.nc\", fidelity: Ideal, {setup}, expect: [{}])", checks.join(", "));
    let verdict = Folder::with(&[("a.nc", program)]).verdict(&scenario);
    assert_eq!(verdict.status, Status::Passed, "{verdict}");
}

/// Irrational steps between two values.
fn scattered(from: f64, to: f64) -> impl Iterator<Item = f64> {
    (1..=7).map(move |step| from + (to - from) * (f64::from(step) * std::f64::consts::SQRT_2).fract())
}

#[test]
fn a_ball_end_and_a_taper_under_nose_radius_compensation() {
    let program =
        "G97 S2000 M03\nT0101\nG00 X-2. Z3.\nG42 G01 X0 Z0 F0.1\nG03 X16. Z-8. R8.\nG01 X19.3137 Z-20.\nX24.\nM30\n";
    let setup = "control: \"fanuc-lathe\", stock: Bar(diameter: 20.0, length: 30.0), set: {\"exact_stop\": true, \"material\": \"plastic\"},
        tools: [(number: 1, shape: Turn(nose_radius: 0.8))]";
    let ball = scattered(-7.5, -3.0).map(|z| (z, 2.0 * (64.0 - (z + 8.0) * (z + 8.0)).sqrt()));
    let taper = scattered(-19.0, -9.0).map(|z| (z, 16.0 - 3.3137 * (z + 8.0) / 12.0));
    let mut checks: Vec<String> =
        ball.chain(taper).map(|(z, is)| format!("Diameter(z: {z}, is: {is}, within: 0.001)")).collect();
    checks.push("Radius(x: 0.0, z: -8.0, angles: (7.0, 83.0), is: 8.0, within: 0.001)".into());
    checks.push("Length(x: 19.9, z: -25.0, is: 10.0, within: 0.5), Surface(x: 0.5, z: -25.0, toward: \"-z\", is: -30.0, within: 0.001)".into());
    passes(program, setup, &checks);
}

#[test]
fn a_thread_and_its_pitch_diameter() {
    // Groove and ridge are equally wide where the 60° groove is half a pitch wide: 0.75 · cos 30° above its root.
    let pitch_diameter = 18.0137 + 1.5 * 3f64.sqrt() / 2.0;
    let check = format!(
        "Thread(z: (-14.3, -2.1), pitch: 1.5, major: 20.0, minor: 18.0137, pitch_diameter: {pitch_diameter}, within: 0.001)"
    );
    let setup = "control: \"fanuc-lathe\", stock: Bar(diameter: 20.0, length: 30.0), set: {\"material\": \"plastic\"}, tools: [(number: 1, shape: Thread())]";
    passes("G97 S300 M03\nG00 X24. Z6.\nG92 X18.0137 Z-19. F1.5\nM30\n", setup, &[check]);
}

#[test]
fn a_ball_mills_groove_and_a_milled_hole_on_any_grid() {
    let program = "S9000 M03\nG00 X-9 Y7.3331\nZ-3\nG01 X49 F2000\nG00 Z5\nT2\nS9000 M03\nG00 X24.2468 Y25.1357\nZ1\nG01 Z-2 F500\nG03 I-3.1416\nG00 Z5\nM30\n";
    let mut checks: Vec<String> = scattered(-3.9, 3.9)
        .zip(scattered(1.0, 39.0))
        .map(|(aside, x)| {
            format!("Height(x: {x}, y: {}, is: {}, within: 0.002)", 7.3331 + aside, 2.0 - (25.0 - aside * aside).sqrt())
        })
        .collect();
    checks.push("Hole(x: 21.1052, y: 25.1357, z: -1.234, diameter: 14.2832, within: 0.002)".into());
    checks.push("Roundness(x: 21.0, y: 25.0, z: -0.5, at_most: 0.002)".into());
    checks.push("Width(x: 17.77, y: 7.0, z: -1.0, along: \"y\", is: 8.0, within: 0.002)".into());
    for grid in [0.2, 1.7] {
        let setup = format!(
            "control: \"xc609\", stock: Block(min: (0.0, 0.0, -12.0), max: (40.0, 40.0, 0.0)), set: {{\"grid\": {grid}, \"exact_stop\": true}},
            tools: [(number: 1, shape: BallMill(diameter: 10.0)), (number: 2, shape: EndMill(diameter: 8.0))]"
        );
        passes(program, &setup, &checks);
    }
}
