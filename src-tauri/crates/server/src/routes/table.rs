//! Every route, listed once. Its method and path are in the `#[utoipa::path]` on its handler, from
//! which both the router and the OpenAPI description are built.

use std::sync::LazyLock;

use hyper::StatusCode;
use tgm_model::Action;
use utoipa::OpenApi;

use super::router::{Handler, Route, Router};
use super::{activity, data, health, records, simulation, tokens};
use crate::error::Refusal;
use crate::reply::{self, Answer};

/// `#[utoipa::path]` on `fn name` defines the type `__path_name`, which holds its method and path.
macro_rules! route {
    ($module:ident::$name:ident, $handler:expr) => {
        Route::new::<pastey::paste!($module::[<__path_ $name>])>($handler)
    };
}

/// The group decides which check stands before a handler, so none can be listed without one.
macro_rules! routes {
    (
        open { $($open_module:ident::$open:ident,)* }
        admin { $($admin_module:ident::$admin:ident,)* }
        data { $($action:ident => $data_module:ident::$data:ident,)* }
    ) => {
        #[derive(OpenApi)]
        #[openapi(
            info(
                title = "TGM Tokens local server",
                description = "A stand-in for a TGM server. The routes under /_local exist only here."
            ),
            security(("bearer" = [])),
            components(schemas(Refusal)),
            paths(
                $($open_module::$open,)*
                $($admin_module::$admin,)*
                $($data_module::$data,)*
            )
        )]
        struct Api;

        pub(crate) static ROUTER: LazyLock<Router> = LazyLock::new(|| {
            Router::new(&[
                $(route!($open_module::$open, Handler::Open($open_module::$open)),)*
                $(route!($admin_module::$admin, Handler::Admin(|exchange, params| {
                    Box::pin($admin_module::$admin(exchange, params))
                })),)*
                $(route!($data_module::$data, Handler::Data(Action::$action, |exchange, request| {
                    Box::pin($data_module::$data(exchange, request))
                })),)*
            ])
        });
    };
}

routes! {
    // Neither a tenant nor a credential.
    open {
        health::health,
        self::openapi,
    }
    // The tenant's admin JWT.
    admin {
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
    }
    // That JWT, or a token that may do this action on the `{resource}` in the path.
    data {
        Read => data::list_records,
        Read => data::get_record,
        Create => data::create_record,
        Update => data::update_record,
        Delete => data::delete_record,
        Publish => data::publish_record,
    }
}

/// Get this description
#[utoipa::path(get, path = "/_local/openapi.json", tag = "Local", security(()),
    responses((status = 200, description = "OpenAPI 3.1", body = Object)))]
fn openapi() -> Answer {
    reply::json(StatusCode::OK, &crate::openapi::document(Api::openapi())?)
}
