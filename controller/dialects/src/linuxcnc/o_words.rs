//! Subroutines, branches and loops.

use proveout_path::Place;

use super::{Level, LinuxCnc, MAX_CALL_DEPTH};
use crate::kit::{Context, Loop, Outcome, Scanner};

/// A keyword stands before those that it begins with.
const KEYWORDS: [&str; 15] = [
    "SUB",
    "ENDSUB",
    "CALL",
    "RETURN",
    "IF",
    "ELSEIF",
    "ELSE",
    "ENDIF",
    "WHILE",
    "ENDWHILE",
    "DO",
    "REPEAT",
    "ENDREPEAT",
    "BREAK",
    "CONTINUE",
];
const MAX_OPEN_LOOPS: usize = 100;

/// The name after `O`, unless it has to be worked out.
fn plain_name(scanner: &mut Scanner) -> Outcome<Option<String>> {
    Ok(scanner.angled_name()?.or_else(|| scanner.number().map(|(number, _)| number.to_string())))
}

/// The next line that has this O-word with one of `keywords`.
fn find(cx: &mut Context, from: Place, name: &str, keywords: &[&str]) -> Option<Place> {
    cx.flow.search(from, format!("o{name} {}", keywords.concat()), false, |text| {
        let mut scanner = Scanner::new(text).loose();
        scanner.skip_mark();
        scanner.label();
        scanner.eat("O")
            && plain_name(&mut scanner).is_ok_and(|found| found.is_some_and(|found| found == name))
            && KEYWORDS.iter().find(|keyword| scanner.eat(keyword)).is_some_and(|keyword| keywords.contains(keyword))
    })
}

/// The line of the next such O-word, which has to be there.
fn next_line_of(cx: &mut Context, name: &str, keywords: &[&str]) -> Outcome<u32> {
    let wanted = keywords[keywords.len() - 1].to_lowercase();
    Ok(find(cx, cx.flow.thread.cursor, name, keywords).ok_or_else(|| format!("o<{name}> has no {wanted}"))?.line)
}

impl LinuxCnc {
    pub(super) fn o_word(&mut self, cx: &mut Context, mut scanner: Scanner) -> Outcome {
        scanner.expect("O")?;
        let name = match plain_name(&mut scanner)? {
            Some(name) => name,
            None => self.reading(cx, |reader| reader.operand(&mut scanner))?.unwrap_or(0.0).round().to_string(),
        };
        let Some(keyword) = KEYWORDS.into_iter().find(|keyword| scanner.eat(keyword)) else {
            // A bare number heads a program in Fanuc's style.
            return scanner.expect_end();
        };
        let mut values = Vec::new();
        if keyword != "ELSEIF" || self.seeks_branch {
            while scanner.peek().is_some() {
                values.push(self.reading(cx, |reader| reader.bracketed(&mut scanner))?.unwrap_or(0.0));
            }
        }
        let allowed = match keyword {
            "CALL" => 0..=30,
            "ENDSUB" | "RETURN" => 0..=1,
            "IF" | "WHILE" | "REPEAT" => 1..=1,
            "ELSEIF" if self.seeks_branch => 1..=1,
            _ => 0..=0,
        };
        if !allowed.contains(&values.len()) {
            return Err(format!("`{}` cannot have {} values in brackets", keyword.to_lowercase(), values.len()).into());
        }
        match keyword {
            "SUB" | "CALL" | "ENDSUB" | "RETURN" => self.subroutine(cx, name, keyword, &values),
            "IF" | "ELSEIF" | "ELSE" | "ENDIF" => {
                self.branch(cx, &name, keyword, values.first().is_none_or(|&value| value != 0.0))
            }
            _ => run_loop(cx, name, keyword, values.first().copied().unwrap_or(0.0)),
        }
    }

