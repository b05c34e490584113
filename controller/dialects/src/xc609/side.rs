//! The side programs A and B. They share the one stream of Commands, so the three programs take turns, a block
//! each; a program that waits gives up its turn.

use proveout_path::Action;
use serde::{Deserialize, Serialize};

use super::{Own, Xc609};
use crate::kit::{Block, Context, Dialect, Halt, Line, Modes, Outcome, Thread};

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SideSettings {
    /// Its O number; 0 for none.
    program: u32,
    /// Otherwise M31 starts it.
    starts_with_main: bool,
}

pub(super) struct SideProgram {
    thread: Thread,
    modes: Modes,
    own: Own,
}

impl Xc609 {
    pub(super) fn take_turns(&mut self, cx: &mut Context) -> Outcome {
        if !std::mem::replace(&mut self.started, true) {
            cx.place = cx.flow.thread.cursor;
            for (side, starts) in
                [self.settings.side_a.starts_with_main, self.settings.side_b.starts_with_main].into_iter().enumerate()
            {
                if starts {
                    self.start_side(cx, side)?;
                }
            }
        }
        let mut advanced = false;
        for side in 0..2 {
            let Some(mut program) = self.sides[side].take() else { continue };
            self.swap(cx, &mut program, Some(side));
            let turn = self.turn(cx);
            self.swap(cx, &mut program, None);
            let ended = cx.drop_staged_end();
            self.sides[side] = Some(program).filter(|_| !ended);
            advanced |= turn?;
        }
        if self.turn(cx)? || advanced { Ok(()) } else { Err(Halt::Wait) }
    }

    /// Runs one block, unless it has to wait.
    fn turn(&mut self, cx: &mut Context) -> Outcome<bool> {
        let cursor = cx.flow.thread.cursor;
        cx.live.settled &= cx.staged.is_empty();
        let result = match cx.next_line() {
            Line::Block(source, line) => self.block(cx, source.line(line).unwrap_or_default()),
            Line::Mark => Ok(()),
            Line::End if self.running.is_some() => {
                cx.emit(Action::End { stop: false });
                Ok(())
            }
            Line::End => cx.run_off_end(),
        };
        match result {
            Err(Halt::Wait) => cx.flow.thread.cursor = cursor,
            result => return result.map(|()| true),
        }
        Ok(false)
    }

    fn swap(&mut self, cx: &mut Context, program: &mut SideProgram, running: Option<usize>) {
        std::mem::swap(&mut cx.flow.thread, &mut program.thread);
        std::mem::swap(&mut cx.state.modes, &mut program.modes);
        std::mem::swap(&mut self.own, &mut program.own);
        self.running = running;
    }

    fn start_side(&mut self, cx: &mut Context, side: usize) -> Result<(), String> {
        let (name, settings) = [("side_a", &self.settings.side_a), ("side_b", &self.settings.side_b)][side];
        if settings.program == 0 {
            cx.warn(format!("no side program is set (setting {name}.program), so none starts"));
        } else if self.sides[side].is_none() {
            cx.warn("a side program takes turns with the main one, so their times add up");
            let thread = Thread::at(cx.find_program(settings.program)?);
            self.sides[side] =
                Some(SideProgram { thread, modes: Modes { absolute: true, ..cx.state.modes }, own: Own::default() });
        }
        Ok(())
    }

    /// M99 at the end of a side program.
    pub(super) fn restart_side(&self, cx: &mut Context) {
        cx.flow.thread = Thread::at(cx.flow.thread.start);
    }

    /// M31 and M32.
    pub(super) fn side_codes(&mut self, cx: &mut Context, block: &mut Block) -> Outcome {
        let Some(code) = block.take_code('M', &[31., 32.]) else { return Ok(()) };
        if self.running.is_some() {
            return Err(block.fault(code, "only the main program starts and stops side programs"));
        }
        let side = block.take_whole('P', 1..=2)?.map(|number| number as usize - 1);
        match (code.value as u16, side) {
            (31, side) => self.start_side(cx, side.unwrap_or(0)).map_err(|why| block.fault(code, why))?,
            (_, Some(side)) => self.sides[side] = None,
            (_, None) => self.sides = [None, None],
        }
        Ok(())
    }
}
