//! The built-in fabrics.

use super::{Fabric, Look, Source, Stripe, Structure, Weave, nets};
use crate::error::{Result, bail};

/// Other names that are accepted, each with the preset that it stands for.
const ALIASES: [(&str, &str); 4] =
    [("charmeuse", "satin"), ("twill", "suiting"), ("twill suiting", "suiting"), ("calico", "muslin")];

/// The weight in g/m², the thickness in mm, stretch, bending and friction.
type Feel = (f32, f32, [f32; 3], [f32; 2], f32);

fn typical(name: &str, (weight_gsm, thickness_mm, stretch, bending, friction): Feel, look: Look) -> Fabric {
    Fabric {
        name: name.to_owned(),
        source: Source::Typical,
        weight_gsm,
        thickness_mm,
        stretch,
        bending,
        friction,
        look,
    }
}

/// Weight, stretch and bending are derived from Wang, O'Brien and Ramamoorthi, "Data-Driven Elastic
/// Models for Cloth: Modeling and Measurement". They give no thickness or friction.
fn measured(name: &str, feel: Feel, look: Look) -> Fabric {
    Fabric { source: Source::Measured, ..typical(name, feel, look) }
}

fn stripes(runs: &[([u8; 3], u32)]) -> Vec<Stripe> {
    runs.iter().map(|&(colour, yarns)| Stripe { colour, yarns }).collect()
}

fn plain(colour: [u8; 3], yarns_per_cm: [f32; 2]) -> Look {
    Look {
        structure: Structure::Woven,
        weave: Weave::regular(1, 1, 1),
        yarns_per_cm,
        stripes: stripes(&[(colour, 1)]),
        weft_stripes: Vec::new(),
        gloss: 0.15,
        sheen: 0.25,
        sheerness: 0.0,
        roundness: 0.7,
        twist: 0.6,
        slub: 0.2,
        wash: 0.0,
        scan: None,
    }
}

