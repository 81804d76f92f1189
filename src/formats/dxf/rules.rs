//! Grade rule tables: the `.rul` file beside a DXF that holds only its sample size.

use crate::error::{Error, Result, bail, ensure};
use crate::geometry::matching::mean_value;
use glam::Vec2;
use std::collections::BTreeMap;

const MAX_SIZES: usize = 100;

pub(super) struct Table {
    pub sizes: Vec<String>,
    pub sample: String,
    /// The length in metres of the table's unit, if it states one.
    pub metres: Option<f32>,
    /// For each rule, how far its point is in each size from where it is in the sample size.
    deltas: BTreeMap<u32, Vec<Vec2>>,
}

/// The numbers of a rule. A comma parts the two of a pair, unless the table has no decimal point and each word has a comma.
fn numbers(text: &str, count: usize) -> Option<Vec<f32>> {
    let words: Vec<&str> = text.split_whitespace().collect();
    let has_decimal_commas =
        !text.contains('.') && words.len() == count && words.iter().any(|word| word.trim_matches(',').contains(','));
    let text = if has_decimal_commas {
        words.iter().map(|word| word.trim_matches(',').replace(',', ".") + " ").collect()
    } else {
        text.replace(',', " ")
    };
    text.split_whitespace().map(|word| word.parse().ok().filter(|value: &f32| value.is_finite())).collect()
}

impl Table {
    pub fn parse(text: &str) -> Result<Self> {
        let (mut header, mut rules) = (BTreeMap::<String, String>::new(), Vec::<String>::new());
        let mut last = String::new();
        for line in text.lines().map(str::trim).take_while(|line| !line.eq_ignore_ascii_case("end")) {
            match (line.split_once(':'), rules.last_mut()) {
                (Some((key, value)), _) if key.trim().eq_ignore_ascii_case("rule") => rules.push(value.to_lowercase()),
                (Some((key, value)), _) => {
                    last = key.trim().to_lowercase();
                    header.insert(last.clone(), value.trim().to_owned());
                }
                (None, Some(rule)) => *rule += &format!(" {line}"),
                (None, None) => header.entry(last.clone()).or_default().push_str(&format!(" {line}")),
            }
        }
        let listed = header.get("size list").ok_or_else(|| Error::new("it has no SIZE LIST"))?;
        let sizes: Vec<String> =
            listed.split([' ', '\t', ',']).filter(|word| !word.is_empty()).map(str::to_owned).collect();
        ensure!((1..=MAX_SIZES).contains(&sizes.len()), "it must list from 1 to {MAX_SIZES} sizes");
        let sample = header.get("sample size").map_or(sizes[sizes.len() / 2].clone(), |own| own.trim().to_owned());
        ensure!(
            sizes.iter().any(|own| own.eq_ignore_ascii_case(&sample)),
            "its sample size {sample} is not in its list of sizes"
        );
        let mut deltas = BTreeMap::new();
        for rule in rules {
            let rest = rule.trim().strip_prefix("delta").unwrap_or_default().trim_start();
            let (number, pairs) = rest.split_once(char::is_whitespace).unwrap_or((rest, ""));
            let Ok(number) = number.parse::<u32>() else { bail!("it has a rule that is not a DELTA with a number") };
            let values = numbers(pairs, 2 * sizes.len()).filter(|values| values.len() == 2 * sizes.len());
            let values = values.ok_or_else(|| {
                Error::new(format!("rule {number} does not have an x and a y for each of its {} sizes", sizes.len()))
            })?;
            deltas.insert(number, values.chunks(2).map(Vec2::from_slice).collect());
        }
        let metres = header.get("units").map(|own| if own.to_lowercase().contains("metric") { 0.001 } else { 0.0254 });
        Ok(Self { sizes, sample, metres, deltas })
    }

    /// How far each ruled point of a piece moves in a size. `scale` converts the table's unit to the piece's.
    pub fn moves(&self, ruled: &[(Vec2, u32)], size: usize, scale: f32) -> Result<Vec<(Vec2, Vec2)>> {
        let delta = |&(at, rule): &(Vec2, u32)| match self.deltas.get(&rule) {
            Some(deltas) => Ok((at, scale * deltas[size])),
            // Some programs mark a point that stays still with rule 0, and leave that out of the table.
            None if rule == 0 => Ok((at, Vec2::ZERO)),
            None => Err(Error::new(format!("it has no rule {rule}"))),
        };
        ruled.iter().map(delta).collect()
    }
}

/// Moves the lines of one piece to another size.
pub(super) struct Grade {
    moves: Vec<(Vec2, Vec2)>,
    /// A point has a rule if it is within this distance of the rule's text.
    reach: f32,
    cut: [Vec<Vec2>; 2],
}

impl Grade {
    pub fn new(moves: Vec<(Vec2, Vec2)>, cut: &[Vec2], reach: f32) -> Self {
        let mut grade = Self { moves, reach, cut: [cut.to_vec(), cut.to_vec()] };
        grade.cut[1] = grade.along(cut, true).unwrap_or(cut.to_vec());
        grade
    }

    fn rule_at(&self, point: Vec2) -> Option<Vec2> {
        let near = self.moves.iter().filter(|own| own.0.distance(point) < self.reach);
        near.min_by(|a, b| a.0.distance(point).total_cmp(&b.0.distance(point))).map(|own| own.1)
    }

    /// A line that has ruled points, with those between them moved in proportion to the distance along it.
    fn along(&self, line: &[Vec2], is_closed: bool) -> Option<Vec<Vec2>> {
        let mut reached = vec![0.0];
        line.windows(2).for_each(|side| reached.push(reached[reached.len() - 1] + side[0].distance(side[1])));
        let mut ruled: Vec<(f32, Vec2)> =
            line.iter().zip(&reached).filter_map(|(&at, &along)| Some((along, self.rule_at(at)?))).collect();
        let (first, last) = (*ruled.first()?, *ruled.last()?);
        let round = reached[line.len() - 1] + line[0].distance(line[line.len() - 1]);
        ruled.insert(0, if is_closed { (last.0 - round, last.1) } else { (-1.0, first.1) });
        ruled.push(if is_closed { (first.0 + round, first.1) } else { (round + 1.0, last.1) });
        let moved = |(&at, &along): (&Vec2, &f32)| {
            let next = ruled.partition_point(|own| own.0 <= along).clamp(1, ruled.len() - 1);
            let (from, to) = (ruled[next - 1], ruled[next]);
            at + from.1.lerp(to.1, (along - from.0) / (to.0 - from.0).max(1e-9))
        };
        Some(line.iter().zip(&reached).map(moved).collect())
    }

    pub fn cut_line(&self) -> Vec<Vec2> {
        self.cut[1].clone()
    }

    /// A point with no rule follows the cut line.
    pub fn point(&self, at: Vec2) -> Vec2 {
        self.rule_at(at).map_or_else(|| mean_value(&self.cut[0], &self.cut[1], at), |delta| at + delta)
    }

    pub fn line(&self, line: &[Vec2]) -> Vec<Vec2> {
        let has_rules = line.iter().filter(|&&at| self.rule_at(at).is_some()).count() > 1;
        let ruled = has_rules.then(|| self.along(line, line.first() == line.last())).flatten();
        ruled.unwrap_or_else(|| line.iter().map(|&at| self.point(at)).collect())
    }
}
