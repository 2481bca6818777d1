#include "core/methods/scan_context_pp/scan_context_pp.h"

#include <cmath>

#include "core/methods/key_index.h"
#include "core/methods/scan_context/context.h"
#include "core/methods/scan_context_pp/parameters.h"
#include "core/methods/serialisable_method.h"
#include "core/preprocess/parameters.h"
#include "core/preprocess/voxels.h"

namespace loopscope::scan_context_pp {
namespace {

using scan_context::Context;
using scan_context::ShiftSearch;

/// One context and one key for each viewpoint. A query uses only the first, its own.
struct Augmented : KeyedDescriptor {
    std::vector<Context> contexts;

    friend auto members_of(Augmented& one) { return std::tie(one.key, one.contexts); }
    std::size_t bytes() const override {
        return contexts.size() * contexts.front().bytes() + key.size() * sizeof(float);
    }
};

/// Each as T_scan_viewpoint.
std::vector<Pose2> viewpoints_of(const ParameterValues& settings) {
    if (settings.holds(kIfCartesian))
        return settings[kFlip] ? std::vector<Pose2>{{}, {0, 0, 180}} : std::vector<Pose2>(1);
    const double lane_m = settings[kLane];
    return lane_m > 0 ? std::vector<Pose2>{{}, {0, lane_m, 0}, {0, -lane_m, 0}}
                      : std::vector<Pose2>(1);
}

class ScanContextPp : public SerialisableMethod<Augmented> {
public:
    explicit ScanContextPp(ParameterValues settings)
        : settings_(std::move(settings)),
          is_polar_(settings_.holds(kIfPolar)),
          polar_{settings_[kRings], settings_[kSectors], static_cast<float>(settings_[kRange])},
          viewpoints_(viewpoints_of(settings_)) {}

    DescriptorPointer describe(const PreparedScan& scan, Trace* trace) const override {
        const Cloud points = settings_[kVoxel] > 0
                                 ? voxel_filter(scan.structure(), settings_[kVoxel])
                                 : Cloud(scan.structure().begin(), scan.structure().end());
        auto augmented = std::make_shared<Augmented>();
        for (const Pose2& viewpoint : viewpoints_) {
            const Image heights_m =
                scan_context::lifted(highest_of(transformed(points, to_pose(viewpoint).inverse())),
                                     settings_[kSensorHeight]);
            augmented->contexts.emplace_back(heights_m);
            std::ranges::copy(scan_context::retrieval_key(heights_m),
                              std::back_inserter(augmented->key));
            if (trace != nullptr) trace->images.push_back(heights_image(heights_m, viewpoint));
        }
        return augmented;
    }

    std::unique_ptr<Index> make_index() const override {
        return std::make_unique<KeyIndex>(is_polar_ ? polar_.rings : settings_[kCells],
                                          static_cast<int>(viewpoints_.size()));
    }

    Comparison compare(const Descriptor& query, const Descriptor& match,
                       Trace* trace) const override {
        const Context& from = static_cast<const Augmented&>(query).contexts.front();
        const std::vector<Context>& views = static_cast<const Augmented&>(match).contexts;
        ShiftSearch best;
        std::size_t view = 0;
        for (std::size_t i = 0; i < views.size(); ++i) {
            ShiftSearch search = scan_context::search_shifts(from, views[i]);
            if (i > 0 && search.distance() >= best.distance()) continue;
            best = std::move(search);
            view = i;
        }
        const double share = std::remainder(
            static_cast<double>(best.best) / static_cast<double>(best.distances.size()), 1);
        const Pose2 shift =
            is_polar_ ? Pose2{0, 0, 360 * share} : Pose2{0, 2 * settings_[kWidth] * share, 0};
        const Pose2 pose = to_planar(to_pose(viewpoints_[view]) * to_pose(shift));
        if (trace != nullptr) {
            trace->images.push_back(
                with_axes(scan_context::difference_image(from, views[view], best.best), view == 0));
            trace->curves.push_back(shift_curve(best));
            trace->values.push_back({{"To the match's left", "m"}, pose.y});
        }
        return {best.distance(), best.distance(), pose.yaw_deg};
    }

private:
    Image highest_of(const Cloud& points) const {
        if (is_polar_)
            return polar_.rasterise(points, scan_context::kEmptyCell, scan_context::keep_highest);
        const int cells = settings_[kCells];
        const Eigen::Array2d reach_m(settings_[kLength], settings_[kWidth]);
        Image highest = Image::Constant(cells, cells, scan_context::kEmptyCell);
        for (const Point& point : points) {
            const Eigen::Array2d cell =
                (Eigen::Array2d(point.x, point.y) / reach_m + 1) * cells / 2;
            if ((cell >= 0 && cell < cells).all())
                scan_context::keep_highest(
                    highest(static_cast<int>(cell.x()), static_cast<int>(cell.y())), point);
        }
        return highest;
    }

