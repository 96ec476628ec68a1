//! How each program is started. In commands and files, `{input}` and `{threads}` are filled in later.

pub const GROEB: &str = env!("CARGO_BIN_EXE_groeb");

pub fn setting(name: &str, default: &str) -> String {
    std::env::var(name).unwrap_or(default.into())
}

/// One program's way to do a job.
pub struct Entry {
    pub name: &'static str,
    pub command: Vec<String>,
    /// A file to be written first.
    pub file: Option<File>,
}

pub struct File {
    pub name: &'static str,
    pub text: String,
}

impl Entry {
    fn new(name: &'static str, command: &[&str]) -> Self {
        Entry {
            name,
            command: command.iter().map(|&word| word.into()).collect(),
            file: None,
        }
    }

    fn reading(self, name: &'static str, text: String) -> Self {
        Entry {
            file: Some(File { name, text }),
            ..self
        }
    }
}

pub fn groeb(code: &str) -> Entry {
    Entry::new("groeb", &[GROEB, "--threads", "{threads}", "run.gb"]).reading("run.gb", code.into())
}

pub fn singular(code: &str) -> Entry {
    let script = format!("option(redSB); option(redTail);\n{code}\nquit;\n");
    Entry::new("Singular", &["Singular", "-q", "--no-rc", "run.sing"]).reading("run.sing", script)
}

/// Reads `job.mat`.
pub fn four_ti_two() -> Entry {
    Entry::new("4ti2", &["4ti2-markov", "-q", "job"])
}

pub fn variables(count: usize) -> String {
    let names: Vec<String> = (1..=count).map(|i| format!("x{i}")).collect();
    names.join(",")
}

/// The format of msolve, which grobx reads too.
fn msolve_file(count: usize, characteristic: u64) -> String {
    format!("{}\n{characteristic}\n{{input}}\n", variables(count))
}

/// Over a prime field `-l 44` is its fastest mode.
pub fn msolve(count: usize, characteristic: u64, flags: &[&str]) -> Entry {
    let program = setting("MSOLVE", "msolve");
    let mode: &[&str] = if characteristic == 0 {
        &[]
    } else {
        &["-l", "44"]
    };
    let command = [&[&program, "-f", "job.ms", "-t", "{threads}"], mode, flags].concat();
    Entry::new("msolve", &command).reading("job.ms", msolve_file(count, characteristic))
}

/// The interpreter's start, about 30 ms, is in the time.
fn python(name: &'static str, script: &str) -> Entry {
    Entry::new(name, &[&setting("PYTHON", "python3"), "-c", script])
}

pub fn grobx(count: usize, characteristic: u64) -> Entry {
    let script = "import grobx; print(grobx.groebner(open('job.ms').read(), threads=1).basis)";
    python("grobx", script).reading("job.ms", msolve_file(count, characteristic))
}

/// Multiplies the polynomials and factors the product. A characteristic is given as Python writes it.
/// Beyond 64 bits it takes one variable only.
pub fn flint(count: usize, characteristic: &str) -> Entry {
    let names = variables(count);
    let script = format!(
        "import flint, math, re
p = {characteristic}
if p < 2**64:
    kind = flint.nmod_mpoly_ctx if p else flint.fmpz_mpoly_ctx
    ring = kind.get('{names}'.split(','), **(dict(modulus=p) if p else dict()))
    names = dict(zip(ring.names(), ring.gens()))
else:
    names = dict(x1=flint.fmpz_mod_poly_ctx(p).gen())
parts = open('parts').read().replace('^', '**').split(',')
parts = [sum(eval(term, names) for term in re.findall('[+-]?[^+-]+', part)) for part in parts]
print(len(math.prod(parts).factor()[1]))"
    );
    python("FLINT", &script).reading("parts", "{input}".into())
}
