//! A packed field, and its arithmetic on single elements.

use super::arithmetic::Arithmetic;
use super::binary::Binary;
use super::digits::Digits;
use super::montgomery::Montgomery;
use super::tower::Tower;
use super::word_prime::WordPrime;
use super::words::{self, Limbs, Words};
use crate::engine::arith::{AnyField, Field, Instructions, IntegerForm, Nat, Place, Scalar, Zp};
use fastrand::Rng;
use std::sync::Arc;

pub enum Form {
    WordPrime(WordPrime),
    Binary(Binary),
    Digits(Digits),
    Montgomery(Montgomery),
    Tower(Tower),
}

/// Evaluates `$body` with `$form` bound to the [`Arithmetic`] of a [`Form`].
macro_rules! with_form {
    ($any:expr, |$form:ident| $body:expr) => {
        match $any {
            Form::WordPrime($form) => $body,
            Form::Binary($form) => $body,
            Form::Digits($form) => $body,
            Form::Montgomery($form) => $body,
            Form::Tower($form) => $body,
        }
    };
}
pub(super) use with_form;

impl Form {
    fn of(field: &AnyField, instructions: Instructions) -> Option<Form> {
        if !field.is_finite() {
            return None;
        }
        let p = field.characteristic();
        Some(match (field.modulus(), u64::try_from(&p)) {
            (None, Ok(p)) => Form::WordPrime(WordPrime::new(p, instructions)),
            (None, Err(_)) => Form::Montgomery(Montgomery::new(&p)),
            (Some(modulus), Ok(2)) => Form::Binary(Binary::new(modulus, instructions)),
            (Some(modulus), Ok(p @ ..0x8000_0000)) => {
                let base = Zp {
                    instructions,
                    ..Zp::new(p as u32)
                };
                Form::Digits(Digits::new(base, modulus))
            }
            (Some(modulus), _) => Form::Tower(Tower::new(&p, modulus)),
        })
    }
}

/// A finite field whose elements are the words `E`.
#[derive(Clone)]
pub struct Packed<E> {
    pub(super) form: Arc<Form>,
    /// The same field, for what is too rare to need a form of its own.
    plain: AnyField,
    /// The words in an element.
    pub(super) length: usize,
    one: E,
    /// Set while this field takes the images of fractions.
    place: Option<Arc<Place<E>>>,
}

/// A packed field of the narrowest type that holds its elements.
pub enum AnyPacked {
    OneWord(Packed<u64>),
    ManyWords(Packed<Limbs>),
}

impl AnyPacked {
    /// `None` for an infinite field. A prime below 2³¹ is better served by [`Zp`].
    pub fn new(field: &AnyField) -> Option<Self> {
        Self::with_instructions(field, Instructions::chosen())
    }

    pub(super) fn with_instructions(field: &AnyField, instructions: Instructions) -> Option<Self> {
        let form = Form::of(field, instructions)?;
        Some(match with_form!(&form, |form| form.length()) {
            1 => AnyPacked::OneWord(Packed::new(field, form, 1)),
            length => AnyPacked::ManyWords(Packed::new(field, form, length)),
        })
    }
}

impl<E: Words> Packed<E> {
    fn new(field: &AnyField, form: Form, length: usize) -> Self {
        let mut one = E::zeroed(length);
        with_form!(&form, |form| form.pack(&Scalar::ONE, one.words_mut()));
        Packed {
            form: Arc::new(form),
            plain: field.clone(),
            length,
            one,
            place: None,
        }
    }

    /// The same field, taking images at `place`.
    pub fn at(&self, place: Place<E>) -> Self {
        Packed {
            place: Some(Arc::new(place)),
            ..self.clone()
        }
    }

    fn pack(&self, scalar: &Scalar) -> E {
        let mut a = self.zero();
        with_form!(&*self.form, |form| form.pack(scalar, a.words_mut()));
        a
    }

    /// Kept apart, so that the short way for a prime of one word can be inlined everywhere.
    #[inline(never)]
    fn add_product(&self, sum: &mut E, a: &E, b: &E) {
        let product = std::iter::once([a.words(), b.words()]);
        with_form!(&*self.form, |form| form
            .add_products(sum.words_mut(), product));
    }
}