    TraceImage with_axes(TraceImage image, bool is_own_view) const {
        if (is_polar_) {
            image = polar_.with_axes(std::move(image));
        } else {
            image.rows = {{"x", "m"}, -settings_[kLength], settings_[kLength]};
            image.columns = {{"y", "m"}, -settings_[kWidth], settings_[kWidth]};
            image.footprint = Footprint::cartesian;
            image.from_above = true;
        }
        if (!is_own_view) image.footprint = Footprint::none;
        return image;
    }

    TraceImage heights_image(const Image& heights_m, const Pose2& viewpoint) const {
        const bool is_own = viewpoint.y == 0 && viewpoint.yaw_deg == 0;
        const char* own_name = is_polar_ ? "Polar Context" : "Cart Context";
        return with_axes({.name = is_own            ? own_name
                                  : viewpoint.y > 0 ? "From the left"
                                  : viewpoint.y < 0 ? "From the right"
                                                    : "Turned",
                          .help = is_own ? "The highest point in each cell."
                                         : "The same from another viewpoint. Only the match's is "
                                           "used: it stands for a revisit made that way.",
                          .pixels = heights_m,
                          .value = {"height", "m"},
                          .palette = Palette::height},
                         is_own);
    }

    TraceCurve shift_curve(const ShiftSearch& search) const {
        if (is_polar_) return yaw_curve(search.distances, 360, search.best);
        TraceCurve curve = yaw_curve(search.distances, 2 * settings_[kWidth], search.best);
        curve.name = "Distance over shift";
        curve.help = "The distance at each sideways shift, against the match's better direction.";
        curve.x_quantity = {"sideways shift", "m"};
        curve.yaw_period_deg = 0;
        return curve;
    }

    ParameterValues settings_;
    bool is_polar_;
    PolarView polar_;
    std::vector<Pose2> viewpoints_;
};

PresetChoices auto_choices(const ScanProfile& profile) {
    return {range_choice(kRange, 2, profile),
            range_choice(kLength, 2, profile),
            range_choice(kWidth, 0.8, profile),
            {&kCandidates, 20, "the retrieval key is weak, and comparing is cheap"},
            keep_ground("Scan Context++")};
}

}  // namespace

MethodInfo info() {
    return {
        .name = "scan-context-pp",
        .title = "Scan Context++",
        .summary =
            "Scan Context with each keyframe also described from the next lanes, or on a Cartesian "
            "grid in both directions. It gives a yaw, and only a rough sideways offset.",
        .citation =
            "G. Kim, S. Choi and A. Kim, “Scan Context++: Structural Place Recognition Robust to "
            "Rotation and Lateral Variations in Urban Environments”, IEEE T-RO, 2022. "
            "arXiv:2109.13494.",
        .parameters = {&kVariant, &kVoxel, &kRange, &kRings, &kSectors, &kLane, &kLength, &kWidth,
                       &kCells, &kFlip, &kCandidates, &kThreshold},
        .candidates = &kCandidates,
        .threshold = &kThreshold,
        .paper_choices = {keep_ground("Scan Context++")},
        .auto_choices = auto_choices,
        .auto_threshold = AutoThreshold{.thin = 0.22, .dense = 0.22},
        .without_height = "sees only which cells are filled",
        .make = make_method<ScanContextPp>};
}

}  // namespace loopscope::scan_context_pp
