//! Every public name with its signature, read from the runtime's source, one a line. A line that
//! goes or changes breaks a user's program.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use quote::{ToTokens, quote};
use syn::{Attribute, Fields, ImplItem, Item, ItemImpl, TraitItem, Type, UseTree, Visibility};

fn items_of(file: &Path) -> Vec<Item> {
    syn::parse_file(&fs::read_to_string(file).unwrap()).unwrap().items
}

fn items_below(folder: &Path) -> Vec<Item> {
    let read = |path: &Path| if path.is_dir() { items_below(path) } else { without_private_types(items_of(path)) };
    fs::read_dir(folder).unwrap().flat_map(|entry| read(&entry.unwrap().path())).collect()
}

/// A private type may have the name of a public one.
fn without_private_types(mut items: Vec<Item>) -> Vec<Item> {
    let private = |item: &Item| match item {
        Item::Struct(it) if !is_shown(&it.vis, &it.attrs) => Some(it.ident.to_string()),
        Item::Enum(it) if !is_shown(&it.vis, &it.attrs) => Some(it.ident.to_string()),
        _ => None,
    };
    let private: Vec<String> = items.iter().filter_map(private).collect();
    items.retain(
        |item| !matches!(item, Item::Impl(block) if describe_impl(block).is_some_and(|it| private.contains(&it.0))),
    );
    items
}

fn is_shown(visibility: &Visibility, attributes: &[Attribute]) -> bool {
    matches!(visibility, Visibility::Public(_)) && !is_hidden(attributes)
}

fn is_hidden(attributes: &[Attribute]) -> bool {
    attributes.iter().any(|attribute| text(&attribute.meta) == "doc(hidden)")
}

/// Tokens with about the spaces that a person would write.
fn text(tokens: &impl ToTokens) -> String {
    let spaced = tokens.to_token_stream().to_string();
    let tight = [" ,", " :", ":: ", " <", "< ", " >", " (", "& ", ",)"];
    tight
        .iter()
        .fold(spaced, |text, gap| text.replace(gap, if *gap == ",)" { ")" } else { gap.trim() }))
        .replace("->(", "-> (")
}

/// Adds the names that a module exports, each with its path.
fn add_exports(file: &Path, path: &str, exports: &mut BTreeMap<String, String>) {
    fn leaves(tree: &UseTree) -> Vec<String> {
        match tree {
            UseTree::Path(path) => leaves(&path.tree),
            UseTree::Group(group) => group.items.iter().flat_map(leaves).collect(),
            UseTree::Name(name) => vec![name.ident.to_string()],
            UseTree::Rename(_) | UseTree::Glob(_) => panic!("exports are listed by their own names"),
        }
    }
    for item in items_of(file) {
        let names = match &item {
            Item::Mod(it) if is_shown(&it.vis, &it.attrs) => {
                let name = it.ident.to_string();
                add_exports(&file.with_file_name(&name).join("mod.rs"), &format!("{path}{name}::"), exports);
                continue;
            }
            Item::Use(it) if is_shown(&it.vis, &it.attrs) => leaves(&it.tree),
            other => describe(other).map(|(name, _)| name).into_iter().collect(),
        };
        exports.extend(names.into_iter().map(|name| (name.clone(), format!("{path}{name}"))));
    }
}

