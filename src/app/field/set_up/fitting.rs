//! The set-up's sites, and the field and blocks of each.

use super::form::Form;
use super::proposal_variances::ProposalVariances;
use super::sharing::{SitesButton, WhoGoesWhere};
use super::terrain_editor::TerrainEditor;
use crate::app::field::choices::GroundCard;
use crate::app::prelude::*;
use crate::app::session::Session;
use crate::app::ui::inputs::{NameSelect, Radio, TextField, Tick};
use crate::app::ui::{Icon, NumberField, icons};
use crate::field::{Terrain, describe_field};
use crate::limits::Limit;
use crate::trial::{BlockLayout, Prospect, ResolvedSite, Room, Spare};
use crate::words::{counted, grouped};

#[component]
pub fn Sites(form: Form) -> impl IntoView {
    let messages = Session::get().messages;
    let from_list = !form.draft.read_untracked().list.sites().is_empty();
    let count = Memo::new(move |_| form.draft.read().plan.sites.len());
    let is_revision = form.draft.read_untracked().standing.is_some();
    let can_remove = Memo::new(move |_| is_revision && !from_list && count.get() > 1);
    let set_count = move |count: usize| match Limit::Sites.check(count as u64) {
        Ok(()) => form.draft.write().set_site_count(count),
        Err(error) => messages.tell(error.to_string()),
    };
    let number = match from_list {
        true => view! { <span class="muted">"Each has its own entries in the list"</span> }.into_any(),
        false => view! { <NumberField label="Number of sites" min=1 value=count on_change=set_count /> }.into_any(),
    };
    view! {
        <section class="panel stack" aria-label="Sites">
            <div class="row apart">
                <h2>"Sites"</h2>
                <div class="row small-buttons">
                    <SitesButton form=form />
                    {number}
                </div>
            </div>
            <div class="scroll site-table">
                <table>
                    <thead>
                        <tr>
                            <th>"Site"</th>
                            <th class="number" hidden=move || count.get() == 1>
                                "Rows"
                            </th>
                            <th class="number" hidden=move || count.get() == 1>
                                "Columns"
                            </th>
                            <th class="number">"Entries"</th>
                            <th class="number">"Replicated"</th>
                            <th class="number">"Plots"</th>
                            <th class="number">"Blocks"</th>
                            <td hidden=move || !can_remove.get()></td>
                        </tr>
                    </thead>
                    <tbody>
                        <For
                            each=move || 0..count.get()
                            key=|site| *site
                            children=move |site| site_row(form, site, can_remove)
                        />
                    </tbody>
                </table>
            </div>
            <p class="hint" hidden=move || count.get() == 1>
                "Type each site’s rows and columns, or load a table with the headers “site”, “rows” and “columns”. A grey size is only proposed."
            </p>
            {is_revision.then(|| fates(form))}
            <WhoGoesWhere form=form />
        </section>
    }
    .into_any()
}

/// What a revision will do to each site, and the way to do more.
fn fates(form: Form) -> AnyView {
    let items = move || {
        let names = form
            .draft
            .read()
            .plan
            .sites
            .iter()
            .map(|site| site.name.clone())
            .collect::<Vec<_>>();
        let item = |(site, name): (usize, String)| {
            let fate = form.fate(site)?.to_string();
            Some(view! {
                <li>
                    <b>{name}": "</b>
                    {fate}
                </li>
            })
        };
        names.into_iter().enumerate().filter_map(item).collect_view()
    };
    view! {
        <ul class="fates" aria-label="What will become of each site">
            {items}
        </ul>
        <Tick
            label="Draw every site anew from the list, as for a new trial"
            value=form.read(|plan| plan.is_afresh)
            on_change=move |is_afresh| form.draft.write().plan.is_afresh = is_afresh
        />
    }
    .into_any()
}

