#include "core/methods/m2dp/m2dp.h"

#include "core/methods/m2dp/parameters.h"
#include "core/methods/m2dp/signature.h"
#include "core/methods/serialisable_method.h"
#include "core/preprocess/parameters.h"

namespace loopscope::m2dp {
namespace {

struct Signatures : Descriptor {
    std::array<Image, 2> of_part;  // a row for each sign version
    Eigen::Matrix3f axes;

    friend auto members_of(Signatures& one) { return std::tie(one.of_part, one.axes); }
    std::size_t bytes() const override { return 2 * bytes_of(of_part[kStructure]) + sizeof axes; }
};

struct BestVersions {
    float dot = -1;
    int query = 0;
    int match = 0;
};

TraceImage over_planes(TraceImage image) {
    image.rows = Axis::of_samples({"plane", ""}, 0, 1, image.pixels.rows());
    image.columns = Axis::of_samples({"cell, ring by ring", ""}, 0, 1, image.pixels.cols());
    return image;
}

class M2dp : public SerialisableMethod<Signatures> {
public:
    explicit M2dp(ParameterValues settings)
        : settings_(std::move(settings)),
          is_stereo_(settings_.holds(kIfStereo)),
          query_versions_(is_stereo_ && settings_[kPairs] == "4x4" ? 4 : 1),
          projector_(settings_),
          fusion_(kFusion, settings_) {}

    DescriptorPointer describe(const PreparedScan& scan, Trace* trace) const override {
        const AlignedScan aligned =
            align_by_pca(scan, static_cast<float>(settings_[kRange]),
                         static_cast<float>(settings_[kSensorHeight]), trace);
        auto signatures = std::make_shared<Signatures>();
        signatures->axes = aligned.axes;
        const int versions = is_stereo_ ? 4 : 1;
        for (int version = 0; version < versions; ++version) {
            const Projections projections = projector_.project(aligned, kSignVersions[version]);
            if (version == 0) {
                for (Image& rows : signatures->of_part)
                    rows.resize(versions, projections.counts.rows() + projections.counts.cols());
                if (trace != nullptr) show(projections, aligned.has_intensity, *trace);
            }
            signatures->of_part[kStructure].row(version) = signature_of(projections.counts);
            signatures->of_part[kIntensity].row(version) = signature_of(projections.bits);
        }
        return signatures;
    }

    Comparison compare(const Descriptor& query, const Descriptor& match,
                       Trace* trace) const override {
        const auto& from = static_cast<const Signatures&>(query);
        const auto& to = static_cast<const Signatures&>(match);
        const BestVersions structure = best_versions(
            from.of_part[kStructure], to.of_part[kStructure], "Structure signature", trace);
        const BestVersions intensity =
            best_versions(from.of_part[kIntensity], to.of_part[kIntensity], "Intensity signature",
                          is_stereo_ ? trace : nullptr);
        const Eigen::Matrix3f turn =
            flip_of(kSignVersions[structure.query] ^ kSignVersions[structure.match]);
        return fusion_.compare(structure.dot, intensity.dot,
                               yaw_between_deg(from.axes, to.axes, turn), trace);
    }

    Comparison rescore(const Candidate& pair, std::span<const ComparedQuery> history,
                       Trace* trace) const override {
        return fusion_.in_row(pair.comparison, history.back(), trace);
    }

private:
    BestVersions best_versions(const Image& query, const Image& match, const char* name,
                               Trace* trace) const {
        BestVersions best;
        for (int i = 0; i < query_versions_; ++i) {
            for (int j = 0; j < match.rows(); ++j) {
                const float dot = (query.row(i) * match.row(j)).sum();
                if (dot > best.dot) best = {dot, i, j};
            }
        }
        if (trace != nullptr) {
            trace->curves.push_back(pair_curve(
                {.name = name,
                 .help = "The first left singular vector, over the planes, and then the first "
                         "right one, over the cells; each scan in its best sign version.",
                 .x_quantity = {"element", ""},
                 .y_quantity = {"value", ""}},
                query.row(best.query), match.row(best.match)));
        }
        return best;
    }

    void show(const Projections& projections, bool has_intensity, Trace& trace) const {
        trace.images.push_back(over_planes(
            {.name = "Counts",
             .help =
                 "How many points fall in each cell when the scan is projected onto each plane.",
             .pixels = projections.counts.log1p(),
             .value = {"ln(1 + points)", ""}}));
        if (is_stereo_)
            trace.images.push_back(over_planes(bits_image(projections.bits, has_intensity)));
    }

    ParameterValues settings_;
    bool is_stereo_;
    int query_versions_;
    Projector projector_;
    Fusion fusion_;
};

PresetChoices auto_choices(const ScanProfile& profile) {
    PresetChoices choices = cartesian_thinning(profile, "M2DP");
    choices.push_back(range_choice(kRange, 1.1, profile));
    return choices;
}

}  // namespace

MethodInfo info() {
    return {
        .name = "m2dp",
        .title = "M2DP",
        .summary =
            "The scan is projected onto 64 planes about its principal axes, and the cells' "
            "counts and brightness are each cut down to two singular vectors. It gives a yaw "
            "but no translation.",
        .citation =
            "L. He, X. Wang and H. Zhang, “M2DP: A Novel 3D Point Cloud Descriptor and Its "
            "Application in Loop Closure Detection”, IROS 2016. doi:10.1109/IROS.2016.7759060.",
        .parameters = {&kVariant, &kRange, &kAzimuths, &kElevations, &kRings, &kSectors,
                       &kCollapsedPlane, &kPairs, &kFusion.metric, &kFusion.channels,
                       &kFusion.weight, &kThreshold},
        .threshold = &kThreshold,
        .paper_choices = {keep_ground("M2DP"),
                          {&kThinningFilter, "polar", "evens out the density of the points"}},
        .auto_choices = auto_choices,
        .auto_threshold = AutoThreshold{.thin = -5.1, .dense = -6.1},
        .part_names = [](const ParameterValues& settings) { return kFusion.part_names(settings); },
        .without_intensity =
            [](const ParameterValues& settings) {
                return kFusion.loss_without_intensity(settings);
            },
        .without_height = "sees a line in most of its projections",
        .make = make_method<M2dp>};
}

}  // namespace loopscope::m2dp
