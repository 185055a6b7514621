//! A zip of Field Book's exports, which may have each twice over, and other devices' files beside them.

use super::one_table;
use crate::formats::choices::Choices;
use crate::formats::findings::{HarvestFinding, ReadFinding};
use crate::formats::reading::HarvestFile;

/// The tables among `parts`, each of which is a path with its bytes, as one file. There is at least one.
pub fn read(parts: &[(String, Vec<u8>)], choices: &Choices) -> Result<HarvestFile<ReadFinding>, ReadFinding> {
    let depth = |path: &str| path.matches('/').count();
    let top = parts.iter().map(|(path, _)| depth(path)).min().unwrap_or(0);
    let has_database = |path: &str| {
        let database = path
            .to_lowercase()
            .strip_suffix("table.csv")
            .map(|stem| format!("{stem}database.csv"));
        parts.iter().any(|(other, _)| Some(other.to_lowercase()) == database)
    };
    let (mut files, mut passed_over) = (Vec::new(), Vec::new());
    for (path, bytes) in parts {
        if has_database(path) {
            passed_over.push(HarvestFinding::TableOfDatabase(path.clone()));
        } else if depth(path) > top {
            passed_over.push(HarvestFinding::PassedOver(path.clone(), None));
        } else {
            match one_table(bytes, choices) {
                Ok(file) if parts.len() == 1 || file.own.is_ok() || file.names_plots() => files.push(file),
                Err(cause) if parts.len() == 1 => return Err(cause),
                other => passed_over.push(HarvestFinding::PassedOver(path.clone(), other.err().map(Box::new))),
            }
        }
    }
    let mut files = files.into_iter();
    let Some(mut file) = files.next() else {
        return Err(passed_over.swap_remove(0).into());
    };
    for other in files {
        file.tables.extend(other.tables);
        file.warnings.extend(other.warnings);
        file.unread.extend(other.unread);
        file.own = Err(HarvestFinding::SeveralTables.into());
    }
    file.warnings.extend(passed_over.into_iter().map(ReadFinding::from));
    Ok(file)
}
