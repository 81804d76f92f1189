//! Times the markers of two blocks in their main fabric.

use crate::cli::Report;
use crate::error::Result;
use crate::export::marker;
use crate::mannequin::Landmarks;
use crate::pattern::blocks::Block;
use serde_json::json;

pub(super) fn run() -> Result<Report> {
    let (figure, mut lines, mut rows) =
        (Landmarks::of_body(None), vec!["block     sizes    mm   used  seconds".to_owned()], Vec::new());
    for (name, sizes, mm) in [("shirt", "M", 1400.0), ("shirt", "S,M,M,L", 1500.0), ("trousers", "S,M,M,L", 1500.0)] {
        let garment = Block::find(name).expect("the block is built in").garment(&figure);
        let (names, start): (Vec<String>, _) =
            (sizes.split(',').map(str::to_owned).collect(), std::time::Instant::now());
        let mut main = marker::unlaid(&[&garment], &names, &figure)?.value.remove(0);
        main.roll.width = mm / 1000.0;
        main.lay(&[], marker::THOROUGH)?;
        let (seconds, efficiency) = (start.elapsed().as_secs_f64(), main.efficiency());
        lines.push(format!("{name:10}{sizes:7}{mm:5}{:6.1}%{seconds:9.2}", 100.0 * efficiency));
        rows.push(
            json!({ "block": name, "sizes": names, "width_mm": mm, "efficiency": efficiency, "seconds": seconds }),
        );
    }
    Ok(Report::new(lines.join("\n"), json!({ "threads": rayon::current_num_threads(), "rows": rows })))
}
