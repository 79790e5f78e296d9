//! Reading a JSON report back. Members that this release does not know are passed over.

use std::borrow::Cow;
use std::fs::File;
use std::io::{BufRead, BufReader, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::json::{self, FORMAT};
use super::split::{self, Elements, Start};
use super::{Counts, Head, Identity, Problem, ProblemKind, Remarks};
use crate::engine::adapter::{Answer, Gap, OpError};
use crate::engine::findings::{Diagnosis, Finding, Smallest};
use crate::engine::primitives::json::{Json, JsonError, Parser};
use crate::engine::protocol::Role;
use crate::engine::runner::select::Shard;
use crate::engine::runner::{Failure, FailureKind, Item, Origin, Record, Verdict, Way};
use crate::engine::suite::{Rule, Rules};
use crate::engine::support::error::{Error, InFile, Result};
use crate::engine::support::files::Encoding;
use crate::engine::support::text::quote;
use crate::engine::support::{files, version};
use crate::engine::vector::{Case, Expect, Fields, Harm, Level, native};

const MAX_REPORT: usize = 1 << 30;
/// A report wraps a case's fields in this many more levels than a vector file does, at most.
const EXTRA_DEPTH: usize = 8;

pub struct Saved {
    pub path: PathBuf,
    pub head: Head,
    pub adapters: Vec<SavedAdapter>,
    pub problems: Vec<Problem>,
}

pub struct SavedAdapter {
    pub identity: Identity,
    pub remarks: Remarks,
    /// One for each shard. They stay on disk until [`Self::records`] reads them.
    pub results: Vec<Results>,
}

/// One adapter's results in one file.
pub struct Results {
    path: PathBuf,
    /// The file as UTF-8, if it is in another encoding or cannot be read twice.
    copy: Option<Arc<[u8]>>,
    start: Start,
    /// What they must add up to, and the shard that they must be in.
    counts: Json,
    shard: Option<Shard>,
}

type Read<T> = std::result::Result<T, String>;

impl Saved {
    pub fn load(path: &Path) -> Result<Self> {
        if path.is_file() && !files::is_stream(path) {
            let mut file = BufReader::with_capacity(1 << 16, File::open(path).in_file(path)?);
            if files::sniff(file.fill_buf().in_file(path)?).0 == Encoding::Utf8 {
                return Self::read(path, file, None);
            }
        }
        Self::parse(path, &files::decode(files::read_up_to(path, MAX_REPORT)?).in_file(path)?)
    }

    pub fn parse(path: &Path, text: &str) -> Result<Self> {
        Self::read(path, text.as_bytes(), Some(text.as_bytes().into()))
    }

    fn read(path: &Path, source: impl BufRead, copy: Option<Arc<[u8]>>) -> Result<Self> {
        let (outline, starts) = split::outline(source, MAX_REPORT).in_file(path)?;
        let text = files::decode(outline).in_file(path)?;
        if let Some(format) = native::format_of(&text) {
            version::check(&format, FORMAT).map_err(|cause| Error::at_line(path, 1, cause))?;
        }
        let top = crate::engine::primitives::json::parse(text.as_bytes()).in_file(path)?;
        let read = || {
            let (head, problems) = read_top(&top)?;
            let adapter = |adapter: &Json| {
                let start = member(adapter, "results", |results| {
                    starts.get(results.as_array()?.first()?.as_u64()? as usize)
                })?;
                let counts = adapter["counts"].clone();
                read_adapter(
                    adapter,
                    Results {
                        path: path.to_owned(),
                        copy: copy.clone(),
                        start: *start,
                        counts,
                        shard: head.shard,
                    },
                )
            };
            let adapters = member(&top, "adapters", Json::as_array)?
                .iter()
                .map(adapter)
                .collect::<Read<_>>()?;
            Ok(Self { path: path.to_owned(), head, adapters, problems })
        };
        read().map_err(|cause: String| {
            Error::at_line(path, 1, format!("not a whole report: {cause}"))
        })
    }
}

impl SavedAdapter {
    /// Gives each record, from all the shards, in the order of the whole run.
    pub fn records(&self, mut take: impl FnMut(Record<'static>)) -> Result<()> {
        let mut readers = Vec::new();
        for results in &self.results {
            let mut reader = Reader::open(results, &self.identity.name)?;
            readers.extend(reader.next()?.map(|record| (record, reader)));
        }
        while let Some(at) = (0..readers.len()).min_by_key(|at| readers[*at].0.item.index) {
            take(match readers[at].1.next()? {
                Some(next) => std::mem::replace(&mut readers[at].0, next),
                None => readers.remove(at).0,
            });
        }
        Ok(())
    }
}

struct Reader<'a> {
    results: &'a Results,
    adapter: &'a str,
    elements: Elements<Box<dyn BufRead + 'a>>,
    origin: Arc<Origin>,
    counts: Counts,
}

impl<'a> Reader<'a> {
    fn open(results: &'a Results, adapter: &'a str) -> Result<Self> {
        let Results { path, copy, start, .. } = results;
        let source: Box<dyn BufRead> = match copy {
            Some(bytes) => Box::new(&bytes[start.offset as usize..]),
            None => {
                let mut file = File::open(path).in_file(path)?;
                file.seek(SeekFrom::Start(start.offset)).in_file(path)?;
                Box::new(BufReader::with_capacity(1 << 16, file))
            }
        };
        let origin = Arc::new(Origin { suite: String::new(), target: String::new() });
        Ok(Self {
            results,
            adapter,
            elements: Elements::new(source, start.line),
            origin,
            counts: Counts::default(),
        })
    }

    fn next(&mut self) -> Result<Option<Record<'static>>> {
        let Results { path, start, counts, shard, .. } = self.results;
        let Some(text) = self.elements.next().in_file(path)? else {
            let cause =
                format!("the results of {} do not add up to its `counts`", quote(self.adapter));
            return if json::counts(&self.counts) == *counts {
                Ok(None)
            } else {
                Err(Error::at_line(path, start.line, cause))
            };
        };
        let blank_lines =
            memchr::memchr_iter(b'\n', &text[..text.len() - text.trim_ascii_start().len()]).count();
        let result = Parser::new(text).and_then(|parser| {
            let mut parser = parser.with_extra_depth(EXTRA_DEPTH);
            parser.value().and_then(|value| parser.end().map(|()| value))
        });
        let line = self.elements.line;
        let result = result
            .map_err(|error| Error::at_line(path, line + error.0.line - 1, error.0.message))?;
        let record = read_record(&result, &mut self.origin)
            .map_err(|cause| Error::at_line(path, line + blank_lines, cause))?;
        if let Some(shard) = shard.filter(|shard| !shard.holds(&record.item.name)) {
            return Err(Error::in_file(
                path,
                format!("mismatched: {} is not in shard {shard}", quote(&record.item.name)),
            ));
        }
        self.counts.add(record.verdict);
        Ok(Some(record))
    }
}

