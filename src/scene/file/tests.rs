use super::*;
use crate::scene::{Edit, SPACING, WIND};
use serde::de::DeserializeOwned;
use serde_json::Value;
use serde_reflection::{ContainerFormat, Format, Named, Registry, Tracer, TracerConfig, VariantFormat};
use std::collections::BTreeSet;

/// The text of each fixture that the release of format 1 wrote.
fn fixtures(extension: &str) -> Vec<String> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/format-1");
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| disk::extension(path) == extension).map(|path| std::fs::read_to_string(path).unwrap()).collect()
}

/// The names and shapes of all of format 1's types, as serde sees them.
fn schema() -> Registry {
    let mut tracer = Tracer::new(TracerConfig::default());
    // One pass sees one variant of each enum. `registry` fails if an enum is missing from this list.
    macro_rules! trace {
        ($($name:ident)*) => { $(tracer.trace_simple_type::<v1::$name>().unwrap();)* };
    }
    trace!(
        MapKind Link SolverKind Lighting Solid Figure Up Goal Joint Hem Profile Layout Source Structure Curve LineKind
        TrimKind Hold Finish Route Region Density Arrangement FillStitch LineStitch File FabricFile
    );
    tracer.registry().unwrap()
}

/// Collects `Type.field` and `Enum::Variant` for each that a value uses. A list or an option must hold something.
struct Cover<'a> {
    schema: &'a Registry,
    used: BTreeSet<String>,
}

impl Cover<'_> {
    fn add_files<File: DeserializeOwned + serde::Serialize>(&mut self, name: &str, texts: &[String]) {
        for text in texts {
            // Defaults are not written, so a field that is in the JSON has a value of its own.
            let file: File = ron::from_str(text).unwrap();
            self.add(&Format::TypeName(name.to_owned()), &serde_json::to_value(file).unwrap());
        }
    }

    fn add(&mut self, format: &Format, value: &Value) {
        let items = value.as_array().into_iter().flatten();
        match format {
            Format::TypeName(name) => self.add_named(name, value),
            Format::Option(inner) if !value.is_null() => self.add(inner, value),
            Format::Seq(content) | Format::TupleArray { content, .. } => items.for_each(|item| self.add(content, item)),
            Format::Tuple(formats) => formats.iter().zip(items).for_each(|(format, item)| self.add(format, item)),
            Format::Map { value: format, .. } => {
                value.as_object().unwrap().values().for_each(|item| self.add(format, item))
            }
            _ => {}
        }
    }

    fn add_named(&mut self, name: &str, value: &Value) {
        match &self.schema[name] {
            ContainerFormat::Struct(fields) => self.add_fields(name, fields, value),
            ContainerFormat::Enum(variants) => {
                let tagged = value.as_object().and_then(|object| object.iter().next());
                let (tag, content) = tagged.map_or_else(|| (value.as_str().unwrap(), value), |(tag, v)| (tag, v));
                let name = format!("{name}::{tag}");
                match &variants.values().find(|variant| variant.name == tag).unwrap().value {
                    VariantFormat::NewType(format) => self.add(format, content),
                    VariantFormat::Struct(fields) => self.add_fields(&name, fields, content),
                    _ => {}
                }
                self.used.insert(name);
            }
            _ => _ = self.used.insert(name.to_owned()),
        }
    }

    fn add_fields(&mut self, owner: &str, fields: &[Named<Format>], value: &Value) {
        for field in fields {
            let content = &value[&field.name];
            let is_empty = content.as_array().is_some_and(Vec::is_empty)
                || content.as_object().is_some_and(serde_json::Map::is_empty);
            if !content.is_null() && !is_empty && *content != false {
                self.used.insert(format!("{owner}.{}", field.name));
                self.add(&field.value, content);
            }
        }
    }
}

/// Every name that [`Cover`] could collect.
fn all_names(schema: &Registry) -> BTreeSet<String> {
    let fields = |owner: &str, fields: &[Named<Format>]| {
        fields.iter().map(|field| format!("{owner}.{}", field.name)).collect::<Vec<_>>()
    };
    let mut names = BTreeSet::new();
    for (name, container) in schema {
        match container {
            ContainerFormat::Struct(own) => names.extend(fields(name, own)),
            ContainerFormat::Enum(variants) => {
                for variant in variants.values() {
                    let name = format!("{name}::{}", variant.name);
                    if let VariantFormat::Struct(own) = &variant.value {
                        names.extend(fields(&name, own));
                    }
                    names.insert(name);
                }
            }
            _ => _ = names.insert(name.clone()),
        }
    }
    names
}

