//! Storage that starts on a cache line. pulp's vectors are aligned only as their lanes are, and one
//! that straddles two lines takes two loads.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut, Range};

use bytemuck::Pod;

const LINE: usize = 64;

/// A slice of items that are made of `f64`.
pub(crate) struct Aligned<T> {
    numbers: Vec<f64>,
    used: Range<usize>,
    items: PhantomData<T>,
}

impl<T: Pod> Aligned<T> {
    pub(crate) fn zeroed(len: usize) -> Self {
        let count = len * size_of::<T>() / size_of::<f64>();
        let numbers = vec![0.0; count + LINE / size_of::<f64>()];
        let start = numbers.as_ptr().addr().wrapping_neg() % LINE / size_of::<f64>();
        Self { numbers, used: start..start + count, items: PhantomData }
    }
}

impl<T: Pod> Deref for Aligned<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        bytemuck::cast_slice(&self.numbers[self.used.clone()])
    }
}

impl<T: Pod> DerefMut for Aligned<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        bytemuck::cast_slice_mut(&mut self.numbers[self.used.clone()])
    }
}
