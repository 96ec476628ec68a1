use super::*;
use crate::engine::arith::AnyField;
use crate::engine::matrix::Matrix;
use crate::engine::testing;
use fastrand::Rng;

fn fraction(ring: &Ring, terms: usize, rng: &mut Rng) -> RationalFunction {
    loop {
        let [above, below] = [(); 2].map(|()| testing::polynomial(ring, terms, 2, rng));
        if let Ok(fraction) = RationalFunction::new(&above, &below, &testing::monitor()) {
            return fraction;
        }
    }
}

fn value(f: &RationalFunction, point: &[Scalar]) -> Scalar {
    let [above, below] = [f.numerator(), f.denominator()]
        .map(|part| part.evaluate(point, &testing::monitor()).unwrap());
    f.ring().field().div(&above, &below)
}

#[test]
fn operations_agree_with_the_school_rules() -> Result<()> {
    let monitor = &testing::monitor();
    let mut rng = Rng::with_seed(1);
    for field in [AnyField::Rationals, AnyField::prime(&3u8.into())] {
        let ring = testing::ring(&field, 2);
        for _ in 0..20 {
            let shared = fraction(&ring, 2, &mut rng);
            let f = fraction(&ring, 2, &mut rng).mul(&shared, monitor)?;
            let g = fraction(&ring, 2, &mut rng).mul(&shared, monitor)?;
            let times = |a: &Polynomial, b: &Polynomial| a.mul(b, monitor).unwrap();
            let [p, q, r, s] = [
                f.numerator(),
                f.denominator(),
                g.numerator(),
                g.denominator(),
            ];
            let sum = RationalFunction::new(&times(p, s).add(&times(r, q)), &times(q, s), monitor)?;
            assert_eq!(f.add(&g, monitor)?, sum);
            assert_eq!(sum.sub(&g, monitor)?, f);
            assert_eq!(
                f.mul(&g, monitor)?,
                RationalFunction::new(&times(p, r), &times(q, s), monitor)?
            );
            let above = times(&p.derivative(0), q).sub(&times(p, &q.derivative(0)));
            assert_eq!(
                f.derivative(0, monitor)?,
                RationalFunction::new(&above, &times(q, q), monitor)?
            );
        }
    }
    Ok(())
}

#[test]
fn linear_algebra_commutes_with_taking_values() -> Result<()> {
    let monitor = &testing::monitor();
    let field = AnyField::prime(&2147483647u32.into());
    let ring = testing::ring(&field, 2);
    let mut rng = Rng::with_seed(2);
    for round in 0..24 {
        let height = rng.usize(1..=3);
        let width = if round % 2 == 0 {
            height
        } else {
            rng.usize(1..=4)
        };
        let mut row = || {
            (0..width)
                .map(|_| fraction(&ring, 1 + round % 2, &mut rng))
                .collect()
        };
        let mut rows: Vec<Vec<RationalFunction>> = (0..height).map(|_| row()).collect();
        if round % 3 == 0 {
            let factor = fraction(&ring, 2, &mut rng);
            rows[height - 1] = rows[0]
                .iter()
                .map(|f| f.mul(&factor, monitor).unwrap())
                .collect();
        }
        let point = [field.random(&mut rng), field.random(&mut rng)];
        let values = |rows: &[Vec<RationalFunction>]| -> Vec<Vec<Scalar>> {
            let row = |row: &Vec<_>| row.iter().map(|f| value(f, &point)).collect();
            rows.iter().map(row).collect()
        };
        let matrix = FunctionMatrix::new(&rows, monitor)?;
        let there = Matrix::new(&field, width, values(&rows));
        assert_eq!(matrix.rank(monitor)?, there.rank(monitor)?);
        assert_eq!(values(&matrix.kernel(monitor)?), there.kernel(monitor)?);
        if height == width {
            assert_eq!(
                value(&matrix.determinant(monitor)?, &point),
                there.determinant(monitor)?
            );
            let inverse = matrix.inverse(monitor)?.map(|rows| values(&rows));
            assert_eq!(inverse, there.inverse(monitor)?.map(|inverse| inverse.rows));
        }
    }
    Ok(())
}
