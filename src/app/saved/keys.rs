//! The keys of stored work. Local storage is shared with whatever else is on this origin, so each has a prefix.

/// What the key of a trial starts with.
pub const TRIAL: &str = "twinplot/trial/";
/// What the key of an unfinished set-up starts with.
pub const SET_UP: &str = "twinplot/set-up/";

/// A name that nothing else has.
pub fn unique() -> String {
    format!(
        "{:x}-{:x}",
        js_sys::Date::now() as u64,
        (js_sys::Math::random() * 1e15) as u64
    )
}