#[test]
fn the_fixtures_use_every_field_and_variant_of_format_1() {
    let schema = schema();
    let mut cover = Cover { schema: &schema, used: BTreeSet::new() };
    cover.add_files::<v1::FabricFile>("FabricFile", &fixtures("fabric"));
    let of_fabrics = cover.used.clone();
    cover.add_files::<v1::File>("File", &fixtures("toile"));

    let all = all_names(&schema);
    assert_eq!(all.len(), 362, "format 1 is frozen");
    // The default lighting is never written, so a file cannot name it.
    assert_eq!(all.difference(&cover.used).collect::<Vec<_>>(), ["Lighting::Studio"], "no fixture uses these");
    let is_of_a_fabric = |name: &&String| {
        ["Fabric", "Look.", "Stripe.", "Source::", "Structure::"].iter().any(|own| name.starts_with(own))
    };
    let missing: Vec<_> = all.difference(&of_fabrics).filter(is_of_a_fabric).collect();
    assert_eq!(missing, [""; 0], "no .fabric fixture uses these");
}

#[test]
fn fabric_fixtures_and_samples_are_written_back_byte_for_byte() {
    for text in fixtures("fabric") {
        assert_eq!(fabric_to_text(&fabric_from_text(&text).unwrap()).unwrap(), text);
    }
    for (title, text) in SAMPLES {
        assert!(to_text(&from_text(text).unwrap()).unwrap() == text, "{title}");
    }
}

#[test]
fn a_panels_own_spacing_is_read_from_format_2_only() {
    let text = include_str!("../../../tests/fixtures/format-2/panel-spacing.toile");
    let scene = from_text(text).unwrap();
    assert_eq!(scene.garments[0].pattern.panels[0].spacing_mm, Some(35.0));
    assert!(to_text(&scene).unwrap() == text);
    let as_format_1 = from_text(&text.replacen("toile_format: 2", "toile_format: 1", 1));
    assert!(as_format_1.unwrap_err().to_string().contains("spacing_mm"));
}

#[test]
fn details_plies_and_fastenings_are_read_and_written_back() {
    let text = include_str!("../../../tests/fixtures/format-2/construction.toile");
    let scene = from_text(text).unwrap();
    let garment = &scene.garments[0];
    let names: Vec<&str> = garment.pattern.details.iter().map(|detail| detail.kind.spec().name).collect();
    assert_eq!(
        names,
        ["placket", "collar on a stand", "facing", "flap pocket", "felled seam", "belt with loops", "interfacing"]
    );
    assert!(garment.pattern.panels.iter().any(|panel| panel.ply == 1));
    assert!(garment.trims[0].closure.as_ref().unwrap().is_undone(0));
    assert!(to_text(&scene).unwrap() == text);
}

#[test]
fn a_setting_outside_the_editors_range_opens_and_is_kept_but_cannot_be_chosen() {
    let mut scene =
        Scene { spacing_mm: SPACING.max + 10.0, wind: glam::Vec3::X * (WIND.max + 5.0), ..Scene::new(None) };
    assert_eq!(from_text(&to_text(&scene).unwrap()).as_ref(), Ok(&scene));
    scene.apply(Edit::SetFloor(false)).unwrap();
    scene.apply(Edit::SetSpacing(SPACING.max + 11.0)).unwrap_err();
    assert_eq!((scene.floor, scene.spacing_mm), (false, SPACING.max + 10.0));

    for spacing_mm in [0.0, -20.0, f32::NAN, f32::INFINITY] {
        let text = to_text(&Scene { spacing_mm, ..Scene::new(None) }).unwrap();
        assert!(from_text(&text).unwrap_err().to_string().starts_with("the mesh spacing must be"));
    }
}

#[test]
fn an_unknown_field_is_refused_rather_than_dropped() {
    let text = SAMPLES[0].1.replacen("settled:", "is_new: true, settled:", 1);
    assert!(from_text(&text).unwrap_err().to_string().contains("is_new"));
}
