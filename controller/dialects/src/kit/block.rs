//! A line as words. Each word has to be taken by something, so that none is skipped in silence.

use std::ops::RangeInclusive;

use super::scanner::fault;
use super::{Context, Halt, Outcome, Reader, Scanner, Value, Variable};

/// No address takes more.
const LARGEST_VALUE: f64 = 99_999_999.0;

/// How a dialect writes its words.
#[derive(Clone, Copy)]
pub(crate) struct Syntax {
    /// Addresses of several characters, each with the lower-case letter that stands for it.
    pub long_addresses: &'static [(&'static str, char)],
    /// Letters that may stand without a number.
    pub bare: &'static str,
    /// Brackets after a G code hold its arguments.
    pub arguments: bool,
    /// Letters that may come twice. Of others than G and M the last one counts.
    pub repeatable: &'static str,
    /// `#1 = 2` may stand among the words.
    pub assignments: bool,
    /// The G codes that are carried out.
    pub g_codes: &'static [f64],
    /// Whole runs of them, from and to.
    pub g_ranges: &'static [[f64; 2]],
    /// G codes that the real control has, and why each is refused.
    pub refused: &'static [(&'static [f64], &'static str)],
}

impl Syntax {
    pub const PLAIN: Self = Self {
        long_addresses: &[],
        bare: "",
        arguments: false,
        repeatable: "GM",
        assignments: false,
        g_codes: &[],
        g_ranges: &[],
        refused: &[],
    };
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Word {
    pub letter: char,
    /// Not a number for a bare letter.
    pub value: f64,
    /// It has a decimal point, or is worked out.
    pub point: bool,
    /// The variable's number, if the word is just that.
    pub variable: Option<u32>,
    start: u32,
    end: u32,
    taken: bool,
}

#[derive(Clone)]
pub(crate) struct Block<'a> {
    text: &'a str,
    words: Vec<Word>,
    /// The bracket after a G code, and where that code starts.
    arguments: Vec<(u32, Vec<Value>)>,
    pub assignments: Vec<(Variable, f64)>,
}

impl<'a> Block<'a> {
    /// Reads the rest of a line. A `/` drops what follows it if `skip` is on.
    pub fn read(mut scanner: Scanner<'a>, syntax: &Syntax, reader: Option<Reader>, skip: bool) -> Outcome<Self> {
        let mut block =
            Self { text: scanner.text, words: Vec::with_capacity(8), arguments: Vec::new(), assignments: Vec::new() };
        while let Some(next) = scanner.peek() {
            let start = scanner.at;
            let long = syntax.long_addresses.iter().find(|(address, _)| scanner.eat(address));
            let letter = match (long, next, reader) {
                (Some(&(_, letter)), ..) => letter,
                (None, '/', _) if skip => break,
                (None, '/', _) => {
                    scanner.skip_mark();
                    continue;
                }
                (None, '#', Some(reader)) if syntax.assignments => {
                    let variable = reader.variable(&mut scanner)?;
                    scanner.expect("=")?;
                    block.assignments.push((variable, reader.operand(&mut scanner)?.unwrap_or(0.0)));
                    continue;
                }
                (None, 'A'..='N' | 'P'..='Z', _) => {
                    scanner.at += 1;
                    next
                }
                _ => return Err(scanner.unexpected("an address letter")),
            };
            if let Some(word) = read_word(&mut scanner, letter, start, syntax, reader)? {
                block.add(word, syntax)?;
            }
            if letter == 'G' && syntax.arguments && scanner.eat("(") {
                block.arguments.push((start as u32, read_arguments(&mut scanner)?));
            }
        }
        Ok(block)
    }

    fn add(&mut self, word: Word, syntax: &Syntax) -> Outcome {
        if word.value.abs() > LARGEST_VALUE {
            return Err(self.fault(word, "the value is too large"));
        }
        let in_range = |&[first, last]: &[f64; 2]| (first..=last).contains(&word.value) && word.value.fract() == 0.0;
        if word.letter == 'G' && !syntax.g_codes.contains(&word.value) && !syntax.g_ranges.iter().any(in_range) {
            let refused = syntax.refused.iter().find(|(codes, _)| codes.contains(&word.value));
            return Err(self.fault(word, refused.map_or("this control has no such G code", |(_, why)| why)));
        }
        match self.words.iter().position(|earlier| earlier.letter == word.letter) {
            Some(_) if !syntax.repeatable.contains(word.letter) => {
                Err(self.fault(word, "a block may have only one word with this address"))
            }
            Some(earlier) if !matches!(word.letter, 'G' | 'M') => {
                self.words[earlier] = word;
                Ok(())
            }
            _ => {
                self.words.push(Word { taken: word.letter == 'N', ..word });
                Ok(())
            }
        }
    }

