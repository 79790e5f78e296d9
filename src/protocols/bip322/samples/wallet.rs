//! Addresses, with what it takes to spend from them.

use bitcoin::opcodes::all::OP_CHECKMULTISIG;
use bitcoin::taproot::{LeafVersion, TapNodeHash, TaprootSpendInfo};
use bitcoin::{Address, Network, PrivateKey, Script, ScriptBuf};

use super::keys::private_key;
use crate::engine::vector::Fields;
use crate::protocols::bip322::ops;
use crate::protocols::bip322::reference::SECP;

/// The scripts that the reference understands. The last three are multisig.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    P2wpkh,
    P2tr,
    P2shP2wpkh,
    P2pkh,
    P2wsh,
    P2shP2wsh,
    P2sh,
}

impl Kind {
    pub const MULTISIG: [Self; 3] = [Self::P2wsh, Self::P2shP2wsh, Self::P2sh];
    pub const ALL: [Self; 7] = [
        Self::P2wpkh,
        Self::P2tr,
        Self::P2shP2wpkh,
        Self::P2pkh,
        Self::P2wsh,
        Self::P2shP2wsh,
        Self::P2sh,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::P2wpkh => "p2wpkh",
            Self::P2tr => "p2tr",
            Self::P2shP2wpkh => "p2sh-p2wpkh",
            Self::P2pkh => "p2pkh",
            Self::P2wsh => "p2wsh",
            Self::P2shP2wsh => "p2sh-p2wsh",
            Self::P2sh => "p2sh",
        }
    }

    pub fn wrapping(self) -> Wrapping {
        match self {
            Self::P2wpkh | Self::P2wsh => Wrapping::Segwit,
            Self::P2shP2wpkh | Self::P2shP2wsh => Wrapping::Nested,
            Self::P2pkh | Self::P2sh => Wrapping::ScriptSig,
            Self::P2tr => Wrapping::KeyPath(None),
        }
    }

    /// The usual wallet of a label: one key, or the first and last of a 2-of-3.
    pub fn wallet(self, label: &str) -> Wallet {
        if !Self::MULTISIG.contains(&self) {
            return Wallet::single(self, private_key(label));
        }
        let keys = [1, 2, 3].map(|number| private_key(&format!("{label} {number}")));
        Wallet::script(self, multisig_script(2, &keys), &[keys[0], keys[2]])
    }
}

/// Where the stack goes, and so which digest is signed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Wrapping {
    ScriptSig,
    Segwit,
    /// Segwit inside P2SH.
    Nested,
    /// With the root of the script tree, if there is one.
    KeyPath(Option<TapNodeHash>),
    /// A key path signed with the key as it is, which suits an output key that was never tweaked.
    Untweaked,
    ScriptPath,
}

#[derive(Debug, Clone)]
pub struct Wallet {
    pub challenge: ScriptBuf,
    pub network: Network,
    pub wrapping: Wrapping,
    /// The witness program that a nested spend pushes.
    pub program: ScriptBuf,
    /// The script that signatures commit to.
    pub script_code: ScriptBuf,
    pub signers: Vec<PrivateKey>,
    /// The stack items below the signatures, and those above them.
    pub below: Vec<Vec<u8>>,
    pub above: Vec<Vec<u8>>,
}

impl Wallet {
    /// The wallet of one key. A multisig kind gives a 1-of-1.
    pub fn single(kind: Kind, key: PrivateKey) -> Self {
        let public = key.public_key(&SECP);
        match kind {
            Kind::P2tr => {
                let challenge = ScriptBuf::new_p2tr(&SECP, public.inner.into(), None);
                Self::new(kind.wrapping(), challenge, &[key])
            }
            Kind::P2wpkh | Kind::P2shP2wpkh | Kind::P2pkh => {
                Self::key_hash(kind, key, public.to_bytes())
            }
            _ => Self::script(kind, multisig_script(1, &[key]), &[key]),
        }
    }

    /// The wallet whose address is the hash of `encoded`, however that spells the key.
    pub fn key_hash(kind: Kind, key: PrivateKey, encoded: Vec<u8>) -> Self {
        let hash = Script::from_bytes(&encoded).script_hash().to_raw_hash();
        let script_code = ScriptBuf::new_p2pkh(&hash.into());
        let program = match kind {
            Kind::P2pkh => script_code.clone(),
            _ => ScriptBuf::new_p2wpkh(&hash.into()),
        };
        Self { script_code, above: vec![encoded], ..Self::new(kind.wrapping(), program, &[key]) }
    }

