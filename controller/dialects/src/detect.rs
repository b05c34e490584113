//! Which control a program is for. Only marks that belong to one control alone count as certain.

use crate::Source;

/// The lines of a file that are looked at.
const LINES: u32 = 5000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Detected {
    Certain { control: &'static str, because: &'static str },
    Likely(Vec<&'static str>),
}

/// A line in upper case, without spaces, comments and leading zeros of G codes.
fn squeezed(line: &str) -> String {
    let mut text = String::new();
    let mut in_comment = false;
    for character in line.chars().take_while(|&character| character != ';') {
        match character {
            // Arguments are the only brackets that hold nothing but numbers and commas.
            '(' if line.split('(').nth(1).and_then(|rest| rest.split_once(')')).is_some_and(|(inside, _)| {
                inside.contains(',') && inside.chars().all(|c| c.is_ascii_digit() || ",.- ".contains(c))
            }) =>
            {
                text.push('(')
            }
            '(' | ')' => in_comment = character == '(',
            _ if in_comment || character.is_whitespace() => {}
            _ => text.push(character.to_ascii_uppercase()),
        }
    }
    text
}

/// Whether `code` stands in a line with no further digit.
fn has_code(line: &str, code: &str) -> bool {
    line.match_indices(code)
        .any(|(at, _)| !line[at + code.len()..].starts_with(|c: char| c.is_ascii_digit() || c == '.'))
}

pub fn detect_control(source: &Source) -> Detected {
    let lines: Vec<String> = (1..=LINES).map_while(|line| source.line(line)).map(squeezed).collect();
    let any = |test: &dyn Fn(&str) -> bool| lines.iter().any(|line| test(line));
    let any_code = |codes: &[&str]| any(&|line| codes.iter().any(|code| has_code(line, code)));
    let any_text = |texts: &[&str]| any(&|line| texts.iter().any(|text| line.contains(text)));
    let bracketed = ["G31(", "G32(", "G67(", "G77(", "G78(", "G810(", "G811(", "G812(", "G820(", "G96("];
    let is_iso_head = |line: &String| line.starts_with('%') && (line.ends_with("G71*") || line.ends_with("G70*"));
    let first = lines.iter().find(|line| !line.is_empty());
    let name = source.name().to_ascii_lowercase();
    let is_named_head = |line: &String| line.starts_with('%') && (line.contains(".NC") || line.starts_with("%\""));
    if name.ends_with(".ron") || first.is_some_and(is_named_head) {
        return Detected::Likely(vec!["manualplus", "cncpilot"]);
    }
    let marks = [
        ("tnc", "it has BEGIN PGM", any_text(&["BEGINPGM"])),
        ("tnc", "it begins with a name and G70 or G71", first.is_some_and(is_iso_head)),
        ("linuxcnc", "its name ends in .ngc", name.ends_with(".ngc")),
        ("linuxcnc", "it has O-words or named parameters", any_text(&["#<", "ENDSUB", "ENDWHILE"])),
        ("mayak", "it has G162 or G163", any_code(&["G162", "G163"])),
        ("fenix", "its G codes have arguments in brackets", any_text(&bracketed)),
        ("xc609", "it has HZ words or G22 L loops", any_text(&["HZ", "G22L"])),
    ];
    let mut found = marks.iter().filter(|mark| mark.2);
    if let Some(&(control, because, _)) = found.next() {
        let mut others: Vec<&str> = found.map(|mark| mark.0).filter(|other| *other != control).collect();
        if others.is_empty() {
            return Detected::Certain { control, because };
        }
        others.insert(0, control);
        return Detected::Likely(others);
    }
    Detected::Likely(match (any_text(&["Y"]), any_code(&["M6", "M06", "G43"])) {
        (true, true) => vec!["fanuc-mill", "linuxcnc", "xc609"],
        (true, false) => vec!["xc609", "fanuc-mill", "linuxcnc"],
        _ if any_text(&["G65H"]) => vec!["gsk980", "fanuc-lathe"],
        _ => vec!["fanuc-lathe", "gsk980", "fenix", "mayak", "linuxcnc"],
    })
}