    /// A word as it was written.
    pub fn spelling(&self, word: Word) -> &'a str {
        self.text[word.start as usize..word.end as usize].trim_end()
    }

    /// An alarm that marks a word.
    pub fn fault(&self, word: Word, why: impl std::fmt::Display) -> Halt {
        let (start, spelling) = (word.start as usize, self.spelling(word));
        fault(start..start + spelling.len(), format!("{spelling}: {why}"))
    }

    /// An alarm that marks the first of `letters` that the block has, taken or not.
    pub fn fault_at(&self, letters: &str, why: impl std::fmt::Display) -> Halt {
        let word = letters.chars().find_map(|letter| self.words.iter().rfind(|word| word.letter == letter));
        word.map_or_else(|| why.to_string().into(), |&word| self.fault(word, &why))
    }

    pub fn peek(&self, letter: char) -> Option<Word> {
        self.words.iter().find(|word| word.letter == letter && !word.taken).copied()
    }

    /// Whether the block has this address, taken or not.
    pub fn had(&self, letter: char) -> bool {
        self.words.iter().any(|word| word.letter == letter)
    }

    pub fn has(&self, letters: &str) -> bool {
        self.words.iter().any(|word| !word.taken && letters.contains(word.letter))
    }

    pub fn take(&mut self, letter: char) -> Option<Word> {
        let word = self.words.iter_mut().find(|word| word.letter == letter && !word.taken)?;
        word.taken = true;
        Some(*word)
    }

    pub fn value(&mut self, letter: char) -> Option<f64> {
        self.take(letter).map(|word| word.value)
    }

    /// A word that the block's code cannot do without.
    pub fn require(&mut self, letter: char, meaning: &str) -> Outcome<Word> {
        self.take(letter).ok_or_else(|| self.fault_at("GM", format!("{letter}, {meaning}, is missing")))
    }

    /// A word's value as a whole number within `range`.
    pub fn whole(&self, word: Word, range: RangeInclusive<u32>) -> Outcome<u32> {
        let number = word.value.round();
        if (word.value - number).abs() > 1e-4 || number < f64::from(*range.start()) || number > f64::from(*range.end())
        {
            return Err(
                self.fault(word, format!("it has to be a whole number from {} to {}", range.start(), range.end()))
            );
        }
        Ok(number as u32)
    }

    pub fn take_whole(&mut self, letter: char, range: RangeInclusive<u32>) -> Outcome<Option<u32>> {
        self.take(letter).map(|word| self.whole(word, range)).transpose()
    }

    pub fn take_unsigned(&mut self, letter: char) -> Outcome<Option<f64>> {
        match self.take(letter) {
            Some(word) if word.value < 0.0 => Err(self.fault(word, "it cannot be negative")),
            word => Ok(word.map(|word| word.value)),
        }
    }

    /// Takes the G or M codes of one group. The last one counts.
    pub fn take_code(&mut self, letter: char, group: &[f64]) -> Option<Word> {
        let codes =
            self.words.iter_mut().filter(|word| word.letter == letter && !word.taken && group.contains(&word.value));
        codes.fold(None, |_, word| {
            word.taken = true;
            Some(*word)
        })
    }

    /// The number of a code within a run of whole ones.
    pub fn take_code_within(&mut self, letter: char, range: RangeInclusive<f64>) -> Option<u32> {
        let code = self.codes(letter).filter(|word| range.contains(&word.value)).last()?.value;
        self.take_code(letter, &[code]).map(|_| code as u32)
    }

    /// An alarm if two G codes are of one group.
    pub fn refuse_conflicts(&self, groups: &[&[f64]]) -> Outcome {
        if self.codes('G').nth(1).is_none() {
            return Ok(());
        }
        let second = groups.iter().find_map(|group| self.codes('G').filter(|code| group.contains(&code.value)).nth(1));
        second.map_or(Ok(()), |code| Err(self.fault(code, "the block has another code of the same modal group")))
    }

    /// An alarm if a letter stands without a number.
    pub fn refuse_bare(&self) -> Outcome {
        self.words
            .iter()
            .find(|word| word.value.is_nan())
            .map_or(Ok(()), |&word| Err(self.fault(word, "its number is missing")))
    }

    /// The last of a group of whole G codes.
    pub fn g(&mut self, group: &[f64]) -> Option<u16> {
        self.take_code('G', group).map(|word| word.value as u16)
    }

    pub fn codes(&self, letter: char) -> impl Iterator<Item = Word> {
        self.words.iter().filter(move |word| word.letter == letter && !word.taken).copied()
    }

    /// The first M code that `meaning` knows, which is then taken.
    pub fn take_m<T>(&mut self, meaning: impl Fn(f64) -> Option<T>) -> Option<(Word, T)> {
        let found = self.codes('M').find_map(|word| Some((word, meaning(word.value)?)))?;
        self.take_code('M', &[found.0.value]);
        Some(found)
    }

    /// The first `N` arguments of a G code; more are an alarm.
    pub fn arguments<const N: usize>(&mut self, code: Word) -> Outcome<[Value; N]> {
        let given = self.arguments.iter().position(|(start, _)| *start == code.start);
        let given = given.map_or_else(Vec::new, |index| self.arguments.remove(index).1);
        if given.len() > N {
            return Err(self.fault(code, format!("it takes at most {N} arguments, and has {}", given.len())));
        }
        Ok(std::array::from_fn(|slot| given.get(slot).copied().flatten()))
    }

    /// An N word that follows other words.
    pub fn label(&self) -> Option<f64> {
        self.words.iter().find(|word| word.letter == 'N').map(|word| word.value)
    }

    /// Scales the words of these letters that are a variable.
    pub fn scale_variables(&mut self, letters: &str, factor: f64) {
        self.words
            .iter_mut()
            .filter(|word| word.variable.is_some() && letters.contains(word.letter))
            .for_each(|word| word.value *= factor);
    }

    /// Takes every word that is left.
    pub fn take_rest(&mut self) -> Vec<Word> {
        let rest = self.words.iter_mut().filter(|word| !word.taken);
        rest.map(|word| std::mem::replace(word, Word { taken: true, ..*word })).collect()
    }

    /// A word that nothing took is an alarm; or a warning, if the control is known to pass over its letter.
    pub fn finish(&self, cx: &mut Context, passed_over: &str) -> Outcome {
        if let Some(&word) = self.words.iter().find(|word| self.arguments.iter().any(|(start, _)| *start == word.start))
        {
            return Err(self.fault(word, "it takes no arguments"));
        }
        for code in self.words.iter().filter(|word| word.letter == 'G') {
            cx.written_codes.retain(|&earlier| earlier != code.value);
            cx.written_codes.push(code.value);
        }
        for &word in self.words.iter().filter(|word| !word.taken) {
            match word.letter {
                'M' => return Err(self.fault(word, "this control has no such M code")),
                'G' => return Err(self.fault(word, "it cannot stand with the other codes of this block")),
                letter if passed_over.contains(letter) => {
                    cx.warn(format!("{letter} has no meaning in this block, and is passed over"))
                }
                _ => return Err(self.fault(word, "this address has no meaning in this block")),
            }
        }
        Ok(())
    }
}

