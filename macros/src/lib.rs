//! The macros of semigram. Depend on the `semigram` crate, which documents them, not on this.
//!
//! Their work is done in `semigram-codegen`.

use proc_macro::TokenStream;
use semigram_codegen::Package;

#[cfg(feature = "full")]
#[expect(missing_docs, reason = "the re-export has them")]
#[proc_macro]
pub fn grammar(input: TokenStream) -> TokenStream {
    semigram_codegen::grammar(input.into(), Package::Full).into()
}

#[expect(missing_docs, reason = "the re-export has them")]
#[proc_macro]
pub fn lite_grammar(input: TokenStream) -> TokenStream {
    semigram_codegen::grammar(input.into(), Package::Lite).into()
}

#[cfg(feature = "full")]
#[expect(missing_docs, reason = "the re-export has them")]
#[proc_macro]
pub fn wfsa(input: TokenStream) -> TokenStream {
    semigram_codegen::wfsa(input.into()).into()
}