fn site_row(form: Form, site: usize, can_remove: Memo<bool>) -> AnyView {
    let name = Signal::derive(move || {
        form.draft
            .read()
            .plan
            .sites
            .get(site)
            .map(|site| site.name.clone())
            .unwrap_or_default()
    });
    let cell = move |part: fn(&ResolvedSite) -> String| {
        view! { <td class="number">{move || form.outcome.get().ok()?.sites.get(site).map(part)}</td> }
    };
    view! {
        <tr>
            <td>
                <TextField
                    label=format!("Name of site {}", site + 1)
                    value=name
                    on_change=move |name| form.draft.write().plan.sites[site].name = name
                />
            </td>
            {[0, 1].map(|side| side_of_field(form, site, side))}
            {cell(|site| grouped(site.need.tests as u64))}
            {cell(|site| grouped(site.need.replicated as u64))}
            {cell(|site| grouped(site.plots() as u64))}
            {cell(|site| site.layout.describe_blocks(site.plots()))}
            <td hidden=move || !can_remove.get()>
                <button
                    class="quiet"
                    aria-label=move || format!("Remove {}", name.get())
                    on:click=move |_| form.draft.write().plan.remove_site(site)
                >
                    <Icon path=icons::CLOSE />
                </button>
            </td>
        </tr>
    }
    .into_any()
}

/// The rows of a site's field, or as its `side` 1 the columns. To type either fixes that site's field, and no other's.
fn side_of_field(form: Form, site: usize, side: usize) -> AnyView {
    let sides = Memo::new(move |_| match form.draft.read().plan.sites.get(site)?.room {
        Room::Field(rows, columns) => Some([rows, columns]),
        _ => form
            .resolved
            .get()?
            .sites
            .iter()
            // A site that was added to a plan which cannot be met starts like the last.
            .take(site + 1)
            .next_back()
            .map(|site| [site.layout.ground.rows, site.layout.ground.columns]),
    });
    let is_typed = move || {
        form.draft
            .read()
            .plan
            .sites
            .get(site)
            .is_some_and(|site| matches!(site.room, Room::Field(..)))
    };
    let set = move |number: usize| {
        let mut sides = sides.get_untracked().unwrap_or([1; 2]);
        sides[side] = number as u32;
        form.draft.update(|draft| {
            let plan = &mut draft.plan.sites[site];
            (plan.room, plan.pick) = (Room::Field(sides[0], sides[1]), None);
        });
        form.chosen_site.set(site);
        form.notice_fields();
    };
    view! {
        <td class="field-side" class:muted=move || !is_typed() hidden=move || form.draft.read().plan.sites.len() == 1>
            <NumberField
                label=format!("{} of site {}", ["Rows", "Columns"][side], site + 1)
                min=1
                holds=true
                value=Signal::derive(move || sides.get().map_or(1, |sides| sides[side] as usize))
                on_change=set
            />
        </td>
    }
    .into_any()
}

/// The name of the figure that the proposals are compared by, as the Field screen has it. Reactive.
fn figure(form: Form) -> &'static str {
    match form.draft.read().plan.arranging {
        Some(_) => "Average variance with the trend",
        None => "Average variance",
    }
}

