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
    let render = |page: &mut Vec<u8>| {
        let overview = clap_mangen::Man::new(Cli::command());
        overview.render_title(page)?;
        overview.render_name_section(page)?;
        overview.render_synopsis_section(page)?;
        overview.render_options_section(page)?;
        for command in Cli::command().get_subcommands() {
            let mut section = Vec::new();
            let man = clap_mangen::Man::new(
                command
                    .clone()
                    .bin_name(format!("xsdpack {}", command.get_name()))
                    .disable_help_flag(true),
            );
            man.render_synopsis_section(&mut section)?;
            man.render_description_section(&mut section)?;
            man.render_options_section(&mut section)?;
            let heading = format!(".SH \"XSDPACK {}\"", command.get_name().to_uppercase());
            let text = String::from_utf8_lossy(&section).replace(".SH SYNOPSIS", &heading);
            page.extend(
                text.replace(".SH DESCRIPTION", ".PP")
                    .replace(".SH OPTIONS", ".PP")
                    .bytes(),
            );
        }
        page.extend(format!(".SH \"EXIT STATUS\"\n{}\n", super::AFTER_HELP).bytes());
        Ok(())
    };
    let mut page = Vec::new();
    render(&mut page).map_err(|error| io_error("write to", "stdout", error))?;
    console.print(&String::from_utf8_lossy(&page))
}
