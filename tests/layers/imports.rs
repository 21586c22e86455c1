//! Which source file uses which, tests apart. A name leads to the file that defines it, through any
//! re-exports.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use syn::visit::{self, Visit};

use crate::common::files;

pub type Graph = BTreeMap<String, BTreeSet<String>>;

/// A module's path from the crate's root, or a path as it is written.
type Segments = Vec<String>;

#[derive(Default)]
struct Module {
    file: String,
    /// What each name that a `use` brings in stands for.
    aliases: BTreeMap<String, Segments>,
    /// The paths in its code, and those of its private imports.
    used: Vec<Segments>,
}

pub fn graph(source: &Path) -> Graph {
    let is_test = |file: &str| file.split(['/', '.']).any(|part| part == "tests" || part == "testing");
    let mut modules = BTreeMap::new();

    for (file, bytes) in files(source).into_iter().filter(|(file, _)| file.ends_with(".rs") && !is_test(file))
    {
        let parts = file.trim_end_matches(".rs").split('/').filter(|part| *part != "mod");
        let path: Segments = if file == "lib.rs" { Vec::new() } else { parts.map(str::to_owned).collect() };

        let mut module = Module { file, ..Module::default() };
        module.visit_file(&syn::parse_file(&String::from_utf8(bytes).unwrap()).unwrap());
        modules.insert(path, module);
    }

    let uses = |(path, module): (&Segments, &Module)| {
        let defining = module.used.iter().filter_map(|used| resolve(&modules, path, used));
        let files = defining.filter(|other| other != path).map(|other| modules[&other].file.clone());
        (module.file.clone(), files.collect())
    };
    modules.iter().map(uses).collect()
}

/// The module that defines the item which `written` names in the module `from`. `None` for a path
/// that ends at a module.
fn resolve(modules: &BTreeMap<Segments, Module>, from: &Segments, written: &[String]) -> Option<Segments> {
    let (first, rest) = written.split_first()?;
    let child = [&from[..], std::slice::from_ref(first)].concat();

    // An alias can share its name with a module, as `pub use judge::judge` does.
    let alias = modules.get(from)?.aliases.get(first);
    let is_module = modules.contains_key(&child) && (alias.is_none() || !rest.is_empty());

    match (first.as_str(), alias) {
        ("crate", _) => resolve(modules, &Vec::new(), rest),
        ("self", _) => resolve(modules, from, rest),
        ("super", _) => resolve(modules, &from[..from.len() - 1].to_vec(), rest),
        _ if is_module => resolve(modules, &child, rest),
        (_, Some(alias)) if alias[0] != *first || modules.contains_key(&child) => {
            resolve(modules, from, &[alias, rest].concat())
        }
        _ => Some(from.clone()),
    }
}

fn is_for_tests(attributes: &[syn::Attribute]) -> bool {
    let is_cfg_test = |list: &syn::MetaList| list.path.is_ident("cfg") && list.tokens.to_string() == "test";
    attributes.iter().any(|attribute| attribute.meta.require_list().is_ok_and(is_cfg_test))
}

impl Module {
    fn import(&mut self, prefix: &[String], tree: &syn::UseTree, is_private: bool) {
        let with = |name: &syn::Ident| [prefix, &[name.to_string()]].concat();

        let (name, path) = match tree {
            syn::UseTree::Path(step) => return self.import(&with(&step.ident), &step.tree, is_private),
            syn::UseTree::Group(group) => {
                return group.items.iter().for_each(|tree| self.import(prefix, tree, is_private));
            }
            syn::UseTree::Glob(_) => return,
            syn::UseTree::Name(leaf) if leaf.ident == "self" => {
                (prefix[prefix.len() - 1].clone(), prefix.to_vec())
            }
            syn::UseTree::Name(leaf) => (leaf.ident.to_string(), with(&leaf.ident)),
            syn::UseTree::Rename(leaf) => (leaf.rename.to_string(), with(&leaf.ident)),
        };

        // A `mod.rs` may import a name only for its children to use.
        if is_private && !self.file.ends_with("mod.rs") {
            self.used.push(path.clone());
        }
        self.aliases.insert(name, path);
    }
}

impl Visit<'_> for Module {
    fn visit_item(&mut self, item: &syn::Item) {
        let attributes = match item {
            syn::Item::Mod(item) => &item.attrs[..],
            syn::Item::Impl(item) => &item.attrs,
            syn::Item::Fn(item) => &item.attrs,
            syn::Item::Use(item) => &item.attrs,
            _ => &[],
        };

        if !is_for_tests(attributes) {
            visit::visit_item(self, item);
        }
    }

    fn visit_impl_item_fn(&mut self, function: &syn::ImplItemFn) {
        if !is_for_tests(&function.attrs) {
            visit::visit_impl_item_fn(self, function);
        }
    }

    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.import(&[], &item.tree, matches!(item.vis, syn::Visibility::Inherited));
    }

    fn visit_visibility(&mut self, _: &syn::Visibility) {}

    fn visit_path(&mut self, path: &syn::Path) {
        let segments: Segments = path.segments.iter().map(|segment| segment.ident.to_string()).collect();

        // A lone name in lower case is more likely a variable than a function of a child module.
        let is_ambiguous = segments.len() == 1 && segments[0].starts_with(char::is_lowercase);
        if !is_ambiguous {
            self.used.push(segments);
        }

        visit::visit_path(self, path);
    }

    fn visit_expr_call(&mut self, call: &syn::ExprCall) {
        if let syn::Expr::Path(function) = &*call.func {
            self.used.extend(function.path.get_ident().map(|name| vec![name.to_string()]));
        }

        visit::visit_expr_call(self, call);
    }
}
