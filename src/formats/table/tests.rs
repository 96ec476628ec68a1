use super::*;
use crate::engine::Monitor;
use crate::engine::arith::AnyField;
use crate::engine::poly::{OrderSpec, Ring, scalar_text};
use std::io::Write;

/// The points in `x` and `y`, and the notes; or else the error.
fn outcome(bytes: &[u8], file: &str, sheet: Option<Sheet>) -> String {
    let names = vec!["x".to_string(), "y".to_string()];
    let ring = Ring::new(AnyField::Rationals, names.clone(), OrderSpec::GREVLEX).unwrap();
    let request = Request {
        names,
        sheet,
        ..Request::default()
    };
    let read = || {
        let mut table = Table::parse(bytes, file.as_ref(), &request)?;
        let rows = table.points(&ring, &Monitor::new(Some(1), None, Some(0)))?;
        let mut rows = rows
            .iter()
            .map(|row| row.iter().map(|c| scalar_text(ring.field(), c)).join(" "));
        Outcome::Ok(format!("{} | {}", rows.join(", "), table.notes.join(" | ")))
    };
    read().unwrap_or_else(|failure| failure.message.clone())
}

/// The outcome begins with the first text, and has the second.
fn assert_outcome(found: &str, start: &str, part: &str) {
    assert!(
        found.starts_with(start) && found.contains(part),
        "{found}\nwanted {start} … {part}"
    );
}

#[test]
fn no_row_vanishes_in_silence() {
    for (text, start, part) in [
        (
            "name,x,y\n\"pipe,1,2\nb,3,4\n\"c,5,6\n",
            "t, row 2, column 1",
            "quote",
        ),
        (
            "name,x,y\na,1,2\n\",3,4\n\",5,6\n",
            "t, row 3, column 1",
            "quote",
        ),
        (
            "x;y;name\n1;2;a\n3;4;\"\n5;6;\"\n",
            "t, row 3, column 3",
            "quote",
        ),
        ("x,y,name\n1,2,\"a\n3,4,b\n", "t, row 2, column 3", "quote"),
        ("x,y\nlow,a\n\",b\n\",c\n", "t, row 3, column 1", "quote"),
        ("name x y\n\"pipe 1 2\nb 3 4\n", "1 2, 3 4 |", "column name"),
        (
            "name,x,y\n5\" pipe,1,2\nb,3,4\n",
            "1 2, 3 4 |",
            "column name",
        ),
        (
            "x,y,note\n1,2,\"two\nlines, with, commas\"\n3,4,b\n",
            "1 2, 3 4 |",
            "note",
        ),
        (
            "x,y\nn.d.,n.d.\n1,2\n",
            "t, row 2, column 1",
            "not a number",
        ),
        (
            "x,y\nfailed,<LOD\n1,2\n",
            "t, row 2, column 1",
            "not a number",
        ),
        (
            "u,v\nlost,lost\n1,2\n",
            "t, row 2, column 1",
            "not a number",
        ),
        (
            "name,x,y\na,tbd,later\nb,1,2\n",
            "t, row 2, column 2",
            "not a number",
        ),
        ("u,v\nfoo,bar\n1,2\n", "1 2 |", "left out row 1"),
        ("x,y\n-,-\n1,2\n", "t, row 2, column 1", "not a number"),
        ("name,x,y\n,-,-\na,1,2\n", "1 2 |", "row 2, as units"),
        ("name,x,y\na;b,1,2\nc,3,4\n", "1 2, 3 4 |", ""),
        ("x,y\nmm,kg/m²\n1,2\n", "1 2 |", "row 2, as units"),
        (
            "name,u,v\nunit,[furlong],°C\na,1,2\n",
            "1 2 |",
            "row 2, as units",
        ),
        (
            "name,x,y\na,1,2\nb,3,4\nTotal,4,6\n",
            "1 2, 3 4 |",
            "left out row 4 (Total)",
        ),
        (
            "name,x,y\na,1,2\nb,3,4\nc,3,5\nMean,2.33,3.67\nSD,1.2,1.5\n",
            "1 2, 3 4, 3 5 |",
            "rows 5 (Mean), 6 (SD)",
        ),
        (
            "name,x,y\nAda,1,2\nMax,3,4\nSumme:,4,6\n",
            "1 2, 3 4 |",
            "left out row 4",
        ),
        ("x,y\n1,2\n3,4\nTotal,6\n", "1 2, 3 4 |", "left out row 4"),
        ("name,x,y\na,1,2\nb,3,4\nc,4,6\n", "1 2, 3 4, 4 6 |", ""),
        (
            "name,x,y\na,1,2\nb,3,4\nTotal,9,9\n",
            "1 2, 3 4, 9 9 |",
            "row 4 (Total) as data",
        ),
        ("id,x,y\n#1,1,2\n2,3,4\n", "3 4 |", "left out row 2"),
        ("x,y\n1,2\nx,y\n3,4\n", "1 2, 3 4 |", "row 3, as a repeat"),
        ("# y x\n1 2\n3 4\n", "2 1, 4 3 |", ""),
    ] {
        assert_outcome(&outcome(text.as_bytes(), "t", None), start, part);
    }
}

