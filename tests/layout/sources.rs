//! The crate's source files, and which file defines what another one names. Tests are left out.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use syn::visit::{self, Visit};

/// A module's path from the crate's root, or any other path.
pub type Names = Vec<String>;

#[derive(Default)]
pub struct SourceFile {
    pub file: String,
    /// The modules that it declares, in order.
    pub children: Names,
    /// What it imports, under the name that it gives it.
    imports: BTreeMap<String, Names>,
    /// Every path that it imports or writes out.
    pub paths: Vec<Names>,
    pub types: Names,
    pub fields: Names,
    pub strings: Vec<String>,
}

pub struct Sources(pub BTreeMap<Names, SourceFile>);

impl Sources {
    pub fn read(root: &Path) -> Self {
        let mut sources = BTreeMap::new();
        let mut open = vec![Names::new()];
        while let Some(module) = open.pop() {
            let stem = module.join("/");
            let candidates = [format!("{stem}.rs"), format!("{stem}/mod.rs"), "lib.rs".into()];
            let file = candidates
                .into_iter()
                .find(|file| !file.starts_with('/') && root.join(file).is_file());
            let mut source = SourceFile { file: file.unwrap(), ..SourceFile::default() };
            let text = std::fs::read_to_string(root.join(&source.file)).unwrap();
            source.visit_file(&syn::parse_file(&text).unwrap());
            open.extend(
                source
                    .children
                    .iter()
                    .map(|child| [&module[..], std::slice::from_ref(child)].concat()),
            );
            sources.insert(module, source);
        }
        Self(sources)
    }

    /// The other modules whose items a module names, with re-exports followed to their source.
    pub fn used_by(&self, module: &Names) -> BTreeSet<Names> {
        let paths = self.0[module].paths.iter();
        paths
            .filter_map(|path| self.definer(module, path, 0))
            .filter(|used| used != module)
            .collect()
    }

    /// `None` for a path that names a module, or something from another crate.
    fn definer(&self, module: &[String], path: &[String], hops: usize) -> Option<Names> {
        let (first, rest) = path.split_first()?;
        let source = &self.0[module];
        match first.as_str() {
            "crate" => self.definer(&[], rest, hops),
            "super" => self.definer(module.split_last()?.1, rest, hops),
            "self" => self.definer(module, rest, hops),
            // A function may have the name of the module that it comes from.
            _ if source.children.contains(first) && !rest.is_empty() => {
                self.definer(&[module, std::slice::from_ref(first)].concat(), rest, hops)
            }
            _ => match source.imports.get(first) {
                Some(import) if hops < 16 => {
                    self.definer(module, &[import, rest].concat(), hops + 1)
                }
                Some(_) => None,
                None if source.children.contains(first) => None,
                None => Some(module.to_vec()),
            },
        }
    }
}

impl SourceFile {
    fn import(&mut self, mut path: Names, tree: &syn::UseTree) {
        let (item, name) = match tree {
            syn::UseTree::Path(inner) => {
                path.push(inner.ident.to_string());
                return self.import(path, &inner.tree);
            }
            syn::UseTree::Group(group) => {
                return group.items.iter().for_each(|inner| self.import(path.clone(), inner));
            }
            syn::UseTree::Name(leaf) => (leaf.ident.to_string(), None),
            syn::UseTree::Rename(leaf) => (leaf.ident.to_string(), Some(leaf.rename.to_string())),
            syn::UseTree::Glob(_) => ("*".to_owned(), None),
        };
        path.extend((item != "self").then_some(item));
        self.imports.insert(name.unwrap_or_else(|| path[path.len() - 1].clone()), path.clone());
        self.paths.push(path);
    }
}

fn is_for_tests(attributes: &[syn::Attribute]) -> bool {
    attributes.iter().any(|attribute| {
        attribute
            .meta
            .require_list()
            .is_ok_and(|list| list.path.is_ident("cfg") && list.tokens.to_string().contains("test"))
    })
}

impl Visit<'_> for SourceFile {
    fn visit_item(&mut self, item: &syn::Item) {
        match item {
            syn::Item::Mod(module) if is_for_tests(&module.attrs) => return,
            syn::Item::Use(import) if is_for_tests(&import.attrs) => return,
            syn::Item::Mod(module) if module.content.is_none() => {
                self.children.push(module.ident.to_string())
            }
            syn::Item::Use(import) => self.import(Names::new(), &import.tree),
            syn::Item::Struct(own) => self.types.push(own.ident.to_string()),
            syn::Item::Enum(own) => self.types.push(own.ident.to_string()),
            syn::Item::Trait(own) => self.types.push(own.ident.to_string()),
            syn::Item::Type(own) => self.types.push(own.ident.to_string()),
            _ => {}
        }
        visit::visit_item(self, item);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        if path.segments.len() > 1 {
            self.paths
                .push(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        }
        visit::visit_path(self, path);
    }

    fn visit_field(&mut self, field: &syn::Field) {
        self.fields.extend(field.ident.iter().map(ToString::to_string));
        visit::visit_field(self, field);
    }

    fn visit_attribute(&mut self, _: &syn::Attribute) {}

    fn visit_lit_str(&mut self, literal: &syn::LitStr) {
        self.strings.push(literal.value());
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        type Arguments = syn::punctuated::Punctuated<syn::Expr, syn::Token![,]>;
        for argument in call.parse_body_with(Arguments::parse_terminated).unwrap_or_default() {
            self.visit_expr(&argument);
        }
    }
}
