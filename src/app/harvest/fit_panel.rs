//! The model that was fitted: its figures, the others that were tried, and the way on to the next trial.

use super::analyser::Analyser;
use super::model_editor::editor;
use crate::app::fitted_field;
use crate::app::prelude::*;
use crate::app::route::Route;
use crate::app::session::Session;
use crate::app::ui::inputs::fold;
use crate::harvest::{Analysis, Between, BetweenSites, Candidate, FitError, Request, SiteAnalysis};

pub fn panel(analyser: Analyser) -> AnyView {
    let session = Session::get();
    let figures = move || {
        analyser.with_shown(|analysis, at| match at {
            Some(site) => of_site(analyser, analysis, site),
            None => over_sites(analyser, analysis),
        })
    };
    let field = Memo::new(move |_| {
        analyser
            .with_shown(Analysis::fitted_field)
            .flatten()
            .filter(|_| !analyser.is_simulated.get())
    });
    let keep = move |_| {
        let Some(field) = field.get_untracked() else { return };
        let interaction = field
            .interaction
            .map(|value| format!(", and a G×E variance of {value}"));
        session
            .messages
            .tell(match fitted_field::keep(session.trial_now().name(), field) {
                true => format!(
                    "New trials will be planned with this field model{}.",
                    interaction.unwrap_or_default()
                ),
                false => "This browser could not store the field model. Type its numbers into the set-up.".to_owned(),
            });
    };
    view! {
        <section class="panel stack fit-figures" aria-label="The model">
            <h2>"The model"</h2>
            {figures}
            {fold("Change the model", false, move || editor(analyser))}
        </section>
        <section class="panel stack" aria-label="The next trial" hidden=move || field.read().is_none()>
            <h2>"The next trial"</h2>
            <p class="hint">
                "Choose its lines on all the traits. Its plots are then arranged for the field that this harvest shows."
            </p>
            <button on:click=move |_| session.go(Route::Selection)>"Select lines for it"</button>
            <button class="quiet" on:click=keep>
                "Use this field model for other new trials"
            </button>
            <details>
                <summary>"For the command line"</summary>
                <code>{move || field.get().map(|field| format!("--model {}", field.model))}</code>
            </details>
        </section>
    }
    .into_any()
}

fn figure_list(lines: Vec<(String, String)>) -> impl IntoView {
    let line = |(name, value)| {
        view! {
            <div class="field">
                <dt>{name}</dt>
                <dd>{value}</dd>
            </div>
        }
    };
    view! { <dl>{lines.into_iter().map(line).collect_view()}</dl> }
}

/// Why there are no numbers, with a simpler request if there is one.
fn failure(analyser: Analyser, text: String, request: &Request) -> AnyView {
    let button = |(label, simpler): (&'static str, Request)| {
        view! {
            <div>
                <button on:click=move |_| analyser.ask(|request| request.clone_from(&simpler))>{label}</button>
            </div>
        }
    };
    view! {
        <div class="callout error">
            <p>{text}</p>
            {request.simpler().map(button)}
        </div>
    }
    .into_any()
}

