//! Parses an SVG, with limits on its size and complexity. It never reads another file or the network.

use crate::disk;
use crate::error::{Error, Result, ensure};
use resvg::usvg::{self, fontdb, roxmltree};
use std::collections::HashMap;
use std::io::Read;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, Ordering};

pub(super) const MAX_MEGABYTES: u64 = 16;
/// The limit on the longer side of the page, in metres.
const LARGEST_PAGE: f32 = 10_000.0;
const MAX_DEPTH: usize = 100;
/// The limit on elements, counting each copy that a `use`, a clip or a marker makes.
const MAX_ELEMENTS: f64 = 100_000.0;
const MAX_LETTERS: usize = 20_000;

/// The system's fonts. They are loaded only when an SVG has text.
static FONTS: LazyLock<usvg::FontdbResolver> = LazyLock::new(|| {
    usvg::FontdbResolver::new(|| {
        let mut fonts = fontdb::Database::new();
        fonts.load_system_fonts();
        let families: Vec<String> =
            fonts.faces().flat_map(|face| &face.families).map(|(name, _)| name.clone()).collect();
        let usual = ["Arial", "Helvetica", "Liberation Sans", "DejaVu Sans", "Noto Sans"].map(str::to_owned);
        if let Some(plain) = usual.iter().find(|name| families.contains(name)).or(families.iter().min()) {
            fonts.set_sans_serif_family(plain);
            // usvg falls back to the serif family for any font that is missing.
            fonts.set_serif_family(plain);
        }
        fonts
    })
});

pub(super) struct Document {
    pub tree: usvg::Tree,
    /// Metres in one of the tree's units.
    pub unit: f32,
    pub warnings: Vec<String>,
    /// Attributes that the usvg tree drops, keyed by element id.
    pub notes: HashMap<String, Note>,
    /// The width of the page in user units, from the `viewBox`.
    pub own_width: Option<f32>,
    /// Whether the page's width is given in a physical unit, such as mm.
    pub has_real_unit: bool,
}

pub(super) struct Note {
    /// The name that a drawing program shows.
    pub label: Option<String>,
    /// The element's id, label, classes, start marker and `href`, joined in lower case.
    pub words: String,
    /// Its attributes of Ink/Stitch's, by name.
    pub stitch_settings: HashMap<String, String>,
}

fn is_of_ink_stitch(attribute: &roxmltree::Attribute) -> bool {
    attribute.namespace().is_some_and(|space| space.contains("inkstitch"))
}

impl Note {
    fn of(node: roxmltree::Node) -> Self {
        let named = |names: &'static [&str]| {
            node.attributes().filter(|attribute| names.contains(&attribute.name())).map(|attribute| attribute.value())
        };
        let words = named(&["id", "label", "data-name", "class", "marker-start", "href"])
            .collect::<Vec<_>>()
            .join(" ")
            .to_lowercase();
        let settings =
            node.attributes().filter(is_of_ink_stitch).map(|own| (own.name().to_owned(), own.value().to_owned()));
        Self {
            label: named(&["label", "data-name"]).next().map(str::to_owned),
            words,
            stitch_settings: settings.collect(),
        }
    }
}

fn text_of(bytes: &[u8]) -> Result<String> {
    let mut unzipped = Vec::new();
    if bytes.starts_with(b"\x1f\x8b") {
        let mut stream = flate2::read::GzDecoder::new(bytes).take((MAX_MEGABYTES << 20) + 1);
        stream.read_to_end(&mut unzipped).map_err(|_| Error::new("the compressed SVG is damaged or cut short"))?;
    }
    let bytes = if unzipped.is_empty() { bytes } else { &unzipped };
    ensure!(bytes.len() as u64 <= MAX_MEGABYTES << 20, "the SVG is over the limit of {MAX_MEGABYTES} MB");
    disk::decode(bytes)
}

