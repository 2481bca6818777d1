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

enum class Kind { rows, columns, whole };

std::mutex planner_mutex;
std::map<std::tuple<Kind, Direction, int, int>, fftwf_plan> plans;

/// One plan for each kind and size, kept for good. FFTW's planner is not thread-safe, and an
/// estimated plan, unlike a measured one, rounds the same way in every run.
template <typename MakePlan>
fftwf_plan plan_for(Kind kind, Direction direction, int rows, int columns, const MakePlan& make) {
    const std::lock_guard lock(planner_mutex);
    fftwf_plan& plan = plans[{kind, direction, rows, columns}];
    if (plan == nullptr) plan = make();
    return plan;
}

// FFTW takes no const input, though the transforms used here on const data leave it alone.
fftwf_complex* raw(const ComplexImage& image) {
    return reinterpret_cast<fftwf_complex*>(const_cast<std::complex<float>*>(image.data()));
}

int wrap(int index, int size) {
    return (index % size + size) % size;
}

int sign_of(Direction direction) {
    return direction == Direction::forward ? FFTW_FORWARD : FFTW_BACKWARD;
}

ComplexImage transformed_rows(const ComplexImage& in, Direction direction) {
    ComplexImage out;
    transform_rows(in, out, direction);
    return out;
}

void transform_columns(ComplexImage& values, Direction direction) {
    const auto rows = static_cast<int>(values.rows());
    const auto columns = static_cast<int>(values.cols());
    const auto make = [&] {
        return fftwf_plan_many_dft(1, &rows, columns, raw(values), nullptr, columns, 1, raw(values),
                                   nullptr, columns, 1, sign_of(direction), FFTW_ESTIMATE);
    };
    fftwf_execute_dft(plan_for(Kind::columns, direction, rows, columns, make), raw(values),
                      raw(values));
}

/// A row as its real and imaginary parts in turn, over which the compiler vectorises loops.
float* parts_of_row(const ComplexImage& image, Eigen::Index row) {
    return raw(image)[row * image.cols()];
}

}  // namespace

ComplexImage half_spectrum(const Image& image) {
    ComplexImage spectrum = row_spectra(image);
    transform_columns(spectrum, Direction::forward);
    return spectrum;
}

Image image_from_half_spectrum(ComplexImage spectrum, int columns) {
    transform_columns(spectrum, Direction::inverse);
    return rows_from_spectra(spectrum, columns);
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

// FFTW's estimated plans for real data use no vector instructions, and are several times slower
// than its complex ones. So two real rows a and b go through one transform, as z = a + ib. An odd
// last row is paired with itself.

ComplexImage row_spectra(const Image& image) {
    const Eigen::Index rows = image.rows();
    const Eigen::Index columns = image.cols();
    ComplexImage pairs((rows + 1) / 2, columns);
    for (Eigen::Index row = 0; row < rows; row += 2) {
        const float* a = &image(row, 0);
        const float* b = &image(std::min(row + 1, rows - 1), 0);
        float* z = parts_of_row(pairs, row / 2);
        for (Eigen::Index i = 0; i < columns; ++i)
            std::tie(z[2 * i], z[2 * i + 1]) = std::pair(a[i], b[i]);
    }
    pairs = transformed_rows(pairs, Direction::forward);

    // A(k) = (Z(k) + Z*(−k)) / 2, and B(k) = (Z(k) − Z*(−k)) / 2i.
    ComplexImage spectra(2 * pairs.rows(), columns / 2 + 1);
    for (Eigen::Index row = 0; row < rows; row += 2) {
        const float* z = parts_of_row(pairs, row / 2);
        float* a = parts_of_row(spectra, row);
        float* b = parts_of_row(spectra, row + 1);
        std::tie(a[0], a[1], b[0], b[1]) = std::tuple(z[0], 0.0F, z[1], 0.0F);
        for (Eigen::Index k = 2; k <= columns; k += 2) {
            const float* mirror = z + 2 * columns - k;
            std::tie(a[k], a[k + 1], b[k], b[k + 1]) =
                std::tuple((z[k] + mirror[0]) / 2, (z[k + 1] - mirror[1]) / 2,
                           (z[k + 1] + mirror[1]) / 2, (mirror[0] - z[k]) / 2);
        }
    }
    spectra.conservativeResize(rows, Eigen::NoChange);
    return spectra;
}

Image rows_from_spectra(const ComplexImage& spectra, int columns) {
    const Eigen::Index rows = spectra.rows();
    ComplexImage pairs((rows + 1) / 2, columns);
    // Z(k) = A(k) + iB(k), and Z(−k) = A*(k) + iB*(k). A real row has no phase at 0 and at columns
    // / 2.
    for (Eigen::Index row = 0; row < rows; row += 2) {
        const float* a = parts_of_row(spectra, row);
        const float* b = parts_of_row(spectra, std::min(row + 1, rows - 1));
        float* z = parts_of_row(pairs, row / 2);
        std::tie(z[0], z[1]) = std::pair(a[0], b[0]);
        if (columns % 2 == 0)
            std::tie(z[columns], z[columns + 1]) = std::pair(a[columns], b[columns]);
        for (Eigen::Index k = 2; k < columns; k += 2)
            std::tie(z[k], z[k + 1]) = std::pair(a[k] - b[k + 1], a[k + 1] + b[k]);
        float* end = z + 2 * pairs.cols();
        for (Eigen::Index k = 2; k < columns; k += 2)
            std::tie(end[-k], end[1 - k]) = std::pair(a[k] + b[k + 1], b[k] - a[k + 1]);
    }
    pairs = transformed_rows(pairs, Direction::inverse);

    Image image(2 * pairs.rows(), columns);
    for (Eigen::Index row = 0; row < rows; row += 2) {
        const float* z = parts_of_row(pairs, row / 2);
        float* a = &image(row, 0);
        float* b = &image(row + 1, 0);
        for (Eigen::Index i = 0; i < columns; ++i)
            std::tie(a[i], b[i]) = std::pair(z[2 * i], z[2 * i + 1]);
    }
    image.conservativeResize(rows, Eigen::NoChange);
    return image;
}

void transform_rows(const ComplexImage& in, ComplexImage& out, Direction direction) {
    const auto rows = static_cast<int>(in.rows());
    const auto columns = static_cast<int>(in.cols());
    out.resize(rows, columns);
    const auto make = [&] {
        return fftwf_plan_many_dft(1, &columns, rows, raw(in), nullptr, 1, columns, raw(out),
                                   nullptr, 1, columns, sign_of(direction), FFTW_ESTIMATE);
    };
    fftwf_execute_dft(plan_for(Kind::rows, direction, rows, columns, make), raw(in), raw(out));
}

void transform_2d(const ComplexImage& in, ComplexImage& out, Direction direction) {
    const auto rows = static_cast<int>(in.rows());
    const auto columns = static_cast<int>(in.cols());

    out.resize(rows, columns);
    const auto make = [&] {
        return fftwf_plan_dft_2d(rows, columns, raw(in), raw(out), sign_of(direction),
                                 FFTW_ESTIMATE);
    };
    fftwf_execute_dft(plan_for(Kind::whole, direction, rows, columns, make), raw(in), raw(out));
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
