//! Translates every variant of every shader for Metal and DirectX 12, which cannot be run here.

use super::headless;
use super::tests::{reordered_outfit, sample, show, view_of};
use crate::scene::{Scene, file};
use bevy::prelude::*;
use bevy::render::render_resource::{PipelineCache, PipelineDescriptor};
use bevy::shader::{ShaderCache, ShaderCacheSource, ShaderDefVal};
use naga::back::{hlsl, msl, pipeline_constants};
use naga::valid::{ValidationFlags, Validator};
use std::collections::{BTreeSet, HashSet};

/// A shader, and the definitions that it is compiled with.
type Variant = (AssetId<Shader>, Vec<ShaderDefVal>);

/// For each shader that a pipeline starts from, the definitions that Toile or the adapter may change. One of each group
/// is set, where the empty name sets none.
const CHOICES: [(&str, &[&[&str]]); 5] = [
    ("fabric.wgsl", &[&["", "DYED"], &["", "PROBED"], PROBE_ARRAYS]),
    ("matte.wgsl", &[&["", "VERTEX_COLORS"], PROBE_ARRAYS]),
    ("cull.wgsl", &[HOLDS, &["", "STRANDS"]]),
    ("attachment.wgsl", &[HOLDS, &["", "STRANDS"]]),
    ("trims.wgsl", &[HOLDS, &["", "PICTURES"], PROBE_ARRAYS]),
];
const HOLDS: &[&str] = &["POINT", "CURVE", "AREA", "UNWARPED"];
/// Bevy sets this on adapters that have arrays of textures, as real GPUs do.
const PROBE_ARRAYS: &[&str] = &["", "MULTIPLE_LIGHT_PROBES_IN_ARRAY"];

fn translate(module: &naga::Module) -> Result<(), String> {
    let text = |error: &dyn std::fmt::Debug| format!("{error:?}");
    let validate = |capabilities| {
        Validator::new(ValidationFlags::all(), capabilities).validate(module).map_err(|error| text(&error))
    };
    validate(msl::supported_capabilities())?;
    let info = validate(hlsl::supported_capabilities())?;
    for entry in &module.entry_points {
        let (module, info) =
            pipeline_constants::process_overrides(module, &info, Some((entry.stage, &entry.name)), &default())
                .map_err(|error| text(&error))?;
        let entry_point = Some((entry.stage, entry.name.clone()));

        let options = msl::Options { lang_version: (2, 4), fake_missing_bindings: true, ..default() };
        let pipeline = msl::PipelineOptions { entry_point: entry_point.clone(), ..default() };
        let (_, metal) = msl::write_string(&module, &info, &options, &pipeline).map_err(|error| text(&error))?;
        metal.entry_point_names.iter().try_for_each(|name| name.as_ref().map(drop).map_err(|error| text(error)))?;

        let (options, pipeline) = (hlsl::Options::default(), hlsl::PipelineOptions { entry_point });
        let direct_x = hlsl::Writer::new(&mut String::new(), &options, &pipeline)
            .write(&module, &info, None)
            .map_err(|error| text(&error))?;
        direct_x.entry_point_names.iter().try_for_each(|name| name.as_ref().map(drop).map_err(|error| text(error)))?;
    }
    Ok(())
}

fn file_name(shader: &Shader) -> &str {
    shader.path.rsplit(['/', '\\']).next().unwrap()
}

/// Every way of making the choices, starting from definitions that a pipeline was given.
fn alternatives(definitions: &[ShaderDefVal], groups: &[&[&str]]) -> Vec<Vec<ShaderDefVal>> {
    groups.iter().fold(vec![definitions.to_vec()], |all, group| {
        let choose = |definitions: &Vec<ShaderDefVal>, name: &str| {
            let others = definitions.iter().filter(|&set| group.iter().all(|&name| *set != name.into())).cloned();
            others.chain((!name.is_empty()).then(|| name.into())).collect()
        };
        all.iter().flat_map(|definitions| group.iter().map(move |name| choose(definitions, name))).collect()
    })
}

