//! The tables with a row for each instance.

use std::process::Command;

use triplab_record::Status;

use crate::fixture::Study;

#[test]
fn the_table_has_the_best_in_bold_seeds_and_means_by_class() {
    let mut study = Study::new("table");
    study.manifest.report.table.columns = ["ub", "time"].map(Into::into).into();
    for (instance, costs) in [("C1", [100.0_f64, 102.0, 104.0]), ("C2", [110.0; 3]), ("R1", [201.0; 3])] {
        study.run(instance, "exact", costs[0].min(200.0), costs[0].min(200.0));
        for cost in costs {
            study.run(instance, "search", cost, None);
        }
    }
    study.records.last_mut().unwrap().result.objective = None;
    study.report();
    study.assert_has(
        "table.md",
        "| Instance | exact UB | exact Time | search UB best | search UB mean | search UB SD | search Time |\n\
         |:--|--:|--:|--:|--:|--:|--:|\n\
         | C1 | **100** | **2.00** | **100** | 102.0 | 2.0 | 60.00 |\n\
         | C2 | **110** | **2.00** | **110** | **110.0** | 0.0 | 60.00 |\n\
         | R1 | **200** | **2.00** | 201 | 201.0\\* | 0.0\\* | 60.00 |\n\
         | Mean C | **105.0** | **2.00** | **105.0** | 106.0 | 1.0 | 60.00 |\n",
    );
    study.assert_has("table.csv", "\nC1,100,2,100,102,2,60\n");
    study.assert_has(
        "tables/instances.tex",
        r"C1 & \textbf{100} & \textbf{2.00} & \textbf{100} & 102.0 & 2.0 & 60.00 \\",
    );
}

#[test]
fn methods_that_stop_at_the_root_have_their_own_table_and_ranking() {
    let mut study = Study::new("root");
    study.run("A1", "full", 100.0, 100.0);
    for (method, bound) in [("plain", 60.0), ("cut", 75.5)] {
        let (_, record) = study.run("A1", method, 120.0, bound);
        record.search.root_only = true;
        record.result.root_bound = Some(bound);
    }
    let headline = study.report().headline;
    assert!(headline.starts_with("“full” proves optimality in 1 of 1"), "{headline}");
    assert!(
        headline.contains("At the root: “cut” has the lowest mean root gap: 24.50% against 40.00%"),
        "{headline}"
    );
    study.assert_has("root-bounds.md", "| A1 | 60.00 | 40.00 | 60.00 | **75.50** | **24.50** | 60.00 |");
    assert!(!study.read("table.csv").contains("cut") && !study.read("report.md").contains("| gap | cut |"));
}

/// More rows than a page holds, more methods than fit side by side, and names that LaTeX would take for commands.
fn large_study() -> Study {
    let mut study = Study::new("A paper's 5% of #1_2");
    let methods = [
        "plain",
        "[x] $a_b$ & 5% α",
        "paper + fleet-bound + infeasible-paths (highs.presolve=off)",
        "Karaoğlan",
    ];
    let mut imported = "instance,objective,seconds\n".to_string();
    for file in 0..70 {
        let instance = format!("{}{file}_25_UnLimited", ["C", "R", "RC"][file % 3]);
        for (method, name) in methods.iter().chain(&methods[3..]).enumerate() {
            let bound = 12345.6 - ((file * 7 + method * 3) % 5 * 1000) as f64;
            let result = &mut study.run(&instance, name, 12345.6, bound).1.result;
            result.root_bound = Some(0.9 * bound);
            result.nodes = Some((file * method * 4321) as u64);
        }
        imported += &format!("{instance},12400.1,3600\n");
    }
    study.run("RC208_100_UnLimited_vehicle-cost=1000_rounding=exact", "plain", None, None).1.result.status =
        Status::Infeasible;
    study.import("Them 2016", imported);
    study
}

#[test]
#[ignore = "needs pdflatex"]
fn the_latex_compiles_and_fits_its_pages() {
    let study = large_study();
    study.report();
    // The class's own text is narrower than that of `report.tex`.
    for size in ["10pt", "12pt"] {
        let body = r"\input{tables/instances} \input{tables/root-bounds} \noindent\input{tables/methods}";
        let head = format!(r"\documentclass[{size}]{{article}}\usepackage{{booktabs,longtable,graphicx}}");
        study.write(&format!("{size}.tex"), format!(r"{head}\begin{{document}}{body}\end{{document}}"));
    }
    for name in ["report", "10pt", "12pt"] {
        // A longtable takes its columns' widths from the pass before.
        for _ in 0..2 {
            let arguments = ["-interaction=nonstopmode", "-halt-on-error", name];
            let ran = Command::new("pdflatex").args(arguments).current_dir(&study.path).output().unwrap();
            assert!(ran.status.success(), "{}", String::from_utf8_lossy(&ran.stdout));
        }
        let log = study.read(&format!("{name}.log"));
        let faults = ["Overfull", "too large", "pdfTeX warning"];
        let found: Vec<&str> =
            log.lines().filter(|line| faults.iter().any(|fault| line.contains(fault))).collect();
        assert_eq!(found, [""; 0], "{name}");
        assert!(log.contains(" pages, "), "{log}");
    }
}