fn member<'a, T>(
    object: &'a Json,
    name: &str,
    read: impl FnOnce(&'a Json) -> Option<T>,
) -> Read<T> {
    read(&object[name]).ok_or_else(|| format!("`{name}` is missing or has a bad value"))
}

fn text(object: &Json, name: &str) -> Read<String> {
    member(object, name, Json::as_str).map(str::to_owned)
}

fn texts<C: FromIterator<String>>(object: &Json, name: &str) -> Read<C> {
    member(object, name, |list| {
        list.as_array()?.iter().map(|item| item.as_str().map(str::to_owned)).collect()
    })
}

fn named<T>(object: &Json, name: &str, from_name: fn(&str) -> Option<T>) -> Read<T> {
    member(object, name, |value| from_name(value.as_str()?))
}

fn each<T>(object: &Json, name: &str, read: fn(&Json) -> Read<T>) -> Read<Vec<T>> {
    member(object, name, Json::as_array)?.iter().map(read).collect()
}

fn unless_null<T>(
    object: &Json,
    name: &str,
    read: impl FnOnce(&Json, &str) -> Read<T>,
) -> Read<Option<T>> {
    (!object[name].is_null()).then(|| read(object, name)).transpose()
}

/// A member in the spelling of vector files.
fn spelt<T>(
    object: &Json,
    name: &str,
    read: fn(&mut Parser) -> std::result::Result<T, JsonError>,
) -> Read<T> {
    let text = object[name].to_string();
    let value = Parser::new(text.as_bytes())
        .and_then(|parser| read(&mut parser.with_extra_depth(EXTRA_DEPTH)));
    value.map_err(|error| format!("`{name}`: {}", error.0.message))
}

