//! A block in plain words. The sentence comes from the block's Commands, so it holds for any control.

use proveout_harness::internal::shown;
use proveout_machine::Vector;
use proveout_path::{Action, Aux, Command, Feed, Move, Place, Position, Rate, Rotation, Speed};
use proveout_rig::Program;

use crate::messages::Messages;
use crate::outline::{Outline, moves, vector};
use crate::words::{self, Anchor, Cycle};

#[derive(Default)]
pub struct Explanation {
    pub sentence: String,
    /// Of a cycle: each word as it is written, what it means, and where to show it.
    pub words: Vec<(String, String, Option<Vector>)>,
    /// How many passes a cycle has, and whether they are counted by their threads.
    pub passes: Option<(u32, bool)>,
}

fn number(value: f64) -> String {
    ((value * 1e3).round() / 1e3 + 0.0).to_string()
}

/// The modal G codes that the program has set by a line.
pub fn active_codes(program: &Program, outline: &Outline, place: Place) -> String {
    let latest = |group: &[f64]| {
        outline.codes_at(place).iter().rfind(|code| group.contains(code)).map(|code| format!("G{code:02}"))
    };
    words::modal_groups(&program.control_name).into_iter().filter_map(latest).collect::<Vec<_>>().join(" ")
}

fn describe_move(step: &Move, lathe: bool, messages: &Messages) -> String {
    let Position([x, y, z, ..]) = shown(step.curve.to, lathe);
    let to = if lathe {
        format!("X{} Z{}", number(x), number(z))
    } else {
        format!("X{} Y{} Z{}", number(x), number(y), number(z))
    };
    let (key, rate) = match step.rate {
        Rate::Rapid => ("does-rapid", String::new()),
        Rate::Sync(sync) => ("does-thread", number(sync.lead)),
        Rate::Feed(feed) => {
            let unit =
                messages.get(if matches!(feed, Feed::PerRevolution(_)) { "unit-per-turn" } else { "unit-per-minute" });
            (
                if step.curve.arc.is_some() { "does-arc" } else { "does-line" },
                format!("{} {unit}", number(feed.value())),
            )
        }
    };
    messages.with(key, &[("to", to), ("rate", rate), ("radius", number(step.curve.radii().unwrap_or_default()[0]))])
}

fn describe_other(action: &Action, messages: &Messages) -> Option<String> {
    let (key, value) = match *action {
        Action::Dwell(seconds) if seconds > 0.0 => ("does-dwell", seconds),
        Action::Pause { optional } => (if optional { "does-optional-stop" } else { "does-stop" }, 0.0),
        Action::End { .. } => ("does-end", 0.0),
        Action::SetUp(_) => ("does-set-up", 0.0),
        Action::Start(function) => match function {
            Aux::Tool(tool) => ("does-tool", tool.into()),
            Aux::Gear(gear) => ("does-gear", gear.into()),
            Aux::Speed(Speed::Rpm(rpm)) => ("does-rpm", rpm),
            Aux::Speed(Speed::Surface { metres_per_minute, .. }) => ("does-surface-speed", metres_per_minute),
            Aux::Spindle(Rotation::Forward) => ("does-spindle-forward", 0.0),
            Aux::Spindle(Rotation::Reverse) => ("does-spindle-reverse", 0.0),
            Aux::Spindle(Rotation::Stop) | Aux::Orient => ("does-spindle-stop", 0.0),
            Aux::Coolant(on) => (if on { "does-coolant-on" } else { "does-coolant-off" }, 0.0),
            Aux::Clamp(on) => (if on { "does-clamp" } else { "does-release" }, 0.0),
            Aux::Tailstock { forward } => (if forward { "does-tailstock-forward" } else { "does-tailstock-back" }, 0.0),
            _ => ("does-output", 0.0),
        },
        _ => return None,
    };
    Some(messages.with(key, &[("value", number(value))]))
}

/// A line's words as (letter, spelling). The arguments in a bracket after a G code have the letter `(`.
fn split_words(text: &str) -> Vec<(char, String)> {
    let mut words: Vec<(char, String)> = Vec::new();
    let mut rest = text.split(';').next().unwrap_or_default();
    while let Some(first) = rest.chars().next() {
        let is_end = |next: char| next.is_alphabetic() || next == '(';
        let length = match first {
            '(' => rest.find(')').map_or(rest.len(), |end| end + 1),
            _ => rest[first.len_utf8()..].find(is_end).map_or(rest.len(), |end| end + first.len_utf8()),
        };
        let word = rest[..length].trim();
        if first.is_alphabetic() {
            words.push((first.to_ascii_uppercase(), word.to_uppercase()));
        } else if first == '(' && !word.contains(char::is_alphabetic) {
            words.extend(
                word.trim_matches(['(', ')']).split(',').map(|argument| ('(', format!("({})", argument.trim()))),
            );
        }
        rest = &rest[length..];
    }
    words
}

