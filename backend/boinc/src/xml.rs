//! BOINC's XML, which has no attributes and is not always well formed.

use std::fmt::{Display, Write};

use quick_xml::escape::{partial_escape, resolve_predefined_entity};
use quick_xml::events::{BytesRef, Event};

/// A client's request nests five deep.
const DEPTH: usize = 16;
/// A request that reports as many tasks as a host may hold has about 8,000.
const ELEMENTS: usize = 50_000;

/// Why a request cannot be read.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Unreadable {
    #[error("the request is not XML, or is cut short")]
    Syntax,
    #[error("the request has more than {ELEMENTS} elements, or nests more than {DEPTH} deep")]
    TooLarge,
}

/// An element that was read.
#[derive(Debug, Default)]
pub(crate) struct Element {
    pub(crate) name: String,
    text: String,
    children: Vec<Element>,
}

fn resolve(reference: &BytesRef<'_>) -> String {
    if let Ok(Some(character)) = reference.resolve_char_ref() {
        return character.into();
    }
    let name = String::from_utf8_lossy(reference);
    resolve_predefined_entity(&name).map_or_else(|| format!("&{name};"), String::from)
}

impl Element {
    /// Reads the first element of `bytes`. Clients pass on other projects' text unescaped, so a
    /// stray `&`, a stray end tag and a missing inner end tag are all let through.
    pub(crate) fn parse(bytes: &[u8]) -> Result<Self, Unreadable> {
        let mut reader = quick_xml::Reader::from_reader(bytes);
        let config = reader.config_mut();
        config.check_end_names = false;
        config.allow_unmatched_ends = true;
        config.allow_dangling_amp = true;
        config.expand_empty_elements = true;
        let (mut open, mut elements) = (Vec::<Self>::new(), 0);
        loop {
            let text = match reader.read_event().map_err(|_| Unreadable::Syntax)? {
                Event::Start(tag) => {
                    elements += 1;
                    if elements > ELEMENTS || open.len() == DEPTH {
                        return Err(Unreadable::TooLarge);
                    }
                    let name = String::from_utf8_lossy(tag.name().as_ref()).into_owned();
                    open.push(Self { name, ..Self::default() });
                    continue;
                }
                Event::End(tag) => {
                    let matches = |element: &Self| element.name.as_bytes() == tag.name().as_ref();
                    let Some(depth) = open.iter().rposition(matches) else { continue };
                    let closed = open.drain(depth..).rev().reduce(|child, mut parent| {
                        parent.children.push(child);
                        parent
                    });
                    match open.last_mut() {
                        Some(parent) => parent.children.extend(closed),
                        None => return closed.ok_or(Unreadable::Syntax),
                    }
                    continue;
                }
                Event::Text(text) => String::from_utf8_lossy(&text).into_owned(),
                Event::CData(text) => String::from_utf8_lossy(&text).into_owned(),
                Event::GeneralRef(reference) => resolve(&reference),
                Event::Eof => return Err(Unreadable::Syntax),
                _ => continue,
            };
            if let Some(element) = open.last_mut() {
                element.text.push_str(&text);
            }
        }
    }

    pub(crate) fn children<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Self> {
        self.children.iter().filter(move |child| child.name == name)
    }

    pub(crate) fn child(&self, name: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.name == name)
    }

    /// The trimmed text of a child, which is empty if there is none.
    pub(crate) fn text(&self, name: &str) -> &str {
        self.child(name).map_or("", |child| child.text.trim())
    }

    /// A child as a number, or else 0. Clients write even byte counts with decimals.
    pub(crate) fn number(&self, name: &str) -> f64 {
        self.text(name).parse().ok().filter(|number: &f64| number.is_finite()).unwrap_or(0.0)
    }
}

/// A document being written, one element a line as BOINC's own readers like it.
pub(crate) struct Xml(String);

impl Xml {
    pub(crate) fn document(root: &str, fill: impl FnOnce(&mut Self)) -> String {
        let mut xml = Self("<?xml version=\"1.0\" encoding=\"utf-8\"?>\n".into());
        xml.group(root, fill);
        xml.0
    }

