//! The words of a block, under their Klartext names. Each is taken by what uses it, and none may be left over.

use std::ops::Range;

use proveout_path::{Axis, Turn};

use crate::kit::{Halt, Outcome, fault};

#[derive(Clone, Debug)]
pub(super) struct Word {
    pub name: &'static str,
    pub incremental: bool,
    pub value: Option<f64>,
    /// The sign of a word that has nothing else, such as `DR+`.
    pub sign: Option<f64>,
    /// The M function that it belongs to, or 0.
    pub owner: u16,
    pub span: Range<usize>,
}

impl Word {
    pub fn new(name: &'static str, value: Option<f64>, span: Range<usize>) -> Self {
        Self { name, incremental: false, value, sign: None, owner: 0, span }
    }

    pub fn fault(&self, why: impl std::fmt::Display) -> Halt {
        fault(self.span.clone(), format!("{}{}: {why}", if self.incremental { "I" } else { "" }, self.name))
    }

    pub fn number(&self) -> Outcome<f64> {
        self.value.ok_or_else(|| self.fault("it needs a value"))
    }
}

/// A coordinate.
#[derive(Clone, Copy)]
pub(super) struct Given {
    pub value: f64,
    pub incremental: bool,
}

impl Given {
    /// With `unit` millimetres or radians in 1.
    pub fn over(self, present: f64, unit: f64) -> f64 {
        self.value * unit + if self.incremental { present } else { 0.0 }
    }
}

#[derive(Clone, Default)]
pub(super) struct Words(pub Vec<Word>);

pub(super) fn axis_name(axis: Axis) -> &'static str {
    ["X", "Y", "Z", "A", "B", "C"][axis as usize]
}

impl Words {
    pub fn take_where(&mut self, test: impl Fn(&Word) -> bool) -> Option<Word> {
        self.0.iter().position(test).map(|index| self.0.remove(index))
    }

    pub fn take(&mut self, name: &str) -> Option<Word> {
        self.take_where(|word| word.name == name && word.owner == 0)
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.iter().any(|word| word.name == name && word.owner == 0)
    }

    /// Takes a word that has no value.
    pub fn flag(&mut self, name: &str) -> bool {
        self.take_where(|word| word.name == name && word.owner == 0 && word.value.or(word.sign).is_none()).is_some()
    }

    pub fn coordinate(&mut self, name: &str) -> Outcome<Option<Given>> {
        self.take(name).map(|word| Ok(Given { value: word.number()?, incremental: word.incremental })).transpose()
    }

    pub fn value(&mut self, name: &str) -> Outcome<Option<f64>> {
        match self.take(name) {
            Some(word) if word.incremental => Err(word.fault("it cannot be incremental here")),
            word => word.map(|word| word.number()).transpose(),
        }
    }

    pub fn require(&mut self, name: &str) -> Outcome<f64> {
        self.value(name)?.ok_or_else(|| format!("the block needs {name}").into())
    }

    /// A value that has to lie in a range.
    pub fn within(&mut self, name: &str, least: f64, most: f64) -> Outcome<Option<f64>> {
        let word = self.0.iter().find(|word| word.name == name && word.owner == 0);
        match word.filter(|word| word.value.is_some_and(|value| !(least..=most).contains(&value))) {
            Some(word) => Err(word.fault(format!("it has to be {least} to {most}"))),
            None => self.value(name),
        }
    }

    /// Takes a word that has only a sign.
    pub fn sign(&mut self, name: &str) -> Option<f64> {
        self.take_where(|word| word.name == name && word.sign.is_some())?.sign
    }

    pub fn turn(&mut self) -> Option<Turn> {
        self.sign("DR").map(Turn::of)
    }

    /// An axis letter with no value.
    pub fn tool_axis(&mut self) -> Option<Axis> {
        Axis::LINEAR.into_iter().find(|&axis| self.flag(axis_name(axis)))
    }

    pub fn ends_program(&self) -> bool {
        self.0.iter().any(|word| word.name == "M" && matches!(word.value, Some(2.0 | 30.0)))
    }

    pub fn finish(&self) -> Outcome {
        self.0.first().map_or(Ok(()), |word| Err(word.fault("this block has no use for it, or has it twice")))
    }
}