#[component]
pub fn FieldChoice(form: Form) -> impl IntoView {
    let variances = ProposalVariances::follow(form);
    let proposals = Memo::new(move |_| {
        let terrain = form.draft.read().plan.sites[form.site_index()].terrain_in_use();
        form.with_site(|site| {
            site.layouts
                .iter()
                .map(|&layout| (layout, site.plots_in(layout), terrain.clone()))
                .collect::<Vec<_>>()
        })
    });
    let card = move |(layout, plots, terrain): (BlockLayout, usize, Terrain)| {
        let detail = move || form.with_site(|site| format!("{} {}", figure(form), variances.of((layout, site.spare))));
        // Where the entries are shared out, more blocks take more plots of the checks, and so fewer entries.
        let entries = Memo::new(move |_| {
            let draft = form.draft.read();
            let spare = form
                .with_site(|site| site.spare)
                .filter(|_| draft.plan.sharing.is_sparse())?;
            Some(draft.variant(form.site_index(), (layout, spare))?.need.tests)
        });
        view! {
            <GroundCard
                ground=layout.ground
                terrain=terrain
                sizes=layout.block_sizes(plots)
                blocks=layout.describe_blocks(plots)
                entries=entries
                detail=Signal::derive(move || detail().unwrap_or_default())
                chosen=Signal::derive(move || form.with_site(|site| site.layout) == Some(layout))
                on_choose=move |()| form.change_sites(&|site| site.pick = Some(layout))
            />
        }
    };
    let basis = move || match form.draft.read().plan.arranging {
        None => {
            "in units of the error variance σ², with fixed block effects and independent errors. Larger blocks \
             lower it, but raise σ² where the soil varies."
        }
        Some(_) if form.with_site(Prospect::is_unarranged) == Some(true) => {
            "under the field model below. For a field this large it is that of a random layout, which arranging \
             then lowers."
        }
        Some(_) => {
            "under the field model below, from a trial arrangement of the plots. The Field screen gives the final figure."
        }
    };
    let several = Memo::new(move |_| form.draft.read().plan.sites.len() > 1);
    let has_spare =
        Memo::new(move |_| form.outcome.read().is_ok() && form.with_site(|site| site.left_over > 0) == Some(true));
    view! {
        <section class="panel stack" aria-label="Field and blocks">
            <div class="row apart">
                <h2>"Field and blocks"</h2>
                {move || several.get().then(|| view! { <WhichSite form=form /> })}
            </div>
            <Sizes form=form />
            <TerrainEditor form=form />
            <fieldset class="ground-cards" disabled=move || form.outcome.read().is_err()>
                <legend class="unseen">"Proposed blocks"</legend>
                {move || proposals.get().unwrap_or_default().into_iter().map(card).collect_view()}
            </fieldset>
            <p class="hint">
                "The average variance is that of a difference between two entries, "{basis}
                " Fewer blocks may score a little lower, but small ones also take out differences in the field that \
                 the model does not expect."
            </p>
            {move || has_spare.get().then(|| view! { <SparePlots form=form variances=variances /> })}
        </section>
    }
    .into_any()
}

#[component]
fn WhichSite(form: Form) -> impl IntoView {
    let for_all = move |all| {
        form.all_sites.set(all);
        let model = untrack(|| form.draft.read().plan.sites[form.site_index()].clone());
        form.change_sites(&|site| site.copy_field_of(&model));
    };
    view! {
        <div class="row">
            <NameSelect
                label="Site whose field is shown"
                options=form.site_names()
                value=Signal::derive(move || form.site_index())
                on_change=move |index| form.chosen_site.set(index)
            />
            <Tick label="Same choices at every site" value=form.all_sites on_change=for_all />
        </div>
    }
    .into_any()
}

