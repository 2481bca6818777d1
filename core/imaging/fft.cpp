#include "core/imaging/fft.h"

#include <fftw3.h>

#include <cmath>
#include <map>
#include <mutex>
#include <tuple>

namespace loopscope {
namespace {

// A plan may be reused for any arrays that are aligned alike, and Eigen aligns them all.
static_assert(EIGEN_MAX_ALIGN_BYTES >= 16);

enum class Kind { real_2d, inverse_real_2d, real_rows, inverse_rows, forward_2d, inverse_2d };

std::mutex planner_mutex;
std::map<std::tuple<Kind, int, int>, fftwf_plan> plans;

/// One plan for each kind and size, kept for good. FFTW's planner is not thread-safe, and an
/// estimated plan, unlike a measured one, rounds the same way in every run.
template <typename MakePlan>
fftwf_plan plan_for(Kind kind, int rows, int columns, const MakePlan& make) {
    const std::lock_guard lock(planner_mutex);
    fftwf_plan& plan = plans[{kind, rows, columns}];
    if (plan == nullptr) plan = make();
    return plan;
}

// FFTW takes no const input, though the transforms used here on const data leave it alone.

float* raw(const Image& image) {
    return const_cast<float*>(image.data());
}

fftwf_complex* raw(const ComplexImage& image) {
    return reinterpret_cast<fftwf_complex*>(const_cast<std::complex<float>*>(image.data()));
}

int wrap(int index, int size) {
    return (index % size + size) % size;
}

}  // namespace

ComplexImage half_spectrum(const Image& image) {
    const auto rows = static_cast<int>(image.rows());
    const auto columns = static_cast<int>(image.cols());
    ComplexImage spectrum(rows, columns / 2 + 1);
    const auto make = [&] {
        return fftwf_plan_dft_r2c_2d(rows, columns, raw(image), raw(spectrum), FFTW_ESTIMATE);
    };
    fftwf_execute_dft_r2c(plan_for(Kind::real_2d, rows, columns, make), raw(image), raw(spectrum));
    return spectrum;
}

Image image_from_half_spectrum(ComplexImage spectrum, int columns) {
    const auto rows = static_cast<int>(spectrum.rows());
    auto* consumed = reinterpret_cast<fftwf_complex*>(spectrum.data());
    Image image(rows, columns);
    const auto make = [&] {
        return fftwf_plan_dft_c2r_2d(rows, columns, consumed, raw(image), FFTW_ESTIMATE);
    };
    fftwf_execute_dft_c2r(plan_for(Kind::inverse_real_2d, rows, columns, make), consumed,
                          raw(image));
    return image;
}

Image centred_spectrum(const Image& image, int reach) {
    const auto rows = static_cast<int>(image.rows());
    const auto columns = static_cast<int>(image.cols());
    const int stored = columns / 2 + 1;
    const ComplexImage spectrum = half_spectrum(image);
    Image magnitude(2 * reach + 1, 2 * reach + 1);
    for (int u = -reach; u <= reach; ++u) {
        for (int v = -reach; v <= reach; ++v) {
            // A real image has |F(u, v)| = |F(−u, −v)|, and FFTW stores one of the two.
            const int sign = wrap(v, columns) < stored ? 1 : -1;
            magnitude(u + reach, v + reach) =
                std::sqrt(std::norm(spectrum(wrap(sign * u, rows), wrap(sign * v, columns))));
        }
    }
    return magnitude;
}

ComplexImage row_spectra(const Image& image) {
    const auto rows = static_cast<int>(image.rows());
    const auto columns = static_cast<int>(image.cols());
    ComplexImage spectra(rows, columns / 2 + 1);
    const auto make = [&] {
        return fftwf_plan_many_dft_r2c(1, &columns, rows, raw(image), nullptr, 1, columns,
                                       raw(spectra), nullptr, 1, columns / 2 + 1, FFTW_ESTIMATE);
    };
    fftwf_execute_dft_r2c(plan_for(Kind::real_rows, rows, columns, make), raw(image), raw(spectra));
    return spectra;
}

Image rows_from_spectra(ComplexImage spectra, int columns) {
    const auto rows = static_cast<int>(spectra.rows());
    fftwf_complex* consumed = reinterpret_cast<fftwf_complex*>(spectra.data());
    Image image(rows, columns);
    const auto make = [&] {
        return fftwf_plan_many_dft_c2r(1, &columns, rows, consumed, nullptr, 1, columns / 2 + 1,
                                       raw(image), nullptr, 1, columns, FFTW_ESTIMATE);
    };
    fftwf_execute_dft_c2r(plan_for(Kind::inverse_rows, rows, columns, make), consumed, raw(image));
    return image;
}

void transform_2d(const ComplexImage& in, ComplexImage& out, Direction direction) {
    const auto rows = static_cast<int>(in.rows());
    const auto columns = static_cast<int>(in.cols());
    const bool forward = direction == Direction::forward;
    out.resize(rows, columns);
    const auto make = [&] {
        return fftwf_plan_dft_2d(rows, columns, raw(in), raw(out),
                                 forward ? FFTW_FORWARD : FFTW_BACKWARD, FFTW_ESTIMATE);
    };
    fftwf_execute_dft(plan_for(forward ? Kind::forward_2d : Kind::inverse_2d, rows, columns, make),
                      raw(in), raw(out));
}

int fast_fft_size(int least) {
    for (int size = (least + 15) / 16 * 16;; size += 16) {
        int rest = size;
        for (const int factor : {2, 3, 5}) {
            while (rest % factor == 0) rest /= factor;
        }
        if (rest == 1) return size;
    }
}

}  // namespace loopscope
