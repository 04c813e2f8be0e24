use std::io::Read;

use encoding_rs::*;

use super::*;

/// Saves a column of names in `encoding`, and checks that they come back, with a warning.
#[track_caller]
fn survives(encoding: &'static Encoding, names: &[&str]) {
    let rows: String = names.iter().map(|name| format!("1,{name}\r\n")).collect();
    let table = format!("id,name\r\n{rows}");
    let (bytes, _, unmappable) = encoding.encode(&table);
    assert!(!unmappable);
    let rows = names.iter().zip(2..).map(|(name, line)| format!("{line}: 1|{name}"));
    let expected: Vec<_> = rows.chain(["encoding-guessed@2".into()]).collect();
    assert_eq!(read_with(&bytes, &ReadOptions::default()).unwrap(), expected);
}

const WESTERN: &[&str] = &[
    "Zoë",
    "Müller",
    "3 Rue de l’Église",
    "Søren",
    "Muñoz",
    "Conceição",
    "Niccolò",
    "Åsa",
    "Weiß",
    "Guðrún Þórsdóttir",
    "Hämäläinen",
    "François",
    "ÉMILE",
    "Chloé",
    "Ærø",
    "Forlì",
    "1º Dto",
    "£5",
    "O’Brien",
    "Œuvre",
    "À côté",
    "Šimon",
    "18 €",
    "N° 4",
    "Acme™",
    "“Bob”",
    "Mon–Fri",
    "Jyväskylä",
];

#[test]
fn western_names_are_never_misguessed() {
    survives(WINDOWS_1252, WESTERN);
    for name in WESTERN {
        survives(WINDOWS_1252, &[name]);
    }
    survives(WINDOWS_1252, &["Zoë", "JOSÉ’S"]);
}

#[test]
fn other_code_pages_are_guessed() {
    survives(WINDOWS_1250, &["Łukasz Wałęsa", "Michał", "Świętokrzyska", "Gdańsk", "Żółć"]);
    survives(WINDOWS_1250, &["Jiří Dvořák", "Zdeněk Růžička", "Náměstí Míru", "Černý"]);
    survives(WINDOWS_1251, &["Иван Петров", "Москва", "улица Ленина"]);
    survives(WINDOWS_1253, &["Γιώργος Παπαδόπουλος", "Αθήνα", "Θεσσαλονίκη"]);
    survives(WINDOWS_1254, &["Ayşe Yılmaz", "Çağrı Işık", "Kadıköy", "Bağdat Caddesi"]);
    survives(SHIFT_JIS, &["山田 太郎", "東京都渋谷区", "ポプラ ソファ", "さくら"]);
    survives(GBK, &["王小明", "北京市朝阳区", "上海市浦东新区", "中山路"]);
    survives(MACINTOSH, &["Zoë Müller", "José Muñoz", "François", "Hélène"]);
}

#[test]
fn a_late_legacy_byte_leaves_the_utf8_before_it_alone() {
    let mut table = format!("id,name,city\n{}", "1,Zoë,Köln\n".repeat(100_000)).into_bytes();
    table.extend(b"2,Zo\xc3\xab,Orl\xe9ans\n");
    let lines = read_with(&table, &ReadOptions::default()).unwrap();
    assert!(lines[..100_000].iter().all(|line| line.ends_with(": 1|Zoë|Köln")));
    assert_eq!(lines[100_000..], ["100002: 2|Zoë|Orléans", "encoding-guessed@100002"]);
}

#[test]
fn utf16_needs_no_mark() {
    for order in [u16::to_le_bytes, u16::to_be_bytes] {
        for mark in ["", "\u{feff}"] {
            check(utf16(&format!("{mark}id\tname\r\n1\tZoë 😀\r\n"), order), &["2: 1|Zoë 😀"]);
        }
    }
    let whole = utf16("\u{feff}id,name\n1,Ada", u16::to_le_bytes);
    refused(&whole[..whole.len() - 1], "UTF-16 text is damaged");
}

#[test]
fn a_stated_encoding_replaces_the_guess() {
    let stated = |encoding| ReadOptions { encoding: Some(encoding), ..ReadOptions::default() };
    let table = b"id,name\n1,Dvo\xf8\xe1k\n";
    assert_eq!(read_with(table, &stated(WINDOWS_1250)).unwrap(), ["2: 1|Dvořák"]);
    assert_says(read_with(table, &stated(UTF_8)), "line 2: this is not UTF-8 text");
    // The flag covers a whole folder, and some of its files may be UTF-8.
    for encoding in [WINDOWS_1250, UTF_16LE] {
        assert_eq!(
            read_with("id,name\n1,Zoë\n".as_bytes(), &stated(encoding)).unwrap(),
            ["2: 1|Zoë"]
        );
    }
}

#[test]
fn the_dialect_is_described() {
    let folder =
        folder(&[("a", b"id;name\n1;Zo\xeb\n"), ("b", &utf16("id\tname\n", u16::to_le_bytes))]);
    let grids = open(folder.path(), &ReadOptions::default()).unwrap().grids;
    assert_eq!(grids[0].dialect(), "CSV, windows-1252 (guessed), semicolon delimiter");
    assert_eq!(grids[1].dialect(), "CSV, UTF-16LE, tab delimiter");
}

#[test]
fn other_text_files_read_the_same_however_they_were_saved() {
    let text = "name = \"Zoë 😀\"\r\n".repeat(9000);
    let marked = format!("\u{feff}{text}");
    let wide = utf16(&marked, u16::to_be_bytes);
    for content in [text.as_bytes(), marked.as_bytes(), &wide, &gzipped(&wide)] {
        let folder = folder(&[("file", content)]);
        assert_eq!(read_text(&folder.path().join("file")).unwrap(), text);
    }
}

#[test]
fn only_small_text_files_have_their_code_page_guessed() {
    let folder = folder(&[("file", b"Zo\xeb")]);
    let path = folder.path().join("file");
    assert_eq!(read_text(&path).unwrap(), "Zoë");
    let mut bytes = Vec::new();
    open_text(&path).unwrap().read_to_end(&mut bytes).unwrap();
    assert_eq!(bytes, b"Zo\xeb");
    assert_says(read_text(folder.path()), "is a folder");
}
