//! Files as people save them, and values that go out and come back.

mod common;

use common::{groeb, shown};

/// What `code` shows, or its error, in a folder with one file.
fn with_file(name: &str, contents: &[u8], code: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), contents).unwrap();
    let output = groeb()
        .current_dir(&folder)
        .args(["-q", "-e", code])
        .output()
        .unwrap();
    String::from_utf8([output.stdout, output.stderr].concat())
        .unwrap()
        .trim_end()
        .into()
}

/// The same text in every encoding and with every line end.
fn savings(text: &str) -> Vec<Vec<u8>> {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{text}");
    let crlf = text.replace('\n', "\r\n");
    let mut all = vec![
        text.into(),
        marked.clone().into(),
        crlf.clone().into(),
        text.replace('\n', "\r").into(),
        text.trim_end().into(),
    ];
    all.extend([
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&crlf, u16::to_le_bytes),
    ]);
    all.extend(
        text.chars()
            .map(|c| u8::try_from(c).ok())
            .collect::<Option<Vec<u8>>>(),
    );
    all
}

#[test]
fn scripts_in_any_encoding() {
    for saving in savings("#!/usr/bin/env groeb\n# Größe\nring QQ[größe]\nprint(\"é\", größe²)\n")
    {
        assert_eq!(with_file("s.gb", &saving, "import \"s.gb\""), "é größe^2");
    }
    assert_eq!(
        with_file(
            "s.gb",
            "ring QQ[α, x1]\nprint(“a”,\u{a0}α − 2·x₁)".as_bytes(),
            "import \"s.gb\""
        ),
        "a α - 2*x1"
    );
    assert!(with_file("s.gb", b"", "import \"t.gb\"").contains("there is no file t.gb"));
    assert!(with_file("s.gb", b"import \"s.gb\"", "import \"s.gb\"").contains("s.gb → s.gb"));
}

#[test]
fn tables_in_any_form() {
    let tables = [
        "x,y\n1.5,-2\n0.001,1000\n",
        "1.5,-2\n1/1000,1E3\n",
        "x;y\n1,5;-2\n0,001;1000\n",
        "sep=;\nx;y\n1,5;-2\n0,001;1.000,0\n",
        "x\ty\n1.5\t−2\n1.0E-3\t1 000\n",
        "  x     y\n 1.5   -2\n .001  1000\n",
        "1,5 -2\n0,001 1000\n",
        "1.5, -2\n0.001, 1000\n",
        "Größe, run 2\n\n\" Y \",\"X\",note,\n\"-2\",\"1,5\",\"a, b\",\n\n\"1000\",\"0,001\",c,\n,,,\n",
        "Measured in 2024\nname y x z\nfirst -2 1.5 7\nsecond +1000 0.1% 8\n",
        ",x,y\n0,1.5,-2\n1,0.001,\"1,000.0\"\n",
        "\"x\" \"y\"\n\"1\" 1.5 -2\n\"2\" 0.001 1000\n",
        "y,x\nmm,kg\n-2,1.5\n1000,0.001\n",
        "```csv\nx,y\n１．５,2-\n0.001,1000\n```\n",
        "| x | y |\n|---|--:|\n| 1.5 | -2 |\n| 0.001 | 1000 |\n",
        "#####\n# comment!\n#7,8\nu,v\n1.5,-2\n0.001,1000\n",
    ];
    for saving in tables.iter().flat_map(|table| savings(table)) {
        let read = with_file("p.csv", &saving, "ring QQ[x, y]; points(\"p.csv\")");
        assert_eq!(
            read,
            "points([(3/2, -2), (1/1000, 1000)])",
            "{}",
            String::from_utf8_lossy(&saving)
        );
    }
    assert_eq!(
        with_file(
            "p.csv",
            b"id,Dose (mg),t\na,1,2\n",
            "points(\"p.csv\").ring"
        ),
        "QQ[Dose_mg, t]"
    );
    let workbook = std::fs::read("tests/stored/points.xlsx").unwrap();
    assert_eq!(
        with_file("p.xlsx", &workbook, "ring QQ[x, y]; points(\"p.xlsx\")"),
        "points([(1/10, -2), (3/10, 1/3)])"
    );
    let workbook = std::fs::read("tests/stored/notes-first.xlsx").unwrap();
    assert_eq!(
        with_file("p.xlsx", &workbook, "points(\"p.xlsx\")"),
        "points([(1, 5/2)])"
    );
}

