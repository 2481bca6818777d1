#include "core/methods/fast_histogram/fast_histogram.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/methods/fast_histogram/parameters.h"
#include "core/methods/scan_picture.h"
#include "core/methods/serialisable_method.h"
#include "core/preprocess/parameters.h"

namespace loopscope::fast_histogram {
namespace {

struct Histogram : Descriptor {
    Image cumulative;  // one row: the share of the points up to and in each bin

    bool is_empty() const { return cumulative(cumulative.size() - 1) == 0; }
    friend auto members_of(Histogram& one) { return std::tie(one.cumulative); }
    std::size_t bytes() const override { return bytes_of(cumulative); }
};

Image shares_of(const Histogram& histogram) {
    Image shares = histogram.cumulative;
    std::adjacent_difference(shares.data(), shares.data() + shares.size(), shares.data());
    return shares;
}

class FastHistogram : public SerialisableMethod<Histogram> {
public:
    explicit FastHistogram(const ParameterValues& settings)
        : by_height_(settings[kMeasure] == "height"),
          range_m_(static_cast<float>(settings[kRange])),
          span_m_(static_cast<float>(settings[by_height_ ? kCeiling : kRange])),
          sensor_height_m_(static_cast<float>(settings[kSensorHeight])),
          bins_(settings[kBins]) {}

    DescriptorPointer describe(const PreparedScan& scan, Trace* trace) const override {
        auto histogram = std::make_shared<Histogram>();
        Image& counts = histogram->cumulative = Image::Zero(1, bins_);
        const float bins_a_metre = static_cast<float>(bins_) / span_m_;
        for (const Point& point : scan.structure()) {
            const float range_m =
                std::sqrt(point.x * point.x + point.y * point.y + point.z * point.z);
            if (range_m >= range_m_) continue;
            const float measure_m = by_height_ ? point.z + sensor_height_m_ : range_m;
            counts(std::clamp(static_cast<int>(measure_m * bins_a_metre), 0, bins_ - 1)) += 1;
        }
        std::partial_sum(counts.data(), counts.data() + bins_, counts.data());
        counts /= std::max(counts(bins_ - 1), 1.0F);
        if (trace != nullptr)
            trace->images.push_back(
                picture_from_above(scan.structure(), range_m_, sensor_height_m_));
        return histogram;
    }

    /// The Wasserstein distance, which in one dimension is the area between the cumulative curves.
    Comparison compare(const Descriptor& query, const Descriptor& match,
                       Trace* trace) const override {
        const auto& from = static_cast<const Histogram&>(query);
        const auto& to = static_cast<const Histogram&>(match);
        const double distance =
            from.is_empty() || to.is_empty() ? 1 : (from.cumulative - to.cumulative).abs().mean();
        if (trace != nullptr) {
            trace->curves.push_back(curve("Histograms",
                                          "The share of each scan's points in each bin.", "share",
                                          shares_of(from), shares_of(to)));
            trace->curves.push_back(curve("Cumulative",
                                          "The distance is the mean gap between these two curves.",
                                          "share up to here", from.cumulative, to.cumulative));
        }
        return {distance, distance};
    }

    std::optional<PlanarEstimate> estimate_pose(const PairSide& /*query*/,
                                                const PairSide& /*match*/,
                                                const Comparison& /*comparison*/,
                                                Trace* /*trace*/) const override {
        return std::nullopt;
    }

private:
    TraceCurve curve(const char* name, const char* help, const char* label, const Image& query,
                     const Image& match) const {
        TraceCurve both = pair_curve({.name = name,
                                      .help = help,
                                      .x_quantity = {by_height_ ? "height" : "range", "m"},
                                      .y_quantity = {label, ""}},
                                     query, match);
        for (double& x : both.x) x = (x + 0.5) * span_m_ / bins_;
        return both;
    }

    bool by_height_;
    float range_m_;
    float span_m_;
    float sensor_height_m_;
    int bins_;
};

PresetChoices auto_choices(const ScanProfile& profile) {
    return {range_choice(kRange, 1.1, profile), keep_ground("the histogram")};
}

}  // namespace

MethodInfo info() {
    return {.name = "fast-histogram",
            .title = "Fast Histogram",
            .summary =
                "One histogram of the points' ranges or heights, compared by the earth mover's "
                "distance. It is the simplest baseline, and gives no pose.",
            .citation =
                "T. Röhling, J. Mack and D. Schulz, “A Fast Histogram-Based Similarity Measure for "
                "Detecting Loop Closures in 3-D LIDAR Data”, IROS 2015, pp. 736–741. "
                "doi:10.1109/IROS.2015.7353454.",
            .gives_pose = false,
            .parameters = {&kMeasure, &kRange, &kCeiling, &kBins, &kThreshold},
            .threshold = &kThreshold,
            .paper_choices = {keep_ground("the histogram")},
            .auto_choices = auto_choices,
            .auto_threshold = AutoThreshold{.thin = 0.0081, .dense = 0.007},
            .without_height = "has only the ranges to go by",
            .make = make_method<FastHistogram>};
}

}  // namespace loopscope::fast_histogram
