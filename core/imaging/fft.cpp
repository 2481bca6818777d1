#include "core/imaging/fft.h"

#include <fftw3.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <memory>
#include <mutex>

namespace loopscope {
namespace {

template <typename Element>
using FftwBuffer = std::unique_ptr<Element, decltype(&fftwf_free)>;

/// One plan for each size, kept for good. FFTW's planner is not thread-safe, and an estimated plan,
/// unlike a measured one, rounds the same way in every run.
fftwf_plan forward_plan(int rows, int columns, float* pixels, fftwf_complex* spectrum) {
    static std::mutex mutex;
    static std::map<std::pair<int, int>, fftwf_plan> plans;
    const std::lock_guard lock(mutex);
    fftwf_plan& plan = plans[{rows, columns}];
    if (plan == nullptr)
        plan = fftwf_plan_dft_r2c_2d(rows, columns, pixels, spectrum, FFTW_ESTIMATE);
    return plan;
}

int wrap(int index, int size) {
    return (index % size + size) % size;
}

}  // namespace

Image centred_spectrum(const Image& image, int reach) {
    const auto rows = static_cast<int>(image.rows());
    const auto columns = static_cast<int>(image.cols());
    const int stored = columns / 2 + 1;
    const FftwBuffer<float> pixels(fftwf_alloc_real(image.size()), fftwf_free);
    const FftwBuffer<fftwf_complex> spectrum(fftwf_alloc_complex(image.rows() * stored),
                                             fftwf_free);
    fftwf_plan plan = forward_plan(rows, columns, pixels.get(), spectrum.get());
    std::copy_n(image.data(), image.size(), pixels.get());
    fftwf_execute_dft_r2c(plan, pixels.get(), spectrum.get());

    Image magnitude(2 * reach + 1, 2 * reach + 1);
    for (int u = -reach; u <= reach; ++u) {
        for (int v = -reach; v <= reach; ++v) {
            // A real image has |F(u, v)| = |F(−u, −v)|, and FFTW stores one of the two.
            const int sign = wrap(v, columns) < stored ? 1 : -1;
            const float* value =
                spectrum.get()[wrap(sign * u, rows) * stored + wrap(sign * v, columns)];
            magnitude(u + reach, v + reach) = std::sqrt(value[0] * value[0] + value[1] * value[1]);
        }
    }
    return magnitude;
}

}  // namespace loopscope
