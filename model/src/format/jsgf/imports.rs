//! Finding and reading the files that a grammar imports.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use super::outline::{Outline, simple_name};
use super::tokens::Placed;
use crate::error::Error;
use crate::format::document::excerpt;
use crate::format::{Document, FileReader, Format};

pub(super) struct File<'a> {
    /// The name that it was first imported by.
    pub name: String,
    pub document: Cow<'a, Document>,
    pub outline: Outline,
    /// For each grammar that it imports or names in full, the number of its file.
    pub uses: FxHashMap<String, usize>,
}

impl<'a> File<'a> {
    #[cfg_attr(on_demand, inline)]
    fn new(name: Option<&str>, document: Cow<'a, Document>) -> Result<Self, Error> {
        let outline = Outline::read(&document)?;
        Ok(Self { name: name.unwrap_or(&outline.name).to_owned(), document, outline, uses: FxHashMap::default() })
    }

    #[cfg_attr(on_demand, inline)]
    pub fn is_called(&self, name: &str) -> bool {
        name == self.outline.name || name == simple_name(&self.outline.name)
    }

    /// The grammars that must be read with this one, the last first. A full name needs no import.
    #[cfg_attr(on_demand, inline)]
    fn needs(&self) -> Vec<Placed<String>> {
        let imported = self.outline.imports.iter().map(|(line, (grammar, _))| (*line, grammar.clone()));
        let known: FxHashSet<&str> = self.outline.imports.iter().map(|(_, (it, _))| simple_name(it)).collect();
        let named = self.outline.qualifiers().filter(|(_, it)| !self.is_called(it) && !known.contains(it));
        imported.chain(named.map(|(line, grammar)| (line, grammar.to_owned()))).rev().collect()
    }

    /// Where a grammar may lie, if it is looked for from this file.
    #[cfg_attr(on_demand, inline)]
    fn places(&self, grammar: &str) -> Vec<PathBuf> {
        let Some(folder) = self.document.name().and_then(Path::parent) else { return Vec::new() };
        let mut root = folder.to_owned();
        for package in self.outline.name.rsplit('.').skip(1) {
            if root.ends_with(package) {
                root.pop();
            } else {
                root.push("..");
            }
        }
        let nested = grammar.replace('.', "/");
        let stems = [(folder, &*nested), (folder, grammar), (&root, &nested), (folder, simple_name(grammar))];
        let extensions = Format::Jsgf.extensions().iter();
        let extensions = extensions.flat_map(|it| [it.to_string(), it.to_uppercase(), format!("{it}.gz")]);
        stems.iter().flat_map(|(at, stem)| extensions.clone().map(move |it| at.join(format!("{stem}.{it}")))).collect()
    }
}

/// A file, and then all that it imports, directly or not, each once. Files may import each other.
#[cfg_attr(on_demand, inline)]
pub(super) fn gather<'a>(document: &'a Document, reader: &FileReader) -> Result<Vec<File<'a>>, Error> {
    let identity = |name: &Path| reader.locate(name).canonicalize().ok().filter(|path| path.is_file());
    let mut files = vec![File::new(None, Cow::Borrowed(document))?];
    let mut numbers: FxHashMap<PathBuf, usize> =
        document.name().and_then(identity).map(|it| (it, 0)).into_iter().collect();
    let mut open = vec![(0, files[0].needs())];
    while let Some((user, needs)) = open.last_mut() {
        let user = *user;
        let Some((line, grammar)) = needs.pop() else {
            open.pop();
            continue;
        };
        if files[user].uses.contains_key(&grammar) {
            continue;
        }
        let site = files[user].document.site(Some(line));
        let mut places = [user, 0].into_iter().flat_map(|from| files[from].places(&grammar));
        let Some((path, name)) = places.find_map(|name| Some((identity(&name)?, name))) else {
            let cause = match document.name() {
                Some(_) => format!("there is no {} beside this file", excerpt(&(grammar.replace('.', "/") + ".gram"))),
                None => "this text came from no file".to_owned(),
            };
            return Err(Error::malformed(&site, format!("cannot find the grammar {}: {cause}", excerpt(&grammar))));
        };
        let number = *numbers.entry(path).or_insert(files.len());
        if number == files.len() {
            files.push(File::new(Some(&grammar), Cow::Owned(reader.load(&name)?))?);
            open.push((number, files[number].needs()));
        }
        // Two packages may each have a grammar of one simple name, and a file of the wrong one may be found.
        let declared = &files[number].outline.name;
        if declared.contains('.') && grammar.contains('.') && *declared != grammar {
            let cause =
                format!("{} holds the grammar {}, not {}", name.display(), excerpt(declared), excerpt(&grammar));
            return Err(Error::malformed(&site, cause));
        }
        files[user].uses.insert(grammar, number);
    }
    Ok(files)
}
