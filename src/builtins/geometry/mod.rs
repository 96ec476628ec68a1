//! Curves, surfaces and their equations. What needs no speed is in `stdlib/geometry.gb`.

mod counting;
mod eigenvectors;
mod elimination;
mod groups;
mod local;
mod modules;
mod real;

pub use modules::lift_vector;

use crate::interp::{Builtin, Topic};

pub const TOPIC: Topic = Topic {
    title: "Geometry",
    builtins: &[
        Builtin::new(
            "realpoints(I)",
            "Exact real solutions, ascending, with at least one on each connected piece; `[]` if there are none.",
            "realpoints(ideal(x*y - 1, z)) => [(-1, -1, 0), (1, 1, 0)]",
            real::sample_points,
        )
        .in_quotients(),
        Builtin::new(
            "hilbertseries(I, var=)",
            "The series whose coefficients count the standard monomials of each degree, as a fraction: in the variable `var`, or in \
             a new ring's t.",
            "hilbertseries(ideal(x*y, z)) => (-t - 1)/(t - 1)",
            counting::hilbert_series,
        )
        .in_quotients(),
        Builtin::new(
            "hilbertpolynomial(I, var=, affine=false)",
            "The polynomial that those counts follow from some degree on. With `affine=true`, the one that `hilbert(I, d)` follows.",
            "hilbertpolynomial(ideal(x^3 + y^3 + z^3)) => 3*t",
            counting::hilbert_polynomial,
        )
        .in_quotients(),
        Builtin::new(
            "resultant(f, g, v)",
            "The determinant of `sylvester(f, g, v)`. It is zero exactly if f and g share a factor in which v occurs.",
            "resultant(x*y - 1, x^2 + y^2 - 4, x) => y^4 - 4*y^2 + 1",
            elimination::resultant,
        ),
        Builtin::new(
            "discriminant(f, v)",
            "The discriminant of f as a polynomial in v, which vanishes where two roots meet.",
            "discriminant(x^3 + y*x + z, x) => -4*y^3 - 27*z^2",
            elimination::discriminant,
        ),
        Builtin::new(
            "collect(f, v)",
            "The coefficients of the powers of v, from the constant up. The last is the leading coefficient in v.",
            "collect(y*x^2 + z, x) => [z, 0, y]",
            elimination::collect,
        ),
        Builtin::new(
            "relations(list, S)",
            "The ideal of the equations among polynomials or fractions, in a ring S with a variable for each: implicitisation.",
            "relations([x^2, x^3], polyring(QQ, [\"u\", \"v\"])) => ideal(u^3 - v^2)",
            elimination::relations,
        )
        .in_quotients(),
        Builtin::new(
            "express(f, list, S)",
            "A polynomial of the ring S that becomes f when the list is put in for its variables; `nothing` if there is none.",
            "express(x^4 + y^4, [x^2 + y^2, x*y], polyring(QQ, [\"u\", \"v\"])) => u^2 - 2*v^2",
            elimination::express,
        )
        .in_quotients(),
        Builtin::new(
            "syzygies(list)",
            "Generators, as lists, of all h with `dot(h, list)` zero; as few as possible for homogeneous input. The entries may be \
             lists themselves, such as earlier syzygies.",
            "syzygies([x^2, x*y, y^2]) => [[0, y, -x], [y, -x, 0]]",
            modules::syzygies,
        )
        .in_quotients(),
        Builtin::new(
            "multiplicity(I, point)",
            "How many solutions meet in an isolated one. On a curve or surface, the degree of the tangent cone; 0 off the solutions.",
            "multiplicity(ideal(y - x^2, y*(x - 1), z), (0, 0, 0)) => 2",
            local::multiplicity,
        )
        .in_quotients(),
        Builtin::new(
            "milnor(f, point)",
            "The Milnor number: the multiplicity of an isolated zero of the gradient.",
            "milnor(x^2 + y^3 + z^5, (0, 0, 0)) => 8",
            local::milnor_number,
        ),
        Builtin::new(
            "tangentcone(I, point)",
            "The ideal of the tangent cone, with its vertex at the point: the lowest forms there of all members.",
            "tangentcone(ideal(y^2 - x^3 - x^2, z - x*y), (0, 0, 0)) => ideal(z, x^2 - y^2)",
            local::tangent_cone,
        ),
        Builtin::new(
            "invariants(matrices)",
            "Minimal generators, by ascending degree, of the polynomials with f(A·x) = f(x) for each of the matrices, which \
             generate a finite group.",
            "invariants([matrix([[0, 1, 0], [1, 0, 0], [0, 0, -1]])]) => [x + y, x^2 + y^2, x*z - y*z, z^2]",
            groups::invariants,
        ),
        Builtin::new(
            "reynolds(f, matrices)",
            "The average of f over the finite group that the matrices generate.",
            "reynolds(x^2, [matrix([[0, 1, 0], [1, 0, 0], [0, 0, -1]])]) => 1/2*x^2 + 1/2*y^2",
            groups::reynolds,
        ),
        Builtin::new(
            "matrixgroup(matrices)",
            "The elements of the finite group that the matrices generate, the identity first.",
            "len(matrixgroup([matrix([[0, -1, 0], [1, 0, 0], [0, 0, 1]])])) => 4",
            groups::elements,
        ),
        Builtin::new(
            "eigenvectors(M)",
            "A record for each eigenvalue, in `solve`'s order: the `value`, its `multiplicity`, and a basis of the `vectors` v \
             with `M*v` the value times v.",
            "eigenvectors(matrix([[0, 2], [1, 0]]))[2] => {value: sqrt(2), multiplicity: 1, vectors: [[sqrt(2), 1]]}",
            eigenvectors::eigenvectors,
        ),
    ],
};
