#include "core/methods/triangles/triangle_method.h"

#include <fmt/format.h>

#include "core/base/text.h"
#include "core/methods/keypoint_matching.h"
#include "core/methods/serialisable_method.h"
#include "core/methods/triangles/parameters.h"
#include "core/methods/triangles/pictures.h"
#include "core/preprocess/voxels.h"

namespace loopscope::triangles {
namespace {

constexpr float kBtcSlackM = 0.2F;

class TriangleMethod : public SerialisableMethod<Described> {
public:
    TriangleMethod(Variant variant, ParameterValues settings)
        : is_std_(variant == Variant::std),
          own_(is_std_ ? kStd : kBtc),
          settings_(std::move(settings)),
          match_rule_{value_of(own_.side_step), value_of(own_.side_tolerance),
                      is_std_ ? std::optional(value_of(kStdCountTolerance)) : std::nullopt,
                      value_of(kBtcSimilarity)},
          overlap_rule_{value_of(own_.normal_tolerance), value_of(own_.plane_gap),
                        is_std_ ? 3U : 1U} {}

    DescriptorPointer describe(const PreparedScan& scan, Trace* trace) const override {
        Cloud kept;
        const std::span<const Point> points = usable_points(scan, kept);
        const VoxelPlanes voxels(points, {settings_[own_.voxel], settings_[own_.voxel_points],
                                          settings_[own_.flatness]});
        FoundKeypoints found = (is_std_ ? find_std_keypoints : find_btc_keypoints)(
            points, voxels, settings_, trace != nullptr);
        auto made = std::make_shared<Described>();
        made->projections = found.planes;
        made->keypoints = strongest_apart(std::move(found.keypoints), settings_[own_.suppression],
                                          settings_[own_.keypoints]);
        made->triangles =
            triangles_of(made->keypoints, {settings_[own_.neighbours], value_of(own_.min_side),
                                           value_of(own_.max_side), is_std_ ? 0 : kBtcSlackM});
        for (const Voxel& voxel : voxels.voxels) {
            if (!voxel.plane) continue;
            made->plane_centres.push_back(voxel.plane->centre);
            made->plane_normals.push_back(voxel.plane->normal);
        }
        made->index_planes();
        if (trace != nullptr)
            trace->images = pictures_of(*made, found.pixels, is_std_ ? "points" : "layers",
                                        value_of(own_.range), value_of(own_.voxel));
        return made;
    }

    DescriptorPointer deserialise(std::string_view bytes) const override {
        auto made = std::make_shared<Described>();
        unpack(bytes, *made);
        made->index_planes();
        return made;
    }

    std::unique_ptr<Index> make_index() const override { return make_voting_index(match_rule_); }

    Comparison compare(const Descriptor& query, const Descriptor& match,
                       Trace* trace) const override {
        const Verification verified = verify_pair(described(query), described(match));
        if (trace != nullptr)
            trace_verification(described(query), described(match), verified, value_of(own_.range),
                               *trace);
        return score_of(verified);
    }

    std::vector<Comparison> compare_each(
        const Descriptor& query, std::span<const Descriptor* const> matches) const override {
        const TriangleMatcher matcher(described(query), match_rule_);
        std::vector<Comparison> comparisons;
        for (const Descriptor* match : matches) {
            Job::throw_if_cancelled_on_this_thread();
            comparisons.push_back(
                score_of(verify(described(query), described(*match),
                                matcher.pairs_with(described(*match)), overlap_rule_)));
        }
        return comparisons;
    }

    std::vector<double> rough_distances(const Descriptor& query,
                                        std::span<const Descriptor* const> matches) const override {
        return distances_of(compare_each(query, matches));
    }

    std::optional<PlanarEstimate> estimate_pose(const PairSide& query, const PairSide& match,
                                                const Comparison& comparison,
                                                Trace* trace) const override {
        return estimate_from(fit_in(comparison), query, match, settings_[own_.pixel], trace);
    }

    std::optional<Setback> setback(const Descriptor& query,
                                   const Descriptor& match) const override {
        for (const auto& [scan, name] : {std::pair(&query, "the query"), {&match, "that scan"}}) {
            if (auto lack = lack_of(described(*scan), name)) return lack;
        }
        const Verification verified = verify_pair(described(query), described(match));
        if (verified.pairs.size() < kFewestVotes)
            return Setback{
                Setback::too_few_votes,
                fmt::format("only {} of the query's {} match one of its {}, and {} are needed",
                            verified.pairs.size(),
                            counted(described(query).triangles.size(), "triangle"),
                            with_commas(described(match).triangles.size()), kFewestVotes),
                scaled(own_.side_tolerance, 2, settings_)};
        if (verified.T_match_query) return std::nullopt;
        return Setback{
            Setback::failed_verification,
            fmt::format("{} match, but no motion fits more than {} of them, and {} are needed",
                        counted(verified.pairs.size(), "triangle"), verified.agreeing,
                        kFewestAgreeing),
            scaled(own_.neighbours, 1.5, settings_)};
    }

private:
    float value_of(const Parameter<double>& parameter) const {
        return static_cast<float>(settings_[parameter]);
    }

    /// The points are copied into `kept` only if some must go.
    std::span<const Point> usable_points(const PreparedScan& scan, Cloud& kept) const {
        std::span<const Point> points = scan.structure();
        const auto is_near = [range_m2 =
                                  value_of(own_.range) * value_of(own_.range)](const Point& point) {
            return place_of(point).squaredNorm() <= range_m2;
        };
        if (!std::ranges::all_of(points, is_near)) {
            std::ranges::copy_if(points, std::back_inserter(kept), is_near);
            points = kept;
        }
        if (settings_[kImitate] || settings_[own_.thinning] == 0) return points;
        return kept = voxel_filter(points, settings_[own_.thinning]);
    }

    Verification verify_pair(const Described& query, const Described& match) const {
        return verify(query, match, TriangleMatcher(query, match_rule_).pairs_with(match),
                      overlap_rule_);
    }

    Comparison score_of(const Verification& verified) const {
        if (!verified.T_match_query) return unverified(verified.pairs.size());
        const Pose2 pose = to_planar(*verified.T_match_query);
        return verified_at(1 - verified.overlap + own_.offset.penalty(pose, settings_), pose);
    }

    std::optional<Setback> lack_of(const Described& scan, const char* name) const {
        if (scan.plane_centres.empty() || scan.projections == 0)
            return Setback{Setback::no_plane,
                           scan.plane_centres.empty()
                               ? fmt::format("no voxel of {} is planar", name)
                               : fmt::format("nothing stands at the edge of a plane in {}", name),
                           scaled(own_.voxel, 1.5, settings_)};
        if (scan.triangles.size() >= kFewestVotes) return std::nullopt;
        return Setback{Setback::too_few_keypoints,
                       fmt::format("{} has only {}, which give {}", name,
                                   counted(scan.keypoints.size(), "keypoint"),
                                   counted(scan.triangles.size(), "triangle")),
                       scaled(is_std_ ? kStdPixelPoints : kBtcPixelLayers, 0.5, settings_)};
    }

    bool is_std_;
    const SharedParameters& own_;
    ParameterValues settings_;
    MatchRule match_rule_;
    OverlapRule overlap_rule_;
};

}  // namespace

std::unique_ptr<Method> make_triangle_method(Variant variant, const ParameterValues& settings) {
    return std::make_unique<TriangleMethod>(variant, settings);
}

}  // namespace loopscope::triangles
