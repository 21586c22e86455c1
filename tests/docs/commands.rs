//! The flags that the manual shows are those that the commands take.

use std::collections::{BTreeMap, BTreeSet};

use crate::common::{Sandbox, repository};
use crate::{assert_no_faults, blocks};

/// Each command's flags, from its help.
fn commands() -> BTreeMap<String, BTreeSet<String>> {
    let sandbox = Sandbox::new();
    let overview = sandbox.succeed("--help").stdout;
    let listed = overview.lines().skip_while(|line| *line != "Commands:").take_while(|line| !line.is_empty());
    let names = listed.filter_map(|line| line.strip_prefix("  ")?.split(' ').next());

    let mut commands = BTreeMap::new();
    for name in names.filter(|name| !["", "help"].contains(name)) {
        let help = sandbox.succeed(&format!("{name} --help")).stdout;
        let options = help.lines().filter(|line| line.trim_start().starts_with('-'));
        let known = options.filter_map(|line| flags(line).next()).map(str::to_owned).collect();
        commands.insert(name.to_owned(), known);
    }
    commands
}

fn flags(line: &str) -> impl Iterator<Item = &str> {
    line.split_whitespace().filter(|word| word.starts_with("--")).filter_map(|word| word.split('=').next())
}

#[test]
fn command_lines_use_known_commands_and_flags() {
    let commands = commands();
    let mut tried = 0;
    let mut faults = Vec::new();

    for block in blocks("sh") {
        let lines = block.text.lines().filter_map(|line| line.split(" #").next());
        for call in
            lines.flat_map(|line| line.split("&&")).filter_map(|call| call.trim().strip_prefix("netstudy "))
        {
            tried += 1;
            let name = call.split(' ').next().unwrap();
            let is_known =
                commands.get(name).is_some_and(|known| flags(call).all(|flag| known.contains(flag)));
            if !is_known && !["--help", "--version"].contains(&name) {
                faults.push(format!("{}: netstudy {call}", block.place));
            }
        }
    }
    assert_no_faults(tried, &faults);
}

#[test]
fn the_reference_names_every_command_and_flag() {
    let read = |page: &str| std::fs::read_to_string(repository(page)).unwrap();
    let reference = read("docs/commands.md") + &read("docs/slurm.md");

    let mut wanted = BTreeSet::new();
    for (name, flags) in commands() {
        wanted.insert(format!("netstudy {name}"));
        wanted.extend(flags);
    }

    let missing = Vec::from_iter(wanted.iter().filter(|word| !reference.contains(*word)).cloned());
    assert_no_faults(wanted.len(), &missing);
}
