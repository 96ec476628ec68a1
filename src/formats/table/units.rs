//! Telling a unit of measurement from a word that stands for a missing number.

use super::grid::is_missing;
use super::numbers::is_number;

/// These take a prefix.
const METRIC: &str = "m g s A K mol cd Hz N Pa J W C V F Ω Ohm ohm S Wb T H L l M eV bar Da Bq Gy Sv \
    rad sr lm lx cal Wh Ah B b U IU Torr t sec";
const PREFIXES: &str = "fpnµμumcdhkMGT";
/// In lower case and singular.
const OTHERS: &str = "% ‰ ° °c °f ℃ degc degf deg degree celsius kelvin h hr hour min minute second \
    d day wk week month y yr year in inch ft feet yd mi mile lb oz gal psi atm mmhg rpm mph ppm ppb \
    ppt ph db dbm ha å px a.u. au arb. unit count percent wt% vol% mol% $ € £ ¥ usd eur gbp chf \
    metre meter gram kilogram litre liter volt watt kg ml pc cell cfu od";

fn is_simple_unit(word: &str) -> bool {
    let word = word.trim_end_matches(|c: char| c.is_numeric() || "^-−⁻".contains(c));
    let unprefixed = word.strip_prefix(|c| PREFIXES.contains(c));
    let lower = word.to_lowercase();
    let singular = lower.strip_suffix('s').filter(|stem| stem.len() > 1);
    METRIC
        .split(' ')
        .any(|unit| unit == word || Some(unit) == unprefixed)
        || OTHERS
            .split(' ')
            .any(|unit| unit == lower || Some(unit) == singular)
}

/// Anything in brackets, or a product or quotient of known units.
pub fn is_unit(cell: &str) -> bool {
    let inside = cell
        .strip_prefix(['(', '['])
        .and_then(|rest| rest.strip_suffix([')', ']']));
    // In accounts, a number in brackets is negative.
    if is_missing(inside.unwrap_or(cell)) || is_number(inside.unwrap_or(cell)) {
        return false;
    }
    let is_factor = |word: &str| is_simple_unit(word) || ["", "1", "per"].contains(&word);
    inside.is_some() || cell.split(['/', '*', '·', ' ', '(', ')']).all(is_factor)
}
