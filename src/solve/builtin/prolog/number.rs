//! Numbers, and the arithmetic functions as SWI-Prolog computes them with its default flags.

use std::cmp::Ordering;
use std::f64::consts;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{FromPrimitive, Signed, ToPrimitive, Zero};

use crate::term::Cell;

/// A longer integer would take seconds just to print.
const MOST_BITS: u64 = 1 << 22;

/// `Big` never holds what would fit in `Small`, and a `Float` is finite.
#[derive(Clone)]
pub(super) enum Number {
    Small(i64),
    Big(BigInt),
    Float(f64),
}

#[derive(thiserror::Error, Debug)]
pub(super) enum Refusal {
    #[error("an unknown function")]
    UnknownFunction,
    #[error("a division by zero")]
    ZeroDivisor,
    #[error("a float where an integer must stand")]
    NotAnInteger,
    #[error("a result that is undefined, or too large for a float")]
    Undefined,
    #[error("an integer that is too large")]
    TooLarge,
}

type Computed = Result<Number, Refusal>;

use Number::{Big, Float, Small};

impl Number {
    pub(super) fn of(cell: Cell) -> Option<Self> {
        if let Some(small) = cell.as_small_integer() {
            return Some(Small(small));
        }
        match cell.as_number_text()? {
            text if text.contains('.') => text.parse().ok().map(Float),
            text => integer(text.parse().ok()?).ok(),
        }
    }

    pub(super) fn to_cell(&self) -> Cell {
        match self {
            Small(value) => Cell::integer(*value),
            Big(value) => Cell::big_integer(value),
            Float(value) => Cell::float(*value),
        }
    }

    /// The steps that computing it is worth.
    pub(super) fn cost(&self) -> u64 {
        match self {
            Big(value) => 1 + value.bits() / 64 + (value.bits() / 2048).pow(2),
            _ => 1,
        }
    }

    pub(super) fn compare(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Small(a), Small(b)) => a.cmp(b),
            _ => match (self.exact(), other.exact()) {
                (Ok(a), Ok(b)) => a.cmp(&b),
                _ => (self.real().partial_cmp(&other.real())).unwrap_or(Ordering::Equal),
            },
        }
    }

    pub(super) fn is_float(&self) -> bool {
        matches!(self, Float(_))
    }

    fn real(&self) -> f64 {
        match self {
            Small(value) => *value as f64,
            Big(value) => value.to_f64().unwrap_or(f64::NAN),
            Float(value) => *value,
        }
    }

    fn exact(&self) -> Result<BigInt, Refusal> {
        match self {
            Small(value) => Ok((*value).into()),
            Big(value) => Ok(value.clone()),
            Float(_) => Err(Refusal::NotAnInteger),
        }
    }
}

fn integer(value: BigInt) -> Computed {
    match value.to_i64() {
        Some(small) => Ok(Small(small)),
        None if value.bits() > MOST_BITS => Err(Refusal::TooLarge),
        None => Ok(Big(value)),
    }
}

fn float(value: f64) -> Computed {
    value
        .is_finite()
        .then_some(Float(value))
        .ok_or(Refusal::Undefined)
}

pub(super) fn constant(name: &str) -> Computed {
    Ok(match name {
        "pi" => Float(consts::PI),
        "e" => Float(consts::E),
        "epsilon" => Float(f64::EPSILON),
        "max_integer" => Small(i64::MAX),
        "min_integer" => Small(i64::MIN),
        _ => return Err(Refusal::UnknownFunction),
    })
}

pub(super) fn unary(name: &str, x: Number) -> Computed {
    let rounded = |round: fn(f64) -> f64| match x {
        Float(x) => integer(BigInt::from_f64(round(x)).ok_or(Refusal::Undefined)?),
        _ => Ok(x.clone()),
    };
    let real: fn(f64) -> f64 = match (name, x.is_float()) {
        ("+", _) => return Ok(x),
        ("-", false) => return integer(-x.exact()?),
        ("abs", false) => return integer(x.exact()?.abs()),
        ("sign", false) => return integer(x.exact()?.signum()),
        ("\\", _) => return integer(!x.exact()?),
        ("succ", _) => return integer(x.exact()? + 1),
        ("msb", _) if x.exact()?.is_positive() => return integer((x.exact()?.bits() - 1).into()),
        ("msb", _) => return Err(Refusal::Undefined),
        ("integer" | "round", _) => return rounded(f64::round),
        ("truncate", _) | ("float_integer_part", false) => return rounded(f64::trunc),
        ("floor", _) => return rounded(f64::floor),
        ("ceiling", _) => return rounded(f64::ceil),
        ("float_fractional_part", false) => return Ok(Small(0)),
        ("float_fractional_part", _) => f64::fract,
        ("float_integer_part", _) => f64::trunc,
        ("-", _) => |x| -x,
        ("abs", _) => f64::abs,
        ("sign", _) => |x| if x == 0.0 { x } else { x.signum() },
        ("float", _) => |x| x,
        _ => real_function(name).ok_or(Refusal::UnknownFunction)?,
    };
    float(real(x.real()))
}

