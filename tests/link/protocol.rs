//! The server, frame by frame.

use proveout_signals::wire::{Command, Drive, Feedback, Message};
use proveout_signals::{Axis, Outputs};

use crate::support::*;

const SESSION: u32 = 7;

fn powered(drive: Drive) -> Command {
    let outputs = Outputs { drives_enabled: true, clamp: true, gear: 1, ..Outputs::default() };
    Command { outputs, drive, ..Command::default() }
}

fn tick(probe: &Probe, number: u32, command: Command) -> Feedback {
    probe.ask(&encoded(SESSION, number, Message::Command(command)), |frame| match frame.message {
        Message::Feedback(feedback) if frame.sequence == number => Some(feedback),
        _ => None,
    })
}

fn finish(probe: &Probe, server: Process) -> serde_json::Value {
    let goodbye = encoded(SESSION, 0, Message::Goodbye { alarm: false, line: 0, text: "" });
    // The second one stands for a report that was lost.
    probe.0.send(&goodbye).unwrap();
    for _ in 0..2 {
        probe.ask(&goodbye, |frame| matches!(frame.message, Message::Report { clean: true, .. }).then_some(()));
    }
    let _ = probe.0.send(&encoded(SESSION, 0, Message::Close));
    server.end().json(0, "completed")
}

#[test]
fn positions_alone_and_velocities_alone_move_an_axis_off_its_home_switch() {
    for fidelity in ["physics", "ideal"] {
        for drive in [Drive::Position, Drive::Velocity] {
            let (server, address) = serve_once(&format!("--machine mill --fidelity {fidelity} {PATIENT_SERVER}"));
            let (probe, mut command) = (Probe::new(&address), powered(drive));
            probe.hello(SESSION);
            for number in 1..=400 {
                // -10 mm/s, read by 10,000 counts a millimetre.
                let (x, own) = (-0.01 * f64::from(number), &mut command.outputs.drives[Axis::X]);
                (own.position, own.velocity) = if drive == Drive::Position { (x, 99.0) } else { (99.0, -10.0) };
                let feedback = tick(&probe, number, command);
                if number % 80 == 0 {
                    let counts = feedback.inputs.drives[Axis::X].counts;
                    assert!((counts as f64 / 1e4 - x).abs() < 0.02, "{fidelity} {drive:?}: {counts} for {x}");
                    assert_eq!(feedback.home_switches[Axis::X], x > -2.0);
                }
            }
            assert_eq!(finish(&probe, server)["cycle_time_s"], 0.4);
        }
    }
}

#[test]
fn the_server_holds_to_the_client_that_shook_hands() {
    let (server, address) = serve_once(&format!("--machine mill {PATIENT_SERVER}"));
    let (probe, stranger) = (Probe::new(&address), Probe::new(&address));
    probe.hello(SESSION);
    // Not even with the right session does another address count.
    stranger.0.send(&encoded(SESSION, 1, Message::Command(powered(Drive::Both)))).unwrap();
    stranger.0.send(&encoded(SESSION, 1, Message::Goodbye { alarm: true, line: 0, text: "" })).unwrap();
    let hello = encoded(SESSION + 1, 0, Message::Hello { flags_rapids: true });
    assert_eq!(stranger.refusal(&hello), "another controller holds the machine");
    proveout(&format!("run {SLOT} --link {address} {PATIENT_CLIENT}")).says(2, "another controller holds the machine");
    // Nor does a command from the future.
    probe.0.send(&encoded(SESSION, 2, Message::Command(powered(Drive::Both)))).unwrap();
    let link = &finish(&probe, server)["link"];
    assert!(link["ticks"] == 0 && link["out_of_order"] == 1 && link["foreign"].as_u64() >= Some(4), "{link}");
}

#[test]
fn numbers_that_no_machine_can_follow_are_refused_by_name() {
    let (server, address) = serve_once(&format!("{BLOCK} {PATIENT_SERVER}"));
    let probe = Probe::new(&address);
    probe.hello(SESSION);
    for value in [f64::NAN, f64::INFINITY, -1e300] {
        let mut commands = [powered(Drive::Both); 3];
        commands[0].outputs.drives[Axis::Z].position = value;
        commands[1].outputs.drives[Axis::X].velocity = value;
        commands[2].outputs.spindle_rpm = value;
        for (command, field) in commands.into_iter().zip(["position", "velocity", "spindle speed"]) {
            assert!(probe.refusal(&encoded(SESSION, 1, Message::Command(command))).ends_with(field));
        }
    }
    assert_eq!(finish(&probe, server)["link"]["ticks"], 0);
}

#[test]
fn the_cycle_starts_once_when_setting_up_ends() {
    let (server, address) = serve_once(&format!("--machine lathe {PATIENT_SERVER}"));
    let probe = Probe::new(&address);
    probe.hello(SESSION);
    for number in 1..=100 {
        tick(&probe, number, Command { setting_up: !(31..=50).contains(&number), ..powered(Drive::Both) });
    }
    assert_eq!(finish(&probe, server)["cycle_time_s"], 0.07);
}
