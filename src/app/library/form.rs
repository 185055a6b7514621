//! A form that builds any member of any family.

use super::card::{details, open_button, size_line};
use super::{compare, waiting, with_subscripts};
use crate::app::prelude::*;
use crate::app::ui::NumberField;
use crate::app::workers::{self, Channel};
use crate::blocks::construct::CardRequest;
use crate::blocks::construct::{DesignCard, Recipe, Scheme};
use crate::jobs::Construct;

/// A parameter's label, its symbol, and the value that it starts with.
type FamilyParameter = (&'static str, &'static str, usize);

struct ConstructionFamily {
    title: &'static str,
    parameters: &'static [FamilyParameter],
    /// From the parameters' values.
    recipe: fn(&[usize]) -> Recipe,
}

const fn blocks(value: usize) -> FamilyParameter {
    ("Blocks", "b", value)
}

const fn first(value: usize) -> FamilyParameter {
    ("Entries shared by first associates", "λ₁", value)
}

const fn second(value: usize) -> FamilyParameter {
    ("Entries shared by second associates", "λ₂", value)
}

fn pbib(scheme: Scheme, lambdas: &[usize]) -> Recipe {
    Recipe::Pbib {
        scheme,
        lambdas: (lambdas[0], lambdas[1]),
    }
}

/// The family whose parameters are a list, of any length.
const EGD: usize = 8;

static FAMILIES: [ConstructionFamily; 12] = [
    ConstructionFamily {
        title: "Linked block",
        parameters: &[blocks(6), ("Entries shared by every two blocks", "λ", 1)],
        recipe: |n| Recipe::Linked {
            blocks: n[0],
            lambda: n[1],
        },
    },
    ConstructionFamily {
        title: "Catalogue: least average variance",
        parameters: &[blocks(6), ("Entries with two plots", "u", 8)],
        recipe: |n| Recipe::Catalogue {
            blocks: n[0],
            twice: n[1],
            for_mv: false,
        },
    },
    ConstructionFamily {
        title: "Catalogue: lowest worst variance",
        parameters: &[blocks(6), ("Entries with two plots", "u", 8)],
        recipe: |n| Recipe::Catalogue {
            blocks: n[0],
            twice: n[1],
            for_mv: true,
        },
    },
    ConstructionFamily {
        title: "PBIB: group divisible",
        parameters: &[("Groups", "m", 2), ("Blocks in a group", "n", 6), first(0), second(1)],
        recipe: |n| pbib(Scheme::GroupDivisible(n[0], n[1]), &n[2..]),
    },
    ConstructionFamily {
        title: "PBIB: triangular",
        parameters: &[("Symbols", "n", 5), first(0), second(1)],
        recipe: |n| pbib(Scheme::Triangular(n[0]), &n[1..]),
    },
    ConstructionFamily {
        title: "PBIB: Latin-square type",
        parameters: &[
            ("Side of the square", "n", 5),
            ("Constraints: rows, columns, letters", "i", 2),
            first(1),
            second(0),
        ],
        recipe: |n| pbib(Scheme::LatinSquare(n[0], n[1]), &n[2..]),
    },
    ConstructionFamily {
        title: "PBIB: cyclic",
        parameters: &[blocks(13), first(1), second(0)],
        recipe: |n| pbib(Scheme::Cyclic(n[0]), &n[1..]),
    },
    ConstructionFamily {
        title: "PBIB: Clebsch graph",
        parameters: &[first(1), second(0)],
        recipe: |n| pbib(Scheme::Clebsch, n),
    },
    ConstructionFamily {
        title: "Extended group divisible (EGD)",
        parameters: &[],
        recipe: |n| Recipe::Egd(n.to_vec()),
    },
    ConstructionFamily {
        title: "Cycle",
        parameters: &[blocks(8)],
        recipe: |n| Recipe::QueenBee {
            blocks: n[0],
            ring: n[0],
            most: 2,
        },
    },
    ConstructionFamily {
        title: "Queen bee",
        parameters: &[blocks(9), ("Blocks in the queen’s ring (1 gives u = b − 1)", "", 1)],
        recipe: |n| Recipe::QueenBee {
            blocks: n[0],
            ring: n[1],
            most: n[0],
        },
    },
    ConstructionFamily {
        title: "E-optimal, of 7 or 8 blocks",
        parameters: &[blocks(8)],
        recipe: |n| Recipe::EOptimal { blocks: n[0] },
    },
];

