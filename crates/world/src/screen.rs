//! The screen: what is waiting to be drawn, and the renderer that holds the rest.

use std::sync::Arc;

use glam::Vec3;
use pappus_lang::{Error, Result};
use pappus_render::{Blend, DrawList, Pixmap, Renderer, Samples, Shader, Shape, Step, check_size};

use crate::{Frame, Host, Phase, Settings, World};

/// Steps that may wait in a list. A loop that draws without end must not fill memory.
const MAX_WAITING_STEPS: usize = 256;

/// What is drawn, and on what.
pub struct Screen {
    /// What is to be drawn next. Hooks add to it freely; a command then calls [`World::drew`].
    pub list: DrawList,
    /// 2D items that go over this turn's picture, but not into trails, captures or pixel reads.
    pub overlay: DrawList,
    /// The colour that clearing leaves.
    pub background: Vec3,
    /// The current colour, which `col` reads and sets.
    pub colour: Vec3,
    /// Whether the visitor keeps seeing the last picture, while drawing goes on unseen.
    pub is_frozen: bool,
    /// Frames from one clearing to the next; 0 for never.
    pub clearing_period: u64,
    samples: Samples,
    /// The screen as the program sees it.
    own: Option<Surface>,
    size: (u32, u32),
    /// The same picture at another size, which is then the one that is shown.
    twin: Option<(Surface, (u32, u32))>,
    is_used: bool,
}

/// A renderer, made when first needed.
#[derive(Default)]
struct Surface {
    renderer: Option<Box<dyn Renderer>>,
    /// A frame that nobody has looked at. The next clear drops it undrawn.
    unseen: DrawList,
}

/// Who is about to look at the picture.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Viewer {
    Nobody,
    Program,
    Host,
}

impl Screen {
    pub(crate) fn new(settings: &Settings) -> Self {
        let shown_size = settings.shown_size.filter(|&size| size != settings.size);
        Self {
            list: DrawList::new(),
            overlay: DrawList::new(),
            background: Vec3::ZERO,
            colour: Vec3::ONE,
            is_frozen: false,
            clearing_period: 1,
            samples: settings.samples,
            own: Some(Surface::default()),
            size: settings.size,
            twin: shown_size.map(|size| (Surface::default(), size)),
            is_used: false,
        }
    }

    /// The width and height, in pixels.
    pub fn size(&self) -> (u32, u32) {
        self.size
    }

    /// Changes the size, which leaves the screen black.
    pub fn resize(&mut self, width: u32, height: u32) -> Result<()> {
        check_size(width, height)?;
        self.size = (width, height);
        Ok(())
    }

    /// Whether anything has been drawn, or is waiting to be.
    pub fn is_used(&self) -> bool {
        self.is_used || !self.list.is_empty() || !self.overlay.is_empty()
    }

    /// Turns screen coordinates, which count from the centre, into pixels from the top left.
    pub fn from_centre(&self, x: f64, y: f64) -> (f64, f64) {
        (x + f64::from(self.size.0 / 2), y + f64::from(self.size.1 / 2))
    }

    /// The reverse of [`Screen::from_centre`].
    pub fn to_centre(&self, x: f64, y: f64) -> (f64, f64) {
        (x - f64::from(self.size.0 / 2), y - f64::from(self.size.1 / 2))
    }
}

impl World {
    /// Says that a command has added to the screen's list. It is drawn at once when it holds 3D
    /// items, since the volumes and textures that they share may change next.
    pub fn drew(&mut self) -> Result<()> {
        // A lone clear is the start of a picture, which would flicker if it were shown.
        let is_begun = !matches!(self.screen.list.steps(), [] | [Step::Clear(_)]);
        if is_begun && !self.clock.in_turn && self.host.wants_preview() {
            return self.with_frame(|host, frame| host.present(frame));
        }
        let steps = self.screen.list.steps();
        match steps.len() > MAX_WAITING_STEPS || matches!(steps.last(), Some(Step::Pass(_))) {
            true => self.flush(Viewer::Nobody),
            false => Ok(()),
        }
    }

    /// Changes the screen's size, and keeps what it shows in the middle: a still picture has no
    /// next frame to draw it again.
    pub(crate) fn resize_around_picture(&mut self, width: u32, height: u32) -> Result<()> {
        let (old_width, old_height) = self.screen.size;
        if (width, height) == self.screen.size || !self.screen.is_used() {
            return self.screen.resize(width, height);
        }
        check_size(width, height)?;
        let picture = Arc::new(self.pixels()?.clone());
        let margin = |new: u32, old: u32| (new / 2) as i32 - (old / 2) as i32;
        self.screen.size = (width, height);
        self.screen.list.clear(self.screen.background);
        self.screen.list.blit(
            picture,
            margin(width, old_width),
            margin(height, old_height),
            Blend::Replace,
        );
        Ok(())
    }

