//! One vector in space, over plain or dual numbers.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Index, IndexMut, Mul, Neg, Sub, SubAssign};

use num_dual::{Dual64, DualNum};

/// A number that may carry derivatives. It has the arithmetic and the functions of `f64`; write a
/// constant on the right, as in `x * 2.0`, or as `R::from(2.0)`.
pub trait Real: DualNum<Primitive = f64> + Copy {}

impl<R: DualNum<Primitive = f64> + Copy> Real for R {}

/// A position, force or velocity. In 2D, `z` is zero.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[expect(missing_docs, reason = "the fields are the three coordinates")]
pub struct Vector<R = f64> {
    pub x: R,
    pub y: R,
    pub z: R,
}

impl<R> Vector<R> {
    /// The vector with these components.
    #[inline]
    pub const fn new(x: R, y: R, z: R) -> Self {
        Self { x, y, z }
    }

    /// The vector whose component along the axis 0, 1 or 2 is `component(axis)`.
    #[inline]
    pub fn from_fn(mut component: impl FnMut(usize) -> R) -> Self {
        Self::new(component(0), component(1), component(2))
    }

    /// `change` applied to each component.
    #[inline]
    pub fn map<S>(self, change: impl Fn(R) -> S) -> Vector<S> {
        Vector::new(change(self.x), change(self.y), change(self.z))
    }

    /// The components as an array.
    #[inline]
    pub fn to_array(self) -> [R; 3] {
        [self.x, self.y, self.z]
    }
}

impl<R: Real> Vector<R> {
    /// `self · other`.
    #[inline]
    pub fn dot(self, other: Self) -> R {
        self.x * other.x + self.y * other.y + self.z * other.z
    }

    /// `self × other`.
    #[inline]
    pub fn cross(self, other: Self) -> Self {
        Self::new(
            self.y * other.z - self.z * other.y,
            self.z * other.x - self.x * other.z,
            self.x * other.y - self.y * other.x,
        )
    }

    /// `|self|²`.
    #[inline]
    pub fn length_squared(self) -> R {
        self.dot(self)
    }

    /// `|self|`.
    #[inline]
    pub fn length(self) -> R {
        self.length_squared().sqrt()
    }
}

impl Vector {
    /// The zero vector.
    pub const ZERO: Self = Self::new(0.0, 0.0, 0.0);

    /// What equal vectors share, for looking them up.
    pub fn key(self) -> [u64; 3] {
        // Adding zero makes -0 and 0 one key.
        self.to_array().map(|component| (component + 0.0).to_bits())
    }

    /// The unit vector along the axis 0, 1 or 2.
    #[inline]
    pub fn unit(axis: usize) -> Self {
        Self::from_fn(|other| f64::from(other == axis))
    }

    /// The unit vector along this one.
    #[inline]
    pub fn direction(self) -> Self {
        self / self.length()
    }

    /// The vector of two or three `components`.
    #[inline]
    pub fn from_components(components: &[f64]) -> Self {
        Self::new(components[0], components[1], components.get(2).copied().unwrap_or(0.0))
    }

    /// The components that exist in this dimension.
    pub fn components(self, dimension: usize) -> Vec<f64> {
        self.to_array()[..dimension].to_vec()
    }

    /// A torque or an angular velocity, from its three components, or in 2D from the one along z.
    pub fn from_axial_components(components: &[f64]) -> Self {
        if let [z] = *components { Self::new(0.0, 0.0, z) } else { Self::from_components(components) }
    }

    /// The components of a torque or an angular velocity that exist in this dimension.
    pub fn axial_components(self, dimension: usize) -> Vec<f64> {
        if dimension == 2 { vec![self.z] } else { self.components(dimension) }
    }

    /// How many components a torque or an angular velocity has in this dimension.
    pub fn axial_count(dimension: usize) -> usize {
        if dimension == 2 { 1 } else { 3 }
    }

    /// This vector over dual numbers, so that whatever is computed from it carries its derivative along
    /// `direction`.
    #[inline]
    pub fn moving_along(self, direction: Self) -> Vector<Dual64> {
        Vector::from_fn(|axis| Dual64::new(self[axis], direction[axis]))
    }
}

impl Vector<Dual64> {
    /// The derivative that it carries.
    #[inline]
    pub fn derivative(self) -> Vector {
        self.map(|component| component.eps)
    }
}

impl<R> From<[R; 3]> for Vector<R> {
    #[inline]
    fn from([x, y, z]: [R; 3]) -> Self {
        Self::new(x, y, z)
    }
}

impl<R> Index<usize> for Vector<R> {
    type Output = R;

    #[inline]
    fn index(&self, axis: usize) -> &R {
        [&self.x, &self.y, &self.z][axis]
    }
}

impl<R> IndexMut<usize> for Vector<R> {
    #[inline]
    fn index_mut(&mut self, axis: usize) -> &mut R {
        [&mut self.x, &mut self.y, &mut self.z][axis]
    }
}

impl<R: Real> Add for Vector<R> {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y, self.z + other.z)
    }
}

impl<R: Real> Sub for Vector<R> {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y, self.z - other.z)
    }
}

impl<R: Real> AddAssign for Vector<R> {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl<R: Real> SubAssign for Vector<R> {
    #[inline]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

impl<R: Real> Neg for Vector<R> {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        self.map(|component| -component)
    }
}

/// The factor is a number of the vector's own kind, or a plain one.
impl<R: Mul<S, Output = R>, S: Copy> Mul<S> for Vector<R> {
    type Output = Self;

    #[inline]
    fn mul(self, factor: S) -> Self {
        self.map(|component| component * factor)
    }
}

impl<R: Div<S, Output = R>, S: Copy> Div<S> for Vector<R> {
    type Output = Self;

    #[inline]
    fn div(self, divisor: S) -> Self {
        self.map(|component| component / divisor)
    }
}

impl Sum for Vector {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}
