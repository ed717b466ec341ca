use std::fmt::Debug;
use std::io::{Read, Write};

use flate2::Compression;
use flate2::read::ZlibDecoder;
use flate2::write::ZlibEncoder;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;
use ramanujan_protocol::*;

use crate::{result, signer, unit};

/// A message with this MessagePack inside, framed as `docs/protocol.md` says.
fn framed<M: Message>(packed: &[u8]) -> Vec<u8> {
    let mut encoder = ZlibEncoder::new([b"RMJN", &[1, M::KIND][..]].concat(), Compression::fast());
    encoder.write_all(packed).unwrap();
    encoder.finish().unwrap()
}

fn packed<M: Message>(message: &M) -> Vec<u8> {
    let mut packed = Vec::new();
    ZlibDecoder::new(&encode(message)[6..]).read_to_end(&mut packed).unwrap();
    packed
}

/// The message with one more field, whose value is this MessagePack.
fn extended<M: Message>(message: &M, value: &[u8]) -> Vec<u8> {
    let mut packed = packed(message);
    packed[0] += 1;
    framed::<M>(&[&packed[..], b"\xa3new", value].concat())
}

fn limit<T: Debug>(decoded: Result<T, Error>) -> &'static str {
    match decoded {
        Err(Error::Limit { what, .. }) => what,
        other => panic!("no limit applied: {other:?}"),
    }
}

fn is_refused_or_reads_back<M: Message + PartialEq + Debug>(message: &M, edits: &[(Index, u8)]) {
    let mut bytes = packed(message);
    for (at, byte) in edits {
        *at.get_mut(&mut bytes) = *byte;
    }
    if let Ok(read) = decode::<M>(&framed::<M>(&bytes)) {
        assert_eq!(read.check(), Ok(()));
        assert_eq!(decode::<M>(&encode(&read)).as_ref(), Ok(&read));
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(1729),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_mutated_message_is_refused_or_reads_back(edits in vec(any::<(Index, u8)>(), 1..4)) {
        is_refused_or_reads_back(&unit(), &edits);
        is_refused_or_reads_back(&result(), &edits);
    }

    #[test]
    fn noise_is_refused(noise in vec(any::<u8>(), 0..300)) {
        prop_assert!(decode::<UnitResult>(&noise).is_err());
        prop_assert!(decode::<UnitResult>(&[&b"RMJN\x01\x02"[..], &noise].concat()).is_err());
        prop_assert!(decode::<UnitResult>(&framed::<UnitResult>(&noise)).is_err());
        prop_assert!(decode::<Unit>(&framed::<Unit>(&noise)).is_err());
    }
}

#[test]
fn a_result_is_a_file_that_names_its_unit() {
    let bytes = encode(&result());
    assert_eq!(decode::<UnitResult>(&bytes).unwrap().digest, unit().digest());
    for end in 0..bytes.len() {
        assert!(decode::<UnitResult>(&bytes[..end]).is_err(), "cut at {end}");
    }
    assert!(decode::<UnitResult>(&bytes.repeat(2)).is_err());
    let swapped = decode::<UnitResult>(&signer().sign(&unit()).unwrap());
    assert_eq!(swapped.unwrap_err().to_string(), "this is not a Ramanujan@home result");
}

#[test]
fn a_later_release_may_add_fields_and_reasons_but_not_change_the_version() {
    assert_eq!(decode(&extended(&result(), b"\x07")), Ok(result()));
    let refusal: Refusal = serde_json::from_str(r#"{"code":"moved","message":"Gone"}"#).unwrap();
    assert_eq!(refusal.code, RefusalCode::Other);
    let reply = b"\x84\xa5units\x90\xa6cancel\x90\xa8shortage\xa5later\xadretry_seconds\x01";
    let reply: WorkReply = decode(&framed::<WorkReply>(reply)).unwrap();
    assert_eq!(reply.shortage, Some(Shortage::Other));

    let mut bytes = encode(&result());
    bytes[4] = 0;
    let error = decode::<UnitResult>(&bytes).unwrap_err();
    assert_eq!(Refusal::from(error).code, RefusalCode::ClientTooOld);
}

#[test]
fn bombs_are_refused() {
    let zeros = vec![0; limits::RESULT_BYTES + 1];
    assert_eq!(limit(decode::<UnitResult>(&zeros)), "the size in bytes");
    let inflating = framed::<UnitResult>(&zeros);
    assert_eq!(limit(decode::<UnitResult>(&inflating)), "the decompressed size in bytes");
    let nested = extended(&result(), &[0x91; 100_000]);
    assert_eq!(limit(decode::<UnitResult>(&nested)), "the depth of nesting");
    let four_billion_claims = framed::<UnitResult>(b"\x81\xa6claims\xdd\xff\xff\xff\xff");
    assert!(decode::<UnitResult>(&four_billion_claims).is_err());
}

#[test]
fn a_result_past_a_limit_is_refused_by_name() {
    let refused = |change: fn(&mut UnitResult)| {
        let mut result = result();
        change(&mut result);
        limit(decode::<UnitResult>(&encode(&result)))
    };
    assert_eq!(refused(|r| r.claims = vec![r.claims[0].clone(); 10_001]), "the number of claims");
    let long = |r: &mut UnitResult| r.claims[0].terms[0].coefficient.0.resize(16_385, 1);
    assert_eq!(refused(long), "a coefficient's bytes");
    assert_eq!(refused(|r| r.claims[0].terms[0].exponents[0] = u32::MAX), "an exponent");
    assert_eq!(refused(|r| r.proof.openings[0].path = vec![r.proof.root; 49]), "a path's length");
}

#[test]
fn a_unit_that_contradicts_itself_is_neither_signed_nor_read() {
    let changes: [fn(&mut Unit); 10] = [
        |u| u.size = 3,
        |u| u.precision = u32::MAX,
        |u| u.min_roi = f64::NAN,
        |u| u.values[0].mantissa = 0.into(),
        |u| u.values[0].exponent = i32::MIN,
        |u| u.known[0][0] = 3,
        |u| u.classes[0] = vec![0; 1000],
        |u| u.blocks.clear(),
        |u| u.blocks[0].tuples.end = u64::MAX,
        |u| u.blocks[0].factors[0].values.end = 4,
    ];
    for (i, change) in changes.iter().enumerate() {
        let mut unit = unit();
        change(&mut unit);
        assert!(signer().sign(&unit).is_err(), "change {i}");
        assert!(decode::<Unit>(&encode(&unit)).is_err(), "change {i}");
    }
}

#[test]
fn a_name_is_any_short_printable_text() {
    let register = |name: &str| {
        let (name, platform) = (Some(name.to_owned()), "linux-x86_64".to_owned());
        decode::<Register>(&encode(&Register { name, platform, client: Release(1, 10, 0) }))
    };
    assert_eq!(register("Zoë <b>'s 🖥").unwrap().client, Release(1, 10, 0));
    for name in [" ", "a\nb", "\x1b[2J", "a\u{202e}b", &"x".repeat(65)] {
        assert!(register(name).is_err(), "{name:?}");
    }
}
