//! The test vectors of `docs/link.md`, which were packed from its tables with Python's `struct` and `zlib`.

use proptest::prelude::*;
use proveout_signals::wire::{Command, Drive, Feedback, Flaw, Frame, Message};
use proveout_signals::{Axis, DriveCommand, Inputs, Outputs, Rotation, TurretMotor};

use crate::support::*;

const SESSION: u32 = 0x1234_5678;

/// The bytes of the page's block that starts with `# name`.
fn vector(name: &str) -> Vec<u8> {
    let (_, rest) = include_str!("../../docs/link.md").split_once(&format!("\n# {name}:")).unwrap();
    let lines = rest.lines().skip(1).skip_while(|line| line.starts_with('#'));
    let words = lines.take_while(|line| !line.is_empty() && !line.starts_with('`')).flat_map(str::split_whitespace);
    words.map(|word| u8::from_str_radix(word, 16).unwrap()).collect()
}

fn command() -> Command {
    let mut outputs = Outputs {
        drives_enabled: true,
        clamp: true,
        coolant: true,
        spindle: Rotation::Forward,
        spindle_rpm: 1200.0,
        gear: 3,
        turret: TurretMotor::Lock,
        changer_pocket: Some(5),
        general: 1 | 1 << 127,
        ..Outputs::default()
    };
    outputs.drives[Axis::X] = DriveCommand { position: -12.5, velocity: 20.0 };
    outputs.drives[Axis::Z] = DriveCommand { position: -100.25, velocity: -0.5 };
    Command { outputs, drive: Drive::Both, setting_up: true, line: 42, file: 1 }
}

fn feedback() -> Feedback {
    let mut inputs = Inputs {
        spindle_at_speed: true,
        tool_locked: true,
        clamped: true,
        tailstock_back: true,
        spindle_counts: 66_000,
        spindle_index: Some(65_536),
        gear: 1,
        station: 2,
        general: 4,
        ..Inputs::default()
    };
    (inputs.drives[Axis::X].counts, inputs.drives[Axis::Z].counts) = (-125_000, -1_002_500);
    (inputs.drives[Axis::X].limit_switch, inputs.drives[Axis::Z].fault) = (true, true);
    let mut feedback = Feedback { inputs, ..Feedback::default() };
    feedback.home_switches[Axis::Y] = true;
    feedback
}

#[test]
fn each_kind_is_encoded_and_decoded_as_the_page_says() {
    for (name, sequence, message) in [
        ("ask", 512, Message::Ask),
        ("page", 0, Message::Page { total: 10, text: b"kind=mill\n" }),
        ("hello", 0, Message::Hello { flags_rapids: true }),
        ("welcome", 0, Message::Welcome { real_time: true, watchdog_ms: 250, feedback: feedback() }),
        ("command", 1000, Message::Command(command())),
        ("feedback", 1000, Message::Feedback(feedback())),
        ("goodbye", 1001, Message::Goodbye { alarm: true, line: 42, text: "jam" }),
        ("report", 1000, Message::Report { clean: false, json: "{}" }),
        ("close", 0, Message::Close),
        ("refusal", 0, Message::Refusal("no")),
    ] {
        assert_eq!(encoded(SESSION, sequence, message), vector(name), "{name}");
        assert_eq!(Frame::decode(&vector(name)), Ok(Frame { session: SESSION, sequence, message }));
    }
}

#[test]
fn the_serial_vector_is_the_hello_stuffed() {
    let (stuffed, mut plain) = (vector("serial"), [0; 64]);
    let [0, inner @ .., 0] = &stuffed[..] else { panic!("the delimiters are missing") };
    let length = cobs::decode(inner, &mut plain).unwrap().frame_size();
    assert_eq!(plain[..length], vector("hello"));
}

#[test]
fn another_version_is_refused() {
    let (_server, address) = serve_once("--machine mill");
    assert!(Probe::new(&address).refusal(&vector("version 2")).contains("version 2"));
}

#[test]
fn every_flipped_bit_and_every_truncation_is_noticed() {
    let sound = vector("command");
    for bit in 0..8 * sound.len() {
        let mut bytes = sound.clone();
        bytes[bit / 8] ^= 1 << (bit % 8);
        assert_eq!(Frame::decode(&bytes), Err(Flaw::Damaged));
        assert_eq!(Frame::decode(&sound[..bit / 8]), Err(Flaw::Damaged));
    }
}

proptest! {
    #[test]
    fn a_text_of_any_length_arrives_whole_or_cut_between_characters(text in "\\PC{0,900}") {
        let bytes = encoded(SESSION, 0, Message::Refusal(&text));
        let Message::Refusal(arrived) = Frame::decode(&bytes).unwrap().message else { panic!("another kind") };
        prop_assert!(text.starts_with(arrived) && arrived.len() + 3 >= text.len().min(1024));
    }
}
