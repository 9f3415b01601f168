//! The list of commands in `--help`, grouped by job. clap can only list them in one run.

use clap::Command;
use clap::builder::StyledStr;
use std::fmt::Write;

const JOBS: [(&str, &[&str]); 6] = [
    ("Set up", &["init", "files", "add", "update", "fetch"]),
    ("Edit", &["check", "fmt", "tree", "doc"]),
    ("Compare versions", &["diff", "review", "bump"]),
    ("Release", &["build", "verify", "export", "site"]),
    ("Work with documents", &["validate", "sample", "migrate"]),
    ("Get help", &["explain", "man", "completions"]),
];

/// `tool` with the grouped list in place of clap's.
pub fn with_grouped_commands(tool: Command) -> Command {
    let header = tool.get_styles().get_header();
    let literal = tool.get_styles().get_literal();
    let mut template = StyledStr::from("{about-with-newline}\n{usage-heading} {usage}\n");

    // Writing to a string cannot fail.
    for (job, names) in JOBS {
        let _ = writeln!(template, "\n{header}{job}:{header:#}");
        for command in names.iter().filter_map(|name| tool.find_subcommand(name)) {
            let name = command.get_name();
            let about = command.get_about().cloned().unwrap_or_default();
            let _ = writeln!(template, "  {literal}{name:12}{literal:#} {about}");
        }
    }
    let _ = write!(
        template,
        "\n{header}Options:{header:#}\n{{options}}{{after-help}}"
    );
    tool.help_template(template)
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    #[test]
    fn each_command_is_in_one_group() {
        let tool = crate::cli::Cli::command();
        let mut all: Vec<_> = tool.get_subcommands().map(|each| each.get_name()).collect();
        let mut grouped = super::JOBS.map(|(_, names)| names).concat();

        all.sort_unstable();
        grouped.sort_unstable();
        assert_eq!(grouped, all);
    }
}
