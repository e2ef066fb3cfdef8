//! SWF movies as [`Movie`]s.
//!
//! Definitions are indexed first and built when a timeline places them, so that unused ones cost
//! nothing and their order in the file does not matter.

mod bitmap;
mod button;
mod container;
mod edges;
mod field;
mod font;
mod script;
mod style;
mod text;
mod timeline;

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;
use std::sync::Arc;

use container::{RawTag, Tags};
use kurbo::Rect;
use swf::extensions::ReadSwfExt;
use swf::read::Reader;
use swf::{SwfStr, Tag, TagCode};

use crate::error::{Error, Result, within};
use crate::limits::{MAX_IMPORTED_ITEMS, MAX_NESTING, MAX_TAG_BYTES, MAX_TEXT_TAG_BYTES};
use crate::{Colour, Movie, Pixmap, SymbolId};

/// What Flash plays a movie at when its header says 0.
const FALLBACK_FRAME_RATE: f64 = 12.0;

/// An imported movie, and what had to be left out of it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Import {
    /// The movie, measured in pixels.
    pub movie: Movie,
    /// One sentence for each kind of thing that was skipped.
    pub warnings: Vec<String>,
}

impl Movie {
    /// Imports the bytes of an `.swf` file.
    pub fn from_swf(file: &[u8]) -> Result<Import> {
        let (version, body) = container::unpack(file)?;
        let mut reader = Reader::new(&body, version);
        let truncated = || Error::Format("the movie is truncated".to_owned());
        let stage = reader.read_rectangle().map_err(|_| truncated())?;
        let rate = f64::from(reader.read_u16().map_err(|_| truncated())?) / 256.0;
        let frames = reader.read_u16().map_err(|_| truncated())?;
        let rate = if rate > 0.0 { rate } else { FALLBACK_FRAME_RATE };
        let mut importer = Importer::new(Movie::new(rectangle(&stage), rate)?, version);
        let mut tags = Tags::new(reader.get_ref());
        tags.by_ref().try_for_each(|tag| importer.index(tag))?;
        if tags.truncated {
            return Err(truncated());
        }
        let root = importer.animation(reader.get_ref(), frames)?;
        let Importer { mut movie, skipped, .. } = importer;
        movie.set_root(root)?;
        movie.background.get_or_insert(Colour::WHITE);
        Ok(Import { movie, warnings: skipped.into_iter().map(Skipped::warning).collect() })
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Skipped {
    Script,
    Sound,
    Video,
    Filter,
    SystemFont,
    Damage,
}

impl Skipped {
    fn warning(self) -> String {
        let text = match self {
            Self::Script => "scripts were skipped: only timeline actions are played",
            Self::Sound => "sound was skipped",
            Self::Video => "video was skipped",
            Self::Filter => "filters such as blur and shadow were skipped",
            Self::SystemFont => "text in a font that the movie does not hold was skipped",
            Self::Damage => "damaged or missing parts were skipped",
        };
        text.to_owned()
    }
}

struct Importer<'a> {
    movie: Movie,
    version: u8,
    definitions: BTreeMap<u16, RawTag<'a>>,
    /// Later tags that add to a definition: a font's character codes or a button's colours.
    supplements: BTreeMap<u16, RawTag<'a>>,
    export_names: BTreeMap<u16, &'a SwfStr>,
    jpeg_tables: &'a [u8],
    /// `None` is a character that draws nothing, or one being built, which cannot hold itself.
    symbols: BTreeMap<u16, Option<SymbolId>>,
    bitmaps: BTreeMap<u16, Option<Arc<Pixmap>>>,
    fonts: BTreeMap<u16, Option<Rc<font::Font>>>,
    nesting: usize,
    items: usize,
    pixels: usize,
    skipped: BTreeSet<Skipped>,
}

impl<'a> Importer<'a> {
    fn new(movie: Movie, version: u8) -> Self {
        Self {
            movie,
            version,
            definitions: BTreeMap::new(),
            supplements: BTreeMap::new(),
            export_names: BTreeMap::new(),
            jpeg_tables: &[],
            symbols: BTreeMap::new(),
            bitmaps: BTreeMap::new(),
            fonts: BTreeMap::new(),
            nesting: 0,
            items: 0,
            pixels: 0,
            skipped: BTreeSet::new(),
        }
    }

