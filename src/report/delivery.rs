//! The outputs of a conversion, from the first batch to the swap.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::text::Redacted;
use super::{Guards, Report, RunFacts, Tally, html, summary};
use crate::output::csv::{BYTE_ORDER_MARK, Row};
use crate::output::{OutputSet, StagedFile, side_path};
use crate::problem::Problem;

const ERRORS: &str = "errors.ndjson";
const PROBLEMS: &str = "problems.csv";
const REJECTED: &str = "rejected";
const REPORT_JSON: &str = "report.json";
const REPORT_HTML: &str = "report.html";
const SIDE_FILES: [&str; 5] = [ERRORS, PROBLEMS, REJECTED, REPORT_JSON, REPORT_HTML];
const PROBLEMS_HEADER: &[u8] =
    b"severity,code,file,sheet,line,column,value,customer,message,hint\n";

/// What one worker made of some customers.
#[derive(Debug, Default)]
pub struct Batch {
    /// Bytes of the main file.
    pub written: Vec<u8>,
    /// Lines of the errors file, with card numbers already masked.
    pub errors: Vec<u8>,
    pub tally: Tally,
    pub problem_rows: ProblemRows,
}

/// Rows of the problems file. Only [`Batch::problem`] adds to them.
#[derive(Debug, Default)]
pub struct ProblemRows(Vec<u8>);

impl Batch {
    pub fn problem(&mut self, problem: &Problem) {
        self.tally.causes.add(problem);
        let (position, texts) = (&problem.position, Redacted::of(problem));
        let mut digits = itoa::Buffer::new();
        let cells = [
            problem.severity.name(),
            problem.flaw.code.name,
            position.file.as_deref().unwrap_or_default(),
            position.sheet.as_deref().unwrap_or_default(),
            position.line.map_or("", |line| digits.format(line)),
            &texts.column,
            &texts.value,
            &texts.customer,
            &texts.message,
            &texts.hint,
        ];
        let mut row = Row::new(&mut self.problem_rows.0);
        cells.into_iter().for_each(|cell| row.unmasked_cell(cell));
        row.end();
    }
}

#[derive(Debug)]
pub enum Finished {
    Done {
        report: Box<Report>,
    },
    /// Nothing was replaced. The message is ready for standard error.
    GuardTripped {
        message: String,
    },
}

/// Dropped before [`finish`](Self::finish), it leaves the previous outputs whole.
pub struct Delivery {
    main: Option<StagedFile>,
    errors: StagedFile,
    problems: StagedFile,
    tally: Tally,
    set: OutputSet,
}

impl Delivery {
    /// With no `output`, the main file goes to standard output once the run has succeeded, and
    /// there are no side files.
    pub fn begin(output: Option<&Path>, inputs: &[PathBuf]) -> Result<Self> {
        let set = OutputSet::begin(output.unwrap_or(Path::new("-")), &SIDE_FILES, inputs)?;
        let mut problems = set.side(PROBLEMS)?;
        problems.write_all(&[BYTE_ORDER_MARK, PROBLEMS_HEADER].concat())?;
        let (main, errors) = (Some(set.main()?), set.side(ERRORS)?);
        Ok(Self { main, errors, problems, tally: Tally::default(), set })
    }

    /// Refuses to go on if an output would replace one of these files.
    pub fn spare(&self, inputs: &[PathBuf]) -> Result<()> {
        self.set.spare(inputs)
    }

    /// What an earlier run to `output` left. Without its report, files of these names are not ours.
    pub fn earlier_outputs(output: &Path) -> Vec<PathBuf> {
        if !side_path(output, REPORT_JSON).exists() {
            return Vec::new();
        }
        SIDE_FILES.iter().map(|suffix| side_path(output, suffix)).chain([output.into()]).collect()
    }

    /// Batches must come in the order of the output.
    pub fn accept(&mut self, batch: Batch) -> Result<()> {
        self.write_main(&batch.written)?;
        self.errors.write_all(&batch.errors)?;
        self.problems.write_all(&batch.problem_rows.0)?;
        self.tally.merge(batch.tally);
        Ok(())
    }

    /// For what stands around the batches, such as a document's opening and close.
    pub fn write_main(&mut self, bytes: &[u8]) -> Result<()> {
        Ok(self.main.as_mut().map_or(Ok(()), |main| main.write_all(bytes))?)
    }

    /// Delivers side files only, and removes the previous main file.
    pub fn omit_main(&mut self) {
        if let Some(main) = self.main.take() {
            self.set.omit_main(main);
        }
    }

    pub fn tally(&self) -> &Tally {
        &self.tally
    }

    /// Where the rejected rows will be. `None` if there are no side files.
    pub fn rejected_folder(&self) -> Option<PathBuf> {
        self.set.has_side_files().then(|| self.set.path(REJECTED))
    }

    /// A file in the folder of rejected rows. Finish it before the delivery.
    pub fn rejected_file(&self, file_name: &str) -> Result<StagedFile> {
        self.set.in_folder(REJECTED, file_name)
    }

    pub fn finish(self, facts: RunFacts, guards: &Guards) -> Result<Finished> {
        let Self { main, errors, problems, tally, set } = self;
        let mut report = Box::new(Report::new(facts, tally)?);
        let previous = set.has_side_files().then(|| set.path(REPORT_JSON));
        let verdict = guards.check(&report, previous.as_deref())?;
        if !verdict.breaches.is_empty() {
            return Ok(Finished::GuardTripped {
                message: summary::tripped(&report, &verdict.breaches),
            });
        }
        report.guard_note = verdict.note;
        if !(report.has_rejections() && set.has_side_files()) {
            report.mend_command = None;
        }
        for (suffix, text) in
            [(REPORT_JSON, report.to_json()?), (REPORT_HTML, html::render(&report)?)]
        {
            let mut file = set.side(suffix)?;
            file.write_all(text.as_bytes())?;
            file.finish()?;
        }
        [errors, problems].into_iter().chain(main).try_for_each(StagedFile::finish)?;
        report.files = set.commit()?;
        Ok(Finished::Done { report })
    }
}