    /// The wallet of any script, wrapped as the multisig `kind` is.
    pub fn script(kind: Kind, script: ScriptBuf, signers: &[PrivateKey]) -> Self {
        let program = if kind == Kind::P2sh { script.to_p2sh() } else { script.to_p2wsh() };
        let needs_dummy = script.as_bytes().last() == Some(&OP_CHECKMULTISIG.to_u8());
        Self {
            below: vec![Vec::new(); usize::from(needs_dummy)],
            above: vec![script.to_bytes()],
            script_code: script,
            ..Self::new(kind.wrapping(), program, signers)
        }
    }

    /// A taproot output with one leaf, spent by the key path and by the script path.
    pub fn tree(internal: PrivateKey, leaf: ScriptBuf, signers: &[PrivateKey]) -> (Self, Self) {
        let key = internal.public_key(&SECP).inner.into();
        let tree = TaprootSpendInfo::with_huffman_tree(&SECP, key, [(1, leaf.clone())]);
        let tree = tree.expect("one leaf is a tree");
        let control = tree.control_block(&(leaf.clone(), LeafVersion::TapScript));
        let challenge = ScriptBuf::new_p2tr_tweaked(tree.output_key());
        let script_path = Self {
            above: vec![leaf.to_bytes(), control.expect("the leaf is in the tree").serialize()],
            script_code: leaf,
            ..Self::new(Wrapping::ScriptPath, challenge.clone(), signers)
        };
        (Self::new(Wrapping::KeyPath(tree.merkle_root()), challenge, &[internal]), script_path)
    }

    /// A wallet whose stack is only the signatures.
    pub fn new(wrapping: Wrapping, program: ScriptBuf, signers: &[PrivateKey]) -> Self {
        Self {
            challenge: if wrapping == Wrapping::Nested {
                program.to_p2sh()
            } else {
                program.clone()
            },
            network: Network::Bitcoin,
            wrapping,
            program,
            script_code: ScriptBuf::new(),
            signers: signers.to_vec(),
            below: Vec::new(),
            above: Vec::new(),
        }
    }

    /// The kind and wallet that an input of `bip322.sign` names, with the signers as it lists them.
    pub fn of_request(input: &Fields) -> Option<(Kind, Self)> {
        let address = input.str("address").ok()?.parse::<Address<_>>().ok()?.assume_checked();
        let keys = ops::private_keys(input).ok()?.into_iter().map(PrivateKey::from_wif);
        let keys: Vec<_> = keys.collect::<Result<_, _>>().ok()?;
        Kind::ALL.into_iter().find_map(|kind| {
            let wallet = match (Kind::MULTISIG.contains(&kind), input.bytes("witness_script")) {
                (true, Ok(script)) => Self::script(kind, script.to_vec().into(), &keys),
                (false, Err(_)) if keys.len() == 1 => Self::single(kind, keys[0]),
                _ => return None,
            };
            (wallet.challenge == address.script_pubkey()).then_some((kind, wallet))
        })
    }

    /// The input of `bip322.sign` that asks this wallet for a signature.
    pub fn request(&self, message: impl AsRef<[u8]>) -> Fields {
        let wif = |key: &PrivateKey| PrivateKey { network: self.network.into(), ..*key }.to_wif();
        let keys: Vec<crate::Json> = self.signers.iter().map(|key| wif(key).into()).collect();
        let input = Fields::new()
            .with("address", self.address().to_string())
            .with("message", message.as_ref())
            .with("private_keys", keys);
        match self.above.last() == Some(&self.script_code.to_bytes()) {
            true => input.with("witness_script", self.script_code.to_bytes()),
            false => input,
        }
    }

    pub fn address(&self) -> Address {
        Address::from_script(&self.challenge, self.network).expect("each challenge has an address")
    }

    pub fn on(self, network: Network) -> Self {
        Self { network, ..self }
    }

    pub fn signed_by(self, signers: &[PrivateKey]) -> Self {
        Self { signers: signers.to_vec(), ..self }
    }

    /// This wallet's keys and scripts, offered for the address of another.
    pub fn posing_as(self, other: &Self) -> Self {
        Self { challenge: other.challenge.clone(), ..self }
    }
}

pub fn public_key(key: &PrivateKey) -> Vec<u8> {
    key.public_key(&SECP).to_bytes()
}

pub fn multisig_script(required: usize, keys: &[PrivateKey]) -> ScriptBuf {
    let start = ScriptBuf::builder().push_int(required as i64);
    let script = keys.iter().fold(start, |script, key| script.push_key(&key.public_key(&SECP)));
    script.push_int(keys.len() as i64).push_opcode(OP_CHECKMULTISIG).into_script()
}