/// Draws scenes that use every technique. Returns all the shaders, and the variants that the pipelines asked for.
fn shaders_in_use() -> (Vec<(AssetId<Shader>, Shader)>, HashSet<Variant>) {
    let fixture = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/format-1/prints-and-maps.toile");
    let logo = sample("Jersey T-shirt with a rigid logo");
    let mut renderer = headless(Scene::new(None), view_of(&logo)).unwrap();
    for scene in [logo, reordered_outfit(), sample("Fur trim"), file::open(fixture.as_ref()).unwrap()] {
        show(&mut renderer, &scene);
        renderer.prepare().unwrap();
    }
    let mut variants = HashSet::new();
    for pipeline in renderer.render_world().resource::<PipelineCache>().pipelines() {
        match &pipeline.descriptor {
            PipelineDescriptor::RenderPipelineDescriptor(render) => {
                variants.insert((render.vertex.shader.id(), render.vertex.shader_defs.clone()));
                variants.extend(render.fragment.iter().map(|stage| (stage.shader.id(), stage.shader_defs.clone())));
            }
            PipelineDescriptor::ComputePipelineDescriptor(compute) => {
                variants.insert((compute.shader.id(), compute.shader_defs.clone()));
            }
        }
    }
    (renderer.resource::<Assets<Shader>>().iter().map(|(id, shader)| (id, shader.clone())).collect(), variants)
}

#[test]
fn every_variant_of_every_shader_translates_to_metal_and_hlsl() {
    let (shaders, used) = shaders_in_use();
    let shader = |id| &shaders.iter().find(|shader| shader.0 == id).unwrap().1;
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders")).unwrap();
    let own: BTreeSet<String> = folder.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    let is_own = |id| shader(id).path.contains("shaders") && own.contains(file_name(shader(id)));
    let mut variants = HashSet::new();
    for (id, definitions) in used.into_iter().filter(|variant| is_own(variant.0)) {
        let groups = CHOICES.iter().find(|choice| choice.0 == file_name(shader(id))).map_or(&[][..], |choice| choice.1);
        variants.extend(alternatives(&definitions, groups).into_iter().map(|definitions| (id, definitions)));
    }

    let mut cache =
        ShaderCache::new((), wgpu::Features::all(), wgpu::DownlevelFlags::all(), |(), source, _| match source {
            ShaderCacheSource::Naga(module) => Ok(translate(&module)),
            _ => panic!("every shader is WGSL"),
        });
    let set = |cache: &mut ShaderCache<_, _>, id, mut shader: Shader| {
        shader.shader_defs.push(ShaderDefVal::UInt("AVAILABLE_STORAGE_BUFFER_BINDINGS".into(), 16));
        cache.set_shader(id, shader);
    };
    shaders.iter().for_each(|(id, shader)| set(&mut cache, *id, shader.clone()));
    let check = |cache: &mut ShaderCache<Result<(), String>, ()>, (id, definitions): &Variant| {
        let name = file_name(shader(*id));
        let outcome =
            cache.get(0, *id, definitions).unwrap_or_else(|error| panic!("{name} {definitions:?}: {error:?}"));
        assert_eq!(*outcome, Ok(()), "{name} {definitions:?}");
    };
    variants.iter().for_each(|variant| check(&mut cache, variant));

    // These two take the place of a plugin's shader when that plugin is left out.
    let fallbacks = [
        Shader::from_wgsl(include_str!("../../shaders/no_pixel_mask.wgsl"), "no_pixel_mask.wgsl"),
        Shader::from_wgsl(include_str!("../../shaders/no_wrinkles.wgsl"), "no_wrinkles.wgsl"),
    ];
    for fallback in &fallbacks {
        let (id, _) = shaders.iter().find(|shader| shader.1.import_path == fallback.import_path).unwrap();
        set(&mut cache, *id, fallback.clone());
    }
    variants
        .iter()
        .filter(|variant| file_name(shader(variant.0)) == "fabric.wgsl")
        .for_each(|variant| check(&mut cache, variant));
    assert_eq!(translate(&naga::front::wgsl::parse_str(&crate::cloth::shader_source()).unwrap()), Ok(()));

    let mut reached: Vec<&Shader> = variants.iter().map(|variant| shader(variant.0)).chain(&fallbacks).collect();
    let mut seen = BTreeSet::from(["cloth.wgsl", "cloth_constraints.wgsl"]);
    while let Some(next) = reached.pop() {
        if seen.insert(file_name(next)) {
            reached.extend(
                shaders.iter().map(|shader| &shader.1).filter(|other| next.imports.contains(&other.import_path)),
            );
        }
    }
    let missed: Vec<_> = own.iter().filter(|name| !seen.contains(name.as_str())).collect();
    assert!(missed.is_empty(), "no pipeline of these scenes uses {missed:?}");
}

#[test]
fn a_shader_that_metal_cannot_run_is_caught() {
    let doubles =
        "@group(0) @binding(0) var<storage, read_write> x: f64; @compute @workgroup_size(1) fn main() { x *= x; }";
    assert!(translate(&naga::front::wgsl::parse_str(doubles).unwrap()).is_err());
}
