//! The viewer's work in each frame, apart from drawing: the simulation and the meshing of what it cut.
//!
//! `cargo run --release -p proveout-trainer --example frame_work -- PROGRAM CONTROL STOCK TOOL SPEED`

use std::time::Instant;

use proveout_rig::{Error, Job, files};
use proveout_trainer::meshes::{Look, StockMesher};
use proveout_trainer::player::{Player, Source};

const FRAMES: usize = 3000;

fn main() -> Result<(), Error> {
    let [program, control, stock, tool, speed] = &std::env::args().skip(1).collect::<Vec<_>>()[..] else {
        return Err("give PROGRAM CONTROL STOCK TOOL SPEED".into());
    };
    let job = Job {
        program: program.into(),
        control: Some(control.clone()),
        stock: Some(stock.parse()?),
        tools: vec![tool.parse()?],
        ..Job::default()
    };
    let mut player = Player::new(Source::program(job), &files::read_text(program.as_ref())?)?;
    let (mut mesher, look) =
        (StockMesher::default(), Look { is_lathe: player.session.plan.program.is_lathe(), ..Look::default() });
    player.speed = speed.parse().map_err(|_| "SPEED is a number")?;
    player.play();
    let mut frame = || {
        let start = Instant::now();
        player.advance(1.0 / 60.0, || true);
        while player.session.rig.plant.stock.as_ref().and_then(|stock| mesher.next_change(stock, look, None)).is_some()
        {
        }
        start.elapsed().as_secs_f64() * 1000.0
    };
    let first = frame();
    let mut times: Vec<f64> = (0..FRAMES).map(|_| frame()).collect();
    times.sort_by(f64::total_cmp);
    println!(
        "first frame {first:.1} ms; then median {:.2} ms, 99th percentile {:.2} ms",
        times[FRAMES / 2],
        times[FRAMES * 99 / 100]
    );
    Ok(())
}