fn real_function(name: &str) -> Option<fn(f64) -> f64> {
    Some(match name {
        "sqrt" => f64::sqrt,
        "exp" => f64::exp,
        "log" => f64::ln,
        "log2" => f64::log2,
        "log10" => f64::log10,
        "sin" => f64::sin,
        "cos" => f64::cos,
        "tan" => f64::tan,
        "asin" => f64::asin,
        "acos" => f64::acos,
        "atan" => f64::atan,
        "sinh" => f64::sinh,
        "cosh" => f64::cosh,
        "tanh" => f64::tanh,
        _ => return None,
    })
}

pub(super) fn binary(name: &str, a: Number, b: Number) -> Computed {
    if let (&Small(x), &Small(y)) = (&a, &b)
        && let Some(value) = on_words(name, x, y)
    {
        return Ok(Small(value));
    }
    let (x, y, exact) = (a.real(), b.real(), !a.is_float() && !b.is_float());
    match name {
        "min" => Ok(if a.compare(&b).is_le() { a } else { b }),
        "max" => Ok(if a.compare(&b).is_lt() { b } else { a }),
        "/" | "//" | "mod" | "rem" | "div" if y == 0.0 => Err(Refusal::ZeroDivisor),
        "/" if exact && a.exact()?.is_multiple_of(&b.exact()?) => integer(a.exact()? / b.exact()?),
        "/" => float(x / y),
        "+" if !exact => float(x + y),
        "-" if !exact => float(x - y),
        "*" if !exact => float(x * y),
        "**" if exact && y < 0.0 && x.abs() != 1.0 => float(x.powf(y)),
        "**" | "^" if !exact => float(x.powf(y)),
        "atan" | "atan2" => float(x.atan2(y)),
        "copysign" => float(x.copysign(y)),
        "log" => float(y.ln() / x.ln()),
        _ => on_integers(name, a.exact()?, b.exact()?),
    }
}

/// `None` leaves it to the general case.
fn on_words(name: &str, x: i64, y: i64) -> Option<i64> {
    match name {
        "+" => x.checked_add(y),
        "-" => x.checked_sub(y),
        "*" => x.checked_mul(y),
        "//" => x.checked_div(y),
        "rem" => x.checked_rem(y),
        "mod" if y > 0 => Some(x.rem_euclid(y)),
        _ => None,
    }
}

fn on_integers(name: &str, a: BigInt, b: BigInt) -> Computed {
    integer(match name {
        "+" => a + b,
        "-" => a - b,
        "*" => a * b,
        "//" => a / b,
        "rem" => a % b,
        "mod" => a.mod_floor(&b),
        "div" => a.div_floor(&b),
        "gcd" => a.gcd(&b),
        "lcm" => a.lcm(&b),
        "/\\" => a & b,
        "\\/" => a | b,
        "xor" => a ^ b,
        "<<" => shift(a, b)?,
        ">>" => shift(a, -b)?,
        "**" | "^" => power(a, b)?,
        _ => return Err(Refusal::UnknownFunction),
    })
}

fn shift(value: BigInt, left: BigInt) -> Result<BigInt, Refusal> {
    let distance = left.abs().to_u64().unwrap_or(u64::MAX).min(MOST_BITS + 1);
    match left.is_negative() {
        true => Ok(value >> distance),
        false if distance > MOST_BITS && !value.is_zero() => Err(Refusal::TooLarge),
        false => Ok(value << distance),
    }
}

fn power(base: BigInt, exponent: BigInt) -> Result<BigInt, Refusal> {
    match (base.to_i8(), exponent.to_u32()) {
        _ if exponent.is_zero() => Ok(1.into()),
        (Some(0), _) if exponent.is_negative() => Err(Refusal::ZeroDivisor),
        (Some(-1), _) if exponent.is_even() => Ok(1.into()),
        (Some(-1..=1), _) => Ok(base),
        _ if exponent.is_negative() => Err(Refusal::Undefined),
        (_, Some(n)) if (base.bits() - 1) * u64::from(n) <= MOST_BITS => Ok(base.pow(n)),
        _ => Err(Refusal::TooLarge),
    }
}
