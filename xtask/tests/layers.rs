//! The crates lie in the layers that `docs/architecture.md` shows, and no file takes part in a circle.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

/// The code of each module, by its path.
type Modules = BTreeMap<Vec<String>, String>;
type Arcs = BTreeSet<(Vec<String>, Vec<String>)>;

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

fn crates() -> Vec<PathBuf> {
    let folders =
        ["crates", "crates/internal"].into_iter().flat_map(|folder| fs::read_dir(root().join(folder)).unwrap());
    let folders = folders.map(|entry| entry.unwrap().path()).chain([root().join("xtask")]);
    folders.filter(|folder| folder.join("Cargo.toml").exists()).collect()
}

fn name(path: &Path) -> &str {
    path.file_stem().unwrap().to_str().unwrap()
}

/// Our own crates that `name` needs, directly or not.
fn needs(name: &str) -> BTreeSet<String> {
    let folder = crates().into_iter().find(|folder| folder.ends_with(name)).unwrap();
    let manifest = fs::read_to_string(folder.join("Cargo.toml")).unwrap();
    let section = manifest.split("\n[").find(|section| section.starts_with("dependencies]")).unwrap();
    let direct = section.lines().filter_map(|line| line.strip_suffix(".workspace = true"));
    direct
        .filter(|other| crates().iter().any(|folder| folder.ends_with(other)))
        .flat_map(|other| needs(other).into_iter().chain([other.into()]))
        .collect()
}

#[test]
fn each_crate_uses_only_those_before_it_in_the_table() {
    let page = fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    let table = page.split("\n\n").find(|paragraph| paragraph.starts_with("| Layer")).unwrap();
    let order: Vec<&str> =
        table.lines().skip(2).flat_map(|row| row.split('|').nth(2).unwrap().split('`').skip(1).step_by(2)).collect();
    for folder in crates() {
        let place = order
            .iter()
            .position(|listed| *listed == name(&folder))
            .unwrap_or_else(|| panic!("{folder:?} is not listed"));
        assert!(needs(name(&folder)).iter().all(|other| order[..place].contains(&other.as_str())), "{folder:?}");
        let is_program = ["cli", "python", "xtask"].contains(&name(&folder));
        let is_stable = table.contains(&format!("**`{}`**", name(&folder)));
        assert_eq!(folder.parent().unwrap().ends_with("internal"), !is_stable && !is_program, "{folder:?}");
    }
    for (name, apart) in [
        ("classes valiaho lpcheck nlp schur", "certificate rules"),
        ("handicap lcp", "decide valiaho lpcheck nlp"),
        ("certificate", "tree weights methods engine"),
    ] {
        let is_apart = |name: &str, other: &str| name == "schur" && other == "rules" || !needs(name).contains(other);
        assert!(name.split(' ').all(|name| apart.split(' ').all(|other| is_apart(name, other))), "{name}");
    }
}

#[test]
fn the_page_lists_the_methods_in_the_order_of_their_table() {
    let page = fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    let table = page.split("\n\n").find(|paragraph| paragraph.starts_with("| Method")).unwrap();
    let listed = table.lines().skip(2).map(|row| row.split('|').nth(1).unwrap().trim().to_lowercase());
    assert!(listed.eq(engine::method_names().map(str::to_lowercase)));
}

/// Each module below `folder`, by its path, with its code less comments and tests.
fn modules(folder: &Path, path: &[String], found: &mut Modules) {
    for entry in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let own = [path, &[name(&entry).into()]].concat();
        if entry.is_dir() {
            modules(&entry, &own, found);
            continue;
        }
        let text = fs::read_to_string(&entry).unwrap();
        let code =
            text.split("#[cfg(test)]").next().unwrap().lines().filter(|line| !line.trim_start().starts_with("//"));
        found.insert(
            if ["lib", "main"].contains(&name(&entry)) { Vec::new() } else { own },
            code.collect::<Vec<_>>().join("\n"),
        );
    }
}

fn words(text: &str) -> Vec<&str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty()).collect()
}

