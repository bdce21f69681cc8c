//! The sets of extensions that one `[[method]]` table stands for.

use std::collections::BTreeSet;

use crate::Result;
use crate::config::{At, ConfigFile, List, Method};

/// Ten extensions have 1,024 subsets. More are likelier a slip than a plan.
const MOST_FOR_SUBSETS: usize = 10;

/// One set of extensions, and the method's name with it.
pub(super) struct Selection {
    pub name: String,
    pub with: Vec<String>,
    /// The ablation's other extensions, whose options do not concern it.
    pub without: Vec<String>,
}

pub(super) fn selections(file: &ConfigFile, method: &Method) -> Result<Vec<Selection>> {
    let kept: &[String] = method.with.as_ref().map_or(&[], |list| list);
    let given = method.name.as_ref().map(|name| name.trim().to_string()).filter(|name| !name.is_empty());
    let name = given.unwrap_or_else(|| plus(&method.uses, kept));
    let lists = [&method.each_alone, &method.each_left_out, &method.all_subsets];
    for list in lists.into_iter().flatten() {
        if let Some(twice) = list.iter().find(|extension| kept.contains(extension)) {
            let cause = format!("`{twice}` is also in `with`, which every method of the ablation keeps");
            return Err(file.error(list.span(), cause));
        }
    }
    if let Some(list) = method.all_subsets.as_ref().filter(|list| list.distinct().len() > MOST_FOR_SUBSETS) {
        return Err(
            file.error(list.span(), format!("all-subsets takes at most {MOST_FOR_SUBSETS} extensions"))
        );
    }
    let [alone, left_out, subsets] = lists.map(names);

    let mut sets = Vec::new();
    if !alone.is_empty() || !subsets.is_empty() || left_out.is_empty() {
        sets.push((name.clone(), Vec::new()));
    }
    let alone_sets = alone.iter().map(|extension| vec![extension.clone()]);
    sets.extend(alone_sets.chain(all_subsets(&subsets)).map(|set| (plus(&name, &set), set)));
    if !left_out.is_empty() {
        sets.push((format!("{name} + all"), left_out.clone()));
    }
    for out in &left_out {
        let rest = left_out.iter().filter(|extension| *extension != out).cloned().collect();
        sets.push((format!("{name} + all but {out}"), rest));
    }
    let mut seen = BTreeSet::new();
    sets.retain(|(_, set)| seen.insert(set.iter().cloned().collect::<BTreeSet<_>>()));

    let varied = [alone, left_out, subsets].concat();
    let selection = |(name, set): (String, Vec<String>)| Selection {
        name,
        without: varied.iter().filter(|extension| !set.contains(extension)).cloned().collect(),
        with: [kept, &set].concat(),
    };
    Ok(sets.into_iter().map(selection).collect())
}

pub(super) fn is_asked(method: &Method) -> bool {
    method.each_alone.is_some() || method.each_left_out.is_some() || method.all_subsets.is_some()
}

fn names(list: &Option<At<List<String>>>) -> Vec<String> {
    list.iter().flat_map(|list| list.distinct()).cloned().collect()
}

fn plus(name: &str, extensions: &[String]) -> String {
    extensions.iter().fold(name.into(), |name, next| name + " + " + next)
}

/// Those that are not empty, the small ones first.
fn all_subsets(extensions: &[String]) -> Vec<Vec<String>> {
    let mut subsets = vec![Vec::new()];
    for extension in extensions {
        let grown: Vec<_> =
            subsets.iter().map(|set| [set, std::slice::from_ref(extension)].concat()).collect();
        subsets.extend(grown);
    }
    subsets.sort_by_key(Vec::len);
    subsets.split_off(1)
}
