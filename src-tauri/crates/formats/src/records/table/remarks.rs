//! Notes about columns. Those that a rule treats alike share one.

use crate::error::excerpt;

#[derive(Default)]
pub(super) struct Remarks {
    rules: Vec<Applied>,
    single: Vec<String>,
}

struct Applied {
    rule: &'static str,
    columns: Vec<String>,
    example: String,
}

impl Remarks {
    pub fn add(&mut self, column: &str, rule: &'static str, example: String) {
        let column = excerpt(column);
        match self.rules.iter_mut().find(|applied| applied.rule == rule) {
            Some(applied) => applied.columns.push(column),
            None => self.rules.push(Applied {
                rule,
                columns: vec![column],
                example,
            }),
        }
    }

    pub fn kept_as_text(&mut self, column: &str, because: &str) {
        self.about(column, &format!("is kept as text, because {because}"));
    }

    pub fn about(&mut self, column: &str, fact: &str) {
        self.single
            .push(format!("Column {} {fact}.", excerpt(column)));
    }

    pub fn into_notes(self) -> impl Iterator<Item = String> {
        let rules = self.rules.into_iter().map(
            |Applied {
                 rule,
                 columns,
                 example,
             }| {
                let noun = if columns.len() == 1 {
                    "column"
                } else {
                    "columns"
                };
                format!("In {noun} {}, {rule}: {example}.", columns.join(", "))
            },
        );
        rules.chain(self.single)
    }
}
