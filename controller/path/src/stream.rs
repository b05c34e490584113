use crate::{Alarm, Command, Place, Position};

/// What an interpreter may know of the running machine.
#[derive(Clone, Copy, Debug, Default)]
pub struct Live {
    /// Every command handed out so far has been carried out; only then is the rest current.
    pub settled: bool,
    pub position: Position,
    /// Where the last probing move tripped, if it did.
    pub probed: Option<Position>,
    /// General inputs; bit 0 is input 1. `None` where no machine is attached.
    pub inputs: Option<u128>,
    pub block_skip: bool,
}

/// An interpreter's answer.
#[derive(Clone, Debug, PartialEq)]
pub enum Next {
    Command(Command),
    /// That line needs a live value: ask again.
    Wait(Place),
    Alarm(Alarm),
    Done,
}

/// A program being interpreted.
pub trait CommandStream: Send + Sync {
    fn next(&mut self, live: &Live) -> Next;
}