#[test]
fn words_are_coded_as_levels() {
    for (text, start, part) in [
        (
            "x,y\nHigh,old\nlow,new\nhigh,new\n",
            "1 -1, -1 1, 1 1 |",
            "x as low = -1, High = 1",
        ),
        (
            "Trial 7\nx;y\nB;yes\nA;no\nC;no\n",
            "1 1, 2 -1, 3 -1 |",
            "B = 1, A = 2, C = 3",
        ),
        (
            "x,y\nhigh,1\nlow,2\nmedium,3\n",
            "3 1, 1 2, 2 3 |",
            "medium = 2",
        ),
        (
            "x,y\nAA,+\nAa,-\naa,+\n",
            "1 1, 2 -1, 3 1 |",
            "only in case",
        ),
        (
            "x,y\ncafé,1\ntea,2\nCafe\u{301}.,3\n",
            "-1 1, 1 2, -1 3 |",
            "café = -1",
        ),
        (
            "x,y\nlow,1\nNA,2\nhigh,3\n",
            "t, row 3, column 1",
            "missing",
        ),
        ("x,y\nlow,1\n,2\nhigh,3\n", "t, row 3, column 1", "empty"),
        (
            "x,y\nlow,1\n5,2\nhigh,3\n",
            "t, row 2, column 1",
            "not a number",
        ),
        (
            "x,y\n1.5 kg,1\n2.5 kg,2\n",
            "t, row 2, column 1",
            "not a number",
        ),
        (
            "x,y\nlow,1\nlow,2\n",
            "t, row 2, column 1",
            "no other level",
        ),
    ] {
        assert_outcome(&outcome(text.as_bytes(), "t", None), start, part);
    }
}

/// A workbook from the attributes and rows of each sheet. `calculation` goes after the sheets.
fn workbook(sheets: &[(&str, &str)], calculation: &str) -> Vec<u8> {
    const SCHEMA: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    let mut add = |name: &str, text: String| {
        archive
            .start_file(name, zip::write::SimpleFileOptions::default())
            .unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    };
    let link = |id: &str, kind: &str, target: &str| {
        format!(r#"<Relationship Id="{id}" Type="{SCHEMA}/{kind}" Target="{target}"/>"#)
    };
    let mut listed = String::new();
    let mut links = String::new();
    for (i, (attributes, rows)) in sheets.iter().enumerate() {
        listed += &format!(r#"<sheet {attributes} sheetId="{i}" r:id="r{i}"/>"#);
        links += &link(
            &format!("r{i}"),
            "worksheet",
            &format!("worksheets/s{i}.xml"),
        );
        add(
            &format!("xl/worksheets/s{i}.xml"),
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        );
    }
    add(
        "_rels/.rels",
        format!(
            "<Relationships>{}</Relationships>",
            link("w", "officeDocument", "xl/workbook.xml")
        ),
    );
    add(
        "xl/_rels/workbook.xml.rels",
        format!("<Relationships>{links}</Relationships>"),
    );
    add(
        "xl/workbook.xml",
        format!(
            r#"<workbook xmlns:r="{SCHEMA}"><sheets>{listed}</sheets>{calculation}</workbook>"#
        ),
    );
    archive.finish().unwrap().into_inner()
}

#[test]
fn workbooks_are_read_as_they_are_shown() {
    let row = |a: &str, b: &str| format!("<row><c>{a}</c><c>{b}</c></row>");
    let old = row("<v>7</v>", "<v>8</v>");
    let new = row("<v>0.1</v>", "<v>2</v>") + &old.replace("<row>", r#"<row hidden="1">"#);
    let two = workbook(
        &[
            (r#"name="Old" state="hidden""#, &old),
            (r#"name="R&amp;D""#, &new),
        ],
        "",
    );
    assert_outcome(
        &outcome(&two, "t.xlsx", None),
        "1/10 2, 7 8 |",
        "read too: row 2",
    );
    assert_outcome(
        &outcome(&two, "t.xlsx", Some(Sheet::Named("old".into()))),
        "7 8 |",
        "",
    );
    assert_outcome(
        &outcome(&two, "t.xlsx", Some(Sheet::Numbered(3))),
        "t.xlsx has no such sheet",
        "",
    );

    let single = |rows: String, calculation| {
        outcome(
            &workbook(&[(r#"name="S""#, &rows)], calculation),
            "t.xlsx",
            None,
        )
    };
    let on_loading = r#"<calcPr fullCalcOnLoad="1"/>"#;
    let formula = |value: &str| row("<v>1</v>", &format!("<f>A1-1</f>{value}"));
    assert_outcome(
        &single(formula(""), ""),
        "t.xlsx, row 1, column 2",
        "B1 was never",
    );
    assert_outcome(
        &single(formula("<v>0</v>"), on_loading),
        "t.xlsx, row 1, column 2",
        "B1 was never",
    );
    assert_outcome(&single(formula("<v>0</v>"), ""), "1 0 |", "");
    let text = r#"<row><c t="inlineStr"><is><t>1,234</t></is></c><c><v>12.5</v></c></row>"#;
    assert_outcome(
        &single(text.into(), ""),
        "t.xlsx, row 1, column 1",
        "could be",
    );
}
