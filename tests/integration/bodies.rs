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
