//! The sentences that tell a user what the rest of this folder has found. Nothing else here builds one from a finding.

mod effects;
mod set_up;
mod values;