    fn index(&mut self, tag: RawTag<'a>) -> Result<()> {
        use TagCode::*;
        let (Some(code), Some(id)) = (tag.code, tag.id()) else { return Ok(()) };
        match code {
            DefineShape | DefineShape2 | DefineShape3 | DefineShape4 | DefineMorphShape
            | DefineMorphShape2 | DefineText | DefineText2 | DefineEditText | DefineSprite
            | DefineButton | DefineButton2 | DefineFont | DefineFont2 | DefineFont3
            | DefineBits | DefineBitsJpeg2 | DefineBitsJpeg3 | DefineBitsJpeg4
            | DefineBitsLossless | DefineBitsLossless2 | DefineVideoStream => {
                self.definitions.entry(id).or_insert(tag);
            }
            DefineFontInfo | DefineFontInfo2 | DefineButtonCxform => {
                self.supplements.insert(id, tag);
            }
            JpegTables => self.jpeg_tables = tag.body,
            DoAbc | DoAbc2 | DoInitAction => self.skip(Skipped::Script),
            DefineSound => self.skip(Skipped::Sound),
            ExportAssets | SetBackgroundColor => match self.parse(tag)? {
                Some(Tag::ExportAssets(assets)) => {
                    self.export_names.extend(assets.iter().map(|asset| (asset.id, asset.name)));
                }
                Some(Tag::SetBackgroundColor(colour)) => {
                    self.movie.background.get_or_insert(style::colour(colour));
                }
                _ => {}
            },
            _ => {}
        }
        Ok(())
    }

    /// Parses a tag that is neither a clip nor a font. A damaged one is skipped, as Flash does.
    fn parse(&mut self, tag: RawTag<'a>) -> Result<Option<Tag<'a>>> {
        use TagCode::*;
        let size = tag.body.len();
        match tag.code {
            Some(DefineBits | DefineBitsJpeg2 | DefineBitsJpeg3 | DefineBitsJpeg4)
            | Some(DefineBitsLossless | DefineBitsLossless2) => {}
            Some(DefineText | DefineText2) => {
                within(size, MAX_TEXT_TAG_BYTES, "bytes in a text")?;
            }
            _ => within(size, MAX_TAG_BYTES, "bytes in a tag")?,
        }
        let parsed = Reader::new(tag.whole, self.version).read_tag().ok();
        if parsed.is_none() {
            self.skip(Skipped::Damage);
            // The work that the parser did before it failed.
            self.charge(size)?;
        }
        Ok(parsed)
    }

    /// The symbol for a character, built on first use.
    fn symbol(&mut self, id: u16) -> Result<Option<SymbolId>> {
        if let Some(&known) = self.symbols.get(&id) {
            return Ok(known);
        }
        self.symbols.insert(id, None);
        self.nesting += 1;
        within(self.nesting, MAX_NESTING, "timelines inside one another")?;
        let symbol = self.build(id)?;
        self.nesting -= 1;
        self.symbols.insert(id, symbol);
        Ok(symbol)
    }

    fn build(&mut self, id: u16) -> Result<Option<SymbolId>> {
        let Some(&tag) = self.definitions.get(&id) else {
            self.skip(Skipped::Damage);
            return Ok(None);
        };
        let shape = match (tag.code, tag.body) {
            (Some(TagCode::DefineSprite), [_, _, low, high, tags @ ..]) => {
                return self.animation(tags, u16::from_le_bytes([*low, *high])).map(Some);
            }
            (Some(TagCode::DefineVideoStream), _) => {
                self.skip(Skipped::Video);
                None
            }
            (Some(TagCode::DefineFont | TagCode::DefineFont2 | TagCode::DefineFont3), _) => None,
            _ => match self.parse(tag)? {
                Some(Tag::DefineButton(button) | Tag::DefineButton2(button)) => {
                    return self.button(&button).map(Some);
                }
                Some(Tag::DefineShape(shape)) => Some(self.shape(&shape)?),
                Some(Tag::DefineMorphShape(morph)) => Some(self.morph(&morph)?),
                Some(Tag::DefineText(text) | Tag::DefineText2(text)) => Some(self.text(&text)?),
                Some(Tag::DefineEditText(field)) => Some(self.field(&field)?),
                _ => self.bitmap_shape(id)?,
            },
        };
        Ok(shape.map(|shape| self.movie.add_shape(shape)))
    }

    fn charge(&mut self, items: usize) -> Result<()> {
        self.items += items;
        within(self.items, MAX_IMPORTED_ITEMS, "edges, styles, placements and actions in a movie")
    }

    fn skip(&mut self, what: Skipped) {
        self.skipped.insert(what);
    }

    fn string(&self, text: &SwfStr) -> String {
        text.to_string_lossy(SwfStr::encoding_for_version(self.version))
    }
}

fn rectangle(bounds: &swf::Rectangle<swf::Twips>) -> Rect {
    let [x0, y0, x1, y1] =
        [bounds.x_min, bounds.y_min, bounds.x_max, bounds.y_max].map(swf::Twips::to_pixels);
    Rect::new(x0, y0, x1, y1)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::assert_limit;
    use crate::limits::MAX_PIXELS;

    #[test]
    fn items_and_pixels_are_limited_over_the_whole_movie() -> Result<()> {
        let mut importer = Importer::new(Movie::new(Rect::ZERO, 1.0)?, 10);
        importer.charge(MAX_IMPORTED_ITEMS)?;
        assert_limit(importer.charge(1), MAX_IMPORTED_ITEMS);
        (0..4).try_for_each(|_| importer.reserve(4096, 4096).map(drop))?;
        assert_limit(importer.reserve(1, 1), MAX_PIXELS);
        Ok(())
    }
}
