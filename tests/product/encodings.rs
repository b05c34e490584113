//! Files as people bring them give the clean file's path.

use encoding_rs::{GBK, IBM866, KOI8_R, WINDOWS_1251, WINDOWS_1252};

use crate::support::{moves, program};

const RUSSIAN: &str = "ЧЕРНОВОЕ ТОЧЕНИЕ, резец проходной с пластиной";

fn text(comment: &str) -> String {
    format!("%\nO0001 ({comment})\nG00 X20. Z2. ({comment})\nG01 Z-5. F0.2\n\nG02 X24. Z-7. R2.\nM30\n%\n")
}

#[test]
fn every_way_of_saving_gives_the_same_moves_on_the_same_lines() {
    let clean = text(RUSSIAN);
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<u8>>();
    let mut files: Vec<Vec<u8>> =
        [WINDOWS_1251, IBM866, KOI8_R].map(|encoding| encoding.encode(&clean).0.into()).into();
    files.extend([
        GBK.encode(&text("粗车外圆，换刀以后再精车")).0.into(),
        WINDOWS_1252.encode(&text("Größe prüfen, ébauche à 90°")).0.into(),
    ]);
    for marked in [clean.clone(), format!("\u{feff}{clean}")] {
        files.extend([utf16(&marked, u16::to_le_bytes), utf16(&marked, u16::to_be_bytes), marked.into()]);
    }
    files.extend(["\r\n", "\r", "\r\r\n", ";\n"].map(|end| clean.replace('\n', end).into()));
    files.extend(
        [clean.to_lowercase(), clean.replace(' ', ""), clean.replace(' ', "\u{a0}"), format!("\0\0\0{clean}\x1a\0\0")]
            .map(Vec::from),
    );
    for control in ["gsk980", "fanuc-lathe"] {
        let wanted = moves(&program(control, &[], text("plain").as_bytes())).unwrap();
        assert_eq!(wanted.iter().map(|(line, _)| *line).collect::<Vec<_>>(), [3, 4, 6]);
        for (index, bytes) in files.iter().enumerate() {
            assert_eq!(moves(&program(control, &[], bytes)).as_ref(), Ok(&wanted), "{control}, file {index}");
        }
    }
}

#[test]
fn cyrillic_comments_are_decoded() {
    for encoding in [WINDOWS_1251, IBM866, KOI8_R] {
        let source = program("gsk980", &[], &encoding.encode(&text(RUSSIAN)).0).source(0).unwrap();
        assert!(source.line(2).unwrap().contains(RUSSIAN), "{}", encoding.name());
    }
}

#[test]
fn a_slip_of_the_keyboard_is_named() {
    for control in ["gsk980", "xc609", "fenix", "mayak", "fanuc-lathe", "fanuc-mill", "linuxcnc"] {
        for (block, says) in [
            ("G0 Х10", "Cyrillic letter Х"),
            ("G0 X1O", "letter O"),
            ("GO1 X1", "letter O"),
            ("G0 X1,5", "decimal comma"),
        ] {
            let alarm = moves(&program(control, &[], format!("G0 Z1\n{block}\nM30\n").as_bytes())).unwrap_err();
            assert!(alarm.message.contains(says) && alarm.place.line == 2, "{control}, {block}: {alarm:?}");
        }
    }
}
