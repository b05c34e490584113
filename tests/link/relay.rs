//! Stands between a client and a server, and mistreats their frames.

use std::net::UdpSocket;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use proveout_signals::wire::{Frame, MAX_FRAME};

use crate::support::{DEADLINE, wait_for};

pub struct Relay {
    pub address: String,
    tick: Arc<AtomicU32>,
    stop: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl Relay {
    /// `treat` is given each frame, its bytes, and whether it is on its way to the machine. What it returns is sent.
    pub fn new(server: &str, mut treat: impl FnMut(Frame, &[u8], bool) -> Vec<Vec<u8>> + Send + 'static) -> Self {
        let (socket, server) = (UdpSocket::bind("127.0.0.1:0").unwrap(), server.parse().unwrap());
        socket.set_read_timeout(Some(Duration::from_millis(20))).unwrap();
        let (address, tick, stop) = (socket.local_addr().unwrap().to_string(), Arc::default(), Arc::default());
        let (seen, stopped): (Arc<AtomicU32>, Arc<AtomicBool>) = (Arc::clone(&tick), Arc::clone(&stop));
        let thread = std::thread::spawn(move || {
            let (start, mut buffer, mut client) = (Instant::now(), [0; MAX_FRAME], server);
            while !stopped.load(Ordering::Relaxed) && start.elapsed() < 2 * DEADLINE {
                let Ok((length, from)) = socket.recv_from(&mut buffer) else { continue };
                let (frame, to_machine) = (Frame::decode(&buffer[..length]).unwrap(), from != server);
                if to_machine {
                    client = from;
                }
                if matches!(frame.message, proveout_signals::wire::Message::Command(_)) {
                    seen.store(frame.sequence, Ordering::Relaxed);
                }
                for bytes in treat(frame, &buffer[..length], to_machine) {
                    let _ = socket.send_to(&bytes, if to_machine { server } else { client });
                }
            }
        });
        Self { address, tick, stop, thread: Some(thread) }
    }

    pub fn wait_for_tick(&self, tick: u32) {
        wait_for("a tick", || (self.tick.load(Ordering::Relaxed) >= tick).then_some(()));
    }
}

impl Drop for Relay {
    fn drop(&mut self) {
        self.stop.store(true, Ordering::Relaxed);
        let _ = self.thread.take().map(JoinHandle::join);
    }
}
