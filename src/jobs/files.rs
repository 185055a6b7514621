//! What the file worker can do. Its jobs carry a file's bytes beside their JSON, and its findings go back as
//! notes.

/// A request to the file worker.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileJob {
    /// `Choices` as JSON and a file's bytes, answered with a `Reading` as JSON.
    Read,
    /// A `Workbook` as JSON, answered with the bytes of an xlsx file.
    WriteXlsx,
    /// A file's bytes, answered with a `Result<GroundGrid, Note>` as JSON.
    ReadGround,
    /// A file's bytes, answered with a `Result<SiteList, Note>` as JSON.
    ReadSites,
    /// `Choices` as JSON and a file's bytes, answered with a `Result<HarvestFile, Note>` as JSON.
    ReadHarvest,
    /// A `KinshipForm` with the entries' names as JSON, and a file to read in pieces. It is answered with a
    /// `KinshipReading` as JSON.
    ReadKinship,
}

impl FileJob {
    /// Tells it from the others in a message.
    pub fn name(self) -> &'static str {
        match self {
            Self::Read => "read",
            Self::WriteXlsx => "xlsx",
            Self::ReadGround => "ground",
            Self::ReadSites => "sites",
            Self::ReadHarvest => "harvest",
            Self::ReadKinship => "kinship",
        }
    }
}

/// Runs the file worker.
#[cfg(feature = "files")]
pub fn serve() {
    use super::JobError;
    use super::worker::Payload;
    use crate::formats::reading::{HarvestFile, Note};
    use crate::formats::site_list::SiteList;
    use crate::formats::workbook::Workbook;
    use crate::formats::{Wanted, read, read_ground, read_harvest, read_sites};

    super::worker::serve(|name, request| {
        let job = [
            FileJob::Read,
            FileJob::WriteXlsx,
            FileJob::ReadGround,
            FileJob::ReadSites,
            FileJob::ReadHarvest,
            FileJob::ReadKinship,
        ]
        .into_iter()
        .find(|job| job.name() == name);
        match job.ok_or_else(|| JobError::Unknown(name.to_owned()))? {
            FileJob::Read => {
                let choices = serde_json::from_str(&request.text)?;
                let reading = read(&request.bytes, &choices, Wanted::Anything).worded();
                Ok(Payload::text(serde_json::to_string(&reading)?))
            }
            FileJob::ReadGround => {
                let grid = read_ground(&request.bytes).map_err(Note::from);
                Ok(Payload::text(serde_json::to_string(&grid)?))
            }
            FileJob::ReadSites => {
                let list = read_sites(&request.bytes).map(SiteList::worded).map_err(Note::from);
                Ok(Payload::text(serde_json::to_string(&list)?))
            }
            FileJob::ReadHarvest => {
                let choices = serde_json::from_str(&request.text)?;
                let file = read_harvest(&request.bytes, &choices)
                    .map(HarvestFile::worded)
                    .map_err(Note::from);
                Ok(Payload::text(serde_json::to_string(&file)?))
            }
            FileJob::ReadKinship => {
                let (form, entries): (_, Vec<String>) = serde_json::from_str(&request.text)?;
                let file = request.file.ok_or_else(|| JobError::Unknown(name.to_owned()))?;
                Ok(Payload::text(serde_json::to_string(&super::worker::in_pieces::read(
                    file, form, &entries,
                ))?))
            }
            FileJob::WriteXlsx => {
                let workbook: Workbook = serde_json::from_str(&request.text)?;
                Ok(Payload {
                    bytes: workbook.to_xlsx()?,
                    ..Payload::default()
                })
            }
        }
    });
}
