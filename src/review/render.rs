//! A review for a terminal, for a comment on a pull request, and as annotations.

use super::sections::{Item, Listing, Section};
use super::{Compared, Review};
use crate::compat::Verdict;
use crate::compat::notes::Part;
use crate::compat::render::markdown;
use crate::diagnostic::machine::{self, Run};
use crate::diagnostic::wording::{printable, without_ci_commands};
use crate::diagnostic::{Diagnostic, Report, codes};

/// The items of one section that are shown unfolded.
const UNFOLDED: usize = 8;
/// GitHub takes 65,536 characters in a comment. The sections share most of that.
const ROOM: usize = 60_000;

#[derive(Clone, Copy, Debug, Default, clap::ValueEnum)]
pub enum Format {
    /// For a terminal
    #[default]
    Text,
    /// For a comment, or the summary of a job
    Markdown,
    /// Annotations for GitHub Actions
    Github,
}

impl Review {
    /// Text shortens long lists and listings unless it is `verbose`.
    pub fn render(&self, format: Format, verbose: bool) -> String {
        let text = match format {
            Format::Text => self.text(verbose),
            Format::Markdown => self.markdown(),
            Format::Github => return self.annotations(),
        };
        without_ci_commands(&printable(&text))
    }

    /// The outcome comes last, where the eye rests.
    fn text(&self, verbose: bool) -> String {
        let most = if verbose { usize::MAX } else { UNFOLDED };
        let mut out = String::new();
        for Section { title, items } in self.sections() {
            out += &format!("{title}\n");
            out.extend(items.iter().take(most).map(|item| text_item(item, verbose)));
            if items.len() > most {
                out += &format!("  and {} more; `--verbose` lists all\n", items.len() - most);
            }
            out.push('\n');
        }

        for line in self.small_print() {
            out += &format!("{line}\n");
        }
        out + &self.outcome() + "\n"
    }

    fn markdown(&self) -> String {
        let mut out = format!("## Schema review\n\n{}\n", self.outcome());

        let sections = self.sections();
        for (index, section) in sections.iter().enumerate() {
            let room = ROOM.saturating_sub(out.len()) / (sections.len() - index);
            out += &markdown_section(section, room);
        }

        let small_print = self.small_print();
        if !small_print.is_empty() {
            out += &format!("\n{}\n", small_print.join(" "));
        }
        out
    }

    fn annotations(&self) -> String {
        let mut report = Report::default();
        report.extend(self.compared.iter().flat_map(Compared::doubts));
        report.extend(self.findings.iter().cloned());

        let run = Run {
            report: &report,
            subject: self.subject.clone(),
            files: Vec::new(),
            documentation_coverage: None,
            validated: None,
        };
        run.render(machine::Format::Github)
    }
}

impl Compared {
    /// A warning for each change that breaks documents or may do so, unless it is accepted.
    fn doubts(&self) -> Vec<Diagnostic> {
        let mut doubts = Vec::new();
        for change in &self.comparison.changes {
            let (code, verb) = match change.verdict {
                _ if self.comparison.editorial.reason_for(change).is_some() => continue,
                Verdict::Breaking => (&codes::BREAKING_CHANGE, "breaks"),
                Verdict::Undetermined => (&codes::UNDETERMINED_CHANGE, "may break"),
                Verdict::Compatible | Verdict::Identical => continue,
            };

            let message = format!("`{}` {verb} documents: {}", change.path, change.message);
            let warning = code.warning(message).at(change.place_in(&self.new));
            doubts.push(change.with_witness(warning));
        }
        doubts
    }
}

fn text_item(item: &Item, verbose: bool) -> String {
    let line = |parts: &[Part]| -> String {
        let words = |part: &Part| match part {
            Part::Message(text) | Part::Quotation(text) => text.replace('\n', " "),
            Part::Name(name, _) | Part::Code(name) => name.clone(),
        };
        parts.iter().map(words).collect()
    };

    let mut out = format!("  {}\n", line(&item.note.parts));
    for remark in &item.note.remarks {
        out += &format!("    {}\n", line(remark));
    }
    if let Some(Listing { text, excerpt, .. }) = &item.listing {
        let shown = match excerpt {
            Some(excerpt) if !verbose => excerpt,
            _ => text,
        };
        out.extend(shown.lines().map(|row| format!("    | {row}\n")));
    }
    out
}

/// As much of `listing` as fits in `room` bytes.
fn markdown_listing(listing: &Listing, room: usize) -> String {
    let block = |text: &String| markdown::listing(listing.language, text);
    let whole = block(&listing.text);
    let excerpt = listing.excerpt.as_ref().map(block).unwrap_or_default();

    if excerpt.len() + whole.len() > room {
        let start = if excerpt.len() > room { "\n" } else { &excerpt };
        return format!("{start}  `xsdpack review --verbose` shows it in full.\n");
    }
    if excerpt.is_empty() {
        return whole;
    }
    format!("{excerpt}  <details><summary>In full</summary>\n{whole}  </details>\n\n")
}

/// As many items as fit in `room` bytes.
fn markdown_section(section: &Section, room: usize) -> String {
    let (mut items, mut used) = (Vec::new(), 0);
    for Item { note, listing } in &section.items {
        let mut item = markdown::note(note);
        if let Some(listing) = listing {
            item += &markdown_listing(listing, room.saturating_sub(used) / 2);
        }

        used += item.len();
        if used > room {
            break;
        }
        items.push(item);
    }

    let total = section.items.len();
    if items.len() < total {
        let left_out = total - items.len();
        items.push(format!(
            "- And {left_out} more, which `xsdpack review --verbose` lists\n"
        ));
    }

    let (shown, folded) = items.split_at(items.len().min(UNFOLDED));
    let mut out = format!("\n### {}\n\n{}", section.title, shown.concat());
    if !folded.is_empty() {
        let summary = format!("<summary>{} more</summary>", total - shown.len());
        out += &format!("\n<details>{summary}\n\n{}\n</details>\n", folded.concat());
    }
    out
}