/// The name that an item belongs to, and what it promises.
fn describe(item: &Item) -> Option<(String, Vec<String>)> {
    let marks = |attributes: &[Attribute]| -> Vec<String> {
        let kept = attributes.iter().filter(|it| it.path().is_ident("derive") || it.path().is_ident("non_exhaustive"));
        kept.map(|it| text(&it.meta)).collect()
    };
    let fields = |fields: &Fields, all: bool| -> Vec<String> {
        let kept = fields.iter().enumerate().filter(|(_, field)| all || is_shown(&field.vis, &field.attrs));
        kept.map(|(at, it)| format!("{}: {}", it.ident.as_ref().map_or(at.to_string(), text), text(&it.ty))).collect()
    };
    let (name, lines) = match item {
        Item::Struct(it) if is_shown(&it.vis, &it.attrs) => (
            &it.ident,
            [vec![format!("struct{}", text(&it.generics))], marks(&it.attrs), fields(&it.fields, false)].concat(),
        ),
        Item::Enum(it) if is_shown(&it.vis, &it.attrs) => {
            let variants =
                it.variants.iter().map(|it| format!("{} {{{}}}", it.ident, fields(&it.fields, true).join(", ")));
            (&it.ident, [vec![format!("enum{}", text(&it.generics))], marks(&it.attrs), variants.collect()].concat())
        }
        Item::Trait(it) if is_shown(&it.vis, &it.attrs) => {
            let members = it.items.iter().filter_map(|member| match member {
                TraitItem::Fn(it) if is_hidden(&it.attrs) => None,
                TraitItem::Fn(it) => Some(text(&it.sig) + if it.default.is_some() { " (provided)" } else { "" }),
                TraitItem::Type(it) => Some(format!("type {}: {}", it.ident, text(&it.bounds))),
                _ => None,
            });
            (&it.ident, members.chain([format!("trait{}: {}", text(&it.generics), text(&it.supertraits))]).collect())
        }
        Item::Fn(it) if is_shown(&it.vis, &it.attrs) => (&it.sig.ident, vec![text(&it.sig)]),
        _ => return None,
    };
    Some((name.to_string(), lines))
}

fn describe_impl(block: &ItemImpl) -> Option<(String, Vec<String>)> {
    let own = if let Type::Reference(reference) = &*block.self_ty { &*reference.elem } else { &*block.self_ty };
    let Type::Path(own) = own else { return None };
    let (name, ty) = (own.path.segments.last()?.ident.to_string(), &block.self_ty);
    if let Some((_, implemented, _)) = &block.trait_ {
        let is_private = implemented.is_ident("Record") || is_hidden(&block.attrs);
        return (!is_private).then(|| (name, vec![text(&quote!(impl #implemented for #ty))]));
    }
    let members = block.items.iter().filter(|_| !is_hidden(&block.attrs)).filter_map(|member| match member {
        ImplItem::Fn(it) if is_shown(&it.vis, &it.attrs) => Some(text(&it.sig)),
        ImplItem::Const(it) if is_shown(&it.vis, &it.attrs) => Some(format!("const {}: {}", it.ident, text(&it.ty))),
        _ => None,
    });
    Some((name, members.collect()))
}

#[test]
fn the_public_api_is_as_recorded() {
    let mut exports = BTreeMap::new();
    add_exports(Path::new("runtime/src/lib.rs"), "", &mut exports);
    let mut lines: BTreeSet<String> = exports.values().cloned().collect();
    // The public builders wrap those of the model, which have the same names.
    let is_inner = |item: &Item| {
        let described = if let Item::Impl(block) = item { describe_impl(block) } else { describe(item) };
        described.is_some_and(|(name, _)| name.ends_with("Builder"))
    };
    let below = ["core/src", "model/src"].into_iter().flat_map(|folder| items_below(Path::new(folder)));
    for item in below.filter(|item| !is_inner(item)).chain(items_below(Path::new("runtime/src"))) {
        let described = if let Item::Impl(block) = &item { describe_impl(block) } else { describe(&item) };
        let Some((name, promises)) = described else { continue };
        lines.extend(
            exports.get(&name).into_iter().flat_map(|path| promises.iter().map(move |it| format!("{path}  {it}"))),
        );
    }
    lines.extend(semigram::Limit::ALL.iter().map(|limit| format!("Limit  {limit:?} is {limit}")));
    crate::assert_recorded("public_api", &lines.into_iter().map(|line| line + "\n").collect::<String>());
}
