//! A tenant's own routes, as the window shows and edits them.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use tgm_formats::rules;
use tgm_model::local::{FixedReply, RouteName, RouteNeed, TenantRoute};
use tgm_model::{ClientId, Failure, FieldError, Resource, resource_label};

use crate::{Desk, blocking, write_whole};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, specta::Type)]
pub struct RouteForm {
    pub method: String,
    pub path: String,
    /// `None` if the permission is unknown.
    pub needs: Option<RouteNeed>,
    /// With `None`, the route answers `status` and `body`.
    pub records: Option<String>,
    /// With `None` too, the route only gives recordings their permission.
    pub status: Option<u16>,
    /// JSON, or empty.
    pub body: String,
}

#[derive(Debug, Serialize, specta::Type)]
#[non_exhaustive]
pub struct RouteLine {
    pub form: RouteForm,
    /// "Sensor readings: create"
    pub needs: String,
    /// "Adds to Sensor readings"
    pub answer: String,
}

impl From<TenantRoute> for RouteLine {
    fn from(route: TenantRoute) -> Self {
        let singular = |name: &String| Resource::parse(name).map(|of| of.singular().to_owned());
        let status = route.reply.as_ref().map(|reply| reply.status);
        let verb = match route.method.as_str() {
            "GET" if route.names_one_record() => "Reads one of",
            "GET" => "Lists",
            "POST" => "Adds to",
            "DELETE" => "Deletes one of",
            _ => "Changes one of",
        };
        Self {
            needs: match &route.needs {
                Some(need) => format!("{}: {}", resource_label(&need.resource), need.action.name()),
                None => "Unknown, so full access".to_owned(),
            },
            answer: match (&route.records, status) {
                (Some(name), _) => format!("{verb} {}", resource_label(name)),
                (None, Some(status)) => format!("Fixed reply, {status}"),
                (None, None) => "Recordings alone".to_owned(),
            },
            form: RouteForm {
                needs: route.needs.and_then(|need| {
                    let resource = singular(&need.resource)?;
                    Some(RouteNeed { resource, ..need })
                }),
                records: route.records.as_ref().and_then(singular),
                body: (route.reply.and_then(|reply| reply.body))
                    .map_or(String::new(), |body| body.get().to_owned()),
                method: route.method,
                path: route.path,
                status,
            },
        }
    }
}

impl RouteForm {
    /// A failure names the field as the form does: `body`, not `reply.body`.
    fn route(self) -> Result<TenantRoute, Failure> {
        let status = self.status.filter(|_| self.records.is_none());
        let body = Some(self.body.trim()).filter(|body| !body.is_empty() && status.is_some());
        let body = body.map(serde_json::from_str::<Box<RawValue>>).transpose();
        let body = body.map_err(|error| {
            Failure::invalid("body", format!("The body is not valid JSON: {error}"))
        })?;
        let route = TenantRoute {
            method: self.method,
            path: self.path.trim().to_owned(),
            needs: self.needs,
            reply: status.map(|status| FixedReply { status, body }),
            records: self.records,
        };
        route.check().map_err(|FieldError { field, message }| {
            let message = message.trim_start_matches("reply.");
            let message = match message.strip_prefix("needs") {
                Some(problem) => format!("The permission{problem}"),
                None => format!("The {message}"),
            };
            Failure::invalid(field.trim_start_matches("reply."), message)
        })?;
        Ok(route)
    }
}

impl Desk {
    pub async fn routes(&self, tenant: ClientId) -> Result<Vec<RouteLine>, Failure> {
        let held = self.local_client(tenant).await?.routes().await?;
        Ok(held.routes.into_iter().map(RouteLine::from).collect())
    }

    /// Adds a route, or puts it in the place of the one that it `replaces`.
    pub async fn save_route(
        &self,
        tenant: ClientId,
        replaces: Option<RouteName>,
        form: RouteForm,
    ) -> Result<(), Failure> {
        let route = form.route()?;
        let client = self.local_client(tenant).await?;
        let mut held = client.routes().await?;
        let is_replaced = |other: &TenantRoute| Some(other.name()) == replaces;
        let mut others = held.routes.iter().filter(|other| !is_replaced(other));
        if let Some(twin) = others.find(|other| other.takes_calls_of(&route)) {
            let message = format!(
                "The route {} {} takes these calls already",
                twin.method, twin.path
            );
            return Err(Failure::invalid("path", message));
        }
        match held.routes.iter_mut().find(|other| is_replaced(other)) {
            Some(place) => *place = route,
            None => held.routes.push(route),
        }
        client.set_routes(&held).await.map(drop)
    }

    pub async fn remove_route(&self, tenant: ClientId, name: RouteName) -> Result<(), Failure> {
        let client = self.local_client(tenant).await?;
        let mut held = client.routes().await?;
        held.routes.retain(|route| route.name() != name);
        client.set_routes(&held).await.map(drop)
    }

    /// Each replaces a route that takes the same calls. Gives how many the file has.
    pub async fn import_routes(&self, tenant: ClientId, file: PathBuf) -> Result<usize, Failure> {
        let routes = blocking(move || rules::read_routes(&file)).await?;
        let count = routes.routes.len();
        let client = self.local_client(tenant).await?;
        let mut held = client.routes().await?;
        held.add(routes);
        client.set_routes(&held).await.map(|_| count)
    }

    pub async fn export_routes(&self, tenant: ClientId, file: PathBuf) -> Result<(), Failure> {
        let routes = self.local_client(tenant).await?.routes().await?;
        blocking(move || write_whole(&file, |out| rules::write_routes(out, &routes))).await
    }
}
