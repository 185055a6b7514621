//! One sort for every type. The standard library's is compiled anew for each use, at about 4 kB of the page's download.

use std::cmp::Ordering;

/// Sorts `items`, and keeps equal ones in their order. It is slower than `sort_by`, so keep it out of inner loops.
pub fn sort<T: Clone>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    let unsorted = items.to_vec();
    let order = order_of(items.len(), &|first, second| {
        compare(&unsorted[first], &unsorted[second])
    });
    for (item, from) in items.iter_mut().zip(order) {
        item.clone_from(&unsorted[from]);
    }
}

/// The same, by a `key`.
pub fn sort_by_key<T: Clone, Key: Ord>(items: &mut [T], key: impl Fn(&T) -> Key) {
    sort(items, |first, second| key(first).cmp(&key(second)));
}

#[inline(never)]
fn order_of(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by(|&first, &second| compare(first, second));
    order
}

#[cfg(test)]
mod tests {
    #[test]
    fn equal_items_keep_their_order() {
        let mut words = ["pea", "oat", "bean", "rye", "kale"];
        super::sort_by_key(&mut words, |word| std::cmp::Reverse(word.len()));
        assert_eq!(words, ["bean", "kale", "pea", "oat", "rye"]);
    }
}
