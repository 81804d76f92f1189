//! The flags of `toile add garment` that choose a block's style.

use crate::error::{Error, Result};
use crate::pattern::blocks::Block;
use crate::scene::{Choice, Feature};

#[derive(clap::Args)]
#[command(next_help_heading = "The style of a block (`toile list` says what each block offers)")]
pub(super) struct Arguments {
    /// Add the bare shell, with no finishes, pockets or options
    #[arg(long)]
    pub basic: bool,
    /// crew, scoop, v, square, straps or strapless
    #[arg(long)]
    neck: Option<String>,
    /// none, rib, shirt, stand or notched
    #[arg(long)]
    collar: Option<String>,
    /// none, up or down
    #[arg(long)]
    hood: Option<String>,
    /// none, set-in, raglan or puff
    #[arg(long)]
    sleeves: Option<String>,
    /// none, rib or buttons
    #[arg(long)]
    cuff: Option<String>,
    /// none, buttons, placket, zip, side-zip, back-zip, fly or elastic
    #[arg(long)]
    closure: Option<String>,
    /// none, patch, flap, welt, kangaroo, slant or five
    #[arg(long)]
    pockets: Option<String>,
    /// none or full
    #[arg(long)]
    lining: Option<String>,
    /// none, sweep or chapel
    #[arg(long)]
    train: Option<String>,
}

impl Arguments {
    /// The options that were given.
    pub fn options(&self, block: Option<&Block>) -> Result<Vec<(Feature, Choice)>> {
        let Self { basic: _, neck, collar, hood, sleeves, cuff, closure, pockets, lining, train } = self;
        let words = [neck, collar, hood, sleeves, cuff, closure, pockets, lining, train];
        let given = Feature::ALL.into_iter().zip(words).filter_map(|(feature, word)| Some((feature, word.as_ref()?)));
        let parsed = |(feature, word): (Feature, &String)| {
            let block = block.ok_or_else(|| Error::new(format!("--{} is for blocks", feature.name())))?;
            Ok((feature, block.choice(feature, word)?))
        };
        given.map(parsed).collect()
    }
}