impl<E: Words> Field for Packed<E> {
    type Elem = E;

    #[inline]
    fn zero(&self) -> E {
        E::zeroed(self.length)
    }

    fn one(&self) -> E {
        self.one.clone()
    }

    #[inline]
    fn is_zero(&self, a: &E) -> bool {
        words::is_zero(a.words())
    }

    fn integer(&self, n: i64) -> E {
        self.import(&n.into()).unwrap_or(self.zero())
    }

    fn add(&self, a: &E, b: &E) -> E {
        let mut sum = a.clone();
        with_form!(&*self.form, |form| form.add(sum.words_mut(), b.words()));
        sum
    }

    fn neg(&self, a: &E) -> E {
        let mut negative = a.clone();
        with_form!(&*self.form, |form| form.negate(negative.words_mut()));
        negative
    }

    #[inline]
    fn mul(&self, a: &E, b: &E) -> E {
        self.mul_add(&self.zero(), a, b)
    }

    #[inline]
    fn mul_add(&self, sum: &E, a: &E, b: &E) -> E {
        let mut sum = sum.clone();
        match (&*self.form, sum.words_mut()) {
            (Form::WordPrime(prime), [word]) => {
                *word = prime.mul_add(*word, a.words()[0], b.words()[0])
            }
            _ => self.add_product(&mut sum, a, b),
        }
        sum
    }

    fn inv(&self, a: &E) -> E {
        let mut inverse = a.clone();
        if self.is_zero(a)
            || *a == self.one
            || with_form!(&*self.form, |form| form.invert(inverse.words_mut()))
        {
            return inverse;
        }
        self.pack(&self.plain.inv(&self.export(a)))
    }

    fn characteristic(&self) -> Nat {
        self.plain.characteristic()
    }

    fn size(&self) -> Option<Nat> {
        self.plain.size()
    }

    fn random(&self, rng: &mut Rng) -> E {
        let mut a = self.zero();
        with_form!(&*self.form, |form| form.randomise(a.words_mut(), rng));
        a
    }

    fn import(&self, a: &Scalar) -> Option<E> {
        match (a, &self.place) {
            (Scalar::Fraction(_), None) => return None,
            (Scalar::Fraction(_) | Scalar::Coordinates(_), Some(place)) => {
                return place.image(self, a);
            }
            _ => {}
        }
        let is_small_integer = a
            .as_rational()
            .is_some_and(|number| number.to_i64().is_some());
        if is_small_integer && matches!(*self.form, Form::WordPrime(_)) {
            return Some(self.pack(a));
        }
        Some(self.pack(&self.plain.import(a)?))
    }

    fn integer_form(&self) -> Option<&dyn IntegerForm<E>> {
        Some(self)
    }

    fn export(&self, a: &E) -> Scalar {
        with_form!(&*self.form, |form| form.unpack(a.words()))
    }
}

impl<E: Words> IntegerForm<E> for Packed<E> {
    fn dimension(&self) -> usize {
        self.plain.modulus().map_or(1, |modulus| modulus.len() - 1)
    }

    fn write(&self, elements: &[E], stride: usize, words: &mut [u64]) {
        for (a, integers) in elements.iter().zip(words.chunks_mut(stride)) {
            with_form!(&*self.form, |form| form.write_integers(a.words(), integers));
        }
    }

    fn read(&self, words: &[u64], stride: usize, each: usize) -> Vec<E> {
        let k = self.dimension();
        let element = |integers: &[u64]| {
            let mut a = self.zero();
            with_form!(&*self.form, |form| form
                .read_integers(integers.chunks_exact(each), a.words_mut()));
            a
        };
        let products = words.chunks_exact(stride);
        if k == 1 {
            return products.map(element).collect();
        }
        let top_power = self.pow(&self.pack(&Scalar::generator()), &k.into());
        let reduce = |integers: &[u64]| {
            let (low, high) = integers[..(2 * k - 1) * each].split_at(k * each);
            self.mul_add(&element(low), &element(high), &top_power)
        };
        products.map(reduce).collect()
    }
}
