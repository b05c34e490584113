//! The checks of the order and timing of signals.

use super::bounds::SECONDS;
use super::{Check, Finding};
use crate::session::Session;
use crate::signals::Level;

fn listed(levels: &[Level], joint: &str) -> String {
    levels.iter().map(Level::to_string).collect::<Vec<_>>().join(joint)
}

/// `None` if the check is of another kind.
pub(super) fn judge(check: &Check, session: &Session) -> Option<Vec<Finding>> {
    let log = session.record.signal_log.as_deref()?;
    // The first change from `from` on at which a level begins.
    let begins = |level: Level, from: usize| {
        (from.max(1)..log.len()).find(|&index| level.begins(log[index - 1].1, log[index].1))
    };
    let finding = match check {
        Check::Signals(levels) => {
            // Signals that change in one tick may be listed in any order, but each only once.
            let (mut reached, mut together) = (0, Vec::new());
            let missing = levels.iter().find(|&&level| {
                let Some(index) = begins(level, reached + usize::from(together.contains(&level))) else { return true };
                together.retain(|_| index == reached);
                together.push(level);
                reached = index;
                false
            });
            let measured =
                missing.map_or("that order".to_owned(), |level| format!("no {level} after {:.3} s", log[reached].0));
            Finding::new(missing.is_none(), "order of signals", listed(levels, ", then "), measured)
                .at(Some(log[reached].2))
        }
        Check::Never(levels) => {
            let found = log.iter().find(|entry| levels.iter().all(|level| level.holds(entry.1)));
            let measured = found.map_or("never".to_owned(), |entry| format!("at {:.3} s", entry.0));
            Finding::new(found.is_none(), listed(levels, " with "), "never", measured).at(found.map(|entry| entry.2))
        }
        Check::Delay { from, to, .. } => {
            let start = begins(*from, 0).ok_or_else(|| format!("no {from}"));
            let delay = start.and_then(|start| {
                let end = begins(*to, start).ok_or_else(|| format!("no {to} after {from}"))?;
                Ok((log[end].0 - log[start].0, Some(log[start].2)))
            });
            check.bounds()?.judge(format!("delay from {from} to {to}"), SECONDS, delay)
        }
        _ => return None,
    };
    let is_whole = !session.record.signal_log_is_full();
    Some(vec![if is_whole {
        finding
    } else {
        Finding { passed: false, measured: "more changes of signals than the log holds".into(), ..finding }
    }])
}
