//! Hash routes, which work from any path of any static host. Links to them must keep working in later releases.

use crate::app::prelude::*;
use crate::trial::{SiteIndex, Trial};
use wasm_bindgen::JsValue;

/// Where the user is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Route {
    /// `#/design`, with what follows the `?`.
    Design(String),
    /// `#/field`.
    Field,
    /// `#/harvest`.
    Harvest,
    /// `#/harvest/selection`.
    Selection,
    /// `#/library`, with what follows the next `/`.
    Library(String),
    /// `#/learn`, with the lesson that follows the next `/`.
    Learn(String),
    /// `#/open/…`: a shared trial.
    Open(String),
}

fn hash() -> String {
    window().location().hash().unwrap_or_default()
}

impl Route {
    /// The route in the address bar.
    pub fn current() -> Self {
        Self::of(&hash())
    }

    /// Whether the address bar has a route at all.
    pub fn is_named() -> bool {
        !hash().trim_start_matches(['#', '/']).is_empty()
    }

    /// The route of a link. Anything unknown is the Design screen.
    pub fn of(hash: &str) -> Self {
        let path = hash.trim_start_matches(['#', '/']);
        let (screen, rest) = path.split_once(['/', '?']).unwrap_or((path, ""));
        let rest = rest.to_owned();
        match screen.to_ascii_lowercase().as_str() {
            "design" => Self::Design(rest.trim_start_matches('?').to_owned()),
            "field" => Self::Field,
            "harvest" if rest.eq_ignore_ascii_case("selection") => Self::Selection,
            "harvest" => Self::Harvest,
            "library" => Self::Library(rest),
            "learn" => Self::Learn(rest),
            "open" => Self::Open(rest),
            _ => Self::design(),
        }
    }

    /// The Design screen, on the current trial.
    pub fn design() -> Self {
        Self::Design(String::new())
    }

    /// The screen on which to show a `trial` that the user has opened from this one.
    pub fn for_trial(&self, trial: &Trial) -> Self {
        match self {
            Self::Field if trial[SiteIndex::FIRST].field().is_some() => Self::Field,
            Self::Selection if trial.has_values() => Self::Selection,
            _ if trial.has_values() => Self::Harvest,
            _ => Self::design(),
        }
    }

    /// The route of this one's screen, without its details.
    pub fn screen(&self) -> Self {
        match self {
            Self::Design(_) | Self::Open(_) => Self::design(),
            Self::Field => Self::Field,
            Self::Harvest | Self::Selection => Self::Harvest,
            Self::Library(_) => Self::Library(String::new()),
            Self::Learn(_) => Self::Learn(String::new()),
        }
    }

    /// Its screen's name.
    pub fn title(&self) -> &'static str {
        match self {
            Self::Design(_) | Self::Open(_) => "Design",
            Self::Field => "Field",
            Self::Harvest | Self::Selection => "Harvest",
            Self::Library(_) => "Library",
            Self::Learn(_) => "Learn",
        }
    }

    /// The page of the help that is about it.
    pub fn help(&self, has_only_the_sample: bool) -> &'static str {
        match self {
            Self::Design(_) if has_only_the_sample => "help/index.html",
            Self::Design(_) | Self::Open(_) => "help/design.html",
            Self::Field => "help/guides/first-trial.html",
            Self::Harvest => "help/guides/harvest.html",
            Self::Selection => "help/guides/selecting.html",
            Self::Library(_) => "help/constructions.html",
            Self::Learn(_) => "help/glossary.html",
        }
    }

    /// The link to it.
    pub fn href(&self) -> String {
        let (screen, separator, rest) = match self {
            Self::Design(query) => ("design", "?", query.as_str()),
            Self::Field => ("field", "", ""),
            Self::Harvest => ("harvest", "", ""),
            Self::Selection => ("harvest", "/", "selection"),
            Self::Library(rest) => ("library", "/", rest.as_str()),
            Self::Learn(lesson) => ("learn", "/", lesson.as_str()),
            Self::Open(trial) => ("open", "/", trial.as_str()),
        };
        format!("#/{screen}{}{rest}", if rest.is_empty() { "" } else { separator })
    }

    /// Puts it in the address bar, as a new entry in the browser's history or in place of the current one.
    pub(super) fn show(&self, replace: bool) {
        let href = self.href();
        let Ok(history) = window().history() else {
            return;
        };
        // A browser may refuse when addresses change too fast. The app's own route is unaffected.
        let _ = if replace {
            history.replace_state_with_url(&JsValue::NULL, "", Some(&href))
        } else {
            history.push_state_with_url(&JsValue::NULL, "", Some(&href))
        };
    }
}
