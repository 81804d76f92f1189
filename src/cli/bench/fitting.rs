//! Compares the two searches that fit a fabric, on measurements of built-in ones.

use crate::cli::Report;
use crate::cloth::lab::fitting::{self, Method};
use crate::error::Result;
use crate::scene::Fabric;
use serde_json::json;

pub(super) fn run() -> Result<Report> {
    let (mut lines, mut rows) = (vec!["fabric   search     trials  seconds  bending    bias".to_owned()], Vec::new());
    for name in ["poplin", "denim", "jersey"] {
        let fabric = Fabric::preset(name)?;
        let measured = fitting::as_if_measured(&fabric, 100.0, true)?;
        for method in [Method::Evolution, Method::Simplex] {
            let start = std::time::Instant::now();
            let fit = fitting::fit(&Fabric::default(), &measured, method, |_| Ok(()))?;
            let (seconds, search, trials) =
                (start.elapsed().as_secs_f64(), format!("{method:?}").to_lowercase(), fit.trials);
            let error = |own: f32, other: f32| 100.0 * (own / other - 1.0).abs();
            let bending =
                error(fit.fabric.bending[0], fabric.bending[0]).max(error(fit.fabric.bending[1], fabric.bending[1]));
            let bias = error(fit.fabric.stretch[2], fabric.stretch[2]);
            lines.push(format!("{name:9}{search:10}{trials:7}{seconds:9.1}{bending:8.1}%{bias:7.1}%"));
            rows.push(json!({
                "fabric": name, "search": search, "trials": trials, "seconds": seconds, "bending_percent": bending, "bias_percent": bias,
            }));
        }
    }
    Ok(Report::new(lines.join("\n"), json!({ "threads": rayon::current_num_threads(), "rows": rows })))
}