fn read_top(top: &Json) -> Read<(Head, Vec<Problem>)> {
    text(top, "format")?;
    let rules = each(top, "rules", |rule| {
        let level = named(rule, "level", Level::from_name)?;
        Ok(Rule {
            id: text(rule, "id")?,
            level,
            text: text(rule, "text")?,
            source: text(rule, "source")?,
        })
    })?;
    let head = Head {
        version: text(top, "canoncheck")?,
        targets: texts(top, "targets")?,
        filters: texts(top, "filters")?,
        ops: texts(top, "ops")?,
        shard: unless_null(top, "shard", |top, name| named(top, name, |shard| shard.parse().ok()))?,
        strict: member(top, "strict", Json::as_bool)?,
        digest: text(top, "corpus_digest")?,
        rules: Rules::new(rules, None),
        not_checked: texts(top, "not_checked")?,
        idle_files: unless_null(top, "idle_files", texts)?.unwrap_or_default(),
        warnings: unless_null(top, "warnings", texts)?.unwrap_or_default(),
        started: unless_null(top, "started", text)?,
        run_id: unless_null(top, "run_id", text)?,
    };
    let mut problems = each(top, "problems", |problem| {
        let kind = named(problem, "kind", ProblemKind::from_name)?;
        Ok(Problem {
            kind,
            adapter: unless_null(problem, "adapter", text)?,
            message: text(problem, "message")?,
        })
    })?;
    if !member(top, "complete", Json::as_bool)?
        && !problems.iter().any(|problem| problem.kind.cuts_short())
    {
        problems.push(Problem::new(ProblemKind::Interrupted, "the saved run is marked incomplete"));
    }
    Ok((head, problems))
}

fn read_adapter(adapter: &Json, results: Results) -> Read<SavedAdapter> {
    let arguments = unless_null(adapter, "arguments", texts)?;
    let identity =
        Identity { name: text(adapter, "name")?, version: text(adapter, "version")?, arguments };
    let diagnoses = each(adapter, "diagnoses", |found| {
        let (fault, cause, fix) =
            (text(found, "fault")?, text(found, "cause")?, text(found, "fix")?);
        Ok(Diagnosis { fault, cause, fix, cases: texts(found, "cases")? })
    })?;
    let seconds =
        member(adapter, "seconds", |seconds| Some(seconds.as_number()?.as_f64().clamp(0.0, 1e9)))?;
    let in_targets = adapter["coverage"]["cases"].as_u64().unwrap_or(0).min(1 << 53);
    let findings = unless_null(adapter, "findings", |all, name| each(all, name, read_finding))?;
    let (notes, findings) = (texts(adapter, "notes")?, findings.unwrap_or_default());
    let remarks = Remarks { seconds, in_targets, notes, diagnoses, findings };
    Ok(SavedAdapter { identity, remarks, results: vec![results] })
}

