//! Weaving drafts in the Weaving Information File format, WIF 1.1.

use super::Imported;
use crate::disk;
use crate::error::{Result, bail, ensure};
use crate::formats::registry::{Format, Handler};
use crate::scene::{Look, Stripe, Structure, Weave};
use crate::units::parse_number;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

inventory::submit! {
    Format { name: "WIF draft", extensions: &["wif"], handler: Handler::Weave(read) }
}

const MAX_MEGABYTES: u64 = 16;
const MAX_THREADS: usize = 20_000;

/// The parts of a fabric's look that a weaving draft defines. End 1 is on the left and pick 1 at the bottom.
#[derive(Debug, PartialEq)]
pub(crate) struct Draft {
    pub weave: Weave,
    /// The colour stripes of the warp and of the weft, where the file gives them.
    pub stripes: [Option<Vec<Stripe>>; 2],
    pub yarns_per_cm: [Option<f32>; 2],
}

impl Draft {
    pub fn onto(self, look: &Look) -> Look {
        let [warp, weft] = self.stripes;
        Look {
            structure: Structure::Woven,
            weave: self.weave,
            yarns_per_cm: [0, 1].map(|yarn| self.yarns_per_cm[yarn].unwrap_or(look.yarns_per_cm[yarn])),
            stripes: warp.unwrap_or_else(|| look.stripes.clone()),
            weft_stripes: weft.unwrap_or_else(|| look.weft_stripes.clone()),
            scan: None,
            ..look.clone()
        }
    }
}

pub(crate) fn read(path: &Path) -> Result<Imported<Draft>> {
    parse(&disk::read_text(path, MAX_MEGABYTES)?).map_err(|error| error.in_file(path))
}

/// An INI file as values by section and key, all in lower case.
struct Ini(BTreeMap<String, BTreeMap<String, String>>);

/// The numbers listed under each numbered key of a section. Zeros, which mean "none" in WIF, are dropped.
type Lists = BTreeMap<usize, BTreeSet<usize>>;

impl Ini {
    fn new(text: &str) -> Self {
        let (mut sections, mut current) = (BTreeMap::<_, BTreeMap<_, _>>::new(), String::new());
        let plain = |name: &str| name.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase();
        for line in text.lines().map(|line| line.split(';').next().unwrap_or_default().trim()) {
            if let Some(name) = line.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
                current = plain(name);
                sections.entry(current.clone()).or_default();
            } else if let Some((key, value)) = line.split_once('=') {
                sections.entry(current.clone()).or_default().insert(plain(key), plain(value));
            }
        }
        Self(sections)
    }

    fn value(&self, section: &str, key: &str) -> Option<&str> {
        self.0.get(section)?.get(key).map(String::as_str)
    }

    fn numbers(&self, section: &str, key: &str) -> Option<Vec<usize>> {
        self.value(section, key)?
            .split(',')
            .map(str::trim)
            .filter(|word| !word.is_empty())
            .map(|word| word.parse().ok())
            .collect()
    }

    fn lists(&self, section: &str) -> Result<Lists> {
        let mut lists = Lists::new();
        for (key, value) in self.0.get(section).into_iter().flatten() {
            let (Ok(index), Some(numbers)) = (key.parse(), self.numbers(section, key)) else {
                bail!("[{}] has \"{key}={value}\" where whole numbers belong", section.to_uppercase());
            };
            ensure!(index <= MAX_THREADS, "the draft has over {MAX_THREADS} threads, which is the limit");
            lists.insert(index, numbers.into_iter().filter(|&number| number > 0).collect());
        }
        lists.retain(|&index, list| index > 0 && !list.is_empty());
        Ok(lists)
    }

    /// The colour of one thread. `side` is "warp" or "weft".
    fn colour(&self, side: &str, thread: usize) -> Option<[u8; 3]> {
        let own =
            self.numbers(&format!("{side} colors"), &thread.to_string()).filter(|numbers| numbers.first() > Some(&0));
        let index = *own.or_else(|| self.numbers(side, "color"))?.first()?;
        let [low, high] =
            self.numbers("color palette", "range").and_then(|range| range.try_into().ok()).unwrap_or([0, 255]);
        let levels: [usize; 3] = self.numbers("color table", &index.to_string())?.try_into().ok()?;
        Some(levels.map(|level| (255.0 * (level as f32 - low as f32) / (high as f32 - low as f32)).round() as u8))
    }

    /// The mean thread density over the first `count` threads.
    fn yarns_per_cm(&self, side: &str, count: usize) -> Option<f32> {
        let spacing = |thread: usize| {
            parse_number(self.value(&format!("{side} spacing"), &thread.to_string()).or(self.value(side, "spacing"))?)
        };
        let cm = match self.value(side, "units")? {
            "inches" => 2.54,
            "decipoints" => 2.54 / 720.0,
            _ => 1.0,
        };
        Some(count as f32 / ((1..=count).map(spacing).sum::<Option<f32>>()? * cm))
            .filter(|count| count.is_finite() && *count > 0.0)
    }
}

/// The length of the shortest sequence that repeats a whole number of times to give the items.
fn period<T: PartialEq>(items: &[T]) -> usize {
    (1..items.len())
        .find(|&length| items.len().is_multiple_of(length) && items[length..] == items[..items.len() - length])
        .unwrap_or(items.len())
}

