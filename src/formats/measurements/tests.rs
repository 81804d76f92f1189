use super::*;
use crate::scene::MEASURES;

fn chosen(text: &str, size: Option<&str>) -> Result<Imported<Listed>> {
    parse(text, "a.csv".as_ref())?.choose(size)
}

/// The height, bust, waist and hip in centimetres, to a millimetre. One that is not given is zero.
fn centimetres(text: &str, size: Option<&str>) -> [f32; 4] {
    let listed = chosen(text, size).unwrap_or_else(|error| panic!("{error} in {text}")).value;
    let girth = |name| listed.known.iter().find(|known| MEASURES[known.0].name == name).map(|known| known.1);
    [listed.height, girth("bust"), girth("waist"), girth("hip")]
        .map(|metres| (1000.0 * metres.unwrap_or(0.0)).round() / 10.0)
}

fn refusal(text: &str) -> String {
    chosen(text, None).expect_err(text).to_string()
}

#[test]
fn rows_as_spreadsheets_save_them_read_like_clean_ones() {
    for text in [
        "height,170\nbust,92.5\n",
        "height,170\nbust,92,5\n",
        "name,value\nheight,170\nbust,92,5\n",
        "Value,Note,Name\n170,in shoes 3 cm,height\n\"92,5\",,bust\n",
        "Name;Value\nHEIGHT;170;\nChest;92,5;\n",
        "sep=;\nMy measurements;;\n;;\nHeight:;170;\n;;\nBust:;92,5;\n",
        "\"height\",\"170\"\n\"Bust girth\",\"92,5\"",
        "height\t1700\nbust\t925",
        "Height (m),1.7\nbust,925,mm",
        "height,1,70\nbust,92,5",
        "body:\n  height: 170 # cm\n  bust: 92.5",
        "Height 170 cm\nBust 92,5 cm",
        "#,Measurement,cm,Tolerance\n1,Height,170,1\n2,Bust,92.5,0.5",
        "Girths\nbust,92.5\nLengths\nheight,170",
        "Height,Bust\n170,92.5",
        "height，１７０\nbust，９２．５",
        "Height,Bust\nm,cm\n1.7,92.5",
        "Measurement,inches,cm\nHeight,67,170\nBust,36.5,92.5",
        "Measurement,A,B\nHeight,67,170\nBust,36.5,92.5",
        "Height (in),Height (cm),Bust (in),Bust (cm)\n67,170,36.5,92.5",
        "height,170 cm (67 in)\nbust,92.5cm / 36in",
        "height,168-172\nbust,91–94",
        r#"{"name": "Ada", "imperial": true, "measurements": {"height": 1700, "chest": 925}}"#,
    ] {
        assert_eq!(centimetres(text, None), [170.0, 92.5, 0.0, 0.0], "{text}");
    }
    assert!(refusal("height,170\nwaist,slim").contains("line 2"));
}

#[test]
fn units_are_stated_or_follow_from_proportion() {
    for (text, wanted) in [
        ("height,\"5' 6\"\"\"\nbust,36in\nwaist,29in\nhip,40in", [167.6, 91.4, 73.7, 101.6]),
        ("height,5 ft 6 in\nbust,36½\nwaist,29\nhip,40", [167.6, 92.7, 73.7, 101.6]),
        ("height,66 in\nbust,36-1/2 in\nwaist,28-3/4 in\nhip,39\"", [167.6, 92.7, 73.0, 99.1]),
        ("bust,36\nwaist,28\nhip,39", [0.0, 91.4, 71.1, 99.1]),
        ("height,1.68\nbust,92\nwaist,74\nhip,99", [168.0, 92.0, 74.0, 99.0]),
        ("height,168\nbust,36\nwaist,28\nhip,39", [168.0, 91.4, 71.1, 99.1]),
        ("chest: 920\nwaist: 740\nhips: 900\nseat: 990", [0.0, 92.0, 74.0, 99.0]),
        ("figure,child\nheight,86\nchest,52\nwaist,50\nhip,54", [86.0, 52.0, 50.0, 54.0]),
        ("height,86\nchest,52\nwaist,50\nhip,54", [86.0, 52.0, 50.0, 54.0]),
        ("figure,child\nheight,50\nchest,25", [127.0, 63.5, 0.0, 0.0]),
    ] {
        assert_eq!(centimetres(text, None), wanted, "{text}");
    }
    assert!(refusal("chest,56\nwaist,53").contains("give the unit"));
}

