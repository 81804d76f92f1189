//! Facts about the machine that the benchmarks run on.

/// The processor's brand name if it reports one, and otherwise its architecture.
pub(super) fn processor() -> String {
    #[cfg(target_arch = "x86_64")]
    if let Some(brand) = raw_cpuid::CpuId::new().get_processor_brand_string() {
        return brand.as_str().trim().to_owned();
    }
    std::env::consts::ARCH.to_owned()
}

/// The physical memory that this process uses, in megabytes.
pub(super) fn megabytes() -> f64 {
    memory_stats::memory_stats().map_or(0.0, |memory| memory.physical_mem as f64 / 1e6)
}
