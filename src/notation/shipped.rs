//! The descriptions that are built into the crate.

use std::path::{Component, Path, PathBuf};

use include_dir::{Dir, include_dir};

static FOLDERS: [(&str, Dir<'_>); 2] = [
    (
        "descriptions",
        include_dir!("$CARGO_MANIFEST_DIR/descriptions"),
    ),
    ("lexicon", include_dir!("$CARGO_MANIFEST_DIR/lexicon")),
];

/// A description is a file directly in `descriptions/`, and its name is the file's stem.
fn descriptions() -> impl Iterator<Item = (&'static str, &'static Path)> {
    let paths = FOLDERS[0].1.files().map(|file| file.path());
    paths.filter_map(|path| Some((path.file_stem()?.to_str()?, path)))
}

pub(crate) fn shipped_names() -> Vec<&'static str> {
    let mut names: Vec<&str> = descriptions().map(|(name, _)| name).collect();
    names.sort_unstable();
    names
}

pub(super) fn path_of(name: &str) -> Option<PathBuf> {
    let (_, path) = descriptions().find(|&(shipped, _)| shipped == name)?;
    Some(Path::new(FOLDERS[0].0).join(path))
}

pub(super) fn contents(path: &Path) -> Option<&'static [u8]> {
    let mut files = FOLDERS
        .iter()
        .filter_map(|(name, folder)| folder.get_file(path.strip_prefix(name).ok()?));
    files.next().map(|file| file.contents())
}

/// Resolves `..` by the text alone, as there is no file system to ask.
pub(super) fn normalised(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path.components() {
        match component {
            Component::ParentDir => drop(normal.pop()),
            Component::CurDir => {}
            other => normal.push(other),
        }
    }
    normal
}
