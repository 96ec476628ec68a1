//! Holds the bulk operations of a tuned field against single products in its plain twin.

use super::{Linear, Panel, Update};
use crate::engine::arith::{AnyField, Field, Scalar};
use crate::engine::testing;
use fastrand::Rng;

#[derive(Clone, Copy, Debug)]
pub struct Sizes {
    pub lanes: usize,
    pub rows: usize,
    pub width: usize,
    /// How often a panel is updated before it is read.
    pub repeats: usize,
}

/// Every entry is `extreme` if that is given, and else random.
pub fn assert_bulk_operations_agree<F: Linear>(
    fast: &F,
    plain: &AnyField,
    sizes: Sizes,
    extreme: Option<F::Elem>,
    rng: &mut Rng,
) {
    let Sizes {
        lanes,
        width,
        repeats,
        ..
    } = sizes;
    let count = sizes.rows;
    let mut draw = |length: usize| -> Vec<F::Elem> {
        (0..length)
            .map(|_| extreme.clone().unwrap_or_else(|| fast.random(rng)))
            .collect()
    };
    let export = |row: &[F::Elem]| -> Vec<Scalar> { row.iter().map(|a| fast.export(a)).collect() };
    let rows: Vec<_> = (0..count).map(|_| draw(width)).collect();
    let plain_rows: Vec<_> = rows.iter().map(|row| export(row)).collect();
    let rows: Vec<&[F::Elem]> = rows.iter().map(Vec::as_slice).collect();
    let plain_rows: Vec<&[Scalar]> = plain_rows.iter().map(Vec::as_slice).collect();

    let start: Vec<_> = (0..lanes).map(|_| draw(count + width)).collect();
    let columns = Vec::from_iter(0..(count + width) as u32);
    let (sources, targets) = columns.split_at(count);
    let mut panel = Panel::new(fast, lanes, count + width);
    panel.load(&start);
    // This settles the targets too, so that they have to be opened again.
    assert_eq!(panel.gather(lanes, &columns), start);
    for _ in 0..repeats {
        panel
            .eliminate(sources, rows.iter().copied(), targets, &testing::monitor())
            .unwrap();
    }
    let found = panel.gather(lanes, targets);
    for lane in [0, lanes / 2, lanes - 1] {
        let mut factors = export(&start[lane]);
        let mut expected = factors.split_off(count);
        plain.multiply_each(&mut factors, &vec![plain.integer(-(repeats as i64)); count]);
        plain.add_combination(&mut expected, &factors, &plain_rows);
        assert_eq!(export(&found[lane]), expected, "{plain:?} {sizes:?}");
    }
    if width > 0 && panel.randomise(0, &mut Rng::with_seed(1)) {
        // Whatever was drawn is a proper column: it can be read, and be a source.
        panel.clear(targets[0]);
        let step = Update {
            sources: &[0],
            rows: &[&[fast.integer(-1)]],
            targets: &targets[..1],
        };
        panel.update(step, &testing::monitor()).unwrap();
        assert_eq!(
            panel.gather(lanes, &[0]),
            panel.gather(lanes, &targets[..1])
        );
    }

    let factors = draw(count);
    let mut sum = draw(width);
    let mut expected = export(&sum);
    fast.add_combination(&mut sum, &factors, &rows);
    plain.add_combination(&mut expected, &export(&factors), &plain_rows);
    assert_eq!(export(&sum), expected, "{plain:?} {sizes:?}");
    let form = &start[0];
    fast.multiply_each(&mut sum, form);
    plain.multiply_each(&mut expected, &export(form));
    assert_eq!(export(&sum), expected, "{plain:?} {sizes:?}");

    let mut products = draw(count);
    let mut plain_products = plain.zeros(count);
    fast.dots(&rows, form, &mut products);
    plain.dots(&plain_rows, &export(form), &mut plain_products);
    assert_eq!(export(&products), plain_products, "{plain:?} {sizes:?}");
    let long = draw(lanes * count);
    let expected = plain.dot(&export(&long), &export(&long));
    assert_eq!(
        fast.export(&fast.dot(&long, &long)),
        expected,
        "{plain:?} {sizes:?}"
    );
}