/// `None` if its value is a null variable.
fn read_word(
    scanner: &mut Scanner,
    letter: char,
    start: usize,
    syntax: &Syntax,
    reader: Option<Reader>,
) -> Outcome<Option<Word>> {
    let mut ahead = scanner.clone();
    let sign = if ahead.eat("-") {
        -1.0
    } else {
        ahead.eat("+");
        1.0
    };
    let mut variable = None;
    let (value, point) = match (ahead.number(), reader) {
        (Some((number, point)), _) => {
            *scanner = ahead;
            (Some(sign * number), point)
        }
        _ if syntax.bare.contains(letter) && !matches!(scanner.clone().peek(), Some('-' | '+' | '.' | 'O')) => {
            (Some(f64::NAN), true)
        }
        (None, Some(reader)) => {
            variable = ahead.eat("#").then(|| ahead.number()).flatten().map(|(number, _)| number as u32);
            (reader.operand(scanner)?, true)
        }
        (None, None) => return Err(ahead.unexpected("a number")),
    };
    // A worked-out code must compare equal to the written one.
    let value = value.map(|value| if letter == 'G' || letter == 'M' { (value * 1e4).round() / 1e4 } else { value });
    Ok(value.map(|value| Word {
        letter,
        value,
        point,
        variable,
        start: start as u32,
        end: scanner.at as u32,
        taken: false,
    }))
}

fn read_arguments(scanner: &mut Scanner) -> Outcome<Vec<Value>> {
    let mut arguments = Vec::new();
    loop {
        let start = scanner.at;
        let sign = if scanner.eat("-") { Some(-1.0) } else { scanner.eat("+").then_some(1.0) };
        arguments.push(match scanner.number() {
            Some((number, _)) if number > 99_999.0 => {
                return Err(fault(start..scanner.at, "the argument is too large".into()));
            }
            None if sign.is_some() => return Err(scanner.unexpected("a number")),
            number => number.map(|(number, _)| sign.unwrap_or(1.0) * number),
        });
        if !scanner.eat(",") {
            return scanner.expect(")").map(|()| arguments);
        }
    }
}
