use ramanujan_constants::read_constants;

const CLEAN: [&str; 2] = ["root=1.41421356237309504880", "f=GCF[2n + 1, n^2]"];

#[track_caller]
fn read(bytes: impl AsRef<[u8]>) -> Vec<String> {
    let entries = read_constants(bytes.as_ref()).unwrap_or_else(|error| panic!("{error}"));
    let show = |e: &ramanujan_constants::Entry| {
        format!("{}={}", e.name.as_deref().unwrap_or(""), e.constant)
    };
    entries.iter().map(show).collect()
}

#[test]
fn lists_and_tables_read_alike_however_they_are_saved() {
    let files = [
        "# two\nroot = 1.41421356237309504880 # rounded\n\nf = GCF[2n+1, n^2]",
        "root := 1.41421 35623 73095 04880...;\nf := GCF[2n+1,\n   n^2];\n",
        "root =\n1.4142135623\n  7309504880\nf: GCF[2n+1, n^2]\n",
        "root = 1.4142135623\\\n7309504880\nf\tGCF[2n+1, n^2]\n",
        "name,value\nroot,1.41421356237309504880\nf,\"GCF[2n+1, n^2]\"\n",
        "Constants;;\n;;\n Value ;Notes;NAME\n1,41421356237309504880;x;root\n;;\nGCF[2n+1, n^2];;f\n",
        "sep=;\nName;Expression\nroot;'1.41421356237309504880\nf;GCF[2n+1, n^2]\n",
        "Constant\tValue\nroot\t=\"1.41421356237309504880\"\nf\tGCF[2n+1, n^2]\n",
    ];
    for file in files {
        assert_eq!(read(file), CLEAN, "{file}");
        assert_eq!(read(file.replace('\n', "\r")), CLEAN, "{file}");
        let windows = format!("\u{feff}{}", file.replace('\n', "\r\n"));
        assert_eq!(read(&windows), CLEAN, "{file}");
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            let bytes: Vec<u8> = windows.encode_utf16().flat_map(order).collect();
            assert_eq!(read(&bytes), CLEAN, "{file}");
            assert_eq!(read(&bytes[2..]), CLEAN, "{file}");
        }
    }
}

#[test]
fn a_b_files_offset_places_the_point() {
    assert_eq!(read("# A000796 (b-file)\n1 3\n2 1\n3 4\n4 1\n5 5\n\n"), ["A000796=3.1415"]);
    assert_eq!(read("0 5\n1 7\n2 7\n3 2\n"), ["=0.5772"]);
    assert_eq!(read("-1 6\n0 5\n1 9\n2 8\n"), ["=0.06598"]);
    assert_eq!(read("2 2\n3 3\n4 1\n5 4\n"), ["=23.14"]);
}

#[test]
fn an_integer_after_a_decimal_is_its_own_entry() {
    assert_eq!(read("1.41421356237309504880\n1\n-2\n"), ["=1.41421356237309504880", "=1", "=-2"]);
    assert_eq!(read("3.\n14159 26535\n89793 23846\n26\n"), ["=3.1415926535897932384626"]);
}

#[test]
fn a_spreadsheets_padding_is_not_taken_for_digits() {
    assert_eq!(read("name,value\np,3.14159265358979000000\n"), ["p=3.14159265358979"]);
}

#[test]
fn a_fault_is_named_with_its_line() {
    let cases: [(&[u8], &str); 13] = [
        (b"name,value\na,(1.41421356)\n", "line 2: a spreadsheet puts a negative number"),
        (b"pi\n\nx = 1,414\n", "line 3: `1,414` is ambiguous"),
        (b"a = pi\na = e\n", "line 2: `a` has another value on line 1"),
        (b"1.4142135623\n7309504880\n", "line 2: `7309504880` may be an integer"),
        (b"Title\nname,value\na,pi\n\n\nb,3,14159\n", "line 6: the row has more cells"),
        (b"name,value\na,\n", "line 2: the column `value` is empty"),
        (b"1 3\n2 1\n4 1\n", "line 3: expected the b-file's index 3"),
        (b"1 3\n2 7\n3 15\n", "line 3: this term is no digit"),
        (b"# caf\xe9\nAp\xe9ry = zeta(3)\n", "line 2: the text is in an unknown encoding"),
        (b"x =\ny = pi\n", "line 1: expected a number"),
        (b"PK\x03\x04", "workbook"),
        (b"# nothing\n", "no constants"),
        (b"", "no constants"),
    ];
    for (file, cause) in cases {
        let error = read_constants(file).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
