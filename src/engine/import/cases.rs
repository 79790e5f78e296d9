//! Applying a manifest's mappings to the files that they match.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

use super::fields::Cursor;
use super::mapping::Mapping;
use super::path::{Place, Record};
use super::read::{self, Document};
use super::tree::{Node, Value};
use crate::engine::protocol::Ops;
use crate::engine::support::error::{Error, Result};
use crate::engine::support::files;
use crate::engine::support::text::quote;
use crate::engine::vector::syntax::Syntax;
use crate::engine::vector::{Case, Expect, Level, VectorFile, Verify};

const MAX_UNUSED: usize = 30;

/// The cases of one matched file, from every mapping that matches it.
pub struct Imported {
    pub path: PathBuf,
    pub file: VectorFile,
    /// Files beside it that fields were read from.
    pub consumed: Vec<PathBuf>,
    document: Option<Document>,
    /// For each id so far, its op and how often it has come.
    ids: HashMap<String, (String, usize)>,
}

/// Each mapping comes with its line in the manifest. `is_wanted` can leave a matched file out.
pub fn import<'m>(
    manifest: &Path,
    suite: &str,
    mappings: impl Iterator<Item = (usize, &'m Mapping)>,
    ops: &Ops,
    mut is_wanted: impl FnMut(&Path) -> bool,
) -> Result<Vec<Imported>> {
    let (mut all, mut places) = (Vec::<Imported>::new(), HashMap::new());
    let mappings: Vec<_> = mappings.collect();
    let columns: Vec<_> = mappings.iter().flat_map(|(_, mapping)| mapping.columns()).collect();
    for (line, mapping) in mappings {
        let fail = |cause: String| Error::at_line(manifest, line, cause);
        check(mapping, ops).map_err(fail)?;
        let mut paths = Vec::new();
        for pattern in &mapping.files.0 {
            paths.extend(matches(manifest, pattern).map_err(fail)?);
        }
        let mut seen = std::collections::HashSet::new();
        paths.retain(|path| seen.insert(files::identity(path)) && is_wanted(path));
        let mut made = 0;
        for path in &paths {
            let place = *places.entry(files::identity(path)).or_insert_with(|| {
                let name = format!("{suite}/{}", path.file_stem().unwrap_or_default().display());
                let (consumed, document, ids) = Default::default();
                all.push(Imported {
                    path: path.clone(),
                    file: VectorFile::named(name),
                    consumed,
                    document,
                    ids,
                });
                all.len() - 1
            });
            made += all[place].apply(mapping, &columns, ops)?;
        }
        if let (0, Some(first)) = (made, paths.first()) {
            let records = mapping.records.as_ref().map_or("it has no record".to_owned(), |paths| {
                format!("{} finds no record", quote(&paths.0[0].text))
            });
            return Err(fail(format!(
                "the import gives no case: in {}, {records}",
                first.display()
            )));
        }
    }
    all.iter_mut().for_each(Imported::note_unused);
    Ok(all)
}

/// What is wrong with a mapping, whatever its files hold.
fn check(mapping: &Mapping, ops: &Ops) -> std::result::Result<(), String> {
    if !mapping.output.is_empty() && mapping.verify.is_some() {
        return Err("an import has `output` or `verify`, not both".to_owned());
    }
    if mapping.verify.as_ref().is_some_and(|check| check.take.is_empty() || check.output.is_empty())
    {
        return Err("`verify` needs a field in `output`, and a name in `take`".to_owned());
    }
    ops.check_names(&mapping.op, mapping.input.keys(), mapping.output.keys())
}

fn matches(manifest: &Path, pattern: &str) -> std::result::Result<Vec<PathBuf>, String> {
    let folder = manifest.parent().unwrap_or(Path::new(""));
    if folder.join(pattern).is_file() {
        return Ok(vec![folder.join(pattern)]);
    }
    let whole = Path::new(&glob::Pattern::escape(&folder.to_string_lossy())).join(pattern);
    // A file that Windows saved as VECTORS.CSV is meant by `*.csv` too.
    let options = glob::MatchOptions {
        case_sensitive: false,
        require_literal_separator: true,
        require_literal_leading_dot: true,
    };
    let found = glob::glob_with(&whole.to_string_lossy(), options)
        .map_err(|error| format!("bad glob {}: {}", quote(pattern), error.msg))?;
    let mut paths =
        found.collect::<std::result::Result<Vec<_>, _>>().map_err(|error| error.to_string())?;
    paths.retain(|path| !path.is_dir() && !files::is_same(path, manifest));
    if paths.is_empty() {
        return Err(format!("{} matches no file; it is relative to the manifest", quote(pattern)));
    }
    Ok(paths)
}

