//! A scene as glTF: a node for each garment, with one under it for each panel, ply and trim.

use crate::attachments::bake::{self, Warps};
use crate::attachments::budget::{Budget, Instancing};
use crate::error::{Error, Result};
use crate::fabric::bake::{Baker, net_tile, weave_tile};
use crate::fabric::linear;
use crate::fabric::surface::{Finish, PanelSurface};
use crate::formats::gltf::write::{Primitive, Writer};
use crate::formats::obj_export::Coloured;
use crate::formats::registry::{ExportOptions, Exporter, Format, Handler, Progress};
use crate::formats::{Imported, picture::png};
use crate::geometry::mesh::pick;
use crate::layers::LayerMask;
use crate::layers::dented;
use crate::mannequin::surface::Surface;
use crate::pattern::laminate::Laminate;
use crate::scene::Prop;
use crate::scene::{Garment, Look, Modelled, Scene, Structure};
use glam::{Mat2, Vec2, Vec3, Vec4Swizzles};
use serde_json::{Value, json};
use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;

inventory::submit! {
    Format {
        name: "glTF",
        extensions: &["glb", "gltf"],
        handler: Handler::Export(Exporter { write, menu_item: None }),
    }
}

fn write(scene: &Scene, path: &Path, options: ExportOptions, report: Progress) -> Result<Imported<Vec<PathBuf>>> {
    let instancing = if options.is_instanced { Instancing::Always } else { Instancing::IfLarge };
    let budget = Budget::of(scene, instancing).map_err(|error| error.in_file(path))?;
    let Imported { value: masked, mut warnings } = super::as_seen(scene, &mut *report)?;
    let scene = &masked.scene;
    let Imported { value: warps, warnings: unsolved } = super::warps::of(scene);
    warnings.extend(unsolved);
    let (mut file, mut roots, trims) = (Writer::default(), Vec::new(), bake::trims(&masked, &budget, &warps));
    let body = scene.body.iter().filter(|body| !options.omits_body && !body.styling.is_ghost);
    let body = body.map(|body| ("Body".to_owned(), Surface::of(body, dented(scene).as_ref().unwrap_or(&body.mesh))));
    let prop = |(number, prop): (u32, &Prop)| {
        (format!("Prop {number}"), Surface::plain(&prop.shape.mesh(prop.centre), [178, 178, 180]))
    };
    for (name, surface) in body.chain((1..).zip(&scene.props).map(prop)) {
        roots.extend(super::solid::node(&mut file, &name, &surface.model));
    }
    for garment in scene.worn() {
        report(&format!("Baking {}", garment.name))?;
        let mut parts = panels(&mut file, garment, masked.mask(garment.id), &warps)?;
        parts.extend(
            trims.value.iter().filter(|trim| trim.garment == Some(garment.id)).filter_map(|own| trim(&mut file, own)),
        );
        roots.extend(file.group(&garment.name, &parts));
    }
    roots.first().ok_or_else(|| Error::new("there is nothing to export").in_file(path))?;
    let saved = file.save(&roots, path)?;
    Ok(Imported { value: saved.value, warnings: [warnings, trims.warnings, saved.warnings].concat() })
}

/// A fabric's glTF material, without its textures. It follows `shaders/fabric.wgsl` as far as glTF can.
fn cloth_material(name: &str, look: &Look, grain_degrees: f32) -> Value {
    let (is_leather, colour) = (look.structure == Structure::Leather, linear(look.mean_colour()));
    // A glossy yarn's highlight takes on its dye, as a metal's does.
    let metallic = if is_leather { 0.0 } else { 0.7 * look.gloss.powi(3) };
    let (matte, opacity) = (1.0 - 0.45 * look.sheen * look.sheen, 1.0 - look.sheerness.powf(1.3));
    let surface = json!({ "baseColorFactor": Vec3::splat(matte).extend(opacity), "metallicFactor": metallic, "roughnessFactor": 1.0 - 0.58 * look.gloss });
    let specular = json!({ "specularFactor": if is_leather { 0.8 } else { 0.15 + 0.3 * look.gloss } });
    let mut material = json!({ "name": name, "doubleSided": true, "pbrMetallicRoughness": surface, "extensions": { "KHR_materials_specular": specular } });
    if look.openness() > 0.0 {
        material["alphaMode"] = json!("BLEND");
    }
    if look.sheen > 0.0 {
        let glow = look.sheen * look.sheen * colour.lerp(colour.powf(0.5), 0.6);
        material["extensions"]["KHR_materials_sheen"] =
            json!({ "sheenColorFactor": glow, "sheenRoughnessFactor": 0.5 });
    }
    let lean = 2.0 * look.weave.warp_share() - 1.0;
    if look.structure == Structure::Woven && look.gloss * lean.abs() > 0.05 {
        // The highlight is wide across the yarns that are on top.
        let turn = (grain_degrees + if lean > 0.0 { 0.0 } else { 90.0 }).to_radians().rem_euclid(std::f32::consts::PI);
        material["extensions"]["KHR_materials_anisotropy"] =
            json!({ "anisotropyStrength": look.gloss * lean.abs().sqrt(), "anisotropyRotation": turn });
    }
    material
}

