//! The shapes that a pattern piece can have, each as the sides that follow each other round it.
//!
//! A piece is upright and seen from outside, with the edge that is nearer to the centre line on its left. A sleeve or a
//! whole leg is the left one, with its front on the left. The ranges are usual, not limits: a piece that strays from one
//! pays by how far.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Shape {
    /// Half of a front or a back.
    Bodice,
    Raglan,
    BelowYoke,
    Yoke,
    /// The inner part of a front or a back whose seam runs up to the shoulder, or into the armhole with no corner.
    CentrePanel,
    /// The outer part of one whose seam runs up to the shoulder.
    ShoulderPanel,
    /// A panel that runs from the armhole to the hem.
    SidePanel,
    Sleeve,
    RaglanSleeve,
    /// The back or the front of a raglan sleeve that has a seam down the arm.
    RaglanPart,
    /// One of the two parts of a sleeve.
    SleevePart,
    /// A panel of a skirt, from a rectangle to half a circle.
    Gore,
    /// The front or the back of a trouser leg.
    Leg,
    WholeLeg,
    LegYoke,
    Hood,
    /// A band, a cuff or a collar, lying level with the edge that it is sewn on by at the bottom.
    Strip,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Hem,
    /// The side on the right, and the one on the left.
    Outer,
    Inner,
    /// The curve above each of those: a crotch seam, or the seam of a raglan sleeve.
    OuterCurve,
    InnerCurve,
    Top,
    Armhole,
    Shoulder,
    Neck,
}

#[derive(Clone, Copy)]
pub(super) struct Rule {
    pub side: Side,
    /// The degrees by which the outline turns left where the side starts.
    pub turn: [f32; 2],
    /// The direction from its start to its end, in degrees anticlockwise from the right.
    pub heading: [f32; 2],
    /// In metres, on an adult.
    pub length: [f32; 2],
    /// See `Contour::bulge`.
    pub bulge: [f32; 2],
    /// The cost of each right angle of convex corners within the side, and of concave ones. A negative cost lets a
    /// concave corner make up for a convex one.
    pub corners: [f32; 2],
}

const fn rule(side: Side, turn: [i16; 2], heading: [i16; 2], cm: [f32; 2], bulge: [f32; 2], corners: [f32; 2]) -> Rule {
    let (turn, heading) = ([turn[0] as f32, turn[1] as f32], [heading[0] as f32, heading[1] as f32]);
    Rule { side, turn, heading, length: [cm[0] / 100.0, cm[1] / 100.0], bulge, corners }
}

/// A seam may have the step of a vent or a pocket in it, which is cut away once the piece is read.
const STEPPED: [f32; 2] = [4.0, -3.5];
const SMOOTH: [f32; 2] = [4.0, 2.5];
const STRAIGHT: [f32; 2] = [-0.025, 0.025];

use Side::{Armhole, Hem, Inner, InnerCurve, Neck, Outer, OuterCurve, Shoulder, Top};

const HEM: Rule = rule(Hem, [45, 130], [-25, 30], [9.0, 80.0], [-0.06, 0.16], [1.2, 1.2]);
const NARROW_HEM: Rule = Rule { length: [0.035, 0.5], ..HEM };
const SIDE: Rule = rule(Outer, [45, 130], [72, 112], [10.0, 140.0], [-0.1, 0.08], STEPPED);
const ARMHOLE: Rule = rule(Armhole, [20, 140], [76, 135], [10.0, 40.0], [-0.36, -0.02], [3.0, 0.8]);
const SHOULDER: Rule = rule(Shoulder, [50, 130], [143, 186], [1.5, 26.0], STRAIGHT, SMOOTH);
const PART_OF_A_SHOULDER: Rule = Rule { length: [0.02, 0.11], ..SHOULDER };
const NECK: Rule = rule(Neck, [35, 140], [184, 262], [5.0, 50.0], [-0.32, 0.01], [3.0, 0.5]);
const CENTRE: Rule = rule(Inner, [15, 125], [263, 277], [8.0, 150.0], [-0.03, 0.045], STEPPED);
const CUFF_EDGE: Rule = rule(Hem, [45, 120], [-12, 12], [15.0, 60.0], [-0.08, 0.08], [2.0, 2.0]);
const HALF_A_CUFF_EDGE: Rule = Rule { length: [0.08, 0.24], ..CUFF_EDGE };
const UNDERARM: [Rule; 2] = [
    rule(Outer, [45, 120], [55, 105], [2.0, 60.0], [-0.1, 0.05], STEPPED),
    rule(Inner, [30, 125], [255, 305], [2.0, 60.0], [-0.1, 0.05], STEPPED),
];
const CROTCH: Rule = rule(InnerCurve, [55, 125], [226, 272], [14.0, 50.0], [-0.25, -0.025], [1.5, 1.0]);
const INSEAM: Rule = rule(Inner, [45, 135], [262, 302], [3.0, 95.0], [-0.1, 0.03], [2.0, 1.0]);

