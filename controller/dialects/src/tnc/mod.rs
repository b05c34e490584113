use serde::{Deserialize, Serialize};

use crate::kit::{Context, Dialect, Outcome};

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Settings {}

pub(crate) struct Tnc;

impl Tnc {
    pub fn new(_: &Settings, _: &mut Context) -> Self {
        Self
    }
}

impl Dialect for Tnc {
    fn block(&mut self, _: &mut Context, _: &str) -> Outcome {
        Err("this control is not supported".into())
    }
}
