//! A painted map as a see-through picture over the cloth, for both views.

use crate::scene::{MapKind, PaintMap};
use glam::{Vec2, Vec3};

/// Metres between the strokes that show which way wrinkles run.
const STROKES: f32 = 0.016;

/// A pixel for each texel, from the bottom row up, in sRGB with premultiplied alpha.
pub(crate) fn pixels(map: &PaintMap, kind: MapKind) -> Vec<[u8; 4]> {
    let tint = |value: Vec2| match kind {
        MapKind::WrinkleWidth if value.x < 0.0 => Vec3::new(20.0, 110.0, 255.0),
        MapKind::WrinkleWidth => Vec3::new(235.0, 70.0, 30.0),
        MapKind::Thinning => Vec3::new(20.0, 180.0, 130.0),
        MapKind::Shrinking => Vec3::new(150.0, 70.0, 230.0),
        MapKind::Rigidity => Vec3::new(20.0, 110.0, 255.0),
        MapKind::Mask => Vec3::new(235.0, 40.0, 130.0),
        MapKind::Wrinkles => Vec3::new(255.0, 140.0, 20.0),
    };
    let pixel = |cell| {
        let (amount, flat) = (map.get(cell).length().min(1.0), map.place(cell));
        if amount == 0.0 {
            return [0; 4];
        }
        let middle = (flat / STROKES).round() * STROKES;
        let (value, offset) = (map.at(middle), flat - middle);
        let along = Vec2::from_angle(value.to_angle() / 2.0);
        let off_stroke = offset.distance(along * offset.dot(along).clamp(-0.28 * STROKES, 0.28 * STROKES));
        let ink = f32::from(kind == MapKind::Wrinkles && value.length() > 0.05)
            * (0.8 - 0.8 * off_stroke / map.texel).max(0.0);
        let wash = (tint(map.get(cell)) * 0.45 * amount.sqrt()).extend(255.0 * 0.45 * amount.sqrt());
        wash.lerp(glam::Vec4::new(60.0, 25.0, 0.0, 255.0), ink).to_array().map(|level| level as u8)
    };
    map.cells((Vec2::MIN, Vec2::MAX)).map(pixel).collect()
}

/// The transform from the flat panel to the overlay's texture coordinates: a scale in xy, then a shift in zw.
pub(crate) fn to_texture(map: &PaintMap) -> glam::Vec4 {
    let scale = 1.0 / (map.size.as_vec2() * map.texel);
    (scale, (map.texel / 2.0 - map.origin) * scale).into()
}