fn parse(text: &str) -> Result<Imported<Draft>> {
    let (ini, mut warnings) = (Ini::new(text), Vec::new());
    ensure!(ini.0.contains_key("wif"), "not a weaving draft: it has no [WIF] section");
    let (threading, tieup, mut lifts) = (ini.lists("threading")?, ini.lists("tieup")?, ini.lists("liftplan")?);
    if lifts.is_empty() && !tieup.is_empty() {
        let shafts = |treadles: BTreeSet<usize>| {
            treadles.iter().filter_map(|treadle| tieup.get(treadle)).flatten().copied().collect()
        };
        lifts = ini.lists("treadling")?.into_iter().map(|(pick, treadles)| (pick, shafts(treadles))).collect();
    }
    ensure!(!threading.is_empty(), "the draft has no threading; it may be cut short");
    ensure!(!lifts.is_empty(), "the draft has no liftplan, and no treadling with a tie-up; it may be cut short");

    // A file may declare more threads than it uses, so the draft ends at the last one that is used.
    let [ends, picks] = [&threading, &lifts].map(|lists| {
        (1..=lists.keys().last().copied().unwrap_or(1)).map(|index| lists.get(&index)).collect::<Vec<_>>()
    });
    let (width, height) = (period(&ends), period(&picks));
    ensure!(
        width.max(height) <= Weave::LARGEST,
        "its repeat is {width} ends by {height} picks, and the limit is {} each way",
        Weave::LARGEST
    );
    let is_rising = !matches!(ini.value("weaving", "rising shed"), Some("false" | "no" | "off" | "0"));
    let weave = Weave::from_fn(width, height, |end, pick| {
        ends[end].is_some_and(|shafts| picks[pick].is_some_and(|moved| !shafts.is_disjoint(moved)) == is_rising)
    });

    let sides = [("warp", ends.len()), ("weft", picks.len())];
    let stripes = sides.map(|(side, count)| {
        let colours: Vec<_> = (1..=count).map(|thread| ini.colour(side, thread)).collect::<Option<_>>()?;
        let (repeat, most) = (period(&colours), Look::MAX_YARNS as usize);
        if repeat > most {
            warnings.push(format!("the {side}'s colours repeat after {repeat} threads; Toile keeps the first {most}"));
        }
        let runs = colours[..repeat.min(most)].chunk_by(|a, b| a == b);
        Some(runs.map(|run| Stripe { colour: run[0], yarns: run.len() as u32 }).collect())
    });
    if stripes.contains(&None) {
        warnings.push("the draft does not give every thread's colour, so the fabric keeps its own".to_owned());
    }
    if ["warp spacing", "weft spacing"].iter().any(|&section| ini.0.get(section).is_some_and(|keys| !keys.is_empty())) {
        warnings.push("the draft spaces its threads unevenly; Toile spaces them evenly, at the same mean".to_owned());
    }
    let yarns_per_cm = sides.map(|(side, count)| {
        Some(ini.yarns_per_cm(side, count)?.clamp(Look::YARNS_PER_CM.min, Look::YARNS_PER_CM.max))
    });
    Ok(Imported { value: Draft { weave, stripes, yarns_per_cm }, warnings })
}

#[cfg(test)]
mod tests {
    use super::*;

    const TWILL: &str = "[WIF]\n[COLOR PALETTE]\nRange=0,999\n[COLOR TABLE]\n1=999,0,0\n2=0,0,500\n\
        [WARP]\nThreads=1200\nColor=1\nSpacing=0.05\nUnits=Inches\n[WEFT]\nColor=2\n[WARP COLORS]\n3=2\n6=2\n\
        [THREADING]\n1=1\n2=2\n3=3\n4=1\n5=2\n6=3 ; twice over\n";

    #[test]
    fn a_treadled_twill_has_its_interlacing_colours_and_sett() {
        let draft = parse(&format!("{TWILL}[TIEUP]\n1=1\n2=2\n3=3\n[TREADLING]\n1=2,3\n2=0,1,3\n3=1,2")).unwrap().value;
        assert_eq!(draft.weave, Weave::regular(1, 2, 1));
        let stripes = [([255, 0, 0], 2), ([0, 0, 128], 1)].map(|(colour, yarns)| Stripe { colour, yarns });
        assert_eq!(draft.stripes, [Some(stripes.to_vec()), Some(stripes[1..].to_vec())]);
        assert!((draft.yarns_per_cm[0].unwrap() - 20.0 / 2.54).abs() < 1e-4 && draft.yarns_per_cm[1].is_none());
    }

    #[test]
    fn a_sinking_shed_in_any_case_with_decimal_commas_reads_the_same() {
        let rising = parse(&format!("{TWILL}[LIFTPLAN]\n1=2,3\n2=1,3\n3=1,2")).unwrap().value;
        let sinking = format!("{TWILL}[Weaving]\nRising Shed = No\n[Liftplan]\n1=1\n2=2\n3=3")
            .to_lowercase()
            .replace("0.05", "0,05");
        assert_eq!(parse(&sinking).unwrap().value, rising);
    }

    #[test]
    fn a_repeat_of_colours_past_the_limit_is_cut_with_a_warning() {
        let threading: String = (7..=9000).map(|end| format!("{end}={}\n", (end - 1) % 3 + 1)).collect();
        let wide = TWILL.replace("Threads=1200", "Threads=9000");
        let draft = parse(&format!("{wide}{threading}[LIFTPLAN]\n1=2,3\n2=1,3\n3=1,2")).unwrap();
        assert_eq!(draft.value.stripes[0].iter().flatten().map(|stripe| stripe.yarns).sum::<u32>(), 8000);
        assert_eq!(draft.warnings, ["the warp's colours repeat after 9000 threads; Toile keeps the first 8000"]);
    }

    #[test]
    fn faults_are_named() {
        assert!(parse(TWILL).unwrap_err().to_string().contains("no liftplan"));
        assert!(parse(&TWILL.replace("5=2", "5=x")).unwrap_err().to_string().contains("[THREADING] has \"5=x\""));
        assert!(parse("{}").unwrap_err().to_string().contains("not a weaving draft"));
    }
}
