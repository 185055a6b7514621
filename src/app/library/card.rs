//! One design with its construction, its figures and what is proved of it.

use super::{open_in_editor, with_subscripts};
use crate::app::prelude::*;
use crate::app::session::Session;
use crate::blocks::construct::DesignCard;
use crate::blocks::design::Design;
use crate::blocks::evaluate::LOOSE;
use crate::trial::Origin;
use crate::words::efficiency;

/// A button that hands over the card's full design, and how it was made.
pub fn load_button(
    card: &DesignCard,
    text: &'static str,
    class: &'static str,
    on_load: Callback<(Design, Origin)>,
) -> AnyView {
    let messages = Session::get().messages;
    let built = card.built.clone();
    let size = card.size.clone();
    let how = format!("{}. {}", card.name, built.how);
    let load = move |_| match built.subdesign.filled_to(&size) {
        Ok(design) => on_load.run((design, Origin::Constructed(how.clone()))),
        Err(error) => messages.error(error.to_string()),
    };
    let label = format!("{text}: {}, {}", card.name, card.size.describe());
    view! {
        <button class=class aria-label=label on:click=load>
            {text}
        </button>
    }
    .into_any()
}

/// A button that opens the card's design in the editor.
pub fn open_button(card: &DesignCard, text: &'static str, class: &'static str) -> AnyView {
    let session = Session::get();
    let name = card.name.clone();
    let open = move |(design, origin): (Design, Origin)| open_in_editor(session, &name, design, origin);
    load_button(card, text, class, Callback::new(open))
}

/// Everything but its name and its buttons.
pub fn details(card: &DesignCard) -> AnyView {
    let paper = card.efficiencies.paper.as_ref();
    let sharp = card.efficiencies.sharp.as_ref();
    let ratio = |value: Option<f64>| value.map(|value| efficiency(value, 3));
    let figures = [
        ("A_eff, by the paper’s (9)", ratio(paper.map(|paper| paper.a_eff))),
        ("A, by our sharper bound", ratio(sharp.map(|sharp| sharp.a_eff))),
        ("Average variance", Some(format!("{:.4} σ²", card.mean_variance))),
        (
            "MV_eff, by the paper’s (20)",
            ratio(paper.and_then(|paper| paper.mv_eff)),
        ),
        ("MV_eff, by the paper’s (21)", ratio(card.mv_eff_21)),
        (
            "MV, by our bound",
            ratio(
                sharp
                    .map(|sharp| sharp.mv_eff)
                    .filter(|_| paper.is_none_or(|p| p.mv_eff.is_none())),
            ),
        ),
        ("Worst variance", Some(format!("{:.4} σ²", card.mv))),
    ];
    let figure = |(label, value): (&str, Option<String>)| {
        value.map(|value| {
            view! {
                <div>
                    <dt>{with_subscripts(label)}</dt>
                    <dd>{value}</dd>
                </div>
            }
        })
    };
    let claim = |claim: &crate::blocks::construct::Claim| {
        let badge = format!("{}-optimal", claim.criterion.symbol());
        view! {
            <p>
                <span class="badge">{badge}</span>
                {format!(" among {}.", claim.grounds)}
            </p>
        }
    };
    let gap = sharp
        .filter(|_| !card.is_a_optimal())
        .map(|sharp| sharp.guarantee() + " ");
    let loose = card.efficiencies.has_loose_bound().then_some(LOOSE);
    view! {
        <p>{with_subscripts(&card.built.how)}</p>
        <dl class="card-figures">{figures.into_iter().filter_map(figure).collect_view()}</dl>
        {card.optimal.iter().map(claim).collect_view()}
        {(gap.is_some() || loose.is_some()).then(|| view! { <p class="hint">{gap}{loose}</p> })}
    }
    .into_any()
}

/// Its size: "47 entries in all; 13 entries with two plots, 6 blocks of 10".
pub fn size_line(card: &DesignCard) -> AnyView {
    let entries = crate::words::counted(card.size.entries(), "entry");
    view! { <p class="muted">{format!("{entries} in all; {}.", card.size.describe())}</p> }.into_any()
}
