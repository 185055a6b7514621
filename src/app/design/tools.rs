//! The buttons above the blocks.

use super::editor_state::EditorState;
use super::typed::TypedBlocks;
use crate::app::lazy;
use crate::app::prelude::*;
use crate::app::session::Session;
use crate::app::ui::{Dialog, Icon, icons};
use crate::app::workers::{self, Latest};
use crate::blocks::design::Edit;
use crate::blocks::evaluate::SecondPlot;
use crate::jobs::Suggest;

#[component]
pub fn Tools() -> impl IntoView {
    let editor = EditorState::get();
    let messages = Session::get().messages;
    let typing = RwSignal::new(false);
    let site = editor.inspection.site;
    let suggesting = Latest::until(move || site.track(), || ());
    let suggest = move |_| {
        let asked = site.get_untracked();
        editor.put_back();
        suggesting.start(async move {
            match workers::live().run(Suggest(asked.design().clone())).await {
                Ok(None) if asked.design().groups().len() > 1 => {
                    messages.tell("Link the blocks first: there is no average variance to lower yet.")
                }
                Ok(None) => {
                    messages.tell("No one move lowers the average variance. A search may still find a better design.")
                }
                Ok(suggestion) => editor.suggestion.set(suggestion),
                Err(error) => messages.worker_failed(&error),
            }
        });
    };
    let add_twin = move |_| {
        let figures = untrack(|| editor.inspection.figures());
        let Some(second) = editor.with_design(|design| SecondPlot::most_needed(design, figures.as_deref())) else {
            return messages.tell("Every entry has a second plot already.");
        };
        let done = editor.with_design(|design| second.describe(design));
        // In a field, the notice is of where the plot lies.
        if editor.apply(second.edit()) && site.get_untracked().field().is_none() {
            messages.tell(done);
        }
    };
    let pins = Memo::new(move |_| site.read().design().pins());
    view! {
        <div class="row apart">
            <h2>"Blocks"</h2>
            <div class="row small-buttons">
                <button on:click=suggest>"Best move"</button>
                <button aria-label="Add an entry with two plots" title="Add an entry with two plots" on:click=add_twin>
                    <Icon path=icons::PLUS />
                    "Entry"
                </button>
                <button aria-label="Add a block" on:click=move |_| _ = editor.apply(Edit::AddBlock)>
                    <Icon path=icons::PLUS />
                    "Block"
                </button>
                <button on:click=move |_| typing.set(true)>"Type blocks…"</button>
                <button hidden=move || pins.get() == 0 on:click=move |_| _ = editor.apply(Edit::UnpinAll)>
                    {move || format!("Unpin {}", pins.get())}
                </button>
            </div>
        </div>
        <Dialog open=typing title="Type blocks">
            {typed_blocks(typing)}
        </Dialog>
    }
}

lazy::parts! {
    /// The form in which blocks are typed.
    typed_blocks(open: RwSignal<bool>) => view! { <TypedBlocks open /> };
}
