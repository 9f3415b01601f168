use super::{Cli, Console};
use crate::diagnostic::Stop;
use crate::project::io_error;
use clap::CommandFactory;

#[derive(clap::Args)]
pub struct Args {
    shell: clap_complete::Shell,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<(), Stop> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "xsdpack", &mut script);
        console.print(&String::from_utf8_lossy(&script))
    }
}

/// One page: the overview, then a section for each command.
pub fn man(console: &mut Console) -> Result<(), Stop> {
    let page = manual_page().map_err(|error| io_error("write to", "stdout", error))?;
    console.print(&String::from_utf8_lossy(&page))
}

fn manual_page() -> std::io::Result<Vec<u8>> {
    let mut page = Vec::new();
    let overview = clap_mangen::Man::new(Cli::command());
    overview.render_title(&mut page)?;
    overview.render_name_section(&mut page)?;
    overview.render_synopsis_section(&mut page)?;
    overview.render_options_section(&mut page)?;

    for command in Cli::command().get_subcommands() {
        page.extend(section_of(command)?.bytes());
    }
    page.extend(format!(".SH \"EXIT STATUS\"\n{}\n", super::AFTER_HELP).bytes());
    Ok(page)
}

/// What would be the sections of a command's own page, under one heading.
fn section_of(command: &clap::Command) -> std::io::Result<String> {
    let name = command.get_name();
    let alone = command.clone().bin_name(format!("xsdpack {name}"));
    let man = clap_mangen::Man::new(alone.disable_help_flag(true));

    let mut sections = Vec::new();
    man.render_synopsis_section(&mut sections)?;
    man.render_description_section(&mut sections)?;
    man.render_options_section(&mut sections)?;

    let heading = format!(".SH \"XSDPACK {}\"", name.to_uppercase());
    Ok(String::from_utf8_lossy(&sections)
        .replace(".SH SYNOPSIS", &heading)
        .replace(".SH DESCRIPTION", ".PP")
        .replace(".SH OPTIONS", ".PP"))
}
