//! The mannequin's proportions, in thousandths of its height. A level is a height above the floor in that unit. Girths
//! are fitted afterwards.

pub(super) const THIGH: f32 = 436.0;
pub(super) const CROTCH: f32 = 462.0;
pub(super) const HIP: f32 = 508.0;
pub(super) const WAIST: f32 = 626.0;
pub(super) const UNDERBUST: f32 = 680.0;
pub(super) const BUST: f32 = 718.0;
pub(super) const ACROSS_BACK: f32 = 755.0;
pub(super) const SHOULDER_JOINT: f32 = 798.0;
pub(super) const NAPE: f32 = 850.0;
pub(super) const NECK: f32 = 867.0;
pub(super) const KNEE: f32 = 285.0;
pub(super) const ANKLE: f32 = 48.0;

/// One cross-section of the trunk: its level, its half width, and the z of its back and of its front.
pub(super) type TrunkRow = [f32; 4];

pub(super) const WOMAN_TRUNK: [TrunkRow; 14] = [
    [CROTCH, 26., -26., 26.],
    [480., 66., -46., 42.],
    [HIP, 95., -60., 53.],
    [540., 96., -64., 64.],
    [575., 89., -54., 66.],
    [WAIST, 71., -37., 59.],
    [655., 73., -43., 59.],
    [UNDERBUST, 77., -49., 59.],
    [BUST, 82., -58., 57.],
    [755., 87., -63., 50.],
    [790., 92., -60., 33.],
    [815., 90., -55., 19.],
    [832., 60., -46., 11.],
    [848., 20., -28., 2.],
];

pub(super) const MAN_TRUNK: [TrunkRow; 14] = [
    [CROTCH, 26., -26., 32.],
    [480., 62., -46., 50.],
    [HIP, 87., -59., 57.],
    [540., 91., -60., 58.],
    [575., 87., -52., 61.],
    [WAIST, 80., -45., 64.],
    [655., 82., -51., 65.],
    [UNDERBUST, 86., -58., 64.],
    [BUST, 92., -66., 62.],
    [755., 98., -72., 55.],
    [790., 103., -68., 38.],
    [814., 98., -59., 23.],
    [834., 62., -50., 14.],
    [854., 22., -32., 2.],
];

/// Cross-sections of the left leg: level, centre x, centre z, half width and half depth.
pub(super) const LEG: [[f32; 5]; 14] = [
    [14., 62., -26., 17., 23.],
    [42., 61., -27., 17., 21.],
    [70., 61., -28., 15., 19.],
    [115., 62., -29., 20., 23.],
    [170., 63., -31., 30., 32.],
    [212., 63., -29., 33., 35.],
    [255., 60., -20., 28., 30.],
    [285., 57., -13., 30., 34.],
    [320., 56., -10., 35., 38.],
    [380., 55., -4., 45., 48.],
    [THIGH, 55., 0., 50., 53.],
    [480., 54., 0., 50., 53.],
    [520., 52., 0., 45., 48.],
    [580., 38., 4., 26., 28.],
];

/// Cross-sections of the left arm. The first column is the share of the way from the shoulder joint to the wrist. The
/// others are the centre's offset upwards from the arm's axis, centre z, half height and half depth.
pub(super) const ARM: [[f32; 5]; 10] = [
    [-0.075, -10., 0., 10., 15.],
    [0.0, -5., 0., 24., 25.],
    [0.12, -1., 0., 29., 29.],
    [0.28, 0., 1., 24., 27.],
    [0.42, 0., 3., 22., 24.],
    [0.53, -1., 4., 20., 20.],
    [0.64, 0., 10., 21., 22.],
    [0.80, 0., 19., 15., 18.],
    [0.95, 0., 27., 10.5, 14.5],
    [1.00, 0., 29., 10.5, 15.],
];

/// As `ARM`, but the first column is thousandths of the height past the wrist.
pub(super) const HAND: [[f32; 5]; 6] = [
    [14., 0., 31., 10., 19.],
    [32., 1., 33., 10., 23.],
    [52., 1., 34., 9., 23.],
    [72., -2., 35., 7.5, 21.],
    [90., -7., 36., 7., 17.],
    [105., -12., 37., 6.5, 11.],
];

/// The share of the way from the shoulder joint to the wrist at which the bicep is measured.
pub(super) const BICEP: f32 = 0.28;
