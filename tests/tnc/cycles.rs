use std::f64::consts::TAU;

use proveout_path::{Axis, Move, Rate};

use crate::{check, framed, moves, refused};

const HEIGHTS: &str = "Q200=2 Q203=+0 Q204=20";

/// Checks a cycle that is called at X0 Y0 and stays there.
#[track_caller]
fn check_heights(cycle: &str, heights: &[f64]) {
    check(
        &format!("CYCL DEF {cycle} {HEIGHTS}|CYCL CALL"),
        &heights.iter().map(|&z| [0.0, 0.0, z]).collect::<Vec<_>>(),
    );
}

fn cuts(blocks: &str) -> Vec<Move> {
    moves(&framed(blocks)).into_iter().filter(|step| step.rate != Rate::Rapid).collect()
}

/// The least and the most of an axis.
fn extent(moves: &[Move], axis: Axis) -> [f64; 2] {
    let ends = |end: usize| moves.iter().map(move |step| (step.curve.bounds()[end][axis] * 1e3).round() / 1e3);
    [ends(0).fold(f64::MAX, f64::min), ends(1).fold(f64::MIN, f64::max)]
}

#[test]
fn pecks_shorten_and_chips_break() {
    let universal = "203 Q201=-12 Q206=90 Q202=5 Q210=0 Q212=2 Q213=1 Q205=2 Q211=0 Q208=0";
    check_heights(universal, &[2.0, -5.0, -3.0, -8.0, 2.0, -6.0, -10.0, -8.0, -12.0, 2.0, 20.0]);
    let deep = "205 Q201=-10 Q206=90 Q202=6 Q212=0 Q205=0 Q258=0.5 Q259=1 Q257=4 Q256=0.2 Q211=0";
    check_heights(deep, &[2.0, -4.0, -3.8, -6.0, 2.0, -5.5, -10.0, 2.0, 20.0]);
}

#[test]
fn the_sign_of_the_depth_gives_the_direction() {
    check_heights("207 Q201=-10 Q239=+1.5", &[2.0, -10.0, 2.0, 20.0]);
    check_heights("201 Q201=+10 Q206=90 Q211=0 Q208=0", &[-2.0, 10.0, -2.0, -20.0]);
    check_heights("201 Q201=0 Q206=90 Q211=0 Q208=0", &[]);
}

#[test]
fn back_boring_passes_off_centre() {
    let cycle = "CYCL DEF 204 Q249=+5 Q250=20 Q251=3 Q252=15 Q253=700 Q254=200 Q255=0 Q214=1";
    let ends = [(0, 2), (-3, 2), (-3, -37), (0, -37), (0, -30), (0, -37), (-3, -37), (-3, 2), (0, 2), (0, 20)];
    check(&format!("{cycle} {HEIGHTS}|CYCL CALL"), &ends.map(|(x, z)| [x.into(), 0.0, z.into()]));
}

#[test]
fn each_figure_keeps_the_tools_radius_from_its_walls() {
    let common = format!("Q201=-6 Q206=90 Q202=4 Q207=300 {HEIGHTS}");
    let newer = "Q215=0 Q368=0.5 Q351=+1 Q369=0.2 Q338=0 Q370=1";
    for (cycle, x, y) in [
        ("212 Q216=+10 Q217=+0 Q218=60 Q219=40 Q220=8 Q221=3".to_owned(), [-15.0, 35.0], [-15.0, 15.0]),
        ("214 Q216=+0 Q217=+0 Q222=30 Q223=40".to_owned(), [-15.0, 15.0], [-15.0, 15.0]),
        (format!("252 Q223=50 {newer}"), [-20.0, 20.0], [-20.0, 20.0]),
        (format!("253 Q218=60 Q219=30 Q374=+90 Q367=1 {newer}"), [-10.0, 10.0], [5.0, 55.0]),
        (
            format!("254 Q219=14 Q375=60 Q367=0 Q216=+0 Q217=+0 Q376=+0 Q248=90 Q378=180 Q377=2 {newer}"),
            [-32.0, 32.0],
            [-32.0, 32.0],
        ),
        ("257 Q223=20 Q222=26 Q368=0 Q351=+1 Q370=1".to_owned(), [-15.0, 20.0], [-15.0, 15.0]),
        ("208 Q334=2 Q335=24".to_owned(), [-7.0, 7.0], [-7.0, 7.0]),
    ] {
        let cuts = cuts(&format!("CYCL DEF {cycle} {common}|CYCL CALL"));
        assert_eq!([Axis::X, Axis::Y, Axis::Z].map(|axis| extent(&cuts, axis)), [x, y, [-6.0, 2.0]], "{cycle}");
    }
}

