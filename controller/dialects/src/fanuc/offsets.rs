//! Tool and work offsets, as G10 and system variables write them.

use proveout_path::Axis;

use super::Macros;
use crate::kit::{Addresses, Block, Context, Outcome};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Quantity {
    X,
    Z,
    Radius,
    Tip,
}

/// One number of the tool table.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ToolField {
    tool: u16,
    quantity: Quantity,
    is_wear: bool,
}

impl ToolField {
    pub fn of_variable(lathe: bool, number: u32) -> Option<Self> {
        let (first, quantity, is_wear) = match (lathe, number) {
            (true, 2001..=2099) => (2000, Quantity::X, true),
            (true, 2101..=2199) => (2100, Quantity::Z, true),
            (true, 2201..=2299) => (2200, Quantity::Radius, true),
            (true, 2301..=2399) => (2300, Quantity::Tip, false),
            (true, 2701..=2799) => (2700, Quantity::X, false),
            (true, 2801..=2899) => (2800, Quantity::Z, false),
            (true, 2901..=2999) => (2900, Quantity::Radius, false),
            (false, 2001..=2200) => (2000, Quantity::Z, true),
            (false, 2201..=2400) => (2200, Quantity::Z, false),
            (false, 10_001..=10_999) => (10_000, Quantity::Z, true),
            (false, 11_001..=11_999) => (11_000, Quantity::Z, false),
            (false, 12_001..=12_999) => (12_000, Quantity::Radius, true),
            (false, 13_001..=13_999) => (13_000, Quantity::Radius, false),
            _ => return None,
        };
        Some(Self { tool: (number - first) as u16, quantity, is_wear })
    }

    fn unit(self, cx: &Context) -> f64 {
        match self.quantity {
            Quantity::X => cx.axis_unit(Axis::X),
            Quantity::Tip => 1.0,
            _ => cx.unit(),
        }
    }
}

impl Macros {
    /// In the program's units.
    pub(super) fn tool_value(&self, cx: &Context, field: ToolField) -> f64 {
        let (data, _) = cx.tool_data(field.tool);
        let wear = self.wear.get(&ToolField { is_wear: true, ..field }).copied().unwrap_or(0.0);
        let total = match field.quantity {
            Quantity::X => data.offset[Axis::X],
            Quantity::Z => data.offset[Axis::Z],
            Quantity::Radius => data.radius,
            Quantity::Tip => data.orientation.into(),
        };
        (if field.is_wear { wear } else { total - wear }) / field.unit(cx)
    }

    /// It takes effect when the offset is next called.
    pub(super) fn set_tool_value(&mut self, cx: &mut Context, field: ToolField, value: f64) {
        let change = (value - self.tool_value(cx, field)) * field.unit(cx);
        if field.is_wear {
            *self.wear.entry(field).or_default() += change;
        }
        let data = cx.tool_data_mut(field.tool);
        match field.quantity {
            Quantity::X => data.offset[Axis::X] += change,
            Quantity::Z => data.offset[Axis::Z] += change,
            Quantity::Radius => data.radius += change,
            Quantity::Tip => data.orientation = value as u8,
        }
    }

    /// G10.
    pub(super) fn enter_data(&mut self, cx: &mut Context, block: &mut Block, axes: Addresses) -> Outcome {
        let kind = block.take_whole('L', 0..=9999)?;
        let word = block.require('P', "the offset's number")?;
        let absolute = cx.state.modes.absolute;
        let (fields, is_wear): (&[(char, Quantity, bool)], bool) = match (kind, cx.setup.lathe) {
            (Some(kind @ (2 | 20)), _) => {
                let number = if kind == 2 { block.whole(word, 0..=6)? } else { 6 + block.whole(word, 1..=300)? };
                let frames = &cx.state.frames;
                let mut from = cx.here();
                from.point = if number == 0 { frames.external } else { frames.work_offset(number) };
                let offset = cx.take_target_from(block, axes, from, absolute).point;
                let frames = &mut cx.state.frames;
                *(if number == 0 { &mut frames.external } else { frames.work.entry(number).or_default() }) = offset;
                return Ok(());
            }
            (None | Some(10 | 11), true) => (
                &[
                    ('X', Quantity::X, true),
                    ('Z', Quantity::Z, true),
                    ('R', Quantity::Radius, true),
                    ('Q', Quantity::Tip, true),
                    ('U', Quantity::X, false),
                    ('W', Quantity::Z, false),
                    ('C', Quantity::Radius, false),
                ],
                kind != Some(10) && word.value < 10_000.0,
            ),
            (None | Some(1 | 10 | 11), false) => (&[('R', Quantity::Z, true)], kind != Some(10)),
            (Some(12 | 13), false) => (&[('R', Quantity::Radius, true)], kind == Some(13)),
            _ => return Err(block.fault_at("L", "G10 sets work offsets (L2, L20) and tool offsets (L10 to L13) only")),
        };
        let tool = (block.whole(word, 1..=10_999)? % 10_000) as u16;
        for &(letter, quantity, replaces) in fields {
            let Some(word) = block.take(letter) else { continue };
            let is_tip = quantity == Quantity::Tip;
            let field = ToolField { tool, quantity, is_wear: is_wear && !is_tip };
            let value = if is_tip { block.whole(word, 0..=9)?.into() } else { cx.length(word) / cx.unit() };
            let base = if is_tip || (replaces && absolute) { 0.0 } else { self.tool_value(cx, field) };
            self.set_tool_value(cx, field, base + value);
        }
        Ok(())
    }
}
