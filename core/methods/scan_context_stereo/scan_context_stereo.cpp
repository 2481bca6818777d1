#include "core/methods/scan_context_stereo/scan_context_stereo.h"

#include <algorithm>

#include "core/imaging/shift_scores.h"
#include "core/methods/pca_frame.h"
#include "core/methods/polar_view.h"
#include "core/methods/scan_context_stereo/parameters.h"
#include "core/methods/serialisable_method.h"
#include "core/preprocess/parameters.h"

namespace loopscope::scan_context_stereo {
namespace {

constexpr float kFarM = 1e30F;

struct Signatures : Descriptor {
    Image structure;
    Image intensity;  // empty where the scan has none
    Eigen::Matrix3f axes;

    friend auto members_of(Signatures& one) {
        return std::tie(one.structure, one.intensity, one.axes);
    }
    std::size_t bytes() const override {
        return bytes_of(structure) + bytes_of(intensity) + sizeof axes;
    }
};

/// The dot product at each shift, in the better order of the query's sectors.
struct Sweep {
    std::vector<float> dots;
    bool is_mirrored = false;

    int best_shift() const {
        return static_cast<int>(std::ranges::max_element(dots) - dots.begin());
    }
    float best_dot() const { return std::ranges::max(dots); }
};

class StereoContext : public SerialisableMethod<Signatures> {
public:
    explicit StereoContext(const ParameterValues& settings)
        : view_{settings[kRings], settings[kSectors], static_cast<float>(settings[kRange])},
          sensor_height_m_(static_cast<float>(settings[kSensorHeight])),
          tries_mirror_(settings[kMirror]),
          fusion_(kFusion, settings) {}

    DescriptorPointer describe(const PreparedScan& scan, Trace* trace) const override {
        AlignedScan aligned = align_by_pca(scan, view_.range_m, sensor_height_m_, trace);
        Cloud& upright = aligned.points;
        for (Point& point : upright) point = {point.y, point.z, point.x, point.intensity};
        const Image top = view_.rasterise(upright, -kFarM, [](float& cell, const Point& point) {
            cell = std::max(cell, point.z);
        });
        const Image bottom = view_.rasterise(upright, kFarM, [](float& cell, const Point& point) {
            cell = std::min(cell, point.z);
        });
        const Image spans_m = (top - bottom).max(0);
        auto signatures = std::make_shared<Signatures>();
        signatures->axes = aligned.axes;
        signatures->structure = unit_length(spans_m);

        Image bits = Image::Zero(view_.rings, view_.sectors);
        if (aligned.has_intensity) {
            bits = intensity_bits(
                view_.rasterise(upright, 0,
                                [](float& cell, const Point& point) { cell += point.intensity; }),
                view_.rasterise(upright, 0, [](float& cell, const Point&) { cell += 1; }),
                aligned.mean_intensity);
            signatures->intensity = unit_length(bits);
        }
        if (trace != nullptr) {
            trace->images.push_back(with_axes(
                {.name = "Height range",
                 .help = "The highest point less the lowest, in each ring and sector about the "
                         "centroid. It does not mind which way up PCA's first axis points.",
                 .pixels = spans_m,
                 .value = {"height range", "m"},
                 .palette = Palette::height}));
            trace->images.push_back(with_axes(bits_image(bits, aligned.has_intensity)));
        }
        return signatures;
    }

    Comparison compare(const Descriptor& query, const Descriptor& match,
                       Trace* trace) const override {
        const auto& from = static_cast<const Signatures&>(query);
        const auto& to = static_cast<const Signatures&>(match);
        const Sweep structure = sweep(from.structure, to.structure);
        const bool has_intensity = from.intensity.size() > 0 && to.intensity.size() > 0;
        const float intensity_dot =
            has_intensity ? sweep(from.intensity, to.intensity).best_dot() : 0;
        if (trace != nullptr) show(from.structure, to.structure, structure, *trace);

        // Reversing the sectors is a half turn about b.
        const auto angle = static_cast<float>(2 * kPi * structure.best_shift() / view_.sectors);
        const Eigen::Matrix3f turn = Eigen::AngleAxisf(angle, Eigen::Vector3f::UnitX()) *
                                     flip_of(structure.is_mirrored ? 5 : 0);
        return fusion_.compare(structure.best_dot(), intensity_dot,
                               yaw_between_deg(from.axes, to.axes, turn), trace);
    }