impl Imported {
    /// Gives the number of cases that it made.
    fn apply(&mut self, mapping: &Mapping, columns: &[String], ops: &Ops) -> Result<usize> {
        let path = &self.path.clone();
        let unparsed = Document {
            root: Node::new(Value::Blank, 1),
            text: String::new(),
            syntax: Syntax::Json,
        };
        let document = match &mut self.document {
            _ if mapping.takes_whole_file() => &unparsed,
            Some(document) if mapping.syntax.is_none_or(|syntax| syntax == document.syntax) => {
                document
            }
            slot => slot.insert(read::read(path, mapping.syntax, columns)?),
        };
        let mirror = document.root.mirror();
        let place = Place { node: &document.root, mirror: &mirror };
        let top = Record { file: place, own: place, outer: place };
        let records = match (&mapping.records, &document.root.value) {
            (Some(paths), _) => {
                let mut found = paths.0.iter().map(|path| path.find(top));
                let found = found.find(|found| !found.as_ref().is_ok_and(Vec::is_empty));
                found.transpose().map_err(|cause| Error::in_file(path, cause))?.unwrap_or_default()
            }
            (None, Value::Array(items)) => {
                let each = |(at, node)| Record { own: Place { node, mirror: &mirror[at] }, ..top };
                items.iter().enumerate().map(each).collect()
            }
            (None, _) => vec![top],
        };
        for (number, record) in (1_usize..).zip(&records) {
            let mut cursor =
                Cursor { path, document, record: *record, consumed: &mut self.consumed };
            let id = mapping.id.as_ref().map(|source| cursor.label(source, "id")).transpose();
            let name = id
                .clone()
                .ok()
                .flatten()
                .flatten()
                .filter(|id| !id.is_empty())
                .unwrap_or_else(|| number.to_string());
            let case = id.and_then(|id| match id {
                Some(None) => Err(cursor.nothing("id", mapping.id.as_ref())),
                _ => make_case(&mut cursor, mapping, ops),
            });
            let mut case = case.map_err(|cause| {
                let which = if name == number.to_string() {
                    name.clone()
                } else {
                    format!("{number} ({})", quote(&name))
                };
                Error::at_line(path, record.own.node.line, format!("record {which}: {cause}"))
            })?;
            case.id = distinct(&mut self.ids, name, &case.op);
            self.file.cases.push(case);
        }
        Ok(records.len())
    }

    fn note_unused(&mut self) {
        let Some(document) = self.document.take() else { return };
        let mut unused = BTreeMap::new();
        document.root.count_unused("$", &mut unused);
        let more = unused.len().saturating_sub(MAX_UNUSED);
        let notes = unused.into_iter().take(MAX_UNUSED).map(|(path, times)| match times {
            1 => path,
            _ => format!("{path} ({times} times)"),
        });
        let notes = notes.chain((more > 0).then(|| format!("{more} more members")));
        let name = self.path.file_name().unwrap_or_default().display();
        self.file.not_checked = notes.map(|note| format!("{name}: {note}")).collect();
    }
}

/// Owners' files repeat names, and one record can give a case for each of several ops. The first
/// keeps its id; a later one gains its op, or else a number.
fn distinct(ids: &mut HashMap<String, (String, usize)>, id: String, op: &str) -> String {
    let (first_op, times) = ids.entry(id.clone()).or_insert_with(|| (op.to_owned(), 0));
    if first_op != op {
        return distinct(ids, format!("{id}/{op}"), op);
    }
    *times += 1;
    match *times {
        1 => id,
        times => distinct(ids, format!("{id}~{times}"), op),
    }
}

fn make_case(
    cursor: &mut Cursor,
    mapping: &Mapping,
    ops: &Ops,
) -> std::result::Result<Case, String> {
    let slots = |op: &str| ops.get(op).map_or((&[][..], &[][..]), |op| (op.input, op.output));
    let (inputs, outputs) = slots(&mapping.op);
    let input = cursor.fields("input", &mapping.input, inputs)?;
    let expect = match (cursor.holds(mapping.reject.as_ref(), "reject")?, &mapping.verify) {
        (true, _) => Expect::reject("refused"),
        (false, Some(check)) => {
            let (inputs, outputs) = slots(&check.op);
            let input = cursor.fields("verify.input", &check.input, inputs)?;
            let output = cursor.fields("verify.output", &check.output, outputs)?;
            Expect::Verify(Box::new(Verify {
                op: check.op.clone(),
                input,
                take: check.take.clone(),
                output,
            }))
        }
        (false, None) => Expect::Output(cursor.fields("output", &mapping.output, outputs)?),
    };
    if matches!(&expect, Expect::Output(output) if output.is_empty())
        || matches!(&expect, Expect::Verify(verify) if verify.output.is_empty())
    {
        return Err("it has no output and is no refusal, so any answer would pass".to_owned());
    }
    let mut case = Case::new("", &mapping.op, input, expect);
    (case.rules, case.needs) = (mapping.rules.clone(), mapping.needs.clone());
    if cursor.holds(mapping.should.as_ref(), "should")? {
        case.level = Level::Should;
    }
    case.why = mapping
        .why
        .as_ref()
        .map(|why| cursor.label(why, "why"))
        .transpose()?
        .flatten()
        .unwrap_or_default();
    ops.check(&case).map(|()| case)
}
