use reqwest::Method;
use tgm_model::Failure;
use tgm_model::local::{Clock, Faults};

use crate::Client;

impl Client {
    pub async fn clock(&self) -> Result<Clock, Failure> {
        self.local_data(&["clock"], &()).await
    }

    pub async fn set_clock(&self, clock: Clock) -> Result<Clock, Failure> {
        self.write_local(Method::PUT, "clock", Some(&clock)).await
    }

    pub async fn faults(&self) -> Result<Faults, Failure> {
        self.local_data(&["faults"], &()).await
    }

    pub async fn set_faults(&self, faults: &Faults) -> Result<Faults, Failure> {
        self.write_local(Method::PUT, "faults", Some(faults)).await
    }
}
