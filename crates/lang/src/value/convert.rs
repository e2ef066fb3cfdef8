//! Rust values as script values, so that a handler returns whatever it has.

use std::sync::LazyLock;

use glam::{DVec2, DVec3, DVec4, Vec2, Vec3, Vec4};

use super::{Arc, Cells, INLINE, List, Value};

/// Widens to the short decimal that `single` stands for, where there is one.
///
/// Geometry is stored in `f32`. This makes a `100.1` that was written read back as `100.1`, where
/// a cast would give `100.099998`.
pub fn widen(single: f32) -> f64 {
    /// For each binary exponent, the power of ten that leaves six or seven digits before the point.
    static SCALES: LazyLock<[f64; 256]> = LazyLock::new(|| {
        std::array::from_fn(|exponent| {
            let digits = ((exponent as f64 - 126.0) * std::f64::consts::LOG10_2).ceil();
            (0..(7.0 - digits).clamp(0.0, 22.0) as u32).fold(1.0, |scale, _| scale * 10.0)
        })
    });
    let exact = f64::from(single);
    let scale = SCALES[(single.to_bits() >> 23 & 0xff) as usize];
    let short = (exact * scale + 0.5f64.copysign(exact)) as i64 as f64 / scale;
    if short as f32 == single { short } else { exact }
}

impl From<f64> for Value {
    #[inline]
    fn from(number: f64) -> Self {
        Value::inline(1, [number, 0.0, 0.0])
    }
}

impl From<Vec<f64>> for Value {
    fn from(cells: Vec<f64>) -> Self {
        match cells.len() <= INLINE {
            true => cells.as_slice().into(),
            false => Value(Cells::Shared(Arc::new(List::new(cells)))),
        }
    }
}

impl From<&[f64]> for Value {
    #[inline]
    fn from(cells: &[f64]) -> Self {
        match *cells {
            [] => Value::NIL,
            [x] => Value::inline(1, [x, 0.0, 0.0]),
            [x, y] => Value::inline(2, [x, y, 0.0]),
            [x, y, z] => Value::inline(3, [x, y, z]),
            _ => Value(Cells::Shared(Arc::new(List::new(cells.to_vec())))),
        }
    }
}

impl<const N: usize> From<[f64; N]> for Value {
    fn from(cells: [f64; N]) -> Self {
        cells.as_slice().into()
    }
}

impl<const N: usize> From<[f32; N]> for Value {
    fn from(cells: [f32; N]) -> Self {
        cells.map(widen).into()
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        if text.chars().nth(INLINE).is_none() {
            return Value::from_marked(text.chars().map(|c| (f64::from(u32::from(c)), true)));
        }
        let list = List::text(text.chars().map(|c| f64::from(u32::from(c))).collect());
        Value(Cells::Shared(Arc::new(list)))
    }
}

/// A missing object or result is `NIL`.
impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(option: Option<T>) -> Self {
        option.map_or(Value::NIL, Into::into)
    }
}

/// Joins the items, as the comma does.
impl<T: Into<Value>> FromIterator<T> for Value {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut joined = Value::NIL;
        let mut items = items.into_iter().map(Into::into);
        while let Some(item) = items.next() {
            if joined.len() + item.len() > INLINE {
                let list = joined.list_mut();
                list.append(&item);
                items.for_each(|item| list.append(&item));
                break;
            }
            item.marked().for_each(|(cell, is_character)| joined.push(cell, is_character));
        }
        joined
    }
}

macro_rules! value_from {
    ($($type:ty => |$from:pat_param| $into:expr;)*) => {$(
        impl From<$type> for Value {
            fn from($from: $type) -> Self {
                $into.into()
            }
        }
    )*};
}

value_from! {
    () => |()| Value::NIL;
    bool => |flag| f64::from(u8::from(flag));
    u8 => |number| f64::from(number);
    i32 => |number| f64::from(number);
    u32 => |number| f64::from(number);
    i64 => |number| (number as f64);
    u64 => |number| (number as f64);
    usize => |number| (number as f64);
    f32 => |number| widen(number);
    &[f32] => |cells| cells.iter().map(|&cell| widen(cell)).collect::<Vec<f64>>();
    Vec<f32> => |cells| cells.as_slice();
    char => |letter| Value::from_marked([(f64::from(u32::from(letter)), true)]);
    String => |text| text.as_str();
    &Value => |value| value.clone();
    Vec2 => |vector| vector.to_array();
    Vec3 => |vector| vector.to_array();
    Vec4 => |vector| vector.to_array();
    DVec2 => |vector| vector.to_array();
    DVec3 => |vector| vector.to_array();
    DVec4 => |vector| vector.to_array();
}
