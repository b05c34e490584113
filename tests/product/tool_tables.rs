use crate::support::Folder;

/// The path ends a tool's radius to the left of the X axis.
const PROGRAM: &str = "G0 X-9. Y0\nG41 D2 G1 X0 F99.\nX10.\nM30\n";

fn radius_from(name: &str, table: impl AsRef<[u8]>, more: &str) -> f64 {
    let folder = Folder::with(&[("a.nc", PROGRAM)]);
    folder.write(name, table);
    folder.proveout(&format!("path a.nc --control fanuc-mill --json --tools {name} {more}")).is(0, &[]).json()[2]["y"]
        .as_f64()
        .unwrap()
}

#[test]
fn each_format_gives_the_radius() {
    for (name, table) in [
        ("t.ron", "(version: 1, tools: [(number: 2, shape: EndMill(diameter: 6.5))])"),
        ("t.ron", "// A bare list\n[(number: 2, shape: BallMill(diameter: 6.5))]"),
        ("t.csv", "number,kind,diameter,corner_radius,comment\n1,drill,3,,\n2,endmill,6.5,0.5,\"long, 4 flutes\"\n"),
        ("t.CSV", "\u{feff}sep=;\r\nNumber; Kind; Diameter\r\n\r\nT2; End mill; 6,5\r\n;;\r\n"),
        ("tool.tbl", "; a comment\nT1 P1 Z+1.5 D3 ;centre drill\nT2 P7 D+6.500000 Z-20 ;for the tapered wall\n"),
    ] {
        assert_eq!(radius_from(name, table, ""), 3.25, "{table}");
    }
}

#[test]
fn a_flag_replaces_the_tables_tool() {
    assert_eq!(radius_from("tool.tbl", "T2 P2 D6\n", "--tool 2:endmill,diameter=8"), 4.0);
}

#[test]
fn a_mistake_is_shown_at_its_line() {
    for (name, table, says) in [
        ("t.csv", "number,kind,diameter\n\n2,endmil,6\n", "did you mean `endmill`"),
        ("t.csv", "number,kind,diameter\n1,drill,3\n2,endmill,6,5\n", "more cells"),
        ("t.csv", "number,kind,diameter\n1,drill,3\n2,endmill,six\n", "not a number"),
        ("t.tbl", "T1 D3\n\nT2 Dx\n", "`Dx`"),
        ("t.ron", "[\n\n(number: 2, shape: EndMill(diamter: 6.0))]", "did you mean `diameter`"),
    ] {
        let folder = Folder::with(&[("a.nc", PROGRAM), (name, table)]);
        folder
            .proveout(&format!("path a.nc --control fanuc-mill --tools {name}"))
            .is(2, &[says, &format!("{name}:3:")]);
    }
}
