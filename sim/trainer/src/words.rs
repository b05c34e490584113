//! What the controls' codes and words mean, as keys of messages.

/// Where on a cycle's path a word is shown.
#[derive(Clone, Copy, PartialEq)]
pub enum Anchor {
    Nowhere,
    /// Where the first feed begins.
    Start,
    /// The middle of the first feed.
    FirstCut,
    /// The end of a feed that lies farthest from the start.
    Corner,
    /// The middle of the longest feed of the last pass.
    LastCut,
}

use Anchor::*;

/// The letters that mean one thing, its message, and its place.
pub type Word = (&'static str, &'static str, Anchor);

pub struct Cycle {
    controls: &'static [&'static str],
    pub codes: &'static [f64],
    pub name: &'static str,
    /// It goes on in the next blocks, without its code.
    pub is_modal: bool,
    /// `(` stands for the arguments in brackets, in their order.
    pub words: &'static [Word],
}

const ISO_LATHES: &[&str] = &["gsk980", "fanuc-lathe"];
const DIN_LATHES: &[&str] = &["manualplus", "cncpilot"];
const MILLS: &[&str] = &["xc609", "fanuc-mill", "linuxcnc"];
const FEED: Word = ("F", "feed", Nowhere);
const LEAD: Word = ("F", "lead", Nowhere);
const END_X: Word = ("XU", "end-x", Corner);
const END_Z: Word = ("ZW", "end-z", Corner);
const CONTOUR: [Word; 2] = [("P", "first-block", Nowhere), ("Q", "last-block", Nowhere)];
const ROUGHING: &[Word] = &[
    CONTOUR[0],
    CONTOUR[1],
    ("U", "allowance-x", LastCut),
    ("W", "allowance-z", Corner),
    ("D", "cut-depth", FirstCut),
    FEED,
];
const DIN_ROUGHING: &[Word] =
    &[("P", "cut-depth", FirstCut), ("I", "allowance-x", LastCut), ("K", "allowance-z", Corner)];
const HOLE: [Word; 3] = [("XY", "hole-place", Nowhere), ("Z", "bottom", Corner), ("R", "r-level", Start)];

const fn cycle(
    controls: &'static [&'static str],
    codes: &'static [f64],
    name: &'static str,
    is_modal: bool,
    words: &'static [Word],
) -> Cycle {
    Cycle { controls, codes, name, is_modal, words }
}