fn panels(file: &mut Writer, garment: &Garment, mask: Arc<LayerMask>, warps: &Warps) -> Result<Vec<usize>> {
    let Some(drape) = &garment.drape else { return Ok(Vec::new()) };
    let laminate = Laminate::of(garment);
    let (finish, cut, shifts) =
        (Finish::of(&laminate, &drape.mesh), laminate.as_cut(garment), laminate.shifts(garment));
    let thicknesses_mm: Vec<f32> =
        finish.whole.mesh.panels.iter().map(|span| cut.fabric_of(span.id).thickness_mm).collect();
    let surfaces = finish.panels(drape, &thicknesses_mm, &mask);
    if let Some(modelled) = garment.dyed() {
        return Ok(Vec::from_iter(dyed(file, garment, modelled, &surfaces, warps)));
    }
    let (Some(baker), mut nodes, mut tiles) =
        (Baker::new(garment, &cut, &finish, mask, &shifts), Vec::new(), Vec::new())
    else {
        return Ok(Vec::new());
    };
    for (index, (panel, surface)) in cut.pattern.panels.iter().zip(surfaces).enumerate() {
        if garment.knitting(panel.id).is_some() || surface.shape.triangles.is_empty() {
            continue;
        }
        let (fabric, baked) = (cut.fabric_of(panel.id), baker.bake(index, warps.get(&(garment.id, panel.id))));
        if !tiles.iter().any(|(look, _, _)| *look == &fabric.look) {
            let (pixels, size) = weave_tile(&fabric.look);
            tiles.push((&fabric.look, file.texture(&png(&pixels)?, true), size));
        }
        let (_, tile, repeat) = tiles[tiles.iter().position(|(look, _, _)| *look == &fabric.look).unwrap_or(0)];
        let (colours, normals) = rayon::join(|| png(&baked.colours), || png(&baked.normals));
        let mut material =
            cloth_material(&format!("{} {}", fabric.name, panel.name), &fabric.look, panel.grain_degrees);
        if fabric.look.structure == Structure::Net {
            // Its holes are finer than the baked texture, so one repeat of them is its texture.
            let mut holes = std::io::Cursor::new(Vec::new());
            net_tile(&fabric.look).write_to(&mut holes, image::ImageFormat::Png).map_err(Error::new)?;
            material["pbrMetallicRoughness"]["baseColorTexture"] =
                json!({ "index": file.texture(holes.get_ref(), true), "texCoord": 1 });
        } else {
            material["pbrMetallicRoughness"]["baseColorTexture"] = json!({ "index": file.texture(&colours?, false) });
        }
        material["normalTexture"] = json!({ "index": file.texture(&normals?, false) });
        material["occlusionTexture"] = json!({ "index": tile, "texCoord": 1 });
        material["pbrMetallicRoughness"]["metallicRoughnessTexture"] = material["occlusionTexture"].clone();
        let PanelSurface { shape, normals, tangents, flat, .. } = surface;
        let on_weave = |flat: &Vec2| Vec2::new(flat.perp_dot(panel.grain()), -flat.dot(panel.grain())) / repeat;
        let uvs =
            [flat.iter().map(|flat| (flat - baked.corner) / baked.span).collect(), flat.iter().map(on_weave).collect()];
        let material = file.add("materials", material);
        nodes.extend(file.node(
            &panel.name,
            &[Primitive { shape, normals, tangents, uvs, colours: Vec::new(), material }],
            &[],
        ));
    }
    Ok(nodes)
}

