//! Holds the source to the layers that `docs/architecture.md` lists.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

/// A module's path from the crate's root.
type Module = Vec<String>;

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The modules in the first column of the doc's table of layers, the lowest first.
fn layers() -> Vec<Module> {
    let doc = fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    let table = doc
        .lines()
        .skip_while(|line| !line.starts_with("| In `src`"))
        .take_while(|line| line.starts_with('|'));
    let name = |row: &str| row.split('`').nth(1).unwrap().split('/').map(str::to_owned).collect();
    table.skip(2).map(name).collect()
}

/// Every source file that is not only for tests or a program's entry, with its module.
fn sources(folder: &Path, module: &Module) -> Vec<(PathBuf, Module)> {
    let mut found = Vec::new();
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        let inner = [&module[..], std::slice::from_ref(&name)].concat();
        if ["tests", "bin", "lib"].contains(&name.as_str()) {
            continue;
        } else if path.is_dir() {
            found.extend(sources(&path, &inner));
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            found.push((path, if name == "mod" { module.clone() } else { inner }));
        }
    }
    found
}

/// The paths in a piece of code that start from `crate` or `super`, made absolute, with `{…}` multiplied out.
fn paths(code: &str, module: &Module) -> Vec<Module> {
    let mut found = Vec::new();
    let is_in_word = |character: char| character.is_alphanumeric() || character == '_';
    for (start, _) in code.match_indices("crate::").chain(code.match_indices("super::")) {
        if code[..start].ends_with(|character| is_in_word(character) || character == ':') {
            continue;
        }
        let mut path = module.clone();
        let mut open_braces: Vec<Module> = Vec::new();
        for piece in code[start..].split_inclusive(|character| !is_in_word(character)) {
            let word = piece.trim_end_matches(|character| !is_in_word(character));
            match word {
                "" => {}
                "crate" => path.clear(),
                "super" => _ = path.pop(),
                _ => path.push(word.to_owned()),
            }
            let mark = &piece[word.len()..];
            if mark == "{" {
                open_braces.push(path.clone());
            } else if mark != ":" {
                found.push(path.clone());
                if mark == "}" {
                    open_braces.pop();
                }
                let Some(outer) = open_braces.last() else { break };
                path.clone_from(outer);
            }
        }
    }
    found
}

/// Each source file's module, with each path that it uses outside its comments and its tests.
fn uses() -> Vec<(Module, Module)> {
    let mut found = Vec::new();
    for (file, module) in sources(&root().join("src"), &Vec::new()) {
        let text = fs::read_to_string(file).unwrap();
        let lines = text.lines().take_while(|line| !line.ends_with("mod tests {"));
        let code = lines
            .filter(|line| !line.trim_start().starts_with("//"))
            .collect::<Vec<_>>()
            .join("\n");
        found.extend(paths(&code, &module).into_iter().map(|path| (module.clone(), path)));
    }
    found
}

#[test]
fn paths_are_read_as_the_compiler_reads_them() {
    let module = ["a", "b", "c"].map(str::to_owned).to_vec();
    let code = "use super::super::d::{e::F, G};\nlet x = crate::h::i(my_crate::j);";
    let found: BTreeSet<String> = paths(code, &module).iter().map(|path| path.join("::")).collect();
    assert_eq!(Vec::from_iter(found), ["a::d", "a::d::G", "a::d::e::F", "h::i"]);
}

#[test]
fn a_layer_uses_only_those_before_it() {
    let layers = layers();
    let layer = |module: &Module| layers.iter().position(|layer| module.starts_with(layer));
    let uses = uses();
    assert!(uses.len() > 1_000, "only {} paths were found", uses.len());
    for (user, used) in uses {
        let own = layer(&user).unwrap_or_else(|| panic!("{user:?} is in no layer of docs/architecture.md"));
        assert!(
            layer(&used).is_none_or(|other| other <= own),
            "{user:?} uses {used:?}, which is a later layer"
        );
    }
}