/// Checks the nesting depth and the entity expansion before the XML parser runs, since they could overflow its stack or
/// exhaust memory.
fn check_markup(text: &str) -> Result<()> {
    let mut depth = 0_usize;
    for tag in text.split('<').skip(1).filter_map(|rest| Some(rest.split_once('>')?.0)) {
        if tag.starts_with('/') {
            depth = depth.saturating_sub(1);
        } else if !tag.starts_with(['!', '?']) && !tag.ends_with('/') {
            depth += 1;
            ensure!(depth <= MAX_DEPTH, "the SVG's groups are nested past the limit of {MAX_DEPTH} deep");
        }
    }
    let values = text.split("<!ENTITY").skip(1).filter_map(|rest| {
        let (before, value) = rest.split_once(['"', '\''])?;
        value.split(char::from(rest.as_bytes()[before.len()])).next()
    });
    // The parser follows at most 255 references from within an entity.
    let longest =
        values.map(|value| value.len().saturating_mul(if value.contains('&') { 255 } else { 1 })).max().unwrap_or(0);
    ensure!(
        longest.saturating_mul(text.matches('&').count()) as u64 <= (4 * MAX_MEGABYTES) << 20,
        "the SVG's entities would expand past the limit of {MAX_MEGABYTES} MB"
    );
    Ok(())
}

/// Counts elements as they would be drawn, with all their copies.
struct ElementCounter<'a> {
    by_id: HashMap<&'a str, roxmltree::Node<'a, 'a>>,
    known: HashMap<roxmltree::NodeId, f64>,
}

impl<'a> ElementCounter<'a> {
    fn count(&mut self, node: roxmltree::Node<'a, 'a>, depth: usize) -> Result<f64> {
        if let Some(&known) = self.known.get(&node.id()) {
            return Ok(known);
        }
        ensure!(depth <= MAX_DEPTH, "the SVG's groups and copies are nested past the limit of {MAX_DEPTH} deep");
        // This entry ends a reference cycle, so that the cycle counts once.
        self.known.insert(node.id(), 1.0);
        let named = node.attributes().flat_map(|attribute| {
            let in_urls = attribute.value().split("url(").skip(1).filter_map(|rest| rest.split(')').next());
            in_urls.chain((attribute.name() == "href").then_some(attribute.value()))
        });
        let targets =
            named.filter_map(|name| self.by_id.get(name.trim_matches(['"', '\'', ' ']).strip_prefix('#')?).copied());
        let copies = targets.filter(|target| !target.tag_name().name().ends_with("Gradient"));
        let parts: Vec<_> = copies.chain(node.children().filter(roxmltree::Node::is_element)).collect();
        // A long path counts as one more element for every 200 bytes of its data.
        let mut total = 1.0
            + ["d", "points"]
                .iter()
                .filter_map(|&name| node.attribute(name))
                .map(|data| data.len() as f64 / 200.0)
                .sum::<f64>();
        for part in parts {
            total += self.count(part, depth + 1)?;
        }
        self.known.insert(node.id(), total);
        Ok(total)
    }
}

fn has_text(group: &usvg::Group) -> bool {
    group.children().iter().any(|node| match node {
        usvg::Node::Group(inner) => has_text(inner),
        other => matches!(other, usvg::Node::Text(_)),
    })
}

/// The standard has 96 px to the inch. Illustrator means 72, and Inkscape had 90 before version 0.92.
fn pixels_to_the_inch(xml: &roxmltree::Document) -> f32 {
    let root = xml.root_element();
    let is_version = |attribute: &roxmltree::Attribute| {
        attribute.name() == "version" && attribute.namespace().is_some_and(|space| space.contains("inkscape"))
    };
    let minor = root
        .attributes()
        .find(is_version)
        .and_then(|version| version.value().strip_prefix("0.")?.get(..2)?.parse::<u8>().ok());
    let names_illustrator =
        |node: roxmltree::Node| node.is_comment() && node.text().is_some_and(|own| own.contains("Adobe Illustrator"));
    match minor {
        Some(..92) => 90.0,
        // A file that Inkscape has saved since keeps Illustrator's comment, but not its scale.
        _ if !root.attributes().any(|own| is_version(&own))
            && xml.root().children().chain(root.children()).any(names_illustrator) =>
        {
            72.0
        }
        _ => 96.0,
    }
}

/// Gives an id to each `use`, and to each element with a class, label, marker or stitch setting, that has none. The usvg tree drops
/// those attributes, so the element's [`Note`] has to be found by id.
fn with_ids(text: &str, xml: &roxmltree::Document) -> String {
    let needs_id = |node: &roxmltree::Node| {
        let is_noted = |own: roxmltree::Attribute| {
            ["class", "label", "data-name", "marker-start"].contains(&own.name()) || is_of_ink_stitch(&own)
        };
        !node.has_attribute("id") && (node.tag_name().name() == "use" || node.attributes().any(is_noted))
    };
    let places = xml.descendants().filter(needs_id).filter_map(|node| Some(node.attributes().next()?.range().start));
    let (mut named, mut done) = (String::new(), xml.root_element().range().start);
    named += &text[..done];
    // Elements that come from an entity have their text before the root element, and are left as they are.
    for place in places {
        if let Some(before) = text.get(done..place) {
            named += &format!("{before}id=\"g_{place}\" ");
            done = place;
        }
    }
    named + &text[done..]
}

