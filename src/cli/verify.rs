use std::path::{Path, PathBuf};

use apsidal::{Report, Result, Status};

use super::destination::{self, Destination, make_folder};
use super::options::{Source, TextOrJson, bad, open, trimmed};
use super::output::{failed, print, save, tell};

/// Decide the claims of papers, or one claim
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  apsidal verify
  apsidal verify kepler brouwer-1959 deprit-1981
  apsidal verify --claim 'sqrt(x^2) = x' --assume 'x > 0'")]
pub struct Arguments {
    /// Paper files, or shipped ones such as brouwer-1959 and kepler [default: lara-2014]
    #[arg(value_name = "PAPER", value_parser = trimmed::<String>)]
    papers: Vec<String>,
    /// Decide this claim, with the paper's functions
    #[arg(long, value_name = "TEXT", value_parser = trimmed::<String>)]
    claim: Option<String>,
    /// An inequality that the claim may rely on; give it again for more
    #[arg(long, value_name = "TEXT", requires = "claim", value_parser = trimmed::<String>)]
    assume: Vec<String>,
    /// Write the derivation document here; for several papers, in a folder for each; - is standard output
    #[arg(long, value_name = "DIR", value_parser = destination::name())]
    out: Option<PathBuf>,
    /// The format of the verdicts
    #[arg(long, value_enum, default_value = "text")]
    format: TextOrJson,
    #[command(flatten)]
    source: Source,
}

/// The folder for one of several papers: its name, or that of its own folder.
fn folder(name: &str) -> PathBuf {
    let path = Path::new(name);
    let named = if path.ends_with("paper.toml") {
        path.parent().and_then(Path::file_name)
    } else {
        None
    };
    named
        .or(path.file_stem())
        .unwrap_or("paper".as_ref())
        .into()
}

/// Writes the documents of the papers with these `names` to the folder `out`. A stream takes only
/// their text.
fn write_documents(out: &Path, reports: &[Report], names: &[&str]) -> Result<()> {
    let documents: Vec<_> = reports
        .iter()
        .map(Report::document)
        .collect::<Result<_>>()?;
    if let Ok(Destination::Stream(_)) = Destination::of(out) {
        let (pages, others): (Vec<_>, Vec<_>) = documents
            .into_iter()
            .flatten()
            .partition(|file| file.0.ends_with(".md"));
        if !others.is_empty() {
            tell("note", "figures and tables are written only to a folder");
        }
        let texts: Vec<String> = pages.into_iter().map(|page| page.1).collect();
        return save(&[(out.to_owned(), texts.join("\n"))]);
    }
    let (mut folders, mut files) = (Vec::new(), Vec::new());
    for (document, name) in documents.into_iter().zip(names) {
        let folder = if reports.len() > 1 {
            out.join(folder(name))
        } else {
            out.to_owned()
        };
        if folders.contains(&folder) {
            let message = format!("two papers would be written to {}", folder.display());
            return Err(bad(message).help("verify them one at a time"));
        }
        files.extend(
            document
                .into_iter()
                .map(|(name, content)| (folder.join(name), content)),
        );
        folders.push(folder);
    }
    for folder in &folders {
        make_folder(folder).map_err(|error| failed("create", folder, &error))?;
    }
    save(&files)
}

impl Arguments {
    pub fn run(self) -> Result<Status> {
        let mut names: Vec<&str> = self
            .papers
            .iter()
            .chain(&self.source.paper)
            .map(String::as_str)
            .collect();
        if self.claim.is_some() && names.len() > 1 {
            return Err(bad("a claim takes its functions from one paper"));
        }
        if let Some(claim) = names
            .iter()
            .find(|name| name.contains(['=', '<', '>', '~']) && !Path::new(name).exists())
        {
            return Err(bad(format!("`{claim}` is not a paper")).help("a claim goes after --claim"));
        }
        let papers = if names.is_empty() {
            vec![self.source.paper()?]
        } else {
            names.iter().map(|name| open(name)).collect::<Result<_>>()?
        };
        let (work, assumptions): (_, Vec<&str>) = (
            self.source.work(),
            self.assume.iter().map(String::as_str).collect(),
        );
        let verify = |paper: &apsidal::Paper| {
            self.claim.as_ref().map_or_else(
                || paper.verify(work),
                |claim| paper.verify_claim(claim, &assumptions, work),
            )
        };
        let reports: Vec<Report> = papers.iter().map(verify).collect::<Result<_>>()?;
        if let Some(out) = &self.out {
            names.resize(reports.len(), "");
            write_documents(out, &reports, &names)?;
        }
        let text = match self.format {
            TextOrJson::Json => Report::to_json(&reports),
            TextOrJson::Text => reports
                .iter()
                .map(ToString::to_string)
                .collect::<Vec<_>>()
                .join("\n"),
        };
        print(
            text,
            reports
                .iter()
                .map(Report::status)
                .max()
                .unwrap_or(Status::Passed),
        )
    }
}
