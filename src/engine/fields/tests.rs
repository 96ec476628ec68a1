use super::*;
use crate::engine::algebraic::Algebraic;
use crate::engine::arith::{AnyField, Field, Rational, Scalar};
use crate::engine::factor::in_one_variable;
use crate::engine::groebner::{Generators, reduced_basis, textbook};
use crate::engine::matrix::Matrix;
use crate::engine::modular::Primes;
use crate::engine::poly::{Order, Polynomial, Polynomials, Ring, field_text, scalar_text};
use crate::engine::testing;
use fastrand::Rng;

fn root(number: i64, index: usize) -> Algebraic {
    let number = Algebraic::from(Rational::from(number));
    number.root(index, &testing::monitor()).unwrap()
}

fn numbers(values: &[Algebraic]) -> AnyField {
    let generator = |(value, name): (&Algebraic, &str)| Generator {
        value: value.clone(),
        name: Some(name.into()),
    };
    let generators: Vec<_> = values.iter().zip(["u", "v", "w"]).map(generator).collect();
    number_field(&generators, &testing::monitor()).unwrap()
}

fn fractions(base: AnyField, names: &[&str]) -> AnyField {
    let names: Vec<String> = names.iter().map(|&name| name.into()).collect();
    fraction_field(&base, &names).unwrap()
}

fn fields() -> Vec<AnyField> {
    let prime = |p: u64| AnyField::prime(&p.into());
    vec![
        fractions(AnyField::Rationals, &["a"]),
        fractions(AnyField::Rationals, &["a", "b", "c"]),
        fractions(prime(2), &["t"]),
        fractions(prime(7), &["s", "t"]),
        fractions(prime(32003), &["s", "t"]),
        fractions(prime((1 << 61) - 1), &["t"]),
        fractions(testing::fields().swap_remove(5), &["t"]),
        fractions(numbers(&[root(2, 2)]), &["a"]),
        numbers(&[root(2, 3)]),
        numbers(&[root(2, 2), root(-3, 2)]),
    ]
}

/// A small integer, or that plus a multiple of a generator or parameter.
fn element(field: &AnyField, rng: &mut Rng) -> Scalar {
    let named = field.named_elements();
    let (_, name) = &named[rng.usize(..named.len())];
    let multiple = if rng.bool() { rng.i64(-2..=2) } else { 0 };
    field.mul_add(
        &field.integer(rng.i64(-3..=3)),
        &field.integer(multiple),
        name,
    )
}

fn polynomial(ring: &Ring, rng: &mut Rng) -> Polynomial {
    let f = testing::polynomial(
        &testing::ring(&AnyField::Rationals, ring.variables()),
        4,
        2,
        rng,
    );
    f.map_terms(ring, |m, _| Ok((m.to_vec(), element(ring.field(), rng))))
        .unwrap()
}

fn basis_by_images(generators: &[Polynomial], order: &Order) -> Vec<Polynomial> {
    let ring = generators[0].ring();
    let given = Generators::new(Polynomials::new(ring, ring.order(), generators));
    reduced_basis(&given, order, &testing::monitor())
        .unwrap()
        .to_vec()
}

#[test]
fn they_meet_the_axioms_and_give_each_element_one_form() {
    let mut rng = Rng::with_seed(1);
    for k in fields() {
        for _ in 0..10 {
            let [a, b, c] = [(); 3].map(|()| k.div(&element(&k, &mut rng), &element(&k, &mut rng)));
            assert_eq!(k.mul(&a, &k.add(&b, &c)), k.mul_add(&k.mul(&b, &a), &c, &a));
            assert_eq!(k.mul(&k.mul(&a, &b), &c), k.mul(&a, &k.mul(&b, &c)));
            assert_eq!(k.sub(&k.add(&a, &b), &b), a);
            assert!(a.is_zero() || k.div(&a, &a).is_one());
        }
    }
}

#[test]
fn bases_from_images_are_those_of_the_textbook() {
    let mut rng = Rng::with_seed(2);
    let monitor = testing::monitor();
    for field in fields() {
        let ring = testing::ring(&field, 2);
        for order in [Order::grevlex(2), Order::lex(&[0, 1]), Order::grevlex(2)] {
            let generators = [(); 2].map(|()| polynomial(&ring, &mut rng));
            let plain = textbook::buchberger(&generators, &order, &monitor, |_| {}).unwrap();
            let expected = textbook::reduce(&plain, &order, &monitor, |_| {}).unwrap();
            assert_eq!(basis_by_images(&generators, &order), expected, "{ring}");
        }
    }
}