/// The numbers in "3, 4, 4" or "3 × 4 × 4". Anything else counts as a side of 0, which the recipe refuses.
fn sides(text: &str) -> Vec<usize> {
    let words = text
        .split([',', ';', ' ', 'x', 'X', '×', '*', '(', ')'])
        .filter(|word| !word.is_empty());
    words.map(|word| word.parse().unwrap_or(0)).collect()
}

#[component]
pub fn Form() -> impl IntoView {
    let starting = |family: usize| {
        FAMILIES[family]
            .parameters
            .iter()
            .map(|parameter| parameter.2)
            .collect::<Vec<_>>()
    };
    let family = RwSignal::new(0);
    let values = RwSignal::new(starting(0));
    let array = RwSignal::new("3, 3, 3".to_owned());
    let twice = RwSignal::new(None::<usize>);
    let block_size = RwSignal::new(20);
    let checks = RwSignal::new(0);
    let built = workers::derive(Channel::own(), move || {
        let numbers = if family.get() == EGD {
            sides(&array.read())
        } else {
            values.get()
        };
        let recipe = (FAMILIES[family.get()].recipe)(&numbers);
        Some(Construct(CardRequest {
            recipe,
            twice: twice.get(),
            block_size: block_size.get(),
            checks: checks.get(),
        }))
    });
    let choose = move |event| {
        let chosen = event_target_value(&event).parse().unwrap_or(0);
        values.set(starting(chosen));
        twice.set(None);
        family.set(chosen);
    };
    let parameter = move |(index, &(label, symbol, _)): (usize, &FamilyParameter)| {
        let value = Signal::derive(move || values.read().get(index).copied().unwrap_or(0));
        let set = move |number| {
            values.update(|values| values[index] = number);
            twice.set(None);
        };
        view! { <NumberField label=label symbol=symbol value=value on_change=set /> }
    };
    let set_array = move |event| {
        array.set(event_target_value(&event));
        twice.set(None);
    };
    let parameters = move || match family.get() {
        EGD => view! {
            <label class="field">
                <span>"Sides of the array, "<var>"m₁, …, mₚ"</var></span>
                <input type="text" size="10" prop:value=array on:change=set_array />
            </label>
        }
        .into_any(),
        family => FAMILIES[family]
            .parameters
            .iter()
            .enumerate()
            .map(parameter)
            .collect_view()
            .into_any(),
    };
    let shown_twice = Memo::new(move |before: Option<&usize>| {
        let own = built
            .value
            .get()
            .and_then(|built| Some((*built).as_ref().ok()?.size.twice));
        twice.get().or(own).or(before.copied()).unwrap_or(0)
    });
    let outcome = move || match built.value.get().as_deref() {
        Some(Ok(card)) => result(card, block_size.get_untracked()),
        Some(Err(why)) => view! {
            <p class="callout error" role="alert">
                {why.to_string()}
            </p>
        }
        .into_any(),
        None => waiting(built.pending, "Building…"),
    };
    let option = |(index, family): (usize, &ConstructionFamily)| view! { <option value=index>{family.title}</option> };
    view! {
        <h2>"Build a design"</h2>
        <div class="builder">
            <div class="stack">
                <label class="field">
                    "Family"<select on:change=choose>{FAMILIES.iter().enumerate().map(option).collect_view()}</select>
                </label>
                {parameters}
                <hr />
                <NumberField
                    label="Add or delete entries until u is"
                    value=shown_twice
                    on_change=move |u| twice.set(Some(u))
                />
                <NumberField
                    label="Block size"
                    symbol="k"
                    min=1
                    value=block_size
                    on_change=move |k| block_size.set(k)
                />
                <NumberField label="Checks in every block" value=checks on_change=move |c| checks.set(c) />
            </div>
            <div
                class="stack built"
                aria-live="polite"
                aria-busy=move || built.pending.get().to_string()
                inert=built.pending
                class:stale=built.pending
            >
                {outcome}
            </div>
        </div>
    }
}

fn result(card: &DesignCard, block_size: usize) -> AnyView {
    let grown = card.size.block_size().filter(|&k| k > block_size);
    let grown = grown
        .map(|k| format!("Blocks of {block_size} are too small for this design, so it is shown in blocks of {k}."));
    view! {
        <h3>{with_subscripts(&card.name)}</h3>
        {size_line(card)}
        {grown.map(|text| view! { <p class="callout warning">{text}</p> })}
        {details(card)}
        <div class="row apart">
            <label class="tick">{compare::tick(card)}"On the chart"</label>
            {open_button(card, "Open in the editor", "primary")}
        </div>
    }
    .into_any()
}
