//! Lists the message files and the lessons, so that a new one needs no change to the code.

use std::{env, fs, io, path::Path};

fn main() -> io::Result<()> {
    let out = env::var("OUT_DIR").map_err(io::Error::other)?;
    for folder in ["messages", "lessons"] {
        println!("cargo::rerun-if-changed=assets/{folder}");
        let mut names = fs::read_dir(format!("assets/{folder}"))?
            .map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned()))
            .collect::<io::Result<Vec<_>>>()?;
        names.sort();
        let entry = |name: &String| {
            format!("({name:?}, include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/assets/{folder}/{name}\"))),")
        };
        fs::write(
            Path::new(&out).join(format!("{folder}.rs")),
            format!("&[{}]", names.iter().map(entry).collect::<String>()),
        )?;
    }
    Ok(())
}
