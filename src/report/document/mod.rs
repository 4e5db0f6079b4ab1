//! The derivation document: a front page, and further pages when its formulas need them.

mod claims;
mod front;
mod markdown;
mod narration;
mod pages;
mod signs;

use std::ops::Range;

use crate::error::{Error, Result};
use crate::limits;
use crate::paper::{Claim, Content};
use crate::verify::{Outcome, Report};
use claims::Sheet;
use markdown::Markdown;
use pages::{FRONT, PAGE_BUDGET};

impl Report {
    /// The files of the derivation document, each with its name: `derivation.md`, any further
    /// pages, and the paper's figures and tables. They have the same bytes on every run.
    ///
    /// The figures and tables share the limit of work that one claim has. Past it they are refused.
    ///
    /// ```
    /// use apsidal::{Paper, Work};
    /// let files = Paper::shipped("deprit-1981")?.verify(Work::default())?.document()?;
    /// assert_eq!(files[0].0, "derivation.md");
    /// # Ok::<(), apsidal::Error>(())
    /// ```
    pub fn document(&self) -> Result<Vec<(String, String)>> {
        let attachments = if self.is_one_claim() {
            Vec::new()
        } else {
            self.paper.attachments(self.work)?
        };
        let claims: Vec<Claim> = self
            .outcomes()
            .iter()
            .map(|outcome| outcome.claim.clone())
            .collect();
        let report = self
            .paper
            .decide(&claims, self.work, Some(self.outcomes()))?;
        let (paper, outcomes) = (&*self.paper.0, report.outcomes());
        let writer = Writer {
            report: &report,
            paper,
            outcomes,
            markdown: Markdown::new(paper, outcomes),
        };
        Ok([writer.files()?, attachments].concat())
    }
}

struct Writer<'a> {
    report: &'a Report,
    paper: &'a Content,
    outcomes: &'a [Outcome],
    markdown: Markdown<'a>,
}

struct Page {
    name: String,
    /// The positions of its claims.
    claims: Range<usize>,
    blocks: Vec<String>,
}

impl Writer<'_> {
    /// Refuses a document that has grown to so many `bytes`, if they are too many.
    fn check_length(&self, bytes: usize) -> Result<()> {
        if bytes > limits::DOCUMENT_BYTES {
            let (name, limit) = (&self.paper.name, limits::DOCUMENT_BYTES >> 20);
            let message = format!("the document of {name} is past the limit of {limit} MiB");
            return Err(Error::input(message).help("split the paper, or verify it without --out"));
        }
        Ok(())
    }

    fn files(&self) -> Result<Vec<(String, String)>> {
        let (opening, closing) = if self.report.is_one_claim() {
            Default::default()
        } else {
            (self.opening()?, self.closing()?)
        };
        let headings: Vec<String> = self
            .outcomes
            .iter()
            .filter_map(|outcome| Some(self.markdown.prose(outcome.claim.section.as_ref()?)))
            .collect();
        // The contents repeat each heading.
        let spent: usize = [&opening, &closing, &headings]
            .map(|blocks| pages::cost(blocks))
            .iter()
            .sum();
        let mut pages = self.pages(PAGE_BUDGET.saturating_sub(spent))?;
        let contents = self.contents(&pages);
        let front = std::mem::take(&mut pages[0].blocks);
        pages[0].blocks = [opening, contents, front, closing, self.appendix()].concat();
        let finished = |page: &Page| {
            let target = |position: usize| {
                let home = &pages[pages.partition_point(|page| page.claims.end <= position)];
                let file = if home.name == page.name {
                    ""
                } else {
                    &home.name
                };
                format!("{file}#{}", pages::anchor(&self.heading(position)))
            };
            (page.name.clone(), pages::finish(&page.blocks, target))
        };
        let files: Vec<_> = pages.iter().map(finished).collect();
        self.check_length(files.iter().map(|file| file.1.len()).sum())?;
        Ok(files)
    }

    /// The front page, with the leading sections that fit in its `room`; then a page or more for each other section.
    fn pages(&self, room: usize) -> Result<Vec<Page>> {
        let (count, mut bytes) = (self.outcomes.len(), 0);
        let starts_section = |position: usize| self.outcomes[position].claim.section.is_some();
        let mut pages = vec![self.fill(0..count, room, None, &mut bytes)?];
        let mut section = None;
        while let Some(start) = pages
            .last()
            .map(|page| page.claims.end)
            .filter(|&start| start < count)
        {
            let from = if pages.len() == 1 { 0 } else { start };
            section = (from..=start)
                .rev()
                .find(|&position| starts_section(position))
                .or(section);
            let heading =
                section.and_then(|position| self.outcomes[position].claim.section.as_deref());
            let heading = (pages.len() + 1, heading.unwrap_or("The claims"));
            pages.push(self.fill(start..count, PAGE_BUDGET, Some(heading), &mut bytes)?);
        }
        Ok(pages)
    }

    /// A page with as many of the `claims` as fit in `room`. Any but the front page has a number and a `heading`,
    /// and ends with its section. `bytes` counts what has been written.
    fn fill(
        &self,
        claims: Range<usize>,
        room: usize,
        heading: Option<(usize, &str)>,
        bytes: &mut usize,
    ) -> Result<Page> {
        let mut page = Page {
            name: heading.map_or(FRONT.to_owned(), |(number, heading)| {
                pages::file_name(number, heading)
            }),
            claims: claims.start..claims.start,
            blocks: heading.map_or(Vec::new(), |heading| {
                self.page_head(heading.1, claims.start)
            }),
        };
        let (mut sheet, mut spent, mut whole_sections) = (
            Sheet::new(heading.is_none()),
            pages::cost(&page.blocks),
            None,
        );
        for position in claims {
            if !page.claims.is_empty() && self.outcomes[position].claim.section.is_some() {
                if heading.is_some() {
                    break;
                }
                whole_sections = Some((position, page.blocks.len()));
            }
            let blocks = self.claim(position, &mut sheet);
            spent += pages::cost(&blocks);
            if spent > room && !page.claims.is_empty() {
                let (end, length) = whole_sections.unwrap_or((position, page.blocks.len()));
                page.claims.end = end;
                page.blocks.truncate(length);
                break;
            }
            *bytes += blocks.iter().map(String::len).sum::<usize>();
            self.check_length(*bytes)?;
            page.blocks.extend(blocks);
            page.claims.end = position + 1;
        }
        Ok(page)
    }
}