    fn subroutine(&mut self, cx: &mut Context, name: String, keyword: &str, values: &[f64]) -> Outcome {
        match keyword {
            "SUB" => {
                let end = next_line_of(cx, &name, &["ENDSUB"])?;
                self.subroutines.insert(name, cx.flow.thread.cursor);
                cx.flow.thread.cursor.line = end + 1;
            }
            "CALL" => {
                let start = self.find_subroutine(cx, &name)?;
                cx.flow.call(start, 1, MAX_CALL_DEPTH)?;
                let mut level = Level { arguments: self.level.arguments, ..Level::default() };
                level.arguments[..values.len()].copy_from_slice(values);
                self.callers.push(std::mem::replace(&mut self.level, level));
            }
            _ => {
                let caller =
                    self.callers.pop().ok_or_else(|| format!("o<{name}> returns, but nothing has called it"))?;
                if let Some(saved) = std::mem::replace(&mut self.level, caller).saved.filter(|saved| saved.automatic) {
                    self.restore(cx, saved);
                }
                self.globals.insert("_value".into(), values.first().copied().unwrap_or(0.0));
                self.globals.insert("_value_returned".into(), values.len() as f64);
                cx.flow.finish_call();
            }
        }
        Ok(())
    }

    fn find_subroutine(&self, cx: &mut Context, name: &str) -> Outcome<Place> {
        if let Some(&start) = self.subroutines.get(name) {
            return Ok(start);
        }
        let header = match find(cx, Place { line: 1, ..cx.place }, name, &["SUB"]) {
            None => cx.open_file(&[format!("{name}.ngc")])?.and_then(|file| find(cx, file, name, &["SUB"])),
            header => header,
        };
        let header =
            header.ok_or_else(|| format!("o<{name}> sub is neither in this file nor in {name}.ngc beside it"))?;
        Ok(Place { line: header.line + 1, ..header })
    }

    fn branch(&mut self, cx: &mut Context, name: &str, keyword: &str, holds: bool) -> Outcome {
        let tests = keyword == "IF" || self.seeks_branch;
        self.seeks_branch = tests && !holds;
        if self.seeks_branch {
            cx.flow.thread.cursor.line = next_line_of(cx, name, &["ELSEIF", "ELSE", "ENDIF"])?;
        } else if keyword != "ENDIF" {
            let end = next_line_of(cx, name, &["ENDIF"])?;
            if !tests {
                cx.flow.thread.cursor.line = end;
            }
        }
        Ok(())
    }
}

/// A `while` loop goes back to its own line; the others, to the line after.
fn run_loop(cx: &mut Context, name: String, keyword: &str, value: f64) -> Outcome {
    let open = cx.flow.thread.loops.iter().rposition(|open| open.name == name);
    let closes_do = open.is_some_and(|index| cx.flow.thread.loops[index].end == Some(cx.place.line));
    let (closer, head) = match keyword {
        "WHILE" if !closes_do => ("ENDWHILE", cx.place.line),
        "DO" => ("WHILE", cx.place.line + 1),
        "REPEAT" => ("ENDREPEAT", cx.place.line + 1),
        _ => {
            let thread = &mut cx.flow.thread;
            let index =
                open.ok_or_else(|| format!("o<{name}> {} is reached outside its loop", keyword.to_lowercase()))?;
            let Loop { head, end, left, .. } = thread.loops[index];
            let end = end.unwrap_or(head);
            let (line, stays_open) = match keyword {
                "CONTINUE" => (end, true),
                "ENDWHILE" => (head, false),
                "WHILE" if value != 0.0 => (head, true),
                "ENDREPEAT" if left > 0 => {
                    thread.loops[index].left -= 1;
                    (head, true)
                }
                _ => (end + 1, false),
            };
            thread.cursor.line = line;
            thread.loops.truncate(index + usize::from(stays_open));
            return Ok(());
        }
    };
    let (end, turns) = (next_line_of(cx, &name, &[closer])?, value.round() as u32);
    let thread = &mut cx.flow.thread;
    if (keyword == "WHILE" && value == 0.0) || (keyword == "REPEAT" && turns == 0) {
        thread.cursor.line = end + 1;
    } else if thread.loops.len() >= MAX_OPEN_LOOPS {
        return Err(format!("loops are nested deeper than the limit of {MAX_OPEN_LOOPS}").into());
    } else {
        thread.loops.push(Loop { name, head, end: Some(end), left: turns.saturating_sub(1) });
    }
    Ok(())
}