#[test]
fn doubtful_tables_are_refused_with_the_place() {
    for (table, complaint) in [
        ("x;y\n1,234;2\n", "row 2, column 1: 1,234 could be"),
        ("x;y\n1.234;2,5\n", "row 2, column 1: 1.234 could be"),
        ("x,y\n,2\n3,4\n5,6\n", "row 2, column 1: the cell is empty"),
        (
            "1,oops\n3,4\n5,6\n",
            "row 1, column 2: \"oops\" is not a number",
        ),
        ("x,y\n1,2\nNA,NA\n5,6\n", "row 3, column 1"),
        (
            "x,y\n#DIV/0!,2\n3,4\n5,6\n",
            "row 2, column 1: \"#DIV/0!\" is not a number",
        ),
        ("x,y\n1,2\n#N/A,#N/A\n5,6\n", "row 3, column 1"),
        ("x;y\n1;2\n#WERT!;4\n5;6\n", "row 3, column 1"),
        ("x,y\n#VALUE!,#VALUE!\n3,4\n5,6\n", "row 2, column 1"),
        ("x,y\n1,2\n#####,4\n5,6\n", "row 3, column 1"),
        ("x,y\nNA,NA\n1,2\n5,6\n", "row 2, column 1"),
        ("x,y\n1,2\n\n3\n5,6\n", "row 4, column 2: the row ends"),
        ("x,y\n1,2\n3,4,5\n5,6\n", "row 3, column 3"),
        ("x,y\n1,5,2,5\n3,5,4,5\n", "4 columns of numbers"),
        ("1,2,3\n4,5,6\n", "3 columns of numbers"),
        ("y,z\n1,2\n", "not one for every variable"),
        ("x,response\n1,2\n", "not one for every variable"),
        ("x,x,y\n1,2,3\n", "could both be x"),
        ("", "no rows"),
    ] {
        let read = with_file(
            "p.csv",
            table.as_bytes(),
            "ring QQ[x, y]; points(\"p.csv\")",
        );
        assert!(read.contains(complaint), "{table}: {read}");
    }
}

#[test]
fn msolve_and_4ti2_files() {
    for saving in savings("x, y\n7\nx/2 + 3*x\n - (y+1)^2,\n10*x*y*x+15,\n") {
        assert_eq!(
            with_file("s.ms", &saving, "read(\"s.ms\"); x.ring"),
            "ideal(-y^2 - 2*y - 1, 3*x^2*y + 1)\nGF(7)[x, y]"
        );
    }
    for (text, complaint) in [
        ("x\n0\nx^2147483648", "exponent"),
        ("x\n6\nx", "line 2"),
        (&format!("x\n{}\nx", "7".repeat(5000)), "at most 2^16384"),
        ("x\n0\nx,\n x+z", "line 4, column 4"),
        ("x\n5\nx/5", "zero"),
        ("x\n0\nx\nx", "line 4"),
    ] {
        assert!(
            with_file("s.ms", text.as_bytes(), "read(\"s.ms\")").contains(complaint),
            "{text}"
        );
    }
    for saving in savings("2 2\n1\t-2 3\n\n  4\n") {
        assert_eq!(
            with_file("a.mat", &saving, "read(\"a.mat\")"),
            "matrix([[1, -2], [3, 4]])"
        );
    }
    assert!(with_file("a.mat", b"2 2\n1 2 3", "read(\"a.mat\")").contains("has 3 entries"));
    assert!(
        with_file("a.mat", b"1 2\n3 4", "points(\"a.mat\")")
            .contains("write points(read(\"a.mat\"))")
    );
}

#[test]
fn msolve_names_with_indices_are_renamed() {
    let system = b"x[1], x[1,2], x1, y(2), in\n0\nx[1]^2 - 2*x[1,2]*x1,\ny(2)*in";
    assert_eq!(
        with_file("s.ms", system, "read(\"s.ms\")"),
        "ideal(x1_^2 - 2*x1_2*x1, y2*in_)"
    );
}

