//! Real time. A busy computer misses ticks at will, so these tests only ask what holds however many it misses.

use proveout_signals::wire::{Command, Message};

use crate::relay::Relay;
use crate::support::*;

/// The words that run a dwell of one second.
fn dwell(folder: &tempfile::TempDir, address: &str) -> String {
    let program = write(folder.path(), "dwell.ngc", "G4 P1\nM2\n");
    format!("run {program} --control linuxcnc --link {address} {PATIENT_CLIENT} --json")
}

#[test]
fn it_is_never_ahead_of_the_wall_clock_and_reports_its_timing() {
    let folder = tempfile::tempdir().unwrap();
    let (server, address) = serve_once(&format!("--machine mill --real-time --max-missed 100 {PATIENT_SERVER}"));
    let linked = proveout(&dwell(&folder, &address)).json(0, "completed");
    assert_same_result(&server.end().json(0, "completed"), &linked);
    let (link, seconds) = (&linked["link"], linked["cycle_time_s"].as_f64().unwrap());
    assert!(seconds >= 1.0 && link["wall_time_s"].as_f64().unwrap() >= seconds - 0.002, "{linked}");
    let [mean, most, jitter] =
        ["latency_mean_us", "latency_max_us", "jitter_us"].map(|key| link["real_time"][key].as_f64().unwrap());
    assert!(0.0 < mean && mean <= most && jitter <= most, "{linked}");
}

#[test]
fn a_run_that_misses_every_tenth_tick_is_invalid() {
    let folder = tempfile::tempdir().unwrap();
    let (server, address) = serve_once(&format!("--machine mill --real-time {PATIENT_SERVER}"));
    let relay = Relay::new(&address, |frame, bytes, _| match frame.message {
        Message::Command(_) if frame.sequence % 10 == 0 => Vec::new(),
        _ => vec![bytes.to_vec()],
    });
    let linked = proveout(&dwell(&folder, &relay.address)).json(1, "invalid");
    assert!(linked["link"]["real_time"]["missed_ticks"].as_u64().unwrap() >= 100, "{linked}");
    server.end().json(1, "invalid");
}

#[test]
fn the_machine_runs_on_without_commands_until_its_watchdog() {
    let (server, address) = serve_once("--machine mill --real-time --watchdog 0.1");
    let probe = Probe::new(&address);
    probe.hello(1);
    probe.0.send(&encoded(1, 1, Message::Command(Command::default()))).unwrap();
    let link = &server.end().json(1, "alarm")["link"];
    assert!((100..=101).contains(&link["ticks"].as_u64().unwrap()), "{link}");
    assert!(link["real_time"]["missed_ticks"].as_u64().unwrap() >= 99, "{link}");
}
