//! What Twinplot is for, and the ways in.

use crate::app::prelude::*;
use crate::app::route::Route;
use crate::app::session::Session;
use crate::app::ui::inputs::type_in;

/// It stays for as long as the entries are only numbers, so that the editor does not move under the first edit.
#[component]
pub fn Starts() -> impl IntoView {
    let session = Session::get();
    let is_under_way = Memo::new(move |_| !session.trial().is_sketch() || session.site().field().is_some());
    let open = move |_| session.importing.set(true);
    view! {
        <section class="starts" aria-label="Start" hidden=move || is_under_way.get()>
            <p>
                <b>"Twinplot designs field trials in which only some lines get a second plot,"</b>
                " and takes you from your list to a field book, and from the harvest to a ranking."
                <span class="source">" It builds on a paper by Bailey and Mukerjee."</span>
            </p>
            <div class="row">
                <span class="muted">"Start from"</span>
                <button class="primary" on:click=open>
                    "My entry list"
                </button>
                <button on:click=open>"A layout to audit"</button>
                <button on:click=|_| type_in(".design-trial input")>"A size"</button>
                <button on:click=move |_| session.go(Route::Harvest)>"A harvest"</button>
            </div>
        </section>
    }
}