#[test]
fn a_4ti2_project_is_refused_if_its_side_files_change_the_problem() {
    for (side, contents, is_plain) in [
        ("a.sign", "1 3\n1 1 1", true),
        ("a.sign", "1 3\n1 0 1", false),
        ("a.rel", "1 1\n=", true),
        ("a.rel", "1 1\n<", false),
        ("a.zsol", "1 3\n1 1 0", false),
        ("a.lat", "2 3\n1 -1 0\n1 1 -2", false),
        ("a.lat", "2 3\n1 -1 0\n2 -1 -1", true),
    ] {
        let code = "write(\"a.mat\", [[1, 1, 1]]); read(\"a.mat\")";
        let read = with_file(side, contents.as_bytes(), code);
        let expected = if is_plain {
            "matrix([[1, 1, 1]])"
        } else {
            "cannot honour"
        };
        assert!(read.contains(expected), "{contents}: {read}");
    }
}

#[test]
fn labels_levels_and_counts() {
    let visits = "ward,cured,n\nB,yes,3\nA,no,4\nB,no,1\nB,yes,2\nTotal,,10\n";
    for (table, code, expected) in [
        (
            "dose,1,2\n10,3,4\n20,5,6\n",
            "read(f, labels=true)",
            "[[3, 4], [5, 6]]",
        ),
        (
            ",1,2\n10,3,4\n20,5,6\n",
            "read(f, labels=true)",
            "[[3, 4], [5, 6]]",
        ),
        (",1,2\na,3,4\nb,5,6\n", "read(f)", "[[3, 4], [5, 6]]"),
        (
            "10,3,4\n20,5,6\n",
            "read(f, labels=true)",
            "[[3, 4], [5, 6]]",
        ),
        (
            visits,
            r#"crosstab(f, ["ward", "cured"])"#,
            "[[2, 1], [0, 1]]",
        ),
        (
            visits,
            r#"crosstab(f, ["ward", "cured"], counts="n")"#,
            "[[5, 1], [0, 4]]",
        ),
        (
            visits,
            r#"crosstab(f, "ward", levels={ward: ["A", "B", "C"]})"#,
            "[1, 3, 0]",
        ),
        (visits, r#"read(f, columns="cured")"#, "[1, -1, -1, 1]"),
        (
            "t,y\n20,1\n10,2\n",
            "points(f, levels={t: [10, 20]})",
            "points([(1, 1), (-1, 2)])",
        ),
    ] {
        assert_eq!(
            with_file("t.csv", table.as_bytes(), &format!("f = \"t.csv\"; {code}")),
            expected
        );
    }
}

const VALUES: &str = r#"
ring K = GF(9, "w", modulus=[2, 2, 1])[R, gb], lex(gb, R)
far = [w*R + gb, w + 1, points([(w, 1)]), matrix([[w, 1]])]
ring R = QQ[x, y], weights([2, 1])
I = ideal(x^2 - y/3, y^3 - 2)
values = [I, builtin("gb")(I, lex), reorder(x + y^5, lex), x^0, points([(1/2, 3)]), ideal(points([(1, 2)])), R, lex(y, x), far,
  {text: "a\"b\\n", yes: true}, (1,), solve(I), sqrt(-3)/2, matrix([[1, 2]], field=GF(5)), GF(7)(3), staircase(I), QQ]
"#;

#[test]
fn written_values_read_back_with_their_rings_and_orders() {
    let same = "assert(back == values and str(back) == str(values) and back[4].ring == R and back[9][1].ring == K and back[14].field == GF(5))";
    assert_eq!(
        with_file(
            "unused",
            b"",
            &format!("{VALUES}write(\"v.gb\", values); back = read(\"v.gb\"); {same}")
        ),
        ""
    );
    assert_eq!(
        shown(groeb().args([
            "-e",
            &format!("{VALUES}back = read(\"tests/stored/value-1.gb\"); {same}")
        ])),
        ""
    );
    let trip = "fn trip(name, value, reader=read) { write(name, value); assert(reader(name) == value) }
        ring S = GF(7)[u, v]; trip(\"s.ms\", ideal(u^2 - 2v, 0*u)); trip(\"p.csv\", points([(-1, 3)]), points)
        ring T = GF(8)[u, v]; trip(\"p.tsv\", points([(a + 1, 0), (a^2, a)]), points)
        ring U = QQ(t, sqrt(2))[u, v]; trip(\"q.csv\", points([(t + 1, 2), (-1/t, sqrt(2))]), points)
        trip(\"s.gb\", solve(u^2 = t, v = u)); ring V = QQ[sqrt, u]; trip(\"r.gb\", [u, 2^(1/2)])
        ring W = QQ[lex, grevlex, elim, u]; J = ideal(lex^2 - u, elim*u)
        trip(\"o.gb\", [gb(J), gb(J, builtin(\"lex\")), builtin(\"elim\")(u)])
        write(\"e.gb\", designmatrix(points([]), [1, u])); assert(read(\"e.gb\").columns == 2)
        trip(\"a.mat\", matrix([[1, -2]])); trip(\"a.csv\", matrix([[1/2, -2], [3, 4]]))";
    assert_eq!(with_file("unused", b"", trip), "");
}

#[test]
fn exports_keep_text_as_text_and_say_what_they_cannot_hold() {
    let folder = tempfile::tempdir().unwrap();
    let code = r#"ring R = QQ[I, size, x], lex; J = ideal(I*size - x/2)
        write("j.sing", J); write("j.m2", J); write("j.ms", J); write("t.csv", [["=1+1", "@x", -2]])
        write("t.json", ["a\"b\\"])
        write("steps.tex", explain(spoly(I^2, I*x))); ring QQ[x, y]; write("c.svg", [x^2 + y^2 = 4, y = x^3 - 2x])
        write("s.svg", staircase([(0, 0, 0), (1, 0, 0)])); write("t.svg", points([(1, 2), (1, 3)]), style="tree")"#;
    let notes = String::from_utf8(
        groeb()
            .current_dir(&folder)
            .args(["-e", code])
            .output()
            .unwrap()
            .stderr,
    )
    .unwrap();
    assert!(
        notes.contains("j.sing: size is written as v2") && notes.contains("holds no order"),
        "{notes}"
    );
    let file = |name: &str| std::fs::read_to_string(folder.path().join(name)).unwrap();
    assert_eq!(
        file("j.sing"),
        "ring R = 0, (v1, v2, x), lp;\nshort = 0;\nideal I =\n  v1*v2 - 1/2*x;\n"
    );
    assert_eq!(
        file("j.m2"),
        "K = QQ;\nR = K[v1, v2, x, MonomialOrder => Lex];\nI = ideal(\n  v1*v2 - 1/2*x);\n"
    );
    assert_eq!(file("t.json").trim_end(), r#"["a\"b\\"]"#);
    assert_eq!(file("t.csv"), "'=1+1,'@x,-2\n");
    for (name, snapshot) in [
        ("c.svg", "docs/curves.svg"),
        ("s.svg", "tests/stored/stairs.svg"),
        ("t.svg", "tests/stored/tree.svg"),
        ("steps.tex", "tests/stored/steps.tex"),
    ] {
        if std::env::var_os("UPDATE").is_some() {
            std::fs::write(snapshot, file(name)).unwrap();
        }
        assert!(
            file(name) == std::fs::read_to_string(snapshot).unwrap().replace('\r', ""),
            "{snapshot}"
        );
    }
}

#[cfg(unix)]
#[test]
fn a_failed_write_leaves_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.json"), "old").unwrap();
    // A limit on the size of files fails a write as a full disk does.
    let script = format!(
        "trap '' XFSZ; ulimit -f 1; exec '{}' -e 'write(\"a.json\", 1..5000)'",
        env!("CARGO_BIN_EXE_groeb")
    );
    let output = std::process::Command::new("sh")
        .current_dir(&folder)
        .args(["-c", &script])
        .output()
        .unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).contains("cannot write a.json"));
    assert_eq!(
        (
            std::fs::read_to_string(folder.path().join("a.json")).unwrap(),
            folder.path().read_dir().unwrap().count()
        ),
        ("old".into(), 1)
    );
}
