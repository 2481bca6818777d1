#pragma once

#include <cstdint>
#include <random>

namespace loopscope {

/// Seeded random numbers. The standard fixes the engine's output but not its distributions', so
/// these are spelt out: a seed then gives the same numbers with every standard library.
class Random {
public:
    /// Different streams of one seed are independent.
    explicit Random(std::uint64_t seed, std::uint64_t stream = 0)
        : engine_(seed * 0x9E3779B97F4A7C15ULL + stream) {}

    double uniform(double low = 0, double high = 1) {
        return low + (high - low) * static_cast<double>(engine_() >> 11) * 0x1p-53;
    }

    std::size_t below(std::size_t count) { return engine_() % count; }

    bool chance(double probability) { return uniform() < probability; }

    /// Nearly normal: the sum of four uniform numbers, cut from one draw.
    double noise(double deviation) {
        const std::uint64_t bits = engine_();
        const std::uint64_t sum =
            (bits & 0xFFFF) + (bits >> 16 & 0xFFFF) + (bits >> 32 & 0xFFFF) + (bits >> 48);
        return deviation * std::sqrt(3.0) * (static_cast<double>(sum) / 0xFFFF - 2);
    }

private:
    std::mt19937_64 engine_;
};

}  // namespace loopscope