pub const CYCLES: &[Cycle] = &[
    cycle(ISO_LATHES, &[90., 77.], "turning", true, &[END_X, END_Z, ("RI", "taper", Start), FEED]),
    cycle(ISO_LATHES, &[94., 79.], "facing", true, &[END_X, END_Z, ("RK", "taper", Start), FEED]),
    cycle(
        ISO_LATHES,
        &[92., 78.],
        "thread",
        true,
        &[END_X, END_Z, ("R", "taper", Start), ("L", "starts", Nowhere), ("JK", "run-out", Nowhere), LEAD],
    ),
    cycle(ISO_LATHES, &[71.], "rough-turning", false, ROUGHING),
    cycle(ISO_LATHES, &[72.], "rough-facing", false, ROUGHING),
    cycle(ISO_LATHES, &[73.], "pattern", false, ROUGHING),
    cycle(ISO_LATHES, &[70.], "finishing", false, &CONTOUR),
    cycle(ISO_LATHES, &[74.], "peck", false, &[END_X, END_Z, ("QK", "peck", FirstCut), ("PI", "step", Nowhere), FEED]),
    cycle(
        ISO_LATHES,
        &[75.],
        "groove",
        false,
        &[END_X, END_Z, ("PI", "peck", FirstCut), ("QK", "step", Nowhere), FEED],
    ),
    cycle(
        ISO_LATHES,
        &[76.],
        "thread",
        false,
        &[
            END_X,
            END_Z,
            ("PK", "thread-depth", LastCut),
            ("QD", "first-cut", Start),
            ("RI", "taper", Nowhere),
            ("A", "flank", Nowhere),
            LEAD,
        ],
    ),
    cycle(
        &["fanuc-lathe"],
        &[83., 87.],
        "peck",
        true,
        &[HOLE[1], HOLE[2], ("Q", "peck", FirstCut), ("P", "dwell", Nowhere), FEED],
    ),
    cycle(
        &["linuxcnc"],
        &[76.],
        "thread",
        false,
        &[
            END_Z,
            ("P", "lead", Nowhere),
            ("K", "thread-depth", LastCut),
            ("J", "first-cut", Start),
            ("Q", "flank", Nowhere),
            ("E", "run-out", Nowhere),
        ],
    ),
    cycle(MILLS, &[81., 82., 88.], "drill", true, &[HOLE[0], HOLE[1], HOLE[2], ("P", "dwell", Nowhere), FEED]),
    cycle(MILLS, &[73., 83.], "peck", true, &[HOLE[0], HOLE[1], HOLE[2], ("Q", "peck", FirstCut), FEED]),
    cycle(MILLS, &[74., 84.], "tap", true, &[HOLE[0], HOLE[1], HOLE[2], ("P", "dwell", Nowhere), FEED]),
    cycle(MILLS, &[76., 85., 86., 87., 89.], "bore", true, &[HOLE[0], HOLE[1], HOLE[2], ("P", "dwell", Nowhere), FEED]),
    cycle(
        &["mayak"],
        &[162.],
        "thread",
        false,
        &[
            ("X", "crest", Nowhere),
            END_Z,
            ("P", "thread-depth", LastCut),
            ("Q", "cut-depth", FirstCut),
            ("V", "run-out", Nowhere),
            ("W", "taper", Nowhere),
            ("A", "flank", Nowhere),
            ("H", "feed", Nowhere),
            LEAD,
        ],
    ),
    cycle(&["mayak"], &[163.], "tap", false, &[HOLE[1], LEAD]),
    cycle(&["fenix"], &[70.], "turning", false, &[END_X, END_Z, ("(", "bevel", Nowhere), FEED]),
    cycle(&["fenix"], &[71.], "facing", false, &[END_X, END_Z, ("(", "bevel", Nowhere), FEED]),
    cycle(&["fenix"], &[72., 73.], "peck", false, &[END_X, END_Z, ("(", "peck", FirstCut), FEED]),
    cycle(&["fenix"], &[74., 75.], "groove", false, &[END_X, END_Z, ("(", "step", FirstCut), FEED]),
    cycle(
        &["fenix"],
        &[77.],
        "rough-turning",
        false,
        &[END_X, END_Z, ("(", "cut-depth", FirstCut), ("(", "bevel", Nowhere), FEED],
    ),
    cycle(
        &["fenix"],
        &[78.],
        "rough-facing",
        false,
        &[END_X, END_Z, ("(", "cut-depth", FirstCut), ("(", "bevel", Nowhere), FEED],
    ),
    cycle(
        &["fenix"],
        &[31.],
        "thread",
        false,
        &[
            ("X", "crest", Nowhere),
            END_Z,
            ("(", "thread-depth", LastCut),
            ("(", "cut-depth", Start),
            ("(", "taper", Nowhere),
            ("(", "starts", Nowhere),
            ("(", "flank", Nowhere),
            LEAD,
        ],
    ),
    cycle(&["fenix"], &[810., 811., 812.], "drill", false, &[("(", "r-level", Start), ("(", "bottom", Corner)]),
    cycle(
        &["fenix"],
        &[820., 821., 822., 823., 824., 825., 826.],
        "bore",
        false,
        &[("(", "r-level", Start), ("(", "bottom", Corner)],
    ),
    cycle(
        DIN_LATHES,
        &[81.],
        "rough-turning",
        false,
        &[END_X, END_Z, ("I", "cut-depth", FirstCut), ("K", "bevel", Nowhere)],
    ),
    cycle(
        DIN_LATHES,
        &[82.],
        "rough-facing",
        false,
        &[END_X, END_Z, ("K", "cut-depth", FirstCut), ("I", "bevel", Nowhere)],
    ),
    cycle(DIN_LATHES, &[817., 818., 819.], "rough-turning", false, DIN_ROUGHING),
    cycle(DIN_LATHES, &[827., 828., 829.], "rough-facing", false, DIN_ROUGHING),
    cycle(DIN_LATHES, &[836.], "pattern", false, DIN_ROUGHING),
    cycle(DIN_LATHES, &[89.], "finishing", false, &[]),
    cycle(
        DIN_LATHES,
        &[86., 861., 862., 865., 866.],
        "groove",
        false,
        &[("X", "end-x", Corner), ("Z", "end-z", Corner)],
    ),
    cycle(
        DIN_LATHES,
        &[31., 32., 35.],
        "thread",
        false,
        &[
            ("X", "crest", Nowhere),
            ("Z", "end-z", Corner),
            ("U", "thread-depth", LastCut),
            ("I", "cut-depth", Start),
            LEAD,
        ],
    ),
    cycle(DIN_LATHES, &[71.], "drill", false, &[("XZ", "bottom", Corner), ("E", "dwell", Nowhere)]),
    cycle(
        DIN_LATHES,
        &[74.],
        "peck",
        false,
        &[("XZ", "bottom", Corner), ("P", "peck", FirstCut), ("E", "dwell", Nowhere)],
    ),
    cycle(DIN_LATHES, &[36.], "tap", false, &[("XZ", "bottom", Corner), LEAD]),
];

pub fn cycle_of(control: &str, code: f64) -> Option<&'static Cycle> {
    CYCLES.iter().find(|cycle| cycle.controls.contains(&control) && cycle.codes.contains(&code))
}

/// Of each group, one code is in force at a time.
pub fn modal_groups(control: &str) -> Vec<&'static [f64]> {
    let own: &[&[f64]] = match control {
        "gsk980" | "fanuc-lathe" => &[&[0., 1., 2., 3., 32., 33., 34., 90., 92., 94.], &[98., 99.]],
        // Their codes from G20 to G89 mean other things than the usual ones.
        "manualplus" | "cncpilot" => return vec![&[40., 41., 42.], &[94., 95.], &[96., 97.]],
        "tnc" => return vec![&[17., 18., 19.], &[40., 41., 42.], &[90., 91.]],
        "fenix" => &[&[0., 1., 2., 3.], &[26., 27.], &[45., 46.], &[67., 68.], &[90., 91.], &[94., 95.]],
        _ => &[
            &[0., 1., 2., 3., 33., 73., 74., 80., 81., 82., 83., 84., 85., 86., 89.],
            &[17., 18., 19.],
            &[90., 91.],
            &[93., 94., 95.],
            &[43., 44., 49.],
            &[98., 99.],
        ],
    };
    [own, &[&[20., 21.], &[40., 41., 42.], &[54., 55., 56., 57., 58., 59.], &[61., 64.], &[96., 97.]]].concat()
}
