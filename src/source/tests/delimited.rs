use super::*;

#[test]
fn the_delimiter_is_the_one_that_makes_a_table() {
    check("id;price\n1;18,99\n2;1,50\n", &["2: 1|18,99", "3: 2|1,50"]);
    check("Export, December\nid;price\n1;18,99\n", &["3: 1|18,99"]);
    check("id\tname, first\n1\tLovelace, Ada\n", &["2: 1|Lovelace, Ada"]);
    check("id|tags\n1|a,b,c,d\n2|e,f,g,h\n", &["2: 1|a,b,c,d", "3: 2|e,f,g,h"]);
    check("id,tags\n1,a;b;c;d;e\n2,a;b;c;d;e\n", &["2: 1|a;b;c;d;e", "3: 2|a;b;c;d;e"]);
    check("sku\nA\nB\n", &["2: A", "3: B"]);
}

#[test]
fn a_stated_delimiter_wins() {
    check("\u{feff}sep=^\r\nid^a,b,c\r\n1^d,e,f\r\n", &["3: 1|d,e,f"]);
    check("\"sep=;\"\nid;name\n1;Ada", &["3: 1|Ada"]);
    let options = ReadOptions { delimiter: Some(b':'), ..ReadOptions::default() };
    assert_eq!(read_with(b"id:a,b\n1:c,d\n", &options).unwrap(), ["2: 1|c,d"]);
}

#[test]
fn lines_stay_physical() {
    check(
        "Title\r\n\r\nid,note\r\n1,\"a\r\nb\"\r\n\r\n,\r\n \u{a0}\r\n2,c\r3,d\n\x1a",
        &["4: 1|a\r\nb", "9: 2|c", "10: 3|d"],
    );
}

#[test]
fn a_blank_file_has_no_rows() {
    for content in ["", "\u{feff}", "\n,,,\n", "id,name"] {
        check(content, &[]);
    }
}

#[test]
fn empty_trailing_columns_do_not_count() {
    check("id,name,,\n1,Ada,,\n2,Ben\n", &["2: 1|Ada", "3: 2|Ben"]);
    check("id,name\n1, Ada,\n2,Ben,\n", &["2: 1| Ada", "3: 2|Ben"]);
    check("id,name,,\n1,Ada,,check\n", &["2: 1|Ada", "cells-beyond-header@2"]);
}

#[test]
fn a_row_whose_cells_may_have_moved_has_a_fault() {
    let table = "id,street,phone\n1,12 Way, Apt 4,555\n2,Way\n3,Way,555\n4,Way,\n";
    check(
        table,
        &["2: 1|12 Way| Apt 4 !row-long", "3: 2|Way| !row-short", "4: 3|Way|555", "5: 4|Way|"],
    );
    check("id,street,phone\n1,12 Way, Apt 4,\n", &["2: 1|12 Way| Apt 4 !row-long"]);
    check("id,price,note\n1,18,99,\n2,5,\n", &["2: 1|18|99", "3: 2|5|", "row-uneven@2"]);
}

#[test]
fn a_file_that_was_cut_off_is_noticed() {
    let table = "id,token\n1,pm_1001\n2,pm_1002\n3,pm_1003\n";
    let last = |end: &str| read_with((table.to_owned() + end).as_bytes(), &ReadOptions::default());
    assert_eq!(last("4").unwrap()[3..], ["5: 4| !row-short"]);
    assert_eq!(last("4,pm_10").unwrap()[3..], ["5: 4|pm_10", "row-cut-off@5"]);
    assert_eq!(last("4,pm_1004").unwrap()[3..], ["5: 4|pm_1004"]);
    assert_says(last("4,\"pm_10"), "line 5: a quote opens here and is never closed");
}

#[test]
fn a_table_that_fills_a_spreadsheet_is_noticed() {
    let gap = "\n".repeat((1 << 20) - 61);
    let table = format!("id,name\n{}{gap}2,Ben\n", "1,Ada\n".repeat(59));
    let lines = read_with(table.as_bytes(), &ReadOptions::default()).unwrap();
    assert_eq!(lines[59..], ["1048576: 2|Ben", "sheet-full@1048576"]);
}

#[test]
fn joined_files_are_read_as_one() {
    check("id,name\n1,Ada\n\u{feff}\"ID\",\"Name\"\n2,Ben\n", &["2: 1|Ada", "4: 2|Ben"]);
    let part = "\u{feff}sep=;\nExport\nid;name\n1;Ada\n";
    check(part.repeat(2), &["4: 1|Ada", "8: 1|Ada"]);
    check("id,name\n1,Adaid,name\n2,Ben\n", &["2: 1|Adaid !row-long", "3: 2|Ben"]);
}

