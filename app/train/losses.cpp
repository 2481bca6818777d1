#include "app/train/losses.h"

#include <cmath>

#include "core/methods/disco/spectrum.h"

namespace loopscope::training {
namespace {

constexpr double kQueryMargin = 0.5;        // α₁
constexpr double kNegativeMargin = 0.2;     // α₂
constexpr double kCorrelationScale = 0.07;  // The temperature of the softmax.

/// Unlike abs, it has a gradient at zero.
torch::Tensor magnitude_of(const torch::Tensor& spectrum) {
    return (torch::view_as_real(spectrum).square().sum(-1) + 1e-15).sqrt();
}

}  // namespace

torch::Tensor signatures_of(const torch::Tensor& features, const torch::Tensor& band,
                            bool unit_length) {
    const torch::Tensor kept = torch::fft_ifftshift(band).flatten().nonzero().flatten();
    const torch::Tensor signatures =
        magnitude_of(torch::fft_fft2(features, c10::nullopt, {-2, -1}, "ortho")
                         .flatten(1)
                         .index_select(1, kept));
    return unit_length ? signatures / signatures.norm(2, 1, true) : signatures;
}

torch::Tensor quadruplet_loss(const torch::Tensor& signatures, const torch::Tensor& is_negative,
                              bool relative_margins) {
    const std::int64_t places = signatures.size(0) / 2;
    torch::Tensor squared = (signatures.unsqueeze(0) - signatures.unsqueeze(1)).square().sum(2);
    if (relative_margins)
        squared = 2 * squared * is_negative.sum() / ((squared * is_negative).sum() + 1e-12);
    const torch::Tensor to_positive = squared.diagonal(places).unsqueeze(1);
    const torch::Tensor negatives = is_negative.slice(0, 0, places);
    const torch::Tensor from_query =
        (kQueryMargin + to_positive - squared.slice(0, 0, places)).relu() * negatives;

    // The extra negative of a place is the next place's positive, where that is far from it and
    // from its negative.
    const auto of_extra = [&](const torch::Tensor& pairs) {
        return pairs.slice(0, places).roll(-1, 0);
    };
    const torch::Tensor extra_is_far = of_extra(is_negative).diagonal().unsqueeze(1);
    const torch::Tensor from_extra = (kNegativeMargin + to_positive - of_extra(squared)).relu() *
                                     negatives * of_extra(is_negative) * extra_is_far;
    return (from_query + from_extra).sum(1).mean();
}

torch::Tensor correlation_loss(const torch::Tensor& features, const torch::Tensor& is_negative) {
    const std::int64_t places = features.size(0) / 2;
    const torch::Tensor centred = features - features.mean(2, true);
    const torch::Tensor unit = centred / (centred.square().sum({1, 2}, true) + 1e-12).sqrt();
    // As (frequency, scan, ring), so that one product sums over the rings for all pairs.
    const torch::Tensor spectra = torch::fft_rfft(unit).permute({2, 0, 1});
    const torch::Tensor cross =
        torch::bmm(spectra.slice(1, 0, places).conj().resolve_conj(), spectra.transpose(1, 2));
    const torch::Tensor peaks = torch::fft_irfft(cross.permute({1, 2, 0})).amax(2);

    // Every positive is set against every negative, since one threshold has to part them all.
    const torch::Tensor negatives =
        (peaks / kCorrelationScale).exp() * is_negative.slice(0, 0, places);
    const torch::Tensor hard_negatives = (negatives.sum(1) + negatives.sum() / places) / 2;
    return (hard_negatives / (peaks.diagonal(places) / kCorrelationScale).exp()).log1p().mean();
}

torch::Tensor yaw_loss(const torch::Tensor& features, const torch::Tensor& log_gain,
                       const std::vector<double>& yaws_deg) {
    const auto places = std::ssize(yaws_deg);
    const auto sectors = static_cast<int>(features.size(2));
    const torch::Tensor spectra = torch::fft_rfft2(features);
    const torch::Tensor cross = spectra.slice(0, 0, places).conj() * spectra.slice(0, places);
    const torch::Tensor magnitude = magnitude_of(cross);
    const torch::Tensor correlation =
        torch::fft_irfft2(cross /
                          (magnitude + disco::kWhiteningFloor * magnitude.mean({1, 2}, true)))
            .abs();
    const torch::Tensor log_odds = (log_gain.exp() * correlation.sum(1)).log_softmax(1);

    // A yaw between two sectors is shared between them, so that the expectation can be finer than a
    // sector.
    torch::Tensor labels = torch::zeros({places, sectors});
    auto label = labels.accessor<float, 2>();
    for (std::int64_t i = 0; i < places; ++i) {
        const double shift = (yaws_deg[i] + 360) * sectors / 360;
        const auto before = static_cast<int>(shift);
        label[i][before % sectors] = static_cast<float>(before + 1 - shift);
        label[i][(before + 1) % sectors] = static_cast<float>(shift - before);
    }
    return -(labels * log_odds).sum(1).mean();
}

}  // namespace loopscope::training