fn locate(anchor: Anchor, commands: &[Command]) -> Option<Vector> {
    let feeds = moves(commands).filter(|step| step.rate != Rate::Rapid).map(|step| step.curve);
    let start = vector(feeds.clone().next()?.from);
    match anchor {
        Anchor::Nowhere => None,
        Anchor::Start => Some(start),
        Anchor::FirstCut => feeds.map(|curve| vector(curve.at(0.5))).next(),
        Anchor::Corner => {
            feeds.filter(|curve| curve.length() > 1e-6).map(|curve| vector(curve.to)).rev().max_by(|a, b| {
                let depth = |point: &Vector| ((point.z - start.z).abs() * 1e3).round() + (point.x - start.x).abs();
                depth(a).total_cmp(&depth(b))
            })
        }
        Anchor::LastCut => {
            let last_pass = moves(commands)
                .rev()
                .skip_while(|step| step.rate == Rate::Rapid)
                .take_while(|step| step.rate != Rate::Rapid);
            last_pass
                .max_by(|a, b| a.curve.length().total_cmp(&b.curve.length()))
                .map(|step| vector(step.curve.at(0.5)))
        }
    }
}

fn cycle_words(
    cycle: &Cycle,
    mut written: Vec<(char, String)>,
    commands: &[Command],
    messages: &Messages,
) -> Vec<(String, String, Option<Vector>)> {
    let explained = cycle.words.iter().filter_map(|&(letters, meaning, anchor)| {
        let mut own: Vec<String> = Vec::new();
        written.retain(|(letter, spelling)| {
            let is_own = letters.contains(*letter) && (own.is_empty() || *letter != '(');
            own.extend(is_own.then(|| spelling.clone()));
            !is_own
        });
        (!own.is_empty()).then(|| (own.join(" "), messages.get(&format!("word-{meaning}")), locate(anchor, commands)))
    });
    explained.collect()
}

pub fn explain(program: &Program, outline: &Outline, place: Place, messages: &Messages) -> Explanation {
    let commands = outline.block(place);
    let written = program.excerpt(place).map_or_else(Vec::new, |excerpt| split_words(&excerpt.text));
    let strokes: Vec<&Move> = moves(commands).collect();
    let is_thread = |step: &Move| matches!(step.rate, Rate::Sync(_));
    let (has_threads, has_feeds) =
        (strokes.iter().any(|step| is_thread(step)), strokes.iter().any(|step| step.rate != Rate::Rapid));
    let own_codes =
        written.iter().filter(|(letter, _)| *letter == 'G').filter_map(|(_, word)| word[1..].trim().parse().ok());
    let cycle = { own_codes }.find_map(|code| words::cycle_of(&program.control_name, code));
    let modal = || {
        outline
            .codes_at(place)
            .iter()
            .rev()
            .find_map(|&code| words::cycle_of(&program.control_name, code))
            .filter(|cycle| cycle.is_modal)
    };
    let is_cycle =
        has_feeds && strokes.len() > 1 && (has_threads || strokes.iter().any(|step| step.rate == Rate::Rapid));
    let mut sentences: Vec<String> =
        commands.iter().filter_map(|command| describe_other(&command.action, messages)).collect();
    sentences.dedup();
    sentences.truncate(4);
    if !is_cycle {
        let cycle_name =
            cycle.filter(|cycle| !cycle.is_modal).map(|cycle| messages.get(&format!("cycle-{}", cycle.name)));
        sentences.extend(
            cycle_name.into_iter().chain(strokes.last().map(|step| describe_move(step, program.is_lathe(), messages))),
        );
        sentences.sort_by_key(|sentence| *sentence == messages.get("does-end"));
        let sentence = if sentences.is_empty() { messages.get("does-nothing") } else { sentences.join(" ") };
        return Explanation { sentence, ..Explanation::default() };
    }
    let cycle = cycle.or_else(modal);
    let cuts = |step: &Move| if has_threads { is_thread(step) } else { step.rate != Rate::Rapid };
    let passes = strokes.chunk_by(|a, b| cuts(a) == cuts(b)).filter(|run| cuts(run[0])).count() as u32;
    Explanation {
        sentence: messages.get(&format!("cycle-{}", cycle.map_or("other", |cycle| cycle.name))),
        words: cycle.map_or_else(Vec::new, |cycle| cycle_words(cycle, written, commands, messages)),
        passes: Some((passes, has_threads)),
    }
}
