use std::ops::Range;

/// A line of a part program.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    /// 0 is the main file; others are numbered in the order of their first call.
    pub file: u16,
    /// Counted from 1; 0 before the first block.
    pub line: u32,
}

/// Why a program cannot go on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Alarm {
    pub place: Place,
    /// The faulty word, as bytes of the line.
    pub span: Option<Range<usize>>,
    pub message: String,
}

impl Alarm {
    /// An alarm about a whole block.
    pub fn at(place: Place, message: impl Into<String>) -> Self {
        Self { place, span: None, message: message.into() }
    }
}