    /// The renderer, with everything drawn so far on it.
    pub fn renderer(&mut self) -> Result<&mut dyn Renderer> {
        self.flush(Viewer::Program)?;
        self.screen.own.as_mut().and_then(|own| own.renderer.as_deref_mut()).ok_or_else(busy)
    }

    /// The screen's pixels, with everything drawn so far.
    pub fn pixels(&mut self) -> Result<&Pixmap> {
        Ok(self.renderer()?.pixels())
    }

    /// Empties the list: onto the renderer that `viewer` looks at, and otherwise perhaps aside.
    pub(crate) fn flush(&mut self, viewer: Viewer) -> Result<()> {
        // The surface is away while it is drawn on, and texture functions run meanwhile.
        if self.screen.own.is_none() {
            return Err(busy());
        }
        self.run_phase(Phase::Flush)?;
        if self.screen.list.passes_mut().next().is_some() {
            self.run_phase(Phase::Dress)?;
        }
        self.screen.is_used |= !self.screen.list.is_empty();
        let mut list = std::mem::take(&mut self.screen.list);
        let mut own = self.screen.own.take().ok_or_else(busy)?;
        let mut is_seen = viewer != Viewer::Nobody;
        let mut result = Ok(());
        if let Some((mut twin, size)) = self.screen.twin.take() {
            let mut rescaled = list.rescaled(self.screen.size, size);
            result = self.update(&mut twin, size, &mut rescaled, viewer == Viewer::Host);
            self.screen.twin = Some((twin, size));
            is_seen = viewer == Viewer::Program;
        }
        let updated = self.update(&mut own, self.screen.size, &mut list, is_seen);
        list.reset();
        (self.screen.list, self.screen.own) = (list, Some(own));
        result.and(updated)
    }

    fn update(
        &mut self,
        surface: &mut Surface,
        size: (u32, u32),
        list: &mut DrawList,
        is_seen: bool,
    ) -> Result<()> {
        if list.steps().iter().any(|step| matches!(step, Step::Clear(_))) {
            surface.unseen.reset();
            if !is_seen && !runs_scripts(list) {
                std::mem::swap(list, &mut surface.unseen);
            }
        }
        if list.is_empty() && !is_seen {
            return Ok(());
        }
        let renderer = match &mut surface.renderer {
            Some(renderer) => renderer,
            none => none.insert(self.host.renderer(size, self.screen.samples)?),
        };
        renderer.resize(size.0, size.1, self.screen.samples)?;
        let (hooks, mut result) = (self.hooks.clone(), Ok(()));
        for list in [&surface.unseen, list].into_iter().filter(|list| !list.is_empty()) {
            renderer.draw_with(list, &mut |key, fragments| {
                if let (Ok(()), Some(shade)) = (&result, &hooks.shader) {
                    result = shade(self, key, fragments);
                }
            });
        }
        surface.unseen.reset();
        result
    }

    /// Hands the picture to `show`, once it is drawn.
    pub(crate) fn with_frame(
        &mut self,
        show: impl FnOnce(&mut dyn Host, Frame) -> Result<()>,
    ) -> Result<()> {
        let drawn = self.flush(Viewer::Host);
        self.attempt(drawn)?;
        let (last_turn, screen) = (self.last_turn(), &mut self.screen);
        let (surface, overlay) = match &mut screen.twin {
            Some((twin, size)) => (Some(twin), &screen.overlay.rescaled(screen.size, *size)),
            None => (screen.own.as_mut(), &screen.overlay),
        };
        let renderer = surface.and_then(|surface| surface.renderer.as_deref_mut());
        let renderer = renderer.ok_or_else(|| Error::new("there is nothing to draw on"))?;
        let (turn, rate, is_frozen) = (self.clock.turn, self.clock.rate, screen.is_frozen);
        show(&mut *self.host, Frame { renderer, overlay, turn, last_turn, rate, is_frozen })
    }
}

/// Whether drawing `list` calls script functions, whose side effects must not be skipped or put
/// off.
fn runs_scripts(list: &mut DrawList) -> bool {
    let is_scripted = |shader: &Option<Shader>| matches!(shader, Some(Shader::Caller(_)));
    list.items_mut()
        .any(|item| matches!(&item.shape, Shape::Mesh(mesh) if is_scripted(&mesh.shader)))
}

fn busy() -> Error {
    Error::new("the screen cannot be read or drawn on while a texture function is running")
}
