#include "core/methods/scan_context/scan_context.h"

#include "core/methods/key_index.h"
#include "core/methods/scan_context/context.h"
#include "core/methods/scan_context/parameters.h"
#include "core/methods/serialisable_method.h"
#include "core/preprocess/parameters.h"
#include "core/preprocess/voxels.h"

namespace loopscope::scan_context {
namespace {

struct Described : KeyedDescriptor {
    Described() = default;
    explicit Described(const Image& heights_m) : context(heights_m) {
        key = retrieval_key(heights_m);
    }

    Context context;

    friend auto members_of(Described& one) { return std::tie(one.key, one.context); }
    std::size_t bytes() const override { return context.bytes() + key.size() * sizeof(float); }
};

class ScanContext : public SerialisableMethod<Described> {
public:
    explicit ScanContext(const ParameterValues& settings)
        : view_{settings[kRings], settings[kSectors], static_cast<float>(settings[kRange])},
          sensor_height_m_(settings[kSensorHeight]),
          voxel_m_(settings[kVoxel]),
          search_ratio_(settings[kSearchRatio]) {}

    DescriptorPointer describe(const PreparedScan& scan, Trace* trace) const override {
        const Image heights_m = voxel_m_ > 0 ? heights_of(voxel_filter(scan.structure(), voxel_m_))
                                             : heights_of(scan.structure());
        if (trace != nullptr) {
            trace->images.push_back(
                view_.with_axes({.name = "Scan Context",
                                 .help = "The highest point in each ring and sector. A turn of the "
                                         "sensor shifts it sideways; a change of lane distorts it.",
                                 .pixels = heights_m,
                                 .value = {"height", "m"},
                                 .palette = Palette::height}));
        }
        return std::make_shared<Described>(heights_m);
    }

    std::unique_ptr<Index> make_index() const override {
        return std::make_unique<KeyIndex>(view_.rings);
    }

    Comparison compare(const Descriptor& query, const Descriptor& match,
                       Trace* trace) const override {
        const Context& from = static_cast<const Described&>(query).context;
        const Context& to = static_cast<const Described&>(match).context;
        const ShiftSearch search = search_shifts(from, to, search_ratio_);
        if (trace != nullptr) {
            trace->images.push_back(view_.with_axes(difference_image(from, to, search.best)));
            trace->curves.push_back(yaw_curve(search.distances, 360, search.best));
            trace->values.push_back({{"Sectors filled in both", ""}, search.shared[search.best]});
        }
        return {search.distance(), search.distance(),
                wrap_degrees(360.0 * search.best / view_.sectors)};
    }

private:
    Image heights_of(std::span<const Point> points) const {
        return lifted(
            view_.rasterise(points, kEmptyCell,
                            [](float& cell, const Point& point) { keep_highest(cell, point); }),
            sensor_height_m_);
    }

    PolarView view_;
    double sensor_height_m_;
    double voxel_m_;
    double search_ratio_;
};

PresetChoices auto_choices(const ScanProfile& profile) {
    return {range_choice(kRange, 2, profile),
            {&kCandidates, 20, "the ring key is weak, and comparing is cheap"},
            keep_ground("Scan Context")};
}

}  // namespace

MethodInfo info() {
    return {.name = "scan-context",
            .title = "Scan Context",
            .summary =
                "The highest point in each ring and sector round the sensor, compared over all "
                "rotations. It gives a yaw but no translation.",
            .citation =
                "G. Kim and A. Kim, “Scan Context: Egocentric Spatial Descriptor for Place "
                "Recognition Within 3D Point Cloud Map”, IROS 2018. doi:10.1109/IROS.2018.8593953.",
            .is_headline = true,
            .parameters = {&kRange, &kRings, &kSectors, &kVoxel, &kCandidates, &kSearchRatio,
                           &kThreshold},
            .candidates = &kCandidates,
            .threshold = &kThreshold,
            .paper_choices = {keep_ground("Scan Context")},
            .auto_choices = auto_choices,
            .auto_threshold = AutoThreshold{.thin = 0.23, .dense = 0.2},
            .without_height = "sees only which cells are filled",
            .make = make_method<ScanContext>};
}

}  // namespace loopscope::scan_context
