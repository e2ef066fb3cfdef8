//! Reading Wavefront OBJ.
//!
//! The usual crates split a file by object and renumber or drop its vertices, whereas a program
//! addresses them by their numbers in the file.

use std::collections::HashMap;
use std::path::{Component, Path};

use glam::Vec3;
use pappus_files::{Error, Gate, Result, text};

use super::materials::{self, Material};
use super::{excerpt, numbers, statements};
use crate::volume::{check_facets, check_vertices};
use crate::{Column, IndexLists, Level, Property, Values, Volume};

/// The most material libraries that one file may name.
const MAX_LIBRARIES: usize = 256;

/// Fewer loose vertices than this are no sign of a file cut short.
const MANY_VERTICES: usize = 16;

/// What an OBJ file gives.
#[derive(Debug)]
pub struct Obj {
    /// Its one volume.
    pub volume: Volume,
    /// What suggests that the file is cut short, for the user to be warned of.
    pub sign_of_a_cut: Option<String>,
}

/// Reads an OBJ file, with the materials that are found beside it, which pass through `gate`.
pub fn read_obj(path: impl AsRef<Path>, gate: &Gate) -> Result<Obj> {
    let path = path.as_ref();
    let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    let beside = Gate::new(folder, folder, Default::default());
    let library = |name: &str| {
        // A model from elsewhere must not make us read outside its own folder.
        let name = name.replace('\\', "/");
        let inside = Path::new(&name)
            .components()
            .all(|c| matches!(c, Component::Normal(_) | Component::CurDir));
        let name = if inside { &name } else { name.rsplit('/').next()? };
        beside.find(name).and_then(|path| gate.input(path)).and_then(text::read).ok()
    };
    parse_obj(&text::read(path)?, library).map_err(|error| error.in_file(path))
}

/// Parses OBJ text. `library` gives the text of a material file, if there is one of that name.
pub fn parse_obj(text: &str, mut library: impl FnMut(&str) -> Option<String>) -> Result<Obj> {
    let mut model = Model::default();
    for (line, keyword, rest) in statements(text) {
        model.statement(&keyword, &rest, line).map_err(|cause| Error::new(cause).on_line(line))?;
    }
    if model.points.is_empty() {
        return Err(Error::new("there are no vertices, so this is not an OBJ model"));
    }
    if let Some((highest, line)) = model.highest.filter(|(n, _)| *n as usize >= model.points.len())
    {
        let cause =
            format!("there is no vertex {}: the file has {}", highest + 1, model.points.len());
        return Err(Error::new(cause).on_line(line));
    }
    let mut known = HashMap::new();
    for names in &model.libraries {
        // The name may hold spaces, or be several names.
        match library(names) {
            Some(text) => materials::parse(&text, &mut known),
            None => (names.split_whitespace().take(MAX_LIBRARIES).filter_map(&mut library))
                .for_each(|text| materials::parse(&text, &mut known)),
        }
    }
    let sign_of_a_cut = model.sign_of_a_cut(text);
    let volume = model.finish(&known).map_err(|error| Error::new(error.to_string()))?;
    Ok(Obj { volume, sign_of_a_cut })
}

#[derive(Default)]
struct Model {
    points: Vec<Vec3>,
    /// Shorter than `points` when the last vertices have no colour.
    colours: Vec<Vec3>,
    normals: Vec<Vec3>,
    facets: IndexLists,
    strokes: Vec<[u32; 2]>,
    smooth: Vec<bool>,
    in_smooth_group: bool,
    /// Each material in use, with the first facet that has it.
    runs: Vec<(usize, String)>,
    libraries: Vec<String>,
    /// The highest vertex named, which may be defined further on, and the line that names it.
    highest: Option<(u32, usize)>,
    has_texture_points: bool,
}

/// An index from 1, or from the end if it is negative.
fn index(word: &str, count: usize) -> Option<u32> {
    let number: i64 = word.parse().ok()?;
    let index = if number < 0 { count as i64 + number } else { number - 1 };
    index.try_into().ok().filter(|&index| index < u32::MAX)
}

