use crate::{Alarm, Axis, Command, Place, Position};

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

/// A change to the control's tables: so many millimetres more.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Edit {
    ToolOffset {
        tool: u16,
        axis: Axis,
        by: f64,
    },
    ToolRadius {
        tool: u16,
        by: f64,
    },
    /// System 1 is G54.
    WorkOffset {
        system: u32,
        axis: Axis,
        by: f64,
    },
}

/// A program being interpreted.
pub trait CommandStream: Send + Sync {
    fn next(&mut self, live: &Live) -> Next;

    /// The program starts here, with this tool.
    fn relocate(&mut self, position: Position, tool: u16);

    /// The Commands of a typed block. Its modes stay in force for the program.
    fn mdi(&mut self, text: &str, live: &Live) -> Result<Vec<Command>, Alarm>;

    fn edit(&mut self, edit: Edit);

    /// A variable as the program would write it, such as `#101`; `None` if it has no value.
    fn variable(&self, name: &str) -> Option<f64>;

    /// The program's coordinates of a position, in the systems now in force.
    fn programmed(&self, position: Position) -> Position;
}
