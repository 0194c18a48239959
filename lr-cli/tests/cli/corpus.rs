//! The real grammars, against bison's figures.

use lr_cli::yacc;
use lr_core::Method;
use lr_core::spec::Located;
use lr_testkit::corpus;

use crate::support::{counts, expectations, lr, scratch, tables};

#[test]
#[ignore = "needs LR_CORPUS"]
fn figures() {
    let grammars = expectations(&corpus("grammars"));
    assert_eq!(grammars.len(), 14);
    for (path, row) in grammars {
        let (name, figure) = (&row["name"], |key: &str| row[key].parse::<usize>().unwrap());
        assert_eq!(
            counts(&path, &[]),
            ["rules", "lalr_states", "lalr_sr", "lalr_rr"].map(figure),
            "{name}"
        );

        let mut spec = yacc::load(&path).spec;
        let mut by = |value| {
            spec.options.method = Some(Located { value, loc: spec.name.loc });
            tables(&spec).1
        };
        let (ielr, states) = (by(Method::Ielr), figure("ielr_states"));
        assert!(ielr.rows.len().abs_diff(states) * 50 <= states, "{name}: {}", ielr.rows.len());
        if ielr.rows.len() == states {
            let conflicts = [ielr.shift_reduce_count(), ielr.reduce_reduce_count()];
            assert_eq!(conflicts, ["ielr_sr", "ielr_rr"].map(figure), "{name}");
        }
        if !row["lr1_states"].is_empty() {
            assert_eq!(by(Method::Lr1).rows.len(), figure("lr1_states"), "{name}");
        }
    }
}

#[test]
#[ignore = "needs LR_CORPUS and bison"]
fn import_then_export_keeps_the_counts() {
    for (path, row) in expectations(&corpus("grammars")) {
        let expected = ["rules", "lalr_states", "lalr_sr", "lalr_rr"]
            .map(|key| row[key].parse::<usize>().unwrap());
        let import = lr("import", &path, &[]);
        assert!(!import.err.contains("in the result"), "{}", import.err);
        let export = lr("export", &scratch("imported.rs", import.fine()), &[]);
        assert_eq!(export.err, "", "{}", row["name"]);
        assert_eq!(
            crate::bison::counts(&scratch("exported.y", export.fine())),
            expected,
            "{}",
            row["name"]
        );
    }
}
