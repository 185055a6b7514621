//! The size inputs. They are tied by b·(k − checks) = v + u, so changing one moves another.

use super::editor_state::EditorState;
use super::size_builder::SizeBuilder;
use crate::app::inspection::Evaluated;
use crate::app::marking::MarkButton;
use crate::app::prelude::*;
use crate::app::session::{Session, UNTITLED};
use crate::app::ui::NumberField;
use crate::blocks::design::{Keep, Kind, Size};
use crate::limits::Limit;
use crate::trial::Trial;
use crate::words::{counted, grouped};

#[component]
pub fn SizeInputs() -> impl IntoView {
    let editor = EditorState::get();
    let builder = SizeBuilder::get();
    let own = Memo::new(move |_| {
        (editor.keep.get() == Keep::BlockSizes)
            .then(|| editor.inspection.site.read().design().size())
            .flatten()
    });
    let size = Memo::new(move |last: Option<&Size>| {
        builder
            .wanted
            .get()
            .or(own.get())
            .or(last.cloned())
            .unwrap_or_else(|| Size::equal(13, 6, 10))
    });
    let is_free = Memo::new(move |_| builder.wanted.read().is_some() || own.read().is_some());
    move || {
        if is_free.get() {
            view! { <Inputs size /> }.into_any()
        } else {
            view! { <Summary /> }.into_any()
        }
    }
}

#[component]
fn Inputs(size: Memo<Size>) -> impl IntoView {
    let builder = SizeBuilder::get();
    let messages = Session::get().messages;
    // Whichever of the entries and the block size was typed last stays put when the others change.
    let keeps_entries = RwSignal::new(size.get_untracked().block_size().is_none());
    let largest = move || size.read().block_sizes.iter().copied().max().unwrap_or(0);
    let reshape = move |twice: usize, blocks: usize, checks: usize| {
        if let Err(refusal) = Limit::Blocks.check(blocks as u64) {
            return messages.error(refusal.to_string());
        }
        builder.ask(match keeps_entries.get_untracked() {
            true => Size::holding(size.read_untracked().entries(), twice, blocks, checks),
            false => Size {
                checks,
                ..Size::equal(twice, blocks, untrack(largest))
            },
        });
    };
    let parts = move || size.with_untracked(|size| (size.twice, size.blocks(), size.checks));
    let set_entries = move |entries| {
        keeps_entries.set(true);
        builder.ask(Size::holding(entries, parts().0, parts().1, parts().2));
    };
    let set_block_size = move |block_size| {
        keeps_entries.set(false);
        builder.ask(Size {
            checks: parts().2,
            ..Size::equal(parts().0, parts().1, block_size)
        });
    };
    let unequal = move || {
        let sizes = size.get().block_sizes;
        let most = largest();
        let least = sizes.iter().copied().min()?;
        let larger = sizes.iter().filter(|&&size| size == most).count();
        (least < most).then(|| match most - least {
            1 => format!(
                "The plots do not divide evenly: {} of {most}, and {} of {least}.",
                counted(larger, "block"),
                sizes.len() - larger
            ),
            _ => format!("The blocks have from {least} to {most} plots."),
        })
    };
    view! {
        <div class="size-inputs">
            <NumberField
                label="Entries"
                symbol="v"
                min=2
                value=Signal::derive(move || size.read().entries())
                on_change=set_entries
            />
            <NumberField
                label="With two plots"
                symbol="u"
                value=Signal::derive(move || size.read().twice)
                on_change=move |u| reshape(u, parts().1, parts().2)
            />
            <NumberField
                label="Blocks"
                symbol="b"
                min=1
                value=Signal::derive(move || size.read().blocks())
                on_change=move |b| reshape(parts().0, b, parts().2)
            />
            <NumberField label="Block size" symbol="k" min=1 value=Signal::derive(largest) on_change=set_block_size />
            <NumberField
                label="Checks in each block"
                value=Signal::derive(move || size.read().checks)
                on_change=move |c| reshape(parts().0, parts().1, c)
            />
        </div>
        {move || unequal().map(|text| view! { <p class="hint">{text}</p> })}
        <div role="status" class="stack when-filled">
            {move || builder.wanted.get().map(|size| wanted(builder, size))}
        </div>
    }
}

/// A size that is not the design's yet.
fn wanted(builder: SizeBuilder, size: Size) -> AnyView {
    let Err(why) = size.check() else {
        return view! { <p class="hint late">"Building a design of this size…"</p> }.into_any();
    };
    let offer = move |size: Size| {
        let label = size.describe();
        view! {
            <button class="offer" on:click=move |_| builder.ask(size.clone())>
                {label}
            </button>
        }
    };
    view! {
        <div class="callout warning" id="impossible">
            <p>{why.to_string()}</p>
            <p class="hint">"The nearest sizes that work:"</p>
            {size.nearest().into_iter().map(offer).collect_view()}
            <button class="quiet" on:click=move |_| builder.abandon()>
                "Keep the current design"
            </button>
        </div>
    }
    .into_any()
}

/// The size of a trial with real entries, which typing a number must not add to or drop.
#[component]
fn Summary() -> impl IntoView {
    let editor = EditorState::get();
    let builder = SizeBuilder::get();
    let rows = move || {
        let Evaluated { site, figures } = editor.inspection.evaluated.get()?;
        let evaluation = &figures?.evaluation;
        let design = site.design();
        let least = design.block_sizes().into_iter().min()?;
        let most = design.block_sizes().into_iter().max()?;
        let count = |count: usize| grouped(count as u64);
        let rows = [
            ("Entries, ", "v", count(evaluation.entries())),
            ("With two or more plots, ", "u", count(evaluation.replicated)),
            ("Blocks, ", "b", count(design.blocks().len())),
            (
                "Block size, ",
                "k",
                if least == most {
                    count(most)
                } else {
                    format!("{least}–{most}")
                },
            ),
            (
                "Checks",
                "",
                count(
                    design
                        .entries()
                        .iter()
                        .filter(|entry| entry.kind == Kind::Check)
                        .count(),
                ),
            ),
            ("Plots", "", count(design.plot_count())),
        ];
        Some(rows.map(|(label, symbol, value)| {
            view! {
                <div class="field">
                    <dt>{label}<var>{symbol}</var></dt>
                    <dd>{value}</dd>
                </div>
            }
        }))
    };
    let session = Session::get();
    let size = Memo::new(move |_| editor.inspection.figures()?.evaluation.size.clone());
    let copy = move |_| {
        let site = session.site_now();
        match site.design().as_sketch() {
            Some(design) => session.open_sample(Trial::sketch(UNTITLED, design, site.origin.clone())),
            None => session
                .messages
                .tell("A sketch has no block of only fillers, so this design cannot be copied as one."),
        }
    };
    view! {
        <dl class="summary">{rows}</dl>
        <MarkButton />
        <button
            class="quiet link"
            hidden=move || size.read().is_none()
            title="A new trial with this pattern, whose entries are only numbers"
            on:click=copy
        >
            "Copy it, to try other sizes"
        </button>
        <button class="quiet link" on:click=move |_| builder.ask(Size::equal(13, 6, 10))>
            "Start a new trial from a size"
        </button>
    }
}
