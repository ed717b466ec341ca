//! No files import one another in a circle, other than a module and its own children.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use syn::visit::Visit;

/// The names of the modules from a crate's root down to an item.
type Route = Vec<String>;

/// Every path that a file writes outside its tests, and the names that it imports.
#[derive(Default)]
struct File {
    paths: Vec<Route>,
    imported: BTreeMap<String, Route>,
}

impl File {
    fn import(&mut self, tree: &syn::UseTree, mut route: Route) {
        let name = match tree {
            syn::UseTree::Group(group) => {
                return group.items.iter().for_each(|tree| self.import(tree, route.clone()));
            }
            syn::UseTree::Path(path) => {
                return self.import(&path.tree, [route, vec![path.ident.to_string()]].concat());
            }
            syn::UseTree::Glob(_) => return self.paths.push(route),
            syn::UseTree::Name(name) => [&name.ident; 2],
            syn::UseTree::Rename(name) => [&name.ident, &name.rename],
        };
        route.push(name[0].to_string());
        self.imported.insert(name[1].to_string(), route.clone());
        self.paths.push(route);
    }
}

impl Visit<'_> for File {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.import(&item.tree, Route::new());
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.paths.extend(
            (path.segments.len() > 1)
                .then(|| path.segments.iter().map(|part| part.ident.to_string()).collect()),
        );
        syn::visit::visit_path(self, path);
    }

    /// The modules that are written inside a file are its tests.
    fn visit_item_mod(&mut self, _: &syn::ItemMod) {}
}

fn read(folder: &Path, route: &Route, files: &mut BTreeMap<Route, File>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let below = [route.clone(), vec![name.into()]].concat();
        if name == "tests" || (name == "main" && folder.join("lib.rs").exists()) {
        } else if path.is_dir() {
            read(&path, &below, files);
        } else if path.extension().is_some_and(|ending| ending == "rs") {
            let mut file = File::default();
            file.visit_file(&syn::parse_file(&fs::read_to_string(&path).unwrap()).unwrap());
            files.insert(
                if ["lib", "main", "mod"].contains(&name) { route.clone() } else { below },
                file,
            );
        }
    }
}

/// The file that defines what `path` names in the file `from`, through any re-exports.
fn resolve(files: &BTreeMap<Route, File>, from: &Route, path: &[String]) -> Option<Route> {
    let mut at = from.clone();
    for (step, name) in path.iter().enumerate() {
        let child = [at.clone(), vec![name.clone()]].concat();
        match name.as_str() {
            "crate" => at.clear(),
            "super" => drop(at.pop()),
            "self" => {}
            _ if files.contains_key(&child) => at = child,
            _ if step == 0 => return None,
            _ => {
                return files[&at]
                    .imported
                    .get(name)
                    .map_or(Some(at.clone()), |path| resolve(files, &at, path));
            }
        }
    }
    Some(at)
}

/// The files that lie on a circle. An import from a file's own ancestor or descendant is no step
/// of one by itself: `a` and `a::b` may use each other, but `a::b` and `a::c` may not.
fn on_circles(files: &BTreeMap<Route, File>) -> Vec<String> {
    let uses = |from: &Route| -> BTreeSet<Route> {
        let all = files[from].paths.iter().filter_map(|path| resolve(files, from, path));
        all.filter(|to| !from.starts_with(to)).collect()
    };
    let arrows: BTreeMap<_, _> = files.keys().map(|from| (from, uses(from))).collect();
    let returns = |start: &&Route| {
        let (mut next, mut seen) = (Vec::from_iter(&arrows[*start]), BTreeSet::new());
        while let Some(file) = next.pop() {
            next.extend(seen.insert(file).then(|| &arrows[file]).into_iter().flatten());
        }
        seen.contains(start)
    };
    files.keys().filter(returns).map(|route| route.join("::")).collect()
}

#[test]
fn no_files_import_one_another() {
    let mut circles = Vec::new();
    for (_, folder) in crate::packages().iter().map(crate::name_and_folder) {
        let mut files = BTreeMap::new();
        read(&folder.join("src"), &Route::new(), &mut files);
        circles.extend(Some((folder, on_circles(&files))).filter(|(_, files)| !files.is_empty()));
    }
    assert!(circles.is_empty(), "{circles:?}");
}

#[test]
fn a_circle_through_a_re_export_is_seen() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [
        ("lib", "mod a; mod b; pub use a::A;"),
        ("a", "use crate::b::B;"),
        ("b", "fn f(_: crate::A) {}"),
    ] {
        fs::write(folder.path().join(format!("{name}.rs")), text).unwrap();
    }
    let mut files = BTreeMap::new();
    read(folder.path(), &Route::new(), &mut files);
    assert_eq!(on_circles(&files), ["a", "b"]);
}
