//! Characters that pdfLaTeX does not take as they are.

/// The commands for math mode, each after its character.
const GREEK: &str = "αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ϑvartheta \
    ιiota κkappa λlambda μmu νnu ξxi πpi ϖvarpi ρrho ϱvarrho σsigma ςvarsigma τtau υupsilon φvarphi \
    ϕphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega \
    ℓell ℏhbar ℵaleph";
const SYMBOLS: &str = "≤leq ≥geq ≠neq ≈approx ≡equiv ≅cong ∼sim ∝propto ≪ll ≫gg ≺prec ≻succ √surd \
    ±pm ∓mp ×times ÷div ·cdot ⋅cdot ∗ast ∘circ ⊕oplus ⊗otimes ∈in ∉notin ∋ni ⊂subset ⊃supset \
    ⊆subseteq ⊇supseteq ⊊subsetneq ∩cap ∪cup ∖setminus ∅emptyset ∧wedge ∨vee ¬neg ∀forall ∃exists \
    →rightarrow ←leftarrow ↔leftrightarrow ↑uparrow ↓downarrow ↦mapsto ⇒Rightarrow ⇐Leftarrow \
    ⇔Leftrightarrow ∞infty ∂partial ∇nabla ∑sum ∏prod ∫int ⟨langle ⟩rangle ⌊lfloor ⌋rfloor ⌈lceil \
    ⌉rceil ∣mid ∤nmid ∥parallel ⊥perp ∠angle …dots ⋯cdots ⋮vdots •bullet ✓checkmark □square \
    ℕmathbb{N} ℤmathbb{Z} ℚmathbb{Q} ℝmathbb{R} ℂmathbb{C} ℙmathbb{P} 𝔽mathbb{F} «ll »gg \\backslash";
const SUPERSCRIPTS: &str = "⁰0 ¹1 ²2 ³3 ⁴4 ⁵5 ⁶6 ⁷7 ⁸8 ⁹9 ⁺+ ⁻- ⁿn ⁱi ′\\prime °\\circ";
const SUBSCRIPTS: &str = "₀0 ₁1 ₂2 ₃3 ₄4 ₅5 ₆6 ₇7 ₈8 ₉9 ₊+ ₋- ᵢi ₙn";
/// The Latin letters that the default fonts lack.
const MISSING_LETTERS: &str = "ÐÞðþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲųſ";

fn look_up(table: &'static str, c: char) -> Option<&'static str> {
    table.split(' ').find_map(|entry| entry.strip_prefix(c))
}

/// The name of the command for a Greek letter, given the letter or that name.
pub fn greek(word: &str) -> Option<&'static str> {
    GREEK.split(' ').find_map(|entry| {
        let (letter, name) = entry.split_at(entry.ceil_char_boundary(1));
        (word == letter || word == name).then_some(name)
    })
}

/// A character that only math mode has.
pub fn mathematical(c: char) -> Option<String> {
    let command = look_up(GREEK, c).or_else(|| look_up(SYMBOLS, c));
    let command = command.map(|name| format!("\\{name}"));
    let raised = || look_up(SUPERSCRIPTS, c).map(|script| format!("{{}}^{{{script}}}"));
    let lowered = || look_up(SUBSCRIPTS, c).map(|script| format!("{{}}_{{{script}}}"));
    command
        .or_else(raised)
        .or_else(lowered)
        .or((c == '−').then(|| "-".into()))
}

/// Any text, safe for text mode. A character that the default fonts lack is shown by its number.
pub fn escaped(text: &str) -> String {
    let mut output = String::new();
    for c in text.chars() {
        match c {
            '\\' => output += r"\textbackslash{}",
            '^' => output += r"\textasciicircum{}",
            '~' => output += r"\textasciitilde{}",
            '"' => output += r#"\texttt{"}"#,
            '…' => output += r"\dots{}",
            '<' | '>' | '|' => output += &format!(r"\({c}\)"),
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => output.extend(['\\', c]),
            // The fonts would join these with the character before.
            '-' | '`' | '\'' if output.ends_with([c, '!', '?']) => output.extend(['{', '}', c]),
            _ if c.is_control() || c.is_whitespace() => output.push(' '),
            ' '..='~' | '–' | '—' | '‘' | '’' | '“' | '”' | '€' | '‰' => {
                output.push(c)
            }
            _ => match mathematical(c) {
                Some(symbol) => output += &format!(r"\({symbol}\)"),
                None if c < 'ƀ' && !MISSING_LETTERS.contains(c) => output.push(c),
                None => output += &format!(r"\texttt{{[U+{:04X}]}}", u32::from(c)),
            },
        }
    }
    output
}
