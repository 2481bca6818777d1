#include "core/methods/scan_context/scan_context.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/geometry/polar_points.h"
#include "core/imaging/shift_scores.h"
#include "core/methods/key_index.h"
#include "core/methods/scan_context/parameters.h"
#include "core/preprocess/parameters.h"

namespace loopscope::scan_context {
namespace {

/// With the default sensor height this lifts points by 2 m, as the authors' program does.
constexpr double kBelowGroundM = 0.2;
constexpr float kEmpty = -1e30F;
constexpr double kWidestAutoRangeM = 120;

const PresetChoice kKeepGround{&kGroundRemoval, "none", "Scan Context keeps the ground"};

struct Context : KeyedDescriptor {
    Image unit_columns;  // the heights, with each filled sector scaled to length 1
    Image filled;        // one row: 1 where the sector has any height

    std::size_t bytes() const override {
        return bytes_of(unit_columns) + bytes_of(filled) + key.size() * sizeof(float);
    }
};

class ScanContext : public Method {
public:
    explicit ScanContext(const Settings& settings)
        : range_m_(static_cast<float>(settings[kRange])),
          lift_m_(static_cast<float>(settings[kSensorHeight] + kBelowGroundM)),
          rings_(settings[kRings]),
          sectors_(settings[kSectors]) {}

    DescriptorPointer describe(const PreparedScan& scan, Trace* trace) const override {
        const Image heights_m = height_image(scan.structure());
        const Image lengths = heights_m.square().colwise().sum().sqrt();
        auto context = std::make_shared<Context>();
        context->filled = (lengths > 0).cast<float>();
        context->unit_columns = heights_m.rowwise() / lengths.max(1e-20F).row(0);
        for (int ring = 0; ring < rings_; ++ring)
            context->key.push_back(heights_m.row(ring).mean());
        if (trace != nullptr) trace->images.push_back(with_axes(heights_m));
        return context;
    }

    std::unique_ptr<Index> make_index() const override {
        return std::make_unique<KeyIndex>(rings_);
    }

    Comparison compare(const Descriptor& query, const Descriptor& match,
                       Trace* trace) const override {
        const auto& a = static_cast<const Context&>(query);
        const auto& b = static_cast<const Context&>(match);
        // 1 − the mean cosine over the sectors that are filled in both.
        std::vector<float> distances = dot_over_shifts(a.unit_columns, b.unit_columns);
        const std::vector<float> shared = dot_over_shifts(a.filled, b.filled);
        for (int shift = 0; shift < sectors_; ++shift) {
            distances[shift] = std::max(0.0F, 1 - distances[shift] / std::max(shared[shift], 1.0F));
        }
        const auto best = static_cast<int>(std::ranges::min_element(distances) - distances.begin());
        if (trace != nullptr) {
            trace->images.push_back(difference(a, b, best));
            trace->curves.push_back(yaw_curve(distances, 360, best));
            trace->values.push_back({{"Sectors filled in both", ""}, shared[best]});
        }
        return {distances[best], distances[best], wrap_degrees(360.0 * best / sectors_)};
    }

    std::optional<PlanarEstimate> estimate_pose(const Place& /*query*/, const Place& /*match*/,
                                                const Comparison& comparison,
                                                Trace* /*trace*/) const override {
        return PlanarEstimate{{.yaw_deg = comparison.yaw_deg}, false};
    }

private:
    Image height_image(std::span<const Point> points) const {
        constexpr std::size_t kBatch =
            2048;  // keeps the polar coordinates in the processor's cache
        const float rings_a_metre = static_cast<float>(rings_) / range_m_;
        Image highest = Image::Constant(rings_ + 1, sectors_, kEmpty);  // the last ring is "beyond"
        for (std::size_t start = 0; start < points.size(); start += kBatch) {
            const auto batch = points.subspan(start, std::min(kBatch, points.size() - start));
            const PolarPoints polar = to_polar(batch);
            for (std::size_t i = 0; i < batch.size(); ++i) {
                const int ring =
                    std::min(static_cast<int>(polar.range_m[i] * rings_a_metre), rings_);
                float& cell =
                    highest(ring, static_cast<int>(polar.turn[i] * static_cast<float>(sectors_)));
                cell = std::max(cell, batch[i].z);
            }
        }
        return (highest == kEmpty).select(0.0F, highest + lift_m_).topRows(rings_);
    }

    TraceImage with_axes(Image pixels) const {
        return {.name = "Scan Context",
                .help =
                    "The highest point in each ring and sector. A turn of the sensor shifts it "
                    "sideways; a change of lane distorts it.",
                .pixels = std::move(pixels),
                .rows = {{"range", "m"}, 0, range_m_},
                .columns = {{"azimuth", "°"}, 0, 360},
                .value = {"height", "m"},
                .palette = Palette::height,
                .footprint = Footprint::polar};
    }

    TraceImage difference(const Context& query, const Context& match, int shift) const {
        const Image in_both = shift_columns(query.filled, shift) * match.filled;
        const Image apart = shift_columns(query.unit_columns, shift) - match.unit_columns;
        TraceImage image = with_axes(apart.rowwise() * in_both.row(0));
        image.name = "Difference";
        image.help =
            "The query at the best shift less the match, with each sector scaled to length "
            "1. Sectors that either leaves empty do not count.";
        image.value = {"scaled height", ""};
        image.palette = Palette::difference;
        return image;
    }

    float range_m_;
    float lift_m_;
    int rings_;
    int sectors_;
};

PresetChoices auto_choices(const ScanProfile& profile) {
    return {
        {&kRange, std::clamp(std::round(2 * profile.reach_m), kRange.least, kWidestAutoRangeM),
         fmt::format("structure reaches {:.0f} m", profile.reach_m)},
        {&kCandidates, 20, "the ring key is weak, and comparing is cheap"},
        kKeepGround,
    };
}

}  // namespace

MethodInfo info() {
    return {.name = "scan-context",
            .title = "Scan Context",
            .summary =
                "The highest point in each ring and sector round the sensor, compared over all "
                "rotations. It gives a yaw but no translation.",
            .parameters = {&kRange, &kRings, &kSectors, &kCandidates, &kThreshold},
            .candidates = &kCandidates,
            .threshold = &kThreshold,
            .paper_choices = {kKeepGround},
            .auto_choices = auto_choices,
            .make = make_method<ScanContext>};
}

}  // namespace loopscope::scan_context
