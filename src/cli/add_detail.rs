use super::add::{On, coordinates};
use super::add_trim::on_cloth;
use super::{Report, millimetres};
use crate::error::{Result, ensure};
use crate::mannequin::Landmarks;
use crate::ops::details::{self, Addition};
use crate::ops::fabrics::{self, Place};
use crate::ops::{closures, garments};
use crate::pattern::redraft::losses;
use crate::scene::{EdgeRole, Edit, Scene, Topstitch};
use serde_json::json;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A detail from `toile list`
    #[arg(value_name = "NAME")]
    detail: String,
    #[command(flatten)]
    on: On,
    /// Its centre, or a place near its edge, in mm right of and above the centre of the panel
    #[arg(long, default_value = "0,0", value_name = "X,Y", value_parser = coordinates::<2>, allow_hyphen_values = true)]
    at: [f32; 2],
    /// Take the nearest edge that has this role
    #[arg(long, value_name = "ROLE", ignore_case = true)]
    edge: Option<EdgeRole>,
    /// Its width or depth, the height of a collar's stand, or the thickness of a pad
    #[arg(long, value_name = "MM", value_parser = millimetres)]
    width: Option<f32>,
    /// The height of a pocket, or the depth of a collar's fall
    #[arg(long, value_name = "MM", value_parser = millimetres)]
    height: Option<f32>,
    /// The rows of topstitching
    #[arg(long, value_name = "0|1|2", value_parser = clap::value_parser!(u8).range(..=2))]
    rows: Option<u8>,
    /// The colour of the topstitching [default: to match the fabric]
    #[arg(long, value_name = "#RRGGBB", value_parser = super::add_trim::colour)]
    thread: Option<[u8; 3]>,
    /// A fabric from `toile list`, or a .fabric, U3M or FAB file
    #[arg(long, value_name = "NAME|FILE")]
    fabric: Option<PathBuf>,
}

pub(super) fn run(scene: &mut Scene, arguments: Arguments) -> Result<Report> {
    let (addition, place) = (Addition::find(&arguments.detail)?, Place::named(scene, &arguments.on.name)?);
    let (figure, (at, _), name) =
        (Landmarks::of_body(scene.body.as_ref()), on_cloth(place, arguments.at.into())?, addition.name());
    let sizes = [arguments.width, arguments.height];
    let mut warnings = Vec::new();
    let new = match addition {
        Addition::Closure(fastener) => {
            let has_options = sizes != [None; 2]
                || arguments.edge.is_some()
                || arguments.rows.is_some()
                || arguments.thread.is_some()
                || arguments.fabric.is_some();
            ensure!(!has_options, "a {name} takes only --on and --at");
            closures::added(place.garment, fastener, at, &figure)?
        }
        Addition::Detail(kind) => {
            let mut detail = details::placed(place.garment, kind, at, arguments.edge, &figure)?;
            for (axis, mm) in sizes.into_iter().enumerate().filter_map(|(axis, mm)| Some((axis, mm?))) {
                ensure!(kind.spec().sizes[axis].is_some(), "a {name} has no {}", ["--width", "--height"][axis]);
                kind.spec().sizes[axis].map_or(Ok(()), |(range, _)| range.check(mm))?;
                detail.size[axis] = mm / 1000.0;
            }
            let rows = arguments.rows.unwrap_or(kind.spec().rows.max(arguments.thread.is_some().into()));
            detail.topstitch =
                (rows > 0).then(|| Topstitch { colour: arguments.thread, ..Topstitch::matching(rows > 1) });
            let mut new = details::added(place.garment, &detail, &figure)?;
            if let Some(source) = &arguments.fabric {
                ensure!(kind.has_pieces(), "a {name} has no piece to cut from a fabric");
                new.panel_fabrics.insert(detail.id, fabrics::fabric_from(source)?.noted(&mut warnings));
            }
            new
        }
    };
    let lost = losses(place.garment, &new).into_iter();
    warnings.extend(lost.map(|lost| format!("for the {name}, {} loses {lost}", place.garment.name)));
    scene.apply(Edit::Redraft(Box::new(new)))?;
    scene.apply(garments::unsettle(scene))?;
    warnings.extend(crate::attachments::off_panel_warnings(scene));
    Ok(Report::new(format!("Added the {name} to {}", arguments.on.name), json!({ "name": name }))
        .with_warnings(warnings))
}
