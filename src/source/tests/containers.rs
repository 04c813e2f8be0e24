use super::*;

const TABLE: &[u8] = b"id,name\n1,Ada\n";
const PDF: &[u8] = b"%PDF-1.7\n";

fn open_plain(path: &Path) -> Result<Input> {
    open(path, &ReadOptions::default())
}

fn names<'a>(files: impl Iterator<Item = &'a str>, root: &TempDir) -> Vec<String> {
    files.map(|file| file[root.path().as_os_str().len() + 1..].replace('\\', "/")).collect()
}

#[test]
fn a_folder_is_read_in_order_without_its_clutter() {
    let archive = zipped(&[
        ("x/b.csv", TABLE),
        ("__MACOSX/x/._b.csv", b"\0\x05"),
        ("x/a.gz", &gzipped(TABLE)),
    ]);
    let root = folder(&[
        ("z.csv", TABLE),
        ("sub/export.zip", &archive),
        ("guide.pdf", PDF),
        (".DS_Store", b"\0\0\0\x01"),
        ("~$book.xlsx", b"\x05"),
        (".git/config", TABLE),
    ]);
    let input = open_plain(root.path()).unwrap();
    let files = names(input.grids.iter().map(|grid| &*grid.file), &root);
    assert_eq!(files, ["sub/export.zip/x/a.gz", "sub/export.zip/x/b.csv", "z.csv"]);
    for grid in &input.grids {
        assert!(!grid.named);
        assert_eq!(transcript(grid).unwrap(), ["2: 1|Ada"]);
    }
    let passed_over = input.passed_over.iter().map(|note| note.position.file.as_deref().unwrap());
    assert_eq!(names(passed_over, &root), ["guide.pdf"]);
    let on_disk = names(input.files.iter().map(|path| path.to_str().unwrap()), &root);
    assert_eq!(on_disk, ["guide.pdf", "sub/export.zip", "z.csv"]);
}

#[test]
fn a_named_gzip_file_counts_as_named_and_can_be_read_twice() {
    let root = folder(&[("a", &[gzipped(TABLE), gzipped(b"2,Ben\n")].concat())]);
    let grid = &open_plain(&root.path().join("a")).unwrap().grids[0];
    assert!(grid.named);
    for _ in 0..2 {
        assert_eq!(transcript(grid).unwrap(), ["2: 1|Ada", "3: 2|Ben"]);
    }
}

#[cfg(unix)]
#[test]
fn links_neither_loop_nor_double_a_file() {
    let root = folder(&[("a.csv", TABLE)]);
    std::os::unix::fs::symlink(root.path(), root.path().join("loop")).unwrap();
    std::os::unix::fs::symlink("a.csv", root.path().join("b.csv")).unwrap();
    assert_eq!(open_plain(root.path()).unwrap().grids.len(), 1);
}

#[cfg(unix)]
#[test]
fn a_pipe_can_be_read_twice() {
    use std::os::fd::AsRawFd;
    let (reader, mut writer) = std::io::pipe().unwrap();
    writer.write_all(&gzipped(TABLE)).unwrap();
    drop(writer);
    let input = open_plain(Path::new(&format!("/dev/fd/{}", reader.as_raw_fd()))).unwrap();
    for _ in 0..2 {
        assert_eq!(transcript(&input.grids[0]).unwrap(), ["2: 1|Ada"]);
    }
}

#[test]
fn a_name_in_an_archive_never_becomes_a_path() {
    let root = folder(&[]);
    let absolute = root.path().join("absolute.csv").display().to_string();
    fs::create_dir(root.path().join("in")).unwrap();
    let path = root.path().join("in/a.zip");
    fs::write(&path, zipped(&[("../up.csv", TABLE), (&absolute.replace("/.", "/"), TABLE)]))
        .unwrap();
    assert_eq!(read_path(&path, &ReadOptions::default()).unwrap(), ["2: 1|Ada", "2: 1|Ada"]);
    assert_eq!(fs::read_dir(root.path()).unwrap().count(), 1);
    assert_eq!(fs::read_dir(root.path().join("in")).unwrap().count(), 1);
}

#[test]
fn what_is_no_table_is_refused_by_its_kind() {
    refused(PDF, "this is a PDF document");
    refused("\u{feff}\n<!DOCTYPE html><title>Sign in</title>", "this is an HTML web page");
    refused("{\"customer\": {}}\n", "this is JSON");
    refused("<?xml version=\"1.0\"?><Workbook/>", "this is XML");
    refused((0..=255).collect::<Vec<u8>>(), "binary or encrypted");
    refused(zipped(&[("Index/Document.iwa", b"")]), "Apple Numbers");
    refused(zipped(&[("[Content_Types].xml", b""), ("word/document.xml", b"")]), "text document");
    refused(zipped(&[("guide.pdf", PDF)]), "has no table to read");
    assert_says(open_plain(folder(&[]).path()), "is empty");
    assert_says(open_plain(&folder(&[]).path().join("gone.csv")), "no such file");
}

#[test]
fn a_spoilt_table_in_a_folder_is_never_passed_over() {
    let (archive, gzip) = (zipped(&[("a.csv", TABLE)]), gzipped(TABLE));
    let mut encrypted = archive.clone();
    let directory = memchr::memmem::find(&archive, b"PK\x01\x02").unwrap();
    encrypted[6] |= 1;
    encrypted[directory + 8] |= 1;
    let mut wrong_sum = archive.clone();
    wrong_sum[14] ^= 1;
    wrong_sum[directory + 16] ^= 1;
    for (name, content, words) in [
        ("b.csv", &b"<html><body>Sign in"[..], "HTML"),
        ("b.xlsx", &[0; 100], "binary"),
        ("b", &archive[..archive.len() - 9], "damaged or cut off"),
        ("b", &gzip[..gzip.len() - 3], "damaged or cut off"),
        ("b", &wrong_sum, "damaged or cut off"),
        ("b", &encrypted, "encrypted"),
    ] {
        assert_says(open_plain(folder(&[("a.csv", TABLE), (name, content)]).path()), words);
    }
}

#[test]
fn archives_have_limits() {
    let mut bomb = zipped(&[("a.csv", TABLE)]);
    let unpacked_size = memchr::memmem::find(&bomb, b"PK\x01\x02").unwrap() + 24;
    bomb[unpacked_size..][..4].copy_from_slice(&(1_u32 << 31).to_le_bytes());
    refused(bomb, "over 1 GiB and over 200 times its size, which is the limit");
    let nested = |depth| (0..depth).fold(TABLE.to_vec(), |inner, _| gzipped(&inner));
    check(nested(4), &["2: 1|Ada"]);
    refused(nested(5), "limit of 4");
}
