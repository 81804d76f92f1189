use crate::program::Folder;

#[test]
fn a_list_of_measurements_makes_the_mannequin_or_is_refused_with_the_range() {
    let folder = Folder::new();
    folder.write("Ana.CSV", "Name;Value\r\nHeight;164\r\nBust;104,5\r\nWaist;88\r\n");
    folder.run("new s.toile --measurements Ana.CSV");
    let measured = folder.run("inspect s.toile")["measurements_cm"].clone();
    assert_eq!(["height", "bust", "waist"].map(|name| measured[name].as_f64().unwrap()), [164.0, 104.5, 88.0]);
    folder.write("thin.csv", "height,164\nwaist,20");
    let (before, said) = (folder.read("s.toile"), folder.refuse("body s.toile --measurements thin.csv"));
    assert!(said.contains("thin.csv") && said.contains("from 52 to 138 cm"), "{said}");
    assert!(folder.refuse("drape s.toile --pose flying").contains("hands-on-hips"));
    assert_eq!(folder.read("s.toile"), before);
}

#[test]
fn further_measurements_are_read_and_one_that_cannot_be_is_left_out_by_name() {
    let folder = Folder::new();
    folder.write("a.csv", "height,170\nbust,92\nUpper arm,31\nAcross back,36\nShoulder slope,25°\nCrotch depth,26\n");
    let measured = folder.run("new s.toile --measurements a.csv")["measurements_cm"].clone();
    assert_eq!(["bicep", "across_back", "rise"].map(|name| measured[name].as_f64().unwrap()), [31.0, 36.0, 26.0]);
    assert!(folder.text("s.toile").contains("shoulder_slope"));
    folder.write("b.csv", "height,170\nbust,92\nrise,68\n");
    let report = folder.run("body s.toile --measurements b.csv");
    assert!(report["measurements_cm"]["rise"].is_null() && report["warnings"].to_string().contains("rise must be"));
}

#[test]
fn styling_keeps_the_body_and_goes_with_the_outfit_to_another() {
    let folder = Folder::new();
    folder.run("new s.toile --body man-l");
    assert_eq!(folder.run("body s.toile --shoes boots --heel 40")["body"], "Man L");
    folder.run("body s.toile --body woman");
    folder.run("export s.toile s.obj");
    let heights = folder.text("s.obj");
    let heights = heights.lines().filter_map(|line| line.strip_prefix("v ")?.split(' ').nth(1)?.parse::<f32>().ok());
    let top = heights.fold(0.0, f32::max);
    assert!((1.72..1.745).contains(&top) && folder.text("s.toile").contains("Boots"), "{top}");
    assert!(folder.refuse("body s.toile --heel 300").contains("from 0 to 100"));
    assert!(folder.refuse("body s.toile --body form --shoes courts").contains("cannot wear shoes"));
}