/// Which modules each uses among those that lie beside it, whether they are folders or files.
fn neighbours_used() -> BTreeMap<Module, BTreeSet<Module>> {
    let is_module = |module: &[String]| {
        let path = root().join("src").join(module.join("/"));
        path.is_dir() || path.with_extension("rs").is_file()
    };
    let mut needs: BTreeMap<Module, BTreeSet<Module>> = BTreeMap::new();
    for (user, used) in uses() {
        let parting = user.iter().zip(&used).position(|(ours, theirs)| ours != theirs);
        if let Some(parting) = parting.filter(|&parting| is_module(&used[..=parting])) {
            let (user, used) = (user[..=parting].to_vec(), used[..=parting].to_vec());
            needs.entry(user).or_default().insert(used);
        }
    }
    needs
}

#[test]
fn no_modules_use_each_other_in_a_circle() {
    let mut needs = neighbours_used();
    assert!(needs.len() > 100, "only {needs:?} were found");
    // A module that uses none of the others, or that none of them uses, is in no circle.
    while let Some((free, _)) = needs.iter().find(|(module, used)| {
        used.iter().all(|other| !needs.contains_key(other)) || needs.values().all(|used| !used.contains(*module))
    }) {
        needs.remove(&free.clone());
    }
    let line = |(module, used): (&Module, &BTreeSet<Module>)| {
        let used = used.iter().filter(|other| needs.contains_key(*other));
        let names: Vec<_> = used.filter_map(|other| other.last()).collect();
        format!("{} uses {names:?}", module.join("::"))
    };
    let circles: Vec<_> = needs.iter().map(line).collect();
    assert!(circles.is_empty(), "there is a circle among {circles:#?}");
}

#[test]
fn only_the_page_and_the_workers_entry_know_the_browser() {
    for (file, module) in sources(&root().join("src"), &Vec::new()) {
        let text = fs::read_to_string(&file).unwrap();
        let knows = ["leptos", "web_sys", "js_sys", "wasm_bindgen"]
            .iter()
            .any(|name| text.contains(name));
        assert!(
            !knows || module[0] == "app" || module.starts_with(&["jobs", "worker"].map(String::from)),
            "{}",
            file.display()
        );
    }
}

#[test]
fn readers_and_their_findings_leave_the_sentences_to_the_wording() {
    let is_among = |module: &Module, paths: &[&str]| {
        let module = module.join("::") + "::";
        paths.iter().any(|path| module.starts_with(&format!("{path}::")))
    };
    let mut uses = uses();
    uses.retain(|(user, _)| is_among(user, &["formats::read", "formats::findings", "formats::script"]));
    assert!(uses.len() > 100, "only {} paths were found", uses.len());
    for (user, used) in uses {
        let has_sentences = is_among(&used, &["words", "formats::wording", "formats::reading::Note"]);
        assert!(!has_sentences, "{user:?} uses {used:?}");
    }
}

/// The name of the type that a line defines, unless a macro supplies it. An indented `type` is an associated one.
fn defined_type(line: &str) -> Option<&str> {
    let mut words = line.split_whitespace().skip_while(|word| word.starts_with("pub"));
    let keyword = words.next()?;
    let is_type = ["struct", "enum", "trait"].contains(&keyword) || keyword == "type" && !line.starts_with(' ');
    let rest = words.next().filter(|rest| is_type && !rest.starts_with('$'))?;
    rest.split(|character: char| !character.is_alphanumeric()).next()
}

/// So that a search for a name finds one thing.
#[test]
fn no_two_types_share_a_name() {
    let mut homes: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for (file, module) in sources(&root().join("src"), &Vec::new()) {
        let text = fs::read_to_string(file).unwrap();
        let lines = text.lines().take_while(|line| !line.ends_with("mod tests {"));
        for name in lines.filter_map(defined_type) {
            homes.entry(name.to_owned()).or_default().push(module.join("::"));
        }
    }
    assert!(homes.len() > 500, "only {} types were found", homes.len());
    homes.retain(|_, modules| modules.len() > 1);
    assert!(homes.is_empty(), "these names are shared: {homes:#?}");
}

/// `src/app/memo.rs` says why.
#[test]
fn no_view_uses_the_memo_of_leptos() {
    for (file, module) in sources(&root().join("src/app"), &Vec::new()) {
        let is_allowed = module == ["memo"] || module == ["prelude"];
        let text = fs::read_to_string(&file).unwrap();
        let reaches = ["leptos::prelude", "leptos::reactive", "ArcMemo", "<Show"].map(|path| text.contains(path));
        assert!(is_allowed || !reaches.contains(&true), "{}", file.display());
    }
}
