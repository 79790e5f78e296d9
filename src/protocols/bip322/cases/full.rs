//! The transaction in a full signature or a proof of funds.

use bitcoin::absolute::LockTime;
use bitcoin::hashes::Hash;
use bitcoin::opcodes::all::OP_PUSHDATA1;
use bitcoin::transaction::Version;
use bitcoin::{
    Amount, OutPoint, Psbt, ScriptBuf, Sequence, Transaction, TxIn, TxOut, Txid, Witness,
};

use super::words::{MESSAGE, OTHER_MESSAGE, OWNER, Verdicts, id};
use crate::engine::vector::{Harm, VectorFile};
use crate::protocols::bip322::ops::VERIFY;
use crate::protocols::bip322::ops::choices::PROOF_OF_FUNDS;
use crate::protocols::bip322::reference::Validity;
use crate::protocols::bip322::samples::Kind;

type Change = fn(&mut Transaction);

/// Transactions that are not `to_sign`, however well they are signed.
const NOT_TO_SIGN: [(&str, &str, &str, Change); 7] = [
    ("other-txid", "bip322.first-input", "The input spends another transaction.", |tx| {
        tx.input[0].previous_output = coin();
    }),
    ("other-index", "bip322.first-input", "The input spends output 1 of to_spend.", |tx| {
        tx.input[0].previous_output.vout = 1;
    }),
    ("no-output", "bip322.output", "There is no output.", |tx| tx.output.clear()),
    ("two-outputs", "bip322.output", "The output is there twice.", |tx| {
        tx.output.push(tx.output[0].clone());
    }),
    ("output-value", "bip322.output", "The output pays one satoshi.", |tx| {
        tx.output[0].value = Amount::ONE_SAT;
    }),
    ("output-data", "bip322.output", "Data follows the OP_RETURN.", |tx| {
        tx.output[0].script_pubkey = ScriptBuf::new_op_return(b"data");
    }),
    ("output-script", "bip322.output", "The output's script is empty.", |tx| {
        tx.output[0].script_pubkey = ScriptBuf::new();
    }),
];

const LOCKS: [(&str, Change); 4] = [
    ("version-2", |tx| tx.version = Version::TWO),
    ("lock-time", |tx| tx.lock_time = LockTime::from_consensus(u32::MAX)),
    ("final-sequence", |tx| tx.input[0].sequence = Sequence::MAX),
    ("age", |tx| (tx.version, tx.input[0].sequence) = (Version::TWO, Sequence(144))),
];

pub fn file() -> VectorFile {
    let mut file = VectorFile::named("bip322/full");
    for kind in [Kind::P2wpkh, Kind::P2tr, Kind::P2pkh] {
        fields(&mut file, kind);
    }
    for kind in Kind::ALL {
        script_sig(&mut file, kind);
    }
    funds(&mut file);
    file
}

fn coin() -> OutPoint {
    OutPoint::new(Txid::hash(b"a coin"), 0)
}

fn add_input(to_sign: &mut Transaction) {
    to_sign.input.push(TxIn {
        previous_output: coin(),
        sequence: Sequence::ZERO,
        ..TxIn::default()
    });
}

fn fields(file: &mut VectorFile, kind: Kind) {
    let wallet = kind.wallet(OWNER);
    let signed = |change: Change| wallet.unsigned(MESSAGE).with(change).sign();
    file.case(id(kind, "defaults"), "bip322.full", "Any address may sign in the full variant.")
        .valid_as(kind, wallet.sign(MESSAGE).full());
    for (name, change) in LOCKS {
        let why = "A full signature sets its own version, lock time and sequence.";
        file.case(id(kind, name), "bip322.time-locks", why).valid_as(kind, signed(change).full());
        let why = "The field was changed after the transaction was signed.";
        file.case(id(kind, &format!("{name}-unsigned")), "bip322.signature", why)
            .twin(id(kind, name))
            .not_valid(wallet.sign(MESSAGE).full_with(change));
        if kind != Kind::P2pkh {
            let why = "A simple signature is checked with version, lock time and sequence 0.";
            file.case(id(kind, &format!("{name}-as-simple")), "bip322.transactions", why)
                .not_valid(signed(change).simple());
        }
    }
    for (name, rule, why, change) in NOT_TO_SIGN {
        file.case(id(kind, name), rule, why).not_valid(signed(change).full());
    }
    let why = "The transaction is a valid proof, but it spends the to_spend of another message.";
    file.case(id(kind, "other-message"), "bip322.first-input", why)
        .not_valid(wallet.sign(OTHER_MESSAGE).full().message(MESSAGE));
    let why = "A second input has no signature, and nothing says what it spends.";
    file.case(id(kind, "second-input"), "bip322.further-inputs", why)
        .not_valid(signed(add_input).full());
    for version in [1, 3] {
        let claim = wallet.unsigned(MESSAGE).with(|tx| tx.version = Version(version)).sign().full();
        file.case(
            id(kind, &format!("version-{version}")),
            "bip322.version",
            "The version is 0 or 2.",
        )
        .not_valid(claim.clone());
        if (kind, version) == (Kind::P2wpkh, 1) {
            let why = "Only an upgradeable rule is broken, so the answer is inconclusive.";
            file.case("p2wpkh/version-1-inconclusive", "bip322.upgradeable", why)
                .should()
                .harm(Harm::WrongStatus)
                .given(VERIFY, claim.fields())
                .gives(Validity::Inconclusive.into());
        }
    }
}

