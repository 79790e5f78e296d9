//! Requests that are valid, or nearly.

use super::ops::names::*;
use super::ops::request::run;
use super::reference::Kind;
use super::reference::registry::{REGISTRY, Type};
use super::samples::*;
use crate::engine::primitives::json::{Json, array, object};
use crate::engine::support::rng::Rng;
use crate::engine::vector::{Fields, fields};
use crate::protocols::arbitrary;

pub fn request(rng: &mut Rng) -> (&'static str, Fields) {
    let kind = rng.pick(&Kind::ALL);
    match rng.below(16) {
        0 | 1 => (builder(kind), built(rng, kind)),
        2 => whole_document(rng, kind),
        3..=5 => {
            let name = rng.below(REGISTRY.len());
            let scope = Draft::new(rng, name).spoiled(rng);
            (PARSE_SCOPE, in_some_mode(rng, fields! { "scope" => scope }))
        }
        6..=8 => {
            let name = rng.below(REGISTRY.len());
            let granted = Draft::new(rng, name);
            let exercised = granted.near(rng).spoiled(rng);
            let input = fields! { "exercised" => exercised, "granted" => granted.text() };
            (IS_SUBSCOPE, in_some_mode(rng, input))
        }
        _ => {
            let op = rng.pick(VERIFIERS);
            (op, scene(rng, op).input(op))
        }
    }
}

fn in_some_mode(rng: &mut Rng, input: Fields) -> Fields {
    if rng.one_in(5) { input.with("mode", "permissive") } else { input }
}

