//! The link, between real processes on the loopback. LinuxCNC's runs are in `scenarios/link`.
//!
//! No test counts on the computer being fast: each waits for an event, with a deadline that only a hang reaches.
#![cfg(target_os = "linux")]

mod faults;
mod outside;
mod protocol;
mod real_time;
mod relay;
mod same_run;
mod support;
mod vectors;
