//! Tells apart the sizes of a nest, where the outlines of all sizes are drawn over each other.

use super::drawing::Stroke;
use super::label::words;
use super::loose;
use crate::geometry::polygon;
use glam::Vec2;

/// The most layers or pens that are compared, which is more than any range of sizes has.
const MAX_SIZES: usize = 40;
/// An outline of more than this many metres across is that of a main piece.
const MAIN_PIECE: f32 = 0.25;
/// The boxes round one piece in two sizes have at least this share of the larger in common.
const OVERLAP: f32 = 0.6;

/// The size that a layer is named for, as in "M", "2XL", "Size 10" or "38".
fn size_named(layer: &str) -> Option<String> {
    let (layer, words) = (layer.trim(), words(layer));
    let is_title =
        |word: &String| ["size", "sz", "taille", "grosse", "große", "gr", "talla", "taglia", "maat"].contains(&&**word);
    let is_size = |word: &String| {
        word.parse::<u16>().is_ok()
            || ["", "s", "m", "l", "small", "medium", "large"].contains(&word.trim_start_matches('x'))
    };
    if words.len() > 1 && is_title(&words[0]) {
        let name = layer.trim_start_matches(char::is_alphabetic).trim_start_matches([' ', '_', '-', '.', ':']);
        return Some(if name.is_empty() { layer } else { name }.to_owned());
    }
    (!words.is_empty() && words.iter().all(is_size)).then(|| layer.to_owned())
}

fn distinct<'a>(keys: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let mut seen = std::collections::HashSet::new();
    keys.filter(|key| !key.is_empty() && seen.insert(*key)).take(MAX_SIZES).collect()
}

/// The keys whose strokes are the same pieces in three sizes or more, from the smallest. Two could be a cut line and a
/// sew line.
fn nested<'a>(strokes: &[&'a Stroke], key: fn(&Stroke) -> &str) -> Vec<&'a str> {
    let boxes = |own: &'a str| {
        let outlines = strokes.iter().filter(|stroke| key(stroke) == own && loose::is_closed(&stroke.points));
        let all = outlines.map(|stroke| polygon::bounds(&stroke.points));
        (own, all.filter(|(min, max)| min.distance(*max) > MAIN_PIECE).take(super::MAX_PIECES).collect::<Vec<_>>())
    };
    let area = |&(min, max): &(Vec2, Vec2)| (max - min).max(Vec2::ZERO).element_product();
    let total = |boxes: &[(Vec2, Vec2)]| boxes.iter().map(area).sum::<f32>();
    let mut all: Vec<_> = distinct(strokes.iter().map(|stroke| key(stroke))).into_iter().map(boxes).collect();
    all.retain(|own| !own.1.is_empty());
    all.sort_by(|a, b| total(&a.1).total_cmp(&total(&b.1)));
    let is_over =
        |a: &(Vec2, Vec2), b: &(Vec2, Vec2)| area(&(a.0.max(b.0), a.1.min(b.1))) > OVERLAP * area(a).max(area(b));
    let runs = all
        .chunk_by(|a, b| a.1.len() == b.1.len() && a.1.iter().all(|own| b.1.iter().any(|other| is_over(own, other))));
    runs.filter(|run| run.len() > 2).max_by_key(|run| run.len()).into_iter().flatten().map(|own| own.0).collect()
}

/// Each size's name and strokes, with those that all sizes share. A drawing of one size has one, with an empty name.
pub(super) fn sizes<'a>(strokes: &[&'a Stroke]) -> Vec<(String, Vec<&'a Stroke>)> {
    let split = |sizes: Vec<(&str, String)>, key: fn(&Stroke) -> &str| {
        let of_size = |(own, name): &(&str, String)| {
            let is_in = |stroke: &&Stroke| key(stroke) == *own || sizes.iter().all(|other| other.0 != key(stroke));
            (name.clone(), strokes.iter().copied().filter(is_in).collect())
        };
        sizes.iter().map(of_size).collect()
    };
    let layers = distinct(strokes.iter().map(|stroke| &*stroke.layer));
    let named: Vec<_> = layers.into_iter().filter_map(|layer| Some((layer, size_named(layer)?))).collect();
    // Layers that are only numbered 1, 2, 3 may hold anything, so they must prove to be a nest.
    if named.len() > 1 && named.iter().any(|(layer, _)| !layer.parse::<usize>().is_ok_and(|own| own <= named.len())) {
        return split(named, |stroke| &stroke.layer);
    }
    let by_layer = nested(strokes, |stroke| &stroke.layer);
    if !by_layer.is_empty() {
        return split(by_layer.into_iter().map(|layer| (layer, layer.to_owned())).collect(), |stroke| &stroke.layer);
    }
    match nested(strokes, |stroke| &stroke.pen) {
        pens if pens.is_empty() => vec![(String::new(), strokes.to_vec())],
        pens => {
            split(pens.into_iter().zip((1..).map(|number: u32| number.to_string())).collect(), |stroke| &stroke.pen)
        }
    }
}