fn damaged(error: impl std::fmt::Display) -> Error {
    Error::new(format!("not an SVG, or a damaged one: {error}"))
}

fn xml_of(text: &str) -> Result<roxmltree::Document<'_>> {
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    roxmltree::Document::parse_with_options(text, options).map_err(damaged)
}

impl Document {
    /// Linked pictures are always left out. Embedded ones are too, unless `with_images` is set.
    pub fn parse(bytes: &[u8], with_images: bool) -> Result<Self> {
        let text = text_of(bytes)?;
        check_markup(&text)?;
        let text = text.trim_start();
        let xml = xml_of(text)?;
        let by_id = xml.descendants().filter_map(|node| Some((node.attribute("id")?, node))).collect();
        let elements = ElementCounter { by_id, known: HashMap::new() }.count(xml.root_element(), 0)?;
        ensure!(
            elements <= MAX_ELEMENTS,
            "the SVG is over the limit of {MAX_ELEMENTS} elements, counting copies and long paths"
        );
        let is_lettering =
            |node: &roxmltree::Node| node.is_text() && node.ancestors().any(|above| above.tag_name().name() == "text");
        let letters: usize =
            xml.descendants().filter(is_lettering).filter_map(|node| node.text()).map(|text| text.trim().len()).sum();
        ensure!(letters <= MAX_LETTERS, "the SVG's live text is over the limit of {MAX_LETTERS} letters");

        let text = with_ids(text, &xml);
        let xml = xml_of(&text)?;

        let [has_links, has_images] = [(); 2].map(|()| AtomicBool::new(false));
        let leave_out = |seen: &AtomicBool| {
            seen.store(true, Ordering::Relaxed);
            None
        };
        let mut resolvers = usvg::Resolvers { font: &*FONTS, ..Default::default() };
        resolvers.image_href.resolve_string = Box::new(|_, _, _| leave_out(&has_links));
        if !with_images {
            resolvers.image_href.resolve_data = Box::new(|_, _, _, _| leave_out(&has_images));
        }
        let dpi = pixels_to_the_inch(&xml);
        let tree = usvg::Tree::from_xmltree(&xml, &usvg::Options { dpi, ..Default::default() }, &resolvers)
            .map_err(damaged)?;

        let has_flowed_text =
            xml.descendants().any(|node| node.tag_name().name() == "flowPara" && node.text().is_some());
        let warnings = [
            (
                has_text(tree.root()),
                "live text is drawn in this computer's fonts; convert it to outlines to keep its look",
            ),
            (letters > 0 && !has_text(tree.root()) || has_flowed_text, "live text is left out; convert it to outlines"),
            (has_links.load(Ordering::Relaxed), "linked images are left out"),
            (
                has_images.load(Ordering::Relaxed),
                "an embedded picture is left out, since only vector shapes can be stitched",
            ),
        ];
        let warnings =
            warnings.into_iter().filter(|&(applies, _)| applies).map(|(_, warning)| warning.to_owned()).collect();
        let notes =
            xml.descendants().filter_map(|node| Some((node.attribute("id")?.to_owned(), Note::of(node)))).collect();
        let root = xml.root_element();
        let view_box = root.attribute("viewBox").unwrap_or_default().split([' ', ',']).filter(|part| !part.is_empty());
        let own_width = view_box.filter_map(|part| part.parse().ok()).nth(2).filter(|&width: &f32| width > 0.0);
        let width = root.attribute("width").unwrap_or_default().trim();
        let has_real_unit = ["mm", "cm", "in", "pt", "pc"].iter().any(|unit| width.ends_with(unit));
        let metres = tree.size().width().max(tree.size().height()) * 0.0254 / dpi;
        ensure!(metres <= LARGEST_PAGE, "the SVG's page is over the limit of {LARGEST_PAGE} m");
        Ok(Self { tree, unit: 0.0254 / dpi, warnings, notes, own_width, has_real_unit })
    }
}