    pub(crate) fn group(&mut self, name: &str, fill: impl FnOnce(&mut Self)) -> &mut Self {
        let _ = writeln!(self.0, "<{name}>");
        fill(self);
        let _ = writeln!(self.0, "</{name}>");
        self
    }

    pub(crate) fn put(&mut self, name: &str, value: impl Display) -> &mut Self {
        let _ = writeln!(self.0, "<{name}>{}</{name}>", escape(&value.to_string()));
        self
    }

    /// A number with BOINC's six decimals.
    pub(crate) fn real(&mut self, name: &str, value: f64) -> &mut Self {
        self.put(name, format_args!("{value:.6}"))
    }

    pub(crate) fn flag(&mut self, name: &str) -> &mut Self {
        let _ = writeln!(self.0, "<{name}/>");
        self
    }

    /// A key or a signature, whose line breaks matter.
    pub(crate) fn block(&mut self, name: &str, lines: &str) -> &mut Self {
        self.group(name, |xml| xml.0.push_str(&partial_escape(lines)))
    }

    /// A line for the client's log. One of `notice` priority is shown to the volunteer.
    pub(crate) fn message(&mut self, priority: &str, text: &str) -> &mut Self {
        let _ = writeln!(self.0, "<message priority=\"{priority}\">{}</message>", escape(text));
        self
    }
}

/// Text on one line, without the characters that XML forbids.
fn escape(text: &str) -> String {
    let allowed = |c: char| !c.is_control() && !matches!(c, '\u{fffe}' | '\u{ffff}');
    let plain: String = text.chars().map(|c| if allowed(c) { c } else { ' ' }).collect();
    partial_escape(plain).into_owned()
}

#[cfg(test)]
mod tests {
    use rand::rngs::StdRng;
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn a_name_that_recurs_is_found_by_its_path() {
        let text = b"<r><result><file_info><name>f</name></file_info><name> a </name></result></r>";
        let root = Element::parse(text).unwrap();
        assert_eq!(root.child("result").unwrap().text("name"), "a");
        assert_eq!(root.text("name"), "");
    }

    #[test]
    fn what_clients_get_wrong_spoils_nothing_after_it() {
        let text = b"<r><p>R & D \xff<br></i></p><s><![CDATA[<n>1</n>]]></s><n>6.000000</n>\
                     <m>a&amp;b&#65;&x;</m><inf>inf</inf></r>";
        let root = Element::parse(text).unwrap();
        assert_eq!((root.number("n"), root.number("inf")), (6.0, 0.0));
        assert_eq!((root.text("m"), root.text("s")), ("a&bA&x;", "<n>1</n>"));
    }

    #[test]
    fn a_request_that_is_cut_short_or_too_large_is_refused() {
        let refusal = |text: &str| Element::parse(text.as_bytes()).unwrap_err();
        assert_eq!(refusal("<r><n>1</n>"), Unreadable::Syntax);
        assert_eq!(refusal(""), Unreadable::Syntax);
        assert_eq!(refusal(&"<a>".repeat(100_000)), Unreadable::TooLarge);
        assert_eq!(refusal(&format!("<r>{}</r>", "<a/>".repeat(ELEMENTS))), Unreadable::TooLarge);
    }

    #[test]
    fn any_text_stays_text_and_no_markup_panics() {
        let pieces =
            ["<", ">", "&", "</n>", "<r>", "</r>", "]]>", "<![CDATA[", "&#", ";", "é", "\""];
        let mut random = StdRng::seed_from_u64(1729);
        for _ in 0..2000 {
            let text: String =
                (0..8).map(|_| pieces[random.random_range(0..pieces.len())]).collect();
            let _ = Element::parse(text.as_bytes());
            let document = Xml::document("r", |xml| _ = xml.put("n", &text));
            assert_eq!(Element::parse(document.as_bytes()).unwrap().text("n"), text);
        }
    }
}
