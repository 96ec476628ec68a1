//! The parts of the statistics that are not written in groeb itself.

mod designs;
mod tables;

use crate::interp::{Builtin, Topic};

pub const TOPIC: Topic = Topic {
    title: "Statistics",
    builtins: &[
        Builtin::new(
            "aliases(F, D)",
            "The classes of effects that the fraction F cannot tell apart, among the normal set of the design D, or among a list of effects. \
             A factor with two levels counts as -1 and 1.",
            "D = fulldesign([-1, 1]); aliases(fraction(D, [x*y*z = 1]), D) => [[1, x*y*z], [z, x*y], [y, x*z], [x, y*z]]",
            designs::aliases,
        ),
        Builtin::new(
            "fan(I)",
            "Every reduced basis of an ideal with finitely many solutions, over all orders.",
            "fan(ideal(x^2 - y, y^2 - 1, z)) => [[z, y^2 - 1, x^2 - y], [z, y - x^2, x^4 - 1]]",
            designs::fan,
        ),
        Builtin::new(
            "models(F)",
            "Every set of `len(F)` monomials, closed under division, that F identifies.",
            "models(points([(0, 0, 0), (1, 1, 0)])) => [[1, y], [1, x]]",
            designs::models,
        ),
        Builtin::new(
            "minimalfractions(D, monomials, limit=)",
            "The smallest fractions of D that identify a model: all, or the first `limit`. In a large design that is 10 unless it is given.",
            "len(minimalfractions(fulldesign([0, 1]), [1, x, y, z])) => 58",
            designs::minimal_fractions,
        ),
        Builtin::new(
            "rankfractions(D, size, limit=, fewest=false)",
            "Every fraction of that size, as a record of the `fraction` and the number of `models` that it identifies, most first, or \
             `fewest`. With `limit`, only so many; in a large design these are the best that a search finds.",
            "rankfractions(fulldesign([0, 1]), 2)[1] => {fraction: points([(0, 0, 0), (1, 1, 1)]), models: 3}",
            designs::rank_fractions,
        ),
        Builtin::new(
            "markov(A)",
            "A minimal Markov basis of an integer matrix: moves that connect all non-negative vectors with the same image.",
            "markov(margins([2, 2], [[1], [2]])) => [[1, -1, -1, 1]]",
            tables::markov,
        ),
        Builtin::new(
            "toric(A)",
            "The toric ideal of an integer matrix, in the current ring.",
            "toric([[2, 1, 0], [0, 1, 2]]) => ideal(y^2 - x*z)",
            tables::toric,
        ),
        Builtin::new(
            "margins(shape, facets)",
            "The matrix of a hierarchical model: a row for each margin of each facet (a list of axes), cells in row-major order.",
            "margins([2, 2], [[1]]) => matrix([[1, 1, 0, 0], [0, 0, 1, 1]])",
            tables::margins,
        ),
        Builtin::new(
            "exacttest(table, facets=, statistic=\"probability\", steps=200000, seed=)",
            "The exact conditional test of a table of counts (nested lists): a record of the `pvalue` and its `stderr`, which is 0 if all \
             tables could be summed, and otherwise that of a simulation with `steps` tables. `facets` is the model, by default \
             independence; `statistic` may also be \"pearson\" or \"deviance\".",
            "exacttest([[3, 1], [1, 3]]) => {pvalue: 0.48571429, stderr: 0}",
            tables::exact_test,
        ),
    ],
};
