//! What a file's name promises, and names that take nothing's place.

use std::path::{Path, PathBuf};

/// What other programs keep under an extension.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Genre {
    /// Pictures, drawings and documents.
    Picture,
    /// 3D models.
    Model,
    /// Sound.
    Sound,
    /// Films and animations.
    Video,
    /// Plain text and tables.
    Text,
}

const GENRES: [(Genre, &str); 5] = [
    (
        Genre::Picture,
        "ai avif bmp dxf emf eps exr gcode gif hdr heic hpgl jpeg jpg pdf plt png ppm ps psd sgi \
         svg svgz tga tif tiff webp wmf",
    ),
    (
        Genre::Model,
        "3ds 3mf abc blend dae fbx glb gltf iges igs mtl obj off ply step stl stp usd usda usdc \
         usdz vrml wrl x3d",
    ),
    (Genre::Sound, "aac aif aifc aiff au caf flac m4a mid midi mp3 oga ogg opus wav wma"),
    (Genre::Video, "avi flv lottie m4v mkv mov mp4 mpeg mpg swf webm wmv"),
    (Genre::Text, "csv htm html json toml tsv txt xml yaml yml"),
];

impl Genre {
    /// The genre of a well-known extension.
    pub fn of(name: impl AsRef<Path>) -> Option<Self> {
        let own = extension(name);
        let is_listed = |listed: &str| listed.split(' ').any(|known| known == own);
        GENRES.iter().find(|(_, listed)| is_listed(listed)).map(|&(genre, _)| genre)
    }
}

/// A file's extension in lower case, or nothing.
pub fn extension(name: impl AsRef<Path>) -> String {
    name.as_ref().extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// `name` with `.extension` added, unless it already ends so in any letter case.
pub fn with_extension(name: &str, extension: &str) -> String {
    match name.rsplit_once('.') {
        Some((_, present)) if present.eq_ignore_ascii_case(extension) => name.to_owned(),
        _ => format!("{name}.{extension}"),
    }
}

/// The first path that nothing has yet, among those that `named` makes of "", "-2", "-3"...
pub fn free_name(named: impl Fn(&str) -> PathBuf) -> PathBuf {
    let (mut path, mut number) = (named(""), 1);
    while path.symlink_metadata().is_ok() {
        number += 1;
        path = named(&format!("-{number}"));
    }
    path
}
