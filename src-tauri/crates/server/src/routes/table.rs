//! The handlers. The `#[utoipa::path]` on each declares its route: the method, the path, the
//! permission, and the parameters and body that it understands. The router, the permission check,
//! the warnings about what a route ignores and the OpenAPI description all follow from it.

use std::sync::LazyLock;

use hyper::StatusCode;
use utoipa::OpenApi;

use super::route::{Handler, Route};
use super::router::Router;
use super::{activity, data, health, own_routes, recordings, records, simulation, tokens};
use crate::error::Refusal;
use crate::reply::{self, Answer};

/// `#[utoipa::path]` on `fn name` defines the type `__path_name`, which holds the declaration.
macro_rules! route {
    ($module:ident::$name:ident, $handler:expr) => {
        Route::new::<pastey::paste!($module::[<__path_ $name>])>($handler)
    };
}

macro_rules! routes {
    (
        open { $($open_module:ident::$open:ident,)* }
        guarded { $($module:ident::$name:ident,)* }
    ) => {
        #[derive(OpenApi)]
        #[openapi(
            info(
                title = "TGM Tokens local server",
                description = "A stand-in for a TGM server. The routes under /_local exist only here."
            ),
            security(("bearer" = ["admin"])),
            components(schemas(Refusal)),
            paths($($open_module::$open,)* $($module::$name,)*)
        )]
        struct Api;

        pub(crate) static ROUTER: LazyLock<Router> = LazyLock::new(|| {
            Router::new(vec![
                $(route!($open_module::$open, Handler::Open($open_module::$open)),)*
                $(route!($module::$name, Handler::Guarded(|exchange, params| {
                    Box::pin($module::$name(exchange, params))
                })),)*
            ])
        });
    };
}

routes! {
    // These are given neither a tenant nor a credential, so they can reach no data.
    open {
        health::health,
        self::openapi,
    }
    // Only the tenant's admin JWT passes, unless the declaration names an action in `security`. Then
    // so does a token that may do that action on the `{resource}` in the path.
    guarded {
        tokens::list_tokens,
        tokens::resource_names,
        tokens::get_token,
        tokens::create_token,
        tokens::update_token,
        tokens::delete_token,
        tokens::revoke_token,
        tokens::regenerate_token,
        tokens::identify_token,
        activity::list_activity,
        activity::activity_batch,
        activity::histogram,
        activity::suggest_permissions,
        activity::advice_choices,
        activity::tick_advice,
        activity::restart_evidence,
        simulation::get_clock,
        simulation::set_clock,
        simulation::get_faults,
        simulation::set_faults,
        simulation::reset,
        records::export_records,
        records::import_records,
        records::import_progress,
        records::record_counts,
        records::browse_records,
        own_routes::get_routes,
        own_routes::set_routes,
        recordings::list_recordings,
        recordings::get_recording,
        recordings::import_recordings,
        recordings::delete_recording,
        recordings::delete_recordings,
        recordings::get_forwarding,
        recordings::stop_forwarding,
        data::list_records,
        data::get_record,
        data::create_record,
        data::update_record,
        data::delete_record,
        data::publish_record,
    }
}

/// Get this description
#[utoipa::path(get, path = "/_local/openapi.json", tag = "Local", security(()),
    responses((status = 200, description = "OpenAPI 3.1", body = Object)))]
fn openapi() -> Answer {
    reply::json(StatusCode::OK, &crate::openapi::document(Api::openapi())?)
}
