#pragma once

#include "core/pipeline/loop_registration.h"
#include "core/pipeline/query_pipeline.h"

namespace loopscope {

/// A place at which a scan registers.
struct PlaceFit {
    Pose T_map_query = Pose::Identity();
    int entry = 0;  // This is the map's keyframe that it was registered with.
    Registration registration;

    /// "x 12.30 m, y 4.05 m, z 1.70 m, yaw 31.0°; overlap 84 %".
    std::string text() const;
};

/// Where one scan lies in a map, if that can be told.
struct Location {
    /// The places that fit about as well as the best, which is the first. It is empty if none fits.
    std::vector<PlaceFit> places;
    std::string doubt;  // This says why no pose is given. It is empty if one is.

    bool is_found() const { return doubt.empty(); }
};

/// The keyframes of a map, all in one frame.
struct MapKeyframes {
    std::vector<DescribedScanPointer> described;
    std::vector<Pose> poses;
    std::function<std::shared_ptr<const PreparedScan>(int entry)> prepared;
};

/// Finds single scans in a map. With no trajectory to test a match by, it registers the several
/// best places, and gives a pose only if one fits well and no other comes near it.
class Locator {
public:
    /// The first two must outlive it.
    Locator(const ResolvedConfig& config, const QueryPipeline& pipeline, MapKeyframes map);

    Location locate(const std::shared_ptr<const PreparedScan>& scan, const Job& job) const;

private:
    /// The leading `count` of the shortlist, compared and sorted.
    std::vector<Candidate> best_candidates(const Descriptor& query, int count,
                                           const Job& job) const;
    Location locate_among(int count, const std::shared_ptr<const PreparedScan>& scan,
                          const Job& job) const;
    PlaceFit fit_at(const RegistrationScan& query, int entry,
                    const std::optional<PoseEstimate>& start, const Job& job) const;
    int nearest_entry(const Pose& T_map_query) const;

    const QueryPipeline& pipeline_;
    RegistrationOptions options_;
    MapKeyframes map_;
    std::unique_ptr<Index> index_;
    std::vector<int> readable_;  // These are the entries that have a descriptor.
};

}  // namespace loopscope