impl Fabric {
    pub fn presets() -> Vec<Self> {
        use Structure::{Jersey, Leather, Pile, Rib};
        let (white, red, navy, chalk) = ([240, 238, 232], [176, 36, 44], [44, 52, 76], [132, 138, 154]);
        let filament = |look| Look { twist: 0.0, slub: 0.03, sheen: 0.1, ..look };
        let net = |weave: &Weave, cells_per_cm: f32, colour| Look {
            structure: Structure::Net,
            weave: weave.clone(),
            slub: 0.05,
            ..plain(colour, [cells_per_cm; 2])
        };
        let (green, black, yellow) = ([24, 84, 54], [22, 22, 26], [222, 180, 56]);
        let sett = [(yellow, 4), (green, 28), (black, 12), (navy, 20), (red, 8), (navy, 20), (black, 12), (green, 28)];
        vec![
            typical(
                "muslin",
                (140.0, 0.3, [1500.0, 1000.0, 90.0], [7.0, 4.5], 0.45),
                Look { slub: 0.4, ..plain([222, 208, 182], [24.0, 22.0]) },
            ),
            typical(
                "poplin",
                (115.0, 0.22, [4000.0, 2000.0, 200.0], [8.0, 4.0], 0.35),
                Look { gloss: 0.3, slub: 0.12, ..plain([140, 172, 208], [48.0, 28.0]) },
            ),
            typical(
                "gingham",
                (120.0, 0.25, [3000.0, 2000.0, 160.0], [7.0, 5.0], 0.35),
                Look { stripes: stripes(&[(red, 30), (white, 30)]), ..plain(red, [30.0, 30.0]) },
            ),
            typical(
                "linen",
                (180.0, 0.4, [3000.0, 3000.0, 90.0], [28.0, 20.0], 0.4),
                Look {
                    weft_stripes: stripes(&[([190, 186, 160], 1)]),
                    gloss: 0.25,
                    slub: 1.0,
                    ..plain([132, 140, 108], [16.0, 14.0])
                },
            ),
            typical(
                "denim",
                (400.0, 0.8, [4000.0, 5000.0, 700.0], [110.0, 45.0], 0.45),
                Look {
                    wash: 0.6,
                    weave: Weave::regular(1, 3, 1),
                    weft_stripes: stripes(&[([104, 124, 154], 1)]),
                    gloss: 0.08,
                    slub: 0.8,
                    ..plain([30, 50, 92], [25.0, 17.0])
                },
            ),
            typical(
                "suiting",
                (240.0, 0.5, [3500.0, 2200.0, 140.0], [11.0, 8.0], 0.35),
                Look {
                    weave: Weave::regular(2, 2, 1),
                    stripes: stripes(&[(navy, 46), (chalk, 2)]),
                    weft_stripes: stripes(&[([54, 60, 82], 1)]),
                    gloss: 0.25,
                    sheen: 0.35,
                    ..plain(navy, [32.0, 28.0])
                },
            ),
            typical(
                "satin",
                (80.0, 0.18, [1500.0, 800.0, 40.0], [2.5, 1.2], 0.2),
                Look {
                    weave: Weave::regular(1, 4, 2),
                    gloss: 0.95,
                    roundness: 0.45,
                    ..filament(plain([18, 104, 88], [90.0, 45.0]))
                },
            ),
            typical(
                "taffeta",
                (75.0, 0.12, [3500.0, 2500.0, 150.0], [9.0, 12.0], 0.25),
                Look {
                    weft_stripes: stripes(&[([30, 70, 190], 1)]),
                    gloss: 0.85,
                    ..filament(plain([190, 30, 70], [60.0, 40.0]))
                },
            ),
            typical(
                "chiffon",
                (35.0, 0.12, [600.0, 350.0, 15.0], [0.5, 0.3], 0.3),
                Look { sheerness: 0.55, gloss: 0.3, slub: 0.1, ..plain([214, 120, 140], [40.0, 36.0]) },
            ),
            typical(
                "jersey",
                (150.0, 0.55, [100.0, 40.0, 50.0], [2.0, 1.0], 0.45),
                Look { structure: Jersey, gloss: 0.08, sheen: 0.35, slub: 0.3, ..plain([190, 92, 70], [14.0, 19.0]) },
            ),
            measured(
                "interlock",
                (187.0, 0.8, [69.0, 33.0, 40.0], [6.2, 3.6], 0.45),
                Look {
                    structure: Jersey,
                    stripes: stripes(&[(white, 32), (navy, 16)]),
                    gloss: 0.08,
                    ..plain(white, [13.0, 16.0])
                },
            ),
            measured(
                "rib",
                (276.0, 1.0, [130.0, 86.0, 92.0], [12.0, 8.1], 0.5),
                Look { structure: Rib, gloss: 0.08, sheen: 0.35, ..plain([204, 158, 66], [9.0, 13.0]) },
            ),
            typical(
                "fleece",
                (260.0, 2.5, [250.0, 100.0, 100.0], [25.0, 15.0], 0.7),
                Look { structure: Pile, gloss: 0.0, sheen: 0.55, slub: 0.8, ..plain([110, 134, 150], [5.0, 5.0]) },
            ),
            typical(
                "melton",
                (500.0, 1.6, [3000.0, 2000.0, 600.0], [90.0, 65.0], 0.55),
                Look { structure: Pile, gloss: 0.0, sheen: 0.35, slub: 0.5, ..plain([166, 124, 82], [12.0, 12.0]) },
            ),
            typical(
                "velvet",
                (280.0, 1.2, [2500.0, 1500.0, 150.0], [18.0, 12.0], 0.5),
                Look { structure: Pile, gloss: 0.0, sheen: 1.0, slub: 0.2, ..plain([84, 10, 34], [25.0, 25.0]) },
            ),
            typical(
                "leather",
                (450.0, 0.8, [2500.0, 1800.0, 2000.0], [50.0, 40.0], 0.6),
                Look { structure: Leather, gloss: 0.6, sheen: 0.0, slub: 0.3, ..plain([84, 48, 30], [10.0, 10.0]) },
            ),
            typical(
                "tartan",
                (300.0, 0.7, [3000.0, 2500.0, 160.0], [20.0, 16.0], 0.45),
                Look {
                    weave: Weave::regular(2, 2, 1),
                    stripes: stripes(&sett),
                    gloss: 0.08,
                    ..plain(green, [16.0, 16.0])
                },
            ),
            typical(
                "lace",
                (95.0, 0.4, [400.0, 200.0, 40.0], [3.0, 2.0], 0.45),
                net(&nets::LACE, 40.0, [244, 238, 224]),
            ),
            typical(
                "tulle",
                (22.0, 0.2, [200.0, 80.0, 30.0], [1.5, 1.0], 0.35),
                net(&nets::TULLE, 130.0, [226, 170, 184]),
            ),
            typical("mesh", (110.0, 0.5, [200.0, 70.0, 50.0], [2.0, 1.2], 0.35), net(&nets::MESH, 65.0, [36, 74, 150])),
        ]
    }

    pub fn preset(name: &str) -> Result<Self> {
        let plain_name = name.trim().to_lowercase().replace(['-', '_'], " ");
        let wanted = ALIASES.iter().find(|(alias, _)| *alias == plain_name).map_or(&*plain_name, |(_, name)| name);
        let presets = Self::presets();
        let Some(fabric) = presets.iter().find(|fabric| fabric.name == wanted) else {
            let names: Vec<_> = presets.into_iter().map(|fabric| fabric.name).collect();
            bail!("there is no fabric called \"{name}\"; choose from {}", names.join(", "))
        };
        Ok(fabric.clone())
    }
}

/// Muslin, the cloth of a toile.
impl Default for Fabric {
    fn default() -> Self {
        Self::presets().swap_remove(0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn presets_are_valid_and_have_the_bending_lengths_of_real_cloth() {
        for fabric in Fabric::presets() {
            assert_eq!(fabric.validate(), Ok(()), "{}", fabric.name);
            // Most of the 618 fabrics that Feng et al. tested lie between 10 and 33 mm.
            assert!((0.010..0.033).contains(&fabric.bending_length(0)), "{}", fabric.name);
        }
    }
}
