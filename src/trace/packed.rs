//! For `#[serde(with)]`: long rows of numbers as bytes, which cross between workers in one copy.
//! Only messages use this; saved files hold plain numbers.

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_bytes::ByteBuf;

use super::Trace;

fn pack(values: &[f64]) -> ByteBuf {
    ByteBuf::from(values.iter().map(|value| value.to_le_bytes()).collect::<Vec<_>>().into_flattened())
}

fn unpack(bytes: &[u8]) -> Vec<f64> {
    bytes.as_chunks().0.iter().map(|bytes| f64::from_le_bytes(*bytes)).collect()
}

pub fn serialize<S: Serializer>(trace: &Trace, serializer: S) -> Result<S::Ok, S::Error> {
    (trace.start, trace.step, pack(&trace.signal)).serialize(serializer)
}

pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Trace, D::Error> {
    let (start, step, bytes) = <(f64, f64, ByteBuf)>::deserialize(deserializer)?;
    Ok(Trace { start, step, signal: unpack(&bytes) })
}

pub mod values {
    use super::{ByteBuf, Deserialize, Deserializer, Serialize, Serializer, pack, unpack};

    pub fn serialize<S: Serializer>(values: &[f64], serializer: S) -> Result<S::Ok, S::Error> {
        pack(values).serialize(serializer)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<f64>, D::Error> {
        Ok(unpack(&ByteBuf::deserialize(deserializer)?))
    }
}
