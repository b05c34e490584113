//! M70 to M84, in which X, Y and Z name an input, an output and a relay.

use proveout_path::{Action, Aux};

use super::Xc609;
use crate::kit::{Block, Context, Halt, Outcome};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Bank {
    Input,
    Output,
    Relay,
}

#[derive(Default)]
pub(super) struct Bits {
    outputs: u128,
    relays: u128,
}

impl Bits {
    pub fn read(&self, cx: &Context, bank: Bank) -> Outcome<u128> {
        match bank {
            Bank::Input => cx.inputs(),
            Bank::Output => Ok(self.outputs),
            Bank::Relay => Ok(self.relays),
        }
    }

    fn level(&self, cx: &Context, (bank, number): (Bank, u32)) -> Outcome<bool> {
        Ok(self.read(cx, bank)? >> (number - 1) & 1 == 1)
    }

    pub fn write(&mut self, cx: &mut Context, (bank, number): (Bank, u32), on: bool) -> Outcome {
        let bits = match bank {
            Bank::Input => return Err("an input cannot be written".into()),
            Bank::Output => {
                cx.carry_out(Aux::Output { number: number as u8, on });
                &mut self.outputs
            }
            Bank::Relay => &mut self.relays,
        };
        *bits = *bits & !(1 << (number - 1)) | u128::from(on) << (number - 1);
        Ok(())
    }
}

fn take_bit(block: &mut Block, letters: &str) -> Outcome<(Bank, u32)> {
    let word = letters.chars().find_map(|letter| block.take(letter));
    let word = word.ok_or_else(|| block.fault_at("M", format!("it needs a bit, named by one of {letters}")))?;
    Ok(([Bank::Input, Bank::Output, Bank::Relay][word.letter as usize - 'X' as usize], block.whole(word, 1..=96)?))
}

fn jump(cx: &mut Context, block: &mut Block, taken: bool) -> Outcome {
    let word = block.require('P', "the block to go to")?;
    let label = block.whole(word, 0..=99_999)?;
    if taken { cx.flow.jump(label).map_err(|why| block.fault(word, why)) } else { Ok(()) }
}

impl Xc609 {
    pub(super) fn bit_code(&mut self, cx: &mut Context, block: &mut Block) -> Outcome {
        let Some(code) = block.take_code('M', &[70., 71., 72., 73., 74., 75., 76., 80., 81., 82., 83., 84.]) else {
            return Ok(());
        };
        let code = code.value as u16;
        match code {
            76 => jump(cx, block, true),
            72 | 73 => {
                let level = self.bits.level(cx, take_bit(block, "XYZ")?)?;
                jump(cx, block, level == (code == 73))
            }
            70 | 71 | 74 | 75 => {
                let (bit, wanted) = (take_bit(block, "XYZ")?, code % 2 == 1);
                let level = self.bits.level(cx, bit)?;
                let before = self.own.edge.replace(level);
                self.wait(cx, bit.0, level == wanted && (code < 74 || before == Some(!wanted)))
            }
            80 | 81 => self.bits.write(cx, take_bit(block, "YZ")?, code == 81),
            82 => {
                let (bit, time) = (take_bit(block, "YZ")?, block.require('P', "the time")?);
                self.bits.write(cx, bit, true)?;
                cx.emit(Action::Dwell(time.value.abs() / 1000.0));
                self.bits.write(cx, bit, false)
            }
            _ => {
                let (input, bit) = (take_bit(block, "X")?, take_bit(block, "YZ")?);
                if self.own.edge.is_none() {
                    // The block is run twice: once to switch on, and then to wait.
                    self.own.edge = Some(true);
                    cx.flow.thread.cursor = cx.place;
                    block.take_rest();
                    return self.bits.write(cx, bit, true);
                }
                let level = self.bits.level(cx, input)?;
                self.wait(cx, Bank::Input, level == (code == 83))?;
                self.bits.write(cx, bit, false)
            }
        }
    }

    fn wait(&mut self, cx: &mut Context, bank: Bank, over: bool) -> Outcome {
        let alone = self.sides.iter().all(Option::is_none) && self.running.is_none();
        match bank {
            _ if over => {}
            Bank::Input if cx.live.inputs.is_none() => {
                cx.warn("with no machine attached, a wait for an input is taken to end at once")
            }
            Bank::Output | Bank::Relay if alone => {
                return Err("this wait cannot end: no other program is running to change the bit".into());
            }
            _ => return Err(Halt::Wait),
        }
        self.own.edge = None;
        Ok(())
    }
}
