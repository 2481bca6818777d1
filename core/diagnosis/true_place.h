#pragma once

#include <mutex>

#include "core/pipeline/store/stages.h"

namespace loopscope {

/// A database keyframe, with what the method makes of it for one query.
struct RankedPlace {
    int entry = 0;
    int rank = 0;  // It counts from 1, in the order in which the method shortlists.
    Comparison score;
};

/// Ranks the whole database, which the run itself had no need of. Threads may share one.
class TruePlaceSearch {
public:
    TruePlaceSearch(const StageContext& context, const Shortlists& shortlists,
                    const Comparisons& comparisons)
        : context_(context), lists_(shortlists), comparisons_(comparisons) {}

    /// What the run gave this pair, or would have given it as a candidate.
    Comparison score_of(std::size_t query, int entry) const;

    /// Every readable keyframe that passes `is_true`, by rank.
    std::vector<RankedPlace> ranked_places(std::size_t query,
                                           const std::function<bool(int)>& is_true);

private:
    std::vector<int> by_score(std::size_t query) const;
    std::vector<int> by_index(std::size_t query);
    void build_index();

    const StageContext& context_;
    const Shortlists& lists_;
    const Comparisons& comparisons_;
    std::once_flag built_;
    std::unique_ptr<Index> index_;
    std::vector<int> entries_;
};

}  // namespace loopscope