    Comparison rescore(const Candidate& pair, std::span<const ComparedQuery> history,
                       Trace* trace) const override {
        return fusion_.in_row(pair.comparison, history.back(), trace);
    }

private:
    Sweep sweep(const Image& query, const Image& match) const {
        Sweep best{dot_over_shifts(query, match)};
        if (!tries_mirror_) return best;
        const Sweep mirrored{dot_over_shifts(query.rowwise().reverse(), match), true};
        return mirrored.best_dot() > best.best_dot() ? mirrored : best;
    }

    /// The cells are about the centroid, so they cover no fixed part of the scan.
    TraceImage with_axes(TraceImage image) const {
        image = view_.with_axes(std::move(image));
        image.columns.quantity.label = "angle from b";
        image.footprint = Footprint::none;
        return image;
    }

    void show(const Image& query, const Image& match, const Sweep& structure, Trace& trace) const {
        const Image ordered = structure.is_mirrored ? Image(query.rowwise().reverse()) : query;
        trace.images.push_back(
            with_axes({.name = "Difference",
                       .help = "The query's height ranges at the best shift less the match's, each "
                               "scaled to length 1.",
                       .pixels = shift_columns(ordered, structure.best_shift()) - match,
                       .value = {"scaled range", ""},
                       .palette = Palette::difference}));
        TraceCurve curve = yaw_curve(structure.dots, 360, structure.best_shift());
        curve.name = "Structure over shift";
        curve.help =
            "The dot product of the height ranges at each turn between the two PCA frames; the "
            "highest counts.";
        curve.x_quantity.label = "shift";
        curve.y_quantity.label = "dot product";
        curve.yaw_period_deg = 0;
        trace.curves.push_back(std::move(curve));
    }

    PolarView view_;
    float sensor_height_m_;
    bool tries_mirror_;
    Fusion fusion_;
};

PresetChoices auto_choices(const ScanProfile& profile) {
    PresetChoices choices = cartesian_thinning(profile, "the height range");
    choices.push_back(range_choice(kRange, 1.1, profile));
    choices.push_back({&kMirror, false, "the upright axis is always signed upwards"});
    return choices;
}

}  // namespace

MethodInfo info() {
    return {
        .name = "scan-context-stereo",
        .title = "Scan Context, stereo",
        .summary =
            "Scan Context for scans imitated from stereo odometry: levelled by PCA, with the "
            "height range and a brightness bit in each cell. It gives a yaw but no translation.",
        .citation =
            "J. Mo and J. Sattar, “A Fast and Robust Place Recognition Approach for Stereo Visual "
            "Odometry Using LiDAR Descriptors”, IROS 2020. arXiv:1909.07267.",
        .parameters = {&kRange, &kRings, &kSectors, &kMirror, &kFusion.metric, &kFusion.channels,
                       &kFusion.weight, &kThreshold},
        .threshold = &kThreshold,
        .paper_choices = {keep_ground("the height range"),
                          {&kThinningFilter, "cartesian",
                           "keeps the heights, and evens out the density"}},
        .auto_choices = auto_choices,
        .auto_threshold = AutoThreshold{.thin = -8.4, .dense = -14.0},
        .part_names = [](const ParameterValues& settings) { return kFusion.part_names(settings); },
        .without_intensity =
            [](const ParameterValues& settings) {
                return kFusion.loss_without_intensity(settings);
            },
        .without_height = "has no height range to describe, and cannot tell places apart",
        .make = make_method<StereoContext>};
}

}  // namespace loopscope::scan_context_stereo