#[test]
fn a_right_hand_inside_thread_is_climbed_upward() {
    let cuts =
        cuts(&format!("CYCL DEF 262 Q335=30 Q239=+2 Q201=-6 Q355=1 Q253=500 Q351=+1 Q207=200 {HEIGHTS}|CYCL CALL"));
    let helix = cuts
        .iter()
        .map(|step| step.curve)
        .find(|curve| curve.arc.is_some() && curve.from[Axis::Z] != curve.to[Axis::Z]);
    let helix = helix.unwrap();
    assert_eq!([helix.from[Axis::X], helix.from[Axis::Z], helix.to[Axis::Z]], [10.0, -6.0, 0.0]);
    assert!((helix.arc.unwrap().sweep - 3.0 * TAU).abs() < 1e-9);
}

#[test]
fn a_contour_on_a_cylinder_turns_the_table() {
    // 20 mm round a radius of 40 is half a radian. RL puts the tool 5 higher.
    let cuts = cuts(
        "TOOL CALL 1 Y|CYCL DEF 14.1 LABEL 1|CYCL DEF 27 Q1=-3 Q3=0 Q6=2 Q10=3 Q11=90 Q12=200 Q16=40 Q17=1|CYCL CALL|M30|\
         LBL 1|L C+0 Z+10 RL|L C+20|LBL 0",
    );
    assert_eq!([Axis::C, Axis::Z, Axis::Y].map(|axis| extent(&cuts, axis)), [[0.0, 28.648], [15.0; 2], [37.0, 42.0]]);
}

#[test]
fn scaling_a_pocket_does_not_scale_the_tool() {
    let cuts = cuts(
        "CYCL DEF 11.1 SCL 2|CYCL DEF 5.0|CYCL DEF 5.1 ABST.1|CYCL DEF 5.2 TIEFE-2|CYCL DEF 5.3 ZUSTLG5 F80|\
         CYCL DEF 5.4 RADIUS10|CYCL DEF 5.5 F100 DR+|L Z+1 M99",
    );
    assert_eq!([extent(&cuts, Axis::X), extent(&cuts, Axis::Z)], [[-15.0, 15.0], [-4.0, 2.0]]);
}

#[test]
fn the_older_sl_cycles_clear_the_same_region() {
    let text = "%A G71\nN1 G99 T1 L+0 R+5\nN2 G37 P01 1\nN3 G57 P01 2 P02 -4 P03 4 P04 90 P05 +1 P06 +0 P07 200\n\
        N4 G00 Z+2 M99\nN5 M30\nN6 G98 L1\nN7 G01 G42 X+20 Y+0\nN8 G02 I+0 J+0\nN9 G98 L0\nN99 %A G71";
    let cuts: Vec<Move> = moves(text).into_iter().filter(|step| step.rate != Rate::Rapid).collect();
    assert_eq!([extent(&cuts, Axis::Y), extent(&cuts, Axis::Z)], [[-14.0, 14.0], [-4.0, 2.0]]);
}

#[test]
fn cycles_refuse_what_cannot_be_cut() {
    let slot =
        format!("CYCL DEF 210 Q201=-3 Q207=90 Q202=1 Q215=0 Q216=0 Q217=0 Q218=80 Q219=31 Q224=0 {HEIGHTS}|CYCL CALL");
    refused(&slot, 2, "the tool has to be 10.333 to 31.000 mm");
    let rough = "CYCL DEF 14.1 LABEL 1|CYCL DEF 20 Q1=-3 Q2=1 Q3=0 Q4=0 Q5=0 Q6=2 Q7=9 Q8=0 Q9=1|\
        CYCL DEF 22 Q10=3 Q11=90 Q12=90|CYCL CALL|M30|LBL 1|L X+0 Y+0";
    refused(&format!("{rough} RL|L X+50|L Y+50|LBL 0"), 6, "not closed");
    refused(&format!("{rough} RR|L X+50|L Y+50|L X+0 Y+0|LBL 0"), 4, "every contour is an island");
    refused(&format!("{rough} RL|L X+9|L Y+9|L X+0 Y+0|LBL 0"), 4, "fits nowhere");
}
