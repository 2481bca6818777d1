#include "core/methods/ring/ring.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/imaging/peak.h"
#include "core/methods/ring/large_index.h"
#include "core/methods/ring/parameters.h"
#include "core/methods/ring/translation.h"
#include "core/methods/serialisable_method.h"
#include "core/preprocess/parameters.h"

namespace loopscope::ring {
namespace {

class Ring : public SerialisableMethod<Signature> {
public:
    explicit Ring(ParameterValues settings)
        : settings_(std::move(settings)), period_deg_(settings_[kVariant] == "plain" ? 360 : 180) {}

    DescriptorPointer describe(const PreparedScan& scan, Trace* trace) const override {
        return std::make_shared<Signature>(ring::describe(scan, settings_, trace));
    }

    std::unique_ptr<Index> make_index() const override {
        return std::make_unique<LargeIndex>(settings_[kExhaustiveUpTo]);
    }

    Comparison compare(const Descriptor& query, const Descriptor& match,
                       Trace* trace) const override {
        const std::vector<float> correlation =
            correlate(static_cast<const Signature&>(query), static_cast<const Signature&>(match));
        const Peak peak = circular_peak(correlation);  // equation 8
        if (trace != nullptr) {
            TraceCurve curve = yaw_curve(correlation, period_deg_, peak.index);
            curve.name = "Correlation over yaw";
            curve.help =
                "How alike the two descriptors are at each trial rotation; the highest gives the "
                "yaw.";
            curve.y_quantity = {"correlation", ""};
            trace->curves.push_back(std::move(curve));
        }
        const double distance = std::max(0.0F, 1 - peak.value);
        return {distance, distance,
                period_deg_ * peak.place / static_cast<double>(correlation.size())};
    }

    std::optional<PlanarEstimate> estimate_pose(const PairSide& query, const PairSide& match,
                                                const Comparison& comparison,
                                                Trace* trace) const override {
        return solve_pose(occupancy(*query.scan(), settings_), occupancy(*match.scan(), settings_),
                          comparison.yaw_deg, period_deg_ == 180, settings_, trace);
    }

private:
    ParameterValues settings_;
    double period_deg_;  // TI-RING cannot tell a yaw from its half-turn twin
};

/// Whitening stays off, since it gains on one real drive and loses on the others.
PresetChoices auto_choices(const ScanProfile& profile) {
    return {
        {&kRange, std::clamp(std::round(1.05 * profile.reach_m), kRange.min, kRange.max),
         fmt::format("structure reaches {:.0f} m", profile.reach_m)},
        {&kLayers, 24, "walls and trunks then outweigh low clutter"},
        {&kBevSize, 96, "coarser cells forgive more tilt and noise"},
        {&kExponent, 0.7, "keeps the lowest frequencies from deciding alone"},
        {&kSharpen, true, "a scan is densest near its own sensor"},
    };
}

}  // namespace

MethodInfo info() {
    return {
        .name = "ring",
        .title = "RING",
        .summary =
            "The Radon sinogram of an occupancy image. Its row spectra give similarity and yaw, "
            "and its row "
            "shifts the translation, even far from the map's scan.",
        .citation =
            "S. Lu, X. Xu, H. Yin, Z. Chen, R. Xiong and Y. Wang, “One RING to Rule Them All: "
            "Radon Sinogram for Place Recognition, Orientation and Translation Estimation”, IROS "
            "2022. arXiv:2204.07992.",
        .is_headline = true,
        .parameters = {&kVariant, &kRange, &kBevSize, &kCeiling, &kLayers, &kAngles, &kExponent,
                       &kWhitening, &kExhaustiveUpTo, &kSharpen, &kInlier, &kThreshold},
        .threshold = &kThreshold,
        .key_image = "Sinogram",
        .paper_choices = {{&kGroundRemoval, "height", "the authors cut the ground off by height"},
                          {&kGroundCut, 0.8, "their cut for KITTI"}},
        .auto_choices = auto_choices,
        .auto_threshold = AutoThreshold{.thin = 0.042, .dense = 0.032},
        .make = make_method<Ring>};
}

}  // namespace loopscope::ring
