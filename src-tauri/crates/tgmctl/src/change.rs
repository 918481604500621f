//! Showing a plan, having it confirmed, and telling what came of it.

use tgm_desk::{Summary, TokenServer};
use tgm_model::Failure;
use tgm_model::time::{Time, in_local_words};
use tgm_workflows::{Confirmation, Plan, Request};

use crate::prompt::Consent;
use crate::{interrupt, output, server_choice};

/// Once this has succeeded, an interrupt waits for the change.
pub fn confirm(
    server: &TokenServer,
    plan: &Plan,
    consent: Consent,
) -> Result<Confirmation, Failure> {
    output::remark(format_args!("On {}:", server_choice::in_words(server)));
    for line in terms(plan) {
        output::remark(format_args!("  {line}"));
    }
    plan.warnings.iter().for_each(output::warning);
    // The one title that is no question speaks of the editor's ticks.
    let (consequence, question) = match plan.title.ends_with('?') {
        true => (plan.summary.clone(), plan.title.as_str()),
        false => (
            format!("No permission is granted. {}", plan.summary),
            "Go ahead?",
        ),
    };
    let confirmation = consent.get(&plan.needs, &consequence, question)?;
    interrupt::defer();
    Ok(confirmation)
}

fn terms(plan: &Plan) -> Vec<String> {
    let tokens = plan.tokens.iter();
    let mut lines: Vec<_> = tokens
        .map(|token| format!("{} (id {}, {})", token.name, token.id, token.token_preview))
        .collect();
    lines.extend(plan.changes.iter().map(|change| change.signed()));
    if let Request::Create { draft } = &plan.request {
        lines.push(expires(draft.expires_at));
    }
    if let Some(terms) = &plan.rotation {
        let new = &terms.successor;
        lines.push(match plan.request {
            Request::Rotate { .. } => format!(
                "New token: {}; {}; {}",
                new.name,
                terms.access,
                expires(new.expires_at)
            ),
            _ => format!(
                "The successor keeps its settings: {}; {}",
                terms.access,
                expires(new.expires_at)
            ),
        });
        lines.push(format!(
            "The old one stops: {}",
            in_local_words(terms.old_ends)
        ));
    }
    lines
}

pub fn expires(expiry: Option<Time>) -> String {
    format!(
        "Expires: {}",
        expiry.map_or("never".to_owned(), in_local_words)
    )
}

/// Prints all of it but its failure.
pub fn tell(summary: &Summary) -> Result<(), Failure> {
    summary.done.iter().for_each(output::remark);
    summary.warnings.iter().for_each(output::warning);
    summary.failure.clone().map_or(Ok(()), Err)
}
