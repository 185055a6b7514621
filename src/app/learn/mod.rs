//! The Learn screen: short lessons, each with one idea, one live figure and an address of its own.

mod block_size;
mod bound;
mod links;
mod parts;
mod puzzles;
mod resistance;
mod simulate;
mod sisters;
mod sites;
mod trend;
mod worst_case;

use super::route::Route;
use super::session::Session;
use super::ui::{afresh_for_each, page_class};
use crate::app::prelude::*;
use leptos::ev;
use wasm_bindgen::JsCast;

struct Lesson {
    /// Its address after `#/learn/`. Teachers keep these links, so they never change.
    slug: &'static str,
    title: &'static str,
    idea: &'static str,
    view: fn() -> AnyView,
}

const LESSONS: [Lesson; 10] = [
    Lesson {
        slug: "links",
        title: "Why replicate at all?",
        idea: "Two blocks can be compared only through entries that they share.",
        view: links::lesson,
    },
    Lesson {
        slug: "resistance",
        title: "A design is a circuit",
        idea: "The variance of a comparison is an electrical resistance.",
        view: resistance::lesson,
    },
    Lesson {
        slug: "worst-case",
        title: "Average or worst case?",
        idea: "The design that is best on average may treat one pair badly.",
        view: worst_case::lesson,
    },
    Lesson {
        slug: "bound",
        title: "What a bound proves",
        idea: "A high efficiency proves a design good. A low one does not prove it bad.",
        view: bound::lesson,
    },
    Lesson {
        slug: "block-size",
        title: "Efficiency grows with k",
        idea: "The same links look better in larger blocks.",
        view: block_size::lesson,
    },
    Lesson {
        slug: "simulate",
        title: "Grow it a thousand times",
        idea: "A variance is a forecast of how far repeated trials would scatter.",
        view: simulate::lesson,
    },
    Lesson {
        slug: "trend",
        title: "Surveying the soil",
        idea: "Where the second plots lie decides how much of a trend can be taken out.",
        view: trend::lesson,
    },
    Lesson {
        slug: "sites",
        title: "A second site, or plot?",
        idea: "A second plot averages out only the error. A second site averages out the site as well.",
        view: sites::lesson,
    },
    Lesson {
        slug: "sisters",
        title: "Sisters share their plots",
        idea: "A line with one plot has dozens of relatives, and their plots are evidence about it too.",
        view: sisters::lesson,
    },
    Lesson {
        slug: "puzzles",
        title: "Beat the optimum",
        idea: "Every design of these sizes has been listed. Can you find the best?",
        view: puzzles::lesson,
    },
];

/// What follows a lesson's address in presentation mode.
const PRESENT: &str = "/present";

fn route(lesson: usize, presenting: bool) -> Route {
    Route::Learn(format!(
        "{}{}",
        LESSONS[lesson].slug,
        if presenting { PRESENT } else { "" }
    ))
}

#[component]
pub fn LearnScreen() -> impl IntoView {
    let session = Session::get();
    let address = Memo::new(move |_| {
        if let Route::Learn(rest) = session.route.get() {
            rest.to_lowercase()
        } else {
            String::new()
        }
    });
    let current = Memo::new(move |_| {
        LESSONS
            .iter()
            .position(|it| address.read().split('/').next() == Some(it.slug))
            .unwrap_or(0)
    });
    let presenting = Memo::new(move |_| address.read().ends_with(PRESENT));
    page_class("is-presenting", presenting.into());
    let neighbour = move |step: isize| {
        current
            .get()
            .checked_add_signed(step)
            .filter(|&lesson| lesson < LESSONS.len())
    };
    // A presenter's clicker sends Page Up and Page Down.
    let keys = window_event_listener(ev::keydown, move |event| {
        // Sliders, menus and charts have their own use for the arrows.
        let target = event
            .target()
            .and_then(|target| target.dyn_into::<web_sys::Element>().ok());
        let is_taken = target.is_some_and(|it| matches!(it.closest("input[type=range], select, .chart"), Ok(Some(_))));
        let next = untrack(|| match event.key().as_str() {
            _ if !presenting.get() || event.alt_key() || event.meta_key() => None,
            "ArrowLeft" | "ArrowRight" if is_taken => None,
            "Escape" => Some(route(current.get(), false)),
            "PageDown" | "ArrowRight" => neighbour(1).map(|lesson| route(lesson, true)),
            "PageUp" | "ArrowLeft" => neighbour(-1).map(|lesson| route(lesson, true)),
            _ => None,
        });
        if let Some(next) = next {
            session.go(next);
        }
    });
    on_cleanup(move || keys.remove());
    Effect::new(move || {
        current.get();
        window().scroll_to_with_x_and_y(0.0, 0.0);
    });
    let item = move |(index, lesson): (usize, &Lesson)| {
        let here = move || (current.get() == index).then_some("page");
        view! {
            <li>
                <a href=route(index, false).href() aria-current=here>
                    <span>{index + 1}</span>
                    {lesson.title}
                </a>
            </li>
        }
    };
    let turn = move |step: isize, class: &'static str| {
        let label = move |lesson: usize| {
            if step < 0 {
                format!("← {}", LESSONS[lesson].title)
            } else {
                format!("{} →", LESSONS[lesson].title)
            }
        };
        let href = move || neighbour(step).map(|lesson| route(lesson, presenting.get()).href());
        view! {
            <a class=class href=href hidden=move || href().is_none()>
                {move || neighbour(step).map(label)}
            </a>
        }
    };
    view! {
        <div class="learn" class:presenting=move || presenting.get()>
            <nav class="lessons" aria-label="Lessons">
                <ol>{LESSONS.iter().enumerate().map(item).collect_view()}</ol>
            </nav>
            <article class="panel lesson">
                <header>
                    <h1>{move || LESSONS[current.get()].title}</h1>
                    <a class="button" href=move || route(current.get(), !presenting.get()).href()>
                        {move || if presenting.get() { "Stop presenting" } else { "Present" }}
                    </a>
                    <p class="idea">{move || LESSONS[current.get()].idea}</p>
                </header>
                {afresh_for_each(current.into(), Callback::new(|lesson: usize| (LESSONS[lesson].view)()))}
                <footer class="row">
                    {turn(-1, "button")}<span class="muted" id="counter">
                        {move || format!("{} / {}", current.get() + 1, LESSONS.len())}
                    </span>{turn(1, "button onward")}
                </footer>
            </article>
        </div>
    }
}