/// Adds a node for a ready-made garment that shows the colours and textures of its source file.
fn dyed(
    file: &mut Writer,
    garment: &Garment,
    modelled: &Modelled,
    surfaces: &[PanelSurface],
    warps: &Warps,
) -> Option<usize> {
    let (mesh, mut parts) = (&garment.drape.as_ref()?.mesh, BTreeMap::<u8, Primitive>::new());
    for (surface, span) in surfaces.iter().zip(&mesh.panels) {
        let warp = warps.get(&(garment.id, span.id));
        for (triangle, &source) in surface.shape.triangles.iter().zip(&surface.sources) {
            let sides = |[a, b, c]: [Vec2; 3]| Mat2::from_cols(b - a, c - a);
            let to_texture = sides(modelled.dyes[source].map(|dye| dye.uv))
                * sides(pick(&mesh.points, mesh.triangles[source])).inverse();
            let part = parts.entry(modelled.dyes[source][0].picture).or_default();
            part.shape.triangles.push([0, 1, 2].map(|k| part.normals.len() as u32 + k));
            for vertex in triangle.map(|vertex| vertex as usize) {
                let dye = modelled.dyes[source]
                    [mesh.triangles[source].iter().position(|&point| point == surface.points[vertex]).unwrap_or(0)];
                part.shape.positions.push(surface.shape.positions[vertex]);
                part.normals.push(surface.normals[vertex]);
                part.colours.push(linear(dye.colour));
                let slid =
                    warp.map(|warp| to_texture * warp.at(surface.flat[vertex]).xy()).filter(|own| own.is_finite());
                part.uvs[0].push(dye.uv + slid.unwrap_or_default());
            }
        }
    }
    for (&picture, part) in &mut parts {
        let mut material =
            cloth_material(&garment.name, &Look { structure: Structure::Jersey, ..garment.fabric.look.clone() }, 0.0);
        if let Some(picture) = modelled.pictures.get(usize::from(picture).wrapping_sub(1)) {
            material["pbrMetallicRoughness"]["baseColorTexture"] =
                json!({ "index": file.texture(&picture.bytes, true) });
        }
        if modelled.has_holes {
            material["alphaMode"] = json!("MASK");
        }
        part.material = file.add("materials", material);
    }
    file.node("cloth", &parts.into_values().collect::<Vec<_>>(), &[])
}

/// Adds a node for a trim, with one primitive for each combination of texture, metalness and roughness. The last two
/// are quantised to 16 levels.
fn trim(file: &mut Writer, trim: &Coloured) -> Option<usize> {
    let (normals, mut parts) = (trim.shape.normals(), BTreeMap::<_, (Primitive, HashMap<u32, u32>)>::new());
    for triangle in &trim.shape.triangles {
        let material = trim.materials[triangle[0] as usize];
        let (part, known) =
            parts.entry((material.picture, material.metallic / 17, material.roughness / 17)).or_default();
        let corners = triangle.map(|vertex| {
            *known.entry(vertex).or_insert_with(|| {
                let (own, vertex) = (trim.materials[vertex as usize], vertex as usize);
                part.shape.positions.push(trim.shape.positions[vertex]);
                part.normals.push(normals[vertex]);
                part.colours.push(linear(trim.colours[vertex]) * (0.5 + f32::from(own.occlusion) / 510.0));
                part.uvs[0].extend((material.picture > 0).then_some(own.uv));
                part.normals.len() as u32 - 1
            })
        });
        part.shape.triangles.push(corners);
    }
    let textures: Vec<usize> = trim.pictures.iter().map(|picture| file.texture(&picture.bytes, true)).collect();
    for (&(picture, metallic, roughness), (part, _)) in &mut parts {
        let surface = json!({ "metallicFactor": f32::from(metallic) / 15.0, "roughnessFactor": (f32::from(roughness) / 15.0).max(0.12) });
        let mut material = json!({ "name": trim.name, "doubleSided": true, "pbrMetallicRoughness": surface });
        if let Some(texture) = textures.get(usize::from(picture).wrapping_sub(1)) {
            material["pbrMetallicRoughness"]["baseColorTexture"] = json!({ "index": texture });
            material["alphaMode"] = json!("MASK");
        }
        part.material = file.add("materials", material);
    }
    file.node(&trim.name, &parts.into_values().map(|part| part.0).collect::<Vec<_>>(), &trim.copies)
}
