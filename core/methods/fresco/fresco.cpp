#include "core/methods/fresco/fresco.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/methods/fresco/matching.h"
#include "core/methods/fresco/parameters.h"
#include "core/methods/fresco/planar_pose.h"
#include "core/methods/serialisable_method.h"

namespace loopscope::fresco {
namespace {

class Fresco : public SerialisableMethod<Signature> {
public:
    explicit Fresco(ParameterValues settings) : settings_(std::move(settings)) {}

    DescriptorPointer describe(const PreparedScan& scan, Trace* trace) const override {
        return std::make_shared<Signature>(fresco::describe(scan, settings_, trace));
    }

    std::unique_ptr<Index> make_index() const override {
        return std::make_unique<KeyIndex>(2 * settings_[kRings]);
    }

    Comparison compare(const Descriptor& query, const Descriptor& match,
                       Trace* trace) const override {
        return fresco::compare(static_cast<const Signature&>(query),
                               static_cast<const Signature&>(match), settings_, trace);
    }

    std::optional<PlanarEstimate> estimate_pose(const PairSide& query, const PairSide& match,
                                                const Comparison& comparison,
                                                Trace* trace) const override {
        return planar_pose(*query.scan(), *match.scan(), comparison.yaw_deg, settings_, trace);
    }

private:
    ParameterValues settings_;
};

PresetChoices auto_choices(const ScanProfile& profile) {
    const double range_m = std::clamp(std::round(1.25 * profile.reach_m), kRange.min, kRange.max);
    const std::string reach = fmt::format("structure reaches {:.0f} m", profile.reach_m);
    return {
        {&kRange, range_m, reach},
        {&kBevSize, 128, fmt::format("cells of {:.2f} m", 2 * range_m / 128)},
        {&kFftSize, 128, "the BEV is not shrunk"},
        {&kTallest, 3.0, "higher up, what is seen depends on the viewpoint"},
        {&kSmoothing, 0.0, "the range is fitted, so the FBEV's detail is not noise"},
        {&kCosineWeight, 100.0, "an unsmoothed FBEV has larger row-cosine distances"},
        {&kTopShare, 0.5, "which part is highest changes with the viewpoint"},
        {&kNicpReach, 20.0, "robust NICP can afford to look further"},
        {&kCompactVoxel, std::clamp(std::round(range_m / 10) / 10, 0.1, 0.5), reach},
        {&kNicpRobust, true, "two views of a place overlap only in part"},
        {&kNicpIterations, 40, "robust NICP narrows its pairs step by step"},
    };
}

}  // namespace

MethodInfo info() {
    return {.name = "fresco",
            .title = "FreSCo",
            .summary =
                "The spectrum of a bird's-eye height image, which ignores translation, "
                "compared over all rotations; 2-D ICP gives the pose.",
            .citation =
                "Y. Fan, X. Du, L. Luo and J. Shen, “FreSCo: Frequency-Domain Scan Context for "
                "LiDAR-based Place Recognition with Translation and Rotation Invariance”, ICARCV "
                "2022. arXiv:2206.12628.",
            .is_headline = true,
            .parameters = {&kRange, &kBevSize, &kTallest, &kFftSize, &kCrop, &kSmoothing, &kRings,
                           &kAngles, &kCandidates, &kCosineWeight, &kTopShare, &kCompactVoxel,
                           &kNicpIterations, &kNicpReach, &kNicpRobust, &kThreshold},
            .candidates = &kCandidates,
            .threshold = &kThreshold,
            .key_image = "FBEV",
            .auto_choices = auto_choices,
            .auto_threshold = AutoThreshold{.thin = 0.35, .dense = 0.25},
            .make = make_method<Fresco>};
}

}  // namespace loopscope::fresco
