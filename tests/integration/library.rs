//! The public Rust API. Other programs compile against these names and types, so none of them may change.

use crate::program::Folder;
use std::process::ExitCode;
use toile::{Design, Error};

const _: fn() -> ExitCode = toile::run;

/// Compiles only while the error has every trait that it was released with.
fn message<E: std::error::Error + Clone + Eq + Send + Sync + 'static>(error: &E) -> String {
    error.to_string()
}

#[test]
fn a_design_is_made_draped_resolved_saved_opened_and_exported() -> Result<(), Error> {
    let folder = Folder::new();
    let mut design: Design = Design::new("none")?;
    let empty: Design = design.clone();

    design.add_garment("swatch")?;
    design.save(folder.path("flat.toile"))?;
    let flat = folder.run("inspect flat.toile");
    assert!(flat["body"].is_null() && flat["garments"][0]["vertices"].is_null(), "{flat}");
    assert_eq!(flat["garments"][0]["name"], "Swatch");

    let settled: bool = design.drape()?;
    assert!(settled);
    design.save(folder.path("draped.toile"))?;
    let draped = folder.run("inspect draped.toile");
    assert_eq!(draped["garments"][0]["settled"], true);

    // Resolving changes the scene as the command does.
    design.resolve()?;
    design.save(folder.path("resolved.toile"))?;
    assert!(folder.read("resolved.toile") != folder.read("draped.toile"));
    folder.run("resolve draped.toile");
    assert!(folder.read("resolved.toile") == folder.read("draped.toile"));

    let opened: Design = Design::open(folder.path("resolved.toile"))?;
    opened.export(folder.path("swatch.obj"))?;
    assert!(folder.text("swatch.obj").contains("\no Swatch\n"));
    let mesh = folder.run("inspect swatch.obj");
    assert!(mesh["bbox_m"][1][1].as_f64().unwrap() < 0.02, "it lies on the floor: {mesh}");

    // The clone was taken before the swatch was added.
    empty.save(folder.path("empty.toile"))?;
    assert!(folder.run("inspect empty.toile")["garments"].as_array().unwrap().is_empty());

    let error: Error = design.add_garment("kaftan").unwrap_err();
    assert!(message(&error).contains("kaftan") && format!("{error:?}").contains("kaftan"), "{error}");
    assert_eq!(design.add_garment("kaftan"), Err(error.clone()));
    assert_ne!(design.export(folder.path("swatch.xyz")).unwrap_err(), error);
    Ok(())
}

#[test]
fn a_design_is_edited_all_or_none_and_read() -> Result<(), Error> {
    let mut design = Design::new("woman")?;
    design.add_garment("tshirt")?;
    let cut = r#"{"op": "cut", "on": "t-shirt/front", "line_mm": [[-900, 0], [900, 0]]}"#;
    let before: String = design.inspect();
    let error = design.edit(&format!(r#"[{cut}, {{"op": "remove", "on": "t-shirt/collar"}}]"#)).unwrap_err();
    assert!(message(&error).contains("operation 2 (remove)") && design.inspect() == before, "{error}");

    let warnings: Vec<String> = design.edit(&format!("[{cut}]"))?;
    assert_eq!(warnings, ["T-shirt loses its sliders"]);
    let [old, new] = [before, design.inspect()].map(|text| serde_json::from_str::<serde_json::Value>(&text).unwrap());
    assert_eq!(new["garments"][0]["panels"], old["garments"][0]["panels"].as_u64().unwrap() + 1);
    design.drape()?;
    assert_eq!(design.warnings(), Vec::<String>::new());
    design.edit(r#"[{"op": "offset", "on": "t-shirt/back", "edge": "hem", "by_mm": 50}]"#)?;
    assert_eq!(design.warnings().len(), 1, "the drape is out of date");
    Ok(())
}
