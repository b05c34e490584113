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
    /// How the message about a program that would never end begins.
    pub const ENDLESS_LOOP: &str = "an endless loop?";

    pub fn is_endless_loop(&self) -> bool {
        self.message.starts_with(Self::ENDLESS_LOOP)
    }

    /// An alarm about a whole block.
    pub fn at(place: Place, message: impl Into<String>) -> Self {
        Self { place, span: None, message: message.into() }
    }
}

/// A setting that cannot be: its name, and the cause.
pub type Mistake = (String, String);

/// Refuses the first of these settings that lies outside its range. Each is a name, a value, the least and the most.
pub fn check_ranges(settings: &[(&str, f64, f64, f64)]) -> Result<(), Mistake> {
    match settings.iter().find(|(_, value, least, most)| !(least..=most).contains(&value)) {
        Some((name, value, least, most)) => Err(((*name).to_owned(), format!("{value} is outside {least} to {most}"))),
        None => Ok(()),
    }
}
