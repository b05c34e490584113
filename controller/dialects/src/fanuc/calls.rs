//! Subprograms and macro calls.

use std::collections::BTreeMap;

use super::Macros;
use crate::kit::{Block, Context, Outcome};

const MAX_CALL_DEPTH: usize = 15;
/// An argument's letter stands at the number of its local variable, less one.
const ARGUMENTS: &str = "ABCIJKDEF-H-M---QRSTUVWXYZ";

pub(super) enum Call {
    Program {
        number: u32,
        times: Option<u32>,
    },
    /// A block of the present program.
    Label {
        label: u32,
        times: u32,
    },
    Return(Option<u32>),
}

#[derive(Clone)]
pub(super) struct MacroCall {
    program: u32,
    times: u32,
    arguments: BTreeMap<u32, f64>,
}

impl Call {
    /// M97, M98 and M99.
    pub fn take(block: &mut Block) -> Outcome<Option<Self>> {
        let Some(code) = block.take_code('M', &[97., 98., 99.]) else { return Ok(None) };
        if code.value == 99.0 {
            return Ok(Some(Self::Return(block.take_whole('P', 1..=99_999_999)?)));
        }
        let times = block.take_whole('L', 0..=99_999)?;
        let local = code.value == 97.0 || (block.has("Q") && !block.has("P"));
        let word = block.require(if local && code.value == 98.0 { 'Q' } else { 'P' }, "what to call")?;
        let digits = block.whole(word, 1..=99_999_999)?;
        Ok(Some(if local {
            Self::Label { label: digits, times: times.unwrap_or(1) }
        } else {
            Self::Program { number: digits, times }
        }))
    }
}

impl Macros {
    /// G65 calls at once, and G66 after each move from now on.
    pub(super) fn call_macro(&mut self, cx: &mut Context, block: &mut Block) -> Outcome {
        let modal = block.g(&[65., 66.]) == Some(66);
        let word = block.require('P', "the macro to call")?;
        let (program, times) = (block.whole(word, 1..=99_999)?, block.take_whole('L', 1..=9999)?.unwrap_or(1));
        let letters = ARGUMENTS.chars().zip(1..);
        let arguments = letters.filter_map(|(letter, number)| Some((number, block.value(letter)?))).collect();
        block.finish(cx, "")?;
        let call = MacroCall { program, times, arguments };
        if modal {
            self.modal_call = Some(call);
            return Ok(());
        }
        self.enter(cx, call).map_err(|why| block.fault(word, why))
    }

    fn enter(&mut self, cx: &mut Context, call: MacroCall) -> Result<(), String> {
        let (start, depth) = (cx.find_program(call.program)?, cx.flow.thread.depth());
        cx.flow.call(start, call.times, MAX_CALL_DEPTH)?;
        self.callers.push((depth, std::mem::replace(&mut self.locals, call.arguments)));
        Ok(())
    }

    /// What a block does last: its call or return, or else G66's call if it has moved.
    pub(super) fn follow(&mut self, cx: &mut Context, block: &Block, call: Option<Call>, moved: bool) -> Outcome {
        match (call, self.modal_call.as_ref().filter(|_| moved && self.in_modal_call.is_none() && !cx.in_contour)) {
            (Some(call), _) => self.go(cx, call),
            (None, Some(modal)) => {
                self.in_modal_call = Some(cx.flow.thread.depth());
                self.enter(cx, modal.clone())
            }
            (None, None) => Ok(()),
        }
        .map_err(|why| block.fault_at("PQM", why))
    }

    fn go(&mut self, cx: &mut Context, call: Call) -> Result<(), String> {
        let (start, times) = match call {
            Call::Program { number, times: Some(times) } => (cx.find_program(number)?, times),
            // Digits before the last four count the runs, unless a program has that whole number, as on a Haas.
            Call::Program { number, times: None } => match cx.find_program(number) {
                Err(_) if number > 9999 => (cx.find_program(number % 10_000)?, number / 10_000),
                found => (found?, 1),
            },
            Call::Label { label, times } => {
                (cx.flow.find_label(label).ok_or_else(|| format!("there is no block N{label}"))?, times)
            }
            Call::Return(label) => {
                cx.return_from_call(label)?;
                let depth = cx.flow.thread.depth();
                if let Some((_, locals)) = self.callers.pop_if(|(caller, _)| *caller == depth) {
                    self.locals = locals;
                }
                self.in_modal_call.take_if(|caller| *caller == depth);
                return Ok(());
            }
        };
        cx.flow.call(start, times, MAX_CALL_DEPTH)
    }
}
