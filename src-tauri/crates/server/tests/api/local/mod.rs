mod activity;
mod clock;
mod faults;
mod identify;
mod openapi;
mod records;
mod reset;
mod suggestion;
