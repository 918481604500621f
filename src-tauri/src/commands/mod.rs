//! What the UI can ask for. Each command is a few lines over `tgm-desk`.

mod activity;
mod app;
mod changes;
mod clipboard;
mod connections;
mod definitions;
mod editor;
mod history;
mod import;
mod recordings;
mod review;
mod routes;
mod server;
mod server_check;
mod tenants;
mod test_bench;
mod tokens;

use tauri_specta::{Builder, ErrorHandlingMode, collect_commands, collect_events};

type Desk<'a> = tauri::State<'a, tgm_desk::Desk>;
type Reply<T> = Result<T, tgm_model::Failure>;

pub fn builder() -> Builder<tauri::Wry> {
    Builder::new()
        .commands(collect_commands![
            activity::activity,
            activity::activity_chart,
            activity::advice,
            activity::tick_advice,
            activity::restart_evidence,
            activity::export_activity,
            activity::cancel_export,
            app::overview,
            app::remember_target,
            app::set_theme,
            app::are_reminders_on,
            app::set_reminders,
            app::show_log_folder,
            app::log_failure,
            app::set_close_guard,
            app::quit,
            test_bench::send_request,
            test_bench::copy_as_curl,
            test_bench::record_totals,
            test_bench::record_page,
            test_bench::load_sample,
            test_bench::reset_bench,
            test_bench::simulation,
            test_bench::set_clock,
            test_bench::add_fault,
            test_bench::remove_fault,
            test_bench::stop_simulation,
            routes::routes,
            routes::save_route,
            routes::remove_route,
            routes::import_routes,
            routes::export_routes,
            recordings::recordings,
            recordings::recording,
            recordings::delete_recordings,
            recordings::import_recordings,
            recordings::export_recordings,
            recordings::start_forwarding,
            recordings::stop_forwarding,
            recordings::forwardings,
            changes::plan_change,
            changes::adjust_plan,
            changes::is_typed,
            changes::apply_change,
            changes::kept_changes,
            changes::follow_change,
            changes::forget_change,
            changes::stop_bulk_change,
            clipboard::copy_secret,
            clipboard::clipboard_holds,
            clipboard::clipboard_clearing,
            clipboard::keep_on_clipboard,
            clipboard::copy_text,
            connections::save_connection,
            connections::test_connection,
            connections::sandboxes,
            connections::remove_connection,
            connections::choose_certificate_file,
            connections::connection_network,
            connections::session,
            connections::ask_keyring_again,
            connections::sign_in_with_jwt,
            connections::sign_in_with_password,
            connections::sign_out,
            definitions::import_definitions,
            definitions::export_definitions,
            definitions::export_token_list,
            definitions::export_expiries,
            editor::resource_names,
            editor::build_matrix,
            editor::review_draft,
            editor::split_description,
            editor::join_description,
            editor::starting_draft,
            editor::templates,
            editor::save_template,
            editor::delete_template,
            history::history,
            history::alerts,
            history::accept_entries,
            history::put_back,
            history::export_history,
            import::choose_record_file,
            import::preview_records,
            import::import_records,
            import::close_record_file,
            review::reviews,
            review::start_review,
            review::discard_review,
            review::review_token,
            review::decide,
            review::undo_decision,
            review::plan_review,
            review::check_reviewer,
            review::finish_review,
            review::save_review_report,
            server::start_server,
            server::stop_server,
            server::set_default_client,
            server::allowed_origins,
            server::set_allowed_origins,
            server::copy_admin_jwt,
            server_check::plan_check,
            server_check::check_server,
            server_check::stop_check,
            server_check::save_check_report,
            tenants::create_tenant,
            tenants::delete_tenant,
            tenants::back_up_tenant,
            tenants::restore_tenant,
            tokens::list_tokens,
            tokens::attention,
            tokens::last_tokens,
            tokens::fetch_details,
            tokens::details_progress,
            tokens::access_table,
            tokens::holders,
            tokens::token_details,
            tokens::identify_token,
            tokens::token_usage,
            tokens::try_token,
        ])
        .events(collect_events![crate::window::CloseRequested])
        .typ::<tgm_model::Failure>()
        .typ::<tgm_model::Action>()
        .error_handling(ErrorHandlingMode::Throw)
        .disable_serde_phases()
        // Counts and row numbers only. Token ids cross as text.
        .dangerously_cast_bigints_to_number()
}

#[cfg(test)]
mod tests {
    use std::fs;

    const BINDINGS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/ui/src/bindings.ts");

    #[test]
    fn the_committed_bindings_are_current() {
        let fresh = tempfile::Builder::new().suffix(".ts").tempfile().unwrap();
        super::builder()
            .export(specta_typescript::Typescript::default(), fresh.path())
            .unwrap();
        let fresh = fs::read_to_string(fresh).unwrap();
        let is_current =
            || fs::read_to_string(BINDINGS).is_ok_and(|text| text.lines().eq(fresh.lines()));
        if !is_current() && std::env::var_os("UPDATE_BINDINGS").is_some() {
            fs::write(BINDINGS, &fresh).unwrap();
        }
        assert!(
            is_current(),
            "run: UPDATE_BINDINGS=1 cargo test --workspace --bin tgm-tokens"
        );
    }
}