/// The module that `word` means within `scope`: a child, or the child from which the scope imports it.
fn resolve(modules: &Modules, scope: &[String], word: &str) -> Option<Vec<String>> {
    let child = |word: &str| Some([scope, &[word.into()]].concat()).filter(|path| modules.contains_key(path));
    let imports = modules.get(scope)?.split("use ").skip(1).map(|import| words(import.split(';').next().unwrap()));
    child(word).or_else(|| imports.filter(|import| import.contains(&word)).find_map(|import| child(import[0])))
}

/// The arcs that paths make. A module may use what its parents define. Any other use is an arc, between the siblings that
/// hold its two ends.
fn arcs_by_paths(all: &Modules) -> Arcs {
    let mut arcs = BTreeSet::new();
    for (path, code) in all.iter().filter(|(path, _)| !path.is_empty()) {
        for (start, scope) in [("crate::", &[][..]), ("super::", &path[..path.len() - 1])] {
            for used in code.split(start).skip(1) {
                let ends = |c: char| if used.starts_with('{') { c == '}' } else { !c.is_alphanumeric() && c != '_' };
                let targets =
                    words(used.split(ends).next().unwrap()).into_iter().filter_map(|word| resolve(all, scope, word));
                arcs.extend(
                    targets.map(|target| (path[..target.len()].to_vec(), target)).filter(|(from, to)| from != to),
                );
            }
        }
    }
    arcs
}

/// The arcs that no path shows: one file of a type's `impl` calls, on `self`, a method from another.
fn arcs_by_methods(all: &Modules) -> Arcs {
    let mut blocks = Vec::new();
    for (path, code) in all {
        for block in code.split("\nimpl").skip(1).filter(|block| block.starts_with([' ', '<'])) {
            let (head, body) = block.split_once('{').unwrap_or_default();
            let name = words(head).into_iter().find(|word| word.len() > 1 && word.starts_with(char::is_uppercase));
            // At the left margin, a brace ends the block.
            blocks.extend(
                name.filter(|_| !head.contains(" for ")).map(|name| (path, name, body.split("\n}").next().unwrap())),
            );
        }
    }
    let mut arcs = BTreeSet::new();
    for (from, name, body) in &blocks {
        for (to, _, other) in blocks.iter().filter(|(to, other_name, _)| to != from && other_name == name) {
            let mut methods = other.split("fn ").skip(1).map(|rest| words(rest)[0]);
            if methods
                .any(|method| body.contains(&format!("self.{method}(")) || body.contains(&format!("Self::{method}")))
            {
                arcs.insert((from.to_vec(), to.to_vec()));
            }
        }
    }
    arcs
}

/// What is left once every arc that leads to no circle is gone.
fn circles(mut arcs: Arcs) -> Arcs {
    while let Some(arc) = arcs.iter().find(|(_, to)| !arcs.iter().any(|(from, _)| from == to)).cloned() {
        arcs.remove(&arc);
    }
    arcs
}

#[test]
fn no_file_takes_part_in_a_circle() {
    let mut found = Vec::new();
    for folder in crates() {
        let mut all = BTreeMap::new();
        modules(&folder.join("src"), &[], &mut all);
        let circles = circles(&arcs_by_paths(&all) | &arcs_by_methods(&all));
        found.extend((!circles.is_empty()).then_some((folder, circles)));
    }
    assert!(found.is_empty(), "{found:?}");
}

#[test]
fn methods_of_one_type_that_call_each_other_across_files_are_a_circle() {
    let files = |child_body: &str| {
        let parent = "\nimpl<'a> Run<'a> { fn start(&self) { self.prepare(); }\n}".to_string();
        let child = format!("use super::Run;\nimpl Run<'_> {{ fn prepare(&self) {{ {child_body} }}\n}}");
        BTreeMap::from([(vec!["run".into()], parent), (vec!["run".into(), "prepare".into()], child)])
    };
    assert_eq!(circles(arcs_by_methods(&files("self.start();"))).len(), 2);
    assert!(circles(arcs_by_methods(&files(""))).is_empty());
}
