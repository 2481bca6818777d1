#include "core/methods/ring/exhaustive_index.h"

#include <algorithm>
#include <cmath>

// Highway compiles this file once for each instruction set, and picks one at run time.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/methods/ring/exhaustive_index.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace loopscope::ring::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<float, 16>;
using Floats = hn::Vec<Tag>;

HWY_INLINE Floats load_widened(const std::int16_t* values) {
    const hn::Rebind<std::int16_t, Tag> narrow;
    const hn::Rebind<std::int32_t, Tag> wide;
    return hn::ConvertTo(Tag(), hn::PromoteTo(wide, hn::LoadU(narrow, values)));
}

/// Σ conj(query)·entry over the columns, for each harmonic and each of the batch's 16 entries.
void products_kernel(const float* query, const std::int16_t* batch, std::size_t harmonics,
                     std::size_t columns, float* products) {
    const Tag tag;
    for (std::size_t harmonic = 0; harmonic < harmonics; ++harmonic) {
        for (std::size_t entry = 0; entry < 16; entry += hn::Lanes(tag)) {
            Floats rr = hn::Zero(tag), ii = rr, ri = rr, ir = rr;
            for (std::size_t cell = harmonic * columns; cell < (harmonic + 1) * columns; ++cell) {
                const Floats real = load_widened(batch + 32 * cell + entry);
                const Floats imaginary = load_widened(batch + 32 * cell + 16 + entry);
                rr = hn::MulAdd(hn::Set(tag, query[2 * cell]), real, rr);
                ri = hn::MulAdd(hn::Set(tag, query[2 * cell]), imaginary, ri);
                ir = hn::MulAdd(hn::Set(tag, query[2 * cell + 1]), real, ir);
                ii = hn::MulAdd(hn::Set(tag, query[2 * cell + 1]), imaginary, ii);
            }
            hn::StoreU(hn::Add(rr, ii), tag, products + 32 * harmonic + entry);
            hn::StoreU(hn::Sub(ri, ir), tag, products + 32 * harmonic + 16 + entry);
        }
    }
}

/// The inverse DFT of those products, and its greatest value for each entry.
void peaks_kernel(const float* products, const float* inverse_dft, std::size_t harmonics,
                  std::size_t shifts, float* peaks) {
    const Tag tag;
    for (std::size_t entry = 0; entry < 16; entry += hn::Lanes(tag)) {
        Floats peak = hn::Set(tag, -1.0F);
        // Shift −s has the cosine terms of shift s, and its sine terms negated.
        for (std::size_t shift = 0; shift <= shifts / 2; ++shift) {
            Floats even = hn::Zero(tag), odd = even;
            const float* weights = inverse_dft + 2 * harmonics * shift;
            for (std::size_t k = 0; k < harmonics; ++k) {
                even = hn::MulAdd(hn::Set(tag, weights[2 * k]),
                                  hn::LoadU(tag, products + 32 * k + entry), even);
                odd = hn::MulAdd(hn::Set(tag, weights[2 * k + 1]),
                                 hn::LoadU(tag, products + 32 * k + 16 + entry), odd);
            }
            peak = hn::Max(peak, hn::Add(even, hn::Abs(odd)));
        }
        hn::StoreU(peak, tag, peaks + entry);
    }
}

}  // namespace loopscope::ring::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace loopscope::ring {
namespace {

HWY_EXPORT(products_kernel);
HWY_EXPORT(peaks_kernel);

constexpr std::size_t kBatch = 16;
constexpr float kFullScale = 32'767;  // a signature has unit length, so no value exceeds 1

Image inverse_dft_of(int angles) {
    const int harmonics = angles / 2 + 1;
    Image weights(harmonics, 2 * harmonics);
    for (int shift = 0; shift < harmonics; ++shift) {
        for (Eigen::Index k = 0; k < harmonics; ++k) {
            const double scale =
                (k == 0 || 2 * k == angles ? 1 : 2) / kFullScale;  // the rest have mirror images
            const double phase = 2 * kPi * static_cast<double>(k) * shift / angles;
            weights(shift, 2 * k) = static_cast<float>(scale * std::cos(phase));
            weights(shift, 2 * k + 1) = static_cast<float>(scale * std::sin(phase));
        }
    }
    return weights;
}

}  // namespace

void ExhaustiveIndex::add(const DescriptorPointer& descriptor) {
    const auto& signature = static_cast<const Signature&>(*descriptor);
    if (size_ == 0) inverse_dft_ = inverse_dft_of(signature.angles);
    const std::size_t entry = size_++ % kBatch;
    if (entry == 0) batches_.emplace_back(2 * kBatch * signature.spectra.size());
    const ComplexImage by_harmonic = signature.spectra.transpose() * kFullScale;
    for (Eigen::Index cell = 0; cell < by_harmonic.size(); ++cell) {
        std::int16_t* stored = &batches_.back()[2 * kBatch * cell + entry];
        stored[0] = static_cast<std::int16_t>(std::lrint(by_harmonic(cell).real()));
        stored[kBatch] = static_cast<std::int16_t>(std::lrint(by_harmonic(cell).imag()));
    }
}

std::vector<Neighbour> ExhaustiveIndex::shortlist(const Descriptor& query, int count,
                                                  int among) const {
    const auto& signature = static_cast<const Signature&>(query);
    const ComplexImage by_harmonic = signature.spectra.transpose();
    const auto harmonics = static_cast<std::size_t>(by_harmonic.rows());
    std::vector<float> products(2 * kBatch * harmonics);
    std::vector<float> peaks(among + kBatch);
    for (std::size_t first = 0; first < static_cast<std::size_t>(among); first += kBatch) {
        HWY_DYNAMIC_DISPATCH(products_kernel)
        (reinterpret_cast<const float*>(by_harmonic.data()), batches_[first / kBatch].data(),
         harmonics, by_harmonic.cols(), products.data());
        HWY_DYNAMIC_DISPATCH(peaks_kernel)
        (products.data(), inverse_dft_.data(), harmonics, signature.angles, &peaks[first]);
    }
    peaks.resize(among);
    return most_similar(peaks, count);
}

}  // namespace loopscope::ring
#endif
