//! Little-endian fields in a slice. A reader's error names the field that is wrong.

/// Flags as a word, the first in bit 0.
pub(super) fn pack<const N: usize>(flags: [bool; N]) -> u16 {
    flags.into_iter().rev().fold(0, |word, on| word << 1 | u16::from(on))
}

pub(super) fn unpack<const N: usize>(word: u16) -> [bool; N] {
    core::array::from_fn(|bit| word >> bit & 1 == 1)
}

pub(super) struct Writer<'a> {
    buffer: &'a mut [u8],
    at: usize,
}

impl<'a> Writer<'a> {
    pub fn new(buffer: &'a mut [u8]) -> Self {
        Self { buffer, at: 0 }
    }

    pub fn written(&self) -> usize {
        self.at
    }

    /// As many of the bytes as fit.
    pub fn put(&mut self, bytes: &[u8]) -> &mut Self {
        let count = bytes.len().min(self.buffer.len() - self.at);
        self.buffer[self.at..][..count].copy_from_slice(&bytes[..count]);
        self.at += count;
        self
    }

    pub fn text(&mut self, text: &str) -> &mut Self {
        self.put(&text.as_bytes()[..text.floor_char_boundary(self.buffer.len() - self.at)])
    }
}

pub(super) struct Reader<'a>(pub &'a [u8]);

impl<'a> Reader<'a> {
    pub fn take<const N: usize>(&mut self) -> Result<[u8; N], &'static str> {
        let (first, rest) = self.0.split_first_chunk().ok_or("length")?;
        self.0 = rest;
        Ok(*first)
    }

    pub fn rest(&mut self) -> &'a [u8] {
        core::mem::take(&mut self.0)
    }

    pub fn text(&mut self) -> Result<&'a str, &'static str> {
        core::str::from_utf8(self.rest()).map_err(|_| "text")
    }

    pub fn flag(&mut self) -> Result<bool, &'static str> {
        self.choice("flag", &[false, true])
    }

    /// One of `choices`, by its index.
    pub fn choice<T: Copy>(&mut self, field: &'static str, choices: &[T]) -> Result<T, &'static str> {
        choices.get(usize::from(self.u8()?)).copied().ok_or(field)
    }

    /// Refuses NaN too.
    pub fn within(&mut self, field: &'static str, least: f64, most: f64) -> Result<f64, &'static str> {
        Some(self.f64()?).filter(|value| (least..=most).contains(value)).ok_or(field)
    }
}

macro_rules! numbers {
    ($($type:ident)*) => {
        impl Writer<'_> {
            $(pub fn $type(&mut self, value: $type) -> &mut Self {
                self.put(&value.to_le_bytes())
            })*
        }

        impl Reader<'_> {
            $(pub fn $type(&mut self) -> Result<$type, &'static str> {
                self.take().map($type::from_le_bytes)
            })*
        }
    };
}

numbers!(u8 u16 u32 u128 i64 f64);