#[test]
fn long_bases_with_one_denominator_specialise_to_the_bases_there() {
    let mut rng = Rng::with_seed(5);
    let monitor = testing::monitor();
    let gf =
        |q: u32| crate::engine::univariate::galois_field(&q.into(), "w", None, &monitor).unwrap();
    for field in [
        fractions(AnyField::Rationals, &["a", "b"]),
        fractions(gf(256), &["t"]),
        fractions(gf(243), &["t"]),
    ] {
        let ring = testing::ring(&field, 3);
        let constants = field.constants();
        let parameters = field.parameter_elements();
        let monomials = crate::engine::poly::Monomials::up_to_degree(3, 2, &monitor).unwrap();
        let quadric = |i: usize| {
            let constant = |_| {
                if constants.is_finite() {
                    constants.random(&mut rng)
                } else {
                    field.integer(rng.i64(1..9))
                }
            };
            let mut coefficients: Vec<Scalar> = (0..monomials.len()).map(constant).collect();
            let square = monomials.iter().position(|m| m[i] == 2).unwrap();
            coefficients[square] = parameters[i % parameters.len()].clone();
            Polynomial::from_terms(&ring, ring.order(), &monomials, &coefficients)
        };
        let generators = [0, 1, 2].map(quadric);
        let value = if constants.is_finite() {
            Scalar::generator()
        } else {
            field.integer(1009)
        };
        let values = [value, field.integer(-77)];
        let at = |f: &Polynomial| {
            f.map_terms(&ring, |m, c| {
                Ok((m.to_vec(), field.specialised(c, &values).unwrap()))
            })
            .unwrap()
        };
        let order = ring.order();
        let plain =
            textbook::buchberger(&generators.each_ref().map(at), order, &monitor, |_| {}).unwrap();
        let expected = textbook::reduce(&plain, order, &monitor, |_| {}).unwrap();
        let found: Vec<_> = basis_by_images(&generators, order).iter().map(at).collect();
        assert_eq!(found, expected, "{ring}");
    }
}

#[test]
fn a_sparse_determinant_in_sixteen_parameters_has_its_24_terms() {
    let names: Vec<String> = (0..16).map(|i| format!("a{i}")).collect();
    let field = fraction_field(&AnyField::Rationals, &names).unwrap();
    let entries: Vec<Scalar> = field.named_elements().into_iter().map(|(_, a)| a).collect();
    let matrix = Matrix::new(&field, 4, entries.chunks(4).map(<[_]>::to_vec).collect());
    let mut expected = Scalar::ZERO;
    for columns in itertools::Itertools::permutations(0..4, 4) {
        let inversions = (0..4).flat_map(|j| (0..j).map(move |i| (i, j)));
        let sign =
            1 - 2 * (inversions.filter(|&(i, j)| columns[i] > columns[j]).count() as i64 % 2);
        let factors = (0..4).map(|i| &matrix.rows[i][columns[i]]);
        expected = field.add(
            &expected,
            &factors.fold(sign.into(), |product, a| field.mul(&product, a)),
        );
    }
    assert_eq!(matrix.determinant(&testing::monitor()).unwrap(), expected);
}

#[test]
fn primes_that_hide_a_term_are_found_out() {
    let unlucky = [536870923, 536871001, 536871017];
    for field in [
        fractions(AnyField::Rationals, &["a"]),
        numbers(&[root(2, 2)]),
    ] {
        let ring = testing::ring(&field, 1);
        let product = unlucky
            .iter()
            .fold(Scalar::ONE, |n, &p| field.mul(&n, &i64::from(p).into()));
        let hidden = field.mul_add(&Scalar::ONE, &product, &field.named_elements()[0].1);
        let f = Polynomial::from_univariate(&ring, 0, &[hidden, Scalar::ONE]);
        Primes::plant(&unlucky, 1);
        assert_eq!(basis_by_images(std::slice::from_ref(&f), ring.order()), [f]);
    }
}

/// √(5 + 2√6) = √2 + √3, whose polynomial is x⁴ − 10x² + 1; and x⁴ + 1 = (x² + 1)² − 2x².
#[test]
fn numbers_are_found_in_the_fields_that_hold_them() {
    let monitor = testing::monitor();
    let field = numbers(&[root(2, 2), root(3, 2), root(6, 2)]);
    assert_eq!(field.numbers().unwrap().degree(), 4);
    assert_eq!(field_text(&field), "QQ(u, v, w)");
    let text = |number: Algebraic| {
        let element = number.in_field(&field, &monitor).unwrap();
        element.map(|element| scalar_text(&field, &element))
    };
    assert_eq!(text(root(24, 2).neg().unwrap()).unwrap(), "-2*u*v");
    let nested = root(24, 2).add(&Rational::from(5).into()).unwrap();
    assert_eq!(text(nested.root(2, &monitor).unwrap()).unwrap(), "v + u");
    assert_eq!(text(root(5, 2)), None);
    assert_eq!(text(root(2, 4)), None);

    let degrees = |field: &AnyField, f: &[i64]| -> Vec<usize> {
        let f: Vec<Scalar> = f.iter().map(|&c| c.into()).collect();
        let factors = in_one_variable(field, &f, &monitor).unwrap();
        factors.iter().map(|(factor, _)| factor.len() - 1).collect()
    };
    assert_eq!(degrees(&field, &[1, 0, -10, 0, 1]), [1, 1, 1, 1]);
    assert_eq!(degrees(&field, &[1, 0, 0, 0, 1]), [2, 2]);
    assert_eq!(degrees(&numbers(&[root(2, 3)]), &[-2, 0, 0, 1]), [1, 2]);
    assert_eq!(
        degrees(&numbers(&[root(2, 3), root(-3, 2)]), &[-2, 0, 0, 1]),
        [1, 1, 1]
    );
}