#[test]
fn a_different_header_further_down_is_refused() {
    let first = "id,first,last,city\n1,Ada,Lovelace,Bath\n";
    for second in
        ["id,last,first,city", "id,first,last", "id,first,last,2nd line,city", "id,first,last,town"]
    {
        refused(format!("{first}{second}\n2,a,b,c\n"), "line 3: this is a second header");
    }
    check("sku,name,city\nA,name,Bath\n", &["2: A|name|Bath"]);
}

#[test]
fn data_above_the_header_is_noticed() {
    let table = "1,Ada,5,2027-01-15\nid,name,price,next\n2,Ben,6,2027-01-16\n";
    check(table, &["3: 2|Ben|6|2027-01-16", "rows-above-header@1"]);
    check("1,Ada\nid,name\n1,Ada\n", &["3: 1|Ada", "rows-above-header@1"]);
}

#[test]
fn quotes_that_hide_nothing_are_read() {
    check("id,item\n1,5\" pipe\n2,\"6\"\" pipe\"\n", &["2: 1|5\" pipe", "3: 2|6\" pipe"]);
    check("id, street\n1, \"12 Way, Apt 4\" \n", &["2: 1|12 Way, Apt 4"]);
    check("id,name\n1,\"Bob\" Smith\n", &["2: 1|\"Bob\" Smith", "quote-kept@2"]);
    check("\"December export\nid,name\n1,\"Ada\"\n", &["3: 1|Ada"]);
}

#[test]
fn a_quote_that_swallows_rows_is_refused_where_it_opens() {
    refused("id,a,b\n1,\"x\ny\",\"Salem\n2,c,d\n", "line 3: a quote opens here and is never");
    refused("id,a,b\n1,\"Salem,x\n2,\"c, d\",e\n", "line 2: a stray quote");
    refused("id,a,b\n1,\"Salem,x\n2,c,d\n3,pipe 5\",e\n", "line 2: a stray quote");
    refused("id,a,b\n1,x,\"Salem\n2\",c,d\n", "line 2: a stray quote");
    refused("id,\"a,b\n1,c,d\n", "line 1: a quote opens here");
    check("id,a,b\n1,\"Salem,\"c\"\n", &["2: 1|\"Salem,\"c\"| !quote-broken"]);
}

#[test]
fn prose_of_several_lines_is_not_taken_for_rows() {
    check("id,name,to\n1,Ada,\"12 Way\nBath, Avon, UK\"\n", &["2: 1|Ada|12 Way\nBath, Avon, UK"]);
}

#[test]
fn php_leaves_a_quote_after_a_backslash_single() {
    for (written, meant) in [
        (r#""say \"hi\" twice""#, r#"say \"hi\" twice"#),
        (r#""say \"hi\", twice""#, r#"say \"hi\", twice"#),
        (r#""ends in \"""#, r#"ends in \""#),
        (r#""{""a"":""5\" pipe""}""#, r#"{"a":"5\" pipe"}"#),
        (r#""C:\""#, r"C:\"),
        (r#""standard \"" quote""#, r#"standard \" quote"#),
    ] {
        let table = format!("id,note,end\n1,{written},x\n2,\"b\",y\n");
        check(table, &[&format!("2: 1|{meant}|x"), "3: 2|b|y"]);
    }
}

#[test]
fn limits_are_refused_by_name() {
    let most = "x".repeat(1 << 20);
    check(format!("id,note\n1,\"{most}\"\n"), &[&format!("2: 1|{most}")]);
    let rows = "1,a\n".repeat(60);
    for cell in [format!("{most}x"), format!("\"{most}x\"")] {
        refused(format!("id,note\n1,{cell}\n"), "line 2: a cell is over the limit of 1 MiB");
        refused(format!("id,note\n{rows}1,{cell}\n"), "line 62: a cell is over the limit of 1 MiB");
    }
    refused(format!("id,note\n1,\"a\n{}", "2,b\n".repeat(300_000)), "line 2: a quote opens here");
    let header = |columns| (0..columns).map(|n| format!("c{n}")).collect::<Vec<_>>().join(",");
    check(header(4096), &[]);
    refused(header(4097), "limit of 4,096 columns");
    refused(header(20_000), "limit of 4,096 columns");
}
