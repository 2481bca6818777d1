#include "core/methods/delight/delight.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/methods/delight/parameters.h"
#include "core/methods/pca_frame.h"
#include "core/methods/serialisable_method.h"
#include "core/preprocess/parameters.h"

namespace loopscope::delight {
namespace {

constexpr int kRegions = 16;

struct Histograms : Descriptor {
    Image counts;  // a row for each region
    Eigen::Matrix3f axes;

    friend auto members_of(Histograms& one) { return std::tie(one.counts, one.axes); }
    std::size_t bytes() const override { return bytes_of(counts) + sizeof axes; }
};

/// The mean of 2 (A − B)² / (A + B) over the bins that either fills.
float chi_squared(const Image& query, const Image& match, int sign_version) {
    float sum = 0;
    float filled = 0;
    for (int region = 0; region < kRegions; ++region) {
        const auto a = query.row(region);
        const auto b = match.row(region ^ sign_version);
        sum += ((a - b).square() / (a + b).max(1.0F)).sum();
        filled += (a + b).min(1.0F).sum();
    }
    return filled > 0 ? 2 * sum / filled : static_cast<float>(kThreshold.max);
}

class Delight : public SerialisableMethod<Histograms> {
public:
    explicit Delight(ParameterValues settings) : settings_(std::move(settings)) {}

    DescriptorPointer describe(const PreparedScan& scan, Trace* trace) const override {
        const AlignedScan aligned =
            align_by_pca(scan, static_cast<float>(settings_[kRange]),
                         static_cast<float>(settings_[kSensorHeight]), trace);
        const int bins = settings_[kBins];
        const double bins_a_unit = bins / settings_[kFullScale];
        const double inner_m = settings_[kInner];
        auto histograms = std::make_shared<Histograms>();
        histograms->axes = aligned.axes;
        histograms->counts = Image::Zero(kRegions, bins);
        for (const auto& [a, b, c, intensity] : aligned.points) {
            const int region = (a * a + b * b + c * c > inner_m * inner_m ? 8 : 0) +
                               (c > 0 ? 4 : 0) + (b > 0 ? 2 : 0) + (a > 0 ? 1 : 0);
            histograms->counts(
                region, static_cast<int>(std::clamp(intensity * bins_a_unit, 0.0, bins - 1.0))) +=
                1;
        }
        if (trace != nullptr) {
            trace->images.push_back(with_axes(
                {.name = "Histograms",
                 .help = "The intensities in each region. Regions 0 to 7 are the octants of the "
                         "inner sphere, and 8 to 15 those of the outer shell.",
                 .pixels = histograms->counts.log1p(),
                 .value = {"ln(1 + points)", ""},
                 .note = aligned.has_intensity
                             ? ""
                             : "No intensity: only the number of points in each region is left."}));
        }
        return histograms;
    }

    Comparison compare(const Descriptor& query, const Descriptor& match,
                       Trace* trace) const override {
        const auto& from = static_cast<const Histograms&>(query);
        const auto& to = static_cast<const Histograms&>(match);
        std::array<double, kSignVersions.size()> distances{};
        for (std::size_t i = 0; i < distances.size(); ++i)
            distances[i] = chi_squared(from.counts, to.counts, kSignVersions[i]);
        const std::size_t best = std::ranges::min_element(distances) - distances.begin();
        if (trace != nullptr) {
            Image apart = from.counts;
            for (int region = 0; region < kRegions; ++region)
                apart.row(region) -= to.counts.row(region ^ kSignVersions[best]);
            trace->images.push_back(with_axes(
                {.name = "Difference",
                 .help =
                     "The query's histograms less the match's, under the best signs of its axes.",
                 .pixels = apart,
                 .value = {"points", ""},
                 .palette = Palette::difference}));
            trace->curves.push_back(version_curve(distances));
        }
        return {distances[best], distances[best],
                yaw_between_deg(from.axes, to.axes, flip_of(kSignVersions[best]))};
    }

private:
    TraceImage with_axes(TraceImage image) const {
        image.rows = Axis::of_samples({"region", ""}, 0, 1, kRegions);
        image.columns = {{"intensity", ""}, 0, settings_[kFullScale]};
        return image;
    }

    ParameterValues settings_;
};

const PresetChoice kPolarFilter{&kThinningFilter, "polar", "evens out the density of the points"};

PresetChoices auto_choices(const ScanProfile& profile) {
    PresetChoices choices = {range_choice(kRange, 1.1, profile),
                             range_choice(kInner, 0.25, profile), keep_ground("DELIGHT"),
                             kPolarFilter};
    if (profile.top_intensity == 0) {
        choices.push_back({&kBins, 2, "the scans have no intensity"});
        return choices;
    }
    const double full_scale = std::exp2(std::ceil(std::log2(profile.top_intensity)));
    choices.push_back({&kFullScale, std::clamp(full_scale, kFullScale.min, kFullScale.max),
                       fmt::format("intensities reach {:.3g}", profile.top_intensity)});
    choices.push_back({&kBins, 32, "a few thousand points cannot fill 256 bins in each region"});
    return choices;
}

}  // namespace

MethodInfo info() {
    return {.name = "delight",
            .title = "DELIGHT",
            .summary =
                "Histograms of intensity in 16 regions about the principal axes. It shows how far "
                "appearance alone goes, and gives a yaw but no translation.",
            .citation =
                "K. P. Cop, P. V. K. Borges and R. Dubé, “DELIGHT: An Efficient Descriptor for "
                "Global Localisation Using LiDAR Intensities”, ICRA 2018, pp. 3653–3660. "
                "doi:10.1109/ICRA.2018.8460940.",
            .parameters = {&kRange, &kInner, &kBins, &kFullScale, &kThreshold},
            .threshold = &kThreshold,
            .paper_choices = {keep_ground("DELIGHT"), kPolarFilter},
            .auto_choices = auto_choices,
            .auto_threshold = AutoThreshold{.thin = 18.0, .dense = 3.1},
            .without_intensity = [](const ParameterValues&) -> std::string {
                return "compares only the number of points in each region";
            },
            .without_height = "fills only half of its regions",
            .make = make_method<Delight>};
}

}  // namespace loopscope::delight
