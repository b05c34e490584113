//! Processes that are ended whatever a test does.

use std::fs;
use std::net::UdpSocket;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use proveout_signals::wire::{Frame, MAX_FRAME, Message};
use serde_json::Value;
use tempfile::TempDir;

pub const DEADLINE: Duration = Duration::from_secs(120);
pub const BLOCK: &str = "--machine mill --stock block:0,0,-20:100,60,0 --tool 1:endmill,diameter=10";
/// With [`BLOCK`], it is in the cut from about 3 s to 11 s.
pub const SLOT: &str = "scenarios/link/slot.ngc --control linuxcnc";
pub const MID_CUT: u32 = 6000;
/// For the side that a test does not want to give up.
pub const PATIENT_SERVER: &str = "--watchdog 100";
pub const PATIENT_CLIENT: &str = "--link-timeout 100";

pub fn wait_for<T>(what: &str, mut look: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(found) = look() {
            return found;
        }
        assert!(start.elapsed() < DEADLINE, "still waiting for {what}");
        std::thread::sleep(Duration::from_millis(5));
    }
}

pub struct Process {
    child: Child,
    folder: TempDir,
}

#[derive(Debug)]
pub struct Ended {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Process {
    /// `proveout` with these words.
    pub fn start(words: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let [out, err] = ["out", "err"].map(|name| fs::File::create(folder.path().join(name)).unwrap());
        let mut command = Command::new(env!("CARGO_BIN_EXE_proveout"));
        command.args(words.split_whitespace()).env_remove("PROVEOUT_REQUIRE_PEERS");
        Self { child: command.stdin(Stdio::null()).stdout(out).stderr(err).spawn().unwrap(), folder }
    }

    /// `name` is `out` or `err`.
    pub fn printed(&self, name: &str) -> String {
        fs::read_to_string(self.folder.path().join(name)).unwrap()
    }

    pub fn end(mut self) -> Ended {
        let status = wait_for("a process to end", || self.child.try_wait().unwrap()).code();
        let ended = Ended { status, out: self.printed("out"), err: self.printed("err") };
        assert!(!ended.err.contains("panicked"), "{ended:?}");
        ended
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

impl Ended {
    #[track_caller]
    pub fn json(&self, status: i32, outcome: &str) -> Value {
        assert_eq!(self.status, Some(status), "{self:?}");
        let object: Value = serde_json::from_str(&self.out).unwrap();
        assert_eq!(object["outcome"], outcome, "{self:?}");
        object
    }

    #[track_caller]
    pub fn says(&self, status: i32, words: &str) {
        assert!(self.status == Some(status) && (self.out.contains(words) || self.err.contains(words)), "{self:?}");
    }
}

pub fn proveout(words: &str) -> Ended {
    Process::start(words).end()
}

/// A server, and the address that it prints.
pub fn serve_on(listen: &str, flags: &str) -> (Process, String) {
    let mut server = Process::start(&format!("serve --listen {listen} --json {flags}"));
    let address = wait_for("the server to listen", || {
        assert!(server.child.try_wait().unwrap().is_none(), "{}", server.printed("err"));
        Some(server.printed("err").strip_prefix("listening on ")?.split_once('\n')?.0.to_owned())
    });
    (server, address)
}

pub fn serve_once(flags: &str) -> (Process, String) {
    serve_on("127.0.0.1:0", &format!("--once {flags}"))
}

pub fn write(folder: &Path, name: &str, text: &str) -> String {
    fs::write(folder.join(name), text).unwrap();
    folder.join(name).display().to_string()
}

#[track_caller]
pub fn assert_same_result(local: &Value, linked: &Value) {
    for key in ["outcome", "cycle_time_s", "removed_mm3", "digest"] {
        assert!(!local[key].is_null() && local[key] == linked[key], "{key}: {local} against {linked}");
    }
}

pub fn encoded(session: u32, sequence: u32, message: Message) -> Vec<u8> {
    Frame { session, sequence, message }.encode(&mut [0; MAX_FRAME]).to_vec()
}

/// A controller that a test works frame by frame.
pub struct Probe(pub UdpSocket);

impl Probe {
    pub fn new(address: &str) -> Self {
        let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
        socket.connect(address).unwrap();
        socket.set_read_timeout(Some(DEADLINE)).unwrap();
        Self(socket)
    }

    /// The first answer that `pick` makes something of.
    pub fn ask<T>(&self, bytes: &[u8], pick: impl Fn(Frame) -> Option<T>) -> T {
        self.0.send(bytes).unwrap();
        let (start, mut buffer) = (Instant::now(), [0; MAX_FRAME]);
        while start.elapsed() < DEADLINE {
            let length = self.0.recv(&mut buffer).unwrap();
            if let Some(answer) = pick(Frame::decode(&buffer[..length]).unwrap()) {
                return answer;
            }
        }
        panic!("the answer does not come");
    }

    pub fn hello(&self, session: u32) {
        let hello = encoded(session, 0, Message::Hello { flags_rapids: true });
        self.ask(&hello, |frame| matches!(frame.message, Message::Welcome { .. }).then_some(()));
    }

    pub fn refusal(&self, bytes: &[u8]) -> String {
        self.ask(bytes, |frame| if let Message::Refusal(why) = frame.message { Some(why.to_owned()) } else { None })
    }
}
