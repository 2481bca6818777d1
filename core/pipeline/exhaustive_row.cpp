#include "core/pipeline/exhaustive_row.h"

#include <algorithm>
#include <cmath>
#include <queue>

namespace loopscope {

ComparedQuery summarise_row(std::vector<Candidate> row, int depth) {
    std::erase_if(row,
                  [](const Candidate& one) { return !std::isfinite(one.comparison.distance); });
    ComparedQuery summary;
    if (row.empty()) return summary;
    Eigen::ArrayXd values(row.size());
    for (std::size_t part = 0; part < summary.mean.size(); ++part) {
        std::ranges::transform(row, values.begin(),
                               [&](const Candidate& one) { return one.comparison.parts[part]; });
        summary.mean[part] = values.mean();
        summary.deviation[part] = std::sqrt((values - values.mean()).square().sum() /
                                            std::max(static_cast<double>(row.size()) - 1, 1.0));
    }

    // A pair that `depth` others beat in both parts cannot rank above any of them. Without parts,
    // the distance decides.
    std::ranges::stable_sort(row, {}, [](const Candidate& one) {
        return std::pair(one.comparison.parts, one.comparison.rank_by);
    });
    std::priority_queue<double> least_seconds;
    for (const Candidate& one : row) {
        const double second = one.comparison.parts[1];
        if (std::ssize(least_seconds) == depth) {
            if (second >= least_seconds.top()) continue;
            least_seconds.pop();
        }
        least_seconds.push(second);
        summary.candidates.push_back(one);
    }
    std::ranges::sort(summary.candidates, {},
                      &Candidate::entry);  // a tie goes to the earlier keyframe
    return summary;
}

}  // namespace loopscope
