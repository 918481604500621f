//! A small hydroelectric scheme whose records refer to each other.

use chrono::TimeDelta;
use serde_json::{Value, json};
use tgm_model::time::{self, Time};
use tgm_model::{ClientId, Failure, FailureKind, Resource};

use super::records::{RecordTotal, totals};
use crate::Desk;

/// Name, code and type.
const LOCATIONS: [(&str, &str, &str); 2] = [
    ("Upper Falls Station", "UF", "HYDRO"),
    ("Mill Weir Station", "MW", "HYDRO"),
];
/// Location id, code and megawatts.
const UNITS: [(usize, &str, u32); 4] = [
    (1, "UF-G1", 48),
    (1, "UF-G2", 48),
    (2, "MW-G1", 12),
    (2, "MW-G2", 9),
];
/// Each unit has these: a component, what its sensor measures, in what, and a usual value.
const COMPONENTS: [(&str, &str, &str, usize); 3] = [
    ("Turbine runner", "vibration", "µm", 40),
    ("Thrust bearing", "temperature", "°C", 62),
    ("Stator winding", "temperature", "°C", 85),
];
/// Each unit has these: a title, days from today, and a status.
const INSPECTIONS: [(&str, i64, &str); 2] = [
    ("Annual inspection", -30, "COMPLETED"),
    ("Quarterly inspection", 45, "SCHEDULED"),
];
const HOURS_OF_READINGS: usize = 6;

impl Desk {
    pub async fn load_sample(&self, tenant: ClientId) -> Result<Vec<RecordTotal>, Failure> {
        let client = self.local_client(tenant).await?;
        let sample = power_plant(time::now());
        let in_sample = |name: &str| {
            Resource::parse(name).is_some_and(|resource| sample.get(resource.plural()).is_some())
        };
        let held = totals(client.record_counts().await?);
        if let Some(used) = (held.iter()).find(|held| held.count > 0 && in_sample(&held.resource)) {
            let message = format!(
                "The sample brings its own {}, and this tenant has some already. Reset first.",
                used.label.to_lowercase()
            );
            return Err(Failure::new(FailureKind::Conflict, message));
        }
        client.import_records(&sample).await.map(totals)
    }
}

#[derive(Default)]
struct Table(Vec<Value>);

impl Table {
    /// Gives the record the next id, and returns it.
    fn add(&mut self, mut record: Value) -> usize {
        let id = self.0.len() + 1;
        record["id"] = id.into();
        self.0.push(record);
        id
    }
}

fn power_plant(now: Time) -> Value {
    let [mut locations, mut units, mut components, mut inspections] = <[Table; 4]>::default();
    let [mut work_orders, mut sensors, mut readings] = <[Table; 3]>::default();
    let date = |days| (now + TimeDelta::days(days)).date_naive().to_string();

    for (name, code, kind) in LOCATIONS {
        locations.add(json!({ "name": name, "code": code, "type": kind, "status": "ACTIVE" }));
    }
    for (location, code, megawatts) in UNITS {
        let unit = units.add(json!({
            "name": format!("Generating unit {code}"), "code": code, "locationId": location,
            "ratedPowerMw": megawatts, "status": "ACTIVE",
        }));
        let [completed, _] = INSPECTIONS.map(|(title, days, status)| {
            inspections.add(json!({
                "title": format!("{title} of {code}"), "unitId": unit,
                "scheduledDate": date(days + unit as i64), "status": status,
            }))
        });
        let parts = COMPONENTS.map(|(name, quantity, measure, usual)| {
            let component =
                components.add(json!({ "name": name, "unitId": unit, "status": "ACTIVE" }));
            let sensor = sensors.add(json!({
                "name": format!("{code} {} {quantity}", name.to_lowercase()),
                "componentId": component, "unitId": unit, "measuredIn": measure,
            }));
            for hour in (0..HOURS_OF_READINGS).rev() {
                readings.add(json!({
                    "sensorId": sensor, "value": usual + (sensor * 3 + hour * 2) % 5,
                    "measuredAt": time::format(now - TimeDelta::hours(hour as i64)),
                }));
            }
            (component, name)
        });
        let (worn, name) = parts[unit % parts.len()];
        work_orders.add(json!({
            "title": format!("Service the {} of {code}", name.to_lowercase()),
            "unitId": unit, "componentId": worn, "inspectionId": completed,
            "status": "OPEN", "dueDate": date(14 + unit as i64),
        }));
    }
    json!({
        "locations": locations.0, "units": units.0, "components": components.0,
        "inspections": inspections.0, "work_orders": work_orders.0,
        "sensors": sensors.0, "sensor_readings": readings.0,
    })
}
