//! The audit of a layout that was opened: its faults, and how much lower its average variance could be.

use super::editor_state::EditorState;
use crate::app::inspection::Inspection;
use crate::app::lazy;
use crate::app::prelude::*;
use crate::app::session::Session;
use crate::app::workers::{self, Channel};
use crate::blocks::evaluate::Criterion;
use crate::blocks::search::Settings;
use crate::field::{FieldModel, Layout};
use crate::jobs::{Improve, TryArranging};
use crate::trial::{Case, Change, DesignChange, Finding};

#[component]
pub fn Audit() -> impl IntoView {
    let site = Inspection::get().site;
    let is_wanted = Memo::new(move |_| site.read().origin.is_from_outside());
    move || is_wanted.get().then(audit)
}

#[component]
pub fn AuditReport() -> impl IntoView {
    let session = Session::get();
    let site = Inspection::get().site;
    let editor = EditorState::get();
    // The findings follow the edits, so that they can be mended one by one.
    let findings = Memo::new(move |_| site.read().findings());
    // The search does not. Once the design is edited, "Find best design" answers the same question.
    let audited = Memo::new(move |_| Some(site.get()).filter(|site| !site.origin.is_edited()));
    let settings = Settings::quick(1);
    let found = workers::derive(Channel::own(), move || {
        audited.get().map(|site| Improve(site.design().clone(), settings))
    });
    let gain = move || {
        let found = found.fresh()?;
        let text = found.audit()?;
        let is_better = found.is_better(Criterion::A);
        let take = move |_| {
            let origin = settings.origin(&found.design).into();
            let found = DesignChange::Found(found.design.clone(), origin);
            session.commit(
                "taking the audit’s design",
                Change::Design(session.site_index_now(), found),
            );
        };
        Some(view! {
            <p>{text}</p>
            <button hidden=!is_better on:click=take>
                "Use that design"
            </button>
        })
    };
    let arranging = workers::derive(Channel::own(), move || {
        let layout = audited.get()?.layout().filter(Layout::takes_a_moment)?;
        Some(TryArranging(layout, FieldModel::default()))
    });
    let in_field = move || {
        let text = (*arranging.fresh()?).ok()?.describe()?;
        let link = view! { <a href="#/field">"Arrange it"</a> };
        Some(view! { <p id="audit-field">"In a usual field, with a trend, "{text}" "{link}</p> })
    };
    let has_gain = move || found.fresh().is_some_and(|found| found.after.is_some());
    let is_shown = Memo::new(move |_| has_gain() || !findings.read().is_empty());
    let list = move || {
        findings
            .get()
            .into_iter()
            .map(|it| finding(editor, it))
            .collect::<Vec<_>>()
    };
    move || {
        is_shown.get().then(|| {
            view! {
                <div class="callout" id="audit">
                    <b>"Audit"</b>
                    {list}
                    {gain}
                    {in_field}
                </div>
            }
            .into_any()
        })
    }
}

fn finding(editor: EditorState, finding: Finding) -> AnyView {
    let button = |case: Case| {
        let label = case.label.clone();
        let own = case.clone();
        let is_pressed = move || (editor.pointed.read().as_ref() == Some(&own)).to_string();
        view! {
            <button aria-pressed=is_pressed on:click=move |_| editor.point_out(&case)>
                {label}
            </button>
        }
    };
    let rest = finding.rest();
    view! {
        <div class="finding">
            <p>{finding.fault.describe()}</p>
            <div class="row small-buttons">{finding.cases.into_iter().map(button).collect::<Vec<_>>()}{rest}</div>
        </div>
    }
    .into_any()
}

lazy::parts! {
    /// The audit of a layout as it was opened.
    audit() => view! { <AuditReport /> };
}
