//! The worker for the other screens: the Library's constructions, the field, the sites, the harvest and the exports.

fn main() {
    twinplot::programs::engines_worker();
}
