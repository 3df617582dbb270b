//! Probabilities that do not underflow. Unlike logarithms, they are as quick to add as floats.

use std::ops::{AddAssign, Mul};

const STEP_BITS: i32 = 256;
const STEP: f64 = f64::from_bits((1023 + STEP_BITS as u64) << 52);

/// `fraction * STEP^scale`. Unless it is 0 or infinite, the fraction is within a step of 1.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mass {
    fraction: f64,
    scale: i64,
}

impl Mass {
    pub(super) const ZERO: Self = Self::unscaled(0.0);
    pub(super) const ONE: Self = Self::unscaled(1.0);
    pub(super) const INFINITE: Self = Self::unscaled(f64::INFINITY);

    const fn unscaled(fraction: f64) -> Self {
        Self { fraction, scale: 0 }
    }

    #[inline]
    pub(super) fn new(value: f64) -> Self {
        Self::scaled(value, 0)
    }

    #[inline]
    fn scaled(fraction: f64, scale: i64) -> Self {
        match (1.0 / STEP..STEP).contains(&fraction) {
            true => Self { fraction, scale },
            false => Self::rescaled(fraction, scale),
        }
    }

    #[cold]
    fn rescaled(fraction: f64, scale: i64) -> Self {
        match fraction {
            f64::INFINITY => Self::INFINITE,
            STEP.. => Self::scaled(fraction / STEP, scale + 1),
            _ if fraction > 0.0 => Self::scaled(fraction * STEP, scale - 1),
            // This includes 0 times infinity: what cannot happen adds nothing to a sum.
            _ => Self::ZERO,
        }
    }

    #[inline]
    pub(super) fn is_zero(self) -> bool {
        self.fraction == 0.0
    }

    pub(super) fn is_infinite(self) -> bool {
        self.fraction.is_infinite()
    }

    pub(super) fn ln(self) -> f64 {
        self.fraction.ln() + self.scale as f64 * STEP.ln()
    }

    /// Its ratio to a mass that is not 0.
    #[inline]
    pub(super) fn over(self, whole: Self) -> f64 {
        let ratio = self.fraction / whole.fraction;
        match self.scale - whole.scale {
            0 => ratio,
            steps => shifted(ratio, steps),
        }
    }
}

fn shifted(fraction: f64, steps: i64) -> f64 {
    let factor = if steps < 0 { 1.0 / STEP } else { STEP };
    (0..steps.abs().min(8)).fold(fraction, |value, _| value * factor)
}

impl Mul for Mass {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::scaled(self.fraction * other.fraction, self.scale + other.scale)
    }
}

impl AddAssign for Mass {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = if self.scale == other.scale {
            Self::scaled(self.fraction + other.fraction, self.scale)
        } else if self.is_zero() {
            other
        } else if other.is_zero() {
            *self
        } else {
            let scale = self.scale.max(other.scale);
            let at_scale = |mass: Self| shifted(mass.fraction, mass.scale - scale);
            Self::scaled(at_scale(*self) + at_scale(other), scale)
        };
    }
}
