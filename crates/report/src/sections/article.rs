//! `report.tex`: the tables and figures in an article, from which a paper takes what it needs.

use super::comparisons;
use super::profiles::Figure;
use crate::document::Page;
use crate::measure::Measure;
use crate::study::Study;
use crate::text::latex;

pub(super) fn write(page: &mut Page, study: &Study, figures: &[Figure], headline: &str) {
    let has = |name: &str| page.files.iter().any(|(path, _)| *path == format!("tables/{name}.tex"));
    let long = |name: &str| if has(name) { format!("\\input{{tables/{name}}}\n") } else { String::new() };
    let table = |name: &str, caption: &str| match has(name) {
        true => format!(
            "\\begin{{table}}[!htbp]\n\\centering\\small\n\\caption{{{}}}\\smallskip\n\\input{{tables/{name}}}\n\\end{{table}}\n",
            latex(caption)
        ),
        false => String::new(),
    };
    let figure = |Figure { name, caption }: &Figure| {
        format!(
            "\\begin{{figure}}[!htbp]\n\\centering\n\\includegraphics{{plots/{name}.pdf}}\n\\caption{{{}}}\n\\end{{figure}}\n",
            latex(caption)
        )
    };
    let tests = |measure: Measure| {
        let caption = format!(
            "Tests of the {}: wins, ties and losses by source file, the Hodges–Lehmann effect, and the p of \
             Wilcoxon's signed-rank test after Holm's correction.",
            measure.name()
        );
        table(&comparisons::file_name(measure), &caption)
    };
    // A longtable does not leave room for a float on its page.
    let parts = [
        table("methods", "The methods over all instances. Time and nodes are shifted geometric means.")
            + &table("root-gaps", "Mean root gaps in percent, by class.")
            + &table("separation", "Rows given on demand, as means over the runs."),
        Measure::ALL.map(tests).concat(),
        figures.iter().map(figure).collect(),
        long("root-bounds") + &long("instances"),
    ];
    let article = format!(
        "\\documentclass[a4paper]{{article}}\n\\usepackage[margin=2.4cm]{{geometry}}\n\
         \\usepackage{{booktabs,longtable,graphicx}}\n\\begin{{document}}\n\\section*{{{}}}\n{}\n\n{}\\end{{document}}\n",
        latex(&study.title),
        latex(headline),
        parts.join("\\clearpage\n")
    );
    page.store("report.tex", article);
}