#[test]
fn the_names_of_the_trade_are_known_and_other_rows_are_named() {
    let trade =
        "Height (cm),168\nFull bust,104\nHigh bust,96\nNatural waist,88\nHigh hip,100\nFull hip,112\nWaist to hip,20";
    let seamly = r#"<?xml version="1.0"?><smis><unit>mm</unit><personal><gender>female</gender></personal>
        <body-measurements><m name="height" value="1680"/><m name="bust_circ" value="1040"/><m name="neck_circ" value="0"/>
        <m name="waist_circ" value="(bust_circ - 600) * 2"/><m name="hip_circ" value="1120"/></body-measurements></smis>"#;
    for text in [
        trade,
        seamly,
        "height,168\nbust,104\nchest,94\nwaist,88\nhip,112",
        "height,168\nbust_circ,104\nwaist_circ,88\nhip_circ,112",
        "A. Height,168\n\"Bust, full\",104\nWaist (narrowest),88\nHip (high),100\nHips,112",
    ] {
        assert_eq!(centimetres(text, None), [168.0, 104.0, 88.0, 112.0], "{text}");
    }
    assert_eq!(chosen(trade, None).unwrap().warnings[0], "these rows were not used: High bust, High hip, Waist to hip");
    let shoes = chosen("height,168\nbust,104\nShoe size,6\nwaist,88", None).unwrap();
    assert_eq!(shoes.warnings[0], "these rows were not used: Shoe size");
    assert_eq!(chosen(seamly, None).unwrap().value.figure, Some(Figure::Woman));
}

#[test]
fn several_sizes_or_people_are_listed_and_one_is_chosen() {
    for (text, names) in [
        ("Measurement,S,M\nHeight,164,168\nBust,84,92", "S, M"),
        ("Size,10,12\nHeight,164,168\nBust,84,92", "10, 12"),
        ("Size,Height,Bust\nS,164,84\nM,168,92", "S, M"),
        ("Height,164,168\nBust,84,92", "1, 2"),
        ("UK size,10,12\nHeight,164,168\nBust,84,92", "10, 12"),
        ("Sent,Name,Height,Bust\n2025/01/02 10:14,Anna,164,84\n2025/01/03 9:02,Berta,168,92", "Anna, Berta"),
        (",S,,M,\n,in,cm,in,cm\nHeight,64.5,164,66,168\nBust,33,84,36,92", "S, M"),
        ("Anna\nheight,164\nbust,84\n\nBerta\nheight,168\nbust,92", "Anna, Berta"),
        ("name,Anna\nheight,164\nbust,84\nname,Berta\nheight,168\nbust,92", "Anna, Berta"),
        ("Anna:\n  height: 164\n  bust: 84\nBerta:\n  height: 168\n  bust: 92", "Anna, Berta"),
        ("person,measurement,value\nAnna,height,164\nBerta,height,168\nAnna,bust,84\nBerta,bust,92", "Anna, Berta"),
    ] {
        assert!(refusal(text).contains(&format!("({names}); choose one with --size")), "{text}: {}", refusal(text));
        let second = names.split(", ").nth(1).unwrap().to_lowercase();
        assert_eq!(centimetres(text, Some(&second)), [168.0, 92.0, 0.0, 0.0], "{text}");
        assert!(chosen(text, Some("XL")).unwrap_err().to_string().contains(names));
    }
    assert!(refusal("Height,Bust\n#DIV/0!,92").contains("\"#DIV/0!\" is not a length"));
    assert!(refusal("{\"bust\": 92,}").contains("its JSON is damaged"));
    assert!(refusal("height,164\nbust,84\nheight,168\nbust,92").contains("both 164 and 168"));
}
