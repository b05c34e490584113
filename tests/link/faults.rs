//! A bad wire changes nothing, and a dead end is never taken for a finished run.

use std::net::UdpSocket;

use proveout_signals::wire::{Command, Message};

use crate::relay::Relay;
use crate::support::*;

#[test]
fn lost_late_repeated_damaged_and_foreign_frames_change_nothing() {
    let local = proveout(&format!("run {SLOT} {BLOCK} --json")).json(0, "completed");
    let (server, address) = serve_once(&format!("{BLOCK} {PATIENT_SERVER}"));
    let (mut counts, mut held, mut kinds_seen) = ([0_usize; 2], [Vec::new(), Vec::new()], Vec::new());
    let relay = Relay::new(&address, move |frame, bytes, to_machine| {
        // The first frame of every kind is lost, so that each step of the handshake has to be made twice.
        let kind = bytes[3];
        if !kinds_seen.contains(&kind) && !matches!(frame.message, Message::Report { .. }) {
            kinds_seen.push(kind);
            return Vec::new();
        }
        let (count, held) = (&mut counts[usize::from(to_machine)], &mut held[usize::from(to_machine)]);
        let mut own = bytes.to_vec();
        *count += 1;
        match *count % 199 {
            // The server offers its report only for a while, which a busy computer must not make the test miss.
            _ if matches!(frame.message, Message::Report { .. }) => vec![own],
            10 => Vec::new(),
            30 => vec![own.clone(), own],
            50 => {
                *held = own;
                Vec::new()
            }
            70 => vec![held.clone(), own],
            90 => {
                own[*count % bytes.len()] ^= 1 << (*count % 8);
                vec![own]
            }
            110 => vec![own[..*count % bytes.len()].to_vec(), vec![0xa5; 3000], own],
            130 => vec![encoded(!frame.session, frame.sequence, Message::Command(Command::default())), own],
            150 => vec![encoded(!frame.session, frame.sequence, Message::Feedback(Default::default())), own],
            _ => vec![own],
        }
    });
    let linked = proveout(&format!("run {SLOT} --link {} {PATIENT_CLIENT} --json", relay.address));
    let served = server.end().json(0, "completed");
    assert_same_result(&local, &linked.json(0, "completed"));
    assert_same_result(&local, &served);
    let rounds = served["link"]["ticks"].as_u64().unwrap() / 199;
    for key in ["repeated", "out_of_order", "damaged", "foreign"] {
        assert!(served["link"][key].as_u64().unwrap() >= rounds / 2, "{key}: {served}");
    }
}

/// Lets nothing through from the middle of the cut, so that the run cannot finish before a test has killed a side.
fn cut_off_in_mid_cut(address: &str) -> Relay {
    Relay::new(address, |frame, bytes, _| match frame.message {
        Message::Command(_) if frame.sequence > MID_CUT => Vec::new(),
        _ => vec![bytes.to_vec()],
    })
}

#[test]
fn the_watchdog_drops_the_drives_when_the_controller_is_killed() {
    let (server, address) = serve_once(BLOCK);
    let relay = cut_off_in_mid_cut(&address);
    let client = Process::start(&format!("run {SLOT} --link {} {PATIENT_CLIENT}", relay.address));
    relay.wait_for_tick(MID_CUT + 1);
    drop(client);
    let served = server.end().json(1, "alarm");
    assert!(served["alarms"][0]["message"].as_str().unwrap().starts_with("watchdog"), "{served}");
    // Braking from 10 mm/s takes milliseconds, and the whole slot would be 80 · 10 + π · 5² mm³.
    assert!((6.0..6.1).contains(&served["cycle_time_s"].as_f64().unwrap()), "{served}");
    assert!((100.0..600.0).contains(&served["removed_mm3"].as_f64().unwrap()), "{served}");
}

#[test]
fn the_controller_alarms_when_the_machine_is_killed() {
    let (server, address) = serve_once(&format!("{BLOCK} {PATIENT_SERVER}"));
    let relay = cut_off_in_mid_cut(&address);
    let client = Process::start(&format!("run {SLOT} --link {} --json", relay.address));
    relay.wait_for_tick(MID_CUT + 1);
    drop(server);
    let linked = client.end().json(1, "alarm");
    assert_eq!(linked["alarms"][0]["line"], 6);
    assert!(linked["alarms"][0]["message"].as_str().unwrap().contains("silent for 5 s"), "{linked}");
}

#[test]
fn a_controller_that_comes_back_after_the_watchdog_is_told() {
    let (server, address) = serve_once(BLOCK);
    let relay = cut_off_in_mid_cut(&address);
    let linked = proveout(&format!("run {SLOT} --link {} {PATIENT_CLIENT} --json", relay.address)).json(1, "alarm");
    assert!(linked["alarms"][0]["message"].as_str().unwrap().contains("watchdog"), "{linked}");
    assert_same_result(&server.end().json(1, "alarm"), &linked);
}

#[test]
fn a_run_whose_report_never_comes_is_not_completed() {
    let folder = tempfile::tempdir().unwrap();
    let program = write(folder.path(), "short.ngc", "G0 X1\nM2\n");
    let (_server, address) = serve_once(&format!("{BLOCK} {PATIENT_SERVER}"));
    let relay = Relay::new(&address, |frame, bytes, _| match frame.message {
        Message::Report { .. } => Vec::new(),
        _ => vec![bytes.to_vec()],
    });
    let words = format!("run {program} --control linuxcnc --link {} --link-timeout 4", relay.address);
    proveout(&words).says(1, "the link is lost");
}

#[test]
fn either_side_says_when_nobody_answers() {
    let deaf = UdpSocket::bind("127.0.0.1:0").unwrap();
    let address = deaf.local_addr().unwrap();
    proveout(&format!("run {SLOT} --link {address} --link-timeout 0.2"))
        .says(2, &format!("nobody answers at {address}"));
    proveout("serve --machine mill --listen 127.0.0.1:0 --wait 0.2").says(2, "no controller has come");
    proveout(&format!("serve --machine mill --listen {address}")).says(2, "cannot listen on");
}

#[test]
fn bad_flags_are_explained() {
    let folder = tempfile::tempdir().unwrap();
    let at = folder.path().display();
    for (words, why) in [
        ("serve --machine mill --listen 7700".into(), "write HOST:PORT"),
        ("serve --listen 127.0.0.1:0".into(), "--machine"),
        ("serve --machine mill --listen pty --watchdog NaN".into(), "write seconds"),
        ("serve --machine mill --listen pty --max-missed 5".into(), "--real-time"),
        (format!("serve --machine mill --listen serial:{at}/none@fast"), "baud rate"),
        (format!("serve --machine mill --listen pty --stl {at}/part.stl"), "needs a stock"),
        (format!("run {SLOT} --link serial:{at}/none"), "cannot open the link"),
        (format!("run {SLOT} --link pty"), "serial:DEVICE"),
    ] {
        proveout(&words).says(2, why);
    }
}
