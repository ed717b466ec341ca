use ramanujan_protocol::*;

use crate::{key, project, result, signer, unit};

fn open(bytes: &[u8]) -> Result<VerifiedUnit, Error> {
    SignedUnit::parse(bytes)?.verify(project())
}

#[test]
fn keys_agree_with_rfc_8032() {
    let seed = "9d61b19deffd5a60ba844af492ec2cc44449c5697b326919703bac031cae7f60";
    let public = SecretKey::from_seed(hex::decode(seed).unwrap().try_into().unwrap()).public();
    let expected = "d75a980182b10ab7d54bfed3c964073a0ee172f3daa62325af021a68f707511a";
    assert_eq!(public.to_string(), expected);
    // From `xxd -r -p | sha256sum`.
    assert_eq!(public.fingerprint().to_string(), "21fe31dfa154a261626bf854046fd227");
}

#[test]
fn a_unit_with_any_byte_changed_added_or_missing_is_refused() {
    let bytes = signer().sign(&unit()).unwrap();
    assert_eq!(*open(&bytes).unwrap(), unit());
    for at in 0..bytes.len() {
        let mut changed = bytes.clone();
        changed[at] ^= 1;
        assert!(open(&changed).is_err(), "byte {at} changed");
        assert!(open(&bytes[..at]).is_err(), "cut at {at}");
    }
    assert_eq!(open(&[&bytes[..], b"\n"].concat()).unwrap_err(), Error::Signature("unit"));
    assert_eq!(open(&encode(&unit())).unwrap_err(), Error::WrongKind("unit"));
}

#[test]
fn only_a_key_that_the_pinned_root_certified_can_sign() {
    let stranger = UnitSigner::new(key(2), Certificate::issue(&key(3), key(2).public(), 1));
    let bytes = stranger.unwrap().sign(&unit()).unwrap();
    assert!(matches!(open(&bytes), Err(Error::OtherProject { .. })));

    let promoted = Certificate { serial: 2, ..*signer().certificate() };
    assert_eq!(promoted.verify(project()), Err(Error::Signature("certificate")));
    assert!(UnitSigner::new(key(3), *signer().certificate()).is_err());
}

#[test]
fn a_rotated_key_signs_the_same_unit_under_the_same_root() {
    let next = UnitSigner::new(key(4), Certificate::issue(&key(1), key(4).public(), 2)).unwrap();
    let opened = open(&next.sign(&unit()).unwrap()).unwrap();
    assert_eq!((opened.serial(), opened.digest()), (2, unit().digest()));
}

#[test]
fn every_field_of_a_unit_goes_into_its_digest() {
    let changes: [fn(&mut Unit); 13] = [
        |u| u.id.0 += 1,
        |u| u.size += 1,
        |u| u.degree += 1,
        |u| u.order += 1,
        |u| u.precision += 1,
        |u| u.min_roi += 0.5,
        |u| u.values[2].mantissa.0[0] ^= 1,
        |u| u.values[2].exponent += 1,
        |u| u.values[2].accuracy += 1,
        |u| u.known.append(&mut u.classes),
        |u| u.classes[0][0] = 0,
        |u| u.blocks[0].tuples.start += 1,
        |u| u.blocks[0].factors[0].values.start += 1,
    ];
    for (i, change) in changes.iter().enumerate() {
        let mut changed = unit();
        change(&mut changed);
        assert_ne!(changed.digest(), unit().digest(), "change {i}");
    }
}

#[test]
fn a_request_holds_for_one_host_one_project_and_one_route() {
    let bytes = sign_request(&result(), &key(5), project());
    let opened = open_request::<UnitResult>(&bytes, project()).unwrap();
    assert_eq!((opened.host, opened.request), (key(5).public(), result()));

    assert!(open_request::<UnitResult>(&bytes, key(3).public().fingerprint()).is_err());
    let mut stolen = bytes.clone();
    stolen[6..38].copy_from_slice(&key(6).public().0);
    assert!(open_request::<UnitResult>(&stolen, project()).is_err());
    let mut rerouted = bytes;
    rerouted[5] = 0x80 | StatusRequest::KIND;
    assert!(matches!(
        open_request::<StatusRequest>(&rerouted, project()),
        Err(Error::Signature(_))
    ));
}

#[test]
fn a_link_code_names_its_host_in_its_own_project_only() {
    let code: Invitation = Invitation::new(&key(5), project()).to_string().parse().unwrap();
    assert_eq!(code.verify(project()), Ok(key(5).public()));
    assert!(code.verify(key(3).public().fingerprint()).is_err());
}

#[test]
fn a_key_file_is_private_and_reads_back() {
    let folder = tempfile::tempdir().unwrap();
    let (path, key) = (folder.path().join("host.key"), SecretKey::generate().unwrap());
    key.save(&path).unwrap();
    assert_eq!(SecretKey::load(&path).unwrap().public(), key.public());
    #[cfg(unix)]
    assert_eq!(std::os::unix::fs::MetadataExt::mode(&path.metadata().unwrap()) & 0o777, 0o600);

    let text = std::fs::read_to_string(&path).unwrap();
    std::fs::write(&path, format!("\u{feff}{}\r\n", text.trim())).unwrap();
    assert_eq!(SecretKey::load(&path).unwrap().public(), key.public());
    std::fs::write(&path, &text[..40]).unwrap();
    assert!(SecretKey::load(&path).is_err());
}
