//! The crates lie in the layers that `docs/architecture.md` shows, and no file takes part in a circle.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

fn crates() -> Vec<PathBuf> {
    fs::read_dir(root().join("crates"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .chain([root().join("xtask")])
        .collect()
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
        .filter(|other| root().join("crates").join(other).exists())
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
    }
    for (name, apart) in [
        ("classes valiaho lpcheck nlp schur", "certificate rules"),
        ("handicap lcp", "decide valiaho lpcheck nlp"),
        ("certificate", "tree weights engine"),
    ] {
        let is_apart = |name: &str, other: &str| name == "schur" && other == "rules" || !needs(name).contains(other);
        assert!(name.split(' ').all(|name| apart.split(' ').all(|other| is_apart(name, other))), "{name}");
    }
}

/// Each module below `folder`, by its path, with its code less comments and tests.
fn modules(folder: &Path, path: &[String], found: &mut BTreeMap<Vec<String>, String>) {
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
            code.collect::<Vec<_>>().join(" "),
        );
    }
}

fn words(text: &str) -> Vec<&str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty()).collect()
}

/// The module that `word` means within `scope`: a child, or the child from which the scope imports it.
fn resolve(modules: &BTreeMap<Vec<String>, String>, scope: &[String], word: &str) -> Option<Vec<String>> {
    let child = |word: &str| Some([scope, &[word.into()]].concat()).filter(|path| modules.contains_key(path));
    let imports = modules.get(scope)?.split("use ").skip(1).map(|import| words(import.split(';').next().unwrap()));
    child(word).or_else(|| imports.filter(|import| import.contains(&word)).find_map(|import| child(import[0])))
}

/// A module may use what its parents define. Any other use is an arc, between the siblings that hold its two ends.
#[test]
fn no_file_takes_part_in_a_circle() {
    for folder in crates() {
        let mut all = BTreeMap::new();
        modules(&folder.join("src"), &[], &mut all);
        let mut arcs = BTreeSet::new();
        for (path, code) in all.iter().filter(|(path, _)| !path.is_empty()) {
            for (start, scope) in [("crate::", &[][..]), ("super::", &path[..path.len() - 1])] {
                for used in code.split(start).skip(1) {
                    let ends =
                        |c: char| if used.starts_with('{') { c == '}' } else { !c.is_alphanumeric() && c != '_' };
                    let targets = words(used.split(ends).next().unwrap())
                        .into_iter()
                        .filter_map(|word| resolve(&all, scope, word));
                    arcs.extend(
                        targets.map(|target| (path[..target.len()].to_vec(), target)).filter(|(from, to)| from != to),
                    );
                }
            }
        }
        while let Some(arc) = arcs.iter().find(|(_, to)| !arcs.iter().any(|(from, _)| from == to)).cloned() {
            arcs.remove(&arc);
        }
        assert!(arcs.is_empty(), "{folder:?}: {arcs:?}");
    }
}
