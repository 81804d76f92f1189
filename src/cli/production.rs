use super::{Report, millimetres};
use crate::error::{Result, ensure};
use crate::export::{bill, marker::roll_of};
use crate::ops::fabrics::{Place, is_same_name};
use crate::scene::{Edit, Production, Scene};
use serde_json::json;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Arguments {
    scene: PathBuf,
    garment: String,
    /// The style's name or number, for the tech pack and the pattern pieces
    #[arg(long)]
    code: Option<String>,
    #[arg(long)]
    date: Option<String>,
    #[arg(long)]
    notes: Option<String>,
    /// The price of a metre or a piece of an item in the bill, as in "denim=12.50". It may be repeated
    #[arg(long, value_name = "ITEM=PRICE", value_parser = price)]
    price: Vec<(String, f32)>,
    /// The fabric that the next three options are for [default: the main one]
    #[arg(long)]
    fabric: Option<String>,
    /// The usable width of its roll
    #[arg(long, value_name = "MM", value_parser = millimetres, allow_negative_numbers = true)]
    width: Option<f32>,
    /// Whether it has a nap or a one-way print
    #[arg(long, value_name = "true|false")]
    one_way: Option<bool>,
    /// Its repeat to match, along the roll and across it. Zero leaves a direction unmatched
    #[arg(long, value_name = "X,Y", value_parser = super::add::coordinates::<2>)]
    repeat: Option<[f32; 2]>,
}

fn price(text: &str) -> std::result::Result<(String, f32), &'static str> {
    let parsed = text
        .rsplit_once('=')
        .and_then(|(item, price)| Some((item.trim().to_owned(), crate::units::parse_number(price)?)));
    parsed.ok_or("give an item's name, an equals sign, and a number")
}

pub(super) fn run(arguments: Arguments) -> Result<Report> {
    let (mut scene, file) = super::open_to_change(&arguments.scene)?;
    let garment = Place::named(&scene, &arguments.garment)?.garment;
    let mut own = Production::clone(&garment.production);
    for (field, text) in
        [(&mut own.code, arguments.code), (&mut own.date, arguments.date), (&mut own.notes, arguments.notes)]
    {
        text.into_iter().for_each(|text| *field = text);
    }
    let alone = Scene { garments: vec![crate::scene::Garment { visible: true, ..garment.clone() }], ..scene.clone() };
    let mut items: Vec<String> = if arguments.price.is_empty() {
        Vec::new()
    } else {
        bill::rows(&alone).into_iter().map(|row| row.item).collect()
    };
    items.sort();
    items.dedup();
    for (name, price) in arguments.price {
        let item = items.iter().find(|item| is_same_name(item, &name));
        ensure!(item.is_some(), "the bill of {} has no item \"{name}\"; it has: {}", garment.name, items.join(", "));
        own.prices.extend(item.map(|item| (item.clone(), price)));
    }
    let fabric = [&garment.fabric]
        .into_iter()
        .chain(garment.panel_fabrics.values())
        .find(|fabric| arguments.fabric.as_ref().is_none_or(|name| is_same_name(&fabric.name, name)));
    let Some(fabric) = fabric else {
        crate::error::bail!("{} has no fabric \"{}\"", garment.name, arguments.fabric.unwrap_or_default())
    };
    let (usual, mut roll) = (roll_of(garment, fabric), roll_of(garment, fabric));
    roll.width = arguments.width.map_or(roll.width, |mm| mm / 1000.0);
    roll.is_one_way = arguments.one_way.unwrap_or(roll.is_one_way);
    roll.repeat = arguments.repeat.map_or(roll.repeat, Into::into);
    own.rolls.extend((roll != usual).then(|| (fabric.name.clone(), roll)));
    let report =
        Report::new(format!("Updated the production details of {}", garment.name), json!({ "name": garment.name }));
    let id = garment.id;
    scene.apply(Edit::SetProduction(id, own))?;
    file.save(&scene)?;
    Ok(report)
}
