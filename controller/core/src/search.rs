//! Commands that do not come from the running program: MDI, and the way into a start in mid-program.

use std::mem::discriminant;

use proveout_path::{Action, Alarm, Aux, Command, Live, Next, Position, Speed};

use crate::sequencer::Sequencer;

impl Sequencer {
    pub fn insert(&mut self, text: &str, position: Position, block_skip: bool) -> Result<(), Alarm> {
        let commands = self.program.mdi(text, &Live { settled: true, position, block_skip, ..Live::default() })?;
        let runs = |command: &Command| !matches!(command.action, Action::End { .. } | Action::Pause { .. });
        self.inserted.extend(commands.into_iter().filter(runs));
        Ok(())
    }

    /// Passes over the Commands before `line`, and queues those that restore their state.
    pub fn search(&mut self, line: u32, mut position: Position, block_skip: bool) -> Result<(), String> {
        let mut functions: Vec<Aux> = Vec::new();
        let first = loop {
            let command = match self.program.next(&Live { settled: true, position, block_skip, ..Live::default() }) {
                Next::Command(command) if command.place.file == 0 && command.place.line >= line => break command,
                Next::Command(command) => command,
                Next::Alarm(alarm) => {
                    return Err(format!("line {} comes first, and alarms: {}", alarm.place.line, alarm.message));
                }
                Next::Wait(_) | Next::Done => return Err(format!("the program never comes to line {line}")),
            };
            match command.action {
                Action::Move(step) => position = step.curve.to,
                Action::SetUp(placed) => position = placed,
                Action::Start(function) if function != Aux::Speed(Speed::Hold) => {
                    functions.retain(|earlier| discriminant(earlier) != discriminant(&function));
                    functions.push(function);
                }
                _ => {}
            }
        };
        functions.sort_by_key(|function| function.rank());
        let actions = functions.into_iter().map(Action::Start).chain([Action::Await, Action::SetUp(position)]);
        self.inserted.extend(actions.map(|action| Command { place: first.place, action }));
        self.inserted.push_back(first);
        Ok(())
    }
}
