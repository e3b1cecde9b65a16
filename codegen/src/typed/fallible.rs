//! `{? … }`
//!
//! The action's error can be of any type that converts to a box, and of another at each way out of the
//! block. So each way out converts its error, as `?` does, to a type that is left to inference. Where
//! nothing settles that type, as the `return` in a macro would, it is the box.

use proc_macro2::{Group, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote_spanned};
use syn::spanned::Spanned;
use syn::visit_mut::{self, VisitMut};
use syn::{Block, Expr, Item, Stmt};

/// The block of an action whose value has the type `ty`.
pub(super) fn with_conversions(krate: &TokenStream, ty: &TokenStream, written: &Group) -> TokenStream {
    // The compiler says best what is wrong with a block that does not parse.
    let Ok(mut block) = syn::parse2::<Block>(written.to_token_stream()) else { return written.to_token_stream() };
    let mut exits = Exits { krate, ty };
    exits.visit_block_mut(&mut block);
    exits.convert_block(&mut block);
    block.into_token_stream()
}

struct Exits<'a> {
    krate: &'a TokenStream,
    ty: &'a TokenStream,
}

impl Exits<'_> {
    fn convert_block(&self, block: &mut Block) {
        if let Some(Stmt::Expr(last, None)) = block.stmts.last_mut() {
            self.convert(last);
        }
    }

    fn convert(&self, result: &mut Expr) {
        let is_called = |callee: &Expr, name: &str| matches!(callee, Expr::Path(it) if it.path.is_ident(name));
        let is_converted = |error: &Expr| matches!(error, Expr::MethodCall(it) if it.method == "into");
        match result {
            Expr::Block(inner) if inner.label.is_none() => self.convert_block(&mut inner.block),
            Expr::If(choice) => {
                self.convert_block(&mut choice.then_branch);
                if let Some((_, other)) = &mut choice.else_branch {
                    self.convert(other);
                }
            }
            Expr::Match(choice) => {
                for arm in &mut choice.arms {
                    self.convert(&mut arm.body);
                }
            }
            Expr::Call(call) if is_called(&call.func, "Ok") => {}
            Expr::Call(call) if is_called(&call.func, "Err") && call.args.first().is_some_and(is_converted) => {}
            // These may give no value to convert.
            Expr::Macro(_) | Expr::Return(_) | Expr::Loop(_) => {}
            _ => self.wrap(result),
        }
    }

    fn wrap(&self, value: &mut Expr) {
        let krate = self.krate;
        let ty = self.ty;
        let span = Span::call_site().located_at(value.span());
        let place = |mut token: TokenTree| {
            token.set_span(token.span().located_at(span));
            token
        };
        let krate: TokenStream = krate.clone().into_iter().map(place).collect();
        *value = Expr::Verbatim(quote_spanned!(span=> #krate::plumbing::Exit::<#ty, _>(#value).__leave()));
    }
}

/// Finds each `return` that leaves the action.
impl VisitMut for Exits<'_> {
    fn visit_expr_mut(&mut self, expression: &mut Expr) {
        if !matches!(expression, Expr::Closure(_) | Expr::Async(_)) {
            visit_mut::visit_expr_mut(self, expression);
        }
        if let Expr::Return(syn::ExprReturn { expr: Some(result), .. }) = expression {
            self.convert(result);
        }
    }

    fn visit_item_mut(&mut self, _: &mut Item) {}
}