/// Rows and columns, block size and blocks. Whichever the user types is kept, and the others follow.
#[component]
fn Sizes(form: Form) -> impl IntoView {
    let messages = Session::get().messages;
    let known = Memo::new(move |_| form.draft.read().plan.sites[form.site_index()].room);
    let sizes = Memo::new(move |_| {
        let proposed = |site: &ResolvedSite| {
            let BlockLayout { blocks, ground } = site.layout;
            [
                ground.rows,
                ground.columns,
                (site.plots() as u32).div_ceil(blocks),
                blocks,
            ]
        };
        let mut sizes = form.with_site(proposed).unwrap_or([1; 4]);
        match known.get() {
            Room::Any => {}
            Room::Field(rows, columns) => (sizes[0], sizes[1]) = (rows, columns),
            Room::BlockSize(plots) => sizes[2] = plots,
            Room::Blocks(blocks) => sizes[3] = blocks,
        }
        sizes
    });
    let field = move |label, symbol, index: usize| {
        let changed = move |number: usize| {
            let mut sizes = sizes.get_untracked();
            sizes[index] = number as u32;
            let [rows, columns, plots, blocks] = sizes;
            let room = [
                Room::Field(rows, columns),
                Room::Field(rows, columns),
                Room::BlockSize(plots),
                Room::Blocks(blocks),
            ][index];
            // Blocks that are typed after the rows and columns are fitted to that field, if they can be.
            let is_within_field = index >= 2 && matches!(known.get_untracked(), Room::Field(..));
            let within = |site: &ResolvedSite| match index {
                2 => site.with_block_size(rows, columns, plots),
                _ => site.with_blocks(rows, columns, blocks),
            };
            let kept = untrack(|| is_within_field.then(|| form.with_site(within)?.first().copied())).flatten();
            if is_within_field && kept.is_none() {
                let field = describe_field(rows, columns);
                messages.tell(format!(
                    "Such blocks do not fit {field}, so that field is no longer used."
                ));
            }
            form.change_sites(&|site| {
                (site.room, site.pick) = (kept.map_or(room, |_| Room::Field(rows, columns)), kept)
            });
        };
        view! {
            <NumberField
                label=label
                symbol=symbol
                min=1
                holds=true
                value=Signal::derive(move || sizes.get()[index] as usize)
                on_change=changed
            />
        }
    };
    let hint = move || match known.get() {
        Room::Any => {
            "Each site gets a field that suits its entries. Type your own rows and columns, or a block size, or a \
             number of blocks."
        }
        Room::Field(..) => "The blocks are fitted to your rows and columns. The first card is the usual choice.",
        Room::BlockSize(_) => "The field is proposed for your block size.",
        Room::Blocks(_) => "The field is proposed for your number of blocks.",
    };
    view! {
        <div class="field-sizes">
            {field("Rows", "", 0)}{field("Columns", "", 1)}{field("Block size", "k", 2)}{field("Blocks", "b", 3)}
        </div>
        <div class="row apart small-buttons">
            <p class="hint">{hint}</p>
            <button
                hidden=move || known.get() == Room::Any
                on:click=move |_| form.change_sites(&|site| (site.room, site.pick) = (Room::Any, None))
            >
                "Propose again"
            </button>
        </div>
    }
    .into_any()
}

#[component]
fn SparePlots(form: Form, variances: ProposalVariances) -> impl IntoView {
    let left_over = move || form.with_site(|site| site.left_over).unwrap_or(0);
    let option = move |spare: Spare| {
        let layout = move || form.with_site(|site| site.layout_for(spare));
        let label = Memo::new(move |_| {
            form.with_site(|site| site.spare_uses().contains(&spare))
                .filter(|&is_offered| is_offered)?;
            Some(
                form.draft
                    .read()
                    .variant(form.site_index(), (layout()?, spare))?
                    .describe_spare(),
            )
        });
        // The proposal is held, so that the choice is among uses of the same plots.
        let choose = move |()| {
            let layout = untrack(layout);
            form.change_sites(&|site| (site.spare, site.pick) = (spare, layout));
        };
        view! {
            <div hidden=move || label.read().is_none()>
                <Radio
                    group="spare"
                    label=Signal::derive(move || label.get().unwrap_or_default())
                    detail=Signal::derive(move || {
                        layout().map(|layout| variances.of((layout, spare))).unwrap_or_default()
                    })
                    chosen=Signal::derive(move || form.with_site(|site| site.spare) == Some(spare))
                    on_choose=choose
                />
            </div>
        }
    };
    view! {
        <fieldset>
            <legend class="row apart">
                {move || format!("{} left over", counted(left_over(), "plot"))}
                <span class="hint">{move || figure(form)}</span>
            </legend>
            {Spare::ALL.into_iter().map(option).collect_view()}
        </fieldset>
    }
    .into_any()
}
