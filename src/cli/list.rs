use super::Report;
use crate::attachments::catalogue::PlainTrim;
use crate::mannequin::{PRESETS, poses::POSES};
use crate::ops::{details::Addition, fabrics};
use crate::pattern::blocks::BLOCKS;
use crate::scene::{Fabric, Feature, Measurements, TrimKind};
use serde_json::json;

pub(super) fn run() -> Report {
    let own = fabrics::own_fabrics();
    let fabrics = [Fabric::presets(), own.value].concat();
    let mut lines = vec!["Bodies (height, bust, waist and hip in cm)".to_owned()];
    for preset in &PRESETS {
        let Measurements { height, bust, waist, hip, .. } = preset.measurements;
        let cm = [height, bust, waist, hip].map(|metres| format!("{:4.0}", 100.0 * metres));
        lines.push(format!("  {:<11}{}", preset.name, cm.join(" ")));
    }
    lines.push("Blocks".to_owned());
    lines.extend(BLOCKS.iter().map(|block| format!("  {}", block.name)));
    lines.push("Options of each block, with the usual choice first".to_owned());
    let mut options = serde_json::Map::new();
    for block in &BLOCKS {
        let mut offered = serde_json::Map::new();
        for feature in Feature::ALL.into_iter().filter(|&feature| block.choices(feature).len() > 1) {
            let words: Vec<&str> = block.choices(feature).iter().map(|choice| choice.name()).collect();
            lines.push(format!("  {:<14}--{:<9}{}", block.name, feature.name(), words.join(", ")));
            offered.insert(feature.name().to_owned(), json!(words));
        }
        offered
            .extend(block.ranges().into_iter().flatten().map(|own| (own.name.to_owned(), json!([own.min, own.max]))));
        options.insert(block.name.to_owned(), offered.into());
    }
    lines.push("Poses".to_owned());
    lines.extend(POSES.map(|(name, _)| format!("  {name}")));
    lines.push("Details".to_owned());
    let details: Vec<String> = Addition::all().map(Addition::typed_name).collect();
    lines.extend(details.iter().map(|name| format!("  {name}")));
    lines.push("Trims".to_owned());
    let generated = TrimKind::GENERATED.map(TrimKind::spec).map(|trim| (trim.name, trim.measure, trim.size_mm[1]));
    let plain = PlainTrim::all().into_iter().map(|trim| (trim.name, "Width", trim.size_mm));
    let trims: Vec<_> = generated.into_iter().chain(plain).collect();
    lines.extend(trims.iter().map(|(name, measure, mm)| format!("  {name:<13}{} {mm} mm", measure.to_lowercase())));
    lines.push("Fabrics".to_owned());
    lines.extend(
        fabrics
            .iter()
            .map(|fabric| format!("  {:<10}{:4} g/m²  {}", fabric.name, fabric.weight_gsm, fabric.source.word())),
    );
    let fonts = crate::fonts::Font::names();
    lines.push("Fonts".to_owned());
    lines.extend(fonts.iter().map(|name| format!("  {name}")));
    let json = json!({
        "presets": PRESETS.map(|preset| preset.name),
        "blocks": BLOCKS.map(|block| block.name),
        "block_options": options,
        "poses": POSES.map(|(name, _)| name),
        "details": details,
    "fonts": fonts,
        "trims": trims.iter().map(|trim| trim.0).collect::<Vec<_>>(),
        "fabrics": fabrics.iter().map(|fabric| &fabric.name).collect::<Vec<_>>(),
    });
    Report::new(lines.join("\n"), json).with_warnings(own.warnings)
}
