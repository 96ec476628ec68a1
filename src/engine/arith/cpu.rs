//! Which vector instructions this processor has.

use std::sync::OnceLock;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    Portable,
}

/// The widest vector instructions that the kernels may use. Only [`Instructions::available`] makes one, so holding one
/// proves that the processor has its level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instructions(Level);

impl Instructions {
    /// Every level that this processor has, best first.
    pub fn available() -> Vec<Instructions> {
        let mut levels = vec![Instructions(Level::Portable)];
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("pclmulqdq") {
            levels.push(Instructions(Level::Avx2));
            if is_x86_feature_detected!("avx512f") {
                levels.push(Instructions(Level::Avx512));
            }
        }
        levels.reverse();
        levels
    }

    /// The best level, or the available one that `GROEB_KERNEL` names.
    pub fn chosen() -> Instructions {
        static CHOSEN: OnceLock<Instructions> = OnceLock::new();
        *CHOSEN.get_or_init(|| {
            let levels = Self::available();
            let wanted = std::env::var("GROEB_KERNEL").unwrap_or_default();
            *levels
                .iter()
                .find(|level| format!("{:?}", level.0).eq_ignore_ascii_case(&wanted))
                .unwrap_or(&levels[0])
        })
    }

    /// Whether AVX2 and carry-less products may be used.
    #[cfg(target_arch = "x86_64")]
    #[inline]
    pub fn has_avx2(self) -> bool {
        self.0 != Level::Portable
    }

    #[cfg(target_arch = "x86_64")]
    pub fn level(self) -> Level {
        self.0
    }
}
