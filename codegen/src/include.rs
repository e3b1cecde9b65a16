//! `include "file";`

use std::path::PathBuf;

use proc_macro2::TokenStream;
use quote::quote;
#[cfg(feature = "full")]
use semigram_model::{
    error::Error,
    format::{Document, FileReader},
};

#[cfg(feature = "full")]
use crate::report::Report;

/// The files that a declaration read.
#[derive(Default)]
pub(crate) struct Includes {
    paths: Vec<PathBuf>,
    pub has_failed: bool,
}

impl Includes {
    /// Hands a file to `add`. Messages name it as it was written, so they are the same on every machine.
    #[cfg(feature = "full")]
    pub fn read(
        &mut self,
        written: &syn::LitStr,
        report: &mut Report,
        add: impl FnOnce(&FileReader, &Document) -> Result<(), Error>,
    ) {
        let folder = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
        let name = written.value();
        let reader = FileReader { folder: folder.clone(), ..FileReader::default() };
        let path = folder.join(&name);
        report.note_include(name.clone(), written.span());
        let outcome = match std::fs::File::open(&path) {
            Ok(mut file) => reader
                .read(name.as_ref(), &mut file)
                .and_then(|text| add(&reader, &text).and_then(|()| reader.imports(&text))),
            Err(cause) => {
                self.has_failed = true;
                let hint = "the path is relative to the folder of Cargo.toml";
                return report.error(written.span(), format!("cannot include `{name}`: {cause}; {hint}"));
            }
        };
        match outcome {
            Ok(imports) => self.paths.extend([path].into_iter().chain(imports)),
            Err(error) => {
                self.has_failed = true;
                report.failure(written.span(), &error);
            }
        }
    }

    /// Items that make cargo rebuild when one of the files changes. They leave nothing in the binary.
    pub fn into_items(self) -> TokenStream {
        let paths = self.paths.iter().filter_map(|path| std::path::absolute(path).ok()?.to_str().map(str::to_owned));
        quote!(#(const _: &[::core::primitive::u8] = ::core::include_bytes!(#paths);)*)
    }
}
