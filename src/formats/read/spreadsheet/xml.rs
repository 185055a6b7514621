//! The XML inside a workbook, as a stream of tags and text.

use super::damaged;
use crate::formats::findings::ReadFinding;
use quick_xml::escape::{resolve_predefined_entity, unescape};
use quick_xml::events::{BytesStart, Event};
use std::io::BufRead;

/// One step through a document. Names are without their prefixes.
pub enum XmlStep<'a> {
    /// An element begins.
    Open(&'a str, &'a Tag<'a>),
    /// Some of its text.
    Text(&'a str),
    /// It ends.
    Close(&'a str),
}

/// An opening tag.
pub struct Tag<'a>(&'a BytesStart<'a>);

impl Tag<'_> {
    /// The value of an attribute.
    pub fn get(&self, name: &str) -> Option<String> {
        let mut attributes = self.0.attributes();
        let found = attributes
            .with_checks(false)
            .map_while(Result::ok)
            .find(|it| it.key.local_name().as_ref() == name)?;
        unescape(&found.value).ok().map(String::from)
    }

    /// Whether an attribute says yes.
    pub fn is(&self, name: &str) -> bool {
        self.get(name).is_some_and(|value| value == "1" || value == "true")
    }

    /// The whole number in an attribute.
    pub fn number(&self, name: &str) -> Option<u32> {
        self.get(name)?.parse().ok()
    }
}

/// Gives each step of the document to `visit`.
pub fn walk(
    source: impl BufRead,
    mut visit: impl FnMut(XmlStep) -> Result<(), ReadFinding>,
) -> Result<(), ReadFinding> {
    let mut reader = quick_xml::Reader::from_reader(source);
    let mut buffer = Vec::new();
    reader.config_mut().expand_empty_elements = true;
    reader.config_mut().check_end_names = false;
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(tag) => visit(XmlStep::Open(tag.local_name().as_ref(), &Tag(&tag)))?,
            Event::End(tag) => visit(XmlStep::Close(tag.local_name().as_ref()))?,
            Event::Text(text) => visit(XmlStep::Text(&text.xml10_content()))?,
            Event::GeneralRef(entity) => match entity.resolve_char_ref().map_err(damaged)? {
                Some(character) => visit(XmlStep::Text(character.encode_utf8(&mut [0; 4])))?,
                None => visit(XmlStep::Text(resolve_predefined_entity(&entity).unwrap_or_default()))?,
            },
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}
