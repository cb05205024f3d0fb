//! Short lists of vertices packed into values that sort quickly.

/// Words, of which the last pushed is the least significant. Keys of equal length sort lexicographically.
pub(crate) trait Key: Copy + Ord + Send {
    const EMPTY: Self;

    fn push(self, word: u32) -> Self;

    /// The key without its last word, and that word.
    fn pop(self) -> (Self, u32);
}

macro_rules! integer_key {
    ($($integer:ty),*) => {$(
        impl Key for $integer {
            const EMPTY: Self = 0;

            #[inline]
            fn push(self, word: u32) -> Self {
                self << 32 | Self::from(word)
            }

            #[inline]
            fn pop(self) -> (Self, u32) {
                (self >> 32, self as u32)
            }
        }
    )*};
}
integer_key!(u64, u128);

impl<const N: usize> Key for [u32; N] {
    const EMPTY: Self = [0; N];

    #[inline]
    fn push(self, word: u32) -> Self {
        std::array::from_fn(|i| if i + 1 < N { self[i + 1] } else { word })
    }

    #[inline]
    fn pop(self) -> (Self, u32) {
        (std::array::from_fn(|i| if i > 0 { self[i - 1] } else { 0 }), self[N - 1])
    }
}

/// Calls a function that is generic in its [`Key`] with the smallest one that holds a number of words.
macro_rules! with_key {
    ($words:expr, $function:ident($($argument:expr),*)) => {
        match $words {
            0..=2 => $function::<u64>($($argument),*),
            3..=4 => $function::<u128>($($argument),*),
            5..=8 => $function::<[u32; 8]>($($argument),*),
            _ => $function::<[u32; 16]>($($argument),*),
        }
    };
}
pub(crate) use with_key;
