#pragma once

#include "core/pipeline/query_pipeline.h"
#include "core/pipeline/same_places.h"

namespace loopscope {

/// The keyframes of a drive or of a database. The three lists are in one order.
struct KeyframeView {
    std::span<const int> scans;
    std::span<const double> travel_m;
    std::span<const DescribedScanPointer> described;
};

/// A query that has a best match.
struct ScoredQuery {
    const Descriptor& descriptor;
    const Ranking& ranking;
    std::span<const ComparedQuery> history;  // This ends with the query's own comparisons.
    KeyframeView database;
    /// These are the drive's keyframes up to the query itself. There are none against a map drive.
    KeyframeView own;
};

/// The relative score of one query. The Study and the Detector both go through this class.
class RelativeScorer {
public:
    /// Both must outlive the scorer.
    RelativeScorer(const ResolvedConfig& config, const Method& method);

    /// Picks the database entries that may be the best other place. It compares nothing. Of the
    /// database, the query may be matched with the first `eligible` entries.
    std::vector<int> other_places(const Ranking& ranking, std::span<const double> database_travel_m,
                                  int eligible, const SamePlaces& places) const;

    /// Once the score is known to be over `limit`, it returns a lower bound that is over it too. It
    /// may run on several threads at once.
    RelativeScore score(const ScoredQuery& query, std::span<const int> other_places,
                        double limit = HUGE_VAL) const;

private:
    std::vector<int> road_of(const ScoredQuery& query) const;
    double distance_to(const ScoredQuery& query, const Descriptor* other, int entry) const;

    const MethodInfo& info_;
    const Method& method_;
    double radius_m_;
};

}  // namespace loopscope