fn script_sig(file: &mut VectorFile, kind: Kind) {
    const RULE: &str = "bip322.script-sig";
    let signed = kind.wallet(OWNER).sign(MESSAGE);
    let edited = |change: &dyn Fn(&mut Vec<u8>)| {
        signed.full_with(|tx| {
            let mut script = tx.input[0].script_sig.to_bytes();
            change(&mut script);
            tx.input[0].script_sig = script.into();
        })
    };
    match kind {
        Kind::P2wpkh | Kind::P2tr | Kind::P2wsh => {
            file.case(id(kind, "script-sig"), RULE, "A native segwit spend has no scriptSig.")
                .not_valid(edited(&|script| script.push(0)));
            return;
        }
        Kind::P2shP2wpkh | Kind::P2shP2wsh => {
            file.case(id(kind, "no-script-sig"), RULE, "Nested segwit pushes its witness program.")
                .not_valid(edited(&Vec::clear));
            file.case(id(kind, "second-push"), RULE, "Nested segwit pushes nothing else.")
                .not_valid(edited(&|script| script.insert(0, 0)));
        }
        Kind::P2pkh | Kind::P2sh => {
            file.case(id(kind, "witness"), RULE, "A spend that is not segwit has no witness.")
                .not_valid(signed.full_with(|tx| tx.input[0].witness.push([1])));
        }
    }
    let first_data = usize::from(kind == Kind::P2sh);
    let why = "The scriptSig pushes fewer than 76 bytes with OP_PUSHDATA1.";
    file.case(id(kind, "long-push"), "bip322.minimal-push", why)
        .not_valid(edited(&|script| script.insert(first_data, OP_PUSHDATA1.to_u8())));
}

fn funds(file: &mut VectorFile) {
    let wallet = Kind::P2wpkh.wallet(OWNER);
    let signed = wallet.unsigned(MESSAGE).with(add_input).sign();
    let psbt = Psbt::from_unsigned_tx(signed.to_sign.clone()).expect("it has no scriptSig");
    let spent = TxOut { value: Amount::ZERO, script_pubkey: wallet.challenge.clone() };
    let second =
        bip322::create_message_signature_p2wpkh(&psbt, &wallet.signers[0], &spent, 1, false);
    let second = [second.expect("the key is the coin's")];

    file.case(
        "funds/signed",
        PROOF_OF_FUNDS.name,
        "Both inputs are signed. Only a node knows the coin.",
    )
    .either(PROOF_OF_FUNDS, signed.funds(&second));
    file.case("funds/other-message", "bip322.first-input", "Another message was signed.")
        .twin("funds/signed")
        .not_valid(signed.funds(&second).message(OTHER_MESSAGE));
    let why = "The second input carries the signature of the first.";
    file.case("funds/second-input-unsigned", "bip322.further-inputs", why)
        .twin("funds/signed")
        .not_valid(signed.funds(&[Witness::from_slice(&signed.stack)]));
    file.case(
        "funds/first-input-unsigned",
        "bip322.signature",
        "The address's signature is changed.",
    )
    .twin("funds/signed")
    .not_valid(signed.signature(|signature| signature[20] ^= 1).funds(&second));
}