fn of_site(analyser: Analyser, analysis: &Analysis, site: &SiteAnalysis) -> AnyView {
    let (best, fit) = match site.best() {
        Ok(best) => best,
        Err(_) if site.has_ranking() => return view! { <p>"None is needed."</p> }.into_any(),
        Err(error) => {
            return failure(
                analyser,
                format!("The model cannot be fitted. {error}"),
                &analysis.request,
            );
        }
    };
    let tried = |candidate: &Candidate| {
        let outcome = match &candidate.fit {
            Ok(_) if candidate.errors == best.errors => view! { <td class="number">"kept"</td> }.into_any(),
            Ok(its) => view! { <td class="number">{format!("+{:.1}", its.aic() - fit.aic())}</td> }.into_any(),
            Err(error) => view! { <td class="hint">{error.to_string()}</td> }.into_any(),
        };
        view! {
            <tr>
                <th scope="row">{candidate.errors.to_string()}</th>
                {outcome}
            </tr>
        }
    };
    let of_heritability = fit
        .heritability
        .map(|_| "The heritability, from 0 to 1, says how far the ranking can be trusted. ");
    let of_trend = best
        .errors
        .has_trend
        .then_some("AR1 × AR1 is the spatial trend: soil that is more alike in nearer plots. ");
    let of_nugget =
        (best.errors.has_trend && best.errors.has_nugget).then_some("The nugget is each plot’s own residual. ");
    let with_kinship = analysis.genetics_at(Some(site)).map(|genetics| {
        view! {
            <h3>"With kinship, as ranked"</h3>
            {figure_list(genetics.parameter_lines())}
            <h3>"Without kinship"</h3>
        }
    });
    view! {
        <p id="fitted-model">
            <b>{best.errors.to_string()}</b>
            ". "
            {analysis.request.describe()}
        </p>
        {with_kinship}
        {figure_list(best.parameter_lines())}
        <p class="hint">
            {of_heritability}{of_trend}{of_nugget}{format!("The REML log-likelihood is {:.3}.", fit.log_likelihood)}
        </p>
        <details hidden=site.candidates.len() == 1>
            <summary>"The models that were tried"</summary>
            <table class="gains">
                <thead>
                    <tr>
                        <th>"Model"</th>
                        <th class="number">"AIC"</th>
                    </tr>
                </thead>
                <tbody>{site.candidates.iter().map(tried).collect_view()}</tbody>
            </table>
        </details>
    }
    .into_any()
}

fn structures(between: &BetweenSites) -> AnyView {
    let kept = between
        .tried
        .iter()
        .find(|tried| tried.0 == between.structure)
        .and_then(|tried| tried.1.clone().ok());
    let row = |(structure, aic): &(Between, Result<f64, FitError>)| {
        let outcome = match aic {
            Ok(_) if *structure == between.structure => "kept".to_owned(),
            Ok(aic) => format!("{:+.1}", aic - kept.unwrap_or(0.0)),
            Err(_) => "no fit".to_owned(),
        };
        view! {
            <tr>
                <th scope="row">{structure.title()}</th>
                <td class="number">{outcome}</td>
            </tr>
        }
    };
    view! {
        <details hidden=between.tried.len() == 1>
            <summary>"The structures that were tried"</summary>
            <table class="gains">
                <thead>
                    <tr>
                        <th>"Structure"</th>
                        <th class="number">"AIC"</th>
                    </tr>
                </thead>
                <tbody>{between.tried.iter().map(row).collect_view()}</tbody>
            </table>
            <p class="hint">
                "Twinplot keeps compound symmetry unless another structure’s AIC is at least 10 lower."
            </p>
        </details>
    }
    .into_any()
}

fn over_sites(analyser: Analyser, analysis: &Analysis) -> AnyView {
    let error = analysis
        .over_sites
        .as_ref()
        .and_then(|over_sites| over_sites.fit.as_ref().err())
        .filter(|_| analysis.sole_site().is_none());
    let site = |(index, site): (usize, &SiteAnalysis)| {
        view! {
            <tr>
                <th scope="row">
                    <button class="quiet" on:click=move |_| analyser.site.set(Some(index))>
                        {analysis.site_name(site).to_owned()}
                    </button>
                </th>
                {analysis.site_figures(site).map(|figure| view! { <td class="number">{figure}</td> })}
            </tr>
        }
    };
    view! {
        {error.map(|error| failure(analyser, format!("The sites cannot be combined. {error}"), &analysis.request))}
        {figure_list(analysis.lines_over_sites())}
        <p class="hint" id="second-stage">
            {analysis.describe_second_stage()}
        </p>
        <div class="scroll">
            <table class="gains site-figures">
                <thead>
                    <tr>
                        <th>"Site"</th>
                        {Analysis::SITE_FIGURES.map(|heading| view! { <th class="number">{heading}</th> })}
                    </tr>
                </thead>
                <tbody>{analysis.sites.iter().enumerate().map(site).collect_view()}</tbody>
            </table>
        </div>
        <p class="hint">
            "The CV is the plots’ error, with the soil’s trend, as a percentage of the site’s mean."
        </p>
        {analysis.genetics().and_then(|it| it.fit.between.as_ref()).map(structures)}
    }
    .into_any()
}