/// A scope as a name and its keys, operators and values.
#[derive(Clone)]
struct Draft(&'static str, Vec<(&'static str, &'static str, String)>);

impl Draft {
    /// A well-formed scope of this entry of the registry, in canonical form.
    fn new(rng: &mut Rng, entry: usize) -> Self {
        let (name, keys) = REGISTRY[entry];
        let mut keys: Vec<_> = keys.iter().copied().filter(|_| !rng.one_in(3)).collect();
        keys.sort_unstable();
        Self(name, keys.into_iter().map(|key| constraint(rng, key)).collect())
    }

    /// One that is within it, or just outside.
    fn near(&self, rng: &mut Rng) -> Self {
        let mut near = self.clone();
        near.1.retain(|_| !rng.one_in(12));
        for it in &mut near.1 {
            match (rng.below(5), it.2.parse::<i64>()) {
                (0, _) => *it = constraint(rng, it.0),
                (1 | 2, Ok(number)) if Type::of(it.0) == Type::Integer => {
                    it.1 = rng.pick(&["=", "=", "<", "<=", ">", ">="]);
                    it.2 = (number + rng.pick(&[-1, 0, 1])).to_string();
                }
                _ => {}
            }
        }
        near
    }

    fn text(&self) -> String {
        let list: Vec<_> =
            self.1.iter().map(|(key, op, value)| format!("{key}{op}{value}")).collect();
        if list.is_empty() { self.0.to_owned() } else { format!("{}({})", self.0, list.join(",")) }
    }

    /// Its text in any order, and now and then with a mistake.
    fn spoiled(mut self, rng: &mut Rng) -> String {
        rng.shuffle(&mut self.1);
        if let Some(it) = self.1.first_mut().filter(|_| rng.one_in(6)) {
            it.2 = match rng.below(4) {
                0 => it.2.to_uppercase(),
                1 => format!("{}{}", rng.pick(&["0", "0x", "+", "-"]), it.2),
                _ => format!("{}{}", it.2, rng.pick(&[".0", "e1", "a", "/"])),
            };
        }
        let mut text: Vec<char> = self.text().chars().collect();
        let at = rng.below(text.len());
        match rng.below(16) {
            0 => drop(text.remove(at)),
            1 => {
                text.insert(at, rng.pick(&['(', ')', ',', '"', '\\', '*', '=', '!', ' ', 'A', '_']))
            }
            _ => {}
        }
        text.into_iter().collect()
    }
}

fn constraint(rng: &mut Rng, key: &'static str) -> (&'static str, &'static str, String) {
    if rng.one_in(10) {
        return (key, "=*", String::new());
    }
    let value = match Type::of(key) {
        Type::Integer => {
            let operator = rng.pick(&["=", "!=", "<", "<=", "<=", ">", ">="]);
            return (key, operator, size(rng).to_string());
        }
        Type::Token if rng.one_in(3) => {
            let text =
                arbitrary::string(rng).replace(|c: char| c.is_whitespace() || c.is_control(), "");
            &format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
        }
        Type::Token => rng.pick(&["a", "A", "ab", "a.b", "getWeather", "getweather"]),
        Type::Method => rng.pick(&["GET", "POST", "PUT"]),
        Type::Hex => rng.pick(&["a", "ab", "abc", "ac", "02ab"]),
        Type::Mime => rng.pick(&["text/plain", "text/html", "image/svg+xml"]),
        Type::Address => address(rng.below(2), rng.below(4)),
        Type::Url => rng.pick(&["https://a.example", "https://a.example/B", "wss://a.example:443"]),
    };
    let may_differ = key != "content_hash_prefix" && rng.one_in(4);
    (key, if may_differ { "!=" } else { "=" }, value.to_owned())
}

/// A number next to a power of two or ten.
fn size(rng: &mut Rng) -> u64 {
    let round = rng.pick(&[1, 10, 100, 2048, 1 << 31, 1 << 32, 10_u64.pow(15), (1 << 53) - 3]);
    round + rng.below(3) as u64 - 1
}

/// A moment near the turn of a month or a year, or anywhere in a century.
fn moment(rng: &mut Rng) -> String {
    let turns = ["2028-02-29", "2100-03-01", "2038-01-19", "2027-01-01", "2000-02-29"];
    let day = if rng.one_in(2) { 0 } else { rng.below(36_500) as i64 };
    after(&format!("{}T00:00:00Z", rng.pick(&turns)), day * DAY + nudge(rng))
}

fn nudge(rng: &mut Rng) -> i64 {
    rng.pick(&[0, 0, 1, 999, 1000, 120_000, 120_001, DAY]) * rng.pick(&[-1, 1])
}

fn built(rng: &mut Rng, kind: Kind) -> Fields {
    let (time, signer) = (moment(rng), address(rng.below(STRANGER), rng.below(4)));
    let input = values(kind);
    let scope = |rng: &mut Rng| {
        let entry = rng.below(REGISTRY.len());
        Draft::new(rng, entry)
    };
    if kind.is_grant() {
        let scopes = (0..rng.range(1..=12)).map(|_| {
            let mut scope = scope(rng);
            rng.shuffle(&mut scope.1);
            scope.text()
        });
        let input = input
            .with("scopes", Json::from_iter(scopes))
            .with("principal", signer)
            .with("expires_at", after(&time, rng.range(1..=365) as i64 * DAY))
            .with("issued_at", time)
            .with("nonce", hex::encode(rng.bytes::<16>()));
        let bond =
            object! { "sats" => size(rng), "attestation_id" => hex::encode(rng.bytes::<32>()) };
        return if kind == Kind::Delegation && rng.one_in(2) {
            input.with("bond", bond)
        } else {
            input
        };
    }
    let input = input.with("address", signer).with("signed_at", time);
    match kind {
        Kind::Action => input
            .with("content_length", size(rng).max(1))
            .with("scope_exercised", scope(rng).text()),
        _ if rng.one_in(4) => input.with("reason", arbitrary::string(rng)),
        _ => {
            let reason = (0..rng.below(131)).map(|_| char::from(rng.range(0x20..=0x7e) as u8));
            input.with("reason", String::from_iter(reason))
        }
    }
}

fn whole_document(rng: &mut Rng, kind: Kind) -> (&'static str, Fields) {
    let values = built(rng, kind);
    match rng.below(3) {
        0 => {
            (CANONICALIZE, fields! { "envelope" => sealed(kind, &unsigned(kind, &values), false) })
        }
        1 => {
            let scene = Scene::of_depth(0).with_addresses(rng.below(4)).at(&moment(rng));
            (SIGN, scene.to_sign(rng.pick(&[ROOT, Part::Action])))
        }
        _ => {
            let output = run(builder(kind), &values).unwrap_or_default();
            let mut message = output.bytes("message").unwrap_or(b"oc-agent:").to_vec();
            if rng.one_in(2) {
                arbitrary::damage(rng, &mut message);
            }
            (IDENTIFY, fields! { "document" => message })
        }
    }
}

fn scene(rng: &mut Rng, op: &str) -> Scene {
    let depth = match op {
        VERIFY_DELEGATION => 0,
        VERIFY_SUBDELEGATION => rng.range(1..=2),
        _ => rng.pick(&[0, 0, 0, 0, 0, 0, 1, 2, 5, 6]),
    };
    let start = moment(rng);
    let end = after(&start, rng.pick(&[3, 30, 365]) * DAY);
    let now = rng.pick(&[after(&start, DAY), after(&start, DAY), start.clone(), after(&end, -1)]);
    let entry = rng.below(REGISTRY.len());
    let scope = Draft::new(rng, entry);
    let mut scene = Scene::of_depth(depth).at(&now).exercises(&scope.text());
    for link in 0..=depth {
        scene = scene.window(link, &start, &end).grants(link, &[&scope.text()]);
    }
    let takes_action = [VERIFY_ACTION, AUDIT_ACTION].contains(&op);
    let revocations =
        if takes_action { rng.pick(&[0, 0, 1, 3]) } else { usize::from(op == VERIFY_REVOCATION) };
    for _ in 0..revocations {
        let link = rng.range(0..=depth);
        let signer = party(rng.pick(&[link, link, link + 1, STRANGER]));
        scene = scene.revoked(link, signer, &after(&now, nudge(rng)));
    }
    // A grant that an op takes as verified already is left alone.
    let link = if takes_action { rng.range(0..=depth) } else { depth };
    let part = match op {
        VERIFY_REVOCATION => Part::Revocation(0),
        _ if takes_action && rng.one_in(2) => Part::Action,
        _ => Part::Link(link),
    };
    let signer = if matches!(part, Part::Link(_)) { "principal.address" } else { "signer.address" };
    scene = match (rng.below(12), part) {
        (0, _) => scene.given("now", after(&now, nudge(rng))),
        (1, _) => scene.set(part, signer, party(rng.below(4))),
        (2, _) => {
            let (path, value) =
                rng.pick(&[("v", "1"), ("kind", "stamp"), ("sig.alg", "none"), ("x", "")]);
            scene.tamper(part, path, value)
        }
        (3, _) => scene.tamper(part, "id", digest("another")),
        (4, _) => scene.tamper(ROOT, "revocation.holders", rng.pick(&[array![], array!["agent"]])),
        (5, _) => scene.signed().tamper(part, "sig.value", signature(party(STRANGER), "another")),
        (6 | 7, Part::Link(n)) => {
            scene.window(n, &after(&start, nudge(rng)), &after(&end, nudge(rng)))
        }
        (8 | 9, Part::Link(n)) => scene.grants(n, &[&scope.near(rng).text()]),
        (6, Part::Action) => scene.set(part, "signed_at", after(&now, nudge(rng))),
        (7, Part::Action) => scene.tamper(part, "ots", anchor(1)),
        (8 | 9, Part::Action) => scene.exercises(&scope.near(rng).text()),
        _ => scene,
    };
    if rng.one_in(10) { scene.signed() } else { scene }
}