/// Each shape's sides, anticlockwise from its lower left corner. A shape with two forms is listed twice.
#[rustfmt::skip]
pub(super) const SHAPES: [(Shape, &[Rule]); 19] = [
    (Shape::Bodice, &[HEM, SIDE, ARMHOLE, SHOULDER, NECK, CENTRE]),
    (Shape::Raglan, &[
        HEM, SIDE,
        rule(Armhole, [15, 100], [108, 150], [16.0, 45.0], [-0.16, 0.04], SMOOTH),
        rule(Neck, [45, 150], [180, 250], [4.0, 25.0], [-0.3, 0.01], SMOOTH),
        CENTRE,
    ]),
    (Shape::BelowYoke, &[
        HEM, SIDE,
        rule(Armhole, [35, 135], [85, 150], [4.0, 30.0], [-0.36, -0.03], SMOOTH),
        rule(Top, [45, 130], [160, 200], [3.0, 32.0], [-0.04, 0.06], SMOOTH),
        Rule { turn: [60.0, 120.0], ..CENTRE },
    ]),
    (Shape::Yoke, &[
        rule(Hem, [60, 120], [-20, 20], [10.0, 30.0], [-0.05, 0.08], SMOOTH),
        rule(Armhole, [60, 125], [66, 110], [1.5, 18.0], [-0.08, 0.03], SMOOTH),
        SHOULDER, NECK,
        rule(Inner, [40, 125], [263, 277], [2.0, 20.0], STRAIGHT, SMOOTH),
    ]),
    (Shape::CentrePanel, &[
        NARROW_HEM,
        rule(Outer, [45, 130], [70, 100], [25.0, 150.0], [-0.08, 0.1], STEPPED),
        SHOULDER, NECK, CENTRE,
    ]),
    (Shape::ShoulderPanel, &[
        NARROW_HEM, SIDE, ARMHOLE, PART_OF_A_SHOULDER,
        rule(Inner, [45, 130], [245, 290], [25.0, 150.0], [-0.06, 0.25], [2.0, 2.0]),
    ]),
    (Shape::SidePanel, &[
        NARROW_HEM, SIDE,
        rule(Armhole, [45, 170], [115, 245], [4.0, 26.0], [-0.35, -0.03], SMOOTH),
        rule(Inner, [45, 170], [250, 290], [15.0, 140.0], [-0.08, 0.2], STEPPED),
    ]),
    (Shape::Sleeve, &[
        CUFF_EDGE, UNDERARM[0],
        rule(Top, [30, 125], [172, 188], [28.0, 75.0], [0.06, 0.36], [3.0, 2.0]),
        UNDERARM[1],
    ]),
    (Shape::RaglanSleeve, &[
        CUFF_EDGE, UNDERARM[0],
        rule(OuterCurve, [25, 120], [105, 150], [16.0, 45.0], [-0.16, 0.08], SMOOTH),
        rule(Neck, [25, 140], [145, 215], [3.0, 20.0], [-0.35, 0.02], [1.0, 0.3]),
        rule(InnerCurve, [25, 140], [210, 255], [16.0, 45.0], [-0.16, 0.08], SMOOTH),
        UNDERARM[1],
    ]),
    (Shape::RaglanPart, &[
        HALF_A_CUFF_EDGE, UNDERARM[0],
        rule(OuterCurve, [25, 130], [100, 150], [16.0, 45.0], [-0.25, 0.08], SMOOTH),
        rule(Neck, [25, 140], [150, 240], [2.0, 12.0], [-0.25, 0.02], SMOOTH),
        rule(Inner, [45, 140], [258, 280], [22.0, 90.0], [-0.02, 0.08], SMOOTH),
    ]),
    (Shape::RaglanPart, &[
        HALF_A_CUFF_EDGE,
        rule(Outer, [45, 120], [80, 102], [22.0, 90.0], [-0.02, 0.08], SMOOTH),
        rule(Neck, [45, 140], [120, 210], [2.0, 12.0], [-0.25, 0.02], SMOOTH),
        rule(InnerCurve, [25, 140], [210, 260], [16.0, 45.0], [-0.25, 0.08], SMOOTH),
        UNDERARM[1],
    ]),
    (Shape::SleevePart, &[
        rule(Hem, [55, 125], [-25, 25], [7.0, 30.0], [-0.06, 0.12], [1.5, 1.5]),
        rule(Outer, [55, 125], [72, 108], [3.0, 68.0], [-0.07, 0.08], STEPPED),
        rule(Top, [10, 170], [125, 235], [9.0, 45.0], [-0.25, 0.5], [2.0, 1.0]),
        rule(Inner, [10, 170], [252, 288], [3.0, 68.0], [-0.07, 0.08], STEPPED),
    ]),
    (Shape::Gore, &[
        rule(Hem, [55, 125], [-20, 55], [10.0, 200.0], [-0.03, 0.2], SMOOTH),
        rule(Outer, [55, 125], [80, 185], [22.0, 130.0], [-0.04, 0.07], STEPPED),
        rule(Top, [50, 125], [160, 232], [5.0, 90.0], [-0.2, 0.02], [3.0, 1.0]),
        rule(Inner, [55, 125], [262, 292], [22.0, 130.0], [-0.02, 0.04], STEPPED),
    ]),
    (Shape::Gore, &[
        rule(Hem, [70, 110], [48, 92], [60.0, 330.0], [0.15, 0.42], SMOOTH),
        rule(Outer, [70, 110], [185, 272], [22.0, 130.0], STRAIGHT, SMOOTH),
        rule(Top, [70, 110], [228, 272], [20.0, 90.0], [-0.42, -0.15], SMOOTH),
        rule(Inner, [70, 110], [266, 274], [22.0, 130.0], STRAIGHT, SMOOTH),
    ]),
    (Shape::Leg, &[
        rule(Hem, [55, 125], [-18, 18], [9.0, 48.0], [-0.05, 0.05], SMOOTH),
        rule(Outer, [55, 125], [76, 104], [20.0, 125.0], [-0.05, 0.07], STEPPED),
        rule(Top, [45, 130], [155, 200], [10.0, 42.0], [-0.08, 0.04], STEPPED),
        CROTCH, INSEAM,
    ]),
    (Shape::WholeLeg, &[
        rule(Hem, [55, 120], [-12, 12], [15.0, 80.0], [-0.05, 0.05], SMOOTH),
        rule(Outer, [55, 120], [58, 98], [3.0, 95.0], [-0.12, 0.03], [2.0, 1.0]),
        rule(OuterCurve, [45, 135], [88, 134], [14.0, 50.0], [-0.25, -0.025], [1.5, 1.0]),
        rule(Top, [55, 125], [162, 198], [26.0, 72.0], [-0.06, 0.04], SMOOTH),
        CROTCH, INSEAM,
    ]),
    (Shape::LegYoke, &[
        rule(Hem, [50, 130], [-20, 20], [14.0, 32.0], [-0.04, 0.08], SMOOTH),
        rule(Outer, [50, 130], [65, 115], [1.5, 7.0], STRAIGHT, SMOOTH),
        rule(Top, [50, 130], [160, 200], [14.0, 32.0], [-0.1, 0.02], SMOOTH),
        rule(Inner, [50, 130], [245, 295], [3.5, 12.0], STRAIGHT, SMOOTH),
    ]),
    (Shape::Hood, &[
        rule(Hem, [45, 160], [-25, 30], [17.0, 40.0], [-0.1, 0.1], [2.0, 1.0]),
        rule(Outer, [35, 125], [95, 145], [38.0, 80.0], [0.1, 0.45], [0.7, 2.0]),
        rule(Inner, [45, 140], [250, 290], [25.0, 52.0], [-0.2, 0.05], [1.5, 0.7]),
    ]),
    (Shape::Strip, &[
        rule(Hem, [30, 150], [-8, 8], [8.0, 170.0], [-0.2, 0.2], SMOOTH),
        rule(Outer, [20, 150], [35, 135], [0.8, 26.0], [-0.05, 0.35], [0.5, 2.0]),
        rule(Top, [20, 150], [172, 188], [8.0, 170.0], [-0.2, 0.2], SMOOTH),
        rule(Inner, [20, 150], [225, 325], [0.8, 26.0], [-0.05, 0.35], [0.5, 2.0]),
    ]),
];

impl Shape {
    /// Whether its left side may be a centre line, so that a file may hold the whole of which it is half.
    pub fn is_a_half(self) -> bool {
        matches!(self, Self::Bodice | Self::Raglan | Self::BelowYoke | Self::Yoke | Self::CentrePanel | Self::Gore)
    }

    /// Whether a file may hold half of it, to be cut on a fold.
    pub fn may_be_halved(self) -> bool {
        matches!(self, Self::Sleeve | Self::RaglanSleeve | Self::Strip)
    }

    /// Whether it is as often cut across the grain as along it.
    pub fn lies_either_way(self) -> bool {
        matches!(self, Self::Strip | Self::Yoke | Self::LegYoke | Self::Gore)
    }
}

/// The cost of a value that is outside its usual range. It grows as the square of the excess over `tolerance` at first,
/// and then in proportion (Huber's loss), so that one odd measurement does not outweigh all the others.
pub(super) fn excess(value: f32, [least, most]: [f32; 2], tolerance: f32) -> f32 {
    let by = (least - value).max(value - most).max(0.0) / tolerance;
    if by < 1.0 { by * by } else { 2.0 * by - 1.0 }
}