fn read_finding(found: &Json) -> Read<Finding> {
    let fields = |object: &Json, name: &str| spelt(object, name, native::read_fields);
    let smallest = unless_null(found, "smallest", |found, name| {
        let smallest = &found[name];
        Ok(Smallest {
            op: text(smallest, "op")?,
            input: fields(smallest, "input")?,
            problem: text(smallest, "problem")?,
            neighbour: unless_null(smallest, "neighbour", fields)?,
        })
    })?;
    Ok(Finding {
        cause: unless_null(found, "cause", text)?,
        fix: unless_null(found, "fix", text)?,
        resembles: unless_null(found, "resembles", text)?,
        notes: unless_null(found, "notes", texts)?.unwrap_or_default(),
        smallest,
        symptoms: unless_null(found, "symptoms", texts)?.unwrap_or_default(),
        cases: texts(found, "cases")?,
        ..Finding::new(named(found, "harm", Harm::from_name)?, text(found, "summary")?)
    })
}

fn read_record(result: &Json, last_origin: &mut Arc<Origin>) -> Read<Record<'static>> {
    let origin = Origin { suite: text(result, "suite")?, target: text(result, "target")? };
    if origin != **last_origin {
        *last_origin = Arc::new(origin);
    }
    let mut case = Case::new("", text(result, "op")?, Fields::new(), Expect::Output(Fields::new()));
    (case.level, case.rules) = (named(result, "level", Level::from_name)?, texts(result, "rules")?);
    let failure = unless_null(result, "failure", |result, name| {
        let failure = &result[name];
        case.why = text(failure, "why")?;
        case.input = spelt(failure, "input", native::read_fields)?;
        case.expect = spelt(failure, "expect", native::read_expect)?;
        let (kind, answer) =
            (named(failure, "kind", FailureKind::from_name)?, read_answer(&failure["answer"])?);
        // The first release wrote neither, and knew no roles.
        let way =
            unless_null(failure, "way", |failure, name| named(failure, name, Way::from_name))?;
        let way = way.unwrap_or_else(|| Way::of(kind, Role::Builder, &case.expect, &answer));
        let harm =
            unless_null(failure, "harm", |failure, name| named(failure, name, Harm::from_name))?;
        Ok(Box::new(Failure {
            kind,
            way,
            harm: harm.unwrap_or_else(|| way.harm(Role::Builder, &case, &answer)),
            message: text(failure, "message")?,
            answer,
            stderr: text(failure, "stderr")?,
        }))
    })?;
    let verdict = named(result, "verdict", Verdict::from_name)?;
    if failure.is_some() != matches!(verdict, Verdict::Fail | Verdict::Warn | Verdict::Known) {
        return Err(format!("the verdict `{}` and `failure` do not go together", verdict.name()));
    }
    let choice = unless_null(result, "policy", |result, name| {
        Ok(Box::new((text(&result[name], "name")?, text(&result[name], "outcome")?)))
    })?;
    case.needs = unless_null(result, "needs", texts)?.unwrap_or_default();
    let gap = unless_null(result, "lacks", text)?.map(Gap::Part);
    let gap = gap.or(unless_null(result, "failed_twin", text)?.map(Gap::Twin)).unwrap_or(Gap::Op);
    let gap = (verdict == Verdict::NotCovered).then(|| Box::new(gap));
    let (index, name) = (member(result, "index", Json::as_u64)?, text(result, "name")?);
    let item = Item { index, name, origin: Arc::clone(last_origin), case: Cow::Owned(case) };
    Ok(Record { item, verdict, choice, failure, gap })
}

fn read_answer(answer: &Json) -> Read<Answer> {
    Ok(match (answer.get("output"), answer.get("reject")) {
        (Some(_), _) => Ok(spelt(answer, "output", native::read_fields)?),
        (_, Some(_)) => Err(OpError::Reject(text(answer, "reject")?)),
        _ => Err(OpError::Error(text(answer, "error")?)),
    })
}
