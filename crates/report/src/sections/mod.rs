//! The report's pages, one module for each section.

mod article;
mod cautions;
mod comparisons;
mod cuts;
mod headline;
mod instances;
mod methods;
mod models;
mod panels;
mod paper;
mod profiles;
mod reuse;
mod setup;
mod tables;

pub(crate) use cautions::warnings;

use crate::document::Page;
use crate::solutions::Picture;
use crate::study::Study;
use crate::{Summary, compare};

/// The main page with all that it links to. It also fills in the summary's headline, and adds to its warnings.
pub(crate) fn report(study: &Study, pictures: &[Picture], summary: &mut Summary) -> Page {
    let mut page = Page::new(&study.title);
    cautions::contradictions(&mut page, &summary.contradictions);
    let tests = compare::tests(study);
    let (answer, evidence) = headline::answer(study, &tests);
    let findings = study.settings.paper.then(|| paper::headline(study)).flatten();
    let rest: Vec<String> =
        [Some(evidence), reuse::headline(study), findings].into_iter().flatten().collect();
    let rest = rest.join(" ");
    page.lead(&answer, &rest);
    summary.headline = format!("{answer} {}", rest.trim()).trim_end().into();
    if study.runs.is_empty() {
        cautions::write(&mut page, study, summary);
        return page;
    }
    let mut plots = Page::default();
    let figures = profiles::write(&mut plots, study, &mut summary.warnings);
    cautions::write(&mut page, study, summary);
    cautions::doubts(&mut page, study, summary);
    methods::overview(&mut page, study);
    tables::results(&mut page, study);
    tables::root_bounds(&mut page, study);
    comparisons::write(&mut page, study, &tests);
    if study.settings.paper {
        paper::write(&mut page, study);
    }
    reuse::write(&mut page, study);
    page.append(plots);
    methods::breakdowns(&mut page, study);
    models::write(&mut page, study);
    cuts::write(&mut page, study);
    instances::write(&mut page, study, pictures);
    setup::write(&mut page, study);
    methods::definitions(&mut page);
    article::write(&mut page, study, &figures, &summary.headline);
    page
}