impl Model {
    fn statement(
        &mut self,
        keyword: &str,
        rest: &str,
        line: usize,
    ) -> std::result::Result<(), String> {
        match keyword {
            "v" => {
                let cells = numbers(rest)?;
                let [x, y, z, ref more @ ..] = cells[..] else {
                    return Err("a vertex needs three coordinates".into());
                };
                if let [red, green, blue, ..] = *more {
                    self.colours.resize(self.points.len(), Vec3::ONE);
                    self.colours.push(Vec3::new(red, green, blue));
                }
                self.points.push(Vec3::new(x, y, z));
            }
            "vn" => {
                let cells = numbers(rest).ok().filter(|cells| cells.len() > 2);
                self.normals.push(cells.map_or(Vec3::ZERO, |cells| Vec3::from_slice(&cells)));
            }
            "vt" => self.has_texture_points = true,
            "f" => {
                let corners = self.vertices(rest, line)?;
                if corners.len() < 3 {
                    return Err("a face needs at least three vertices".into());
                }
                self.facets.push(corners);
                self.smooth.push(self.is_smooth(rest));
            }
            "l" => {
                let vertices = self.vertices(rest, line)?;
                self.strokes.extend(vertices.windows(2).map(|pair| [pair[0], pair[1]]));
            }
            "p" => drop(self.vertices(rest, line)?),
            "s" => self.in_smooth_group = !matches!(&*rest.to_ascii_lowercase(), "off" | "0" | ""),
            "usemtl" => {
                self.runs.pop_if(|(first, _)| *first == self.facets.len());
                self.runs.push((self.facets.len(), rest.to_owned()));
            }
            "mtllib" if !self.libraries.iter().any(|known| known == rest) => {
                pappus_objects::check_limit(
                    self.libraries.len() + 1,
                    MAX_LIBRARIES,
                    "material libraries",
                )
                .map_err(|error| error.to_string())?;
                self.libraries.push(rest.to_owned());
            }
            _ => {}
        }
        check_vertices(self.points.len().max(self.strokes.len()))
            .and_then(|()| check_facets(self.facets.len(), self.facets.indices().len()))
            .map_err(|error| error.to_string())
    }

    fn vertices(&mut self, rest: &str, line: usize) -> std::result::Result<Vec<u32>, String> {
        let vertex = |word: &str| {
            let vertex = index(word.split('/').next().unwrap_or(""), self.points.len())
                .ok_or_else(|| format!("`{}` names no vertex", excerpt(word)))?;
            if self.highest.is_none_or(|(highest, _)| vertex > highest) {
                self.highest = Some((vertex, line));
            }
            Ok(vertex)
        };
        rest.split_whitespace().map(vertex).collect()
    }

    /// The format has no closing mark, but exporters end every line and use every vertex.
    fn sign_of_a_cut(&self, text: &str) -> Option<String> {
        let used = self.highest.map_or(0, |(highest, _)| highest as usize + 1);
        let (total, loose) = (self.points.len(), self.points.len() - used);
        let last = text.rsplit('\n').next().unwrap_or_default();
        let mut words = last.split('#').next().unwrap_or_default().split_whitespace();
        let (keyword, corners): (_, Vec<_>) = (words.next(), words.collect());
        let slashes = |corner: &str| corner.trim_end_matches('/').matches('/').count();
        let is_ragged = keyword.is_some_and(|keyword| keyword.eq_ignore_ascii_case("f"))
            && corners.split_last().is_some_and(|(last, others)| {
                others.iter().all(|other| slashes(other) > slashes(last))
            });
        if is_ragged || keyword.is_some() && total >= MANY_VERTICES && loose > 0 {
            Some("it stops inside a line".into())
        } else if used == 0 && self.has_texture_points {
            Some("it has texture coordinates but no face".into())
        } else if used > 0 && loose >= MANY_VERTICES.max(total / 20) {
            Some(format!("the last {loose} of its {total} vertices are in no face"))
        } else {
            None
        }
    }

    /// A face is smooth if its corners' normals differ or, without normals, if its group is.
    fn is_smooth(&self, face: &str) -> bool {
        let mut normals = face.split_whitespace().filter_map(|word| {
            self.normals.get(index(word.split('/').nth(2)?, self.normals.len())? as usize)
        });
        match normals.next() {
            Some(first) => normals.any(|normal| !normal.abs_diff_eq(*first, 1e-3)),
            None => self.in_smooth_group,
        }
    }

    fn finish(mut self, known: &HashMap<String, Material>) -> crate::Result<Volume> {
        let material = |facet: usize| {
            let run = self.runs.partition_point(|(first, _)| *first <= facet).checked_sub(1);
            run.and_then(|run| known.get(&self.runs[run].1)).copied().unwrap_or_default()
        };
        let (mut colours, mut lighting) = (Vec::new(), Vec::new());
        for (facet, &smooth) in self.smooth.iter().enumerate() {
            let Material { colour, specular, shininess, transparency } = material(facet);
            colours.extend(colour);
            lighting.extend([
                if smooth { 2.0 } else { 1.0 },
                1.0,
                specular,
                shininess,
                transparency,
            ]);
        }
        let mut volume = Volume::new(self.points, self.facets)?;
        volume.set_strokes(self.strokes)?;
        for (property, rows) in [(Property::Colour, colours), (Property::Illumination, lighting)] {
            let width = property.width();
            // What all facets share goes on the volume, where a program can easily change it.
            if rows.chunks(width).all(|row| *row == rows[..width]) {
                volume
                    .set(property, &rows.iter().take(width).map(|&n| n.into()).collect::<Vec<_>>());
            } else {
                volume.put(Level::Facet, property, Values::Each(Column::new(rows, width)));
            }
        }
        if !self.colours.is_empty() {
            if self.colours.iter().any(|colour| colour.max_element() > 2.0) {
                self.colours.iter_mut().for_each(|colour| *colour /= 255.0);
            }
            self.colours.resize(volume.points().len(), Vec3::ONE);
            volume.put(
                Level::Vertex,
                Property::Colour,
                Values::Each(Column::Vectors(self.colours.into())),
            );
        }
        Ok(volume)
    }
}
